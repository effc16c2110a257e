//! Recognises a key rollover from its spare keys and DS records (RFC 6781 4.1, RFC 7583 3, RFC 5011 6).

use std::collections::HashSet;

use crate::dns::time::span_at_least;
use crate::dns::words::list;
use crate::dns::{Finding, Findings, Name, Type};
use crate::dnssec::{Dnskey, Ds, algorithm};
use crate::evidence::Rrset;
use crate::rules::{self, Severity};
use crate::validate::{DsLink, Key, KeySet, SignatureChecker, ds_matches};

/// The kind of rollover, the step that it is at, and what comes next.
type Stage = (&'static str, String, String);

struct Zone<'z, 'a> {
    checker: &'z SignatureChecker<'a>,
    name: &'z Name,
    key_set: KeySet<'a>,
    links: Vec<DsLink<'a>>,
    /// The tag and algorithm of each key that signs data.
    data_signers: HashSet<(u16, u8)>,
    data_ttl: u32,
}

fn tags(keys: &[&Key]) -> String {
    list(keys.iter().map(|key| key.tag))
}

impl<'z, 'a> Zone<'z, 'a> {
    fn new(checker: &'z SignatureChecker<'a>, name: &'z Name) -> Option<Self> {
        let evidence = checker.evidence;
        let signed: Vec<&Rrset> =
            evidence.index.find(name, Type::DNSKEY).iter().filter(|keys| keys.is_signed()).collect();
        let key_set = KeySet::of_versions(checker, &signed);
        // Key sets that differ are those of several signers, or of a stale server.
        if !key_set.is_complete || signed.iter().any(|keys| evidence.distinct_members(keys).len() != key_set.keys.len())
        {
            return None;
        }
        let is_parents = |&ds: &usize| {
            !evidence.document.is_anchor_entry(ds) && (evidence.question().is_none() || !evidence.record(ds).is_loose())
        };
        let links =
            checker.link_ds(&evidence.index.records(name, Type::DS).filter(is_parents).collect::<Vec<_>>(), &key_set);
        let ksks = key_set.keys.iter().filter(|key| key.dnskey.has(Dnskey::SEP)).count();
        let has_spares = ksks > 1 || key_set.keys.len() - ksks > 1 || links.iter().any(|link| !link.works);
        if !has_spares || (!links.is_empty() && !links.iter().any(|link| link.works)) {
            return None;
        }
        let (mut data_signers, mut data_ttl) = (HashSet::new(), 0);
        let data = evidence
            .index
            .within(name)
            .iter()
            .filter(|rrset| !matches!(rrset.rtype, Type::DNSKEY | Type::CDS | Type::CDNSKEY));
        for signature in data.flat_map(|rrset| evidence.signatures(rrset)).filter(|signature| signature.signer == *name)
        {
            data_signers.insert((signature.key_tag, signature.algorithm));
            data_ttl = data_ttl.max(signature.original_ttl);
        }
        Some(Self { checker, name, key_set, links, data_signers, data_ttl })
    }

    fn keys(&self, is_wanted: impl Fn(&Key) -> bool) -> Vec<&'a Key<'a>> {
        self.key_set.keys.iter().copied().filter(|key| key.defect().is_none() && is_wanted(key)).collect()
    }

    fn signs_data(&self, key: &Key) -> bool {
        self.data_signers.contains(&(key.tag, key.dnskey.algorithm))
    }

    fn has_ds(&self, key: &Key) -> bool {
        self.links.iter().any(|link| link.key.is_some_and(|linked| linked.index == key.index))
    }

    /// Whether the zone's CDS or CDNSKEY records ask for this key, which makes it the new one.
    fn is_requested(&self, key: &Key) -> bool {
        let evidence = self.checker.evidence;
        let data = |rtype| {
            evidence
                .index
                .records(self.name, rtype)
                .take(crate::limits::KEYS_PER_NAME)
                .map(|index| &evidence.record(index).rdata)
        };
        data(Type::CDNSKEY).any(|rdata| *rdata == key.record.rdata)
            || data(Type::CDS).filter_map(|rdata| Ds::parse(rdata)).any(|ds| ds_matches(&ds, self.name, key))
    }

    fn wait(&self, rtype: Type) -> String {
        let evidence = self.checker.evidence;
        let known = evidence.index.records(self.name, rtype).find(|&index| evidence.record(index).ttl_given);
        known.map_or(format!("the {} TTL", evidence.registry.name(rtype)), |index| {
            span_at_least(evidence.full_ttl(index))
        })
    }

    fn revocation(&self) -> Option<Stage> {
        let revoked = self.keys(|key| key.is_revoked() && self.key_set.is_signed_by(key) == Some(true));
        let step =
            format!("Key {} is revoked, so resolvers that track anchors by RFC 5011 drop it.", tags(revoked.get(..1)?));
        Some(("revocation", step, "Keep it published and signing for 30 days, and then remove it.".into()))
    }

    /// For a key that the parent has no DS for, beside one that it has.
    fn next_for_spare_ksk(&self, spare: &[&Key]) -> String {
        let if_new = format!("change the DS to it once it has signed for {}", self.wait(Type::DNSKEY));
        if spare.iter().any(|key| self.is_requested(key)) {
            format!("The zone asks for it by CDS: {if_new}.")
        } else {
            format!(
                "If it is new, {if_new}. If it is old, remove it once its DS has been gone for {}.",
                self.wait(Type::DS)
            )
        }
    }

    fn algorithm(&self) -> Option<Stage> {
        let keys = self.keys(|key| !key.is_revoked());
        let first = keys.first()?.dnskey.algorithm;
        let other = keys.iter().map(|key| key.dnskey.algorithm).find(|&other| other != first)?;
        let lacks_ds = |number: u8| !self.links.iter().any(|link| link.works && link.ds.algorithm == number);
        let spare = self.keys(|key| key.dnskey.has(Dnskey::SEP) && lacks_ds(key.dnskey.algorithm));
        let step =
            format!("There are keys of algorithms {} and {}.", algorithm::describe(first), algorithm::describe(other));
        let next = if self.links.is_empty() || spare.is_empty() {
            format!(
                "Leave only the new algorithm's DS at the parent, wait {}, and remove the old keys and signatures.",
                self.wait(Type::DS)
            )
        } else {
            format!("Key {} has no DS. {}", tags(&spare), self.next_for_spare_ksk(&spare))
        };
        Some(("algorithm", step, next))
    }

    fn entry_key(&self) -> Option<Stage> {
        let ksks = self.keys(|key| key.dnskey.has(Dnskey::SEP) && !key.is_revoked());
        let kind = if ksks.iter().any(|key| self.signs_data(key)) { "combined-key" } else { "KSK" };
        let works_with = |number: u8| self.links.iter().any(|link| link.works && link.ds.algorithm == number);
        let is_keyless = |link: &&DsLink| {
            link.key.is_none()
                && works_with(link.ds.algorithm)
                && self.key_set.keys.iter().all(|key| key.tag != link.ds.key_tag)
        };
        if let Some(link) = self.links.iter().find(is_keyless).filter(|_| self.revocation().is_none()) {
            let next = format!(
                "If it is new, the old key can go no sooner than {} after the DS came. If it is old, remove it once its key has been gone for {}.",
                self.wait(Type::DS),
                self.wait(Type::DNSKEY)
            );
            return Some((kind, format!("The parent has a spare DS, for key {}.", link.ds.key_tag), next));
        }
        if ksks.len() < 2 {
            return None;
        }
        let idle: Vec<&Key> =
            ksks.iter().copied().filter(|key| self.key_set.is_signed_by(key) == Some(false)).collect();
        let spare: Vec<&Key> = ksks.iter().copied().filter(|key| !self.has_ds(key)).collect();
        Some(if !idle.is_empty() {
            let next =
                "If it is new, have it sign the key set before the old key or its DS goes. If it is old, remove it.";
            (kind, format!("Key {} is published, and does not sign the key set.", tags(&idle)), next.into())
        } else if !spare.is_empty() && !self.links.is_empty() {
            (
                kind,
                format!("Key {} signs the key set too, and has no DS.", tags(&spare)),
                self.next_for_spare_ksk(&spare),
            )
        } else {
            let next = format!("Remove the old key once the new one's DS has stood for {}.", self.wait(Type::DS));
            (kind, format!("Keys {} sign the key set.", tags(&ksks)), next)
        })
    }

    fn zone_signing_key(&self) -> Option<Stage> {
        let zsks = self.keys(|key| !key.dnskey.has(Dnskey::SEP) && !key.is_revoked());
        let (active, idle): (Vec<&Key>, Vec<&Key>) = zsks.iter().partition(|key| self.signs_data(key));
        let (of_keys, of_data) = (self.wait(Type::DNSKEY), span_at_least(self.data_ttl));
        match (active.len(), idle.len()) {
            (0, _) | (1, 0) => None,
            (_, 0) => {
                let next = format!(
                    "Remove the old key once the new one has stood for {of_keys}, and has signed everything for {of_data}."
                );
                Some(("ZSK", format!("Keys {} sign data.", tags(&active)), next))
            }
            _ => {
                let next = format!(
                    "If it is new, it may sign once it has stood for {of_keys}. If it is old, remove it once its signatures have been gone for {of_data}."
                );
                Some(("ZSK", format!("Key {} is published, and signs none of the data seen.", tags(&idle)), next))
            }
        }
    }

    fn stages(&self) -> Vec<Stage> {
        let of_keys =
            self.algorithm().map_or_else(|| [self.entry_key(), self.zone_signing_key()], |stage| [Some(stage), None]);
        let with_data = |(kind, step, next): Stage| match kind {
            "algorithm" | "combined-key" => {
                let (of_keys, of_data) = (self.wait(Type::DNSKEY), span_at_least(self.data_ttl));
                (
                    kind,
                    step,
                    format!(
                        "{next} Either way no key may go until another has been published for {of_keys}, and has signed all data for {of_data}."
                    ),
                )
            }
            _ => (kind, step, next),
        };
        of_keys.into_iter().chain([self.revocation()]).flatten().map(with_data).collect()
    }
}

/// Of zones that are not the user's own, only a revocation is told, or what explains a spare DS.
pub(crate) fn inspect(checker: &SignatureChecker, is_own: impl Fn(&Name) -> bool, findings: &mut Findings) {
    for name in checker.keyring.keys().take(crate::limits::QUERIES) {
        let is_about_zone = |finding: &Finding| finding.is_in_zone(name);
        if findings.iter().any(|finding| finding.severity == Severity::Error && is_about_zone(finding)) {
            continue;
        }
        let Some(zone) = Zone::new(checker, name) else { continue };
        let mut stages = zone.stages();
        let is_of_signing_algorithm = |record: &usize| {
            let link = zone.links.iter().find(|link| {
                link.record == *record
                    || checker.evidence.record(link.record).rdata == checker.evidence.record(*record).rdata
            });
            link.is_some_and(|link| zone.key_set.keys.iter().any(|key| key.dnskey.algorithm == link.ds.algorithm))
        };
        let mut explains_a_spare = false;
        for (finding, _) in findings.iter_mut().filter(|_| stages.iter().any(|(kind, ..)| *kind != "ZSK")) {
            if finding.rule.entry().more.may_be_spare
                && is_about_zone(finding)
                && finding.records.first().is_some_and(is_of_signing_algorithm)
            {
                (finding.severity, finding.replacement) = (Severity::Info, None);
                finding.fix = Some("Another DS works, and this one is the spare of a rollover.".into());
                explains_a_spare = true;
            }
        }
        stages.retain(|(kind, ..)| is_own(name) || explains_a_spare || *kind == "revocation");
        for (kind, step, next) in stages {
            let article = if kind == "algorithm" { "an" } else { "a" };
            let event =
                if kind == "revocation" { "a key revocation".into() } else { format!("{article} {kind} rollover") };
            let finding = Finding::new(
                &rules::ROLLOVER_UNDER_WAY,
                format!("The keys of {name:#} look like {event} under way. {step} {next}"),
            );
            findings.push(finding.in_zone(name).value("kind", kind).value("step", step).value("next", next));
        }
    }
}
