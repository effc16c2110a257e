//! Keeps a large zone's delegations out of memory where they cannot matter to its check.
//!
//! Most of a registry's zone is NS records, which are never signed (RFC 4035 2.2). A check needs only one of each
//! delegation's, and none for a name that has nothing else and that opt-out lets go unlisted. They are packed while the
//! file is read, and once all of it is known those that may matter are put back.

use std::hash::BuildHasher;

use foldhash::{HashSet, HashSetExt};

use super::opt_out::Unlisted;
use crate::dns::{Class, Document, Name, Owner, Place, Record, Type};
use crate::parallel;

/// Large enough that the allocator gives each page back to the system when it is freed.
const PAGE_BYTES: usize = 32 << 20;

/// NS records as bytes: a TTL, a line, an owner without the apex, and the host's name.
#[derive(Default)]
struct Packed {
    pages: Vec<Vec<u8>>,
    count: usize,
}

/// One of them.
struct Unpacked<'a> {
    ttl: u32,
    line: u32,
    labels: &'a [u8],
    rdata: &'a [u8],
}

impl Packed {
    fn push(&mut self, record: &Record, apex: &Name) {
        if self.pages.last().is_none_or(|page| page.len() > PAGE_BYTES - 1024) {
            self.pages.push(Vec::with_capacity(PAGE_BYTES));
        }
        let Some(page) = self.pages.last_mut() else { return };
        let owner = record.owner.wire();
        let labels = &owner[..owner.len() - apex.wire().len()];
        page.extend(record.ttl.to_le_bytes());
        page.extend(record.place.start.to_le_bytes());
        for name in [labels, &record.rdata] {
            page.push(name.len() as u8);
            page.extend_from_slice(name);
        }
        self.count += 1;
    }
}

fn unpack(mut page: &[u8]) -> impl Iterator<Item = Unpacked<'_>> {
    std::iter::from_fn(move || {
        let mut number = || Some(u32::from_le_bytes(page.split_off(..4)?.try_into().ok()?));
        let (ttl, line) = (number()?, number()?);
        let mut name = || {
            let length = usize::from(*page.split_off_first()?);
            page.split_off(..length)
        };
        Some(Unpacked { ttl, line, labels: name()?, rdata: name()? })
    })
}

/// Stands for a name in a set. A collision only puts back a record that was not needed.
fn fingerprint(name: &Name) -> u64 {
    foldhash::quality::FixedState::default().hash_one(name)
}

pub(super) struct SetAside {
    apex: Name,
    source: u32,
    /// Each has the owner and the TTL of the NS record before it.
    repeats: Packed,
    /// Each is the first of a delegation that has no other type beside it in the file.
    lone: Packed,
    /// How many of the document's records have been sifted.
    sifted: usize,
}

impl SetAside {
    /// For a document whose first record is the zone's SOA. `None` if the other inputs may be about any delegation.
    pub fn new(document: &Document, others: &Document) -> Option<Self> {
        let soa = document.records.first().filter(|record| record.rtype == Type::SOA)?;
        let (apex, source) = (soa.owner.clone(), soa.place.source);
        let is_of_the_apex = |record: &Record| {
            matches!(record.rtype, Type::DS | Type::DNSKEY | Type::RRSIG | Type::OPT) && !record.owner.is_below(&apex)
        };
        let mut questions =
            others.messages.iter().filter_map(|message| message.question.as_ref()).chain(&others.question);
        let is_safe = others.records.iter().all(is_of_the_apex) && questions.all(|asked| !asked.name.is_below(&apex));
        is_safe.then(|| Self { apex, source, repeats: Packed::default(), lone: Packed::default(), sifted: 1 })
    }

    /// Whether it is an NS record below the apex, with nothing about it that packing would lose.
    fn can_pack(&self, record: &Record) -> bool {
        (record.rtype, record.class, record.group) == (Type::NS, Class::IN, 0)
            && (record.owner_state, record.ttl_given) == (Owner::Given, true)
            && record.rdata.len() <= usize::from(u8::MAX)
            && record.owner.is_below(&self.apex)
            && record.owner.wire().ends_with(self.apex.wire())
    }

