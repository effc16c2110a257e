//! Verifies the signatures of one RRset with the keys of one key set (RFC 4035 5.3).

use std::cell::{Cell, RefCell};

use super::bulk::{BatchResults, Queue};
use super::keys::{Key, KeySet, Keyring};
use super::verdict::Security;
use crate::dns::{Name, Owner, Type, time};
use crate::dnssec::canonical::SignedData;
use crate::dnssec::{KeyProblem, Rrsig, algorithm, der_signature};
use crate::evidence::{Evidence, Rrset, SourceId};
use crate::limits;

/// A quota that is spent as work is done.
pub struct Budget(Cell<usize>);

impl Budget {
    /// A quota of this much.
    pub fn new(amount: usize) -> Self {
        Self(Cell::new(amount))
    }

    /// Whether there was enough left.
    pub fn spend(&self, amount: usize) -> bool {
        let left = self.0.get().checked_sub(amount);
        self.0.set(left.unwrap_or(0));
        left.is_some()
    }

    /// Whether nothing is left.
    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

/// Whether a signature verifies over its own RRset with a key, by their record indices. That does not depend on the
/// time, so it is kept between checks.
pub type Verified = RefCell<foldhash::HashMap<(u32, u32), bool>>;

/// Why a signature could not be checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// Its key was not given.
    NoKeys,
    /// The records that it covers were not given.
    NoRecords,
    /// The input does not give the owner's name in full.
    OwnerUnknown,
    /// Its algorithm is not implemented.
    Unsupported,
    /// The source ran the strings of a TXT record together.
    StringsJoined,
    /// It lies past a limit on work.
    OverLimit,
}

/// What came of trying a signature, its dates aside.
pub enum SignatureResult<'k> {
    /// It verifies.
    Verified {
        /// The key that made it.
        key: &'k Key<'k>,
        /// The records that it verifies over.
        covered: Vec<usize>,
        /// Whether it has an old DSA signer's encoding.
        der: bool,
    },
    /// It does not verify with the key that it names.
    Failed(&'k Key<'k>),
    /// Validators may not use the key that it names, for this reason.
    UnusableKey(&'k Key<'k>, &'static str),
    /// The signer has no such key.
    NoKey,
    /// The signer's zone cannot hold these records.
    WrongSigner,
    /// The Labels field does not fit the owner.
    WrongLabels,
    /// It could not be tried.
    Unchecked(Obstacle),
}

/// One signature, and what came of it.
pub struct Examined<'k> {
    /// The RRSIG record.
    pub record: usize,
    /// Its fields.
    pub signature: Rrsig<'k>,
    /// Its start, in seconds since 1970.
    pub inception: i64,
    /// Its end, likewise.
    pub expiration: i64,
    /// Whether the time checked is in that period. Both ends count (RFC 4035 5.3.1).
    pub is_current: bool,
    /// Whether it verifies.
    pub outcome: SignatureResult<'k>,
}

impl<'k> Examined<'k> {
    /// The key that it was tried with.
    pub fn key(&self) -> Option<&'k Key<'k>> {
        match self.outcome {
            SignatureResult::Verified { key, .. }
            | SignatureResult::Failed(key)
            | SignatureResult::UnusableKey(key, _) => Some(key),
            _ => None,
        }
    }

    /// The records that this signature vouches for at the time checked.
    pub fn vouches_for(&self) -> &[usize] {
        match &self.outcome {
            SignatureResult::Verified { covered, .. } if self.is_current => covered,
            _ => &[],
        }
    }

    /// Whether it verifies and is current.
    pub fn is_valid(&self) -> bool {
        !self.vouches_for().is_empty()
    }

    /// Whether it is known to be no good.
    pub(crate) fn is_faulty(&self) -> bool {
        !self.is_current || !matches!(self.outcome, SignatureResult::Verified { .. } | SignatureResult::Unchecked(_))
    }
}

