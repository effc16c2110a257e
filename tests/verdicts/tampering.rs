//! Whatever is done to the replies of a secure lookup, it is never secure with another answer, and never insecure
//! unless a signed opt-out span allows that.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use dnssec_lens::dns::{Question, Rcode, Record, Type};
use dnssec_lens::{Lookup, Report, Verdict};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::common::world::{Reply, World, covered_type, question};
use crate::common::{NOW, problems};
use crate::{SIGNED_ZONES, WORLD, explained, questions_in, seeded};

/// A lookup as it goes when nobody interferes.
pub struct Honest {
    pub question: Question,
    pub replies: Vec<Reply>,
    answer: Answer,
}

/// The records that answer a question, and what is said not to exist.
type Answer = (BTreeSet<Vec<u8>>, Option<String>);

fn answer(lookup: &Lookup, report: &Report) -> Answer {
    let chain = report.chain.as_ref().unwrap();
    let canonical = |&index: &usize| {
        let record =
            dnssec_lens::dnssec::canonical::form(&lookup.session.registry, &lookup.session.document.records[index]);
        Record { ttl: 0, ..record }.wire()
    };
    (chain.answer.iter().map(canonical).collect(), chain.absence.as_ref().map(|text| text.to_lowercase()))
}

pub static SECURE_LOOKUPS: LazyLock<Vec<Honest>> = LazyLock::new(|| {
    let honest = |question: Question| {
        let (lookup, replies) = WORLD.look_up(&question, &[], &World::options());
        let report = lookup.report(NOW).unwrap();
        (report.verdict == Verdict::Secure).then(|| Honest { answer: answer(&lookup, &report), question, replies })
    };
    SIGNED_ZONES.into_iter().flat_map(questions_in).filter_map(honest).collect()
});

#[derive(Clone, Debug)]
pub enum Tamper {
    Drop,
    /// Drops the record's whole RRset, with its signatures.
    DropRrset,
    Repeat,
    FlipBit(Index, u8),
    /// Gives the record's RRset the owner of another record.
    Rename(Index),
    /// Moves its RRset to a section.
    Move(usize),
    /// Adds a record from any zone, or its RRset with the signatures, to a section.
    Add {
        record: Index,
        section: usize,
        is_whole: bool,
    },
    /// Swaps its RRset for any other in the world.
    Swap(Index),
    /// Swaps the reply's contents for those of the true reply to another question.
    Replay(Index, Index),
    SetRcode(u16),
}

/// Which reply, which of its records, and what is done.
pub type Tampering = (Index, Index, Tamper);

pub fn tamperings() -> impl Strategy<Value = Vec<Tampering>> {
    let tamper = prop_oneof![
        Just(Tamper::Drop),
        Just(Tamper::DropRrset),
        Just(Tamper::Repeat),
        (any::<Index>(), 0..8u8).prop_map(|(byte, bit)| Tamper::FlipBit(byte, bit)),
        any::<Index>().prop_map(Tamper::Rename),
        (0..3usize).prop_map(Tamper::Move),
        (any::<Index>(), 0..3usize, any::<bool>()).prop_map(|(record, section, is_whole)| Tamper::Add {
            record,
            section,
            is_whole
        }),
        any::<Index>().prop_map(Tamper::Swap),
        (any::<Index>(), any::<Index>()).prop_map(|(lookup, reply)| Tamper::Replay(lookup, reply)),
        prop_oneof![Just(0), Just(2), Just(3)].prop_map(Tamper::SetRcode),
    ];
    proptest::collection::vec((any::<Index>(), any::<Index>(), tamper), 1..4)
}

fn is_same_rrset(a: &Record, b: &Record) -> bool {
    a.owner == b.owner && covered_type(a) == covered_type(b)
}

/// An RRset from any zone of the world, the picked record first.
fn any_rrset(pick: Index) -> Vec<Record> {
    let all: Vec<(&Vec<Record>, &Record)> =
        WORLD.zones.iter().flat_map(|zone| zone.records.iter().map(|record| (&zone.records, record))).collect();
    let &(zone, picked) = pick.get(&all);
    let others = zone.iter().filter(|record| is_same_rrset(record, picked) && !std::ptr::eq(*record, picked));
    [picked].into_iter().chain(others).cloned().collect()
}

fn apply(reply: &mut Reply, record: Index, tamper: &Tamper) {
    let mut sections = reply.sections();
    let places: Vec<(usize, usize)> =
        (0..3).flat_map(|section| (0..sections[section].len()).map(move |at| (section, at))).collect();
    match *tamper {
        Tamper::SetRcode(code) => reply.rcode = Rcode(code),
        Tamper::Replay(lookup, other) => {
            *reply =
                Reply { question: reply.question.clone(), ..other.get(&lookup.get(&SECURE_LOOKUPS).replies).clone() }
        }
        Tamper::Add { record, section, is_whole } => {
            sections[section].extend(any_rrset(record).into_iter().take(if is_whole { usize::MAX } else { 1 }))
        }
        _ if places.is_empty() => {}
        _ => {
            let &(section, at) = record.get(&places);
            let records = &mut sections[section];
            let picked = records[at].clone();
            let mut take_rrset = || records.extract_if(.., |record| is_same_rrset(record, &picked)).collect::<Vec<_>>();
            match *tamper {
                Tamper::DropRrset => drop(take_rrset()),
                Tamper::Move(to) => {
                    let rrset = take_rrset();
                    sections[to].extend(rrset);
                }
                Tamper::Swap(other) => {
                    take_rrset();
                    records.extend(any_rrset(other));
                }
                Tamper::Rename(other) => {
                    let rrset = take_rrset();
                    records.extend(
                        rrset.into_iter().map(|record| Record { owner: any_rrset(other)[0].owner.clone(), ..record }),
                    );
                }
                Tamper::FlipBit(byte, bit) => *byte.get_mut(&mut records[at].rdata) ^= 1 << bit,
                Tamper::Repeat => records.push(picked),
                _ => drop(records.remove(at)),
            }
        }
    }
}

