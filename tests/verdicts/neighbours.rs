//! Inputs about one zone, given together. What one has never makes up for what is wrong with another.

use dnssec_lens::{Actor, File, Options, Report, Status, Tone};

use crate::common::signer::{Signer, reply};
use crate::common::world::{DATA, Denial, World, Zone, key_of, question};
use crate::common::{NOW, codes, errors, open, open_files};
use crate::exhibits::{FAULTY, UNRELATED, fail, options, saved, spoil_address};
use crate::{WORLD, check_files};

fn lookup_in(world: &World, asked: &str) -> String {
    saved(&world.look_up(&question(asked), &[], &options()).0.session, &options())
}

fn dig(asked: &str) -> String {
    WORLD.resolve(&question(asked)).dig("192.0.2.53", "rd ra cd")
}

fn servfail(asked: &str) -> String {
    let mut reply = WORLD.resolve(&question(asked));
    fail(&mut reply);
    reply.dig("192.0.2.99", "rd ra")
}

fn zone() -> String {
    WORLD.zone("shop.test.").text()
}

fn other_key() -> Signer {
    Signer::new("shop.test.", 77)
}

/// Each shows the DS that the parent has, which is right.
fn sound_views() -> [String; 4] {
    let checkup = saved(&WORLD.check_up("shop.test", |_| {}).0.session, &options());
    [lookup_in(&WORLD, "www.shop.test. A"), lookup_in(&WORLD, "shop.test. SOA"), checkup, dig("shop.test. DS")]
}

fn change(before: &[String], after: &[String]) -> Report {
    let files = |texts: &[String]| {
        texts.iter().map(|text| File { name: "input".into(), bytes: text.clone().into() }).collect::<Vec<_>>()
    };
    dnssec_lens::change(files(before), files(after), &options(), NOW).unwrap()
}

#[test]
fn the_parents_ds_does_not_excuse_a_wrong_one() {
    for view in sound_views() {
        for keys in [zone(), dig("shop.test. DNSKEY"), key_of("shop.test.").signed_keys()] {
            let status = |ds: String| check_files(&[&view, &keys, &ds], &options()).status;
            assert_eq!([status(other_key().ds()), status(key_of("shop.test.").ds())], [Status::Error, Status::Ok]);
        }
    }
}

#[test]
fn a_lookups_keys_are_compared_with_a_ds_beside_it() {
    let [lookup, ..] = sound_views();
    assert_eq!(check_files(&[lookup, other_key().ds()], &options()).status, Status::Error);
}

#[test]
fn every_lookup_of_the_zone_tries_a_ds() {
    let rekeyed = WORLD.with(Zone::new(&other_key(), Denial::Nsec, DATA));
    let [old, new] = [&*WORLD, &rekeyed].map(|world| lookup_in(world, "shop.test. SOA"));
    for lookups in [[&old, &new], [&new, &old]] {
        let report = check_files(&[lookups[0], lookups[1], &other_key().ds()], &options());
        assert!(errors(&report).contains(&"ds-publish-unsafe"), "{}", report.summary);
    }
}

#[test]
fn a_right_ds_beside_a_broken_checkup_leads_with_what_is_broken() {
    let checkup = saved(&WORLD.check_up("shop.test", spoil_address).0.session, &options());
    let summary = check_files(&[checkup, key_of("shop.test.").ds()], &options()).summary;
    assert!(summary.contains("broken") && !summary.contains("safe") && !summary.contains("present DS"), "{summary}");
}

#[test]
fn a_lookup_does_not_answer_a_query_that_failed_beside_it() {
    let [lookup, ..] = sound_views();
    for asked in ["shop.test. DS", "shop.test. DNSKEY", "www.shop.test. A"] {
        assert_eq!(check_files(&[lookup.clone(), servfail(asked)], &options()).status, Status::Unknown, "{asked}");
    }
}

#[test]
fn nor_does_a_reply_that_cannot_be_checked_without_it() {
    let files = [servfail("shop.test. DS").replace("SERVFAIL", "REFUSED"), dig("www.shop.test. A")];
    assert_eq!(check_files(&files, &options()).status, Status::Unknown);
}

#[test]
fn a_lookup_is_not_mixed_with_replies_from_after_a_rollover() {
    let [lookup, ..] = sound_views();
    let (old, new) = (key_of("shop.test."), other_key());
    let keys = old.dnskey() + &new.dnskey();
    let address = "www.shop.test. 300 IN A 192.0.2.1\n";
    let later = |asked: &str, records: &str, key: &Signer| {
        reply(asked, "NOERROR", &format!("{records}{}", key.rrsig(records)), "")
            + ";; WHEN: Wed Dec 23 12:00:00 UTC 2026\n"
    };
    let files = [lookup, later("shop.test. DNSKEY", &keys, &old), later("www.shop.test. A", address, &new)];
    assert_eq!(check_files(&files, &options()).tone, Tone::Good);
}

