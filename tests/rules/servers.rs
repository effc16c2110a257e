use dnssec_lens::dns::{Rcode, Trouble, Type};
use dnssec_lens::engine::ProbeOptions;
use dnssec_lens::rules::Severity::{Error, Info, Warning};
use dnssec_lens::{Report, Status, Verdict};

use crate::Case;
use crate::common::network::*;
use crate::common::signer::{DAY, Signer};
use crate::common::world::{Denial, World, Zone, key_of, name};
use crate::common::{check_with, problems};

const WWW: &str = "www.shop.test A";

type Fault = fn(&mut Exchange);

fn key() -> Signer {
    key_of("shop.test.")
}

fn at(servers: &[&str], asked: &str, fault: Fault) -> Report {
    Network::new().probe(asked, |exchange| {
        if servers.contains(&&*exchange.server) {
            fault(exchange);
        }
    })
}

fn delegated(records: String) -> Network {
    Network::new().with(&PARENTS, parent(&(records + &key().ds())))
}

fn drop_if(exchange: &mut Exchange, is_dropped: bool) {
    exchange.trouble = is_dropped.then_some(Trouble::Timeout);
}

/// Each fault, and whether it is an error once every server has it.
fn faults() -> Vec<(&'static str, bool, Fault)> {
    vec![
        ("server-no-answer", true, |one| drop_if(one, true)),
        ("server-lame", true, |one| one.fail(Rcode::REFUSED)),
        ("server-fails-query", true, |one| {
            if one.reply.question.rtype == Type::A && one.reply.question.name == name("www.shop.test") {
                one.fail(Rcode::SERVFAIL);
            }
        }),
        ("server-no-tcp", false, |one| drop_if(one, one.is_tcp)),
        ("server-no-udp", false, |one| drop_if(one, !one.is_tcp)),
        ("server-no-edns", true, |one| drop_if(one, one.asked_with.is_some())),
        ("server-ignores-do", false, |one| one.opt.iter_mut().for_each(|opt| opt.ttl &= !0x8000)),
        ("server-loses-large-answers", false, |one| {
            let has_room = one.asked_with.as_ref().is_some_and(|opt| opt.class.0 > 512);
            drop_if(one, has_room && !one.is_tcp && one.reply.question.rtype == Type::DNSKEY);
        }),
        ("server-bad-cookie", false, |one| {
            one.opt.iter_mut().flat_map(|opt| opt.rdata.get_mut(5)).for_each(|byte| *byte ^= 1)
        }),
        ("server-changes-case", false, |one| one.reply.question.name = one.reply.question.name.to_lowercase()),
    ]
}

fn copies() -> Vec<(&'static str, Report)> {
    let first_has = |zone| Network::new().with(&SERVERS[..1], zone).probe(WWW, |_| {});
    let cds = key().ds().replace(" DS", " CDS");
    let two_ds =
        parent(&(hosts("shop.test.", &SERVERS) + &key().ds() + &key().ds_with(dnssec_lens::dnssec::Digest::Sha384)));
    let moved = hosts("shop.test.", &SERVERS).replace(SERVERS[2], "192.0.2.9");
    let unsigned = Zone::with_apex(
        &key(),
        Denial::Unsigned,
        &format!("@ SOA a. a. 1 1 1 1 1\n{}a.empty A 192.0.2.81", hosts("shop.test.", &SERVERS)),
    );
    let without_ds = Network::new().with(&PARENTS, parent(&hosts("shop.test.", &SERVERS))).with(&SERVERS, unsigned);
    vec![
        ("server-serial-behind", first_has(shop(&key(), 1, ""))),
        ("server-answers-differ", first_has(zone_with(&key(), 2, &hosts("shop.test.", &SERVERS)))),
        ("cds-differs", first_has(shop(&key(), 2, &cds))),
        ("ds-differs", Network::new().with(&PARENTS[..1], two_ds).probe(WWW, |_| {})),
        ("ns-differs", delegated(hosts("shop.test.", &SERVERS[..2])).probe(WWW, |_| {})),
        ("glue-missing", delegated(hosts("shop.test.", &SERVERS[..2]) + "shop NS ns2.shop\n").probe(WWW, |_| {})),
        ("glue-differs", delegated(moved).probe(WWW, |_| {})),
        (
            "server-denies-parent-name",
            without_ds.probe("a.empty.shop.test A", |one| {
                if one.reply.question.name == name("empty.shop.test") {
                    one.reply.rcode = Rcode::NXDOMAIN;
                }
            }),
        ),
    ]
}

/// A probe from the built-in hints of a zone that lists an address of the user's own network.
fn of_private_address(address: &str, allows_private: bool) -> (Report, bool) {
    let mut probing = ProbeOptions::default();
    probing.allows_private = allows_private;
    let network = delegated(hosts("shop.test.", &[SERVERS[0], address]));
    let (probe, contacted) = network.run(start(WWW, probing, &World::options()), |_| {});
    (report_of(&probe), contacted.contains(&address.parse().unwrap()))
}

