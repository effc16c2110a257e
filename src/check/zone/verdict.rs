//! The verdict on whole zones: from their own anchors, or from a parent that was given with them.

use super::Zone;
use crate::check::checker::Checker;
use crate::check::parts::{Part, is_parents};
use crate::check::records::EntryKeys;
use crate::check::{Anchors, DsLink, Verdict, working_keys};
use crate::dns::{Finding, Findings, Place, Record, Type};
use crate::rules::{self, Severity};

/// A zone's place below another one in the input.
struct Delegation<'k> {
    /// The parent's position among the zones.
    parent: usize,
    links: Vec<DsLink<'k>>,
}

/// The ways by which trust can enter a zone.
pub struct Entrance<'k> {
    delegation: Option<Delegation<'k>>,
    matches_anchor: bool,
    /// Whether anchors and DS records lead here, signatures aside.
    is_reached: bool,
}

impl Checker<'_> {
    fn delegation(&self, zones: &[Zone], parent: usize, child: &Zone) -> Option<Delegation<'_>> {
        let ds = zones[parent].cut_at(child.apex)?.get(Type::DS).map_or(&[][..], |set| self.index.members(set));
        Some(Delegation { parent, links: self.link_ds(ds, self.keys(child.apex), true) })
    }

    /// Sets each zone's entry keys: those that its anchors match, else those that its parent's DS records lead to.
    /// `zones` are in canonical order.
    pub fn enter_zones(
        &self,
        zones: &[Zone],
        anchors: &Anchors,
        entry_keys: &mut EntryKeys,
        findings: &mut Findings,
    ) -> Vec<Entrance<'_>> {
        let mut entrances: Vec<Entrance> = Vec::new();
        for zone in zones {
            let parent =
                zone.apex.ancestors().skip(1).find_map(|name| zones.binary_search_by(|zone| zone.apex.cmp(&name)).ok());
            let delegation = parent.and_then(|parent| self.delegation(zones, parent, zone));
            let by_ds = delegation.as_ref().map(|delegation| working_keys(&delegation.links)).unwrap_or_default();
            let has_path = !by_ds.is_empty() && parent.is_some_and(|parent| entrances[parent].is_reached);
            let (by_anchor, finding) =
                self.is_anchored(anchors, zone.apex).then(|| self.anchored_keys(anchors, zone.apex, true)).unzip();
            // RFC 6840 5.10: a path from any anchor will do.
            findings.extend(finding.map(|finding| finding.fatal_if(!has_path)));
            let by_anchor = by_anchor.filter(|keys| !keys.is_empty());
            let matches_anchor = by_anchor.is_some();
            let keys = by_anchor.unwrap_or(by_ds);
            entry_keys.extend((!keys.is_empty()).then(|| (zone.apex.clone(), keys)));
            entrances.push(Entrance { delegation, matches_anchor, is_reached: has_path || matches_anchor });
            let above = parent.map(|parent| &zones[parent]);
            if let Some(above) = above.filter(|above| zone.apex.ancestors().all(|name| above.cut_at(&name).is_none())) {
                let message = format!("{} has no NS records for {}", above.apex, zone.apex);
                findings.push(above.finding(&rules::SIGNER_NOT_DELEGATED, message).on(zone.soa).fatal_if(false));
            }
        }
        entrances
    }

    /// The worst of the zones' verdicts. `is_proved` says whether signatures vouch for every RRset of a zone.
    pub fn zones_verdict(
        &self,
        zones: &[Zone],
        entrances: Vec<Entrance>,
        is_proved: impl Fn(&Zone) -> bool,
        anchors: &Anchors,
        findings: &Findings,
    ) -> Option<Verdict> {
        let mut verdicts: Vec<Verdict> = Vec::new();
        for (zone, entrance) in zones.iter().zip(entrances) {
            let from_above = match entrance.delegation {
                None => Verdict::Indeterminate,
                Some(Delegation { parent, .. }) if verdicts[parent] != Verdict::Secure => verdicts[parent],
                Some(Delegation { links, .. }) if links.iter().any(|link| link.works) => Verdict::Secure,
                Some(Delegation { links, .. }) if links.iter().any(|link| link.is_considered) => Verdict::Bogus,
                Some(_) => Verdict::Insecure,
            };
            verdicts.push(match from_above {
                _ if entrance.matches_anchor || from_above == Verdict::Secure => {
                    self.own_verdict(zone, is_proved(zone), findings)
                }
                _ if self.is_anchored(anchors, zone.apex) => Verdict::Bogus,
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