pub fn tampered(honest: &Honest, tamperings: &[Tampering]) -> Vec<Reply> {
    let mut replies = honest.replies.clone();
    for (reply, record, tamper) in tamperings {
        // Half of the time it is the reply to the question itself, which comes first.
        let position = reply.index(2 * replies.len()).saturating_sub(replies.len());
        apply(&mut replies[position], *record, tamper);
    }
    replies
}

fn verdict_if_honest(honest: &Honest, replies: &[Reply]) -> Verdict {
    let (lookup, _) = WORLD.look_up(&honest.question, replies, &World::options());
    let report = explained(lookup.report(NOW).unwrap());
    let told = || replies.iter().map(|reply| reply.dig("192.0.2.53", "rd ra")).collect::<String>();
    if report.verdict == Verdict::Secure {
        assert_eq!(answer(&lookup, &report), honest.answer, "{}\n{}", report.summary, told());
    }
    // Every name that is secure in the opt-out zone has an NSEC3 of its own, so no span leaves room for it.
    assert_ne!(report.verdict, Verdict::Insecure, "{}\n{}", report.summary, told());
    report.verdict
}

#[test]
fn honest_lookups_have_their_verdicts_and_no_problems() {
    for zone in SIGNED_ZONES.into_iter().chain(["plain.test."]) {
        for asked in questions_in(zone).into_iter().chain([question(&format!("www.kid.{zone} A"))]) {
            let (lookup, replies) = WORLD.look_up(&asked, &[], &World::options());
            let report = lookup.report(NOW).unwrap();
            let reply = &replies[0];
            let has_its_own_record = |text: &str| asked.name.to_string().starts_with(text);
            let rests_on_a_span = reply.rcode == Rcode::NXDOMAIN || ["a.", "kid."].into_iter().any(has_its_own_record);
            let is_insecure = has_its_own_record("www.kid.")
                || (zone == "plain.test." && asked != question("plain.test. DS"))
                || (zone == "sparse.test." && rests_on_a_span);
            let expected = if is_insecure { Verdict::Insecure } else { Verdict::Secure };
            assert_eq!((report.verdict, problems(&report)), (expected, vec![]), "{}", report.summary);
        }
    }
}

#[test]
fn no_record_of_an_answer_or_its_proof_can_be_dropped_unnoticed() {
    for honest in SECURE_LOOKUPS.iter() {
        let own = &honest.replies[0];
        for at in 0..own.answer.len() + own.authority.len() {
            let mut replies = honest.replies.clone();
            let dropped = match at.checked_sub(own.answer.len()) {
                None => replies[0].answer.remove(at),
                Some(at) => replies[0].authority.remove(at),
            };
            let verdict = verdict_if_honest(honest, &replies);
            assert!(dropped.rtype != Type::RRSIG || verdict == Verdict::Bogus, "{:?}: {dropped:?}", honest.question);
        }
    }
}

#[test]
fn a_question_that_got_no_answer_is_indeterminate_whatever_other_replies_prove() {
    for honest in SECURE_LOOKUPS.iter() {
        let mut replies = honest.replies.clone();
        replies[0] = Reply { rcode: Rcode::SERVFAIL, answer: vec![], authority: vec![], ..replies[0].clone() };
        assert_eq!(verdict_if_honest(honest, &replies), Verdict::Indeterminate, "{:?}", honest.question);
    }
}

#[test]
fn a_query_that_the_proof_does_not_need_may_fail() {
    let honest = SECURE_LOOKUPS.iter().find(|honest| honest.question == question("www.shop.test. A")).unwrap();
    let mut replies = honest.replies.clone();
    let is_spare = |reply: &&mut Reply| reply.question.name == honest.question.name && reply.question.rtype != Type::A;
    assert_eq!(replies.iter_mut().filter(is_spare).map(|reply| reply.rcode = Rcode::SERVFAIL).count(), 2);
    assert_eq!(verdict_if_honest(honest, &replies), Verdict::Secure);
}

#[test]
fn a_wildcard_s_alias_without_its_signature_is_not_excused_by_opt_out() {
    let asked = question("a.go.sparse.test. A");
    let (_, mut replies) = WORLD.look_up(&asked, &[], &World::options());
    replies[0].answer.retain(|record| record.rtype != Type::RRSIG || covered_type(record) != Type::CNAME);
    assert_eq!(WORLD.look_up(&asked, &replies, &World::options()).0.report(NOW).unwrap().verdict, Verdict::Bogus);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn tampering_never_gives_another_secure_answer_or_an_insecure_one(lookup: Index, tamperings in tamperings()) {
        let honest = lookup.get(&SECURE_LOOKUPS);
        verdict_if_honest(honest, &tampered(honest, &tamperings));
    }
}
