//! Each command's output is the reply to its own question, however little of that reply it prints.

use dnssec_lens::dns::{Record, Type};
use dnssec_lens::{Options, SaveFormat, Status, Verdict};

use crate::WORLD;
use crate::common::signer::Signer;
use crate::common::world::{World, covered_type, key_of, question, text_of};
use crate::common::{NOW, check, check_with, errors, open, problems};

fn answer_only(asked: &str, keep: fn(&Record) -> bool) -> String {
    let answer = WORLD.resolve(&question(asked)).answer;
    format!("$ dig +dnssec +noall +ans {asked}\n{}", text_of(answer.iter().filter(|record| keep(record))))
}

fn chain() -> String {
    [". DNSKEY", "test. DS", "test. DNSKEY", "shop.test. DS", "shop.test. DNSKEY"]
        .map(|asked| answer_only(asked, |_| true))
        .concat()
}

fn data(line: &str) -> &str {
    line.splitn(5, ' ').last().unwrap()
}

#[track_caller]
fn assert_verdict(paste: &str, verdict: Verdict) {
    let saved = open(paste).save(SaveFormat::Text, &Options::default(), NOW).unwrap().bytes;
    for report in [paste.as_bytes(), &saved].map(|input| check_with(input, &World::options())) {
        assert_eq!(report.verdict, verdict, "{}", report.summary);
    }
}

#[test]
fn an_answer_by_itself_must_have_its_signatures_but_not_its_proof() {
    assert_verdict(&(chain() + &answer_only("www.shop.test. A", |_| true)), Verdict::Secure);
    assert_verdict(&(chain() + &answer_only("shop.test. A", |record| record.rtype != Type::RRSIG)), Verdict::Bogus);
    assert_verdict(&(chain() + &answer_only("x.wild.shop.test. A", |_| true)), Verdict::Indeterminate);
}

#[test]
fn piped_output_is_not_blamed_for_what_it_lacks() {
    let piped =
        answer_only("shop.test. A", |record| record.rtype != Type::RRSIG).replacen('\n', " | grep -v RRSIG\n", 1);
    assert_verdict(&(chain() + &piped), Verdict::Indeterminate);
}

#[test]
fn a_key_that_the_server_does_not_serve_is_caught() {
    let (panel, served) = (Signer::new("shop.test.", 99), key_of("shop.test."));
    let dig = format!("$ dig +short shop.test DNSKEY\n{}", data(&served.dnskey()));
    for paste in [panel.ds() + &panel.dnskey() + &dig, dig.clone() + &panel.dnskey() + &panel.ds()] {
        assert_eq!(problems(&check(paste)), ["ds-no-key", "key-not-served"]);
    }
}

#[test]
fn a_command_that_prints_nothing_has_an_empty_answer() {
    let key = key_of("shop.test.");
    let no_ds = format!("$ dig +short shop.test DS\n$ dig +short shop.test DNSKEY\n{}", data(&key.dnskey()));
    assert_eq!(problems(&check(no_ds)), ["ds-not-published"]);
    let no_keys = |option| {
        check(format!("$ dig +short shop.test DS\n{}$ dig +short {option} shop.test DNSKEY\n", data(&key.ds())))
    };
    assert_eq!(errors(&no_keys("+cd")), ["dnskey-missing"]);
    assert_eq!(no_keys("").status, Status::Unknown);
    // A command that is only mentioned was not run.
    assert_eq!(check(key.ds() + &key.dnskey() + "dig +short shop.test DNSKEY").status, Status::Ok);
}

fn trace(asked: &str, last: Vec<Record>) -> String {
    let hop = |records: &str, server: u8| {
        format!("{records};; Received 100 bytes from 192.0.2.{server}#53(ns.test) in 1 ms\n\n")
    };
    let referral = |zone: &str| {
        format!("{zone} 300 IN NS ns.other.\n{}", text_of(&WORLD.resolve(&question(&format!("{zone} DS"))).answer))
    };
    let hops = [
        hop(&text_of(&WORLD.resolve(&question(". NS")).answer), 1),
        hop(&referral("test."), 2),
        hop(&referral("shop.test."), 3),
        hop(&text_of(&last), 4),
    ];
    format!("; <<>> DiG 9.18.49 <<>> +trace {asked}\n{}", hops.concat())
}

