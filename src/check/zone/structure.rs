//! What must be where in a zone, and what must be signed (RFC 4035 2).

use super::{Node, Role, Zone};
use crate::check::checker::Checker;
use crate::check::index::Set;
use crate::dns::encoding::u16_at;
use crate::dns::words::count;
use crate::dns::{Findings, Type, sort};
use crate::dnssec::{Dnskey, Soa, algorithm};
use crate::rules::{self, Rule, Severity};

impl Checker<'_> {
    pub(super) fn check_structure(&self, zone: &Zone, findings: &mut Findings) {
        let (apex, name) = (&zone.nodes[0], zone.apex);
        let mut note = |rule, index: usize, message: String| findings.push(zone.finding(rule, message).on(index));
        let names = zone.nodes.iter().filter(|node| node.role != Role::Hash).count();
        note(&rules::ZONE_WHOLE, zone.soa, format!("{name} was checked as a whole zone of {}.", count(names, "name")));
        if let Some(&second) = apex
            .get(Type::SOA)
            .and_then(|soa| self.distinct(self.index.members(soa).iter().copied()).get(1).copied())
            .as_ref()
        {
            note(&rules::ZONE_SOA_CONFLICT, second, format!("{name} has more than one SOA."));
        }
        if apex.get(Type::NS).is_none() {
            note(&rules::ZONE_NO_NS, zone.soa, format!("{name} has no NS records."));
        }
        let parents_ds = self.index.find(name, Type::DS).iter().find(|set| set.has_members());
        if let Some(ds) = parents_ds.filter(|set| (set.message, set.part) == (0, 0)) {
            note(&rules::DS_AT_APEX, self.index.first(ds), format!("The DS at {name} was taken as the parent's."));
        }
        if let Some(ds) = parents_ds.filter(|_| apex.get(Type::DNSKEY).is_none()) {
            note(&rules::DNSKEY_MISSING, self.index.first(ds), format!("{name} has a DS, and no DNSKEY."));
        }
        if !zone.is_signed {
            let severity = if apex.get(Type::DNSKEY).is_some() { Severity::Warning } else { Severity::Info };
            findings.push(
                zone.finding(&rules::ZONE_NOT_SIGNED, format!("{name} is not signed.")).on(zone.soa).severity(severity),
            );
        }
        let mut algorithms: Vec<u8> = self
            .keys(name)
            .iter()
            .filter(|key| key.dnskey.is_zone_key() && !key.is_revoked())
            .map(|key| key.dnskey.algorithm)
            .collect();
        sort::ascending(&mut algorithms);
        algorithms.dedup();
        for node in &zone.nodes {
            for set in node.sets() {
                let problems =
                    [self.misplaced(node, set), self.unsigned(zone, node, set, &algorithms), self.wrong_ttl(zone, set)];
                for (rule, rest) in problems.into_iter().flatten() {
                    let index = if rule.code == rules::RRSIG_UNEXPECTED.code {
                        self.index.signatures(set)[0]
                    } else {
                        self.index.first(set)
                    };
                    findings.push(
                        zone.finding(rule, format!("{} {rest}.", self.title(set)))
                            .on(index)
                            .caused_by(format!("{name} {rest}")),
                    );
                }
            }
        }
    }

    fn misplaced(&self, node: &Node, set: &Set) -> Option<(&'static Rule, String)> {
        let is_zone_key = || {
            self.index
                .members(set)
                .iter()
                .any(|&key| u16_at(&self.record(key).rdata, 0).is_some_and(|flags| flags & Dnskey::ZONE != 0))
        };
        let (rule, rest) = match (node.role, set.rtype) {
            _ if !set.has_members() => return None,
            (Role::Occluded, Type::NSEC) => (&rules::NSEC_UNEXPECTED, "is below a delegation or DNAME"),
            (Role::Delegation, Type::DNAME) => (&rules::DNAME_CONFLICT, "is at a delegation"),
            (Role::Delegation, Type::NS | Type::DS | Type::NSEC)
            | (Role::Delegation | Role::Occluded, Type::A | Type::AAAA) => return None,
            (Role::Delegation | Role::Occluded, _) => {
                (&rules::ZONE_OCCLUDED_DATA, "is hidden by a delegation or DNAME")
            }
            (Role::Ordinary, Type::DS) => (&rules::DS_WITHOUT_NS, "has no NS beside it"),
            (Role::Ordinary, Type::DNSKEY) if is_zone_key() => (&rules::DNSKEY_NOT_AT_APEX, "is not at the apex"),
            (Role::Ordinary, Type::CDS | Type::CDNSKEY) if !set.owner.labels().any(|label| label == b"_signal") => {
                (&rules::CDS_NOT_AT_APEX, "is not at the apex")
            }
            _ => return None,
        };
        Some((rule, rest.into()))
    }

    fn unsigned(&self, zone: &Zone, node: &Node, set: &Set, algorithms: &[u8]) -> Option<(&'static Rule, String)> {
        let signs_with = |number: &&u8| {
            self.index.signatures(set).iter().any(|&index| self.record(index).rdata.get(2) == Some(number))
        };
        match (set.has_members(), node.is_authoritative(set), set.is_signed()) {
            (true, true, false) => zone.is_signed.then(|| (&rules::RRSIG_MISSING, "has no signature".into())),
            (true, true, true) => algorithms.iter().find(|number| !signs_with(number)).map(|&number| {
                (
                    &rules::RRSIG_ALGORITHM_MISSING,
                    format!("has no signature with algorithm {}", algorithm::describe(number)),
                )
            }),
            (false, _, true) => Some((&rules::RRSIG_UNEXPECTED, "has a signature, and no records".into())),
            (true, false, true) => Some((&rules::RRSIG_UNEXPECTED, "is signed, and is not this zone's to sign".into())),
            (_, _, false) => None,
        }
    }

    fn wrong_ttl(&self, zone: &Zone, set: &Set) -> Option<(&'static Rule, String)> {
        let mut ttls = self.index.members(set).iter().map(|&index| self.record(index).ttl);
        let ttl = ttls.next()?;
        if ttls.any(|other| other != ttl) {
            return Some((&rules::RRSET_TTL_MIXED, "has records with different TTLs".into()));
        }
        let soa = Some(self.record(zone.soa)).filter(|_| matches!(set.rtype, Type::NSEC | Type::NSEC3))?;
        let most = Soa::parse(&soa.rdata)?.minimum.min(soa.ttl);
        (ttl > most).then(|| (&rules::NSEC_TTL, format!("has TTL {ttl}, where the SOA allows {most}")))
    }
}
