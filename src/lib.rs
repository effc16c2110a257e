//! A DNSSEC debugger: it reads anything, says whether it validates, and names the mistake and its fix.
//!
//! The library has no clock, network or file system. [`check`] takes the bytes and the time, and a [`Lookup`] says what
//! to ask a resolver and is handed the replies.
//!
//! ```
//! use dnssec_lens::{File, Options, Status, Verdict};
//!
//! // The key of RFC 8080 6.1, and its DS with the wrong algorithm.
//! let paste = "example.com. DNSKEY 257 3 15 l02Woi0iS8Aa25FQkUd9RMzZHJpBoRQwAQEX1SxZJA4=
//! example.com. DS 3613 13 2 3aa5ab37efce57f737fc1627013fee07bdf241bd10f3b1964ab55c78e79a304b";
//! let file = File { name: "paste".into(), bytes: paste.into() };
//! let report = dnssec_lens::check(vec![file], &Options::default(), 1_800_000_000)?;
//!
//! assert_eq!(report.status, Status::Error);
//! assert_eq!(report.findings[0].code, "ds-wrong-algorithm");
//! assert!(report.findings[0].replacement.as_ref().unwrap().contains("DS 3613 15 2"));
//! // Nothing ties these two records to the root.
//! assert_eq!(report.verdict, Verdict::Indeterminate);
//! # Ok::<(), dnssec_lens::Error>(())
//! ```

#![deny(missing_docs)]

// Each module uses only those listed before it: see docs/architecture.md. The hidden ones serve the command, which is a
// crate of its own, and programs written against the first release.
#[doc(hidden)]
pub mod limits;

mod parallel;

#[doc(hidden)]
pub mod rules;

#[doc(hidden)]
pub mod dns;

#[doc(hidden)]
pub mod types;

#[doc(hidden)]
pub mod dnssec;

#[doc(hidden)]
pub mod wire;

#[doc(hidden)]
pub mod zone;

#[doc(hidden)]
pub mod detached;

mod evidence;

#[doc(hidden)]
pub mod input;

mod validate;

mod lint;

mod diagnose;

mod decide;

mod explain;

#[doc(hidden)]
pub mod ask;

mod error;

#[doc(hidden)]
pub mod engine;

mod change;

#[doc(hidden)]
pub mod display;

#[doc(hidden)]
pub mod link;

#[cfg(target_arch = "wasm32")]
mod wasm;

mod compat;

#[doc(inline)]
pub use ask::{DEFAULT_RESOLVER, Failure, Query};
#[doc(hidden)]
pub use compat::{chain, check, lookup, report, report::Checked, view};
#[doc(inline)]
pub use dns::{Command, Comparison};
#[doc(hidden)]
pub use engine::{Inspected, SaveFormat, Saved, Session};
#[doc(inline)]
pub use engine::{Lookup, Options};
pub use error::Error;
pub use explain::{
    Advice, AskedServer, Break, CacheMix, Cause, Chain, ChainEdge, ChainNode, ChainStep, ChainZone, Change, CheckState,
    Condition, Excerpt, Gap, Headline, Health, Interval, JudgedQuestion, Lane, Link, Location, Neighbour, NextStep,
    NodeKind, Offers, Period, Plan, PlanStep, ProofView, RegistrarFields, Report, ReportedCheck, ReportedCommand,
    ReportedFinding, Ring, RingLink, Service, Status, SubjectOutcome, Timeline, Tone,
};
#[doc(inline)]
pub use input::File;
#[doc(inline)]
pub use rules::{Actor, Severity};
pub use validate::Verdict;

/// Reads files in any format, and reports on them together.
///
/// `clock` is the real time, in seconds since 1970. The input is checked as of [`Options::at`], else as of its own
/// retrieval time, else as of `clock`.
///
/// # Errors
///
/// Only if an option is not valid. What is wrong with the input is in [`Report::findings`].
///
/// ```
/// use dnssec_lens::{Error, Options};
///
/// let options = Options { at: Some("soon".into()), ..Options::default() };
/// let error = dnssec_lens::check(Vec::new(), &options, 0).unwrap_err();
/// assert!(matches!(error, Error::Time { given, .. } if given == "soon"));
/// ```
pub fn check(files: Vec<File>, options: &Options, clock: i64) -> Result<Report, Error> {
    Ok(Session::read(files, options)?.inspect(options, clock)?.report)
}

/// Says whether going from one state of a zone to another breaks anyone, whatever mix of the two their cache holds.
///
/// The report has [`Report::change`] and [`Report::at_risk_seconds`]. Its verdict is that of `after` by itself.
///
/// # Errors
///
/// Only if an option is not valid.
pub fn change(before: Vec<File>, after: Vec<File>, options: &Options, clock: i64) -> Result<Report, Error> {
    Session::read(before, options)?.change_to(&Session::read(after, options)?, options, clock)
}
