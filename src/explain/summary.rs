//! The one or two sentences that a report starts with.

use super::health::{Condition, Health};
use super::report::{Report, ReportedFinding, Status};
use crate::dns::words::{count, list};
use crate::dns::{Attribution, Document, Finding, Type, sort};
use crate::rules::{self, Actor, Rule, Severity};
use crate::validate::Verdict;

pub(super) fn read_as(document: &Document) -> String {
    let mut parts = Vec::new();
    if !document.formats.is_empty() {
        parts.push(list(&document.formats));
    }
    if !document.messages.is_empty() {
        parts.push(count(document.messages.len(), "message"));
    }
    parts.push(count(document.records_read(), "record"));
    if !document.certificates.is_empty() {
        parts.push(count(document.certificates.len(), "certificate"));
    }
    parts.join(", ")
}

/// A finding's message, with how often it shows and which servers gave it.
fn in_full(message: &str, occurrences: usize, servers: &[impl ToString]) -> String {
    let mut text = message.to_owned();
    if occurrences > 1 {
        text += &format!(" The same goes for {} more.", occurrences - 1);
    }
    if !servers.is_empty() {
        text += &format!(" Seen at {}.", list(servers.iter().map(ToString::to_string)));
    }
    text
}

fn is_about_servers(finding: &ReportedFinding) -> bool {
    rules::SERVERS.iter().any(|rule| rule.code == finding.code)
}

/// A finding about servers names them itself.
fn seen_at(finding: &ReportedFinding) -> &[String] {
    if is_about_servers(finding) { &[] } else { &finding.server_names }
}

/// Findings in order of importance.
struct Found<'f>(&'f [(Finding, Attribution)]);

