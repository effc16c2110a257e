//! The verdict on a whole input: what in it is judged, and how those verdicts make one.

use std::cmp::Reverse;

use super::checkup::Answered;
use super::ds::working_keys;
use super::trace::{Fault, Step, Trace};
use super::validator::ValidationContext;
use super::verdict::{Security, Verdict};
use super::versions::AnswerSource;
use super::view::Pin;
use super::view_runner::ViewRunner;
use crate::dns::{Name, Question, Rcode, Section, Type, flag, sort};
use crate::evidence::{Checkup, Evidence, NotWhole, ReplyKind, Rrset, SourceId, Zone, is_chain_type};

/// What is to be judged.
#[derive(Clone, Copy)]
pub(crate) enum Scope<'q> {
    /// One question, and nothing that it does not need.
    Question(&'q Question),
    /// The question that an archive seems to answer, and whatever else the archive holds.
    Archive(&'q Question),
    /// The questions of a check-up.
    Checkup(&'q Checkup),
    /// Each zone, each reply by its own question, and each RRset that is left.
    Everything,
}

impl<'q> Scope<'q> {
    pub fn question(self) -> Option<&'q Question> {
        match self {
            Self::Question(question) | Self::Archive(question) => Some(question),
            Self::Checkup(checkup) => Some(&checkup.apex),
            Self::Everything => None,
        }
    }
}

/// What some traces are about.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Question,
    /// A part of a whole zone.
    Zone,
    Rrset(&'a Rrset),
}

pub(crate) struct Judged {
    pub question: Question,
    pub verdict: Verdict,
    /// Whether it got no answer at all.
    pub is_unanswered: bool,
    /// False for a query on the way to another name, which may fail without harm.
    pub is_needed: bool,
}

pub(crate) struct Assessment {
    pub verdict: Verdict,
    pub questions: Vec<Judged>,
    /// For one question: itself, and each alias's target that has to be asked for by itself.
    pub asked: Vec<Question>,
    /// For one question: the names to which a chain of trust has to lead.
    pub names: Vec<Name>,
    /// For a check-up: what came of each of its questions.
    pub answers: Vec<Answered>,
}

/// Hears of each subject, with its trace in every view, the worst first.
type Listener<'l, 'a> = &'l mut dyn FnMut(Subject<'_>, &[Trace<'a>]);

struct SubjectJudge<'l, 'a> {
    context: ValidationContext<'a>,
    evidence: Evidence<'a>,
    views: ViewRunner<'a>,
    listener: Listener<'l, 'a>,
    /// By position in the index: whether an RRset has been part of a trace.
    is_judged: Vec<bool>,
    /// The worst verdict so far among what the report needs, and any that is bogus.
    worst: Option<Verdict>,
    assessment: Assessment,
}

/// Judges the evidence in every view that a resolver could meet. The verdict is the worst.
pub(crate) fn assess<'a>(context: ValidationContext<'a>, scope: Scope, listener: Listener<'_, 'a>) -> Assessment {
    let evidence = context.checker.evidence;
    let mut judge = SubjectJudge {
        context,
        evidence,
        views: ViewRunner::new(context),
        listener,
        is_judged: vec![false; evidence.index.sets.len()],
        worst: None,
        assessment: Assessment {
            verdict: Verdict::Indeterminate,
            questions: Vec::new(),
            asked: Vec::new(),
            names: Vec::new(),
            answers: Vec::new(),
        },
    };
    match scope {
        Scope::Question(question) => judge.asked_question(question),
        Scope::Archive(question) => {
            judge.asked_question(question);
            judge.other_rrsets(scope);
        }
        Scope::Checkup(checkup) => judge.checkup(checkup),
        Scope::Everything => {
            judge.zones();
            judge.replies();
            judge.other_rrsets(scope);
        }
    }
    let verdict = judge.allowing_for_doubts(scope);
    Assessment { verdict, ..judge.assessment }
}

/// Whether every resolver would validate a zone if these were its DS records.
pub(crate) fn would_validate(context: ValidationContext, zone: &Name, ds: &[usize]) -> bool {
    let question = Question::new(zone, Type::SOA);
    context.versions.all(&question).into_iter().all(|source| {
        let traces = ViewRunner::new(context).in_each_view(&Pin::Answer(question.clone(), source), |validator| {
            validator.assumed_ds = Some((zone.clone(), ds.to_vec()));
            validator.question(&question, source)
        });
        traces.iter().all(|trace| trace.security == Security::Secure && !trace.answer.is_empty())
    })
}

/// A whole zone's verdict, and the keys by which its anchors and DS records lead into it.
pub(crate) fn judge_zone<'a>(context: ValidationContext<'a>, zone: &'a Zone<'a>) -> (Verdict, Vec<usize>) {
    let mut keys = Vec::new();
    let mut hear = |trace: &Trace<'a>| {
        for step in &trace.steps {
            match step {
                Step::Anchor { zone: name, entry_keys, .. } if name == zone.apex => {
                    keys.extend(entry_keys.iter().map(|key| key.index));
                }
                Step::Delegation { zone: name, links, .. } if name == zone.apex => keys.extend(working_keys(links)),
                _ => {}
            }
        }
    };
    let traces =
        ViewRunner::new(context).in_each_view(&Pin::Zone(zone), |validator| validator.whole_zone(zone, &mut hear));
    (worst_verdict(&traces), keys)
}

