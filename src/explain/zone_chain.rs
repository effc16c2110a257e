//! A whole zone's chain of denial records: a finding for each break, and the ring to draw.

use super::ring::{Ring, RingLink};
use crate::dns::encoding::base32;
use crate::dns::words::list;
use crate::dns::{Finding, Findings, Type};
use crate::dnssec::{Nsec, Nsec3};
use crate::evidence::{Evidence, Zone};
use crate::rules::{self, Rule};
use crate::types::bitmap;
use crate::validate::{ChainFault, DenialChain, Entry, listed_in};

pub(crate) fn findings(evidence: Evidence, zone: &Zone, chain: &DenialChain) -> Vec<Finding> {
    let has_record = |position| chain.entry(evidence, position).record().is_some();
    if chain.parameters.is_some() && !(0..chain.length()).any(has_record) {
        let announcement = zone.nodes[0].get(Type::NSEC3PARAM).map_or(zone.soa, |rrset| evidence.index.first(rrset));
        let message = format!("{:#} has none of the NSEC3 records that its NSEC3PARAM announces.", zone.apex);
        return vec![zone.finding(&rules::NSEC3_MISSING, message).on(announcement).caused_by(zone.apex)];
    }
    let explain = |(position, fault): &(usize, ChainFault)| {
        let entry = &chain.entry(evidence, *position);
        if chain.parameters.is_some() {
            nsec3_finding(evidence, zone, chain, entry, fault)
        } else {
            nsec_finding(evidence, zone, chain, entry, fault)
        }
    };
    // They fold into a few as they come: a large zone may have millions.
    let mut findings = Findings::default();
    findings.extend(chain.faults.iter().filter_map(explain));
    findings.into_vec()
}

/// The entry's own record, or else one at its name.
fn record_for(evidence: Evidence, entry: &Entry) -> Option<usize> {
    entry.record().or_else(|| Some(evidence.index.first(entry.node?.sets().next()?)))
}

fn hash_of(entry: &Entry) -> Option<String> {
    entry.hash.map(|hash| base32(&hash))
}

fn nsec_finding(
    evidence: Evidence,
    zone: &Zone,
    chain: &DenialChain,
    entry: &Entry,
    fault: &ChainFault,
) -> Option<Finding> {
    let name = entry.name.as_ref()?;
    let index = record_for(evidence, entry)?;
    let record = evidence.record(index);
    let subject = format!("The NSEC at {name:#}");
    Some(match fault {
        ChainFault::Several(records) => zone
            .finding(&rules::NSEC_UNEXPECTED, format!("{name:#} has more than one NSEC."))
            .on_all(records.iter().copied()),
        ChainFault::WrongTypes(types) => {
            let bits = Nsec::parse(&record.rdata)?.bitmap;
            wrong_types(evidence, zone, &rules::NSEC_BITMAP_MISMATCH, index, &subject, bits, types)
        }
        ChainFault::WrongNext(right) | ChainFault::Overlap(right) => {
            let nsec = Nsec::parse(&record.rdata)?;
            let right = &chain.entry(evidence, *right).name?;
            let corrected = record.with_rdata([right.wire(), nsec.bitmap].concat());
            let message = format!("{subject} names {:#}, but the next name is {right:#}.", nsec.next);
            let finding = zone.finding(&rules::NSEC_WRONG_NEXT, message).on(index).caused_by(index);
            finding.value("next", right).replacement(evidence.registry.print(&corrected))
        }
        ChainFault::Missing | ChainFault::Repeated | ChainFault::NoName => {
            zone.finding(&rules::NSEC_MISSING, format!("{name:#} has no NSEC.")).on(index).caused_by(zone.apex)
        }
    })
}

