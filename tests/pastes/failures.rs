//! A failure that a resolver reports is never OK, and the report names the domain and the next step.

use dnssec_lens::{Options, Report, SaveFormat, Status, Verdict};

use crate::WORLD;
use crate::common::world::{World, key_of, question};
use crate::common::{NOW, check, check_with, codes, errors, open};

fn servfail(extra: &str) -> String {
    format!(
        ";; ->>HEADER<<- opcode: QUERY, status: SERVFAIL, id: 1\n;; flags: qr rd ra; QUERY: 1, ANSWER: 0, AUTHORITY: 0, ADDITIONAL: 1\n\
         {extra}\n;; QUESTION SECTION:\n;www.shop.test. IN A\n\n;; SERVER: 192.0.2.53#53(192.0.2.53) (UDP)\n\n"
    )
}

/// The same holds when it is quoted in a mail, and when it has been saved and opened again.
#[track_caller]
fn assert_failure(paste: &str, status: Status, words: &str) -> Report {
    let saved = open(paste).save(SaveFormat::Text, &Options::default(), NOW).unwrap().bytes;
    let quoted: String = paste.lines().map(|line| format!("> {line}\r\n")).collect();
    for report in [paste.as_bytes(), &saved, quoted.as_bytes()].map(check) {
        assert_eq!((report.status, report.verdict), (status, Verdict::Indeterminate), "{paste}\n{}", report.summary);
        assert!(report.summary.contains(words), "{paste}\n{}", report.summary);
        assert!(report.next_step.unwrap().command.starts_with("dnssec-lens lookup "), "{paste}");
    }
    check(paste)
}

#[test]
fn each_validator_s_words_give_the_domain_and_the_cause() {
    let lines = [
        (
            "[1797761098] unbound[1:0] info: validation failure <www.shop.test. A IN>: signature expired from 192.0.2.1 for key shop.test. while building chain of trust",
            "has expired",
        ),
        ("info: validation failure www.shop.test. A IN", "could not validate"),
        (
            "20-Dec-2026 10:04:59.662 validating shop.test/DNSKEY: verify failed due to bad signature (keyid=1): RRSIG validity period has not begun",
            "not started",
        ),
        (
            "named[1]: validating @0x7f: www.shop.test A: got insecure response; parent indicates it should be secure",
            "came unsigned",
        ),
        (
            "named[1]: client @0x1 ::1#5 (www.shop.test): query failed (broken trust chain) for www.shop.test/IN/A at query.c:1",
            "broken trust chain",
        ),
        (
            "Dec 20 10:05:07 dnsmasq[1]: query[AAAA] www.shop.test from ::1\nDec 20 10:05:07 dnsmasq[1]: validation result is BOGUS",
            "www.shop.test AAAA",
        ),
        ("dnsmasq[1]: 7 ::1/3 validation www.shop.test is BOGUS (EDE: NSEC(3) missing)", "valid proof"),
        (
            "systemd-resolved[5]: DNSSEC validation failed for question www.shop.test IN A: no-signature",
            "came unsigned",
        ),
        ("www.shop.test: resolve call failed: DNSSEC validation failed: signature-expired", "has expired"),
        ("[dnssec] validation failure: shop.test. DNSKEY", "Knot Resolver"),
        (
            "[valdtr][1.07] >< bogus key: shop.test. DNSKEY (0 matching RRSIGs, 0 expired, 1 not yet valid, 0 invalid crypto)",
            "not started",
        ),
        ("Answer to www.shop.test|A for 127.0.0.1:5 validates as Bogus - No valid DNSKEY", "matches the zone's DS"),
        (
            "msg=\"Validates as Bogus\" qname=\"www.shop.test\" qtype=\"A\" vstate=\"Bogus - Invalid denial\"",
            "valid proof",
        ),
        ("$ delv www.shop.test\n;; resolution failed: RRSIG failed to verify", "does not verify"),
        ("[B] www.shop.test.\t3600\tIN\tA\t192.0.2.1", "drill"),
        ("; Bad cache\n;\n; shop.test/DNSKEY [ttl 26100]", "bad cache"),
        (
            "START_MSG_CACHE\nmsg www.shop.test. IN A 32896 1 59 1 1 0 0\nwww.shop.test. IN A 0\nEND_MSG_CACHE\nEOF",
            "cached as bogus",
        ),
        (
            r#"{"Status": 2, "Question": [{"name": "www.shop.test", "type": 1}], "Comment": ["EDE(7): Signature Expired"]}"#,
            "has expired",
        ),
        (
            "Reply to question for qname='www.shop.test.', qtype=A\nRcode: 2 (Server Failure), RD: 1, QR: 1, TC: 0, AA: 0, opcode: 0\n2\t.\t32768\tIN\tOPT\tAA8AAgAG",
            "DNSSEC Bogus",
        ),
    ];
    for (paste, words) in lines {
        let report = assert_failure(paste, Status::Error, words);
        assert!(report.summary.contains("shop.test"), "{}", report.summary);
        assert_eq!(errors(&report), ["resolver-reports-bogus"], "{paste}");
    }
}

