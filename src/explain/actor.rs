//! Who must act on a finding, and what to tell them if that is someone else.

use serde::Serialize;

use super::ownership::{Ownership, Relation};
use crate::dns::encoding::hex;
use crate::dns::{Attribution, Finding, Name, NameRules, Rcode, Type};
use crate::dnssec::Ds;
use crate::rules::{self, Actor, Severity};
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

fn zone_title(zone: &Name) -> String {
    if zone.is_root() { "the root zone".into() } else { zone.to_string() }
}

/// Takes away the commands, which the user cannot run on someone else's zone, and gives a message to send instead.
fn hand_over(finding: &mut Finding, about: &mut Attribution, zone: &Name, relying: &Name) {
    let zone = zone_title(zone);
    let harm = if finding.severity == Severity::Error { "fails" } else { "is at risk of failing" };
    let fix = finding.fix.as_deref().unwrap_or(finding.rule.fix);
    let record = finding.replacement.take().map(|record| format!(" The right record is: {record}")).unwrap_or_default();
    about.message_to_send = Some(format!(
        "DNSSEC validation of {relying} {harm} because of a fault in {zone}, which you operate. {} ({}) Suggested fix: {fix}{record}",
        finding.message, finding.rule.rfc
    ));
    finding.fix =
        Some(format!("Nothing in your own zone is wrong. Tell the operator of {zone}: the message to send is ready."));
    finding.commands.clear();
}

/// `is_checkup` says that advice on other people's zones is beside the point.
pub(crate) fn assign(finding: &mut Finding, about: &mut Attribution, ownership: &Ownership, is_checkup: bool) {
    // With CD set, a resolver's SERVFAIL passes on that the zone's servers gave it nothing.
    let is_servfail = finding.values.get("rcode") == Some(&Rcode::SERVFAIL.to_string());
    if *finding.rule == rules::FETCH_FAILED && is_servfail && is_checkup {
        about.actor = Some(Actor::DnsHost);
        finding.fix = Some("Check that the zone's servers are up, and that they answer queries of every type.".into());
    }
    if let Some(suspect) = finding.values.get("suspect") {
        about.actor =
            [Actor::Resolver, Actor::DnsHost, Actor::Parent].into_iter().find(|actor| actor.name() == suspect);
    }
    let usual = finding.rule.actor();
    let zone = finding.values.get("zone").and_then(|zone| Name::parse(zone).ok());
    let Some(zone) = zone.filter(|_| matches!(usual, Actor::DnsHost | Actor::Registrar)) else { return };
    let relying = match ownership.relation(&zone) {
        Relation::Own => return,
        Relation::Above(own) => {
            about.actor = Some(Actor::Parent);
            own
        }
        Relation::NeededBy(name) => name,
    };
    if is_checkup && finding.severity == Severity::Warning && *finding.rule != rules::RRSIG_EXPIRES_SOON {
        finding.severity = Severity::Info;
    }
    if finding.severity == Severity::Info {
        return finding.commands.clear();
    }
    hand_over(finding, about, &zone, relying);
    if finding.severity == Severity::Error {
        let role = match relying.ancestors().find(|name| name.parent().as_ref() == Some(&zone)) {
            Some(child) => format!("the parent of {child}"),
            None => format!("on which {relying} relies"),
        };
        finding.message +=
            &format!(" The fault is in {}, {role}, and only its operator can fix it.", zone_title(&zone));
    }
}
