//! Hears the validator's traces, and tells each thing in them once.

use std::collections::HashSet;

use super::gap::{self, Gap};
use super::ownership::{Ownership, Relation};
use super::painter::Painter;
use super::picture::Chain;
use super::ring::Ring;
use super::servers::Blame;
use super::timeline::{Break, TimelineBuilder};
use super::{denials, ds, faults, signatures, undelegated, zone_chain};
use crate::diagnose::Diagnoser;
use crate::dns::{Finding, Findings, Name, Place, Probed, Type, flag};
use crate::dnssec::HashParameters;
use crate::evidence::{Evidence, Rrset, ZoneFileId};
use crate::lint;
use crate::rules::{self, Severity};
use crate::validate::{
    Examined, Fault, RrsetCheck, Scope, Security, Step, Subject, Support, Trace, ValidationContext, Verdict,
};

/// Sound subjects that are drawn in one graph. Broken ones are drawn up to twice this.
const MOST_DRAWN: usize = 100;
/// In a check-up, the broken answers that are drawn beside a sound apex.
const MOST_DRAWN_OF_CHECKUP: usize = 4;
const MOST_RINGS: usize = 8;
const MOST_GAPS: usize = 4;

pub(crate) struct Explanation {
    pub chain: Option<Chain>,
    pub rings: Vec<Ring>,
    pub gaps: Vec<Gap>,
    pub timeline: TimelineBuilder,
    /// The first RRset of the user's own zones to stop validating.
    pub first_own_break: Option<Break>,
}

/// A step, by what its outcome depends on: an RRset, the keys that it met, and how that went.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StepId {
    rrset: usize,
    keys: Option<usize>,
    is_delegation: bool,
    is_sound: bool,
    is_fatal: bool,
}

