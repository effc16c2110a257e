use dnssec_lens::Options;
use dnssec_lens::Report;
use dnssec_lens::check::Verdict::{self, Bogus, Indeterminate, Insecure, Secure};
use dnssec_lens::rules::Severity::{self, Error, Info, Warning};

use crate::Case;
use crate::common::signer::*;
use crate::common::*;

const SOA: &str = "example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\n";
const A: &str = "www.example. 300 IN A 192.0.2.1\n";

fn key() -> Signer {
    Signer::new("example.", 1)
}

fn nsec(owner: &str, next: &str, types: &str) -> String {
    key().sign(&format!("{owner}example. 300 IN NSEC {next}example. {types} RRSIG NSEC"))
}

fn answer(question: &str, records: &str) -> String {
    reply(question, "NOERROR", records, "")
}

fn denial(question: &str, status: &str, proof: &str) -> String {
    reply(question, status, "", &(key().sign(SOA) + proof))
}

fn lookup_with(question: &str, replies: &str, anchors: String) -> Report {
    check_with(format!(";; LOOKUP: {question}\n{replies}"), &Options { anchors: Some(anchors), ..Options::default() })
}

/// A saved lookup under an anchor for example., whose keys are at hand.
fn lookup(question: &str, replies: &str) -> Report {
    lookup_with(question, &(replies.to_owned() + &answer("example. DNSKEY", &key().signed_keys())), key().ds())
}

fn denied(question: &str, status: &str, proof: &str) -> Report {
    lookup(question, &denial(question, status, proof))
}

fn denials() -> Vec<(&'static str, Severity, Verdict, Report)> {
    let (apex, www) = (nsec("", "www.", "SOA NS"), nsec("www.", "", "A"));
    let hashed = |flags, names: &[(&str, &str)]| key().sign(&nsec3_chain(flags, names).concat());
    let names = [("example", "SOA NS"), ("www.example", "A")];
    let expanded = |name: &str, proof: &str| {
        let question = format!("{name}.example. A");
        lookup(
            &question,
            &reply(&question, "NOERROR", &key().sign("*.example. 300 IN A 192.0.2.1").replace('*', name), proof),
        )
    };
    vec![
        ("denial-proved", Info, Secure, denied("zzz.example. A", "NXDOMAIN", &(apex.clone() + &www))),
        ("denial-proved", Info, Secure, denied("www.example. MX", "NOERROR", &www)),
        ("denial-proved", Info, Secure, denied("b.example. A", "NOERROR", &nsec("", "a.b.", "SOA NS"))),
        ("denial-proved", Info, Secure, denied("no.example. A", "NOERROR", &nsec("no.", "\\000.no.", "NXNAME"))),
        ("denial-proved", Info, Secure, denied("no.example. A", "NXDOMAIN", &nsec("no.", "\\000.no.", "NXNAME"))),
        ("denial-proved", Info, Secure, denied("a.b.example. A", "NXDOMAIN", &hashed(0, &names))),
        ("denial-proved", Info, Secure, expanded("zzz", &www)),
        ("denial-opt-out", Info, Insecure, denied("no.example. A", "NXDOMAIN", &hashed(1, &names))),
        ("denial-opt-out", Info, Insecure, expanded("no", &hashed(1, &names))),
        ("denial-missing", Error, Bogus, denied("no.example. A", "NXDOMAIN", "")),
        ("denial-missing", Error, Bogus, expanded("no", "")),
        // An NSEC that leaves the zone, and one that a wildcard made, prove nothing.
        (
            "denial-missing",
            Error,
            Bogus,
            denied("zzz.example. A", "NXDOMAIN", &key().sign("example. 300 IN NSEC other. SOA RRSIG NSEC")),
        ),
        (
            "denial-name-uncovered",
            Error,
            Bogus,
            denied("no.example. MX", "NOERROR", &nsec("*.", "", "A").replace('*', "no")),
        ),
        ("denial-type-exists", Error, Bogus, denied("www.example. A", "NOERROR", &www)),
        ("denial-type-exists", Error, Bogus, denied("www.example. A", "NOERROR", &nsec("www.", "", "CNAME"))),
        ("denial-name-uncovered", Error, Bogus, denied("zzz.example. A", "NXDOMAIN", &apex)),
        ("denial-no-encloser", Error, Bogus, denied("no.example. A", "NXDOMAIN", &hashed(0, &names[1..]))),
        ("denial-wildcard-uncovered", Error, Bogus, denied("zzz.example. A", "NXDOMAIN", &www)),
        ("denial-wrong-wildcard", Error, Bogus, expanded("a.www", &www)),
        ("denial-wrong-side", Error, Bogus, denied("a.sub.example. A", "NXDOMAIN", &nsec("sub.", "", "NS DS"))),
        ("denial-wrong-side", Error, Bogus, denied("a.sub.example. A", "NXDOMAIN", &nsec("sub.", "", "DNAME"))),
        ("denial-wrong-rcode", Error, Bogus, denied("b.example. A", "NXDOMAIN", &nsec("", "a.b.", "SOA NS"))),
        (
            "denial-wrong-rcode",
            Warning,
            Secure,
            lookup(
                "go.example. MX",
                &reply(
                    "go.example. MX",
                    "NXDOMAIN",
                    &key().sign("go.example. 300 IN CNAME www.example."),
                    &(key().sign(SOA) + &www),
                ),
            ),
        ),
        // An opt-out span around the target does not excuse a denial of it that lacks the closest encloser.
        (
            "denial-no-encloser",
            Error,
            Bogus,
            lookup(
                "go.example. A",
                &(reply(
                    "go.example. A",
                    "NXDOMAIN",
                    &key().sign("go.example. 300 IN CNAME no.example."),
                    &(key().sign(SOA) + &hashed(1, &names[1..])),
                ) + &denial("no.example. DS", "NXDOMAIN", &hashed(1, &names))),
            ),
        ),
        ("soa-missing", Warning, Secure, lookup("www.example. MX", &reply("www.example. MX", "NOERROR", "", &www))),
    ]
}

