//! Tells apart the records of a parent zone and its children, when they are given together. At and below a cut both
//! have records of one name and type, which must not be taken for one RRset.

use crate::dns::{Document, Name, Record, Type, sort};
use crate::dnssec::Rrsig;

/// One of several nested zones, counted from 1. Without nesting, and outside all zones, it is 0.
pub type Part = u16;

struct Apexes<'a>(Vec<&'a Name>);

impl Apexes<'_> {
    fn part_at(&self, name: &Name) -> Option<Part> {
        Part::try_from(self.0.binary_search(&name).ok()? + 1).ok()
    }

    /// `written_under` is the apex of the zone file that the record stands in.
    fn part_of(&self, record: &Record, written_under: Option<&Name>) -> Option<Part> {
        let signature = signature(record);
        let is_parents = signature.map_or(record.rtype, |signature| signature.covered) == Type::DS;
        let holder = if is_parents { record.owner.parent()? } else { record.owner.clone() };
        match written_under.filter(|apex| holder.is_within(apex)) {
            Some(apex) => self.part_at(apex),
            None => holder.ancestors().find_map(|name| self.part_at(&name)),
        }
    }
}

fn signature(record: &Record) -> Option<Rrsig<'_>> {
    (record.rtype == Type::RRSIG).then(|| Rrsig::parse(&record.rdata))?
}

/// Each record's part. `None` if no zones nest, or if the order of the input does not show which records are whose.
pub fn parts(document: &Document) -> Option<Vec<Part>> {
    let is_loose =
        |record: &Record| record.group == 0 || document.message(record.group).is_some_and(|m| m.is_transfer());
    let is_start = |record: &&Record| record.rtype == Type::SOA && is_loose(record);
    let mut names: Vec<&Name> = document.records.iter().filter(is_start).map(|soa| &soa.owner).collect();
    sort::ascending(&mut names);
    names.dedup();
    let is_archived = |record: &Record| record.group != 0 && document.message(record.group).is_none();
    if !names.windows(2).any(|pair| pair[1].is_within(pair[0])) || document.records.iter().any(is_archived) {
        return None;
    }
    let (mut has_ns, apexes, mut parts) = (vec![false; names.len()], Apexes(names), Vec::new());
    // A transfer may take many messages, each of which is a source.
    for file in document.records.chunk_by(|a, b| a.place.source == b.place.source || (a.group != 0 && b.group != 0)) {
        let mut start = file.iter().find(is_start);
        for record in file {
            start = Some(record).filter(is_start).or(start);
            let part = is_loose(record).then(|| apexes.part_of(record, start.map(|soa| &soa.owner))).flatten();
            let signer = signature(record).and_then(|signature| apexes.part_at(&signature.signer));
            if part.zip(signer).is_some_and(|(part, signer)| part != signer) {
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