impl<'f> Found<'f> {
    fn all_of(&self, rule: &'f Rule) -> impl Iterator<Item = &'f Finding> {
        self.0.iter().map(|(finding, _)| finding).filter(move |finding| finding.rule == rule)
    }

    fn first_of(&self, rules: &[&'f Rule]) -> Option<&'f Finding> {
        rules.iter().find_map(|rule| self.all_of(rule).next())
    }

    fn first_warning(&self, rule: &'f Rule) -> Option<&'f Finding> {
        self.all_of(rule).find(|finding| finding.severity == Severity::Warning)
    }

    /// Where the user or the file says that it is a whole zone: what kept it from being checked as was asked.
    fn obstacle_to_zone_check(&self, document: &Document, has_checked: bool) -> Option<&'f Finding> {
        let is_said_to_be_zone = document.whole_zone.unwrap_or(!document.zone_files.is_empty());
        // A key and its DS may be read as a zone for the sake of strict syntax.
        let is_key_and_ds =
            || has_checked && document.records.iter().all(|record| matches!(record.rtype, Type::DS | Type::DNSKEY));
        let lacks = [&rules::INPUT_EMPTY, &rules::ANCHOR_MISSING, &rules::DS_UNCHECKED];
        let lack = lacks.into_iter().find_map(|rule| self.first_warning(rule)).filter(|_| document.is_read_as_zone);
        lack.or(self.first_warning(&rules::ZONE_NOT_WHOLE).filter(|_| is_said_to_be_zone && !is_key_and_ds()))
    }

    /// The different values that findings of one rule have under a name.
    fn values(&self, rule: &'f Rule, name: &str) -> Vec<&'f String> {
        let mut values: Vec<&String> = self.all_of(rule).filter_map(|finding| finding.values.get(name)).collect();
        sort::ascending(&mut values);
        values.dedup();
        values
    }

    /// A sentence for each kind of thing that was found right.
    fn good_news(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        let zones = self.values(&rules::ZONE_WHOLE, "zone");
        let unsigned = self.first_of(&[&rules::ZONE_NOT_SIGNED]);
        // A server gets the text as it is.
        let is_altered =
            self.first_warning(&rules::TEXT_SKIPPED).or(self.first_of(&[&rules::INPUT_REPAIRED])).is_some();
        let caveat = if is_altered { ", apart from text that was skipped or repaired" } else { "" };
        match zones[..] {
            [] => {}
            [_] if unsigned.is_some() => {}
            [zone] => sentences.push(format!("The zone {zone} has no errors{caveat}.")),
            _ => sentences.push(format!("The zones {} have no errors{caveat}.", list(&zones))),
        }
        sentences.extend(unsigned.map(|finding| finding.message.clone()));
        let tags = self.values(&rules::DS_MATCH, "key_tag");
        match tags[..] {
            [] => {}
            [tag] => sentences.push(format!("The DS matches key {tag}.")),
            _ => sentences.push(format!("The DS records match keys {}.", list(tags))),
        }
        for rule in [&rules::TLSA_MATCH, &rules::RRSIG_VALID, &rules::ZONEMD_VALID] {
            sentences.extend(self.first_of(&[rule]).map(|finding| finding.message.clone()));
        }
        sentences
    }
}

/// The headline by the findings alone, which are in order of importance.
pub(super) fn headline(document: &Document, findings: &[(Finding, Attribution)]) -> (Status, String) {
    let found = Found(findings);
    let worst = findings.first().filter(|(finding, _)| finding.severity > Severity::Info);
    // A message about a pattern has its own counts.
    let untold = |finding: &Finding| if finding.values.contains_key("pattern") { 1 } else { finding.occurrences };
    let worst_in_full = worst.map(|(finding, about)| in_full(&finding.message, untold(finding), &about.servers));
    if let Some(((finding, _), text)) = worst.zip(worst_in_full.clone())
        && (finding.severity == Severity::Error || *finding.rule == rules::NO_KEYS)
    {
        let has_nothing_to_check = *finding.rule == rules::NO_KEYS || document.is_empty();
        return (if has_nothing_to_check { Status::Unknown } else { Status::Error }, text);
    }
    let has_checked = found.first_of(&[&rules::DS_MATCH, &rules::RRSIG_VALID]).is_some();
    let destroyed = found.first_of(&[&rules::EVIDENCE_DESTROYED]).filter(|_| !has_checked);
    let of_zone = found.obstacle_to_zone_check(document, has_checked);
    if let Some(obstacle) = found.first_of(&[&rules::OWNER_UNKNOWN]).or(destroyed).or(of_zone) {
        return (Status::Unknown, obstacle.message.clone());
    }
    if let Some(outdated) = found.first_of(&[&rules::ROOT_ANCHOR_OUTDATED]) {
        return (Status::Warning, outdated.message.clone());
    }
    let mut sentences = found.good_news();
    if sentences.is_empty() {
        let unchecked = found.first_of(&[
            &rules::TLSA_UNCHECKED,
            &rules::ANCHOR_LISTED,
            &rules::DS_UNCHECKED,
            &rules::RRSIG_UNCHECKED,
            &rules::RESOLVER_ACCEPTS,
        ]);
        let caveat =
            worst_in_full.or(unchecked.map(|finding| in_full(&finding.message, finding.occurrences, &[""; 0])));
        if !document.records.is_empty() || caveat.is_none() {
            sentences.push(format!("Read {}.", count(document.records_read(), "record")));
        }
        sentences.push(caveat.unwrap_or("There is no DS or signature to check.".into()));
    }
    (if worst.is_some() { Status::Warning } else { Status::Ok }, sentences.join(" "))
}

fn first_of<'r>(report: &'r Report, rules: &[&Rule]) -> Option<&'r ReportedFinding> {
    rules.iter().find_map(|rule| report.findings.iter().find(|finding| finding.code == rule.code))
}

/// The headline where the verdict has more to say than the findings.
pub(super) fn conclusion(report: &Report, is_unanswered: bool) -> Option<(Status, String)> {
    if let Some(advice) = &report.advice {
        return Some((advice.status, advice.text.clone()));
    }
    if let Some(health) = &report.health {
        return Some(of_checkup(report, health));
    }
    // A failure that a resolver reports is never OK, whatever the records show.
    let failure = first_of(report, &[&rules::RESOLVER_FAILED]).filter(|_| report.status != Status::Error);
    if let Some(failure) = failure.filter(|_| report.verdict != Verdict::Indeterminate || report.chain.is_none()) {
        return Some((Status::Unknown, failure.message.clone()));
    }
    if let Some(chain) = report.chain.as_ref().filter(|chain| !chain.question.is_empty()) {
        let (status, reason) = reason_for_verdict(report);
        let certificate = first_of(report, &[&rules::TLSA_MATCH, &rules::TLSA_UNCHECKED]);
        let reason = match (reason.or(certificate), &chain.absence) {
            (Some(finding), _) => in_full(&finding.message, 1, seen_at(finding)),
            (None, _) if report.verdict != Verdict::Secure => String::new(),
            (None, Some(absence)) => format!("It is proved that {absence}"),
            (None, None) => "Every link from the trust anchor holds.".into(),
        };
        return Some((status, format!("{} is {}. {reason}", chain.question, report.verdict.name()).trim_end().into()));
    }
    if report.status == Status::Error {
        return None;
    }
    // Unsigned data fails unless it is delegated, and the input does not say which.
    let unsigned = first_of(report, &[&rules::RRSIG_MISSING]).filter(|_| report.verdict == Verdict::Indeterminate);
    let unanswered = first_of(report, &[&rules::FETCH_FAILED]).filter(|_| is_unanswered);
    if let Some(doubt) = unanswered.or(unsigned) {
        return Some((Status::Unknown, doubt.message.clone()));
    }
    match report.verdict {
        Verdict::Secure => Some((report.status, format!("Secure from a trust anchor. {}", report.summary))),
        Verdict::Insecure => Some((Status::Warning, first_of(report, &WHY_INSECURE)?.message.clone())),
        Verdict::Indeterminate | Verdict::Bogus => None,
    }
}

/// For a lookup or a check-up: the finding that keeps it from being plainly fine.
pub(super) fn cause_of_status(report: &Report) -> Option<&ReportedFinding> {
    let (status, reason) = reason_for_verdict(report);
    // To a check-up, being unsigned is no fault.
    let reason = reason.filter(|_| report.health.is_none() || status != Status::Warning);
    reason.or(report.findings.first().filter(|finding| finding.severity > Severity::Info))
}

/// The consequence, then the cause, then who must act.
fn of_checkup(report: &Report, health: &Health) -> (Status, String) {
    if !health.exists {
        return (Status::Unknown, health.consequence.clone());
    }
    let cause = cause_of_status(report);
    let status = match reason_for_verdict(report).0 {
        status @ (Status::Error | Status::Unknown) => status,
        _ if cause.is_some() || health.services.iter().any(|service| service.condition != Condition::Fine) => {
            Status::Warning
        }
        _ => Status::Ok,
    };
    let mut sentences = vec![health.consequence.clone()];
    if let Some(cause) = cause {
        sentences.push(in_full(&cause.message, 1, seen_at(cause)));
        let place = match cause.actor {
            _ if cause.message_to_send.is_some() => None,
            Actor::Registrar => Some("at the registrar"),
            Actor::DnsHost => Some("at the DNS host"),
            Actor::Parent | Actor::Resolver | Actor::Input => None,
        };
        sentences.extend(place.map(|place| format!("This is fixed {place}.")));
    }
    (status, sentences.join(" "))
}

static WHY_INSECURE: [&Rule; 4] =
    [&rules::DS_DIFFERS, &rules::DS_NOT_PUBLISHED, &rules::DELEGATION_INSECURE, &rules::DENIAL_OPT_OUT];
static WHY_INDETERMINATE: [&Rule; 12] = [
    &rules::SERVER_PRIVATE_ADDRESS,
    &rules::LOCAL_NETWORK,
    &rules::RESOLVER_STRIPS_DNSSEC,
    &rules::LIMIT_EXCEEDED,
    &rules::CNAME_LOOP,
    &rules::ANCHOR_MISSING,
    &rules::FETCH_FAILED,
    &rules::RESOLVER_FAILED,
    &rules::EVIDENCE_DESTROYED,
    &rules::CHAIN_INCOMPLETE,
    &rules::NSEC_CONTRADICTED,
    &rules::SIGNER_NOT_DELEGATED,
];

fn reason_for_verdict(report: &Report) -> (Status, Option<&ReportedFinding>) {
    let worst = report.findings.first();
    let has = |severity| worst.is_some_and(|finding| finding.severity == severity);
    // A reply that could not be read is an error of its own, but it is the chain's error that explains the verdict.
    let is_chains_error = |finding: &&ReportedFinding| {
        finding.severity == Severity::Error && rules::READING.iter().all(|rule| rule.code != finding.code)
    };
    let cause = report.findings.iter().find(is_chains_error);
    match report.verdict {
        Verdict::Bogus => (Status::Error, cause.or(worst)),
        Verdict::Indeterminate if cause.is_some() => (Status::Error, cause),
        Verdict::Indeterminate => (Status::Unknown, first_of(report, &WHY_INDETERMINATE).or(worst)),
        _ if has(Severity::Error) => (Status::Error, worst),
        Verdict::Insecure => (Status::Warning, first_of(report, &WHY_INSECURE)),
        Verdict::Secure if has(Severity::Warning) => {
            (Status::Warning, worst.filter(|finding| !finding.servers.is_empty() || is_about_servers(finding)))
        }
        Verdict::Secure => (Status::Ok, None),
    }
}
