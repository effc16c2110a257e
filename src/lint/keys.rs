//! What can be said of a zone's keys by themselves (RFC 4034 2).

use std::collections::HashSet;

use crate::dns::{Finding, Findings, Name, Owner, Type, value};
use crate::dnssec::algorithm::{self, Standing};
use crate::dnssec::{Dnskey, KeyProblem, RsaParts, key_tag};
use crate::evidence::{Evidence, Rrset, SourceId};
use crate::limits;
use crate::rules::{self, Rule};
use crate::validate::{Key, KeySet, SignatureChecker};

const SMALLEST_MODULUS_BYTES: usize = 256;
/// BIND refuses longer ones.
const LONGEST_EXPONENT_BITS: usize = 35;

fn about_key(rule: &'static Rule, key: &Key, predicate: &str) -> Finding {
    let zone =
        if key.record.owner_state == Owner::Missing { String::new() } else { format!(" of {:#}", key.record.owner) };
    Finding::new(rule, format!("Key {}{zone} {predicate}.", key.tag))
        .on(key.index)
        .in_zone(&key.record.owner)
        .with(value::KEY_TAG, &key.tag)
}

/// `is_whole` says that the keys are those of a whole zone.
pub(crate) fn inspect(
    checker: &SignatureChecker,
    key_set: &KeySet,
    zone: &Name,
    is_whole: bool,
    findings: &mut Findings,
) {
    let evidence = checker.evidence;
    let all = evidence.distinct(evidence.index.records(zone, Type::DNSKEY));
    if let Some(&surplus) = all.get(limits::KEYS_PER_NAME) {
        let message = format!("{zone:#} has {} keys, and the limit is {}.", all.len(), limits::KEYS_PER_NAME);
        findings.push(Finding::new(&rules::LIMIT_EXCEEDED, message).on(surplus));
    }
    let keys = &key_set.keys;
    // A broken key that nothing relies on breaks nothing, but alone it is surely not what was meant.
    let is_fatal = keys.iter().all(|key| key.defect().is_some());
    for (position, key) in keys.iter().enumerate() {
        findings.extend(form(key).into_iter().map(|finding| finding.fatal_if(is_fatal)));
        findings.extend(strength(key));
        let is_twin = |other: &&Key| (other.tag, other.dnskey.algorithm) == (key.tag, key.dnskey.algorithm);
        if keys[..position].iter().any(is_twin) {
            findings.push(about_key(
                &rules::DNSKEY_TAG_COLLISION,
                key,
                "shares its tag and algorithm with another key",
            ));
        }
        if key.is_revoked() && key_set.is_signed_by(key) == Some(false) {
            let predicate = "is revoked, but does not sign the DNSKEY set";
            findings.push(about_key(&rules::DNSKEY_REVOKED_NOT_SIGNING, key, predicate));
        } else if key.is_revoked() {
            findings.push(about_key(&rules::DNSKEY_REVOKED, key, "is revoked"));
        }
    }
    if is_whole {
        findings.extend(idle_ksk(key_set));
    }
}

/// The first key with the SEP flag, if none of those signs the DNSKEY set and another key does.
fn idle_ksk(key_set: &KeySet) -> Option<Finding> {
    let current = key_set.keys.iter().copied().filter(|key| !key.is_revoked());
    let (ksks, others): (Vec<&Key>, Vec<&Key>) = current.partition(|key| key.dnskey.has(Dnskey::SEP));
    let signs = |key: &&Key| key_set.is_signed_by(key) == Some(true);
    let first = ksks.first()?;
    let is_idle = !ksks.iter().any(signs) && others.iter().any(signs);
    is_idle.then(|| about_key(&rules::DNSKEY_SEP_NOT_SIGNING, first, "is a KSK, but no KSK signs the DNSKEY set"))
}

