//! Records grouped into RRsets, in canonical order of their owners. No RRset spans two sources.

use std::ops::Range;

use super::case::Case;
use super::dates::Dates;
use super::wholeness::{self, NotWhole};
use super::zone_files::{ZoneFileId, ZoneFiles};
use crate::dns::encoding::u16_at;
use crate::dns::{Class, Document, ExhibitId, Name, Record, Section, Type, sort};
use crate::dnssec::{Nsec, Rrsig};
use crate::types::bitmap;

/// Where an RRset was seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SourceId {
    /// A whole zone, from a file or a transfer.
    Zone(ZoneFileId),
    /// A DNS message, by its group.
    Reply(u32),
    /// The entries of a list of trust anchors.
    Anchors(ExhibitId),
    /// Records that an archive keeps together, by their group.
    Block(u32),
    /// Loose records.
    Text(ExhibitId),
}

/// The records of one name, class and type from one source, with the signatures that came with them.
pub struct Rrset {
    /// The name that the records share.
    pub owner: Name,
    /// Their type, which is also the type that the signatures cover.
    pub rtype: Type,
    /// Their class.
    pub class: Class,
    /// For programs written against the first release: the group of the reply that they came in, or 0.
    pub message: u32,
    /// Their section in that reply.
    pub section: Section,
    /// Likewise: the number of the zone file that they stand in, or 0.
    pub part: u16,
    pub(crate) source: SourceId,
    members: Range<u32>,
    end: u32,
}

impl Rrset {
    /// The zone file that it stands in, whether or not that is a whole zone.
    pub(crate) fn zone_file(&self) -> Option<ZoneFileId> {
        ZoneFileId::new(self.part)
    }

    pub(crate) fn is_in_reply(&self) -> bool {
        matches!(self.source, SourceId::Reply(_))
    }

    /// False if the source has only signatures for this name and type.
    pub fn has_members(&self) -> bool {
        !self.members.is_empty()
    }

    /// Whether any signature came with it, valid or not.
    pub fn is_signed(&self) -> bool {
        self.members.end < self.end
    }
}

/// What sorts one name's records into RRsets, in the order of its fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Placement {
    rtype: Type,
    class: Class,
    source: SourceId,
    section: Section,
    /// At a zone cut the parent and the child each have an NSEC, and those are two RRsets.
    is_childs_nsec: bool,
    is_signature: bool,
    record: usize,
}

impl Placement {
    fn new(document: &Document, index: usize, file: Option<ZoneFileId>) -> Self {
        let record = &document.records[index];
        let is_signature = record.rtype == Type::RRSIG;
        let rtype = match u16_at(&record.rdata, 0) {
            Some(covered) if is_signature => Type(covered),
            _ => record.rtype,
        };
        let (source, section) = match (file, document.message(record.group)) {
            _ if document.is_anchor_entry(index) => {
                (SourceId::Anchors(document.exhibit_of_record(index)), Section::Answer)
            }
            (Some(file), _) => (SourceId::Zone(file), Section::Answer),
            (_, Some(message)) if !message.is_transfer() => (SourceId::Reply(record.group), record.section),
            _ if !record.is_loose() => (SourceId::Block(record.group), Section::Answer),
            _ => (SourceId::Text(document.exhibit_of_record(index)), Section::Answer),
        };
        Self { rtype, class: record.class, source, section, is_childs_nsec: false, is_signature, record: index }
    }

    fn is_same_type(&self, other: &Self) -> bool {
        (self.rtype, self.class) == (other.rtype, other.class)
    }

    fn is_same_rrset(&self, other: &Self) -> bool {
        self.is_same_type(other)
            && (self.source, self.section, self.is_childs_nsec) == (other.source, other.section, other.is_childs_nsec)
    }
}

/// Keys come one to a file, and a signature may come in a file of its own. Such pieces are no versions of an RRset,
/// so they are put together. `placements` are those of one name and type.
fn join_pieces(placements: &mut [Placement]) {
    let start = placements.partition_point(|one| !matches!(one.source, SourceId::Block(_) | SourceId::Text(_)));
    let pieces = &mut placements[start..];
    let Some(&first) = pieces.first() else { return };
    let is_version = |rrset: &[Placement]| !rrset[0].is_signature && rrset[rrset.len() - 1].is_signature;
    let is_key_material = matches!(first.rtype, Type::DS | Type::DNSKEY);
    let has_signature = pieces.iter().any(|one| one.is_signature);
    if (is_key_material || has_signature) && !pieces.chunk_by(Placement::is_same_rrset).any(is_version) {
        pieces.iter_mut().for_each(|piece| piece.source = first.source);
    }
}

