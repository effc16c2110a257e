//! `change`, against a model of caches that knows only which key does what.

mod common;

use common::rollover::*;
use common::world::{Denial, World, Zone, key_of};
use common::{NOW, check, codes, problems};
use dnssec_lens::{PlanStep, Status, limits};

fn stages() -> Vec<Stage> {
    let entries = ["A/A", "A/AB", "AB/A", "AB/AB", "AB/B", "B/AB", "B/B", "/A"];
    let with_zsks =
        entries.iter().flat_map(|entry| ["a/a", "ab/a", "ab/ab", "ab/b", "b/b"].map(|zsks| format!("{entry}{zsks}")));
    let others = ["//", "A/A/A", "A/AB/A", "B/AB/B", "B/B/B"].map(String::from);
    with_zsks.chain(others).map(|text| stage(&text)).collect()
}

/// For how long the longest of the failing mixes lasts.
fn at_risk(before: &Stage, after: &Stage) -> u32 {
    let share = |a: &str, b: &str| a.chars().any(|letter| b.contains(letter));
    let key_ttl = if before.keys.is_empty() { 300 } else { KEY_TTL };
    let lasts = |choice: u8| {
        let [ds, keys, data] = [1, 2, 4].map(|bit| if choice & bit == 0 { after } else { before });
        let works = ds.ds.is_empty() || (share(&ds.ds, &keys.keys) && share(&keys.keys, &data.data_signers));
        let old_ttls = [(1, DS_TTL), (2, key_ttl), (4, DATA_TTL)].into_iter().filter(|(bit, _)| choice & bit != 0);
        old_ttls.map(|(_, ttl)| ttl).min().filter(|_| !works)
    };
    (1..8).filter_map(lasts).max().unwrap_or(0)
}

/// Does what a step's words and records say.
fn follow(now: &Stage, step: &PlanStep, goal: &Stage) -> Stage {
    let named_in = |text: &str| {
        "ABab".chars().filter(|&letter| text.contains(&format!(" {}", key(letter).tag()))).collect::<String>()
    };
    let data_of = |line: String| line.split_once("IN").unwrap().1.trim().to_owned();
    let is_listed = |letter: &char| {
        step.records
            .iter()
            .any(|record| [key(*letter).ds(), key(*letter).dnskey()].map(data_of).contains(&data_of(record.clone())))
    };
    let listed: String = "ABab".chars().filter(is_listed).collect();
    let mut next = now.clone();
    match step.action.split(' ').take(4).collect::<Vec<_>>()[..] {
        ["Publish", ..] => next.keys += &listed,
        ["Make", ..] if step.action.contains("DS") => next.ds = listed,
        ["Make", ..] => next.keys = listed,
        ["Remove", ..] => next.ds.clear(),
        ["Serve" | "Change", ..] => next = Stage { ds: next.ds, ..goal.clone() },
        _ => {}
    }
    if let Some((_, signers)) = step.action.split_once("Sign all") {
        next.data_signers = named_in(signers);
    }
    next
}

#[test]
fn every_pair_of_stages_is_judged_as_the_model_has_it_and_its_plan_is_safe() {
    let stages: Vec<(Stage, String)> = stages().into_iter().map(|stage| (stage.clone(), stage.text())).collect();
    let mut plans = 0;
    for ((before, old), (after, new)) in
        stages.iter().flat_map(|before| stages.iter().map(move |after| (before, after)))
    {
        let (report, expected) = (change_of(old, new), at_risk(before, after));
        assert_eq!(report.at_risk_seconds, Some(expected), "{before:?} to {after:?}: {}", report.summary);
        assert_eq!(report.status == Status::Error, expected > 0);
        let change = report.change.unwrap();
        assert_eq!(change.plans.is_empty(), expected == 0);
        let Some(plan) = change.plans.first() else { continue };
        let mut now = before.clone();
        for (position, step) in plan.steps.iter().enumerate() {
            let next = follow(&now, step, after);
            assert_eq!(at_risk(&now, &next), 0, "{before:?} to {after:?}: {plan:#?}");
            assert!(
                position + 1 == plan.steps.len() || step.wait_seconds >= at_risk(&now, after).min(DATA_TTL),
                "{plan:#?}"
            );
            now = next;
        }
        assert_eq!(now, *after, "from {before:?}: {plan:#?}");
        plans += 1;
    }
    assert!(plans > 500);
}

#[test]
fn each_wait_is_the_ttl_of_what_the_step_changed() {
    let waits = |after| {
        change("A/Aa/a", after).change.unwrap().plans[0].steps.iter().map(|step| step.wait_seconds).collect::<Vec<_>>()
    };
    assert_eq!((waits("A/Ab/b"), waits("B/Ba/a")), (vec![KEY_TTL, DATA_TTL, 0], vec![KEY_TTL, DS_TTL, 0]));
    assert_eq!(change("A/ABa/a", "B/ABa/a").change.unwrap().wait_seconds, DS_TTL);
}

