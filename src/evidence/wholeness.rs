//! Which SOA records start a whole zone. A whole zone is blamed for what it lacks, and a few answers never are.

use super::index::{Index, Rrset};
use super::zone::{Node, Zone};
use crate::dns::{Document, Name, Owner, Type};
use crate::rules;

/// Why records were not taken as a whole zone.
#[derive(Clone, PartialEq)]
pub(crate) enum NotWhole {
    /// The user says that it is a zone, and it has no SOA.
    NoSoa,
    OriginUnknown,
    /// Its records cannot be told from those of the zone around it.
    Tangled {
        outer: Name,
    },
    /// It has all that a signed zone has but NSEC or NSEC3 records.
    NoDenialRecords,
    FewAnswers,
}

/// No reply needs more denial records than this (RFC 5155 7.2.2).
const DENIAL_RECORDS_IN_A_REPLY: usize = 3;

/// The positions of the whole zones' SOA RRsets, and the other SOA records with their reasons.
pub(super) fn sort_out(document: &Document, index: &Index) -> (Vec<usize>, Vec<(usize, NotWhole)>) {
    let mut whole = Vec::new();
    let mut others = Vec::new();
    let is_partial = document.is_full() || document.findings.has(&rules::INCLUDE_NOT_FOLLOWED);
    if document.whole_zone == Some(false) || is_partial {
        return (whole, others);
    }
    let is_soa = |rrset: &&Rrset| rrset.rtype == Type::SOA && rrset.has_members();
    for (soa, file) in index.sets.iter().filter(is_soa).filter_map(|soa| Some((soa, soa.zone_file()?))) {
        let record = index.first(soa);
        if document.records[record].owner_state == Owner::Missing {
            others.push((record, NotWhole::OriginUnknown));
            continue;
        }
        let is_transfer = document.message(document.records[record].group).is_some();
        if is_transfer || document.is_zone_file(document.records[record].place.source) {
            whole.push(index.position(soa));
            continue;
        }
        let zone = Zone::new(index, soa, file);
        if looks_whole(document, index, &zone) {
            whole.push(index.position(soa));
        } else if lacks_only_its_denials(&zone) {
            others.push((record, NotWhole::NoDenialRecords));
        } else {
            others.push((record, NotWhole::FewAnswers));
        }
    }
    if document.whole_zone == Some(true) && !index.sets.iter().any(|rrset| is_soa(&rrset)) {
        others.extend(index.sets.first().map(|first| (index.first(first), NotWhole::NoSoa)));
    }
    (whole, others)
}

/// Whether loose records with an SOA have what only a zone file has.
fn looks_whole(document: &Document, index: &Index, zone: &Zone) -> bool {
    let apex = &zone.nodes[0];
    let below = &zone.nodes[1..];
    let has = |rtype| apex.get(rtype).is_some();
    let has_denial = |node: &&Node| node.get(Type::NSEC).is_some() || node.get(Type::NSEC3).is_some();
    let denial_count = below.iter().filter(has_denial).count();
    let loops_to_itself = apex
        .get(Type::NSEC)
        .is_some_and(|nsec| document.records[index.first(nsec)].rdata.starts_with(zone.apex.wire()));
    let announces_chain = !below.is_empty() && (has(Type::NSEC) || has(Type::NSEC3PARAM));
    let has_chain = denial_count > 0 || loops_to_itself || announces_chain;
    let is_unsigned_zone = !zone.is_signed && !below.is_empty();
    let has_lost_its_ns = denial_count > DENIAL_RECORDS_IN_A_REPLY && has(Type::DNSKEY);
    (has(Type::NS) && (has_chain || is_unsigned_zone)) || has_lost_its_ns
}

/// Answers pasted together may have all this too, but seldom do.
fn lacks_only_its_denials(zone: &Zone) -> bool {
    let signed_names = zone.nodes.iter().filter(|node| node.sets().any(Rrset::is_signed)).count();
    signed_names > 1 && zone.nodes[0].get(Type::NS).is_some() && zone.nodes[0].get(Type::DNSKEY).is_some()
}
