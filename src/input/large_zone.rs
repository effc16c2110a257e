//! Reads a zone file that is too large to hold piece by piece. Its text is not kept.

use std::io;
use std::ops::Range;

use super::readers::{ends_transfer, starts_transfer, tells_of_trouble};
use super::set_aside::SetAside;
use super::stream::{Pieces, beginning, large_zone_limit, names_for};
use super::text::{decode, secrets};
use crate::dns::words::cite;
use crate::dns::{Document, Extent, Finding, LineIndex, Name, Place, Record, Type};
use crate::types::Registry;
use crate::zone::{Entry, Parsed, ReadAhead, Reader, Style};
use crate::{limits, rules};

/// Far within what a place can count.
const MOST_LINES: usize = 8 * limits::LARGE_ZONE_RECORDS;

/// The comment that a text starts with, without its marks.
fn leading_comment(text: &str) -> Option<&str> {
    Some(text.strip_prefix(';')?.lines().next()?.trim_start_matches([';', ' ']).trim_end())
}

fn soa_owner(parsed: &Parsed) -> Option<&Name> {
    match &parsed.entry {
        Entry::Record(record) if record.rtype == Type::SOA => Some(&record.owner),
        _ => None,
    }
}

/// How far a transfer that a tool has announced has come. It has its zone's SOA at each end (RFC 5936 2.2).
enum Transfer {
    None,
    Announced,
    Started(Name),
}

/// Whether an entry may start or end a transfer, and so must be looked at by itself.
fn concerns_transfer(registry: &Registry, text: &str, parsed: &Parsed) -> bool {
    soa_owner(parsed).is_some()
        || leading_comment(&text[parsed.range.start..]).is_some_and(|comment| {
            starts_transfer(registry, comment) || ends_transfer(comment) || tells_of_trouble(comment)
        })
}

struct LargeZone<'a> {
    document: &'a mut Document,
    reader: Reader<'a>,
    source: u32,
    lines: LineIndex,
    others: Option<&'a Document>,
    set_aside: Option<SetAside>,
    transfer: Transfer,
    is_broken_off: bool,
}

