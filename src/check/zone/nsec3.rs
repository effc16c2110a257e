//! NSEC3 chains (RFC 5155 7.1).

use std::collections::HashMap;

use litemap::LiteMap;

use super::ring::{Ring, RingLink};
use super::{Node, Role, Zone};
use crate::check::checker::Checker;
use crate::check::denial_records::spans;
use crate::dns::encoding::base32;
use crate::dns::{Findings, Name, Type, sort};
use crate::dnssec::{HashParameters, Nsec3, algorithm, nsec3_hash};
use crate::{limits, rules};

type Hash = [u8; 20];

/// A name that the chain must or may hold. Without a node it is an empty non-terminal.
struct Expected<'z> {
    name: Name,
    node: Option<&'z Node<'z>>,
    /// Opt-out lets unsigned delegations go unlisted, with the empty names that lead only to them.
    is_optional: bool,
}

/// One hash of the chain: the name that gives it, the record at it, or both.
struct Slot<'z> {
    hash: Hash,
    expected: Option<&'z Expected<'z>>,
    record: Option<usize>,
}

fn expected_names<'z>(zone: &'z Zone) -> Vec<Expected<'z>> {
    let mut names: Vec<Expected> = Vec::new();
    let mut positions: HashMap<Name, usize> = HashMap::new();
    for node in zone.nodes.iter().filter(|node| node.is_in_chain()) {
        let is_optional = node.role == Role::Delegation && node.get(Type::DS).is_none();
        for name in node.name().ancestors().take_while(|name| name.is_within(zone.apex)) {
            let own_node = (name == *node.name()).then_some(node);
            match positions.get(&name).map(|&position| &mut names[position]) {
                Some(known) if known.is_optional && !is_optional => known.is_optional = false,
                Some(_) => break,
                None => {
                    positions.insert(name.clone(), names.len());
                    names.push(Expected { name, node: own_node, is_optional });
                }
            }
        }
    }
    names
}

