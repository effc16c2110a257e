//! Every way of writing one key and its DS must give the same two records.

mod common;

use std::io::Write;

use common::signer::*;
use common::*;
use dnssec_lens::dns::encoding::{base64, from_hex, hex_lower};
use dnssec_lens::input::redact;
use dnssec_lens::{Options, Session};

const KEY: &str = "GojIhhXUN/u4v54ZQqGSnyhWJwaubCvTmeexv7bR6edbkrSqQpF64cYbcB7wNcP+e+MAnLr+Wi9xMWyQLc8NAA==";
const DIGEST: &str = "B4C8C1FE2E7477127B27115656AD6256F424625BF5C1E2770CE6D6E37DF61D17";

fn fill(template: &str) -> String {
    let parts = [
        ("{K}", "example.net. 3600 IN DNSKEY 257 3 13 {key}"),
        ("{D}", "example.net. 3600 IN DS 55648 13 2 {digest}"),
        ("{key}", KEY),
        ("{key1}", &KEY[..56]),
        ("{key2}", &KEY[56..]),
        ("{digest}", DIGEST),
        ("{digest1}", &DIGEST[..56]),
        ("{digest2}", &DIGEST[56..]),
    ];
    parts.iter().fold(template.to_owned(), |text, (name, value)| text.replace(name, value))
}

fn contents(session: &Session) -> Vec<String> {
    let line =
        |record: &dnssec_lens::dns::Record| format!("{} {} {}", record.owner, record.rtype.0, hex_lower(&record.rdata));
    session.canonical_records().iter().map(line).collect()
}

#[track_caller]
fn assert_reads(input: impl AsRef<[u8]>) {
    let (session, shown) = (open(&input), String::from_utf8_lossy(input.as_ref()));
    let report = session.inspect(&Options::default(), NOW).unwrap().report;
    assert_eq!(contents(&session), contents(&open(fill("{K}\n{D}"))), "{shown}\n{:#?}", report.findings);
    assert_eq!(problems(&report), [""; 0], "{shown}");
}

#[test]
fn every_spelling_of_text() {
    let samples: Vec<&str> = include_str!("data/spellings.txt").split("\n==== ").skip(1).collect();
    assert!(samples.len() > 50);
    for sample in samples {
        let text = fill(sample.split_once('\n').unwrap().1);
        assert_reads(&text);
        assert_reads(text.replace('\n', "\r\n"));
        assert_reads(text.lines().map(|line| format!("> {line}\n")).collect::<String>());
    }
}

#[test]
fn every_example_in_the_docs_is_read_without_error() {
    let page = std::fs::read_to_string("docs/formats.md").unwrap();
    let examples: Vec<&str> = page.split("```text\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(examples.len() >= 12);
    for example in examples {
        let session = open(example);
        assert!(
            session.document.extent() > 0 && problems(&session.report_on_reading(None, NOW)).is_empty(),
            "{example}"
        );
    }
}

#[test]
fn encodings_and_invisible_characters() {
    let text = fill("; clé\n{K}\n{D}\n");
    let wide = |to_bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>();
    assert_reads(format!("\u{feff}{text}"));
    assert_reads(wide(u16::to_le_bytes, &format!("\u{feff}{text}")));
    assert_reads(wide(u16::to_be_bytes, &text));
    assert_reads(text.chars().map(|c| c as u8).collect::<Vec<u8>>());
    assert_reads(text.replace('\n', "\r"));
    assert_reads(text.replace(' ', "\u{a0}").replace("C1FE", "C1\u{200b}FE"));
    assert_reads(text.replace("DNSKEY", "\x1b[1;31mDNSKEY\x1b[0m"));
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    assert_reads(gzip.finish().unwrap());
    assert_eq!(lines(&open("Bücher.example. 1 IN A 192.0.2.1")), ["xn--bcher-kva.example. 1 IN A 192.0.2.1"]);
    assert_eq!(lines(&open(b"a. 1 IN TXT \"\xE9\xA0\"")), ["a. 1 IN TXT \"\\233\\160\""]);
}

fn message() -> Vec<u8> {
    let answers: Vec<u8> = records(&fill("{K}\n{D}")).iter().flat_map(|record| record.wire()).collect();
    [from_hex("0000818000010002000000000765").unwrap(), b"xample\x03net\0\0\xff\0\x01".to_vec(), answers].concat()
}

fn dump(width: usize, line: impl Fn(usize, &[u8], String) -> String) -> String {
    let printable =
        |row: &[u8]| row.iter().map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { '.' }).collect();
    message().chunks(width).enumerate().map(|(index, row)| line(index * width, row, printable(row)) + "\n").collect()
}

