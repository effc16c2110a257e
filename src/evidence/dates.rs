//! As of when each part of the evidence is checked, unless the user sets a clock. No exhibit dates another.

use std::collections::{HashMap, HashSet};

use super::{Evidence, Rrset, SourceId};
use crate::dns::{Document, ExhibitId, Name};
use crate::dnssec::Rrsig;

use super::case::Case;

#[derive(Default)]
struct Dated {
    /// The latest retrieval time in the exhibit.
    latest: i64,
    /// The zones that sign its dated records.
    signers: HashSet<Name>,
}

/// The exhibits of a case that say when they were fetched.
#[derive(Default)]
pub(super) struct Dates {
    by_exhibit: HashMap<ExhibitId, Dated>,
    has_clock: bool,
}

impl Dates {
    pub fn new(document: &Document, case: &Case) -> Self {
        let mut by_exhibit: HashMap<ExhibitId, Dated> = HashMap::new();
        let mut note = |exhibit, moment: i64, signer: Option<Name>| {
            let dated = by_exhibit.entry(exhibit).or_insert(Dated { latest: moment, ..Dated::default() });
            dated.latest = dated.latest.max(moment);
            dated.signers.extend(signer);
        };
        for index in case.record_indices() {
            let record = &document.records[index];
            if let Some(moment) = record.retrieved {
                note(document.exhibit_of_record(index), moment, Rrsig::of(record).map(|one| one.signer));
            }
        }
        for &position in &case.messages {
            if let Some(moment) = document.messages[position].retrieved {
                note(document.exhibit_of_message(position), moment, None);
            }
        }
        Self { by_exhibit, has_clock: document.exhibits().any(|(_, exhibit)| exhibit.clock.is_some()) }
    }
}

impl Evidence<'_> {
    /// The latest retrieval time that the case claims.
    pub fn retrieved(&self) -> Option<i64> {
        self.index.dates.by_exhibit.values().map(|dated| dated.latest).max()
    }

    /// The time that an RRset's own exhibit gives it.
    pub fn own_time(&self, rrset: &Rrset) -> Option<i64> {
        let dates = &self.index.dates;
        if dates.by_exhibit.is_empty() && !dates.has_clock {
            return None;
        }
        let first = self.index.first(rrset);
        let id = self.document.exhibit_of_record(first);
        let of_exhibit = || {
            // A reply whose footer was cut off is from the same look as the others of its zone. A zone file is not.
            let is_dated = |dated: &&Dated| {
                self.record(first).retrieved.is_some()
                    || (!matches!(rrset.source, SourceId::Zone(_))
                        && self.signatures(rrset).any(|one| dated.signers.contains(&one.signer)))
            };
            dates.by_exhibit.get(&id).filter(is_dated).map(|dated| dated.latest)
        };
        let of_reply = || self.reply_with(rrset).and(self.record(first).retrieved);
        self.document.exhibit(id).clock.or_else(of_reply).or_else(of_exhibit)
    }

    /// The clock that all of the case was saved with.
    pub fn saved_clock(&self) -> Option<i64> {
        let mut exhibits = self.case().exhibits.iter().map(|&id| self.document.exhibit(id));
        let clock = exhibits.clone().find_map(|exhibit| exhibit.clock)?;
        let is_at_clock = |rrset: &Rrset| !rrset.is_signed() || self.own_time(rrset) == Some(clock);
        (exhibits.all(|one| one.clock.is_none_or(|other| other == clock)) && self.index.sets.iter().all(is_at_clock))
            .then_some(clock)
    }

    /// The time of the case as a whole: its own, unless it has signatures that say nothing of when they were fetched.
    pub fn time(&self, clock: i64) -> i64 {
        let is_dated = |rrset: &Rrset| !rrset.is_signed() || self.own_time(rrset).is_some();
        let is_one_look = || self.case().lookup.is_some() || self.index.sets.iter().all(is_dated);
        self.saved_clock().or_else(|| self.retrieved().filter(|_| is_one_look())).unwrap_or(clock)
    }
}
