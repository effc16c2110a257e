//! The query log of dnsmasq, and so of Pi-hole.

use super::{claim_for, outcome_of, word_after};
use crate::dns::{LogEntry, Reported};
use crate::input::claim::{Claim, Item, Reader};
use crate::input::page::{Line, Page};

const FORMAT: &str = "dnsmasq's log";

#[derive(Default)]
pub struct Dnsmasq {
    /// The latest queries, which many of the later lines do not repeat.
    asked: Vec<Asked>,
}

struct Asked {
    name: String,
    rtype: String,
    client: Option<String>,
}

const MOST_REMEMBERED: usize = 64;

/// With `log-queries=extra`, each line of a query has its client's address and port before the message.
fn client(before_message: &str) -> Option<&str> {
    before_message.split_ascii_whitespace().next_back().filter(|word| word.contains('/'))
}

impl Dnsmasq {
    /// `validation www.example is BOGUS (EDE: DNSSEC signature expired)`, or `reply example is BOGUS DNSKEY`.
    fn result(&self, page: &Page, line: Line) -> Option<Claim> {
        let start = line.text.find("validation ").or_else(|| line.text.find("reply "))?;
        let words = &line.text[start..];
        let [_, name, "is", result, ..] = words.split(' ').take(4).collect::<Vec<_>>()[..] else { return None };
        let outcome = match result {
            "BOGUS" | "ABANDONED" => {
                words.split_once("EDE").and_then(|(_, error)| outcome_of(error)).unwrap_or(Reported::Bogus)
            }
            "SECURE" | "INSECURE" => Reported::Passed,
            "SERVFAIL" | "REFUSED" => Reported::Failed,
            _ => return None,
        };
        let entry = LogEntry::new("dnsmasq", outcome, words, page.place(line.range()));
        let is_unnamed = matches!(name, "result" | "error");
        let mut latest = self.asked.iter().rev();
        // Queries overlap. A result is for its client's query, or else for the reply that is logged next.
        let replied = word_after(page.line(line.next).text, " reply ").filter(|_| name == "result");
        let asked = match client(&line.text[..start]) {
            _ if !is_unnamed => latest.find(|asked| asked.name == name),
            Some(client) => latest.find(|asked| asked.client.as_deref() == Some(client)),
            None => latest.find(|asked| Some(asked.name.as_str()) == replied).or(self.asked.last()),
        };
        match asked {
            Some(Asked { name, rtype, .. }) => claim_for(page, line, FORMAT, entry, name, Some(rtype)),
            None if is_unnamed => Some(Claim::of_line(line).with(Item::Format(FORMAT)).with(Item::Logged(entry))),
            None => claim_for(page, line, FORMAT, entry, name, words.rsplit(' ').next()),
        }
    }
}

/// `Insecure DS reply received for example, check domain configuration and upstream DNS server DNSSEC support`.
fn insecure_ds(page: &Page, line: Line) -> Option<Claim> {
    let words = &line.text[line.text.find("Insecure DS reply received for ")?..];
    let entry = LogEntry::new("dnsmasq", Reported::Stripped, words, page.place(line.range()));
    claim_for(page, line, FORMAT, entry, word_after(words, " for ")?.trim_end_matches(','), Some("DS"))
}

impl Reader for Dnsmasq {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let query = line.text.split_once("query[").filter(|(before, _)| !before.ends_with("dnssec-"));
        if let Some((before, (rtype, rest))) = query.and_then(|(before, rest)| Some((before, rest.split_once("] ")?))) {
            let name = rest.split_once(" from ")?.0.into();
            self.asked.drain(..self.asked.len().saturating_sub(MOST_REMEMBERED));
            self.asked.push(Asked { name, rtype: rtype.into(), client: client(before).map(String::from) });
            return Some(Claim::of_line(line).with(Item::PassedOver(line.range())));
        }
        self.result(page, line).or_else(|| insecure_ds(page, line))
    }
}
