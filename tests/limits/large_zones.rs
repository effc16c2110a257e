//! Zone files that are read piece by piece.

use std::io::{Cursor, Read, Write};

use dnssec_lens::input::{Keep, Stream};
use dnssec_lens::{Options, Report, Session, limits};

use crate::assert_stopped;
use crate::common::world::{Denial, World, Zone, key_of};
use crate::common::{NOW, codes, errors};

fn open(bytes: impl Read + 'static, length: Option<u64>, keep: Keep) -> Session {
    let stream = Stream { name: "zone".into(), reader: Box::new(bytes), length };
    Session::read_streams(vec![stream], &Options::default(), keep).unwrap()
}

pub fn open_as_large(text: &str, keep: Keep) -> Session {
    open(Cursor::new(text.to_owned()), Some(limits::INPUT_BYTES as u64 + 1), keep)
}

pub fn report_on(session: &Session) -> Report {
    let options = Options { anchors: Some(key_of("shop.test.").ds()), ..Options::default() };
    session.inspect(&options, NOW).unwrap().report
}

fn report(bytes: impl Read + 'static, length: Option<u64>) -> Report {
    report_on(&open(bytes, length, Keep::WhatCheckNeeds))
}

/// A length past the limit on text makes a file be read as a large one, however short it turns out.
fn as_large(text: impl Into<Vec<u8>>) -> Report {
    report(Cursor::new(text.into()), Some(limits::INPUT_BYTES as u64 + 1))
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

/// A zone over several pieces, with every record's last word far from its first.
fn spread_zone() -> String {
    let hosts: String = (0..40).map(|number| format!("host{number} A 192.0.2.{number}\n")).collect();
    let padding: String = (0..2_000_u64)
        .map(|word| {
            format!("; {:x} é{}", word.wrapping_mul(0x9E37_79B9_7F4A_7C15), if word % 200 == 199 { "\n" } else { "" })
        })
        .collect();
    let spread = |line: &str| match line.rsplit_once(' ').filter(|_| !line.contains("SOA") && !line.starts_with('$')) {
        Some((start, last)) => format!("{start} (\n{padding} {last} )\n"),
        None => format!("{line}\n"),
    };
    Zone::new(&key_of("shop.test."), Denial::Nsec3, &hosts).text().lines().map(spread).collect()
}

#[test]
fn a_zone_is_judged_the_same_in_pieces_and_gzipped() {
    let sound = World::new().zone("sparse.test.").text();
    for text in [spread_zone(), spread_zone().replace(" 192.0.2.39 ", " 192.0.2.99 "), sound] {
        let (whole, large) = (report(Cursor::new(text.clone()), None), as_large(text.clone()));
        assert_eq!((large.verdict, &large.summary), (whole.verdict, &whole.summary));
        let starts = |report: &Report| {
            report
                .findings
                .iter()
                .map(|one| one.places.first().map(|place| (place.line, place.start)))
                .collect::<Vec<_>>()
        };
        assert_eq!(starts(&large), starts(&whole));
    }
    assert_eq!(as_large(gzipped(spread_zone().as_bytes())).verdict, dnssec_lens::Verdict::Secure);
}

#[test]
fn a_bad_line_or_a_cut_off_file_is_named_and_never_secure() {
    let text = spread_zone();
    let bad = as_large(text.clone() + "www A (\n192.0.2 )\n");
    assert_eq!((errors(&bad), bad.findings[0].places[0].line), (vec!["syntax-error"], Some(text.lines().count() + 2)));
    let packed = gzipped(text.as_bytes());
    let cut = as_large(&packed[..packed.len() - 100]);
    assert_eq!(codes(&cut), ["input-unreadable"]);
}

#[test]
fn a_parenthesis_that_is_left_open_is_named() {
    let text = "example. 1 SOA a. a. 1 1 1 1 1\nwww TXT ( a\n".to_owned() + &"; a line of comment\n".repeat(60_000);
    let report = as_large(text);
    let finding = report.findings.iter().find(|finding| finding.code == "syntax-error").unwrap();
    assert!(finding.message.contains("\"(\" is not closed"), "{}", finding.message);
    assert_eq!(finding.places[0].line, Some(2));
}

#[test]
fn what_is_past_a_limit_is_refused_without_being_read() {
    let start = || Cursor::new("example. 1 SOA a. a. 1 1 1 1 1\n");
    let endless = |byte| start().chain(std::io::repeat(byte));
    assert_stopped(&report(endless(b'\n'), Some(limits::LARGE_ZONE_BYTES + 1)), "8 GiB for a zone file");
    assert_stopped(&report(endless(b'x'), Some(limits::LARGE_ZONE_BYTES)), "1 MiB in one line");
    assert_stopped(&report(std::io::repeat(b'x'), Some(limits::LARGE_ZONE_BYTES)), "128 MiB of input");
    let bomb = [gzipped(start().get_ref().as_bytes()), gzipped(&vec![b'\n'; 8 << 20]).repeat(50)].concat();
    assert_stopped(&report(Cursor::new(bomb), None), &format!("{} times the packed size", limits::UNPACKING_RATIO));
    const { assert!(limits::LARGE_ZONE_RECORDS < u32::MAX as usize, "the index counts records in 32 bits") };
}

#[test]
fn a_transfer_that_broke_off_is_never_ok() {
    // Under opt-out, a lost unsigned delegation leaves no other trace.
    let zone =
        Zone::new(&key_of("shop.test."), Denial::OptOut, "a NS ns.other.").text().replace("$ORIGIN shop.test.\n", "");
    for end in [
        ";; communications error to 192.0.2.1#53: end of file",
        "; Transfer failed.",
        ";; ERROR: failed to query server 192.0.2.1@53(TCP)",
    ] {
        let text = format!("; <<>> DiG 9.18 <<>> @192.0.2.1 shop.test axfr\n{zone}{end}\n");
        let long = text.clone() + &"; more\n".repeat(30_000);
        for report in [report(Cursor::new(text.clone()), None), as_large(text), as_large(long)] {
            assert_eq!(errors(&report), ["input-unreadable"]);
            assert_ne!(report.verdict, dnssec_lens::Verdict::Secure);
        }
    }
}

/// The SOA record's line, and the rest of a zone whose last delegations could be lost without a trace.
fn transferred_zone() -> (String, String) {
    let delegations: String = (0..9_000).map(|number| format!("d{number}.shop.test. 300 NS ns.other.\n")).collect();
    let zone = Zone::new(&key_of("shop.test."), Denial::OptOut, "a NS ns.other.").text() + &delegations;
    let lines = zone.split_inclusive('\n').filter(|line| !line.starts_with('$'));
    lines.partition(|line| line.contains(" IN SOA "))
}

#[test]
fn a_transfer_without_its_end_is_never_ok() {
    let (soa, rest) = transferred_zone();
    let dig = "\n; <<>> DiG 9.18 <<>> @192.0.2.1 shop.test axfr";
    for (start, end, is_whole) in [
        (dig, "", false),
        (";; AXFR for shop.test.", "", false),
        (dig, "other.test. 1 IN SOA a. a. 1 1 1 1 1\n", false),
        (dig, &soa[..], true),
        (";; AXFR for shop.test.", &format!("{soa};; Received 1 B\n{}", key_of("shop.test.").ds()), true),
        (dig, ";; XFR size: 9010 records (messages 9, bytes 99999)\n", true),
        (&format!("{dig} +onesoa"), "", true),
        ("; no tool's output", "", true),
    ] {
        let text = format!("{start}\n{soa}{rest}{end}");
        for report in [report(Cursor::new(text.clone()), None), as_large(text)] {
            let is_refused = errors(&report) == ["input-unreadable"];
            let is_secure = report.verdict == dnssec_lens::Verdict::Secure;
            assert_eq!((is_secure, is_refused), (is_whole, !is_whole), "{start}: {}", report.summary);
        }
    }
}
