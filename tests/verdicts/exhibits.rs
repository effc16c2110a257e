//! Faulty inputs of every kind, and sound ones that have nothing to do with them, for the tests of outcomes.

use std::sync::LazyLock;

use dnssec_lens::dns::{Rcode, Type};
use dnssec_lens::{Options, SaveFormat, Session};

use crate::WORLD;
use crate::common::network::{Network, own_hints, start};
use crate::common::signer::Signer;
use crate::common::world::{DATA, Denial, Reply, World, Zone, key_of, question};
use crate::common::{self, NOW};

/// A text, and what to call it when a test fails.
pub type Exhibit = (&'static str, String);

const DAY: i64 = 86_400;

fn elsewhere() -> Signer {
    Signer::new("elsewhere.", 9)
}

/// The world's root and the unrelated zone are both trusted, and each input is checked as of its own time.
pub fn options() -> Options {
    Options { anchors: Some(key_of(".").ds() + &elsewhere().ds()), ..Options::default() }
}

pub fn saved(session: &Session, options: &Options) -> String {
    String::from_utf8(session.save(SaveFormat::Text, options, NOW).unwrap().bytes).unwrap()
}

/// As the releases that had no last line wrote it.
fn in_format_1(text: &str) -> String {
    let is_new = |line: &&str| [";; SOURCE:", ";; END:"].iter().any(|keyword| line.starts_with(keyword));
    let lines: Vec<&str> = text.lines().filter(|line| !is_new(line)).collect();
    lines.join("\n").replacen("format 2.\n", "format 1.", 1).trim_end().to_owned() + "\n"
}

fn lookup(world: &World, asked: &str, replies: &[Reply]) -> String {
    saved(&world.look_up(&question(asked), replies, &options()).0.session, &options())
}

fn without_line(text: &str, part: &str) -> String {
    let line = text.lines().find(|line| line.contains(part)).unwrap();
    text.replacen(&format!("{line}\n"), "", 1)
}

pub fn spoil_address(reply: &mut Reply) {
    let addresses = reply.answer.iter_mut().filter(|record| record.rtype == Type::A);
    addresses.for_each(|record| record.rdata[0] ^= 1);
}

pub fn fail(reply: &mut Reply) {
    *reply = Reply { rcode: Rcode::SERVFAIL, ..Reply::empty(&reply.question) };
}

pub fn expired_zone() -> Zone {
    Zone::new(&key_of("shop.test.").during(NOW - 30 * DAY, NOW - DAY), Denial::Nsec, DATA)
}

/// Each has an error.
pub static FAULTY: LazyLock<Vec<Exhibit>> = LazyLock::new(|| {
    let (key, zone) = (key_of("shop.test."), WORLD.zone("shop.test.").text());
    let dig = |asked: &str| WORLD.resolve(&question(asked)).dig("192.0.2.53", "rd ra cd");
    let mut forged = WORLD.resolve(&question("www.shop.test. A"));
    spoil_address(&mut forged);
    let mut unproved = WORLD.resolve(&question("nothing.shop.test. A"));
    unproved.authority.retain(|record| common::world::covered_type(record) != Type::NSEC);
    let forged_lookup = lookup(&WORLD, "www.shop.test. A", std::slice::from_ref(&forged));
    let stale =
        Network::new().with(&["192.0.2.3"], common::network::shop(&key.during(NOW - 30 * DAY, NOW - DAY), 1, ""));
    let (probe, _) = stale.run(start("shop.test.", own_hints(), &options()), |_| {});
    vec![
        ("a zone without one signature", without_line(&zone, "RRSIG TXT")),
        (
            "a zone without one NSEC",
            without_line(&without_line(&zone, "RRSIG NSEC 15 3"), "alias.shop.test. 300 IN NSEC"),
        ),
        ("an expired zone", expired_zone().text()),
        ("a zone with a bad line", zone.clone() + "bad.shop.test. 300 IN A 192.0.2.300\n"),
        ("a key and a wrong DS", key.dnskey() + &key.with_flags(256).ds()),
        ("a forged reply", dig("shop.test. DNSKEY") + &forged.dig("192.0.2.53", "rd ra cd")),
        ("a denial without proof", dig("shop.test. DNSKEY") + &unproved.dig("192.0.2.53", "rd ra cd")),
        ("a log", "unbound[1]: [1:0] info: validation failure <www.shop.test. A IN>: signature expired\n".into()),
        ("an old forged lookup", in_format_1(&forged_lookup)),
        ("a forged lookup", forged_lookup),
        ("an expired lookup", lookup(&WORLD.with(expired_zone()), "shop.test. MX", &[])),
        ("a forged check-up", saved(&WORLD.check_up("shop.test", spoil_address).0.session, &options())),
        ("a probe with a stale server", saved(&probe.session, &options())),
    ]
});

/// Each is sound, or no more than text, and is about other zones than the faulty inputs are.
pub static UNRELATED: LazyLock<Vec<Exhibit>> = LazyLock::new(|| {
    let key = elsewhere();
    let other_world = WORLD.with(Zone::new(&key, Denial::Nsec, "www A 192.0.2.9\n"));
    let sound_lookup = lookup(&other_world, "www.elsewhere. A", &[]);
    let dig = other_world.resolve(&question("elsewhere. DNSKEY")).dig("192.0.2.54", "rd ra cd");
    vec![
        ("a comment", "; for ticket 4711\n".into()),
        ("prose", "Could you have a look at this?\n".into()),
        ("an update", "update delete old.elsewhere. A\nupdate add new.elsewhere. 300 A 192.0.2.9\nsend\n".into()),
        ("a diff", "--- a/notes\n+++ b/notes\n@@ -1 +1 @@\n-old\n+new\n".into()),
        ("a key without its data", "elsewhere. 300 IN DNSKEY 257 3 15 [key id = 4671]\n".into()),
        ("a key and its DS", key.signed_keys() + &key.ds()),
        ("a zone", other_world.zone("elsewhere.").text()),
        ("a reply from last week", dig.replace(";; SERVER", ";; WHEN: Sun Dec 13 12:00:00 UTC 2026\n;; SERVER")),
        ("a reply", dig),
        ("an old lookup", in_format_1(&sound_lookup)),
        ("a lookup", sound_lookup),
        ("a lookup in the same tree", lookup(&WORLD, "www.hashed.test. A", &[])),
        ("a check-up", saved(&WORLD.check_up("sparse.test", |_| {}).0.session, &options())),
    ]
});