impl Checker<'_> {
    /// With `has_nsec`, servers have another chain to use, so an NSEC3 chain that none announces is only being built.
    pub(super) fn check_nsec3_chains(&self, zone: &Zone, has_nsec: bool, findings: &mut Findings) -> Vec<Ring> {
        let mut links = Vec::new();
        for set in zone.nodes.iter().filter_map(|node| node.get(Type::NSEC3)) {
            let hash = Nsec3::owner_hash(&set.owner).filter(|_| set.owner.label_count() == zone.apex.label_count() + 1);
            for index in self.distinct(self.index.members(set).iter().copied()) {
                if let Some((hash, nsec3)) = hash.zip(Nsec3::parse(&self.record(index).rdata).filter(Nsec3::is_usable))
                {
                    links.push((nsec3.parameters, hash, index));
                }
            }
        }
        // In order, so that each new chain is appended, however many there are.
        sort::by(&mut links, |a, b| a.0.cmp(&b.0));
        let mut chains: LiteMap<HashParameters, Vec<(Hash, usize)>> = LiteMap::new();
        for (parameters, hash, index) in links {
            chains.entry(parameters).or_default().push((hash, index));
        }
        let announcements = zone.nodes[0].get(Type::NSEC3PARAM).map_or(&[][..], |set| self.index.members(set));
        let usable = |&index: &usize| {
            HashParameters::parse(&self.record(index).rdata)
                .filter(|(p, flags, _)| *flags == 0 && p.algorithm == HashParameters::SHA1)
        };
        let mut in_use: Vec<HashParameters> =
            announcements.iter().filter_map(usable).map(|(parameters, ..)| parameters).take(4).collect();
        in_use.dedup();
        let is_announced = in_use.iter().any(|parameters| chains.is_empty() || chains.contains_key(parameters));
        if !is_announced {
            let message = format!("{} has no NSEC3PARAM with flags 0 that fits its NSEC3 records.", zone.apex);
            findings.push(
                zone.finding(&rules::NSEC3PARAM_MISSING, message)
                    .on(*announcements.first().unwrap_or(&zone.soa))
                    .fatal_if(!has_nsec),
            );
            in_use = chains
                .iter()
                .filter(|_| !has_nsec)
                .max_by_key(|(_, records)| records.len())
                .map(|(parameters, _)| *parameters)
                .into_iter()
                .collect();
        }
        for (_, records) in chains.iter().filter(|(parameters, _)| !in_use.contains(parameters) && !has_nsec) {
            let message = format!("{} has NSEC3 records with parameters that are not in use.", zone.apex);
            findings.push(zone.finding(&rules::NSEC_STRAY_CHAIN, message).on(records[0].1));
        }
        if let Some(key) = self.keys(zone.apex).iter().find(|key| matches!(key.dnskey.algorithm, 1 | 3 | 5)) {
            let message = format!(
                "{} uses NSEC3, and has a key of algorithm {}.",
                zone.apex,
                algorithm::describe(key.dnskey.algorithm)
            );
            findings.push(zone.finding(&rules::NSEC3_WRONG_ALGORITHM, message).on(key.index));
        }
        let names = expected_names(zone);
        let check = |parameters: HashParameters| {
            let slots =
                self.slots(zone, parameters, &names, chains.get(&parameters).map_or(&[], Vec::as_slice), findings)?;
            Some(self.check_slots(zone, parameters, &slots, findings))
        };
        in_use.into_iter().filter_map(check).collect()
    }

    /// Names and records paired up, in hash order.
    fn slots<'z>(
        &self,
        zone: &Zone,
        parameters: HashParameters,
        names: &'z [Expected],
        records: &[(Hash, usize)],
        findings: &mut Findings,
    ) -> Option<Vec<Slot<'z>>> {
        let blocks = (parameters.salt.len() + 20) / 56 + 1;
        if !self.nsec3_work.spend(names.len().saturating_mul((usize::from(parameters.iterations) + 1) * blocks)) {
            let message = format!(
                "The NSEC3 chain of {} was not checked: it would take over {} SHA-1 blocks.",
                zone.apex,
                limits::NSEC3_ZONE_WORK
            );
            findings.push(zone.finding(&rules::LIMIT_EXCEEDED, message).on(zone.soa));
            return None;
        }
        let of_name = |expected: &'z Expected| Slot {
            hash: nsec3_hash(&expected.name, parameters.salt, parameters.iterations),
            expected: Some(expected),
            record: None,
        };
        let of_record = |&(hash, index): &(Hash, usize)| Slot { hash, expected: None, record: Some(index) };
        let mut slots: Vec<Slot> = names.iter().map(of_name).chain(records.iter().map(of_record)).collect();
        sort::by_key(&mut slots, |slot| slot.hash);
        slots.dedup_by(|later, first| {
            later.hash == first.hash && first.record.is_none() && {
                first.record = later.record;
                true
            }
        });
        Some(slots)
    }

    fn check_slots(&self, zone: &Zone, parameters: HashParameters, slots: &[Slot], findings: &mut Findings) -> Ring {
        let nsec3_at = |at: usize| Nsec3::parse(&self.record(slots[at].record?).rdata);
        let listed: Vec<usize> = (0..slots.len()).filter(|&at| slots[at].record.is_some()).collect();
        let position = |hash: &[u8]| slots.binary_search_by(|slot| slot.hash[..].cmp(hash)).ok();
        let is_listed = |name: &Name| {
            position(&nsec3_hash(name, parameters.salt, parameters.iterations))
                .is_some_and(|at| slots[at].record.is_some())
        };
        // The listed neighbour on the ring, `step` places on.
        let neighbour = |at: usize, step: usize| {
            listed.get((listed.partition_point(|&other| other < at) + step).checked_rem(listed.len())?).copied()
        };
        let mut check = |at: usize| {
            let Slot { hash, expected, record } = &slots[at];
            let (Some(index), Some(nsec3)) = (*record, nsec3_at(at)) else {
                let expected = (*expected)?;
                let before = neighbour(at, listed.len().saturating_sub(1)).and_then(nsec3_at);
                let is_opted_out = || {
                    before.is_some_and(|before| before.is_opt_out() && before.next != hash)
                        || expected.name.parent().is_some_and(|parent| parent != *zone.apex && !is_listed(&parent))
                };
                if expected.is_optional && is_opted_out() {
                    return None;
                }
                let (kind, first) = expected
                    .node
                    .and_then(|node| node.sets().next())
                    .map_or(("The empty non-terminal ", zone.soa), |set| ("", self.index.first(set)));
                let message = format!("{kind}{} has no NSEC3; its hash is {}.", expected.name, base32(hash));
                findings.push(zone.finding(&rules::NSEC3_MISSING, message).on(first).caused_by(zone.apex));
                return Some("no NSEC3");
            };
            let subject = || {
                expected.map_or_else(
                    || format!("The NSEC3 {}", base32(hash)),
                    |expected| format!("The NSEC3 for {}", expected.name),
                )
            };
            let (finding, mut problem) = match expected {
                None if at > 0 && slots[at - 1].hash == *hash => (
                    Some(
                        zone.finding(
                            &rules::NSEC3_OVERLAP,
                            format!("{} is there twice, with different data.", subject()),
                        )
                        .on(index),
                    ),
                    "twice",
                ),
                None => (
                    Some(
                        zone.finding(&rules::NSEC3_NO_NAME, format!("{} stands for no name in the zone.", subject()))
                            .on(index)
                            .caused_by(zone.apex),
                    ),
                    "no such name",
                ),
                Some(expected) => {
                    let types = expected.node.map(Node::listed_types).unwrap_or_default();
                    (
                        self.compare_bitmap(zone, &rules::NSEC3_BITMAP_MISMATCH, index, subject, nsec3.bitmap, &types),
                        "wrong types",
                    )
                }
            };
            let mut is_broken = finding.is_some();
            findings.extend(finding);
            let following = &slots[neighbour(at, 1)?].hash;
            // Naming a hash whose record is missing is that record's mistake, not a second one.
            let names_missing = position(nsec3.next).is_some_and(|next| slots[next].record.is_none())
                && spans(&hash[..], nsec3.next, following);
            if nsec3.next != following && !names_missing && following != hash
                || (listed.len() == 1 && nsec3.next != hash && !names_missing)
            {
                let overlaps = spans(&hash[..], following, nsec3.next);
                let (rule, verb) = if overlaps {
                    (&rules::NSEC3_OVERLAP, "passing over")
                } else {
                    (&rules::NSEC3_WRONG_NEXT, "but the next hash is")
                };
                findings.push(
                    zone.finding(
                        rule,
                        format!("{} names {}, {verb} {}.", subject(), base32(nsec3.next), base32(following)),
                    )
                    .on(index),
                );
                (is_broken, problem) = (true, if overlaps { "overlaps the next" } else { "wrong next hash" });
            }
            is_broken.then_some(problem)
        };
        let (shown, problems): (Vec<usize>, Vec<_>) = (0..slots.len())
            .map(|at| (at, check(at)))
            .filter(|&(at, problem)| problem.is_some() || slots[at].record.is_some())
            .unzip();
        if let Some(&at) = listed.iter().find(|&&at| nsec3_at(at).is_some_and(|nsec3| nsec3.is_opt_out())) {
            findings.extend(slots[at].record.map(|index| {
                zone.finding(&rules::NSEC3_OPT_OUT, format!("{} uses NSEC3 opt-out.", zone.apex)).on(index)
            }));
        }
        Ring::new(zone.apex.to_string(), "NSEC3", &problems, |link| {
            let Slot { hash, expected, record } = &slots[shown[link]];
            RingLink {
                name: expected.map_or("(no name)".into(), |expected| expected.name.to_string()),
                hash: Some(base32(hash)),
                types: self
                    .registry
                    .names(expected.and_then(|expected| expected.node).map(Node::listed_types).unwrap_or_default())
                    .join(" "),
                problem: None,
                skipped: 0,
                record: record.or_else(|| Some(self.index.first((*expected)?.node?.sets().next()?))),
            }
        })
    }
}