/// A finding, by its code and severity, its first record or place, and its message.
type FindingId = (&'static str, Severity, Option<usize>, Option<(u32, u32)>, String);

pub(crate) struct Explainer<'f, 'a> {
    context: ValidationContext<'a>,
    evidence: Evidence<'a>,
    diagnoser: &'f Diagnoser<'f>,
    /// Whether one question is being explained. If not, the lints see every record, and gaps are nobody's fault.
    is_about_question: bool,
    is_checkup: bool,
    /// Whether a probe lacks answers because servers gave none, which is then the thing to tell.
    has_failed_servers: bool,
    ownership: &'f Ownership,
    findings: &'f mut Findings,
    blame: Blame<'a>,
    painter: Painter<'a>,
    drawn: usize,
    timeline: TimelineBuilder,
    own_timeline: TimelineBuilder,
    rings: Vec<Ring>,
    gaps: Vec<Gap>,
    /// By position: whether an RRset has been in a step. In a large zone that is all there is to remember.
    is_met: Vec<bool>,
    explained: HashSet<StepId>,
    explained_chains: HashSet<(ZoneFileId, Option<HashParameters<'a>>)>,
    told: HashSet<FindingId>,
    /// The DS RRsets that were compared with their keys, by position.
    compared_ds: HashSet<usize>,
    advised: Vec<(Name, HashParameters<'a>)>,
    first_valid: Option<Finding>,
    /// By record.
    is_valid_signature: Vec<bool>,
}

impl<'f, 'a> Explainer<'f, 'a> {
    pub fn new(
        context: ValidationContext<'a>,
        diagnoser: &'f Diagnoser<'f>,
        scope: Scope,
        ownership: &'f Ownership,
        findings: &'f mut Findings,
    ) -> Self {
        let evidence = context.checker.evidence;
        Self {
            context,
            evidence,
            diagnoser,
            is_about_question: scope.question().is_some(),
            is_checkup: matches!(scope, Scope::Checkup(_)),
            has_failed_servers: evidence.probe().is_some_and(Probed::has_zone_without_answer),
            ownership,
            findings,
            blame: Blame::new(context),
            painter: Painter::new(context),
            drawn: 0,
            timeline: TimelineBuilder::default(),
            own_timeline: TimelineBuilder::default(),
            rings: Vec::new(),
            gaps: Vec::new(),
            is_met: vec![false; evidence.index.sets.len()],
            explained: HashSet::new(),
            explained_chains: HashSet::new(),
            told: HashSet::new(),
            compared_ds: HashSet::new(),
            advised: Vec::new(),
            first_valid: None,
            is_valid_signature: vec![false; evidence.document.records.len()],
        }
    }

    /// `traces` are those of one subject, the worst first. That one is drawn.
    pub fn hear(&mut self, subject: Subject, traces: &[Trace<'a>]) {
        let is_zone = matches!(subject, Subject::Zone);
        if !is_zone {
            self.blame.learn(traces);
        }
        // Where one view is broken, it does not matter that another met too many of the same bad records.
        let is_broken = traces.first().is_some_and(|worst| worst.security.is_broken());
        let is_moot = |trace: &&Trace| is_broken && matches!(trace.steps[..], [Step::Fault(_, Fault::PassedOver(_))]);
        for (rank, trace) in traces.iter().filter(|trace| !is_moot(trace)).enumerate() {
            let is_drawn = rank == 0 && self.is_worth_drawing(subject, trace);
            if is_drawn {
                self.drawn += 1;
                self.painter.start(trace, self.is_about_question);
            }
            let is_fatal = self.is_fatal(subject, trace);
            for step in &trace.steps {
                let is_new = self.note(step, is_zone, is_fatal);
                if !is_new && !is_drawn {
                    continue;
                }
                let mut findings = self.findings_of(step, trace);
                findings
                    .iter_mut()
                    .filter(|_| !is_fatal)
                    .for_each(|one| one.severity = one.severity.min(Severity::Warning));
                findings.iter_mut().for_each(|finding| undelegated::name_in(finding, self.context, step));
                let story = if is_drawn { self.painter.paint(step, &findings) } else { Vec::new() };
                if is_new {
                    for (position, finding) in findings.into_iter().enumerate() {
                        self.tell(finding, step, is_zone, story.contains(&position));
                    }
                    self.lint_on_the_way(step, is_fatal);
                }
            }
        }
    }

    fn is_worth_drawing(&self, subject: Subject, trace: &Trace) -> bool {
        if self.is_checkup && self.drawn > 0 {
            let is_first_fault = trace.steps.iter().any(|step| self.is_first_fault(step));
            return trace.security.is_broken() && is_first_fault && self.drawn <= MOST_DRAWN_OF_CHECKUP;
        }
        let room = if trace.security.is_broken() { 2 * MOST_DRAWN } else { MOST_DRAWN };
        let is_of_interest = match subject {
            Subject::Question => true,
            Subject::Zone => false,
            Subject::Rrset(_) if trace.security.is_broken() => true,
            Subject::Rrset(rrset) => !self.is_about_question && rrset.section == crate::dns::Section::Answer,
        };
        is_of_interest && self.drawn < room && (self.is_about_question || self.context.versions.zones.is_empty())
    }

    /// Whether a step is broken in a zone in which nothing has failed so far.
    fn is_first_fault(&self, step: &Step) -> bool {
        let zone = match step {
            Step::Rrset(check) if check.security.is_broken() => &check.zone,
            Step::Denial(denial) if denial.security.is_broken() => &denial.zone,
            _ => return false,
        };
        !self.findings.iter().any(|one| one.severity == Severity::Error && one.is_in_zone(zone))
    }

    /// Whether what fails in this trace is an error. Beside a path that works, or where there is no DS, it breaks
    /// nothing. But records that were given to be checked are meant to be right, whatever their parent says.
    fn is_fatal(&self, subject: Subject, trace: &Trace) -> bool {
        let is_given_to_check = match subject {
            Subject::Question => false,
            Subject::Zone => true,
            Subject::Rrset(rrset) => !self.is_about_question && self.evidence.reply_with(rrset).is_none(),
        };
        trace.security.is_broken() || (is_given_to_check && trace.security != Security::Secure)
    }

    /// Remembers a step, and says whether it is new.
    fn note(&mut self, step: &Step<'a>, is_zone: bool, is_fatal: bool) -> bool {
        let position = |rrset: &Rrset| self.evidence.index.position(rrset);
        let id = match step {
            Step::Rrset(check) => {
                let is_sound = !check.support.security().is_broken();
                let rrset = position(check.rrset);
                let keys = check.keys.rrset.map(position);
                let is_first = !std::mem::replace(&mut self.is_met[rrset], true);
                if is_first {
                    let accepts = |one: &Examined| check.accepts(&self.context.checker, one);
                    let title = || self.evidence.label(&check.rrset.owner, check.rrset.rtype);
                    self.timeline.add(&check.signatures, accepts, title);
                    if self.is_checkup && self.ownership.relation(&check.zone) == Relation::Own {
                        self.own_timeline.add(&check.signatures, accepts, title);
                    }
                }
                self.note_valid_signatures(check);
                if is_zone && is_sound && check.rrset.rtype != Type::DNSKEY {
                    return is_first;
                }
                StepId { rrset, keys, is_delegation: false, is_sound, is_fatal: is_fatal && !is_sound }
            }
            Step::Delegation { ds, keys, links, .. } => {
                let is_sound = links.iter().any(|link| link.works);
                if keys.rrset.is_some() || keys.is_complete {
                    self.compared_ds.insert(position(ds));
                }
                let keys = keys.rrset.map(position);
                StepId { rrset: position(ds), keys, is_delegation: true, is_sound, is_fatal: is_fatal && !is_sound }
            }
            Step::DenialChain(zone, chain) => return self.explained_chains.insert((zone.file, chain.parameters)),
            _ => return true,
        };
        self.explained.insert(id)
    }

    fn note_valid_signatures(&mut self, check: &RrsetCheck) {
        for one in check.signatures.iter().filter(|one| one.is_valid()) {
            self.first_valid.get_or_insert_with(|| signatures::valid(self.evidence, check.rrset, one));
            self.is_valid_signature[one.record] = true;
        }
    }

    fn findings_of(&mut self, step: &Step<'a>, trace: &Trace) -> Vec<Finding> {
        let checker = &self.context.checker;
        let mut findings = match step {
            Step::Anchor { zone, keys, entry_keys } => {
                let may_be_partial = entry_keys.is_empty() && !keys.is_complete && !keys.is_signed();
                let is_told = keys.rrset.is_some() && !may_be_partial;
                Vec::from_iter(is_told.then(|| ds::anchor(self.context.anchors, zone, keys, entry_keys)))
            }
            // Without a question, a DS that met no keys is compared with whatever else was given.
            Step::Delegation { keys, .. } if keys.rrset.is_none() && !keys.is_complete && !self.is_about_question => {
                Vec::new()
            }
            Step::Delegation { keys, links, .. } => ds::delegation(self.diagnoser, links, keys),
            Step::Rrset(check) => {
                let accepts = |one: &Examined| check.accepts(checker, one);
                let zone = check.has_counting_key.then_some(&check.zone);
                let mut findings =
                    signatures::explain(self.diagnoser, check.rrset, &check.signatures, accepts, check.support, zone);
                if check.support == Support::Missing && zone.is_none() && !check.rrset.is_signed() {
                    findings.push(signatures::missing(self.evidence, check.rrset, &check.zone));
                }
                findings.extend(signatures::not_given(self.evidence, check));
                signatures::note_other_version(check, &mut findings);
                findings
            }
            Step::Denial(denial) => {
                if self.gaps.len() < MOST_GAPS && trace.security.is_broken() {
                    let gap = gap::of(self.context, denial);
                    self.gaps.extend(gap.filter(|gap| self.gaps.iter().all(|known| known.name != gap.name)));
                }
                Vec::from_iter(denials::finding(self.evidence, denial))
            }
            Step::DenialChain(zone, chain) => {
                if self.rings.len() < MOST_RINGS {
                    self.rings.push(zone_chain::ring(self.evidence, zone, chain));
                }
                zone_chain::findings(self.evidence, zone, chain)
            }
            Step::Fault(_, Fault::Unanswered(_, reply))
                if !self.is_about_question
                    && (reply.has(flag::TC) || lint::resolvers::is_failure(self.evidence, reply)) =>
            {
                Vec::new()
            }
            // A probe's failures are told server by server.
            Step::Fault(_, Fault::Unanswered(..)) if self.evidence.probe().is_some() => Vec::new(),
            Step::Fault(_, Fault::NotGiven(_)) if self.has_failed_servers => Vec::new(),
            Step::Fault(zone, fault @ Fault::NotGiven(_)) if self.evidence.probe().is_some() => {
                vec![
                    faults::finding(self.diagnoser, zone, fault)
                        .fix("No server could be asked for it: see the findings about servers."),
                ]
            }
            Step::Fault(zone, fault) => vec![faults::finding(self.diagnoser, zone, fault)],
            Step::Zone { .. } | Step::Alias { .. } | Step::NoRecords { .. } => Vec::new(),
        };
        findings.retain(|finding| self.is_news(finding, trace));
        findings
    }

    /// What the proof did not need is no news, and a snippet is never blamed for what it leaves out.
    fn is_news(&self, finding: &Finding, trace: &Trace) -> bool {
        let is_settled = trace.security.verdict() < Verdict::Indeterminate;
        if [&rules::CHAIN_INCOMPLETE, &rules::ANCHOR_MISSING].contains(&finding.rule) {
            self.is_about_question && !is_settled
        } else {
            *finding.rule != rules::FETCH_FAILED || !is_settled
        }
    }

    fn tell(&mut self, mut finding: Finding, step: &Step<'a>, is_zone: bool, is_in_chain: bool) {
        // A check-up proves many absences in passing.
        if self.is_checkup && [&rules::DENIAL_PROVED, &rules::DENIAL_OPT_OUT].contains(&finding.rule) {
            finding = finding.merged();
        }
        let servers = if finding.severity > Severity::Info { self.blame.servers(step, &finding) } else { Vec::new() };
        if !(is_zone && matches!(step, Step::Rrset(_) | Step::DenialChain(..))) || finding.records.is_empty() {
            let place = finding.places.first().map(|place: &Place| (place.source, place.start));
            let id =
                (finding.rule.code, finding.severity, finding.records.first().copied(), place, finding.message.clone());
            if !self.told.insert(id) {
                // It is not one more, but it may have one more server.
                finding.occurrences = 0;
                finding.records.clear();
                finding.places.clear();
            }
        }
        self.findings.push_with(finding, &servers, is_in_chain);
    }

    /// With a question, only the keys and denial records that its chain uses are linted.
    fn lint_on_the_way(&mut self, step: &Step<'a>, is_fatal: bool) {
        if !self.is_about_question {
            return;
        }
        let mut own = Findings::default();
        match step {
            Step::Zone { zone, keys, .. } if keys.rrset.is_some() => {
                lint::keys::inspect(&self.context.checker, keys, zone, false, &mut own)
            }
            Step::Rrset(check) if matches!(check.rrset.rtype, Type::NSEC | Type::NSEC3) => {
                for &record in self.evidence.index.members(check.rrset) {
                    lint::denial_records::inspect(self.evidence, check.rrset, record, &mut self.advised, &mut own);
                }
            }
            _ => {}
        }
        for finding in own.into_vec() {
            self.tell(finding.fatal_if(is_fatal), step, false, false);
        }
    }

    pub fn finish(self, verdict: Verdict) -> Explanation {
        if !self.is_about_question {
            let is_compared = |ds: &Rrset| self.compared_ds.contains(&self.evidence.index.position(ds));
            ds::compare_the_rest(self.diagnoser, self.context.versions.zones, is_compared, self.findings);
            let valid = (0..self.is_valid_signature.len()).filter(|&record| self.is_valid_signature[record]);
            self.findings.extend(self.first_valid.map(|first| signatures::all_valid(first, valid.collect())));
            if let [zone] = self.context.versions.zones {
                self.findings.extend(self.timeline.outlived_by_secondaries(
                    self.evidence,
                    zone,
                    self.context.checker.now,
                ));
            }
        }
        let is_shown = self.is_about_question || (self.drawn > 0 && verdict != Verdict::Indeterminate);
        let chain = is_shown.then(|| self.painter.finish(verdict));
        Explanation {
            chain,
            rings: self.rings,
            gaps: self.gaps,
            timeline: self.timeline,
            first_own_break: self.own_timeline.first_break,
        }
    }
}
