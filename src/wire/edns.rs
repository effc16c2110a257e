//! EDNS options (RFC 6891 6.1.2), field by field.

use std::net::{Ipv4Addr, Ipv6Addr};

use crate::dns::encoding::{hex, quote, u16_at, uint};
use crate::dns::words::{count, printable};
use crate::dns::{Fault, Field, Name, time};
use crate::dnssec::algorithm;
use crate::types::Registry;

/// The "DNSSEC OK" bit, in the OPT record's TTL (RFC 3225 3).
pub const DO: u32 = 0x8000;
const EXTENDED_ERROR: u16 = 15;

#[rustfmt::skip]
const EXTENDED_ERRORS: [&str; 36] = [
    "Other Error", "Unsupported DNSKEY Algorithm", "Unsupported DS Digest Type", "Stale Answer", "Forged Answer",
    "DNSSEC Indeterminate", "DNSSEC Bogus", "Signature Expired", "Signature Not Yet Valid", "DNSKEY Missing",
    "RRSIGs Missing", "No Zone Key Bit Set", "NSEC Missing", "Cached Error", "Not Ready", "Blocked", "Censored",
    "Filtered", "Prohibited", "Stale NXDomain Answer", "Not Authoritative", "Not Supported", "No Reachable Authority",
    "Network Error", "Invalid Data", "Signature Expired before Valid", "Too Early",
    "Unsupported NSEC3 Iterations Value", "Unable to conform to policy", "Synthesized", "Invalid Query Type",
    "Rate Limited", "Over Quota", "Negative Trust Anchor", "New Delegation Only", "Blocked by Upstream DNS Server",
];

/// "7 (Signature Expired)".
pub fn extended_error_name(code: u16) -> String {
    format!("{code} ({})", EXTENDED_ERRORS.get(usize::from(code)).unwrap_or(&"unassigned"))
}

/// How one part of an option's value is shown.
#[derive(Clone, Copy)]
enum Show {
    Number(usize),
    Hex(usize),
    Rest,
    Text,
    Domain,
    ErrorCode,
    Subnet,
    Zeros,
    /// These three repeat to the end.
    Algorithms,
    Numbers(usize),
    Types,
}

type Layout = &'static [(&'static str, Show)];

#[rustfmt::skip]
const OPTIONS: [(u16, &str, &str, &str, Layout); 26] = [
    (1, "Long-lived query", "RFC 8764 3.2", "Sets up notices of change.", &[("Version", Show::Number(2)), ("Operation", Show::Number(2)), ("Error", Show::Number(2)), ("ID", Show::Hex(8)), ("Lease", Show::Number(4))]),
    (2, "Update lease", "RFC 9664", "How many seconds updated records should last.", &[("Lease", Show::Number(4)), ("Key lease", Show::Number(4))]),
    (3, "NSID", "RFC 5001 2.3", "Which instance of the server answered. Empty in a query.", &[("Identifier", Show::Text)]),
    (5, "DAU", "RFC 6975 3", "Signature algorithms that the client understands.", &[("Algorithm", Show::Algorithms)]),
    (6, "DHU", "RFC 6975 3", "DS digest types that the client understands.", &[("Digest type", Show::Numbers(1))]),
    (7, "N3U", "RFC 6975 3", "NSEC3 hashes that the client understands.", &[("Hash", Show::Numbers(1))]),
    (8, "Client subnet", "RFC 7871 6", "The network that the question came from.", &[("Family", Show::Number(2)), ("Source prefix length", Show::Number(1)), ("Scope prefix length", Show::Number(1)), ("Address", Show::Subnet)]),
    (9, "Expire", "RFC 7314 3", "Seconds until the server's copy of the zone expires.", &[("Seconds", Show::Number(4))]),
    (10, "Cookie", "RFC 7873 4", "Values that each side echoes, against spoofing.", &[("Client cookie", Show::Hex(8)), ("Server cookie", Show::Rest)]),
    (11, "TCP keepalive", "RFC 7828 3.1", "How long an idle connection may stay open.", &[("Tenths of a second", Show::Number(2))]),
    (12, "Padding", "RFC 7830 3", "Hides the length of an encrypted message.", &[("Padding", Show::Zeros)]),
    (13, "Chain", "RFC 7901 4", "Asks for the chain of trust below a name.", &[("Closest trust point", Show::Domain)]),
    (14, "Key tags", "RFC 8145 4.1", "The trust anchors that the client holds.", &[("Key tag", Show::Numbers(2))]),
    (EXTENDED_ERROR, "Extended error", "RFC 8914 2", "The server's own reason for its answer.", &[("Error", Show::ErrorCode), ("Text", Show::Text)]),
    (16, "Client tag", "", "A value agreed between the two operators.", &[("Tag", Show::Number(2))]),
    (17, "Server tag", "", "A value agreed between the two operators.", &[("Tag", Show::Number(2))]),
    (18, "Report channel", "RFC 9567 5", "Where resolvers may report errors.", &[("Agent domain", Show::Domain)]),
    (19, "Zone version", "RFC 9660 2", "The version of the zone that gave the answer.", &[("Labels", Show::Number(1)), ("Kind", Show::Number(1)), ("Serial", Show::Number(4))]),
    (20, "More types asked", "RFC 10029", "Further types to answer for the same name.", &[("Type", Show::Types)]),
    (21, "More types answered", "RFC 10029", "Further types that this reply answers.", &[("Type", Show::Types)]),
    (22, "Error text language", "", "The language of the extended error's text.", &[("Language", Show::Text)]),
    (23, "Filtering contact", "", "Whom to ask about a blocked name.", &[("Contact", Show::Text)]),
    (24, "Filtering organisation", "", "Who blocked the name.", &[("Organisation", Show::Text)]),
    (25, "Filtering database", "", "The list that blocked the name.", &[("Database", Show::Text)]),
    (26, "Structured error", "", "Asks for error text that programs can read.", &[]),
    (26946, "Device ID", "", "Identifies the client to a filtering resolver.", &[]),
];

