//! One query over HTTPS, or over HTTP if the URL says so (RFC 8484).

use std::error::Error;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use dnssec_lens::Failure;
use dnssec_lens::ask::MAX_REPLY;
use reqwest::header::{ACCEPT, AGE, CACHE_CONTROL, HeaderName, LOCATION, RETRY_AFTER};
use reqwest::{Client, Response, StatusCode, Url};

use super::pace::Pace;
use super::{Reply, http_client};

/// A resolver that asks for a longer pause gets no more queries until then, and they fail.
const LONGEST_WAIT: Duration = Duration::from_secs(30);
const MOST_WAITS: usize = 3;
const TOO_MANY_REQUESTS: Failure = Failure::Http(429);

pub struct Doh {
    client: Client,
    /// Without TLS nothing announces HTTP/2, which is all that BIND and Unbound speak. It is tried when HTTP/1 fails.
    plain_http2: Option<Client>,
    needs_plain_http2: AtomicBool,
    /// The variable that names a proxy, to mention when there is no connection.
    proxy_variable: Option<String>,
    pace: Pace,
}

fn header(response: &Response, name: HeaderName) -> Option<&str> {
    response.headers().get(name)?.to_str().ok().map(str::trim)
}

/// RFC 9110 10.2.3: seconds, or a date.
fn retry_after(response: &Response) -> Duration {
    const WEEK: u64 = 7 * 86_400;
    let until_date =
        |text| Some(httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).unwrap_or_default());
    let asked = header(response, RETRY_AFTER)
        .and_then(|text| text.parse().ok().map(Duration::from_secs).or_else(|| until_date(text)));
    asked.unwrap_or_default().clamp(Duration::from_secs(1), Duration::from_secs(WEEK))
}

fn redirection(response: &Response) -> Option<Failure> {
    let mut target = response.url().join(header(response, LOCATION)?).ok()?;
    target.set_query(None);
    Some(Failure::Unreachable(format!(
        "it redirects to {target}, which was not asked; if you trust that, give it as the resolver"
    )))
}

impl Doh {
    pub fn new(url: &str, pace: Pace) -> Result<Self, String> {
        let url = Url::parse(url.trim_end_matches("{?dns}"))
            .map_err(|error| format!("The resolver's URL is not valid: {error}."))?;
        let build = |builder: reqwest::ClientBuilder| {
            builder.build().map_err(|error| format!("Cannot start sending: {}.", cause(&error)))
        };
        let mut plain_http2 = None;
        if url.scheme() == "http" {
            plain_http2 = Some(build(http_client::builder(&url)?.http2_prior_knowledge())?);
        }
        Ok(Self {
            client: build(http_client::builder(&url)?)?,
            plain_http2,
            needs_plain_http2: AtomicBool::new(false),
            proxy_variable: http_client::proxy_setting(&url).map(|(name, _)| name),
            pace,
        })
    }

    fn failure(&self, error: &reqwest::Error) -> Failure {
        if error.is_timeout() {
            return Failure::Timeout;
        }
        let proxy = self.proxy_variable.as_ref().map(|name| format!(", with {name} set")).unwrap_or_default();
        Failure::Unreachable(cause(error) + &proxy)
    }

    async fn send(&self, url: &str) -> reqwest::Result<Response> {
        let send = |client: &Client| {
            client.get(url).header(ACCEPT, "application/dns-message").header(CACHE_CONTROL, "no-cache").send()
        };
        let Some(plain_http2) = &self.plain_http2 else { return send(&self.client).await };
        if self.needs_plain_http2.load(Ordering::Relaxed) {
            return send(plain_http2).await;
        }
        match send(&self.client).await {
            Err(error) if !error.is_connect() && !error.is_timeout() => {
                let response = send(plain_http2).await.or(Err(error))?;
                self.needs_plain_http2.store(true, Ordering::Relaxed);
                Ok(response)
            }
            outcome => outcome,
        }
    }

    async fn try_once(&self, url: &str) -> Result<Reply, Failure> {
        self.pace.take_turn().await;
        while !self.pace.pause_left().is_zero() {
            if self.pace.pause_left() > LONGEST_WAIT {
                return Err(TOO_MANY_REQUESTS);
            }
            tokio::time::sleep(self.pace.pause_left()).await;
        }
        let mut response = self.send(url).await.map_err(|error| self.failure(&error))?;
        let status = response.status();
        if status == StatusCode::TOO_MANY_REQUESTS {
            self.pace.pause(retry_after(&response));
        }
        if !status.is_success() {
            return Err(redirection(&response)
                .filter(|_| status.is_redirection())
                .unwrap_or(Failure::Http(status.as_u16())));
        }
        let age = header(&response, AGE).and_then(|text| text.parse::<u64>().ok()).unwrap_or(0);
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(|error| self.failure(&error))? {
            body.extend_from_slice(&chunk);
            if body.len() > MAX_REPLY {
                return Err(Failure::NotDns);
            }
        }
        Ok(Reply { body, age: age.try_into().unwrap_or(u32::MAX) })
    }

    pub(super) async fn get(&self, url: &str) -> Result<Reply, Failure> {
        let mut waits = 0;
        let mut has_retried = false;
        loop {
            match self.try_once(url).await {
                Err(Failure::Http(429)) if waits < MOST_WAITS => waits += 1,
                Err(failure) if failure.is_worth_retrying() && !has_retried => has_retried = true,
                outcome => return outcome,
            }
        }
    }
}

/// The innermost error, which is the one that says what happened.
fn cause(error: &reqwest::Error) -> String {
    let innermost = std::iter::successors(error.source(), |&error| error.source()).last();
    innermost.map_or_else(|| error.to_string(), ToString::to_string)
}
