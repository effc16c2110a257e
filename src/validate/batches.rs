//! Sorts a large input's signatures by key, so that they can be verified in batches.

use foldhash::{HashMap, HashMapExt};

use super::keys::Key;
use super::signature::{SignatureChecker, Verified};
use crate::dns::{Document, Record, sort};
use crate::dnssec::canonical::SignedData;
use crate::dnssec::{Rrsig, Signed};
use crate::evidence::{Evidence, Index};
use crate::limits;
use crate::types::Registry;

/// Below this many signatures by one key, preparing costs more than it saves.
pub(super) const FEWEST: usize = 48;
const BATCH: usize = 512;
const BATCH_BYTES: usize = 1 << 20;

/// Signatures by one key.
pub struct Batch {
    /// The key's record.
    pub key: usize,
    /// How many signatures that key has in all its batches.
    pub uses: usize,
    /// Each signature's record, and its RRset's position in the index.
    pub signatures: Vec<(u32, u32)>,
}

/// A batch as bytes, for a checker that knows nothing of DNS.
#[derive(Default)]
pub struct Packed {
    /// Signed data and signature in turn, end to end.
    pub bytes: Vec<u8>,
    /// The offset at which each ends.
    pub ends: Vec<u32>,
}

impl Packed {
    fn push(&mut self, part: &[u8]) {
        self.bytes.extend_from_slice(part);
        self.ends.push(self.bytes.len() as u32);
    }

    /// Each signed data with its signature.
    pub fn items(&self) -> Vec<Signed<'_>> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let parts: Vec<&[u8]> = starts
            .zip(&self.ends)
            .map(|(&start, &end)| self.bytes.get(start as usize..end as usize).unwrap_or_default())
            .collect();
        parts.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect()
    }
}

impl Batch {
    /// Works out the bytes that each signature is over.
    pub fn pack(&self, document: &Document, registry: &Registry, index: &Index) -> Packed {
        let evidence = Evidence { document, registry, index };
        let mut packed = Packed::default();
        for &(record, position) in &self.signatures {
            let members: Vec<&Record> = evidence.records(index.members(&index.sets[position as usize]));
            let signature = Rrsig::parse(&evidence.record(record as usize).rdata);
            let data = signature.as_ref().and_then(|signature| SignedData::new(registry, signature, &members));
            packed.push(&data.map(|data| data.bytes()).unwrap_or_default());
            packed.push(signature.map_or(&[], |signature| signature.signature));
        }
        packed
    }

    /// Keeps whether each signature verified, in the batch's order.
    pub fn record(&self, results: impl IntoIterator<Item = bool>, verified: &Verified) {
        verified.borrow_mut().extend(self.signatures.iter().map(|&(record, _)| (record, self.key as u32)).zip(results));
    }
}

/// The batches of one key while they are being filled.
#[derive(Default)]
struct Filling {
    batches: Vec<Vec<(u32, u32)>>,
    last_bytes: usize,
}

impl Filling {
    fn add(&mut self, record: usize, position: usize, bytes: usize) {
        let signature = (record as u32, position as u32);
        match self.batches.last_mut() {
            Some(last) if last.len() < BATCH && self.last_bytes <= BATCH_BYTES => last.push(signature),
            _ => {
                self.batches.push(vec![signature]);
                self.last_bytes = 0;
            }
        }
        self.last_bytes += bytes;
    }
}

impl<'a> SignatureChecker<'a> {
    /// The key to verify a signature with in a batch, unless that is done already or needs care of its own.
    fn batch_key(&self, record: usize) -> Option<&'a Key<'a>> {
        let signature = Rrsig::parse(&self.evidence.record(record).rdata)?;
        let key = self.named_keys(&signature).next()?;
        let fits = key.public().as_ref().is_ok_and(|public| public.signature_length == signature.signature.len());
        let is_done = self.known_result(record as u32, key.index as u32).is_some();
        (fits && key.cost() == 0 && !is_done).then_some(key)
    }

    /// The signatures that are not verified yet, key by key.
    pub fn batches(&self) -> Vec<Batch> {
        let index = self.evidence.index;
        let mut by_key: HashMap<usize, Filling> = HashMap::new();
        let mut room = self.evidence.document.grown(limits::SIGNED_BYTES);
        for (position, rrset) in index.sets.iter().enumerate().filter(|(_, rrset)| rrset.has_members()) {
            let record_bytes = |&member: &usize| self.evidence.record(member).rdata.len() + rrset.owner.wire().len();
            let bytes: usize = index.members(rrset).iter().map(record_bytes).sum();
            for &record in index.signatures(rrset).iter().take(limits::SIGNATURES_PER_RRSET) {
                if let Some(key) = self.batch_key(record).filter(|_| bytes <= room) {
                    room -= bytes;
                    by_key.entry(key.index).or_default().add(record, position, bytes);
                }
            }
        }
        let mut batches = Vec::new();
        for (key, filling) in by_key {
            let uses = filling.batches.iter().map(Vec::len).sum();
            if uses >= FEWEST {
                batches.extend(filling.batches.into_iter().map(|signatures| Batch { key, uses, signatures }));
            }
        }
        sort::by(&mut batches, |a, b| a.key.cmp(&b.key));
        batches
    }
}
