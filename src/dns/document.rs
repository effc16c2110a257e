//! Everything read from one set of inputs.

use super::certificate::Certificate;
use super::exhibits::Exhibits;
use super::finding::{Finding, Findings};
use super::log::LogEntry;
use super::message::{Abridged, Message, Question, Server};
use super::name::Name;
use super::record::Record;
use super::source::{Content, Fault, Place, Source};
use super::words::capitalise;
use crate::limits;
use crate::rules::{self, Rule};

#[derive(Default)]
pub struct Document {
    pub sources: Vec<Source>,
    pub records: Vec<Record>,
    /// In rising order of group.
    pub messages: Vec<Message>,
    pub findings: Findings,
    /// The formats recognised, in order of appearance.
    pub formats: Vec<&'static str>,
    /// Prose that was passed over.
    pub skipped: Vec<Place>,
    /// The user's word on whether the input is whole zones, or a snippet.
    pub whole_zone: Option<bool>,
    /// For programs written against the first release: the question of the first lookup. Each exhibit has its own.
    pub question: Option<Question>,
    /// Likewise: the resolver of the last lookup.
    pub resolver: Option<String>,
    /// Likewise: whether `$ORIGIN`, `$TTL` or `$GENERATE` was seen.
    pub has_directives: bool,
    pub(super) exhibits: Exhibits,
    /// Anchors that are good for a time only: the record, and the first and last moment.
    pub validity: Vec<(usize, i64, i64)>,
    /// For a DS from a form, in order of record: where its key tag, algorithm, digest type and digest stand.
    pub ds_fields: Vec<(usize, [Place; 4])>,
    /// Who gave each reply, by its group, where the input says.
    servers: foldhash::HashMap<u32, Server>,
    /// The replies of which only a part was printed, by group.
    abridged: foldhash::HashMap<u32, Abridged>,
    /// What validators and tools have said.
    pub(crate) log: Vec<LogEntry>,
    /// The records that are entries in a list of trust anchors, in rising order.
    anchor_entries: Vec<usize>,
    /// Each once, to compare with TLSA records.
    pub(crate) certificates: Vec<Certificate>,
    /// The bytes of zone files that were read piece by piece.
    pub(crate) streamed_bytes: usize,
    /// Those files, by source. Places in them count lines, not bytes.
    pub(crate) line_indices: Vec<(u32, super::LineIndex)>,
    /// How many records of such a file are not in `records`, since they cannot matter to its check.
    pub(crate) records_set_aside: usize,
    /// How many names have only such records.
    pub(crate) names_set_aside: usize,
    groups: u32,
    record_bytes: usize,
    faults: usize,
    full: bool,
}

impl Document {
    pub fn add_source(&mut self, name: &str, decoded_from: Option<Place>) -> u32 {
        self.sources.push(Source { name: name.into(), content: Content::Container, decoded_from });
        self.sources.len() as u32 - 1
    }

    pub fn set_content(&mut self, source: u32, content: Content) {
        self.sources[source as usize].content = content;
    }

    pub fn new_group(&mut self) -> u32 {
        self.groups += 1;
        self.groups
    }

    /// A limit that keeps a small input from growing huge, with room for what a large zone needs in proportion.
    pub(crate) fn grown(&self, limit: usize) -> usize {
        limit + 2 * self.streamed_bytes
    }

    pub fn push(&mut self, record: Record) {
        self.record_bytes += record.rdata.len() + record.owner.wire().len();
        self.put_back(record);
    }

    /// Adds a record whose bytes have been counted already.
    pub(crate) fn put_back(&mut self, record: Record) {
        // No record is written in fewer than eight bytes.
        let most_records = (limits::RECORDS + self.streamed_bytes / 8).min(limits::LARGE_ZONE_RECORDS);
        let most_bytes = self.grown(limits::RECORD_BYTES);
        if self.records.len() >= most_records {
            let way_out = if self.streamed_bytes == 0 {
                ". The command takes more from a zone file whose first record is the SOA"
            } else {
                ""
            };
            self.stop(&format!("{most_records} records{way_out}"), record.place);
        } else if self.record_bytes > most_bytes {
            self.stop(&format!("{} MiB of record data", most_bytes >> 20), record.place);
        } else {
            self.records.push(record);
        }
    }

