//! Sorts a large input's signatures by key, so that they can be verified in batches, on every core, ahead of the
//! check. The check then finds the answers in `Verified`.

use std::collections::HashMap;

use super::checker::{Checker, Verified};
use super::index::Index;
use crate::dns::{Document, sort};
use crate::dnssec::canonical::SignedData;
use crate::dnssec::{BatchVerifier, Rrsig, Signed};
use crate::limits;
use crate::types::Registry;

/// Below this many signatures by one key, preparing costs more than it saves.
const FEWEST: usize = 48;
const BATCH: usize = 512;
const BATCH_BYTES: usize = 1 << 20;

pub struct Batch {
    /// The key's record, and how many signatures it has in all its batches.
    pub key: usize,
    pub uses: usize,
    /// Each signature's record, and its set's position in the index.
    pub signatures: Vec<(u32, u32)>,
}

/// A batch's signed data and signatures end to end, with the offset at which each ends.
#[derive(Default)]
pub struct Packed {
    pub bytes: Vec<u8>,
    pub ends: Vec<u32>,
}

impl Packed {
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
    pub fn pack(&self, document: &Document, registry: &Registry, index: &Index) -> Packed {
        let mut packed = Packed::default();
        for &(record, set) in &self.signatures {
            let members: Vec<_> =
                index.members(&index.sets[set as usize]).iter().map(|&member| &document.records[member]).collect();
            let signature = Rrsig::parse(&document.records[record as usize].rdata);
            let data = signature.as_ref().and_then(|signature| SignedData::new(registry, signature, &members));
            for part in
                [&data.map(|data| data.bytes()).unwrap_or_default()[..], signature.map_or(&[][..], |one| one.signature)]
            {
                packed.bytes.extend_from_slice(part);
                packed.ends.push(packed.bytes.len() as u32);
            }
        }
        packed
    }

    pub fn record(&self, results: impl IntoIterator<Item = bool>, verified: &Verified) {
        verified.borrow_mut().extend(self.signatures.iter().map(|&(record, _)| (record, self.key as u32)).zip(results));
    }
}

impl Checker<'_> {
    /// The signatures that are not verified yet, key by key.
    pub fn batches(&self) -> Vec<Batch> {
        let mut by_key: HashMap<usize, (Vec<Batch>, usize)> = HashMap::new();
        let (verified, mut room) = (self.verified.borrow(), limits::SIGNED_BYTES);
        for (position, set) in
            self.index.sets.iter().enumerate().filter(|(_, set)| set.is_signed() && set.has_members())
        {
            let size: usize = self
                .index
                .members(set)
                .iter()
                .map(|&member| self.record(member).rdata.len() + set.owner.wire().len())
                .sum();
            for &record in self.index.signatures(set).iter().take(limits::SIGNATURES_PER_RRSET) {
                let Some(signature) = Rrsig::parse(&self.record(record).rdata) else { continue };
                let fits = |key: &&super::Key| {
                    key.cost() == 0
                        && key
                            .public()
                            .as_ref()
                            .is_ok_and(|public| public.signature_length == signature.signature.len())
                };
                let key = self
                    .named_keys(&signature)
                    .next()
                    .filter(fits)
                    .filter(|key| !verified.contains_key(&(record as u32, key.index as u32)));
                let Some(key) = key.filter(|_| size <= room) else { continue };
                room -= size;
                let (batches, last_size) = by_key.entry(key.index).or_default();
                if batches.last().is_none_or(|last| last.signatures.len() >= BATCH || *last_size > BATCH_BYTES) {
                    batches.push(Batch { key: key.index, uses: 0, signatures: Vec::new() });
                    *last_size = 0;
                }
                *last_size += size;
                batches
                    .iter_mut()
                    .rev()
                    .take(1)
                    .for_each(|last| last.signatures.push((record as u32, position as u32)));
            }
        }
        let with_uses = |(batches, _): (Vec<Batch>, usize)| {
            let uses: usize = batches.iter().map(|batch| batch.signatures.len()).sum();
            batches.into_iter().filter(move |_| uses >= FEWEST).map(move |batch| Batch { uses, ..batch })
        };
        let mut batches: Vec<Batch> = by_key.into_values().flat_map(with_uses).collect();
        sort::by(&mut batches, |a, b| a.key.cmp(&b.key));
        batches
    }

    /// Verifies all batches: on every core natively, and one after another in WebAssembly.
    pub fn verify_in_bulk(&self) {
        #[cfg(not(target_arch = "wasm32"))]
        use rayon::prelude::*;
        // The page has had its workers do this already, and a second check of the same input finds it done too.
        let signatures: usize = self.index.sets.iter().map(|set| self.index.signatures(set).len()).sum();
        if signatures < self.verified.borrow().len() + FEWEST {
            return;
        }
        let (document, registry, index) = (self.document, self.registry, self.index);
        for batches in self.batches().chunk_by(|a, b| a.key == b.key) {
            let key = &self.record(batches[0].key).rdata;
            let Some(verifier) = BatchVerifier::new(key[3], &key[4..], batches[0].uses) else { continue };
            #[cfg(not(target_arch = "wasm32"))]
            let each = batches.par_iter();
            #[cfg(target_arch = "wasm32")]
            let each = batches.iter();
            let results: Vec<Vec<bool>> =
                each.map(|batch| verifier.verify(&batch.pack(document, registry, index).items())).collect();
            batches.iter().zip(results).for_each(|(batch, results)| batch.record(results, self.verified));
        }
    }
}
