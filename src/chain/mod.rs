//! Validates one answer from a trust anchor (RFC 4035 5, RFC 5155 8, RFC 6840).
//!
//! It works on whatever the document holds, so a live lookup, a paste and an archive all take this one path.

mod absence;
mod advice;
mod answer;
mod denial;
mod evidence;
mod picture;
mod proof;
mod rrset;
mod trust;
mod witness;

use std::collections::HashMap;
use std::rc::Rc;

pub use picture::Chain;

use crate::check::{Anchors, Budget, Checker, Set, Verdict};
use crate::dns::{Finding, Findings, Name, Question, Rcode, Section, Type};
use crate::dnssec::HashParameters;
use crate::limits;
use crate::rules::{self, Severity};

pub struct Validator<'a> {
    checker: &'a Checker<'a>,
    anchors: &'a Anchors,
    replies: evidence::Replies<'a>,
    zones: HashMap<Name, Rc<trust::Trust>>,
    /// The denial records that a zone signed, in one reply or in all.
    links: HashMap<(Name, Option<u32>), Rc<[denial::Link<'a>]>>,
    /// Whether each denial record that a proof has used is validly signed.
    vouched: HashMap<usize, bool>,
    hasher: denial::Hasher<'a>,
    advised: Vec<(Name, HashParameters<'a>)>,
    signatures: Budget,
    findings: Findings,
    chain: Chain,
    /// The names whose chains are needed, and the questions that no reply answers.
    names: Vec<Name>,
    unanswered: Vec<Question>,
}

pub struct Validation {
    pub verdict: Verdict,
    pub findings: Vec<Finding>,
    pub chain: Chain,
    /// Every query that this answer's chain could need, in the order of their use.
    pub queries: Vec<Question>,
}

impl<'a> Validator<'a> {
    pub fn new(checker: &'a Checker<'a>, anchors: &'a Anchors) -> Self {
        Self {
            checker,
            anchors,
            replies: evidence::Replies::new(checker),
            zones: HashMap::new(),
            links: HashMap::new(),
            vouched: HashMap::new(),
            hasher: denial::Hasher::default(),
            advised: Vec::new(),
            signatures: Budget::new(limits::CHAIN_SIGNATURES),
            findings: Findings::default(),
            chain: Chain::default(),
            names: Vec::new(),
            unanswered: Vec::new(),
        }
    }

    pub fn validate(mut self, question: &Question) -> Validation {
        self.chain.question = self.title(question);
        let mut verdict = self.answer(question);
        if self.signatures.is_spent() || self.hasher.is_spent() {
            let message = format!(
                "Validation stopped at the limit of {} signatures or {} NSEC3 hashes.",
                limits::CHAIN_SIGNATURES,
                limits::CHAIN_HASHES
            );
            (self.findings, verdict) = (Findings::default(), Verdict::Indeterminate);
            self.findings.push(Finding::new(&rules::LIMIT_EXCEEDED, message));
        }
        if let Some(finding) = self.stripped() {
            (self.findings, verdict) = (Findings::default(), Verdict::Indeterminate);
            self.findings.push(finding);
            self.chain.forget_links();
        }
        // What failed beside the path that decided the verdict breaks nothing, and what it did not need is no news.
        let is_gap =
            |finding: &Finding| [rules::FETCH_FAILED.code, rules::CHAIN_INCOMPLETE.code].contains(&finding.rule.code);
        let all = std::mem::take(&mut self.findings).into_vec().into_iter();
        let mut findings: Vec<Finding> = all
            .filter(|finding| !is_gap(finding) || verdict >= Verdict::Indeterminate)
            .map(|finding| finding.fatal_if(verdict == Verdict::Bogus))
            .collect();
        findings.extend(self.hear_witness(question, verdict));
        findings.extend(self.advise_on_ds(question));
        self.chain.finish(verdict, findings.iter().any(|finding| finding.severity == Severity::Error));
        Validation { verdict, findings, queries: self.queries(), chain: self.chain }
    }

    /// For a snippet with no question: whether every RRset in it has a chain to an anchor, or one is broken and why.
    pub fn validate_all(mut self) -> Option<(Verdict, Chain, Option<Finding>)> {
        let (checker, anchors) = (self.checker, self.anchors);
        let sets: Vec<_> = checker.index.sets.iter().filter(|set| set.has_members()).take(101).collect();
        // A reply without the type asked for claims an absence, and that is judged only when it is asked about.
        let has_denial = checker.document.messages.iter().any(|reply| {
            let asked = reply.question.as_ref().map(|question| question.rtype).filter(|rtype| !rtype.is_pseudo());
            let answers = |set: &&Set| {
                set.message == reply.group
                    && set.section == Section::Answer
                    && asked.is_none_or(|rtype| rtype == set.rtype)
            };
            reply.rcode == Rcode::NXDOMAIN || !sets.iter().any(answers)
        });
        if sets.len() > 100 || !checker.keyring.keys().any(|zone| checker.is_anchored(anchors, zone)) {
            return None;
        }
        let verdicts: Vec<Verdict> =
            sets.iter().map(|set| self.answer_set(set, self.checker.document.message(set.message))).collect();
        let verdict = match verdicts.iter().max()? {
            Verdict::Secure if !has_denial => Verdict::Secure,
            // Only signed records: referrals and glue are rightly unsigned.
            Verdict::Bogus
                if sets.iter().zip(&verdicts).any(|(set, &verdict)| set.is_signed() && verdict == Verdict::Bogus) =>
            {
                Verdict::Bogus
            }
            _ => return None,
        };
        self.chain.finish(verdict, verdict == Verdict::Bogus);
        let cause = self
            .findings
            .into_vec()
            .into_iter()
            .find(|finding| finding.severity == Severity::Error && verdict == Verdict::Bogus);
        (!self.signatures.is_spent()).then_some((verdict, self.chain, cause))
    }

    fn title(&self, question: &Question) -> String {
        format!("{} {}", question.name, self.checker.registry.name(question.rtype))
    }

    fn queries(&self) -> Vec<Question> {
        let mut queries = self.unanswered.clone();
        for name in &self.names {
            let Some(top) = self.anchors.above(name).last() else { continue };
            let path: Vec<Name> = name.ancestors().take_while(|ancestor| ancestor.is_within(&top)).collect();
            for zone in path.iter().rev() {
                queries.extend((*zone != top).then(|| Question::new(zone, Type::DS)));
                queries.push(Question::new(zone, Type::DNSKEY));
            }
        }
        queries
    }
}
