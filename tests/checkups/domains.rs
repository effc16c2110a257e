use dnssec_lens::Condition::{AtRisk, Broken, Fine, Unknown};
use dnssec_lens::dns::{Rcode, Type};
use dnssec_lens::{Condition, Report, SaveFormat, Status, Verdict};

use crate::common::signer::DAY;
use crate::common::world::{Denial, Reply, World, Zone, key_of, question};
use crate::common::{NOW, check_with, codes, errors, problems};

fn conditions(report: &Report) -> Vec<Condition> {
    report.health.as_ref().unwrap().services.iter().map(|service| service.condition).collect()
}

fn shop(data: &str) -> World {
    World::new().with(Zone::new(&key_of("shop.test."), Denial::Nsec, data))
}

fn unsign(reply: &mut Reply) {
    reply.sections().into_iter().for_each(|section| section.retain(|record| record.rtype != Type::RRSIG));
}

fn spoiling(asked: &str, spoil: fn(&mut Reply)) -> impl Fn(&mut Reply) {
    let asked = question(asked);
    move |reply| {
        if reply.question == asked {
            spoil(reply)
        }
    }
}

#[test]
fn sound_domains_are_fine_within_three_rounds_and_100_queries() {
    let providers = "@ A 192.0.2.1\nwww CNAME alias.hashed.test.\n@ MX 1 away\naway CNAME www.plain.test.\n\
        @ MX 2 www.kid.hashed.test.\n@ MX 3 www.sparse.test.\n_acme-challenge CNAME x.wild.hashed.test.";
    let mut cases = ["shop.test", "hashed.test", "sparse.test"].map(|domain| (World::new(), domain)).to_vec();
    cases.push((shop(providers), "https://www.shop.test/basket"));
    for (world, domain) in cases {
        let (lookup, rounds) = world.check_up(domain, |_| {});
        let report = lookup.report(NOW).unwrap();
        assert_eq!(
            (report.verdict, report.status, problems(&report)),
            (Verdict::Secure, Status::Ok, vec![]),
            "{domain}"
        );
        assert_eq!(conditions(&report), [Fine; 3]);
        assert!(rounds.len() <= 3 && rounds.concat().len() <= 100, "{domain}: {rounds:?}");
    }
}

#[test]
fn a_fault_in_any_one_answer_is_found() {
    for domain in ["shop.test", "hashed.test"] {
        let world = World::new();
        let asked = world.health(domain, |_| {}).questions;
        assert!(asked.len() > 20);
        for one in asked {
            let title = format!("{} {}", one.name, one.rtype);
            let report = world.health(domain, spoiling(&title, unsign));
            assert_eq!((report.verdict, report.status), (Verdict::Bogus, Status::Error), "{title}");
            assert!(one.rtype == "CDS" || conditions(&report) != [Fine; 3], "{title}");
        }
    }
}

#[test]
fn each_service_goes_by_the_answers_that_it_needs() {
    let world = World::new();
    let with_unsigned = |asked| conditions(&world.health("shop.test", spoiling(asked, unsign)));
    assert_eq!(with_unsigned("shop.test. A"), [Broken, Fine, AtRisk]);
    assert_eq!(with_unsigned("shop.test. HTTPS"), [AtRisk, Fine, Fine]);
    assert_eq!(with_unsigned("_25._tcp.www.shop.test. TLSA"), [Fine, Broken, Fine]);
    assert_eq!(with_unsigned("_dmarc.shop.test. TXT"), [Fine, AtRisk, Fine]);
    assert_eq!(with_unsigned("test. CAA"), [Fine, Fine, Broken]);
    assert_eq!(with_unsigned("shop.test. DNSKEY"), [Broken; 3]);
}

#[test]
fn a_second_mail_host_keeps_mail_going() {
    let world = shop("@ MX 1 one\n@ MX 2 two\none A 192.0.2.1\ntwo A 192.0.2.2");
    assert_eq!(conditions(&world.health("shop.test", spoiling("one.shop.test. A", unsign)))[1], AtRisk);
}

#[test]
fn caa_is_climbed_only_until_it_is_found() {
    let asks_parent = |world: World| world.check_up("shop.test", |_| {}).1.concat().contains(&question("test. CAA"));
    assert!(asks_parent(shop("@ A 192.0.2.1")));
    assert!(!asks_parent(shop("@ CAA 0 issue ca.example")));
}

