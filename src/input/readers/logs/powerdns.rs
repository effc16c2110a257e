//! PowerDNS Recursor's log, with `dnssec-log-bogus`, in its structured and its older form.

use super::{claim_for, outcome_of, word_after};
use crate::dns::{LogEntry, Reported};
use crate::input::claim::Claim;
use crate::input::page::{Line, Page};

/// The value of `key="value"`.
fn field<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.split_once(&format!(" {key}=\""))?.1.split('"').next()
}

/// The name, the type, and the words for how validation went.
fn statement(text: &str) -> Option<(&str, &str, &str)> {
    if text.contains("msg=\"Validates as Bogus\"") {
        return Some((field(text, "qname")?, field(text, "qtype")?, field(text, "vstate").unwrap_or("Bogus")));
    }
    if let Some(state) = text.split_once("=\"Bogus").and_then(|(before, _)| text[before.len() + 2..].split('"').next())
    {
        return Some((field(text, "qname")?, field(text, "qtype")?, state));
    }
    let (question, words) = match text.split_once(" validates as ") {
        Some((before, state)) => (word_after(before, "Answer to ")?, state),
        None => {
            (word_after(text, "Got Bogus validation result for ")?.trim_end_matches('"'), "Got Bogus validation result")
        }
    };
    let (name, rtype) = question.rsplit_once('|')?;
    words.contains("Bogus").then_some((name, rtype, words))
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let (name, rtype, words) = statement(line.text)?;
    let entry = LogEntry::new(
        "PowerDNS Recursor",
        outcome_of(words).unwrap_or(Reported::Bogus),
        words,
        page.place(line.range()),
    );
    claim_for(page, line, "PowerDNS Recursor's log", entry, name, Some(rtype))
}
