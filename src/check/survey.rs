//! The check of a whole input, with no question asked.

use std::collections::HashMap;

use super::checker::Checker;
use super::index::Set;
use super::records::EntryKeys;
use super::signature_findings::Context;
use super::zone::{Ring, Zone};
use super::{Anchors, Verdict};
use crate::dns::{Finding, Findings, Name, Owner, Question, Type, sort, time};
use crate::dnssec::{Rrsig, Soa};
use crate::rules;

#[derive(Default)]
pub struct Survey {
    /// Only if the input is whole zones.
    pub verdict: Option<Verdict>,
    pub rings: Vec<Ring>,
}

impl Checker<'_> {
    /// Applies every rule to every record.
    pub fn survey(&self, anchors: &Anchors, findings: &mut Findings) -> Survey {
        self.verify_in_bulk();
        let zones = self.zones(findings);
        let apexes: Vec<&Name> = zones.iter().map(|zone| zone.apex).collect();
        let by_ds = self.check_ds_records(&apexes, findings);
        let mut entry_keys: EntryKeys = by_ds.clone();
        let entrances = self.enter_zones(&zones, anchors, &mut entry_keys, findings);
        // By position in the index: how each set of a zone is to be judged. Any other set is part of a snippet.
        let mut contexts: Vec<Option<Context>> = vec![Some(Context::Snippet); self.index.sets.len()];
        let mut is_in_zone = vec![false; contexts.len()];
        for node in zones.iter().flat_map(|zone| &zone.nodes) {
            for set in node.sets() {
                let position = self.index.position(set);
                contexts[position] = (set.has_members() && node.is_authoritative(set)).then_some(Context::Zone);
                is_in_zone[position] = true;
            }
        }
        let unproved = self.check_signatures(&entry_keys, &contexts, &apexes, findings);
        let is_whole = |name: &Name| apexes.binary_search(&name).is_ok();
        let is_stray_key = |name: &Name| {
            !is_whole(name)
                && self.index.find(name, Type::DNSKEY).iter().all(|set| is_in_zone[self.index.position(set)])
        };
        self.keyring
            .keys()
            .filter(|name| !is_stray_key(name))
            .for_each(|name| self.inspect_keys(name, is_whole(name), findings));
        self.check_records(is_whole, &by_ds, findings);
        let outside: Vec<&Set> = self.index.sets.iter().filter(|set| !is_in_zone[self.index.position(set)]).collect();
        self.find_contradictions(&outside, findings);
        let rings = zones.iter().flat_map(|zone| self.check_zone(zone, findings)).take(8).collect();
        if let [zone] = &zones[..] {
            findings.extend(self.outlived_by_secondaries(zone));
            for set in outside.iter().filter(|set| set.message == 0 && !set.owner.is_within(zone.apex)) {
                let message = format!("{} is outside the zone {}", self.title(set), zone.apex);
                findings.push(zone.finding(&rules::ZONE_OUTSIDE_DATA, message).on(self.index.first(set)).merged());
            }
        }
        if zones.len() > 1 {
            let is_stray = |set: &&&Set| set.message == 0 && !matches!(set.rtype, Type::DS | Type::DNSKEY);
            for set in outside.iter().filter(is_stray) {
                let message = format!("{} is outside its zone.", self.title(set));
                findings.push(Finding::new(&rules::ZONE_OUTSIDE_DATA, message).on(self.index.first(set)).merged());
            }
        }
        let is_proved = |zone: &Zone| unproved.binary_search(&zone.apex).is_err();
        Survey { verdict: self.zones_verdict(&zones, entrances, is_proved, anchors, findings), rings }
    }

    /// The rules that need no more than the records of one name.
    fn check_records(&self, is_whole: impl Fn(&Name) -> bool, entry_keys: &EntryKeys, findings: &mut Findings) {
        let (mut advised, mut last_request) = (Vec::new(), None);
        for set in &self.index.sets {
            match set.rtype {
                Type::NSEC | Type::NSEC3 | Type::NSEC3PARAM => {
                    self.index
                        .members(set)
                        .iter()
                        .for_each(|&index| self.inspect_denial_record(set, index, &mut advised, findings));
                }
                Type::CDS | Type::CDNSKEY if last_request.replace(&set.owner) != Some(&set.owner) => {
                    self.check_cds(&set.owner, is_whole(&set.owner), entry_keys.get(&set.owner), findings);
                }
                Type::TXT => {
                    findings.extend(self.index.members(set).iter().filter_map(|&index| self.ds_in_text(index)))
                }
                _ => {}
            }
        }
        self.check_aliases(findings);
        self.check_usage(findings);
    }

    fn outlived_by_secondaries(&self, zone: &Zone) -> Option<Finding> {
        let (first, expire) =
            (self.timeline.borrow().first_break.clone()?, i64::from(Soa::parse(&self.record(zone.soa).rdata)?.expire));
        let (left, expire_text) = (time::span(first.moment - self.now), time::span(expire));
        let message = format!(
            "The signature on {} has {left} left, less than the SOA's expire time of {expire_text}.",
            first.what
        );
        (first.moment - self.now < expire)
            .then(|| zone.finding(&rules::RRSIG_EXPIRES_BEFORE_ZONE, message).on(first.record))
    }

    /// What could be fetched to finish checking a snippet.
    pub fn missing(&self) -> Vec<Question> {
        let mut wanted: HashMap<Question, usize> = HashMap::new();
        for set in self
            .index
            .sets
            .iter()
            .take(200)
            .filter(|set| self.record(self.index.first(set)).owner_state != Owner::Missing)
        {
            let signers =
                self.index.signatures(set).iter().filter_map(|&index| Rrsig::parse(&self.record(index).rdata));
            let mut needs: Vec<Question> =
                signers.map(|signature| Question::new(&signature.signer, Type::DNSKEY)).collect();
            needs.push(Question::new(&set.owner, set.rtype));
            needs.extend((set.rtype == Type::DS).then(|| Question::new(&set.owner, Type::DNSKEY)));
            needs.extend(
                (set.rtype == Type::DNSKEY && !set.owner.is_root()).then(|| Question::new(&set.owner, Type::DS)),
            );
            for need in needs {
                let was_asked = self
                    .document
                    .messages
                    .iter()
                    .take(200)
                    .any(|reply| reply.is_conclusive() && reply.question.as_ref() == Some(&need));
                if !was_asked
                    && !matches!(need.rtype, Type::NSEC3 | Type::RRSIG)
                    && self.index.records(&need.name, need.rtype).next().is_none()
                {
                    let order = wanted.len();
                    wanted.entry(need).or_insert(order);
                }
            }
        }
        let mut wanted: Vec<_> = wanted.into_iter().collect();
        sort::by_key(&mut wanted, |&(_, order)| order);
        wanted.into_iter().map(|(question, _)| question).take(8).collect()
    }
}