/// Whether an NSEC, or the signature on one, is the one at a zone's apex.
fn is_apex_nsec(record: &Record) -> bool {
    match Rrsig::of(record) {
        Some(signature) => signature.signer == record.owner,
        None => Nsec::parse(&record.rdata).is_some_and(|nsec| bitmap::contains(nsec.bitmap, Type::SOA)),
    }
}

/// Parts the two NSEC records of a zone cut. `placements` are those of one source.
fn split_nsecs_at_cut(document: &Document, placements: &mut [Placement]) {
    let side = |one: &Placement| is_apex_nsec(&document.records[one.record]);
    let has_both_sides = |is_signature: bool| {
        let mut sides = placements.iter().filter(|one| one.is_signature == is_signature).map(side);
        sides.next().is_some_and(|first| sides.any(|other| other != first))
    };
    let is_cut = match placements[0].source {
        SourceId::Zone(_) | SourceId::Anchors(_) => false,
        // To a resolver they are one RRset, unless each has its own signer.
        SourceId::Reply(_) => has_both_sides(false) && has_both_sides(true),
        SourceId::Block(_) | SourceId::Text(_) => has_both_sides(false),
    };
    if is_cut {
        placements.iter_mut().for_each(|one| one.is_childs_nsec = side(one));
    }
}

/// Sorts the records of one name so that each RRset's members are followed by its signatures.
fn arrange(document: &Document, placements: &mut [Placement]) {
    sort::ascending(placements);
    for of_type in placements.chunk_by_mut(Placement::is_same_type) {
        join_pieces(of_type);
        if of_type[0].rtype == Type::NSEC {
            of_type.chunk_by_mut(Placement::is_same_rrset).for_each(|rrset| split_nsecs_at_cut(document, rrset));
        }
        sort::ascending(of_type);
    }
}

/// The positions of the records that are data, in canonical order of their owners.
fn by_owner(records: &[Record], case: &Case, room: usize) -> Vec<usize> {
    let is_data = |record: &Record| !record.rtype.is_pseudo() && !matches!(record.class, Class::ANY | Class::NONE);
    // Files keep a name's records together, so it is enough to sort their runs. The keys share one buffer, since
    // millions of small allocations are not given back to the system.
    let (mut runs, mut keys) = (Vec::with_capacity(room), Vec::with_capacity(32 * room));
    for range in &case.records {
        let mut start = range.start;
        for run in records[range.clone()].chunk_by(|a, b| a.owner == b.owner) {
            let key_start = keys.len();
            keys.extend(run[0].owner.sort_key());
            runs.push((start..start + run.len(), key_start..keys.len()));
            start += run.len();
        }
    }
    sort::by(&mut runs, |a, b| keys[a.1.clone()].cmp(&keys[b.1.clone()]));
    drop(keys);
    let mut order = Vec::with_capacity(case.records.iter().map(Range::len).sum());
    order.extend(runs.into_iter().flat_map(|(run, _)| run).filter(|&index| is_data(&records[index])));
    order
}

/// Every RRset of a case.
pub struct Index {
    pub(crate) case: Case,
    pub(super) dates: Dates,
    /// Records in the order of their RRsets.
    order: Vec<usize>,
    /// In canonical order of owner, then by type. Versions of one RRset are neighbours.
    pub sets: Vec<Rrset>,
    /// For each record, its zone file.
    files: Vec<Option<ZoneFileId>>,
    /// Where the SOA of each whole zone is in `sets`.
    whole_zones: Vec<usize>,
    /// Each SOA that does not start a whole zone, by its record, and why.
    pub(crate) not_whole: Vec<(usize, NotWhole)>,
}

impl Index {
    /// Groups all the records of a document.
    pub fn new(document: &Document) -> Self {
        let only_case = <[Case; 1]>::try_from(Case::divide(document)).ok();
        Self::of_case(document, only_case.map_or_else(|| Case::everything(document), |[case]| case))
    }

    /// For a report that validates nothing, and must not pay for sorting a large input.
    pub(crate) fn without_rrsets(document: &Document) -> Self {
        let case = Case::everything(document);
        let (dates, order, sets, files) = (Dates::new(document, &case), Vec::new(), Vec::new(), Vec::new());
        Self { case, dates, order, sets, files, whole_zones: Vec::new(), not_whole: Vec::new() }
    }

