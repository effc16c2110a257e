//! Who made a signature that does not verify, and what many such signatures have in common.

mod common;

use common::signer::{DAY, records};
use common::{NOW, check};
use dnssec_lens::dns::encoding::base64;
use dnssec_lens::dnssec::canonical::SignedData;
use dnssec_lens::dnssec::{Rrsig, key_tag};
use dnssec_lens::types::Registry;
use dnssec_lens::{Report, ReportedFinding, Verdict, limits};
use p256::ecdsa::signature::Signer;

#[derive(Clone, Copy)]
struct Key {
    algorithm: u8,
    seed: u8,
}

const KEYS: [(Key, Key); 2] = [
    (Key { algorithm: 13, seed: 1 }, Key { algorithm: 13, seed: 2 }),
    (Key { algorithm: 14, seed: 1 }, Key { algorithm: 14, seed: 2 }),
];

impl Key {
    /// The public key, and its signature on some data.
    fn sign(self, data: &[u8]) -> (String, String) {
        if self.algorithm == 13 {
            let key = p256::ecdsa::SigningKey::from_slice(&[self.seed; 32]).unwrap();
            let signature: p256::ecdsa::Signature = key.sign(data);
            (base64(&key.verifying_key().to_sec1_point(false).as_bytes()[1..]), base64(&signature.to_bytes()))
        } else {
            let key = p384::ecdsa::SigningKey::from_slice(&[self.seed; 48]).unwrap();
            let signature: p384::ecdsa::Signature = key.sign(data);
            (base64(&key.verifying_key().to_sec1_point(false).as_bytes()[1..]), base64(&signature.to_bytes()))
        }
    }

    fn dnskey(self) -> String {
        format!("example. 300 IN DNSKEY 256 3 {} {}\n", self.algorithm, self.sign(&[]).0)
    }

    /// One record with its signature, which names the tag of `named` and started some days ago.
    fn signed(self, line: &str, named: Key, age: i64) -> String {
        let record = records(line).remove(0);
        let (rtype, tag) = (Registry::built_in().name(record.rtype), key_tag(&records(&named.dnskey())[0].rdata));
        let (labels, from, until) = (record.owner.label_count(), NOW - age * DAY, NOW + 30 * DAY);
        let head = format!(
            "{} 300 IN RRSIG {rtype} {} {labels} 300 {until} {from} {tag} example.",
            record.owner, self.algorithm
        );
        let blank = records(&format!("{head} AA==")).remove(0);
        let data = SignedData::new(Registry::built_in(), &Rrsig::parse(&blank.rdata).unwrap(), &[&record]).unwrap();
        format!("{line}{head} {}\n", self.sign(&data.bytes()).1)
    }

    fn key_set(self) -> String {
        self.signed(&self.dnskey(), self, 1)
    }

    fn hosts(self, numbers: std::ops::Range<usize>, data: &str, named: Key, age: i64) -> String {
        numbers.map(|number| self.signed(&format!("host{number}.example. 300 IN {data}\n"), named, age)).collect()
    }
}

fn only_error(report: &Report) -> &ReportedFinding {
    assert_eq!(common::errors(report).len(), 1, "{}", report.summary);
    &report.findings[0]
}

#[test]
fn a_second_key_under_one_tag_is_shown_with_its_share() {
    for (own, other) in KEYS {
        let report =
            check(own.key_set() + &own.hosts(0..6, "A 192.0.2.1", own, 1) + &other.hosts(6..9, "A 192.0.2.1", own, 1));
        let finding = only_error(&report);
        assert_eq!((&*finding.code, finding.cause.as_deref()), ("rrsig-invalid", Some("other-key")));
        assert!(
            finding.message.starts_with("3 of the 10 signatures") && finding.message.contains("30%"),
            "{}",
            finding.message
        );
        assert_eq!(finding.values.get("recovered_key"), Some(&other.sign(&[]).0));
    }
}

#[test]
fn changed_data_and_lone_signatures_prove_nothing_about_keys() {
    for (own, other) in KEYS {
        let lone = other.hosts(0..1, "A 192.0.2.1", own, 1);
        let in_two_replies = common::signer::reply("host0.example. A", "NOERROR", &lone, "").repeat(2);
        let changed = own.hosts(0..9, "A 192.0.2.1", own, 1).replace("192.0.2.1", "192.0.2.2");
        for failing in [lone, in_two_replies, changed] {
            assert_eq!(only_error(&check(own.key_set() + &failing)).cause, None);
        }
    }
}

