//! Verdicts, and how they pass down a chain of trust.

use serde::Serialize;

/// What a validating resolver makes of the evidence (RFC 4035 4.3), from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// There is a chain of valid signatures from a trust anchor.
    Secure,
    /// A signed parent proves that there is no such chain.
    Insecure,
    /// The evidence does not reach an anchor, or lacks something that the proof needs.
    Indeterminate,
    /// There should be a chain, and it is broken. Validating resolvers refuse the answer.
    Bogus,
}

impl Verdict {
    /// The verdict as it is written in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Secure => "secure",
            Self::Insecure => "insecure",
            Self::Indeterminate => "indeterminate",
            Self::Bogus => "bogus",
        }
    }
}

/// A verdict that also keeps what the evidence shows where it reaches no anchor. From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Security {
    Secure,
    Insecure,
    /// There is no DS, by evidence that no anchor vouches for.
    SeemsInsecure,
    Unknown,
    /// A link is broken, and it is not proved that a chain leads to it.
    SeemsBogus,
    Bogus,
}

impl Security {
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Secure => Verdict::Secure,
            Self::Insecure => Verdict::Insecure,
            Self::SeemsInsecure | Self::Unknown | Self::SeemsBogus => Verdict::Indeterminate,
            Self::Bogus => Verdict::Bogus,
        }
    }

    /// The security of a link that is `self` by itself, at the end of a chain that is `above`.
    pub fn under(self, above: Self) -> Self {
        match (above, self) {
            (Self::Secure, _) => self,
            (Self::Unknown, Self::Secure) => Self::Unknown,
            (Self::Unknown, Self::Insecure) => Self::SeemsInsecure,
            (Self::Unknown, Self::Bogus) => Self::SeemsBogus,
            (Self::Unknown, _) => self,
            _ => above,
        }
    }

    /// Whether nothing is settled yet, so that the links below decide.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Secure | Self::Unknown)
    }

    pub fn is_broken(self) -> bool {
        matches!(self, Self::SeemsBogus | Self::Bogus)
    }

    pub fn is_unprotected(self) -> bool {
        matches!(self, Self::Insecure | Self::SeemsInsecure)
    }
}
