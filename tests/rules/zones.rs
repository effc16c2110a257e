use dnssec_lens::Options;
use dnssec_lens::Report;
use dnssec_lens::check::Verdict;
use dnssec_lens::rules::Severity::{Error, Info, Warning};

use crate::Case;
use crate::common::signer::*;
use crate::common::*;

const APEX: &str = "example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\nexample. 300 IN NS ns.other.\n";
const DATA: &str = "sub.example. 300 IN NS ns.other.\nwww.example. 300 IN A 192.0.2.1\n";
const NSECS: [&str; 3] = [
    "example. 300 IN NSEC sub.example. NS SOA RRSIG NSEC DNSKEY\n",
    "sub.example. 300 IN NSEC www.example. NS RRSIG NSEC\n",
    "www.example. 300 IN NSEC example. A RRSIG NSEC\n",
];
const NSEC3_NAMES: [(&str, &str); 3] =
    [("example", "NS SOA RRSIG DNSKEY NSEC3PARAM"), ("www.example", "A RRSIG"), ("sub.example", "NS")];
const PARAMETERS: &str = "example. 300 IN NSEC3PARAM 1 0 0 -\n";

/// RFC 8976 A.1.
const DIGESTED: &str = "example. 86400 IN SOA ns1.example. admin.example. 2018031900 1800 900 604800 86400
example. 86400 IN NS ns1.example.\nexample. 86400 IN NS ns2.example.
example. 86400 IN ZONEMD 2018031900 1 1 c68090d90a7aed716bc459f9340e3d7c1370d4d24b7e2fc3a1ddc0b9a87153b9a9713b3c9ae5cc27777f98b8e730044c
ns1.example. 3600 IN A 203.0.113.63\nns2.example. 3600 IN AAAA 2001:db8::63\n";

pub fn nsec_zone(key: &Signer) -> String {
    format!("{APEX}{}{DATA}{}", key.dnskey(), NSECS.concat())
}

pub fn whole(text: impl AsRef<[u8]>) -> Report {
    check_with(text, &strict())
}

fn nsec_cases(key: &Signer) -> Vec<Case> {
    let plain = nsec_zone(key);
    let changed = |old: &str, new: &str| whole(key.sign(&plain.replace(old, new)));
    let beside = |records: &str| whole(key.sign(&plain) + records);
    let at_www = |record: &str, types: &str| {
        whole(key.sign(&(plain.replace(" A RRSIG NSEC", &format!(" {types} RRSIG NSEC")) + record)))
    };
    vec![
        ("zone-soa-conflict", Error, whole(format!("{APEX}example. 300 IN SOA b. b. 2 1 1 1 1"))),
        ("zone-class-mixed", Error, beside("sub.example. 300 CH NS ns.other.")),
        ("zone-no-ns", Error, whole(APEX.lines().next().unwrap())),
        ("cname-conflict", Error, at_www("www.example. 300 IN CNAME other.\n", "A CNAME")),
        ("cname-loop", Error, check("a. 1 CNAME b.\nb. 1 CNAME c.\nc. 1 CNAME b.")),
        ("dname-conflict", Error, check("a. 1 DNAME b.\na. 1 DNAME c.")),
        ("nsec-missing", Error, changed(NSECS[1], "")),
        ("nsec-missing", Error, beside(&key.sign("new.example. 300 IN A 192.0.2.2"))),
        ("nsec-wrong-next", Error, changed("NSEC sub.example.", "NSEC www.example.")),
        ("nsec-wrong-next", Error, check(key.sign("www.example. 300 IN NSEC other. RRSIG NSEC"))),
        ("nsec-bitmap-mismatch", Error, at_www("", "A MX")),
        ("nsec-unexpected", Error, beside("a.sub.example. 300 IN NSEC www.example. RRSIG NSEC")),
        ("nsec-contradicted", Warning, check(key.sign(&format!("{}mail.example. 300 IN A 192.0.2.1", NSECS[0])))),
        ("nsec-contradicted", Warning, check(key.sign(&format!("{}www.example. 300 IN TXT x", NSECS[2])))),
        ("nsec-bad-bits", Warning, at_www("", "A AXFR")),
        ("nsec-ttl", Warning, changed("3600 300", "3600 60")),
        ("rrsig-expires-before-zone", Warning, changed("3600 300", "6w 300")),
        ("rrset-ttl-mixed", Warning, beside("sub.example. 60 IN NS ns2.other.")),
        ("ds-without-ns", Warning, at_www(&Signer::new("www.example.", 1).ds(), "A DS")),
        (
            "dnskey-not-at-apex",
            Warning,
            whole(key.sign(
                &(plain.replace(" A RRSIG NSEC", " A RRSIG NSEC DNSKEY") + &Signer::new("www.example.", 1).dnskey()),
            )),
        ),
        ("zone-outside-data", Warning, beside("other. 300 IN A 192.0.2.1")),
        ("zone-occluded-data", Warning, beside("a.sub.example. 300 IN TXT hidden")),
        ("zone-not-signed", Warning, whole(APEX.to_owned() + &key.dnskey())),
        ("zone-not-whole", Warning, check("@ 1 SOA a. a. 1 1 1 1 1\n@ 1 NS a.")),
        ("zone-not-whole", Info, check(key.sign(&(APEX.to_owned() + &key.dnskey())) + "www.example. 1 A 192.0.2.1")),
        ("zone-whole", Info, check(key.sign(&plain) + "glue.sub.example. 300 IN A 192.0.2.3")),
        ("ds-at-apex", Info, check(key.sign(&plain) + &key.ds())),
        ("ds-at-apex", Warning, beside(&key.ds())),
        ("zonemd-valid", Info, whole(DIGESTED)),
        ("zonemd-mismatch", Error, whole(DIGESTED.replace("::63", "::64"))),
        ("zonemd-invalid", Error, whole(DIGESTED.replace("ZONEMD 2018031900", "ZONEMD 1"))),
        ("zonemd-unsupported", Info, whole(DIGESTED.replace(" 1 1 c6", " 1 200 c6"))),
    ]
}

