use dnssec_lens::{Condition, File, Options, SaveFormat, Status};

use crate::common::certificates::*;
use crate::common::world::{Denial, World, Zone, key_of};
use crate::common::{NOW, check, check_at, check_with, codes, errors, problems};

fn server_record() -> String {
    format!("3 1 1 {SERVER_KEY_SHA256}")
}

#[test]
fn a_certificate_is_read_in_each_form() {
    let quoted: String = SERVER.lines().map(|line| format!("> {line}\n")).collect();
    let indented: String = SERVER.lines().map(|line| format!("    {line}\r\n")).collect();
    for certificates in [SERVER, S_CLIENT, &quoted, &indented, &[ROOT, SERVER, ISSUER].concat()] {
        let report = compare(&[server_record()], certificates);
        assert_eq!((report.status, codes(&report)[0]), (Status::Ok, "tlsa-match"), "{certificates}");
    }
    let files = [SERVER_DER.to_vec(), server_record().into()].map(|bytes| File { name: "file".into(), bytes });
    assert_eq!(codes(&dnssec_lens::check(files.into(), &Options::default(), NOW).unwrap())[0], "tlsa-match");
    assert_eq!(
        codes(&check(format!("{S_CLIENT}$ dig +short TLSA _25._tcp.www.shop.test\n{}", server_record())))[0],
        "tlsa-match"
    );
    assert_eq!(errors(&compare(&[server_record()], &SERVER[..300])), ["syntax-error"]);
}

#[test]
fn every_correction_is_a_record_that_matches() {
    let chain = [SERVER, ISSUER].concat();
    for data in
        [SERVER_KEY_SHA256, SERVER_SHA256, SERVER_SHA512, ISSUER_KEY_SHA256, &SERVER_SHA256[..40], &"ab".repeat(32)]
    {
        for parameters in ["3 1 1", "3 0 1", "2 1 1", "2 0 1"] {
            let report = compare(&[format!("{parameters} {data}")], &chain);
            if report.status == Status::Error {
                let corrected = report.findings[0].replacement.clone().unwrap();
                assert_eq!(
                    codes(&check_at(format!("{corrected}\n{chain}"), "2027-01-01T00:00:00Z"))
                        .iter()
                        .filter(|code| **code == "tlsa-match")
                        .count(),
                    1
                );
            } else {
                assert_eq!(codes(&report), ["tlsa-match"], "{parameters} {data}");
            }
        }
    }
}

#[test]
fn an_issuer_must_be_sent_and_a_stronger_digest_outranks_a_weaker() {
    let root = [format!("2 1 1 {ROOT_KEY_SHA256}")];
    assert_eq!(errors(&compare(&root, &[SERVER, ISSUER].concat())), ["tlsa-mismatch"]);
    assert_eq!(codes(&compare(&root, &[SERVER, ISSUER, ROOT].concat())), ["tlsa-match"]);
    assert_eq!(codes(&compare(&root, ROOT)), ["tlsa-match"]);
    assert_eq!(errors(&compare(&[server_record(), format!("3 1 2 {}", "ab".repeat(64))], SERVER)), ["tlsa-mismatch"]);
}

#[test]
fn a_certificate_is_not_held_against_another_hosts_records() {
    let report =
        compare(&[server_record()], &format!("_25._tcp.backup.shop.test. TLSA 3 1 1 {}\n{SERVER}", "ab".repeat(32)));
    assert_eq!(problems(&report), [""; 0]);
}

#[test]
fn a_certificate_alone_proves_nothing_and_says_what_to_fetch() {
    let report = check(SERVER);
    assert!(!report.proved && report.summary.to_lowercase().contains(&server_record()));
    assert_eq!(report.missing[0], ("_25._tcp.www.shop.test.".into(), "TLSA".into()));
}

#[test]
fn a_checkup_compares_the_certificate_and_saves_it() {
    let data = format!("@ MX 1 www\nwww A 192.0.2.1\n_25._tcp.www TLSA {}", server_record());
    let world = World::new().with(Zone::new(&key_of("shop.test."), Denial::Nsec, &data));
    for (certificate, condition) in [(SERVER, Condition::Fine), (OTHER_SERVER, Condition::Broken)] {
        let mut session = world.check_up("shop.test", |_| {}).0.session;
        session.add_certificates(vec![File { name: "pem".into(), bytes: certificate.into() }]).unwrap();
        let saved = session.save(SaveFormat::Text, &World::options(), NOW).unwrap().bytes;
        assert_eq!(check_with(saved, &World::options()).health.unwrap().services[1].condition, condition);
    }
}

#[test]
fn an_issuer_must_have_signed_the_certificate() {
    let forged = [&SERVER_DER[..SERVER_DER.len() - 1], &[!SERVER_DER[SERVER_DER.len() - 1]]].concat();
    let pem = format!(
        "-----BEGIN CERTIFICATE-----\n{}\n-----END CERTIFICATE-----\n",
        dnssec_lens::dns::encoding::base64(&forged)
    );
    assert_eq!(errors(&compare(&[format!("2 1 1 {ISSUER_KEY_SHA256}")], &(pem + ISSUER))), ["tlsa-mismatch"]);
}

#[test]
fn a_mismatch_breaks_mail_only_where_senders_use_the_records() {
    let mail = |zone: &'static str, denial, data: String| {
        let world = World::new().with(Zone::new(&key_of(zone), denial, &format!("real A 192.0.2.1\n{data}")));
        let mut session = world.check_up(zone, |_| {}).0.session;
        session.add_certificates(vec![File { name: "pem".into(), bytes: SERVER.into() }]).unwrap();
        session.inspect(&World::options(), NOW).unwrap().report.health.unwrap().services[1].condition
    };
    let record = |data: &str| format!("@ MX 1 alias\nalias CNAME real\n_25._tcp.real TLSA 3 1 1 {data}");
    assert_eq!(mail("shop.test.", Denial::Nsec, record(SERVER_SHA256)), Condition::Broken);
    assert_eq!(mail("shop.test.", Denial::Nsec, record(&SERVER_KEY_SHA256[..40])), Condition::AtRisk);
    assert_eq!(mail("plain.test.", Denial::Unsigned, record(SERVER_SHA256)), Condition::Fine);
}
