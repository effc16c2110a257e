//! Unbound's log, with `val-log-level` or `log-servfail`.

use super::{claim_for, outcome_of, word_after};
use crate::dns::{LogEntry, Name, Reported};
use crate::input::claim::Claim;
use crate::input::page::{self, Line, Page};

const FORMAT: &str = "Unbound's log";
/// Each is followed by the zone at fault.
const BLAMES: [&str; 4] = ["key for validation ", "for trust anchor ", "for key ", "for DS "];

/// Unbound words the text of its extended errors as it does its log.
pub fn zone_blamed_by_unbound(reason: &str) -> Option<Name> {
    BLAMES.iter().find_map(|phrase| page::name(word_after(reason, phrase)?).ok())
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let place = page.place(line.range());
    // `failed to prime trust anchor -- DNSKEY rrset is not secure . DNSKEY IN`.
    if let Some(start) = line.text.find("failed to prime trust anchor") {
        let [_, rtype, name, words] = line.text[start..].rsplitn(4, ' ').collect::<Vec<_>>()[..] else { return None };
        return claim_for(
            page,
            line,
            FORMAT,
            LogEntry::new("Unbound", Reported::Bogus, words, place),
            name,
            Some(rtype),
        );
    }
    // `validation failure <www.example. A IN>: reason`, which at level 1 has neither brackets nor reason.
    let (rest, fallback) = match line.text.split_once("validation failure ") {
        Some((_, rest)) => (rest, Reported::Bogus),
        None => (line.text.split_once("SERVFAIL <")?.1, Reported::Failed),
    };
    let (question, reason) = rest.trim_start_matches('<').split_once(" IN")?;
    let (name, rtype) = question.split_once(' ').filter(|(_, rtype)| !rtype.contains(' '))?;
    let reason = reason.trim_start_matches(['>', ':', ' ']);
    let words = if reason.is_empty() { "validation failure" } else { reason };
    let mut entry = LogEntry::new("Unbound", outcome_of(reason).unwrap_or(fallback), words, place);
    entry.zone = zone_blamed_by_unbound(reason);
    claim_for(page, line, FORMAT, entry, name, Some(rtype))
}
