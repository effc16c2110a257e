use dnssec_lens::dns::encoding::base64;
use dnssec_lens::limits;

use crate::common::certificates::{SERVER, SERVER_DER, SERVER_KEY_SHA256};
use crate::common::world::{Denial, World, Zone, key_of};
use crate::common::{check, codes};

#[test]
fn certificates() {
    // The last byte is in the signature, which is not checked.
    let variant = |last: usize| base64(&[&SERVER_DER[..SERVER_DER.len() - 1], &[last as u8]].concat());
    let pem = |last| format!("-----BEGIN CERTIFICATE-----\n{}\n-----END CERTIFICATE-----\n", variant(last));
    let is_refused = |count| codes(&check((0..count).map(pem).collect::<String>())).contains(&"limit-exceeded");
    assert!(!is_refused(limits::CERTIFICATES) && is_refused(limits::CERTIFICATES + 1));
}

#[test]
fn tlsa_rrsets() {
    let record = |number| format!("_25._tcp.host{number}.test. TLSA 3 1 1 {SERVER_KEY_SHA256}\n");
    let is_refused =
        |count| codes(&check((0..count).map(record).collect::<String>() + SERVER)).contains(&"limit-exceeded");
    assert!(!is_refused(limits::TLSA_RRSETS) && is_refused(limits::TLSA_RRSETS + 1));
}

#[test]
fn mail_hosts() {
    let hosts: String = (0..50).map(|number| format!("@ MX {number} mail{number}\n")).collect();
    let report = World::new().with(Zone::new(&key_of("shop.test."), Denial::Nsec, &hosts)).health("shop.test", |_| {});
    assert_eq!(report.questions.iter().filter(|question| question.rtype == "TLSA").count(), limits::MAIL_HOSTS);
}
