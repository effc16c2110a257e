//! DNS messages: compression, EDNS, and broken ones.

mod common;

use common::*;
use dnssec_lens::dns::encoding::from_hex;
use dnssec_lens::types::Registry;
use dnssec_lens::wire::message_fields;

/// A reply to "a.example. MX" with one compressed answer, then `additional`.
fn reply(additional: &str) -> Vec<u8> {
    let count = u8::from(!additional.is_empty());
    let text = format!(
        "1234 81A0 0001 0001 0000 000{count} 0161076578616D706C6500 000F 0001 C00C 000F 0001 0000003C 0007 000A 026D78C00E {additional}"
    );
    from_hex(&text.replace(' ', "")).unwrap()
}

fn with_options(options: &str) -> Vec<u8> {
    reply(&format!("00 0029 04D0 01008000 {:04X} {options}", options.replace(' ', "").len() / 2))
}

fn explained(message: &[u8]) -> Vec<String> {
    let fields = message_fields(Registry::built_in(), message, NOW);
    assert_tiles(&fields, 0..message.len());
    flatten(&fields)
}

#[track_caller]
fn assert_shows(message: &[u8], expected: &[&str]) {
    let fields = explained(message);
    assert!(expected.iter().all(|line| fields.iter().any(|field| field == line)), "{fields:#?}");
}

#[test]
fn names_are_decompressed_and_pointers_explained() {
    assert_eq!(lines(&open(reply(""))), ["a.example. 60 IN MX 10 mx.example."]);
    assert_shows(&reply(""), &["Pointer: example. at offset 14", "AD: 1", "CD: 0", "Flags: NOERROR qr rd ra ad"]);
}

#[test]
fn edns_is_shown_field_by_field() {
    let message = with_options(
        "000F0005 0007 6F6C64  00030002 6E31  000A0010 0102030405060708 1112131415161718 \
        00080007 0001 1800 C00002  000C0003 000000  000E0004 4F66 9728  00050002 0D0F  FDE90001 FF",
    );
    let expected = [
        "Error: 7 (Signature Expired)",
        "Text: \"old\"",
        "Identifier: \"n1\"",
        "Server cookie: 1112131415161718",
        "Address: 192.0.2.0",
        "Padding: 3 bytes",
        "Key tag: 20326",
        "Key tag: 38696",
        "Algorithm: 15 (ED25519)",
        "Unknown option: FF",
        "DO: 1",
        "Header: BADVERS qr rd ra ad",
    ];
    assert_shows(&message, &expected);
    assert_eq!(open(message).document.messages[0].extended_errors, [(7, "old".to_owned())]);
}

#[test]
fn tsig_and_sig0_have_their_layouts() {
    let tsig =
        reply("016B00 00FA 00FF 00000000 001F 0B686D61632D73686132353600 000065000000 012C 0002ABCD 1234 0012 0000");
    assert_shows(&tsig, &["Algorithm: hmac-sha256.", "Time signed: 1694498816", "Value: q80=", "Error: 18 (BADTIME)"]);
    let sig0 = reply("00 0018 00FF 00000000 0017 0000 0F 00 00000000 6B27C740 6B27C740 0001 016B00 ABCD");
    assert_shows(&sig0, &["Type covered: 0 (TYPE0)", "Signer: k."]);
}

#[test]
fn a_broken_message_is_read_up_to_the_marked_bytes() {
    let marked = |message: &[u8]| {
        let (session, _) = (open(message), explained(message));
        let finding = &session.report_on_reading(None, NOW).findings[0];
        (finding.code.clone(), finding.places[0].start..finding.places[0].end, session.document.records.len())
    };
    assert_eq!(marked(&reply("C0FF 0001 0001 00000000 0000")), ("message-malformed".into(), 46..48, 1));
    assert_eq!(marked(&reply("C02E 0001 0001 00000000 0000")), ("message-malformed".into(), 46..48, 1));
    assert_eq!(marked(&reply("00 0001 0001 00000000 0009 00")), ("message-malformed".into(), 55..57, 1));
    assert_eq!(marked(&reply("00 0001 0001 00000000 0005 0102030405")), ("rdata-malformed".into(), 61..62, 2));
    assert_eq!(marked(&with_options("000F0009 00")), ("rdata-malformed".into(), 57..62, 1));
}

#[test]
fn fields_tile_a_message_wherever_it_is_cut() {
    let message = with_options("000F0002 0007");
    for length in 0..message.len() {
        assert!(explained(&message[..length]).iter().any(|field| field.starts_with("Unreadable")), "{length}");
    }
}
