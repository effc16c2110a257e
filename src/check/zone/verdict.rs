//! The verdict on whole zones: from their own anchors, or from a parent that was given with them.

use super::Zone;
use crate::check::checker::Checker;
use crate::check::parts::{Part, is_parents};
use crate::check::records::EntryKeys;
use crate::check::{Anchors, DsLink, Verdict};
use crate::dns::{Finding, Findings, Place, Record, Type};
use crate::rules::{self, Severity};

/// A zone's place below another one in the input.
struct Delegation<'k> {
    /// The parent's position among the zones.
    parent: usize,
    links: Vec<DsLink<'k>>,
}

impl Delegation<'_> {
    /// The child's keys that the parent's DS records lead to.
    fn entry_keys(&self) -> Vec<usize> {
        self.links.iter().filter(|link| link.works).filter_map(|link| Some(link.key?.index)).collect()
    }
}

impl Checker<'_> {
    fn enclosing(zones: &[Zone], child: &Zone) -> Option<usize> {
        child.apex.ancestors().skip(1).find_map(|name| zones.binary_search_by(|zone| zone.apex.cmp(&name)).ok())
    }

    /// `zones` are in canonical order.
    fn delegation(&self, zones: &[Zone], child: &Zone) -> Option<Delegation<'_>> {
        let parent = Self::enclosing(zones, child)?;
        let ds = zones[parent].cut_at(child.apex)?.get(Type::DS).map_or(&[][..], |set| self.index.members(set));
        Some(Delegation { parent, links: self.link_ds(ds, self.keys(child.apex), true) })
    }

    /// Sets each zone's entry keys: those that its anchors match, else those that its parent's DS records lead to.
    pub fn enter_zones(&self, zones: &[Zone], anchors: &Anchors, entry_keys: &mut EntryKeys, findings: &mut Findings) {
        let mut has_path: Vec<bool> = Vec::new();
        for zone in zones {
            let delegation = self.delegation(zones, zone);
            let mut keys = delegation.as_ref().map(Delegation::entry_keys).unwrap_or_default();
            let mut is_reached = !keys.is_empty() && delegation.is_some_and(|delegation| has_path[delegation.parent]);
            if self.is_anchored(anchors, zone.apex) {
                let (anchored, finding) = self.anchored_keys(anchors, zone.apex, true);
                // RFC 6840 5.10: a path from any anchor will do.
                findings.push(finding.fatal_if(!is_reached));
                if !anchored.is_empty() {
                    (keys, is_reached) = (anchored, true);
                }
            }
            has_path.push(is_reached);
            entry_keys.extend((!keys.is_empty()).then(|| (zone.apex.clone(), keys)));
            let above = Self::enclosing(zones, zone).map(|parent| &zones[parent]);
            if let Some(above) = above.filter(|above| zone.apex.ancestors().all(|name| above.cut_at(&name).is_none())) {
                let message = format!("{} has no NS records for {}", above.apex, zone.apex);
                findings.push(above.finding(&rules::SIGNER_NOT_DELEGATED, message).on(zone.soa).fatal_if(false));
            }
        }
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
            let from_above = match self.delegation(zones, zone) {
                None => Verdict::Indeterminate,
                Some(Delegation { parent, .. }) if verdicts[parent] != Verdict::Secure => verdicts[parent],
                Some(Delegation { links, .. }) if links.iter().any(|link| link.works) => Verdict::Secure,
                Some(Delegation { links, .. }) if links.iter().any(|link| link.is_considered) => Verdict::Bogus,
                Some(_) => Verdict::Insecure,
            };
            let is_anchored = self.is_anchored(anchors, zone.apex);
            let is_entered = is_anchored && !self.anchored_keys(anchors, zone.apex, true).0.is_empty();
            verdicts.push(match from_above {
                _ if is_entered || from_above == Verdict::Secure => self.own_verdict(zone, is_proved(zone), findings),
                _ if is_anchored => Verdict::Bogus,
                Verdict::Indeterminate if anchors.at(zone.apex).next().is_some() => Verdict::Insecure,
                verdict => verdict,
            });
        }
        verdicts.into_iter().max()
    }

    /// The part that unreadable text stands in, going by the record before it. 0 if that does not tell.
    fn part_around(&self, place: Place) -> Part {
        let records = &self.document.records;
        let after =
            records.partition_point(|record| (record.place.source, record.place.start) < (place.source, place.start));
        after
            .checked_sub(1)
            .filter(|&before| records[before].place.source == place.source)
            .map_or(0, |before| self.index.part(before))
    }

    /// Secure takes proof of every RRset, and not only the absence of errors.
    fn own_verdict(&self, zone: &Zone, is_proved: bool, findings: &Findings) -> Verdict {
        // A DS that was pasted beside an anchored zone takes no part in its verdict, nor does its signature.
        let is_from_above = |record: &Record| record.owner == *zone.apex && is_parents(record);
        let is_own = |&index: &usize| {
            let record = self.record(index);
            record.owner.is_within(zone.apex) && !is_from_above(record) && self.index.part(index) == zone.part
        };
        let breaks_it = |finding: &&Finding| match finding.records.first().map(|&index| self.record(index)) {
            // Validators only cut such a TTL down (RFC 4035 5.3.3).
            _ if finding.severity != Severity::Error || finding.rule.code == rules::RRSIG_TTL_EXCEEDS_ORIGINAL.code => {
                false
            }
            None => {
                finding.places.is_empty()
                    || finding.places.iter().any(|&place| [0, zone.part].contains(&self.part_around(place)))
            }
            Some(first) => !(first.rtype == Type::DS && is_from_above(first)) && finding.records.iter().any(is_own),
        };
        let errors: Vec<&Finding> = findings.iter().filter(breaks_it).collect();
        match () {
            _ if errors.iter().any(|finding| finding.rule.code != rules::LIMIT_EXCEEDED.code) => Verdict::Bogus,
            _ if errors.is_empty() && is_proved => Verdict::Secure,
            _ => Verdict::Indeterminate,
        }
    }
}
