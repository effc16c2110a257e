//! Every rule in the catalogue is triggered here, and docs/findings.md is generated from the catalogue.

mod chains;
mod changes;
#[path = "../common/mod.rs"]
mod common;
mod keys;
mod nested_zones;
mod publishing;
mod reading;
mod resolvers;
mod servers;
mod services;
mod signatures;
mod zones;

use std::fmt::Write;

use dnssec_lens::Report;
use dnssec_lens::rules::{Severity, catalogue};

/// A code, how bad it must be, and a report that must have it. It must be the only error, if it is one or not.
type Case = (&'static str, Severity, Report);

fn assert_topic(topic: usize, cases: Vec<Case>) {
    for (code, severity, report) in &cases {
        let found: Vec<_> =
            report.findings.iter().map(|finding| (finding.code.as_str(), finding.severity, &finding.message)).collect();
        assert!(
            found.iter().any(|finding| (finding.0, finding.1) == (code, *severity)),
            "no {severity:?} {code} in {found:#?}"
        );
        assert!(
            common::errors(report).iter().all(|error| error == code),
            "{code} comes with another error: {found:#?}"
        );
    }
    for rule in catalogue()[topic].1 {
        assert!(
            cases.iter().any(|(code, severity, _)| (*code, *severity) == (rule.code, rule.severity)),
            "nothing triggers {}",
            rule.code
        );
    }
    let (title, _) = catalogue()[topic];
    insta::assert_snapshot!(title.to_lowercase().replace(' ', "_"), cases.iter().map(wording).collect::<String>());
}

/// All that a reader is told of a finding, but for its rule's general advice, which the findings page has.
fn wording((code, severity, report): &Case) -> String {
    let finding = report.findings.iter().find(|one| (one.code.as_str(), one.severity) == (code, *severity)).unwrap();
    let general_fix = catalogue().into_iter().flat_map(|(_, rules)| rules).find(|rule| rule.code == *code).unwrap().fix;
    let mut text = format!("{code} ({}, {})\n  {}\n", severity.name(), finding.actor.name(), finding.message);
    finding.fix.iter().filter(|fix| *fix != general_fix).for_each(|fix| writeln!(text, "  fix: {fix}").unwrap());
    writeln!(text, "  {}: {}", report.label, report.headline.consequence).unwrap();
    report.not_checked.iter().for_each(|unseen| writeln!(text, "  Not checked: {unseen}").unwrap());
    text + "\n"
}

#[test]
fn reading_rules() {
    assert_topic(0, reading::cases());
}

#[test]
fn key_rules() {
    assert_topic(1, keys::cases());
}

#[test]
fn signature_rules() {
    assert_topic(2, signatures::cases());
}

#[test]
fn zone_rules() {
    assert_topic(3, zones::cases());
}

#[test]
fn chain_rules() {
    assert_topic(4, chains::cases());
}

#[test]
fn resolver_rules() {
    assert_topic(5, resolvers::cases());
}

#[test]
fn service_rules() {
    assert_topic(6, services::cases());
}

#[test]
fn server_rules() {
    assert_topic(7, servers::cases());
}

#[test]
fn change_rules() {
    assert_eq!(catalogue().len(), 9, "a new topic needs a test");
    assert_topic(8, changes::cases());
}

#[test]
fn every_problem_has_a_fix() {
    for rule in catalogue().into_iter().flat_map(|(_, rules)| rules) {
        assert_eq!(rule.fix.is_empty(), rule.severity == Severity::Info, "{}", rule.code);
    }
}

#[test]
fn the_findings_page_is_the_catalogue() {
    let mut page = String::from(
        "# Findings\n\nGenerated from `src/rules` by `UPDATE_DOCS=1 cargo test --test rules`.\n\n\
         An **error** means that validation or loading fails, a **warning** that it is risky or will fail, and **info** is the\n\
         rest. The severity shown is the worst that a finding gets: where another DS or signature still validates, an error\n\
         is reported as a warning. Codes never change.\n\n\
         **Fixed at** is where a fault in your own domain is fixed. A report names the parent, or the servers' operator, where\n\
         the evidence shows that the fault is theirs.\n",
    );
    for (topic, rules) in catalogue() {
        write!(
            page,
            "\n## {topic}\n\n| Code | Severity | Fixed at | Meaning | Fix | Source |\n|---|---|---|---|---|---|\n"
        )
        .unwrap();
        for rule in rules {
            let [meaning, fix] = [rule.explanation, rule.fix].map(|text| text.replace('*', "\\*").replace('_', "\\_"));
            let (severity, actor) = (rule.severity.name(), rule.actor().name());
            writeln!(page, "| `{}` | {severity} | {actor} | {meaning} | {fix} | {} |", rule.code, rule.rfc).unwrap();
        }
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write("docs/findings.md", &page).unwrap();
    }
    assert!(std::fs::read_to_string("docs/findings.md").unwrap() == page, "run UPDATE_DOCS=1 cargo test --test rules");
}

#[test]
fn the_dnsviz_page_names_only_real_codes() {
    let page = std::fs::read_to_string("docs/dnsviz.md").unwrap();
    let ours: Vec<&str> = page
        .split('`')
        .skip(1)
        .step_by(2)
        .filter(|code| code.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-'))
        .collect();
    assert!(ours.len() > 60);
    for code in ours {
        assert!(catalogue().into_iter().flat_map(|(_, rules)| rules).any(|rule| rule.code == code), "{code}");
    }
}
