//! Where a finding is fixed.

use serde::Serialize;

/// Where a finding is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Actor {
    /// In the DS records or the delegation, which the domain's owner sets through the registrar.
    Registrar,
    /// In the zone, its signer or its servers.
    DnsHost,
    /// In a zone above the domain, by that zone's operator.
    Parent,
    /// In the resolver that was asked, or on the way to it.
    Resolver,
    /// In what was given to be checked.
    Input,
}

impl Actor {
    /// The actor as it is written in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Registrar => "registrar",
            Self::DnsHost => "dns-host",
            Self::Parent => "parent",
            Self::Resolver => "resolver",
            Self::Input => "input",
        }
    }
}
