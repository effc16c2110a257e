//! Addresses with unusual layouts: gateways, A6 suffixes, APL prefixes, NSAP and ATM.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::Range;

use super::refuse;
use crate::dns::encoding::{decimal, from_hex, hex, u16_at};
use crate::dns::{Fault, Field};
use crate::types::layout::{fixed, uncompressed_name};
use crate::types::print::{address, name};
use crate::types::tokens::Tokens;

/// RFC 4025 2.3 and RFC 8777 4.2.3 number the kinds of gateway alike.
pub fn measure_gateway(gateway_type: u8, rest: &[u8]) -> Result<usize, Fault> {
    match gateway_type {
        0 => Ok(0),
        1 => fixed(rest, 4),
        2 => fixed(rest, 16),
        3 => uncompressed_name(rest),
        _ => refuse(format!("its type is {gateway_type}, and only 0 to 3 are defined"), rest),
    }
}

pub fn scan_gateway(gateway_type: u8, tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    if gateway_type == 3 {
        return Ok(tokens.name()?.wire().into());
    }
    let token = tokens.word()?;
    match gateway_type {
        0 if token.text == "." => Ok(Vec::new()),
        0 => Err(token.fault("must be \".\", because the type is 0")),
        1 => Ok(token.parsed::<Ipv4Addr>("an IPv4 address, as type 1 needs")?.octets().into()),
        2 => Ok(token.parsed::<Ipv6Addr>("an IPv6 address, as type 2 needs")?.octets().into()),
        _ => Err(token.fault(format!("has type {gateway_type}, and only 0 to 3 are defined"))),
    }
}

pub fn print_gateway(gateway_type: u8, bytes: &[u8]) -> Option<String> {
    match gateway_type {
        0 => Some(".".into()),
        1 | 2 => Some(address(bytes)),
        3 => Some(name(bytes)),
        _ => None,
    }
}

/// RFC 2874 3.1.1.
pub fn a6_suffix_length(prefix_bits: u8) -> usize {
    16usize.saturating_sub(usize::from(prefix_bits / 8))
}

fn a6_mask(prefix_bits: u8) -> u128 {
    u128::MAX.checked_shr(prefix_bits.into()).unwrap_or(0)
}

pub fn scan_a6_suffix(prefix_bits: u8, tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    if prefix_bits == 128 {
        return Ok(Vec::new());
    }
    let suffix = tokens.word()?.parsed::<Ipv6Addr>("an IPv6 address")?.to_bits() & a6_mask(prefix_bits);
    Ok(suffix.to_be_bytes()[16 - a6_suffix_length(prefix_bits)..].into())
}

pub fn print_a6_suffix(prefix_bits: u8, bytes: &[u8]) -> Option<String> {
    let suffix = bytes.iter().fold(0u128, |value, &byte| value << 8 | u128::from(byte));
    let text = if bytes.is_empty() { String::new() } else { Ipv6Addr::from_bits(suffix).to_string() };
    (suffix & !a6_mask(prefix_bits) == 0).then_some(text)
}

/// Where each APL item lies (RFC 3123 4).
pub fn prefixes(bytes: &[u8]) -> Result<Vec<Range<usize>>, Fault> {
    let (mut at, mut items) = (0, Vec::new());
    while at < bytes.len() {
        let length = 4 + bytes.get(at + 3).map_or(0, |&length| usize::from(length & 0x7F));
        fixed(&bytes[at..], length).map_err(|fault| fault.shifted(at))?;
        let item = &bytes[at..at + length];
        let fits = family_size(item).is_none_or(|size| length - 4 <= size && usize::from(item[2]) <= size * 8);
        if !fits || item[4..].ends_with(&[0]) {
            return Err(Fault::new("a prefix is too long for its family or ends in a zero byte", at..at + length));
        }
        items.push(at..at + length);
        at += length;
    }
    Ok(items)
}

