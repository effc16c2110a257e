//! An HTTP client that follows the system's settings for certificates and proxies, as curl does.

use std::time::Duration;

use dnssec_lens::ask::TIMEOUT_SECONDS;
use reqwest::redirect::{Attempt, Policy};
use reqwest::{Certificate, Client, ClientBuilder, NoProxy, Proxy, Url};

const PROXY_SCHEMES: [&str; 6] = ["http", "https", "socks4", "socks4a", "socks5", "socks5h"];
const MOST_REDIRECTS: usize = 3;

fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

/// The proxy for a URL's scheme, else the one for all, with the variable that names it.
pub fn proxy_setting(url: &Url) -> Option<(String, String)> {
    // The library takes a lone * for every name, but not for an address.
    if ["NO_PROXY", "no_proxy"].into_iter().find_map(setting).is_some_and(|hosts| hosts.trim() == "*") {
        return None;
    }
    let own = format!("{}_proxy", url.scheme());
    let names = [own.clone(), own.to_uppercase(), "all_proxy".into(), "ALL_PROXY".into()];
    names.into_iter().find_map(|name| setting(&name).map(|value| (name, value)))
}

/// A proxy that cannot be used is an error, since going round it would show the queries to the network.
fn proxy(name: &str, value: &str) -> Result<Proxy, String> {
    let with_scheme = if value.contains("://") { value.into() } else { format!("http://{value}") };
    let url = Url::parse(&with_scheme).ok().filter(|url| url.has_host() && PROXY_SCHEMES.contains(&url.scheme()));
    // The value may hold a password, so it is not shown.
    let refusal = || format!("{name} is not the URL of a proxy. Its scheme may be {}.", PROXY_SCHEMES.join(", "));
    let proxy = Proxy::all(url.ok_or_else(refusal)?).map_err(|_| refusal())?;
    Ok(proxy.no_proxy(NoProxy::from_env()))
}

/// Those that `SSL_CERT_FILE` or `SSL_CERT_DIR` name, else the system's, else Mozilla's.
fn trusted_certificates() -> Result<Vec<Certificate>, String> {
    let mut found = rustls_native_certs::load_native_certs();
    if found.certs.is_empty() {
        if let Some(name) = ["SSL_CERT_FILE", "SSL_CERT_DIR"].into_iter().find(|name| setting(name).is_some()) {
            let reason = found.errors.first().map(|error| format!(": {error}")).unwrap_or_default();
            return Err(format!("{name} names no certificates that can be read{reason}."));
        }
        found.certs = webpki_root_certs::TLS_SERVER_ROOT_CERTS.to_vec();
    }
    Ok(found.certs.iter().filter_map(|der| Certificate::from_der(der).ok()).collect())
}

/// Another server would see the queries, and the report would name the wrong resolver.
fn within_one_server(attempt: Attempt) -> reqwest::redirect::Action {
    let is_same = attempt.previous().first().is_some_and(|first| first.origin() == attempt.url().origin());
    if is_same && attempt.previous().len() <= MOST_REDIRECTS { attempt.follow() } else { attempt.stop() }
}

pub fn builder(url: &Url) -> Result<ClientBuilder, String> {
    let proxy_setting = proxy_setting(url);
    let needs_tls =
        url.scheme() == "https" || proxy_setting.as_ref().is_some_and(|(_, value)| value.starts_with("https:"));
    let builder = Client::builder()
        .user_agent(concat!("dnssec-lens/", env!("CARGO_PKG_VERSION")))
        .timeout(Duration::from_secs(TIMEOUT_SECONDS.into()))
        .redirect(Policy::custom(within_one_server))
        .referer(false)
        .tls_certs_only(if needs_tls { trusted_certificates()? } else { Vec::new() })
        .no_proxy();
    Ok(match proxy_setting {
        Some((name, value)) => builder.proxy(proxy(&name, &value)?),
        None => builder,
    })
}
