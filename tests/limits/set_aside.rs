//! Leaving a large zone's delegations out of memory never changes what its check finds.

use dnssec_lens::input::{Keep, Stream};
use dnssec_lens::{Options, Report, Session, Verdict, limits};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::common::signer::hash;
use crate::common::world::{Denial, Zone, key_of};
use crate::large_zones::{open_as_large, report_on};
use crate::numbered;

const DS: &str = "DS 1 13 2 00000000000000000000000000000000000000000000000000000000000000AA";
const OWNERS: [&str; 10] = ["@", "a", "A", "b", "x.a", "co", "x.co", "y.co", "*", "signed"];
const DATA: [&str; 11] = [
    "NS ns1.other.",
    "NS ns3.other.",
    "60 NS ns2.other.",
    "A 192.0.2.1",
    "TXT text",
    "CNAME other.",
    "DNAME other.",
    DS,
    "SOA ns.other. a.other. 1 1 1 3600 300",
    "ZONEMD 1 1 1 000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000",
    "NSEC3PARAM 1 0 1 AB",
];

fn delegation(name: &str) -> String {
    format!("{name} NS ns1.other.\n{name} NS ns2.other.\n")
}

fn registry(denial: Denial) -> String {
    let delegations =
        ["first", "a", "b", "c", "w.co", "x.co", "y.co", "z.co", "signed", "last"].map(delegation).concat();
    Zone::new(&key_of("shop.test."), denial, &format!("{delegations}signed {DS}\nhost.co A 192.0.2.1\n")).text()
}

fn outline(report: &Report) -> String {
    let mut findings: Vec<String> =
        report.findings.iter().map(|one| format!("{} {:?} {}", one.code, one.severity, one.count)).collect();
    findings.sort();
    let names = report.findings.iter().filter(|one| one.code == "zone-whole").map(|one| &one.message);
    format!("{:?} {:?} {} {findings:#?} {:?}", report.verdict, report.status, report.read_as, Vec::from_iter(names))
}

#[derive(Clone, Debug)]
enum Edit {
    Insert(String),
    Remove,
    Move(Index),
    ClearOptOut,
    /// Makes an NSEC3 name an unsigned delegation as its next.
    PointAt(&'static str),
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        6 => (select(&OWNERS), select(&DATA)).prop_map(|(owner, data)| Edit::Insert(format!("{owner} {data}"))),
        1 => Just(Edit::Remove),
        1 => any::<Index>().prop_map(Edit::Move),
        1 => Just(Edit::ClearOptOut),
        1 => select(&["b.shop.test.", "y.co.shop.test."]).prop_map(Edit::PointAt),
    ]
}

fn apply(lines: &mut Vec<String>, edit: Edit, at: Index) {
    let nsec3s: Vec<usize> = (0..lines.len()).filter(|&line| lines[line].contains(" NSEC3 1 ")).collect();
    let mut set_word = |position: usize, word: String| {
        if !nsec3s.is_empty() {
            let line = &mut lines[*at.get(&nsec3s)];
            let mut words: Vec<&str> = line.split(' ').collect();
            words[position] = &word;
            *line = words.join(" ");
        }
    };
    match edit {
        Edit::ClearOptOut => set_word(5, "0".into()),
        Edit::PointAt(name) => set_word(8, hash(name)),
        Edit::Insert(line) => lines.insert(at.index(lines.len() + 1), line),
        Edit::Remove => drop(lines.remove(at.index(lines.len()))),
        Edit::Move(to) => {
            let line = lines.remove(at.index(lines.len()));
            lines.insert(to.index(lines.len() + 1), line);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5155), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_edited_zone_has_the_same_findings_either_way(
        denial in select(&[0, 0, 0, 1, 2, 3]),
        edits in vec((edit(), any::<Index>()), 0..4),
    ) {
        let sound = registry([Denial::OptOut, Denial::Unsigned, Denial::Nsec3, Denial::Nsec][denial]);
        let mut lines: Vec<String> = sound.lines().map(str::to_owned).collect();
        let head: Vec<String> = lines.drain(..2).collect();
        edits.into_iter().for_each(|(edit, at)| apply(&mut lines, edit, at));
        let text = format!("$TTL 300\n{}\n{}\n", head.join("\n"), lines.join("\n"));
        let [all, needed] = [Keep::Everything, Keep::WhatCheckNeeds].map(|keep| report_on(&open_as_large(&text, keep)));
        prop_assert_eq!(outline(&needed), outline(&all));
    }
}

#[test]
fn unsigned_delegations_under_opt_out_take_no_records() {
    let text = registry(Denial::OptOut) + "$TTL 300\n" + &numbered(60_000, |number| delegation(&format!("d{number}")));
    let session = open_as_large(&text, Keep::WhatCheckNeeds);
    assert!(session.document.records.len() < 40);
    let report = report_on(&session);
    assert_eq!(report.verdict, Verdict::Secure);
    assert!(crate::messages(&report).contains(&"shop.test was checked as a whole zone of 60012 names."));
}

#[test]
fn one_that_no_span_lets_go_unlisted_is_found_at_its_line() {
    let before = registry(Denial::Nsec3) + "$TTL 300\n";
    let report = report_on(&open_as_large(
        &format!("{before}{}", ["late", "later"].map(delegation).concat()),
        Keep::WhatCheckNeeds,
    ));
    let finding = &report.findings[0];
    assert_eq!((report.verdict, &*finding.code, finding.count), (Verdict::Bogus, "nsec3-missing", 2));
    assert!(finding.places.iter().any(|place| place.line == Some(before.lines().count() + 1)));
}

#[test]
fn another_file_stops_it_only_if_it_is_about_more_than_the_apex() {
    let open = |other: &str, keep| {
        let stream = |text: &str, length| Stream {
            name: "file".into(),
            reader: Box::new(std::io::Cursor::new(text.to_owned())),
            length,
        };
        let streams =
            vec![stream(other, None), stream(&registry(Denial::OptOut), Some(limits::INPUT_BYTES as u64 + 1))];
        Session::read_streams(streams, &Options::default(), keep).unwrap()
    };
    for (other, is_set_aside) in [(key_of("shop.test.").ds(), true), (key_of("last.shop.test.").signed_keys(), false)] {
        let (all, needed) = (open(&other, Keep::Everything), open(&other, Keep::WhatCheckNeeds));
        assert_eq!(needed.document.records.len() < all.document.records.len(), is_set_aside);
        assert_eq!(outline(&report_on(&needed)), outline(&report_on(&all)));
    }
}
