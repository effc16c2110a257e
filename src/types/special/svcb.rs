//! The parameters of SVCB and HTTPS (RFC 9460).

use std::net::{Ipv4Addr, Ipv6Addr};

use crate::dns::encoding::{base64, decimal, from_base64, quote, u16_at, uint};
use crate::dns::{Fault, Field, sort};
use crate::types::layout::{counted, fixed};
use crate::types::print::address;
use crate::types::tokens::Tokens;

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Keys,
    Strings,
    /// As `Strings`, and may be empty.
    Segments,
    Nothing,
    Port,
    Numbers,
    /// Addresses of this many bytes.
    Addresses(usize),
    Base64,
    Text,
    /// Transport names, each with a percentage.
    Weights,
    Opaque,
}

/// By key number.
const KEYS: [(&str, Syntax, &str); 13] = [
    ("mandatory", Syntax::Keys, "Keys that a client must understand to use this record."),
    ("alpn", Syntax::Strings, "The protocols on offer, each after a length byte."),
    ("no-default-alpn", Syntax::Nothing, "The scheme's default protocol is not on offer."),
    ("port", Syntax::Port, "The port to connect to."),
    ("ipv4hint", Syntax::Addresses(4), "Addresses to try while the target's A records are fetched."),
    ("ech", Syntax::Base64, "The configuration for Encrypted Client Hello."),
    ("ipv6hint", Syntax::Addresses(16), "Addresses to try while the target's AAAA records are fetched."),
    ("dohpath", Syntax::Text, "The URI template of a DNS over HTTPS service."),
    ("ohttp", Syntax::Nothing, "The service can be reached by Oblivious HTTP."),
    ("tls-supported-groups", Syntax::Numbers, "The TLS key exchange groups that the server supports."),
    ("docpath", Syntax::Segments, "The path segments of a DNS over CoAP service."),
    ("pvd", Syntax::Nothing, "A provisioning domain configuration is at the well-known path."),
    ("oots", Syntax::Weights, "For each transport, the share of queries that the operator can serve over it."),
];

/// BIND 9.18 knows no later key by name, but every server reads `keyNN`.
const LAST_PRINTED_BY_NAME: u16 = 7;

fn syntax(key: u16) -> Syntax {
    KEYS.get(usize::from(key)).map_or(Syntax::Opaque, |known| known.1)
}

fn key_name(key: u16) -> String {
    KEYS.get(usize::from(key)).map_or_else(|| format!("key{key}"), |known| known.0.into())
}

fn portable_name(key: u16) -> String {
    if key <= LAST_PRINTED_BY_NAME { key_name(key) } else { format!("key{key}") }
}

/// The key, and whether it was given by name. A value after `keyNN` is always raw bytes (RFC 9460 2.1).
fn parse_key(text: &str) -> Result<(u16, bool), String> {
    let named = KEYS.iter().position(|known| known.0 == text).map(|key| (key as u16, true));
    let number = text.strip_prefix("key").filter(|digits| *digits == "0" || !digits.starts_with('0'));
    named
        .or_else(|| Some((decimal(number?)?, false)))
        .ok_or_else(|| "the parameter is not a known name or keyNN".into())
}

/// Each whole parameter: its offset, key and value.
fn parameters(bytes: &[u8]) -> impl Iterator<Item = (usize, u16, &[u8])> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let parameter = (at, u16_at(bytes, at)?, bytes.get(at + 4..at + 4 + usize::from(u16_at(bytes, at + 2)?))?);
        at += 4 + parameter.2.len();
        Some(parameter)
    })
}

/// Length-prefixed, non-empty strings, each followed by `extra` more bytes.
fn strings(mut value: &[u8], extra: usize) -> Option<Vec<&[u8]>> {
    let mut items = Vec::new();
    while !value.is_empty() {
        let (item, rest) = value.split_at_checked(counted(value).ok().filter(|&length| length > 1)? + extra)?;
        items.push(&item[1..]);
        value = rest;
    }
    Some(items)
}

fn words(value: &[u8]) -> impl Iterator<Item = u16> {
    value.chunks(2).map(|word| uint(word) as u16)
}

