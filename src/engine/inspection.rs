//! One case from end to end: the validator's verdict, the lints, the statements that they bear out, and the outcome.

use crate::decide::{self, Counting, Statement, Tally, Trial};
use crate::diagnose::Diagnoser;
use crate::dns::{Findings, Found, Question};
use crate::evidence::{self, Delegations, Replies, Served};
use crate::explain::proposal::Proposal;
use crate::explain::{self, Break, DecidedCase, Explainer, Explanation, Health, Ownership, Pictures, Topic};
use crate::lint::dane::Compared;
use crate::validate::{
    Anchors, Assessment, Budget, Scope, SignatureChecker, ValidationContext, Verdict, Versions, assess,
};
use crate::{ask, limits, lint};

/// What is asked of a case.
#[derive(Clone, Copy)]
pub(crate) struct Request<'r> {
    pub scope: Scope<'r>,
    pub anchors: &'r Anchors,
}

/// What the validator and the lints have shown, before anything is decided.
struct Shown {
    assessment: Assessment,
    tally: Tally,
    certificates: Vec<Compared>,
    proposal: Option<Proposal>,
    first_own_break: Option<Break>,
}

/// Does some work with the means to validate an input.
pub(crate) fn with_context<T>(
    checker: SignatureChecker,
    anchors: &Anchors,
    work: impl FnOnce(ValidationContext) -> T,
) -> T {
    let replies = Replies::new(checker.evidence);
    let zones = checker.evidence.zones();
    let nsec3_work = Budget::new(checker.evidence.document.grown(limits::NSEC3_ZONE_WORK));
    let versions = Versions::new(checker, &replies, &zones);
    work(ValidationContext { checker, anchors, versions: &versions, nsec3_work: &nsec3_work })
}

/// `evidence` is the checker's, which lives longer than the checker does. `findings` are those of reading it.
pub(crate) fn inspect<'a>(
    evidence: evidence::Evidence<'a>,
    checker: SignatureChecker,
    request: Request,
    mut findings: Findings,
) -> DecidedCase<'a> {
    let signature_attempts = Budget::new(limits::DIAGNOSIS_ATTEMPTS);
    let ds_attempts = Budget::new(limits::DS_DIAGNOSES);
    let diagnoser = Diagnoser { checker, signature_attempts: &signature_attempts, ds_attempts: &ds_attempts };
    with_context(checker, request.anchors, |context| {
        let replies = context.versions.replies;
        let (served, delegations) =
            (evidence::served(checker.evidence, replies), Delegations::new(checker.evidence, replies));
        let (shown, mut pictures) = examine(context, &diagnoser, request.scope, (&served, &delegations), &mut findings);
        let findings = findings.into_ranked();
        pictures.servers = explain::server_list::list(&served, &delegations, &findings);
        pictures.share_at_fault =
            findings.first().and_then(|worst| explain::server_list::share_at_fault(&served, worst));
        let statements = statements(context, request.scope, &shown, &findings);
        let (counting, missing) =
            (counting(evidence, request.scope, &shown), missing(context, request.scope, &shown.assessment));
        let Shown { assessment, tally, proposal, first_own_break, .. } = shown;
        let health = match request.scope {
            Scope::Checkup(checkup) => Health::of(evidence, checkup, &assessment.answers, &statements, first_own_break),
            _ => None,
        };
        let topic = match (proposal, health, request.scope.question()) {
            (Some(proposal), health, _) => Topic::Proposal(proposal.text, health),
            (None, Some(health), _) => Topic::Checkup(health),
            (None, None, Some(question)) => Topic::Question(question.clone()),
            (None, None, None) => Topic::Everything,
        };
        let case = DecidedCase::new(evidence, checker.now, topic, (statements, findings), counting);
        let is_proved = case.is_proved || tally.has_valid_signature();
        DecidedCase {
            verdict: assessment.verdict,
            is_proved,
            questions: assessment.questions,
            missing,
            pictures,
            ..case
        }
    })
}

