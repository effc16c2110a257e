//! Follows a question through its aliases to an answer, or to the name that has none.

use super::trace::{Fault, Step};
use super::validator::Validator;
use super::verdict::Security;
use super::versions::AnswerSource;
use super::view::Found;
use crate::dns::{Message, Name, Question, Rcode, Section, Type, flag};
use crate::evidence::{Rrset, holder};
use crate::limits;

impl<'a> Validator<'a> {
    /// A chain of aliases is as weak as its weakest step (RFC 6672 5.3.3).
    pub(super) fn follow(&mut self, asked: &Question, mut source: AnswerSource<'a>) -> Security {
        let mut question = asked.clone();
        let mut worst = Security::Secure;
        let mut last_alias: Option<&Rrset> = None;
        let mut visited: Vec<Name> = Vec::new();
        self.trace.asked.push(asked.clone());
        while visited.len() <= limits::ALIASES {
            visited.push(question.name.clone());
            self.trace.names.push(holder(&question.name, question.rtype));
            if last_alias.is_some() {
                source = self.source_for_target(source, &question);
            }
            let mut found = self.view.find(source, &question);
            let is_from_wildcard = matches!(found, Found::Nothing);
            if is_from_wildcard {
                found = self.view.find_wildcard(source, &question);
            }
            let rrsets = match &found {
                Found::Answer(rrsets) => rrsets.clone(),
                Found::Alias(alias) => vec![*alias],
                Found::Nothing => return worst.max(self.absence(&question, source, last_alias.is_some())),
            };
            let mut security = Security::Secure;
            for rrset in rrsets {
                let own = if is_from_wildcard {
                    self.expand(rrset, &question.name)
                } else {
                    self.answer_rrset(rrset, source)
                };
                security = security.max(own);
                self.trace.steps.extend(last_alias.map(|from| Step::Alias { from, to: rrset }));
                self.trace.answer.push(rrset);
            }
            let Found::Alias(alias) = found else { return worst.max(self.check_rcode(&question, source, security)) };
            let mut target = self.evidence.alias_target(alias);
            if alias.rtype == Type::DNAME {
                // The result may be too long to be a name (RFC 6672 2.2).
                target = target.and_then(|target| question.name.replace_suffix(&alias.owner, &target));
                security = self.check_synthesis(alias, &question.name, target.as_ref(), source, security);
            }
            worst = worst.max(security);
            last_alias = Some(alias);
            match target {
                Some(target) if !matches!(question.rtype, Type::CNAME | Type::ANY) => question.name = target,
                _ => return worst,
            }
            if visited.contains(&question.name) {
                self.fault(&alias.owner, Fault::AliasLoop { start: asked.name.clone(), back_to: question.name, alias });
                return worst.max(Security::Unknown);
            }
        }
        self.fault(&asked.name, Fault::TooManyAliases);
        worst.max(Security::Unknown)
    }

    fn answer_rrset(&mut self, rrset: &'a Rrset, source: AnswerSource<'a>) -> Security {
        let source = if source.is_whole() { source } else { self.view.source_of(rrset) };
        self.rrset(rrset, source)
    }

    /// A server may stop at an alias that leaves its zones, and then the target is asked for by itself.
    fn source_for_target(&mut self, source: AnswerSource<'a>, question: &Question) -> AnswerSource<'a> {
        let reply = source.reply();
        let has_records =
            !matches!(source, AnswerSource::Zone(_)) && !matches!(self.view.find(source, question), Found::Nothing);
        if reply.is_some_and(|reply| has_records || self.denies(reply, question)) {
            return source;
        }
        self.trace.asked.push(question.clone());
        let own = self.view.source(&question.name, question.rtype);
        let speaks_for_target = reply.is_some_and(|reply| reply.rcode == Rcode::NXDOMAIN || reply.has(flag::RA));
        if speaks_for_target && own.reply().is_none() { source } else { own }
    }

    /// Whether a reply's authority section is about this question, and not only about an alias before it.
    fn denies(&self, reply: &Message, question: &Question) -> bool {
        let mut authority = self.view.versions.replies.section(reply, Section::Authority);
        authority.any(|rrset| rrset.rtype == Type::SOA && question.name.is_within(&rrset.owner))
    }

    /// Validates a wildcard's own RRset as the answer for `name`.
    fn expand(&mut self, rrset: &'a Rrset, name: &Name) -> Security {
        let source = self.view.source_of(rrset);
        let security = self.rrset(rrset, source);
        let is_this_check = |step: &Step| matches!(step, Step::Rrset(check) if std::ptr::eq(check.rrset, rrset));
        let Some(Step::Rrset(check)) = self.trace.steps.iter().rfind(|step| is_this_check(step)) else {
            return security;
        };
        let zone = check.zone.clone();
        let labels = rrset.owner.label_count() - 1;
        // A signature that counts the asterisk as a label verifies for no other name (RFC 4034 3.1.3).
        let fits = check.signatures.iter().any(|one| one.is_valid() && usize::from(one.signature.labels) == labels);
        if !security.is_open() {
            return self.unless_anchored_below(&zone, name, security);
        }
        if rrset.rtype == Type::DNAME {
            self.fault(&zone, Fault::DnameFromWildcard(rrset));
            return Security::Bogus.under(security);
        }
        let security = if fits { security } else { Security::Unknown };
        security.max(self.wildcard(&zone, name, labels, source))
    }

    /// The response code speaks of the last name, so NXDOMAIN beside its records is a false denial (RFC 6604 3).
    fn check_rcode(&mut self, question: &Question, source: AnswerSource<'a>, security: Security) -> Security {
        match source.reply() {
            Some(reply)
                if reply.rcode == Rcode::NXDOMAIN && question.rtype != Type::CNAME && security == Security::Secure =>
            {
                self.fault(&question.name, Fault::AnswerDenied(question.clone(), reply));
                Security::Bogus
            }
            _ => security,
        }
    }

    /// The CNAME that comes with a DNAME is unsigned, so it must be the one that the DNAME gives (RFC 6672 5.3.1).
    fn check_synthesis(
        &mut self,
        dname: &'a Rrset,
        name: &Name,
        target: Option<&Name>,
        source: AnswerSource<'a>,
        security: Security,
    ) -> Security {
        if security.is_unprotected() {
            return self.unless_anchored_below(&dname.owner, name, security);
        }
        let is_other_target = |&record: &usize| {
            Name::split(&self.evidence.record(record).rdata).map(|(given, _)| given).as_ref() != target
        };
        match self.view.rrset(source, name, Type::CNAME) {
            Some(cname)
                if !matches!(source, AnswerSource::Zone(_))
                    && self.evidence.index.members(cname).iter().any(is_other_target) =>
            {
                self.fault(&dname.owner, Fault::DnameMismatch { dname, cname });
                Security::Bogus.under(security)
            }
            _ => security,
        }
    }
}
