//! Opens input from streams, and tells a zone file that is too large to hold from the rest.

use std::cell::Cell;
use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

use flate2::bufread::MultiGzDecoder;

use super::large_zone::read_large_zone;
use super::text::decode;
use super::text::survey::Survey;
use super::{File, Kind};
use crate::dns::{Document, Name, NameRules, Type};
use crate::limits;
use crate::types::Registry;
use crate::zone::{Entry, Reader, Style};

const PIECE: usize = 2 << 20;

/// Something to read, of any size.
pub struct Stream {
    pub name: String,
    pub reader: Box<dyn Read>,
    /// Its length, if it is a file.
    pub length: Option<u64>,
}

/// How much of a large zone is kept in memory.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    Everything,
    /// Enough to check it as a whole, but not to print it or to look a name up in it.
    WhatCheckNeeds,
}

enum Opened {
    Small(File),
    LargeZone(Pieces),
    /// The limit that it is past.
    TooLarge(String),
}

/// A stream's bytes, unpacked, of which some have been read ahead.
pub(super) struct Pieces {
    pub ahead: VecDeque<Vec<u8>>,
    rest: Box<dyn Read>,
    /// How much has been taken from the stream itself.
    pub packed_bytes: Rc<Cell<u64>>,
    pub unpacked_bytes: u64,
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

    pub fn next(&mut self) -> io::Result<Vec<u8>> {
        self.ahead.pop_front().map_or_else(|| self.fetch(), Ok)
    }
}

pub(super) fn names_for(text: &str, origin: Option<&Name>) -> NameRules {
    NameRules {
        origin: origin.cloned().or_else(|| Survey::of(text).implied_origin),
        assume_root: true,
        ..NameRules::default()
    }
}

pub(super) fn beginning(first_piece: &[u8]) -> String {
    String::from_utf8_lossy(&first_piece[..first_piece.len().min(limits::ENTRY_BYTES)])
        .trim_start_matches('\u{feff}')
        .into()
}

/// Whether the first record is an SOA, with nothing but comments and directives before it.
fn starts_like_zone(registry: &Registry, start: &[u8]) -> bool {
    let text = beginning(start);
    // Reading piece by piece would lose what our own evidence keeps in comments.
    if super::saved::has_end_marks(&text) {
        return false;
    }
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

pub(super) fn large_zone_limit() -> String {
    format!("{} GiB for a zone file", limits::LARGE_ZONE_BYTES >> 30)
}

/// As `input::read`. It also fails if a stream cannot be opened.
pub(crate) fn read_streams(
    document: &mut Document,
    registry: &Registry,
    streams: Vec<Stream>,
    origin: Option<&Name>,
    from: Option<&str>,
    keep: Keep,
) -> Result<(), String> {
    let may_be_zone = matches!(Kind::parse(from)?, Kind::Anything | Kind::Zone);
    let (mut files, mut large_zones, mut room) = (Vec::new(), Vec::new(), limits::INPUT_BYTES);
    for stream in streams {
        let name = stream.name.clone();
        match open(registry, stream, room, may_be_zone) {
            Ok(Opened::Small(file)) => {
                room -= file.bytes.len();
                files.push(file);
            }
            Ok(Opened::LargeZone(pieces)) => large_zones.push((name, pieces)),
            Ok(Opened::TooLarge(limit)) => {
                let place = super::begin_unread_file(document, &name);
                document.stop(&limit, place);
            }
            // Only the unpacking fails without a code from the system.
            Err(error) if error.raw_os_error().is_none() => super::note_bad_gzip(document, &name),
            Err(error) => return Err(format!("Cannot read {name}: {error}.")),
        }
    }
    let mut others = Document::default();
    let may_set_aside = keep == Keep::WhatCheckNeeds && large_zones.len() == 1;
    if may_set_aside {
        let copies = files.iter().map(|file| File { name: file.name.clone(), bytes: file.bytes.clone() });
        super::read(&mut others, registry, copies.collect(), origin, from)?;
    }
    for (name, pieces) in large_zones {
        read_large_zone(document, registry, &name, pieces, origin, may_set_aside.then_some(&others));
    }
    super::read(document, registry, files, origin, from)
}
