use dnssec_lens::dns::Name;
use dnssec_lens::dns::encoding::{base64, from_base64};
use dnssec_lens::dnssec::canonical::SignedData;
use dnssec_lens::rules::Severity::{Error, Info, Warning};
use p256::ecdsa::signature::Signer as _;

use crate::Case;
use crate::common::signer::*;
use crate::common::*;
use crate::zones::{nsec_zone, whole};

const A: &str = "www.example. 300 IN A 192.0.2.1\n";

/// A P-256 key and a signed record, whose signature is the first that `spell` takes.
fn ecdsa(spell: impl Fn(&[u8]) -> Option<Vec<u8>>) -> String {
    let secret = p256::ecdsa::SigningKey::from_slice(&[7; 32]).unwrap();
    let key = format!(
        "example. 300 IN DNSKEY 257 3 13 {}\n",
        base64(&secret.verifying_key().to_sec1_point(false).as_bytes()[1..])
    );
    let tag = dnssec_lens::dnssec::key_tag(&records(&key)[0].rdata);
    let signed = |days: i64| {
        let head = format!("www.example. 300 IN RRSIG A 13 2 300 {} {} {tag} example.", NOW + days * DAY, NOW - DAY);
        let (unsigned, members) = (records(&format!("{head} AA==")), records(A));
        let rrsig = dnssec_lens::dnssec::Rrsig::parse(&unsigned[0].rdata)?;
        let signature: p256::ecdsa::Signature =
            secret.sign(&SignedData::new(dnssec_lens::types::Registry::built_in(), &rrsig, &[&members[0]])?.bytes());
        Some(format!("{key}{A}{head} {}", base64(&spell(&signature.to_bytes())?)))
    };
    (30..5000).find_map(signed).unwrap()
}

