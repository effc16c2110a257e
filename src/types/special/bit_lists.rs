//! The flat bitmaps of WKS (RFC 1035 3.4.2) and NXT (RFC 2535 5.2).

use crate::dns::{Fault, Type};
use crate::types::Registry;
use crate::types::bitmap::set_bits;
use crate::types::tokens::{Token, Tokens};

const PROTOCOLS: [(&str, u64); 3] = [("icmp", 1), ("tcp", 6), ("udp", 17)];

/// BIND asks the host's services file. The core has none, so it knows the names found in old zones.
#[rustfmt::skip]
const SERVICES: [(&str, u64); 31] = [
    ("echo", 7), ("discard", 9), ("systat", 11), ("daytime", 13), ("netstat", 15), ("chargen", 19), ("ftp-data", 20),
    ("ftp", 21), ("ssh", 22), ("telnet", 23), ("smtp", 25), ("time", 37), ("whois", 43), ("domain", 53), ("tftp", 69),
    ("gopher", 70), ("finger", 79), ("http", 80), ("www", 80), ("kerberos", 88), ("pop3", 110), ("sunrpc", 111),
    ("auth", 113), ("nntp", 119), ("ntp", 123), ("imap", 143), ("snmp", 161), ("ldap", 389), ("https", 443),
    ("submission", 587), ("imaps", 993),
];

fn named_number(token: &Token, names: &[(&str, u64)], max: u64) -> Result<u64, Fault> {
    let named = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(token.text));
    named.map_or_else(|| token.number(max), |&(_, number)| Ok(number))
}

fn set_bit(bitmap: &mut Vec<u8>, bit: usize) {
    bitmap.resize(bitmap.len().max(bit / 8 + 1), 0);
    bitmap[bit / 8] |= 0x80 >> (bit % 8);
}

pub fn scan_protocol(token: &Token) -> Result<u8, Fault> {
    Ok(named_number(token, &PROTOCOLS, 255)? as u8)
}

pub fn scan_ports(tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    let mut bitmap = Vec::new();
    while tokens.peek().is_some() {
        set_bit(&mut bitmap, named_number(tokens.word()?, &SERVICES, 65_535)? as usize);
    }
    Ok(bitmap)
}

pub fn print_ports(bytes: &[u8]) -> Option<String> {
    (bytes.len() <= 8192 && !bytes.ends_with(&[0]))
        .then(|| set_bits(bytes).map(|port| port.to_string()).collect::<Vec<_>>().join(" "))
}

pub fn scan_nxt(registry: &Registry, tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    let mut bitmap = Vec::new();
    while tokens.peek().is_some() {
        let token = tokens.word()?;
        match registry.scan_type(token)?.0 {
            number @ 1..=127 => set_bit(&mut bitmap, number.into()),
            _ => return Err(token.fault("is outside the types 1 to 127 that NXT can list")),
        }
    }
    Ok(bitmap)
}

pub fn print_nxt(registry: &Registry, bytes: &[u8]) -> Option<String> {
    (bytes.len() <= 16 && !bytes.ends_with(&[0]) && set_bits(bytes).next() != Some(0))
        .then(|| registry.names(set_bits(bytes).map(|bit| Type(bit as u16))).join(" "))
}
