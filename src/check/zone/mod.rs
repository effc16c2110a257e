//! Whole zones: which inputs are one, and what each name in them is.

mod nsec;
mod nsec3;
mod ring;
mod structure;
mod verdict;
mod zonemd;

pub use ring::Ring;

use super::checker::Checker;
use super::index::{Index, Set};
use super::parts::Part;
use crate::dns::{Finding, Findings, Name, Owner, Type, sort};
use crate::rules::{self, Rule, Severity};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Apex,
    Ordinary,
    Delegation,
    /// Below a delegation or a DNAME: glue at best.
    Occluded,
    /// The owner of an NSEC3, and of nothing else.
    Hash,
}

pub struct Node<'a> {
    pub role: Role,
    /// All sets at the name. Those from replies, key files or other zones beside this one are not its own.
    all: &'a [Set],
    part: Part,
}

impl<'a> Node<'a> {
    pub fn name(&self) -> &'a Name {
        &self.all[0].owner
    }

    /// A DS at the apex is the parent's.
    pub fn sets(&self) -> impl Iterator<Item = &'a Set> + use<'a> {
        let (is_apex, part) = (self.role == Role::Apex, self.part);
        self.all.iter().filter(move |set| (set.message, set.part) == (0, part) && !(is_apex && set.rtype == Type::DS))
    }

    pub fn get(&self, rtype: Type) -> Option<&'a Set> {
        self.sets().find(|set| set.rtype == rtype && set.has_members())
    }

    /// Whether the zone must sign this set (RFC 4035 2.2).
    pub fn is_authoritative(&self, set: &Set) -> bool {
        match self.role {
            Role::Delegation => matches!(set.rtype, Type::DS | Type::NSEC),
            Role::Occluded => false,
            _ => set.rtype != Type::RRSIG,
        }
    }

    /// Whether the name belongs in the chain of denial records.
    pub fn is_in_chain(&self) -> bool {
        !matches!(self.role, Role::Occluded | Role::Hash) && self.sets().any(Set::has_members)
    }

    /// The types that its NSEC or NSEC3 must list.
    pub fn listed_types(&self) -> Vec<Type> {
        let listed = || self.sets().filter(|set| set.has_members() && set.rtype != Type::NSEC3);
        let signed = listed().any(|set| self.is_authoritative(set)).then_some(Type::RRSIG);
        let mut types: Vec<Type> = listed()
            .filter(|set| set.rtype == Type::NS || self.is_authoritative(set))
            .map(|set| set.rtype)
            .chain(signed)
            .collect();
        sort::ascending(&mut types);
        types.dedup();
        types
    }
}

pub struct Zone<'a> {
    pub apex: &'a Name,
    pub soa: usize,
    /// In canonical order, the apex first.
    pub nodes: Vec<Node<'a>>,
    pub is_signed: bool,
    pub part: Part,
}

impl<'a> Zone<'a> {
    fn new(index: &'a Index, soa: &'a Set) -> Self {
        let mut nodes: Vec<Node> = Vec::new();
        let mut cut: Option<&Name> = None;
        for all in Index::nodes(index.within(&soa.owner))
            .filter(|all| all.iter().any(|set| (set.message, set.part) == (0, soa.part)))
        {
            let mut node = Node { role: Role::Ordinary, all, part: soa.part };
            node.role = match () {
                _ if nodes.is_empty() => Role::Apex,
                _ if node.sets().all(|set| set.rtype == Type::NSEC3)
                    && node.name().label_count() == soa.owner.label_count() + 1 =>
                {
                    Role::Hash
                }
                _ if cut.is_some_and(|cut| node.name().is_below(cut)) => Role::Occluded,
                _ if node.get(Type::NS).is_some() => Role::Delegation,
                _ => Role::Ordinary,
            };
            if node.role == Role::Delegation || (node.role != Role::Occluded && node.get(Type::DNAME).is_some()) {
                cut = Some(node.name());
            }
            nodes.push(node);
        }
        let is_signed = nodes
            .iter()
            .flat_map(Node::sets)
            .any(|set| set.is_signed() || matches!(set.rtype, Type::NSEC | Type::NSEC3));
        Self { apex: &soa.owner, soa: index.first(soa), nodes, is_signed, part: soa.part }
    }

    fn cut_at(&self, name: &Name) -> Option<&Node<'a>> {
        let node = &self.nodes[self.nodes.binary_search_by(|node| node.name().cmp(name)).ok()?];
        (node.role == Role::Delegation).then_some(node)
    }

    pub fn finding(&self, rule: &'static Rule, message: String) -> Finding {
        Finding::new(rule, message).value("zone", self.apex)
    }
}

/// Answers pasted together may have all this too, but seldom do.
fn lacks_only_its_chain(zone: &Zone) -> bool {
    let signed_names = zone.nodes.iter().filter(|node| node.sets().any(Set::is_signed)).count();
    signed_names > 1 && [Type::NS, Type::DNSKEY].into_iter().all(|rtype| zone.nodes[0].get(rtype).is_some())
}

