//! Judges an empty answer by the proof that comes with it (RFC 4035 5.4).

use super::Validator;
use super::denial::{Claim, Conclusion, Proof};
use super::picture::NodeKind;
use crate::check::{Set, Status, Verdict};
use crate::dns::{Finding, Message, Name, Question, Rcode, Section, Type};
use crate::rules;

impl<'a> Validator<'a> {
    /// Validates an empty answer. Without a reply, any proof in the input will do.
    pub(super) fn absence(&mut self, question: &Question, reply: Option<&'a Message>, after_alias: bool) -> Verdict {
        let (name, holder) = (&question.name, Self::holder(&question.name, question.rtype));
        let in_reply = |reply| self.replies.section(reply, Section::Authority).collect::<Vec<_>>();
        let sets = reply.map_or_else(|| self.checker.index.sets.iter().collect(), in_reply);
        let soa = sets
            .iter()
            .copied()
            .filter(|set| set.rtype == Type::SOA && reply.is_some() && holder.is_within(&set.owner))
            .max_by_key(|set| set.owner.label_count());
        let signers = self
            .signers(sets.into_iter().filter(|set| matches!(set.rtype, Type::NSEC | Type::NSEC3 | Type::SOA)), &holder);
        let is_nxdomain = reply.is_some_and(|reply| reply.rcode == Rcode::NXDOMAIN);
        let claim = if is_nxdomain { Claim::NoName(question.rtype) } else { Claim::NoData(question.rtype) };
        if let Some(reply) = reply.filter(|_| soa.is_none()) {
            self.findings.push(
                Finding::new(
                    &rules::SOA_MISSING,
                    format!("The empty answer for {} has no SOA of its zone.", self.title(question)),
                )
                .at(reply.place),
            );
        }
        for zone in &signers {
            if self.zone(zone).verdict == Verdict::Secure {
                let proof = self.prove(zone, reply, name, claim);
                // An unsigned delegation says nothing of a name that has a closer anchor.
                let is_insecure =
                    matches!(proof.conclusion, Ok(Conclusion::Unsigned | Conclusion::OptOut | Conclusion::TooCostly));
                let has_closer_anchor = self.closest_anchor(&holder).is_some_and(|anchor| anchor.is_below(zone));
                if reply.is_none() && self.is_contradicted(zone, name, &proof) {
                    return Verdict::Indeterminate;
                }
                if proof.conclusion.is_ok() && !(is_insecure && has_closer_anchor) {
                    let verdict = self.accept_absence(zone, question, &proof, reply.map(|_| is_nxdomain), after_alias);
                    // A server sends its SOA with every denial, so where there is no reply the zone's own counts.
                    let soa = soa.or_else(|| {
                        self.set_in(None, zone, Type::SOA).filter(|soa| reply.is_none() && soa.message == 0)
                    });
                    return soa
                        .filter(|soa| soa.owner == *zone)
                        .map_or(verdict, |soa| verdict.max(self.answer_set(soa, reply)));
                }
            }
        }
        let claimed = signers.first().map(|zone| (zone.clone(), self.zone(zone).verdict));
        let cover = self.cover(&holder);
        // A denial that a secure zone signed is that zone's to get right, whatever it delegates.
        let is_its_own =
            |zone: &Name, verdict| verdict == Verdict::Secure && soa.map_or(!after_alias, |soa| soa.owner == *zone);
        let (zone, above) = claimed
            .filter(|(zone, verdict)| {
                if cover.verdict == Verdict::Insecure {
                    is_its_own(zone, *verdict)
                } else {
                    zone.is_within(&cover.zone)
                }
            })
            .unwrap_or((cover.zone.clone(), cover.verdict));
        let is_own_reply = signers.first() == Some(&zone) || soa.is_some_and(|soa| soa.owner == zone);
        let verdict = match reply {
            None => self.lack(&zone, question).max(above),
            Some(_) if above != Verdict::Secure => above,
            Some(_) if cover.gap.is_some() && zone == cover.zone && !is_own_reply => self.blame_gap(&cover),
            Some(_) => {
                let subject = if is_nxdomain {
                    format!("the absence of {name}")
                } else {
                    format!("the absence of {}", self.title(question))
                };
                let proof = self.prove(&zone, reply, name, claim);
                self.reject(&zone, &subject, &proof)
            }
        };
        let title = if reply.is_none() {
            "No answer at hand"
        } else if is_nxdomain {
            "No such name"
        } else {
            "No such records"
        };
        self.chain.node(&zone, NodeKind::Absent, title.into(), &self.title(question), verdict, None);
        verdict
    }