#[test]
fn a_lost_key_is_brought_back_and_validates_nothing_until_it_is_published() {
    for (own, lost) in KEYS {
        let data = lost.hosts(0..1, "A 192.0.2.1", lost, 1);
        let options = dnssec_lens::Options { anchors: Some(own.dnskey()), ..Default::default() };
        let report = common::check_with(own.key_set() + &data, &options);
        let finding = only_error(&report);
        assert_eq!((report.verdict, &*finding.code), (Verdict::Bogus, "rrsig-no-key"));
        assert_eq!(records(finding.replacement.as_ref().unwrap())[0].rdata, records(&lost.dnskey())[0].rdata);
        assert!(finding.fix.as_ref().unwrap().contains("only if you know that they are your own"));
        assert_eq!(only_error(&check(own.key_set() + &data.replace("192.0.2.1", "192.0.2.2"))).replacement, None);
    }
}

#[test]
fn rsa_tells_changed_data_from_another_key() {
    let edited = std::fs::read_to_string("www/src/gallery/edited-rsa.txt").unwrap();
    let anchors = std::fs::read_to_string("www/src/gallery/anchor.txt").ok();
    let cause = |text: &str| {
        only_error(&common::check_with(text, &dnssec_lens::Options { anchors: anchors.clone(), ..Default::default() }))
            .cause
            .clone()
    };
    assert_eq!(cause(&edited).as_deref(), Some("data-changed"));
    let signature = edited.lines().find(|line| line.starts_with("www.") && line.contains("RRSIG A 8")).unwrap();
    let end = signature.len() - 20;
    let damaged = format!("{}AAAAAAAA{}", &signature[..end - 8], &signature[end..]);
    assert_eq!(cause(&edited.replace(signature, &damaged)).as_deref(), Some("other-key"));
}

#[test]
fn a_pattern_is_named_only_where_the_other_signatures_lack_it() {
    let (own, other) = KEYS[0];
    let sound = own.key_set() + &own.hosts(0..3, "A 192.0.2.1", own, 1) + &own.hosts(3..6, "A 192.0.2.1", own, 5);
    let pattern = |failing: String| only_error(&check(sound.clone() + &failing)).values.get("pattern").cloned();
    assert_eq!(pattern(other.hosts(10..13, "TXT a", own, 1)).unwrap(), "key type");
    assert_eq!(
        pattern(other.hosts(10..12, "TXT a", own, 2) + &other.hosts(12..14, "MX 1 .", own, 4)).unwrap(),
        "key time"
    );
    assert_eq!(pattern(other.hosts(10..12, "TXT a", own, 1)), None);
}

#[test]
fn the_work_is_bounded_however_many_signatures_fail() {
    let (own, other) = KEYS[0];
    const { assert!(limits::CAUSE_SAMPLES + 4 * limits::RECOVERIES < limits::CAUSE_WORK, "one finding must fit") };
    let report = check(own.key_set() + &other.hosts(0..2 * limits::CAUSE_SAMPLES, "A 192.0.2.1", own, 1));
    let examined = format!("{0} of the {0} examined", limits::CAUSE_SAMPLES);
    assert!(only_error(&report).message.contains(&examined), "{}", report.summary);
}

#[test]
fn keys_that_take_turns_are_all_found() {
    let (own, second, third) = (KEYS[0].0, KEYS[0].1, Key { algorithm: 13, seed: 3 });
    let hosts: String = (0..72)
        .map(|number| [own, second, third][number % 3].hosts(number..number + 1, "A 192.0.2.1", own, 1))
        .collect();
    let report = check(own.key_set() + &hosts);
    assert!(
        [second, third].iter().all(|key| only_error(&report).message.contains(&key.sign(&[]).0)),
        "{}",
        report.summary
    );
}

#[test]
fn a_signature_that_was_copied_to_other_names_still_counts_as_good_at_its_own() {
    let own = KEYS[0].0;
    let sound = own.hosts(0..1, "A 192.0.2.1", own, 1);
    let copies = ["a", "b", "c"].map(|name| sound.replace("host0", name)).concat();
    assert!(check(own.key_set() + &sound + &copies).findings[0].message.starts_with("3 of the 5 signatures"));
}

#[test]
fn failures_past_the_limit_on_guessing_point_to_the_mistake_that_was_proved() {
    let key = common::signer::Signer::new("example.", 1);
    let hosts: String = (0..1_000).map(|host| format!("h{host}.example. 300 IN A 192.0.2.1\n")).collect();
    let report = check(key.signed_keys() + &key.sign(&hosts).replace("RRSIG A 15 2 300", "RRSIG A 15 2 301"));
    let rest = report.findings.iter().find(|finding| finding.code == "rrsig-invalid").unwrap();
    assert!(
        rest.message.ends_with("the one in the finding rrsig-wrong-ttl may be the cause here too."),
        "{}",
        rest.message
    );
    assert_eq!(report.findings[0].count + rest.count, 1_000);
}
