//! Archives and links. The samples in tests/data/stored were written by earlier versions: never change them.

mod common;

use common::*;
use dnssec_lens::check::Verdict;
use dnssec_lens::detached::{binary, chain, text};
use dnssec_lens::dns::encoding::from_hex;
use dnssec_lens::dns::{Name, Record, Type};
use dnssec_lens::link::{SharedState, pack, unpack};
use dnssec_lens::types::Registry;
use dnssec_lens::{Options, limits};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("tests/data/stored/{name}")).unwrap()
}

fn anchored() -> Options {
    Options { anchors: String::from_utf8(sample("anchor.txt")).ok(), ..Options::default() }
}

fn archive() -> Options {
    Options { from: Some("detached".into()), ..Options::default() }
}

fn contents(records: &[Record]) -> Vec<(Option<i64>, Vec<u8>)> {
    records.iter().map(|record| (record.retrieved, record.wire())).collect()
}

#[test]
fn version_1_archives_open_with_their_verdicts() {
    let years_later = NOW + 20 * 365 * 86_400;
    for (name, verdict) in [
        ("secure-1.txt", Verdict::Secure),
        ("secure-1.bin", Verdict::Secure),
        ("denial-1.txt", Verdict::Secure),
        ("absent-1.txt", Verdict::Bogus),
    ] {
        assert_eq!(open(sample(name)).inspect(&anchored(), years_later).unwrap().report.verdict, verdict, "{name}");
    }
}

#[test]
fn a_version_2_archive_opens_with_the_outcome_of_each_subject() {
    let years_later = NOW + 20 * 365 * 86_400;
    let report = open(sample("mixture-2.txt")).inspect(&anchored(), years_later).unwrap().report;
    let outcomes: Vec<_> = report.subjects.iter().map(|one| (one.subject.as_str(), one.label.as_str())).collect();
    assert_eq!(
        outcomes,
        [("www.no-signature.test A", "Error"), ("the rest of the input", "Error"), ("www.ecdsa.test A", "OK")]
    );
    assert_eq!(report.verdict, Verdict::Bogus);
}

#[test]
fn an_archive_never_supplies_its_own_anchor() {
    let with_its_anchor = [sample("anchor.txt"), sample("secure-1.txt")].concat();
    assert_eq!(codes(&check(with_its_anchor))[0], "anchor-no-key");
}

#[test]
fn the_binary_form_proves_denials_and_cannot_prove_absence_of_a_signature() {
    let through_binary = |name: &str| {
        let document = open(sample(name)).document;
        let (question, registry) = (document.question.unwrap(), Registry::built_in());
        let options = Options {
            name: Some(question.name.to_string()),
            rtype: Some(registry.name(question.rtype).into()),
            ..anchored()
        };
        check_with(binary::write(&document.records, NOW), &options).verdict
    };
    assert_eq!(
        (through_binary("denial-1.txt"), through_binary("absent-1.txt")),
        (Verdict::Secure, Verdict::Indeterminate)
    );
}

#[test]
fn a_chain_is_read_with_or_without_its_lifetime() {
    let document = open(sample("secure-1.txt")).document;
    let (bytes, options) = (
        chain::write(&document.records),
        Options { at: document.latest_retrieval().map(dnssec_lens::dns::time::compact), ..anchored() },
    );
    assert_eq!([&bytes[..], &bytes[2..]].map(|bytes| check_with(bytes, &options).verdict), [Verdict::Secure; 2]);
    assert_tiles(&open(&bytes).source_dump(0, NOW).unwrap().fields, 0..bytes.len());
}

#[test]
fn a_saved_lookup_is_written_back_unchanged() {
    let session = open(sample("denial-1.txt"));
    let written = text::write(&session.registry, &session.document, Some(NOW));
    let again = open(&written);
    assert_eq!(text::write(&again.registry, &again.document, Some(NOW)), written);
    assert_eq!(
        (again.document.messages.len(), contents(&again.document.records)),
        (session.document.messages.len(), contents(&session.document.records))
    );
}

#[test]
fn compression_offsets_count_from_each_block() {
    let records = open("$DATE 20250310120000\na. 1 NS a.\n$DATE 21070101000000\nb. 1 NS c.b.").document.records;
    let expected = "67CED440 0001 016100 0002 0001 00000001 0002 C000  0000000101B01100 0001 016200 0002 0001 00000001 0004 0163C000  20";
    assert_eq!(binary::write(&records, 0), from_hex(&expected.replace(' ', "")).unwrap());
}

