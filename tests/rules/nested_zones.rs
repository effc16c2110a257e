//! A parent and its child, given together.

use dnssec_lens::Report;
use dnssec_lens::check::Verdict::{Bogus, Indeterminate, Insecure, Secure};
use dnssec_lens::input::File;
use dnssec_lens::{Options, Session};

use crate::common::signer::*;
use crate::common::*;

fn keys() -> (Signer, Signer) {
    (Signer::new("example.", 1), Signer::new("sub.example.", 2))
}

/// Its NS records and glue for the child differ from the child's own, as they may.
fn parent(ds: &str) -> String {
    let signed = format!(
        "example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\nexample. 300 IN NS ns.other.\n{}{ds}\
         example. 300 IN NSEC sub.example. NS SOA RRSIG NSEC DNSKEY\nsub.example. 300 IN NSEC example. NS {} RRSIG NSEC\n",
        keys().0.dnskey(),
        if ds.is_empty() { "" } else { "DS" }
    );
    keys().0.sign(&signed)
        + "sub.example. 300 IN NS ns.sub.example.\nsub.example. 300 IN NS ns.other.\nns.sub.example. 300 IN A 192.0.2.9\n"
}

fn child() -> String {
    keys().1.sign(&format!(
        "sub.example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\nsub.example. 300 IN NS ns.sub.example.\n{}\
         sub.example. 300 IN NSEC ns.sub.example. NS SOA RRSIG NSEC DNSKEY\n\
         ns.sub.example. 300 IN A 192.0.2.1\nns.sub.example. 300 IN NSEC sub.example. A RRSIG NSEC\n",
        keys().1.dnskey()
    ))
}

fn ask(texts: &[&str], question: Option<(&str, &str)>) -> Report {
    let files = texts.iter().map(|text| File { name: "zone".into(), bytes: text.as_bytes().into() }).collect();
    let (name, rtype) = question.map(|(name, rtype)| (name.into(), rtype.into())).unzip();
    let options = Options { anchors: Some(keys().0.ds()), name, rtype, ..Options::default() };
    Session::open(files, &options).unwrap().inspect(&options, NOW).unwrap().report
}

fn without(zone: &str, pattern: &str) -> String {
    zone.lines().filter(|line| !line.contains(pattern)).map(|line| format!("{line}\n")).collect()
}

#[test]
fn sound_zones_are_secure_in_any_order_as_files_or_as_one_text() {
    let (parent, child) = (parent(&keys().1.ds()), child());
    let (forwards, backwards) = (parent.clone() + &child, child.clone() + &parent);
    for texts in [&[&*parent, &child][..], &[&child, &parent], &[&forwards], &[&backwards]] {
        let report = ask(texts, None);
        assert_eq!((report.verdict, problems(&report)), (Secure, vec![]));
        assert!(report.summary.contains("The zones example and sub.example have no errors"), "{}", report.summary);
        for question in
            [("sub.example", "NS"), ("sub.example", "NSEC"), ("ns.sub.example", "A"), ("no.sub.example", "A")]
        {
            let report = ask(texts, Some(question));
            assert_eq!((report.verdict, problems(&report)), (Secure, vec![]), "{question:?}");
        }
    }
}

#[test]
fn the_child_is_as_secure_as_its_ds_and_its_own_records() {
    let (good, other) = (keys().1.ds(), Signer::new("sub.example.", 9).ds());
    let broken = without(&child(), "RRSIG A ");
    let verdict = |ds: &str, child: &str| ask(&[&parent(ds), child], None).verdict;
    assert_eq!(verdict(&good, &broken), Bogus);
    assert_eq!(verdict(&other, &child()), Bogus);
    assert_eq!(verdict(&other, &(child() + &good)), Bogus, "only the DS that the parent signs counts");
    assert_eq!((verdict("", &child()), verdict("", &broken)), (Insecure, Insecure));
    assert_eq!(errors(&ask(&[&parent(&good), &broken], None)), ["rrsig-missing"]);
}

