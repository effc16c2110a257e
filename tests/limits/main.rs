//! Hostile input: each bound in src/limits.rs is enforced, and what fuzzing found stays fixed.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/properties.rs"]
mod properties;

mod checkups;
mod findings;
mod large_zones;
mod probes;
mod read_ahead;
mod reading;
mod set_aside;
mod validation;

use std::fs;
use std::path::Path;

use dnssec_lens::{File, Options, Report, Session, Severity, Verdict};

use common::NOW;

fn files(input: impl AsRef<[u8]>) -> Vec<File> {
    vec![File { name: "input".into(), bytes: input.as_ref().into() }]
}

fn read(input: impl AsRef<[u8]>) -> Session {
    Session::read(files(input), &Options::default()).unwrap()
}

fn check(input: impl AsRef<[u8]>) -> Report {
    dnssec_lens::check(files(input), &Options::default(), NOW).unwrap()
}

/// The text of `count` items, each made from its number.
fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn messages(report: &Report) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.message.as_str()).collect()
}

/// How many times a rule was broken.
fn occurrences(report: &Report, code: &str) -> usize {
    report.findings.iter().filter(|finding| finding.code == code).map(|finding| finding.count).sum()
}

/// A warning or an error must name the limit in these words, and the input must not be called secure.
#[track_caller]
fn assert_stopped(report: &Report, words: &str) {
    let mut problems = report.findings.iter().filter(|finding| finding.severity > Severity::Info);
    assert!(problems.any(|finding| finding.message.contains(words)), "{:?}", messages(report));
    assert_ne!(report.verdict, Verdict::Secure);
}

fn rust_sources(path: &Path) -> String {
    if path.is_dir() {
        fs::read_dir(path).unwrap().map(|entry| rust_sources(&entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        fs::read_to_string(path).unwrap()
    } else {
        String::new()
    }
}

#[test]
fn every_limit_is_named_by_a_test() {
    let names_after = |text: &str, prefix: &str| -> Vec<String> {
        let name = |rest: &str| rest.chars().take_while(|&c| c.is_ascii_alphanumeric() || c == '_').collect();
        text.split(prefix).skip(1).map(name).collect()
    };
    let mut limits = names_after(&rust_sources(Path::new("src/limits.rs")), "pub const ");
    assert!(!limits.is_empty());
    let tested = names_after(&rust_sources(Path::new("tests")), "limits::");
    limits.retain(|limit| !tested.contains(limit));
    assert!(limits.is_empty(), "no test names {limits:?}");
}

#[test]
fn what_fuzzing_found_stays_fixed() {
    let finds: Vec<_> = fs::read_dir("tests/data/fuzz").unwrap().map(Result::unwrap).collect();
    assert!(!finds.is_empty());
    for find in finds {
        let name = find.file_name().into_string().unwrap();
        properties::holds(name.split('-').next().unwrap(), &fs::read(find.path()).unwrap());
    }
}
