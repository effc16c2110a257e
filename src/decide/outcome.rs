//! The one place where a status is made. Front ends only draw it.

use serde::Serialize;

use super::statement::{Need, News, State, Statement, Why};
use crate::dns::Found;
use crate::rules::Effect;

/// An outcome in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Nothing wrong was found. [`Tone`] says whether anything was proved right.
    Ok,
    /// Something is risky, or unprotected.
    Warning,
    /// Validation or loading fails.
    Error,
    /// The question could not be answered.
    Unknown,
}

/// How to show an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Tone {
    /// Good news was proved. Only this is green.
    Good,
    /// Nothing wrong was found, and nothing or not all was proved right.
    Neutral,
    /// As [`Status::Warning`].
    Warning,
    /// As [`Status::Error`].
    Error,
    /// As [`Status::Unknown`].
    Unknown,
}

impl Tone {
    /// Rises from good news to an error.
    pub(crate) fn badness(self) -> u8 {
        match self {
            Self::Good => 0,
            Self::Neutral => 1,
            Self::Warning => 2,
            Self::Unknown => 3,
            Self::Error => 4,
        }
    }
}

/// The outcome in a few words. From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Label {
    Ok,
    Safe,
    NoFault,
    NothingVerified,
    PartlyChecked,
    OkWithWarnings,
    NotProtected,
    Warning,
    NotFound,
    CannotTell,
    Unsafe,
    Error,
}

impl Label {
    pub fn tone(self) -> Tone {
        match self {
            Self::Ok | Self::Safe => Tone::Good,
            Self::NoFault | Self::NothingVerified | Self::PartlyChecked => Tone::Neutral,
            Self::OkWithWarnings | Self::NotProtected | Self::Warning => Tone::Warning,
            Self::NotFound | Self::CannotTell => Tone::Unknown,
            Self::Unsafe | Self::Error => Tone::Error,
        }
    }

    pub fn status(self) -> Status {
        match self.tone() {
            Tone::Good | Tone::Neutral => Status::Ok,
            Tone::Warning => Status::Warning,
            Tone::Unknown => Status::Unknown,
            Tone::Error => Status::Error,
        }
    }

    /// That of two cases together.
    pub fn and(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (Self::Ok, Self::NothingVerified) => Self::PartlyChecked,
            (Self::NothingVerified | Self::PartlyChecked, Self::OkWithWarnings) => Self::Warning,
            (_, worst) => worst,
        }
    }
}

/// Which errors make the outcome an error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Counting {
    All,
    /// What could not be read is why there is no verdict, and says nothing about the domain.
    NotOfReading,
    /// The user asks about a DS that is to come, so what fails with the present one is beside the point.
    OnlyOfReading,
}

#[derive(Clone)]
pub(crate) struct Outcome {
    pub label: Label,
    /// The reason to lead with. Good news has none but its statements.
    pub lead: Option<Why>,
}

fn counts_as_error(found: &Found, counting: Counting) -> bool {
    let is_counted = match counting {
        Counting::All => true,
        Counting::NotOfReading => !found.finding.rule.is_about_reading(),
        Counting::OnlyOfReading => found.finding.rule.is_about_reading(),
    };
    found.is_error() && is_counted && found.effect() != Effect::NothingToCheck
}

/// `findings` are in order of importance.
pub(crate) fn decide(statements: &[Statement], findings: &[Found], counting: Counting) -> Outcome {
    let has = |news| statements.iter().any(|statement| statement.news == news);
    let states = || statements.iter().flat_map(|statement| &statement.checks).map(|check| &check.state);
    let first_unseen = |wanted: Need| {
        states().find_map(|state| match state {
            State::Unseen(why, need) if *need == wanted => Some(why.clone()),
            _ => None,
        })
    };
    let first_failed = states().find_map(|state| if let State::Failed(why) = state { Some(why.clone()) } else { None });
    let first_finding = |is_wanted: &dyn Fn(&Found) -> bool| findings.iter().position(is_wanted).map(Why::Finding);

    if let Some(first) = first_finding(&|found| counts_as_error(found, counting)) {
        let label = if has(News::ChangeSafe) { Label::Unsafe } else { Label::Error };
        // A reply that could not be read is an error of its own, but it is the chain's error that explains a verdict.
        let of_chain = first_failed.filter(|why| matches!(why, Why::Finding(at) if findings[*at].is_error()));
        return Outcome {
            label,
            lead: of_chain.filter(|_| !has(News::ZoneSound) && has(News::Validates)).or(Some(first)),
        };
    }
    if let Some(why) = first_unseen(Need::Asked) {
        let label = if why == Why::NoSuchDomain { Label::NotFound } else { Label::CannotTell };
        return Outcome { label, lead: Some(why) };
    }

    let is_made = |news| statements.iter().any(|statement| statement.news == news && statement.is_made());
    let is_proved = statements.iter().any(|statement| statement.news.is_proof() && statement.is_made());
    let is_unsigned = is_made(News::RightlyUnsigned) && !is_made(News::DsSafe);
    // To a check-up, being unsigned is no fault.
    let is_checkup = has(News::ServiceFine);
    let problem = first_finding(&Found::is_problem);
    let doubt = first_failed.clone().or(first_unseen(Need::Expected));
    let incomplete =
        if is_proved || findings.iter().any(Found::is_proof) { Label::PartlyChecked } else { Label::NothingVerified };
    let (label, lead) = match (doubt, problem) {
        (None, _) if is_unsigned && !is_checkup => {
            (Label::NotProtected, first_finding(&|found| found.effect() == Effect::Unprotected))
        }
        (Some(doubt), None) if first_failed.is_none() => (incomplete, Some(doubt)),
        (Some(Why::Finding(at)), Some(problem)) if !findings[at].is_problem() => (Label::Warning, Some(problem)),
        (Some(doubt @ Why::Finding(_)), _) | (Some(doubt), None) => (Label::Warning, Some(doubt)),
        (Some(_), Some(problem)) => (Label::Warning, Some(problem)),
        (None, Some(problem)) => {
            let is_plainly_good =
                is_proved && !is_checkup && !has(News::ChangeSafe) && !findings.iter().any(Found::is_error);
            (if is_plainly_good { Label::OkWithWarnings } else { Label::Warning }, Some(problem))
        }
        (None, None) if is_unsigned => (Label::NoFault, None),
        (None, None) if is_made(News::ChangeSafe) => (Label::Safe, None),
        (None, None) if is_proved => (Label::Ok, None),
        (None, None) => (incomplete, first_finding(&|found| found.effect() == Effect::NotCompared)),
    };
    Outcome { label, lead }
}