#[test]
fn a_domain_s_name_is_not_taken_for_the_cause() {
    let report = check(
        "validation failure <a.expired.test. A IN>: DS hash mismatches key from ::1 for key expired.test. while building",
    );
    assert!(
        report.summary.contains("matches the zone's DS") && !report.summary.contains("has expired"),
        "{}",
        report.summary
    );
}

#[test]
fn a_failure_with_no_reason_cannot_be_told() {
    let pastes = [
        &servfail("")[..],
        "Host www.shop.test not found: 2(SERVFAIL)",
        "** server can't find www.shop.test: REFUSED",
        "*** dns.example can't find www.shop.test: Server failed",
        "$ dig www.shop.test\n;; communications error to 192.0.2.1#53: timed out\n;; no servers could be reached",
        "$ kdig www.shop.test\n;; ERROR: failed to query server 192.0.2.1@53(UDP)",
        "$ drill www.shop.test\nError: error sending query: Could not send or receive, because of network error",
        "$ dig +short www.shop.test\n$",
        r#"{"Status": 2, "Question": [{"name": "www.shop.test.", "type": 1}]}"#,
    ];
    for paste in pastes {
        assert_failure(paste, Status::Unknown, "www.shop.test A");
    }
}

#[test]
fn every_extended_error_is_explained_and_only_those_of_validation_are_errors() {
    let mut explanations = std::collections::HashSet::new();
    for code in 0..36 {
        let report = check(servfail(&format!("; EDE: {code}")));
        let is_validation = matches!(code, 1 | 2 | 5..=12 | 25 | 27);
        assert_eq!(report.status, if is_validation { Status::Error } else { Status::Unknown }, "{code}");
        let note = report.findings.iter().find(|finding| finding.code == "extended-error").unwrap();
        assert!(explanations.insert(note.message.split_once("That means").unwrap().1.to_owned()), "{code}");
    }
}

#[test]
fn an_answer_that_comes_only_with_cd_is_a_validation_failure() {
    let answer = |server, flags| WORLD.resolve(&question("www.shop.test. A")).dig(server, flags);
    assert_failure(&(servfail("") + &answer("192.0.2.53", "rd ra cd")), Status::Error, "+cd");
    assert_failure("$ dig +short www.shop.test\n$ dig +short +cd www.shop.test\n192.0.2.1", Status::Error, "+cd");
    // Another resolver's answer shows nothing about this one.
    assert_failure(&(servfail("") + &answer("192.0.2.54", "rd ra cd")), Status::Unknown, "SERVFAIL");
}

#[test]
fn a_resolver_s_failure_is_not_ok_beside_records_that_validate() {
    let questions = [". DNSKEY", "test. DS", "test. DNSKEY", "shop.test. DS", "shop.test. DNSKEY", "www.shop.test. A"];
    let chain = questions.map(|text| WORLD.resolve(&question(text)).dig("192.0.2.54", "rd ra")).concat();
    for options in [World::options(), World::asking(&question("www.shop.test. A"))] {
        let outcome = |extra| {
            let report = check_with(chain.clone() + &servfail(extra), &options);
            (report.verdict, report.status)
        };
        assert_eq!(outcome(""), (Verdict::Secure, Status::Unknown));
        assert_eq!(outcome("; EDE: 6"), (Verdict::Secure, Status::Error));
    }
}

#[test]
fn repeats_are_one_finding_for_each_domain() {
    let line = |name: &str| format!("DNSSEC validation failed for question {name} IN A: no-signature\n");
    let report = check(["a.shop.test", "x.co.uk", "b.shop.test", "a.shop.test"].map(line).concat());
    assert_eq!(report.findings.iter().map(|finding| finding.count).collect::<Vec<_>>(), [3, 1]);
}

