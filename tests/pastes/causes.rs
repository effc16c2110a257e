//! A failure is put down to whoever can mend it.

use dnssec_lens::dns::Type;
use dnssec_lens::{Report, Status, Verdict};

use crate::WORLD;
use crate::common::signer::{DAY, Signer, records};
use crate::common::world::{Reply, World, covered_type, key_of, question, text_of};
use crate::common::{NOW, check, problems};

fn look_up(asked: &str, replies: &[Reply]) -> Report {
    WORLD.look_up(&question(asked), replies, &World::options()).0.report(NOW).unwrap()
}

fn with_expired_signatures(asked: &str, signer: &'static str) -> Reply {
    let mut reply = WORLD.resolve(&question(asked));
    reply.answer.retain(|record| record.rtype != Type::RRSIG);
    reply.answer = records(&key_of(signer).during(-9 * DAY, -DAY).sign(&text_of(&reply.answer)));
    reply
}

#[test]
fn a_fault_above_the_domain_is_the_parent_s() {
    let blames_parent = |asked, signer| {
        look_up("www.shop.test. A", &[with_expired_signatures(asked, signer)]).summary.contains("parent of")
    };
    assert!(blames_parent("shop.test. DS", "test."));
    assert!(blames_parent("test. DNSKEY", "test."));
    assert!(!blames_parent("shop.test. DNSKEY", "shop.test."));
    assert!(!blames_parent("www.shop.test. A", "shop.test."));
}

#[test]
fn an_unsigned_child_needs_a_delegation() {
    let answer = records("lab.shop.test. 300 IN A 192.0.2.1");
    let reply =
        Reply { rcode: Default::default(), answer, authority: vec![], ..WORLD.resolve(&question("lab.shop.test. A")) };
    let report = look_up("lab.shop.test. A", &[reply]);
    assert_eq!(report.verdict, Verdict::Bogus);
    assert!(report.findings[0].fix.as_ref().unwrap().starts_with("Add NS records for lab.shop.test "));
    let mut merely_unsigned = WORLD.resolve(&question("www.shop.test. A"));
    merely_unsigned.answer.retain(|record| record.rtype == covered_type(record));
    assert!(!look_up("www.shop.test. A", &[merely_unsigned]).summary.contains("delegate"));
}

#[test]
fn a_new_algorithm_s_signature_before_its_key_is_no_lost_key() {
    let key = Signer::new("a.test.", 1);
    let other = Signer::new("a.test.", 2).rrsig(&key.dnskey());
    assert_eq!(problems(&check(key.signed_keys() + &other)), ["rrsig-no-key"]);
    let report = check(key.signed_keys() + &other.replace("DNSKEY 15", "DNSKEY 13"));
    assert_eq!(report.status, Status::Ok);
    assert!(report.findings.iter().any(|finding| finding.message.contains("algorithm rollover")));
}