    pub(crate) fn records_read(&self) -> usize {
        self.records.len() + self.records_set_aside
    }

    pub fn push_message(&mut self, message: Message) {
        if self.messages.len() >= limits::MESSAGES {
            self.stop(&format!("{} messages", limits::MESSAGES), message.place);
        } else {
            self.messages.push(message);
        }
    }

    pub(crate) fn push_log_entry(&mut self, entry: LogEntry) {
        if self.log.len() >= limits::MESSAGES {
            self.stop(&format!("{} messages", limits::MESSAGES), entry.place);
        } else {
            self.log.push(entry);
        }
    }

    pub(crate) fn push_certificate(&mut self, certificate: Certificate) {
        self.note_format("X.509 certificate");
        let known = self.certificates.iter().position(|known| known.der == certificate.der);
        if known.is_none() && self.certificates.len() >= limits::CERTIFICATES {
            return self.stop(&format!("{} certificates", limits::CERTIFICATES), certificate.place);
        }
        let position = known.unwrap_or(self.certificates.len());
        self.certificates.extend(known.is_none().then_some(certificate));
        let own = &mut self.current().certificates;
        own.extend((!own.contains(&position)).then_some(position));
    }

    /// A probe has met a limit on its queries.
    pub(crate) fn note_cut_short(&mut self, place: Option<Place>) {
        if !std::mem::replace(&mut self.current().probe.get_or_insert_default().is_cut_short, true) {
            let (one, all) = (limits::QUERIES_PER_SERVER, limits::PROBE_QUERIES);
            let message = format!("The probe stopped at the limit of {one} queries to one server, or {all} in all.");
            let finding = Finding::new(&rules::LIMIT_EXCEEDED, message);
            self.findings.push(place.into_iter().fold(finding, Finding::at));
        }
    }

    fn note_loss_after_last_record(&mut self) {
        self.note_loss(self.records.last().map_or_else(Name::root, |last| last.owner.clone()));
    }

    /// What came of it is no whole zone, and nothing that it lacks is the zone's fault.
    pub(crate) fn note_broken_transfer(&mut self, place: Place) {
        let known_losses = self.current().losses.len();
        self.note_loss_after_last_record();
        // dig may say so in two lines.
        if self.current().losses.len() != known_losses {
            let finding = Finding::new(&rules::INPUT_UNREADABLE, "The zone transfer broke off before its end.");
            self.findings.push(finding.fix("Transfer the zone again.").at(place));
        }
    }

    /// As a broken transfer, but no tool has said so: only its end is missing.
    pub(crate) fn note_cut_off_transfer(&mut self, place: Place) {
        self.note_loss_after_last_record();
        let message = "The zone transfer stops here, without the SOA record that ends every transfer.";
        let fix = "Give all of the transfer. If this is all, repeat its SOA record at the end.";
        self.findings.push(Finding::new(&rules::INPUT_UNREADABLE, message).fix(fix).at(place));
    }

    /// Whether nothing at all was found.
    pub(crate) fn is_empty(&self) -> bool {
        self.records.is_empty() && self.messages.is_empty() && self.log.is_empty() && self.certificates.is_empty()
    }

    pub fn fault(&mut self, rule: &'static Rule, source: u32, fault: Fault) {
        let place = Place::new(source, fault.range);
        self.findings.push(Finding::new(rule, format!("{}.", capitalise(&fault.message))).at(place));
        if *rule == rules::INCLUDE_NOT_FOLLOWED {
            self.note_loss(Name::root());
        }
        self.faults += 1;
        if self.faults >= limits::FAULTS {
            self.stop(&format!("{} unreadable entries", limits::FAULTS), place);
        }
    }

    /// Ends reading, naming the limit that was reached.
    pub fn stop(&mut self, limit: &str, place: Place) {
        if !std::mem::replace(&mut self.full, true) {
            self.note_loss(Name::root());
            let message = format!("Reading stopped at the limit of {limit}.");
            self.findings.push(Finding::new(&rules::LIMIT_EXCEEDED, message).at(place));
        }
    }

