//! The one thing to do next, where the input cannot settle the matter.

use serde::Serialize;

use super::report::Report;
use crate::dns::words::shell_word;
use crate::rules::{self, Rule};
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

/// These findings are about a question whose records the input lacks.
static FAILURES: [&Rule; 4] =
    [&rules::RESOLVER_FAILS_ALL, &rules::RESOLVER_REPORTS_BOGUS, &rules::RESOLVER_FAILED, &rules::FETCH_FAILED];
const MOST_QUERIES: usize = 4;

fn failed_question(report: &Report) -> Option<(&String, &String)> {
    let findings = FAILURES.iter().flat_map(|rule| report.findings.iter().filter(|finding| finding.code == rule.code));
    findings.into_iter().find_map(|finding| finding.values.get("name").zip(finding.values.get("type")))
}

pub(crate) fn for_report(report: &Report) -> Option<NextStep> {
    if report.verdict != Verdict::Indeterminate {
        return None;
    }
    let failed = failed_question(report);
    let missing = report.missing.iter().map(|(name, rtype)| (name, rtype));
    let asked = report.questions.iter().rfind(|question| !matches!(question.rtype.as_str(), "DS" | "DNSKEY"));
    let is_settled = report.status == super::Status::Error && failed.is_none();
    let first_missing = missing.clone().next();
    let (name, rtype) =
        failed.or(asked.map(|question| (&question.name, &question.rtype))).or(first_missing).filter(|_| !is_settled)?;
    let reason = match (failed, first_missing) {
        (None, Some((name, rtype))) if rtype == "TLSA" => {
            format!("The input does not have the TLSA records to compare the certificate with, such as those at {name}")
        }
        (Some(_), _) => format!("The input shows that {name} {rtype} failed, and not the records that would show why."),
        (None, Some((name, rtype))) => {
            format!("The input does not have {name} {rtype}, so it cannot show whether the domain validates.")
        }
        (None, None) => {
            format!("The input does not have the chain of trust for {name}, so it cannot show whether that validates.")
        }
    };
    let mut queries: Vec<(&String, &String)> = missing.take(MOST_QUERIES).collect();
    if (failed.is_some() || queries.is_empty()) && !queries.contains(&(name, rtype)) {
        queries.insert(0, (name, rtype));
    }
    let queries: Vec<String> =
        queries.iter().map(|(name, rtype)| format!("{} {}", shell_word(name), shell_word(rtype))).collect();
    // The DS of a name is judged on the way to its keys.
    let rtype = if rtype == "DS" { "DNSKEY" } else { rtype };
    Some(NextStep {
        reason,
        command: format!("dnssec-lens lookup {} {}", shell_word(name), shell_word(rtype)),
        dig: format!("dig +dnssec +cd {}", queries.join(" ")),
        name: name.clone(),
        rtype: rtype.into(),
    })
}