fn spaced(row: &[u8], group: usize, gap: &str) -> String {
    row.chunks(group).map(hex_lower).collect::<Vec<_>>().join(gap)
}

fn with_length(message: &[u8]) -> Vec<u8> {
    [&(message.len() as u16).to_be_bytes(), message].concat()
}

#[test]
fn every_spelling_of_bytes() {
    let (bytes, url_safe) = (message(), base64(&message()).replace('+', "-").replace('/', "_").replace('=', ""));
    assert_reads(&bytes);
    assert_reads(with_length(&bytes));
    for (group, gap) in [(1, " "), (1, ":"), (1, "-"), (2, " "), (500, ""), (30, "\n")] {
        assert_reads(spaced(&bytes, group, gap));
    }
    assert_reads(format!("char reply[] = {{\n0x{}\n}};", spaced(&bytes, 1, ", 0x")));
    assert_reads(format!("\"\\x{}\"", spaced(&bytes, 1, "\\x")));
    assert_reads(dump(16, |at, row, text| format!("{at:08x}: {:39}  {text}", spaced(row, 2, " "))));
    assert_reads(dump(16, |at, row, text| format!("{at:04x}   {:47}   {text}", spaced(row, 1, " "))));
    assert_reads(dump(16, |at, row, text| {
        format!(
            "{at:08x}  {:48}  |{text}|",
            row.chunks(8).map(|half| spaced(half, 1, " ")).collect::<Vec<_>>().join("  ")
        )
    }));
    assert_reads(dump(16, |at, row, _| format!("\t0x{at:04x}:  {}", spaced(row, 2, " "))));
    assert_reads(dump(48, |_, row, _| base64(row)));
    assert_reads(format!("https://resolver.example/dns-query?dns={url_safe}&x=1"));
}

fn ip_packet(protocol: u8, fragment: u16, payload: &[u8]) -> Vec<u8> {
    let header = format!("4500{:04X}0001{fragment:04X}40{protocol:02X}00007F0000017F000002", payload.len() + 20);
    [from_hex(&header).unwrap(), payload.to_vec()].concat()
}

fn pcap(packets: &[Vec<u8>]) -> Vec<u8> {
    let frame = |packet: &Vec<u8>| {
        [[NOW as u32, 0, packet.len() as u32, packet.len() as u32].map(u32::to_le_bytes).concat(), packet.clone()]
            .concat()
    };
    [from_hex("D4C3B2A1020004000000000000000000FFFF000065000000").unwrap(), packets.iter().flat_map(frame).collect()]
        .concat()
}

fn pcapng(packet: &[u8]) -> Vec<u8> {
    let block = |kind: u32, mut body: Vec<u8>| {
        body.resize(body.len().next_multiple_of(4), 0);
        let length = (body.len() as u32 + 12).to_le_bytes();
        [&kind.to_le_bytes()[..], &length, &body, &length].concat()
    };
    let (ticks, length) = (NOW as u64 * 1_000_000, packet.len() as u32);
    let head = [0, (ticks >> 32) as u32, ticks as u32, length, length].map(u32::to_le_bytes).concat();
    [
        block(0x0A0D_0D0A, from_hex("4D3C2B1A01000000FFFFFFFFFFFFFFFF").unwrap()),
        block(1, from_hex("65000000FFFF0000").unwrap()),
        block(6, [&head, packet].concat()),
    ]
    .concat()
}

#[test]
fn captures_of_udp_fragments_and_reordered_tcp() {
    let udp = [from_hex(&format!("0035C000{:04X}0000", message().len() + 8)).unwrap(), message()].concat();
    let stream = with_length(&message());
    let segment = |sequence: usize, flags: u8, data: &[u8]| {
        ip_packet(
            6,
            0,
            &[&from_hex(&format!("0035C000{sequence:08X}0000000050{flags:02X}FFFF00000000")).unwrap(), data].concat(),
        )
    };
    assert_reads(pcap(&[ip_packet(17, 0, &udp)]));
    assert_reads(pcap(&[ip_packet(17, 8, &udp[64..]), ip_packet(17, 0x2000, &udp[..64])]));
    assert_reads(pcap(&[
        segment(99, 0x12, &[]),
        segment(150, 0x10, &stream[50..]),
        segment(100, 0x10, &stream[..1]),
        segment(100, 0x10, &stream[..60]),
    ]));
    assert_reads(pcapng(&ip_packet(17, 0, &udp)));
    assert_reads(hex_lower(&[&[0; 12][..], &[8, 0], &ip_packet(17, 0, &udp)].concat()));
    assert_eq!(open(pcapng(&ip_packet(17, 0, &udp))).document.latest_retrieval(), Some(NOW));
}

