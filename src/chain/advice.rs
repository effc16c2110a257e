//! "Is it safe to publish?": tries a DS that the user gave against a zone's live keys.

use super::Validator;
use crate::check::{DsLink, Examined, Set};
use crate::dns::{Finding, Findings, Name, Question, Type, time};
use crate::rules;

impl<'a> Validator<'a> {
    /// Whether validators would accept the zone with exactly these DS records.
    fn would_validate(&self, zone: &Name, records: &[usize], keys: Option<&Set>, data: Option<&Set>) -> bool {
        let checker = self.checker;
        let links = checker.link_ds(records, checker.keys(zone), true);
        let is_entry = |one: &Examined| {
            one.key().is_some_and(|key| {
                links.iter().any(|link| link.works && link.key.is_some_and(|own| own.index == key.index))
            })
        };
        let by_zone = |one: &Examined| one.signature.signer == *zone && checker.counts(one.signature.algorithm);
        let holds =
            |set: &Set, accept: &dyn Fn(&Examined) -> bool| checker.is_vouched_for(set, &checker.examine(set), accept);
        keys.is_some_and(|keys| holds(keys, &is_entry)) && data.is_some_and(|data| holds(data, &by_zone))
    }

    pub(super) fn advise_on_ds(&self, question: &Question) -> Vec<Finding> {
        let (checker, zone) = (self.checker, &question.name);
        let is_proposal = |set: &&Set| set.message == 0 && set.has_members() && checker.document.question.is_some();
        let Some(proposed) =
            checker.index.find(zone, Type::DS).iter().find(is_proposal).map(|set| checker.index.members(set))
        else {
            return Vec::new();
        };
        let is_known = |rtype| self.replies.binding(&Question::new(zone, rtype)).is_some();
        if ![Type::DNSKEY, Type::DS, Type::SOA].into_iter().all(is_known) {
            return vec![
                Finding::new(
                    &rules::FETCH_FAILED,
                    format!(
                        "Whether the DS is safe is not known: the keys, DS and SOA of {zone} could not all be fetched."
                    ),
                )
                .value("about", "ds"),
            ];
        }
        let (keys, soa) = (self.fetch(zone, Type::DNSKEY), self.fetch(zone, Type::SOA));
        let present = self
            .fetch(zone, Type::DS)
            .map_or(Vec::new(), |set| checker.distinct(checker.index.members(set).iter().copied()));
        let works = |records: &[usize]| self.would_validate(zone, records, keys, soa);
        let links: Vec<DsLink> = checker.link_ds(proposed, checker.keys(zone), true);
        let mut findings = Findings::default();
        let (rule, message) = match (works(proposed), !present.is_empty() && works(&[proposed, &present].concat())) {
            (true, _) => (&rules::DS_PUBLISH_SAFE, format!("It is safe to publish this DS: {zone} validates with it.")),
            (false, true) => (
                &rules::DS_PUBLISH_UNSAFE,
                format!("Do not rely on this DS: {zone} would keep working only while its present DS stays."),
            ),
            _ if links.iter().all(|link| !link.is_considered) => (
                &rules::DS_PUBLISH_UNSAFE,
                format!("Do not publish this DS: validators would ignore it, and leave {zone} unprotected."),
            ),
            _ => (&rules::DS_PUBLISH_UNSAFE, format!("Do not publish this DS: {zone} would fail validation.")),
        };
        findings.push(Finding { records: proposed.to_vec(), ..Finding::new(rule, message).value("about", "ds") });
        if keys.is_some() {
            checker.report_ds(&links, checker.keys(zone), true, &mut findings);
        }
        checker.inspect_undiagnosed(&links, &mut findings);
        for (&old, link) in present.iter().zip(checker.link_ds(&present, checker.keys(zone), true)) {
            let others: Vec<usize> = present.iter().copied().filter(|&other| other != old).collect();
            let (title, wait) = (
                format!("the present DS {} (digest type {})", link.ds.key_tag, link.ds.digest_type),
                time::span(checker.full_ttl(old).into()),
            );
            let is_proposed = proposed.iter().any(|&new| checker.record(new).rdata == checker.record(old).rdata);
            let (rule, message) = match () {
                _ if is_proposed => continue,
                _ if works(&others) => {
                    (&rules::DS_REMOVAL_SAFE, format!("Removing {title} is safe: another one works."))
                }
                _ if works(&[proposed, &others].concat()) => (
                    &rules::DS_REMOVAL_SAFE,
                    format!(
                        "Once the new DS is published, removing {title} is safe. Keep its key for {wait} after that."
                    ),
                ),
                _ if !works(&present) => continue,
                _ => (
                    &rules::DS_REMOVAL_UNSAFE,
                    format!(
                        "Removing {title} would break {zone} if any other DS is left, and leave it unprotected if none is."
                    ),
                ),
            };
            findings.push(Finding::new(rule, message).on(old));
        }
        findings.into_vec()
    }
}
