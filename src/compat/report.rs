//! The first release's report. Programs may write it as a literal, so it cannot gain the fields that today's has.

use litemap::LiteMap;
use serde::Serialize;

use crate::decide::{self, Counting};
use crate::display::Difference;
use crate::dns::{Command, Comparison, Document, Finding, Found};
use crate::explain::{self, Chain, Ring, Timeline, Topic, as_map};
pub use crate::explain::{Excerpt, Location, Locator, Status};
use crate::rules::Rule;
use crate::types::Registry;
use crate::{Actor, Options, Session, Severity, Verdict};

pub const GOOD_NEWS: [&str; 4] = ["ds-match", "anchor-match", "rrsig-valid", "zonemd-valid"];

#[derive(Clone, Debug, Serialize)]
pub struct ReportedFinding {
    pub code: String,
    pub severity: Severity,
    pub message: String,
    pub explanation: String,
    pub rfc: String,
    pub fix: Option<String>,
    pub replacement: Option<String>,
    pub commands: Vec<Command>,
    pub caching: Option<String>,
    pub comparison: Option<Comparison>,
    #[serde(serialize_with = "as_map")]
    pub values: LiteMap<&'static str, String>,
    pub count: usize,
    pub places: Vec<Location>,
    pub records: Vec<usize>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub verdict: Verdict,
    pub status: Status,
    pub summary: String,
    pub checked_at: String,
    pub read_as: String,
    pub findings: Vec<ReportedFinding>,
    pub findings_omitted: usize,
    pub retrieved_at: Option<String>,
    pub chain: Option<Chain>,
    pub timeline: Timeline,
    pub rings: Vec<Ring>,
    pub missing: Vec<(String, String)>,
}

pub struct Checked {
    pub report: Report,
    pub now: i64,
    pub marks: Vec<Option<Status>>,
}

/// Moves the fields that the old and the new type share. `with` gives the rest.
macro_rules! convert {
    (finding $from:ident => $to:path, with { $($rest:tt)* }) => {
        convert!($from => $to, { $($rest)* }, code severity message explanation rfc fix replacement caching
            comparison values count places records)
    };
    (report $from:ident => $to:path, with { $($rest:tt)* }) => {
        convert!($from => $to, { $($rest)* }, verdict status summary checked_at read_as findings_omitted retrieved_at
            chain timeline rings missing)
    };
    ($from:ident => $to:path, { $($rest:tt)* }, $($field:ident)*) => {{
        type Target = $to;
        Target { $($field: $from.$field,)* $($rest)* }
    }};
}

impl From<explain::Report> for Report {
    fn from(report: explain::Report) -> Self {
        let old = |finding: explain::ReportedFinding| {
            let commands = finding.commands.into_iter().map(Command::from).collect();
            convert!(finding finding => ReportedFinding, with { commands })
        };
        convert!(report report => Report, with { findings: report.findings.into_iter().map(old).collect() })
    }
}

impl Report {
    fn as_todays(&self) -> explain::Report {
        let new = |finding: ReportedFinding| {
            let good_news = GOOD_NEWS.contains(&finding.code.as_str());
            let actor = Rule::by_code(&finding.code).map_or(Actor::Input, Rule::actor);
            let commands = finding.commands.into_iter().map(Into::into).collect();
            convert!(finding finding => explain::ReportedFinding, with {
                good_news, commands, actor, services: Vec::new(), count_untold: finding.count.saturating_sub(1), servers: Vec::new(), in_chain: false, in_summary: false, registrar_fields: None,
                cause: None, message_to_send: None, server_names: Vec::new(), shown_by: None
            })
        };
        let report = self.clone();
        let findings: Vec<_> = report.findings.into_iter().map(new).collect();
        let label = self.verdict.name().into();
        let proved = findings.iter().any(|finding| finding.good_news);
        convert!(report report => explain::Report, with { findings, proved, label, not_checked: None, ..explain::Report::refusal("", 0) })
    }

    pub fn new(document: &Document, locator: &Locator, findings: Vec<Finding>, verdict: Verdict, now: i64) -> Self {
        let findings = findings.into_iter().map(Found::from).collect();
        let counting = if document.is_empty() { Counting::NotOfReading } else { Counting::All };
        let input = (document, Registry::built_in(), locator);
        explain::Report::of_findings(input, Topic::Everything, (findings, counting), verdict, now).into()
    }

    /// Leads with the verdict on the chain's question, if there is one.
    pub fn concluded(self) -> Self {
        let Some(chain) = self.chain.as_ref().filter(|chain| !chain.question.is_empty()) else { return self };
        let found = |old: &ReportedFinding| {
            Some(Found::from(Finding::new(Rule::by_code(&old.code)?, &old.message).severity(old.severity)))
        };
        let findings: Vec<Found> = self.findings.iter().filter_map(found).collect();
        let label = decide::of_verdict(self.verdict, &findings);
        let summary = format!("{} is {}. {}", chain.question, self.verdict.name(), self.summary);
        Self { status: label.status(), summary, ..self }
    }

    pub fn refusal(message: &str, now: i64) -> Self {
        explain::Report::refusal(message, now).into()
    }

    pub fn markdown(&self) -> String {
        self.as_todays().markdown()
    }
}

#[doc(hidden)]
impl Session {
    pub fn check(&self, options: &Options, clock: i64) -> Result<Checked, String> {
        let inspected = self.inspect(options, clock)?;
        Ok(Checked { report: inspected.report.into(), now: inspected.now, marks: inspected.marks })
    }

    pub fn reading_report(&self, more: Option<Finding>, now: i64) -> Report {
        self.report_on_reading(more, now).into()
    }

    pub fn plain_report(&self, result: &str, fault: Option<Finding>, now: i64) -> Report {
        self.report_on_result(result, fault, now).into()
    }

    pub fn difference(&self, report: &Report, other: &Session, other_report: &Report) -> Difference {
        self.compare(&report.as_todays(), other, &other_report.as_todays())
    }
}
