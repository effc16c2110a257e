//! NSEC3 chains (RFC 5155 7.1).

use foldhash::{HashMap, HashMapExt};

use super::{ChainFault, DenialChain, Entries, Entry, listed_in};
use crate::dns::{Name, Type, sort};
use crate::dnssec::{HashParameters, Nsec3, nsec3_hash};
use crate::evidence::{Evidence, Role, Zone};
use crate::limits;
use crate::validate::denial::{Hash, spans};
use crate::validate::signature::Budget;

/// A zone's NSEC3 records that share their parameters, each with its hash.
pub(crate) struct Nsec3Records<'a> {
    pub parameters: HashParameters<'a>,
    pub records: Vec<(Hash, usize)>,
}

/// The records that validators would use at all, in the zone's order.
fn usable_records<'a>(
    evidence: Evidence<'a>,
    zone: &Zone<'a>,
) -> impl Iterator<Item = (HashParameters<'a>, Hash, usize)> {
    let depth = zone.apex.label_count() + 1;
    let rrsets = zone.nodes.iter().filter_map(|node| node.get(Type::NSEC3));
    rrsets.filter(move |rrset| rrset.owner.label_count() == depth).flat_map(move |rrset| {
        let hash = Nsec3::owner_hash(&rrset.owner);
        evidence.distinct_members(rrset).into_iter().filter_map(move |record| {
            let nsec3 = Nsec3::parse(&evidence.record(record).rdata).filter(Nsec3::is_usable)?;
            Some((nsec3.parameters, hash?, record))
        })
    })
}

pub(crate) fn nsec3_chains<'a>(evidence: Evidence<'a>, zone: &Zone<'a>) -> Vec<Nsec3Records<'a>> {
    let mut chains: Vec<Nsec3Records> = Vec::new();
    let mut positions = HashMap::new();
    for (parameters, hash, record) in usable_records(evidence, zone) {
        let position = *positions.entry(parameters).or_insert(chains.len());
        chains.extend((position == chains.len()).then(|| Nsec3Records { parameters, records: Vec::new() }));
        chains[position].records.push((hash, record));
    }
    sort::by(&mut chains, |a, b| a.parameters.cmp(&b.parameters));
    chains
}

/// The parameters of the NSEC3 chains that servers would use (RFC 5155 7.3). With none, they use NSEC.
pub(crate) fn served_parameters<'a>(evidence: Evidence<'a>, zone: &Zone<'a>) -> Vec<HashParameters<'a>> {
    let Some(announcements) = zone.nodes[0].get(Type::NSEC3PARAM) else { return Vec::new() };
    let announced = |record: usize| match HashParameters::parse(&evidence.record(record).rdata)? {
        (parameters, 0, _) if parameters.algorithm == HashParameters::SHA1 => Some(parameters),
        _ => None,
    };
    let served: Vec<HashParameters> =
        evidence.distinct_members(announcements).into_iter().filter_map(announced).take(limits::DENIAL_KINDS).collect();
    let mut records = usable_records(evidence, zone).peekable();
    let fits = records.peek().is_none() || records.any(|(parameters, ..)| served.contains(&parameters));
    if fits { served } else { Vec::new() }
}

/// The names that the chain must or may hold. Opt-out lets unsigned
/// delegations go unlisted, with the empty names that lead only to them.
fn expected_names<'a>(zone: &'a Zone<'a>) -> Vec<Entry<'a>> {
    let mut names: Vec<Entry> = Vec::with_capacity(zone.nodes.iter().filter(|node| node.is_in_chain()).count());
    // The positions of the last name and of those above it, from the apex down.
    let mut path: Vec<usize> = Vec::new();
    for node in zone.nodes.iter().filter(|node| node.is_in_chain()) {
        let is_optional = node.role == Role::Delegation && node.get(Type::DS).is_none();
        while path
            .pop_if(|above| names[*above].name.as_ref().is_some_and(|name| !node.name().is_within(name)))
            .is_some()
        {}
        path.iter().for_each(|&above| names[above].is_optional &= is_optional);
        let depth = node.name().label_count();
        for labels in zone.apex.label_count() + path.len()..=depth {
            let name = if labels == depth { node.name().clone() } else { node.name().suffix(labels) };
            path.push(names.len());
            names.push(Entry {
                name: Some(name),
                node: (labels == depth).then_some(node),
                hash: None,
                record: None,
                is_optional,
            });
        }
    }
    names
}

/// A chain while it is being checked.
struct Ring<'a> {
    evidence: Evidence<'a>,
    zone: &'a Zone<'a>,
    parameters: HashParameters<'a>,
    /// In hash order.
    entries: Vec<Entry<'a>>,
    /// The positions of the entries that have a record.
    listed: Vec<usize>,
}

