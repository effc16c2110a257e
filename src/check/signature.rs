//! Verifies the signatures of one RRset (RFC 4035 5.3).

use super::checker::{Checker, Key};
use super::index::Set;
use crate::dns::{Owner, Type, time};
use crate::dnssec::canonical::SignedData;
use crate::dnssec::{KeyProblem, Nsec, Rrsig, algorithm, der_signature};
use crate::limits;
use crate::types::bitmap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    NoKeys,
    NoRecords,
    OwnerUnknown,
    Unsupported,
    StringsJoined,
    OverLimit,
}

pub enum Outcome<'k> {
    /// `covered` are the records that it verifies over. `der` marks an old DSA signer's encoding.
    Verified {
        key: &'k Key<'k>,
        covered: Vec<usize>,
        der: bool,
    },
    Failed(&'k Key<'k>),
    UnusableKey(&'k Key<'k>, &'static str),
    NoKey,
    WrongSigner,
    WrongLabels,
    Unchecked(Obstacle),
}

pub struct Examined<'k> {
    pub record: usize,
    pub signature: Rrsig<'k>,
    pub inception: i64,
    pub expiration: i64,
    /// Both ends count (RFC 4035 5.3.1).
    pub is_current: bool,
    pub outcome: Outcome<'k>,
}

impl<'k> Examined<'k> {
    pub fn key(&self) -> Option<&'k Key<'k>> {
        match self.outcome {
            Outcome::Verified { key, .. } | Outcome::Failed(key) | Outcome::UnusableKey(key, _) => Some(key),
            _ => None,
        }
    }

    /// The records that this signature vouches for at the time checked.
    pub fn vouches_for(&self) -> &[usize] {
        match &self.outcome {
            Outcome::Verified { covered, .. } if self.is_current => covered,
            _ => &[],
        }
    }

    pub fn is_valid(&self) -> bool {
        !self.vouches_for().is_empty()
    }
}

