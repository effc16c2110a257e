//! What every rule works with: the records, the keys, the time, and budgets for costly work.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashSet;

use litemap::LiteMap;

use super::index::{Index, Set};
use super::timeline::TimelineBuilder;
use crate::dns::{Document, Name, Record, Type};
use crate::dnssec::{Dnskey, KeyProblem, PublicKey, Rrsig, RsaParts, algorithm, key_tag};
use crate::limits;
use crate::types::Registry;

pub struct Key<'a> {
    pub index: usize,
    pub record: &'a Record,
    pub dnskey: Dnskey<'a>,
    pub tag: u16,
    public: OnceCell<Result<PublicKey, KeyProblem>>,
}

impl<'a> Key<'a> {
    pub fn new(index: usize, record: &'a Record) -> Option<Self> {
        let dnskey = Dnskey::parse(&record.rdata)?;
        Some(Self { index, record, dnskey, tag: key_tag(&record.rdata), public: OnceCell::new() })
    }

    pub fn public(&self) -> &Result<PublicKey, KeyProblem> {
        self.public.get_or_init(|| PublicKey::parse(self.dnskey.algorithm, self.dnskey.key))
    }

    pub fn is_revoked(&self) -> bool {
        self.dnskey.has(Dnskey::REVOKE)
    }

    /// Why validators may not use this key, if so.
    pub fn defect(&self) -> Option<&'static str> {
        match self.public() {
            _ if !self.dnskey.has(Dnskey::ZONE) => Some("lacks the Zone flag"),
            _ if self.dnskey.protocol != 3 => Some("does not have protocol 3"),
            Err(KeyProblem::Malformed(_)) => Some("is malformed"),
            _ => None,
        }
    }

    /// The work of one verification beyond hashing, in bytes' worth. Long RSA exponents cost milliseconds.
    pub fn cost(&self) -> usize {
        let rsa = RsaParts::parse(self.dnskey.key).filter(|_| algorithm::is_rsa(self.dnskey.algorithm));
        rsa.map(|rsa| rsa.exponent_bits()).filter(|&bits| bits > 64).map_or(0, |bits| bits << 11)
    }
}

/// A quota that is spent as work is done.
pub struct Budget(Cell<usize>);

impl Budget {
    pub fn new(amount: usize) -> Self {
        Self(Cell::new(amount))
    }

    /// Whether there was enough left.
    pub fn spend(&self, amount: usize) -> bool {
        let left = self.0.get().checked_sub(amount);
        self.0.set(left.unwrap_or(0));
        left.is_some()
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

/// Whether a signature verifies over its own RRset with a key, by their record indices. That does not depend on the
/// time, so it is kept between checks.
pub type Verified = RefCell<foldhash::HashMap<(u32, u32), bool>>;

pub struct Checker<'a> {
    pub document: &'a Document,
    pub registry: &'a Registry,
    pub index: &'a Index,
    pub verified: &'a Verified,
    pub now: i64,
    pub allow_deprecated: bool,
    /// The distinct DNSKEY records at each name.
    pub keyring: LiteMap<Name, Vec<Key<'a>>>,
    pub signed_bytes: Budget,
    pub signature_diagnoses: Budget,
    pub ds_diagnoses: Budget,
    pub nsec3_work: Budget,
    pub timeline: RefCell<TimelineBuilder>,
}

impl<'a> Checker<'a> {
    pub fn new(
        (document, registry): (&'a Document, &'a Registry),
        (index, verified): (&'a Index, &'a Verified),
        now: i64,
        allow_deprecated: bool,
    ) -> Self {
        let mut checker = Self {
            document,
            registry,
            index,
            verified,
            now,
            allow_deprecated,
            keyring: LiteMap::new(),
            signed_bytes: Budget::new(limits::SIGNED_BYTES),
            signature_diagnoses: Budget::new(limits::DIAGNOSIS_ATTEMPTS),
            ds_diagnoses: Budget::new(limits::DS_DIAGNOSES),
            nsec3_work: Budget::new(limits::NSEC3_ZONE_WORK),
            timeline: RefCell::default(),
        };
        for set in index.sets.iter().filter(|set| set.rtype == Type::DNSKEY) {
            if !checker.keyring.contains_key(&set.owner) {
                let distinct = checker.distinct(index.records(&set.owner, Type::DNSKEY));
                let keys = distinct.into_iter().filter_map(|index| Key::new(index, &document.records[index]));
                checker.keyring.insert(set.owner.clone(), keys.take(limits::KEYS_PER_NAME).collect());
            }
        }
        checker
    }

    pub fn record(&self, index: usize) -> &'a Record {
        &self.document.records[index]
    }

    pub fn records(&self, indices: &[usize]) -> Vec<&'a Record> {
        indices.iter().map(|&index| self.record(index)).collect()
    }

    pub fn keys(&self, zone: &Name) -> &[Key<'a>] {
        self.keyring.get(zone).map_or(&[], Vec::as_slice)
    }

    /// The first of each group of records that are equal in canonical form.
    pub fn distinct(&self, indices: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut indices: Vec<usize> = indices.into_iter().collect();
        if indices.len() > 1 {
            let mut seen = HashSet::new();
            indices.retain(|&index| seen.insert(self.registry.canonical_rdata(self.record(index))));
        }
        indices
    }

    /// Whether the set came in a reply that should carry its signatures, so that their absence means something.
    pub fn expects_signatures(&self, set: &Set) -> bool {
        self.document.message(set.message).is_some_and(|message| message.dnssec_ok && message.is_conclusive())
    }

    pub fn counts(&self, algorithm: u8) -> bool {
        algorithm::counts(algorithm, self.allow_deprecated)
    }

    pub fn has_counting_key(&self, zone: &Name) -> bool {
        self.keys(zone).iter().any(|key| self.counts(key.dnskey.algorithm))
    }

    /// A record's TTL before any cache counted it down, where a signature tells.
    pub fn full_ttl(&self, index: usize) -> u32 {
        let record = self.record(index);
        let signatures = self.index.find(&record.owner, record.rtype).iter().flat_map(|set| self.index.signatures(set));
        signatures
            .filter_map(|&index| Rrsig::parse(&self.record(index).rdata))
            .map(|one| one.original_ttl)
            .fold(record.ttl, u32::max)
    }

    /// "www.example. A".
    pub fn title(&self, set: &Set) -> String {
        let rtype = self.registry.name(set.rtype);
        match self.record(self.index.first(set)).owner_state {
            crate::dns::Owner::Missing => format!("the {rtype} records"),
            _ => format!("{} {rtype}", set.owner),
        }
    }
}