fn family_size(item: &[u8]) -> Option<usize> {
    match u16_at(item, 0)? {
        1 => Some(4),
        2 => Some(16),
        _ => None,
    }
}

fn print_prefix(item: &[u8]) -> Option<String> {
    let mut full = item[4..].to_vec();
    full.resize(family_size(item)?, 0);
    Some(format!("{}{}:{}/{}", if item[3] & 0x80 == 0 { "" } else { "!" }, item[1], address(&full), item[2]))
}

pub fn print_prefixes(bytes: &[u8]) -> Option<String> {
    let items: Option<Vec<String>> = prefixes(bytes).ok()?.into_iter().map(|item| print_prefix(&bytes[item])).collect();
    Some(items?.join(" "))
}

pub fn prefix_fields(bytes: &[u8], base: usize) -> Vec<Field> {
    let field = |item: Range<usize>| {
        let value = print_prefix(&bytes[item.clone()]).unwrap_or_else(|| hex(&bytes[item.clone()]));
        let layout =
            "Family, prefix length, a negation bit with the byte count, then the address less its final zeros.";
        Field::new("Prefix", base + item.start..base + item.end, value).explained(layout, "RFC 3123 4")
    };
    prefixes(bytes).unwrap_or_default().into_iter().map(field).collect()
}

pub fn scan_prefixes(tokens: &mut Tokens, out: &mut Vec<u8>) -> Result<(), Fault> {
    while tokens.peek().is_some() {
        let token = tokens.word()?;
        out.extend(
            scan_prefix(token.text).ok_or_else(|| token.fault("is not like 1:192.0.2.0/24 or !2:2001:db8::/32"))?,
        );
    }
    Ok(())
}

fn scan_prefix(text: &str) -> Option<Vec<u8>> {
    let (negation, text) = text.strip_prefix('!').map_or((0, text), |rest| (0x80, rest));
    let (family, rest) = text.split_once(':')?;
    let (address, bits) = rest.split_once('/')?;
    let (family, bits): (u8, u8) = (decimal(family)?, decimal(bits)?);
    let mut octets = match (family, address.parse().ok()?) {
        (1, IpAddr::V4(address)) if bits <= 32 => address.octets().to_vec(),
        (2, IpAddr::V6(address)) if bits <= 128 => address.octets().to_vec(),
        _ => return None,
    };
    while octets.pop_if(|octet| *octet == 0).is_some() {}
    Some([&[0, family, bits, negation | octets.len() as u8], &octets[..]].concat())
}

fn dotted_hex(text: &str) -> Result<Vec<u8>, String> {
    from_hex(&text.replace('.', ""))
        .and_then(|bytes| if bytes.is_empty() { Err("it is empty".into()) } else { Ok(bytes) })
}

/// RFC 1706 7.
pub fn scan_nsap(text: &str) -> Result<Vec<u8>, String> {
    dotted_hex(text.strip_prefix("0x").or(text.strip_prefix("0X")).ok_or("it must start with 0x")?)
}

/// Format 0 is an AESA in hex; format 1 is an E.164 number, written with a plus sign.
pub fn scan_atma(text: &str) -> Result<Vec<u8>, String> {
    match text.strip_prefix('+').map(|number| number.replace('.', "")) {
        Some(digits) if is_e164(digits.as_bytes()) => Ok([&[1], digits.as_bytes()].concat()),
        Some(_) => Err("an E.164 number has digits only".into()),
        None => Ok([vec![0], dotted_hex(text)?].concat()),
    }
}

fn is_e164(digits: &[u8]) -> bool {
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

pub fn print_atma(bytes: &[u8]) -> Option<String> {
    match bytes {
        [0, aesa @ ..] if !aesa.is_empty() => Some(hex(aesa)),
        [1, digits @ ..] if is_e164(digits) => Some(format!("+{}", String::from_utf8_lossy(digits))),
        _ => None,
    }
}
