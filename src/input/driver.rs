//! Reads text in which anything may follow anything. At each line the readers are asked, and the surest claim is committed.

use std::ops::Range;

use super::claim::{Certainty, Claim, Detail, Item, ProbePart, Reader};
use super::exchange::Exchanges;
use super::form::Fields;
use super::page::{Line, Page};
use super::text::blob::{has_long_value, range_in, seems_to_hold_records};
use super::{binary, readers, wrapping};
use crate::dns::{
    Document, ExhibitId, Extent, Finding, LOOSE, Message, Name, NameRules, Owner, Place, Record, Section, Server, Type,
};
use crate::rules::{self, Severity};
use crate::types::Registry;
use crate::zone::{self, Entry};
use crate::{limits, wire};

pub struct Driver<'a> {
    text: &'a str,
    source: u32,
    document: &'a mut Document,
    master: zone::Reader<'a>,
    is_zone_file: bool,
    is_saved: bool,
    forced: Option<binary::Kind>,
    excerpts: &'a [Range<usize>],
    /// The exhibit of the text around the excerpts, and whether it forgave a doubled origin, while one of those is being read.
    around_excerpt: Option<(ExhibitId, bool)>,
    exchanges: Exchanges,
    fields: Fields,
    /// The record that a `Detail` is about, unless it could not be read.
    last_record: Option<usize>,
    /// How much text has had to be shown to every reader.
    loose_bytes: usize,
}

/// How one text is to be read.
pub struct Settings<'a> {
    pub names: NameRules,
    pub is_zone_file: bool,
    pub is_saved: bool,
    pub forced: Option<binary::Kind>,
    /// The stretches that show only some lines of a zone, in rising order.
    pub excerpts: &'a [Range<usize>],
}

impl<'a> Driver<'a> {
    pub fn new(
        document: &'a mut Document,
        registry: &'a Registry,
        text: &'a str,
        source: u32,
        settings: Settings<'a>,
    ) -> Self {
        Self {
            text,
            source,
            exchanges: Exchanges::new(document),
            document,
            master: zone::Reader::new(registry, settings.names),
            is_zone_file: settings.is_zone_file,
            is_saved: settings.is_saved,
            forced: settings.forced,
            excerpts: settings.excerpts,
            around_excerpt: None,
            fields: Fields::default(),
            last_record: None,
            loose_bytes: 0,
        }
    }

    pub fn run(mut self, mut at: usize) {
        let mut readers = readers::for_text(&self.text[at..]);
        let is_plain_zone = self.is_zone_file && self.excerpts.is_empty() && !readers::is_anchor_file(&self.text[at..]);
        let mut ahead = is_plain_zone.then(zone::ReadAhead::default);
        while at < self.text.len() && !self.document.is_full() {
            if let Some(end) = ahead.as_mut().and_then(|ahead| self.take_run(ahead, at)) {
                at = end;
                continue;
            }
            let line = Line::new(self.text, at);
            self.mind_excerpts(at);
            let claim = self.choose(&mut readers, line);
            let is_plain_entry =
                claim.certainty == Certainty::Certain && matches!(claim.items.last(), Some(Item::Entry(..)));
            if !is_plain_entry && line.comment().is_none() {
                self.count_as_loose(line);
            }
            at = if claim.end > at { claim.end } else { line.next };
            self.commit_all(claim);
        }
        self.commit(Item::EndOfFields);
        self.exchanges.close(self.document, &mut self.master);
    }

    /// An excerpt is an exhibit of its own, so that a whole zone beside it stays one.
    fn mind_excerpts(&mut self, at: usize) {
        let next = self.excerpts.get(self.excerpts.partition_point(|excerpt| excerpt.end <= at));
        let place = self.place(at..at);
        match (next.is_some_and(|excerpt| excerpt.contains(&at)), self.around_excerpt) {
            (true, None) => {
                self.exchanges.close(self.document, &mut self.master);
                self.around_excerpt = Some((self.document.current_id(), self.master.names.forgive_doubling));
                self.document.begin_exhibit(place);
                self.document.note_extent(Extent::Excerpt);
                // nsupdate takes every name as absolute, whatever origin the text around it has.
                self.master.names.forgive_doubling = true;
            }
            (false, Some((around, forgave_doubling))) => {
                self.master.names.forgive_doubling = forgave_doubling;
                self.around_excerpt = None;
                self.document.resume_exhibit(around, place);
            }
            _ => {}
        }
    }

    /// In a zone file no reader has a surer claim to a plain record than master-file syntax, so none is asked.
    fn take_run(&mut self, ahead: &mut zone::ReadAhead, at: usize) -> Option<usize> {
        let (registry, text) = (self.master.registry, self.text);
        let is_plain = |parsed: &zone::Parsed| {
            matches!(parsed.entry, Entry::Record(_)) && !wrapping::may_go_on(registry, text, parsed)
        };
        let run = ahead.take(&mut self.master, text, at..text.len(), self.source, &is_plain)?;
        run.records.into_iter().for_each(|record| self.document.push(record));
        self.last_record = self.document.records.len().checked_sub(1);
        Some(run.range.end)
    }

