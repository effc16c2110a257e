//! The validator's state. Its work is in the files beside this one, a topic each.

use std::collections::HashMap;
use std::rc::Rc;

use super::anchors::Anchors;
use super::denial::Hasher;
use super::proof::Links;
use super::signature::{Budget, SignatureChecker, Support};
use super::trace::{Fault, PassedOver, Step, Trace};
use super::trust::Trust;
use super::verdict::Security;
use super::versions::{AnswerSource, Versions};
use super::view::{Pin, View};
use crate::dns::{Name, Question, Type};
use crate::evidence::{Evidence, ReplyKind, Rrset, SourceId};
use crate::limits;

/// What every validation of one check shares.
#[derive(Clone, Copy)]
pub(crate) struct ValidationContext<'a> {
    pub checker: SignatureChecker<'a>,
    pub anchors: &'a Anchors,
    pub versions: &'a Versions<'a>,
    /// How many more SHA-1 blocks may be spent on NSEC3.
    pub nsec3_work: &'a Budget,
}

pub(super) struct Validator<'a> {
    pub(super) evidence: Evidence<'a>,
    pub(super) checker: SignatureChecker<'a>,
    pub(super) anchors: &'a Anchors,
    pub(super) view: View<'a>,
    /// DS records that are taken as a zone's, and as authentic, to see what publishing them would do.
    pub(super) assumed_ds: Option<(Name, Vec<usize>)>,
    pub(super) zones: HashMap<Name, Trust<'a>>,
    /// The denial records of each zone in each source, or in all.
    pub(super) links: HashMap<(Name, Option<SourceId>), Rc<[Links<'a>]>>,
    /// For each denial RRset that a proof has tried, by its position and its zone's depth.
    pub(super) supports: HashMap<(usize, usize), Support>,
    /// The zones that sign denial records in a source, or in any.
    pub(super) deniers: HashMap<Option<SourceId>, Rc<[Name]>>,
    pub(super) hasher: Hasher<'a>,
    /// How many signatures this trace has had to check.
    pub(super) signatures: usize,
    /// A bound that made this trace pass over records, so that its failure proves nothing.
    pub(super) passed_over: Option<PassedOver>,
    /// The trace being made.
    pub(super) trace: Trace<'a>,
}

fn empty_trace<'a>() -> Trace<'a> {
    Trace { security: Security::Unknown, steps: Vec::new(), answer: Vec::new(), asked: Vec::new(), names: Vec::new() }
}

impl<'a> Validator<'a> {
    pub fn new(context: ValidationContext<'a>, pin: Pin<'a>, choices: Vec<usize>) -> Self {
        let evidence = context.checker.evidence;
        Self {
            evidence,
            checker: context.checker,
            anchors: context.anchors,
            view: View::new(evidence, context.versions, pin, choices),
            assumed_ds: None,
            zones: HashMap::new(),
            links: HashMap::new(),
            supports: HashMap::new(),
            deniers: HashMap::new(),
            hasher: Hasher::new(context.nsec3_work),
            signatures: 0,
            passed_over: None,
            trace: empty_trace(),
        }
    }

    /// Validates what `source` says to a question.
    pub fn question(&mut self, question: &Question, source: AnswerSource<'a>) -> Trace<'a> {
        self.view.moment = source.group().and_then(|group| self.evidence.document.message(group)?.retrieved);
        let security = self.follow(question, source);
        let mut trace = self.finish(security);
        if let Some(reply) = self.stripped_root_keys() {
            trace.steps = vec![Step::Fault(Name::root(), Fault::SignaturesStripped(reply))];
            trace.security = Security::Unknown;
        }
        trace
    }

    /// Validates an RRset that answers no question.
    pub fn lone_rrset(&mut self, rrset: &'a Rrset) -> Trace<'a> {
        self.view.moment = self.evidence.first_record(rrset).retrieved;
        let source = self.view.source_of(rrset);
        let security = self.rrset(rrset, source);
        // Signatures with no records beside them vouch for nothing, and break no answer.
        self.finish(if rrset.has_members() { security } else { security.under(Security::Unknown) })
    }

    /// Ends a trace. The next one starts with budgets of its own.
    pub(super) fn finish(&mut self, security: Security) -> Trace<'a> {
        let mut trace = std::mem::replace(&mut self.trace, empty_trace());
        trace.security = security;
        let has_failed = security.is_broken() || security == Security::Unknown;
        let mut stop = self.passed_over.take().filter(|_| has_failed).map(Fault::PassedOver);
        if self.signatures > limits::CHAIN_SIGNATURES || self.hasher.is_spent() {
            stop = Some(Fault::TooMuchWork);
        }
        if let Some(fault) = stop {
            trace.steps = vec![Step::Fault(Name::root(), fault)];
            trace.security = Security::Unknown;
            self.zones.clear();
            self.supports.clear();
        }
        // A broken zone that did this trace no harm must be entered, and so explained, by the one that it harms.
        if !trace.security.is_broken() {
            for step in &trace.steps {
                if let Step::Zone { zone, security, .. } = step
                    && security.is_broken()
                {
                    self.zones.remove(zone);
                }
            }
        }
        self.signatures = 0;
        self.hasher.start_afresh();
        trace
    }

    pub(super) fn fault(&mut self, zone: &Name, fault: Fault<'a>) {
        self.trace.steps.push(Step::Fault(zone.clone(), fault));
    }

    /// Notes that the proof needs an answer which `source` does not give.
    pub(super) fn note_gap(&mut self, zone: &Name, question: Question, source: AnswerSource<'a>) {
        let reply = match source {
            AnswerSource::Unanswered(reply) => Some(reply),
            AnswerSource::Records(SourceId::Reply(group)) => self.evidence.document.message(group),
            _ => None,
        };
        let replies = self.view.versions.replies;
        let is_failed_try = |reply: &&crate::dns::Message| {
            reply.question.as_ref() == Some(&question)
                && !matches!(replies.kind(reply), ReplyKind::Answer | ReplyKind::AnswerOnly)
        };
        match reply.filter(is_failed_try) {
            Some(reply) => self.fault(zone, Fault::Unanswered(question, reply)),
            None => self.fault(zone, Fault::NotGiven(question)),
        }
    }

    /// The root is certainly signed, so evidence without any signature says something of the resolver alone.
    fn stripped_root_keys(&mut self) -> Option<&'a crate::dns::Message> {
        let root = Name::root();
        let reply = self.view.source(&root, Type::DNSKEY).reply().filter(|reply| reply.dnssec_ok)?;
        let is_stripped =
            self.anchors.cover(&root, &self.checker) && !self.evidence.index.sets.iter().any(Rrset::is_signed);
        is_stripped.then_some(reply)
    }
}
