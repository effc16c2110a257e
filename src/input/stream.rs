//! Reads input from streams. A zone file that is too large to hold is read piece by piece, and its text is not kept.

use std::cell::Cell;
use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

use flate2::bufread::MultiGzDecoder;

use super::text::survey::Survey;
use super::text::{decode, secrets};
use super::{File, Kind};
use crate::dns::words::cite;
use crate::dns::{Document, Finding, LineIndex, Name, NameRules, Place, Type};
use crate::types::Registry;
use crate::zone::{Entry, Reader, Style};
use crate::{limits, rules};

const PIECE: usize = 2 << 20;
/// Far within what a place can count.
const MOST_LINES: usize = 8 * limits::LARGE_ZONE_RECORDS;

/// Something to read, of any size.
pub struct Stream {
    pub name: String,
    pub reader: Box<dyn Read>,
    /// Its length, if it is a file.
    pub length: Option<u64>,
}

enum Opened {
    Small(File),
    LargeZone(Pieces),
    /// The limit that it is past.
    TooLarge(String),
}

/// A stream's bytes, unpacked, of which some have been read ahead.
struct Pieces {
    ahead: VecDeque<Vec<u8>>,
    rest: Box<dyn Read>,
    /// How much has been taken from the stream itself.
    packed_bytes: Rc<Cell<u64>>,
    unpacked_bytes: u64,
}

struct Counting(Box<dyn Read>, Rc<Cell<u64>>);

impl Read for Counting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| self.1.set(self.1.get() + length as u64))
    }
}

impl Pieces {
    /// Empty at the end of the stream.
    fn fetch(&mut self) -> io::Result<Vec<u8>> {
        let mut piece = Vec::with_capacity(PIECE);
        self.rest.by_ref().take(PIECE as u64).read_to_end(&mut piece)?;
        self.unpacked_bytes += piece.len() as u64;
        Ok(piece)
    }

    fn next(&mut self) -> io::Result<Vec<u8>> {
        self.ahead.pop_front().map_or_else(|| self.fetch(), Ok)
    }
}

fn names_for(text: &str, origin: Option<&Name>) -> NameRules {
    NameRules {
        origin: origin.cloned().or_else(|| Survey::of(text).implied_origin),
        assume_root: true,
        ..NameRules::default()
    }
}

fn beginning(first_piece: &[u8]) -> String {
    String::from_utf8_lossy(&first_piece[..first_piece.len().min(limits::ENTRY_BYTES)])
        .trim_start_matches('\u{feff}')
        .into()
}

/// Whether the first record is an SOA, with nothing but comments and directives before it.
fn starts_like_zone(registry: &Registry, start: &[u8]) -> bool {
    let text = beginning(start);
    let (reader, mut at) = (Reader::new(registry, names_for(&text, None)), 0);
    while let Some(parsed) = reader.entry(&text, at, Style::default()).ok().filter(|_| at < text.len()) {
        if let Entry::Record(record) = parsed.entry {
            return record.rtype == Type::SOA;
        }
        at = parsed.end;
    }
    false
}

/// Reads as much as it takes to tell whether a stream is a large zone. `room` is what is left for other input.
fn open(
    registry: &Registry,
    Stream { name, reader, length }: Stream,
    room: usize,
    may_be_zone: bool,
) -> io::Result<Opened> {
    let packed_bytes = Rc::default();
    let mut raw = Pieces {
        ahead: VecDeque::new(),
        rest: Box::new(Counting(reader, Rc::clone(&packed_bytes))),
        packed_bytes,
        unpacked_bytes: 0,
    };
    let first = raw.fetch()?;
    // A short file is unpacked as any other input is, which knows what only looks like gzip.
    let is_gzip = first.starts_with(&decode::GZIP_MAGIC) && first.len() > usize::from(u16::MAX);
    // A terminal would wait for more if it were read again after its end.
    let rest: Box<dyn Read> = if first.len() < PIECE { Box::new(io::empty()) } else { raw.rest };
    let whole = io::Cursor::new(first).chain(rest);
    let mut pieces = Pieces {
        rest: if is_gzip { Box::new(MultiGzDecoder::new(BufReader::new(whole))) } else { Box::new(whole) },
        unpacked_bytes: 0,
        ..raw
    };
    let mut start = pieces.fetch()?;
    let is_zone = may_be_zone && starts_like_zone(registry, &start);
    let mut known = length.unwrap_or(0);
    if known <= room as u64 {
        start.reserve_exact((known as usize + 1).saturating_sub(start.len()));
        let more = (room + 1).saturating_sub(start.len()) as u64;
        pieces.unpacked_bytes += pieces.rest.by_ref().take(more).read_to_end(&mut start)? as u64;
        known = start.len() as u64;
    }
    let is_large = known > room as u64 || (is_zone && memchr::memchr_iter(b'\n', &start).count() > limits::RECORDS);
    Ok(match (is_large, is_zone) {
        (false, _) => Opened::Small(File { name, bytes: start }),
        (true, false) => Opened::TooLarge(super::input_limit()),
        (true, true) if known > limits::LARGE_ZONE_BYTES => Opened::TooLarge(large_zone_limit()),
        (true, true) => {
            Opened::LargeZone(Pieces { ahead: start.chunks(PIECE).map(<[u8]>::to_vec).collect(), ..pieces })
        }
    })
}