/// How far an RRset's signatures vouch for it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Support {
    /// `labels` are those of the name that was signed: fewer than the owner's if a wildcard made the RRset.
    Valid { labels: usize },
    /// A signature that could not be checked may be the good one.
    InDoubt,
    /// There are signatures, and they fail.
    Failed,
    /// None is by a key that counts, and the source would have it.
    Missing,
    /// None is by a key that counts, but it may have been left out.
    NotGiven,
    /// There is none, and none is called for.
    NotNeeded,
}

impl Support {
    /// What it means for the RRset if its zone is secure.
    pub fn security(self) -> Security {
        match self {
            Self::Valid { .. } => Security::Secure,
            Self::InDoubt | Self::NotGiven | Self::NotNeeded => Security::Unknown,
            Self::Failed | Self::Missing => Security::Bogus,
        }
    }
}

/// Checks signatures at one time.
#[derive(Clone, Copy)]
pub(crate) struct SignatureChecker<'a> {
    pub evidence: Evidence<'a>,
    pub keyring: &'a Keyring<'a>,
    pub verified: &'a Verified,
    pub batched: &'a BatchResults,
    /// The batches that are being verified right now.
    pub queue: Option<&'a Queue<'a>>,
    /// How many more bytes may be hashed.
    pub signed_bytes: &'a Budget,
    pub now: i64,
    /// Whether each RRset is checked as of its own time, and not as of `now`.
    pub at_own_times: bool,
    pub allow_deprecated: bool,
}

impl<'a> SignatureChecker<'a> {
    /// The time as of which an RRset is checked.
    pub fn time_of(&self, rrset: &Rrset) -> i64 {
        self.at_own_times.then(|| self.evidence.own_time(rrset)).flatten().unwrap_or(self.now)
    }

