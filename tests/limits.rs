//! Hostile input: each limit is named when it is reached, work stays bounded, and what fuzzing found stays fixed.

mod common;
#[path = "common/properties.rs"]
mod properties;

use std::io::Write;

use common::signer::*;
use common::*;
use dnssec_lens::check::Verdict;
use dnssec_lens::limits;

#[track_caller]
fn assert_refused(input: impl AsRef<[u8]>, limit: &str) {
    let report = check(input);
    let messages: Vec<&str> = report.findings.iter().map(|finding| finding.message.as_str()).collect();
    assert!(messages.iter().any(|message| message.contains("limit") && message.contains(limit)), "{messages:?}");
    assert!(!problems(&report).is_empty() && report.verdict != Verdict::Secure);
}

#[test]
fn fuzzing_finds() {
    let finds: Vec<_> = std::fs::read_dir("tests/data/fuzz").unwrap().map(Result::unwrap).collect();
    assert!(!finds.is_empty());
    for find in finds {
        let name = find.file_name().into_string().unwrap();
        properties::holds(name.split('-').next().unwrap(), &std::fs::read(find.path()).unwrap());
    }
}

#[test]
fn input_that_is_too_large_or_unpacks_to_too_much() {
    let large = vec![b' '; limits::INPUT_BYTES + 1];
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&large).unwrap();
    assert_refused(gzip.finish().unwrap(), "128 MiB");
    assert_refused(large, "128 MiB");
}

#[test]
fn master_files_that_ask_for_too_much() {
    assert_refused("$TTL 1\n$GENERATE 0-4000000000 h$.example. A 192.0.2.1", "65536");
    assert_refused(format!("a.example. 1 IN TXT {}x{}", "(".repeat(9), ")".repeat(9)), "8");
    assert_refused(format!("a.example. 1 IN TXT {}", "x ".repeat(limits::ENTRY_BYTES)), "1");
    assert_refused("some words\n".repeat(limits::LOOSE_BYTES / 64 + 1), "8 MiB");
    assert_refused("a.example. 1 IN A x\n".repeat(limits::FAULTS + 1), "10000");
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    for opening in ["[", "{\"a\":", "<a>"] {
        assert_eq!(errors(&check(opening.repeat(50_000))).len(), 1, "{opening}");
    }
}

#[test]
fn findings_past_the_limit_are_counted() {
    let report = check((0..900).map(|host| format!("a.example. 1 IN A x{host}\n")).collect::<String>());
    assert!(report.findings.len() <= limits::FINDINGS);
    assert_eq!(report.findings.iter().map(|finding| finding.count).sum::<usize>() + report.findings_omitted, 900);
}

#[test]
fn diagnosis_stops_when_every_signature_is_bad_but_every_failure_is_reported() {
    let (key, count) = (Signer::new("example.", 1), limits::DIAGNOSIS_ATTEMPTS + 100);
    let spoiled = |host| {
        let signed = key.sign(&format!("h{host}.example. 300 IN A 192.0.2.1"));
        format!("h{host}.example. 300 IN A 192.0.2.2\n{signed}")
    };
    let report = check(key.signed_keys() + &(0..count).map(spoiled).collect::<String>());
    let found = |code| report.findings.iter().filter(|one| one.code == code).map(|one| one.count).sum::<usize>();
    assert!(found("rrsig-record-added") > 0 && found("rrsig-invalid") >= 100);
    assert_eq!(found("rrsig-record-added") + found("rrsig-invalid"), count);
}
