//! Gathers a zone's denial records, checks the signatures of those that a proof uses, and reports the outcome.

use std::rc::Rc;

use super::Validator;
use super::denial::{Claim, Conclusion, Link, Proof, Prover, Span};
use super::picture::{Interval, NodeKind, ProofView};
use crate::check::Status;
use crate::check::{Set, Verdict};
use crate::dns::encoding::base32;
use crate::dns::words::capitalise;
use crate::dns::{Class, Finding, Message, Name, Type, sort};
use crate::dnssec::{Nsec, Nsec3};
use crate::rules;
use crate::types::bitmap;

/// Records with bad signatures that one proof may try before it gives up.
const MOST_REJECTIONS: usize = 8;

impl<'a> Validator<'a> {
    fn link(&self, zone: &Name, set: &'a Set, record: usize) -> Option<Link<'a>> {
        let rdata = &self.checker.record(record).rdata;
        let (span, bitmap) = if set.rtype == Type::NSEC {
            // Only a zone's own NSEC at its apex lists SOA, and none may point out of the zone.
            let nsec = Nsec::parse(rdata).filter(|nsec| nsec.next.is_within(zone))?;
            let is_other_side = self.checker.index.members(set).len() > 1
                && bitmap::contains(nsec.bitmap, Type::SOA) != (set.owner == *zone);
            (!is_other_side).then_some((Span::Names { next: nsec.next }, nsec.bitmap))?
        } else {
            let nsec3 =
                Nsec3::parse(rdata).filter(|nsec3| nsec3.is_usable() && set.owner.parent().as_ref() == Some(zone))?;
            (
                Span::Hashes {
                    own: Nsec3::owner_hash(&set.owner)?,
                    next: nsec3.next,
                    parameters: nsec3.parameters,
                    opt_out: nsec3.is_opt_out(),
                },
                nsec3.bitmap,
            )
        };
        Some(Link { record, set, span, bitmap })
    }

    fn links(&mut self, zone: &Name, reply: Option<&Message>) -> Rc<[Link<'a>]> {
        let (index, key) = (self.checker.index, (zone.clone(), reply.map(|reply| reply.group)));
        if !self.links.contains_key(&key) {
            let is_denial = |set: &&Set| {
                matches!(set.rtype, Type::NSEC | Type::NSEC3)
                    && set.class == Class::IN
                    && key.1.is_none_or(|group| set.message == group)
            };
            let sets = index
                .within(zone)
                .iter()
                .filter(is_denial)
                .filter(|&set| self.signers([set], &set.owner).contains(zone));
            let links = sets.flat_map(|set| index.members(set).iter().map(move |&record| (set, record)));
            let links: Rc<[Link]> = links.filter_map(|(set, record)| self.link(zone, set, record)).collect();
            self.links.insert(key.clone(), links);
        }
        self.links[&key].clone()
    }

    /// A denial record counts only as it stands in the zone: one made from a wildcard proves nothing.
    fn is_vouched(&mut self, zone: &Name, link: &Link) -> bool {
        if !self.vouched.contains_key(&link.record) {
            let is_vouched = self.signed_by(zone, link.set, Some(link.record)) == Some(link.set.owner.label_count());
            self.vouched.insert(link.record, is_vouched);
        }
        self.vouched[&link.record]
    }

    /// What the zone's denial records prove: those in `reply`, or without one all in the input. Reports nothing.
    pub(super) fn prove(&mut self, zone: &Name, reply: Option<&Message>, name: &Name, claim: Claim) -> Proof<'a> {
        let all = self.links(zone, reply);
        let mut kinds: Vec<_> = all.iter().map(Link::parameters).collect();
        sort::ascending(&mut kinds);
        kinds.dedup();
        let (mut best, mut unsigned): (Option<Proof>, Vec<Link>) = (None, Vec::new());
        for kind in kinds.into_iter().take(3) {
            let mut links: Vec<&Link> = all.iter().filter(|link| link.parameters() == kind).collect();
            loop {
                let proof =
                    Prover { zone, links: &links, hasher: &mut self.hasher, steps: Vec::new() }.prove(name, claim);
                match proof.steps.iter().find(|step| !self.is_vouched(zone, &step.link)) {
                    None if proof.conclusion.is_ok() => return proof,
                    Some(_) if unsigned.len() >= MOST_REJECTIONS => break,
                    Some(bad) => {
                        links.retain(|link| link.record != bad.link.record);
                        unsigned.push(bad.link.clone());
                    }
                    None => {
                        best = best.filter(|best| best.steps.len() >= proof.steps.len()).or(Some(proof));
                        break;
                    }
                }
            }
        }
        let nothing = || Proof {
            steps: Vec::new(),
            conclusion: Err((&rules::DENIAL_MISSING, "there is no signed NSEC or NSEC3 record".into())),
            unsigned: Vec::new(),
        };
        Proof { unsigned, ..best.unwrap_or_else(nothing) }
    }

