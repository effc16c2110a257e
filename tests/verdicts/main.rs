//! Properties of verdicts, over zones and replies that the tests make. All randomness is seeded.

#[path = "../common/mod.rs"]
mod common;
mod exhibits;
mod neighbours;
mod outcomes;
mod same_evidence;
mod servers;
mod tampering;
mod zone_files;

use std::sync::LazyLock;

use common::world::{World, question};
use dnssec_lens::dns::Question;
use dnssec_lens::{CheckState, Options, Report, Severity, Status, Tone, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

static WORLD: LazyLock<World> = LazyLock::new(World::new);

const SIGNED_ZONES: [&str; 3] = ["shop.test.", "hashed.test.", "sparse.test."];

/// Every kind of answer that a zone of the world can give.
const KINDS: [&str; 21] = [
    "@ A",
    "@ SOA",
    "@ DNSKEY",
    "@ DS",
    "@ TXT",
    "www.@ A",
    "www.@ MX",
    "alias.@ A",
    "alias.@ MX",
    "away.@ A",
    "dangling.@ A",
    "nothing.@ A",
    "a.b.nothing.@ A",
    "a.wild.@ A",
    "a.b.wild.@ A",
    "a.wild.@ MX",
    "own.wild.@ A",
    "a.go.@ A",
    "below.empty.@ A",
    "own.old.@ A",
    "kid.@ DS",
];

fn questions_in(zone: &str) -> Vec<Question> {
    KINDS.iter().map(|kind| question(&kind.replace('@', zone))).collect()
}

/// `PROPTEST_CASES` asks for more.
fn seeded(cases: u32) -> ProptestConfig {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { ProptestConfig::default().cases } else { cases };
    ProptestConfig { rng_seed: RngSeed::Fixed(4035), failure_persistence: None, cases, ..ProptestConfig::default() }
}

/// Checks files together. Whatever they are, a verdict of bogus must come with an error that explains it, and good
/// news with checks that held.
fn check_files(files: &[impl AsRef<[u8]>], options: &Options) -> Report {
    explained(common::check_files(files, options))
}

fn explained(report: Report) -> Report {
    if report.verdict == Verdict::Bogus {
        assert_eq!(report.status, Status::Error, "{}", report.summary);
        assert_eq!(report.findings[0].severity, Severity::Error, "{}", report.summary);
    }
    if report.tone == Tone::Good {
        assert!(report.checks.iter().any(|check| check.state == CheckState::Held), "{}", report.summary);
        assert!(report.checks.iter().all(|check| check.state != CheckState::Failed), "{}", report.summary);
    }
    report
}
