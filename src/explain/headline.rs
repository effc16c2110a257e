//! A report's headline for people: the consequence first, then each cause, with names as people write them.

use serde::Serialize;

use super::report::{Report, ReportedFinding, Status};
use crate::evidence::Evidence;
use crate::rules::{self, Actor, Rule, Severity};
use crate::types::Registry;
use crate::validate::Verdict;

const MOST_ANSWER_LINES: usize = 8;

/// A finding that the headline rests on.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Cause {
    /// Its position among the report's findings.
    pub finding: usize,
    /// Its message, without the final dots of names.
    pub text: String,
}

/// The summary in parts, for a page to lay out.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Headline {
    /// What it means for people who use the domain.
    pub consequence: String,
    /// Every error, or else the one finding that explains the status.
    pub causes: Vec<Cause>,
    /// For a lookup that validates: the type and data of its first records.
    pub answer: Vec<String>,
}

/// Drops each name's final dot, unless it ends the sentence too.
fn without_final_dots(text: &str) -> String {
    let words: Vec<&str> = text.split(' ').collect();
    let plain = |(position, word): (usize, &&str)| {
        let next = words.get(position + 1).map(|next| next.trim_end_matches([',', '.', ':', ';']));
        let stem = word.trim_end_matches([',', ':', ';', ')']);
        let punctuation = &word[stem.len()..];
        let Some(name) = stem.strip_suffix('.') else { return word.to_string() };
        let is_type = |next: &str| next == next.to_ascii_uppercase() && Registry::built_in().parse_type(next).is_some();
        let is_inside_sentence = !punctuation.is_empty()
            || next.is_some_and(|next| !next.starts_with(|c: char| c.is_ascii_uppercase()) || is_type(next));
        // "A" starts a sentence as often as it is a type, and a count may start one too.
        let is_number = next.is_some_and(|next| next.bytes().all(|byte| byte.is_ascii_digit() || byte == b','));
        let is_doubtful = (is_number || (next == Some("A") && !name.contains('.'))) && punctuation.is_empty();
        match name {
            "" => format!("the root{}", if is_inside_sentence { punctuation } else { "." }),
            _ if name.bytes().all(|byte| byte.is_ascii_digit()) => word.to_string(),
            _ if name.ends_with('.') => format!("{name}{punctuation}"),
            _ if is_inside_sentence && !is_doubtful => format!("{name}{punctuation}"),
            _ => word.to_string(),
        }
    };
    words.iter().enumerate().map(plain).collect::<Vec<_>>().join(" ")
}

fn is_among(finding: &ReportedFinding, topic: &[&Rule]) -> bool {
    topic.iter().any(|rule| rule.code == finding.code)
}

/// With no question to speak of, what the worst error would do.
fn harm_of(error: &ReportedFinding) -> String {
    let zone = error.values.get("zone").filter(|zone| *zone != ".");
    let stops_loading = [
        &rules::ZONE_SOA_CONFLICT,
        &rules::ZONE_CLASS_MIXED,
        &rules::ZONE_NO_NS,
        &rules::CNAME_CONFLICT,
        &rules::DNAME_CONFLICT,
        &rules::META_TYPE_IN_ZONE,
        &rules::ZONEMD_MISMATCH,
        &rules::ZONEMD_INVALID,
        &rules::RRSIG_TTL_EXCEEDS_ORIGINAL,
    ];
    match (error.actor, zone) {
        _ if is_among(error, &[&rules::LIMIT_EXCEEDED]) => "Not all of the input was checked.".into(),
        (Actor::Input, _) => "A part of the input cannot be read.".into(),
        _ if is_among(error, &[&rules::RESOLVER_REPORTS_BOGUS, &rules::RESOLVER_FAILS_ALL]) => {
            "People who use this resolver get an error instead of an answer.".into()
        }
        _ if is_among(error, &[&rules::CNAME_LOOP]) => "A name here cannot be resolved.".into(),
        _ if is_among(error, rules::DANE) => "Clients that use DANE would refuse this server.".into(),
        _ if is_among(error, &stops_loading) => "Servers may refuse to load this zone.".into(),
        (Actor::Registrar, Some(zone)) => {
            format!("With this DS, {zone} is unreachable for people whose resolver checks DNSSEC.")
        }
        (_, Some(zone)) => format!("Lookups in {zone} fail for people whose resolver checks DNSSEC."),
        (_, None) => "Resolvers that check DNSSEC would refuse some of these records.".into(),
    }
}

