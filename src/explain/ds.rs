//! Findings on how DS records and trust anchors fit a zone's keys.

use crate::diagnose::Diagnoser;
use crate::dns::words::list;
use crate::dns::{Finding, Findings, Name, Owner, Type};
use crate::dnssec::{Dnskey, Ds, algorithm};
use crate::evidence::{Evidence, Index, Rrset, SourceId, Zone};
use crate::rules::{self, Rule, Severity};
use crate::validate::{Anchor, Anchors, DsLink, Key, KeySet};
use crate::{limits, lint};

pub(crate) fn anchor(anchors: &Anchors, zone: &Name, keys: &KeySet, entry_keys: &[&Key]) -> Finding {
    let finding = match entry_keys.first() {
        Some(key) => Finding::new(&rules::ANCHOR_MATCH, format!("Key {} of {zone:#} matches a trust anchor.", key.tag))
            .on(key.index),
        None => {
            let tags = list(anchors.at(zone).map(Anchor::key_tag));
            let message = format!("No key that signs the DNSKEY set of {zone:#} matches a trust anchor ({tags}).");
            Finding::new(&rules::ANCHOR_NO_KEY, message).on_all(keys.keys.iter().map(|key| key.index))
        }
    };
    finding.in_zone(zone)
}

/// All that there is to say of one name's DS records.
pub(super) fn delegation(diagnoser: &Diagnoser, links: &[DsLink], keys: &KeySet) -> Vec<Finding> {
    let mut findings = if keys.keys.is_empty() { Vec::new() } else { compare(diagnoser, links, keys) };
    findings.extend(undiagnosed(diagnoser, links, &findings));
    findings
}

/// Reports on each DS of one name, whose keys were given.
pub(crate) fn compare(diagnoser: &Diagnoser, links: &[DsLink], keys: &KeySet) -> Vec<Finding> {
    let comparison = Comparison { diagnoser, links, keys, some_work: links.iter().any(|link| link.works) };
    let mut findings = Vec::new();
    for link in links {
        match link.key {
            Some(key) => findings.extend(comparison.matched(link, key)),
            None => findings.extend(comparison.unmatched(link)),
        }
    }
    findings.extend(links.iter().filter_map(|link| comparison.stranded_algorithm(link)));
    findings
}

/// A diagnosis already says what is wrong with a digest, so its length is not a second mistake.
pub(crate) fn undiagnosed(diagnoser: &Diagnoser, links: &[DsLink], known: &[Finding]) -> Vec<Finding> {
    let is_diagnosed =
        |link: &&DsLink| known.iter().any(|one| one.comparison.is_some() && one.records.contains(&link.record));
    let is_fatal = !links.iter().any(|link| link.works);
    let own = |link: &DsLink| lint::ds::inspect(diagnoser.checker.evidence, link.record);
    links.iter().filter(|link| !is_diagnosed(link)).filter_map(own).map(|finding| finding.fatal_if(is_fatal)).collect()
}

fn is_served_unsigned(evidence: Evidence, keys: &Rrset) -> bool {
    evidence.reply_with(keys).is_some() && !keys.is_signed() && evidence.expects_signatures(keys)
}

struct Comparison<'c> {
    diagnoser: &'c Diagnoser<'c>,
    links: &'c [DsLink<'c>],
    keys: &'c KeySet<'c>,
    some_work: bool,
}

