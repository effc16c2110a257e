//! All that is true of a rule. No other file lists rules by what they have in common.

use super::remedies::Remedy;
use super::{Actor, Rule};

/// What a finding means for the outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    // These keep a verdict from being reached. The earlier is nearer the root cause.
    /// The request cannot even be tried.
    NothingToCheck,
    /// Something on the way keeps the evidence from being seen.
    Obstacle,
    /// Data in the input was not read.
    Unread,
    /// A query failed.
    Unanswered,
    /// The evidence lacks something that the proof needs.
    Gap,

    /// Text was passed over, and is not known to be data.
    Skipped,
    /// Something was read, and is not well-formed.
    Malformed,
    /// Something was given, and what to compare it with was not.
    NotCompared,

    FailsValidation,
    StopsLoading,
    NeverResolves,
    ResolverRefuses,
    ServerFails,
    FailsDane,
    /// It works now, and will fail unless someone acts.
    WillFail,
    Risk,
    /// It is why a name is outside DNSSEC's protection.
    Unprotected,

    /// It is the answer "no" to whether a step is safe. Other findings say why.
    Advice,
    /// Something was proved right.
    Proof,
    Remark,
}

impl Effect {
    /// Whether the evidence lacks something, as against something being wrong.
    pub fn is_gap(self) -> bool {
        matches!(self, Self::Unanswered | Self::Gap)
    }

    pub fn keeps_from_verdict(self) -> bool {
        self <= Self::Gap
    }
}

/// One thing that a domain is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ServiceKind {
    Web,
    Mail,
    Certificates,
}

impl ServiceKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Web => "web",
            Self::Mail => "mail",
            Self::Certificates => "certificates",
        }
    }
}

pub(crate) const ALL_SERVICES: &[ServiceKind] = &[ServiceKind::Web, ServiceKind::Mail, ServiceKind::Certificates];
pub(super) const MAIL: &[ServiceKind] = &[ServiceKind::Mail];
pub(super) const NO_SERVICE: &[ServiceKind] = &[];

/// What servers that break a rule do: the verb for one, the verb for several, and the rest.
#[derive(Clone, Copy)]
pub(crate) struct Deed(pub &'static str, pub &'static str, pub &'static str);

/// A rule's whole entry. `Rule` is the part that was released, and cannot gain fields.
pub(crate) struct Entry {
    pub rule: &'static Rule,
    /// Where it is fixed, when it is in the user's own domain.
    pub actor: Actor,
    pub effect: Effect,
    /// The services that it can harm.
    pub services: &'static [ServiceKind],
    pub more: More,
}

/// What only some rules have.
#[derive(Clone, Copy)]
pub(crate) struct More {
    pub commands: &'static [&'static Remedy],
    pub deed: Option<Deed>,
    /// A signer that makes this mistake makes it in every signature.
    pub is_signer_bug: bool,
    /// A DS with this fault may be the spare of a rollover.
    pub may_be_spare: bool,
}

impl More {
    pub const NOTHING: Self = Self { commands: &[], deed: None, is_signer_bug: false, may_be_spare: false };
}
