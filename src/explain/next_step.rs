//! The one thing to do next, where the input cannot settle the matter.

use serde::Serialize;

use super::case::DecidedCase;
use crate::decide::Status;
use crate::dns::words::shell_word;
use crate::dns::{Found, Name, Owner, Type, value};
use crate::rules::{self, Actor, Effect};
use crate::validate::Verdict;

/// A lookup that would show what the input does not.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct NextStep {
    /// What the input does not show.
    pub reason: String,
    /// The name to look up.
    pub name: String,
    /// And the type.
    #[serde(rename = "type")]
    pub rtype: String,
    /// The command that fetches and validates all that is needed.
    pub command: String,
    /// A command for dig, whose output can be pasted beside the input.
    pub dig: String,
}

/// What a page can offer to do with a paste.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Offers {
    /// The input cannot be checked without the name of its domain.
    pub needs_name: bool,
    /// Fetching what is missing could change the outcome.
    pub is_worth_fetching: bool,
    /// A DS lacks its key, which is among what is missing.
    pub lacks_key: bool,
    /// The zone of a DS that could be tried against the live keys.
    pub ds_zone: Option<String>,
}

const MOST_QUERIES: usize = 4;

/// A name, and a type as tools spell it.
type Query = (Name, String);

impl DecidedCase<'_> {
    /// A question that failed, and whose records the input lacks.
    fn failed_question(&self) -> Option<Query> {
        let with = |effect| self.findings.iter().filter(move |found| found.effect() == effect);
        let mut failures = with(Effect::ResolverRefuses).chain(with(Effect::Unanswered));
        failures.find_map(|found| found.finding.get(value::NAME).zip(found.finding.get(value::TYPE)))
    }

    pub(super) fn next_step(&self) -> Option<NextStep> {
        let failed = self.failed_question();
        let is_settled = self.outcome.label.status() == Status::Error && failed.is_none();
        if self.verdict != Verdict::Indeterminate || self.evidence.question().is_some() || is_settled {
            return None;
        }
        let query = |name: &Name, rtype: Type| (name.clone(), self.evidence.registry.name(rtype).into());
        let mut asked = self.questions.iter().map(|judged| &judged.question);
        let asked = asked.rfind(|question| !matches!(question.rtype, Type::DS | Type::DNSKEY));
        let first_missing = self.missing.first();
        let subject: Query = failed.clone().or(asked.or(first_missing).map(|one| query(&one.name, one.rtype)))?;
        let (name, rtype) = &subject;
        let reason = match (&failed, first_missing) {
            (Some(_), _) => {
                format!("The input shows that {name:#} {rtype} failed, and not the records that would show why.")
            }
            (None, Some(missing)) if missing.rtype == Type::TLSA => format!(
                "The input does not have the TLSA records to compare the certificate with, such as those at {:#}.",
                missing.name
            ),
            (None, Some(missing)) => format!(
                "The input does not have {}, so it cannot show whether the domain validates.",
                self.evidence.question_title(missing)
            ),
            (None, None) => {
                format!(
                    "The input does not have the chain of trust for {name:#}, so it cannot show whether that validates."
                )
            }
        };
        let mut queries: Vec<Query> =
            self.missing.iter().take(MOST_QUERIES).map(|one| query(&one.name, one.rtype)).collect();
        if (failed.is_some() || queries.is_empty()) && !queries.contains(&subject) {
            queries.insert(0, subject.clone());
        }
        let words = |(name, rtype): &Query| format!("{} {}", shell_word(&name.to_string()), shell_word(rtype));
        // The DS of a name is judged on the way to its keys.
        let is_ds = self.evidence.registry.parse_type(rtype) == Some(Type::DS);
        let to_look_up = if is_ds { query(name, Type::DNSKEY) } else { subject };
        Some(NextStep {
            reason,
            command: format!("dnssec-lens lookup {}", words(&to_look_up)),
            dig: format!("dig +dnssec +cd {}", queries.iter().map(words).collect::<Vec<_>>().join(" ")),
            name: to_look_up.0.to_string(),
            rtype: to_look_up.1,
        })
    }

    pub(super) fn offers(&self) -> Offers {
        let with_rule = |rule| self.findings.iter().find(|found| found.is(rule));
        let ds_of = |found: &Found| found.finding.records.first().map(|&record| self.evidence.record(record));
        let (matched, unchecked) =
            (with_rule(&rules::DS_MATCH).and_then(ds_of), with_rule(&rules::DS_UNCHECKED).and_then(ds_of));
        let needs_name =
            with_rule(&rules::OWNER_UNKNOWN).is_some() || unchecked.is_some_and(|ds| ds.owner_state == Owner::Missing);
        let is_form =
            self.pictures.chain.is_none() && !needs_name && self.evidence.index.whole_zones().next().is_none();
        let is_at_registrar = |found: &Found| found.is_error() && found.actor() == Actor::Registrar;
        Offers {
            needs_name,
            is_worth_fetching: !self.missing.is_empty() && !self.findings.iter().any(is_at_registrar),
            lacks_key: unchecked.is_some() && self.missing.iter().any(|question| question.rtype == Type::DNSKEY),
            ds_zone: matched.or(unchecked).filter(|ds| is_form && !ds.owner.is_root()).map(|ds| ds.owner.to_string()),
        }
    }
}
