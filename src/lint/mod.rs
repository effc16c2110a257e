//! Rules for keys, DS and CDS records, zones and servers. They make findings, and never decide trust.

pub(crate) mod aliases;
mod anchor_files;
pub(crate) mod cds;
pub(crate) mod contradictions;
pub(crate) mod dane;
pub(crate) mod denial_records;
pub(crate) mod ds;
pub(crate) mod keys;
pub(crate) mod resolvers;
pub(crate) mod rollover;
pub(crate) mod servers;
pub(crate) mod usage;
mod wildcards;
pub(crate) mod zone;
mod zonemd;

use crate::dns::{Findings, Name, Type};
use crate::evidence::{Evidence, Index, Rrset, SourceId};
use crate::validate::{KeySet, ValidationContext};

/// Applies every rule to every record.
pub(crate) fn everything(context: ValidationContext, findings: &mut Findings) {
    let checker = &context.checker;
    let evidence = checker.evidence;
    let zones = context.versions.zones;
    zone::not_whole(evidence, findings);
    let mut advised = Vec::new();
    for node in Index::nodes(&evidence.index.sets) {
        let name = &node[0].owner;
        let has = |rtype| node.iter().any(|rrset| rrset.rtype == rtype);
        let is_apex = || !context.versions.zones_at(name).is_empty();
        if has(Type::DNSKEY) && (is_apex() || !has_only_stray_keys(node)) {
            keys::inspect(checker, &KeySet::pooled(checker, name), name, is_apex(), findings);
        }
        if has(Type::DNSKEY) || has(Type::DS) {
            anchor_files::inspect(checker, node, findings);
            findings.extend(keys::not_served(evidence, node));
        }
        if has(Type::CDS) || has(Type::CDNSKEY) {
            let entry_keys = cds::present_entry_keys(checker, name);
            cds::inspect(checker, name, is_apex(), entry_keys.as_deref(), findings);
        }
        for rrset in node {
            for &record in evidence.index.members(rrset) {
                match rrset.rtype {
                    Type::NSEC | Type::NSEC3 | Type::NSEC3PARAM => {
                        denial_records::inspect(evidence, rrset, record, &mut advised, findings)
                    }
                    Type::TXT => findings.extend(ds::in_text(evidence, record)),
                    _ => {}
                }
            }
        }
    }
    aliases::inspect(evidence, findings);
    usage::inspect(evidence, findings);
    let outside: Vec<&Rrset> = evidence.index.sets.iter().filter(|rrset| !is_in_zone(rrset)).collect();
    contradictions::find(evidence, &outside, context.nsec3_work, findings);
    for whole in zones {
        zone::inspect(evidence, whole, findings);
        wildcards::inspect(evidence, whole, findings);
        findings.extend(zone::without_anchor(whole, context.anchors));
        findings.extend(zone::without_ds(evidence, whole, zones, context.anchors));
    }
    zone::versions_in_one_file(evidence, zones, findings);
    zone::meta_types(evidence, findings);
    zone::outside_data(evidence, zones, &outside, findings);
}

fn is_in_zone(rrset: &Rrset) -> bool {
    matches!(rrset.source, SourceId::Zone(_))
}

/// Keys inside a zone, and not at its apex, have a finding of their own.
fn has_only_stray_keys(node: &[Rrset]) -> bool {
    node.iter().filter(|rrset| rrset.rtype == Type::DNSKEY).all(is_in_zone)
}

/// The zone that claims to have signed an RRset, unless a wildcard made it.
pub(crate) fn signer(evidence: Evidence, rrset: &Rrset) -> Option<Name> {
    let signature = evidence.signatures(rrset).next()?;
    (!signature.is_expanded(&rrset.owner) && rrset.owner.is_within(&signature.signer)).then_some(signature.signer)
}