impl Comparison<'_> {
    fn about(&self, rule: &'static Rule, link: &DsLink, predicate: &str) -> Finding {
        lint::ds::about(rule, link.record, self.diagnoser.checker.evidence.record(link.record), &link.ds, predicate)
    }

    fn unmatched(&self, link: &DsLink) -> Option<Finding> {
        let mut finding = self.diagnoser.ds(link.record, &link.ds, self.keys)?;
        if self.some_work && self.is_served_elsewhere(link) {
            // RFC 8901 2.1.2: each signer of a zone may have a KSK of its own.
            let predicate = "is for a key that only some of the servers have, as with several signers";
            return Some(
                self.about(&rules::DS_NO_KEY, link, predicate).severity(Severity::Info).fix("Nothing needs doing."),
            );
        }
        // Beside a DS that works, one with no key is as likely to be early as late.
        if self.some_work && *finding.rule == rules::DS_NO_KEY {
            finding =
                finding.fix("Another DS works. Remove this one, unless it is for a key that is about to be published.");
            finding.replacement = None;
        }
        // A mistyped algorithm or digest type leaves no DS to consider, and is still not what was meant.
        let matters = link.is_considered || !self.links.iter().any(|other| other.is_considered);
        Some(finding.fatal_if(matters && !self.some_work && !self.keys.is_over_limit))
    }

    fn is_served_elsewhere(&self, link: &DsLink) -> bool {
        let checker = &self.diagnoser.checker;
        let zone = &checker.evidence.record(link.record).owner;
        let versions = checker.evidence.index.find(zone, Type::DNSKEY).iter();
        let served: Vec<&Rrset> = versions.filter(|keys| checker.evidence.is_complete(keys)).collect();
        checker.link_ds(&[link.record], &KeySet::of_versions(checker, &served)).iter().any(|link| link.works)
    }

    fn matched(&self, link: &DsLink, key: &Key) -> Vec<Finding> {
        let checker = &self.diagnoser.checker;
        let mut findings = vec![self.about(&rules::DS_MATCH, link, &format!("matches key {}", key.tag)).on(key.index)];
        let problem = if key.is_revoked() {
            Some(self.about(&rules::DS_KEY_REVOKED, link, "is for a key that is revoked"))
        } else if let Some(defect) = key.defect() {
            Some(self.about(&rules::DS_KEY_UNUSABLE, link, &format!("is for a key that {defect}")))
        } else if let Some(stripped) = self.keys.rrset.filter(|keys| is_served_unsigned(checker.evidence, keys)) {
            // No other DS would help.
            findings.push(super::signatures::missing(checker.evidence, stripped, &stripped.owner));
            None
        } else if self.keys.is_signed_by(key) == Some(false) {
            Some(self.about(&rules::DS_KEY_NOT_SIGNING, link, "is for a key that does not sign the DNSKEY set"))
        } else {
            None
        };
        if let Some(problem) = problem {
            let with_remedy = self.diagnoser.suggest_ds(problem, checker.evidence.record(link.record), self.keys);
            findings.push(with_remedy.fatal_if(!self.some_work && link.is_considered));
        }
        if !link.is_considered && checker.counts(link.ds.algorithm) && !self.some_work {
            findings.push(self.about(&rules::DS_SHA1_IGNORED, link, "uses SHA-1, and is ignored beside a stronger DS"));
        }
        if !key.dnskey.has(Dnskey::SEP) {
            let predicate = format!("is for a key with flags {}, not 257", key.dnskey.flags);
            findings.push(self.about(&rules::DS_KEY_NOT_SEP, link, &predicate));
        }
        findings
    }

    /// RFC 4035 2.2: each algorithm in the DS set should lead to a key.
    fn stranded_algorithm(&self, link: &DsLink) -> Option<Finding> {
        let is_served = self.links.iter().any(|other| other.works && other.ds.algorithm == link.ds.algorithm);
        if !self.some_work || !link.is_considered || is_served {
            return None;
        }
        let owner = &self.diagnoser.checker.evidence.record(link.record).owner;
        let message = format!(
            "No DS of algorithm {} for {owner:#} leads to a working key.",
            algorithm::describe(link.ds.algorithm)
        );
        Some(Finding { message, ..self.about(&rules::DS_ALGORITHM_UNMATCHED, link, "") })
    }
}

/// Reports on the DS records that no chain of trust went through: proposals, anchor files, and those without keys.
pub(crate) fn compare_the_rest(
    diagnoser: &Diagnoser,
    zones: &[Zone],
    is_compared: impl Fn(&Rrset) -> bool,
    findings: &mut Findings,
) {
    let checker = &diagnoser.checker;
    let evidence = checker.evidence;
    for node in Index::nodes(&evidence.index.sets) {
        let versions: Vec<&Rrset> =
            node.iter().filter(|rrset| rrset.rtype == Type::DS && rrset.has_members()).collect();
        if versions.iter().all(|ds| is_compared(ds)) {
            continue;
        }
        // Those that were compared come first, so that a copy of one is not reported again.
        let (compared, rest): (Vec<&Rrset>, Vec<&Rrset>) = versions.iter().partition(|ds| is_compared(ds));
        let members = |versions: &[&Rrset]| {
            versions.iter().flat_map(|ds| evidence.index.members(ds)).copied().collect::<Vec<_>>()
        };
        let keys = served_keys(diagnoser, node);
        let (loose, others): (Vec<&Rrset>, Vec<&Rrset>) =
            rest.iter().partition(|ds| matches!(ds.source, SourceId::Text(_)));
        let (compared, loose, others) = (members(&compared), members(&loose), members(&others));
        let report = |compared: &[usize], given: &[usize]| report_on(diagnoser, zones, &keys, compared, given);
        // A DS that was typed or put in a file is meant to be the parent's, so the present one does not excuse it.
        let published = [&compared[..], &others].concat();
        let is_published =
            |&ds: &usize| published.iter().any(|&at| evidence.record(at).rdata == evidence.record(ds).rdata);
        let stands_alone = || !checker.link_ds(&loose, &keys).iter().any(|link| link.works);
        if !published.is_empty()
            && loose.len() <= limits::KEYS_PER_NAME
            && !loose.iter().all(is_published)
            && stands_alone()
        {
            findings.extend(report(&compared, &others));
            findings.extend(report(&[], &loose));
        } else {
            findings.extend(report(&compared, &members(&rest)));
        }
    }
}

