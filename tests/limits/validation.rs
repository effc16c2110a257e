//! Bounds on the work of validating. Most inputs here are valid, but only to a validator that goes far enough.

use dnssec_lens::dns::Name;
use dnssec_lens::dns::encoding::{base32, base64};
use dnssec_lens::dnssec::{PublicKey, key_tag, nsec3_hash};
use dnssec_lens::{Failure, Lookup, Options, Report, Verdict, limits};

use crate::common::signer::{DAY, Signer, records, reply};
use crate::common::{NOW, problems};
use crate::{assert_stopped, check, files, messages, numbered, occurrences};

const SOA: &str = "example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\n";
const A: &str = "www.example. 300 IN A 192.0.2.1\n";

/// The key of example., or of a zone that many labels below it: a.example., a.a.example. and so on.
fn key_at(depth: usize) -> Signer {
    Signer::new(format!("{}example.", "a.".repeat(depth)).leak(), 1)
}

fn key() -> Signer {
    key_at(0)
}

fn answer(question: &str, records: &str) -> String {
    reply(question, "NOERROR", records, "")
}

fn keys_reply(key: &Signer) -> String {
    answer(&format!("{} DNSKEY", key.zone), &key.signed_keys())
}

/// A reply with the DS records that the zone above has for the zone at this depth.
fn ds_reply(depth: usize, ds: &str) -> String {
    answer(&format!("{} DS", key_at(depth).zone), &key_at(depth - 1).sign(ds))
}

/// A DS that matches no key.
fn stray_ds(zone: &str, n: usize) -> String {
    format!("{zone} 300 IN DS {n} 15 2 {n:064x}\n")
}

/// Checks an input with the key of example. as the anchor.
fn anchored(input: String) -> Report {
    dnssec_lens::check(files(input), &Options { anchors: Some(key().ds()), ..Options::default() }, NOW).unwrap()
}

/// A saved lookup in which the keys of example. are at hand.
fn lookup(question: &str, replies: &str) -> Report {
    anchored(format!(";; LOOKUP: {question}\n{replies}{}", keys_reply(&key())))
}

fn answered(question: &str, records: &str) -> Report {
    lookup(question, &answer(question, records))
}

fn denied(question: &str, status: &str, proof: &str) -> Report {
    lookup(question, &reply(question, status, "", &(key().sign(SOA) + proof)))
}

/// A lookup of an address that `zsk` signs, whose key comes after these others in the key set.
fn signed_by_last_key(other_keys: &str, zsk: &Signer) -> Report {
    let keys = answer("example. DNSKEY", &key().sign(&(key().dnskey() + other_keys + &zsk.dnskey())));
    anchored(format!(";; LOOKUP: www.example. A\n{}{keys}", answer("www.example. A", &zsk.sign(A))))
}

/// The one NSEC3 record of a zone that has only its apex, which so denies every other name. Its salt sorts last.
fn nsec3_denying_all(iterations: u16) -> String {
    let hash = base32(&nsec3_hash(&Name::parse("example.").unwrap(), &[0xff], iterations));
    key().sign(&format!("{hash}.example. 300 IN NSEC3 1 0 {iterations} ff {hash} SOA NS"))
}

/// Signed NSEC3 records that prove nothing, each with a salt of its own.
fn useless_nsec3(key: &Signer, count: usize) -> String {
    let (zone, length) = (key.zone, key.zone.len());
    key.sign(&numbered(count, |n| format!("{n:032}.{zone} 300 IN NSEC3 1 0 0 {length:02x}{n:02x} {:032} A\n", n + 1)))
}

#[track_caller]
fn assert_verdict(report: &Report, verdict: Verdict) {
    assert_eq!(report.verdict, verdict, "{:?}", messages(report));
}

/// What was not checked is not known to be bad either.
#[track_caller]
fn assert_undecided(report: &Report, words: &str) {
    assert_stopped(report, words);
    assert_verdict(report, Verdict::Indeterminate);
}

#[test]
fn a_limited_number_of_keys_with_one_tag_are_tried() {
    let zsk = Signer::new("example.", 2).with_flags(256);
    let public = records(&zsk.dnskey())[0].rdata[4..].to_vec();
    // A tag is a sum of 16-bit words, so it does not depend on their order.
    let rotations = (1..16).map(|words| [&public[2 * words..], &public[..2 * words]].concat());
    let colliding: Vec<String> = rotations
        .filter(|other| PublicKey::parse(15, other).is_ok())
        .map(|other| format!("example. 300 IN DNSKEY 256 3 15 {}\n", base64(&other)))
        .collect();
    let with_keys = |count: usize| signed_by_last_key(&colliding[..count - 1].concat(), &zsk);
    assert_verdict(&with_keys(limits::KEYS_PER_TAG), Verdict::Secure);
    assert_undecided(&with_keys(limits::KEYS_PER_TAG + 1), "4 keys per tag");
}

