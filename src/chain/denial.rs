//! What a zone's NSEC or NSEC3 records prove about a name (RFC 4035 5.4, RFC 5155 8, RFC 6840 4, RFC 9824).
//! Signatures are not looked at here.

use std::collections::HashMap;

use crate::check::{Set, spans};
use crate::dns::{Name, Type};
use crate::dnssec::{HashParameters, nsec3_hash};
use crate::limits;
use crate::rules::{self, Rule};
use crate::types::bitmap;

pub type Hash = [u8; 20];

#[derive(Clone)]
pub enum Span<'a> {
    Names { next: Name },
    Hashes { own: Hash, next: &'a [u8], parameters: HashParameters<'a>, opt_out: bool },
}

/// One NSEC or NSEC3 record.
#[derive(Clone)]
pub struct Link<'a> {
    pub record: usize,
    pub set: &'a Set,
    pub span: Span<'a>,
    pub bitmap: &'a [u8],
}

impl<'a> Link<'a> {
    fn has(&self, rtype: Type) -> bool {
        bitmap::contains(self.bitmap, rtype)
    }

    /// The parent's side of a zone cut.
    fn is_delegation(&self) -> bool {
        self.has(Type::NS) && !self.has(Type::SOA)
    }

    pub fn is_opt_out(&self) -> bool {
        matches!(self.span, Span::Hashes { opt_out: true, .. })
    }

    pub fn parameters(&self) -> Option<HashParameters<'a>> {
        if let Span::Hashes { parameters, .. } = self.span { Some(parameters) } else { None }
    }
}

#[derive(Default)]
pub struct Hasher<'a>(HashMap<(Name, HashParameters<'a>), Hash>);

impl<'a> Hasher<'a> {
    pub fn is_spent(&self) -> bool {
        self.0.len() >= limits::CHAIN_HASHES
    }

