//! Who must act on a finding, and what to tell them if that is someone else.

use serde::Serialize;

use super::ownership::{Ownership, Relation};
use crate::dns::encoding::hex;
use crate::dns::{Attribution, Finding, Message, NameRules, Question, Rcode, Remark, Type, value};
use crate::dnssec::Ds;
use crate::evidence::Evidence;
use crate::rules::{self, Actor, Effect, Severity};
use crate::types::Registry;
use crate::validate::Scope;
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

/// With CD set, a resolver's SERVFAIL passes on that a zone's servers gave it nothing. That points to the domain's own
/// servers only if the resolver answers for every zone above.
fn is_zones_failure(evidence: Evidence, finding: &Finding) -> bool {
    let Some(domain) = evidence.question().map(|question| &question.name) else { return false };
    let is_above = |question: &Question| {
        domain.is_within(&question.name) && (question.name != *domain || question.rtype == Type::DS)
    };
    let is_for_above = |reply: &&Message| !reply.witness && reply.question.as_ref().is_some_and(is_above);
    let mut for_above = evidence.messages().filter(is_for_above).peekable();
    finding.get(value::RCODE) == Some(Rcode::SERVFAIL)
        && for_above.peek().is_some()
        && for_above.all(Message::is_conclusive)
}

pub(crate) fn assign(
    evidence: Evidence,
    finding: &mut Finding,
    about: &mut Attribution,
    ownership: &Ownership,
    scope: Scope,
) {
    // In a check-up, advice on other people's zones is beside the point.
    let is_checkup = matches!(scope, Scope::Checkup(_));
    if *finding.rule == rules::FETCH_FAILED && is_checkup && is_zones_failure(evidence, finding) {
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
