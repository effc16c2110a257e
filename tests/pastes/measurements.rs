//! Dumps, measurements and captures.

use dnssec_lens::dns::encoding::{base64, from_hex};
use dnssec_lens::{Options, Verdict};

use crate::WORLD;
use crate::common::signer::{DAY, Signer};
use crate::common::world::{DATA, Denial, World, Zone, key_of, question};
use crate::common::{NOW, check, check_with, codes, errors, lines, open, problems};

/// An IPv4 packet from 192.0.2.53. `fragment` is its flags and offset.
fn packet(message: &[u8], fragment: u16) -> Vec<u8> {
    let length = |header: usize| ((header + message.len()) as u16).to_be_bytes();
    let ip =
        [&[0x45, 0][..], &length(28), &[0, 7], &fragment.to_be_bytes(), &[64, 17, 0, 0, 192, 0, 2, 53, 192, 0, 2, 9]];
    [&ip.concat()[..], &[0, 53, 200, 0], &length(8), &[0, 0], message].concat()
}

fn capture(link: u32, frames: &[(i64, Vec<u8>)]) -> Vec<u8> {
    let mut bytes = [from_hex("D4C3B2A1020004000000000000000000FFFF0000").unwrap(), link.to_le_bytes().into()].concat();
    for (moment, frame) in frames {
        bytes.extend(
            [*moment as u32, 0, frame.len() as u32, frame.len() as u32].iter().flat_map(|word| word.to_le_bytes()),
        );
        bytes.extend(frame);
    }
    bytes
}

const RAW_IP: u32 = 101;

#[test]
fn each_link_layer_gives_the_same_records() {
    let message = WORLD.resolve(&question("www.shop.test. A")).wire();
    let ip = packet(&message, 0);
    let pppoe = [&[0x11, 0, 0, 1][..], &(ip.len() as u16 + 2).to_be_bytes(), &[0, 0x21]].concat();
    let nflog = [&[2, 0, 0, 0, 5, 0, 10, 0, 0, 0, 0, 0][..], &(ip.len() as u16 + 4).to_le_bytes(), &[9, 0]].concat();
    let headers = [
        (9, vec![0xFF, 3, 0, 0x21]),
        (9, vec![0x21]),
        (51, pppoe.clone()),
        (1, [&[0; 12][..], &[0x88, 0x64], &pppoe].concat()),
        (1, [&[0; 12][..], &[0x81, 0, 0, 7, 0x88, 0x64], &pppoe].concat()),
        (239, nflog),
    ];
    for (link, header) in headers {
        assert_eq!(
            lines(&open(capture(link, &[(NOW, [header, ip.clone()].concat())]))),
            lines(&open(&message)),
            "{link}"
        );
    }
}

#[test]
fn a_lone_fragment_is_reported() {
    const MORE_FRAGMENTS: u16 = 0x2000;
    let report = check(capture(RAW_IP, &[(NOW, packet(&[0; 64], MORE_FRAGMENTS))]));
    assert!(
        report
            .findings
            .iter()
            .any(|finding| finding.code == "capture-incomplete" && finding.message.contains("192.0.2.53"))
    );
}

#[test]
fn a_capture_is_judged_packet_by_packet() {
    let look = |key: &Signer, moment: i64| {
        let world = WORLD.with(Zone::new(key, Denial::Nsec, DATA));
        ["shop.test. DNSKEY", "www.shop.test. A"]
            .map(|asked| (moment, packet(&world.resolve(&question(asked)).wire(), 0)))
    };
    // Between the two looks the first signatures expire, and the key is replaced.
    let earlier = look(&key_of("shop.test.").during(-9 * DAY, -4 * DAY), NOW - 8 * DAY);
    let bytes = capture(RAW_IP, &[earlier, look(&Signer::new("shop.test.", 99), NOW)].concat());
    assert_eq!(errors(&check(&bytes)), [""; 0]);
    let at_the_end = Options { at: Some(dnssec_lens::dns::time::rfc3339(NOW)), ..Options::default() };
    assert!(errors(&check_with(&bytes, &at_the_end)).contains(&"rrsig-expired"));
}

