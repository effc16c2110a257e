//! Gathers a zone's denial records from a source, and finds a proof among those that are validly signed.

use std::rc::Rc;

use super::denial::{Claim, Flaw, Link, Proof, Span};
use super::prover::Prover;
use super::rrset::signers;
use super::signature::Support;
use super::trace::{Denial, Denied, PassedOver, Step};
use super::validator::Validator;
use super::verdict::Security;
use super::versions::AnswerSource;
use super::whole_zone::served_parameters;
use crate::dns::{Name, Type, sort};
use crate::dnssec::{HashParameters, Nsec, Nsec3};
use crate::evidence::Rrset;
use crate::limits;

/// Denial records of one kind, in canonical order: NSEC, or NSEC3 with one set of parameters.
pub(super) struct Links<'a> {
    pub parameters: Option<HashParameters<'a>>,
    pub links: Vec<Link<'a>>,
}

impl<'a> Validator<'a> {
    /// The zones that could hold `name` and sign denial records or an SOA in this source, the deepest first.
    pub(super) fn deniers(&mut self, source: AnswerSource<'a>, name: &Name) -> Vec<Name> {
        let all: Rc<[Name]> = match source {
            AnswerSource::Zone(zone) => return vec![zone.apex.clone()],
            AnswerSource::Unanswered(_) | AnswerSource::NotFetched => return Vec::new(),
            _ => {
                let find = || signers(&self.checker, self.view.denial_rrsets(source, &Name::root())).into();
                self.deniers.entry(source.id()).or_insert_with(find).clone()
            }
        };
        let mut deniers = all.iter().filter(|zone| name.is_within(zone)).cloned().collect();
        self.keep_first_signers(&mut deniers);
        deniers
    }

    fn link(&self, zone: &Name, rrset: &'a Rrset, record: usize) -> Option<Link<'a>> {
        let rdata = &self.evidence.record(record).rdata;
        match rrset.rtype {
            Type::NSEC => {
                // None may point out of its zone.
                let nsec = Nsec::parse(rdata).filter(|nsec| nsec.next.is_within(zone))?;
                Some(Link { record, rrset, span: Span::Names { next: nsec.next }, bitmap: nsec.bitmap })
            }
            Type::NSEC3 if rrset.owner.label_count() == zone.label_count() + 1 => {
                let nsec3 = Nsec3::parse(rdata).filter(Nsec3::is_usable)?;
                let span = Span::Hashes {
                    own: Nsec3::owner_hash(&rrset.owner)?,
                    next: nsec3.next,
                    parameters: nsec3.parameters,
                    opt_out: nsec3.is_opt_out(),
                };
                Some(Link { record, rrset, span, bitmap: nsec3.bitmap })
            }
            _ => None,
        }
    }

    fn links(&mut self, zone: &Name, source: AnswerSource<'a>) -> Rc<[Links<'a>]> {
        let key = (zone.clone(), source.id());
        if let Some(known) = self.links.get(&key) {
            return known.clone();
        }
        let mut links = Vec::new();
        for rrset in self.view.denial_rrsets(source, zone) {
            // One that is unsigned is tried too, so that its missing signature is what gets reported.
            let is_zones = if rrset.is_signed() {
                self.evidence.signatures(rrset).any(|signature| signature.signer == *zone)
            } else {
                source.expects_proof()
            };
            if is_zones || matches!(source, AnswerSource::Zone(_)) {
                links.extend(self.evidence.index.members(rrset).iter().filter_map(|&one| self.link(zone, rrset, one)));
            }
        }
        if let AnswerSource::Zone(file) = source {
            let served = served_parameters(self.evidence, file);
            links.retain(|link| link.parameters().map_or(served.is_empty(), |parameters| served.contains(&parameters)));
        }
        let order = |link: &Link<'a>| (link.parameters(), &link.rrset.owner, &self.evidence.record(link.record).rdata);
        sort::by(&mut links, |a, b| order(a).cmp(&order(b)));
        let kinds = links.chunk_by(|a, b| a.parameters() == b.parameters());
        let kinds: Rc<[Links]> =
            kinds.map(|kind| Links { parameters: kind[0].parameters(), links: kind.into() }).collect();
        self.links.insert(key, kinds.clone());
        kinds
    }

    /// How far a denial record can be relied on. Where there are several copies of it, as far as the worst.
    fn link_security(&mut self, zone: &Name, link: &Link<'a>, source: AnswerSource<'a>) -> Security {
        let mut copies = vec![link.rrset];
        if matches!(source, AnswerSource::Anywhere) {
            let rdata = &self.evidence.record(link.record).rdata;
            let is_copy = |other: &&Rrset| {
                self.view.versions.is_loose(other) && self.evidence.first_record(other).rdata == *rdata
            };
            copies.extend(self.evidence.index.find(&link.rrset.owner, link.rrset.rtype).iter().filter(is_copy));
        }
        let security = |rrset: &'a Rrset| match self.support(rrset, zone) {
            // One that a wildcard made proves nothing.
            Support::Valid { labels } if labels < rrset.owner.label_count() => Security::Bogus,
            support => support.security(),
        };
        copies.into_iter().map(security).max().unwrap_or(Security::Unknown)
    }

