//! Who must act on a finding, and what to tell them if that is someone else.

use serde::Serialize;

use super::ownership::{Ownership, Relation};
use crate::dns::encoding::hex;
use crate::dns::{Attribution, Finding, NameRules, Rcode, Remark, Type, value};
use crate::dnssec::Ds;
use crate::rules::{self, Actor, Effect, Severity};
use crate::types::Registry;
use crate::zone::{Entry, Reader, Style};

/// A DS as a registrar's form asks for it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct RegistrarFields {
    /// The key tag.
    pub key_tag: u16,
    /// The number of the key's algorithm.
    pub algorithm: u8,
    /// The number of the digest's type.
    pub digest_type: u8,
    /// The digest, in hex.
    pub digest: String,
}

impl RegistrarFields {
    /// `None` unless the record is a DS.
    pub(super) fn of(record: &str) -> Option<Self> {
        let parsed = Reader::new(Registry::built_in(), NameRules::default()).entry(record, 0, Style::default()).ok()?;
        let Entry::Record(record) = parsed.entry else { return None };
        let Ds { key_tag, algorithm, digest_type, digest } =
            Ds::parse(&record.rdata).filter(|_| record.rtype == Type::DS)?;
        Some(Self { key_tag, algorithm, digest_type, digest: hex(digest) })
    }

    /// Each value with its label.
    pub fn labelled(&self) -> [(&'static str, String); 4] {
        [
            ("Key tag", self.key_tag.to_string()),
            ("Algorithm", self.algorithm.to_string()),
            ("Digest type", self.digest_type.to_string()),
            ("Digest", self.digest.clone()),
        ]
    }
}

/// `is_checkup` says that advice on other people's zones is beside the point.
pub(crate) fn assign(finding: &mut Finding, about: &mut Attribution, ownership: &Ownership, is_checkup: bool) {
    // With CD set, a resolver's SERVFAIL passes on that the zone's servers gave it nothing.
    let is_servfail = finding.get(value::RCODE) == Some(Rcode::SERVFAIL);
    if *finding.rule == rules::FETCH_FAILED && is_servfail && is_checkup {
        about.actor = Some(Actor::DnsHost);
        finding.fix = Some("Check that the zone's servers are up, and that they answer queries of every type.".into());
    }
    about.actor = finding.get(value::SUSPECT).or(about.actor);
    let usual = finding.rule.actor();
    let Some(zone) = finding.get(value::ZONE).filter(|_| matches!(usual, Actor::DnsHost | Actor::Registrar)) else {
        return;
    };
    let relying = match ownership.relation(&zone) {
        Relation::Own => return,
        Relation::Above(own) => {
            about.actor = Some(Actor::Parent);
            own
        }
        Relation::NeededBy(name) => name,
    };
    if is_checkup && finding.severity == Severity::Warning && finding.rule.entry().effect != Effect::WillFail {
        finding.severity = Severity::Info;
    }
    // The user cannot run commands on someone else's zone.
    about.has_remedies = false;
    if finding.severity > Severity::Info {
        about.remarks.push(Remark::InOthersZone { relying: relying.clone(), zone });
    }
}