pub fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = copies().into_iter().map(|(code, report)| (code, Warning, report)).collect();
    for (code, is_fatal, fault) in faults() {
        cases.push((code, if is_fatal { Error } else { Warning }, at(&SERVERS, WWW, fault)));
    }
    let needs_tcp = Network::new().probe(WWW, |one| {
        let is_faulty = SERVERS.contains(&&*one.server);
        drop_if(one, is_faulty && one.is_tcp);
        one.is_truncated = is_faulty && one.reply.question.rtype == Type::DNSKEY;
    });
    cases.extend([
        ("server-no-tcp", Error, needs_tcp),
        ("local-network", Warning, Network::new().probe(WWW, |one| drop_if(one, true))),
        ("server-no-address", Error, delegated("shop NS nowhere.test.\n".into()).probe(WWW, |_| {})),
        ("server-private-address", Warning, of_private_address("10.0.0.53", false).0),
        ("server-odd-reply", Info, at(&SERVERS, WWW, |one| one.opt.iter_mut().for_each(|opt| opt.ttl &= 0xFFFF))),
    ]);
    cases
}

#[test]
fn a_sound_domain_has_no_findings_about_servers() {
    for asked in [WWW, "shop.test", "nothing.shop.test A"] {
        let report = Network::new().probe(asked, |_| {});
        assert_eq!(
            (report.verdict, report.status, problems(&report)),
            (Verdict::Secure, Status::Ok, vec![]),
            "{asked}"
        );
    }
}

#[test]
fn a_fault_names_its_server_and_no_other() {
    for (code, _, fault) in faults() {
        let report = at(&SERVERS[1..2], WWW, fault);
        assert_eq!((report.verdict, problems(&report)), (Verdict::Secure, vec![code]));
        assert_eq!(report.findings[0].server_names, ["ns1.shop.test (192.0.2.2)"], "{code}");
        assert!(report.findings[0].shown_by.as_ref().unwrap().starts_with("dig @192.0.2.2 "), "{code}");
    }
}

#[test]
fn one_stale_copy_makes_the_name_bogus_and_reads_the_same_when_saved() {
    let network = Network::new().with(&SERVERS[2..], shop(&key().during(-9 * DAY, -DAY), 2, ""));
    let (probe, _) = network.run(start(WWW, own_hints(), &World::options()), |_| {});
    let report = report_of(&probe);
    assert_eq!(report.verdict, Verdict::Bogus);
    assert!(report.summary.starts_with("1 of 3 servers of shop.test gives expired signatures."), "{}", report.summary);
    let saved = probe.session.save(dnssec_lens::SaveFormat::Text, &World::options(), crate::common::NOW).unwrap();
    assert_eq!(check_with(saved.bytes, &World::options()).summary, report.summary);
}

#[test]
fn two_signers_need_each_others_keys() {
    let other = Signer::new("shop.test.", 99);
    let network = delegated(hosts("shop.test.", &SERVERS) + &other.ds());
    let sound = network
        .with(&SERVERS[..1], shop(&other, 2, &key().dnskey()))
        .with(&SERVERS[1..], shop(&key(), 2, &other.dnskey()));
    assert_eq!(sound.probe(WWW, |_| {}).verdict, Verdict::Secure);
    assert_eq!(sound.with(&SERVERS[..1], shop(&other, 2, "")).probe(WWW, |_| {}).verdict, Verdict::Bogus);
}

#[test]
fn addresses_from_strangers_do_not_lead_into_the_users_network() {
    for address in ["127.0.0.1", "10.0.0.53", "169.254.0.9", "100.64.0.1", "::1", "fe80::1", "::ffff:192.168.0.1"] {
        assert!(!of_private_address(address, false).1, "{address}");
    }
    assert!(of_private_address("10.0.0.53", true).1);
}

#[test]
fn a_missing_ipv6_route_is_no_servers_fault() {
    let addresses = [SERVERS[0], "2001:db8::53"];
    let network = delegated(hosts("shop.test.", &addresses))
        .with(&addresses, zone_with(&key(), 1, &hosts("shop.test.", &addresses)));
    let report =
        network.probe("shop.test SOA", |one| one.trouble = one.server.contains(':').then_some(Trouble::NoRoute));
    assert!(problems(&report).is_empty() && crate::common::codes(&report).contains(&"local-network"));
}

#[test]
fn a_zone_is_probed_as_if_it_had_moved() {
    let new_key = Signer::new("shop.test.", 99);
    let network = Network::new().with(&["192.0.2.99"], zone_with(&new_key, 1, &hosts("shop.test.", &["192.0.2.99"])));
    let verdict = |ds: Option<String>| {
        let mut probing = own_hints();
        probing.name_servers = vec!["ns0.shop.test=192.0.2.99".into()];
        let options = dnssec_lens::Options { ds, ..World::options() };
        report_of(&network.run(start("shop.test SOA", probing, &options), |_| {}).0).verdict
    };
    assert_eq!((verdict(None), verdict(Some(new_key.ds()))), (Verdict::Bogus, Verdict::Secure));
}

#[test]
fn the_ds_is_not_to_be_changed_for_one_server_with_other_keys() {
    let report = Network::new().with(&SERVERS[2..], shop(&Signer::new("shop.test.", 99), 2, "")).probe(WWW, |_| {});
    let finding = &report.findings[0];
    assert_eq!(
        (&*finding.code, finding.actor, &finding.replacement),
        ("ds-no-key", dnssec_lens::Actor::DnsHost, &None)
    );
    assert!(finding.shown_by.as_ref().unwrap().ends_with("DNSKEY"));
}

#[test]
fn a_referral_is_no_answer_to_any() {
    assert!(
        Network::new()
            .probe("shop.test ANY", |_| {})
            .findings
            .iter()
            .all(|one| !one.servers.contains(&PARENTS[0].into()))
    );
}
