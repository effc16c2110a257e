//! Tells apart the zone files of one input, and the key files beside them. A parent and its child both have records of
//! one name and type at the cut, and a key file may hold a key that the zone does not: none of these are one RRset.

use crate::dns::{Document, Name, Record, Type, sort};
use crate::dnssec::Rrsig;

/// A zone, counted from 1 in canonical order. 0 is what belongs to none, or all of an input that is not divided.
pub type Part = u16;

struct Apexes<'a>(Vec<&'a Name>);

impl Apexes<'_> {
    fn part_at(&self, name: &Name) -> Option<Part> {
        Part::try_from(self.0.binary_search(&name).ok()? + 1).ok()
    }

    /// `written_under` is the apex of the zone file that the record stands in.
    fn part_of(&self, record: &Record, written_under: Option<&Name>) -> Option<Part> {
        let holder = if is_parents(record) { record.owner.parent()? } else { record.owner.clone() };
        match written_under {
            Some(apex) => self.part_at(apex).filter(|_| holder.is_within(apex)),
            None => holder.ancestors().find_map(|name| self.part_at(&name)),
        }
    }
}

/// Whether this is a DS or the signature on one, which belong to the zone above their name.
pub fn is_parents(record: &Record) -> bool {
    Rrsig::of(record).map_or(record.rtype, |signature| signature.covered) == Type::DS
}

fn is_key_file(file: &[Record]) -> bool {
    file.iter().all(|record| record.group == 0 && matches!(record.rtype, Type::DS | Type::DNSKEY))
}

/// Each record's part. `None` if there is nothing to tell apart, or if the input does not show which records are whose.
pub fn parts(document: &Document) -> Option<Vec<Part>> {
    let is_loose =
        |record: &Record| record.group == 0 || document.message(record.group).is_some_and(|m| m.is_transfer());
    let is_start = |record: &&Record| record.rtype == Type::SOA && is_loose(record);
    let is_archived = |record: &Record| record.group != 0 && document.message(record.group).is_none();
    // A transfer may take many messages, each of which is a source.
    let files = || document.records.chunk_by(|a, b| a.place.source == b.place.source || (a.group != 0 && b.group != 0));
    let mut names: Vec<&Name> = document.records.iter().filter(is_start).map(|soa| &soa.owner).collect();
    sort::ascending(&mut names);
    names.dedup();
    let is_nested = names.windows(2).any(|pair| pair[1].is_within(pair[0]));
    if names.is_empty() || !(is_nested || files().any(is_key_file)) || document.records.iter().any(is_archived) {
        return None;
    }
    let (mut has_ns, apexes, mut parts) = (vec![false; names.len()], Apexes(names), Vec::new());
    for file in files() {
        let (mut start, is_beside) = (file.iter().find(is_start), is_key_file(file));
        let is_shared = file.iter().filter(is_start).any(|soa| start.is_some_and(|first| first.owner != soa.owner));
        for record in file {
            start = Some(record).filter(is_start).or(start);
            let is_in_a_zone = is_loose(record) && !is_beside;
            let part = is_in_a_zone.then(|| apexes.part_of(record, start.map(|soa| &soa.owner))).flatten();
            // Where zones share a file, only their order tells them apart, and each signer must bear that out.
            let signer =
                Rrsig::of(record).filter(|_| is_shared).and_then(|signature| apexes.part_at(&signature.signer));
            if is_in_a_zone && signer.is_some() && signer != part {
                return None;
            }
            if let Some(part) = part.filter(|_| record.rtype == Type::NS && part == apexes.part_at(&record.owner)) {
                has_ns[usize::from(part) - 1] = true;
            }
            parts.push(part.unwrap_or(0));
        }
    }
    (!has_ns.contains(&false)).then_some(parts)
}
