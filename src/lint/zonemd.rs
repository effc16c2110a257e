//! Zone digests (RFC 8976).

use sha2::{Digest, Sha384, Sha512};

use crate::dns::encoding::u32_at;
use crate::dns::{Finding, Findings, Type, sort};
use crate::dnssec::Soa;
use crate::evidence::{Evidence, Role, Zone};
use crate::rules;

const SIMPLE_SCHEME: u8 = 1;
/// RFC 8976 2.2.4.
const SHORTEST_DIGEST: usize = 12;
/// Each can take a pass over the whole zone.
const MOST_RECORDS: usize = 16;

#[derive(Clone, Copy)]
enum Hash {
    Sha384,
    Sha512,
}

impl Hash {
    fn from_number(number: u8) -> Option<Self> {
        match number {
            1 => Some(Self::Sha384),
            2 => Some(Self::Sha512),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Sha384 => "SHA-384",
            Self::Sha512 => "SHA-512",
        }
    }

    fn length(self) -> usize {
        match self {
            Self::Sha384 => 48,
            Self::Sha512 => 64,
        }
    }
}

/// RFC 8976 3.3: every record in canonical form and order, but for the apex's ZONEMD and its signatures.
fn zone_digest<Hasher: Digest>(evidence: Evidence, zone: &Zone) -> Vec<u8> {
    let mut hasher = Hasher::new();
    let mut wire = Vec::new();
    for node in &zone.nodes {
        let rrsets = node.sets().filter(|rrset| node.role != Role::Apex || rrset.rtype != Type::ZONEMD);
        let indices =
            rrsets.flat_map(|rrset| evidence.index.members(rrset).iter().chain(evidence.index.signatures(rrset)));
        let mut records: Vec<_> = indices
            .map(|&index| evidence.record(index))
            .map(|record| ((record.rtype, evidence.registry.canonical_rdata(record)), record))
            .collect();
        sort::by(&mut records, |a, b| a.0.cmp(&b.0));
        records.dedup_by(|a, b| a.0 == b.0);
        let owner = node.name().to_lowercase();
        for ((_, rdata), record) in records {
            wire.clear();
            record.write_as(&mut wire, &owner, record.ttl, &rdata);
            hasher.update(&wire);
        }
    }
    hasher.finalize().to_vec()
}

fn verify(evidence: Evidence, zone: &Zone, index: usize, all: &[usize]) -> Option<Finding> {
    let rdata = &evidence.record(index).rdata;
    let serial = u32_at(rdata, 0)?;
    let (method @ &[scheme, number], digest) = rdata.get(4..)?.split_first_chunk()?;
    let about =
        |rule, predicate: String| zone.finding(rule, format!("The ZONEMD of {:#} {predicate}.", zone.apex)).on(index);
    let invalid = |predicate: String| Some(about(&rules::ZONEMD_INVALID, predicate));
    let Some(hash) = Hash::from_number(number).filter(|_| scheme == SIMPLE_SCHEME) else {
        if digest.len() < SHORTEST_DIGEST {
            return invalid(format!("has a digest of fewer than {SHORTEST_DIGEST} bytes"));
        }
        let predicate = format!("has scheme {scheme} and hash {number}, which cannot be checked");
        return Some(about(&rules::ZONEMD_UNSUPPORTED, predicate));
    };
    let name = hash.name();
    let soa_serial = Soa::parse(&evidence.record(zone.soa).rdata)?.serial;
    if all.iter().any(|&other| other != index && evidence.record(other).rdata.get(4..6) == Some(method)) {
        return invalid(format!("is there twice for {name}"));
    } else if serial != soa_serial {
        return invalid(format!("is for serial {serial}, and the SOA has {soa_serial}"));
    } else if digest.len() != hash.length() {
        return invalid(format!("has {} bytes, and {name} gives {}", digest.len(), hash.length()));
    }
    let right = match hash {
        Hash::Sha384 => zone_digest::<Sha384>(evidence, zone),
        Hash::Sha512 => zone_digest::<Sha512>(evidence, zone),
    };
    if right == digest {
        return Some(about(&rules::ZONEMD_VALID, format!("matches the zone ({name})")));
    }
    Some(about(&rules::ZONEMD_MISMATCH, format!("does not match the zone ({name})")).comparing(
        "The digest",
        &right,
        digest,
    ))
}

pub(super) fn inspect(evidence: Evidence, zone: &Zone, findings: &mut Findings) {
    let Some(rrset) = zone.nodes[0].get(Type::ZONEMD) else { return };
    let all = evidence.distinct_members(rrset);
    let outcomes: Vec<Finding> =
        all.iter().take(MOST_RECORDS).filter_map(|&index| verify(evidence, zone, index, &all)).collect();
    let is_verified = outcomes.iter().any(|finding| *finding.rule == rules::ZONEMD_VALID);
    findings.extend(outcomes.into_iter().map(|finding| finding.fatal_if(!is_verified)));
}