#[test]
fn a_trace_is_a_reply_from_each_server() {
    for asked in
        ["www.shop.test. A", "nothing.shop.test. A", "www.shop.test. MX", "x.wild.shop.test. A", "shop.test. NS"]
    {
        let reply = WORLD.resolve(&question(asked));
        let mut last = [reply.answer, reply.authority].concat();
        assert_verdict(&(chain() + &trace(asked, last.clone())), Verdict::Secure);
        last.retain(|record| record.rtype != Type::RRSIG && covered_type(record) != Type::NSEC);
        let unsigned = check(trace(asked, last));
        assert!(matches!(unsigned.status, Status::Error | Status::Unknown), "{asked}: {}", unsigned.summary);
    }
}

#[test]
fn a_transfer_s_server_is_named() {
    let zone = WORLD.zone("shop.test.").text();
    let (soa, rest): (Vec<&str>, Vec<&str>) = zone.lines().partition(|line| line.contains(" IN SOA "));
    let transfer = [&soa[..], &rest, &soa].concat().join("\n").replace("192.0.2.1\n", "192.0.2.9\n");
    let report = check(format!(
        "; <<>> DiG 9.18 <<>> shop.test AXFR\n{transfer}\n;; SERVER: 192.0.2.7#53(ns) (TCP)\n;; XFR size: 1"
    ));
    assert_eq!((report.status, &report.findings[0].servers[..]), (Status::Error, &["192.0.2.7".to_owned()][..]));
}

/// A transfer's lines, from SOA to SOA, of a zone that has lost the NSEC record of its www.
fn transfer_of_broken_zone() -> Vec<String> {
    let zone = WORLD.zone("shop.test.").text();
    let kept =
        zone.lines().filter(|line| !(line.starts_with('$') || line.starts_with("www.") && line.contains("NSEC")));
    let (soa, rest): (Vec<String>, Vec<String>) = kept.map(str::to_owned).partition(|line| line.contains(" IN SOA "));
    [&soa[..], &rest, &soa].concat()
}

#[test]
fn a_transfer_is_a_whole_zone_unless_it_was_filtered() {
    let transfer = transfer_of_broken_zone().join("\n");
    let whole = check(&transfer);
    assert_eq!(whole.status, Status::Error);
    for (tool, heading) in [("dig", "; <<>> DiG 9.18 <<>> shop.test AXFR"), ("kdig", ";; AXFR for shop.test.")] {
        let report = |more: &str| check(format!("$ {tool} shop.test AXFR {more}\n{heading}\n{transfer}\n"));
        for more in ["", "2>&1", "| tee shop.zone", "2>/dev/null | less", "other.test AXFR"] {
            assert_eq!(errors(&report(more)), errors(&whole), "{tool} {more}");
        }
        for more in ["| grep -v www", "| tee shop.zone | sed /www/d"] {
            assert_eq!(errors(&report(more)), [""; 0], "{tool} {more}");
        }
    }
}

#[test]
fn a_transfer_goes_on_past_the_headers_of_its_messages() {
    let lines = transfer_of_broken_zone();
    let message = |records: &[String]| {
        let header = ";; ->>HEADER<<- opcode: QUERY, status: NOERROR, id: 1";
        let flags = format!(";; flags: qr aa; QUERY: 0, ANSWER: {}, AUTHORITY: 0, ADDITIONAL: 0", records.len());
        format!("{header}\n{flags}\n\n;; ANSWER SECTION:\n{}\n\n", records.join("\n"))
    };
    let report = |lines: &[String]| {
        let messages: String = lines.chunks(5).map(message).collect();
        check(format!("; <<>> DiG 9.18 <<>> shop.test AXFR +comments\n{messages}"))
    };
    assert_eq!(errors(&report(&lines)), errors(&check(lines.join("\n"))));
    assert_eq!(errors(&report(&lines[..lines.len() - 3])), ["input-unreadable"]);
}

#[test]
fn a_reply_to_ixfr_is_a_transfer_unless_it_holds_only_differences() {
    let lines = transfer_of_broken_zone();
    let soa = &lines[0];
    for heading in ["; <<>> DiG 9.18 <<>> shop.test ixfr=1", ";; IXFR for shop.test."] {
        let report = |lines: &[String]| check(format!("{heading}\n{}\n", lines.join("\n")));
        assert_eq!(errors(&report(&lines)), errors(&check(lines.join("\n"))));
        assert_eq!(errors(&report(&lines[..lines.len() - 3])), ["input-unreadable"]);
        let (older, footer) = (soa.replacen(" SOA ", " SOA old", 1), ";; XFR size: 4 records".to_owned());
        for differences in [vec![soa.clone()], vec![soa.clone(), older, soa.clone(), soa.clone()]] {
            assert_eq!(errors(&report(&differences)), [""; 0]);
            assert_eq!(errors(&report(&[differences, vec![footer.clone()]].concat())), [""; 0]);
        }
    }
}