fn is_well_formed(key: u16, value: &[u8]) -> bool {
    let in_units_of = |size: usize| !value.is_empty() && value.len().is_multiple_of(size);
    match syntax(key) {
        Syntax::Keys => in_units_of(2) && !value.starts_with(&[0, 0]) && words(value).is_sorted_by(|a, b| a < b),
        Syntax::Strings => !value.is_empty() && strings(value, 0).is_some(),
        Syntax::Segments => strings(value, 0).is_some(),
        Syntax::Nothing => value.is_empty(),
        Syntax::Port => value.len() == 2,
        Syntax::Numbers => in_units_of(2),
        Syntax::Addresses(size) => in_units_of(size),
        Syntax::Text => !value.is_empty(),
        Syntax::Base64 | Syntax::Weights | Syntax::Opaque => true,
    }
}

pub fn validate(bytes: &[u8]) -> Result<(), Fault> {
    let keys: Vec<u16> = parameters(bytes).map(|(_, key, _)| key).collect();
    let has = |key: &u16| keys.binary_search(key).is_ok();
    let mut end = 0;
    for (index, (at, key, value)) in parameters(bytes).enumerate() {
        end = at + 4 + value.len();
        let problem = match key {
            _ if index > 0 && keys[index - 1] >= key => "is repeated or out of order",
            _ if !is_well_formed(key, value) => "has a missing or malformed value",
            0 if keys.is_sorted() && !words(value).all(|key| has(&key)) => "lists a key that the record lacks",
            2 if keys.is_sorted() && !has(&1) => "needs alpn beside it",
            _ => continue,
        };
        return Err(Fault::new(format!("{} {problem}", key_name(key)), at..end));
    }
    let missing = if end < bytes.len() { 4 + u16_at(bytes, end + 2).map_or(0, usize::from) } else { 0 };
    fixed(&bytes[end..], missing).map(drop).map_err(|fault| fault.shifted(end))
}

/// RFC 9460 A.1: commas separate items, and a backslash protects a comma or another backslash.
fn split_list(value: &[u8]) -> Result<Vec<Vec<u8>>, String> {
    let (mut items, mut item, mut bytes) = (Vec::new(), Vec::new(), value.iter());
    while let Some(&byte) = bytes.next() {
        match byte {
            b',' => items.push(std::mem::take(&mut item)),
            b'\\' => item.push(*bytes.next().ok_or("the list ends in a lone backslash")?),
            _ => item.push(byte),
        }
    }
    items.push(item);
    if items.iter().any(Vec::is_empty) { Err("the value or one of its items is empty".into()) } else { Ok(items) }
}

fn encode_item(syntax: Syntax, item: &[u8]) -> Option<Vec<u8>> {
    let text = || std::str::from_utf8(item).ok();
    let with_length = |bytes: &[u8]| Some([&[u8::try_from(bytes.len()).ok()?], bytes].concat());
    match syntax {
        Syntax::Keys => Some(parse_key(text()?).ok()?.0.to_be_bytes().into()),
        Syntax::Port | Syntax::Numbers => Some(decimal::<u16>(text()?)?.to_be_bytes().into()),
        Syntax::Addresses(4) => Some(text()?.parse::<Ipv4Addr>().ok()?.octets().into()),
        Syntax::Addresses(_) => Some(text()?.parse::<Ipv6Addr>().ok()?.octets().into()),
        Syntax::Weights => {
            let (transport, share) = text()?.split_once(':')?;
            Some(
                [with_length(transport.as_bytes())?, vec![decimal(share).filter(|&share: &u8| share <= 100)?]].concat(),
            )
        }
        _ => with_length(item),
    }
}

fn encode_value(syntax: Syntax, value: Vec<u8>) -> Result<Vec<u8>, String> {
    match syntax {
        Syntax::Text | Syntax::Opaque | Syntax::Nothing => Ok(value),
        Syntax::Segments if value.is_empty() => Ok(value),
        Syntax::Base64 => from_base64(&String::from_utf8_lossy(&value)),
        _ => {
            let items: Option<Vec<_>> = split_list(&value)?.iter().map(|item| encode_item(syntax, item)).collect();
            let mut items = items.ok_or("an item is not of the kind that this key takes")?;
            if syntax == Syntax::Keys {
                sort::ascending(&mut items);
            }
            Ok(items.concat())
        }
    }
}