#[test]
fn prose_is_skipped_and_a_bad_record_is_not() {
    for prose in [
        "Look in txt files",
        "Put it IN the box",
        "DNS TXT record is missing",
        "See a note",
        "Send the key (soon",
        "It's \"urgent",
        "My digest is ready",
    ] {
        assert_reads(fill(&format!("{prose}\n{{K}}\n{prose}\n{{D}}\nBest\n")));
    }
    for bad in [
        "www.example.net. 60 IN A 192.0.2",
        "www.example.net. 60 IN AA 1",
        "www IN MX ten mail",
        "DS = example.net. IN DS 1 13 2 XYZ",
        "$TTL 60\nexample.net. DS 55648 13 2 B4C8C1FE2E7477127B27115656A",
    ] {
        assert_eq!(errors(&check(fill(&format!("{{K}}\n{bad}\n{{D}}")))), ["syntax-error"], "{bad}");
    }
}

#[test]
fn positions_point_into_the_original_text() {
    let report = check("> 😀\r\n> a.example.\u{a0}60\u{200b} IN A 192.0.2.300\r\n");
    let place = &report.findings[0].places[0];
    assert_eq!((place.line, place.column, place.span), (Some(2), Some(23), Some((28, 39))));
}

#[test]
fn a_valid_zone_keeps_what_would_be_repaired_elsewhere() {
    let zone = "$ORIGIN example.\n@ 1 SOA a b 1 1 1 1 1\n>odd 1 TXT a\u{a0}b\nLook in txt files\nbücher 1 A 192.0.2.1\nexample 1 A 192.0.2.1";
    assert_eq!(lines(&open(zone)), lines(&open_with(zone, &strict())));
}

#[test]
fn destroyed_evidence_is_named_and_never_called_bogus() {
    let key = Signer::new("example.", 1);
    let rrsig = key.rrsig("example. 300 IN TXT one two");
    let google = format!(
        r#"{{"Status":0,"Question":[{{"name":"example.","type":16}}],"Answer":[{{"name":"example.","type":16,"TTL":1,"data":"onetwo"}},
        {{"name":"example.","type":46,"TTL":1,"data":"{}"}}]}}"#,
        rrsig.split_once("RRSIG ").unwrap().1.trim().replace("TXT", "txt")
    );
    let powershell = "Name        : example\nQueryType   : RRSIG\nAlgorithm   : 15\nSignature   : {12, 34, 56, 78...}";
    let nocrypto = reply(
        "example. TXT",
        "NOERROR",
        &format!("example. 300 IN TXT one two\n{} [omitted]\n", rrsig.rsplit_once(' ').unwrap().0),
        "",
    );
    let options = Options {
        anchors: Some(key.ds()),
        name: Some("example".into()),
        rtype: Some("TXT".into()),
        ..Options::default()
    };
    for text in [&google, powershell, &nocrypto] {
        let report = check_with(key.signed_keys() + text, &options);
        assert!(
            codes(&report).contains(&"evidence-destroyed")
                && errors(&report).is_empty()
                && report.verdict.name() == "indeterminate",
            "{text}\n{report:#?}"
        );
    }
}

#[test]
fn private_keys_are_never_shown_back() {
    let secret = "ODIyNjAzODQ2MjgwODAxMjI2NDUxOTAyMDQxNDIyNjI=";
    let forms = [
        format!("Private-key-format: v1.3\nAlgorithm: 15 (ED25519)\nPrivateKey: {secret}"),
        format!("{{\"privatekey\": \"Private-key-format: v1.2\\nAlgorithm: 15\\nPrivateKey: {secret}\\n\"}}"),
        format!("-----BEGIN PRIVATE KEY-----\n{secret}\n-----END PRIVATE KEY-----"),
        format!("> PrivateExponent: {}\n> {}", &secret[..24], &secret[24..]),
        format!("Private Key = {secret}"),
        format!("privateKey: |\n  {secret}"),
        format!("privateKey: >-\n  {secret}"),
        format!("PrivateKey:\u{a0}{secret}"),
    ];
    for form in forms {
        let text = fill(&format!("{{K}}\n{form}\n{{D}}"));
        let report = check(&text);
        assert!(codes(&report).contains(&"private-key") && codes(&report).contains(&"ds-match"), "{form}");
        for shown in [serde_json::to_string(&report).unwrap(), redact(text)] {
            assert!(!shown.contains(&secret[..12]) && !shown.contains(&secret[28..]), "{form}");
        }
    }
}

