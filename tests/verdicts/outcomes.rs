//! The four properties of outcomes: nothing unrelated, no order, no failed query and no saving hides a fault.

use std::collections::BTreeSet;

use dnssec_lens::{CheckState, Options, Report, SaveFormat, Status, Tone, Verdict};
use proptest::prelude::*;
use proptest::sample::{Index, subsequence};

use crate::common::world::question;
use crate::common::{NOW, check_with, errors, open_files};
use crate::exhibits::{Exhibit, FAULTY, UNRELATED, expired_zone, fail, options, saved, spoil_address};
use crate::{WORLD, check_files, seeded};

fn error_codes(report: &Report) -> BTreeSet<String> {
    errors(report).into_iter().map(String::from).collect()
}

fn outcome(report: &Report) -> (Verdict, Status, Tone, BTreeSet<String>) {
    (report.verdict, report.status, report.tone, error_codes(report))
}

/// As files, or as one paste.
fn given(exhibits: &[&Exhibit], is_paste: bool) -> Vec<String> {
    let texts: Vec<String> = exhibits.iter().map(|(_, text)| text.clone()).collect();
    if is_paste { vec![texts.join("\n")] } else { texts }
}

fn names(exhibits: &[&Exhibit]) -> Vec<&'static str> {
    exhibits.iter().map(|(name, _)| *name).collect()
}

/// One faulty input, and up to three others, in any order.
fn mixtures() -> impl Strategy<Value = (usize, Vec<&'static Exhibit>)> {
    let others = subsequence(UNRELATED.iter().collect::<Vec<_>>(), 0..=3);
    (0..FAULTY.len(), others).prop_flat_map(|(faulty, mut all)| {
        all.push(&FAULTY[faulty]);
        (Just(faulty), Just(all).prop_shuffle())
    })
}

fn assert_fault_stays(faulty: &Exhibit, all: &[&Exhibit], is_paste: bool) {
    let alone = check_files(&[&faulty.1], &options());
    let together = check_files(&given(all, is_paste), &options());
    let context = format!("{:?}, pasted: {is_paste}: {}", names(all), together.summary);
    assert_eq!((alone.status, together.status), (Status::Error, Status::Error), "{context}");
    assert!(error_codes(&together).is_superset(&error_codes(&alone)), "{context}");
    assert!(alone.verdict != Verdict::Bogus || together.verdict == Verdict::Bogus, "{context}");
}

#[test]
fn no_one_unrelated_input_removes_an_error() {
    for (faulty, other) in FAULTY.iter().flat_map(|faulty| UNRELATED.iter().map(move |other| (faulty, other))) {
        for is_paste in [false, true] {
            assert_fault_stays(faulty, &[faulty, other], is_paste);
            assert_fault_stays(faulty, &[other, faulty], is_paste);
        }
    }
}

