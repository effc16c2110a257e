//! Which SOA records start a whole zone. A whole zone is blamed for what it lacks, and a few answers never are.

use std::collections::HashSet;

use super::index::{Index, Rrset};
use super::zone::{Node, Zone};
use crate::dns::{Document, ExhibitId, Extent, Name, Owner, Type};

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
    /// It starts as a zone file does and comes with a DS file, as a zone to be checked does, and has little more.
    StopsEarly,
    FewAnswers,
}

/// No reply needs more denial records than this (RFC 5155 7.2.2).
const DENIAL_RECORDS_IN_A_REPLY: usize = 3;

/// The positions of the whole zones' SOA RRsets, and the other SOA records with their reasons.
pub(super) fn sort_out(document: &Document, index: &Index) -> (Vec<usize>, Vec<(usize, NotWhole)>) {
    let mut whole = Vec::new();
    let mut others = Vec::new();
    let is_soa = |rrset: &&Rrset| rrset.rtype == Type::SOA && rrset.has_members();
    for (soa, file) in index.sets.iter().filter(is_soa).filter_map(|soa| Some((soa, soa.zone_file()?))) {
        let record = index.first(soa);
        let exhibit = document.exhibit_of_record(record);
        // The loss has a finding of its own.
        if same_zone_file(document, index, exhibit).any(|id| document.exhibit(id).has_loss_in(&soa.owner)) {
            continue;
        }
        if document.records[record].owner_state == Owner::Missing {
            others.push((record, NotWhole::OriginUnknown));
            continue;
        }
        let is_transfer = document.message(document.records[record].group).is_some();
        if is_transfer || document.extent_of(exhibit).is_zone() {
            whole.push(index.position(soa));
            continue;
        }
        let zone = Zone::new(index, soa, file);
        if looks_whole(document, index, &zone) {
            whole.push(index.position(soa));
        } else if lacks_only_its_denials(&zone) {
            others.push((record, NotWhole::NoDenialRecords));
        } else if stops_early(document, index, &zone) {
            others.push((record, NotWhole::StopsEarly));
        } else {
            others.push((record, NotWhole::FewAnswers));
        }
    }
    others.extend(without_soa(document, index).into_iter().map(|record| (record, NotWhole::NoSoa)));
    (whole, others)
}

fn stops_early(document: &Document, index: &Index, zone: &Zone) -> bool {
    let is_elsewhere = |record: usize| document.exhibit_of_record(record) != document.exhibit_of_record(zone.soa);
    let starts_with_soa = zone.soa.checked_sub(1).is_none_or(is_elsewhere);
    starts_with_soa && index.records(zone.apex, Type::DS).any(is_elsewhere)
}

/// The exhibits that a zone in this one may be spread over.
fn same_zone_file(document: &Document, index: &Index, exhibit: ExhibitId) -> impl Iterator<Item = ExhibitId> {
    let is_read_as_zone = |id| document.extent_of(id) == Extent::ReadAsZone;
    let others = if is_read_as_zone(exhibit) { &index.case.exhibits[..] } else { &[] };
    others.iter().copied().filter(move |&id| is_read_as_zone(id)).chain([exhibit])
}

/// The first record of each exhibit that is said to be a zone, and has no SOA. Files that are read as zones count as one.
fn without_soa(document: &Document, index: &Index) -> Vec<usize> {
    let zone_of = |record: usize| {
        let exhibit = document.exhibit_of_record(record);
        match document.extent_of(exhibit) {
            Extent::ReadAsZone => Some(None),
            Extent::AnnouncedZone => Some(Some(exhibit)),
            _ => None,
        }
    };
    let soas = index.sets.iter().filter(|rrset| rrset.rtype == Type::SOA).flat_map(|soa| index.members(soa));
    let mut settled: HashSet<Option<ExhibitId>> = soas.filter_map(|&soa| zone_of(soa)).collect();
    let firsts = document.stretches().filter(|one| !one.records.is_empty()).map(|one| one.records.start);
    let is_own = |record: &usize| index.case.records.iter().any(|range| range.contains(record));
    firsts.filter(|&record| zone_of(record).is_some_and(|zone| is_own(&record) && settled.insert(zone))).collect()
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
