//! delv's own verdicts. The lines that it shares with named's log are read as that log.

use super::logs::outcome_of;
use crate::dns::{LogEntry, Reported};
use crate::input::claim::{Claim, Item, Reader};
use crate::input::exchange::Event;
use crate::input::page::{Line, Page};

const FORMAT: &str = "delv output";
const TRUST_LEVELS: [&str; 4] = ["fully validated", "unsigned answer", "negative response", "not validated"];

#[derive(Default)]
pub struct Delv {
    /// With `+rtrace`, the first fetch is the question.
    first_fetch: Option<(String, String)>,
}

impl Delv {
    fn entry(&mut self, page: &Page, line: Line, outcome: Reported, words: &str) -> Item {
        let fetched = self.first_fetch.take().and_then(|(name, rtype)| page.question(&name, &rtype));
        let question = page.exchanges.command().question.clone().or(fetched);
        let mut entry = LogEntry::new("delv", outcome, words, page.place(line.range()));
        (entry.name, entry.rtype) = question.map(|question| (question.name, question.rtype)).unzip();
        Item::Logged(entry)
    }
}

impl Reader for Delv {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let text = line.comment()?;
        let claim = Claim::of_line(line);
        if let Some((name, rtype)) = text.strip_prefix("fetch: ").and_then(|fetch| fetch.rsplit_once('/')) {
            self.first_fetch.get_or_insert((name.into(), rtype.into()));
            return Some(claim);
        }
        if TRUST_LEVELS.iter().any(|level| text.starts_with(level)) {
            self.first_fetch = None;
            return Some(claim.with_events([Event::Start(FORMAT, page.place(line.range()))]));
        }
        let reason = text.strip_prefix("resolution failed: ")?;
        let outcome = match reason {
            // The name or type does not exist, which is an answer.
            _ if reason.starts_with("ncache") => return Some(claim),
            "timed out" => Reported::NoReply,
            _ => outcome_of(reason).unwrap_or(Reported::Failed),
        };
        Some(claim.with(Item::Format(FORMAT)).with(self.entry(page, line, outcome, text)))
    }
}
