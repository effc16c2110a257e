//! The NSEC chain (RFC 4035 2.3).

use super::{ChainFault, DenialChain, Entries, listed_in};
use crate::dns::Type;
use crate::dnssec::Nsec;
use crate::evidence::{Evidence, Node, Zone};

/// How far a record's next name is looked for past names that have no record.
const LOOKAHEAD: usize = 64;

pub(super) fn check<'a>(evidence: Evidence<'a>, zone: &'a Zone<'a>) -> DenialChain<'a> {
    let nodes: Vec<&Node> = zone.nodes.iter().filter(|node| node.is_in_chain()).collect();
    let mut faults = Vec::new();
    for (position, node) in nodes.iter().enumerate() {
        let Some(rrset) = node.get(Type::NSEC) else {
            faults.push((position, ChainFault::Missing));
            continue;
        };
        let records = evidence.distinct_members(rrset);
        if records.len() > 1 {
            faults.push((position, ChainFault::Several(records)));
            continue;
        }
        let Some(nsec) = Nsec::parse(&evidence.first_record(rrset).rdata) else {
            faults.push((position, ChainFault::Missing));
            continue;
        };
        let types = node.listed_types();
        if !listed_in(nsec.bitmap).eq(types.iter().copied()) {
            faults.push((position, ChainFault::WrongTypes(types)));
        }
        // Passing over names that have no NSEC is their mistake, not a second one.
        let is_named = |node: &Node| *node.name() == nsec.next;
        let mut later = (1..=nodes.len().min(LOOKAHEAD)).map(|step| nodes[(position + step) % nodes.len()]);
        if later.find(|later| is_named(later) || later.get(Type::NSEC).is_some()).is_some_and(|stop| !is_named(stop)) {
            faults.push((position, ChainFault::WrongNext((position + 1) % nodes.len())));
        }
    }
    DenialChain { parameters: None, entries: Entries::Plain(nodes), faults }
}
