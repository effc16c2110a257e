//! Validators' logs: one file for each program, and here what they share.

pub mod bind;
pub mod dnsmasq;
pub mod knot;
pub mod powerdns;
pub mod systemd;
pub mod unbound;

use crate::dns::{LogEntry, Reported};
use crate::input::claim::{Certainty, Claim, Item};
use crate::input::page::{self, Line, Page};
use crate::input::text::blob::has_long_value;

/// The programs' words for each way to fail, in lower case. The first row that fits counts.
#[rustfmt::skip]
const PHRASES: [(Reported, &[&str]); 12] = [
    (Reported::NotYetValid, &["not begun", "before inception", "not yet valid", "not valid yet", "not incepted"]),
    (Reported::Expired, &["expired"]),
    (Reported::Stripped, &["incompatible-server", "does not support dnssec", "upstream dns server dnssec support"]),
    (Reported::NoKeyForDs, &["no keys have a ds", "ds hash mismatch", "matching ds", "no valid dnskey", "dnskey which verifies"]),
    (Reported::UnknownKey, &["unknown keys", "no keys with the keytag"]),
    (Reported::NoKeys, &["no dnskey record", "dnskey missing", "missing-key", "missing key"]),
    (Reported::Unsupported, &["unsupported", "not supported"]),
    (Reported::NoSignatures, &["no signatures", "no-signature", "no rrsig", "no dnskey rrsigs", "rrsig missing", "rrsigs missing",
        "insecurity proof failed", "got insecure response"]),
    (Reported::BadDenial, &["proof failed", "denial", "nsec missing", "nsec(3) missing", "nsec-mismatch", "valid nsec", "nsec rrs"]),
    (Reported::BadSignature, &["crypto", "failed to verify", "verify failed", "bogus dnssec signature"]),
    (Reported::Bogus, &["no valid signature", "no valid rrsig", "no valid ds", "no valid key", "broken trust chain", "bad cache hit"]),
    (Reported::Bogus, &["must-be-secure", "must be secure", "validation failure", "could not be verified"]),
];

/// The validation failure that some words describe, if any.
pub fn outcome_of(words: &str) -> Option<Reported> {
    // A domain may be called expired.example.
    let is_prose = |word: &&str| !word.trim_end_matches('.').contains('.');
    let prose = words.split(' ').filter(is_prose).collect::<Vec<_>>().join(" ").to_ascii_lowercase();
    PHRASES.iter().find(|(_, phrases)| phrases.iter().any(|phrase| prose.contains(phrase))).map(|(outcome, _)| *outcome)
}

/// The claim on a line that holds this entry, about this name and type.
pub fn claim_for(
    page: &Page,
    line: Line,
    format: &'static str,
    mut entry: LogEntry,
    name: &str,
    rtype: Option<&str>,
) -> Option<Claim> {
    entry.name = Some(page::name(name).ok()?);
    entry.rtype = rtype.and_then(|rtype| page.registry.type_argument(rtype).ok());
    Some(Claim::of_line(line).with(Item::Format(format)).with(Item::Logged(entry)))
}

/// The word after a phrase.
fn word_after<'a>(text: &'a str, phrase: &str) -> Option<&'a str> {
    text.split_once(phrase)?.1.split_ascii_whitespace().next()
}

/// Whether a line starts with a time of day, after any date, or with Unbound's `[seconds]`.
fn is_stamped(line: &str) -> bool {
    let is_time = |word: &str| {
        let shape: String = word.chars().take(32).map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
        shape.starts_with("00:00:00") || shape.contains("-00T00:00:00") || shape == "[0000000000]"
    };
    let words: Vec<&str> = line.split_ascii_whitespace().take(4).collect();
    words.len() == 4
        && words[..3].iter().any(|word| is_time(word.trim_start_matches('(')) || is_time(word.trim_start_matches('[')))
}

/// Any other line of a log. It may name a name and a type, and is no record for that.
pub fn other_line(_: &Page, line: Line) -> Option<Claim> {
    let is_log = is_stamped(line.text) && !has_long_value(line.text);
    is_log.then(|| Claim::new(Certainty::Likely, line.next).with(Item::Skipped(line.range())))
}