#[test]
fn a_digest_that_is_not_read_is_never_passed_over_in_silence() {
    let other = DIGEST.replace("B4", "00");
    for rest in [format!("<tr><td>{other}</td></tr>"), format!("Domain: example.net, and then {other}")] {
        assert_eq!(problems(&check(fill("{K}\n{D}\n") + &rest)), ["text-skipped"], "{rest}");
    }
}

#[test]
fn the_type_and_name_beside_a_record_s_data_are_honoured() {
    let heads = |text: &str| {
        let session = open(fill(&text.replace("{data}", "55648 13 2 {digest}")));
        let head =
            |record: &dnssec_lens::dns::Record| format!("{} {}", record.owner, session.registry.name(record.rtype));
        session.document.records.iter().map(head).collect::<Vec<_>>().join(", ")
    };
    let resource = |name, rtype| {
        format!(
            "resource \"record\" \"r\" {{\n records = [\"{{data}}\"]\n name = \"{name}\"\n type = \"{rtype}\"\n}}\n"
        )
    };
    assert_eq!(heads(&(resource("a.net", "DS") + &resource("b.net", "TXT"))), "a.net. DS, b.net. TXT");
    assert_eq!(heads("Type\tName\tContent\nCDS\ta.net\t{data}\nTXT\tb.net\t{data}"), "a.net. CDS, b.net. TXT");
    assert_eq!(heads("Domain: a.net\nType: DS\nHost: shop\nValue: {data}"), "shop.a.net. DS");
    assert_eq!(heads("Domain: a.net\nHost: Cloudflare\nValue: {data}"), "a.net. DS");
    assert_eq!(heads("shop.a.net:\n  type: DS\n  value: {data}"), "shop.a.net. DS");
    assert_eq!(heads("{K}\nType\tHost\tValue\nDS\tshop\t{data}\t300"), "example.net. DNSKEY, shop. DS");
}

#[test]
fn a_name_alone_points_to_a_lookup() {
    assert!(check("example.net\n").summary.contains("look it up") && !check("hello").summary.contains("look it up"));
}

#[test]
fn a_row_whose_digest_cannot_be_read_is_reported() {
    for (digest, code) in [
        ("1F987CC6583E92DF0890...", "evidence-destroyed"),
        ("1F98…0890", "evidence-destroyed"),
        ("1F987CC6583E92DF0890#1", "syntax-error"),
    ] {
        let rows = [
            ["Domain", "Key tag", "Algorithm", "Digest"],
            ["example.net", "55648", "13", "{digest}"],
            ["example.net", "2371", "13", digest],
        ];
        let html = rows.map(|row| format!("<tr><td>{}</td></tr>", row.join("</td><td>"))).concat();
        for table in [rows.map(|row| row.join("\t")).join("\n"), format!("<table>{html}</table>")] {
            assert_eq!(problems(&check(fill(&format!("{{K}}\n{table}")))), [code], "{table}");
        }
    }
}

#[test]
fn a_form_s_mistake_is_pointed_at_and_each_wrong_field_is_named() {
    let form = "> {K}\n> Key tag: 55648\n> Algorithm: 13\n> Digest type: 2\n> Digest: {digest}";
    let finding = |text: String| check(fill(&text)).findings.remove(0);
    for (old, new) in [(": 55648", ": 55649"), (": 13", ": 8"), (": 2", ": 1"), (": {digest}", ": {digest1}")] {
        let place = finding(form.replace(old, new)).places.remove(0);
        assert_eq!(place.excerpt.unwrap().marked, fill(&new[2..]));
    }
    let swapped = finding(form.replace(": 13", ": 02").replace(": 2", ": 13")).message;
    assert!(swapped.contains("digest type must be 2") && swapped.contains("algorithm must be 13"), "{swapped}");
}