    /// Draws the records of a proof, and its intervals.
    fn show(&mut self, zone: &Name, claim: &str, proof: &Proof<'a>, verdict: Verdict) {
        let (checker, mut intervals) = (self.checker, Vec::new());
        for link in proof.steps.iter().map(|step| &step.link).chain(&proof.unsigned) {
            if self.chain.id_of(link.record).is_none() {
                let own = if self.vouched.get(&link.record) == Some(&true) {
                    self.zone(zone).verdict
                } else {
                    Verdict::Bogus
                };
                let node = self.chain.node(
                    zone,
                    NodeKind::Denial,
                    checker.registry.name(link.set.rtype).into(),
                    &link.set.owner.to_string(),
                    own,
                    Some(link.record),
                );
                let accept = self.by_zone(zone);
                self.check_signatures(zone, link.set, Some(node), accept);
                checker.inspect_denial_record(link.set, link.record, &mut self.advised, &mut self.findings);
            }
        }
        for step in &proof.steps {
            let (from, to) = match &step.link.span {
                Span::Names { next } => (step.link.set.owner.to_string(), next.to_string()),
                Span::Hashes { own, next, .. } => (base32(own), base32(next)),
            };
            intervals.push(Interval {
                role: step.role.into(),
                name: step.name.to_string(),
                hash: step.hash.map(|hash| base32(&hash)),
                from,
                to,
                is_match: step.is_match,
                opt_out: step.link.is_opt_out(),
                types: checker.registry.names(bitmap::types(step.link.bitmap)).join(" "),
                record: step.link.record,
            });
        }
        if !intervals.is_empty() && self.chain.proofs.iter().all(|known| known.claim != claim) {
            self.chain.proofs.push(ProofView { claim: claim.into(), verdict, intervals });
        }
    }

    fn conclude(&mut self, zone: &Name, finding: Finding, proof: &Proof<'a>, verdict: Verdict) -> Verdict {
        self.show(zone, &finding.message, proof, verdict);
        let status = match verdict {
            Verdict::Secure => Status::Ok,
            Verdict::Bogus => Status::Error,
            _ => Status::Warning,
        };
        self.tell(
            zone,
            status,
            Finding { records: proof.steps.iter().map(|step| step.link.record).collect(), ..finding },
        );
        verdict
    }

    pub(super) fn accept(&mut self, zone: &Name, statement: &str, proof: &Proof<'a>) -> Verdict {
        self.conclude(zone, Finding::new(&rules::DENIAL_PROVED, statement), proof, Verdict::Secure)
    }

    /// A proof that holds, but that leaves the name outside DNSSEC's protection.
    pub(super) fn accept_unproved(&mut self, zone: &Name, name: &Name, proof: &Proof<'a>) -> Verdict {
        let finding = match proof.conclusion {
            Ok(Conclusion::OptOut) => Finding::new(
                &rules::DENIAL_OPT_OUT,
                format!("{name} falls in an opt-out span of {zone}, which proves nothing about it."),
            ),
            _ => return self.accept_unsigned(zone, name, proof),
        };
        self.conclude(zone, finding, proof, Verdict::Insecure)
    }

    pub(super) fn accept_unsigned(&mut self, zone: &Name, name: &Name, proof: &Proof<'a>) -> Verdict {
        let message = match (&proof.conclusion, proof.steps.last()) {
            (Ok(Conclusion::OptOut), _) => format!("{name} has no DS: it falls in an opt-out span of {zone}"),
            (Ok(Conclusion::TooCostly), _) => format!(
                "{zone} uses over {} NSEC3 iterations, so what it says of {name} counts as unsigned.",
                crate::limits::NSEC3_ITERATIONS
            ),
            (_, Some(step)) if step.is_match => format!("{zone} proves that {} is delegated with no DS.", step.name),
            _ => format!("{zone} proves that {name} lies below a delegation with no DS."),
        };
        self.conclude(zone, Finding::new(&rules::DELEGATION_INSECURE, message), proof, Verdict::Insecure);
        if let Some((step, Ok(Conclusion::Unsigned | Conclusion::OptOut))) =
            proof.steps.last().map(|step| (step, &proof.conclusion))
        {
            self.chain.unsigned_delegation(step.link.record, name);
        }
        Verdict::Insecure
    }

    /// `subject` is what should have been proved.
    pub(super) fn reject(&mut self, zone: &Name, subject: &str, proof: &Proof<'a>) -> Verdict {
        let (rule, reason) = proof.conclusion.clone().err().unwrap_or((&rules::DENIAL_MISSING, String::new()));
        let reason = if reason.ends_with('.') { reason } else { reason + "." };
        let finding = Finding::new(rule, format!("{} is not proved: {reason}", capitalise(subject)));
        // Where the records are there and their signatures fail, that is the one mistake.
        if proof.unsigned.is_empty() {
            self.chain.missing_proof(zone);
            return self.conclude(zone, finding, proof, Verdict::Bogus);
        }
        self.show(zone, &finding.message, proof, Verdict::Bogus);
        if !self.findings.has_errors() {
            self.tell(zone, Status::Error, finding);
        }
        Verdict::Bogus
    }
}
