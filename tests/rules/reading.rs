use dnssec_lens::Report;
use dnssec_lens::dns::encoding::from_hex;
use dnssec_lens::input::File;
use dnssec_lens::rules::Severity::{Error, Info, Warning};
use dnssec_lens::{Options, Session, view};

use crate::Case;
use crate::common::*;

pub fn cases() -> Vec<Case> {
    let hex = |text: &str| from_hex(&text.replace(' ', "")).unwrap();
    let with_types =
        |stanzas: &str, text| check_with(text, &Options { types: Some(stanzas.into()), ..Options::default() });
    let session = open("a. 1 A 192.0.2.1");
    let cut_capture =
        hex("D4C3B2A1 02000400 00000000 00000000 FFFF0000 01000000 00000000 00000000 40000000 40000000 00");
    let anchor = "<TrustAnchor><Zone>.</Zone><KeyDigest validFrom=\"2010-01-01T00:00:00Z\" validUntil=\"2011-01-01T00:00:00Z\"><KeyTag>1</KeyTag>\
        <Algorithm>8</Algorithm><DigestType>1</DigestType><Digest>0123456789ABCDEF0123456789ABCDEF01234567</Digest></KeyDigest></TrustAnchor>";
    let cut_session = Session::open(
        vec![
            File { name: "a".into(), bytes: cut_capture },
            File { name: "b".into(), bytes: "a. 1 A 192.0.2.1".into() },
        ],
        &Options::default(),
    );
    let beside_empty = ["a. 1 A 192.0.2.1", ""].map(|text| File { name: "a".into(), bytes: text.into() });
    let beside_empty = Session::open(beside_empty.into(), &Options::default()).unwrap();
    vec![
        ("input-empty", Warning, beside_empty.inspect(&Options::default(), NOW).unwrap().report),
        ("records-unread", Warning, check("a. 1 A 192.0.2.1\nanswer={\\\"answer\\\":[{\\\"type\\\":1}]}")),
        ("evidence-cut-off", Warning, {
            let saved = session.evidence_text(&Options::default(), NOW, true).unwrap();
            check(&saved[..saved.len() - 9])
        }),
        ("bad-usage", Error, Report::refusal("No such file.", NOW)),
        ("no-keys", Error, session.report_on_reading(session.key_tags().1, NOW)),
        ("input-unreadable", Error, check("hello")),
        ("odd-space", Warning, check_with("a. 1 NS b.\u{a0}.", &strict())),
        (
            "limit-exceeded",
            Error,
            check(
                (0..17)
                    .map(|tag| format!("a. 1 RRSIG A 15 1 1 2000000000 1000000000 {tag} a. AA==\n"))
                    .collect::<String>(),
            ),
        ),
        ("stanza-invalid", Error, with_types("BAD:1000\n Q", "a. 1 A 192.0.2.1")),
        ("syntax-error", Error, check("a. 1 IN A 192.0.2")),
        ("include-not-followed", Error, check("$INCLUDE keys")),
        ("message-malformed", Error, check(hex("0000 8180 0001 0001 0000 0000 016100 0001 0001"))),
        ("rdata-malformed", Error, check(hex("0000 8180 0000 0001 0000 0000 016100 0001 0001 00000001 0001 00"))),
        (
            "bitmap-malformed",
            Error,
            session.report_on_result("", view::decode_bitmap(&session.registry, "0000").unwrap().fault, NOW),
        ),
        ("archive-damaged", Error, check(hex("67CED440 0001 00 0010 0001 0000003C 0002 0161 05"))),
        ("fields-incomplete", Error, check("Algorithm: 13\nDigest: 0123456789ABCDEF0123456789ABCDEF01234567")),
        ("private-key", Warning, check("PrivateKey: ODIyNjAzODQ2MjgwODAxMjI2NDUxOTAyMDQxNDIyNjI=\na. 1 A 192.0.2.1")),
        ("evidence-destroyed", Warning, check("a.example. 1 IN DNSKEY 257 3 13 [key id = 1]")),
        ("origin-doubled", Warning, check("$ORIGIN example.\nwww.example 1 A 192.0.2.1")),
        ("capture-incomplete", Warning, cut_session.unwrap().report_on_reading(None, NOW)),
        ("message-truncated", Warning, check(hex("0000 8380 0001 0000 0000 0000 016100 0001 0001"))),
        ("type-wrong-class", Warning, check("a. 1 CH AAAA \\# 1 00")),
        ("text-skipped", Warning, check("a. 1 A 192.0.2.1\nsee 0123456789ABCDEF0123456789ABCDEF01234567 here")),
        ("text-skipped", Info, check("Hello,\na. 1 A 192.0.2.1")),
        ("input-repaired", Info, check("a.example 1 IN A 192.0.2.1")),
        (
            "message-reencoded",
            Info,
            check(r#"{"a.": {"responses": {"message": "AACBgAABAAAAAAAAAWEAAAEAAQ==", "time_elapsed": 1}}}"#),
        ),
        ("anchor-out-of-date", Info, check(anchor)),
        ("stanza-overrides", Info, with_types("MX:15\n I1", "a. 1 MX 1")),
        ("type-obsolete", Info, check("a. 1 MD b.")),
        ("type-experimental", Info, check("a. 1 MB b.")),
        ("type-needs-support", Info, with_types("NEW:65300:X\n I1", "a. 1 NEW 1")),
        ("type-unknown", Info, check("a. 1 TYPE65300 \\# 0")),
    ]
}