#[test]
fn a_limited_number_of_signatures_on_one_rrset_are_tried() {
    let bad = |n| key().during(-DAY, DAY).rrsig(&format!("www.example. 300 IN A 198.51.100.{n}"));
    let with_signatures =
        |count: usize| answered("www.example. A", &(A.to_owned() + &numbered(count - 1, bad) + &key().rrsig(A)));
    assert_verdict(&with_signatures(limits::SIGNATURES_PER_RRSET), Verdict::Secure);
    assert_undecided(&with_signatures(limits::SIGNATURES_PER_RRSET + 1), "16 signatures per RRset");
}

#[test]
fn a_limited_number_of_keys_at_one_name_are_used() {
    let other = |n| Signer::new("example.", 3 + n as u8).with_flags(256).dnskey();
    let with_keys = |count: usize| signed_by_last_key(&numbered(count - 2, other), &Signer::new("example.", 2));
    assert_verdict(&with_keys(limits::KEYS_PER_NAME), Verdict::Secure);
    assert_undecided(&with_keys(limits::KEYS_PER_NAME + 1), "64 keys per name");
}

#[test]
fn a_limited_number_of_ds_records_at_one_name_are_used() {
    let child = key_at(1);
    let with_ds_records = |count: usize| {
        let ds = numbered(count - 1, |n| stray_ds(child.zone, n)) + &child.ds();
        lookup("a.example. DNSKEY", &(ds_reply(1, &ds) + &keys_reply(&child)))
    };
    assert_verdict(&with_ds_records(limits::KEYS_PER_NAME), Verdict::Secure);
    assert_ne!(with_ds_records(limits::KEYS_PER_NAME + 1).verdict, Verdict::Secure);
}

#[test]
fn signatures_go_unchecked_once_too_much_has_been_hashed() {
    // Each use of a 2,048-bit exponent is charged as 4 MiB. A signature of one byte fails before any arithmetic.
    let (exponent, modulus) = ([0x81; 256], [0xff; 512]);
    let public = base64(&[&[0, 1, 0], &exponent[..], &modulus[..]].concat());
    let dnskey = format!("example. 300 IN DNSKEY 256 3 8 {public}\n");
    let (tag, affordable) = (key_tag(&records(&dnskey)[0].rdata), limits::SIGNED_BYTES / (4 << 20));
    let signed = |n| {
        let rrsig = format!("RRSIG A 8 2 300 {} {} {tag} example. AA==", NOW + DAY, NOW - DAY);
        format!("h{n}.example. 300 IN A 192.0.2.1\nh{n}.example. 300 IN {rrsig}\n")
    };
    assert_eq!(occurrences(&check(dnskey.clone() + &numbered(affordable, signed)), "limit-exceeded"), 0);
    assert_stopped(&check(dnskey + &numbered(affordable + 1, signed)), "1 GiB hashed");
}

#[test]
fn one_chain_checks_a_limited_number_of_signatures() {
    // One signature is on the key set, and each other on an RRset of the answer.
    let with_signatures = |count: usize| {
        let rrsets = numbered(count - 1, |n| format!("www.example. 300 IN TYPE{} \\# 0\n", 1000 + n));
        answered("www.example. ANY", &key().sign(&rrsets))
    };
    assert_verdict(&with_signatures(limits::CHAIN_SIGNATURES - 1), Verdict::Secure);
    assert_undecided(&with_signatures(limits::CHAIN_SIGNATURES + 1), "limit of 512 signatures");
}

#[test]
fn one_chain_hashes_a_limited_number_of_names() {
    // Three zones offer three salts each, and only the last proves anything. So each label is hashed nine times.
    let with_labels = |count: usize| {
        let question = format!("{}example. A", "a.".repeat(count));
        let mut proof = key().sign(SOA) + &useless_nsec3(&key(), 2) + &nsec3_denying_all(0);
        let mut delegations = String::new();
        for depth in [1, 2] {
            proof += &useless_nsec3(&key_at(depth), 3);
            delegations += &(ds_reply(depth, &key_at(depth).ds()) + &keys_reply(&key_at(depth)));
        }
        lookup(&question, &(reply(&question, "NXDOMAIN", "", &proof) + &delegations))
    };
    assert_verdict(&with_labels(limits::CHAIN_HASHES / 9), Verdict::Secure);
    assert_undecided(&with_labels(limits::CHAIN_HASHES / 9 + 1), "1024 NSEC3 hashes");
}

#[test]
fn a_proof_with_too_many_iterations_is_insecure() {
    let with_iterations = |count| denied("no.example. A", "NXDOMAIN", &nsec3_denying_all(count));
    assert_verdict(&with_iterations(limits::NSEC3_ITERATIONS), Verdict::Secure);
    let report = with_iterations(limits::NSEC3_ITERATIONS + 1);
    assert_verdict(&report, Verdict::Insecure);
    assert!(messages(&report).iter().any(|message| message.contains("over 150 NSEC3 iterations")));
}

