//! The catalogue of everything that can be found. docs/findings.md is generated from it.

use serde::Serialize;

/// How bad a finding is. It never decides a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth knowing.
    Info,
    /// Risky, or going to fail.
    Warning,
    /// Validation or loading fails.
    Error,
}

impl Severity {
    /// The severity as it is written in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[derive(Debug)]
pub struct Rule {
    /// Stable: programs rely on it.
    pub code: &'static str,
    /// The worst it gets. An error is lowered to a warning where another path still validates.
    pub severity: Severity,
    pub rfc: &'static str,
    pub explanation: &'static str,
    /// Empty where there is nothing to fix.
    pub fix: &'static str,
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code
    }
}

impl Rule {
    /// Whether it says that something was proved right.
    pub fn is_good_news(&self) -> bool {
        [
            &DS_MATCH,
            &ANCHOR_MATCH,
            &RRSIG_VALID,
            &ZONEMD_VALID,
            &DENIAL_PROVED,
            &DS_PUBLISH_SAFE,
            &DS_REMOVAL_SAFE,
            &TLSA_MATCH,
        ]
        .contains(&self)
    }

    /// Whether it says that the evidence lacks something, and not that anything is wrong.
    pub fn is_gap(&self) -> bool {
        [&CHAIN_INCOMPLETE, &FETCH_FAILED, &ANCHOR_MISSING, &NSEC_CONTRADICTED].contains(&self)
    }
}

macro_rules! rules {
    ($($name:ident = $code:literal, $severity:ident, $rfc:literal, $explanation:literal, $fix:literal;)*) => {
        $(pub static $name: super::Rule = super::Rule {
            code: $code,
            severity: super::Severity::$severity,
            rfc: $rfc,
            explanation: $explanation,
            fix: $fix,
        };)*
        pub(super) static ALL: &[&super::Rule] = &[$(&$name),*];
    };
}

mod actor;
mod chains;
mod changes;
mod keys;
mod reading;
mod remedies;
mod resolvers;
mod servers;
mod services;
mod signatures;
mod zones;

pub use actor::Actor;
pub use chains::*;
pub use changes::*;
pub use keys::*;
pub use reading::*;
pub(crate) use remedies::Remedy;
pub use resolvers::*;
pub use servers::*;
pub use services::*;
pub use signatures::*;
pub use zones::*;

/// The rules about reading the input, as against what it says.
pub(crate) static READING: &[&Rule] = reading::ALL;

/// The rules about how servers behave, as against what they serve.
pub(crate) static SERVERS: &[&Rule] = servers::ALL;

/// The errors in TLSA records.
pub(crate) static DANE: &[&Rule] = &[
    &TLSA_WRONG_SELECTOR,
    &TLSA_WRONG_MATCHING_TYPE,
    &TLSA_WRONG_USAGE,
    &TLSA_DATA_TRUNCATED,
    &TLSA_MISMATCH,
    &TLSA_CERTIFICATE_UNFIT,
];

/// Every rule, by topic. Among findings of one severity, the earlier topic is nearer the root cause.
pub fn catalogue() -> Vec<(&'static str, &'static [&'static Rule])> {
    vec![
        ("Reading the input", reading::ALL),
        ("Keys and DS records", keys::ALL),
        ("Signatures", signatures::ALL),
        ("Zones", zones::ALL),
        ("Chains of trust", chains::ALL),
        ("What resolvers say", resolvers::ALL),
        ("Check-ups and DANE", services::ALL),
        ("Servers", servers::ALL),
        ("Changes and rollovers", changes::ALL),
    ]
}