fn large_zone_limit() -> String {
    format!("{} GiB for a zone file", limits::LARGE_ZONE_BYTES >> 30)
}

struct LargeZone<'a> {
    document: &'a mut Document,
    reader: Reader<'a>,
    source: u32,
    lines: LineIndex,
}

impl LargeZone<'_> {
    /// Reads the entries that start before `end`, and returns where the next one does.
    fn read_entries(&mut self, text: &str, end: usize) -> usize {
        let mut at = 0;
        while at < end && !self.document.is_full() {
            // Offsets would not fit in a place, so it counts lines.
            let line = self.lines.count();
            let next = match self.reader.entry(text, at, Style::default()) {
                Ok(parsed) => {
                    self.reader.accept(crate::zone::Parsed { range: line..line, ..parsed }, self.source, self.document)
                }
                Err(mut refusal) => {
                    let line = line + text[at..refusal.fault.range.start.max(at)].matches('\n').count();
                    refusal.fault.range = line..line;
                    self.reader.refuse(refusal, text, at, self.source, self.document)
                }
            };
            self.lines.add(&text.as_bytes()[at..next]);
            at = next;
        }
        at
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
            if is_last || self.document.is_full() {
                return Ok(());
            }
        }
    }
}

/// Reads by the rules of master files, with no repairs.
fn read_large_zone(document: &mut Document, registry: &Registry, name: &str, pieces: Pieces, origin: Option<&Name>) {
    let source = document.add_source(name, None);
    let start = pieces.ahead.front().map(|piece| beginning(piece)).unwrap_or_default();
    let reader = Reader::new(registry, names_for(&start, origin));
    document.note_format("master file");
    document.note_zone_file(source);
    let first_record = document.records.len();
    let mut zone = LargeZone { document, reader, source, lines: LineIndex::default() };
    let outcome = zone.read(pieces);
    let lines = zone.lines;
    if let Err(error) = &outcome {
        let message = format!("{} cannot be read to its end: {error}.", cite(name));
        document.findings.push(
            Finding::new(&rules::INPUT_UNREADABLE, message)
                .fix("Fetch or copy the file again.")
                .at(Place::new(source, lines.count()..0)),
        );
    }
    // Checking a part would take minutes, and could say nothing of the zone.
    if outcome.is_err() || document.is_full() {
        document.records.truncate(first_record);
    }
    document.line_indices.push((source, lines));
}

/// As `input::read`. It also fails if a stream cannot be opened.
pub(crate) fn read_streams(
    document: &mut Document,
    registry: &Registry,
    streams: Vec<Stream>,
    origin: Option<&Name>,
    from: Option<&str>,
) -> Result<(), String> {
    let may_be_zone = matches!(Kind::parse(from)?, Kind::Anything | Kind::Zone);
    let (mut files, mut room) = (Vec::new(), limits::INPUT_BYTES);
    for stream in streams {
        let name = stream.name.clone();
        match open(registry, stream, room, may_be_zone) {
            Ok(Opened::Small(file)) => {
                room -= file.bytes.len();
                files.push(file);
            }
            Ok(Opened::LargeZone(pieces)) => {
                super::read(document, registry, std::mem::take(&mut files), origin, from)?;
                read_large_zone(document, registry, &name, pieces, origin);
            }
            Ok(Opened::TooLarge(limit)) => {
                let place = Place::new(document.add_source(&name, None), 0..0);
                document.stop(&limit, place);
            }
            // Only the unpacking fails without a code from the system.
            Err(error) if error.raw_os_error().is_none() => super::note_bad_gzip(document, &name),
            Err(error) => return Err(format!("Cannot read {name}: {error}.")),
        }
    }
    super::read(document, registry, files, origin, from)
}