fn links() -> Vec<(&'static str, Severity, Verdict, Report)> {
    let (child, www) = (Signer::new("sub.example.", 2), answer("www.example. A", &key().sign(A)));
    let in_child =
        |records: &str, replies: String| lookup("sub.example. A", &(answer("sub.example. A", records) + &replies));
    let (child_a, child_keys) =
        ("sub.example. 300 IN A 192.0.2.1\n", answer("sub.example. DNSKEY", &child.signed_keys()));
    let (signed_ds, no_ds) = (answer("sub.example. DS", &key().sign(&child.ds())), |types| {
        denial("sub.example. DS", "NOERROR", &nsec("sub.", "", types))
    });
    let dname =
        key().sign("old.example. 300 IN DNAME example.") + "www.old.example. 300 IN CNAME other.\n" + &key().sign(A);
    let witness = format!(
        "$DATE 20261220120000\n{}",
        reply("www.example. A", "SERVFAIL", "", "").replace(";; QUESTION", ";; WITNESS:\n;; QUESTION")
    );
    let root = Signer::new(".", 3);
    vec![
        ("anchor-match", Info, Secure, in_child(&child.sign(child_a), signed_ds.clone() + &child_keys)),
        (
            "anchor-no-key",
            Error,
            Bogus,
            lookup_with(
                "www.example. A",
                &(www.clone() + &answer("example. DNSKEY", &key().signed_keys())),
                Signer::new("example.", 9).ds(),
            ),
        ),
        ("anchor-missing", Warning, Indeterminate, lookup_with("www.example. A", &www, child.ds())),
        ("dnskey-missing", Error, Bogus, in_child(child_a, signed_ds.clone() + &answer("sub.example. DNSKEY", ""))),
        ("signer-not-delegated", Error, Bogus, in_child(&child.sign(child_a), no_ds("A") + &child_keys)),
        ("delegation-insecure", Info, Insecure, in_child(child_a, no_ds("NS"))),
        ("ds-not-published", Warning, Insecure, in_child(&child.sign(child_a), no_ds("NS") + &child_keys)),
        ("denial-missing", Error, Bogus, in_child(child_a, denial("sub.example. DS", "NOERROR", ""))),
        ("fetch-failed", Warning, Indeterminate, in_child(child_a, reply("sub.example. DS", "SERVFAIL", "", ""))),
        (
            "fetch-failed",
            Warning,
            Indeterminate,
            in_child(&child.sign(child_a), signed_ds.clone() + &reply("sub.example. DNSKEY", "REFUSED", "", "")),
        ),
        ("chain-incomplete", Warning, Indeterminate, in_child(&child.sign(child_a), child_keys.clone())),
        // The parent may not sign for a child that it has delegated.
        ("rrsig-missing", Error, Bogus, in_child(&key().sign(child_a), signed_ds.clone() + &child_keys)),
        ("dname-mismatch", Error, Bogus, lookup("www.old.example. A", &answer("www.old.example. A", &dname))),
        ("dname-from-wildcard", Error, Bogus, {
            let made = key().sign("*.example. 300 IN DNAME example.").replace('*', "old") + &key().sign(A);
            lookup("www.old.example. A", &reply("www.old.example. A", "NOERROR", &made, &nsec("*.", "www.", "DNAME")))
        }),
        ("anchor-overruled", Error, Bogus, {
            let (question, island) = ("www.a.sub.example. A", Signer::new("a.sub.example.", 4));
            let replies = answer(question, "sub.example. 300 IN DNAME other.\nwww.a.other. 300 IN A 192.0.2.1\n")
                + &no_ds("NS")
                + &answer("example. DNSKEY", &key().signed_keys());
            lookup_with(question, &replies, key().ds() + &island.ds())
        }),
        ("resolver-disagrees", Warning, Secure, lookup("www.example. A", &(www.clone() + &witness))),
        (
            "resolver-strips-dnssec",
            Warning,
            Indeterminate,
            lookup_with(
                "www.example. A",
                &(answer("www.example. A", A) + &answer(". DNSKEY", &root.dnskey())),
                root.ds(),
            ),
        ),
    ]
}

