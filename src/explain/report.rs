//! The result of a check, as plain data. Its field names are a public contract.

use std::cmp::Reverse;

use litemap::LiteMap;
use serde::Serialize;

use super::actor::RegistrarFields;
use super::change::Change;
use super::gap::Gap;
use super::headline::Headline;
use super::health::Health;
use super::locate::{Location, Locator};
use super::next_step::NextStep;
use super::picture::Chain;
use super::remedy::ReportedCommand;
use super::ring::Ring;
use super::server_list::{self, AskedServer};
use super::summary;
use super::timeline::Timeline;
use crate::dns::{Attribution, Comparison, Document, Finding, sort, time};
use crate::limits;
use crate::rules::{self, Actor, Severity};
use crate::validate::Verdict;

/// An outcome in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Nothing wrong was found.
    Ok,
    /// Something is risky, or unprotected.
    Warning,
    /// Validation or loading fails.
    Error,
    /// The question could not be answered.
    Unknown,
}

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
    /// How many times this one mistake shows.
    pub count: usize,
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

/// All that a check found.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Report {
    /// What a validating resolver would make of the input.
    pub verdict: Verdict,
    /// Whether anything is wrong. It goes by the findings, so an input can have errors and no verdict.
    pub status: Status,
    /// The headline.
    pub summary: String,
    /// The same in parts, with the consequence first.
    pub headline: Headline,
    /// Whether any DS, signature, denial or digest was verified.
    pub proved: bool,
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

fn reported(finding: Finding, attribution: Attribution, document: &Document, locator: &Locator) -> ReportedFinding {
    let records: Vec<usize> = finding.records.into_iter().take(limits::PLACES).collect();
    let mut focus = finding.focus;
    let record_places = records.iter().map(|&index| focus.take().unwrap_or(document.records[index].place));
    let places = finding.places.into_iter().chain(record_places);
    let general_fix = Some(finding.rule.fix).filter(|fix| !fix.is_empty()).map(str::to_owned);
    let named = |(position, address): (usize, &std::net::IpAddr)| match attribution.hosts.get(position) {
        Some(Some(host)) => format!("{} ({address})", host.trim_end_matches('.')),
        _ => address.to_string(),
    };
    ReportedFinding {
        code: finding.rule.code.into(),
        severity: finding.severity,
        cause: finding.values.get("cause").cloned(),
        good_news: finding.rule.is_good_news(),
        message: finding.message,
        explanation: finding.rule.explanation.into(),
        rfc: finding.rule.rfc.into(),
        fix: finding.fix.or(general_fix),
        actor: attribution.actor.unwrap_or(finding.rule.actor()),
        registrar_fields: finding.replacement.as_deref().and_then(RegistrarFields::of),
        message_to_send: attribution.message_to_send,
        replacement: finding.replacement,
        commands: ReportedCommand::list(&finding.commands, finding.rule.code, &finding.values),
        caching: finding.caching,
        comparison: finding.comparison,
        values: finding.values,
        servers: attribution.servers.iter().map(ToString::to_string).collect(),
        server_names: attribution.servers.iter().enumerate().map(named).collect(),
        shown_by: attribution.shown_by,
        in_chain: attribution.is_in_chain,
        count: finding.occurrences,
        places: places.take(limits::PLACES).filter_map(|place| locator.locate(document, place)).collect(),
        records,
    }
}

impl ReportedFinding {
    /// How many more times it shows than its message says.
    pub fn more(&self) -> usize {
        if self.values.contains_key("pattern") { 0 } else { self.count.saturating_sub(1) }
    }
}

impl Report {
    /// Orders the findings, root causes first, and picks the headline.
    pub(crate) fn of(
        document: &Document,
        locator: &Locator,
        mut findings: Vec<(Finding, Attribution)>,
        verdict: Verdict,
        now: i64,
    ) -> Self {
        let catalogue: Vec<&rules::Rule> =
            rules::catalogue().into_iter().flat_map(|(_, topic)| topic).copied().collect();
        sort::by_key(&mut findings, |(finding, _)| {
            let rank = catalogue.iter().position(|&rule| rule == finding.rule);
            (Reverse(finding.severity), !finding.rule.is_good_news(), rank)
        });
        // A key that is an anchor has not been put to any use yet.
        let proved =
            findings.iter().any(|(finding, _)| finding.rule.is_good_news() && *finding.rule != rules::ANCHOR_MATCH);
        let findings_omitted = findings.len().saturating_sub(limits::FINDINGS);
        let (status, summary) = summary::headline(document, &findings);
        findings.truncate(limits::FINDINGS);
        Self {
            verdict,
            status,
            headline: Headline { consequence: summary.clone(), ..Headline::default() },
            summary,
            proved,
            checked_at: time::rfc3339(now),
            read_as: summary::read_as(document),
            findings: findings
                .into_iter()
                .map(|(finding, about)| reported(finding, about, document, locator))
                .collect(),
            findings_omitted,
            questions: Vec::new(),
            servers: Vec::new(),
            health: None,
            at_risk_seconds: None,
            change: None,
            advice: None,
            next_step: None,
            retrieved_at: document.latest_retrieval().map(time::rfc3339),
            is_live: document.is_live,
            chain: None,
            gaps: Vec::new(),
            timeline: Timeline::default(),
            rings: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// Rewrites the headline to lead with the verdict. `is_unanswered` says that a question which it needs failed.
    pub(crate) fn conclude(&mut self, is_unanswered: bool) {
        if let Some((status, summary)) = summary::conclusion(self, is_unanswered) {
            self.status = status;
            self.summary = summary;
        }
        server_list::mark(self);
        if let Some(share) = self.share_at_fault() {
            self.summary = format!("{share} {}", self.summary);
        }
    }

    /// How many of a zone's servers the worst finding is about, in a sentence.
    pub(super) fn share_at_fault(&self) -> Option<String> {
        server_list::share_at_fault(self, self.findings.first()?)
    }

    /// The report for a request that could not even be tried.
    pub fn refusal(message: &str, now: i64) -> Self {
        let document = Document::default();
        let findings = vec![(Finding::new(&rules::BAD_USAGE, message), Attribution::default())];
        Self::of(&document, &Locator::new(&document), findings, Verdict::Indeterminate, now)
    }
}

pub(crate) fn as_map<S: serde::Serializer>(values: &LiteMap<&str, String>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter())
}
