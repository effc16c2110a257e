//! What BIND's cache dump has beside records: negative entries, and the names that failed validation.

use super::logs::claim_for;
use crate::dns::{LogEntry, Reported};
use crate::input::claim::{Claim, Item, Reader};
use crate::input::page::{Line, Page};

#[derive(Default)]
pub struct BindCache {
    is_in_bad_cache: bool,
}

/// `www.example. 3600 \-AAAA ;-$NXRRSET`. The indented records after it are that name's.
fn negative_entry(page: &Page, line: Line) -> Option<Claim> {
    let (entry, _) = line.text.split_once(";-$").filter(|(entry, _)| entry.contains("\\-"))?;
    let owner = entry.split([' ', '\t']).next()?;
    let mut claim = Claim::of_line(line).with(Item::PassedOver(line.range()));
    if !owner.is_empty() {
        claim.push(Item::Owner(page.master.names.resolve(owner).ok()));
    }
    Some(claim)
}

impl Reader for BindCache {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let Some(text) = line.comment() else { return negative_entry(page, line) };
        if text == "Bad cache" {
            self.is_in_bad_cache = true;
            return Some(Claim::of_line(line));
        }
        if !self.is_in_bad_cache || text.is_empty() {
            return None;
        }
        // `example/DNSKEY [ttl 26100]`.
        let failed = text.split_once(" [ttl ").and_then(|(question, _)| question.rsplit_once('/'));
        self.is_in_bad_cache = failed.is_some();
        let (name, rtype) = failed?;
        let entry = LogEntry::new("BIND", Reported::Bogus, "in the bad cache", page.place(line.range()));
        claim_for(page, line, "BIND's cache dump", entry, name, Some(rtype))
    }
}
