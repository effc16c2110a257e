//! What a resolver says through its replies: by failing, and by its extended errors.

use super::extended_errors;
use crate::dns::{Abridged, Finding, Findings, LogEntry, Message, Rcode, Reported, flag};
use crate::evidence::{Evidence, Replies, ReplyKind};
use crate::rules::{self, Severity};
use crate::{input, wire};

const DNSKEY_MISSING: u16 = 9;
const NO_REACHABLE_AUTHORITY: u16 = 22;

/// Whether a resolver, and not a zone's own server, has failed here. A command that printed nothing may hide that.
pub fn is_failure(evidence: Evidence, reply: &Message) -> bool {
    let is_silent = reply.failure.is_some() && evidence.document.abridged(reply.group) == Some(Abridged::AnswerOnly);
    let has_only_qr = reply.flags == flag::QR;
    let is_from_resolver = reply.has(flag::RA) || has_only_qr || !reply.extended_errors.is_empty();
    let is_pasted = evidence.question().is_none() && !evidence.is_live();
    let is_refusing_resolver = reply.rcode == Rcode::REFUSED && reply.has(flag::RA);
    is_pasted && (is_silent || is_refusing_resolver || (reply.rcode == Rcode::SERVFAIL && is_from_resolver))
}

fn in_words((code, text): &(u16, String)) -> String {
    let name = wire::extended_error_name(*code);
    if text.is_empty() { format!("extended error {name}") } else { format!("extended error {name}: {text}") }
}

/// What an extended error says of validation. Its text may say more than its code.
fn outcome((code, text): &(u16, String)) -> Option<Reported> {
    let by_code = extended_errors::outcome(*code)?;
    Some(input::outcome_of(text).filter(|&by_text| by_text != Reported::Bogus).unwrap_or(by_code))
}

/// Whether the same resolver answers the same question once it is told not to validate.
fn is_answered_with_cd(evidence: Evidence, replies: &Replies, failure: &Message) -> bool {
    let address = |reply: &Message| evidence.document.server(reply.group).map(|server| server.address);
    let is_same_resolver = |other: &Message| address(other).zip(address(failure)).is_none_or(|(one, two)| one == two);
    let is_answer = |other: &Message| matches!(replies.kind(other), ReplyKind::Answer | ReplyKind::AnswerOnly);
    let tries = failure.question.as_ref().map_or(&[][..], |question| replies.to(question));
    !failure.has(flag::CD)
        && tries.iter().any(|other| other.has(flag::CD) && is_answer(other) && is_same_resolver(other))
}

/// A reply as a line of its resolver's log, if it tells of a failure.
pub fn as_log_entry(evidence: Evidence, replies: &Replies, reply: &Message) -> Option<LogEntry> {
    let with_outcome = reply.extended_errors.iter().filter_map(|error| Some((outcome(error)?, error)));
    let reason = with_outcome.min_by_key(|(outcome, _)| *outcome);
    let has_failed = is_failure(evidence, reply);
    let unreachable = reply.extended_errors.iter().find(|(code, _)| *code == NO_REACHABLE_AUTHORITY);
    let response = if reply.failure.is_some() && reply.rcode == Rcode::NOERROR {
        "the command printed nothing, as it does for SERVFAIL and for an empty answer".into()
    } else {
        reply.rcode.to_string()
    };
    // Keys that could not be fetched are reported as missing too.
    let reason = reason.filter(|(_, (code, _))| unreachable.is_none() || *code != DNSKEY_MISSING);
    let (outcome, words) = match reason {
        Some((outcome, error)) if has_failed => (outcome, format!("{response}, with {}", in_words(error))),
        Some((outcome, error)) if outcome != Reported::Unsupported => (outcome, in_words(error)),
        _ if !has_failed => return None,
        _ if is_answered_with_cd(evidence, replies, reply) => {
            (Reported::Bogus, format!("{response}, yet it answers once validation is turned off with +cd"))
        }
        _ if reply.has(flag::CD) && reply.rcode == Rcode::SERVFAIL => {
            (Reported::ServersFail, format!("{response}, even with validation turned off by +cd"))
        }
        _ => (
            if unreachable.is_some() { Reported::ServersFail } else { Reported::Failed },
            reply.extended_errors.iter().fold(response, |words, error| format!("{words}, with {}", in_words(error))),
        ),
    };
    let program = match evidence.document.server(reply.group) {
        Some(server) => format!("The resolver {}", server.address),
        None => "The resolver".into(),
    };
    let mut entry = LogEntry::new(&program, outcome, &words, reply.place);
    (entry.name, entry.rtype) = reply.question.clone().map(|question| (question.name, question.rtype)).unzip();
    entry.zone = input::zone_blamed_by_unbound(&words);
    Some(entry)
}

/// Explains each extended error. `is_told` says that a finding already tells of this reply's failure.
pub fn explain_extended_errors(reply: &Message, is_told: bool, findings: &mut Findings) {
    for error in &reply.extended_errors {
        let message = format!(
            "A reply has {}. That means: {}.",
            in_words(error).trim_end_matches('.'),
            extended_errors::meaning(error.0)
        );
        let severity =
            if is_told || extended_errors::is_harmless(error.0) { Severity::Info } else { Severity::Warning };
        let finding = Finding::new(&rules::EXTENDED_ERROR, message).severity(severity).at(reply.place);
        findings.push(finding.value("code", error.0).caused_by(error.0));
    }
}