fn nsec3_cases(key: &Signer) -> Vec<Case> {
    let zone = |chain: &[String], more: &str| {
        whole(key.sign(&format!("{APEX}{}{DATA}{}{more}", key.dnskey(), chain.concat())))
    };
    let chain = nsec3_chain(0, &NSEC3_NAMES);
    let next = |line: &str| line.split(' ').nth(8).unwrap().to_owned();
    let with_next =
        |hash: &str| zone(&[chain[0].replace(&next(&chain[0]), hash), chain[1].clone(), chain[2].clone()], PARAMETERS);
    let with_name = |name| nsec3_chain(0, &[&NSEC3_NAMES[..], &[(name, "A RRSIG")]].concat());
    let unannounced = nsec3_chain(0, &[("example", "NS SOA RRSIG DNSKEY"), NSEC3_NAMES[1], NSEC3_NAMES[2]]);
    let old_key = "example. 300 IN DNSKEY 256 3 5 AQOeiiR0GOMYkDshWoSKz9XzfwJr1AYtsmx3TGkJaNXVbfi/2pHm822aJ5iI9BMzNXxeYCmZDRD99WYwYqUSdjMmmAphXdvxegXd/M5+X7OrzKBaMbCVdFLUUh6DhweJBjEVv5f2wwjM9XzcnOf+EPbtG9DMBmADjFDc2w/rljwvFw==\n";
    vec![
        ("nsec3-missing", Error, zone(&chain[1..], PARAMETERS)),
        ("nsec3-missing", Error, zone(&nsec3_chain(0, &NSEC3_NAMES[..2]), PARAMETERS)),
        // The empty non-terminal b.example.
        (
            "nsec3-missing",
            Error,
            zone(&with_name("a.b.example"), &format!("{PARAMETERS}a.b.example. 300 IN A 192.0.2.2")),
        ),
        (
            "nsec3-opt-out",
            Info,
            zone(&nsec3_chain(1, &NSEC3_NAMES[..2]), &format!("{PARAMETERS}a.b.example. 300 IN NS ns.other.")),
        ),
        ("nsec3-overlap", Error, with_next(&next(&chain[1]))),
        ("nsec3-wrong-next", Error, with_next(&format!("{}0000", &next(&chain[0])[..28]))),
        ("nsec3-bitmap-mismatch", Error, zone(&chain, &format!("{PARAMETERS}www.example. 300 IN TXT x"))),
        ("nsec3-no-name", Error, zone(&with_name("gone.example"), PARAMETERS)),
        ("nsec3-unusable", Error, check(chain[0].replace("NSEC3 1 0", "NSEC3 2 0"))),
        ("nsec3-unusable", Error, check(chain[0].replace("NSEC3 1 0", "NSEC3 1 2"))),
        ("nsec3param-missing", Error, zone(&unannounced, "")),
        ("nsec3-iterations", Warning, check(PARAMETERS.replace("0 -", "51 -"))),
        ("nsec3-salt", Warning, check(PARAMETERS.replace('-', "AB"))),
        (
            "nsec3-wrong-algorithm",
            Warning,
            whole(key.sign(&format!("{APEX}{}{old_key}{DATA}{}{PARAMETERS}", key.dnskey(), chain.concat()))),
        ),
        (
            "nsec-stray-chain",
            Warning,
            zone(&chain, &format!("{PARAMETERS}{}.example. 300 IN NSEC3 1 0 0 AB {0}", hash("x"))),
        ),
    ]
}

