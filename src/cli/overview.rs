//! The results of many check-ups: as a table, as JSON lines, or in Prometheus's text format.

use std::fmt::Write;

use dnssec_lens::dns::time;
use dnssec_lens::dns::words::{count, printable};
use dnssec_lens::{Condition, Report, Service, Tone, Verdict};
use serde::Serialize;

use super::output;

/// What is kept of a report once it has been printed.
pub struct Row {
    pub domain: String,
    pub exit_status: u8,
    tone: Tone,
    verdict: Verdict,
    exists: bool,
    services: Vec<Service>,
    first_expiry: Option<i64>,
    checked_at: i64,
    summary: String,
}

impl Row {
    pub fn new(given: &str, report: &Report) -> Self {
        let health = report.health.as_ref();
        Self {
            domain: health.map_or(given, |health| &health.domain).into(),
            exit_status: output::exit_status(report),
            tone: report.tone,
            verdict: report.verdict,
            exists: health.is_none_or(|health| health.exists),
            services: health.map(|health| health.services.clone()).unwrap_or_default(),
            first_expiry: health.and_then(|health| Some(health.first_expiry.as_ref()?.moment)),
            checked_at: report.timeline.now,
            summary: report.summary.clone(),
        }
    }

    fn cells(&self) -> Vec<String> {
        let condition =
            |position: usize| self.services.get(position).map_or("-", |service| service.condition.name()).into();
        let verdict = if self.exists { self.verdict.name() } else { "no such domain" };
        let left = self.first_expiry.map_or("-".into(), |moment| time::span(moment - self.checked_at));
        vec![printable(&self.domain), verdict.into(), condition(0), condition(1), condition(2), left]
    }
}

pub fn print_json_line(domain: &str, report: &Report) -> Result<(), String> {
    #[derive(Serialize)]
    struct Line<'a> {
        domain: &'a str,
        #[serde(flatten)]
        report: &'a Report,
    }
    output::print_json_text(serde_json::to_string(&Line { domain, report }))
}

/// The table, then the headline of each domain that needs attention, then the totals.
pub fn table(rows: &[Row]) -> String {
    let heading = ["Domain", "Verdict", "Web", "Mail", "Certificates", "Signatures last"].map(String::from).to_vec();
    let lines: Vec<Vec<String>> = [heading].into_iter().chain(rows.iter().map(Row::cells)).collect();
    let width = |column: usize| lines.iter().map(|cells| cells[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let mut text = String::new();
    for cells in &lines {
        let padded: Vec<String> = cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        let _ = writeln!(text, "{}", padded.join("  ").trim_end());
    }
    for row in rows.iter().filter(|row| !matches!(row.tone, Tone::Good | Tone::Neutral)) {
        let _ = writeln!(text, "\n{}", printable(&row.summary));
    }
    let with = |tone| rows.iter().filter(|row| row.tone == tone).count();
    let tones = [Tone::Good, Tone::Neutral, Tone::Warning, Tone::Error, Tone::Unknown];
    let [fine, unsigned, warned, failing, unknown] = tones.map(with);
    let total = count(rows.len(), "domain");
    let unsigned = if unsigned > 0 { format!(" {unsigned} unsigned,") } else { String::new() };
    text + &format!(
        "\n{total}: {fine} fine,{unsigned} {warned} with warnings, {failing} with errors, {unknown} absent or not known.\n"
    )
}

fn label(value: &str) -> String {
    printable(value).replace('\\', "\\\\").replace('"', "\\\"")
}

/// The further labels of a sample, and its value.
type Sample = (String, i64);

pub fn metrics(rows: &[Row]) -> String {
    let mut text = String::new();
    let mut gauge = |name: &str, help: &str, samples: &dyn Fn(&Row) -> Vec<Sample>| {
        let _ = writeln!(text, "# HELP dnssec_lens_{name} {help}\n# TYPE dnssec_lens_{name} gauge");
        for row in rows {
            for (labels, value) in samples(row) {
                let _ = writeln!(text, "dnssec_lens_{name}{{domain=\"{}\"{labels}}} {value}", label(&row.domain));
            }
        }
    };
    gauge("status", "0 no error found, 1 an error found, 2 could not tell.", &|row| {
        vec![(String::new(), row.exit_status.into())]
    });
    gauge("verdict", "1 for the domain's verdict, and 0 for the others.", &|row| {
        let verdicts = [Verdict::Secure, Verdict::Insecure, Verdict::Indeterminate, Verdict::Bogus];
        verdicts.map(|verdict| (format!(",verdict=\"{}\"", verdict.name()), (verdict == row.verdict).into())).to_vec()
    });
    gauge("service", "0 fine, 1 unknown, 2 at risk, 3 broken.", &|row| {
        let level = |service: &Service| match service.condition {
            Condition::Fine => 0,
            Condition::AtRisk => 2,
            Condition::Broken => 3,
            _ => 1,
        };
        row.services.iter().map(|service| (format!(",service=\"{}\"", service.name), level(service))).collect()
    });
    gauge("signature_expiry_timestamp_seconds", "When the first of the domain's own signatures runs out.", &|row| {
        Vec::from_iter(row.first_expiry.map(|moment| (String::new(), moment)))
    });
    text
}