#[test]
fn a_stated_name_hides_no_failure_of_that_question_and_no_cut() {
    let [lookup, ..] = sound_views();
    let status = |other: &str| {
        check_files(&[&lookup, other], &Options { name: Some("www.shop.test.".into()), ..options() }).status
    };
    assert_eq!(status(&servfail("www.shop.test. A")), Status::Unknown);
    assert_eq!(status(&lookup[..lookup.len() / 4]), Status::Unknown);
    assert_eq!(status(&servfail("www.elsewhere. A")), Status::Ok);
}

#[test]
fn evidence_that_is_cut_swallows_no_fault_pasted_beside_it() {
    let (_, whole) = UNRELATED.iter().find(|(name, _)| *name == "a lookup").unwrap();
    let lines: Vec<&str> = whole.lines().collect();
    for cut in (2..lines.len() - 2).step_by(5) {
        let [head, tail] = [&lines[..cut], &lines[cut..]].map(|part| part.join("\n") + "\n");
        for (name, faulty) in FAULTY.iter() {
            for paste in [format!("{head}\n{faulty}"), format!("{faulty}\n{tail}")] {
                assert_eq!(check_files(&[&paste], &options()).status, Status::Error, "{name}: {paste}");
            }
        }
    }
}

#[test]
fn evidence_without_both_ends_says_that_it_is_cut() {
    let [lookup, ..] = sound_views();
    let middle = &lookup[lookup.find('\n').unwrap()..lookup.rfind(";; END").unwrap()];
    assert!(codes(&check_files(&[middle], &options())).contains(&"evidence-cut-off"));
}

#[test]
fn a_saved_checkup_keeps_its_threshold() {
    let mut session = WORLD.check_up("shop.test", |_| {}).0.session;
    session.set_expiry_threshold(Some(365 * 86_400));
    assert_eq!(open(saved(&session, &options())).inspect(&options(), NOW).unwrap().report.status, Status::Error);
}

#[test]
fn an_update_after_a_zone_is_no_part_of_it() {
    let paste = zone() + "update add new.shop.test 300 A 192.0.2.5\n";
    let report = open_files(&[paste], &options()).inspect(&options(), NOW).unwrap().report;
    assert_eq!(errors(&report), [""; 0]);
}

#[test]
fn keys_beside_another_domains_ds_are_not_green() {
    let files = [key_of("shop.test.").signed_keys(), Signer::new("other.test.", 5).ds()];
    assert_ne!(check_files(&files, &options()).tone, Tone::Good);
}

#[test]
fn a_resolver_that_fails_above_the_domain_does_not_get_its_host_blamed() {
    let actor = |is_failing: fn(&str) -> bool| {
        let report = WORLD.health("shop.test", |reply| {
            if is_failing(&reply.question.name.to_string()) {
                fail(reply);
            }
        });
        report.findings.iter().find(|finding| finding.code == "fetch-failed").unwrap().actor
    };
    assert_eq!([actor(|_| true), actor(|name| name == "test.")], [Actor::Resolver; 2]);
    assert_eq!(actor(|name| name == "www.shop.test."), Actor::DnsHost);
}

#[test]
fn a_ds_that_could_not_be_had_does_not_make_unsigning_safe() {
    let unsigned = "$ORIGIN shop.test.\n@ 300 SOA ns a 1 2 3 4 5\n@ 300 NS ns\nns 300 A 192.0.2.1\n".to_owned();
    let status = |old_ds: String| change(&[zone(), old_ds], std::slice::from_ref(&unsigned)).status;
    assert_eq!(status(key_of("shop.test.").ds()), Status::Error);
    for old_ds in [servfail("shop.test. DS"), ";; no servers could be reached\n".into(), key_of("test.").ds()] {
        assert_eq!(status(old_ds.clone()), Status::Unknown, "{old_ds}");
    }
}

#[test]
fn an_error_page_in_place_of_the_ds_is_not_the_absence_of_one() {
    let page = "<html><head><title>502 Bad Gateway</title></head></html>\n".to_owned();
    let files = [zone(), page];
    assert_eq!(check_files(&files, &options()).status, Status::Unknown);
    assert_eq!(check_files(&[saved(&open_files(&files, &options()), &options())], &options()).status, Status::Unknown);
    assert_eq!(change(&files, &[zone()]).status, Status::Unknown);
}

#[test]
fn a_change_takes_a_new_ds_beside_the_present_one() {
    let [_, _, checkup, present_ds] = sound_views();
    assert_eq!(change(&[checkup], &[present_ds, other_key().ds()]).status, Status::Error);
}

#[test]
fn a_change_is_not_blamed_for_another_domain() {
    let state = [zone(), key_of("shop.test.").ds()];
    let log = "unbound[1]: [1:0] info: validation failure <www.other.test. A IN>: signature expired\n".to_owned();
    let report = change(&state, &[&state[..], &[log]].concat());
    assert_eq!(report.status, Status::Unknown, "{}", report.summary);
}
