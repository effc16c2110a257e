//! Each check in words, and the line that says what was not checked.

use serde::Serialize;

use super::case::DecidedCase;
use super::health::trouble_in_words;
use crate::decide::{Check, Need, News, State, Statement, Subject, Test, Why};
use crate::dns::words::{capitalise, list};

/// What came of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CheckState {
    /// The evidence shows that it does not hold.
    Failed,
    /// The evidence does not show whether it holds.
    Unseen,
    /// The evidence shows that it holds.
    Held,
}

/// One of the things that good news rests on.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ReportedCheck {
    /// What it is about: a zone, a question, a service, a certificate or the input.
    pub subject: String,
    /// What came of it.
    pub state: CheckState,
    /// What was checked, and why it did not hold.
    pub text: String,
}

/// What a check tests, as a clause that may follow "whether".
fn claim(news: News, test: Test, subject: &str) -> String {
    match test {
        Test::AllRead => "all of the input was read".into(),
        Test::NoFailure => "the resolvers and tools in the input got their answers".into(),
        Test::Answered if news == News::DsSafe => format!("the keys, DS and SOA of {subject} were fetched"),
        Test::Answered => format!("{subject} has an answer"),
        Test::Chain if news == News::RightlyUnsigned => format!("{subject} is proved to be outside DNSSEC"),
        Test::Chain => format!("{subject} validates from a trust anchor"),
        Test::Whole => format!("{subject} is a whole zone"),
        Test::Structure => format!("the records of {subject} are where they may be"),
        Test::Signatures => format!("the signatures of {subject} are valid"),
        Test::Denials => format!("the NSEC or NSEC3 records of {subject} fit its names"),
        Test::EntryKey => format!("{subject} fits the DS at its parent"),
        Test::Zonemd => format!("the ZONEMD of {subject} matches the zone"),
        Test::Digest => format!("the DS for {subject} matches a key"),
        Test::Foundation => format!("the keys, SOA and NS records of {subject} validate"),
        Test::ServiceAnswers => format!("every answer for {subject} validates"),
        Test::Outlook => format!("the signatures for {subject} have time left"),
        Test::EachServer => format!("every server of {subject} gives sound answers"),
        Test::Certificate => format!("the certificate of {subject} fits its TLSA records"),
        Test::WithNewDs => format!("{subject} validates with the new DS"),
        Test::BothStates => "both sides show all that caches can hold".into(),
        Test::AfterSound => "AFTER is sound by itself".into(),
        Test::EveryMix => "every mix of old and new records works".into(),
    }
}

/// A reason that has no finding, as a clause.
fn short_reason(why: &Why) -> Option<&'static str> {
    Some(match why {
        Why::NoEvidence | Why::Finding(_) | Why::Trouble(_) | Why::NoChain => return None,
        Why::NoKey => "no key was given",
        Why::NoDs => "no DS was given",
        Why::NoCertificate => "none was given",
        Why::NoSuchDomain => "there is no such domain",
        Why::ThroughResolver => "a resolver shows only one",
    })
}

impl DecidedCase<'_> {
    pub(super) fn subject_in_words(&self, subject: &Subject) -> String {
        match subject {
            Subject::Input => "the input".into(),
            Subject::Zone(zone) => format!("{zone:#}"),
            Subject::Nameless => "an unnamed domain".into(),
            Subject::Question(question) => self.evidence.question_title(question),
            Subject::Service(domain, service) => format!("the {} of {domain:#}", service.name()),
            Subject::Certificate(title) => title.clone(),
            Subject::Change => "the change".into(),
        }
    }

    fn check(&self, statement: &Statement, check: &Check) -> ReportedCheck {
        let subject = self.subject_in_words(&statement.subject);
        let claim = claim(statement.news, check.test, &subject);
        let (state, opening, why) = match &check.state {
            State::Held => (CheckState::Held, "It holds that", &Why::NoEvidence),
            State::Failed(why) => (CheckState::Failed, "It does not hold that", why),
            State::Unseen(why, _) => (CheckState::Unseen, "It was not seen whether", why),
        };
        let reason = match why {
            &Why::Finding(position) => Some(self.findings[position].message()),
            Why::Trouble(trouble) => Some(trouble_in_words(self.evidence, trouble)),
            _ => short_reason(why).map(|reason| format!("{}.", capitalise(reason))),
        };
        let text = [Some(format!("{opening} {claim}.")), reason].into_iter().flatten().collect::<Vec<_>>().join(" ");
        ReportedCheck { subject, state, text }
    }

    /// That the input as a whole has an answer goes without saying.
    fn each_check(&self) -> impl Iterator<Item = (&Statement, &Check)> {
        let all =
            self.statements.iter().flat_map(|statement| statement.checks.iter().map(move |check| (statement, check)));
        all.filter(|(statement, check)| statement.subject != Subject::Input || check.test != Test::Answered)
    }

    /// At most `most` of each state.
    pub(super) fn checks(&self, most: usize) -> Vec<ReportedCheck> {
        let kinds: [fn(&State) -> bool; 3] = [
            |state| matches!(state, State::Failed(_)),
            |state| matches!(state, State::Unseen(..)),
            |state| *state == State::Held,
        ];
        let of_kind = |is_of_kind: fn(&State) -> bool| {
            self.each_check().filter(move |(_, check)| is_of_kind(&check.state)).take(most)
        };
        kinds.into_iter().flat_map(of_kind).map(|(statement, check)| self.check(statement, check)).collect()
    }

    /// The check whose reason the outcome leads with.
    pub(super) fn first_check_not_held(&self) -> Option<String> {
        let is_lead = |state: &State| match state {
            State::Failed(why) | State::Unseen(why, Need::Asked | Need::Expected) => {
                Some(why) == self.outcome.lead.as_ref()
            }
            _ => false,
        };
        self.each_check()
            .find(|(_, check)| is_lead(&check.state))
            .map(|(statement, check)| self.check(statement, check).text)
    }
}