fn proposals() -> Vec<(&'static str, Severity, Verdict, Report)> {
    let (old, new) = (Signer::new("sub.example.", 2), Signer::new("sub.example.", 3));
    let both_keys = old.dnskey() + &new.dnskey();
    let replies = answer("sub.example. DS", &key().sign(&old.ds()))
        + &answer("sub.example. SOA", &old.sign(&format!("sub.{SOA}")));
    let propose = |signatures: String| {
        lookup("sub.example. SOA", &(new.ds() + &replies + &answer("sub.example. DNSKEY", &signatures)))
    };
    let (ready, mut early) = (propose(old.sign(&both_keys) + &new.rrsig(&both_keys)), propose(old.sign(&both_keys)));
    assert_eq!(early.findings.remove(0).code, "ds-key-not-signing");
    let mut kept = early.clone();
    kept.findings.remove(0);
    vec![
        ("ds-publish-safe", Info, Secure, ready.clone()),
        ("ds-removal-safe", Info, Secure, ready),
        ("ds-publish-unsafe", Error, Secure, early),
        ("ds-removal-unsafe", Warning, Secure, kept),
    ]
}

pub fn cases() -> Vec<Case> {
    let with_verdict = |(code, severity, verdict, report): (&'static str, Severity, Verdict, Report)| {
        assert_eq!(report.verdict, verdict, "{code}: {}", report.summary);
        (code, severity, report)
    };
    [denials, links, proposals].iter().flat_map(|cases| cases()).map(with_verdict).collect()
}

#[test]
fn a_key_outside_the_signed_key_set_is_not_trusted() {
    let stranger = Signer::new("example.", 9);
    let smuggled = reply("www.example. A", "NOERROR", &stranger.sign(A), &stranger.signed_keys());
    assert_eq!(lookup("www.example. A", &smuggled).verdict, Bogus);
    // Nor does a second block of an archive add to a set that an earlier one had signed.
    let archive = format!(
        "$DATE 20261220120000\n{}$DATE 20261220120000\n{}{}",
        key().signed_keys(),
        stranger.signed_keys(),
        stranger.sign(A)
    );
    let options = Options { anchors: Some(key().ds()), name: Some("www.example".into()), ..Options::default() };
    assert_ne!(check_with(archive, &options).verdict, Secure);
}

