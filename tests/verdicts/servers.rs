//! Where servers differ, the verdict is the worst that a resolver could meet, and the finding names the server.

use dnssec_lens::dns::{Rcode, Record, Type};
use dnssec_lens::{Report, SaveFormat, Severity, Verdict};

use crate::common::signer::{DAY, Signer, records};
use crate::common::world::{DATA, Denial, Reply, World, Zone, covered_type, key_of, question, text_of};
use crate::common::{NOW, errors, open, problems};
use crate::{WORLD, check_files};

const GOOD: &str = "192.0.2.1";
const OTHER: &str = "2001:db8::2";

fn asked_at(world: &World, server: &str, questions: &[&str]) -> Vec<String> {
    questions.iter().map(|text| world.resolve(&question(text)).dig(server, "aa")).collect()
}

fn above_shop() -> Vec<String> {
    asked_at(&WORLD, "192.0.2.100", &[". DNSKEY", "test. DS", "test. DNSKEY", "shop.test. DS"])
}

fn shop_at(zone: Zone, server: &str) -> Vec<String> {
    asked_at(&WORLD.with(zone), server, &["shop.test. DNSKEY", "www.shop.test. A", "nothing.shop.test. A"])
}

fn shop(key: &Signer) -> Zone {
    Zone::new(key, Denial::Nsec, DATA)
}

/// The verdict, and each problem with its servers.
fn outcome(report: &Report) -> (Verdict, Vec<(String, Vec<String>)>) {
    let problems = report.findings.iter().filter(|finding| finding.severity > Severity::Info);
    (report.verdict, problems.map(|finding| (finding.code.clone(), finding.servers.clone())).collect())
}

/// Checks the replies in several orders, with and without a question, pasted and saved. Only `blamed` is ever named.
#[track_caller]
fn assert_always(mut replies: Vec<String>, verdict: Verdict, code: &str, blamed: &[&str]) {
    for turn in 0..replies.len() {
        replies.rotate_left(1);
        if turn % 2 == 1 {
            replies.reverse();
        }
        let saved = open(replies.concat()).save(SaveFormat::Text, &World::options(), NOW).unwrap().bytes;
        for options in [World::options(), World::asking(&question("www.shop.test. A"))] {
            let (found, problems) = outcome(&check_files(&[replies.concat()], &options));
            assert_eq!(found, verdict, "{problems:?}");
            assert!(problems.iter().any(|(own, servers)| own == code && servers == blamed), "{problems:?}");
            assert!(
                problems.iter().flat_map(|(_, servers)| servers).all(|server| blamed.contains(&&**server)),
                "{problems:?}"
            );
            assert_eq!(outcome(&check_files(&[&saved], &options)), (found, problems));
        }
    }
}

fn beside_a_good_server(other: Vec<String>) -> Vec<String> {
    [above_shop(), shop_at(shop(&key_of("shop.test.")), GOOD), other].concat()
}

#[test]
fn servers_that_agree_are_secure() {
    let replies = beside_a_good_server(shop_at(shop(&key_of("shop.test.").during(-DAY, 40 * DAY)), OTHER));
    let report = check_files(&replies, &World::options());
    assert_eq!((report.verdict, problems(&report), report.questions.len()), (Verdict::Secure, vec![], 7));
    assert!(report.proved);
}

#[test]
fn a_stale_server_is_named() {
    let stale = shop(&key_of("shop.test.").during(-40 * DAY, -DAY));
    assert_always(beside_a_good_server(shop_at(stale, OTHER)), Verdict::Bogus, "rrsig-expired", &[OTHER]);
}

#[test]
fn an_unsigned_server_is_named() {
    let unsigned = Zone::new(&key_of("shop.test."), Denial::Unsigned, DATA);
    assert_always(beside_a_good_server(shop_at(unsigned, OTHER)), Verdict::Bogus, "dnskey-missing", &[OTHER]);
}

#[test]
fn a_server_with_other_keys_is_named() {
    let replies = beside_a_good_server(shop_at(shop(&Signer::new("shop.test.", 99)), OTHER));
    assert_always(replies, Verdict::Bogus, "ds-no-key", &[OTHER]);
}

#[test]
fn a_server_that_refuses_leaves_the_verdict_to_the_others() {
    let refusal = |text| Reply { rcode: Rcode(5), answer: vec![], ..WORLD.resolve(&question(text)) }.dig(OTHER, "");
    let replies = beside_a_good_server(vec![refusal("shop.test. DNSKEY"), refusal("www.shop.test. A")]);
    assert_always(replies, Verdict::Secure, "server-lame", &[OTHER]);
}

/// A signer of RFC 8901: its ZSK signs the data, and the shared KSK signs a key set that has `published`.
fn signer_with(zsk: &Signer, published: &[&Signer]) -> Zone {
    let ksk = key_of("shop.test.");
    let keys = ksk.dnskey() + &published.iter().map(|key| key.dnskey()).collect::<String>();
    let mut zone = shop(zsk);
    zone.records.retain(|record| covered_type(record) != Type::DNSKEY);
    zone.records.extend(records(&ksk.sign(&keys)));
    zone
}