fn form(key: &Key) -> Vec<Finding> {
    let dnskey = &key.dnskey;
    let mut findings = Vec::new();
    if dnskey.protocol != 3 {
        findings.push(about_key(&rules::DNSKEY_BAD_PROTOCOL, key, &format!("has protocol {}, not 3", dnskey.protocol)));
    }
    if !dnskey.has(Dnskey::ZONE) {
        findings.push(about_key(
            &rules::DNSKEY_NOT_ZONE_KEY,
            key,
            &format!("has flags {}, without the Zone flag", dnskey.flags),
        ));
    }
    if dnskey.has(!(Dnskey::ZONE | Dnskey::REVOKE | Dnskey::ADT | Dnskey::SEP)) {
        findings.push(about_key(
            &rules::DNSKEY_RESERVED_FLAGS,
            key,
            &format!("has flags {}, with unassigned bits set", dnskey.flags),
        ));
    }
    if let Err(KeyProblem::Malformed(reason)) = key.public() {
        let predicate = format!("is not a valid key for algorithm {}: {reason}", algorithm::describe(dnskey.algorithm));
        findings.push(about_key(&rules::DNSKEY_MALFORMED, key, &predicate));
    }
    findings
}

fn strength(key: &Key) -> Vec<Finding> {
    let number = key.dnskey.algorithm;
    let advice = match algorithm::standing(number) {
        Standing::Current => None,
        Standing::Discouraged => Some((&rules::ALGORITHM_DEPRECATED, "which should no longer be used for signing")),
        Standing::Prohibited => Some((&rules::ALGORITHM_DEPRECATED, "which validators treat as no signature at all")),
        Standing::Unsupported => Some((&rules::ALGORITHM_UNSUPPORTED, "which cannot be checked here")),
    };
    let per_zone = |finding: Finding| finding.caused_by(format!("{:#} {number}", key.record.owner));
    let mut findings = Vec::from_iter(advice.map(|(rule, why)| {
        per_zone(about_key(rule, key, &format!("has algorithm {}, {why}", algorithm::describe(number))))
    }));
    if let Some(rsa) = RsaParts::parse(key.dnskey.key).filter(|_| algorithm::is_rsa(number) && key.public().is_ok()) {
        if rsa.trimmed().modulus.len() < SMALLEST_MODULUS_BYTES {
            findings.push(per_zone(about_key(
                &rules::DNSKEY_SMALL_RSA,
                key,
                &format!("is RSA with only {} bits", rsa.bits()),
            )));
        }
        if rsa.exponent_bits() > LONGEST_EXPONENT_BITS {
            findings.push(about_key(
                &rules::DNSKEY_LARGE_EXPONENT,
                key,
                &format!("has an exponent of {} bits", rsa.exponent_bits()),
            ));
        }
    }
    findings
}

/// Keys that were given loose and unsigned, and that no whole key set has. `node` is the RRsets at one name.
pub(super) fn not_served(evidence: Evidence, node: &[Rrset]) -> Vec<Finding> {
    let key_sets = || node.iter().filter(|rrset| rrset.rtype == Type::DNSKEY);
    let in_replies = key_sets().filter(|keys| matches!(keys.source, SourceId::Reply(_)) && evidence.is_complete(keys));
    let served: HashSet<&[u8]> =
        in_replies.flat_map(|keys| evidence.index.members(keys)).map(|&key| &*evidence.record(key).rdata).collect();
    let loose =
        key_sets().filter(|keys| matches!(keys.source, SourceId::Text(_)) && !keys.is_signed() && !served.is_empty());
    let unserved = loose
        .flat_map(|keys| evidence.index.members(keys))
        .filter(|&&key| !served.contains(&*evidence.record(key).rdata));
    let finding = |&key: &usize| {
        let message = format!(
            "Key {} is not among the keys that {:#} serves.",
            key_tag(&evidence.record(key).rdata),
            node[0].owner
        );
        Finding::new(&rules::KEY_NOT_SERVED, message).on(key)
    };
    unserved.map(finding).collect()
}