fn nsec3_finding(
    evidence: Evidence,
    zone: &Zone,
    chain: &DenialChain,
    entry: &Entry,
    fault: &ChainFault,
) -> Option<Finding> {
    let hash = hash_of(entry)?;
    let index = record_for(evidence, entry).unwrap_or(zone.soa);
    let subject = match &entry.name {
        Some(name) => format!("The NSEC3 for {name:#}"),
        None => format!("The NSEC3 {hash}"),
    };
    let about = |rule, predicate: &str| zone.finding(rule, format!("{subject} {predicate}.")).on(index);
    let nsec3 = || Nsec3::parse(&evidence.record(index).rdata);
    Some(match fault {
        ChainFault::Missing => {
            let kind = if entry.node.is_none() { "The empty non-terminal " } else { "" };
            let message = format!("{kind}{:#} has no NSEC3; its hash is {hash}.", entry.name.as_ref()?);
            zone.finding(&rules::NSEC3_MISSING, message).on(index).caused_by(zone.apex)
        }
        ChainFault::Repeated | ChainFault::Several(_) => {
            about(&rules::NSEC3_OVERLAP, "is there twice, with different data")
        }
        ChainFault::NoName => about(&rules::NSEC3_NO_NAME, "stands for no name in the zone").caused_by(zone.apex),
        ChainFault::WrongTypes(types) => {
            wrong_types(evidence, zone, &rules::NSEC3_BITMAP_MISMATCH, index, &subject, nsec3()?.bitmap, types)
        }
        ChainFault::WrongNext(right) => {
            let right = hash_of(&chain.entry(evidence, *right))?;
            about(&rules::NSEC3_WRONG_NEXT, &format!("names {}, but the next hash is {right}", base32(nsec3()?.next)))
        }
        ChainFault::Overlap(passed) => {
            let passed = hash_of(&chain.entry(evidence, *passed))?;
            about(&rules::NSEC3_OVERLAP, &format!("names {}, passing over {passed}", base32(nsec3()?.next)))
        }
    })
}

/// `bits` are the end of the record's data, and `present` the types that they should list.
fn wrong_types(
    evidence: Evidence,
    zone: &Zone,
    rule: &'static Rule,
    index: usize,
    subject: &str,
    bits: &[u8],
    present: &[Type],
) -> Finding {
    let listed: Vec<Type> = listed_in(bits).collect();
    let only_in = |these: &[Type], those: &[Type]| {
        evidence.registry.names(these.iter().copied().filter(|rtype| those.binary_search(rtype).is_err()))
    };
    let absent = only_in(&listed, present);
    let unlisted = only_in(present, &listed);
    let mut clauses = Vec::new();
    if !absent.is_empty() {
        clauses.push(format!("lists {}, which the name does not have", list(absent)));
    }
    if !unlisted.is_empty() {
        clauses.push(format!("leaves out {}", list(unlisted)));
    }
    let record = evidence.record(index);
    let right = bitmap::encode(present.iter().copied());
    let corrected = record.with_rdata([&record.rdata[..record.rdata.len() - bits.len()], &right].concat());
    let finding = zone.finding(rule, format!("{subject} {}.", clauses.join(", and "))).on(index);
    finding.comparing("The bitmap", &right, bits).replacement(evidence.registry.print(&corrected))
}

fn label(fault: &ChainFault, is_hashed: bool) -> &'static str {
    match fault {
        ChainFault::Missing if is_hashed => "no NSEC3",
        ChainFault::Missing => "no NSEC",
        ChainFault::Several(_) => "more than one NSEC",
        ChainFault::Repeated => "twice",
        ChainFault::NoName => "no such name",
        ChainFault::WrongTypes(_) => "wrong types",
        ChainFault::WrongNext(_) if is_hashed => "wrong next hash",
        ChainFault::WrongNext(_) => "wrong next name",
        ChainFault::Overlap(_) => "overlaps the next",
    }
}

pub(crate) fn ring(evidence: Evidence, zone: &Zone, chain: &DenialChain) -> Ring {
    let is_hashed = chain.parameters.is_some();
    let problem = |position: usize| {
        let up_to = chain.faults.partition_point(|(at, _)| *at <= position);
        chain.faults[..up_to].last().filter(|(at, _)| *at == position).map(|(_, fault)| label(fault, is_hashed))
    };
    // Names that opt-out leaves out are not in the ring.
    let is_in_ring = |position: &u32| {
        chain.entry(evidence, *position as usize).record().is_some() || problem(*position as usize).is_some()
    };
    let positions: Vec<u32> = (0..chain.length() as u32).filter(is_in_ring).collect();
    let kind = if is_hashed { "NSEC3" } else { "NSEC" };
    Ring::of(
        zone.apex.to_string(),
        kind,
        positions.len(),
        |at| problem(positions[at] as usize),
        |at| {
            let entry = &chain.entry(evidence, positions[at] as usize);
            RingLink {
                name: entry.name.as_ref().map_or("(no name)".into(), ToString::to_string),
                hash: hash_of(entry),
                types: evidence.registry.names(entry.types()).join(" "),
                problem: None,
                skipped: 0,
                record: record_for(evidence, entry),
            }
        },
    )
}
