//! Zone digests (RFC 8976).

use sha2::{Digest, Sha384, Sha512};

use super::{Role, Zone};
use crate::check::checker::Checker;
use crate::dns::encoding::u32_at;
use crate::dns::{Finding, Findings, Type, sort};
use crate::dnssec::Soa;
use crate::rules;

impl Checker<'_> {
    /// RFC 8976 3.3: every record in canonical form and order, but for the apex's ZONEMD and its signatures.
    fn zone_digest<Hash: Digest>(&self, zone: &Zone) -> Vec<u8> {
        let (mut hash, mut wire) = (Hash::new(), Vec::new());
        for node in &zone.nodes {
            let sets = node.sets().filter(|set| node.role != Role::Apex || set.rtype != Type::ZONEMD);
            let indices = sets.flat_map(|set| self.index.members(set).iter().chain(self.index.signatures(set)));
            let mut records: Vec<_> = indices
                .map(|&index| self.record(index))
                .map(|record| ((record.rtype, self.registry.canonical_rdata(record)), record))
                .collect();
            sort::by(&mut records, |a, b| a.0.cmp(&b.0));
            records.dedup_by(|a, b| a.0 == b.0);
            let owner = node.name().to_lowercase();
            for ((_, rdata), record) in records {
                wire.clear();
                record.write_as(&mut wire, &owner, record.ttl, &rdata);
                hash.update(&wire);
            }
        }
        hash.finalize().to_vec()
    }

    fn verify_zonemd(&self, zone: &Zone, index: usize, all: &[usize]) -> Option<Finding> {
        let record = self.record(index);
        let (serial, (&[scheme, algorithm], digest)) =
            (u32_at(&record.rdata, 0)?, record.rdata.get(4..)?.split_first_chunk()?);
        let about =
            |rule, rest: String| Some(zone.finding(rule, format!("The ZONEMD of {} {rest}.", zone.apex)).on(index));
        let soa_serial = Soa::parse(&self.record(zone.soa).rdata)?.serial;
        let (name, length) = match (scheme, algorithm) {
            (1, 1) => ("SHA-384", 48),
            (1, 2) => ("SHA-512", 64),
            _ if digest.len() < 12 => {
                return about(&rules::ZONEMD_INVALID, "has a digest of fewer than 12 bytes".into());
            }
            _ => {
                return about(
                    &rules::ZONEMD_UNSUPPORTED,
                    format!("has scheme {scheme} and hash {algorithm}, which cannot be checked"),
                );
            }
        };
        if all.iter().any(|&other| other != index && self.record(other).rdata.get(4..6) == Some(&[scheme, algorithm])) {
            return about(&rules::ZONEMD_INVALID, format!("is there twice for {name}"));
        } else if serial != soa_serial {
            return about(&rules::ZONEMD_INVALID, format!("is for serial {serial}, and the SOA has {soa_serial}"));
        } else if digest.len() != length {
            return about(&rules::ZONEMD_INVALID, format!("has {} bytes, and {name} gives {length}", digest.len()));
        }
        let right = if algorithm == 1 { self.zone_digest::<Sha384>(zone) } else { self.zone_digest::<Sha512>(zone) };
        if right == digest {
            return about(&rules::ZONEMD_VALID, format!("matches the zone ({name})"));
        }
        Some(about(&rules::ZONEMD_MISMATCH, format!("does not match the zone ({name})"))?.comparing(
            "The digest",
            &right,
            digest,
        ))
    }

    pub(super) fn check_zonemd(&self, zone: &Zone, findings: &mut Findings) {
        let Some(set) = zone.nodes[0].get(Type::ZONEMD) else { return };
        let all = self.distinct(self.index.members(set).iter().copied());
        let outcomes: Vec<Finding> =
            all.iter().take(16).filter_map(|&index| self.verify_zonemd(zone, index, &all)).collect();
        let is_verified = outcomes.iter().any(|finding| finding.rule.code == rules::ZONEMD_VALID.code);
        findings.extend(outcomes.into_iter().map(|finding| finding.fatal_if(!is_verified)));
    }
}
