//! Who made the signatures that do not verify: the published key over other data, or another key.
//!
//! A key that is recovered here is shown to the user, and never validates anything.

use std::collections::{BinaryHeap, HashSet};

use crate::dns::encoding::base64;
use crate::dns::value::{self, SignatureCause};
use crate::dns::{Finding, Record, Remark, Share, Type};
use crate::dnssec::algorithm::{is_ecdsa, is_rsa, signed_digest};
use crate::dnssec::{BatchVerifier, Dnskey, Rrsig, RsaBlock, key_tag, recover_keys};
use crate::limits;
use crate::validate::{Budget, SignatureChecker};

const TRUST_WARNING: &str = "The key was recovered from the signatures, and is only as trustworthy as they are. \
    Publish it only if you know that they are your own.";

/// A signature, and the bytes that it should be over.
struct Sample<'a> {
    signature: Rrsig<'a>,
    data: Vec<u8>,
}

impl<'a> Sample<'a> {
    fn of(checker: &SignatureChecker<'a>, record: usize) -> Option<Self> {
        let evidence = checker.evidence;
        let signature = Rrsig::of(evidence.record(record))?;
        let data = checker.signed_data(&signature, evidence.index.members(evidence.rrset_signed_by(record)?))?.bytes();
        Some(Self { signature, data })
    }

    fn candidates(&self) -> Vec<Vec<u8>> {
        recover_keys(self.signature.algorithm, &self.data, self.signature.signature)
    }
}

/// The signatures of one finding, which all name one key.
pub(super) struct Suspects<'s, 'a> {
    checker: &'s SignatureChecker<'a>,
    budget: &'s Budget,
    /// Each over other data than the rest, and in no order.
    samples: Vec<Sample<'a>>,
    /// How many signatures the finding has.
    count: usize,
}

impl<'s, 'a> Suspects<'s, 'a> {
    pub fn of(checker: &'s SignatureChecker<'a>, budget: &'s Budget, records: &[usize]) -> Option<Self> {
        let sample = |&record: &usize| Sample::of(checker, record);
        // A signature's last bytes are as good as random. Every nth record would fall in step with the zone's own order.
        let mut picked = BinaryHeap::new();
        for &record in records {
            picked.push((
                checker.evidence.record(record).rdata.last_chunk().map(|&last| u64::from_be_bytes(last)),
                record,
            ));
            if picked.len() > limits::CAUSE_SAMPLES {
                picked.pop();
            }
        }
        let mut samples: Vec<Sample> =
            picked.into_sorted_vec().iter().filter_map(|(_, record)| sample(record)).collect();
        let first = samples.first()?.signature.clone();
        let mut seen = HashSet::new();
        // The same signature in two replies, or under two names of a wildcard, is one witness and not two.
        samples.retain(|Sample { signature, .. }| {
            (&signature.signer, signature.key_tag, signature.algorithm)
                == (&first.signer, first.key_tag, first.algorithm)
                && seen.insert(signature.signature)
        });
        let cost = samples.iter().map(|sample| 1 + sample.data.len() / 4096).sum();
        budget.spend(cost).then_some(Self { checker, budget, samples, count: records.len() })
    }

