//! Finds replies and RRsets, and keeps "not given", "could not fetch" and "said to be absent" apart.

use std::collections::HashMap;

use super::Validator;
use crate::check::Status;
use crate::check::{Checker, Set, Verdict};
use crate::dns::{Class, Finding, Message, Name, Question, Rcode, Section, Type, flag};
use crate::{rules, wire};

pub struct Replies<'a> {
    /// The best reply to each question, and whether it can be held to its word.
    by_question: HashMap<&'a Question, (bool, &'a Message)>,
    sets: HashMap<u32, Vec<&'a Set>>,
}

impl<'a> Replies<'a> {
    pub fn new(checker: &Checker<'a>) -> Self {
        let mut replies = Self { by_question: HashMap::new(), sets: HashMap::new() };
        for set in
            checker.index.sets.iter().filter(|set| set.message != 0 && set.has_members() && set.class == Class::IN)
        {
            replies.sets.entry(set.message).or_default().push(set);
        }
        for message in checker
            .document
            .messages
            .iter()
            .filter(|message| !message.witness && (message.has(flag::QR) || message.failure.is_some()))
        {
            let has = |section, rtype: Option<Type>| {
                replies.section(message, section).any(|set| rtype.is_none_or(|rtype| set.rtype == rtype))
            };
            let is_referral = !message.has(flag::RA)
                && !has(Section::Answer, None)
                && has(Section::Authority, Some(Type::NS))
                && !has(Section::Authority, Some(Type::SOA));
            let is_binding =
                message.is_conclusive() && message.dnssec_ok && !(is_referral && message.rcode == Rcode::NOERROR);
            if let Some(question) = &message.question {
                let best = replies.by_question.entry(question).or_insert((is_binding, message));
                *best = if is_binding >= best.0 { (is_binding, message) } else { *best };
            }
        }
        replies
    }

    /// The reply to a question, if what it lacks is really absent.
    pub fn binding(&self, question: &Question) -> Option<&'a Message> {
        self.by_question.get(question).filter(|(is_binding, _)| *is_binding).map(|(_, message)| *message)
    }

    pub fn section(&self, reply: &Message, section: Section) -> impl Iterator<Item = &'a Set> + use<'a, '_> {
        self.sets.get(&reply.group).into_iter().flatten().copied().filter(move |set| set.section == section)
    }
}

impl<'a> Validator<'a> {
    /// An RRset from a reply's answer section, or with no reply from anywhere in the input.
    pub(super) fn set_in(&self, reply: Option<&Message>, name: &Name, rtype: Type) -> Option<&'a Set> {
        // Loose records beside a lookup are the user's proposals, not evidence.
        let is_evidence = |set: &Set| set.message != 0 || self.checker.document.question.is_none();
        let is_there = |set: &&Set| {
            reply.map_or(is_evidence(set), |reply| (set.message, set.section) == (reply.group, Section::Answer))
        };
        let versions =
            self.checker.index.find(name, rtype).iter().filter(|set| set.has_members() && set.class == Class::IN);
        versions.filter(is_there).max_by_key(|set| set.is_signed())
    }

    /// The RRset that answers a question of the chain's own.
    pub(super) fn fetch(&self, name: &Name, rtype: Type) -> Option<&'a Set> {
        self.set_in(self.replies.binding(&Question::new(name, rtype)), name, rtype)
    }

    /// Reports that the proof needs an answer which is not there.
    pub(super) fn lack(&mut self, zone: &Name, question: &Question) -> Verdict {
        let title = self.title(question);
        let finding = match self.replies.by_question.get(question) {
            Some((_, reply)) if !reply.is_conclusive() => {
                let reason = reply.failure.clone().unwrap_or_else(|| match reply.rcode {
                    Rcode::NOERROR | Rcode::NXDOMAIN => "the reply was truncated".into(),
                    rcode => format!("the resolver answered {rcode}"),
                });
                let told = |(code, text): &(u16, String)| {
                    format!(", with extended error {} {text}", wire::extended_error_name(*code))
                };
                let errors: String = reply.extended_errors.iter().map(told).collect();
                // Codes 6 to 12 are validation failures, which CD should have switched off.
                let ignores_cd =
                    reply.has(flag::CD) && reply.extended_errors.iter().any(|(code, _)| (6..=12).contains(code));
                let hint = if ignores_cd { "; it seems to validate even when asked not to" } else { "" };
                Finding::new(
                    &rules::FETCH_FAILED,
                    format!("{title} could not be fetched: {reason}{}{hint}.", errors.trim_end()),
                )
                .at(reply.place)
                .caused_by(reason)
            }
            _ => Finding::new(
                &rules::CHAIN_INCOMPLETE,
                format!("The input has neither {title} nor proof of its absence."),
            ),
        };
        self.tell(
            zone,
            Status::Unknown,
            finding.value("name", &question.name).value("type", self.checker.registry.name(question.rtype)),
        );
        Verdict::Indeterminate
    }

    /// A finding that is also a step of the story.
    pub(super) fn tell(&mut self, zone: &Name, status: Status, finding: Finding) {
        self.chain.step(zone, status, finding.message.clone(), finding.records.first().copied());
        self.findings.push(finding.value("zone", zone));
    }
}
