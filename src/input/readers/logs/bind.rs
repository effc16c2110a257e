//! named's log, and the same lines from delv.

use super::{claim_for, outcome_of};
use crate::dns::{LogEntry, Reported};
use crate::input::claim::Claim;
use crate::input::page::{self, Line, Page};

/// A name, its type, and what is said of them.
type Statement<'a> = (&'a str, &'a str, &'a str);

/// `validating example/DNSKEY: no valid signature found`, and before 9.10 `validating @0x1: example DNSKEY: …`.
fn validating(text: &str) -> Option<Statement<'_>> {
    let (_, rest) = text.split_once("validating ")?;
    let rest = if rest.starts_with('@') { rest.split_once(": ")?.1 } else { rest };
    let (question, words) = rest.split_once(": ")?;
    let (name, rtype) = question.rsplit_once(['/', ' '])?;
    Some((name, rtype, words))
}

/// `broken trust chain resolving 'www.example/A/IN': 192.0.2.1#53`.
fn resolving(text: &str) -> Option<Statement<'_>> {
    let (before, rest) = text.split_once(" resolving '")?;
    let (name, rtype) = rest.split_once("/IN'")?.0.rsplit_once('/')?;
    let start = before.rfind(|c: char| c == ':' || c == ';' || c.is_ascii_digit()).map_or(0, |end| end + 1);
    Some((name, rtype, before[start..].trim()))
}

/// `query failed (broken trust chain) for www.example/IN/A at query.c:7824`.
fn query_failed(text: &str) -> Option<Statement<'_>> {
    let (words, rest) = text.split_once("query failed (")?.1.split_once(") for ")?;
    let (name, rtype) = rest.split(' ').next()?.split_once("/IN/")?;
    Some((name, rtype, words))
}

/// `managed-keys-zone: DNSKEY set for zone '.' could not be verified with current keys`.
fn managed_keys(text: &str) -> Option<Statement<'_>> {
    let (_, words) = text.split_once("managed-keys-zone")?.1.split_once(": ")?;
    Some((words.split('\'').nth(1)?, "DNSKEY", words))
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let text = line.text;
    let (name, rtype, words) =
        validating(text).or_else(|| resolving(text)).or_else(|| query_failed(text)).or_else(|| managed_keys(text))?;
    let outcome = match outcome_of(words) {
        Some(outcome) => outcome,
        None if words.contains("SERVFAIL") || words.contains("REFUSED") || words == "failure" => Reported::Failed,
        None if words.contains("timed out") => Reported::NoReply,
        None => return None,
    };
    let (program, format) = if text.starts_with(";;") { ("delv", "delv output") } else { ("BIND", "BIND's log") };
    let mut entry = LogEntry::new(program, outcome, words, page.place(line.range()));
    let earlier_failure = words.strip_prefix("bad cache hit (").and_then(|question| question.rsplit_once('/'));
    entry.zone = earlier_failure.and_then(|(zone, _)| page::name(zone).ok());
    claim_for(page, line, format, entry, name, Some(rtype))
}
