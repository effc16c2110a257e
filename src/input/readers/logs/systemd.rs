//! systemd-resolved's lines in the journal.

use super::{claim_for, outcome_of};
use crate::dns::{LogEntry, Reported};
use crate::input::claim::{Claim, Item};
use crate::input::page::{Line, Page};

const FORMAT: &str = "systemd-resolved's log";

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let entry = |outcome, words| LogEntry::new("systemd-resolved", outcome, words, page.place(line.range()));
    if let Some(start) =
        line.text.find("Server ").filter(|_| line.text.contains("does not support DNSSEC, downgrading"))
    {
        let logged = Item::Logged(entry(Reported::Stripped, &line.text[start..]));
        return Some(Claim::of_line(line).with(Item::Format(FORMAT)).with(logged));
    }
    // `DNSSEC validation failed for question www.example IN A: no-signature`.
    let (question, reason) = line.text.split_once("DNSSEC validation failed for question ")?.1.split_once(": ")?;
    let (name, rtype) = question.split_once(" IN ")?;
    let outcome = if reason == "invalid" { Some(Reported::BadSignature) } else { outcome_of(reason) };
    claim_for(page, line, FORMAT, entry(outcome.unwrap_or(Reported::Bogus), reason), name, Some(rtype))
}
