//! The rules, and the diagnosis of failures.

mod aliases;
mod anchors;
mod bulk;
mod cds;
mod checker;
mod denial_records;
mod ds;
mod ds_diagnosis;
mod index;
mod keys;
mod parts;
mod records;
mod remedy;
mod signature;
mod signature_diagnosis;
mod signature_findings;
mod survey;
mod timeline;
mod zone;

pub use anchors::Anchors;
pub use bulk::{Batch, Packed};
pub use checker::{Budget, Checker, Key, Verified};
pub use denial_records::spans;
pub use ds::{DsLink, matches as ds_matches, working_keys};
pub use index::{Index, Set};
pub use signature::{Examined, Obstacle, Outcome};
pub use signature_findings::Context;
pub use timeline::Timeline;
pub use zone::Ring;

use serde::Serialize;

/// RFC 4035 4.3, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Secure,
    Insecure,
    Indeterminate,
    Bogus,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Secure => "secure",
            Self::Insecure => "insecure",
            Self::Indeterminate => "indeterminate",
            Self::Bogus => "bogus",
        }
    }
}

/// An outcome in one word. `Unknown` means that the question could not be answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    Warning,
    Error,
    Unknown,
}
