//! Finds the name in what people type: a URL, a mail address, an IP address or a plain name.

use std::net::IpAddr;

use crate::dns::words::cite;
use crate::dns::{Name, Question, Type};
use crate::types::Registry;

fn host(text: &str) -> &str {
    let (is_url, rest) = text.split_once("://").map_or((false, text), |(_, rest)| (true, rest));
    // RFC 2317 puts slashes in reverse names.
    let is_reverse = !is_url && rest.trim_end_matches('.').ends_with(".arpa");
    let authority = if is_reverse { rest } else { rest.split(['/', '?', '#']).next().unwrap_or(rest) };
    let host = authority.rsplit('@').next().unwrap_or(authority);
    match host.rsplit_once(':') {
        _ if host.parse::<IpAddr>().is_ok() => host,
        _ if host.starts_with('[') => host[1..].split(']').next().unwrap_or(host),
        Some((host, port)) if port.parse::<u16>().is_ok() => host,
        _ => host,
    }
}

fn reverse_name(address: IpAddr) -> String {
    match address {
        IpAddr::V4(v4) => {
            v4.octets().iter().rev().map(|octet| format!("{octet}.")).collect::<String>() + "in-addr.arpa"
        }
        IpAddr::V6(v6) => {
            format!("{:032x}", v6.to_bits()).chars().rev().flat_map(|c| [c, '.']).collect::<String>() + "ip6.arpa"
        }
    }
}

pub fn question(registry: &Registry, text: &str, rtype: Option<&str>) -> Result<Question, String> {
    let host = host(text.trim().trim_matches(['<', '>']));
    let (name, usual_type) = host.parse().map_or((host.into(), Type::A), |address| (reverse_name(address), Type::PTR));
    let parsed =
        if name.contains(char::is_whitespace) { Err("it has a space in it".into()) } else { Name::parse(&name) };
    let name = parsed.map_err(|reason| format!("{} is not a domain name: {reason}.", cite(text)))?;
    match rtype
        .filter(|rtype| !rtype.trim().is_empty())
        .map_or(Ok(usual_type), |rtype| registry.type_argument(rtype))?
    {
        Type::RRSIG => Err("Signatures come with the records they cover: ask for that type instead of RRSIG.".into()),
        rtype if rtype.is_pseudo() && rtype != Type::ANY => {
            Err(format!("{} cannot be looked up.", registry.name(rtype)))
        }
        rtype => Ok(Question { name, rtype }),
    }
}

/// The name and the type, if the whole text is what someone would type to look a name up.
pub fn typed_question<'t>(registry: &Registry, text: &'t str) -> Option<(&'t str, &'t str)> {
    let (name, rtype) = match text.split_whitespace().take(3).collect::<Vec<_>>()[..] {
        [name] => (name, ""),
        [name, rtype] if name.contains(['.', ':']) => (name, rtype),
        _ => return None,
    };
    let asked = question(registry, name, Some(rtype)).ok()?;
    let is_usual = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_*/".contains(byte);
    let is_word = name.chars().all(char::is_alphabetic) || name.contains(['.', ':']);
    (is_word && asked.name.labels().flatten().all(is_usual)).then_some((name, rtype))
}
