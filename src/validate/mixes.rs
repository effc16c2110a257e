//! The two links that a cache can make from records of different ages: DS records to keys, and keys to data.
//!
//! The records of a link may come from two inputs, so each part is handed over with the means to read its own.

use std::rc::Rc;

use super::keys::{Key, KeySet, Keyring, keyring};
use super::signature::{SignatureChecker, Support};
use super::trust::AssumedDs;
use super::validator::{ValidationContext, Validator};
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

/// How far a key set can be trusted through DS records that are taken as authentic. `None` is a set that is absent.
pub(crate) fn enter<'a>(
    zone: &Name,
    (ds_checker, ds): (&SignatureChecker<'a>, Option<&'a Rrset>),
    (context, keys): (ValidationContext<'a>, Option<&'a Rrset>),
) -> Security {
    let records = ds.map_or(&[][..], |ds| ds_checker.evidence.index.members(ds));
    Validator::new(context, Pin::Nothing, Vec::new()).enter_mix(zone, keys, AssumedDs { checker: ds_checker, records })
}

/// The security of each RRset for a resolver that trusts just these keys.
pub(crate) fn vouch<'a>(
    zone: &Name,
    keys: &[&Record],
    context: ValidationContext<'a>,
    data: &[&'a Rrset],
) -> Vec<Security> {
    let mut key_set = KeySet::empty();
    let is_held = |known: &&Key| keys.iter().any(|key| key.rdata == known.record.rdata);
    key_set.keys = context.checker.keys(zone).iter().filter(is_held).collect();
    let key_set = Rc::new(key_set);
    let mut validator = Validator::new(context, Pin::Nothing, Vec::new());
    let security = |rrset: &&'a Rrset| {
        validator.signatures = 0;
        match validator.check_signatures(rrset, zone, &key_set, None).support {
            Support::NotGiven if !rrset.is_signed() => Security::Bogus,
            support => support.security(),
        }
    };
    data.iter().map(security).collect()
}
