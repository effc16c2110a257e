//! The one or two sentences that a report starts with.

use super::{Report, Status};
use crate::check::Verdict;
use crate::dns::words::{count, list};
use crate::dns::{Document, Finding, sort};
use crate::rules::{self, Rule, Severity};

/// The findings that say something was proved right.
pub const GOOD_NEWS: [&str; 4] = ["ds-match", "anchor-match", "rrsig-valid", "zonemd-valid"];

pub fn read_as(document: &Document) -> String {
    let mut parts = Vec::from_iter((!document.formats.is_empty()).then(|| list(&document.formats)));
    parts.extend((!document.messages.is_empty()).then(|| count(document.messages.len(), "message")));
    parts.push(count(document.records.len(), "record"));
    parts.join(", ")
}

fn with_repeats(finding: &Finding) -> String {
    match finding.occurrences - 1 {
        0 => finding.message.clone(),
        more => format!("{} The same goes for {more} more.", finding.message),
    }
}

/// `findings` are in order of importance.
pub fn headline(document: &Document, findings: &[Finding]) -> (Status, String) {
    let of = |rule: &Rule| findings.iter().find(|finding| finding.rule.code == rule.code);
    let worst = findings.first().filter(|finding| finding.severity > Severity::Info);
    if let Some(lack) =
        of(&rules::NO_KEYS).filter(|_| worst.is_some_and(|worst| worst.rule.code == rules::NO_KEYS.code))
    {
        return (Status::Unknown, lack.message.clone());
    }
    match worst {
        Some(worst)
            if document.records.is_empty() && document.messages.is_empty() && worst.severity == Severity::Error =>
        {
            return (Status::Unknown, with_repeats(worst));
        }
        Some(worst) if worst.severity == Severity::Error => return (Status::Error, with_repeats(worst)),
        _ => {}
    }
    if let Some(unknown) = of(&rules::OWNER_UNKNOWN)
        .or(of(&rules::EVIDENCE_DESTROYED).filter(|_| of(&rules::DS_MATCH).or(of(&rules::RRSIG_VALID)).is_none()))
    {
        return (Status::Unknown, unknown.message.clone());
    }
    let matches = findings.iter().filter(|finding| finding.rule.code == rules::DS_MATCH.code);
    let mut tags: Vec<&String> = matches.filter_map(|finding| finding.values.get("key_tag")).collect();
    sort::ascending(&mut tags);
    tags.dedup();
    let mut shown = match tags[..] {
        [] => Vec::new(),
        [tag] => vec![format!("The DS matches key {tag}.")],
        _ => vec![format!("The DS records match keys {}.", list(tags))],
    };
    shown.extend(
        [&rules::RRSIG_VALID, &rules::ZONEMD_VALID].into_iter().filter_map(of).map(|finding| finding.message.clone()),
    );
    let whole = findings.iter().filter(|finding| finding.rule.code == rules::ZONE_WHOLE.code);
    let zones: Vec<&String> = whole.filter_map(|finding| finding.values.get("zone")).collect();
    let of_zones = match (&zones[..], of(&rules::ZONE_NOT_SIGNED)) {
        ([], _) => None,
        ([_], Some(unsigned)) => Some(unsigned.message.clone()),
        ([zone], None) => Some(format!("The zone {zone} has no errors.")),
        (_, Some(unsigned)) => Some(format!("The zones {} have no errors. {}", list(&zones), unsigned.message)),
        (_, None) => Some(format!("The zones {} have no errors.", list(&zones))),
    };
    of_zones.into_iter().for_each(|sentence| shown.insert(0, sentence));
    if shown.is_empty() {
        let caveat = worst.or(of(&rules::DS_UNCHECKED)).or(of(&rules::RRSIG_UNCHECKED));
        shown.push(format!("Read {}.", count(document.records.len(), "record")));
        shown.push(caveat.map_or("There is no DS or signature to check.".into(), with_repeats));
    }
    (if worst.is_some() { Status::Warning } else { Status::Ok }, shown.join(" "))
}

/// The headline where a chain of trust was followed.
pub fn conclusion(report: &Report) -> Option<(Status, String)> {
    let first_of = |rules: &[&Rule]| {
        rules.iter().find_map(|rule| report.findings.iter().find(|finding| finding.code == rule.code))
    };
    let Some(chain) = report.chain.as_ref().filter(|chain| !chain.question.is_empty()) else {
        let is_proved = report.verdict == Verdict::Secure && report.status != Status::Error;
        return is_proved.then(|| (report.status, format!("Secure from a trust anchor. {}", report.summary)));
    };
    if let Some(advice) = report.findings.iter().find(|finding| finding.values.contains_key("about")) {
        let status = match advice.severity {
            Severity::Info => Status::Ok,
            Severity::Warning => Status::Unknown,
            Severity::Error => Status::Error,
        };
        return Some((status, advice.message.clone()));
    }
    let has_worse_than = |severity| report.findings.first().is_some_and(|finding| finding.severity > severity);
    let gaps = [
        &rules::RESOLVER_STRIPS_DNSSEC,
        &rules::LIMIT_EXCEEDED,
        &rules::CNAME_LOOP,
        &rules::ANCHOR_MISSING,
        &rules::FETCH_FAILED,
        &rules::EVIDENCE_DESTROYED,
        &rules::CHAIN_INCOMPLETE,
        &rules::NSEC_CONTRADICTED,
    ];
    // A reply that could not be read is an error of its own, but the chain's error is the one that explains the verdict.
    let is_of_chain = |code: &str| rules::catalogue()[0].1.iter().all(|rule| rule.code != code);
    let cause =
        report.findings.iter().find(|finding| finding.severity == Severity::Error && is_of_chain(&finding.code));
    let (status, reason) = match report.verdict {
        Verdict::Bogus => (Status::Error, cause.or(report.findings.first())),
        Verdict::Indeterminate => (Status::Unknown, first_of(&gaps)),
        _ if has_worse_than(Severity::Warning) => (Status::Error, report.findings.first()),
        Verdict::Insecure => (
            Status::Warning,
            first_of(&[&rules::DS_NOT_PUBLISHED, &rules::DELEGATION_INSECURE, &rules::DENIAL_OPT_OUT]),
        ),
        Verdict::Secure => (if has_worse_than(Severity::Info) { Status::Warning } else { Status::Ok }, None),
    };
    let proved = || {
        chain
            .absence
            .as_ref()
            .map_or("Every link from the trust anchor holds.".into(), |absence| format!("It is proved that {absence}"))
    };
    let reason = reason.map(|finding| finding.message.clone()).or((report.verdict == Verdict::Secure).then(proved));
    Some((
        status,
        format!("{} is {}. {}", chain.question, report.verdict.name(), reason.unwrap_or_default()).trim_end().into(),
    ))
}