pub fn cases() -> Vec<Case> {
    let (key, other) = (Signer::new("example.", 1), Signer::new("example.", 2));
    let with = |records: String| check(key.signed_keys() + &records);
    let mistaken = |rrset: &str, mistake: &dyn Fn(&mut SignedData)| {
        with(rrset.to_owned() + &key.rrsig_with(rrset, |same| same, mistake))
    };
    let with_field =
        |old: &str, new: &str| with(A.to_owned() + &key.rrsig_with(A, |fields| fields.replace(old, new), |_| {}));
    let soa = "example. 300 IN SOA a. a. 2026010105 1 1 1 1\n";
    let (texts, nsec) =
        ("example. 300 IN TXT b\nexample. 300 IN TXT a long\n", "example. 300 IN NSEC WWW.example. RRSIG NSEC\n");
    let signature = key.rrsig(A).trim().rsplit(' ').next().unwrap().to_owned();
    let der = |plain: &[u8]| {
        (plain[0] < 0x80 && plain[32] < 0x80)
            .then(|| [&[0x30, 68, 2, 32], &plain[..32], &[2, 32], &plain[32..]].concat())
    };
    let (zone, revoked) = (key.sign(&nsec_zone(&key)), other.with_flags(385));
    vec![
        ("rrsig-expired", Error, with(key.during(-9 * DAY, -1).sign(A))),
        ("rrsig-expired", Warning, with(key.during(-9 * DAY, -1).sign(A) + &key.rrsig(A))),
        ("rrsig-not-yet-valid", Error, with(key.during(1, DAY).sign(A))),
        ("rrsig-period-inverted", Error, with(key.during(DAY, -DAY).sign(A))),
        ("rrsig-no-key", Error, with(other.sign(A))),
        ("rrsig-key-unusable", Error, check(key.sign(&(key.dnskey() + &revoked.dnskey())) + &revoked.sign(A))),
        ("rrsig-wrong-signer", Error, with_field(" example.", " other.")),
        ("rrsig-wrong-labels", Error, with(key.sign(A).replace(" 15 2 ", " 15 3 "))),
        ("rrsig-wrong-labels", Error, with_field(" 15 2 ", " 15 0 ")),
        ("rrsig-record-added", Error, with(key.sign(A) + &A.replace(".1", ".2"))),
        ("rrsig-serial-changed", Error, with(key.sign(soa).replace("2026010105", "2026010107"))),
        ("rrsig-serial-changed", Error, with(key.sign(&soa.replace("105", "101")).replace("2026010101", "2026010301"))),
        (
            "rrsig-not-lowercased",
            Error,
            mistaken(&A.replace("www", "WWW"), &|data| data.owner = Name::parse("WWW.example").unwrap()),
        ),
        ("rrsig-wrongly-lowercased", Error, mistaken(nsec, &|data| data.rdata[0].to_mut()[..4].make_ascii_lowercase())),
        ("rrsig-wrong-order", Error, mistaken(texts, &|data| data.rdata.reverse())),
        (
            "rrsig-wrong-ttl",
            Error,
            with(A.to_owned() + &key.rrsig_with(A, |fields| fields.replace(" 300 ", " 900 "), |data| data.ttl = 300)),
        ),
        ("rrsig-der-encoded", Error, check(ecdsa(der))),
        (
            "rrsig-unpadded",
            Error,
            check(ecdsa(|plain| (plain[32] == 0).then(|| [&plain[..32], &plain[33..]].concat()))),
        ),
        ("rrsig-wrong-key-tag", Error, with_field(&format!(" {} ", key.tag()), " 1 ")),
        (
            "rrsig-bad-length",
            Error,
            with(key.sign(A).replace(&signature, &base64(&from_base64(&signature).unwrap()[..40]))),
        ),
        ("rrsig-invalid", Error, with(key.sign(A).replace("192.0.2.1", "192.0.2.9"))),
        ("rrsig-missing", Error, whole(zone.replace(&key.rrsig(A), ""))),
        ("rrsig-ttl-exceeds-original", Error, whole(zone.replace(A, &A.replace("300", "301")))),
        ("rrsig-expires-soon", Warning, with(key.during(-20 * DAY, DAY).sign(A))),
        ("rrsig-ttl-beyond-expiry", Warning, with(key.during(-400, 200).sign(A))),
        ("rrsig-just-started", Warning, with(key.during(-5, DAY).sign(A))),
        ("rrsig-ttl-mismatch", Warning, whole(zone.replace(A, &A.replace("300", "299")))),
        (
            "rrsig-algorithm-missing",
            Warning,
            whole(key.sign(
                &nsec_zone(&key).replace(&key.dnskey(), &(key.dnskey() + ecdsa(der).lines().next().unwrap() + "\n")),
            )),
        ),
        ("rrsig-unexpected", Warning, whole(zone.clone() + &key.rrsig("sub.example. 300 IN NS ns.other.\n"))),
        ("rrsig-valid", Info, with(key.sign(A).replace("www.example. 300 IN A", "WWW.example. 7 IN A"))),
        ("rrsig-valid", Info, check(key.dnskey() + &key.sign(&A.replace("www", "*")).replace('*', "a.b"))),
        ("rrsig-unchecked", Info, check(key.sign(A))),
        // One key by itself may not be the whole key set.
        ("rrsig-unchecked", Info, check(key.dnskey() + &other.sign(A))),
    ]
}

#[test]
fn one_mistake_is_one_finding_however_many_records_it_touches() {
    let key = Signer::new("example.", 1).during(-9 * DAY, -1);
    let report = whole(key.sign(&nsec_zone(&key)));
    assert_eq!((errors(&report), report.findings[0].count), (vec!["rrsig-expired"], 7));
    assert_eq!(report.findings[0].commands[1].command, "knotc zone-sign example.");
    assert_eq!(report.findings[0].commands[1].label(), "Knot with automatic signing");
}

#[test]
fn a_name_in_a_command_stays_one_word() {
    let key = Signer::new("-a'b`c.", 1).during(-9 * DAY, -1);
    let report = check_with(key.dnskey() + &key.rrsig(&key.dnskey()), &strict());
    assert_eq!(report.findings[0].commands[1].command, r"knotc zone-sign '\045a'\''b`c.'");
}

#[test]
fn the_timeline_marks_the_first_second_without_a_valid_signature() {
    let key = Signer::new("example.", 1);
    let handover = key.during(-DAY, DAY).sign(A) + &key.during(DAY, 5 * DAY).rrsig(A);
    let first = check(key.signed_keys() + &handover).timeline.first_break.unwrap();
    assert_eq!((first.moment, first.what.as_str()), (NOW + 5 * DAY + 1, "www.example. A"));
}