#[test]
fn a_child_with_no_denial_records_is_not_called_secure() {
    let bare = without(&without(&child(), "IN NSEC"), "RRSIG NSEC 15");
    assert_eq!(problems(&check(&bare)), ["zone-not-whole"]);
    assert_eq!(ask(&[&parent(&keys().1.ds()), &bare], None).verdict, Indeterminate);
}

#[test]
fn shuffled_zones_are_not_blamed_for_their_two_nsecs_at_the_cut() {
    let both = without(&without(&parent(&keys().1.ds()), "sub.example. 300 IN NS ns"), "192.0.2.9") + &child();
    let mut lines: Vec<&str> = both.lines().collect();
    lines.sort_unstable();
    let report = ask(&[&lines.join("\n")], None);
    assert_eq!(problems(&report), ["zone-not-whole"]);
    assert_ne!(report.verdict, Bogus);
}

#[test]
fn a_denial_from_zone_files_needs_a_sound_soa_and_a_name_that_is_not_there() {
    let verdict = |child: &str, name| ask(&[&parent(&keys().1.ds()), child], Some((name, "TXT"))).verdict;
    assert_eq!(verdict(&child().replace("a.other. 1 ", "a.other. 2 "), "ns.sub.example"), Bogus);
    assert_eq!(verdict(&child(), "new.sub.example"), Secure);
    assert_eq!(verdict(&(child() + "new.sub.example. 300 IN A 192.0.2.2"), "new.sub.example"), Bogus);
}

#[test]
fn a_key_file_is_compared_with_the_zones_and_neither_mends_nor_breaks_them() {
    let (ds, stranger) = (keys().1.ds(), Signer::new("sub.example.", 9));
    let verdict = |texts: &[&str]| ask(texts, None).verdict;
    assert_eq!(verdict(&[&parent(&ds), &child(), &stranger.dnskey()]), Secure);
    assert_eq!(verdict(&[&parent(&ds), &Signer::new("example.", 9).dnskey()]), Secure);
    assert_eq!(verdict(&[&parent(""), &child(), &ds]), Insecure);
    assert_eq!(verdict(&[&parent(&ds), &without(&child(), "IN DNSKEY"), &keys().1.dnskey()]), Bogus);
    assert_eq!(verdict(&[&without(&parent(&ds), "IN DNSKEY"), &keys().0.dnskey()]), Bogus);
    assert_eq!(verdict(&[&without(&parent(&ds), "IN DS"), &child(), &ds]), Bogus);
}

#[test]
fn the_child_s_faults_are_not_the_parent_s() {
    let stray = ask(&[&parent(&keys().1.ds()), &(child() + "www.example. 300 IN A 192.0.2.2")], None);
    assert_eq!((stray.verdict, problems(&stray)), (Secure, vec!["zone-outside-data"]));
    let unreadable = ask(&[&parent(""), &(child() + "bad.sub.example. 300 IN A 1.2.3")], None);
    assert_eq!((unreadable.verdict, errors(&unreadable)), (Insecure, vec!["syntax-error"]));
    let undelegated = "x.example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\nx.example. 300 IN NS ns.other.\na.x.example. 300 IN A 192.0.2.1";
    let report = ask(&[&parent(""), undelegated], None);
    assert_eq!((report.verdict, problems(&report)), (Indeterminate, vec!["signer-not-delegated"]));
}

#[test]
fn a_stale_anchor_for_the_child_does_not_block_the_path_through_its_parent() {
    let stale = Signer::new("sub.example.", 9).ds();
    let judged = |anchors: String| {
        let report =
            check_with(parent(&keys().1.ds()) + &child(), &Options { anchors: Some(anchors), ..Options::default() });
        (report.verdict, errors(&report).len())
    };
    assert_eq!((judged(keys().0.ds() + &stale), judged(stale)), ((Secure, 0), (Bogus, 1)));
}
