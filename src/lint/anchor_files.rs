//! Lists of trust anchors that were given as input. They confer no trust, and each entry stands by itself.

use crate::dns::words::{count, list};
use crate::dns::{Finding, Findings, Name, Type, sort};
use crate::dnssec::{Digest, Dnskey, Ds, key_tag, make_ds};
use crate::evidence::{Evidence, Rrset, SourceId};
use crate::limits;
use crate::rules::{self, Severity};
use crate::validate::{ROOT_ANCHORS, SignatureChecker, ds_matches};

/// Revoked in 2019.
const RETIRED_ROOT_KEY: u16 = 19036;
const OLD_ROOT_KEY: u16 = 20326;
const NEW_ROOT_KEY: u16 = 38696;
/// 2026-10-11, since when only the new key signs the root's key set.
const ROOT_ROLLOVER: i64 = 1_791_676_800;

fn tag(evidence: Evidence, index: usize) -> Option<u16> {
    let record = evidence.record(index);
    if record.rtype == Type::DS { Ds::parse(&record.rdata).map(|ds| ds.key_tag) } else { Some(key_tag(&record.rdata)) }
}

/// Whether a DS or a key is one of the root's built-in anchors, by its SHA-256 digest.
fn is_genuine(evidence: Evidence, index: usize) -> bool {
    let record = evidence.record(index);
    let ds = if record.rtype == Type::DS { Some(record.clone()) } else { make_ds(record, Digest::Sha256) };
    ds.is_some_and(|ds| {
        ROOT_ANCHORS.lines().any(|anchor| anchor.ends_with(&format!(" {}", evidence.registry.print_rdata(&ds))))
    })
}

/// The root has no parent, so its DS records, and its KSKs by themselves, can only be meant as anchors.
fn is_anchor_list(evidence: Evidence, rrset: &Rrset) -> bool {
    let is_ksk = |&index: &usize| Dnskey::parse(&evidence.record(index).rdata).is_some_and(|key| key.has(Dnskey::SEP));
    let is_loose_at_root = matches!(rrset.source, SourceId::Text(_))
        && rrset.owner.is_root()
        && !rrset.is_signed()
        && (evidence.has_owner(rrset)
            || evidence.index.members(rrset).iter().any(|&index| is_genuine(evidence, index)));
    let is_entry_point =
        rrset.rtype == Type::DS || (rrset.rtype == Type::DNSKEY && evidence.index.members(rrset).iter().all(is_ksk));
    matches!(rrset.source, SourceId::Anchors(_)) || (is_loose_at_root && is_entry_point)
}

fn outdated_root(checker: &SignatureChecker, entries: &[usize]) -> Option<Finding> {
    let with_tag = |wanted| entries.iter().copied().find(|&index| tag(checker.evidence, index) == Some(wanted));
    let is_mistyped = |&index: &usize| {
        let record = checker.evidence.record(index);
        let is_comparable = record.rtype != Type::DS || Ds::parse(&record.rdata).is_some_and(|ds| ds.digest_type == 2);
        is_comparable && !is_genuine(checker.evidence, index)
    };
    let new: Vec<usize> =
        entries.iter().copied().filter(|&index| tag(checker.evidence, index) == Some(NEW_ROOT_KEY)).collect();
    let (old, message) = if new.is_empty() {
        let old = with_tag(OLD_ROOT_KEY).or(with_tag(RETIRED_ROOT_KEY)).filter(|_| checker.now >= ROOT_ROLLOVER)?;
        let tag = tag(checker.evidence, old)?;
        (
            old,
            format!(
                "The root's anchors trust key {tag} and not key {NEW_ROOT_KEY}, which alone has signed the root's keys since 2026-10-11."
            ),
        )
    } else if new.iter().all(is_mistyped) {
        (new[0], format!("The root's anchor {NEW_ROOT_KEY} is not the real one: it was copied wrongly."))
    } else {
        return None;
    };
    let anchor = ROOT_ANCHORS.lines().last()?;
    Some(Finding::new(&rules::ROOT_ANCHOR_OUTDATED, message).on(old).replacement(anchor.into()))
}

/// Anchors that are keys, where a server's whole key set has none of them and no DS among them matches either.
fn unserved(checker: &SignatureChecker, zone: &Name, entries: &[usize]) -> Option<Finding> {
    let evidence = checker.evidence;
    let matches = |entry: usize, key: usize| match Ds::parse(&evidence.record(entry).rdata)
        .filter(|_| evidence.record(entry).rtype == Type::DS)
    {
        Some(ds) => checker
            .keys(zone)
            .iter()
            .any(|known| known.record.rdata == evidence.record(key).rdata && ds_matches(&ds, zone, known)),
        None => evidence.record(entry).rdata == evidence.record(key).rdata,
    };
    let entries = &entries[..entries.len().min(limits::KEYS_PER_NAME)];
    let has_none = |keys: &&Rrset| {
        let served = evidence.index.members(keys).iter().take(limits::KEYS_PER_NAME);
        !served.into_iter().any(|&key| entries.iter().any(|&entry| matches(entry, key)))
    };
    let first_key = entries.iter().copied().find(|&entry| evidence.record(entry).rtype == Type::DNSKEY)?;
    evidence.index.find(zone, Type::DNSKEY).iter().filter(|keys| evidence.is_complete(keys)).find(has_none)?;
    let message = format!("No key that {zone:#} serves matches its anchors in the file.");
    Some(Finding::new(&rules::ANCHOR_NO_KEY, message).on(first_key).in_zone(zone))
}

/// `node` is the RRsets at one name.
pub(super) fn inspect(checker: &SignatureChecker, node: &[Rrset], findings: &mut Findings) {
    let evidence = checker.evidence;
    let lists = node.iter().filter(|rrset| is_anchor_list(evidence, rrset));
    let all: Vec<usize> = lists.flat_map(|rrset| evidence.index.members(rrset)).copied().collect();
    let Some(&first) = all.first() else { return };
    let zone = &node[0].owner;
    let (entries, waiting): (Vec<usize>, Vec<usize>) =
        all.iter().partition(|&&index| evidence.document.is_in_force(index, checker.now));
    for key in waiting.into_iter().filter(|&index| evidence.record(index).rtype == Type::DNSKEY) {
        let message =
            format!("Key {} of {zone:#} is listed, and is not trusted now.", key_tag(&evidence.record(key).rdata));
        findings.push(Finding::new(&rules::ANCHOR_OUT_OF_DATE, message).severity(Severity::Info).on(key));
    }
    let mut tags: Vec<u16> = entries.iter().filter_map(|&index| tag(evidence, index)).collect();
    sort::ascending(&mut tags);
    tags.dedup();
    if !tags.is_empty() {
        let message = format!(
            "The input lists {} ({}) for {zone:#}, which is checked here and not trusted.",
            count(tags.len(), "trust anchor"),
            list(&tags)
        );
        findings.push(Finding::new(&rules::ANCHOR_LISTED, message).on(first));
    }
    findings.extend(outdated_root(checker, &entries).filter(|_| zone.is_root()));
    findings.extend(unserved(checker, zone, &entries));
}
