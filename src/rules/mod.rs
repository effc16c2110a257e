//! The catalogue of everything that can be found. docs/findings.md is generated from it.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Info,
    /// Risky, or going to fail.
    Warning,
    /// Validation or loading fails.
    Error,
}

impl Severity {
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

mod chains;
mod keys;
mod reading;
mod signatures;
mod zones;

pub use chains::*;
pub use keys::*;
pub use reading::*;
pub use signatures::*;
pub use zones::*;

/// Every rule, by topic. Among findings of one severity, the earlier topic is nearer the root cause.
pub fn catalogue() -> Vec<(&'static str, &'static [&'static Rule])> {
    vec![
        ("Reading the input", reading::ALL),
        ("Keys and DS records", keys::ALL),
        ("Signatures", signatures::ALL),
        ("Zones", zones::ALL),
        ("Chains of trust", chains::ALL),
    ]
}
