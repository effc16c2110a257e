//! Records grouped into RRsets, in canonical order of their owners.

use std::ops::Range;

use super::parts::{self, Part};
use crate::dns::encoding::u16_at;
use crate::dns::{Class, Document, Name, Section, Type, sort};

/// The records of one name, class and type that arrived together, with the signatures that claim to cover them.
pub struct Set {
    pub owner: Name,
    pub rtype: Type,
    pub class: Class,
    /// The message's group, or 0. Two replies may hold different versions of an RRset, so they are kept apart.
    pub message: u32,
    pub section: Section,
    pub part: Part,
    members: Range<u32>,
    end: u32,
}

impl Set {
    pub fn has_members(&self) -> bool {
        !self.members.is_empty()
    }

    pub fn is_signed(&self) -> bool {
        self.members.end < self.end
    }
}

pub struct Index {
    order: Vec<usize>,
    pub sets: Vec<Set>,
    parts: Option<Vec<Part>>,
}

impl Index {
    pub fn new(document: &Document) -> Self {
        let (records, parts) = (&document.records, parts::parts(document));
        let in_reply = |group| document.message(group).is_some_and(|message| !message.is_transfer());
        let key = |index: usize| {
            let record = &records[index];
            let is_signature = record.rtype == Type::RRSIG;
            let covered = u16_at(&record.rdata, 0).filter(|_| is_signature).map_or(record.rtype, Type);
            let scope = if in_reply(record.group) { (record.group, record.section) } else { (0, Section::Answer) };
            ((covered, record.class, scope, parts.as_ref().map_or(0, |parts| parts[index])), is_signature)
        };
        let is_data = |&index: &usize| {
            !records[index].rtype.is_pseudo() && !matches!(records[index].class, Class::ANY | Class::NONE)
        };
        // Files keep a name's records together, so names are sorted run by run, and types within each name.
        let unsorted: Vec<usize> = (0..records.len()).filter(is_data).collect();
        let same_owner = |a: &usize, b: &usize| records[*a].owner == records[*b].owner;
        let mut runs: Vec<&[usize]> = unsorted.chunk_by(same_owner).collect();
        sort::by_key(&mut runs, |run| records[run[0]].owner.sort_key());
        let mut order = runs.concat();
        let (mut sets, mut start) = (Vec::new(), 0);
        for node in order.chunk_by_mut(same_owner) {
            sort::by_key(node, |&index| key(index));
            for set in node.chunk_by(|&a, &b| key(a).0 == key(b).0) {
                let ((rtype, class, (message, section), part), _) = key(set[0]);
                let members = start..start + set.partition_point(|&index| !key(index).1) as u32;
                start += set.len() as u32;
                sets.push(Set {
                    owner: records[set[0]].owner.clone(),
                    rtype,
                    class,
                    message,
                    section,
                    part,
                    members,
                    end: start,
                });
            }
        }
        Self { order, sets, parts }
    }

    /// Whether the input is divided into zones, and what lies beside them.
    pub fn has_parts(&self) -> bool {
        self.parts.is_some()
    }

    pub fn part(&self, record: usize) -> Part {
        self.parts.as_ref().map_or(0, |parts| parts[record])
    }

    pub fn members(&self, set: &Set) -> &[usize] {
        &self.order[set.members.start as usize..set.members.end as usize]
    }

    pub fn signatures(&self, set: &Set) -> &[usize] {
        &self.order[set.members.end as usize..set.end as usize]
    }

    /// A record to point at when speaking of the set.
    pub fn first(&self, set: &Set) -> usize {
        self.order[set.members.start as usize]
    }

    /// Where one of this index's sets is in `sets`.
    pub fn position(&self, set: &Set) -> usize {
        (std::ptr::from_ref(set).addr() - self.sets.as_ptr().addr()) / size_of::<Set>()
    }

    /// The sets at `name` and below it.
    pub fn within(&self, name: &Name) -> &[Set] {
        let rest = &self.sets[self.sets.partition_point(|set| set.owner < *name)..];
        &rest[..rest.partition_point(|set| set.owner.is_within(name))]
    }

    /// Every version of one RRset.
    pub fn find(&self, name: &Name, rtype: Type) -> &[Set] {
        let rest = &self.sets[self.sets.partition_point(|set| (&set.owner, set.rtype) < (name, rtype))..];
        &rest[..rest.partition_point(|set| set.rtype == rtype && set.owner == *name)]
    }

    /// The records of every version of one RRset.
    pub fn records(&self, name: &Name, rtype: Type) -> impl Iterator<Item = usize> + use<'_> {
        self.find(name, rtype).iter().flat_map(|set| self.members(set)).copied()
    }

    /// The sets of each name in turn.
    pub fn nodes(sets: &[Set]) -> impl Iterator<Item = &[Set]> {
        sets.chunk_by(|a, b| a.owner == b.owner)
    }
}
