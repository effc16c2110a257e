//! The first release's validator of one question or one snippet.

use super::checker::Checker;
use crate::dns::{Finding, Findings, Question};
use crate::explain::Chain;
use crate::inspection::inspect;
use crate::rules::Severity;
use crate::validate::{Anchors, Scope, Verdict};

pub struct Validator<'a> {
    checker: &'a Checker<'a>,
    anchors: &'a Anchors,
}

pub struct Validation {
    pub verdict: Verdict,
    pub findings: Vec<Finding>,
    pub chain: Chain,
    pub queries: Vec<Question>,
}

impl<'a> Validator<'a> {
    pub fn new(checker: &'a Checker<'a>, anchors: &'a Anchors) -> Self {
        Self { checker, anchors }
    }

    pub fn validate(self, question: &Question) -> Validation {
        let mut findings = Findings::default();
        let inspection =
            inspect(self.checker.signature_checker(), self.anchors, Scope::Question(question), &mut findings);
        self.checker.timeline.replace(inspection.timeline);
        Validation {
            verdict: inspection.assessment.verdict,
            findings: findings.into_vec(),
            chain: inspection.chain.unwrap_or_default(),
            queries: crate::ask::plan::for_chain(self.anchors, &inspection.assessment),
        }
    }

    pub fn validate_all(self) -> Option<(Verdict, Chain, Option<Finding>)> {
        let mut findings = Findings::default();
        let inspection = inspect(self.checker.signature_checker(), self.anchors, Scope::Everything, &mut findings);
        let verdict = inspection.assessment.verdict;
        let is_cause = |finding: &Finding| verdict == Verdict::Bogus && finding.severity == Severity::Error;
        let cause = findings.into_vec().into_iter().find(is_cause);
        matches!(verdict, Verdict::Secure | Verdict::Bogus)
            .then(|| (verdict, inspection.chain.unwrap_or_default(), cause))
    }
}