fn worst_verdict(traces: &[Trace]) -> Verdict {
    traces.iter().map(|trace| trace.security.verdict()).max().unwrap_or(Verdict::Indeterminate)
}

fn is_unanswered(traces: &[Trace], question: &Question, context: ValidationContext) -> bool {
    let is_failure = |step: &Step| match step {
        Step::Fault(_, Fault::Unanswered(asked, reply)) => {
            asked == question && context.versions.replies.kind(reply) == ReplyKind::Failure
        }
        _ => false,
    };
    traces.iter().flat_map(|trace| &trace.steps).any(is_failure)
}

impl<'a> SubjectJudge<'_, 'a> {
    fn count(&mut self, verdict: Verdict, is_needed: bool) {
        if is_needed || verdict == Verdict::Bogus {
            self.worst = self.worst.max(Some(verdict));
        }
    }

    fn tell(&mut self, subject: Subject, traces: &mut [Trace<'a>]) {
        sort::by_key(traces, |trace| Reverse(trace.security));
        mark_judged(self.evidence, traces, &mut self.is_judged);
        (self.listener)(subject, traces);
    }

    /// A question's trace in every view, the worst first.
    fn traces(&mut self, question: &Question, sources: Vec<AnswerSource<'a>>) -> Vec<Trace<'a>> {
        let mut traces = Vec::new();
        for source in sources {
            let pin = match source {
                AnswerSource::Zone(zone) => Pin::Zone(zone),
                // The chain asks these questions too, and must get the same answer.
                _ if is_chain_type(question.rtype) => Pin::Answer(question.clone(), source),
                _ => Pin::Nothing,
            };
            traces.extend(self.views.in_each_view(&pin, |validator| validator.question(question, source)));
        }
        sort::by_key(&mut traces, |trace| Reverse(trace.security));
        traces
    }

    fn question(&mut self, question: &Question, sources: Vec<AnswerSource<'a>>) -> Vec<Trace<'a>> {
        let mut traces = self.traces(question, sources);
        self.tell(Subject::Question, &mut traces);
        self.note(question, &traces);
        traces
    }

    fn note(&mut self, question: &Question, traces: &[Trace]) {
        let (verdict, is_unanswered) = (worst_verdict(traces), is_unanswered(traces, question, self.context));
        self.assessment.questions.push(Judged { question: question.clone(), verdict, is_unanswered, is_needed: true });
    }

    /// What other replies prove about a name does not show how this question is answered.
    fn fetched(&self, question: &Question) -> Vec<AnswerSource<'a>> {
        let versions = self.context.versions;
        if versions.replies_only(question).is_empty() { vec![AnswerSource::NotFetched] } else { versions.all(question) }
    }

    /// The verdict is the apex's, unless an answer is bogus or a needed one is indeterminate.
    fn checkup(&mut self, checkup: &Checkup) {
        self.views.start_each_afresh();
        for inquiry in &checkup.inquiries {
            let question = &inquiry.question;
            let mut traces = self.traces(question, self.fetched(question));
            let answered = Answered::new(inquiry, &traces, &self.assessment.answers);
            let verdict = answered.verdict;
            if self.assessment.questions.iter().all(|known| known.question != *question) {
                self.note(question, &traces);
                if answered.is_needed || verdict != Verdict::Indeterminate {
                    self.tell(Subject::Question, &mut traces);
                }
            }
            self.count(verdict, *question == checkup.apex || (answered.is_needed && verdict == Verdict::Indeterminate));
            self.assessment.answers.push(answered);
        }
    }

    fn asked_question(&mut self, question: &Question) {
        self.views.start_each_afresh();
        let is_probe = self.evidence.probe().is_some();
        let sources = if is_probe { self.fetched(question) } else { self.context.versions.all(question) };
        let traces = self.question(question, sources);
        self.count(worst_verdict(&traces), true);
        if let Some(worst) = traces.into_iter().next() {
            self.assessment.asked = worst.asked;
            self.assessment.names = worst.names;
        }
    }

    fn zones(&mut self) {
        for zone in self.context.versions.zones {
            let mut hear = |trace: &Trace<'a>| {
                let traces = std::slice::from_ref(trace);
                mark_judged(self.evidence, traces, &mut self.is_judged);
                (self.listener)(Subject::Zone, traces);
            };
            let mut traces =
                self.views.in_each_view(&Pin::Zone(zone), |validator| validator.whole_zone(zone, &mut hear));
            self.tell(Subject::Zone, &mut traces);
            self.count(worst_verdict(&traces), true);
        }
    }

    /// Judges each reply by its own question.
    fn replies(&mut self) {
        let versions = self.context.versions;
        let mut questions = versions.replies.questions.clone();
        // The links of the chain come first, from the top, so that a fault is met where it is.
        sort::by_key(&mut questions, |question| {
            if is_chain_type(question.rtype) {
                (0, question.name.label_count(), question.rtype)
            } else {
                (1, 0, Type::A)
            }
        });
        let mut on_the_way = Vec::new();
        let mut destinations: Vec<Name> = Vec::new();
        for question in questions {
            let sources = versions.replies_only(question);
            let is_only_referred = sources.is_empty();
            let traces = self.question(question, sources);
            let position = self.assessment.questions.len() - 1;
            if is_chain_type(question.rtype) || is_only_referred {
                on_the_way.push((question, position));
            } else {
                destinations.extend(traces.into_iter().flat_map(|trace| trace.names));
                self.count_question(position, true);
            }
        }
        // A query on the way to a name may fail. If the proof needed it, that name is indeterminate anyway.
        sort::ascending(&mut destinations);
        for (question, position) in on_the_way {
            let next = destinations.get(destinations.partition_point(|name| *name < question.name));
            self.count_question(position, !next.is_some_and(|name| name.is_within(&question.name)));
        }
        self.referrals();
        // A reply whose question is not known may be a denial, and of what cannot be told.
        let replies = self.evidence.messages().filter(|reply| reply.has(flag::QR));
        for reply in replies.filter(|reply| reply.question.is_none()) {
            if reply.rcode != Rcode::NOERROR || versions.replies.section(reply, Section::Answer).next().is_none() {
                self.count(Verdict::Indeterminate, versions.zones.is_empty());
            }
        }
    }

    /// Judges the referrals that deny a DS which nobody asked for.
    fn referrals(&mut self) {
        let replies = self.context.versions.replies;
        for reply in self.evidence.messages() {
            let Some(cut) = replies.cut_without_ds(reply).filter(|_| replies.has(reply)) else { continue };
            let question = Question::new(cut, Type::DS);
            if replies.to(&question).is_empty() {
                let source = AnswerSource::Reply(reply);
                let pin = Pin::Answer(question.clone(), source);
                let mut traces = self.views.in_each_view(&pin, |validator| validator.question(&question, source));
                if worst_verdict(&traces) == Verdict::Bogus {
                    self.tell(Subject::Question, &mut traces);
                    self.count(Verdict::Bogus, true);
                }
            }
        }
    }

    fn count_question(&mut self, position: usize, is_needed: bool) {
        let judged = &mut self.assessment.questions[position];
        judged.is_needed = is_needed;
        let verdict = judged.verdict;
        // Beside a zone file, replies are there to be compared with it.
        self.count(verdict, is_needed && self.context.versions.zones.is_empty());
    }

    /// Judges the RRsets that are in no zone and have answered no question.
    fn other_rrsets(&mut self, scope: Scope) {
        let sets = &self.evidence.index.sets;
        let keys_first = sets.iter().filter(|rrset| rrset.rtype == Type::DNSKEY);
        for rrset in keys_first.chain(sets.iter().filter(|rrset| rrset.rtype != Type::DNSKEY)) {
            if matches!(rrset.source, SourceId::Zone(_) | SourceId::Anchors(_))
                || self.is_judged[self.evidence.index.position(rrset)]
            {
                continue;
            }
            let is_needed = self.is_needed(rrset, scope);
            // One that is unsigned cannot be worse than indeterminate, unless a signature or a DS calls for more.
            let can_be_worse = rrset.is_signed() || is_chain_type(rrset.rtype) || self.is_served_answer(rrset);
            if !can_be_worse && (!is_needed || self.worst >= Some(Verdict::Indeterminate)) {
                continue;
            }
            let verdict = if self.is_synthesised(rrset) {
                let question = Question::new(&rrset.owner, Type::CNAME);
                let source = AnswerSource::Records(rrset.source);
                let mut traces =
                    self.views.in_each_view(&Pin::Nothing, |validator| validator.question(&question, source));
                self.tell(Subject::Rrset(rrset), &mut traces);
                worst_verdict(&traces)
            } else {
                self.lone_rrset(rrset)
            };
            self.count(verdict, is_needed);
        }
        if matches!(scope, Scope::Everything) && self.is_archived_denial() {
            self.count(Verdict::Indeterminate, true);
        }
    }

    fn lone_rrset(&mut self, rrset: &'a Rrset) -> Verdict {
        let is_version = is_chain_type(rrset.rtype) && rrset.is_signed() && self.context.versions.is_loose(rrset);
        let pin = if is_version {
            Pin::Answer(Question::new(&rrset.owner, rrset.rtype), AnswerSource::Records(rrset.source))
        } else {
            Pin::Nothing
        };
        let mut traces = self.views.in_each_view(&pin, |validator| validator.lone_rrset(rrset));
        self.tell(Subject::Rrset(rrset), &mut traces);
        worst_verdict(&traces)
    }

    /// Whether the report can be secure only if this RRset is.
    fn is_needed(&self, rrset: &Rrset, scope: Scope) -> bool {
        let is_scaffolding =
            matches!(rrset.rtype, Type::DS | Type::DNSKEY | Type::NS | Type::SOA | Type::NSEC | Type::NSEC3);
        match self.evidence.reply_with(rrset) {
            _ if !rrset.has_members() || !self.context.versions.zones.is_empty() => false,
            Some(reply) => rrset.section == Section::Answer && !self.context.versions.replies.has(reply),
            None => !(is_scaffolding && matches!(scope, Scope::Archive(_))),
        }
    }

    /// Whether it is in the answer of a reply whose question is not known, and should have come with a signature.
    fn is_served_answer(&self, rrset: &Rrset) -> bool {
        let has_no_question = self.evidence.reply_with(rrset).is_some_and(|reply| reply.question.is_none());
        has_no_question && self.evidence.expects_signatures(rrset)
    }

    /// Whether it is a CNAME that a DNAME in the same source gives, and so rightly unsigned.
    fn is_synthesised(&self, rrset: &Rrset) -> bool {
        if rrset.rtype != Type::CNAME || rrset.is_signed() {
            return false;
        }
        let mut dnames =
            rrset.owner.ancestors().skip(1).flat_map(|above| self.evidence.index.find(&above, Type::DNAME));
        dnames.any(|dname| dname.source == rrset.source && dname.has_members())
    }

    /// An archive keeps no question. With a denial in it, or an alias that leads nowhere, it may answer anything.
    fn is_archived_denial(&self) -> bool {
        let archived = || self.evidence.index.sets.iter().filter(|rrset| matches!(rrset.source, SourceId::Block(_)));
        let has = |types: &[Type]| archived().any(|rrset| types.contains(&rrset.rtype));
        let no_answers =
            [Type::DS, Type::DNSKEY, Type::NS, Type::SOA, Type::NSEC, Type::NSEC3, Type::CNAME, Type::DNAME];
        let has_answer = archived().any(|rrset| !no_answers.contains(&rrset.rtype));
        !has_answer && has(&[Type::NSEC, Type::NSEC3, Type::SOA, Type::CNAME, Type::DNAME])
    }

    /// Nothing is secure while a part of the input that bears on it is unread, or is a zone that was not checked.
    fn allowing_for_doubts(&self, scope: Scope) -> Verdict {
        let verdict = self.worst.unwrap_or(Verdict::Indeterminate);
        let doubts = || self.evidence.index.not_whole.iter().map(|(_, reason)| reason);
        let is_in_doubt = self.evidence.unread().is_some()
            || self.evidence.probe().is_some_and(|probe| probe.is_cut_short)
            || (matches!(scope, Scope::Everything)
                && doubts().any(|reason| !matches!(reason, NotWhole::FewAnswers | NotWhole::StopsEarly)));
        // Records of two zones may have been taken for one RRset.
        let is_tangled = doubts().any(|reason| matches!(reason, NotWhole::Tangled { .. }));
        match verdict {
            Verdict::Secure if is_in_doubt => Verdict::Indeterminate,
            Verdict::Insecure if is_in_doubt && self.context.versions.zones.is_empty() => Verdict::Indeterminate,
            Verdict::Bogus if is_tangled && matches!(scope, Scope::Everything) => Verdict::Indeterminate,
            verdict => verdict,
        }
    }
}

fn mark_judged(evidence: Evidence, traces: &[Trace], is_judged: &mut [bool]) {
    for step in traces.iter().flat_map(|trace| &trace.steps) {
        if let Step::Rrset(check) = step {
            is_judged[evidence.index.position(check.rrset)] = true;
        }
    }
}