fn cds_cases(key: &Signer) -> Vec<Case> {
    let other = Signer::new("example.", 2);
    let (cds, cdnskey) = (
        |key: &Signer| key.ds().replace(" DS ", " CDS "),
        |key: &Signer| key.dnskey().replace(" DNSKEY ", " CDNSKEY "),
    );
    let keys = key.sign(&(key.dnskey() + &other.dnskey())) + &key.ds();
    vec![
        ("cds-delete-invalid", Warning, check("example. 1 CDS 1 0 0 00")),
        ("cds-delete-invalid", Warning, check(cds(key) + "example. 1 CDS 0 0 0 00")),
        ("cds-no-key", Warning, check(key.dnskey() + &cds(&other))),
        ("cds-inconsistent", Warning, check(keys.clone() + &cds(key) + &cdnskey(&other))),
        (
            "cds-wrong-signer",
            Warning,
            check(keys.clone() + &reply("example. CDS", "NOERROR", &other.sign(&cds(&other)), "")),
        ),
        ("cds-not-at-apex", Warning, whole(format!("{APEX}www.{}", cds(key)))),
        ("cds-key-not-signing", Warning, check(keys.clone() + &key.sign(&cds(&other)))),
        ("cds-pending", Info, check(keys.clone() + &key.sign(&(cds(key) + &cds(&other))))),
        ("cds-pending", Info, check(keys + &other.rrsig(&(key.dnskey() + &other.dnskey())) + &key.sign(&cds(&other)))),
        ("cds-pending", Info, check("example. 1 CDS 0 0 0 00\nexample. 1 CDNSKEY 0 3 0 AA==")),
    ]
}

fn content_cases(_: &Signer) -> Vec<Case> {
    let with = |more: &str| {
        whole(format!("$ORIGIN example.\n$TTL 60\n@ SOA ns. me. 1 1 1 1 1\n@ NS ns.\n* A 192.0.2.1\n{more}"))
    };
    for harmless in ["a._domainkey TXT x", "www A 192.0.2.2\n_443._tcp.www TXT x"] {
        assert!(!codes(&with(harmless)).contains(&"wildcard-hidden"), "{harmless}");
    }
    vec![
        ("wildcard-ns", Warning, with("*.a NS ns.")),
        ("meta-type-in-zone", Error, with("x TYPE255 \\# 0")),
        ("wildcard-hidden", Info, with("_443._tcp.www TXT x")),
    ]
}

pub fn cases() -> Vec<Case> {
    let key = Signer::new("example.", 1);
    [nsec_cases, nsec3_cases, cds_cases, content_cases].iter().flat_map(|cases| cases(&key)).collect()
}

