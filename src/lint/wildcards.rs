//! Names that a wildcard does not stand for, though they have no records (RFC 4592 2.2.2).

use crate::dns::{Findings, Name};
use crate::evidence::{Evidence, Node, Role, Zone};
use crate::rules;

/// A name with no records of its own beside a wildcard, which exists only because `node` is below it.
fn hidden_name(zone: &Zone, wildcard: &Name, node: &Node) -> Option<Name> {
    let name = node.name().suffix(wildcard.label_count());
    let has_records = zone.nodes.binary_search_by(|other| other.name().cmp(&name)).is_ok();
    // Nobody expects an address at _tcp or _domainkey.
    let is_host_name = !name.labels().next()?.starts_with(b"_");
    (!has_records && is_host_name && name != *wildcard).then_some(name)
}

pub(super) fn inspect(evidence: Evidence, zone: &Zone, findings: &mut Findings) {
    const MOST_WILDCARDS: usize = 100;
    let is_wildcard = |node: &&Node| node.role == Role::Ordinary && node.name().labels().next() == Some(b"*");
    for wildcard in zone.nodes.iter().filter(is_wildcard).take(MOST_WILDCARDS).map(Node::name) {
        let Some(parent) = wildcard.parent() else { continue };
        let from_parent = &zone.nodes[zone.nodes.partition_point(|node| *node.name() < parent)..];
        let below = from_parent.iter().take_while(|node| node.name().is_within(&parent));
        let mut last = None;
        for node in below.filter(|node| node.name().label_count() > wildcard.label_count()) {
            let Some(name) = hidden_name(zone, wildcard, node).filter(|name| last.as_ref() != Some(name)) else {
                continue;
            };
            let message = format!(
                "The wildcard {wildcard:#} does not answer for {name:#}: that name exists, with no records, because {:#} is below it.",
                node.name()
            );
            let record = node.sets().next().map(|rrset| evidence.index.first(rrset));
            findings.push(zone.finding(&rules::WILDCARD_HIDDEN, message).on_all(record));
            last = Some(name);
        }
    }
}
