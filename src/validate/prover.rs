//! What a zone's NSEC or NSEC3 records prove about a name (RFC 4035 5.4, RFC 5155 8, RFC 6840 4, RFC 9824).
//! Signatures are not looked at here.

use std::ops::ControlFlow;

use super::denial::{Claim, Conclusion, Flaw, Hasher, Link, Proof, ProofPart, Purpose, Span, spans};
use super::proof::Links;
use crate::dns::{Name, Type};
use crate::limits;
use crate::types::bitmap;

/// How many records before a name are tried as the one that covers it. In a sound chain it is the nearest.
const NEIGHBOURS: usize = 64;

/// Where the reasoning ends.
type Reached = Result<Conclusion, Flaw>;

/// Works out one proof from records of one kind.
pub(super) struct Prover<'p, 'a> {
    zone: &'p Name,
    kind: &'p Links<'a>,
    rejected: &'p [Link<'a>],
    hasher: &'p mut Hasher<'a>,
    parts: Vec<ProofPart<'a>>,
}

impl<'p, 'a> Prover<'p, 'a> {
    pub fn new(zone: &'p Name, kind: &'p Links<'a>, rejected: &'p [Link<'a>], hasher: &'p mut Hasher<'a>) -> Self {
        Self { zone, kind, rejected, hasher, parts: Vec::new() }
    }

    pub fn prove(mut self, name: &Name, claim: Claim) -> Proof<'a> {
        let is_too_costly = self.kind.parameters.is_some_and(|used| used.iterations > limits::NSEC3_ITERATIONS);
        let conclusion = match claim {
            _ if is_too_costly => self.too_costly(name),
            Claim::NoName(rtype) => self.absence(name, rtype, true),
            Claim::NoData(rtype) => self.absence(name, rtype, false),
            Claim::NoDs => self.absence(name, Type::DS, false).or_else(|flaw| self.rules_out_cut(name, flaw)),
            Claim::Wildcard(labels) => self.wildcard_applies(name, labels),
        };
        // RFC 5155 8.6: a DS is denied at its own name or by opt-out, never by a delegation above it.
        let is_for_ds = matches!(claim, Claim::NoName(Type::DS) | Claim::NoData(Type::DS));
        let is_at_name = self.parts.iter().any(|part| part.is_match && part.name == *name);
        let conclusion = match conclusion {
            Ok(Conclusion::Unsigned) if is_for_ds && !is_at_name => Err(Flaw::DsBelowDelegation(name.clone())),
            conclusion => conclusion,
        };
        Proof { parts: self.parts, conclusion, is_verified: false, rejected: Vec::new() }
    }

    fn is_rejected(&self, link: &Link) -> bool {
        self.rejected.iter().any(|rejected| rejected.record == link.record)
    }

    /// Nothing is hashed, but one record's signature must still hold (RFC 9276 3.2).
    fn too_costly(&mut self, name: &Name) -> Reached {
        let link = self.kind.links.iter().find(|link| !self.is_rejected(link)).ok_or(Flaw::NoRecords)?.clone();
        self.parts.push(ProofPart {
            purpose: Purpose::Iterations,
            name: name.clone(),
            hash: None,
            link,
            is_match: false,
        });
        Ok(Conclusion::TooCostly)
    }

    fn matching(&mut self, purpose: Purpose, name: &Name) -> Option<&'p Link<'a>> {
        self.find(purpose, name, true)
    }

    fn covering(&mut self, purpose: Purpose, name: &Name) -> Option<&'p Link<'a>> {
        self.find(purpose, name, false)
    }

