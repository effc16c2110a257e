//! Knot Resolver's log: that of its `bogus_log` module, its validator's debug lines, and its checks of the root.

use super::{claim_for, outcome_of};
use crate::dns::{LogEntry, Reported};
use crate::input::claim::Claim;
use crate::input::page::{Line, Page};

const FORMAT: &str = "Knot Resolver's log";
/// Each is followed by a name and a type.
const FAILURES: [&str; 5] = [
    "validation failure: ",
    "DNSSEC validation failure ",
    ">< bogus key",
    ">< bogus signatures",
    ">< no valid RRSIGs found",
];

/// `(0 matching RRSIGs, 1 expired, 0 not yet valid, …)` counts the signatures by what is wrong with them.
fn outcome_by_counts(text: &str) -> Option<Reported> {
    let (_, counts) = text.split_once('(')?;
    let found: Vec<&str> = counts.split(", ").filter(|count| !count.starts_with("0 ")).collect();
    if found.is_empty() && text.contains("no valid RRSIGs") {
        Some(Reported::NoSignatures)
    } else {
        outcome_of(&found.join(", "))
    }
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let entry = |outcome, words| LogEntry::new("Knot Resolver", outcome, words, page.place(line.range()));
    if let Some(start) = line.text.find("DNSSEC signatures for '.' NS") {
        let outcome = if line.text.contains("not valid yet") { Reported::NotYetValid } else { Reported::Expired };
        return claim_for(page, line, FORMAT, entry(outcome, &line.text[start..]), ".", Some("NS"));
    }
    if let Some(start) = line.text.find("active refresh failed, update your trust anchors") {
        return claim_for(page, line, FORMAT, entry(Reported::NoKeyForDs, &line.text[start..]), ".", Some("DNSKEY"));
    }
    let (start, phrase) = FAILURES.iter().find_map(|phrase| Some((line.text.find(phrase)?, phrase)))?;
    let words = &line.text[start..];
    let rest = &words[phrase.len()..];
    let rest = if phrase.ends_with(' ') { rest } else { rest.split_once(": ")?.1 };
    let mut question = rest.split(' ');
    let name = question.next().filter(|name| name.ends_with('.'))?;
    let outcome = outcome_by_counts(words).unwrap_or(Reported::Bogus);
    claim_for(page, line, FORMAT, entry(outcome, words.trim_start_matches(">< ")), name, question.next())
}
