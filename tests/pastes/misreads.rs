//! What is not read as it was meant gets a finding.

use dnssec_lens::dns::Owner;

use crate::common::signer::Signer;
use crate::common::{check, check_with, errors, lines, open, problems, strict};

const DIGEST: &str = "B4C8C1FE2E7477127B27115656AD6256F424625BF5C1E2770CE6D6E37DF61D17";

#[test]
fn a_spreadsheet_s_key_tag_is_read_whole_or_not_at_all() {
    let forms = [
        "Domain;Key Tag;Algorithm;Digest Type;Digest\na.test;TAG;13;2;DIGEST",
        "Domain: a.test\nKey tag: TAG\nAlgorithm: 13\nDigest type: 2\nDigest: DIGEST",
        "The record is TAG 13 2 DIGEST",
    ];
    for (position, form) in forms.iter().enumerate() {
        for tag in ["21 318", "21\u{a0}318", "21'318", "21.318", "2.1318E+04", "2,1318E+04", "2.13E+04"] {
            let text = form.replace("TAG", tag).replace("DIGEST", DIGEST);
            let read = lines(&open(&text));
            assert_eq!(read.len(), usize::from(position < 2 && tag != "2.13E+04"), "{text}");
            assert!(read.iter().all(|line| line.contains("DS 21318 13 2")), "{text}");
            assert_eq!(problems(&check(&text)).is_empty(), !read.is_empty(), "{text}");
        }
    }
}

#[test]
fn a_digest_cut_at_any_digit_is_diagnosed() {
    let key = Signer::new("a.test.", 1);
    let ds = key.ds();
    let (head, digest) = ds.trim().rsplit_once(' ').unwrap();
    for length in 40..64 {
        let cut = &digest[..length];
        let form = format!("Key tag: {}\nAlgorithm: 15\nDigest type: 2\nDigest: {cut}", key.tag());
        for paste in [format!("{head} {cut}"), format!("{} 15 2 {cut}", key.tag()), form] {
            assert_eq!(errors(&check(key.dnskey() + &paste)), ["ds-digest-truncated"], "{paste}");
        }
    }
    assert!(!errors(&check(format!("{}{head} {digest}0", key.dnskey()))).is_empty());
}

#[test]
fn a_non_breaking_space_in_a_zone_that_loads_is_pointed_out() {
    let zone =
        "a.test. 60 SOA ns.b.test. me.b.test. 1 1 1 1 1\na.test. 60 NS ns.b.test.\u{a0}\nb.a.test. 60 TXT \"x\"\n";
    for report in [check(zone), check_with(zone, &strict())] {
        assert!(problems(&report).contains(&"odd-space"));
    }
    assert!(!problems(&check(zone.replace('\u{a0}', " ; \u{a0}"))).contains(&"odd-space"));
}

#[test]
fn a_later_hunk_does_not_inherit_an_owner() {
    let diff = format!(
        "@@ -1 +1,2 @@\n a.test. 60 IN NS ns.test.\n+b.test. 60 IN NS ns.test.\n@@ -9,0 +10 @@\n+\t60 IN DS 1 13 2 {DIGEST}\n"
    );
    let states: Vec<Owner> = open(diff).document.records.iter().map(|record| record.owner_state).collect();
    assert!(states == [Owner::Given, Owner::Given, Owner::Missing]);
}

#[test]
fn a_terraform_reference_is_no_name() {
    let owner = |name: &str| {
        let record =
            open(format!("name = {name}\ntype = \"DS\"\nrecords = [\"1 13 2 {DIGEST}\"]")).document.records.remove(0);
        (record.owner_state == Owner::Given).then(|| record.owner.to_string())
    };
    for reference in [
        "var.domain",
        "local.zone_name",
        "aws_route53_zone.main.name",
        "data.aws_zone.main.name",
        "\"${var.sub}.a.test\"",
    ] {
        assert_eq!(owner(reference), None, "{reference}");
    }
    assert_eq!(owner("\"data.gov\"").unwrap(), "data.gov.");
}

#[test]
fn internationalised_names_take_any_of_the_dots() {
    for name in ["bücher.test.", "BÜCHER。test．", "bücher｡test"] {
        assert_eq!(lines(&open(format!("{name} 60 IN A 192.0.2.1"))), ["xn--bcher-kva.test. 60 IN A 192.0.2.1"]);
    }
}
