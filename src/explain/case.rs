//! One case that has been decided, with all that there is to tell of it.

use super::change::Change;
use super::gap::Gap;
use super::health::Health;
use super::picture::Chain;
use super::ring::Ring;
use super::server_list::AskedServer;
use super::timeline::TimelineBuilder;
use crate::decide::{self, Counting, Outcome, Statement, Why};
use crate::dns::{Found, Question};
use crate::evidence::Evidence;
use crate::validate::{Judged, Verdict};

/// What was asked of a case.
pub(crate) enum Topic {
    /// Whatever is in it.
    Everything,
    Question(Question),
    Checkup(Health),
    /// Whether a DS is safe to publish, with the answer in a sentence. It may have come beside a check-up.
    Proposal(String, Option<Health>),
    /// The answer in sentences, the picture, and how long some cache can fail.
    Change(String, Option<Change>, Option<u32>),
    /// Nothing is validated, and this is the result.
    Calculation(String),
}

/// What there is to draw.
#[derive(Default)]
pub(crate) struct Pictures {
    pub chain: Option<Chain>,
    pub rings: Vec<Ring>,
    pub gaps: Vec<Gap>,
    pub timeline: TimelineBuilder,
    pub servers: Vec<AskedServer>,
    /// How many of a zone's servers the worst finding is about, in a sentence.
    pub share_at_fault: Option<String>,
}

pub(crate) struct DecidedCase<'a> {
    pub evidence: Evidence<'a>,
    /// The time that it was checked at.
    pub now: i64,
    pub topic: Topic,
    pub verdict: Verdict,
    /// In order of importance. Statements and the outcome name them by position.
    pub findings: Vec<Found>,
    pub statements: Vec<Statement>,
    pub outcome: Outcome,
    /// Whether any DS, signature, denial or digest was verified.
    pub is_proved: bool,
    pub questions: Vec<Judged>,
    /// What could be fetched to finish the check.
    pub missing: Vec<Question>,
    pub pictures: Pictures,
}

impl<'a> DecidedCase<'a> {
    /// With no verdict and nothing to draw. `findings` must be in order of importance.
    pub fn new(
        evidence: Evidence<'a>,
        now: i64,
        topic: Topic,
        (statements, findings): (Vec<Statement>, Vec<Found>),
        counting: Counting,
    ) -> Self {
        Self {
            evidence,
            now,
            topic,
            verdict: Verdict::Indeterminate,
            outcome: decide::decide(&statements, &findings, counting),
            is_proved: findings.iter().any(Found::is_proof),
            findings,
            statements,
            questions: Vec::new(),
            missing: Vec::new(),
            pictures: Pictures::default(),
        }
    }

    /// For findings that were made without validating anything.
    pub fn of_findings(
        evidence: Evidence<'a>,
        now: i64,
        topic: Topic,
        findings: Vec<Found>,
        counting: Counting,
    ) -> Self {
        Self::new(evidence, now, topic, (decide::of_reading(&findings, false), findings), counting)
    }

    /// The position of the finding that the outcome leads with.
    pub fn lead(&self) -> Option<usize> {
        if let Some(Why::Finding(position)) = self.outcome.lead { Some(position) } else { None }
    }

    pub fn health(&self) -> Option<&Health> {
        match &self.topic {
            Topic::Checkup(health) => Some(health),
            Topic::Proposal(_, health) => health.as_ref(),
            _ => None,
        }
    }
}
