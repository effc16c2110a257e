//! Where each kind of finding is fixed, when it is in the user's own domain.

use serde::Serialize;

use super::*;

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

#[rustfmt::skip]
static AT_REGISTRAR: &[&Rule] = &[
    &DS_KEY_REVOKED, &DS_WRONG_OWNER, &DS_WRONG_FLAGS, &DS_WRONG_ALGORITHM, &DS_WRONG_KEY_TAG, &DS_WRONG_DIGEST_TYPE,
    &DS_DIGEST_TRUNCATED, &DS_DIGEST_TYPO, &DS_DIGEST_IS_KEY, &DS_DIGEST_MISMATCH, &DS_NO_KEY, &DS_AS_TXT,
    &DS_KEY_UNUSABLE, &DS_KEY_NOT_SIGNING, &DS_DIGEST_LENGTH, &DS_DIGEST_UNSUPPORTED, &DS_DIGEST_DEPRECATED,
    &DS_SHA1_IGNORED, &DS_ALGORITHM_UNMATCHED, &DS_MATCH, &DS_KEY_NOT_SEP, &DNSKEY_MISSING, &DS_PUBLISH_UNSAFE,
    &DS_PUBLISH_SAFE, &DS_REMOVAL_UNSAFE, &DS_REMOVAL_SAFE, &DS_NOT_PUBLISHED, &DELEGATION_INSECURE, &CDS_PENDING,
    &DOMAIN_NOT_FOUND, &NS_DIFFERS, &GLUE_MISSING, &GLUE_DIFFERS,
];

#[rustfmt::skip]
static IN_RESOLVER: &[&Rule] = &[
    &RESOLVER_FAILS_ALL, &RESOLVER_STRIPS_DNSSEC, &RESOLVER_DISAGREES, &RESOLVER_ACCEPTS, &RESOLVER_FAILED,
    &EXTENDED_ERROR, &FETCH_FAILED, &ROOT_ANCHOR_OUTDATED, &ANCHOR_NO_KEY, &ANCHOR_OVERRULED, &ANCHOR_MATCH,
    &ANCHOR_LISTED, &REPLY_CACHED, &LOCAL_NETWORK,
];

#[rustfmt::skip]
static IN_INPUT: &[&Rule] = &[
    &OWNER_UNKNOWN, &DS_UNCHECKED, &RRSIG_UNCHECKED, &CHAIN_INCOMPLETE, &ANCHOR_MISSING, &ZONE_NOT_WHOLE,
    &TLSA_UNCHECKED, &CHECKUP_PARTIAL, &CHANGE_UNKNOWN, &CHANGE_IN_DOUBT,
];

impl Rule {
    pub(crate) fn actor(&self) -> Actor {
        if AT_REGISTRAR.contains(&self) {
            Actor::Registrar
        } else if IN_RESOLVER.contains(&self) {
            Actor::Resolver
        } else if IN_INPUT.contains(&self) || READING.contains(&self) {
            Actor::Input
        } else {
            Actor::DnsHost
        }
    }
}
