//! What can be said of a zone's keys by themselves (RFC 4034 2).

use super::checker::{Checker, Key};
use crate::dns::{Finding, Findings, Name, Owner, Type};
use crate::dnssec::algorithm::{self, Standing};
use crate::dnssec::{Dnskey, KeyProblem, RsaParts};
use crate::limits;
use crate::rules::{self, Rule};

fn about_key(rule: &'static Rule, key: &Key, predicate: &str) -> Finding {
    let zone =
        if key.record.owner_state == Owner::Missing { String::new() } else { format!(" of {}", key.record.owner) };
    Finding::new(rule, format!("Key {}{zone} {predicate}.", key.tag))
        .on(key.index)
        .value("zone", &key.record.owner)
        .value("key_tag", key.tag)
}

impl Checker<'_> {
    pub fn inspect_keys(&self, zone: &Name, is_complete: bool, findings: &mut Findings) {
        let keys = self.keys(zone);
        let all = self.distinct(self.index.records(zone, Type::DNSKEY));
        if let Some(&surplus) = all.get(limits::KEYS_PER_NAME) {
            let message = format!("{zone} has {} keys, and the limit is {}.", all.len(), limits::KEYS_PER_NAME);
            findings.push(Finding::new(&rules::LIMIT_EXCEEDED, message).on(surplus));
        }
        // A broken key that nothing relies on breaks nothing, but alone it is surely not what was meant.
        let fatal = keys.iter().all(|key| key.defect().is_some());
        for (position, key) in keys.iter().enumerate() {
            findings.extend(form(key).into_iter().map(|finding| finding.fatal_if(fatal)));
            findings.extend(strength(key));
            if keys[..position]
                .iter()
                .any(|other| (other.tag, other.dnskey.algorithm) == (key.tag, key.dnskey.algorithm))
            {
                findings.push(about_key(
                    &rules::DNSKEY_TAG_COLLISION,
                    key,
                    "shares its tag and algorithm with another key",
                ));
            }
            if key.is_revoked() {
                findings.push(match self.signs_key_set(key, is_complete) {
                    Some(false) => about_key(
                        &rules::DNSKEY_REVOKED_NOT_SIGNING,
                        key,
                        "is revoked, but does not sign the DNSKEY set",
                    ),
                    _ => about_key(&rules::DNSKEY_REVOKED, key, "is revoked"),
                });
            }
        }
        findings.extend(is_complete.then(|| self.idle_entry_key(keys)).flatten());
    }

    /// The first key with the SEP flag, if none of those signs the DNSKEY set and another key does.
    fn idle_entry_key(&self, keys: &[Key]) -> Option<Finding> {
        let (entries, others): (Vec<&Key>, Vec<&Key>) =
            keys.iter().filter(|key| !key.is_revoked()).partition(|key| key.dnskey.has(Dnskey::SEP));
        let first = entries.first()?;
        let is_idle = entries.iter().all(|key| self.signs_key_set(key, true) == Some(false))
            && others.iter().any(|key| self.signs_key_set(key, true) == Some(true));
        is_idle.then(|| about_key(&rules::DNSKEY_SEP_NOT_SIGNING, first, "is a KSK, but no KSK signs the DNSKEY set"))
    }
}

fn form(key: &Key) -> Vec<Finding> {
    let (dnskey, mut findings) = (&key.dnskey, Vec::new());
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
    let per_zone = |finding: Finding| finding.caused_by(format!("{} {number}", key.record.owner));
    let mut findings = Vec::from_iter(advice.map(|(rule, why)| {
        per_zone(about_key(rule, key, &format!("has algorithm {}, {why}", algorithm::describe(number))))
    }));
    if let Some(rsa) = RsaParts::parse(key.dnskey.key).filter(|_| algorithm::is_rsa(number) && key.public().is_ok()) {
        if rsa.trimmed().modulus.len() < 256 {
            findings.push(per_zone(about_key(
                &rules::DNSKEY_SMALL_RSA,
                key,
                &format!("is RSA with only {} bits", rsa.bits()),
            )));
        }
        if rsa.exponent_bits() > 35 {
            findings.push(about_key(
                &rules::DNSKEY_LARGE_EXPONENT,
                key,
                &format!("has an exponent of {} bits", rsa.exponent_bits()),
            ));
        }
    }
    findings
}
