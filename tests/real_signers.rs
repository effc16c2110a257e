//! Zones from BIND, Knot and ldns, and BIND's checker as a second opinion.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use common::*;
use dnssec_lens::Report;
use dnssec_lens::check::Verdict;
use dnssec_lens::dns::{Record, Type};
use dnssec_lens::dnssec::{BatchVerifier, PublicKey};
use dnssec_lens::{Options, Session};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

const ZONE: &str = "$ORIGIN example.\n$TTL 300\n@ SOA NS.Example. admin 1 60 60 3600 300\n@ NS ns\n@ MX 1 Mail\nns A 192.0.2.1\nMail A 192.0.2.2\nMail A 192.0.2.3\n\
    *.wild TXT any\na.b.deep AAAA ::1\nalias CNAME Mail\nold DNAME other.\nopen.x NS ns.open.x\nns.open.x A 192.0.2.4\nsigned NS ns.other.\n\
    signed DS 1 13 2 B4C8C1FE2E7477127B27115656AD6256F424625BF5C1E2770CE6D6E37DF61D17\n";

struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = std::fs::remove_dir_all(&path);
        std::fs::create_dir_all(&path).unwrap();
        std::fs::write(path.join("zone"), ZONE).unwrap();
        Self(path)
    }

    fn try_run(&self, command: &str) -> Result<String, String> {
        let mut words = command.split_whitespace();
        let output = Command::new(words.next().unwrap()).args(words).current_dir(&self.0).output().expect(command);
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap().trim().to_owned();
        if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
    }

    fn run(&self, command: &str) -> String {
        self.try_run(command).expect(command)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn by_bind(&self, algorithm: &str, options: &str) -> String {
        ["-f KSK", ""].iter().for_each(|role| _ = self.run(&format!("dnssec-keygen -q -a {algorithm} {role} example")));
        self.run(&format!("dnssec-signzone -S {options} -o example -f signed zone"));
        self.read("signed")
    }
}

fn real_time() -> i64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64
}

/// Checks the zone under its own KSK as the anchor.
fn anchored(zone: &str, allow_deprecated: bool) -> Report {
    let anchors = open(zone).ds_records(&[], false).unwrap().0.pop().map(|ds| ds.text);
    open(zone).inspect(&Options { anchors, allow_deprecated, ..Options::default() }, real_time()).unwrap().report
}

#[track_caller]
fn assert_secure(zone: &str, what: &str) -> Report {
    let report = anchored(zone, true);
    assert_eq!((report.verdict, errors(&report)), (Verdict::Secure, vec![]), "{what}: {}", report.summary);
    assert_eq!(anchored(&zone.replace("192.0.2.2", "192.0.2.9"), true).verdict, Verdict::Bogus, "{what}");
    report
}

#[test]
fn bind_s_zones_are_secure() {
    for algorithm in [
        "RSASHA1",
        "NSEC3RSASHA1",
        "RSASHA256",
        "RSASHA256 -b 4096",
        "RSASHA512",
        "ECDSAP256SHA256",
        "ECDSAP384SHA384",
        "ED25519",
        "ED448",
    ] {
        let kinds = if algorithm == "RSASHA1" || algorithm.ends_with("4096") {
            &[""][..]
        } else {
            &["", "-3 -", "-3 AB -H 5 -A"]
        };
        kinds.iter().for_each(|options| _ = assert_secure(&Folder::new("bind").by_bind(algorithm, options), algorithm));
    }
}

#[test]
fn knot_s_zones_are_secure() {
    for algorithm in [
        "rsasha1",
        "rsasha1-nsec3-sha1",
        "rsasha256",
        "rsasha512",
        "ecdsap256sha256",
        "ecdsap384sha384",
        "ed25519",
        "ed448",
    ] {
        for (nsec3, digest) in [(false, "sha384"), (algorithm != "rsasha1", "sha512")] {
            let folder = Folder::new("knot");
            let path = folder.0.display();
            let configuration = format!(
                "database:\n  storage: {path}\npolicy:\n  - id: p\n    algorithm: {algorithm}\n    nsec3: {nsec3}\n    nsec3-opt-out: {nsec3}\n\
                 zone:\n  - domain: example\n    storage: {path}\n    file: zone\n    dnssec-signing: on\n    dnssec-policy: p\n    zonemd-generate: zonemd-{digest}\n"
            );
            std::fs::write(folder.0.join("conf"), configuration).unwrap();
            folder.run("kzonesign -c conf example");
            assert_secure(&folder.read("zone"), algorithm);
        }
    }
}

#[test]
fn ldns_s_zones_are_secure_unless_their_algorithm_is_prohibited() {
    let algorithms = [
        "RSAMD5",
        "DSA",
        "DSA-NSEC3-SHA1",
        "RSASHA1",
        "RSASHA1-NSEC3-SHA1",
        "RSASHA256",
        "RSASHA512",
        "ECDSAP256SHA256",
        "ECDSAP384SHA384",
        "ED25519",
        "ED448",
    ];
    for algorithm in algorithms {
        let folder = Folder::new("ldns");
        let size = if algorithm.contains("SA") && !algorithm.starts_with('E') { "-b 1024" } else { "" };
        let keys =
            ["-k", ""].map(|role| folder.run(&format!("ldns-keygen -a {algorithm} {size} {role} example"))).join(" ");
        let options = if matches!(algorithm, "RSAMD5" | "DSA" | "RSASHA1") { "-z 1:2" } else { "-n -z 1:1" };
        folder.run(&format!("ldns-signzone {options} -f signed zone {keys}"));
        let zone = folder.read("signed");
        let report = anchored(&zone, false);
        assert!(
            errors(&report).is_empty()
                && codes(&report).contains(&"rrsig-valid")
                && codes(&report).contains(&"zonemd-valid"),
            "{algorithm}"
        );
        assert_eq!(
            report.verdict == Verdict::Insecure,
            algorithm == "RSAMD5" || algorithm.starts_with("DSA"),
            "{algorithm}"
        );
        if algorithm != "RSAMD5" {
            assert_secure(&zone, algorithm);
        }
    }
}

