//! The statements about one question, and about a DS that is proposed.

use super::outcome::{Counting, Label, decide};
use super::statement::{Need, News, State, Statement, Subject, Test, Why};
use crate::dns::{Found, Question};
use crate::rules::{self, Effect};
use crate::validate::Verdict;

/// The first finding of which something is true.
pub(super) fn first(findings: &[Found], is_wanted: impl Fn(&Found) -> bool) -> Option<Why> {
    findings.iter().position(is_wanted).map(Why::Finding)
}

/// The finding that is nearest to why there is no verdict.
fn obstacle(findings: &[Found]) -> Option<Why> {
    let is_obstacle = |(_, found): &(usize, &Found)| found.is_problem() && found.effect().keeps_from_verdict();
    let nearest = findings.iter().enumerate().filter(is_obstacle).min_by_key(|(_, found)| found.effect());
    nearest.map(|(position, _)| Why::Finding(position))
}

/// `need` says how much it matters if there is no verdict.
pub(super) fn validates(subject: Subject, verdict: Verdict, need: Need, findings: &[Found]) -> Statement {
    let chain = match verdict {
        Verdict::Secure | Verdict::Insecure => State::Held,
        Verdict::Bogus => {
            let cause = first(findings, |found| found.is_error() && !found.finding.rule.is_about_reading());
            State::Failed(cause.unwrap_or(Why::NoChain))
        }
        Verdict::Indeterminate if need == Need::Asked => {
            State::Unseen(obstacle(findings).or(first(findings, Found::is_problem)).unwrap_or(Why::NoChain), need)
        }
        Verdict::Indeterminate => State::Unseen(Why::NoChain, need),
    };
    let news = if verdict == Verdict::Insecure { News::RightlyUnsigned } else { News::Validates };
    Statement::new(news, subject).with(Test::Chain, chain)
}

pub(super) fn unanswered(findings: &[Found]) -> State {
    let why = first(findings, |found| found.effect() == Effect::Unanswered).or(obstacle(findings));
    State::Unseen(why.unwrap_or(Why::NoEvidence), Need::Asked)
}

/// For a question that the user asked.
pub(crate) fn of_question(question: &Question, verdict: Verdict, is_unanswered: bool, findings: &[Found]) -> Statement {
    let statement = validates(Subject::Question(question.clone()), verdict, Need::Asked, findings);
    let nearest = || State::Unseen(obstacle(findings).unwrap_or(Why::NoEvidence), Need::Asked);
    statement.with(Test::Answered, if is_unanswered { nearest() } else { State::Held })
}

/// What came of trying a DS against a zone's live keys.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trial {
    NotFetched,
    Works,
    Fails,
}

pub(crate) fn of_proposal(question: &Question, trial: Trial, findings: &[Found]) -> Statement {
    let statement = Statement::new(News::DsSafe, Subject::Zone(question.name.clone()));
    let with_new_ds = match trial {
        Trial::NotFetched => return statement.with(Test::Answered, unanswered(findings)),
        Trial::Works => State::Held,
        Trial::Fails => {
            State::Failed(first(findings, |found| found.is(&rules::DS_PUBLISH_UNSAFE)).unwrap_or(Why::NoEvidence))
        }
    };
    statement.with(Test::Answered, State::Held).with(Test::WithNewDs, with_new_ds)
}

/// The outcome of a question of which only the verdict and the findings are known.
pub(crate) fn of_verdict(verdict: Verdict, findings: &[Found]) -> Label {
    let statement = validates(Subject::Input, verdict, Need::Asked, findings).with(Test::Answered, State::Held);
    decide(&[statement], findings, Counting::All).label
}