    /// Reports a proof that a name does not exist, where the input has records at or below that name.
    fn is_contradicted(&mut self, zone: &Name, name: &Name, proof: &Proof) -> bool {
        let denies_name = matches!(proof.conclusion, Ok(Conclusion::NoName | Conclusion::WildcardLacksType));
        let is_data = |set: &&Set| {
            denies_name
                && (set.message, set.part) == (0, self.checker.part_of_zone(zone))
                && set.has_members()
                && set.rtype != Type::NSEC3
        };
        let Some(set) = self.checker.index.within(name).iter().find(is_data) else { return false };
        let message =
            format!("The denial records of {zone} leave out {name}, though the input has {}.", self.checker.title(set));
        self.tell(
            zone,
            Status::Unknown,
            Finding::new(&rules::NSEC_CONTRADICTED, message).on(self.checker.index.first(set)),
        );
        true
    }

    /// `is_nxdomain` is the response code, where there is a reply.
    fn accept_absence(
        &mut self,
        zone: &Name,
        question: &Question,
        proof: &Proof<'a>,
        is_nxdomain: Option<bool>,
        after_alias: bool,
    ) -> Verdict {
        let (name, rtype) = (&question.name, self.checker.registry.name(question.rtype));
        let (statement, says_no_name) = match proof.conclusion {
            Ok(Conclusion::NoName) => (format!("{name} does not exist, and no wildcard stands for it."), Some(true)),
            Ok(Conclusion::CompactNoName) => {
                (format!("{name} does not exist: its NXNAME bit says so (compact denial)."), None)
            }
            Ok(Conclusion::EmptyNonTerminal) => (format!("{name} has no records, only names below it."), Some(false)),
            Ok(Conclusion::WildcardLacksType) => {
                (format!("{name} is answered by a wildcard, which has no {rtype} records."), Some(false))
            }
            Ok(Conclusion::NoType) => (format!("{name} has no {rtype} records."), Some(false)),
            Ok(Conclusion::Unsigned)
                if question.rtype == Type::DS
                    && proof.steps.last().is_some_and(|step| step.name == *name && step.is_match) =>
            {
                (format!("{name} is delegated with no DS."), Some(false))
            }
            _ => return self.accept_unproved(zone, name, proof),
        };
        let mut verdict = self.accept(zone, &statement, proof);
        if let Some(is_nxdomain) = is_nxdomain.filter(|&is_nxdomain| says_no_name == Some(!is_nxdomain)) {
            let rcode = if is_nxdomain { Rcode::NXDOMAIN } else { Rcode::NOERROR };
            // Before RFC 6604 it was unclear which name the code speaks of, so after an alias Unbound goes by the proof.
            self.tell(
                zone,
                if after_alias { Status::Warning } else { Status::Error },
                Finding::new(
                    &rules::DENIAL_WRONG_RCODE,
                    format!(
                        "The reply says {rcode}, but its proof shows that {statement}{}",
                        if after_alias { " BIND refuses such a reply." } else { "" }
                    ),
                ),
            );
            verdict = if after_alias { verdict } else { Verdict::Bogus };
        }
        let title = if says_no_name == Some(false) { "No such records" } else { "No such name" };
        let node = self.chain.node(zone, NodeKind::Absent, title.into(), &self.title(question), verdict, None);
        proof.steps.iter().for_each(|step| self.chain.proves(step.link.record, node));
        self.chain.absence = Some(statement);
        verdict
    }
}
