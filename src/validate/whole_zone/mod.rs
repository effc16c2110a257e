//! A whole zone's verdict: that of its authoritative RRsets, and of the denials that it must be able to give.

mod nsec;
mod nsec3;

pub(crate) use nsec3::{nsec3_chains, served_parameters};

use super::denial::Hash;
use super::signature::Budget;
use super::trace::{Fault, Step, Trace};
use super::validator::Validator;
use super::verdict::Security;
use super::versions::AnswerSource;
use crate::dns::{Name, Type};
use crate::dnssec::HashParameters;
use crate::evidence::{Evidence, Node, SourceId, Zone};
use crate::types::bitmap;

/// One place in a chain of denial records: a name, the record for it, or both.
#[derive(Clone)]
pub(crate) struct Entry<'a> {
    pub name: Option<Name>,
    /// `None` for an empty non-terminal.
    pub node: Option<&'a Node<'a>>,
    pub hash: Option<Hash>,
    record: Option<u32>,
    /// Whether opt-out lets it go without a record.
    is_optional: bool,
}

impl<'a> Entry<'a> {
    fn of_node(evidence: Evidence, node: &'a Node<'a>) -> Self {
        let record = node.get(Type::NSEC).map(|rrset| evidence.index.first(rrset) as u32);
        Self { name: Some(node.name().clone()), node: Some(node), hash: None, record, is_optional: false }
    }

    pub fn record(&self) -> Option<usize> {
        self.record.map(|record| record as usize)
    }

    /// The types that its record must list.
    pub fn types(&self) -> Vec<Type> {
        self.node.map(Node::listed_types).unwrap_or_default()
    }
}

pub(crate) enum ChainFault {
    /// The name has no record.
    Missing,
    /// It has these, and may have only one.
    Several(Vec<usize>),
    /// An earlier entry has a different record at the same hash.
    Repeated,
    /// The record is for no name in the zone.
    NoName,
    /// The record does not list these types, which it must.
    WrongTypes(Vec<Type>),
    /// The record does not name this entry, which comes next.
    WrongNext(usize),
    /// The record's span passes over this entry.
    Overlap(usize),
}

/// A zone's names and denial records, side by side in the order of the chain.
pub(crate) struct DenialChain<'a> {
    /// `None` for NSEC.
    pub parameters: Option<HashParameters<'a>>,
    entries: Entries<'a>,
    /// In the order of the entries, by whose positions they go.
    pub faults: Vec<(usize, ChainFault)>,
}

/// An NSEC's entry is made when it is needed, which spares a large zone a twentieth of its memory.
enum Entries<'a> {
    Plain(Vec<&'a Node<'a>>),
    Hashed(Vec<Entry<'a>>),
}

impl<'a> DenialChain<'a> {
    pub fn length(&self) -> usize {
        match &self.entries {
            Entries::Plain(nodes) => nodes.len(),
            Entries::Hashed(entries) => entries.len(),
        }
    }

    pub fn entry(&self, evidence: Evidence, position: usize) -> Entry<'a> {
        match &self.entries {
            Entries::Plain(nodes) => Entry::of_node(evidence, nodes[position]),
            Entries::Hashed(entries) => entries[position].clone(),
        }
    }
}

/// The types in a bitmap. Bits for pseudo-types are ignored when read (RFC 4034 4.1.2).
pub(crate) fn listed_in(bits: &[u8]) -> impl Iterator<Item = Type> {
    bitmap::types(bits).filter(|rtype| !rtype.is_pseudo())
}

/// Compares the chains that a zone's servers would use with its names. One being built or removed takes no part.
pub(crate) fn check_denial_chains<'a>(evidence: Evidence<'a>, zone: &'a Zone<'a>, work: &Budget) -> Vec<Step<'a>> {
    let mut in_use = served_parameters(evidence, zone);
    let mut steps = Vec::new();
    if in_use.is_empty() {
        let apex = &zone.nodes[0];
        let has_nsec3 =
            apex.get(Type::NSEC3PARAM).is_some() || zone.nodes.iter().any(|node| node.get(Type::NSEC3).is_some());
        if apex.get(Type::NSEC).is_some() || !has_nsec3 {
            return vec![Step::DenialChain(zone, Box::new(nsec::check(evidence, zone)))];
        }
        steps.push(Step::Fault(zone.apex.clone(), Fault::Nsec3NotAnnounced(zone)));
        in_use.extend(
            nsec3_chains(evidence, zone).iter().max_by_key(|chain| chain.records.len()).map(|chain| chain.parameters),
        );
    }
    for parameters in in_use {
        steps.push(match nsec3::check(evidence, zone, parameters, work) {
            Some(chain) => Step::DenialChain(zone, Box::new(chain)),
            None => Step::Fault(zone.apex.clone(), Fault::ChainTooCostly(zone)),
        });
    }
    steps
}

impl<'a> Validator<'a> {
    /// Validates a whole zone. Its traces are handed over one by one, since a large zone's would not fit in memory.
    /// The one that is returned has no steps, and the zone's security.
    pub fn whole_zone(&mut self, zone: &'a Zone<'a>, hear: &mut dyn FnMut(&Trace<'a>)) -> Trace<'a> {
        let trust = self.zone(zone.apex);
        let entry = self.finish(trust.security);
        let above = entry.security;
        let mut worst = above;
        hear(&entry);
        if !zone.is_signed {
            return self.finish(worst.max(Security::Unknown.under(above)));
        }
        // This comes first since it needs no signatures, which other cores are verifying meanwhile.
        let chains = check_denial_chains(self.evidence, zone, self.hasher.work());
        let has_own_keys = trust.keys.rrset.is_none_or(|keys| keys.source == SourceId::Zone(zone.file));
        for rrset in zone.authoritative_rrsets() {
            // Each signer of a zone may sign these with a KSK that only it publishes (RFC 8901 2.1.2).
            let is_for_parent = matches!(rrset.rtype, Type::CDS | Type::CDNSKEY) && !has_own_keys;
            if rrset.owner == *zone.apex && (rrset.rtype == Type::DNSKEY || is_for_parent) {
                continue;
            }
            let check = self.check_signatures(rrset, zone.apex, &trust.keys, None);
            let security = self.settle(check, above, AnswerSource::Zone(zone));
            worst = worst.max(security);
            hear(&self.finish(security));
        }
        self.trace.steps = chains;
        let own = self.trace.steps.iter().map(|step| match step {
            Step::DenialChain(_, chain) if chain.faults.is_empty() => Security::Secure,
            Step::Fault(_, Fault::ChainTooCostly(_)) => Security::Unknown,
            _ => Security::Bogus,
        });
        let security = own.max().unwrap_or(Security::Secure).under(above);
        hear(&self.finish(security));
        self.finish(worst.max(security))
    }
}
