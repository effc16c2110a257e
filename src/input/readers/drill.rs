//! drill's own validation: `-DT`, which marks each RRset on the way down, and `-S`, which draws a tree.
//! Both print only a part of the records, so it is drill's word that is read.

use super::logs::outcome_of;
use crate::dns::{LogEntry, Name, Question, Reported, Type};
use crate::input::claim::{Claim, Item, Reader};
use crate::input::page::{Line, Page};

const FORMAT: &str = "drill's validation";
const SHORTENED: &str =
    "drill prints only a part of the keys and signatures that it uses, so they cannot be checked here.";
/// What `-DT` prints between its marked records.
const REMARKS: [&str; 4] = ["Checking if signing key", "New key: ", "Trusted key: ", "Key is now trusted"];
const LONGEST_TREE: usize = 500;

#[derive(Default)]
pub struct Drill {
    /// Without an anchor, every chain fails.
    has_anchor: bool,
    /// The last name whose DS was marked as trusted.
    trusted_ds: Option<Name>,
}

fn logged(page: &Page, line: Line, outcome: Reported, words: &str, question: Question) -> Item {
    let mut entry = LogEntry::new("drill", outcome, words, page.place(line.range()));
    entry.name = Some(question.name);
    entry.rtype = Some(question.rtype);
    Item::Logged(entry)
}

fn is_key_without_data(text: &str) -> bool {
    let data = text.split_once(" ;{id = ").and_then(|(record, _)| record.split_once("DNSKEY"));
    data.is_some_and(|(_, data)| data.split_ascii_whitespace().count() == 3)
}

impl Drill {
    /// `[B] example. 3600 IN DNSKEY 257 3 13 ;{id = 1 (ksk), size = 256b}`.
    fn marked_line(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let (mark, rest) =
            line.text.split_at_checked(4).filter(|(mark, _)| ["[T] ", "[B] ", "[S] ", "[U] "].contains(mark))?;
        let mut claim = Claim::of_line(line).with(Item::Format(FORMAT));
        let words: Vec<&str> = rest.split_ascii_whitespace().take(4).collect();
        let Some(question) = words.get(3).filter(|_| words[2] == "IN").and_then(|rtype| page.question(words[0], rtype))
        else {
            let asked = page.exchanges.command().question.clone();
            let failure =
                asked.filter(|_| mark == "[B] ").map(|asked| logged(page, line, Reported::Bogus, rest, asked));
            claim.items.extend(failure);
            return Some(claim);
        };
        let is_under_trusted_ds = question.rtype == Type::DNSKEY && self.trusted_ds.as_ref() == Some(&question.name);
        if question.rtype == Type::DS {
            self.trusted_ds = Some(question.name.clone()).filter(|_| mark == "[T] ");
        }
        if matches!(question.rtype, Type::DS | Type::DNSKEY) && !is_key_without_data(rest) {
            claim.record(FORMAT, page.record_in(rest), page.range_of(rest));
        } else {
            claim.push(Item::Destroyed(SHORTENED, line.range()));
        }
        match mark {
            "[B] " => claim.push(logged(page, line, Reported::Bogus, "[B], for bogus", question)),
            "[S] " if is_under_trusted_ds => claim.push(logged(
                page,
                line,
                Reported::NoKeyForDs,
                "[S], for keys that only sign themselves",
                question,
            )),
            _ => {}
        }
        Some(claim)
    }

    /// From `;; Chasing: name type` to the result.
    fn chase(&self, page: &Page, first: Line, asked: &str) -> Option<Claim> {
        let (name, rtype) = asked.trim().split_once(' ')?;
        let question = page.question(name, rtype)?;
        let last = page.lines(first.at).take(LONGEST_TREE).find(|line| line.text.starts_with(";; Chase "))?;
        let tree = &page.text[first.at..last.at];
        let reason = tree.lines().find_map(|line| line.split_once("first error was: ")).map(|(_, reason)| reason);
        let mut claim = Claim::of_line(last).with(Item::Format(FORMAT));
        claim.push(Item::Destroyed(SHORTENED, first.range()));
        if last.text.contains("failed") {
            // It says the same of a zone that is merely unsigned.
            let outcome = reason
                .filter(|reason| self.has_anchor && !reason.starts_with("No DNSSEC"))
                .map(|reason| outcome_of(reason).unwrap_or(Reported::Bogus));
            claim.push(logged(
                page,
                last,
                outcome.unwrap_or(Reported::Failed),
                reason.unwrap_or("Chase failed"),
                question,
            ));
        }
        Some(claim)
    }
}

impl Reader for Drill {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        if let Some(count) = line.text.strip_prefix(";; Number of trusted keys: ") {
            self.has_anchor = count != "0";
            return Some(Claim::of_line(line));
        }
        if let Some(asked) = line.text.strip_prefix(";; Chasing: ") {
            return self.chase(page, line, asked);
        }
        if is_key_without_data(line.text) && !line.text.starts_with('[') {
            return Some(Claim::of_line(line).with(Item::Destroyed(SHORTENED, line.range())));
        }
        if REMARKS.iter().any(|remark| line.text.trim_start().starts_with(remark)) && self.has_anchor {
            return Some(Claim::of_line(line).with(Item::PassedOver(line.range())));
        }
        self.marked_line(page, line)
    }
}
