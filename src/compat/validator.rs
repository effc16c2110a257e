//! The first release's validator of one question or one snippet.

use super::checker::Checker;
use crate::dns::{Finding, Found, Question};
use crate::engine::inspection::with_context;
use crate::explain::Chain;
use crate::validate::{Anchors, Scope, Verdict, assess};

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
        let case = self.checker.inspect(self.anchors, Scope::Question(question));
        let assessment = with_context(self.checker.signature_checker(), self.anchors, |context| {
            assess(context, Scope::Question(question), &mut |_, _| {})
        });
        Validation {
            verdict: case.verdict,
            findings: case.findings.into_iter().map(Found::into_worded).collect(),
            chain: case.pictures.chain.unwrap_or_default(),
            queries: crate::ask::plan::for_chain(self.anchors, &assessment),
        }
    }

    pub fn validate_all(self) -> Option<(Verdict, Chain, Option<Finding>)> {
        let case = self.checker.inspect(self.anchors, Scope::Everything);
        let cause = case.findings.into_iter().find(|found| case.verdict == Verdict::Bogus && found.is_error());
        matches!(case.verdict, Verdict::Secure | Verdict::Bogus)
            .then(|| (case.verdict, case.pictures.chain.unwrap_or_default(), cause.map(Found::into_worded)))
    }
}
