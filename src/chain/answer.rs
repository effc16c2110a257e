//! Follows a question through its aliases to an answer, or to the name that has none.

use super::Validator;
use crate::check::{Set, Verdict};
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
        let verdict = self.answer_set(set, None);
        let mut signers = self.signers([set], &set.owner).into_iter();
        match signers.find(|zone| self.zone(zone).verdict == Verdict::Secure) {
            Some(zone) if verdict == Verdict::Secure => {
                self.check_wildcard(&zone, name, set.owner.label_count() - 1, None)
            }
            _ => verdict,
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
}