/// `None` if hashing the zone's names would take more work than is left.
pub(super) fn check<'a>(
    evidence: Evidence<'a>,
    zone: &'a Zone<'a>,
    parameters: HashParameters<'a>,
    work: &Budget,
) -> Option<DenialChain<'a>> {
    let mut entries = expected_names(zone);
    if !work.spend(entries.len().saturating_mul(parameters.cost())) {
        return None;
    }
    for entry in &mut entries {
        entry.hash = entry.name.as_ref().map(|name| nsec3_hash(name, parameters.salt, parameters.iterations));
    }
    let by_hash = |a: &Entry, b: &Entry| a.hash.cmp(&b.hash);
    sort::by(&mut entries, by_hash);
    let names = entries.len();
    for (_, hash, record) in usable_records(evidence, zone).filter(|(own, ..)| *own == parameters) {
        let record = record as u32;
        match entries[..names].binary_search_by(|entry| entry.hash.cmp(&Some(hash))) {
            Ok(position) if entries[position].record.is_none() => entries[position].record = Some(record),
            _ => entries.push(Entry {
                name: None,
                node: None,
                hash: Some(hash),
                record: Some(record),
                is_optional: false,
            }),
        }
    }
    sort::by(&mut entries, by_hash);
    let mut listed = Vec::with_capacity(entries.len());
    listed.extend((0..entries.len()).filter(|&position| entries[position].record.is_some()));
    let ring = Ring { evidence, zone, parameters, entries, listed };
    let mut faults = Vec::new();
    for position in 0..ring.entries.len() {
        let own = [ring.entry_fault(position), ring.next_fault(position)];
        faults.extend(own.into_iter().flatten().map(|fault| (position, fault)));
    }

    Some(DenialChain { parameters: Some(parameters), entries: Entries::Hashed(ring.entries), faults })
}

impl<'a> Ring<'a> {
    fn nsec3(&self, position: usize) -> Option<Nsec3<'a>> {
        Nsec3::parse(&self.evidence.record(self.entries[position].record()?).rdata)
    }

    fn hash(&self, position: usize) -> &[u8] {
        self.entries[position].hash.as_ref().map_or(&[], |hash| hash)
    }

    fn entry_at(&self, hash: &[u8]) -> Option<&Entry<'a>> {
        let found = self.entries.binary_search_by(|entry| entry.hash.as_ref().map(|own| &own[..]).cmp(&Some(hash)));
        Some(&self.entries[found.ok()?])
    }

    /// The entry with a record that is `steps` on from the first one at or after `position`, round the ring.
    fn listed_from(&self, position: usize, steps: usize) -> Option<usize> {
        let first = self.listed.partition_point(|&other| other < position);
        Some(self.listed[(first + steps).checked_rem(self.listed.len())?])
    }

    /// Whether an opt-out span holds this entry's name, or an ancestor that is left out as well.
    fn is_opted_out(&self, position: usize, name: &Name) -> bool {
        let before = self.listed_from(position, self.listed.len().saturating_sub(1)).and_then(|at| self.nsec3(at));
        let is_unlisted = |name: Name| {
            let hash = nsec3_hash(&name, self.parameters.salt, self.parameters.iterations);
            name != *self.zone.apex && self.entry_at(&hash).is_none_or(|entry| entry.record.is_none())
        };
        before.is_some_and(|before| before.is_opt_out() && before.next != self.hash(position))
            || name.parent().is_some_and(is_unlisted)
    }

    fn entry_fault(&self, position: usize) -> Option<ChainFault> {
        let entry = &self.entries[position];
        match (&entry.name, self.nsec3(position)) {
            (Some(name), None) if entry.is_optional && self.is_opted_out(position, name) => None,
            (_, None) => Some(ChainFault::Missing),
            (None, Some(_)) if position > 0 && self.hash(position - 1) == self.hash(position) => {
                Some(ChainFault::Repeated)
            }
            (None, Some(_)) => Some(ChainFault::NoName),
            (Some(_), Some(nsec3)) => {
                // While a zone changes chains, signers differ on whether an NSEC, and its signature, are listed.
                let has_nsec = entry.node.is_some_and(|node| node.get(Type::NSEC).is_some());
                let matters = |rtype: &Type| !(has_nsec && matches!(*rtype, Type::NSEC | Type::RRSIG));
                let types = entry.types();
                let agrees = listed_in(nsec3.bitmap).filter(matters).eq(types.iter().copied().filter(matters));
                (!agrees).then_some(ChainFault::WrongTypes(types))
            }
        }
    }

    fn next_fault(&self, position: usize) -> Option<ChainFault> {
        let next = self.nsec3(position)?.next;
        let following = self.listed_from(position, 1)?;
        let own = self.hash(position);
        let right = self.hash(following);
        // Naming a hash whose record is missing is that record's mistake, and so is a hash that is there twice.
        let names_missing = self.entry_at(next).is_some_and(|entry| entry.record.is_none()) && spans(own, next, right);
        let is_repeated = right == own && following != position;
        if next == right || names_missing || is_repeated {
            None
        } else if spans(own, right, next) {
            Some(ChainFault::Overlap(following))
        } else {
            Some(ChainFault::WrongNext(following))
        }
    }
}