    /// The record that is found becomes a part of the proof.
    fn find(&mut self, purpose: Purpose, name: &Name, is_match: bool) -> Option<&'p Link<'a>> {
        let hash = match self.kind.parameters {
            Some(parameters) => Some(self.hasher.hash(name, parameters)?),
            None => None,
        };
        let links = &self.kind.links;
        let after = links.partition_point(|link| match (&link.span, hash) {
            (Span::Hashes { own, .. }, Some(hash)) => *own <= hash,
            _ => link.rrset.owner <= *name,
        });
        // The last record of an NSEC3 chain covers the hashes before the first.
        let before = &links[after.saturating_sub(NEIGHBOURS)..after];
        let last = &links[after.max(links.len().saturating_sub(NEIGHBOURS))..];
        let fits = |link: &&Link| match (&link.span, hash) {
            (Span::Hashes { own, .. }, Some(hash)) if is_match => *own == hash,
            (Span::Hashes { own, next, .. }, Some(hash)) => spans(&own[..], &hash, next),
            _ if is_match => link.rrset.owner == *name,
            (Span::Names { next }, _) => link.rrset.owner < *name && (name < next || next == self.zone),
            (Span::Hashes { .. }, None) => false,
        };
        let link = before.iter().chain(last).filter(fits).find(|link| !self.is_rejected(link))?;
        self.parts.push(ProofPart { purpose, name: name.clone(), hash, link: link.clone(), is_match });
        Some(link)
    }

    /// The closest encloser and the record that covers the name below it, unless the proof ends on the way.
    fn closest_encloser(&mut self, name: &Name) -> ControlFlow<Reached, (Name, &'p Link<'a>)> {
        if self.kind.parameters.is_some() { self.hashed_encloser(name) } else { self.plain_encloser(name) }
    }

    /// RFC 5155 8.3.
    fn hashed_encloser(&mut self, name: &Name) -> ControlFlow<Reached, (Name, &'p Link<'a>)> {
        for encloser in name.ancestors().skip(1).take_while(|ancestor| ancestor.is_within(self.zone)) {
            let Some(link) = self.matching(Purpose::ClosestEncloser, &encloser) else { continue };
            descend(link, &encloser)?;
            let next_closer = name.suffix(encloser.label_count() + 1);
            return match self.covering(Purpose::NextCloser, &next_closer) {
                Some(cover) => ControlFlow::Continue((encloser, cover)),
                None => ControlFlow::Break(Err(Flaw::NameUncovered(next_closer))),
            };
        }
        ControlFlow::Break(Err(Flaw::NoEncloser(name.clone())))
    }

    /// The NSEC that covers a name shows its closest encloser too: an ancestor of one of its two ends.
    fn plain_encloser(&mut self, name: &Name) -> ControlFlow<Reached, (Name, &'p Link<'a>)> {
        let Some(link @ Link { span: Span::Names { next }, .. }) = self.covering(Purpose::Name, name) else {
            return ControlFlow::Break(Err(Flaw::NameUncovered(name.clone())));
        };
        let owner = &link.rrset.owner;
        if name.is_below(owner) {
            descend(link, owner)?;
        }
        if next.is_below(name) {
            return ControlFlow::Break(Ok(Conclusion::EmptyNonTerminal));
        }
        let encloser = std::cmp::max_by_key(name.common_ancestor(owner), name.common_ancestor(next), Name::label_count);
        ControlFlow::Continue((encloser, link))
    }

    fn absence(&mut self, name: &Name, rtype: Type, is_nxdomain: bool) -> Reached {
        if let Some(link) = self.matching(Purpose::Name, name) {
            return lacks_type(link, name, rtype);
        }
        let (encloser, cover) = match self.closest_encloser(name) {
            ControlFlow::Continue(found) => found,
            ControlFlow::Break(finding) => return finding,
        };
        let may_stop_at_opt_out = cover.is_opt_out() && !is_nxdomain;
        // RFC 5155 8.6: no wildcard can stand for a DS.
        if may_stop_at_opt_out && rtype == Type::DS {
            return Ok(Conclusion::OptOut);
        }
        let conclusion = match encloser.child(b"*") {
            None => Conclusion::NoName,
            Some(wildcard) => match self.wildcard_lacks(&wildcard, rtype) {
                // Erratum 3441: an empty non-terminal above an opted-out delegation has no NSEC3 either.
                Err(Flaw::WildcardUncovered(_)) if may_stop_at_opt_out => Conclusion::OptOut,
                finding => finding?,
            },
        };
        let is_contradicted = is_nxdomain && conclusion == Conclusion::WildcardLacksType;
        Ok(if cover.is_opt_out() && !is_contradicted { Conclusion::OptOut } else { conclusion })
    }

