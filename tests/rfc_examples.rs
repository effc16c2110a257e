//! The examples printed in the RFCs.

mod common;

use common::*;
use dnssec_lens::dns::encoding::{base32, from_base64, from_hex};
use dnssec_lens::dns::{Name, time};
use dnssec_lens::dnssec::{key_tag, nsec3_hash};
use dnssec_lens::types::{Registry, bitmap};
use dnssec_lens::view;

const KEY: &str = "AQOeiiR0GOMYkDshWoSKz9XzfwJr1AYtsmx3TGkJaNXVbfi/2pHm822aJ5iI9BMzNXxeYCmZDRD99WYwYqUSdjMmmAphXdvxegXd/M5+\
    X7OrzKBaMbCVdFLUUh6DhweJBjEVv5f2wwjM9XzcnOf+EPbtG9DMBmADjFDc2w/rljwvFw==";

fn examples() -> impl Iterator<Item = (&'static str, &'static str, u16)> {
    include_str!("data/rfc-examples.zone").split("\n\n").skip(1).map(|example| {
        let facts: Vec<&str> = example.lines().next().unwrap().split(", ").collect();
        (example, facts[1], facts[2].parse().unwrap())
    })
}

#[test]
fn each_algorithm_verifies_its_example_and_refuses_a_changed_one() {
    assert_eq!(examples().count(), 6);
    for (example, at, tag) in examples() {
        assert_eq!(open(example).key_tags().0[0].key_tag, tag);
        let report = check_at(example, at);
        assert!(codes(&report).contains(&"rrsig-valid") && errors(&report).is_empty(), "{example}");
        assert_eq!(codes(&report).contains(&"ds-match"), example.contains(" DS "));
        let changed = example.replace("192.0.2.", "192.0.3.").replace("MX 10", "MX 11");
        assert_eq!(errors(&check_at(changed, at)), ["rrsig-invalid"], "{example}");
    }
}

#[test]
fn both_ends_of_the_validity_period_count() {
    let (example, ..) = examples().nth(2).unwrap();
    assert_eq!(errors(&check_at(example, "20100812100438")), ["rrsig-not-yet-valid"]);
    assert!(errors(&check_at(example, "20100812100439")).is_empty());
    assert!(errors(&check_at(example, "20100909100439")).is_empty());
    assert_eq!(errors(&check_at(example, "20100909100440")), ["rrsig-expired"]);
}

#[test]
fn signature_times_wrap_in_2106() {
    let now = moment("21060201000000");
    assert_eq!(time::compact(time::nearest(moment("21060301000000") as u32, now)), "21060301000000");
}

#[test]
fn ds_digests_of_rfc_4034_and_4509() {
    let session = open(format!("DSKEY.example.com. 86400 IN DNSKEY 256 3 5 {KEY}"));
    let digests: Vec<String> = session.ds_records(&[1, 2], true).unwrap().0.into_iter().map(|ds| ds.digest).collect();
    let sha256 = "D4B7D520E7BB5F0F67674A0CCEB1E3E0614B93C4F9E99B8383F6A1E4469DA50A";
    assert_eq!(digests, ["2BB183AF5F22588179A53B0A98631FAD1A292118", sha256]);
}

#[test]
fn key_tags_fold_the_carry_once_and_algorithm_1_uses_the_modulus() {
    let key = from_base64(KEY).unwrap();
    assert_eq!(key_tag(&[&[1, 0, 3, 5], &key[..]].concat()), 60485);
    assert_eq!(key_tag(&[&[1, 0, 3, 1], &key[..]].concat()), 0x3C2F);
    // The sum is 0x1FFFF. Folding twice, or taking it modulo 65535, would give 1.
    assert_eq!(key_tag(&[0xFF, 0xFF, 0xFF, 0xFF, 0, 1]), 0);
}

#[test]
fn names_sort_as_in_rfc_4034() {
    let sorted = "example a.example yljkjljk.a.example Z.a.example zABC.a.EXAMPLE z.example \\000.z.example \\000\\000.z.example \
        \\001.z.example *.z.example \\200.z.example";
    let names: Vec<Name> = sorted.split(' ').map(|text| Name::parse(text).unwrap()).collect();
    assert!(names.is_sorted_by(|a, b| a < b && a.sort_key() < b.sort_key()));
}

#[test]
fn canonical_form_lowers_only_the_names_that_rfc_6840_lists() {
    let session = open(
        "X. 1 IN MX 1 B.\nX. 1 IN MX 1 a.\nx. 1 IN MX 1 b.\nX. 1 IN NSEC Y. A\nX. 1 IN HINFO A B\nX. 1 IN SVCB 1 Y.",
    );
    let lines: Vec<String> = session.canonical_records().iter().map(|record| session.registry.print(record)).collect();
    let expected =
        ["HINFO \"A\" \"B\"", "MX 1 a.", "MX 1 b.", "NSEC Y. A", "SVCB 1 Y."].map(|rest| format!("x. 1 IN {rest}"));
    assert_eq!(lines, expected);
}

#[test]
fn the_bitmap_of_rfc_4034_goes_both_ways() {
    let hex = format!("0006400100000003041B{}20", "00".repeat(26));
    let types = ["A", "MX", "RRSIG", "NSEC", "TYPE1234"].map(String::from);
    assert_eq!(view::encode_bitmap(Registry::built_in(), &types).unwrap(), hex);
    assert_eq!(view::decode_bitmap(Registry::built_in(), &hex).unwrap().types, types);
}

#[test]
fn each_bitmap_rule_is_enforced() {
    let too_long = format!("0021{}", "01".repeat(33));
    let cases = [
        ("010140000140", "rise"),
        ("000140000140", "rise"),
        ("0000", "1 to 32"),
        (&too_long, "1 to 32"),
        ("00024000", "zero"),
        ("000640", "cut off"),
    ];
    for (hex, reason) in cases {
        assert!(bitmap::validate(&from_hex(hex).unwrap()).unwrap_err().message.contains(reason), "{hex}");
    }
    assert_eq!(bitmap::validate(&from_hex(&format!("0020{}", "01".repeat(32))).unwrap()), Ok(()));
}

#[test]
fn nsec3_hashes_of_rfc_5155() {
    let hash = |name| base32(&nsec3_hash(&Name::parse(name).unwrap(), &[0xAA, 0xBB, 0xCC, 0xDD], 12));
    assert_eq!(hash("example"), "0P9MHAVEQVM6T7VBL5LOP2U3T2RP3TOM");
    assert_eq!(hash("*.W.example"), "R53BQ7CC2UVMUBFU5OCMM6PERS9TK9EN");
}
