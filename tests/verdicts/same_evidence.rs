//! The same evidence has the same verdict, live, saved or pasted. A form that loses some of it may be indeterminate.

use dnssec_lens::dns::Question;
use dnssec_lens::{SaveFormat, Verdict};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::common::NOW;
use crate::common::world::{Reply, World, question};
use crate::tampering::{SECURE_LOOKUPS, tampered, tamperings};
use crate::{WORLD, check_files, questions_in, seeded};

/// Returns the verdict, and those of the two forms that keep only records.
fn assert_same_in_every_form(asked: &Question, replies: &[Reply], order: &[Index]) -> (Verdict, Vec<Verdict>) {
    let (lookup, replies) = WORLD.look_up(asked, replies, &World::options());
    let live = lookup.report(NOW).unwrap().verdict;
    let saved = |format| lookup.session.save(format, &World::options(), NOW).unwrap().bytes;
    let mut pasted: Vec<String> = replies.iter().map(|reply| reply.dig("192.0.2.53", "rd ra cd")).collect();
    let told = pasted.concat();
    for (position, other) in order.iter().enumerate().take(pasted.len()) {
        let other = other.index(pasted.len());
        pasted.swap(position, other);
    }
    let asking = World::asking(asked);
    let reopened = check_files(&[saved(SaveFormat::Text)], &World::options());
    assert_eq!(reopened.verdict, live, "{:?}\n{told}", crate::common::problems(&reopened));
    assert_eq!(check_files(&[pasted.concat()], &asking).verdict, live, "pasted:\n{told}");
    assert_eq!(check_files(&pasted, &asking).verdict, live, "as files:\n{told}");
    // With no question named, every reply is judged, so the paste can only be worse.
    let unasked = check_files(&[pasted.concat()], &World::options());
    assert!(unasked.verdict >= live, "{}\n{told}", unasked.summary);
    let mut lossy = Vec::new();
    for format in [SaveFormat::Binary, SaveFormat::Chain] {
        let bytes = saved(format);
        let reopened = check_files(&[&bytes], &asking);
        assert!(
            [live, Verdict::Indeterminate].contains(&reopened.verdict),
            "{live:?}, then {}\n{told}",
            reopened.summary
        );
        assert!(check_files(&[&bytes], &World::options()).verdict >= live.min(Verdict::Indeterminate), "{told}");
        lossy.push(reopened.verdict);
    }
    (live, lossy)
}

#[test]
fn an_honest_lookup_loses_nothing_in_any_form() {
    for zone in ["shop.test.", "sparse.test.", "plain.test."] {
        for asked in questions_in(zone) {
            let (live, lossy) = assert_same_in_every_form(&asked, &[], &[]);
            assert_eq!(lossy, [live; 2], "{asked:?}");
        }
    }
}

#[test]
fn an_honest_lookup_pasted_with_no_question_has_its_verdict() {
    for honest in SECURE_LOOKUPS.iter().filter(|honest| !honest.question.name.to_string().contains("sparse")) {
        let pasted: String = honest.replies.iter().map(|reply| reply.dig("192.0.2.53", "rd ra cd")).collect();
        let report = check_files(&[pasted], &World::options());
        assert_eq!(
            (report.verdict, crate::common::problems(&report)),
            (Verdict::Secure, vec![]),
            "{:?}",
            honest.question
        );
        assert_eq!(report.questions.len(), honest.replies.len());
    }
}

#[test]
fn a_form_that_would_mend_a_reply_leaves_signatures_out_and_says_so() {
    let asked = question("www.shop.test. MX");
    let mut replies = vec![WORLD.resolve(&asked)];
    let saved = |replies: &[Reply]| {
        let (lookup, _) = WORLD.look_up(&asked, replies, &World::options());
        lookup.session.save(SaveFormat::Chain, &World::options(), NOW).unwrap()
    };
    assert_eq!(saved(&replies).warning, None);
    replies[0].rcode = dnssec_lens::dns::Rcode::NXDOMAIN;
    assert!(saved(&replies).warning.unwrap().contains("signatures were left out"));
}

#[test]
fn an_archive_s_later_blocks_do_not_complete_its_first() {
    let asked = question("nothing.shop.test. A");
    let mut reply = WORLD.resolve(&asked);
    reply.authority.truncate(4);
    let (lookup, _) = WORLD.look_up(&asked, &[reply], &World::options());
    assert_eq!(lookup.report(NOW).unwrap().verdict, Verdict::Bogus);
    // As the first release wrote it, with every record.
    let archive = dnssec_lens::detached::binary::write(&lookup.session.document.records, NOW);
    for options in [World::asking(&asked), World::options()] {
        assert_eq!(check_files(&[&archive], &options).verdict, Verdict::Indeterminate);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_tampered_lookup_is_never_better_in_another_form(lookup: Index, tamperings in tamperings(), order: [Index; 12]) {
        let honest = lookup.get(&SECURE_LOOKUPS);
        assert_same_in_every_form(&honest.question, &tampered(honest, &tamperings), &order);
    }
}
