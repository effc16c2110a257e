//! The binary form of RFC 2540 2.1.

use std::collections::HashMap;
use std::ops::Range;

use super::{EXPLAINED_RECORDS, unexplained};
use crate::dns::encoding::{u16_at, uint};
use crate::dns::{Content, Document, Fault, Field, Name, Place, Record, time};
use crate::rules;
use crate::types::{Kind, Registry};
use crate::wire::{RawRecord, read_record, record_field};

const END_MARK: u8 = 0x20;
const RFC: &str = "RFC 2540 2.1";

enum Piece<'a> {
    /// A block's time and count, and where they are.
    Head(i64, u16, Range<usize>),
    /// A record, in the data of its block, which starts at the given offset.
    Record(RawRecord, &'a [u8], usize),
    End(usize),
}

/// Visits each piece until the end mark, the first damage, or `visit` says to stop.
fn walk<'a>(data: &'a [u8], mut visit: impl FnMut(Piece<'a>) -> bool) -> Result<(), Fault> {
    let mut at = 0;
    loop {
        let time_length = match data.get(at) {
            None => return Err(Fault::new("the archive ends without its end mark, 0x20", at..at)),
            Some(&END_MARK) => break,
            Some(0) => 8,
            Some(byte @ 0x01..END_MARK) => {
                return Err(Fault::new(
                    format!("a retrieval time starts with 0x{byte:02X}, which is reserved"),
                    at..at + 1,
                ));
            }
            Some(_) => 4,
        };
        let base = at + time_length + 2;
        let count =
            u16_at(data, base - 2).ok_or_else(|| Fault::new("a block's time or count is cut off", at..data.len()))?;
        let moment = uint(&data[at..base - 2]) as i64;
        if !time::is_representable(moment) {
            return Err(Fault::new("a retrieval time is past the year 999999", at..base - 2));
        }
        let mut goes_on = visit(Piece::Head(moment, count, at..base));
        at = base;
        for _ in 0..count {
            // Compression offsets count from just after the block's RR count.
            let raw = RawRecord::at(&data[base..], at - base).map_err(|fault| fault.shifted(base))?;
            at = base + raw.rdata.end;
            goes_on = goes_on && visit(Piece::Record(raw, &data[base..], base));
        }
        if !goes_on {
            return Ok(());
        }
    }
    visit(Piece::End(at));
    if at + 1 < data.len() { Err(Fault::new("bytes follow the end mark", at + 1..data.len())) } else { Ok(()) }
}

/// `Some(true)` for a whole archive, `Some(false)` for one that starts well and then breaks.
pub fn looks_like_archive(data: &[u8]) -> Option<bool> {
    let mut has_record = false;
    let walked = walk(data, |piece| {
        has_record |= matches!(piece, Piece::Record(raw, ..) if raw.class.0 <= 4);
        true
    });
    has_record.then_some(walked.is_ok())
}

pub fn read(document: &mut Document, registry: &Registry, name: &str, data: Vec<u8>, decoded_from: Option<Place>) {
    let source = document.add_source(name, decoded_from);
    let (mut retrieved, mut group) = (None, 0);
    let walked = walk(&data, |piece| {
        match piece {
            Piece::Head(moment, ..) => (retrieved, group) = (Some(moment), document.new_group()),
            Piece::Record(raw, block, base) => {
                let record = read_record(document, registry, (source, base), block, raw);
                document.push(Record { retrieved, group, ..record });
            }
            Piece::End(_) => {}
        }
        !document.is_full()
    });
    if let Err(fault) = walked {
        let place = format!("the archive is damaged at byte {}", fault.range.start);
        document.fault(&rules::ARCHIVE_DAMAGED, source, fault.about(&place));
    }
    document.set_content(source, Content::Archive(data));
}