#[test]
fn a_whole_zone_has_a_verdict_only_under_an_anchor() {
    let (key, other) = (Signer::new("example.", 1), Signer::new("example.", 2));
    let zone = key.sign(&nsec_zone(&key));
    let verdict =
        |text: &str, anchors: Option<String>| check_with(text, &Options { anchors, ..Options::default() }).verdict;
    assert_eq!(problems(&whole(&zone)), [""; 0]);
    assert_eq!(verdict(&(zone.clone() + &key.ds()), None), Verdict::Indeterminate);
    assert_eq!(verdict(&zone, Some(key.ds())), Verdict::Secure);
    assert_eq!(verdict(&zone, Some(key.dnskey())), Verdict::Secure);
    assert_eq!(verdict(&zone, Some(other.ds())), Verdict::Bogus);
    assert_eq!(verdict(&zone.replace("192.0.2.1", "192.0.2.2"), Some(key.ds())), Verdict::Bogus);
    assert_eq!(verdict(&zone, Some(key.ds().replace(" 15 2 ", " 200 2 "))), Verdict::Insecure);
    // A signature that cannot be checked vouches for nothing.
    let unchecked = zone.replace("RRSIG A 15", "RRSIG A 200");
    assert_eq!(verdict(&unchecked, Some(key.ds())), Verdict::Bogus);
}

#[test]
fn the_drawn_chain_marks_the_break() {
    let key = Signer::new("example.", 1);
    let ring = whole(key.sign(&nsec_zone(&key).replace(NSECS[1], ""))).rings.remove(0);
    let links: Vec<_> = ring.links.iter().map(|link| (link.name.as_str(), link.problem.as_deref())).collect();
    assert_eq!(links, [("example.", None), ("sub.example.", Some("no NSEC")), ("www.example.", None)]);
}

fn verdict_under(key: &Signer, text: &str) -> Verdict {
    check_with(text, &Options { anchors: Some(key.ds()), ..Options::default() }).verdict
}

#[test]
fn a_zone_is_not_secure_while_any_signature_is_in_doubt() {
    let key = Signer::new("example.", 1);
    let dotless = key.sign(&nsec_zone(&key)).replace(". ", " ").replace(".\n", "\n");
    assert_eq!(verdict_under(&key, &dotless), Verdict::Secure);
    let altered = dotless.replace("192.0.2.1", "192.0.2.2");
    assert_ne!(verdict_under(&key, &altered), Verdict::Secure);
    assert!(!problems(&check(&altered)).is_empty());
}

#[test]
fn what_is_pasted_beside_a_zone_neither_mends_nor_breaks_it() {
    let (key, dropped) = (Signer::new("example.", 1), Signer::new("example.", 2));
    let (zone, www) = (key.sign(&nsec_zone(&key)), "www.example. 300 IN A 192.0.2.1\n");
    let live_keys = reply("example. DNSKEY", "NOERROR", &key.sign(&(key.dnskey() + &dropped.dnskey())), "");
    let by_dropped_key = zone.replace(&key.rrsig(www), &dropped.rrsig(www));
    assert_eq!(verdict_under(&key, &format!("{zone}\n{live_keys}")), Verdict::Secure);
    assert_eq!(verdict_under(&key, &format!("{by_dropped_key}\n{live_keys}")), Verdict::Bogus);

    let expired = key.during(NOW - 9000, NOW - 5000);
    let stray = expired.sign("a. 300 IN A 192.0.2.1\n");
    assert_eq!(verdict_under(&key, &(expired.sign(&nsec_zone(&key)) + &stray)), Verdict::Bogus);
    let parents_ds = Signer::new(".", 3).during(NOW - 9000, NOW - 5000).sign(&key.ds());
    assert_eq!(verdict_under(&key, &(zone + &parents_ds)), Verdict::Secure);
}

#[test]
fn a_ttl_above_the_signed_one_does_not_make_a_zone_bogus() {
    let key = Signer::new("example.", 1);
    let zone = key.sign(&nsec_zone(&key)).replace("300 IN A ", "900 IN A ");
    assert_eq!(
        (verdict_under(&key, &zone), errors(&check(&zone))),
        (Verdict::Secure, vec!["rrsig-ttl-exceeds-original"])
    );
}

#[test]
fn a_zone_with_an_include_is_not_blamed_for_what_is_in_that_file() {
    let key = Signer::new("example.", 1);
    let zone = key.sign(&nsec_zone(&key)).replace(&key.sign(NSECS[2]), "$INCLUDE more\n");
    assert_eq!(
        (verdict_under(&key, &zone), errors(&check(&zone))),
        (Verdict::Indeterminate, vec!["include-not-followed"])
    );
}