impl LargeZone<'_> {
    /// Reads the entries that start before `end`, and returns where the next one does.
    fn read_entries(&mut self, text: &str, end: usize) -> usize {
        let (mut at, mut ahead, registry) = (0, ReadAhead::default(), self.reader.registry);
        while at < end && !self.document.is_full() {
            if let Some(run) = ahead.take(&mut self.reader, text, at..end, self.source, &|parsed| {
                !concerns_transfer(registry, text, parsed)
            }) {
                self.add_run(text, run.range.clone(), run.records);
                at = run.range.end;
                continue;
            }
            // Offsets would not fit in a place, so it counts lines.
            let line = self.lines.count();
            let next = match self.reader.entry(text, at, Style::default()) {
                Ok(parsed) => {
                    match (&self.transfer, soa_owner(&parsed)) {
                        (Transfer::Announced, Some(owner)) => self.transfer = Transfer::Started(owner.clone()),
                        (Transfer::Started(zone), Some(owner)) if zone == owner => self.transfer = Transfer::None,
                        _ => {}
                    }
                    self.reader.accept(Parsed { range: line..line, ..parsed }, self.source, self.document)
                }
                Err(mut refusal) => {
                    let line = line + text[at..refusal.fault.range.start.max(at)].matches('\n').count();
                    refusal.fault.range = line..line;
                    self.reader.refuse(refusal, text, at, self.source, self.document)
                }
            };
            if let Some(comment) = leading_comment(&text[at..]) {
                self.hear_tool(comment, line);
            }
            self.lines.add(&text.as_bytes()[at..next]);
            at = next;
        }
        at
    }

    fn hear_tool(&mut self, comment: &str, line: usize) {
        if starts_transfer(self.reader.registry, comment) {
            self.note_missing_end();
            self.transfer = Transfer::Announced;
        } else if ends_transfer(comment) {
            self.transfer = Transfer::None;
        } else if tells_of_trouble(comment) && self.document.records.last().is_some_and(|last| last.rtype != Type::SOA)
        {
            self.document.note_broken_transfer(Place::new(self.source, line..line));
            self.is_broken_off = true;
        }
    }

    fn note_missing_end(&mut self) {
        if matches!(self.transfer, Transfer::Started(_)) && !self.is_broken_off {
            let last_line = self.lines.count().saturating_sub(1);
            self.document.note_cut_off_transfer(Place::new(self.source, last_line..last_line));
            self.is_broken_off = true;
        }
    }

    fn add_run(&mut self, text: &str, range: Range<usize>, records: Vec<Record>) {
        let mut at = range.start;
        for record in records {
            let before = &text.as_bytes()[at..record.place.range().start];
            let whole_lines = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
            self.lines.add(&before[..whole_lines]);
            at += whole_lines;
            self.document.push(Record { place: Place::new(self.source, self.lines.count()..0), ..record });
        }
        self.lines.add(&text.as_bytes()[at..range.end]);
    }

    fn sift(&mut self) {
        if self.set_aside.is_none() {
            self.set_aside = self.others.and_then(|others| SetAside::new(self.document, others));
        }
        if let Some(set_aside) = &mut self.set_aside {
            set_aside.sift(&mut self.document.records);
        }
    }

    fn read(&mut self, mut pieces: Pieces) -> io::Result<()> {
        let (mut text, mut unfinished_line) = (String::new(), Vec::new());
        loop {
            let piece = pieces.next()?;
            let is_last = piece.is_empty();
            unfinished_line.extend(piece);
            let whole_lines = if is_last {
                unfinished_line.len()
            } else {
                memchr::memrchr(b'\n', &unfinished_line).map_or(0, |at| at + 1)
            };
            let rest = unfinished_line.split_off(whole_lines);
            let here = Place::new(self.source, self.lines.count()..0);
            if pieces.unpacked_bytes > limits::LARGE_ZONE_BYTES {
                self.document.stop(&large_zone_limit(), here);
            } else if pieces.unpacked_bytes / limits::UNPACKING_RATIO > pieces.packed_bytes.get() {
                self.document.stop(&format!("{} times the packed size", limits::UNPACKING_RATIO), here);
            } else if self.lines.count() > MOST_LINES {
                self.document.stop(&format!("{MOST_LINES} lines"), here);
            } else if rest.len() > limits::ENTRY_BYTES {
                self.document.stop(&format!("{} MiB in one line", limits::ENTRY_BYTES >> 20), here);
            }
            let mut more = decode::decode_text(std::mem::replace(&mut unfinished_line, rest)).0;
            if !secrets::blank_out(&mut more).is_empty() {
                self.document
                    .findings
                    .push(Finding::new(&rules::PRIVATE_KEY, "The input holds a private key, which was not read."));
            }
            self.document.streamed_bytes += more.len();
            text += &more;
            // No entry is longer than this margin, so none that is read here is cut short.
            let end = if is_last { text.len() } else { text.len().saturating_sub(limits::ENTRY_BYTES + 1) };
            let done = self.read_entries(&text, end);
            text.drain(..done);
            self.sift();
            if self.document.is_full() {
                return Ok(());
            } else if is_last {
                self.note_missing_end();
                return Ok(());
            }
        }
    }
}

/// Reads by the rules of master files, with no repairs. `others` is the rest of the input, if records may be set aside.
pub(super) fn read_large_zone(
    document: &mut Document,
    registry: &Registry,
    name: &str,
    pieces: Pieces,
    origin: Option<&Name>,
    others: Option<&Document>,
) {
    document.begin_file();
    let source = document.add_source(name, None);
    let start = pieces.ahead.front().map_or(&[][..], Vec::as_slice);
    super::warn_of_byte_order_mark(document, start, source);
    let reader = Reader::new(registry, names_for(&beginning(start), origin));
    document.note_format("master file");
    document.note_extent(Extent::ZoneFile);
    let first_record = document.records.len();
    let mut zone = LargeZone {
        document,
        reader,
        source,
        lines: LineIndex::default(),
        others,
        set_aside: None,
        transfer: Transfer::None,
        is_broken_off: false,
    };
    let outcome = zone.read(pieces);
    let LargeZone { lines, set_aside, is_broken_off, .. } = zone;
    if let Err(error) = &outcome {
        let message = format!("{} cannot be read to its end: {error}.", cite(name));
        document.findings.push(
            Finding::new(&rules::INPUT_UNREADABLE, message)
                .fix("Fetch or copy the file again.")
                .at(Place::new(source, lines.count()..0)),
        );
    }
    // Checking a part would take minutes, and could say nothing of the zone.
    let is_cut_short = |document: &Document| document.is_full() || outcome.is_err() || is_broken_off;
    if let Some(set_aside) = set_aside.filter(|_| !is_cut_short(document)) {
        set_aside.finish(document);
    }
    if is_cut_short(document) {
        document.records.truncate(first_record);
        (document.records_set_aside, document.names_set_aside) = (0, 0);
    }
    document.line_indices.push((source, lines));
}