/// Checks that were not seen for one reason.
struct Unseen {
    news: News,
    test: Test,
    reason: Option<&'static str>,
    subjects: Vec<String>,
}

/// One sentence for all cases. Of each statement it tells the first check that was not seen, unless one failed.
pub(super) fn not_checked(cases: &[DecidedCase]) -> Option<String> {
    const MOST_SUBJECTS: usize = 3;
    const MOST_CLAUSES: usize = 4;
    let mut groups: Vec<Unseen> = Vec::new();
    for (case, statement) in cases.iter().flat_map(|case| case.statements.iter().map(move |one| (case, one))) {
        let Some(check) = statement.checks.iter().find(|check| check.state != State::Held) else { continue };
        let has_failed = statement.checks.iter().any(|check| matches!(check.state, State::Failed(_)));
        let State::Unseen(why, need) = &check.state else { continue };
        // The chain to the input as a whole says it for every reply in it.
        let is_repeat = check.test == Test::Chain && *need == Need::Optional && statement.subject != Subject::Input;
        // Where there is nothing at all, the headline says so.
        let is_nothing =
            *why == Why::NoSuchDomain || (check.test == Test::AllRead && case.evidence.document.is_empty());
        if has_failed || is_repeat || is_nothing {
            continue;
        }
        let (news, test, reason) = (statement.news, check.test, short_reason(why));
        let position =
            groups.iter().position(|group| (group.test, group.reason) == (test, reason)).unwrap_or(groups.len());
        groups.extend((position == groups.len()).then(|| Unseen { news, test, reason, subjects: Vec::new() }));
        let subjects = &mut groups[position].subjects;
        if subjects.len() <= MOST_SUBJECTS {
            let subject = match &statement.subject {
                // All of a domain's services stand on the same records.
                Subject::Service(domain, _) if test == Test::Foundation => format!("{domain:#}"),
                // A check-up's verdict takes in all of its questions.
                Subject::Question(question) if case.health().is_some() => format!("all of {:#}", question.name),
                other => case.subject_in_words(other),
            };
            subjects.extend((!subjects.contains(&subject)).then_some(subject));
        }
    }
    let clause = |Unseen { news, test, reason, mut subjects }: Unseen| {
        subjects.iter_mut().skip(MOST_SUBJECTS).for_each(|surplus| *surplus = "others".into());
        let is_several = subjects.len() > 1 && test != Test::EachServer;
        let subject = if is_several { format!("each of {}", list(subjects)) } else { list(subjects) };
        let topic = match test {
            Test::AllRead => "a part of the input".into(),
            Test::NoFailure => "why a query failed".into(),
            _ => format!("whether {}", claim(news, test, &subject)),
        };
        reason.map_or(topic.clone(), |reason| format!("{topic} ({reason})"))
    };
    let more = if groups.len() > MOST_CLAUSES { "; and more" } else { "" };
    let clauses: Vec<String> = groups.into_iter().take(MOST_CLAUSES).map(clause).collect();
    (!clauses.is_empty()).then(|| format!("{}{more}.", clauses.join("; ")))
}