#[test]
fn a_snippet_is_secure_only_if_all_of_it_has_a_chain() {
    let verdict = |text: String| {
        check_with(key().signed_keys() + &text, &Options { anchors: Some(key().ds()), ..Options::default() }).verdict
    };
    assert_eq!(verdict(key().sign(A)), Secure);
    assert_eq!(verdict(key().sign(A) + "mail.example. 1 A 192.0.2.2"), Indeterminate);
    assert_eq!(verdict(key().sign(A).replace("192.0.2.1", "192.0.2.2")), Bogus);
    assert_eq!(check(key().signed_keys() + &key().ds() + &key().sign(A)).verdict, Indeterminate);
}

#[test]
fn a_reply_that_was_pasted_in_part_is_not_blamed_for_the_rest() {
    let whole = answer("www.example. A", &key().sign(A));
    assert_eq!(lookup("www.example. A", &whole).verdict, Secure);
    assert_eq!(lookup("www.example. A", &whole.replace(&key().rrsig(A), "")).verdict, Indeterminate);
}

#[test]
fn aliases_are_followed_up_to_the_limit() {
    let through = |aliases: usize| {
        let chain: String =
            (0..aliases).map(|step| format!("h{step}.example. 300 IN CNAME h{}.example.\n", step + 1)).collect();
        lookup(
            "h0.example. A",
            &answer("h0.example. A", &key().sign(&format!("{chain}h{aliases}.example. 300 IN A 192.0.2.1"))),
        )
        .verdict
    };
    assert_eq!((through(16), through(17)), (Secure, Indeterminate));
}

#[test]
fn an_alias_does_not_vouch_for_the_absence_that_follows_it() {
    let alias = key().sign("go.example. 300 IN CNAME www.example.\n");
    let verdict = |status, records: &str| {
        let replies = reply("go.example. A", status, records, "") + &answer("example. DNSKEY", &key().signed_keys());
        check_with(replies, &Options { anchors: Some(key().ds()), ..Options::default() }).verdict
    };
    assert_eq!(verdict("NOERROR", &(alias.clone() + &key().sign(A))), Secure);
    assert_eq!((verdict("NXDOMAIN", &alias), verdict("NOERROR", &alias)), (Indeterminate, Indeterminate));
}

#[test]
fn an_unsigned_delegation_does_not_excuse_a_name_with_a_closer_anchor() {
    let child = Signer::new("sub.example.", 2);
    let replies = denial("www.sub.example. A", "NXDOMAIN", &nsec("sub.", "", "NS"))
        + &answer("example. DNSKEY", &key().signed_keys())
        + &answer("sub.example. DNSKEY", &child.signed_keys());
    let verdict = |anchors| lookup_with("www.sub.example. A", &replies, anchors).verdict;
    assert_eq!((verdict(key().ds()), verdict(key().ds() + &child.ds())), (Insecure, Indeterminate));
}

#[test]
fn a_zone_answers_from_its_wildcards() {
    let records = format!("{SOA}{A}*.example. 300 IN TXT any\n*.go.example. 300 IN CNAME www.example.\n");
    let names =
        [("example", "SOA"), ("*.example", "TXT"), ("go.example", ""), ("*.go.example", "CNAME"), ("www.example", "A")];
    let plain =
        nsec("", "*.", "SOA") + &nsec("*.", "*.go.", "TXT") + &nsec("*.go.", "www.", "CNAME") + &nsec("www.", "", "A");
    let hashed = |flags| key().sign(&(nsec3_chain(flags, &names).concat() + "example. 0 IN NSEC3PARAM 1 0 0 -"));
    let ask = |zone: &str, name: &str, rtype: &str| {
        let (name, rtype) = (Some(format!("{name}.example")), Some(rtype.into()));
        let report = check_with(zone, &Options { anchors: Some(key().ds()), name, rtype, ..Options::default() });
        (report.verdict, report.chain.unwrap().answer.len())
    };
    for (proofs, verdict) in
        [(plain, Secure), (hashed(0), Secure), (hashed(1), Insecure), (String::new(), Indeterminate)]
    {
        let zone = key().signed_keys() + &key().sign(&records) + &proofs;
        assert_eq!(ask(&zone, "a.b", "TXT"), (verdict, 1));
        assert_eq!(ask(&zone, "a.go", "A"), (verdict, 2));
        assert_eq!(ask(&zone, "a.www", "TXT"), (verdict, 0), "www is closer than the wildcard");
        assert_eq!(ask(&zone.replace("any", "other"), "a.b", "TXT"), (Bogus, 1));
    }
}
