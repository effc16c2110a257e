//! How far each zone's keys can be trusted: from an anchor, through DS records, down to the zone.

use std::rc::Rc;

use super::Validator;
use super::denial::{Claim, Conclusion};
use super::picture::{Link, NodeKind};
use crate::check::Status;
use crate::check::{DsLink, Examined, Set, Verdict, working_keys};
use crate::dns::words::list;
use crate::dns::{Finding, Name, Question, Type};
use crate::rules;

pub struct Trust {
    pub verdict: Verdict,
    /// The keys of the zone's DNSKEY set, by record index. They are authentic only if the verdict is secure.
    pub keys: Vec<usize>,
}

/// What the walk down from an anchor found out about a name.
pub struct Cover {
    pub verdict: Verdict,
    /// The deepest zone known to hold it.
    pub zone: Name,
    /// The first name below that zone of which it is not proved whether it is delegated.
    pub gap: Option<Name>,
}

impl<'a> Validator<'a> {
    pub(super) fn zone(&mut self, zone: &Name) -> Rc<Trust> {
        if !self.zones.contains_key(zone) {
            let set = self.fetch(zone, Type::DNSKEY);
            let in_set = |rdata: &[u8]| {
                set.is_some_and(|set| {
                    self.checker.index.members(set).iter().any(|&key| *self.checker.record(key).rdata == *rdata)
                })
            };
            let keys: Vec<usize> =
                self.checker.keys(zone).iter().filter(|key| in_set(&key.record.rdata)).map(|key| key.index).collect();
            let verdict = self.decide(zone, set);
            self.chain.zone(zone, verdict);
            self.draw_keys(zone, &keys, verdict);
            if set.is_some() {
                self.checker.inspect_keys(zone, false, &mut self.findings);
            }
            self.zones.insert(zone.clone(), Rc::new(Trust { verdict, keys }));
        }
        self.zones[zone].clone()
    }

    pub(super) fn closest_anchor(&self, name: &Name) -> Option<Name> {
        self.anchors.above(name).find(|zone| self.checker.is_anchored(self.anchors, zone))
    }

    fn decide(&mut self, zone: &Name, keys: Option<&'a Set>) -> Verdict {
        let has_anchor_above = zone.parent().and_then(|parent| self.closest_anchor(&parent)).is_some();
        let ds = self.fetch(zone, Type::DS).filter(|_| has_anchor_above);
        if self.checker.is_anchored(self.anchors, zone) {
            // RFC 6840 5.10: a path from any anchor will do.
            let anchored = self.enter_by_anchor(zone, keys);
            return ds
                .filter(|_| anchored != Verdict::Secure)
                .map(|ds| self.enter_by_ds(zone, ds, keys))
                .filter(|&verdict| verdict == Verdict::Secure)
                .unwrap_or(anchored);
        }
        if let Some(ds) = ds {
            return self.enter_by_ds(zone, ds, keys);
        }
        let cover = self.cover(zone);
        let verdict = match (cover.verdict, &cover.gap) {
            (Verdict::Secure, Some(_)) => self.blame_gap(&cover),
            (Verdict::Secure, None) => {
                let message =
                    format!("{zone} signs records as a zone, but {} proves that it is not delegated.", cover.zone);
                self.tell(&cover.zone, Status::Error, Finding::new(&rules::SIGNER_NOT_DELEGATED, message));
                Verdict::Bogus
            }
            (verdict, _) => verdict,
        };
        if let Some(set) = keys {
            self.check_key_set(zone, set, None);
            if verdict == Verdict::Insecure && cover.zone == *zone {
                let finding = Finding::new(
                    &rules::DS_NOT_PUBLISHED,
                    format!("{zone} is signed, but its parent has no DS for it."),
                );
                let model = crate::dns::Record {
                    rtype: Type::DS,
                    ..self.checker.record(self.checker.index.first(set)).clone()
                };
                self.findings.push(self.checker.suggest_ds(
                    finding.on(self.checker.index.first(set)).value("zone", zone),
                    &model,
                    self.checker.keys(zone),
                ));
            }
        }
        verdict
    }

    /// The verdict for a zone that must have keys, and whose keys are not at hand.
    fn without_keys(&mut self, zone: &Name, because: &str, record: Option<usize>) -> Verdict {
        let question = Question::new(zone, Type::DNSKEY);
        if self.replies.binding(&question).is_none() {
            return self.lack(zone, &question);
        }
        let finding = Finding::new(&rules::DNSKEY_MISSING, format!("{zone} has {because}, but no DNSKEY records."));
        self.tell(zone, Status::Error, Finding { records: Vec::from_iter(record), ..finding });
        Verdict::Bogus
    }