    pub(crate) fn of_case(document: &Document, case: Case) -> Self {
        let records = &document.records;
        let files = ZoneFiles::new(document, &case);
        let is_same_owner = |a: &usize, b: &usize| records[*a].owner == records[*b].owner;
        // Growing step by step would leave a large zone's memory full of holes. What is never used costs nothing.
        let room = if document.streamed_bytes > 0 { records.len() } else { 0 };
        let mut order = by_owner(records, &case, room);
        let mut sets = Vec::with_capacity(room);
        let mut placements = Vec::new();
        for node in order.chunk_by_mut(is_same_owner) {
            placements.clear();
            placements.extend(node.iter().map(|&index| Placement::new(document, index, files.of_records[index])));
            arrange(document, &mut placements);
            node.iter_mut().zip(&placements).for_each(|(slot, placement)| *slot = placement.record);
            for rrset in placements.chunk_by(Placement::is_same_rrset) {
                let start = sets.last().map_or(0, |last: &Rrset| last.end);
                sets.push(new_rrset(records[rrset[0].record].owner.clone(), rrset, start));
            }
        }
        let dates = Dates::new(document, &case);
        let mut index = Self {
            case,
            dates,
            order,
            sets,
            files: files.of_records,
            whole_zones: Vec::new(),
            not_whole: files.tangled,
        };
        index.find_whole_zones(document);
        index
    }

    /// An SOA does not make a zone. What only looked like a zone file becomes loose text.
    fn find_whole_zones(&mut self, document: &Document) {
        let (whole_zones, not_whole) = wholeness::sort_out(document, self);
        self.not_whole.extend(not_whole);
        let mut whole_files: Vec<Option<ZoneFileId>> =
            whole_zones.iter().map(|&soa| self.sets[soa].zone_file()).collect();
        sort::ascending(&mut whole_files);
        for rrset in self.sets.iter_mut().filter(|rrset| rrset.zone_file().is_some()) {
            if whole_files.binary_search(&rrset.zone_file()).is_err() {
                let first = self.order[rrset.members.start as usize];
                rrset.source = SourceId::Text(document.exhibit_of_record(first));
            }
        }
        self.whole_zones = whole_zones;
    }

    pub(crate) fn whole_zones(&self) -> impl Iterator<Item = &Rrset> {
        self.whole_zones.iter().map(|&soa| &self.sets[soa])
    }

    /// The zone file that a record stands in.
    pub(crate) fn zone_file(&self, record: usize) -> Option<ZoneFileId> {
        self.files.get(record).copied().flatten()
    }

    /// The records of an RRset, without its signatures.
    pub fn members(&self, rrset: &Rrset) -> &[usize] {
        &self.order[rrset.members.start as usize..rrset.members.end as usize]
    }

    /// The RRSIG records that came with an RRset.
    pub fn signatures(&self, rrset: &Rrset) -> &[usize] {
        &self.order[rrset.members.end as usize..rrset.end as usize]
    }

    /// A record to point at when speaking of the RRset.
    pub fn first(&self, rrset: &Rrset) -> usize {
        self.order[rrset.members.start as usize]
    }

    /// Where one of this index's RRsets is in `sets`.
    pub fn position(&self, rrset: &Rrset) -> usize {
        (std::ptr::from_ref(rrset).addr() - self.sets.as_ptr().addr()) / size_of::<Rrset>()
    }

    /// The RRsets at `name` and below it.
    pub fn within(&self, name: &Name) -> &[Rrset] {
        let rest = &self.sets[self.sets.partition_point(|rrset| rrset.owner < *name)..];
        &rest[..rest.partition_point(|rrset| rrset.owner.is_within(name))]
    }

    /// The RRsets at `name`.
    pub(crate) fn at(&self, name: &Name) -> &[Rrset] {
        let rest = &self.sets[self.sets.partition_point(|rrset| rrset.owner < *name)..];
        &rest[..rest.partition_point(|rrset| rrset.owner == *name)]
    }

    /// Every version of one RRset.
    pub fn find(&self, name: &Name, rtype: Type) -> &[Rrset] {
        let rest = &self.sets[self.sets.partition_point(|rrset| (&rrset.owner, rrset.rtype) < (name, rtype))..];
        &rest[..rest.partition_point(|rrset| rrset.rtype == rtype && rrset.owner == *name)]
    }

    /// The records of every version of one RRset.
    pub fn records(&self, name: &Name, rtype: Type) -> impl Iterator<Item = usize> + use<'_> {
        self.find(name, rtype).iter().flat_map(|rrset| self.members(rrset)).copied()
    }

    /// The RRsets of each name in turn.
    pub fn nodes(sets: &[Rrset]) -> impl Iterator<Item = &[Rrset]> {
        sets.chunk_by(|a, b| a.owner == b.owner)
    }
}

/// `start` is where its records begin in the index's order.
fn new_rrset(owner: Name, placements: &[Placement], start: u32) -> Rrset {
    let Placement { rtype, class, source, section, .. } = placements[0];
    let member_count = placements.partition_point(|one| !one.is_signature);
    Rrset {
        owner,
        rtype,
        class,
        message: if let SourceId::Reply(group) = source { group } else { 0 },
        section,
        part: if let SourceId::Zone(file) = source { file.get() } else { 0 },
        source,
        members: start..start + member_count as u32,
        end: start + placements.len() as u32,
    }
}