pub fn scan(tokens: &mut Tokens, out: &mut Vec<u8>) -> Result<(), Fault> {
    let start = tokens.peek().map_or(tokens.last_end(), |token| token.range.start);
    let mut encoded = Vec::new();
    while tokens.peek().is_some() {
        let token = tokens.word()?;
        let (name, inline) = token.text.split_once('=').unwrap_or((token.text, ""));
        let (key, named) = token.decode(|_| parse_key(name))?;
        let value = match tokens.peek() {
            _ if !token.text.ends_with('=') || !inline.is_empty() => {
                token.decode(|_| crate::dns::encoding::unescape(inline))?
            }
            Some(next) if next.quoted && next.range.start == token.range.end => tokens.any()?.bytes()?,
            _ => return Err(token.fault("has no value after the \"=\"")),
        };
        encoded.push((key, token.decode(|_| if named { encode_value(syntax(key), value) } else { Ok(value) })?));
    }
    sort::ascending(&mut encoded);
    let first = out.len();
    for (key, value) in encoded {
        out.extend(key.to_be_bytes());
        out.extend((value.len() as u16).to_be_bytes());
        out.extend(value);
    }
    validate(&out[first..]).map_err(|fault| Fault::new(fault.message, start..tokens.last_end()))
}

fn print_value(syntax: Syntax, value: &[u8]) -> String {
    let joined = |items: Vec<String>| items.join(",");
    match syntax {
        Syntax::Keys => joined(words(value).map(portable_name).collect()),
        Syntax::Port | Syntax::Numbers => joined(words(value).map(|word| word.to_string()).collect()),
        Syntax::Addresses(size) => joined(value.chunks(size).map(address).collect()),
        Syntax::Base64 => base64(value),
        Syntax::Strings | Syntax::Segments => {
            let protect = |&byte: &u8| if b",\\".contains(&byte) { vec![b'\\', byte] } else { vec![byte] };
            let items = strings(value, 0).unwrap_or_default();
            quote(
                &items.iter().map(|item| item.iter().flat_map(protect).collect()).collect::<Vec<Vec<u8>>>().join(&b','),
            )
        }
        Syntax::Weights => match strings(value, 1) {
            Some(items) => {
                let weights = items.iter().filter_map(|item| item.split_last());
                joined(weights.map(|(share, transport)| format!("{}:{share}", transport.escape_ascii())).collect())
            }
            None => quote(value),
        },
        Syntax::Text | Syntax::Opaque | Syntax::Nothing => quote(value),
    }
}

pub fn print(bytes: &[u8]) -> String {
    let parameter = |(_, key, value): (usize, u16, &[u8])| match value {
        [] => portable_name(key),
        _ if key > LAST_PRINTED_BY_NAME => format!("key{key}={}", quote(value)),
        _ => format!("{}={}", key_name(key), print_value(syntax(key), value)),
    };
    parameters(bytes).map(parameter).collect::<Vec<_>>().join(" ")
}

pub fn fields(bytes: &[u8], base: usize) -> Vec<Field> {
    let field = |(at, key, value): (usize, u16, &[u8])| {
        let (at, text) = (base + at, if value.is_empty() { "(set)".into() } else { print_value(syntax(key), value) });
        let mut parts = vec![Field::new("Key", at..at + 2, key), Field::new("Length", at + 2..at + 4, value.len())];
        parts.extend((!value.is_empty()).then(|| Field::new("Value", at + 4..at + 4 + value.len(), &text)));
        let meaning = KEYS.get(usize::from(key)).map_or("A parameter with no registered meaning.", |known| known.2);
        Field::new(key_name(key), at..at + 4 + value.len(), text)
            .explained(meaning, "RFC 9460 2.2")
            .with_children(parts)
    };
    parameters(bytes).map(field).collect()
}
