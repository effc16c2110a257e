//! The manual's check of a zone before it is published: no damaged file may pass.

use dnssec_lens::{Options, Status, Tone};

use crate::common::signer::*;
use crate::common::*;
use crate::zones::nsec_zone;

fn key() -> Signer {
    Signer::new("example.", 1)
}

fn zone() -> String {
    key().sign(&nsec_zone(&key()))
}

fn passes(zone: &str) -> bool {
    matches!(check_files(&[zone, &key().ds()], &strict()).status, Status::Ok | Status::Warning)
}

#[test]
fn a_file_that_is_cut_off_anywhere_does_not_pass() {
    let zone = format!("; Signed today.\n{}", zone());
    assert!(passes(&zone));
    for length in (0..zone.trim_end().len()).step_by(7) {
        assert!(!passes(&zone[..length]), "{}", &zone[..length]);
    }
}

#[test]
fn a_file_that_has_lost_any_run_of_lines_does_not_pass() {
    let zone = zone();
    let lines: Vec<&str> = zone.lines().collect();
    for first in 0..lines.len() {
        for last in first..lines.len() {
            let rest = [&lines[..first], &lines[last + 1..]].concat().join("\n");
            assert!(!passes(&rest), "{rest}");
        }
    }
}

#[test]
fn a_second_soa_does_not_pass() {
    for owner in ["example.", "sub.example.", "new.example."] {
        assert!(!passes(&format!("{}{owner} 300 IN SOA a. b. 1 2 3 4 5\n", zone())), "{owner}");
    }
    let next_version = key().sign(&nsec_zone(&key()).replace("a.other. 1 ", "a.other. 2 "));
    assert!(!passes(&(zone() + &next_version)));
    assert_eq!(errors(&check_files(&[&zone(), &next_version], &strict())), [""; 0]);
    assert_eq!(errors(&check(zone() + &next_version)), [""; 0]);
}

#[test]
fn nor_does_it_pass_for_a_snippet() {
    let zone = zone();
    let ends = zone.match_indices('\n').map(|(at, _)| at).filter(|&at| at + 1 < zone.len());
    for end in ends {
        let report = check_files(&[&zone[..end], &key().ds()], &Options::default());
        assert_ne!(report.tone, Tone::Good, "{}", &zone[..end]);
        assert!(matches!(report.status, Status::Error | Status::Unknown), "{}", &zone[..end]);
    }
}

#[test]
fn only_what_is_said_to_be_a_zone_must_be_one() {
    let part = zone().lines().filter(|line| !line.contains("SOA ns")).collect::<Vec<_>>().join("\n");
    assert_eq!(check(&part).status, Status::Ok);
    assert_eq!(check(format!("; File written on Monday\n{part}")).status, Status::Unknown);
    assert_eq!(check_with(key().dnskey() + &key().ds(), &strict()).status, Status::Warning);
}

#[test]
fn a_zone_that_was_not_compared_with_the_ds_or_anchor_does_not_pass() {
    let other = Signer::new("other.", 1).ds();
    assert_eq!(
        check_files(&[&zone(), "\n"], &strict()).summary,
        "A file that was given with the zone example has no DS for it."
    );
    for options in [strict(), Options::default()] {
        for beside in ["", ";; connection timed out; no servers could be reached\n", "; nothing\n", &other] {
            assert_eq!(check_files(&[&zone(), beside], &options).status, Status::Unknown, "{beside}");
        }
    }
    assert_eq!(check_files(&[&zone(), &other], &strict()).summary, "The DS is for other, but the zone is example.");
    assert_eq!(check_with(zone(), &Options { anchors: Some(other.clone()), ..strict() }).status, Status::Unknown);
    assert_eq!(check_files(&[&zone(), &(other + &key().ds())], &strict()).status, Status::Ok);
}

#[test]
fn elsewhere_an_empty_file_is_only_pointed_out() {
    let report = check_files(&["", &key().ds()], &Options::default());
    assert_eq!((report.status, problems(&report)), (Status::Warning, vec!["input-empty"]));
    assert_eq!(codes(&check("")), ["input-unreadable"]);
}

#[test]
fn an_anchor_for_another_zone_is_pointed_out() {
    let with_anchor = |owner| {
        let options = Options { anchors: Some(Signer::new(owner, 1).ds()), ..Options::default() };
        codes(&check_with(zone(), &options)).contains(&"anchor-missing")
    };
    assert_eq!([with_anchor("other."), with_anchor("example."), with_anchor(".")], [true, false, false]);
}

#[test]
fn text_that_a_server_would_refuse_is_not_passed_over_in_silence() {
    assert!(check(zone()).summary.contains("example has no errors. "));
    assert!(check(zone() + "No space left on device\n").summary.contains("apart from text that was skipped"));
    assert!(problems(&check_with(format!("\u{feff}{}", zone()), &strict())).contains(&"odd-space"));
}

#[test]
fn a_zone_with_no_nsec3_at_all_is_told_so() {
    let apex = "example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\nexample. 300 IN NS ns.other.\n";
    let records = format!("{apex}{}example. 300 IN NSEC3PARAM 1 0 0 -\na.b.example. 300 IN TXT x\n", key().dnskey());
    let report = check(key().sign(&records));
    assert_eq!(report.findings[0].message, "example has none of the NSEC3 records that its NSEC3PARAM announces.");
}