impl Checker<'_> {
    /// Each distinct signature of the set, tried with the keys of its signer.
    pub fn examine<'k>(&'k self, set: &Set) -> Vec<Examined<'k>> {
        let examine = |(position, record): (usize, usize)| {
            let signature = Rrsig::parse(&self.record(record).rdata)?;
            let [inception, expiration] =
                [signature.inception, signature.expiration].map(|t| time::nearest(t, self.now));
            let outcome = match position {
                limits::SIGNATURES_PER_RRSET.. => Outcome::Unchecked(Obstacle::OverLimit),
                _ => self.outcome(set, record, &signature),
            };
            let is_current = (inception..=expiration).contains(&self.now);
            Some(Examined { record, signature, inception, expiration, is_current, outcome })
        };
        self.distinct(self.index.signatures(set).iter().copied()).into_iter().enumerate().filter_map(examine).collect()
    }

    /// The keys that a signature names.
    pub fn named_keys<'k>(&'k self, signature: &Rrsig) -> impl Iterator<Item = &'k Key<'k>> + use<'k> {
        let (tag, algorithm) = (signature.key_tag, signature.algorithm);
        self.keys(&signature.signer).iter().filter(move |key| key.tag == tag && key.dnskey.algorithm == algorithm)
    }

    /// The groups of records that a signature may cover, the likeliest first.
    pub fn candidates(&self, set: &Set, record: usize, signature: &Rrsig) -> Vec<Vec<usize>> {
        let members = self.index.members(set);
        if members.is_empty() {
            let versions = self.index.find(&set.owner, set.rtype).iter().filter(|other| other.has_members());
            return versions.take(4).map(|other| self.index.members(other).to_vec()).collect();
        }
        let mut candidates = vec![members.to_vec()];
        let mut add_subset = |keep: &dyn Fn(usize) -> bool| {
            let subset: Vec<usize> = members.iter().copied().filter(|&member| keep(member)).collect();
            candidates.extend((1..members.len()).contains(&subset.len()).then_some(subset));
        };
        if members.len() > 1 {
            // An archive, or two files, may hold an RRset as it was at two times.
            let batch = |index: usize| (self.record(index).group, self.record(index).place.source);
            add_subset(&|member| batch(member) == batch(record));
        }
        if members.len() > 1 && set.rtype == Type::NSEC {
            add_subset(&|member| self.is_apex_nsec(member) == (signature.signer == set.owner));
        }
        candidates
    }

    /// Parent and child each have an NSEC at a zone cut. Only the child's lists SOA.
    pub fn is_apex_nsec(&self, record: usize) -> bool {
        Nsec::parse(&self.record(record).rdata).is_some_and(|nsec| bitmap::contains(nsec.bitmap, Type::SOA))
    }

    pub fn signed_data<'s>(&'s self, signature: &Rrsig<'s>, members: &[usize]) -> Option<SignedData<'s>> {
        SignedData::new(self.registry, signature, &self.records(members))
    }

    fn outcome<'k>(&'k self, set: &Set, record: usize, signature: &Rrsig) -> Outcome<'k> {
        let outcome = self.verify_with_named_keys(set, record, signature);
        if matches!(outcome, Outcome::Verified { .. }) {
            return outcome;
        }
        // A failure is the zone's fault only if the bytes at hand are known to be the zone's.
        let involved = || self.index.members(set).iter().chain([&record]).map(|&index| self.record(index));
        if involved().any(|record| record.strings_joined) {
            Outcome::Unchecked(Obstacle::StringsJoined)
        } else if involved().any(|record| record.owner_state != Owner::Given) {
            Outcome::Unchecked(Obstacle::OwnerUnknown)
        } else if matches!(outcome, Outcome::Failed(_)) && !set.has_members() {
            Outcome::Unchecked(Obstacle::NoRecords)
        } else {
            outcome
        }
    }

    fn verify_with_named_keys<'k>(&'k self, set: &Set, record: usize, signature: &Rrsig) -> Outcome<'k> {
        let (owner, signer) = (&set.owner, &signature.signer);
        let signer_fits = match set.rtype {
            Type::DS => owner.is_below(signer),
            Type::SOA => owner == signer,
            _ => owner.is_within(signer),
        };
        if !signer_fits {
            return Outcome::WrongSigner;
        }
        if !(signer.label_count()..=owner.label_count()).contains(&signature.labels.into()) {
            return Outcome::WrongLabels;
        }
        let candidates = self.candidates(set, record, signature);
        let mut outcome =
            if self.keys(signer).is_empty() { Outcome::Unchecked(Obstacle::NoKeys) } else { Outcome::NoKey };
        for (position, key) in self.named_keys(signature).enumerate() {
            // RFC 5011 2.1: a revoked key may sign its own key set and nothing else.
            let is_withdrawn = key.is_revoked() && (set.rtype != Type::DNSKEY || owner != signer);
            if let Some(defect) = key.defect().or(is_withdrawn.then_some("is revoked")) {
                outcome = if position == 0 { Outcome::UnusableKey(key, defect) } else { outcome };
                continue;
            }
            match key.public() {
                Err(KeyProblem::Unsupported) => return Outcome::Unchecked(Obstacle::Unsupported),
                _ if candidates.is_empty() => return Outcome::Unchecked(Obstacle::NoRecords),
                _ if position >= limits::KEYS_PER_TAG => return Outcome::Unchecked(Obstacle::OverLimit),
                _ => outcome = Outcome::Failed(key),
            }
            for (rank, members) in candidates.iter().enumerate() {
                let memo = (rank == 0 && set.has_members()).then_some((record as u32, key.index as u32));
                match self.verify(key, signature, members, memo) {
                    None => return Outcome::Unchecked(Obstacle::OverLimit),
                    Some(true) => return Outcome::Verified { key, covered: members.clone(), der: false },
                    Some(false) if self.verifies_as_old_dsa(key, signature, members) => {
                        return Outcome::Verified { key, covered: members.clone(), der: true };
                    }
                    Some(false) => {}
                }
            }
        }
        outcome
    }

    /// `None` once the budget is spent.
    fn verify(&self, key: &Key, signature: &Rrsig, members: &[usize], memo: Option<(u32, u32)>) -> Option<bool> {
        if let Some(&known) = memo.and_then(|memo| self.verified.borrow().get(&memo).copied()).as_ref() {
            return Some(known);
        }
        if self.signed_bytes.is_spent() {
            return None;
        }
        let data = self.signed_data(signature, members)?.bytes();
        self.signed_bytes.spend(data.len() + key.cost());
        let verified = key.public().as_ref().is_ok_and(|public| public.verify(&data, signature.signature));
        self.verified.borrow_mut().extend(memo.map(|memo| (memo, verified)));
        Some(verified)
    }

    fn verifies_as_old_dsa(&self, key: &Key, signature: &Rrsig, members: &[usize]) -> bool {
        let applies = self.allow_deprecated && algorithm::is_dsa(signature.algorithm);
        applies
            && dsa_from_der(signature.signature).is_some_and(|plain| {
                self.verify(key, &Rrsig { signature: &plain, ..signature.clone() }, members, None) == Some(true)
            })
    }
}

/// RFC 2536's T, r and s from a DER pair, which may have T in front. T takes no part in verifying.
pub fn dsa_from_der(signature: &[u8]) -> Option<Vec<u8>> {
    let pair = der_signature(signature, 20).or_else(|| der_signature(signature.get(1..)?, 20))?;
    Some([&[0], &pair[..]].concat())
}