#[test]
fn absent_names_reach_more_of_an_nsec3_chain() {
    let names: String = (0..40).map(|number| format!("host{number} A 192.0.2.1\n")).collect();
    let world = World::new().with(Zone::new(&key_of("hashed.test."), Denial::Nsec3, &names));
    let asked = world.check_up("hashed.test", |_| {}).1.concat();
    let absent = asked.iter().filter(|one| one.name.to_string().contains("absent"));
    let spans: std::collections::HashSet<String> =
        absent.flat_map(|one| world.resolve(one).authority).map(|record| record.owner.to_string()).collect();
    // The SOA's owner, the apex's and the wildcard's records, and five more.
    assert!(spans.len() >= 8, "{spans:?}");
}

#[test]
fn an_unsigned_domain_is_no_fault_and_an_absent_one_gets_no_tick() {
    let world = World::new();
    let unsigned = world.health("plain.test", |_| {});
    assert_eq!(
        (unsigned.verdict, unsigned.status, conditions(&unsigned)),
        (Verdict::Insecure, Status::Ok, vec![Fine; 3])
    );
    let absent = world.health("nope.test", |_| {});
    assert_eq!((absent.status, absent.summary.as_str()), (Status::Unknown, "nope.test does not exist."));
}

#[test]
fn a_failed_tlsa_query_matters_only_for_a_signed_mail_host() {
    let fail: fn(&mut Reply) =
        |reply| *reply = Reply { rcode: Rcode::SERVFAIL, answer: vec![], authority: vec![], ..reply.clone() };
    let signed = World::new().health("shop.test", spoiling("_25._tcp.www.shop.test. TLSA", fail));
    assert_eq!((signed.verdict, conditions(&signed)), (Verdict::Indeterminate, vec![Fine, AtRisk, Fine]));
    let unsigned = shop("@ MX 1 www.plain.test.").health("shop.test", spoiling("_25._tcp.www.plain.test. TLSA", fail));
    assert_eq!((unsigned.verdict, unsigned.status), (Verdict::Secure, Status::Ok));
    let dead = World::new().health("shop.test", fail);
    assert_eq!((dead.status, conditions(&dead)), (Status::Unknown, vec![Unknown; 3]));
}

#[test]
fn one_cause_is_one_finding_and_the_headline_leads_with_the_consequence() {
    let expired = key_of("shop.test.").during(-40 * DAY, -DAY);
    let report = World::new().with(Zone::new(&expired, Denial::Nsec, "@ A 192.0.2.1")).health("shop.test", |_| {});
    assert_eq!(errors(&report), ["rrsig-expired"]);
    assert!(report.summary.starts_with("shop.test is unreachable") && report.summary.ends_with("at the DNS host."));
}

#[test]
fn only_the_domains_own_signatures_are_its_first_expiry() {
    let provider = Zone::new(&key_of("hashed.test.").during(-DAY, 4 * DAY), Denial::Nsec3, "www A 192.0.2.1");
    let report = shop("@ MX 1 www.hashed.test.").with(provider).health("shop.test", |_| {});
    assert_eq!(report.health.unwrap().first_expiry.unwrap().moment, NOW + 30 * DAY + 1);
    let ending = key_of("shop.test.").during(-29 * DAY, DAY);
    let report = World::new().with(Zone::new(&ending, Denial::Nsec, "@ A 192.0.2.1")).health("shop.test", |_| {});
    assert_eq!((report.status, conditions(&report)), (Status::Warning, vec![AtRisk; 3]));
}

#[test]
fn saved_evidence_gives_the_same_report_and_a_part_of_it_is_never_fine() {
    let (lookup, _) = World::new().check_up("hashed.test", spoiling("www.hashed.test. CAA", unsign));
    let live = lookup.report(NOW).unwrap();
    let saved =
        String::from_utf8(lookup.session.save(SaveFormat::Text, &World::options(), NOW).unwrap().bytes).unwrap();
    let replayed = check_with(&saved, &World::options());
    assert_eq!(
        (&replayed.summary, codes(&replayed), conditions(&replayed)),
        (&live.summary, codes(&live), conditions(&live))
    );
    let without_fault: Vec<&str> =
        saved.split("\n\n").filter(|reply| !reply.contains("; www.hashed.test. IN CAA")).collect();
    assert_eq!(check_with(without_fault.join("\n\n"), &World::options()).verdict, Verdict::Indeterminate);
}
