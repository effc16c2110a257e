//! A zone file has the same verdict whole, by question, and served.

use dnssec_lens::dns::{Name, Question, Record, Type};
use dnssec_lens::dnssec::nsec3_hash;
use dnssec_lens::{Options, Session, Verdict};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::common::signer::records;
use crate::common::world::{DATA, Denial, World, Zone, covered_type, key_of, question};
use crate::common::{NOW, errors, open_with, problems};
use crate::{SIGNED_ZONES, WORLD, check_files, explained, questions_in, seeded};

fn anchored(apex: &'static str) -> Options {
    Options { anchors: Some(key_of(apex).ds()), ..World::options() }
}

fn verdict_for(session: &Session, apex: &'static str, asked: &Question) -> Verdict {
    let options = Options { anchors: anchored(apex).anchors, ..World::asking(asked) };
    explained(session.inspect(&options, NOW).unwrap().report).verdict
}

#[test]
fn zone_files_answer_as_their_servers_do() {
    let files: Vec<String> = WORLD.zones.iter().map(Zone::text).collect();
    for zone in SIGNED_ZONES.into_iter().chain(["plain.test."]) {
        let hidden =
            ["www.kid.@ A", "ns.kid.@ A", "no.kid.@ A", "kid.@ NS"].map(|kind| question(&kind.replace('@', zone)));
        for asked in questions_in(zone).into_iter().chain(hidden) {
            let served = WORLD.look_up(&asked, &[], &World::options()).0.report(NOW).unwrap();
            let from_files = check_files(&files, &World::asking(&asked));
            let absence = |report: &dnssec_lens::Report| report.chain.as_ref().unwrap().absence.clone();
            assert_eq!(
                (from_files.verdict, absence(&from_files)),
                (served.verdict, absence(&served)),
                "{}",
                from_files.summary
            );
        }
    }
}

#[test]
fn signed_data_below_a_delegation_is_not_the_zone_s() {
    let hidden = key_of("shop.test.").sign("www.kid.shop.test. 300 IN A 192.0.2.9");
    let session = open_with(WORLD.zone("shop.test.").text() + &hidden, &Options::default());
    for asked in ["www.kid.shop.test. A", "ns.kid.shop.test. A", "absent.kid.shop.test. A"] {
        assert_eq!(verdict_for(&session, "shop.test.", &question(asked)), Verdict::Insecure, "{asked}");
    }
}

#[test]
fn what_is_no_fault_of_the_signatures_does_not_make_a_zone_bogus() {
    let looping = Zone::new(&key_of("shop.test."), Denial::Nsec, "a CNAME b\nb CNAME a\n");
    let report = check_files(&[looping.text()], &anchored("shop.test."));
    assert_eq!((report.verdict, errors(&report)), (Verdict::Secure, vec!["cname-loop"]));

    // Halfway from NSEC to NSEC3: the new chain is announced, and some of the old one is left.
    let old = WORLD.zone("shop.test.").records.iter().filter(|record| covered_type(record) == Type::NSEC);
    let mut changing = Zone::new(&key_of("shop.test."), Denial::Nsec3, DATA);
    changing.records.extend(old.filter(|record| record.owner.to_string().starts_with(['a', 'k'])).cloned());
    let report = check_files(&[changing.text()], &anchored("shop.test."));
    assert_eq!((report.verdict, problems(&report)), (Verdict::Secure, vec!["nsec-stray-chain"]));
}

#[test]
fn two_versions_of_a_zone_are_judged_apart() {
    let key = key_of("shop.test.");
    let sound = WORLD.zone("shop.test.").text();
    let verdict = |other: Zone| {
        let verdicts = [[&sound, &other.text()], [&other.text(), &sound]]
            .map(|files| check_files(&files, &anchored("shop.test.")).verdict);
        assert_eq!(verdicts[0], verdicts[1]);
        verdicts[0]
    };
    assert_eq!(verdict(Zone::new(&key, Denial::Nsec3, "www A 192.0.2.99")), Verdict::Secure);
    assert_eq!(verdict(Zone::new(&key.during(-9000, -1), Denial::Nsec, DATA)), Verdict::Bogus);
}