    fn enter_by_anchor(&mut self, zone: &Name, keys: Option<&'a Set>) -> Verdict {
        let (checker, anchors) = (self.checker, self.anchors);
        let (entry_keys, finding) = checker.anchored_keys(anchors, zone, false);
        for anchor in anchors.at(zone) {
            let id = self.chain.node(
                zone,
                NodeKind::Anchor,
                format!("Anchor {}", anchor.key_tag()),
                "trusted",
                Verdict::Secure,
                None,
            );
            match checker.keys(zone).iter().find(|key| anchor.matches(key)) {
                Some(key) => self.chain.edge(id, (zone, key.index), Link::Valid, "matches", Some(key.index)),
                // An anchor that matches nothing is normal beside one that does.
                None if entry_keys.is_empty() && keys.is_some() => {
                    self.chain.dangling(id, zone, anchor.key_tag(), Link::Broken, None)
                }
                None => {}
            }
        }
        let Some(set) = keys else { return self.without_keys(zone, "a trust anchor", None) };
        self.tell(zone, if entry_keys.is_empty() { Status::Error } else { Status::Ok }, finding);
        let verdict = self.check_key_set(zone, set, Some(&entry_keys[..]).filter(|keys| !keys.is_empty()));
        if entry_keys.is_empty() { self.unless_partial(zone, set) } else { verdict }
    }

    /// A key that is not in a hand-picked part of the key set may still be in the zone.
    fn unless_partial(&mut self, zone: &Name, keys: &Set) -> Verdict {
        if self.checker.expects_signatures(keys) || keys.is_signed() {
            Verdict::Bogus
        } else {
            self.lack_signature(zone, keys)
        }
    }

    fn enter_by_ds(&mut self, zone: &Name, ds: &'a Set, keys: Option<&'a Set>) -> Verdict {
        let (checker, above) = (self.checker, self.answer_set(ds, None));
        let links = checker.link_ds(checker.index.members(ds), checker.keys(zone), false);
        let is_supported = links.iter().any(|link| link.is_considered);
        let mut findings = crate::dns::Findings::default();
        if keys.is_some() {
            checker.report_ds(&links, checker.keys(zone), false, &mut findings);
        }
        checker.inspect_undiagnosed(&links, &mut findings);
        let entry_keys = working_keys(&links);
        self.draw_ds(
            zone,
            &links,
            keys.is_some() || self.replies.binding(&Question::new(zone, Type::DNSKEY)).is_some(),
        );
        for finding in findings
            .iter()
            .filter(|finding| finding.rule.code == rules::DS_MATCH.code || finding.severity == rules::Severity::Error)
        {
            let status = if finding.severity == rules::Severity::Error { Status::Error } else { Status::Ok };
            self.chain.step(zone, status, finding.message.clone(), finding.records.first().copied());
        }
        self.findings.extend(findings.into_vec());
        let own = match keys {
            // RFC 6840 5.2: DS records that cannot be used count as none.
            _ if !is_supported => {
                let message = format!(
                    "No DS for {zone} has an algorithm and digest type that count, so it is treated as unsigned."
                );
                self.tell(
                    zone,
                    Status::Warning,
                    Finding::new(&rules::DELEGATION_INSECURE, message).on(checker.index.first(ds)),
                );
                keys.iter().for_each(|set| _ = self.check_key_set(zone, set, None));
                Verdict::Insecure
            }
            None => self.without_keys(zone, "a DS", Some(checker.index.first(ds))),
            Some(set) if entry_keys.is_empty() => {
                self.check_key_set(zone, set, None);
                self.unless_partial(zone, set)
            }
            Some(set) => self.check_key_set(zone, set, Some(&entry_keys)),
        };
        if above == Verdict::Secure { own } else { above }
    }