#[test]
fn ripe_atlas_results_are_replies_from_their_servers() {
    let result = |asked: &str| {
        let abuf = base64(&WORLD.resolve(&question(asked)).wire());
        format!(r#"{{"dst_addr": "192.0.2.1", "timestamp": {NOW}, "result": {{"abuf": "{abuf}"}}}}"#)
    };
    let results = [". DNSKEY", "test. DS", "test. DNSKEY", "test. SOA"].map(result).join(",");
    assert_eq!(check_with(format!("[{results}]"), &World::options()).verdict, Verdict::Secure);
    assert_eq!(problems(&check(r#"{"dst_addr": "192.0.2.1", "error": {"timeout": 5000}}"#)), ["resolver-failed"]);
}

#[test]
fn records_given_field_by_field_are_read_whole() {
    let expected = [
        "a.test. 60 IN DNSKEY 256 3 13 AAAA",
        "a.test. 60 IN RRSIG DNSKEY 13 2 60 20270101000000 20260101000000 7 a.test. AAAA",
        "a.test. 60 IN NSEC b.a.test. A RRSIG",
    ];
    let technitium = r#"{"RCODE": "NoError", "Question": [{"Name": "a.test", "Type": "DNSKEY"}], "Answer": [
        {HEAD "DNSKEY", "RDATA": {"Flags": "ZoneKey", "Protocol": 3, "Algorithm": "ECDSAP256SHA256", "PublicKey": "AAAA"}},
        {HEAD "RRSIG", "RDATA": {"TypeCovered": "DNSKEY", "Algorithm": "ECDSAP256SHA256", "Labels": 2, "OriginalTtl": 60, "KeyTag": 7,
         "SignatureExpiration": "2027-01-01T00:00:00Z", "SignatureInception": "2026-01-01T00:00:00Z", "SignersName": "a.test", "Signature": "AAAA"}},
        {HEAD "NSEC", "RDATA": {"NextDomainName": "b.a.test", "Types": ["A", "RRSIG"]}}]}"#
        .replace("HEAD", r#""Name": "a.test", "Class": "IN", "TTL": "60 (1m)", "Type":"#);
    let zdns = r#"{"name": "a.test", "results": {"DNSKEY": {"status": "NOERROR", "data": {"answers": [
        {HEAD "DNSKEY", "flags": 256, "protocol": 3, "algorithm": 13, "public_key": "AAAA"},
        {HEAD "RRSIG", "type_covered": 48, "algorithm": 13, "labels": 2, "original_ttl": 60, "keytag": 7,
         "expiration": "20270101000000", "inception": "20260101000000", "signer_name": "a.test.", "signature": "AAAA"},
        {HEAD "NSEC", "next_domain": "b.a.test", "type_bit_map": "A RRSIG"}]}}}}"#
        .replace("HEAD", r#""name": "a.test", "class": "IN", "ttl": 60, "type":"#);
    for json in [technitium, zdns] {
        assert_eq!(lines(&open(&json)), expected);
        assert!(codes(&check(json.replace("\"AAAA\"", "[]"))).contains(&"evidence-destroyed"));
    }
}

#[test]
fn records_after_a_negative_cache_entry_are_that_name_s() {
    let dump = "$DATE 20260101000000\na.test. 60 IN A 192.0.2.1\nb.test. 60 \\-AAAA ;-$NXRRSET\n\t60 A 192.0.2.2\n";
    assert_eq!(lines(&open(dump)), ["a.test. 60 IN A 192.0.2.1", "b.test. 60 IN A 192.0.2.2"]);
}

#[test]
fn a_binary_format_that_is_not_read_is_named_with_its_converter() {
    let tap = [&[0; 20][..], b"protobuf:dnstap.Dnstap"].concat();
    for (bytes, converter) in
        [(tap, "dnstap-read"), (from_hex("00000002000000016B27844E00000000").unwrap(), "named-compilezone")]
    {
        assert!(check(bytes).findings[0].commands[0].command.starts_with(converter));
    }
}
