//! An anchor file's entries are independent, and confer no trust.

use dnssec_lens::{Options, Verdict};

use crate::common::signer::{Signer, reply};
use crate::common::{check, check_at, check_with, codes, errors, problems};

const OLD_ROOT: &str = "20326 8 2 E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D";
const NEW_ROOT: &str = "38696 8 2 683D2D0ACB8C9B712A1948B27F741219298D0A450D612C483AF444A4C0FB2B16";

fn data(line: String) -> String {
    line.trim().splitn(5, ' ').last().unwrap().into()
}

fn for_bind(kind: &str, line: String) -> String {
    let data = data(line);
    let (numbers, value) = data.rsplit_once(' ').unwrap();
    format!("example. initial-{kind} {numbers} \"{value}\";")
}

#[test]
fn entries_are_independent_and_still_match_their_keys() {
    let [first, second] = [1, 2].map(|seed| Signer::new("example.", seed));
    let file = |ds: &Signer| {
        format!("trust-anchors {{\n{}\n{}\n}};\n", for_bind("key", first.dnskey()), for_bind("ds", ds.ds()))
    };
    assert_eq!(codes(&check(file(&second))), ["anchor-listed"]);
    assert_eq!(codes(&check(file(&first))), ["ds-match", "anchor-listed"]);
    let served = |key: &Signer| reply("example. DNSKEY", "NOERROR", &key.signed_keys(), "");
    let beside_its_key = check(file(&second) + &served(&second));
    assert_eq!((beside_its_key.verdict, problems(&beside_its_key)), (Verdict::Indeterminate, vec![]));
    assert_eq!(problems(&check(file(&second) + &served(&first))), [""; 0]);
    assert!(!errors(&check(file(&second) + &served(&Signer::new("example.", 3)))).is_empty());
}

#[test]
fn the_old_root_key_alone_is_out_of_date_since_the_rollover() {
    let spellings = [". IN DS {}", "trust-anchor: \". DS {}\"", "trust_anchors.add('. IN DS {}')"];
    for spelling in spellings {
        let [old, new] = [OLD_ROOT, NEW_ROOT].map(|ds| spelling.replace("{}", ds) + "\n");
        let outdated = check_at(&old, "20261011000000");
        assert_eq!(problems(&outdated), ["root-anchor-outdated"], "{spelling}");
        assert!(outdated.findings[0].replacement.as_ref().unwrap().ends_with(NEW_ROOT));
        assert_eq!(problems(&check_at(&old, "20261010235959")), [""; 0]);
        assert_eq!(problems(&check_at(old + &new, "20261220000000")), [""; 0]);
    }
}

#[test]
fn a_tracked_key_is_an_anchor_only_once_it_is_trusted() {
    let key = Signer::new("example.", 1);
    let by_bind = |from: &str| {
        format!(
            "$ORIGIN .\n$TTL 0\n@ IN SOA . . ( 2 0 0 0 0 )\nexample KEYDATA 20200101000000 {from} 19700101000000 {}\n",
            data(key.dnskey())
        )
    };
    let by_unbound = |state: &str| format!("{} ;;state={state} ;;count=0\n", key.dnskey().trim());
    let files = [
        (by_bind("20200101000000"), Verdict::Secure),
        (by_bind("20990101000000"), Verdict::Indeterminate),
        (by_unbound("2 [  VALID  ]"), Verdict::Secure),
        (by_unbound("1 [ ADDPEND ]"), Verdict::Indeterminate),
    ];
    for (file, verdict) in files {
        assert_eq!(problems(&check(&file)), [""; 0], "{file}");
        let options = Options { anchors: Some(file), ..Options::default() };
        assert_eq!(check_with(key.signed_keys(), &options).verdict, verdict);
    }
}

#[test]
fn a_retired_or_mistyped_root_anchor_is_warned_of() {
    for tag in [19036, 38696] {
        let report = check(format!(". IN DS {tag} 8 2 {}", "AB".repeat(32)));
        assert_eq!(report.findings[0].code, "root-anchor-outdated");
    }
}
