//! Everything read from one set of inputs.

use super::certificate::Certificate;
use super::exchange::Probed;
use super::finding::{Finding, Findings};
use super::log::LogEntry;
use super::message::{Abridged, Message, Question, Server};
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
    /// The question that a saved lookup answers.
    pub question: Option<Question>,
    /// The resolver that a lookup asked.
    pub resolver: Option<String>,
    /// Whether the input is a whole zone, where the user or the format says so.
    pub whole_zone: Option<bool>,
    /// Whether `$ORIGIN`, `$TTL` or `$GENERATE` was seen.
    pub has_directives: bool,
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
    /// The sources that show themselves to be zone files, by a directive or a signer's comment.
    pub(crate) zone_files: Vec<u32>,
    /// Whether the user says that the input is a zone.
    pub(crate) is_read_as_zone: bool,
    /// The names of the files that hold nothing.
    pub(crate) empty_files: Vec<String>,
    /// Whether the replies were just fetched.
    pub(crate) is_live: bool,
    /// Whether `question` is the start of a check-up of its name.
    pub(crate) is_checkup: bool,
    /// Each once, to compare with TLSA records.
    pub(crate) certificates: Vec<Certificate>,
    /// Set if the replies are those of a probe.
    pub(crate) probe: Option<Probed>,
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
        if self.certificates.len() >= limits::CERTIFICATES {
            self.stop(&format!("{} certificates", limits::CERTIFICATES), certificate.place);
        } else if self.certificates.iter().all(|known| known.der != certificate.der) {
            self.certificates.push(certificate);
        }
    }

    /// A probe has met a limit on its queries.
    pub(crate) fn note_cut_short(&mut self) {
        if !std::mem::replace(&mut self.probe.get_or_insert_default().is_cut_short, true) {
            let (one, all) = (limits::QUERIES_PER_SERVER, limits::PROBE_QUERIES);
            let message = format!("The probe stopped at the limit of {one} queries to one server, or {all} in all.");
            self.findings.push(Finding::new(&rules::LIMIT_EXCEEDED, message));
        }
    }

    /// What came of it is no whole zone, and nothing that it lacks is the zone's fault.
    pub(crate) fn note_broken_transfer(&mut self, place: Place) {
        self.whole_zone = Some(false);
        let finding = Finding::new(&rules::INPUT_UNREADABLE, "The zone transfer broke off before its end.");
        // dig may say so in two lines.
        if self.findings.iter().all(|known| known.message != finding.message) {
            self.findings.push(finding.fix("Transfer the zone again.").at(place));
        }
    }

    /// As a broken transfer, but no tool has said so: only its end is missing.
    pub(crate) fn note_cut_off_transfer(&mut self, place: Place) {
        self.whole_zone = Some(false);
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
        self.faults += 1;
        if self.faults >= limits::FAULTS {
            self.stop(&format!("{} unreadable entries", limits::FAULTS), place);
        }
    }

    /// Ends reading, naming the limit that was reached.
    pub fn stop(&mut self, limit: &str, place: Place) {
        if !std::mem::replace(&mut self.full, true) {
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
            .chain(self.findings.places_mut());
        places.filter(|place| place.source == source).for_each(|place| *place = to_original(*place));
    }

    pub fn message(&self, group: u32) -> Option<&Message> {
        self.messages.binary_search_by_key(&group, |message| message.group).ok().map(|index| &self.messages[index])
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

    pub(crate) fn note_zone_file(&mut self, source: u32) {
        if self.zone_files.last() != Some(&source) {
            self.zone_files.push(source);
        }
    }

    /// Whether the user or the file itself says that an SOA in this source starts a whole zone.
    pub(crate) fn is_zone_file(&self, source: u32) -> bool {
        let is_said_of_all = self.is_read_as_zone || (self.whole_zone == Some(true) && self.zone_files.is_empty());
        is_said_of_all || self.zone_files.contains(&source)
    }

    /// Whether something that was meant as a record or a message could not be read.
    pub(crate) fn has_unread_parts(&self) -> bool {
        let losses = [
            &rules::SYNTAX_ERROR,
            &rules::INCLUDE_NOT_FOLLOWED,
            &rules::MESSAGE_MALFORMED,
            &rules::ARCHIVE_DAMAGED,
            &rules::INPUT_UNREADABLE,
        ];
        self.full || losses.into_iter().any(|rule| self.findings.has(rule))
    }

    /// Whether a record's dates, if it has any, include `now`.
    pub fn is_in_force(&self, record: usize, now: i64) -> bool {
        let dates = self.validity.binary_search_by_key(&record, |&(index, ..)| index).map(|at| self.validity[at]);
        dates.ok().is_none_or(|(_, from, until)| (from..=until).contains(&now))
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
