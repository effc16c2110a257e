//! Bounds on what is reported, and on the work of explaining it. What is left out must still be counted.

use dnssec_lens::dns::Finding;
use dnssec_lens::{Options, Report, ReportedFinding, limits, rules};

use crate::common::signer::{Signer, reply};
use crate::common::{NOW, errors};
use crate::{check, numbered, occurrences, read};

fn finding<'r>(report: &'r Report, code: &str) -> &'r ReportedFinding {
    report.findings.iter().find(|finding| finding.code == code).unwrap()
}

#[test]
fn findings_past_the_limit_are_counted() {
    // Those of one rule are merged long before the limit, so each rule gets only a few.
    let listed_and_omitted = |count: usize| {
        let mut session = read("a.example. 1 IN A 192.0.2.1");
        let rules = rules::catalogue().into_iter().flat_map(|(_, topic)| topic).cycle();
        let findings = rules.zip(0..count).map(|(rule, n)| Finding::new(rule, format!("Number {n}.")));
        session.document.findings.extend(findings);
        let report = session.report_on_reading(None, NOW);
        (report.findings.len(), report.findings_omitted)
    };
    assert_eq!(listed_and_omitted(limits::FINDINGS), (limits::FINDINGS, 0));
    assert_eq!(listed_and_omitted(limits::FINDINGS + 1), (limits::FINDINGS, 1));
}

#[test]
fn checks_past_the_limit_are_those_that_held() {
    let key = Signer::new("example.", 1);
    let others = numbered(limits::CHECKS, |n| key.ds().replacen("example.", &format!("d{n}.other."), 1));
    let report = check(key.dnskey() + &key.ds() + &others);
    assert_eq!(report.checks.len(), limits::CHECKS);
    assert!(report.checks.iter().all(|check| check.state != dnssec_lens::CheckState::Held));
}

#[test]
fn many_findings_of_one_rule_are_merged_and_counted() {
    let report = check(numbered(900, |n| format!("a.example. 1 IN A x{n}\n")));
    assert_eq!((report.findings.len(), report.findings_omitted), (21, 0));
    assert_eq!(occurrences(&report, &report.findings[0].code), 900);
}

#[test]
fn places_past_the_limit_are_counted() {
    let report = check("a.example. 1 IN A x\n".repeat(limits::PLACES + 1));
    assert_eq!((report.findings[0].places.len(), report.findings[0].count), (limits::PLACES, limits::PLACES + 1));
}

#[test]
fn a_finding_lists_a_limited_number_of_records() {
    let key = Signer::new("example.", 1);
    let report = check(key.dnskey() + &key.sign(&numbered(limits::PLACES + 1, |n| format!("h{n}.example. 1 TXT x\n"))));
    assert_eq!(finding(&report, "rrsig-valid").records.len(), limits::PLACES);
}

#[test]
fn a_finding_lists_a_limited_number_of_servers() {
    let key = Signer::new("example.", 1);
    let expired = reply("example. DNSKEY", "NOERROR", &key.during(-2000, -1000).signed_keys(), "");
    // A resolver would not be named, since it only passes on what it was given.
    let expired = expired.replace("qr rd ra", "qr aa");
    let from_server = |n| format!("{expired};; SERVER: 192.0.2.{n}#53(192.0.2.{n}) (UDP)\n\n");
    let options = Options { anchors: Some(key.ds()), ..Options::default() };
    let report = read(numbered(limits::PLACES + 1, from_server)).inspect(&options, NOW).unwrap().report;
    assert_eq!(finding(&report, "rrsig-expired").servers.len(), limits::PLACES);
}

#[test]
fn diagnosis_stops_when_every_signature_is_bad_but_every_failure_is_reported() {
    let (key, count) = (Signer::new("example.", 1), limits::DIAGNOSIS_ATTEMPTS + 100);
    let spoiled = |host| {
        let signed = key.sign(&format!("h{host}.example. 300 IN A 192.0.2.1"));
        format!("h{host}.example. 300 IN A 192.0.2.2\n{signed}")
    };
    let report = check(key.signed_keys() + &numbered(count, spoiled));
    let (explained, unexplained) = (occurrences(&report, "rrsig-record-added"), occurrences(&report, "rrsig-invalid"));
    assert!(explained > 0 && unexplained >= 100);
    assert_eq!(explained + unexplained, count);
}

#[test]
fn a_failing_ds_past_the_limit_is_reported_without_its_cause() {
    let with_wrong_algorithm = |n| {
        let key = Signer::new(format!("zone{n}.example.").leak(), 1);
        key.dnskey() + &key.ds().replace(" 15 2 ", " 13 2 ")
    };
    let report = check(numbered(limits::DS_DIAGNOSES + 1, with_wrong_algorithm));
    assert_eq!(occurrences(&report, "ds-wrong-algorithm"), limits::DS_DIAGNOSES);
    assert_eq!(errors(&report).into_iter().filter(|&code| code != "ds-wrong-algorithm").count(), 1);
}