    /// Packs what it can of the records that have been read since the last call.
    pub fn sift(&mut self, records: &mut Vec<Record>) {
        for record in records.split_off(self.sifted) {
            if let [.., before, last] = &records[..]
                && self.can_pack(last)
            {
                if last.owner == record.owner && last.ttl == record.ttl && self.can_pack(&record) {
                    self.repeats.push(&record, &self.apex);
                    continue;
                }
                if last.owner != record.owner && last.owner != before.owner {
                    self.lone.push(last, &self.apex);
                    records.pop();
                }
            }
            records.push(record);
        }
        self.sifted = records.len();
    }

    fn owner(&self, packed: &Unpacked) -> Name {
        Name::split(&[packed.labels, self.apex.wire()].concat()).map_or_else(Name::root, |(name, _)| name)
    }

    fn put_back(&self, packed: &Unpacked, document: &mut Document) {
        let place = Place { source: self.source, start: packed.line, end: packed.line };
        document.put_back(Record { place, ..Record::new(self.owner(packed), Type::NS, packed.ttl, packed.rdata) });
    }

    /// The names between this one and the apex.
    fn above(&self, name: &Name) -> impl Iterator<Item = Name> {
        name.ancestors().skip(1).take(name.label_count().saturating_sub(self.apex.label_count() + 1))
    }

    /// For each page of lone delegations, whether each may matter.
    fn needed(&self, records: &[Record], unlisted: &Unlisted) -> Vec<Vec<bool>> {
        let owners = || {
            let kept = records.chunk_by(|a, b| a.owner == b.owner).map(|run| run[0].owner.clone());
            kept.chain(self.lone.pages.iter().flat_map(|page| unpack(page)).map(|packed| self.owner(&packed)))
        };
        let (mut with_records, mut with_children) = (Vec::new(), HashSet::new());
        for owner in owners() {
            with_records.push(fingerprint(&owner));
            if owner.label_count() > self.apex.label_count() + 1 {
                with_children.extend(self.above(&owner).map(|above| fingerprint(&above)));
            }
        }
        with_records.sort_unstable();
        let with_more: HashSet<u64> =
            with_records.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let has_records = |name: Name| with_records.binary_search(&fingerprint(&name)).is_ok();
        let is_needed = |packed: Unpacked| {
            let name = self.owner(&packed);
            name.is_wildcard()
                || with_more.contains(&fingerprint(&name))
                || with_children.contains(&fingerprint(&name))
                || (name.label_count() > self.apex.label_count() + 1 && self.above(&name).any(has_records))
                || !unlisted.allows(&name)
        };
        parallel::map(self.lone.pages.iter().collect(), |page| unpack(page).map(is_needed).collect())
    }

    /// Puts back what may matter, and notes in the document how much does not.
    pub fn finish(mut self, document: &mut Document) {
        // A digest covers every record, another zone may have its apex at a delegation, and a DNAME may hide them all.
        let needs_all = document.records.iter().enumerate().skip(1).any(|(index, record)| match record.rtype {
            // A transfer ends with its SOA again.
            Type::SOA => record.owner != self.apex || index + 1 < document.records.len(),
            Type::ZONEMD | Type::DNAME => record.owner == self.apex,
            _ => false,
        });
        let repeats = std::mem::take(&mut self.repeats);
        if needs_all {
            for page in std::mem::take(&mut self.lone).pages.into_iter().chain(repeats.pages) {
                unpack(&page).for_each(|packed| self.put_back(&packed, document));
            }
            // Which zone a record is in depends on where it stands.
            return document.records.sort_unstable_by_key(|record| record.place.start);
        }
        document.records_set_aside = repeats.count;
        drop(repeats);
        let needed = self.needed(&document.records, &Unlisted::of(document, &self.apex, self.lone.count));
        // A name with no records of its own exists only through those below it, so one of them must stay.
        let mut parents = HashSet::new();
        for (page, needed) in std::mem::take(&mut self.lone).pages.into_iter().zip(needed) {
            for (packed, is_needed) in unpack(&page).zip(needed) {
                let parent = &packed.labels[1 + usize::from(packed.labels[0])..];
                let is_first_child = !is_needed && !parents.contains(parent) && parents.insert(parent.to_vec());
                if is_needed || is_first_child {
                    self.put_back(&packed, document);
                } else {
                    document.records_set_aside += 1;
                    document.names_set_aside += 1;
                }
            }
        }
    }
}