    fn page(&self) -> Page<'_> {
        Page {
            text: self.text,
            source: self.source,
            registry: self.master.registry,
            master: &self.master,
            is_zone_file: self.is_zone_file,
            is_saved: self.is_saved,
            forced: self.forced,
            exchanges: &self.exchanges,
            labelled_owner: self.fields.owner(),
        }
    }

    /// Of equally sure claims, that of the reader listed first.
    fn choose(&self, readers: &mut [Box<dyn Reader>], line: Line) -> Claim {
        let page = self.page();
        let mut best: Option<(usize, Claim)> = None;
        for (position, reader) in readers.iter_mut().enumerate() {
            let Some(claim) = reader.look(&page, line) else { continue };
            let is_certain = claim.certainty == Certainty::Certain;
            if best.as_ref().is_none_or(|(_, best)| claim.certainty > best.certainty) {
                best = Some((position, claim));
            }
            if is_certain {
                break;
            }
        }
        let Some((position, claim)) = best else { return Claim::of_line(line).with(Item::Skipped(line.range())) };
        readers[position].was_accepted();
        claim
    }

    fn count_as_loose(&mut self, line: Line) {
        self.loose_bytes += line.text.len().clamp(64, 8192);
        if self.loose_bytes > limits::LOOSE_BYTES {
            let limit = format!("{} MiB of text that is not zone-file records", limits::LOOSE_BYTES >> 20);
            self.document.stop(&limit, self.place(line.at..line.at));
        }
    }

    fn place(&self, range: Range<usize>) -> Place {
        Place::new(self.source, range)
    }

    fn commit_all(&mut self, claim: Claim) {
        for item in claim.items {
            if !self.document.is_full() {
                self.commit(item);
            }
        }
    }

    fn commit(&mut self, item: Item) {
        match item {
            Item::Format(format) => self.document.note_format(format),
            Item::Entry(parsed, liberties) => self.entry(parsed, liberties),
            Item::Refusal(refusal, at) => {
                self.note_unread();
                self.master.refuse(refusal, self.text, at, self.source, self.document);
            }
            Item::Record(record, range) => self.record(record, range),
            Item::Detail(detail) => self.detail(detail),
            Item::Owner(Some(name)) => self.master.last_owner = Some((name, Owner::Given)),
            Item::Owner(None) => self.master.last_owner = Some((Name::root(), Owner::Missing)),
            Item::Block(starts) => {
                self.exchanges.close(self.document, &mut self.master);
                self.master.group = if starts { self.document.new_group() } else { LOOSE };
            }
            Item::WholeZone => self.document.note_extent(Extent::AnnouncedZone),
            Item::Saved(fact) => {
                self.exchanges.close(self.document, &mut self.master);
                fact.note_in(self.document);
            }
            Item::Field { format, label, value, range } => {
                self.with_fields(|fields, page, claim| _ = fields.put(page, claim, format, &label, &value, range));
            }
            Item::EndOfFields => self.with_fields(|fields, page, claim| fields.close(page, claim)),
            Item::Exchange(event) => self.exchanges.hear(event, self.document, &mut self.master),
            Item::Wire { bytes, known, server } => self.wire(bytes, known, server),
            Item::Bytes { spelling, kind, bytes, range } => {
                self.exchanges.close(self.document, &mut self.master);
                self.document.note_format(spelling);
                let name = format!("{spelling} {}", self.document.sources.len());
                let place = self.place(range);
                binary::read(self.document, self.master.registry, &name, bytes, kind, Some(place));
            }
            Item::Logged(entry) => {
                self.exchanges.note_text();
                self.document.push_log_entry(entry);
            }
            Item::Certificate(certificate) => self.document.push_certificate(*certificate),
            Item::Probe(part) => self.probe(part),
            Item::Repair(repair, range) => self.document.note_repair(repair, self.place(range)),
            Item::Fault(rule, fault) => {
                self.note_unread();
                self.document.fault(rule, self.source, fault);
            }
            Item::Destroyed(message, range) => {
                self.note_unread();
                self.document.note_loss(self.owner_at(range.start));
                self.document.findings.push(Finding::new(&rules::EVIDENCE_DESTROYED, message).at(self.place(range)));
            }
            Item::Skipped(range) => self.skip(range),
            Item::PassedOver(range) => _ = self.note_skipped(range),
            Item::Finding(finding) => self.document.findings.push(*finding),
            Item::Limit(limit, at) => self.document.stop(&limit, self.place(at..at)),
        }
    }

    fn probe(&mut self, part: ProbePart) {
        let probe = self.document.current().probe.get_or_insert_default();
        match part {
            ProbePart::Start { allows_private } => probe.allows_private = allows_private,
            ProbePart::Given(server) if probe.given.len() < limits::QUERIES => probe.given.push(server),
            ProbePart::Exchange(exchanged) if probe.exchanges.len() < limits::PROBE_QUERIES => {
                self.exchanges.close(self.document, &mut self.master);
                wire::read_exchange(self.document, self.master.registry, *exchanged);
            }
            ProbePart::Given(_) | ProbePart::Exchange(_) | ProbePart::CutShort => {
                let place = self.document.current().place;
                self.document.note_cut_short(Some(place));
            }
        }
    }

    /// The name that the line at this offset starts with, or the root where that cannot be told.
    fn owner_at(&self, offset: usize) -> Name {
        let line = &self.text[self.text[..offset].rfind('\n').map_or(0, |end| end + 1)..];
        let first_word = line.split([' ', '\t', '\n']).next().filter(|word| word.ends_with('.'));
        first_word.and_then(|word| Name::parse(word).ok()).unwrap_or_else(Name::root)
    }

    fn note_unread(&mut self) {
        self.last_record = None;
        self.exchanges.note_unread(self.document);
    }

    fn entry(&mut self, parsed: zone::Parsed, liberties: zone::Liberties) {
        match &parsed.entry {
            Entry::Date(_) => self.exchanges.close(self.document, &mut self.master),
            Entry::Record(record) => {
                self.exchanges.before_record(record, true, self.document, &mut self.master);
                if !self.master.is_in_group() {
                    self.document.note_format("zone text");
                }
            }
            _ => {}
        }
        let index = self.document.records.len();
        self.master.restore_liberties(liberties);
        self.master.accept(parsed, self.source, self.document);
        self.last_record = (index < self.document.records.len()).then_some(index);
    }

    fn record(&mut self, record: Record, range: Range<usize>) {
        self.exchanges.before_record(&record, false, self.document, &mut self.master);
        let index = self.document.records.len();
        let section = if self.master.is_in_group() { self.master.section } else { Section::Answer };
        self.document.push(Record { place: self.place(range), group: self.master.group, section, ..record });
        self.last_record = (index < self.document.records.len()).then_some(index);
    }

    fn detail(&mut self, detail: Detail) {
        let Some(index) = self.last_record else { return };
        match detail {
            Detail::Anchor if matches!(self.document.records[index].rtype, Type::DS | Type::DNSKEY) => {
                self.document.note_anchor_entry(index);
            }
            Detail::Anchor => {}
            Detail::Owner(state) => self.document.records[index].owner_state = state,
            Detail::NoTtl => self.document.records[index].ttl_given = false,
            Detail::StringsJoined => self.document.records[index].strings_joined = true,
            Detail::InForce(from, until) => self.document.validity.push((index, from, until)),
            Detail::DsFields(ranges) => {
                let places = ranges.map(|range| self.place(range));
                self.document.ds_fields.push((index, places));
            }
        }
    }

    /// Lets the labelled values so far make records, and commits those.
    fn with_fields(&mut self, work: impl FnOnce(&mut Fields, &Page, &mut Claim)) {
        let mut fields = std::mem::take(&mut self.fields);
        let mut claim = Claim::new(Certainty::Certain, 0);
        work(&mut fields, &self.page(), &mut claim);
        self.fields = fields;
        self.commit_all(claim);
    }

    fn wire(&mut self, bytes: Vec<u8>, known: Message, server: Option<Server>) {
        self.exchanges.close(self.document, &mut self.master);
        let count = self.document.messages.len();
        wire::read_message(self.document, self.master.registry, &format!("message {}", count + 1), bytes, known);
        if let Some((reply, server)) = self.document.messages.get(count).zip(server) {
            self.document.set_server(reply.group, server);
        }
    }

    /// Returns the place, unless there are so many that one more adds nothing but memory.
    fn note_skipped(&mut self, range: Range<usize>) -> Option<Place> {
        let place = self.place(range);
        let has_room = self.document.skipped.len() < limits::FAULTS;
        self.document.skipped.extend(has_room.then_some(place));
        has_room.then_some(place)
    }

    fn skip(&mut self, range: Range<usize>) {
        self.exchanges.note_text();
        let text = self.text[range].trim();
        let is_markdown_fence = text.starts_with("```") || text.starts_with("~~~");
        let skipped = |message| Finding::new(&rules::TEXT_SKIPPED, message);
        let finding = if seems_to_hold_records(text) {
            Finding::new(&rules::RECORDS_UNREAD, "Text that seems to hold DNS records was not understood.")
        } else if has_long_value(text) {
            skipped("Text that may hold a key or digest was not understood, and was skipped.")
        } else if self.is_zone_file && !is_markdown_fence {
            skipped("Text that a server would refuse in a zone file was skipped.")
        } else {
            skipped("Text that is not a record was skipped.").severity(Severity::Info)
        };
        if let Some(place) = self.note_skipped(range_in(self.text, text)) {
            self.document.findings.push(finding.at(place));
        }
    }
}