    fn wildcard_lacks(&mut self, wildcard: &Name, rtype: Type) -> Reached {
        if let Some(link) = self.matching(Purpose::Wildcard, wildcard) {
            return lacks_type(link, wildcard, rtype).map(|_| Conclusion::WildcardLacksType);
        }
        match self.covering(Purpose::Wildcard, wildcard).map(|link| &link.span) {
            Some(Span::Names { next }) if next.is_below(wildcard) => Ok(Conclusion::WildcardLacksType),
            Some(_) => Ok(Conclusion::NoName),
            None => Err(Flaw::WildcardUncovered(wildcard.clone())),
        }
    }

    fn wildcard_applies(&mut self, name: &Name, labels: usize) -> Reached {
        let next_closer = name.suffix(labels + 1);
        if self.matching(Purpose::NextCloser, &next_closer).is_some() {
            return Err(Flaw::CloserName(name.clone()));
        }
        if self.kind.parameters.is_some() {
            let link = self.covering(Purpose::NextCloser, &next_closer).ok_or(Flaw::NameUncovered(next_closer))?;
            return Ok(if link.is_opt_out() { Conclusion::OptOut } else { Conclusion::NoName });
        }
        match self.plain_encloser(name) {
            ControlFlow::Continue((encloser, _)) if encloser.label_count() == labels => Ok(Conclusion::NoName),
            ControlFlow::Break(Err(flaw)) => Err(flaw),
            _ => Err(Flaw::CloserName(name.clone())),
        }
    }

    /// To rule out a delegation it is enough that the name is an alias, or does not exist, wildcard or no wildcard.
    fn rules_out_cut(&self, name: &Name, flaw: Flaw) -> Reached {
        let is_wrong_side = matches!(flaw, Flaw::ParentsRecord(_) | Flaw::ChildsRecord(_) | Flaw::BelowCut(_));
        let settles_it = |part: &ProofPart| {
            if part.is_match {
                part.name == *name && part.link.has(Type::CNAME) && !part.link.has(Type::NS)
            } else {
                part.purpose != Purpose::Wildcard
            }
        };
        if !is_wrong_side && self.parts.iter().any(settles_it) { Ok(Conclusion::NoType) } else { Err(flaw) }
    }
}

/// What the record at a name says of a type.
fn lacks_type(link: &Link, name: &Name, rtype: Type) -> Reached {
    let is_listed = match rtype {
        // An NSEC shows by being there that NSEC and RRSIG exist, whatever its bits say.
        Type::NSEC | Type::RRSIG if link.parameters().is_none() => true,
        Type::ANY => bitmap::types(link.bitmap).any(|listed| !matches!(listed, Type::NSEC | Type::RRSIG)),
        _ => link.has(rtype),
    };
    if link.has(Type::NXNAME) {
        Ok(Conclusion::CompactNoName)
    } else if link.is_delegation() && !link.has(Type::DS) {
        Ok(Conclusion::Unsigned)
    } else if link.is_delegation() && rtype != Type::DS {
        Err(Flaw::ParentsRecord(name.clone()))
    } else if rtype == Type::DS && link.has(Type::SOA) && !name.is_root() {
        Err(Flaw::ChildsRecord(name.clone()))
    } else if is_listed {
        Err(Flaw::TypeListed(name.clone()))
    } else if link.has(Type::CNAME) {
        Err(Flaw::CnameListed(name.clone()))
    } else if link.bitmap.is_empty() {
        Ok(Conclusion::EmptyNonTerminal)
    } else {
        Ok(Conclusion::NoType)
    }
}

/// A record at a delegation or a DNAME says nothing about the names below it (RFC 6840 4.1).
fn descend(link: &Link, ancestor: &Name) -> ControlFlow<Reached> {
    if link.is_delegation() && !link.has(Type::DS) {
        ControlFlow::Break(Ok(Conclusion::Unsigned))
    } else if link.is_delegation() || link.has(Type::DNAME) {
        ControlFlow::Break(Err(Flaw::BelowCut(ancestor.clone())))
    } else {
        ControlFlow::Continue(())
    }
}