/// Validates and lints.
fn examine(
    context: ValidationContext,
    diagnoser: &Diagnoser,
    scope: Scope,
    (served, delegations): (&[Served], &Delegations),
    findings: &mut Findings,
) -> (Shown, Pictures) {
    let (checker, replies) = (&context.checker, context.versions.replies);
    let evidence = checker.evidence;
    // These come first since they need few signatures, which other cores are verifying meanwhile.
    let mut lints = Findings::default();
    if scope.question().is_none() {
        lint::everything(context, &mut lints);
    }
    let (ownership, mut tally) = (Ownership::new(context, scope), Tally::default());
    let mut explainer = Explainer::new(context, diagnoser, scope, &ownership, findings);
    let assessment = assess(context, scope, &mut |subject, traces| {
        tally.hear(traces);
        explainer.hear(subject, traces);
    });
    let Explanation { mut chain, rings, gaps, timeline, first_own_break } = explainer.finish(assessment.verdict);
    crate::diagnose::explain_causes(diagnoser, findings);
    lint::servers::inspect(evidence, replies, served, delegations, findings);
    lint::resolvers::inspect(evidence, replies, scope.question(), findings);
    findings.extend(lints.into_vec());
    let mut proposal = None;
    if let Some((question, chain)) = scope.question().zip(chain.as_mut()).filter(|_| evidence.probe().is_none()) {
        let own_verdict = assessment.answers.first().map_or(assessment.verdict, |apex| apex.verdict);
        findings.extend(explain::witness::compare(checker, question, own_verdict, chain));
        proposal = explain::proposal::advise(context, diagnoser, &question.name, findings);
    }
    let certificates = lint::dane::inspect(evidence, &assessment.questions, checker.now, findings);
    if let Scope::Checkup(checkup) = scope {
        lint::cds::inspect_live(checker, &checkup.apex.name, findings);
    }
    lint::rollover::inspect(checker, |zone| ownership.is_own(zone), findings);
    let hosts = delegations.host_names();
    for (finding, about) in findings.iter_mut() {
        explain::server_list::name_in(finding, about, evidence, served, &hosts);
        explain::remedy::add(evidence, finding, about);
        explain::server_list::advise_for_some(finding, about, served);
        explain::actor::assign(evidence, finding, about, &ownership, scope);
    }
    if let Scope::Checkup(checkup) = scope {
        findings.extend(explain::health::findings(checkup, &assessment.answers));
        let threshold = evidence.expiry_threshold();
        let limit = first_own_break.as_ref().zip(threshold).filter(|_| !decide::is_absent(&assessment.answers));
        findings.extend(
            limit.and_then(|(first, most)| explain::health::expiring_within(evidence, first, most.into(), checker.now)),
        );
    }
    let pictures = Pictures { chain, rings, gaps, timeline, ..Pictures::default() };
    (Shown { assessment, tally, certificates, proposal, first_own_break }, pictures)
}

/// Of two that cannot be told, the outcome leads with the earlier.
fn statements(context: ValidationContext, scope: Scope, shown: &Shown, findings: &[Found]) -> Vec<Statement> {
    let (evidence, assessment) = (context.checker.evidence, &shown.assessment);
    let mut statements = decide::of_reading(findings, evidence.log().next().is_some());
    match (scope.question(), &shown.proposal) {
        (Some(question), Some(proposal)) => statements.push(decide::of_proposal(question, proposal.trial, findings)),
        (Some(question), None) => {
            let is_unanswered = assessment.questions.first().is_some_and(|judged| judged.is_unanswered);
            statements.push(decide::of_question(question, assessment.verdict, is_unanswered, findings));
        }
        (None, _) => {
            statements.extend(decide::of_loose_input(
                evidence,
                context.versions.zones,
                assessment,
                &shown.tally,
                findings,
            ));
        }
    }
    if let Scope::Checkup(checkup) = scope {
        let is_probe = evidence.probe().is_some();
        statements.extend(decide::of_checkup(checkup, &assessment.answers, &shown.certificates, is_probe, findings));
    }
    statements.extend(decide::of_certificates(&shown.certificates, findings));
    statements
}

fn counting(evidence: evidence::Evidence, scope: Scope, shown: &Shown) -> Counting {
    match &shown.proposal {
        Some(proposal) if proposal.is_own && proposal.trial == Trial::Works => Counting::OnlyOfReading,
        _ if scope.question().is_some() && shown.assessment.verdict == Verdict::Indeterminate => Counting::NotOfReading,
        _ if evidence.document.is_empty() => Counting::NotOfReading,
        _ => Counting::All,
    }
}

/// What could be fetched to finish the check. A lookup has fetched all that it could.
fn missing(context: ValidationContext, scope: Scope, assessment: &Assessment) -> Vec<Question> {
    let evidence = context.checker.evidence;
    let of_chain = match scope.question() {
        _ if evidence.question().is_some() => return Vec::new(),
        Some(_) if assessment.verdict == Verdict::Indeterminate => ask::plan::for_chain(context.anchors, assessment),
        None if context.versions.zones.is_empty() => ask::plan::for_snippet(evidence, context.versions.replies),
        _ => Vec::new(),
    };
    of_chain.into_iter().chain(lint::dane::questions_for(evidence)).collect()
}