/// Reports on the `given` DS records of one name, which stand beside some that were `compared` before.
fn report_on(
    diagnoser: &Diagnoser,
    zones: &[Zone],
    keys: &KeySet,
    compared: &[usize],
    given: &[usize],
) -> Vec<Finding> {
    let (checker, evidence) = (&diagnoser.checker, diagnoser.checker.evidence);
    let (current, out_of_date): (Vec<usize>, Vec<usize>) =
        given.iter().partition(|&&ds| evidence.document.is_in_force(ds, checker.now));
    let out_of_date = out_of_date.into_iter().filter_map(|index| {
        let tag = Ds::parse(&evidence.record(index).rdata)?.key_tag;
        Some(Finding::new(&rules::ANCHOR_OUT_OF_DATE, format!("Anchor {tag} is outside its dates.")).on(index))
    });
    let links = checker.link_ds(&[compared, &current].concat(), keys);
    let mut own = if keys.keys.is_empty() {
        // A zone never holds its children's keys, so their absence is not worth a word.
        let is_zone = |name: Name| zones.binary_search_by(|zone| zone.apex.cmp(&name)).is_ok();
        let is_in_zone = given.first().is_some_and(|&ds| evidence.record(ds).owner.ancestors().any(is_zone));
        links.iter().filter_map(|link| without_keys(diagnoser, link, is_in_zone)).collect()
    } else if current.iter().any(|&ds| evidence.record(ds).owner_state == Owner::Missing) {
        let message = "The DS cannot be checked without the domain name, which its digest covers too.";
        vec![Finding::new(&rules::OWNER_UNKNOWN, message).on_all(current.iter().copied())]
    } else {
        compare(diagnoser, &links, keys)
    };
    own.retain(|finding| !is_anchor_by_itself(evidence, finding, keys));
    own.extend(undiagnosed(diagnoser, &links, &own));
    own.retain(|finding| finding.records.first().is_none_or(|record| !compared.contains(record)));
    out_of_date.chain(own).collect()
}

/// Whether a finding blames an anchor for matching no key, where the same list names a key that there is.
fn is_anchor_by_itself(evidence: Evidence, finding: &Finding, keys: &KeySet) -> bool {
    let is_entry = |record: usize| evidence.document.is_anchor_entry(record);
    let is_listed = |key: &&Key| {
        let mut same_name = evidence.index.records(&key.record.owner, Type::DNSKEY);
        same_name.any(|other| is_entry(other) && evidence.record(other).rdata == key.record.rdata)
    };
    [&rules::DS_NO_KEY, &rules::DS_ALGORITHM_UNMATCHED].contains(&finding.rule)
        && finding.records.first().is_some_and(|&ds| is_entry(ds))
        && keys.keys.iter().any(is_listed)
}

/// The keys at a name that a zone or a server has. Only where there are none, those that were given loose.
fn served_keys<'a>(diagnoser: &Diagnoser<'a>, node: &'a [Rrset]) -> KeySet<'a> {
    let mut versions: Vec<&Rrset> = node.iter().filter(|rrset| rrset.rtype == Type::DNSKEY).collect();
    let is_served = |rrset: &&Rrset| matches!(rrset.source, SourceId::Zone(_) | SourceId::Reply(_));
    if versions.iter().any(is_served) {
        versions.retain(is_served);
    }
    KeySet::of_versions(&diagnoser.checker, &versions)
}

fn without_keys(diagnoser: &Diagnoser, link: &DsLink, is_in_zone: bool) -> Option<Finding> {
    let misplaced = diagnoser.misplaced_ds(link.record, &link.ds);
    if misplaced.is_some() || is_in_zone {
        return misplaced;
    }
    let record = diagnoser.checker.evidence.record(link.record);
    let predicate = "was not compared with a key: none was given for that name";
    Some(lint::ds::about(&rules::DS_UNCHECKED, link.record, record, &link.ds, predicate).merged())
}
