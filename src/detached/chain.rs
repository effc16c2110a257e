//! RFC 9102's authentication chain: uncompressed records end to end, after a two-byte lifetime or without one.

use super::{EXPLAINED_RECORDS, unexplained};
use crate::dns::encoding::uint;
use crate::dns::{Class, Content, Document, Fault, Field, Name, Place, Record};
use crate::rules;
use crate::types::Registry;
use crate::wire::{RawRecord, read_record, record_field};

/// Each record from `at` on, and a last fault if the data does not end with one.
fn records(data: &[u8], mut at: usize) -> impl Iterator<Item = Result<RawRecord, Fault>> {
    std::iter::from_fn(move || {
        let rest = data.get(at..).filter(|rest| !rest.is_empty())?;
        let owner = Name::measure(rest).map_err(|reason| Fault::new(reason, at..data.len()));
        let record = owner.and_then(|_| RawRecord::at(data, at));
        at = record.as_ref().map_or(data.len(), |raw| raw.rdata.end);
        Some(record)
    })
}

/// Where the records start, 0 or 2, and whether they run to the very end.
pub fn recognise(data: &[u8]) -> Option<(usize, bool)> {
    let reach = |start: usize| {
        records(data, start).flatten().take_while(|raw| raw.class == Class::IN).last().map(|raw| raw.rdata.end)
    };
    let (end, start) =
        [2, 0].into_iter().filter_map(|start| Some((reach(start)?, start))).max_by_key(|&(end, _)| end)?;
    Some((start, end == data.len()))
}

pub fn read(document: &mut Document, registry: &Registry, name: &str, data: Vec<u8>, decoded_from: Option<Place>) {
    let (source, start) = (document.add_source(name, decoded_from), recognise(&data).map_or(0, |(start, _)| start));
    // A chain picks records from several zones, so it is never a whole one.
    let group = document.new_group();
    for record in records(&data, start) {
        match record {
            _ if document.is_full() => break,
            Ok(raw) => {
                let record = read_record(document, registry, (source, 0), &data, raw);
                document.push(Record { group, ..record });
            }
            Err(fault) => document.fault(&rules::ARCHIVE_DAMAGED, source, fault),
        }
    }
    document.set_content(source, Content::Chain(data, start));
}

pub fn fields(registry: &Registry, data: &[u8], start: usize, now: i64) -> Vec<Field> {
    let lifetime = Field::new("Lifetime", 0..start, uint(&data[..start]));
    let lifetime = lifetime.explained("For how many hours the server promises to keep sending chains", "RFC 9102 2.3");
    let mut fields = Vec::from_iter((start > 0).then_some(lifetime));
    let rest = |fields: &[Field]| fields.last().map_or(0, |field| field.end)..data.len();
    for record in records(data, start).take(EXPLAINED_RECORDS) {
        fields.push(match record {
            Ok(raw) => record_field(registry, data, &raw, false, now),
            Err(fault) => Field::fault_within(rest(&fields), &fault),
        });
    }
    fields.extend(Some(rest(&fields)).filter(|rest| !rest.is_empty()).map(unexplained));
    fields
}

/// With a lifetime of zero, which promises nothing. Records that several replies held are written once.
pub fn write(records: &[Record]) -> Vec<u8> {
    let mut seen = std::collections::HashSet::new();
    let distinct =
        records.iter().filter(|record| seen.insert((&record.owner, record.rtype, record.class, &record.rdata)));
    [0, 0].into_iter().chain(distinct.flat_map(Record::wire)).collect()
}
