//! The result of a check, as plain data. Its field names are a public contract.

mod locate;
mod markdown;
mod summary;

use litemap::LiteMap;
pub use locate::{Excerpt, Location, Locator};
use serde::Serialize;
use std::cmp::Reverse;

use crate::chain::Chain;
pub use crate::check::Status;
use crate::check::{Ring, Timeline, Verdict};
use crate::dns::{Command, Comparison, Document, Finding, sort, time};
use crate::limits;
use crate::rules::{self, Severity};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ReportedFinding {
    pub code: String,
    pub severity: Severity,
    pub message: String,
    pub explanation: String,
    pub rfc: String,
    pub fix: Option<String>,
    /// The corrected record.
    pub replacement: Option<String>,
    pub commands: Vec<Command>,
    pub caching: Option<String>,
    pub comparison: Option<Comparison>,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    #[serde(serialize_with = "as_map")]
    pub values: LiteMap<&'static str, String>,
    /// How many times this one mistake shows.
    pub count: usize,
    pub places: Vec<Location>,
    /// Positions in the list that `parse` gives.
    pub records: Vec<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Report {
    pub verdict: Verdict,
    pub status: Status,
    pub summary: String,
    pub checked_at: String,
    pub read_as: String,
    pub findings: Vec<ReportedFinding>,
    /// Findings left out because there are too many. The mildest go first.
    pub findings_omitted: usize,
    /// The latest retrieval time that the input claims.
    pub retrieved_at: Option<String>,
    pub chain: Option<Chain>,
    pub timeline: Timeline,
    /// The NSEC and NSEC3 chains of whole zones.
    pub rings: Vec<Ring>,
    /// Names and types that could be fetched to finish the check.
    pub missing: Vec<(String, String)>,
}

fn reported(finding: Finding, document: &Document, locator: &Locator) -> ReportedFinding {
    let records: Vec<usize> = finding.records.into_iter().take(limits::PLACES).collect();
    let mut focus = finding.focus;
    let places = finding
        .places
        .into_iter()
        .chain(records.iter().map(|&index| focus.take().unwrap_or(document.records[index].place)));
    let general_fix = Some(finding.rule.fix).filter(|fix| !fix.is_empty()).map(str::to_owned);
    ReportedFinding {
        code: finding.rule.code.into(),
        severity: finding.severity,
        message: finding.message,
        explanation: finding.rule.explanation.into(),
        rfc: finding.rule.rfc.into(),
        fix: finding.fix.or(general_fix),
        replacement: finding.replacement,
        commands: finding.commands,
        caching: finding.caching,
        comparison: finding.comparison,
        values: finding.values,
        count: finding.occurrences,
        places: places.take(limits::PLACES).filter_map(|place| locator.locate(document, place)).collect(),
        records,
    }
}

impl Report {
    /// Orders the findings, root causes first, and picks the headline.
    pub fn new(document: &Document, locator: &Locator, mut findings: Vec<Finding>, verdict: Verdict, now: i64) -> Self {
        let catalogue: Vec<&str> =
            rules::catalogue().into_iter().flat_map(|(_, topic)| topic).map(|rule| rule.code).collect();
        let is_good_news = |finding: &Finding| summary::GOOD_NEWS.contains(&finding.rule.code);
        sort::by_key(&mut findings, |finding| {
            (
                Reverse(finding.severity),
                !is_good_news(finding),
                catalogue.iter().position(|&code| code == finding.rule.code),
            )
        });
        let (status, summary) = summary::headline(document, &findings);
        Self {
            verdict,
            status,
            summary,
            checked_at: time::rfc3339(now),
            read_as: summary::read_as(document),
            retrieved_at: document.latest_retrieval().map(time::rfc3339),
            chain: None,
            timeline: Timeline::default(),
            rings: Vec::new(),
            missing: Vec::new(),
            findings_omitted: findings.len().saturating_sub(limits::FINDINGS),
            findings: findings.into_iter().take(limits::FINDINGS).map(|f| reported(f, document, locator)).collect(),
        }
    }

    /// Rewrites the headline to lead with the verdict, for a question or an anchored zone.
    pub fn concluded(self) -> Self {
        let (status, summary) = summary::conclusion(&self).unwrap_or((self.status, self.summary.clone()));
        Self { status, summary, ..self }
    }

    /// The report for a request that could not even be tried.
    pub fn refusal(message: &str, now: i64) -> Self {
        let document = Document::default();
        let findings = vec![Finding::new(&rules::BAD_USAGE, message)];
        Self::new(&document, &Locator::new(&document), findings, Verdict::Indeterminate, now)
    }
}

pub use summary::GOOD_NEWS;

fn as_map<S: serde::Serializer>(values: &LiteMap<&str, String>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter())
}
