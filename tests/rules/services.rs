use dnssec_lens::rules::Severity::{Error, Info, Warning};

use crate::Case;
use crate::common::NOW;
use crate::common::certificates::*;
use crate::common::world::{Denial, World, Zone, key_of};

pub fn cases() -> Vec<Case> {
    let world = World::new();
    let mut expiring = world.check_up("shop.test", |_| {}).0.session;
    expiring.set_expiry_threshold(Some(31 * 86_400));
    let hosts: String = (0..9).map(|number| format!("@ MX {number} mail{number}\n")).collect();
    let many_hosts = world.with(Zone::new(&key_of("shop.test."), Denial::Nsec, &hosts));
    let data = format!("@ A 192.0.2.1\n_25._tcp TLSA 3 1 1 {SERVER_KEY_SHA256}");
    let unsigned = world.with(Zone::new(&key_of("plain.test."), Denial::Unsigned, &data));
    let one = |data: String, certificates: &[&str]| compare(&[data], &certificates.concat());
    vec![
        ("domain-not-found", Warning, world.health("nope.test", |_| {})),
        ("expiry-within-threshold", Error, expiring.inspect(&World::options(), NOW).unwrap().report),
        ("checkup-partial", Info, many_hosts.health("shop.test", |_| {})),
        ("tlsa-match", Info, one(format!("3 1 1 {SERVER_KEY_SHA256}"), &[SERVER])),
        ("tlsa-wrong-selector", Error, one(format!("3 0 1 {SERVER_KEY_SHA256}"), &[SERVER])),
        ("tlsa-wrong-matching-type", Error, one(format!("3 0 1 {SERVER_SHA512}"), &[SERVER])),
        ("tlsa-wrong-usage", Error, one(format!("2 1 1 {SERVER_KEY_SHA256}"), &[SERVER])),
        ("tlsa-data-truncated", Error, one(format!("3 1 1 {}", &SERVER_KEY_SHA256[..56]), &[SERVER])),
        ("tlsa-mismatch", Error, one(format!("3 1 1 {SERVER_KEY_SHA256}"), &[OTHER_SERVER])),
        ("tlsa-unusable", Warning, one(format!("1 1 1 {SERVER_KEY_SHA256}"), &[SERVER])),
        ("tlsa-not-secure", Warning, unsigned.health("plain.test", |_| {})),
        ("tlsa-certificate-unfit", Error, one(format!("2 1 1 {ISSUER_KEY_SHA256}"), &[OTHER_SERVER, ISSUER])),
        ("tlsa-unchecked", Info, one(format!("2 1 1 {ISSUER_KEY_SHA256}"), &[SERVER])),
    ]
}