#[test]
fn an_nsec3_chain_that_would_take_too_much_hashing_is_not_checked() {
    // The most iterations there can be, each over five blocks. The apex is the name that is one too many.
    let parameters = format!("example. 300 IN NSEC3PARAM 1 0 65535 {}\n", "ab".repeat(255));
    let hosts = numbered(limits::NSEC3_ZONE_WORK / (65_536 * 5), |n| format!("h{n}.example. 300 IN A 192.0.2.1\n"));
    let zone = format!("{SOA}example. 300 IN NS ns.other.\n{}{parameters}{hosts}", key().dnskey());
    assert_undecided(&anchored(format!("$ORIGIN example.\n{}", key().sign(&zone))), "over 30000000 SHA-1 blocks");
}

#[test]
fn a_limited_number_of_zones_are_tried_as_the_signer_of_an_rrset() {
    // The deepest are tried first, and only example. has keys.
    let with_signers = |count: usize| {
        let address = format!("www.{} 300 IN A 192.0.2.1\n", key_at(count).zone);
        let signatures = numbered(count, |depth| key_at(depth).rrsig(&address));
        answered(&format!("www.{} A", key_at(count).zone), &(address + &signatures))
    };
    assert_verdict(&with_signers(limits::SIGNERS_PER_RRSET), Verdict::Secure);
    assert_ne!(with_signers(limits::SIGNERS_PER_RRSET + 1).verdict, Verdict::Secure);
}

#[test]
fn a_limited_number_of_zones_are_tried_as_the_signer_of_a_denial() {
    let with_signers = |count: usize| {
        let proof = numbered(count - 1, |n| useless_nsec3(&key_at(n + 1), 1)) + &nsec3_denying_all(0);
        denied(&format!("no.{} A", key_at(count).zone), "NXDOMAIN", &proof)
    };
    assert_verdict(&with_signers(limits::SIGNERS_PER_RRSET), Verdict::Secure);
    assert_ne!(with_signers(limits::SIGNERS_PER_RRSET + 1).verdict, Verdict::Secure);
}

#[test]
fn a_limited_number_of_nsec3_salts_are_tried_for_one_proof() {
    let with_salts =
        |count: usize| denied("no.example. A", "NXDOMAIN", &(useless_nsec3(&key(), count - 1) + &nsec3_denying_all(0)));
    assert_verdict(&with_salts(limits::DENIAL_KINDS), Verdict::Secure);
    let too_many = with_salts(limits::DENIAL_KINDS + 1);
    assert_eq!((too_many.verdict, problems(&too_many)), (Verdict::Indeterminate, vec!["limit-exceeded"]));
}

#[test]
fn a_proof_gives_up_after_too_many_badly_signed_records() {
    // Each record shows that m.example. is an empty name, and the one with a good signature sorts last.
    let nsec = |owner: &str| format!("{owner}.example. 300 IN NSEC a.m.example. A RRSIG NSEC\n");
    let expired = |n| key().during(-2 * DAY, -DAY).sign(&nsec(&format!("b{n}")));
    let after_bad = |count| denied("m.example. A", "NOERROR", &(numbered(count, expired) + &key().sign(&nsec("c"))));
    assert_verdict(&after_bad(limits::REJECTED_DENIAL_RECORDS), Verdict::Secure);
    let too_many = after_bad(limits::REJECTED_DENIAL_RECORDS + 1);
    assert_eq!((too_many.verdict, problems(&too_many)), (Verdict::Indeterminate, vec!["limit-exceeded"]));
}

#[test]
fn a_limited_number_of_views_are_tried() {
    // Two delegations, each in many versions that all work. Each pair of versions is a view.
    let with_versions = |count: usize| {
        let delegation = |n: usize| {
            let (depth, child) = (n + 1, key_at(n + 1));
            let ds = child.ds();
            numbered(count, |version| ds_reply(depth, &(ds.clone() + &stray_ds(child.zone, version))))
                + &keys_reply(&child)
        };
        lookup("a.a.example. DNSKEY", &numbered(2, delegation))
    };
    assert_verdict(&with_versions(4), Verdict::Secure);
    assert_undecided(&with_versions(limits::VIEWS.isqrt() + 1), "limit of 16384");
}

#[test]
fn a_limited_number_of_aliases_are_followed() {
    let with_aliases = |count: usize| {
        let aliases = numbered(count, |n| format!("h{n}.example. 300 IN CNAME h{}.example.\n", n + 1));
        answered("h0.example. A", &key().sign(&format!("{aliases}h{count}.example. 300 IN A 192.0.2.1")))
    };
    assert_verdict(&with_aliases(limits::ALIASES), Verdict::Secure);
    assert_undecided(&with_aliases(limits::ALIASES + 1), "more than 16 aliases");
}

#[test]
fn a_lookup_makes_a_limited_number_of_queries() {
    // Each label may be a zone, whose DS and keys are two queries.
    let name = "a.".repeat(limits::QUERIES / 2 + 10);
    let mut lookup = Lookup::start(&name, None, "https://resolver.example/dns-query", &Options::default()).unwrap();
    let queries = lookup.next_queries(NOW);
    assert_eq!(queries.len(), limits::QUERIES);
    queries.iter().for_each(|query| lookup.receive(query, Err(Failure::Timeout), NOW));
    assert!(lookup.next_queries(NOW).is_empty());
    assert_verdict(&lookup.report(NOW).unwrap(), Verdict::Indeterminate);
}
