//! The terms of a proof of absence: its records, what it claims, and how it can end.

use std::collections::HashMap;

use super::signature::Budget;
use super::verdict::Security;
use crate::dns::{Name, Type};
use crate::dnssec::{HashParameters, nsec3_hash};
use crate::evidence::Rrset;
use crate::limits;
use crate::types::bitmap;

pub use crate::dnssec::spans;

pub(crate) type Hash = [u8; 20];

#[derive(Clone)]
pub(crate) enum Span<'a> {
    Names { next: Name },
    Hashes { own: Hash, next: &'a [u8], parameters: HashParameters<'a>, opt_out: bool },
}

/// One NSEC or NSEC3 record.
#[derive(Clone)]
pub(crate) struct Link<'a> {
    pub record: usize,
    pub rrset: &'a Rrset,
    pub span: Span<'a>,
    pub bitmap: &'a [u8],
}

impl<'a> Link<'a> {
    pub(super) fn has(&self, rtype: Type) -> bool {
        bitmap::contains(self.bitmap, rtype)
    }

    /// The parent's side of a zone cut.
    pub(super) fn is_delegation(&self) -> bool {
        self.has(Type::NS) && !self.has(Type::SOA)
    }

    pub fn is_opt_out(&self) -> bool {
        matches!(self.span, Span::Hashes { opt_out: true, .. })
    }

    pub fn parameters(&self) -> Option<HashParameters<'a>> {
        if let Span::Hashes { parameters, .. } = self.span { Some(parameters) } else { None }
    }
}

/// Hashes names for NSEC3, within the limits for one chain (CVE-2023-50868) and for one check.
pub(super) struct Hasher<'a> {
    known: HashMap<(Name, HashParameters<'a>), Hash>,
    work: &'a Budget,
    is_spent: bool,
}

impl<'a> Hasher<'a> {
    pub fn new(work: &'a Budget) -> Self {
        Self { known: HashMap::new(), work, is_spent: false }
    }

    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    pub fn start_afresh(&mut self) {
        self.known.clear();
        self.is_spent = false;
    }

    pub fn work(&self) -> &'a Budget {
        self.work
    }

    pub fn hash(&mut self, name: &Name, parameters: HashParameters<'a>) -> Option<Hash> {
        let key = (name.clone(), parameters);
        if let Some(&known) = self.known.get(&key) {
            return Some(known);
        }
        self.is_spent |= self.known.len() >= limits::CHAIN_HASHES || !self.work.spend(parameters.cost());
        if self.is_spent {
            return None;
        }
        let hash = nsec3_hash(name, parameters.salt, parameters.iterations);
        self.known.insert(key, hash);
        Some(hash)
    }
}

/// What is to be proved of a name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    /// NXDOMAIN, for a query of this type.
    NoName(Type),
    /// An empty answer, or any absence if there is no response code to go by.
    NoData(Type),
    /// That it is not a secure delegation.
    NoDs,
    /// That its answer came from the wildcard below the ancestor with this many labels.
    Wildcard(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Conclusion {
    NoName,
    /// RFC 9824: the name does not exist, said by a record at that very name.
    CompactNoName,
    NoType,
    EmptyNonTerminal,
    /// The name does not exist, and the wildcard that stands for it lacks the type.
    WildcardLacksType,
    /// The name is at or below a delegation that has no DS.
    Unsigned,
    OptOut,
    /// The zone's NSEC3 records have more iterations than validators will do (RFC 9276 3.2).
    TooCostly,
}

/// Why a proof fails.
#[derive(Clone)]
pub(crate) enum Flaw {
    NoRecords,
    /// The records are there, and their signatures fail.
    BadSignatures,
    /// The record at this name is the parent's, and the type is not DS.
    ParentsRecord(Name),
    /// The record at this name is the child's, and the type is DS.
    ChildsRecord(Name),
    /// The name is below this delegation or DNAME.
    BelowCut(Name),
    /// The DS of this name is for a zone further down to deny.
    DsBelowDelegation(Name),
    TypeListed(Name),
    CnameListed(Name),
    NameUncovered(Name),
    NoEncloser(Name),
    WildcardUncovered(Name),
    /// A name exists that is closer to this one than the wildcard.
    CloserName(Name),
}

/// What a record is in a proof for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Name,
    ClosestEncloser,
    NextCloser,
    Wildcard,
    Iterations,
}

/// One record of a proof, and the name that it matches or covers.
pub(crate) struct ProofPart<'a> {
    pub purpose: Purpose,
    pub name: Name,
    pub hash: Option<Hash>,
    pub link: Link<'a>,
    /// Whether the record is at the name, not around it.
    pub is_match: bool,
}

pub(crate) struct Proof<'a> {
    pub parts: Vec<ProofPart<'a>>,
    pub conclusion: Result<Conclusion, Flaw>,
    /// Whether every record that it uses has a valid signature. If not, they could not be checked.
    pub is_verified: bool,
    /// Records that it needed, and whose signatures failed.
    pub rejected: Vec<Link<'a>>,
}

impl Proof<'_> {
    pub(super) fn failed(flaw: Flaw) -> Self {
        Self { parts: Vec::new(), conclusion: Err(flaw), is_verified: false, rejected: Vec::new() }
    }

    /// For a proof that cannot be taken whatever it concludes, being about something else or from the wrong zone.
    pub(super) fn disowned(self) -> Self {
        if self.conclusion.is_ok() { Self::failed(Flaw::NoRecords) } else { self }
    }

    /// What it means for the answer if its zone is secure.
    pub(super) fn security(&self) -> Security {
        let signatures = if self.is_verified { Security::Secure } else { Security::Unknown };
        match self.conclusion {
            Err(_) => Security::Bogus,
            Ok(Conclusion::Unsigned | Conclusion::OptOut | Conclusion::TooCostly) => {
                Security::Insecure.under(signatures)
            }
            Ok(_) => signatures,
        }
    }
}
