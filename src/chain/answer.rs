//! Follows a question through its aliases to an answer, or to the proof that there is none.

use super::Validator;
use super::denial::{Claim, Conclusion, Proof};
use super::picture::NodeKind;
use crate::check::{Set, Status, Verdict};
use crate::dns::{Finding, Message, Name, Question, Rcode, Section, Type};
use crate::{limits, rules};

enum Found<'a> {
    Answer(Vec<&'a Set>),
    /// A CNAME or DNAME, and where it leads. A DNAME may lead to a name that is too long.
    Alias(&'a Set, Option<Name>),
    Nothing,
}

impl<'a> Validator<'a> {
    fn target(&self, alias: &Set) -> Option<Name> {
        Name::split(&self.checker.record(self.checker.index.first(alias)).rdata).map(|(name, _)| name)
    }

    fn find(&self, reply: Option<&Message>, question: &Question) -> Found<'a> {
        let (name, rtype) = (&question.name, question.rtype);
        // The highest DNAME applies, since it hides everything below it.
        if let Some(dname) = name.ancestors().skip(1).filter_map(|above| self.set_in(reply, &above, Type::DNAME)).last()
        {
            return Found::Alias(
                dname,
                self.target(dname).and_then(|target| name.replace_suffix(&dname.owner, &target)),
            );
        }
        let at_name = self.checker.index.within(name).iter().take_while(|set| set.owner == *name).map(|set| set.rtype);
        let mut types: Vec<Type> = at_name.filter(|&found| found == rtype || rtype == Type::ANY).collect();
        types.dedup();
        let sets: Vec<&Set> = types.into_iter().filter_map(|rtype| self.set_in(reply, name, rtype)).collect();
        match self.set_in(reply, name, Type::CNAME) {
            _ if !sets.is_empty() => Found::Answer(sets),
            Some(cname) => Found::Alias(cname, self.target(cname)),
            None => Found::Nothing,
        }
    }

    /// The wildcard that a server would answer from, if the input is its zone (RFC 4592 3.3.1).
    fn wildcard_for(&self, question: &Question) -> Option<Question> {
        // The owner of an NSEC3 is no name in the zone (RFC 5155 7.2.8).
        let exists = |name: &Name| self.checker.index.within(name).iter().any(|set| set.rtype != Type::NSEC3);
        let encloser = question.name.ancestors().find(exists)?;
        let wildcard = encloser.child(b"*").filter(|_| encloser != question.name)?;
        Some(Question::new(&wildcard, question.rtype))
    }

    /// Validates a wildcard's own set as the answer for `name`.
    fn expand(&mut self, set: &'a Set, name: &Name) -> Verdict {
        match (self.answer_set(set, None), self.signers([set], &set.owner).first()) {
            (Verdict::Secure, Some(zone)) => self.check_wildcard(zone, name, set.owner.label_count() - 1, None),
            (verdict, _) => verdict,
        }
    }

    /// A chain is as weak as its weakest step (RFC 6672 5.3.3).
    pub(super) fn answer(&mut self, asked: &Question) -> Verdict {
        let (mut question, mut reply) = (asked.clone(), self.replies.binding(asked));
        let (mut verdict, mut last_alias) = (Verdict::Secure, None);
        self.unanswered.push(asked.clone());
        for _ in 0..=limits::ALIASES {
            self.names.push(Self::holder(&question.name, question.rtype));
            let mut found = self.find(reply, &question);
            // A server may stop at an alias that leaves its zones, and then the target is asked for by itself.
            if matches!(found, Found::Nothing)
                && last_alias.is_some()
                && !reply.is_some_and(|reply| self.denies(reply, &question))
            {
                self.unanswered.push(question.clone());
                reply = self
                    .replies
                    .binding(&question)
                    .or(reply.filter(|reply| reply.rcode == Rcode::NXDOMAIN || reply.has(crate::dns::flag::RA)));
                found = self.find(reply, &question);
            }
            let wildcard = self.wildcard_for(&question).filter(|_| reply.is_none() && matches!(found, Found::Nothing));
            if let Some(wildcard) = &wildcard {
                found = self.find(None, wildcard);
            }
            let sets = match &found {
                Found::Answer(sets) => sets.clone(),
                Found::Alias(set, _) => vec![*set],
                Found::Nothing => return verdict.max(self.absence(&question, reply, last_alias.is_some())),
            };
            for set in sets {
                verdict = verdict.max(if wildcard.is_some() {
                    self.expand(set, &question.name)
                } else {
                    self.answer_set(set, reply)
                });
                let first = self.checker.index.first(set);
                last_alias.iter().for_each(|&alias| self.chain.alias(alias, first));
                self.chain.answer.extend(self.checker.index.members(set));
            }
            let Found::Alias(alias, target) = found else { return self.close(verdict, &question, reply) };
            last_alias = Some(self.checker.index.first(alias));
            if alias.rtype == Type::DNAME {
                verdict = verdict.max(self.check_synthesis(alias, &question.name, target.as_ref(), reply, verdict));
            }
            match target {
                Some(target) if !matches!(question.rtype, Type::CNAME | Type::ANY) => question.name = target,
                _ => return verdict,
            }
            if self.names.contains(&question.name) && question.rtype != Type::DS {
                let message = format!("The aliases from {} lead back to {}", asked.name, question.name);
                self.findings.push(Finding::new(&rules::CNAME_LOOP, message).on(self.checker.index.first(alias)));
                return verdict.max(Verdict::Indeterminate);
            }
        }
        self.findings.push(Finding::new(
            &rules::LIMIT_EXCEEDED,
            format!("There are more than {} aliases in a row.", limits::ALIASES),
        ));
        verdict.max(Verdict::Indeterminate)
    }

    /// RFC 6604 3: the response code speaks of the last name, so NXDOMAIN beside its records is a false denial.
    fn close(&mut self, verdict: Verdict, question: &Question, reply: Option<&Message>) -> Verdict {
        let is_denied = reply.is_some_and(|reply| reply.rcode == Rcode::NXDOMAIN) && question.rtype != Type::CNAME;
        if is_denied && verdict == Verdict::Secure {
            self.findings.push(Finding::new(
                &rules::DENIAL_WRONG_RCODE,
                format!("The reply says NXDOMAIN, and holds {}.", self.title(question)),
            ));
            return Verdict::Bogus;
        }
        verdict
    }

    fn check_synthesis(
        &mut self,
        dname: &Set,
        name: &Name,
        target: Option<&Name>,
        reply: Option<&Message>,
        so_far: Verdict,
    ) -> Verdict {
        match self.set_in(reply, name, Type::CNAME).filter(|cname| self.target(cname).as_ref() != target) {
            Some(cname) if so_far != Verdict::Insecure => {
                let message = format!("The CNAME at {name} is not the one that the DNAME at {} gives.", dname.owner);
                self.findings.push(Finding::new(&rules::DNAME_MISMATCH, message).on(self.checker.index.first(cname)));
                Verdict::Bogus
            }
            _ => Verdict::Secure,
        }
    }

    /// Whether a reply's authority section is about this question, and not only about an alias before it.
    fn denies(&self, reply: &Message, question: &Question) -> bool {
        self.replies
            .section(reply, Section::Authority)
            .any(|set| set.rtype == Type::SOA && question.name.is_within(&set.owner))
    }

    /// Validates an empty answer. Without a reply, any proof in the input will do.
    fn absence(&mut self, question: &Question, reply: Option<&'a Message>, after_alias: bool) -> Verdict {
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
