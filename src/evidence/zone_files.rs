//! Tells apart the zone files of one input. A parent and its child both have records of one name and type at the cut,
//! and two files may hold two versions of a zone: none of these are one RRset.

use std::collections::HashMap;

use super::case::Case;
use super::wholeness::NotWhole;
use crate::dns::encoding::u16_at;
use crate::dns::{Document, ExhibitId, Extent, Message, Name, Record, Type};
use crate::dnssec::Rrsig;

/// A zone file, counted from 1.
pub(crate) type ZoneFileId = std::num::NonZeroU16;

/// What follows an SOA in a file or a transfer.
struct Start<'a> {
    soa: usize,
    apex: &'a Name,
    id: ZoneFileId,
    /// A transfer ends with its SOA again (RFC 5936 2.2), so that a third one starts another copy of the zone.
    is_closed: bool,
    has_ns: bool,
}

pub(super) struct ZoneFiles {
    /// For each record, its zone file.
    pub of_records: Vec<Option<ZoneFileId>>,
    /// The SOA records of zones that share a file and cannot be told apart.
    pub tangled: Vec<(usize, NotWhole)>,
    count: u16,
}

/// Whether a record can be the zone's own. The DS at the apex, and its signature, are the parent's.
fn is_in_zone(record: &Record, apex: &Name) -> bool {
    let is_ds = match record.rtype {
        Type::RRSIG => u16_at(&record.rdata, 0) == Some(Type::DS.0),
        rtype => rtype == Type::DS,
    };
    if is_ds { record.owner.is_below(apex) } else { record.owner.is_within(apex) }
}

/// The records that can be those of a zone, exhibit by exhibit. A transfer of many messages is one file.
fn files(document: &Document, case: &Case) -> Vec<Vec<usize>> {
    let mut files: Vec<Vec<usize>> = Vec::new();
    let mut positions: HashMap<(ExhibitId, bool), usize> = HashMap::new();
    let mut last = None;
    for index in case.record_indices() {
        let (record, exhibit) = (&document.records[index], document.exhibit_of_record(index));
        let is_transferred = !record.is_loose() && document.message(record.group).is_some_and(Message::is_transfer);
        let extent = document.extent_of(exhibit);
        if extent == Extent::Excerpt || !(record.is_loose() || is_transferred || extent == Extent::ReadAsZone) {
            continue;
        }
        let file = (exhibit, is_transferred);
        let position = match last {
            Some((known, position)) if known == file => position,
            _ => *positions.entry(file).or_insert(files.len()),
        };
        files.resize_with(files.len().max(position + 1), Vec::new);
        files[position].push(index);
        last = Some((file, position));
    }
    files
}

impl ZoneFiles {
    pub fn new(document: &Document, case: &Case) -> Self {
        let mut zone_files = Self { of_records: vec![None; document.records.len()], tangled: Vec::new(), count: 0 };
        let mut apexes: HashMap<&Name, ZoneFileId> = HashMap::new();
        let mut without_soa = Vec::new();
        for file in files(document, case) {
            let starts = zone_files.divide(document, &file);
            apexes.extend(starts.iter().map(|start| (start.apex, start.id)));
            if !file.iter().any(|&index| document.records[index].rtype == Type::SOA) {
                without_soa.push(file);
            }
        }
        // Only the user can tell that such a file is more of a zone, and not something to compare with it.
        let is_key_material = |&index: &usize| matches!(document.records[index].rtype, Type::DS | Type::DNSKEY);
        let is_read_as_zone =
            |index: usize| document.extent_of(document.exhibit_of_record(index)) == Extent::ReadAsZone;
        for file in without_soa.iter().filter(|file| is_read_as_zone(file[0]) && !file.iter().all(is_key_material)) {
            file.iter().for_each(|&index| zone_files.of_records[index] = closest(&apexes, &document.records[index]));
        }
        zone_files
    }

