//! The rules, and the diagnosis of failures.

mod checker;
mod ds;
mod ds_diagnosis;
mod index;
mod keys;
mod records;
mod signature;
mod signature_diagnosis;
mod signature_findings;

pub use checker::{Budget, Checker, Key, Verified};
pub use ds::{DsLink, matches as ds_matches};
pub use index::{Index, Set};
pub use signature::{Examined, Obstacle, Outcome};
pub use signature_findings::Context;

use serde::Serialize;

use crate::dns::Findings;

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

impl Checker<'_> {
    /// Applies every rule to every record.
    pub fn check_all(&self, findings: &mut Findings) -> Verdict {
        let entry_keys = self.check_ds_records(&[], findings);
        self.keyring.keys().for_each(|zone| self.inspect_keys(zone, false, findings));
        self.check_signatures(&entry_keys, |_| Some(Context::Snippet), findings);
        self.check_usage(findings);
        Verdict::Indeterminate
    }
}
