//! The one validator (RFC 4035 5, RFC 5155 8, RFC 6840). Every verdict in the product is decided here.
//!
//! A [`Validator`] works on one [view](view::View) of the evidence, and returns a [`Trace`] of typed steps with no
//! prose in it. [`assess`] runs it over every view that a resolver could meet, and keeps the worst verdict.

mod absence;
mod anchors;
mod answer;
mod assessment;
mod batches;
mod bulk;
mod checkup;
mod delegation;
mod denial;
mod ds;
mod keys;
mod likeness;
mod mixes;
mod moments;
mod proof;
mod prover;
mod rrset;
mod signature;
mod trace;
mod trust;
mod validator;
mod verdict;
mod versions;
mod view;
mod view_runner;
mod whole_zone;

pub(crate) use anchors::ROOT_ANCHORS;
pub use anchors::{Anchor, Anchors};
pub(crate) use assessment::{Assessment, Judged, Scope, Subject, assess, judge_zone, would_validate};
pub use batches::{Batch, Packed};
pub(crate) use bulk::{BatchResults, Progress};
pub(crate) use checkup::Answered;
pub use denial::spans;
pub(crate) use denial::{Conclusion, Flaw, Purpose, Span};
pub use ds::{DsLink, ds_matches, working_keys};
pub use keys::Key;
pub(crate) use keys::{KeySet, keyring};
pub(crate) use mixes::{enter, keyring_with, vouch};
pub use signature::{Budget, Examined, Obstacle, SignatureResult, Verified};
pub(crate) use signature::{SignatureChecker, Support, dsa_from_der};
pub(crate) use trace::{Denial, Denied, Fault, PassedOver, RrsetCheck, Step, Trace};
pub(crate) use validator::ValidationContext;
pub(crate) use verdict::Security;
pub use verdict::Verdict;
pub(crate) use versions::Versions;
pub(crate) use whole_zone::{
    ChainFault, DenialChain, Entry, check_denial_chains, listed_in, nsec3_chains, served_parameters,
};
