//! One check from end to end: the validator's verdict, the lints, and the explanation of both.

use crate::diagnose::Diagnoser;
use crate::dns::{Findings, Question};
use crate::evidence::{self, Delegations, Replies};
use crate::explain::{
    self, Advice, AskedServer, Chain, Explainer, Explanation, Gap, Health, Ownership, Ring, TimelineBuilder,
};
use crate::validate::{
    Anchors, Assessment, Budget, Scope, SignatureChecker, ValidationContext, Verdict, Versions, assess,
};
use crate::{ask, limits, lint};

pub(crate) struct Inspection {
    pub assessment: Assessment,
    pub chain: Option<Chain>,
    pub rings: Vec<Ring>,
    pub gaps: Vec<Gap>,
    pub timeline: TimelineBuilder,
    pub advice: Option<Advice>,
    pub servers: Vec<AskedServer>,
    pub health: Option<Health>,
    pub has_valid_signature: bool,
    /// What could be fetched to finish the check.
    pub missing: Vec<Question>,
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

pub(crate) fn inspect(
    checker: SignatureChecker,
    anchors: &Anchors,
    scope: Scope,
    findings: &mut Findings,
) -> Inspection {
    let signature_attempts = Budget::new(limits::DIAGNOSIS_ATTEMPTS);
    let ds_attempts = Budget::new(limits::DS_DIAGNOSES);
    let diagnoser = Diagnoser { checker, signature_attempts: &signature_attempts, ds_attempts: &ds_attempts };
    with_context(checker, anchors, |context| validate_and_lint(context, &diagnoser, scope, findings))
}

fn validate_and_lint(
    context: ValidationContext,
    diagnoser: &Diagnoser,
    scope: Scope,
    findings: &mut Findings,
) -> Inspection {
    let evidence = context.checker.evidence;
    // These come first since they need few signatures, which other cores are verifying meanwhile.
    let mut lints = Findings::default();
    if scope.question().is_none() {
        lint::everything(context, &mut lints);
    }
    let ownership = Ownership::new(context, scope);
    let mut explainer = Explainer::new(context, diagnoser, scope, &ownership, findings);
    let assessment = assess(context, scope, &mut |subject, traces| explainer.hear(subject, traces));
    let Explanation { mut chain, rings, gaps, timeline, first_own_break, has_valid_signature } =
        explainer.finish(assessment.verdict);
    crate::diagnose::explain_causes(diagnoser, findings);
    let served = evidence::served(evidence, context.versions.replies);
    let delegations = Delegations::new(evidence, context.versions.replies);
    lint::servers::inspect(evidence, context.versions.replies, &served, &delegations, findings);
    lint::resolvers::inspect(evidence, context.versions.replies, scope.question(), findings);
    let mut advice = None;
    let mut missing = Vec::new();
    if let Some((question, chain)) = scope.question().zip(chain.as_mut()) {
        let own_verdict = assessment.answers.first().map_or(assessment.verdict, |apex| apex.verdict);
        if evidence.document.probe.is_none() {
            findings.extend(explain::witness::compare(&context.checker, question, own_verdict, chain));
            advice = explain::proposal::advise(context, diagnoser, &question.name, findings);
        }
        if assessment.verdict == Verdict::Indeterminate && evidence.document.question.is_none() {
            missing = ask::plan::for_chain(context.anchors, &assessment);
        }
    } else {
        findings.extend(lints.into_vec());
        if context.versions.zones.is_empty() {
            missing = ask::plan::for_snippet(evidence, context.versions.replies);
        }
    }
    lint::dane::inspect(evidence, &assessment.questions, context.checker.now, findings);
    if evidence.document.question.is_none() {
        missing.extend(lint::dane::questions_for(evidence));
    }
    let checkup = if let Scope::Checkup(checkup) = scope { Some(checkup) } else { None };
    if let Some(checkup) = checkup {
        lint::cds::inspect_live(&context.checker, &checkup.apex.name, findings);
    }
    lint::rollover::inspect(&context.checker, |zone| ownership.is_own(zone), findings);
    let servers = explain::server_list::list(&served, &delegations);
    let hosts = delegations.host_names();
    for (finding, about) in findings.iter_mut() {
        explain::server_list::name_in(finding, about, evidence, &served, &hosts);
        explain::remedy::add(evidence, finding);
        explain::server_list::advise_for_some(finding, about, &served);
        explain::actor::assign(finding, about, &ownership, checkup.is_some());
    }
    let health = checkup.and_then(|checkup| {
        explain::health::examine(evidence, checkup, &assessment.answers, first_own_break, findings)
    });
    Inspection { assessment, chain, rings, gaps, timeline, advice, health, servers, has_valid_signature, missing }
}