#[test]
fn when_every_name_fails_the_resolver_is_suspected() {
    let reasons = [
        ("signature before inception date", "clock"),
        ("no keys have a DS", "trust anchor"),
        ("no signatures", "forwarder"),
    ];
    for (reason, suspect) in reasons {
        let line = |name: &str, blame: &str| format!("validation failure <{name}. A IN>: {reason} from ::1{blame}\n");
        let at_root = assert_failure(&line("a.test", " for trust anchor . while building"), Status::Error, suspect);
        assert_eq!(errors(&at_root), ["resolver-fails-all"]);
        let three = ["a.test", "b.example", "c.invalid"].map(|name| line(name, "")).concat();
        assert_eq!(errors(&assert_failure(&three, Status::Error, suspect))[0], "resolver-fails-all");
        assert!(!codes(&check(three + "validation d.test is SECURE")).contains(&"resolver-fails-all"));
    }
}

#[test]
fn other_lines_of_a_log_are_no_records() {
    let report = check(
        "20-Dec-2026 10:04:57.910 client ::1#5 (a.test): query: www.shop.test IN A +E(0)\na.test. 1 IN A 192.0.2.1",
    );
    assert_eq!((report.status, report.proved), (Status::Ok, false));
}

#[test]
fn a_name_in_the_next_step_stays_a_name() {
    let step = check("Host -x$(id).test not found: 2(SERVFAIL)").next_step.unwrap();
    assert_eq!(step.dig, r"dig +dnssec +cd '\045x\$\(id\).test.' A");
}

#[test]
fn a_damaged_line_of_saved_evidence_is_an_error() {
    for line in
        [";; LOGGED: BIND; sideways a. A -; \"\"", ";; ABRIDGED: much", ";; ->>HEADER<<- status: FINE", ";; LOOKUP: a."]
    {
        assert_eq!(errors(&check(line)), ["syntax-error"], "{line}");
    }
}

#[test]
fn a_failure_in_any_wording_is_never_ok_beside_a_matching_ds() {
    let key = crate::common::world::key_of("shop.test.");
    let reply = crate::common::signer::reply("shop.test. A", "SERVFAIL", "", "");
    let prefixed = |prefix: &str| reply.lines().map(|line| format!("{prefix}{line}\n")).collect::<String>();
    for failure in [
        prefixed("2026-12-21T02:00:00.1234567Z "),
        prefixed("test-1  | "),
        reply.replace('\n', " "),
        reply.replace("SERVFAIL", "**SERVFAIL**"),
        "{'Status': 2, 'TC': False, 'Question': [{'name': 'shop.test.', 'type': 1}]}".into(),
        "*** shop.test wurde von UnKnown nicht gefunden: Server failed.".into(),
        "Detail: DNS problem: looking up CAA for shop.test: DNSSEC: Bogus".into(),
    ] {
        let report = check(format!("{}{}\n{failure}", key.dnskey(), key.ds()));
        assert!(matches!(report.status, Status::Error | Status::Unknown), "{failure}");
    }
    assert_eq!(check(format!("{}{}servfail.test. 1 IN TXT servfail", key.dnskey(), key.ds())).status, Status::Ok);
}

#[test]
fn overlapping_queries_in_dnsmasqs_log_are_told_apart() {
    let plain = "dnsmasq[7]: query[A] shop.test from 10.0.0.5\ndnsmasq[7]: query[A] good.test from 10.0.0.6\n\
        dnsmasq[7]: validation result is BOGUS\ndnsmasq[7]: reply shop.test is 192.0.2.1";
    let extra = "dnsmasq[7]: 41 10.0.0.5/53 query[A] shop.test from 10.0.0.5\n\
        dnsmasq[7]: 42 10.0.0.6/54 query[A] good.test from 10.0.0.6\ndnsmasq[7]: 41 10.0.0.5/53 validation result is BOGUS";
    for log in [plain, extra] {
        assert!(check(log).summary.contains("shop.test"), "{log}");
    }
}

#[test]
fn a_failure_with_validation_off_points_to_the_servers() {
    let reply = crate::common::signer::reply("shop.test. A", "SERVFAIL", "", "");
    let unreachable = reply.clone() + "; EDE: 9 (DNSKEY Missing)\n; EDE: 22 (No Reachable Authority)";
    for paste in [reply.replace("rd ra", "rd ra cd"), unreachable] {
        assert!(check(&paste).summary.contains("points to the servers"), "{paste}");
    }
}

#[test]
fn a_failure_beside_a_sound_zone_file_is_not_ok_unless_it_is_a_comment() {
    let zone = World::new().zone("shop.test.").text() + &key_of("shop.test.").ds();
    let failure = "monitor said: lookup of www.shop.test gave SERVFAIL\n";
    assert_eq!(check(format!("{zone}{failure}")).status, Status::Unknown);
    assert_eq!(check(format!("{zone}; {failure}")).status, check(zone).status);
}
