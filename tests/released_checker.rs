//! The first release's `Checker` and `Validator`, run as that release ran them, must agree with today's check.

mod common;

use common::signer::Signer;
use common::world::{World, key_of, question};
use common::{NOW, open_files};
use dnssec_lens::chain::Validator;
use dnssec_lens::check::{Anchors, Context, Verdict};
use dnssec_lens::dns::{Finding, Findings, Type};
use dnssec_lens::report::{Report, Status};
use dnssec_lens::{Options, Session, rules};

fn anchors() -> Anchors {
    Anchors::load(Some(&key_of("test.").ds()), NOW).unwrap()
}

fn parent_and(child: &str) -> Session {
    open_files(&[&World::new().zone("test.").text(), child], &Options::default())
}

/// Checks zones step by step. `doubt` stands for what a caller adds of its own.
fn step_by_step(session: &Session, is_trusted: bool, doubt: Option<Finding>) -> (Option<Verdict>, Vec<&'static str>) {
    let (checker, mut findings) = (session.checker(NOW, false), Findings::default());
    let zones = checker.zones(&mut findings);
    let apexes: Vec<_> = zones.iter().map(|zone| zone.apex).collect();
    let mut entry_keys = checker.check_ds_records(&apexes, &mut findings);
    let entrances = checker.enter_zones(&zones, &anchors(), &mut entry_keys, &mut findings);
    assert!(entry_keys.contains_key(zones[0].apex));
    let contexts = vec![Some(Context::Zone); checker.index.sets.len()];
    let is_own = |set: &dnssec_lens::check::Set| {
        set.rtype != Type::NSEC
            || checker.signer(set).is_some_and(|signer| signer == set.owner || !apexes.contains(&&set.owner))
    };
    let contexts: Vec<_> =
        contexts.into_iter().zip(&checker.index.sets).map(|(one, set)| one.filter(|_| is_own(set))).collect();
    let unproved = checker.check_signatures(&entry_keys, &contexts, &apexes, &mut findings);
    zones.iter().for_each(|zone| drop(checker.check_zone(zone, &mut findings)));
    findings.extend(doubt);
    let verdict = checker.zones_verdict(
        &zones,
        entrances,
        |zone| is_trusted && !unproved.contains(&zone.apex),
        &anchors(),
        &findings,
    );
    (verdict, findings.iter().map(|finding| finding.rule.code).collect())
}

#[test]
fn zones_get_todays_verdict() {
    let sound = World::new().zone("shop.test.").text();
    let other_key =
        common::world::Zone::new(&Signer::new("shop.test.", 1), common::world::Denial::Nsec, "www A 192.0.2.1\n");
    let cases = [
        (sound.clone(), Verdict::Secure, "rrsig-valid"),
        (sound.replace("192.0.2.2", "192.0.2.66"), Verdict::Bogus, "rrsig-invalid"),
        (other_key.text(), Verdict::Bogus, "ds-no-key"),
    ];
    for (child, expected, code) in cases {
        let session = parent_and(&child);
        let (verdict, codes) = step_by_step(&session, true, None);
        assert!(verdict == Some(expected) && codes.contains(&code), "{verdict:?} {codes:?}");
        let mut findings = Findings::default();
        assert_eq!(session.checker(NOW, false).survey(&anchors(), &mut findings).verdict, Some(expected));
        assert!(findings.iter().any(|finding| finding.rule.code == code));
    }
}

#[test]
fn what_the_caller_has_found_counts() {
    let session = parent_and(&World::new().zone("shop.test.").text());
    assert_eq!(step_by_step(&session, false, None).0, Some(Verdict::Indeterminate));
    let doubt = Finding::new(&rules::RRSIG_INVALID, "The caller's own.").on(0);
    assert_eq!(step_by_step(&session, true, Some(doubt)).0, Some(Verdict::Bogus));
}

#[test]
fn a_question_is_validated_and_reported() {
    let (world, asked) = (World::new(), question("www.shop.test. A"));
    let mut forged = world.resolve(&asked);
    forged.answer[0].rdata[0] ^= 1;
    for (replies, verdict, status) in
        [(vec![], Verdict::Secure, Status::Ok), (vec![forged], Verdict::Bogus, Status::Error)]
    {
        let session = world.look_up(&asked, &replies, &World::options()).0.session;
        let (checker, anchors) = (session.checker(NOW, false), anchors());
        let validation = Validator::new(&checker, &anchors).validate(&asked);
        assert!(validation.queries.contains(&question("shop.test. DS")));
        let report = Report::new(&session.document, &session.locator, validation.findings, validation.verdict, NOW);
        let report = Report { chain: Some(validation.chain), ..report }.concluded();
        assert_eq!((report.verdict, report.status), (verdict, status));
        assert!(report.summary.starts_with(&format!("www.shop.test. A is {}.", verdict.name())));
    }
}