    /// Every key that any source has at this name.
    pub fn keys(&self, zone: &Name) -> &'a [Key<'a>] {
        self.keyring.get(zone).map_or(&[], Vec::as_slice)
    }

    /// The keys, from any source, that a signature names.
    pub fn named_keys(&self, signature: &Rrsig) -> impl Iterator<Item = &'a Key<'a>> + use<'a> {
        let named = (signature.key_tag, signature.algorithm);
        self.keys(&signature.signer).iter().filter(move |key| (key.tag, key.dnskey.algorithm) == named)
    }

    /// Whether a signature with this algorithm can make anything secure.
    pub fn counts(&self, algorithm: u8) -> bool {
        algorithm::counts(algorithm, self.allow_deprecated)
    }

    pub fn has_counting_key(&self, keys: &KeySet) -> bool {
        keys.keys.iter().any(|key| self.counts(key.dnskey.algorithm))
    }

    /// Each distinct signature of the RRset. Those by `zone` are tried with `keys` alone. Those by any other signer
    /// cannot count, and are tried with whatever keys were given, to say what they are.
    pub fn examine(&self, rrset: &Rrset, zone: &Name, keys: &KeySet<'a>) -> Vec<Examined<'a>> {
        self.examine_by(rrset, |signer| (signer == zone).then_some(keys))
    }

    /// The same with every key that was given, from any source. This is for showing, never for a verdict.
    pub fn examine_with_any_keys(&self, rrset: &Rrset) -> Vec<Examined<'a>> {
        self.examine_by(rrset, |_| None)
    }

    fn examine_by<'k>(&self, rrset: &Rrset, keys_of: impl Fn(&Name) -> Option<&'k KeySet<'a>>) -> Vec<Examined<'a>>
    where
        'a: 'k,
    {
        let records = self.evidence.distinct(self.evidence.index.signatures(rrset).iter().copied());
        let now = self.time_of(rrset);
        let mut examined = Vec::with_capacity(records.len());
        for record in records {
            let Some(signature) = Rrsig::parse(&self.evidence.record(record).rdata) else { continue };
            let inception = time::nearest(signature.inception, now);
            let expiration = time::nearest(signature.expiration, now);
            let outcome = if examined.len() >= limits::SIGNATURES_PER_RRSET {
                SignatureResult::Unchecked(Obstacle::OverLimit)
            } else {
                self.outcome(rrset, record, &signature, keys_of(&signature.signer))
            };
            let is_current = (inception..=expiration).contains(&now);
            examined.push(Examined { record, signature, inception, expiration, is_current, outcome });
        }
        examined
    }

    /// `accepts` says which of the zone's signatures can count.
    pub fn support(
        &self,
        rrset: &Rrset,
        examined: &[Examined],
        zone: &Name,
        keys: &KeySet,
        accepts: impl Fn(&Examined) -> bool,
    ) -> Support {
        let signed_labels = |one: &Examined| {
            if one.signature.is_expanded(&rrset.owner) {
                one.signature.labels.into()
            } else {
                rrset.owner.label_count()
            }
        };
        if let Some(labels) = examined.iter().filter(|one| one.is_valid() && accepts(one)).map(signed_labels).max() {
            return Support::Valid { labels };
        }
        let expects_signatures = self.evidence.expects_signatures(rrset);
        let may_be_good = |one: &Examined| match one.outcome {
            _ if !one.is_current => false,
            SignatureResult::Unchecked(Obstacle::NoKeys) => one.signature.signer == *zone,
            SignatureResult::Unchecked(Obstacle::Unsupported) => !expects_signatures,
            SignatureResult::Unchecked(_) => true,
            _ => false,
        };
        // Validators do not look at a zone of whose algorithms they know none (RFC 4035 5.2).
        let is_ignored = !keys.keys.is_empty() && !self.has_counting_key(keys) && !examined.is_empty();
        if is_ignored || examined.iter().any(may_be_good) {
            Support::InDoubt
        } else if examined.iter().any(Examined::is_faulty) {
            Support::Failed
        } else if expects_signatures {
            Support::Missing
        } else {
            Support::NotGiven
        }
    }

    /// The records that the RRset's signatures are tried on. Signatures that came alone get each other version.
    pub fn candidates(&self, rrset: &Rrset) -> Vec<&'a [usize]> {
        let index = self.evidence.index;
        if rrset.has_members() {
            return vec![index.members(rrset)];
        }
        let versions = index.find(&rrset.owner, rrset.rtype).iter().filter(|other| other.has_members());
        versions.take(4).map(|other| index.members(other)).collect()
    }

    pub fn signed_data(&self, signature: &Rrsig<'a>, members: &[usize]) -> Option<SignedData<'a>> {
        SignedData::new(self.evidence.registry, signature, &self.evidence.records(members))
    }

    fn outcome(
        &self,
        rrset: &Rrset,
        record: usize,
        signature: &Rrsig,
        keys: Option<&KeySet<'a>>,
    ) -> SignatureResult<'a> {
        let outcome = misfit(rrset, signature).unwrap_or_else(|| self.try_keys(rrset, record, signature, keys));
        if matches!(outcome, SignatureResult::Verified { .. }) {
            return outcome;
        }
        // A failure is the zone's fault only if the bytes at hand are known to be the zone's.
        let mut involved = self.evidence.records(self.evidence.index.members(rrset));
        involved.push(self.evidence.record(record));
        if involved.iter().any(|record| record.strings_joined) {
            SignatureResult::Unchecked(Obstacle::StringsJoined)
        } else if involved.iter().any(|record| record.owner_state != Owner::Given) {
            SignatureResult::Unchecked(Obstacle::OwnerUnknown)
        } else if matches!(outcome, SignatureResult::Failed(_)) && !rrset.has_members() {
            SignatureResult::Unchecked(Obstacle::NoRecords)
        } else {
            outcome
        }
    }

    fn try_keys(
        &self,
        rrset: &Rrset,
        record: usize,
        signature: &Rrsig,
        keys: Option<&KeySet<'a>>,
    ) -> SignatureResult<'a> {
        let mut outcome = match keys {
            Some(keys) if keys.is_over_limit => SignatureResult::Unchecked(Obstacle::OverLimit),
            Some(keys) if keys.is_complete => SignatureResult::NoKey,
            _ => SignatureResult::Unchecked(Obstacle::NoKeys),
        };
        let is_published = |key: &&Key| keys.is_none_or(|keys| keys.keys.iter().any(|own| own.index == key.index));
        let candidates = self.candidates(rrset);
        for (position, key) in self.named_keys(signature).filter(is_published).enumerate() {
            // RFC 5011 2.1: a revoked key may sign its own key set and nothing else.
            let is_withdrawn = key.is_revoked() && (rrset.rtype != Type::DNSKEY || rrset.owner != signature.signer);
            if let Some(defect) = key.defect().or(is_withdrawn.then_some("is revoked")) {
                if position == 0 {
                    outcome = SignatureResult::UnusableKey(key, defect);
                }
                continue;
            }
            if matches!(key.public(), Err(KeyProblem::Unsupported)) {
                return SignatureResult::Unchecked(Obstacle::Unsupported);
            } else if candidates.is_empty() {
                return SignatureResult::Unchecked(Obstacle::NoRecords);
            } else if position >= limits::KEYS_PER_TAG {
                return SignatureResult::Unchecked(Obstacle::OverLimit);
            }
            outcome = SignatureResult::Failed(key);
            for &members in &candidates {
                let memo = rrset.has_members().then_some((record as u32, key.index as u32));
                let Some(verifies) = self.verify(key, signature, members, memo) else {
                    return SignatureResult::Unchecked(Obstacle::OverLimit);
                };
                if verifies || self.verifies_as_old_dsa(key, signature, members) {
                    return SignatureResult::Verified { key, covered: members.to_vec(), der: !verifies };
                }
            }
        }
        outcome
    }

    /// `None` once the budget is spent.
    fn verify(&self, key: &Key, signature: &Rrsig, members: &[usize], memo: Option<(u32, u32)>) -> Option<bool> {
        if let Some(known) = memo.and_then(|(record, key)| self.known_result(record, key)) {
            return Some(known);
        }
        if self.signed_bytes.is_spent() {
            return None;
        }
        let data = SignedData::new(self.evidence.registry, signature, &self.evidence.records(members))?.bytes();
        self.signed_bytes.spend(data.len() + key.cost());
        let verifies = key.public().as_ref().is_ok_and(|public| public.verify(&data, signature.signature));
        self.verified.borrow_mut().extend(memo.map(|memo| (memo, verifies)));
        Some(verifies)
    }

    fn verifies_as_old_dsa(&self, key: &Key, signature: &Rrsig, members: &[usize]) -> bool {
        if !self.allow_deprecated || !algorithm::is_dsa(signature.algorithm) {
            return false;
        }
        let Some(plain) = dsa_from_der(signature.signature) else { return false };
        self.verify(key, &Rrsig { signature: &plain, ..signature.clone() }, members, None) == Some(true)
    }
}

