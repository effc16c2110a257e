//! What changed between two lookups or files.

use std::collections::HashSet;

use serde::Serialize;

use crate::dns::{Record, sort, time};
use crate::dnssec::{Rrsig, canonical};
use crate::engine::Session;
use crate::explain::Report;
use crate::validate::Verdict;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Change {
    /// Whether only the second has it; otherwise only the first does.
    pub added: bool,
    pub description: String,
    pub record: String,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Difference {
    pub summary: String,
    pub verdicts: (Verdict, Verdict),
    pub summaries: (String, String),
    pub changes: Vec<Change>,
    pub changes_omitted: usize,
}

const MOST_CHANGES: usize = 500;

impl Session {
    fn change(&self, record: &Record, added: bool) -> Change {
        let period = Rrsig::of(record).map(|one| format!(", until {}", time::readable(one.expiration.into())));
        let description = format!(
            "{} {} {}{}",
            record.owner,
            self.registry.name(record.rtype),
            self.gist(record),
            period.unwrap_or_default()
        );
        Change { added, description, record: self.registry.print(record) }
    }

    /// Compares records by their canonical form. TTLs, which caches count down, take no part.
    pub fn compare(&self, report: &Report, other: &Session, other_report: &Report) -> Difference {
        let sides = [self, other].map(|side| canonical::sorted(&side.registry, &side.document.records));
        let keys = sides.each_ref().map(|records| {
            records.iter().map(|record| (&record.owner, record.rtype, &record.rdata)).collect::<HashSet<_>>()
        });
        let only_in = |side: usize| {
            let others = &keys[1 - side];
            sides[side]
                .iter()
                .filter(move |record| !others.contains(&(&record.owner, record.rtype, &record.rdata)))
                .map(move |record| (record, side == 1))
        };
        let mut changed: Vec<(&Record, bool)> = only_in(0).chain(only_in(1)).collect();
        sort::by_key(&mut changed, |&(record, added)| (&record.owner, record.rtype, added));
        let (before, after) = (report.verdict.name(), other_report.verdict.name());
        let verdict = if before == after {
            format!("Both are {before}")
        } else {
            format!("The verdict goes from {before} to {after}")
        };
        let came = changed.iter().filter(|(_, added)| *added).count();
        let records = match changed.len() {
            0 => "The records are the same".into(),
            all => format!("{} came and {} went", crate::dns::words::count(came, "record"), all - came),
        };
        Difference {
            summary: format!("{verdict}. {records}."),
            verdicts: (report.verdict, other_report.verdict),
            summaries: (report.summary.clone(), other_report.summary.clone()),
            changes: changed
                .iter()
                .take(MOST_CHANGES)
                .map(|&(record, added)| if added { other } else { self }.change(record, added))
                .collect(),
            changes_omitted: changed.len().saturating_sub(MOST_CHANGES),
        }
    }
}
