//! Public keys, each parsed once, and the key sets that they belong to.

use std::cell::OnceCell;

use litemap::LiteMap;

use super::signature::{SignatureChecker, SignatureResult};
use crate::dns::{Name, Record, Type};
use crate::dnssec::{BatchVerifier, Dnskey, KeyProblem, PublicKey, RsaParts, algorithm, key_tag};
use crate::evidence::{Evidence, Index, Rrset};
use crate::limits;

/// A DNSKEY record, ready to verify with.
pub struct Key<'a> {
    /// The first record in the input that has this key.
    pub index: usize,
    /// That record.
    pub record: &'a Record,
    /// Its fields.
    pub dnskey: Dnskey<'a>,
    /// Its key tag (RFC 4034 Appendix B).
    pub tag: u16,
    public: OnceCell<Result<PublicKey, KeyProblem>>,
    quick: OnceCell<Option<BatchVerifier>>,
}

impl<'a> Key<'a> {
    /// `None` if the record is too short to be a key.
    pub fn new(index: usize, record: &'a Record) -> Option<Self> {
        let dnskey = Dnskey::parse(&record.rdata)?;
        Some(Self {
            index,
            record,
            dnskey,
            tag: key_tag(&record.rdata),
            public: OnceCell::new(),
            quick: OnceCell::new(),
        })
    }

    /// The key's numbers, or why it has none.
    pub fn public(&self) -> &Result<PublicKey, KeyProblem> {
        self.public.get_or_init(|| PublicKey::parse(self.dnskey.algorithm, self.dnskey.key))
    }

    /// Tries a guess at what was signed, with the fastest library at hand.
    pub(crate) fn verifies_guess(&self, data: &[u8], signature: &[u8]) -> bool {
        let quick = self.quick.get_or_init(|| BatchVerifier::new(self.dnskey.algorithm, self.dnskey.key, 1));
        quick.as_ref().is_some_and(|quick| quick.verify(&[(data, signature)]) == [true])
    }

    /// Whether it has the REVOKE flag (RFC 5011 2.1).
    pub fn is_revoked(&self) -> bool {
        self.dnskey.has(Dnskey::REVOKE)
    }

    /// Why validators may not use this key (RFC 4034 2.1), as the end of a sentence about it.
    pub fn defect(&self) -> Option<&'static str> {
        if !self.dnskey.has(Dnskey::ZONE) {
            Some("lacks the Zone flag")
        } else if self.dnskey.protocol != 3 {
            Some("does not have protocol 3")
        } else if matches!(self.public(), Err(KeyProblem::Malformed(_))) {
            Some("is malformed")
        } else {
            None
        }
    }

    /// Whether trust can pass through it.
    pub(crate) fn is_usable(&self) -> bool {
        self.defect().is_none() && !self.is_revoked()
    }

    /// The work of one verification beyond hashing, in bytes' worth. Long RSA exponents cost milliseconds.
    pub fn cost(&self) -> usize {
        match RsaParts::parse(self.dnskey.key) {
            Some(rsa) if algorithm::is_rsa(self.dnskey.algorithm) && rsa.exponent_bits() > 64 => {
                rsa.exponent_bits() << 11
            }
            _ => 0,
        }
    }
}

/// The distinct keys at each name, from every source. Being in here confers nothing: see [`KeySet`].
pub(crate) type Keyring<'a> = LiteMap<Name, Vec<Key<'a>>>;

