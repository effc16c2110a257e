//! The verdict on whole zones: from their own anchors, or from a parent that was given with them.

use super::{Role, Zone};
use crate::check::checker::Checker;
use crate::check::{Anchors, DsLink, Verdict};
use crate::dns::{Finding, Findings, Record, Type};
use crate::dnssec::Rrsig;
use crate::rules::{self, Severity};

/// A zone's place below another one in the input.
pub struct Delegation<'k> {
    /// The parent's position among the zones.
    parent: usize,
    links: Vec<DsLink<'k>>,
}

impl Delegation<'_> {
    /// The child's keys that the parent's DS records lead to.
    pub fn entry_keys(&self) -> Vec<usize> {
        self.links.iter().filter(|link| link.works).filter_map(|link| Some(link.key?.index)).collect()
    }
}

impl Checker<'_> {
    /// `zones` are in canonical order.
    pub fn delegation(&self, zones: &[Zone], child: &Zone) -> Option<Delegation<'_>> {
        let parent =
            child.apex.ancestors().skip(1).find_map(|name| zones.binary_search_by(|zone| zone.apex.cmp(&name)).ok())?;
        let nodes = &zones[parent].nodes;
        let cut = &nodes[nodes.binary_search_by(|node| node.name().cmp(child.apex)).ok()?];
        let ds = cut.get(Type::DS).map_or(&[][..], |set| self.index.members(set));
        (cut.role == Role::Delegation)
            .then(|| Delegation { parent, links: self.link_ds(ds, self.keys(child.apex), true) })
    }

    /// The worst of the zones' verdicts. `is_proved` says whether signatures vouch for every RRset of a zone.
    pub fn zones_verdict(
        &self,
        zones: &[Zone],
        is_proved: impl Fn(&Zone) -> bool,
        anchors: &Anchors,
        findings: &Findings,
    ) -> Option<Verdict> {
        let mut verdicts: Vec<Verdict> = Vec::new();
        for zone in zones {
            let trust = match self.delegation(zones, zone) {
                _ if self.is_anchored(anchors, zone.apex) => Verdict::Secure,
                _ if anchors.at(zone.apex).next().is_some() => Verdict::Insecure,
                None => Verdict::Indeterminate,
                Some(Delegation { parent, .. }) if verdicts[parent] != Verdict::Secure => verdicts[parent],
                Some(Delegation { links, .. }) if links.iter().any(|link| link.works) => Verdict::Secure,
                Some(Delegation { links, .. }) if links.iter().any(|link| link.is_considered) => Verdict::Bogus,
                Some(_) => Verdict::Insecure,
            };
            verdicts.push(if trust == Verdict::Secure {
                self.own_verdict(zone, is_proved(zone), findings)
            } else {
                trust
            });
        }
        verdicts.into_iter().max()
    }

    /// Secure takes proof of every RRset, and not only the absence of errors.
    fn own_verdict(&self, zone: &Zone, is_proved: bool, findings: &Findings) -> Verdict {
        // A DS that was pasted beside an anchored zone takes no part in its verdict, nor does its signature.
        let is_parents = |record: &Record| {
            let covered = (record.rtype == Type::RRSIG).then(|| Rrsig::parse(&record.rdata)).flatten();
            record.owner == *zone.apex && covered.map_or(record.rtype, |signature| signature.covered) == Type::DS
        };
        let is_own = |&index: &usize| {
            let record = self.record(index);
            record.owner.is_within(zone.apex) && !is_parents(record) && [0, zone.part].contains(&self.index.part(index))
        };
        let breaks_it = |finding: &&Finding| match finding.records.first().map(|&index| self.record(index)) {
            // Validators only cut such a TTL down (RFC 4035 5.3.3).
            _ if finding.severity != Severity::Error || finding.rule.code == rules::RRSIG_TTL_EXCEEDS_ORIGINAL.code => {
                false
            }
            None => true,
            Some(first) => !(first.rtype == Type::DS && is_parents(first)) && finding.records.iter().any(is_own),
        };
        let errors: Vec<&Finding> = findings.iter().filter(breaks_it).collect();
        match () {
            _ if errors.iter().any(|finding| finding.rule.code != rules::LIMIT_EXCEEDED.code) => Verdict::Bogus,
            _ if errors.is_empty() && is_proved => Verdict::Secure,
            _ => Verdict::Indeterminate,
        }
    }
}