impl<'a> Checker<'a> {
    /// Whether loose records with an SOA have what only a zone file has. Answers pasted together do not.
    fn looks_whole(&self, zone: &Zone) -> bool {
        let apex = &zone.nodes[0];
        let loops_to_itself = apex
            .get(Type::NSEC)
            .is_some_and(|set| self.record(self.index.first(set)).rdata.starts_with(zone.apex.wire()));
        let denials =
            zone.nodes[1..].iter().filter(|node| node.get(Type::NSEC).or(node.get(Type::NSEC3)).is_some()).count();
        let has_chain = denials > 0
            || loops_to_itself
            || (zone.nodes.len() > 1 && apex.get(Type::NSEC).or(apex.get(Type::NSEC3PARAM)).is_some());
        let record = self.record(zone.soa);
        let is_transfer = self.document.message(record.group).is_some();
        let is_plain_zone = apex.get(Type::NS).is_some() && (has_chain || (!zone.is_signed && zone.nodes.len() > 1));
        // No reply needs more than three denial records, so with more this is a zone that has lost its NS.
        let has_long_chain = denials > 3 && apex.get(Type::DNSKEY).is_some();
        is_transfer || (record.group == 0 && (self.document.has_directives || is_plain_zone || has_long_chain))
    }

    /// The zones that the input holds whole.
    pub fn zones(&self, findings: &mut Findings) -> Vec<Zone<'a>> {
        let is_start = |set: &&Set| set.rtype == Type::SOA && set.message == 0 && set.has_members();
        let starts: Vec<&Set> = self.index.sets.iter().filter(is_start).collect();
        let not_whole = |soa: &Set, reason: &str| {
            Finding::new(&rules::ZONE_NOT_WHOLE, format!("This was not checked as a whole zone: {reason}."))
                .on(self.index.first(soa))
        };
        let is_partial = self.document.is_full() || self.document.findings.has(&rules::INCLUDE_NOT_FOLLOWED);
        if self.document.whole_zone == Some(false) || is_partial {
            return Vec::new();
        }
        if let Some(first) =
            self.index.sets.first().filter(|_| starts.is_empty() && self.document.whole_zone == Some(true))
        {
            findings.push(not_whole(first, "it has no SOA"));
        }
        if let Some(pair) =
            starts.windows(2).find(|pair| !self.index.has_parts() && pair[1].owner.is_within(&pair[0].owner))
        {
            let is_kept_apart = self.record(self.index.first(pair[0])).group != 0;
            findings.extend((!is_kept_apart).then(|| {
                not_whole(
                    pair[1],
                    &format!("the records of {} and {} cannot be told apart", pair[0].owner, pair[1].owner),
                )
            }));
            return Vec::new();
        }
        let whole = |soa: &'a Set| {
            let (zone, record) = (Zone::new(self.index, soa), self.record(self.index.first(soa)));
            if record.owner_state == Owner::Missing {
                findings.push(not_whole(soa, "its origin is not known"));
            } else if self.document.whole_zone == Some(true) || self.looks_whole(&zone) {
                return Some(zone);
            } else if record.group == 0 && lacks_only_its_chain(&zone) {
                findings.push(not_whole(soa, "it has no NSEC or NSEC3 records, which a signed zone must have"));
            } else if record.group == 0 {
                findings.push(not_whole(soa, "it looks like a few answers").severity(Severity::Info));
            }
            None
        };
        let zones: Vec<Zone> = starts.iter().copied().filter_map(whole).collect();
        // A verdict on some of several zones would be taken for one on all.
        if self.index.has_parts() && zones.len() < starts.len() { Vec::new() } else { zones }
    }

    /// Everything that needs the whole zone, signatures aside. Returns its chains of denial records.
    pub fn check_zone(&self, zone: &Zone, findings: &mut Findings) -> Vec<Ring> {
        self.check_structure(zone, findings);
        self.check_zonemd(zone, findings);
        if !zone.is_signed {
            return Vec::new();
        }
        let has = |rtype| zone.nodes.iter().find_map(|node| node.get(rtype));
        let uses_nsec3 = zone.nodes[0].get(Type::NSEC3PARAM).or(has(Type::NSEC3)).is_some();
        let uses_nsec = !uses_nsec3 || zone.nodes[0].get(Type::NSEC).is_some();
        if let Some(stray) = has(Type::NSEC).filter(|_| uses_nsec3) {
            findings.push(
                zone.finding(&rules::NSEC_STRAY_CHAIN, format!("{} has both NSEC and NSEC3.", zone.apex))
                    .on(self.index.first(stray)),
            );
        }
        let mut rings = Vec::from_iter(uses_nsec.then(|| self.check_nsec_chain(zone, findings)));
        rings.extend(if uses_nsec3 { self.check_nsec3_chains(zone, uses_nsec, findings) } else { Vec::new() });
        rings
    }
}