fn of_question(report: &Report, question: &str, absence: Option<&String>) -> String {
    match (report.verdict, absence) {
        (Verdict::Bogus, _) => format!("{question} fails for people whose resolver checks DNSSEC."),
        (Verdict::Indeterminate, _) => format!("Whether {question} validates cannot be told."),
        (Verdict::Insecure, _) => format!("{question} is not protected by DNSSEC."),
        (Verdict::Secure, Some(absence)) => format!("It is proved that {absence}"),
        (Verdict::Secure, None) => format!("{question} is protected by DNSSEC, and validates."),
    }
}

impl Headline {
    pub(crate) fn saying(text: &str) -> Self {
        Self { consequence: without_final_dots(text), ..Self::default() }
    }

    pub(crate) fn of(report: &Report, evidence: Evidence) -> Self {
        let is_error = |position: &usize| report.findings[*position].severity == Severity::Error;
        let mut positions: Vec<usize> = (0..report.findings.len()).filter(is_error).collect();
        let chain = report.chain.as_ref().filter(|chain| !chain.question.is_empty());
        let consequence = match (&report.advice, &report.health, chain, positions.first()) {
            (Some(advice), ..) => advice.text.clone(),
            (_, Some(health), ..) => health.consequence.clone(),
            (_, _, Some(chain), _) => of_question(report, &chain.question, chain.absence.as_ref()),
            (.., Some(&first)) if report.status == Status::Error => harm_of(&report.findings[first]),
            _ => {
                positions.clear();
                report.summary.clone()
            }
        };
        let consequence = without_final_dots(&consequence);
        let consequence = match report.share_at_fault().as_deref().map(without_final_dots) {
            Some(share) if report.status == Status::Error && report.health.is_none() => share,
            Some(share) if chain.is_some() => format!("{share} {consequence}"),
            _ => consequence,
        };
        let exists = report.health.as_ref().is_none_or(|health| health.exists);
        if positions.is_empty() && chain.is_some() && exists && report.advice.is_none() {
            let reason = super::summary::cause_of_status(report);
            positions
                .extend(report.findings.iter().position(|one| reason.is_some_and(|reason| std::ptr::eq(one, reason))));
        }
        positions.retain(|&position| !is_among(&report.findings[position], &[&rules::DS_PUBLISH_UNSAFE]));
        let cause = |finding: usize| Cause { finding, text: without_final_dots(&report.findings[finding].message) };
        let is_answered = report.verdict < Verdict::Indeterminate && report.health.is_none() && report.advice.is_none();
        let records =
            chain.filter(|_| is_answered).map_or(&[][..], |chain| &chain.answer).iter().take(MOST_ANSWER_LINES);
        let line = |&index: &usize| {
            let record = evidence.record(index);
            let data: String = evidence.registry.print_rdata(record).chars().take(100).collect();
            format!("{} {data}", evidence.registry.name(record.rtype))
        };
        Self { consequence, causes: positions.into_iter().map(cause).collect(), answer: records.map(line).collect() }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_lose_their_final_dot_and_sentences_keep_theirs() {
        for (given, plain) in [
            (
                "www.a.test. A has no signature, though test. is signed.",
                "www.a.test A has no signature, though test is signed.",
            ),
            (
                "The fault is in test., the parent of a.test. Tell them.",
                "The fault is in test, the parent of a.test. Tell them.",
            ),
            (
                "The signature on test. DNSKEY is bad. A key is lost.",
                "The signature on test DNSKEY is bad. A key is lost.",
            ),
            ("It matches key 49152. 9 signatures are valid.", "It matches key 49152. 9 signatures are valid."),
            ("The zone a. has no errors. 9 signatures are valid.", "The zone a has no errors. 9 signatures are valid."),
            ("Key 1 of . is bad, as is that of .", "Key 1 of the root is bad, as is that of the root."),
        ] {
            assert_eq!(super::without_final_dots(given), plain);
        }
    }
}
