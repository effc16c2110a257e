//! Verifies a large input's batches on the other cores while its check goes on. When the check comes to a signature
//! that is not done yet, it takes a batch itself.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use super::batches::{Batch, FEWEST};
use super::signature::SignatureChecker;
use crate::dnssec::{BatchVerifier, Dnskey};
use crate::evidence::Evidence;
use crate::parallel;

/// Hears how many signatures are verified, and of how many.
pub(crate) type Progress = dyn Fn(usize, usize) + Send + Sync;

#[derive(Clone, Copy, PartialEq)]
enum State {
    InNoBatch,
    Waiting,
    Fails,
    Verifies,
}

/// What came of each signature that was in a batch. That does not depend on the time, so it is kept between checks.
#[derive(Default)]
pub(crate) struct BatchResults {
    /// For each record: its key's record, and a `State` in the two lowest bits.
    by_record: OnceLock<Vec<AtomicU32>>,
    count: AtomicUsize,
}

impl BatchResults {
    fn set(&self, evidence: Evidence, batch: &Batch, states: impl IntoIterator<Item = State>) {
        let by_record = self.by_record.get_or_init(|| evidence.document.records.iter().map(|_| 0.into()).collect());
        for (&(record, _), state) in batch.signatures.iter().zip(states) {
            by_record[record as usize].store((batch.key as u32) << 2 | state as u32, Ordering::Relaxed);
        }
    }

    /// Keeps whether each signature verified, in the batch's order. Returns how many are known now.
    pub fn record(&self, evidence: Evidence, batch: &Batch, results: &[bool]) -> usize {
        self.set(
            evidence,
            batch,
            results.iter().map(|&verifies| if verifies { State::Verifies } else { State::Fails }),
        );
        self.count.fetch_add(results.len(), Ordering::Relaxed) + results.len()
    }

    fn state(&self, record: u32, key: u32) -> State {
        let slot = self.by_record.get().and_then(|by_record| by_record.get(record as usize));
        let bits = slot.map(|slot| slot.load(Ordering::Relaxed)).filter(|bits| bits >> 2 == key).unwrap_or(0);
        [State::InNoBatch, State::Waiting, State::Fails, State::Verifies][bits as usize & 3]
    }
}

/// The batches that nobody has taken yet.
struct Untaken {
    batches: std::vec::IntoIter<Batch>,
    /// Batches come key by key, so the last key's tables are the ones worth keeping.
    last_key: Option<(usize, Option<Arc<BatchVerifier>>)>,
}

pub(crate) struct Queue<'a> {
    evidence: Evidence<'a>,
    results: &'a BatchResults,
    untaken: Mutex<Untaken>,
    total: usize,
    progress: Option<&'a Progress>,
}

impl Queue<'_> {
    fn take(&self) -> Option<(Batch, Option<Arc<BatchVerifier>>)> {
        let mut untaken = self.untaken.lock().ok()?;
        let next = untaken.batches.next();
        untaken.last_key.take_if(|(key, _)| next.as_ref().is_none_or(|batch| batch.key != *key));
        let batch = next?;
        let (_, verifier) = untaken.last_key.get_or_insert_with(|| {
            let key = Dnskey::parse(&self.evidence.record(batch.key).rdata);
            (batch.key, key.and_then(|key| BatchVerifier::new(key.algorithm, key.key, batch.uses)).map(Arc::new))
        });
        Some((batch, verifier.clone()))
    }

    /// False if there was no batch left.
    fn verify_next(&self) -> bool {
        let Some((batch, verifier)) = self.take() else { return false };
        let Evidence { document, registry, index } = self.evidence;
        match verifier.map(|verifier| verifier.verify(&batch.pack(document, registry, index).items())) {
            Some(results) => {
                let done = self.results.record(self.evidence, &batch, &results);
                self.progress.inspect(|progress| progress(done, self.total));
            }
            None => self.results.set(self.evidence, &batch, std::iter::repeat(State::InNoBatch)),
        }
        true
    }

    fn verify_all(&self) {
        while self.verify_next() {}
    }
}

impl SignatureChecker<'_> {
    /// Whether a signature verifies over its own RRset with a key, if that is known or is in a batch.
    pub(crate) fn known_result(&self, record: u32, key: u32) -> Option<bool> {
        loop {
            match (self.batched.state(record, key), self.queue) {
                (State::Verifies, _) => return Some(true),
                (State::Fails, _) => return Some(false),
                (State::Waiting, Some(queue)) if queue.verify_next() => {}
                // Another core has its batch.
                (State::Waiting, Some(_)) => std::thread::yield_now(),
                _ => return self.verified.borrow().get(&(record, key)).copied(),
            }
        }
    }

    /// Does `work` while the input's signatures are verified in batches, if it has enough of them.
    pub(crate) fn in_bulk<T>(&self, progress: Option<&Progress>, work: impl FnOnce(SignatureChecker) -> T) -> T {
        let (evidence, results) = (self.evidence, self.batched);
        // The page has had its workers do this already, and a second check of the same input finds it done too.
        let signatures: usize = evidence.index.sets.iter().map(|rrset| evidence.index.signatures(rrset).len()).sum();
        let known = results.count.load(Ordering::Relaxed);
        let batches = if signatures < known + FEWEST { Vec::new() } else { self.batches() };
        if batches.is_empty() {
            return work(*self);
        }
        for batch in &batches {
            results.set(evidence, batch, std::iter::repeat(State::Waiting));
        }
        let total = known + batches.iter().map(|batch| batch.signatures.len()).sum::<usize>();
        let most_helpers = batches.len();
        let untaken = Mutex::new(Untaken { batches: batches.into_iter(), last_key: None });
        let queue = Queue { evidence, results, untaken, total, progress };
        let work_then_help = || {
            let outcome = work(SignatureChecker { queue: Some(&queue), ..*self });
            queue.verify_all();
            outcome
        };
        parallel::with_help(most_helpers, &|| queue.verify_all(), work_then_help)
    }
}