    /// Grows with each record, message and fault, so callers can tell whether anything was read.
    pub fn extent(&self) -> usize {
        self.records.len() + self.messages.len() + self.log.len() + self.faults
    }

    pub fn is_full(&self) -> bool {
        self.full
    }

    pub fn note_format(&mut self, format: &'static str) {
        if !self.formats.contains(&format) {
            self.formats.push(format);
        }
    }

    pub fn note_repair(&mut self, repair: &str, place: Place) {
        self.findings.push(Finding::new(&rules::INPUT_REPAIRED, repair).at(place));
    }

    /// Moves every place in a source, as from a cleaned copy of its text back to the original.
    pub fn move_places(&mut self, source: u32, to_original: impl Fn(Place) -> Place) {
        let places = (self.records.iter_mut().map(|record| &mut record.place))
            .chain(self.messages.iter_mut().map(|message| &mut message.place))
            .chain(self.sources.iter_mut().filter_map(|source| source.decoded_from.as_mut()))
            .chain(self.ds_fields.iter_mut().flat_map(|(_, places)| places))
            .chain(self.log.iter_mut().map(|entry| &mut entry.place))
            .chain(self.certificates.iter_mut().map(|certificate| &mut certificate.place))
            .chain(&mut self.skipped)
            .chain(self.exhibits.places_mut())
            .chain(self.findings.places_mut());
        places.filter(|place| place.source == source).for_each(|place| *place = to_original(*place));
    }

    pub fn message(&self, group: u32) -> Option<&Message> {
        self.position_of_message(group).map(|position| &self.messages[position])
    }

    pub(crate) fn position_of_message(&self, group: u32) -> Option<usize> {
        self.messages.binary_search_by_key(&group, |message| message.group).ok()
    }

    /// What a probe kept beside this reply.
    pub(crate) fn exchange(&self, group: u32) -> Option<&super::Exchange> {
        self.exhibit(self.exhibit_of_message(self.position_of_message(group)?)).probe.as_ref()?.exchange(group)
    }

    pub fn server(&self, group: u32) -> Option<Server> {
        self.servers.get(&group).copied()
    }

    pub fn set_server(&mut self, group: u32, server: Server) {
        self.servers.insert(group, server);
    }

    pub(crate) fn abridged(&self, group: u32) -> Option<Abridged> {
        self.abridged.get(&group).copied()
    }

    pub(crate) fn set_abridged(&mut self, group: u32, abridged: Abridged) {
        self.abridged.insert(group, abridged);
    }

    pub(crate) fn is_anchor_entry(&self, record: usize) -> bool {
        self.anchor_entries.binary_search(&record).is_ok()
    }

    pub(crate) fn note_anchor_entry(&mut self, record: usize) {
        self.anchor_entries.push(record);
    }

    /// The first and the last moment of a record that has dates.
    pub(crate) fn dates_of(&self, record: usize) -> Option<(i64, i64)> {
        let position = self.validity.binary_search_by_key(&record, |&(index, ..)| index).ok()?;
        let (_, from, until) = self.validity[position];
        Some((from, until))
    }

    /// Whether a record's dates, if it has any, include `now`.
    pub fn is_in_force(&self, record: usize, now: i64) -> bool {
        self.dates_of(record).is_none_or(|(from, until)| (from..=until).contains(&now))
    }

    /// Where a form gives the field that holds this byte of a DS's data.
    pub fn ds_field(&self, record: usize, byte: usize) -> Option<Place> {
        let (_, places) = self.ds_fields[self.ds_fields.binary_search_by_key(&record, |&(index, _)| index).ok()?];
        Some(places[byte.saturating_sub(1).min(3)]).filter(|place| !place.range().is_empty())
    }

    pub fn latest_retrieval(&self) -> Option<i64> {
        let of_messages = self.messages.iter().filter_map(|message| message.retrieved);
        self.records.iter().filter_map(|record| record.retrieved).chain(of_messages).max()
    }
}