    fn named(&self) -> &Rrsig<'a> {
        &self.samples[0].signature
    }

    fn share(&self, count: usize) -> Share {
        Share { count, examined: self.samples.len(), total: self.count }
    }

    /// How many of the signatures a key verifies.
    fn made_by(&self, key: &[u8]) -> usize {
        let items: Vec<_> = self.samples.iter().map(|sample| (&*sample.data, sample.signature.signature)).collect();
        let verifier = BatchVerifier::new(self.named().algorithm, key, items.len());
        verifier.map_or(0, |verifier| verifier.verify(&items).into_iter().filter(|&verifies| verifies).count())
    }

    /// A lookup validates few of the signatures that it brings. The rest may confirm a key all the same.
    fn bystanders(&self) -> Vec<Sample<'a>> {
        let (evidence, named) = (self.checker.evidence, self.named());
        let mut seen: HashSet<&[u8]> = self.samples.iter().map(|sample| sample.signature.signature).collect();
        let in_replies = evidence.index.within(&named.signer).iter().filter(|rrset| rrset.is_in_reply());
        let is_new = |&&record: &&usize| {
            Rrsig::of(evidence.record(record))
                .is_some_and(|one| one.key_tag == named.key_tag && seen.insert(one.signature))
        };
        let records =
            in_replies.flat_map(|rrset| evidence.index.signatures(rrset)).filter(is_new).take(limits::RECOVERIES);
        records.filter_map(|&record| Sample::of(self.checker, record)).collect()
    }

    /// The two keys that each of some signatures could be by.
    fn candidates(&self) -> Vec<Vec<u8>> {
        let bystanders = self.bystanders();
        let affordable =
            self.samples.iter().chain(&bystanders).take(limits::RECOVERIES).take_while(|_| self.budget.spend(4));
        let mut seen = HashSet::new();
        // Two signatures over the same data give the same keys if one is the other with s negated.
        affordable.filter(|sample| seen.insert(&sample.data)).flat_map(Sample::candidates).collect()
    }

    /// The key as a DNSKEY record, with the flags that give it the tag that the signatures name, if any do.
    fn with_named_tag(&self, key: &[u8]) -> Option<Record> {
        let (evidence, Rrsig { signer, algorithm, key_tag: tag, .. }) = (self.checker.evidence, self.named());
        let forms = [Dnskey::ZONE, Dnskey::ZONE | Dnskey::SEP]
            .map(|flags| Dnskey { flags, protocol: 3, algorithm: *algorithm, key }.rdata());
        let ttl = evidence.index.records(signer, Type::DNSKEY).next().map_or(3600, |index| evidence.full_ttl(index));
        Some(Record::new(signer.clone(), Type::DNSKEY, ttl, forms.into_iter().find(|rdata| key_tag(rdata) == *tag)?))
    }

    fn offer(&self, finding: &mut Finding, key: &Record, advice: &str) {
        finding.replacement = Some(self.checker.evidence.registry.print(key));
        finding.fix = Some(format!("{advice} {TRUST_WARNING}"));
    }

    fn explain_rsa(&self, finding: &mut Finding, remarks: &mut Vec<Remark>) {
        let keys: Vec<_> = self
            .checker
            .named_keys(self.named())
            .filter(|key| key.public().is_ok())
            .take(limits::KEYS_PER_TAG)
            .collect();
        if !self.budget.spend(keys.iter().map(|key| self.samples.len() * (key.cost() / 4096)).sum()) {
            return;
        }
        let (mut changed, mut foreign) = (0, 0);
        for Sample { signature, data } in &self.samples {
            let Some((_, digest)) = signed_digest(signature.algorithm, data) else { return };
            let mut blocks =
                keys.iter().filter_map(|key| RsaBlock::open(signature.algorithm, key.dnskey.key, signature.signature));
            match blocks.find(|block| block.padding_end.is_some()) {
                Some(block) => changed += usize::from(block.hash(digest.len()).is_some_and(|hash| hash != digest)),
                None => foreign += 1,
            }
        }
        let all = self.samples.len();
        let other_hash = all - changed - foreign;
        remarks.extend((changed > 0).then(|| Remark::DataChanged(self.share(changed))));
        remarks.extend((foreign > 0).then(|| Remark::OtherKey(self.share(foreign))));
        remarks.extend((other_hash > 0).then(|| Remark::OtherHash(self.share(other_hash))));
        if changed == all {
            finding.set(value::CAUSE, &SignatureCause::DataChanged);
        } else if foreign == all {
            finding.set(value::CAUSE, &SignatureCause::OtherKey);
            finding.fix =
                Some("Check that every signer has the same private key as the published one, and sign again.".into());
        }
    }

    fn explain_ecdsa(&self, finding: &mut Finding, remarks: &mut Vec<Remark>, failing_share: Option<f64>) {
        let candidates: Vec<Vec<u8>> = self.candidates();
        let is_repeated = |(position, key): &(usize, &Vec<u8>)| {
            candidates.iter().skip(position + 1).filter(|other| other == key).count() == 1
        };
        let published = self.checker.keys(&self.named().signer);
        let others = candidates.iter().enumerate().filter(is_repeated).map(|(_, key)| key);
        let others = others.filter(|key| published.iter().all(|known| known.dnskey.key != **key));
        let makers: Vec<(&Vec<u8>, usize)> = others
            .take(limits::KEYS_PER_TAG)
            .map(|key| (key, self.made_by(key)))
            .filter(|(_, count)| *count > 0)
            .collect();
        let Some(&(most_used, _)) = makers.iter().max_by_key(|(_, count)| count) else { return };
        for (key, count) in &makers {
            let of_zone = failing_share.map(|failing| failing * *count as f64 / self.samples.len() as f64);
            remarks.push(Remark::UnpublishedKey { share: self.share(*count), of_zone, key: key.to_vec() });
        }
        finding.set(value::CAUSE, &SignatureCause::OtherKey);
        finding.values.insert("recovered_key", base64(most_used));
        finding.fix =
            Some("Check that every signer has the same private key as the published one, and sign again.".into());
        if let Some(record) = self.with_named_tag(most_used) {
            self.offer(finding, &record, "Sign again with the published key, or publish this one beside it.");
        }
    }

    /// For signatures that fail with the key that they name. `failing_share` is their part of all the zone's, if they are many.
    pub fn explain(&self, finding: &mut Finding, remarks: &mut Vec<Remark>, failing_share: Option<f64>) {
        if is_rsa(self.named().algorithm) {
            self.explain_rsa(finding, remarks);
        } else if is_ecdsa(self.named().algorithm) {
            self.explain_ecdsa(finding, remarks, failing_share);
        }
    }

    /// For signatures whose key is not published. One in 16,384 wrong keys has the tag by chance, so most must agree.
    pub fn bring_back_key(&self, finding: &mut Finding, remarks: &mut Vec<Remark>) {
        if !is_ecdsa(self.named().algorithm) {
            return;
        }
        let candidates = self.candidates();
        let found = candidates.iter().find_map(|key| Some((key, self.with_named_tag(key)?)));
        if let Some((key, record)) = found.filter(|(key, _)| 2 * self.made_by(key) > self.samples.len()) {
            remarks.push(Remark::KeyRecovered);
            finding.values.insert("recovered_key", base64(key));
            self.offer(
                finding,
                &record,
                "Publish this key again and sign the key set, or sign the zone again with a published key.",
            );
        }
    }
}