/// Each option's offset, code and value, and a last fault if the data does not end with one.
pub fn options(rdata: &[u8]) -> impl Iterator<Item = Result<(usize, u16, &[u8]), Fault>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = Some(at).filter(|&at| at < rdata.len())?;
        let value = u16_at(rdata, at + 2).and_then(|length| rdata.get(at + 4..at + 4 + usize::from(length)));
        at = value.map_or(rdata.len(), |value| at + 4 + value.len());
        let option = u16_at(rdata, start).zip(value).map(|(code, value)| (start, code, value));
        Some(option.ok_or_else(|| Fault::new("an EDNS option runs past the end of the OPT record", start..at)))
    })
}

pub fn extended_errors(rdata: &[u8]) -> Vec<(u16, String)> {
    let error = |(_, code, value): (usize, u16, &[u8])| {
        let text = printable(String::from_utf8_lossy(value.get(2..)?).trim_end_matches('\0'));
        (code == EXTENDED_ERROR).then_some((u16_at(value, 0)?, text))
    };
    options(rdata).flatten().filter_map(error).collect()
}

fn subnet(family: Option<u16>, bytes: &[u8]) -> String {
    let mut full = [0; 16];
    full.iter_mut().zip(bytes).for_each(|(slot, byte)| *slot = *byte);
    match (family, bytes.len()) {
        (Some(1), ..=4) => Ipv4Addr::from(uint(&full[..4]) as u32).to_string(),
        (Some(2), ..=16) => Ipv6Addr::from(full).to_string(),
        _ => hex(bytes),
    }
}

/// The length and text of the part that starts `rest`, if it is all there.
fn show(part: Show, value: &[u8], rest: &[u8], registry: &Registry) -> Option<(usize, String)> {
    let number = |bytes: usize| rest.get(..bytes).map(uint);
    Some(match part {
        Show::Number(bytes) | Show::Numbers(bytes) => (bytes, number(bytes)?.to_string()),
        Show::Hex(bytes) => (bytes, hex(rest.get(..bytes)?)),
        Show::Rest => (rest.len(), hex(rest)),
        Show::Text => (rest.len(), quote(rest)),
        Show::Domain => Name::split(rest).map(|(name, _)| (name.wire().len(), name.to_string()))?,
        Show::ErrorCode => (2, extended_error_name(number(2)? as u16)),
        Show::Subnet => (rest.len(), subnet(u16_at(value, 0), rest)),
        Show::Zeros => (rest.len(), count(rest.len(), "byte")),
        Show::Algorithms => (1, algorithm::describe(number(1)? as u8)),
        Show::Types => (2, registry.name(crate::dns::Type(number(2)? as u16)).into()),
    })
}

fn value_fields(layout: Layout, value: &[u8], base: usize, registry: &Registry) -> Vec<Field> {
    let (mut fields, mut at) = (Vec::new(), 0);
    let repeated = layout.last().filter(|(_, part)| matches!(part, Show::Algorithms | Show::Numbers(_) | Show::Types));
    for &(label, part) in layout.iter().chain(repeated.into_iter().cycle()) {
        let Some((length, text)) = show(part, value, &value[at..], registry).filter(|shown| shown.0 > 0) else { break };
        fields.push(Field::new(label, base + at..base + at + length, text));
        at += length;
    }
    fields.extend((at < value.len()).then(|| Field::new("Data", base + at..base + value.len(), hex(&value[at..]))));
    fields
}

/// Fields that tile the data of an OPT record, which starts at `base`.
pub fn fields(rdata: &[u8], base: usize, registry: &Registry) -> Vec<Field> {
    let field = |option: Result<(usize, u16, &[u8]), Fault>| match option {
        Err(fault) => Field::fault(base + fault.range.start..base + fault.range.end, &fault.message),
        Ok((at, code, value)) => {
            let at = base + at;
            let unknown = (code, "Unknown option", "RFC 6891 6.1.2", "An option with no published layout.", &[][..]);
            let (_, name, rfc, explanation, layout) =
                OPTIONS.into_iter().find(|known| known.0 == code).unwrap_or(unknown);
            let mut parts = value_fields(layout, value, at + 4, registry);
            let summary = parts.iter().map(|part| part.value.as_str()).collect::<Vec<_>>().join(" ");
            let summary = if code == 9 && value.len() == 4 { time::span(uint(value) as i64) } else { summary };
            parts.splice(
                0..0,
                [Field::new("Code", at..at + 2, code), Field::new("Length", at + 2..at + 4, value.len())],
            );
            Field::new(name, at..at + 4 + value.len(), summary).explained(explanation, rfc).with_children(parts)
        }
    };
    options(rdata).map(field).collect()
}