    fn draw_ds(&mut self, zone: &Name, links: &[DsLink], keys_are_known: bool) {
        let Some(first) = links.first() else { return };
        let Some(id) = self.chain.id_of(first.record) else { return };
        let mut tags: Vec<u16> = links.iter().map(|link| link.ds.key_tag).collect();
        crate::dns::sort::ascending(&mut tags);
        tags.dedup();
        self.chain.retitle(id, format!("DS {}", list(tags)));
        let some_work = links.iter().any(|link| link.works);
        for link in links.iter().filter(|_| keys_are_known) {
            let failure = if link.is_considered && !some_work { Link::Broken } else { Link::Unused };
            let by_tag = self.checker.keys(zone).iter().find(|key| key.tag == link.ds.key_tag);
            match (link.key, by_tag) {
                (Some(key), _) if link.works => {
                    self.chain.edge(id, (zone, key.index), Link::Valid, "matches", Some(link.record))
                }
                (Some(key), _) => self.chain.edge(id, (zone, key.index), failure, "cannot be used", Some(link.record)),
                (None, Some(key)) => {
                    self.chain.edge(id, (zone, key.index), failure, "does not match", Some(link.record))
                }
                (None, None) => self.chain.dangling(id, zone, link.ds.key_tag, failure, Some(link.record)),
            }
        }
    }

    /// Whether one of the entry keys signs the key set. Without any, it is checked only to be shown.
    fn check_key_set(&mut self, zone: &Name, set: &'a Set, entry_keys: Option<&[usize]>) -> Verdict {
        let accept = |one: &Examined| {
            one.signature.signer == *zone
                && one.key().is_some_and(|key| entry_keys.is_none_or(|keys| keys.contains(&key.index)))
        };
        match set.is_signed() {
            true if self.check_signatures(zone, set, None, accept) => Verdict::Secure,
            true => Verdict::Bogus,
            false if entry_keys.is_none() => Verdict::Indeterminate,
            false => self.lack_signature(zone, set),
        }
    }

    /// Walks from the closest anchor down to `name`, through every delegation on the way.
    pub(super) fn cover(&mut self, name: &Name) -> Cover {
        let Some(top) = self.closest_anchor(name) else { return self.unanchored(name) };
        let mut cover = Cover { verdict: self.zone(&top).verdict, zone: top.clone(), gap: None };
        let path: Vec<Name> = name.ancestors().take_while(|step| step.is_below(&top)).collect();
        for step in path.into_iter().rev() {
            if cover.verdict != Verdict::Secure {
                break;
            } else if self.fetch(&step, Type::DS).is_some() {
                cover = Cover { verdict: self.zone(&step).verdict, zone: step, gap: None };
                continue;
            }
            // A validated denial from any reply will do.
            let proof = self.prove(&cover.zone, None, &step, Claim::NoDs);
            match proof.conclusion {
                Ok(Conclusion::Unsigned | Conclusion::OptOut | Conclusion::TooCostly) => {
                    self.accept_unsigned(&cover.zone, &step, &proof);
                    return Cover { verdict: Verdict::Insecure, zone: step, gap: None };
                }
                Ok(Conclusion::NoName) => return Cover { gap: None, ..cover },
                Ok(_) => cover.gap = None,
                Err(_) if self.is_own_alias(&cover.zone, &step) => cover.gap = None,
                Err(_) => cover.gap = cover.gap.or(Some(step)),
            }
        }
        cover
    }

    /// A query for the DS at an alias is answered with the alias, which shows just as well that there is no cut.
    fn is_own_alias(&mut self, zone: &Name, name: &Name) -> bool {
        self.set_in(None, name, Type::CNAME).is_some_and(|set| self.signed_by(zone, set, None).is_some())
    }

    fn unanchored(&mut self, name: &Name) -> Cover {
        let (verdict, zone) = self
            .anchors
            .above(name)
            .next()
            .map_or((Verdict::Indeterminate, Name::root()), |zone| (Verdict::Insecure, zone));
        let finding = match verdict {
            Verdict::Insecure => Finding::new(
                &rules::DELEGATION_INSECURE,
                format!("The anchor for {zone} has an algorithm or digest type that does not count."),
            ),
            _ => Finding::new(&rules::ANCHOR_MISSING, format!("No trust anchor is at or above {name}")).merged(),
        };
        self.tell(&zone, if verdict == Verdict::Insecure { Status::Warning } else { Status::Unknown }, finding);
        self.chain.zone(&zone, verdict);
        Cover { verdict, zone, gap: None }
    }

    /// The verdict where a secure zone has not shown whether a name is delegated.
    pub(super) fn blame_gap(&mut self, cover: &Cover) -> Verdict {
        let Some(name) = &cover.gap else { return Verdict::Bogus };
        let question = Question::new(name, Type::DS);
        if self.replies.binding(&question).is_none() {
            return self.lack(&cover.zone, &question);
        }
        let proof = self.prove(&cover.zone, None, name, Claim::NoDs);
        self.reject(&cover.zone, &format!("the absence of a DS for {name}"), &proof);
        Verdict::Bogus
    }
}
