//! The two links that a cache can make from records of different ages: DS records to keys, and keys to data.
//!
//! The records of a link may come from two inputs, so each part is handed over with the means to read its own.

use std::rc::Rc;

use super::ds::working_keys;
use super::keys::{Key, KeySet, Keyring, keyring};
use super::signature::{Support, Verifier};
use super::validator::{Basis, Validator};
use super::verdict::Security;
use super::view::Pin;
use crate::dns::{Name, Record, Type};
use crate::evidence::{Evidence, Rrset};
use crate::limits;

/// An input's own keys, and those that another input has for one zone.
pub(crate) fn keyring_with<'a>(evidence: Evidence<'a>, zone: &Name, other: Evidence<'a>) -> Keyring<'a> {
    let mut keyring = keyring(evidence);
    let keys = keyring.entry(zone.clone()).or_default();
    for index in other.distinct(other.index.records(zone, Type::DNSKEY)).into_iter().take(limits::KEYS_PER_NAME) {
        if keys.iter().all(|known| known.record.rdata != other.record(index).rdata) {
            // Numbered past the input's own records, so that no two keys share a number.
            keys.extend(Key::new(evidence.document.records.len() + index, other.record(index)));
        }
    }
    keyring
}

/// How far a key set can be trusted through DS records that are taken as authentic. `None` is a part that is absent.
pub(crate) fn enter<'a>(
    zone: &Name,
    (ds_verifier, ds): (&Verifier<'a>, Option<&'a Rrset>),
    (basis, keys): (Basis<'a>, Option<&'a Rrset>),
) -> Security {
    let key_set = Rc::new(keys.map_or_else(KeySet::empty, |keys| KeySet::of(&basis.verifier, keys)));
    let links = ds_verifier.link_ds(ds.map_or(&[], |ds| ds_verifier.evidence.index.members(ds)), &key_set);
    let mut entry_keys = working_keys(&links);
    if basis.anchors.cover(zone, &basis.verifier) {
        entry_keys.extend(basis.anchors.entry_keys(&key_set, &basis.verifier).iter().map(|key| key.index));
    } else if !links.iter().any(|link| link.is_considered) {
        return Security::Insecure;
    }
    match keys.filter(|_| !entry_keys.is_empty()) {
        Some(keys) => {
            let mut validator = Validator::new(basis, Pin::Nothing, Vec::new());
            validator.check_signatures(keys, zone, &key_set, Some(entry_keys)).support.security()
        }
        None if key_set.is_complete || key_set.is_signed() => Security::Bogus,
        None => Security::Unknown,
    }
}

/// The security of each RRset for a resolver that trusts just these keys.
pub(crate) fn vouch<'a>(zone: &Name, keys: &[&Record], basis: Basis<'a>, data: &[&'a Rrset]) -> Vec<Security> {
    let mut key_set = KeySet::empty();
    let is_held = |known: &&Key| keys.iter().any(|key| key.rdata == known.record.rdata);
    key_set.keys = basis.verifier.keys(zone).iter().filter(is_held).collect();
    let key_set = Rc::new(key_set);
    let mut validator = Validator::new(basis, Pin::Nothing, Vec::new());
    let security = |rrset: &&'a Rrset| {
        validator.signatures = 0;
        match validator.check_signatures(rrset, zone, &key_set, None).support {
            Support::NotGiven if !rrset.is_signed() => Security::Bogus,
            support => support.security(),
        }
    };
    data.iter().map(security).collect()
}