#[test]
fn ml_dsa_44_verifies() {
    use dnssec_lens::dns::encoding::base64;
    use ml_dsa::signature::{Keypair, Signer};
    let secret = ml_dsa::SigningKey::<ml_dsa::MlDsa44>::from_seed(&[1; 32].into());
    let (key, signature) = (secret.verifying_key().encode(), secret.sign(b"data").encode());
    let public = PublicKey::parse(18, &key).unwrap();
    assert!(public.verify(b"data", &signature) && !public.verify(b"date", &signature));
    assert_eq!(problems(&check(format!("example. 1 IN DNSKEY 257 3 18 {}", base64(&key)))), [""; 0]);
}

#[test]
fn the_fast_path_for_rsa_gives_the_stock_answer() {
    for algorithm in ["RSASHA1", "RSASHA256", "RSASHA512"] {
        let session = open(Folder::new("rsa").by_bind(algorithm, ""));
        let checker = session.checker(real_time(), false);
        for set in checker.index.sets.iter().filter(|set| set.is_signed()) {
            let one = checker.examine(set).remove(0);
            let (key, good) = (one.key().unwrap(), one.signature.signature);
            let data = checker.signed_data(&one.signature, checker.index.members(set)).unwrap().bytes();
            let modulus = &key.dnskey.key[4..];
            let signatures = [
                good,
                &good[1..],
                &[&[0], good].concat(),
                &[&good[..255], &[good[255] ^ 1]].concat(),
                modulus,
                &[0; 256],
                &[0xFF; 256],
            ];
            let items = signatures.map(|signature| (&data[..], signature));
            let stock = items.map(|(data, signature)| key.public().as_ref().unwrap().verify(data, signature));
            assert_eq!(stock, [true, false, false, false, false, false, false]);
            assert_eq!(BatchVerifier::new(key.dnskey.algorithm, key.dnskey.key, 1).unwrap().verify(&items), stock);
        }
    }
}

fn altered(session: &Session, (kind, pick, at): (u8, usize, usize)) -> String {
    // The signer's threads write names in no fixed order, and a seed must pick the same record each time.
    let mut records: Vec<Record> = session.document.records.clone();
    records.sort_by_key(|record| (record.owner.clone(), record.rtype != Type::SOA));
    let (index, chosen) = (pick % records.len(), records[pick % records.len()].clone());
    let covers = |record: &Record| {
        record.rtype == chosen.rtype
            || (record.rtype == Type::RRSIG && record.rdata.starts_with(&chosen.rtype.0.to_be_bytes()))
    };
    match kind {
        0 => _ = records.remove(index),
        1 => records[index].rdata[at % chosen.rdata.len()] ^= 1 << (at % 7),
        2 => records.retain(|record| record.owner != chosen.owner),
        3 => records.retain(|record| record.owner != chosen.owner || !covers(record)),
        4 => records.push(Record::new(chosen.owner, Type::TXT, 300, [1, b'x'])),
        5 => records.push(Record { owner: chosen.owner.child(b"new").unwrap(), ..chosen }),
        6 => records[index].owner = records[at % records.len()].owner.clone(),
        _ => records[index].ttl += 1,
    }
    records.iter().map(|record| session.registry.print(record) + "\n").collect()
}

#[test]
fn whatever_dnssec_verify_rejects_gets_an_error_or_a_warning() {
    for options in ["-s now-7200", "-s now-7200 -3 - -H 0", "-s now-7200 -3 - -H 0 -A"] {
        let folder = Folder::new("altered");
        let session = open(folder.by_bind("ED25519", options));
        let ours = |zone: &str| {
            // With its whole apex gone, only the user can say that the rest was meant for a zone.
            let options = Options { from: (!zone.contains(" IN SOA ")).then(|| "zone".into()), ..Options::default() };
            open_with(zone, &options).inspect(&options, real_time()).unwrap().report
        };
        assert_eq!(problems(&ours(&folder.read("signed"))), [""; 0]);
        let rejected = std::cell::Cell::new(0);
        let config = ProptestConfig {
            cases: 200,
            rng_seed: RngSeed::Fixed(4035),
            failure_persistence: None,
            max_shrink_iters: 0,
            ..Default::default()
        };
        let outcome = TestRunner::new(config).run(&(0..8u8, any::<usize>(), any::<usize>()), |change| {
            let zone = altered(&session, change);
            std::fs::write(folder.0.join("altered"), &zone).unwrap();
            if let Err(reason) = folder.try_run("dnssec-verify -q -o example altered") {
                rejected.set(rejected.get() + 1);
                prop_assert!(!problems(&ours(&zone)).is_empty(), "{reason}\n{zone}");
            }
            Ok(())
        });
        outcome.unwrap();
        assert!(rejected.get() > 100);
    }
}