/// What rules a signature out before any key is tried (RFC 4035 5.3.1).
fn misfit<'a>(rrset: &Rrset, signature: &Rrsig) -> Option<SignatureResult<'a>> {
    let owner = &rrset.owner;
    let signer_fits = match rrset.rtype {
        Type::DS => owner.is_below(&signature.signer),
        Type::SOA => *owner == signature.signer,
        _ => owner.is_within(&signature.signer),
    };
    let labels = usize::from(signature.labels);
    let labels_fit = match rrset.source {
        // No wildcard has been expanded in a zone file, so there is one right count (RFC 4034 3.1.3).
        SourceId::Zone(_) => labels == owner.label_count() - usize::from(owner.is_wildcard()),
        _ => (signature.signer.label_count()..=owner.label_count()).contains(&labels),
    };
    if !signer_fits {
        Some(SignatureResult::WrongSigner)
    } else if !labels_fit {
        Some(SignatureResult::WrongLabels)
    } else {
        None
    }
}

/// RFC 2536's T, r and s from a DER pair, which may have T in front. T takes no part in verifying.
pub(crate) fn dsa_from_der(signature: &[u8]) -> Option<Vec<u8>> {
    let pair = der_signature(signature, 20).or_else(|| der_signature(signature.get(1..)?, 20))?;
    Some([&[0], &pair[..]].concat())
}
