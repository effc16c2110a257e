use dnssec_lens::dns::encoding::{base64, hex};
use dnssec_lens::dnssec::Digest;
use dnssec_lens::rules::Severity::{Error, Info, Warning};

use crate::Case;
use crate::common::signer::*;
use crate::common::*;

fn rsa(algorithm: u8, exponent: &[u8], modulus_bytes: usize) -> String {
    format!(
        "example. 1 IN DNSKEY 257 3 {algorithm} {}\n",
        base64(&[&[exponent.len() as u8], exponent, &vec![0xFF; modulus_bytes]].concat())
    )
}

pub fn cases() -> Vec<Case> {
    let (key, other) = (Signer::new("example.", 1), Signer::new("example.", 2));
    let with = |ds: String| check(key.dnskey() + &ds);
    let (ds, digest) = (key.ds(), key.ds().trim().rsplit(' ').next().unwrap().to_owned());
    let for_name = |name| Signer::new(name, 1).ds().replacen(name, "example.", 1);
    let flipped = if digest.starts_with('0') { '1' } else { '0' };
    // Swapping two words of a key keeps its tag.
    let twins =
        ["AwEAAf8AAQIDBAUG", "AwEAAf8AAwQBAgUG"].map(|key| format!("example. 1 IN DNSKEY 257 3 253 {key}\n")).concat();
    let zone_and_timeout = [key.sign(&crate::zones::nsec_zone(&key)), ";; connection timed out\n".into()];
    let mut cases = vec![
        ("ds-not-given", Warning, check_files(&zone_and_timeout, &strict())),
        (
            "owner-unknown",
            Warning,
            check(key.dnskey().replace("example. 300 IN DNSKEY ", "") + &ds.replace("example. 300 IN DS ", "")),
        ),
        ("owner-unknown", Warning, check((key.dnskey() + &ds).replace("example.", "www"))),
        ("ds-key-revoked", Error, check(key.with_flags(385).dnskey() + &ds)),
        ("ds-key-revoked", Error, check(key.with_flags(385).dnskey() + &key.with_flags(385).ds())),
        ("ds-wrong-owner", Error, check(key.dnskey() + &ds.replace("example.", "www.example."))),
        ("ds-wrong-flags", Error, with(key.with_flags(256).ds())),
        ("ds-wrong-algorithm", Error, with(ds.replace(" 15 2 ", " 13 2 "))),
        ("ds-wrong-key-tag", Error, with(ds.replace(&format!(" {} ", key.tag()), " 1 "))),
        ("ds-wrong-digest-type", Error, with(ds.replace(" 15 2 ", " 15 1 "))),
        ("ds-digest-truncated", Error, with(ds.replace(&digest, &digest[..56]))),
        ("ds-digest-typo", Error, with(ds.replace(&digest, &format!("{flipped}{}", &digest[1..])))),
        ("ds-digest-is-key", Error, with(ds.replace(&digest, key.dnskey().trim().rsplit(' ').next().unwrap()))),
        ("ds-digest-mismatch", Error, with(ds.replace(&digest, &hex(&Digest::Sha256.of(b"other"))))),
        ("ds-as-txt", Warning, check(format!("example. 1 IN TXT \"1 13 2 {}\"", "AB".repeat(32)))),
        ("ds-no-key", Error, with(other.ds())),
        ("ds-no-key", Warning, with(other.ds() + &ds)),
        ("ds-key-unusable", Error, check(key.with_flags(1).dnskey() + &key.with_flags(1).ds())),
        ("ds-key-not-signing", Error, check(other.sign(&(key.dnskey() + &other.dnskey())) + &ds)),
        ("ds-digest-length", Error, check("example. 1 IN DS 1 13 2 ABCD")),
        ("dnskey-malformed", Error, check("example. 1 IN DNSKEY 257 3 13 AAAA")),
        ("dnskey-malformed", Error, check(rsa(8, &[3], 63))),
        ("dnskey-malformed", Error, check(rsa(8, &[3], 513))),
        ("dnskey-bad-protocol", Error, check(key.dnskey().replace(" 3 15 ", " 2 15 "))),
        ("dnskey-revoked-not-signing", Warning, check(key.sign(&(key.dnskey() + &other.with_flags(385).dnskey())))),
        ("dnskey-sep-not-signing", Warning, {
            let zsk = other.with_flags(256);
            crate::zones::whole(
                zsk.sign(&crate::zones::nsec_zone(&key).replace(&key.dnskey(), &(key.dnskey() + &zsk.dnskey()))),
            )
        }),
        ("dnskey-not-zone-key", Warning, check(key.with_flags(1).dnskey())),
        ("dnskey-reserved-flags", Warning, check(key.with_flags(261).dnskey())),
        ("dnskey-small-rsa", Warning, check(rsa(8, &[3], 64))),
        ("dnskey-large-exponent", Warning, check(rsa(8, &[0xFF; 9], 512))),
        ("dnskey-tag-collision", Warning, check(&twins)),
        ("algorithm-deprecated", Warning, check(rsa(5, &[3], 256))),
        ("algorithm-unsupported", Warning, check(&twins)),
        ("ds-digest-unsupported", Warning, with(ds.replace(&format!(" 2 {digest}"), " 200 ABCD"))),
        ("ds-digest-deprecated", Warning, with(key.ds_with(Digest::Sha1))),
        ("ds-algorithm-unmatched", Warning, with(ds.clone() + &other.ds().replace(" 15 2 ", " 13 2 "))),
        ("ds-match", Info, with(ds.clone())),
        ("root-anchor-outdated", Warning, check_at(format!(". DS 20326 8 2 {}", "00".repeat(32)), "20270101000000")),
        ("anchor-listed", Info, check(Signer::new(".", 1).ds())),
        (
            "key-not-served",
            Warning,
            check(other.dnskey() + &signer::reply("example. DNSKEY", "NOERROR", &key.signed_keys(), "")),
        ),
        ("ds-unchecked", Info, check(&ds)),
        ("ds-key-not-sep", Info, check(key.with_flags(256).dnskey() + &key.with_flags(256).ds())),
        ("dnskey-revoked", Info, check(key.with_flags(385).signed_keys())),
    ];
    for name in [".", "www.example.", "example.example."] {
        cases.push((
            "ds-wrong-owner",
            Error,
            with(if name == "." { format!("example{}", Signer::new(".", 1).ds()) } else { for_name(name) }),
        ));
    }
    // A good SHA-1 DS does not rescue a bad SHA-256 one.
    let mut ignored = with(key.ds_with(Digest::Sha1) + &other.ds());
    assert_eq!(ignored.findings.remove(0).code, "ds-no-key");
    cases.push(("ds-sha1-ignored", Warning, ignored));
    cases
}

#[test]
fn a_diagnosis_gives_the_record_to_publish() {
    let key = Signer::new("example.", 1);
    let finding = check(key.dnskey() + &key.with_flags(256).ds()).findings.remove(0);
    assert_eq!(finding.replacement.unwrap() + "\n", key.ds());
    assert_eq!(finding.caching.unwrap(), "After the fix, resolvers may keep the old DS for up to 5 minutes.");
}

#[test]
fn the_adt_flag_is_legitimate() {
    assert_eq!(problems(&check(Signer::new("example.", 1).with_flags(259).dnskey())), [""; 0]);
}