#[test]
fn unrelated_inputs_have_no_error_of_their_own() {
    for (one, other) in UNRELATED.iter().flat_map(|one| UNRELATED.iter().map(move |other| (one, other))) {
        let report = check_files(&[&one.1, &other.1], &options());
        // Text alone has no records to read.
        let is_fault = |code: &&str| *code != "input-unreadable" || !report.read_as.starts_with("0 records");
        assert_eq!(errors(&report).into_iter().find(is_fault), None, "{} and {}", one.0, other.0);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn nor_do_several((faulty, all) in mixtures(), is_paste: bool) {
        assert_fault_stays(&FAULTY[faulty], &all, is_paste);
    }

    #[test]
    fn the_order_of_files_changes_nothing((_, all) in mixtures(), leaves_out: Index) {
        // With the fault left out, the outcome may be any.
        let mut all = all;
        all.remove(leaves_out.index(all.len()));
        all.push(&UNRELATED[leaves_out.index(UNRELATED.len())]);
        let forwards = check_files(&given(&all, false), &options());
        all.reverse();
        prop_assert_eq!(outcome(&check_files(&given(&all, false), &options())), outcome(&forwards), "{:?}", names(&all));
    }

    #[test]
    fn what_is_saved_opens_with_the_same_outcome((_, mut all) in mixtures(), is_paste: bool, is_shortened: bool, at in prop::option::of(Just("+3d"))) {
        all.truncate(if is_shortened { 2 } else { all.len() });
        let when_saved = Options { at: at.map(String::from), ..options() };
        let session = open_files(&given(&all, is_paste), &when_saved);
        let original = session.inspect(&when_saved, NOW).unwrap().report;
        let a_year_later = NOW + 365 * 86_400;
        let reopened = open_files(&[saved(&session, &when_saved)], &options()).inspect(&options(), a_year_later).unwrap();
        prop_assert_eq!(outcome(&reopened.report), outcome(&original), "{:?}", names(&all));
    }

    #[test]
    fn evidence_that_is_cut_off_says_so_and_blames_nobody(exhibit: Index, end: Index) {
        let (name, text) = exhibit.get(&UNRELATED);
        let evidence = saved(&open_files(&[text], &options()), &options());
        let first_line = evidence.find('\n').unwrap();
        let report = check_with(&evidence[..first_line + end.index(evidence.len() - 1 - first_line)], &options());
        prop_assert!(report.findings.iter().any(|finding| finding.code == "evidence-cut-off"), "{}", name);
        prop_assert_eq!(report.status, Status::Unknown, "{}: {}", name, report.summary);
    }

    #[test]
    fn a_query_that_fails_makes_no_good_news_of_a_check_up(lost in prop::collection::vec(any::<Index>(), 1..4), is_expired: bool) {
        let world = if is_expired { WORLD.with(expired_zone()) } else { WORLD.clone() };
        let asked = world.check_up("shop.test", spoil_address).1.concat();
        let report = world.health("shop.test", |reply| {
            if lost.iter().any(|index| *index.get(&asked) == reply.question) { fail(reply) } else { spoil_address(reply) }
        });
        prop_assert!(matches!(report.status, Status::Error | Status::Unknown), "{}", report.summary);
    }
}

#[test]
fn nor_of_a_lookup_or_of_its_replies_pasted() {
    let mut forged = WORLD.resolve(&question("www.shop.test. A"));
    spoil_address(&mut forged);
    let (_, replies) = WORLD.look_up(&forged.question, std::slice::from_ref(&forged), &options());
    for lost in 0..replies.len() {
        let mut replies = replies.clone();
        fail(&mut replies[lost]);
        let live = WORLD.look_up(&forged.question, &replies, &options()).0.report(NOW).unwrap();
        let paste: String = replies.iter().map(|reply| reply.dig("192.0.2.53", "rd ra cd")).collect();
        for report in [live, check_files(&[paste], &options())] {
            assert!(matches!(report.status, Status::Error | Status::Unknown), "{}", report.summary);
        }
    }
}

#[test]
fn the_binary_forms_warn_when_they_would_open_better() {
    for (name, text) in FAULTY.iter() {
        let session = open_files(&[text], &options());
        for format in [SaveFormat::Binary, SaveFormat::Chain] {
            let file = session.save(format, &options(), NOW).unwrap();
            assert!(check_with(&file.bytes, &options()).status == Status::Error || file.warning.is_some(), "{name}");
        }
    }
}

#[test]
fn each_saved_lookup_is_a_subject_and_the_worst_leads() {
    let by_name = |exhibits: &'static [Exhibit], name| &exhibits.iter().find(|(known, _)| *known == name).unwrap().1;
    let files =
        [by_name(&UNRELATED, "a lookup"), by_name(&FAULTY, "a forged lookup"), by_name(&UNRELATED, "a check-up")];
    let report = check_files(&files, &options());
    let subjects: Vec<_> = report.subjects.iter().map(|one| (one.subject.as_str(), one.tone)).collect();
    assert_eq!(
        subjects,
        [("www.shop.test A", Tone::Error), ("sparse.test", Tone::Good), ("www.elsewhere A", Tone::Good)]
    );
    assert_eq!((report.checks[0].subject.as_str(), report.checks[0].state), ("www.shop.test A", CheckState::Failed));

    let narrowed = Options { name: Some("www.elsewhere.".into()), ..options() };
    assert_eq!(check_files(&files, &narrowed).verdict, Verdict::Secure);
}

#[test]
fn a_reply_beside_a_lookup_is_checked_with_that_lookups_keys() {
    let sound = saved(&WORLD.look_up(&question("shop.test. MX"), &[], &options()).0.session, &options());
    let mut reply = WORLD.resolve(&question("www.shop.test. A"));
    assert_eq!(check_files(&[sound.clone(), reply.dig("192.0.2.53", "rd ra cd")], &options()).tone, Tone::Good);
    spoil_address(&mut reply);
    assert_eq!(check_files(&[sound, reply.dig("192.0.2.53", "rd ra cd")], &options()).verdict, Verdict::Bogus);
}

#[test]
fn json_behind_a_logs_prefixes_is_read_or_is_not_passed() {
    let key = crate::common::world::key_of("shop.test.");
    let signature = key.rrsig("www.shop.test. 300 IN A 192.0.2.1");
    let data = signature.trim().split_once(" RRSIG ").unwrap().1;
    let forged = serde_json::json!({ "Status": 0, "Question": [{ "name": "www.shop.test.", "type": 1 }], "Answer": [
        { "name": "www.shop.test.", "type": 1, "TTL": 300, "data": "192.0.2.66" },
        { "name": "www.shop.test.", "type": 46, "TTL": 300, "data": data },
    ] });
    let logged =
        |text: String| text.lines().map(|line| format!("Dec 20 11:58:01 gw app[812]: {line}\n")).collect::<String>();
    let status = |text: String| check_files(&[key.signed_keys() + &key.ds(), logged(text)], &options()).status;
    assert_eq!(status(forged.to_string()), Status::Error);
    assert_eq!(status(format!("{forged:#}")), Status::Error);
    assert_eq!(status(format!("body={:?}", forged.to_string())), Status::Unknown);
}