    /// Gives each record of a file to the SOA before it. Returns the zones that could be told apart.
    fn divide<'a>(&mut self, document: &'a Document, file: &[usize]) -> Vec<Start<'a>> {
        let records = &document.records;
        let mut starts: Vec<Start> = Vec::new();
        let mut by_apex: HashMap<&Name, usize> = HashMap::new();
        let mut current = 0;
        let mut written_under = Vec::with_capacity(file.len());
        for (position, &index) in file.iter().enumerate() {
            let record = &records[index];
            if let Some(start) = starts.get_mut(current) {
                start.has_ns |= record.rtype == Type::NS && record.owner == *start.apex;
            }
            if record.rtype == Type::SOA {
                let is_new_version = |known: &Start| {
                    known.is_closed || (known.has_ns && has_ns_ahead(document, &file[position + 1..], known.apex))
                };
                match by_apex.get(&record.owner) {
                    Some(&known) if !is_new_version(&starts[known]) => {
                        starts[known].is_closed = records[starts[known].soa].rdata == record.rdata;
                        current = known;
                    }
                    _ => {
                        // Past the last number, further zones stay with the one before.
                        let Some(id) = ZoneFileId::new(self.count.wrapping_add(1)) else {
                            written_under.push(current as u16);
                            continue;
                        };
                        self.count = id.get();
                        current = starts.len();
                        by_apex.insert(&record.owner, current);
                        starts.push(Start { soa: index, apex: &record.owner, id, is_closed: false, has_ns: false });
                    }
                }
            }
            written_under.push(current as u16);
        }
        if starts.is_empty() {
            return starts;
        }
        let apexes: HashMap<&Name, ZoneFileId> = starts.iter().map(|start| (start.apex, start.id)).collect();
        let nested = starts.iter().find_map(|start| {
            let outer = start.apex.ancestors().skip(1).find(|name| apexes.contains_key(name))?;
            Some((start.soa, NotWhole::Tangled { outer }))
        });
        for (&index, &start) in file.iter().zip(&written_under) {
            let start = &starts[usize::from(start)];
            if is_in_zone(&records[index], start.apex) {
                self.of_records[index] = Some(start.id);
            } else if nested.is_none() {
                self.of_records[index] = closest(&apexes, &records[index]);
            }
        }
        if let Some(tangle) = nested.filter(|_| !self.is_order_borne_out(document, file, &starts)) {
            file.iter().for_each(|&index| self.of_records[index] = None);
            self.tangled.push(tangle);
            starts.clear();
        }
        starts
    }

    /// Where nested zones share a file, only their order tells them apart. Signers and NS records must agree with it.
    fn is_order_borne_out(&self, document: &Document, file: &[usize], starts: &[Start]) -> bool {
        let apex_of = |index: usize| {
            let position = self.of_records[index]?.get().checked_sub(starts[0].id.get())?;
            Some((usize::from(position), starts[usize::from(position)].apex))
        };
        let mut has_ns = vec![false; starts.len()];
        let apexes: std::collections::HashSet<&Name> = starts.iter().map(|start| start.apex).collect();
        for &index in file {
            let record = &document.records[index];
            let zone = apex_of(index);
            if let Some(signature) = Rrsig::of(record)
                && apexes.contains(&signature.signer)
                && zone.is_none_or(|(_, apex)| *apex != signature.signer)
            {
                return false;
            }
            if let Some((position, apex)) = zone {
                has_ns[position] |= record.rtype == Type::NS && record.owner == *apex;
            }
        }
        !has_ns.contains(&false)
    }
}

/// Whether a zone's NS records come before the next SOA, as they do where another version of it starts.
fn has_ns_ahead(document: &Document, rest: &[usize], apex: &Name) -> bool {
    let mut ahead = rest.iter().map(|&index| &document.records[index]).take_while(|record| record.rtype != Type::SOA);
    ahead.any(|record| record.rtype == Type::NS && record.owner == *apex)
}

/// The deepest of these zones that can hold the record.
fn closest(apexes: &HashMap<&Name, ZoneFileId>, record: &Record) -> Option<ZoneFileId> {
    let mut enclosing = record.owner.ancestors().filter(|name| is_in_zone(record, name));
    enclosing.find_map(|name| apexes.get(&name).copied())
}