pub fn fields(registry: &Registry, data: &[u8], now: i64) -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    let walked = walk(data, |piece| {
        match piece {
            Piece::Head(moment, count, range) => {
                let width = if range.len() == 6 { "32 bits" } else { "a zero byte, then 56 bits" };
                fields.extend([
                    Field::new("Retrieval time", range.start..range.end - 2, time::readable(moment)).explained(
                        format!("When the file says these records were fetched: {width} of seconds since 1970"),
                        RFC,
                    ),
                    Field::new("Record count", range.end - 2..range.end, count).explained(
                        "How many records follow. Their compression offsets count from just after this field",
                        RFC,
                    ),
                ]);
            }
            Piece::Record(raw, block, base) => {
                fields.push(record_field(registry, block, &raw, true, now).moved(0, base))
            }
            Piece::End(at) => {
                fields.push(Field::new("End mark", at..at + 1, "0x20").explained("No time starts with this byte", RFC))
            }
        }
        fields.len() < EXPLAINED_RECORDS
    });
    let rest = fields.last().map_or(0, |field| field.end)..data.len();
    fields.extend(match walked {
        Err(fault) => Some(Field::fault_within(rest, &fault)),
        Ok(()) => (!rest.is_empty()).then(|| unexplained(rest)),
    });
    fields
}

/// One block's records, with names compressed. Only names in the same letter case share bytes, so none changes.
#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    offsets: HashMap<Vec<u8>, u16>,
}

impl Block {
    fn name(&mut self, name: &Name) {
        for suffix in name.ancestors().take_while(|suffix| !suffix.is_root()) {
            if let Some(offset) = self.offsets.get(suffix.wire()) {
                return self.bytes.extend((0xC000 | offset).to_be_bytes());
            }
            if self.bytes.len() < 0x4000 {
                self.offsets.insert(suffix.wire().into(), self.bytes.len() as u16);
            }
            self.bytes.extend_from_slice(&suffix.wire()[..=usize::from(suffix.wire()[0])]);
        }
        self.bytes.push(0);
    }

    fn record(&mut self, record: &Record) {
        self.name(&record.owner);
        self.bytes.extend_from_slice(&record.wire()[record.owner.wire().len()..][..10]);
        let start = self.bytes.len();
        // RFC 3597 4: only the types that every reader knows may have compressed names.
        let definition = Registry::built_in().layout(record.rtype, record.class);
        match definition.filter(|definition| definition.validate(&record.rdata).is_ok()) {
            None => self.bytes.extend_from_slice(&record.rdata),
            Some(definition) => {
                let _ = definition.walk(&record.rdata, 0, false, |part| {
                    match (part.field.shape.kind, &record.rdata[part.range]) {
                        (Kind::Name { compressed: true, .. }, bytes) => {
                            Name::split(bytes).iter().for_each(|(name, _)| self.name(name))
                        }
                        (_, bytes) => self.bytes.extend_from_slice(bytes),
                    }
                });
            }
        }
        let length = (self.bytes.len() - start) as u16;
        self.bytes[start - 2..start].copy_from_slice(&length.to_be_bytes());
    }
}

/// Records with no retrieval time of their own get `default_time`.
pub fn write(records: &[Record], default_time: i64) -> Vec<u8> {
    let mut out = Vec::new();
    let runs = records.chunk_by(|a, b| (a.retrieved, a.group) == (b.retrieved, b.group));
    for records in runs.flat_map(|run| run.chunks(u16::MAX.into())) {
        let moment = records[0].retrieved.unwrap_or(default_time);
        // A first byte up to 0x20 means something else, so early times take the long form too.
        let is_short = (0x2100_0000..=0xFFFF_FFFF).contains(&moment);
        out.extend_from_slice(&moment.to_be_bytes()[if is_short { 4 } else { 0 }..]);
        out.extend((records.len() as u16).to_be_bytes());
        let mut block = Block::default();
        records.iter().for_each(|record| block.record(record));
        out.extend(block.bytes);
    }
    out.push(END_MARK);
    out
}
