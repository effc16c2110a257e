//! The result of a check, as plain data. Its field names are a public contract.

use litemap::LiteMap;
use serde::Serialize;

use super::actor::RegistrarFields;
use super::change::Change;
use super::checks::ReportedCheck;
use super::gap::Gap;
use super::headline::Headline;
use super::health::Health;
use super::locate::Location;
use super::next_step::{NextStep, Offers};
use super::picture::Chain;
use super::remedy::ReportedCommand;
use super::ring::Ring;
use super::server_list::AskedServer;
use super::timeline::Timeline;
use crate::decide::{Status, Tone};
use crate::dns::Comparison;
use crate::rules::{Actor, Severity};
use crate::validate::Verdict;

/// One thing that was found, with all that there is to say about it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ReportedFinding {
    /// Its kind, such as `rrsig-expired`. Codes never change.
    pub code: String,
    /// How bad it is here.
    pub severity: Severity,
    /// Whether it says that something was proved right.
    pub good_news: bool,
    /// What was found, in one sentence.
    pub message: String,
    /// Why that matters.
    pub explanation: String,
    /// Where that is specified.
    pub rfc: String,
    /// For `rrsig-invalid`, where it is proved: `data-changed` or `other-key`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Where it is fixed.
    pub actor: Actor,
    /// The services that it can harm: `web`, `mail` and `certificates`.
    pub services: Vec<String>,
    /// What to do.
    pub fix: Option<String>,
    /// The corrected record.
    pub replacement: Option<String>,
    /// The same as a registrar's form asks for it, if it is a DS.
    pub registrar_fields: Option<RegistrarFields>,
    /// What to tell the operator, if the fault is in someone else's zone.
    pub message_to_send: Option<String>,
    /// Commands that do it.
    pub commands: Vec<ReportedCommand>,
    /// How long caches delay the fix.
    pub caching: Option<String>,
    /// The bytes that are wrong, beside the right ones.
    pub comparison: Option<Comparison>,
    /// The names and numbers in the message, for programs.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    #[serde(serialize_with = "as_map")]
    pub values: LiteMap<&'static str, String>,
    /// The addresses of the servers at fault, without ports.
    pub servers: Vec<String>,
    /// The same with their host names, where those are known.
    pub server_names: Vec<String>,
    /// The dig command that shows the fault at one of them.
    pub shown_by: Option<String>,
    /// Whether it is also a step of the report's chain.
    pub in_chain: bool,
    /// Whether the summary of a change has its message.
    pub in_summary: bool,
    /// How many times this one mistake shows.
    pub count: usize,
    /// How many of those its message does not tell of.
    pub count_untold: usize,
    /// Where in the input.
    pub places: Vec<Location>,
    /// Positions in the list that `parse` gives.
    pub records: Vec<usize>,
}

/// A question that was judged.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct JudgedQuestion {
    /// The name, with its final dot.
    pub name: String,
    /// The type, such as `AAAA`.
    #[serde(rename = "type")]
    pub rtype: String,
    /// The worst that a resolver could make of its answer.
    pub verdict: Verdict,
}

/// Whether a proposed DS is safe to publish.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Advice {
    /// `ok` for yes, and `error` for no.
    pub status: Status,
    /// The same in a sentence.
    pub text: String,
}

/// The outcome of one of several subjects that were judged apart.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SubjectOutcome {
    /// A saved lookup's question, a check-up's domain, or the rest of the input.
    pub subject: String,
    /// As in a report.
    pub verdict: Verdict,
    /// As in a report.
    pub status: Status,
    /// As in a report.
    pub tone: Tone,
    /// As in a report.
    pub label: String,
    /// As in a report.
    pub summary: String,
    /// As in a report.
    pub checked_at: String,
}

/// All that a check found.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Report {
    /// What a validating resolver would make of the input.
    pub verdict: Verdict,
    /// Whether anything is wrong. It goes by the checks and findings, so an input can have errors and no verdict.
    pub status: Status,
    /// How to show that.
    pub tone: Tone,
    /// The outcome in a word or three, such as "OK" or "Cannot tell".
    pub label: String,
    /// The headline.
    pub summary: String,
    /// The same in parts, with the consequence first.
    pub headline: Headline,
    /// Whether any DS, signature, denial or digest was verified.
    pub proved: bool,
    /// What the outcome rests on: those that failed, then those that were not seen, then those that held.
    pub checks: Vec<ReportedCheck>,
    /// What was not checked, as the rest of a sentence that starts with "Not checked:".
    pub not_checked: Option<String>,
    /// Where the input has several saved lookups, or one and more besides: the outcome of each, the worst first.
    pub subjects: Vec<SubjectOutcome>,
    /// The time checked at, in RFC 3339's form.
    pub checked_at: String,
    /// The input's formats and size.
    pub read_as: String,
    /// The worst first, and root causes before their effects.
    pub findings: Vec<ReportedFinding>,
    /// Findings left out because there are too many. The mildest go first.
    pub findings_omitted: usize,
    /// Each question that was judged.
    pub questions: Vec<JudgedQuestion>,
    /// The authoritative servers whose replies the input has.
    pub servers: Vec<AskedServer>,
    /// For a check-up.
    pub health: Option<Health>,
    /// For a change: how long some cache can fail, or 0. `None` if that is not known, or has no end.
    pub at_risk_seconds: Option<u32>,
    /// For a change.
    pub change: Option<Change>,
    /// For a lookup with a proposed DS.
    pub advice: Option<Advice>,
    /// What to fetch, where the input cannot settle the matter.
    pub next_step: Option<NextStep>,
    /// What a page can offer to do with the input.
    pub offers: Offers,
    /// The latest retrieval time that the input claims.
    pub retrieved_at: Option<String>,
    /// Whether the input was just fetched, so that this time is no mere claim.
    pub is_live: bool,
    /// The chain of trust, to draw or to tell.
    pub chain: Option<Chain>,
    /// The holes in proofs of absence that fail.
    pub gaps: Vec<Gap>,
    /// When signatures start and end.
    pub timeline: Timeline,
    /// The NSEC and NSEC3 chains of whole zones.
    pub rings: Vec<Ring>,
    /// Names and types that could be fetched to finish the check.
    pub missing: Vec<(String, String)>,
}

impl ReportedFinding {
    /// How many more times it shows than its message says.
    pub fn more(&self) -> usize {
        self.count_untold
    }
}

pub(crate) fn as_map<S: serde::Serializer>(values: &LiteMap<&str, String>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter())
}