    /// What a zone's denial records in one source prove. Leaves no step.
    pub(super) fn prove(&mut self, zone: &Name, source: AnswerSource<'a>, name: &Name, claim: Claim) -> Proof<'a> {
        let mut furthest = Proof::failed(Flaw::NoRecords);
        let mut rejected: Vec<Link> = Vec::new();
        let kinds = self.links(zone, source);
        for kind in kinds.iter().take(limits::DENIAL_KINDS) {
            while rejected.len() <= limits::REJECTED_DENIAL_RECORDS {
                let mut proof = Prover::new(zone, kind, &rejected, &mut self.hasher).prove(name, claim);
                let securities: Vec<Security> =
                    proof.parts.iter().map(|part| self.link_security(zone, &part.link, source)).collect();
                if let Some(bad) = securities.iter().position(|security| security.is_broken()) {
                    rejected.push(proof.parts[bad].link.clone());
                    continue;
                }
                proof.is_verified = securities.iter().all(|&security| security == Security::Secure);
                if proof.conclusion.is_ok() {
                    return proof;
                }
                if proof.parts.len() > furthest.parts.len() || matches!(furthest.conclusion, Err(Flaw::NoRecords)) {
                    furthest = proof;
                }
                break;
            }
        }
        if rejected.len() > limits::REJECTED_DENIAL_RECORDS {
            self.passed_over = Some(PassedOver::BadDenialRecords);
        } else if kinds.len() > limits::DENIAL_KINDS {
            self.passed_over = Some(PassedOver::DenialKinds);
        }
        Proof { rejected, ..furthest }
    }

    /// Puts a proof in the trace, after the signatures of the records that it used or had to reject.
    pub(super) fn conclude(
        &mut self,
        zone: &Name,
        denied: Denied,
        mut proof: Proof<'a>,
        source: AnswerSource<'a>,
        security: Security,
    ) {
        let mut rrsets: Vec<&Rrset> = Vec::new();
        for link in proof.parts.iter().map(|part| &part.link).chain(&proof.rejected) {
            if !rrsets.iter().any(|&known| std::ptr::eq(known, link.rrset)) {
                rrsets.push(link.rrset);
            }
        }
        let mut has_bad_signature = false;
        for rrset in rrsets {
            let trust = self.zone(zone);
            let mut check = self.check_signatures(rrset, zone, &trust.keys, None);
            check.security = check.support.security().under(trust.security);
            has_bad_signature |= check.support.security().is_broken();
            self.trace.steps.push(Step::Rrset(check));
        }
        if has_bad_signature && proof.conclusion.is_err() {
            proof.conclusion = Err(Flaw::BadSignatures);
        }
        let denial = Denial { zone: zone.clone(), denied, proof, reply: source.reply(), security };
        self.trace.steps.push(Step::Denial(Box::new(denial)));
    }
}