pub(crate) fn keyring(evidence: Evidence<'_>) -> Keyring<'_> {
    let mut keyring = LiteMap::new();
    for node in Index::nodes(&evidence.index.sets) {
        let versions = node.iter().filter(|rrset| rrset.rtype == Type::DNSKEY);
        let records = evidence.distinct(versions.flat_map(|rrset| evidence.index.members(rrset)).copied());
        let keys = records.into_iter().filter_map(|index| Key::new(index, evidence.record(index)));
        let keys: Vec<Key> = keys.take(limits::KEYS_PER_NAME).collect();
        if !keys.is_empty() {
            keyring.insert(node[0].owner.clone(), keys);
        }
    }
    keyring
}

/// The keys of one version of a zone's DNSKEY RRset, and what is known of their signatures on it.
#[derive(Clone, Default)]
pub(crate) struct KeySet<'a> {
    pub rrset: Option<&'a Rrset>,
    pub keys: Vec<&'a Key<'a>>,
    /// Whether the zone has no other keys.
    pub is_complete: bool,
    /// Whether keys were left out for being past the limit.
    pub is_over_limit: bool,
    /// The tag and algorithm that each signature on the key set names.
    signers: Vec<(u16, u8)>,
    has_all_signatures: bool,
}

impl<'a> KeySet<'a> {
    /// For a zone that is known to have no keys.
    pub fn empty() -> Self {
        Self { is_complete: true, ..Self::default() }
    }

    pub fn of(checker: &SignatureChecker<'a>, rrset: &'a Rrset) -> Self {
        Self { rrset: Some(rrset), ..Self::of_versions(checker, &[rrset]) }
    }

    /// Every key that was given for a name. This is for comparing and advising, never for a verdict.
    pub fn pooled(checker: &SignatureChecker<'a>, zone: &Name) -> Self {
        let versions: Vec<&Rrset> = checker.evidence.index.find(zone, Type::DNSKEY).iter().collect();
        Self::of_versions(checker, &versions)
    }

    pub fn of_versions(checker: &SignatureChecker<'a>, versions: &[&'a Rrset]) -> Self {
        let evidence = checker.evidence;
        let Some(first) = versions.first() else { return Self::default() };
        let members = evidence.distinct(versions.iter().flat_map(|rrset| evidence.index.members(rrset)).copied());
        let is_member = |key: &&Key| members.iter().any(|&member| evidence.record(member).rdata == key.record.rdata);
        let known = checker.keys(&first.owner);
        let keys: Vec<&Key> = known.iter().filter(is_member).collect();
        let signatures = versions.iter().flat_map(|rrset| evidence.signatures(rrset)).take(1024);
        let signers: Vec<(u16, u8)> = signatures.map(|signature| (signature.key_tag, signature.algorithm)).collect();
        // In a hand-picked snippet a KSK's signature may just have been left out, unless another KSK's is there.
        let is_signing_ksk =
            |key: &&Key| key.dnskey.has(Dnskey::SEP) && signers.contains(&(key.tag, key.dnskey.algorithm));
        let has_all_signatures =
            keys.iter().any(is_signing_ksk) || versions.iter().any(|rrset| evidence.expects_signatures(rrset));
        let is_over_limit = known.len() == limits::KEYS_PER_NAME && members.len() > keys.len();
        let mut key_set = Self { rrset: None, keys, is_complete: false, is_over_limit, signers, has_all_signatures };
        let shows_all_keys = |rrset: &&'a Rrset| {
            let verifies = |signature: &super::Examined| matches!(signature.outcome, SignatureResult::Verified { .. });
            evidence.is_complete(rrset) || checker.examine(rrset, &first.owner, &key_set).iter().any(verifies)
        };
        key_set.is_complete = !is_over_limit && versions.iter().take(4).any(shows_all_keys);
        key_set
    }

    /// The same, for a caller that knows whether every signature on the key set is at hand.
    pub fn with_all_signatures(self, has_all: bool) -> Self {
        Self { has_all_signatures: self.has_all_signatures || has_all, ..self }
    }

    pub fn is_signed(&self) -> bool {
        !self.signers.is_empty()
    }

    /// Whether a signature on the key set names this key. `None` if the input cannot tell.
    pub fn is_signed_by(&self, key: &Key) -> Option<bool> {
        if self.signers.contains(&(key.tag, key.dnskey.algorithm)) {
            Some(true)
        } else {
            self.has_all_signatures.then_some(false)
        }
    }
}