#[test]
fn a_new_ds_alone_is_tried_against_a_saved_checkup() {
    let (lookup, _) = World::new().check_up("shop.test", |_| {});
    let saved = lookup.session.save(dnssec_lens::SaveFormat::Text, &World::options(), NOW).unwrap();
    let before = String::from_utf8(saved.bytes).unwrap();
    let (own, stranger) = (key_of("shop.test."), common::signer::Signer::new("shop.test.", 99));
    assert_eq!(codes(&change_of(&before, &(own.ds() + &stranger.ds())))[0], "change-safe");
    let replaced = change_of(&before, &stranger.ds());
    assert_eq!((codes(&replaced)[0], replaced.at_risk_seconds), ("change-unsafe", None));
    let moved = Zone::with_apex(&stranger, Denial::Nsec3, "@ SOA a. a. 1 1 1 3600 300\n@ NS new.other.").text()
        + &stranger.ds();
    let titles: Vec<String> =
        change_of(&before, &moved).change.unwrap().plans.into_iter().map(|plan| plan.title).collect();
    assert!(titles.len() == 2 && titles.iter().all(|title| title.starts_with("Move")), "{titles:?}");
}

#[test]
fn a_repair_is_safe_and_says_how_long_caches_keep_the_failure() {
    let report = change("B/Aa/a", "A/Aa/a");
    assert_eq!((codes(&report)[0], report.at_risk_seconds), ("change-safe", Some(DS_TTL)));
}

#[test]
fn what_cannot_be_judged_is_never_safe() {
    let sound = stage("A/Aa/a").text();
    let versions = (0..=limits::CHANGE_VERSIONS as u8)
        .map(|number| common::signer::reply("example. DS", "NOERROR", &key((b'A' + number).into()).ds(), ""));
    for after in [
        sound.clone() + "www 300 IN A 192.0.2\n",
        sound.replace("example.", "other."),
        key('B').dnskey(),
        String::new(),
        versions.collect(),
    ] {
        let report = change_of(&sound, &after);
        assert_eq!((report.status, codes(&report).contains(&"change-safe")), (Status::Unknown, false), "{after}");
    }
}

#[test]
fn a_rollover_is_recognised_and_its_spares_are_no_warnings() {
    for (text, kind) in [
        ("A/Aab/a", "ZSK"),
        ("A/Aab/ab", "ZSK"),
        ("A/ABa/a", "KSK"),
        ("AB/Aa/a", "KSK"),
        ("AB/ABa/a", "KSK"),
        ("A/AB/A", "combined-key"),
    ] {
        let report = check(stage(text).text());
        let found = report.findings.iter().find(|finding| finding.code == "rollover-under-way").expect(text);
        assert_eq!((&**found.values.get("kind").unwrap(), problems(&report)), (kind, vec![]), "{text}");
    }
    for text in ["A/Aa/a", "B/Aab/a"] {
        assert!(!codes(&check(stage(text).text())).contains(&"rollover-under-way"), "{text}");
    }
}

#[test]
fn a_revocation_is_recognised() {
    let (revoked, successor) = (key('A').with_flags(385), key('B'));
    let keys = revoked.dnskey() + &successor.dnskey();
    let report = check(successor.sign(&keys) + &revoked.rrsig(&keys) + &key('A').ds() + &successor.ds());
    assert!(report.findings.iter().any(|finding| finding.values.get("kind").is_some_and(|kind| kind == "revocation")));
    assert_eq!(problems(&report), [""; 0]);
}

#[test]
fn a_ds_without_a_ttl_does_not_take_the_zones() {
    let before = stage("A/ABa/a").text().replace(&format!(" {DS_TTL} "), " ");
    let report = change_of(&before, &stage("B/Ba/a").text());
    assert_eq!(report.at_risk_seconds, Some(86_400));
    assert!(report.change.unwrap().assumptions.iter().any(|text| text.contains("1 day is assumed")));
}

#[test]
fn a_lowered_ttl_must_be_waited_for() {
    let before = stage("A/Aa/a").text();
    assert_eq!(
        change_of(&before, &before.replace(&format!(" {DS_TTL} "), " 60 ")).change.unwrap().wait_seconds,
        DS_TTL
    );
}

#[test]
fn unsigned_answers_afterwards_and_a_stale_state_before_are_not_safe() {
    let unsigned = common::signer::reply("example. SOA", "NOERROR", "example. 300 IN SOA a. a. 1 1 1 1 1\n", "");
    assert_eq!(codes(&change_of(&stage("A/Aa/a").text(), &unsigned))[0], "change-unsafe");
    assert_eq!(change_of(&stage("A/Aa/a").text(), &unsigned.replace("flags: do", "flags:")).status, Status::Unknown);
    assert_eq!(change("B/Aa/a", "B/Bb/b").status, Status::Unknown);
}

#[test]
fn a_zone_that_has_lost_its_denial_records_is_not_safe() {
    let key = key_of("shop.test.");
    for zone in [World::new().zone("shop.test."), &Zone::new(&key, Denial::Nsec, "")] {
        let before = zone.text() + &key.ds();
        let kept = before.lines().filter(|line| !line.contains("NSEC") && !line.starts_with('$'));
        let after: String = kept.map(|line| format!("{line}\n")).collect();
        assert_eq!(change_of(&before, &after).status, Status::Unknown);
    }
}

#[test]
fn the_old_ds_given_with_the_new_zone_is_pointed_out() {
    let before = stage("A/Aa/a").text().replace(&stage("A/Aa/a").ds_records(), "");
    let is_doubted = |after: &str| {
        change_of(&before, &stage(after).text()).findings.iter().any(|one| one.message.contains("belongs in BEFORE"))
    };
    assert_eq!([is_doubted("AB/Ba/a"), is_doubted("A/Aa/a")], [true, false]);
}