#[test]
fn a_block_holds_at_most_65535_records() {
    let records = vec![Record { retrieved: Some(NOW), ..Record::new(Name::root(), Type::A, 1, [0; 4]) }; 65_536];
    let read = open(binary::write(&records, 0)).document.records;
    assert_eq!((read.len(), read[65_534].group + 1), (65_536, read[65_535].group));
}

#[test]
fn a_damaged_archive_gives_what_came_before_and_the_offset() {
    let whole = sample("secure-1.bin");
    let all = open(&whole).document.records;
    for length in (1..whole.len()).step_by(7) {
        let session = open_with(&whole[..length], &archive());
        let intact = all.iter().filter(|record| record.place.end as usize <= length).count();
        if dnssec_lens::input::is_text(&whole[..length]) {
            continue;
        }
        assert_eq!(contents(&session.document.records), contents(&all[..intact]));
        assert!(session.report_on_reading(None, NOW).summary.contains("damaged at byte"), "{length}");
        assert_tiles(&session.source_dump(0, NOW).unwrap().fields, 0..length);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2540), failure_persistence: None, cases: 96, ..ProptestConfig::default() })]

    #[test]
    fn both_forms_keep_every_record_and_time(
        blocks in vec((prop_oneof![0..0x2200_0000i64, 0..1i64 << 33, 0..1i64 << 44], vec((0..1000usize, "([aAb]{1,2}\\.){1,3}", any::<u32>()), 1..6)), 1..5),
    ) {
        let pool = open(include_str!("data/every-type.zone")).document.records;
        let record = |moment, (pick, owner, ttl): &(usize, String, u32)| Record { retrieved: Some(moment), owner: Name::parse(owner).unwrap(), ttl: *ttl, ..pool[pick % pool.len()].clone() };
        let records: Vec<Record> = blocks.iter().flat_map(|(moment, picks)| picks.iter().map(|pick| record(*moment, pick))).collect();
        let from_binary = open_with(binary::write(&records, 0), &archive());
        prop_assert_eq!(contents(&from_binary.document.records), contents(&records));
        let from_text = open(text::write(&from_binary.registry, &from_binary.document, Some(0)));
        prop_assert_eq!(contents(&from_text.document.records), contents(&records));
        prop_assert_eq!(binary::write(&from_text.document.records, 0), binary::write(&records, 0));
    }
}

#[test]
fn a_version_1_link_opens_whole() {
    let state = unpack(String::from_utf8(sample("link-1.txt")).unwrap().trim()).unwrap();
    let options = Options {
        at: Some("20300101000000".into()),
        types: Some("TOY:65300\n I1".into()),
        origin: Some("example".into()),
        ..Options::default()
    };
    assert_eq!(
        state,
        SharedState { text: "box 60 IN TOY 7".into(), options, record: Some(0), tab: Some("Diagram".into()) }
    );
    assert_eq!(unpack(&pack(state.clone()).unwrap()), Ok(state));
}

#[test]
fn links_are_limited_and_hold_no_private_key() {
    let link = |text: String| pack(SharedState { text, ..SharedState::default() });
    assert!(link("a".repeat(limits::LINK_BYTES - 100)).is_some() && link("a".repeat(limits::LINK_BYTES)).is_none());
    let mut bomb = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut bomb, &vec![b' '; limits::LINK_BYTES + 1]).unwrap();
    assert!(
        unpack(&format!("1.{}", dnssec_lens::dns::encoding::base64_url(&bomb.finish().unwrap())))
            .unwrap_err()
            .contains("limit")
    );
    assert!(unpack("2.AAAA").unwrap_err().contains("newer") && unpack("1.AAAA").unwrap_err().contains("damaged"));
    let opened = unpack(&link("PrivateKey: ODIyNjAzODQ2MjgwODAxMjI2NDUxOTAy".into()).unwrap()).unwrap();
    assert_eq!(opened.text, format!("PrivateKey: {}", "*".repeat(32)));
}

#[test]
fn a_saved_probe_opens_with_its_servers() {
    let options = Options { anchors: String::from_utf8(sample("probe-anchor.txt")).ok(), ..Options::default() };
    let report = check_with(sample("probe-1.txt"), &options);
    assert_eq!((report.verdict, &*report.findings[0].code), (Verdict::Bogus, "rrsig-expired"));
    assert!(report.summary.starts_with("1 of 3 servers"), "{}", report.summary);
}