#[test]
fn keys_from_one_server_must_fit_data_from_another() {
    let [first, second] = [21, 22].map(|seed| Signer::new("shop.test.", seed).with_flags(256));
    let replies = |published: &[&Signer]| {
        [
            above_shop(),
            shop_at(signer_with(&first, &[&first, &second]), GOOD),
            shop_at(signer_with(&second, published), OTHER),
        ]
        .concat()
    };
    assert_eq!(outcome(&check_files(&replies(&[&first, &second]), &World::options())), (Verdict::Secure, vec![]));
    assert_always(replies(&[&second]), Verdict::Bogus, "rrsig-no-key", &[OTHER]);
}

#[test]
fn a_parent_s_server_with_another_ds_is_named() {
    let old_ds = format!("shop NS ns.other.\n{}", Signer::new("shop.test.", 99).ds());
    let lagging = WORLD.with(Zone::new(&key_of("test."), Denial::Nsec, &old_ds));
    assert_always(
        beside_a_good_server(asked_at(&lagging, OTHER, &["shop.test. DS"])),
        Verdict::Bogus,
        "ds-no-key",
        &[OTHER],
    );
}

/// The parent's referral to shop.test., with this in place of the DS.
fn referral(proof: Vec<Record>) -> String {
    let authority = [records("shop.test. 300 IN NS ns.other."), proof].concat();
    Reply { answer: vec![], authority, ..WORLD.resolve(&question("www.shop.test. A")) }.dig(OTHER, "")
}

#[test]
fn a_referral_without_the_ds_must_prove_that_there_is_none() {
    let proof_by = |key: &Signer| {
        let parent = WORLD.with(Zone::new(key, Denial::Nsec, "shop NS ns.other."));
        let mut proof = parent.resolve(&question("shop.test. DS")).authority;
        proof.retain(|record| covered_type(record) == Type::NSEC);
        proof
    };
    assert_always(beside_a_good_server(vec![referral(vec![])]), Verdict::Bogus, "denial-missing", &[OTHER]);
    let expired = referral(proof_by(&key_of("test.").during(-9 * DAY, -DAY)));
    assert_always(beside_a_good_server(vec![expired]), Verdict::Bogus, "rrsig-expired", &[OTHER]);
    let proved = beside_a_good_server(vec![referral(proof_by(&key_of("test.")))]);
    assert_eq!(check_files(&proved, &World::options()).verdict, Verdict::Insecure);
    let alone = [&above_shop()[..3], &[referral(vec![])]].concat();
    assert_eq!(check_files(&alone, &World::options()).verdict, Verdict::Bogus);
}

#[test]
fn an_unsigned_cname_beside_the_answer_is_bogus() {
    let mut reply = WORLD.resolve(&question("www.shop.test. A"));
    reply.answer.extend(records("www.shop.test. 300 IN CNAME elsewhere.example."));
    assert_always(beside_a_good_server(vec![reply.dig(OTHER, "aa")]), Verdict::Bogus, "rrsig-missing", &[OTHER]);
}

#[test]
fn two_versions_of_a_zone_are_each_tried_with_the_other_s_keys() {
    let [first, second] = [21, 22].map(|seed| Signer::new("shop.test.", seed).with_flags(256));
    for (published, verdict) in [(&[&first, &second][..], Verdict::Secure), (&[&second], Verdict::Bogus)] {
        let versions = [signer_with(&first, &[&first, &second]).text(), signer_with(&second, published).text()];
        for options in [World::options(), World::asking(&question("www.shop.test. A"))] {
            let above = [WORLD.zone(".").text(), WORLD.zone("test.").text()];
            assert_eq!(check_files(&[&above[..], &versions].concat(), &options).verdict, verdict);
            assert_eq!(check_files(&[&above[..], &[versions.concat()]].concat(), &options).verdict, verdict);
        }
    }
}

#[test]
fn a_child_s_server_is_not_asked_for_its_own_ds() {
    let from_child = Reply { question: question("shop.test. DS"), ..WORLD.resolve(&question("shop.test. TXT")) };
    let report = check_files(&beside_a_good_server(vec![from_child.dig(GOOD, "aa")]), &World::options());
    assert_eq!(outcome(&report), (Verdict::Secure, vec![]));
}

#[test]
fn a_key_from_a_key_file_is_not_in_the_key_set() {
    let without_its_key = WORLD.with(shop(&Signer::new("shop.test.", 99)));
    let mut keys = without_its_key.resolve(&question("shop.test. DNSKEY"));
    keys.answer.extend(records(&key_of("shop.test.").rrsig(&text_of(&keys.answer[..1]))));
    let answer = without_its_key.resolve(&question("www.shop.test. A")).dig(GOOD, "aa");
    let files = [above_shop().concat() + &keys.dig(GOOD, "aa") + &answer, key_of("shop.test.").dnskey()];
    let report = check_files(&files, &World::asking(&question("www.shop.test. A")));
    assert_eq!((report.verdict, errors(&report)), (Verdict::Bogus, vec!["ds-no-key"]));
}

#[test]
fn two_files_with_two_versions_of_an_rrset_are_not_one_rrset() {
    let key = key_of("shop.test.");
    let version = |key: &Signer, address| key.sign(&format!("www.shop.test. 300 IN A 192.0.2.{address}"));
    let chain = [above_shop().concat(), key.signed_keys()].concat();
    let verdict = |second: String| {
        check_files(&[&chain, &version(&key, 1), &second], &World::asking(&question("www.shop.test. A"))).verdict
    };
    assert_eq!(verdict(version(&key, 2)), Verdict::Secure);
    assert_eq!(verdict(version(&key.during(-9 * DAY, -1), 2)), Verdict::Bogus);
}
