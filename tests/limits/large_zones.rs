//! Zone files that are read piece by piece.

use std::io::{Cursor, Read, Write};

use dnssec_lens::input::Stream;
use dnssec_lens::{Options, Report, Session, limits};

use crate::assert_stopped;
use crate::common::world::{Denial, World, Zone, key_of};
use crate::common::{NOW, codes, errors};

fn report(bytes: impl Read + 'static, length: Option<u64>) -> Report {
    let options = Options { anchors: Some(key_of("shop.test.").ds()), ..Options::default() };
    let stream = Stream { name: "zone".into(), reader: Box::new(bytes), length };
    Session::read_streams(vec![stream], &options).unwrap().inspect(&options, NOW).unwrap().report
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