    fn hash(&mut self, name: &Name, parameters: HashParameters<'a>) -> Option<Hash> {
        let is_spent = self.is_spent();
        (!is_spent).then(|| {
            *self
                .0
                .entry((name.clone(), parameters))
                .or_insert_with(|| nsec3_hash(name, parameters.salt, parameters.iterations))
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Claim {
    /// NXDOMAIN, for a query of this type.
    NoName(Type),
    /// An empty answer, or any absence if there is no response code to go by.
    NoData(Type),
    NoDs,
    /// The answer came from the wildcard below the ancestor with this many labels.
    Wildcard(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Conclusion {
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
    TooCostly,
}

pub struct Step<'a> {
    pub role: &'static str,
    pub name: Name,
    pub hash: Option<Hash>,
    pub link: Link<'a>,
    /// Whether the record is at the name, not around it.
    pub is_match: bool,
}

pub type Failure = (&'static Rule, String);

pub struct Proof<'a> {
    pub steps: Vec<Step<'a>>,
    pub conclusion: Result<Conclusion, Failure>,
    /// Records that the proof needed, and whose signatures failed.
    pub unsigned: Vec<Link<'a>>,
}

/// Works out one proof from records of one kind: NSEC, or NSEC3 with one set of parameters.
pub struct Prover<'p, 'a> {
    pub zone: &'p Name,
    pub links: &'p [&'p Link<'a>],
    pub hasher: &'p mut Hasher<'a>,
    pub steps: Vec<Step<'a>>,
}

impl<'p, 'a> Prover<'p, 'a> {
    /// The record at `name`, or with `is_match` false the one around it. It becomes a step of the proof.
    fn find(&mut self, role: &'static str, name: &Name, is_match: bool) -> Option<&'p Link<'a>> {
        let hash = match self.links.first()?.parameters() {
            Some(parameters) => Some(self.hasher.hash(name, parameters)?),
            None => None,
        };
        let link = *self.links.iter().find(|link| match (&link.span, hash) {
            (Span::Hashes { own, .. }, Some(hash)) if is_match => *own == hash,
            (Span::Hashes { own, next, .. }, Some(hash)) => spans(&own[..], &hash, next),
            _ if is_match => link.set.owner == *name,
            (Span::Names { next }, _) => link.set.owner < *name && (name < next || next == self.zone),
            _ => false,
        })?;
        self.steps.push(Step { role, name: name.clone(), hash, link: link.clone(), is_match });
        Some(link)
    }

    /// What the record at a name says of a type.
    fn lacks_type(link: &Link, name: &Name, rtype: Type) -> Result<Conclusion, Failure> {
        let is_nsec = link.parameters().is_none();
        // An NSEC shows by being there that NSEC and RRSIG exist, whatever its bits say.
        let exists = match rtype {
            Type::NSEC | Type::RRSIG if is_nsec => true,
            Type::ANY => bitmap::types(link.bitmap).any(|listed| !matches!(listed, Type::NSEC | Type::RRSIG)),
            _ => link.has(rtype),
        };
        match () {
            _ if link.has(Type::NXNAME) => Ok(Conclusion::CompactNoName),
            _ if link.is_delegation() && !link.has(Type::DS) => Ok(Conclusion::Unsigned),
            _ if link.is_delegation() && rtype != Type::DS => Err((
                &rules::DENIAL_WRONG_SIDE,
                format!("the record for {name} is the parent's, which can deny only a DS"),
            )),
            _ if rtype == Type::DS && link.has(Type::SOA) && !name.is_root() => Err((
                &rules::DENIAL_WRONG_SIDE,
                format!("the record for {name} is the child's, which cannot deny its own DS"),
            )),
            _ if exists => Err((&rules::DENIAL_TYPE_EXISTS, format!("the record for {name} lists that type"))),
            _ if link.has(Type::CNAME) => Err((
                &rules::DENIAL_TYPE_EXISTS,
                format!("the record for {name} lists a CNAME, which should have been the answer"),
            )),
            _ if link.bitmap.is_empty() => Ok(Conclusion::EmptyNonTerminal),
            _ => Ok(Conclusion::NoType),
        }
    }

    /// RFC 6840 4.1: a record at a delegation or a DNAME says nothing about the names below it.
    fn blocks_descent(link: &Link, ancestor: &Name) -> Option<Result<Conclusion, Failure>> {
        match (link.is_delegation(), link.has(Type::DNAME)) {
            (true, _) if !link.has(Type::DS) => Some(Ok(Conclusion::Unsigned)),
            (false, false) => None,
            _ => Some(Err((
                &rules::DENIAL_WRONG_SIDE,
                format!("{ancestor} is a delegation or DNAME, so nothing below it can be denied here"),
            ))),
        }
    }

    fn uncovered(name: &Name) -> Failure {
        (&rules::DENIAL_NAME_UNCOVERED, format!("no record covers {name}"))
    }

    /// The closest encloser and the record that covers the name below it; or a conclusion reached on the way.
    fn closest_encloser(&mut self, name: &Name) -> Result<(Name, &'p Link<'a>), Result<Conclusion, Failure>> {
        if self.links.first().is_some_and(|link| link.parameters().is_some()) {
            let zone = self.zone;
            let mut ancestors = name.ancestors().skip(1).take_while(|ancestor| ancestor.is_within(zone));
            let found =
                ancestors.find_map(|ancestor| Some((self.find("closest encloser", &ancestor, true)?, ancestor)));
            let (link, encloser) = found
                .ok_or_else(|| Err((&rules::DENIAL_NO_ENCLOSER, format!("no NSEC3 matches an ancestor of {name}"))))?;
            Self::blocks_descent(link, &encloser).map_or(Ok(()), Err)?;
            let next_closer = name.suffix(encloser.label_count() + 1);
            return Ok((
                encloser,
                self.find("next closer name", &next_closer, false).ok_or_else(|| Err(Self::uncovered(&next_closer)))?,
            ));
        }
        let link = self.find("name", name, false).ok_or_else(|| Err(Self::uncovered(name)))?;
        let (owner, Span::Names { next }) = (&link.set.owner, &link.span) else {
            return Err(Err(Self::uncovered(name)));
        };
        name.is_below(owner).then(|| Self::blocks_descent(link, owner)).flatten().map_or(Ok(()), Err)?;
        if next.is_below(name) {
            return Err(Ok(Conclusion::EmptyNonTerminal));
        }
        Ok((std::cmp::max_by_key(name.common_ancestor(owner), name.common_ancestor(next), Name::label_count), link))
    }

    fn absence(&mut self, name: &Name, rtype: Type, needs_wildcard: bool) -> Result<Conclusion, Failure> {
        if let Some(link) = self.find("name", name, true) {
            return Self::lacks_type(link, name, rtype);
        }
        let (encloser, cover) = match self.closest_encloser(name) {
            Ok(found) => found,
            Err(conclusion) => return conclusion,
        };
        let Some(wildcard) = encloser.child(b"*") else { return Ok(Conclusion::NoName) };
        let conclusion = if cover.is_opt_out() && rtype == Type::DS && !needs_wildcard {
            // RFC 5155 8.6: no wildcard can stand for a DS.
            Conclusion::OptOut
        } else if let Some(link) = self.find("wildcard", &wildcard, true) {
            Self::lacks_type(link, &wildcard, rtype).map(|_| Conclusion::WildcardLacksType)?
        } else {
            match self.find("wildcard", &wildcard, false).map(|link| &link.span) {
                Some(Span::Names { next }) if next.is_below(&wildcard) => Conclusion::WildcardLacksType,
                Some(_) => Conclusion::NoName,
                // Erratum 3441: an empty non-terminal above an opted-out delegation has no NSEC3 either.
                None if cover.is_opt_out() && !needs_wildcard => Conclusion::OptOut,
                None => {
                    return Err((
                        &rules::DENIAL_WILDCARD_UNCOVERED,
                        format!("no record covers the wildcard {wildcard}"),
                    ));
                }
            }
        };
        let is_contradicted = needs_wildcard && conclusion == Conclusion::WildcardLacksType;
        Ok(if cover.is_opt_out() && !is_contradicted { Conclusion::OptOut } else { conclusion })
    }

    fn wildcard_applies(&mut self, name: &Name, labels: usize) -> Result<Conclusion, Failure> {
        let closer = || (&rules::DENIAL_WRONG_WILDCARD, format!("a name closer to {name} than the wildcard exists"));
        let next_closer = name.suffix(labels + 1);
        if self.find("next closer name", &next_closer, true).is_some() {
            return Err(closer());
        }
        if self.links.first().is_some_and(|link| link.parameters().is_some()) {
            let link =
                self.find("next closer name", &next_closer, false).ok_or_else(|| Self::uncovered(&next_closer))?;
            return Ok(if link.is_opt_out() { Conclusion::OptOut } else { Conclusion::NoName });
        }
        match self.closest_encloser(name) {
            Ok((encloser, _)) if encloser.label_count() == labels => Ok(Conclusion::NoName),
            Err(Err(failure)) => Err(failure),
            _ => Err(closer()),
        }
    }

    pub fn prove(mut self, name: &Name, claim: Claim) -> Proof<'a> {
        let costly = self
            .links
            .first()
            .filter(|link| link.parameters().is_some_and(|p| p.iterations > limits::NSEC3_ITERATIONS));
        let conclusion = match (costly, claim) {
            // RFC 9276 3.2: the record's signature must still hold, so it is a step.
            (Some(&link), _) => {
                self.steps.push(Step {
                    role: "too many iterations",
                    name: name.clone(),
                    hash: None,
                    link: link.clone(),
                    is_match: false,
                });
                Ok(Conclusion::TooCostly)
            }
            (None, Claim::NoName(rtype)) => self.absence(name, rtype, true),
            // RFC 5155 8.6: a DS is denied at its own name or by opt-out, never by a delegation above it.
            (None, Claim::NoData(Type::DS)) => match self.absence(name, Type::DS, false) {
                Ok(Conclusion::Unsigned) if self.steps.iter().all(|step| step.name != *name || !step.is_match) => {
                    Err((
                        &rules::DENIAL_WRONG_SIDE,
                        format!("{name} is below a delegation, so this zone cannot deny its DS"),
                    ))
                }
                conclusion => conclusion,
            },
            (None, Claim::NoData(rtype)) => self.absence(name, rtype, false),
            (None, Claim::NoDs) => {
                self.absence(name, Type::DS, false).or_else(|failure| self.is_in_zone(name, failure))
            }
            (None, Claim::Wildcard(labels)) => self.wildcard_applies(name, labels),
        };
        Proof { steps: self.steps, conclusion, unsigned: Vec::new() }
    }

    /// To rule out a delegation it is enough that the name is an alias, or does not exist, wildcard or no wildcard.
    fn is_in_zone(&self, name: &Name, failure: Failure) -> Result<Conclusion, Failure> {
        let is_alias = |step: &Step| step.name == *name && step.link.has(Type::CNAME) && !step.link.has(Type::NS);
        let is_covered = |step: &Step| !step.is_match && step.role != "wildcard";
        let is_settled = failure.0.code != rules::DENIAL_WRONG_SIDE.code
            && self.steps.iter().any(|step| is_covered(step) || (step.is_match && is_alias(step)));
        if is_settled { Ok(Conclusion::NoType) } else { Err(failure) }
    }
}
