//! One record in wire format (RFC 1035 4.1.3).

use std::ops::Range;

use crate::dns::encoding::uint;
use crate::dns::words::count;
use crate::dns::{Class, Document, Fault, Name, Place, Record, Type};
use crate::rules;
use crate::types::{Registry, TypeDef};

/// A record's frame. Its data is not looked into yet.
pub struct RawRecord {
    pub start: usize,
    pub owner: Name,
    pub rtype: Type,
    pub class: Class,
    pub ttl: u32,
    pub rdata: Range<usize>,
}

impl RawRecord {
    pub fn at(data: &[u8], start: usize) -> Result<Self, Fault> {
        let (owner, at) = Name::read(data, start).map_err(|fault| fault.about("a record's owner"))?;
        let cut_off = || Fault::new("the record ends before its type, class, TTL and length", at..data.len());
        let fixed = data.get(at..at + 10).ok_or_else(cut_off)?;
        let rdata = at + 10..at + 10 + uint(&fixed[8..]) as usize;
        if rdata.end > data.len() {
            let (claimed, left) = (count(rdata.len(), "byte"), data.len() - rdata.start);
            return Err(Fault::new(format!("the record claims {claimed} of data, and {left} follow"), at + 8..at + 10));
        }
        let (rtype, class) = (Type(uint(&fixed[..2]) as u16), Class(uint(&fixed[2..4]) as u16));
        Ok(Self { start, owner, rtype, class, ttl: uint(&fixed[4..8]) as u32, rdata })
    }

    pub fn definition<'a>(&self, registry: &'a Registry) -> Option<&'a TypeDef> {
        // RFC 2136 2.4: an update names RRsets with records that have no data.
        let is_placeholder = self.rdata.is_empty() && matches!(self.class, Class::ANY | Class::NONE);
        registry.layout(self.rtype, self.class).filter(|_| !is_placeholder)
    }
}

/// The record, decompressed. `data` begins at offset `base` of the source. Malformed data is reported and kept as
/// it is, so that the rest of its RRset is not blamed for its absence.
pub fn read_record(
    document: &mut Document,
    registry: &Registry,
    (source, base): (u32, usize),
    data: &[u8],
    raw: RawRecord,
) -> Record {
    let decoded =
        raw.definition(registry).map(|definition| definition.decompress(&data[..raw.rdata.end], raw.rdata.start));
    let rdata = match decoded {
        Some(Ok(rdata)) => rdata,
        None => data[raw.rdata.clone()].to_vec(),
        Some(Err(fault)) => {
            document.fault(&rules::RDATA_MALFORMED, source, fault.shifted(base));
            data[raw.rdata.clone()].to_vec()
        }
    };
    let place = Place::new(source, base + raw.start..base + raw.rdata.end);
    Record { class: raw.class, place, ..Record::new(raw.owner, raw.rtype, raw.ttl, rdata) }
}
