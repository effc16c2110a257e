//! Which exhibit each record, message and place of a document belongs to.

use std::ops::Range;

use super::document::Document;
use super::exhibit::{Exhibit, ExhibitId, Extent, Run};
use super::finding::Finding;
use super::message::Question;
use super::name::Name;
use super::source::Place;

/// There is always one, for what is read before any file starts and for the replies of a live lookup.
pub(crate) struct Exhibits {
    list: Vec<Exhibit>,
    /// In the order of reading.
    runs: Vec<Run>,
}

impl Default for Exhibits {
    fn default() -> Self {
        let place = Place::new(0, 0..0);
        let run = Run { exhibit: ExhibitId(0), place, first_record: 0, first_message: 0, first_log_entry: 0 };
        Self { list: vec![Exhibit::default()], runs: vec![run] }
    }
}

impl Exhibits {
    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        self.runs.iter_mut().map(|run| &mut run.place).chain(self.list.iter_mut().map(|exhibit| &mut exhibit.place))
    }

    /// The exhibit of the last run that has started.
    fn last_where(&self, has_started: impl Fn(&Run) -> bool) -> ExhibitId {
        self.runs[self.runs.partition_point(has_started).saturating_sub(1)].exhibit
    }
}

/// A stretch of one exhibit, by positions in the document's lists.
pub(crate) struct Stretch {
    pub exhibit: ExhibitId,
    pub records: Range<usize>,
    pub messages: Range<usize>,
    pub log: Range<usize>,
}

impl Document {
    /// Starts an exhibit with the next source that is added.
    pub(crate) fn begin_file(&mut self) {
        self.begin_exhibit(Place::new(self.sources.len() as u32, 0..0));
    }

    /// Starts an exhibit, which all that is read from now on belongs to.
    pub(crate) fn begin_exhibit(&mut self, place: Place) -> ExhibitId {
        let id = ExhibitId(self.exhibits.list.len() as u32);
        self.exhibits.list.push(Exhibit { place, ..Exhibit::default() });
        self.resume_exhibit(id, place);
        id
    }

    pub(crate) fn resume_exhibit(&mut self, exhibit: ExhibitId, place: Place) {
        let (first_record, first_message, first_log_entry) = (self.records.len(), self.messages.len(), self.log.len());
        self.exhibits.runs.push(Run { exhibit, place, first_record, first_message, first_log_entry });
    }

    /// The exhibit that is being read.
    pub(crate) fn current_id(&self) -> ExhibitId {
        self.exhibits.last_where(|_| true)
    }

    pub(crate) fn current(&mut self) -> &mut Exhibit {
        let ExhibitId(position) = self.current_id();
        &mut self.exhibits.list[position as usize]
    }

    pub(crate) fn exhibit(&self, ExhibitId(position): ExhibitId) -> &Exhibit {
        &self.exhibits.list[position as usize]
    }

    pub(crate) fn exhibits(&self) -> impl Iterator<Item = (ExhibitId, &Exhibit)> {
        (0..).map(ExhibitId).zip(&self.exhibits.list)
    }

    pub(crate) fn exhibit_of_record(&self, record: usize) -> ExhibitId {
        self.exhibits.last_where(|run| run.first_record <= record)
    }

    pub(crate) fn exhibit_of_message(&self, message: usize) -> ExhibitId {
        self.exhibits.last_where(|run| run.first_message <= message)
    }

    /// Bytes that were spelled out in a text belong where that text does.
    pub(crate) fn exhibit_at(&self, mut place: Place) -> ExhibitId {
        while let Some(outer) = self.sources.get(place.source as usize).and_then(|source| source.decoded_from)
            && outer.source < place.source
        {
            place = outer;
        }
        self.exhibits.last_where(|run| (run.place.source, run.place.start) <= (place.source, place.start))
    }

    /// The exhibits that a finding about reading is about. One with no place is about the last.
    pub(crate) fn exhibits_with(&self, finding: &Finding) -> Vec<ExhibitId> {
        let mut exhibits: Vec<ExhibitId> = finding.places.iter().map(|&place| self.exhibit_at(place)).collect();
        exhibits.extend(exhibits.is_empty().then(|| self.current_id()));
        super::sort::ascending(&mut exhibits);
        exhibits.dedup();
        exhibits
    }

    /// In the order of reading.
    pub(crate) fn stretches(&self) -> impl Iterator<Item = Stretch> {
        let runs = &self.exhibits.runs;
        runs.iter().enumerate().map(|(position, run)| {
            let next = runs.get(position + 1);
            Stretch {
                exhibit: run.exhibit,
                records: run.first_record..next.map_or(self.records.len(), |next| next.first_record),
                messages: run.first_message..next.map_or(self.messages.len(), |next| next.first_message),
                log: run.first_log_entry..next.map_or(self.log.len(), |next| next.first_log_entry),
            }
        })
    }

    /// What an exhibit says of itself, unless the user has said what the whole input is.
    pub(crate) fn extent_of(&self, id: ExhibitId) -> Extent {
        let exhibit = self.exhibit(id);
        match self.whole_zone {
            Some(false) => Extent::Excerpt,
            Some(true) if !exhibit.is_lookup() => exhibit.extent.max(Extent::ReadAsZone),
            _ => exhibit.extent,
        }
    }

    pub(crate) fn note_extent(&mut self, extent: Extent) {
        let exhibit = self.current();
        exhibit.extent = exhibit.extent.max(extent);
    }

    /// Records at this name were lost, so the zone that has it is not all there.
    pub(crate) fn note_loss(&mut self, name: Name) {
        let losses = &mut self.current().losses;
        if losses.len() >= crate::limits::PLACES {
            *losses = vec![Name::root()];
        } else if !losses.contains(&name) {
            losses.push(name);
        }
    }

    pub(crate) fn note_question(&mut self, question: Question, is_checkup: bool) {
        self.question.get_or_insert_with(|| question.clone());
        let exhibit = self.current();
        (exhibit.question, exhibit.is_checkup) = (Some(question), is_checkup);
    }

    pub(crate) fn note_resolver(&mut self, resolver: String) {
        self.resolver = Some(resolver.clone());
        self.current().resolver = Some(resolver);
    }
}
