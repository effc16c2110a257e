//! A long zone file means the same when it is read on several cores as when it is read entry by entry.

use dnssec_lens::input::Keep;
use dnssec_lens::{Options, Session};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::common::{self, strict};
use crate::large_zones::open_as_large;
use crate::numbered;

const SOA: &str = "$ORIGIN example.\nexample. 100 SOA ns.other. a.other. 1 1 1 1 1\n";
/// What changes the meaning of the entries after it, or hides where they start.
const TURNS: [&str; 12] = [
    "",
    "$ORIGIN sub.example.\n",
    "$ORIGIN EXAMPLE.\n",
    "$TTL 7\n",
    "odd 9 TXT ttl\n",
    "odd CH TXT class\n",
    "odd IN TXT class\n",
    "; a comment\n\n",
    "child SOA ns.other. a.other. 1 1 1 1 1\n",
    "doubled.example TXT origin\n",
    "$GENERATE 1-3 made$ TXT $\n",
    "bad 5 IN A 192.0.2\n",
];
/// `#` stands for a number.
const ENTRIES: [&str; 5] = [
    "host# TXT relative\n",
    "host#.example. 60 IN NS ns.host#\n\tNS ns.other.\n",
    "host# 6# TXT (\nhidden TXT record\nhidden TXT too )\n",
    " TXT indented#\n",
    "host# DS 1 13 1 00000000000000000000000000000000000000AA ; note\n",
];

fn meaning(session: &Session) -> Vec<String> {
    let locate = |place| session.locator.locate(&session.document, place).unwrap().line;
    let records = session.document.records.iter();
    let findings = session.document.findings.iter();
    records
        .map(|record| format!("{} {} {:?}", session.registry.print(record), record.ttl_given, locate(record.place)))
        .chain(findings.map(|finding| format!("{} {}", finding.rule.code, finding.occurrences)))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1035), failure_persistence: None, cases: 12, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn whatever_comes_between_its_records(parts in vec((select(&TURNS), select(&ENTRIES), 1..5_000usize), 4..9)) {
        let part = |&(turn, entry, count): &(&str, &str, usize)| {
            turn.to_owned() + &numbered(count, |number| entry.replace('#', &number.to_string()).replace(' ', "        "))
        };
        let text = SOA.to_owned() + &parts.iter().map(part).collect::<String>();
        // Only this way of reading takes the entries strictly in turn.
        let in_turn = meaning(&common::open_with(&text, &strict()));
        for session in [common::open_with(&text, &Options::default()), open_as_large(&text, Keep::Everything)] {
            let ahead = meaning(&session);
            prop_assert_eq!(ahead.iter().zip(&in_turn).find(|(one, other)| one != other), None);
            prop_assert_eq!(ahead.len(), in_turn.len());
        }
    }
}

#[test]
fn a_wrapped_record_far_into_a_file_is_still_joined() {
    let hosts = numbered(20_000, |number| format!("host{number} 60 TXT text\n"));
    let session = common::open(format!("{SOA}{hosts}key 60 DNSKEY 256 3 8 AwEAAaaa\nbB1bcC2cdD3deE4e\n{hosts}"));
    assert_eq!(common::lines(&session)[20_001], "key.example. 60 IN DNSKEY 256 3 8 AwEAAaaabB1bcC2cdD3deE4e");
}