/// Questions that between them need every RRset of a zone, and every record of its chain.
fn every_question(zone: &Zone) -> Vec<Question> {
    let mut questions: Vec<Question> = Vec::new();
    for record in zone.records.iter().filter(|record| !matches!(covered_type(record), Type::NSEC3 | Type::NSEC)) {
        // Nobody asks for a wildcard by its own name.
        let owner = if record.owner.is_wildcard() {
            record.owner.parent().unwrap().child(b"any").unwrap()
        } else {
            record.owner.clone()
        };
        questions.extend([Question::new(&owner, covered_type(record)), Question::new(&owner, Type(999))]);
        questions.extend(
            owner
                .ancestors()
                .skip(1)
                .take_while(|above| above.is_within(&zone.apex))
                .map(|above| Question::new(&above, Type(999))),
        );
    }
    // Only a name that does not exist needs the record at a CNAME or a wildcard: one that comes right after it.
    for record in zone.records.iter().filter(|record| record.rtype == Type::NSEC) {
        let next_label = [record.owner.labels().next().unwrap(), &[0]].concat();
        let next = record.owner.parent().unwrap().child(&next_label).filter(|next| next.is_within(&zone.apex));
        questions.extend(next.map(|next| Question::new(&next, Type::A)));
    }
    let mut hashed_owners: Vec<&Name> =
        zone.records.iter().filter(|record| record.rtype == Type::NSEC3).map(|record| &record.owner).collect();
    hashed_owners.sort();
    let mut spans_met = Vec::new();
    for number in 0..400 {
        let absent = zone.apex.child(format!("absent{number}").as_bytes()).unwrap();
        let hash =
            zone.apex.child(dnssec_lens::dns::encoding::base32(&nsec3_hash(&absent, &[], 0)).as_bytes()).unwrap();
        let span = hashed_owners.partition_point(|owner| **owner < hash);
        if !spans_met.contains(&span) {
            spans_met.push(span);
            questions.push(Question::new(&absent, Type::A));
        }
    }
    let mut seen = std::collections::HashSet::new();
    questions.retain(|question| seen.insert(question.clone()));
    questions
}

#[derive(Clone, Debug)]
enum Damage {
    Drop,
    DropRrset,
    FlipLastBit,
    /// Signs its RRset again, counting a wildcard's asterisk, or else one label too few.
    WrongLabels,
}

fn damaged(apex: &'static str, pick: Index, damage: &Damage) -> Zone {
    let mut zone = WORLD.zone(apex).clone();
    // Without its SOA it would be no zone.
    let position = 1 + pick.index(zone.records.len() - 1);
    let picked = zone.records[position].clone();
    let is_in_rrset = |record: &Record| record.owner == picked.owner && covered_type(record) == covered_type(&picked);
    match *damage {
        Damage::Drop => drop(zone.records.remove(position)),
        Damage::DropRrset => zone.records.retain(|record| !is_in_rrset(record) || record.rtype == Type::SOA),
        Damage::FlipLastBit if picked.rtype == Type::RRSIG || picked.rtype == Type::A => {
            *zone.records[position].rdata.last_mut().unwrap() ^= 1
        }
        Damage::FlipLastBit => {}
        Damage::WrongLabels => {
            let members = crate::common::world::text_of(
                zone.records.iter().filter(|record| is_in_rrset(record) && record.rtype != Type::RRSIG),
            );
            let right = picked.owner.label_count() - usize::from(picked.owner.is_wildcard());
            let counted = if picked.owner.is_wildcard() { right + 1 } else { right - 1 };
            let wrong = |fields: String| fields.replace(&format!(" 15 {right} "), &format!(" 15 {counted} "));
            let signature = records(&key_of(apex).rrsig_with(&members, wrong, |_| {})).remove(0);
            zone.records
                .iter_mut()
                .filter(|record| is_in_rrset(record) && record.rtype == Type::RRSIG)
                .for_each(|old| *old = signature.clone());
        }
    }
    zone
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_zone_is_bogus_whole_just_when_some_question_is(
        apex in proptest::sample::select(&SIGNED_ZONES[..2]),
        pick: Index,
        damage in prop_oneof![Just(Damage::Drop), Just(Damage::DropRrset), Just(Damage::FlipLastBit), Just(Damage::WrongLabels)],
    ) {
        let text = damaged(apex, pick, &damage).text();
        let whole = check_files(&[&text], &anchored(apex));
        let session = open_with(&text, &Options::default());
        let bogus = every_question(WORLD.zone(apex)).into_iter().find(|asked| verdict_for(&session, apex, asked) == Verdict::Bogus);
        let expected = if bogus.is_some() { Verdict::Bogus } else { Verdict::Secure };
        prop_assert_eq!(whole.verdict, expected, "{:?}: {}", bogus, whole.summary);
    }
}
