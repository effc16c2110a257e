//! The built-in types and the extension language.

mod common;

use std::io::Write;
use std::process::{Command, Stdio};

use common::*;
use dnssec_lens::dns::encoding::{base32, base64, from_hex, hex, quote};
use dnssec_lens::dns::{Name, Record};
use dnssec_lens::types::{FieldDef, Kind, Registry, Special, publish};
use dnssec_lens::{Options, wire};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

const EVERY_TYPE: &str = include_str!("data/every-type.zone");

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(4034),
        failure_persistence: None,
        ..Default::default()
    })
}

fn bytes(sizes: std::ops::Range<usize>, spell: fn(&[u8]) -> String) -> BoxedStrategy<String> {
    vec(any::<u8>(), sizes).prop_map(move |bytes| spell(&bytes)).boxed()
}

/// Text for one field. Where a field depends on another, the two are fixed to values that fit.
fn field_text(field: &FieldDef) -> BoxedStrategy<String> {
    let one_of = |texts: &[&'static str]| select(texts.to_vec()).prop_map(String::from).boxed();
    let pattern = |pattern: &'static str| pattern.boxed();
    match field.shape.kind {
        _ if field.name == "gateway-type" => one_of(&["3"]),
        Kind::Integer(2) if field.name == "flags" => pattern("[0-9]{1,4}"),
        Kind::Integer(size) => (0..1u64 << (8 * size)).prop_map(|number| number.to_string()).boxed(),
        Kind::Period | Kind::Time => any::<u32>().prop_map(|number| number.to_string()).boxed(),
        Kind::Type => pattern("TYPE[0-9]{1,3}"),
        Kind::TypeBitmap => pattern("(TYPE[0-9]{1,4} ){0,6}"),
        Kind::Ipv4 => any::<std::net::Ipv4Addr>().prop_map(|address| address.to_string()).boxed(),
        Kind::Ipv6 | Kind::Special(Special::A6Suffix) => {
            any::<std::net::Ipv6Addr>().prop_map(|address| address.to_string()).boxed()
        }
        Kind::HalfIpv6 => pattern("[0-9a-f]{1,4}(:[0-9a-f]{1,4}){3}"),
        Kind::Name { .. } | Kind::Special(Special::Gateway | Special::Relay) => {
            pattern(r"(([a-zA-Z'*]|\\[01][0-9]{2}){1,8}\.){1,3}")
        }
        Kind::String | Kind::RawString | Kind::Special(Special::DashedString) => bytes(0..20, quote),
        Kind::Base32 => bytes(1..24, base32),
        Kind::Base64 | Kind::Special(Special::HipKey | Special::KeyData | Special::DashedBase64) => {
            bytes(1..70, base64)
        }
        Kind::Hex | Kind::CountedHex | Kind::Special(Special::HipHit | Special::Atma) => bytes(1..30, hex),
        Kind::Eui(size) => bytes(size..size + 1, |bytes| bytes.chunks(1).map(hex).collect::<Vec<_>>().join("-")),
        Kind::Special(special) => match special {
            Special::Protocol | Special::A6Prefix => pattern("[1-9][0-9]?"),
            Special::Wks => pattern("([0-9]{1,3} ){0,5}"),
            Special::Nxt => pattern("(TYPE[1-9][0-9]? ){0,5}"),
            Special::Nsap => pattern("0x([0-9a-f]{2}){1,20}"),
            Special::Apl => pattern(r"(!?(1:10\.[0-9]\.0\.[0-9]/[12][0-9]|2:[0-9a-f]{4}::/[0-9]{2}) ){0,3}"),
            Special::Loc => pattern(
                r"[0-8][0-9] [0-5][0-9] [0-5]\.[0-9]{3} [NS] 1[0-7][0-9] [EW] -?[0-9]{1,4}\.[0-9]{2}m( [0-9]{1,6}m){0,3}",
            ),
            Special::SvcParams => {
                pattern(r#"(port=[0-9]{1,4} )?(alpn=h[23](,[a-z]{1,4})? )?(ohttp )?(key[2-9][0-9]{2}="[a-z ]{0,5}")?"#)
            }
            Special::RelayType => one_of(&["0 3", "1 3"]),
            Special::Tag => pattern("[a-z0-9]{1,15}"),
            Special::SizedBase64 => bytes(0..20, |bytes| format!("{} {}", bytes.len(), base64(bytes))),
            Special::NodeNumber => pattern("[0-9]{1,19}"),
            Special::Opaque => bytes(0..9, |bytes| format!("\\# {} {}", bytes.len(), hex(bytes))),
            _ => one_of(&[""]),
        },
    }
}

fn read_one(line: &str) -> Record {
    let mut session = open_with(line, &strict());
    assert_eq!(session.document.records.len(), 1, "{line}: {}", session.report_on_reading(None, NOW).summary);
    session.document.records.remove(0)
}

fn assert_round_trips(record: &Record) {
    let registry = Registry::built_in();
    let (wire, fields) = wire::record_fields(registry, record, NOW);
    assert_tiles(&fields, 0..wire.len());
    if registry.get(record.rtype).unwrap().validate(&record.rdata).is_ok() {
        let text = registry.print(record);
        assert_eq!(read_one(&text).wire(), wire, "{text}");
        assert_eq!(read_one(&Registry::print_generic(record)).wire(), wire);
    }
}

#[test]
fn every_built_in_stanza_loads() {
    let heads = Registry::BUILT_IN_STANZAS.lines().filter(|line| line.starts_with(char::is_alphabetic));
    assert_eq!(Registry::built_in().iter().count(), heads.count());
}

#[test]
fn every_type_goes_from_text_to_wire_to_text_and_its_fields_tile_it() {
    for definition in Registry::built_in().iter() {
        let fields: Vec<_> = definition.fields.iter().map(field_text).collect();
        let outcome = runner(48).run(&fields, |words| {
            assert_round_trips(&read_one(&format!("a.example. 60 IN {} {}", definition.name, words.join(" "))));
            Ok(())
        });
        outcome.unwrap();
    }
}

#[test]
fn altered_bytes_of_every_type_still_tile_and_print_to_what_reads_back() {
    for record in open(EVERY_TYPE).document.records {
        let change = (0..record.rdata.len().max(1), any::<u8>(), 0..3usize);
        let outcome = runner(64).run(&change, |(at, byte, cut)| {
            let mut rdata = record.rdata.to_vec();
            rdata.get_mut(at).into_iter().for_each(|old| *old = byte);
            rdata.truncate(rdata.len().saturating_sub(cut));
            assert_round_trips(&record.with_rdata(rdata));
            Ok(())
        });
        outcome.unwrap();
    }
}

/// The data that BIND makes of a record's text, or its complaint.
fn bind_reads(text: &str) -> Result<Vec<u8>, String> {
    let piped = Stdio::piped;
    let mut checker =
        Command::new("named-rrchecker").arg("-u").stdin(piped()).stdout(piped()).stderr(piped()).spawn().unwrap();
    writeln!(checker.stdin.take().unwrap(), "{text}").unwrap();
    let output = checker.wait_with_output().unwrap();
    let generic = String::from_utf8(output.stdout).unwrap();
    let (_, data) = generic.split_once("\\#").ok_or(String::from_utf8(output.stderr).unwrap())?;
    Ok(from_hex(&data.split_whitespace().skip(1).collect::<String>()).unwrap())
}

#[test]
fn bind_loads_what_we_print_with_the_same_bytes() {
    let session = open_with(EVERY_TYPE, &strict());
    assert_eq!(errors(&session.report_on_reading(None, NOW)), [""; 0]);
    let known_to_bind = String::from_utf8(Command::new("named-rrchecker").arg("-T").output().unwrap().stdout).unwrap();
    for definition in session
        .registry
        .iter()
        .filter(|d| !d.number.is_pseudo() && d.fields[0].shape.kind != Kind::Special(Special::Opaque))
    {
        assert!(
            session.document.records.iter().any(|record| record.rtype == definition.number),
            "no {}",
            definition.name
        );
    }
    for record in &session.document.records {
        let is_known = known_to_bind.lines().any(|name| name == session.registry.name(record.rtype));
        let line = if is_known { session.registry.print(record) } else { Registry::print_generic(record) };
        assert_eq!(bind_reads(line.strip_prefix("example. 60 ").unwrap()), Ok(record.rdata.to_vec()), "{line}");
    }
}

fn with_types(stanzas: &str) -> Options {
    Options { types: Some(stanzas.into()), ..Options::default() }
}

#[test]
fn a_new_type_gets_text_fields_and_canonical_form_from_its_stanza() {
    let options = with_types(
        "TOY:65300:A A toy\n  I1[RED=1]:colour Its colour\n  # note\n\n  N[L]:maker\n  N:seller\n  S[M]:words\n",
    );
    let session = open_with("x. 1 IN toy red Maker. Seller. 'a ;b' c", &options);
    assert_eq!(lines(&session), ["x. 1 IN TOY RED Maker. Seller. \"a ;b\" \"c\""]);
    assert_eq!(
        session.registry.print(&session.canonical_records()[0]),
        "x. 1 IN TOY RED maker. Seller. \"a ;b\" \"c\""
    );
    let (_, fields) = wire::record_fields(&session.registry, &session.document.records[0], NOW);
    assert_eq!(
        (fields[5].label.as_str(), fields[5].value.as_str(), fields[5].explanation.as_str()),
        ("Colour", "1 (RED)", "Its colour.")
    );
}

#[test]
fn a_bad_stanza_is_refused_with_its_line_and_the_others_load() {
    let cases = [
        ("BAD:65301\n Q9", 4, "\"Q9\" is not a known field kind"),
        ("BAD:65301\n B64\n I1", 4, "must be the last"),
        ("CH:65301\n I1", 3, "clashes with a class"),
        ("TYPE7:65301\n I1", 3, "TYPEnn"),
        ("BAD:65536\n I1", 3, "from 1 to 65535"),
        ("BAD:65301:Q\n I1", 3, "is not an option"),
        ("BAD:65301", 3, "field lines"),
        ("BAD:65301\n I1[BIG=256]", 4, "does not fit"),
        ("BAD:65301\n A[C]", 4, "does not take"),
        ("BAD:65301\n Z[IPSECKEY]", 4, "follows two I1"),
        ("BAD:65301\n Z[HIPPK]", 4, "go together"),
    ];
    for (bad, line, reason) in cases {
        let session =
            open_with("a. 1 ONE 1\na. 1 TWO 2", &with_types(&format!("ONE:65300\n I1\n{bad}\nTWO:65302\n I2\n")));
        let finding = &session.report_on_reading(None, NOW).findings[0];
        assert!(finding.message.contains(reason), "{}", finding.message);
        assert_eq!((finding.places[0].line, session.document.records.len()), (Some(line), 2), "{bad}");
    }
}

#[test]
fn published_stanzas_read_back_as_they_were() {
    let registry = Registry::built_in();
    let session = open(publish::zone(registry.iter(), &Name::parse("arpa").unwrap(), None).unwrap());
    assert_eq!(errors(&session.inspect(&Options::default(), NOW).unwrap().report), [""; 0]);
    for definition in registry.iter() {
        let owner = Name::parse(&format!("{}.rrtype.arpa", definition.number.0)).unwrap();
        let record = session.document.records.iter().find(|record| record.owner == owner).unwrap();
        assert_eq!(publish::stanza(&publish::strings(&record.rdata).unwrap()).unwrap().lines, definition.lines);
    }
}
