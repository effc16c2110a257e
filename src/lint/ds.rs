//! What can be said of a DS without its key.

use crate::dns::encoding::{decimal, from_hex};
use crate::dns::{Finding, Owner, Record, value};
use crate::dnssec::{Digest, Ds};
use crate::evidence::Evidence;
use crate::rules::{self, Rule};

/// The digest types that cannot be computed here, GOST R 34.11-94, GOST R 34.11-2012 and SM3, and their length.
const OTHER_DIGESTS: [u8; 3] = [3, 5, 6];
const OTHER_DIGEST_LENGTH: usize = 32;

/// A finding that says "The DS 12345 for example." and then `predicate`.
pub(crate) fn about(rule: &'static Rule, index: usize, record: &Record, ds: &Ds, predicate: &str) -> Finding {
    let message = match record.owner_state {
        Owner::Missing => format!("The DS {} {predicate}.", ds.key_tag),
        _ => format!("The DS {} for {:#} {predicate}.", ds.key_tag, record.owner),
    };
    Finding::new(rule, message).on(index).in_zone(&record.owner).with(value::KEY_TAG, &ds.key_tag)
}

pub(crate) fn inspect(evidence: Evidence, index: usize) -> Option<Finding> {
    let record = evidence.record(index);
    let ds = Ds::parse(&record.rdata)?;
    let about = |rule, predicate: &str| about(rule, index, record, &ds, predicate);
    let digest = Digest::from_number(ds.digest_type);
    let length = digest.map(Digest::length).or(OTHER_DIGESTS.contains(&ds.digest_type).then_some(OTHER_DIGEST_LENGTH));
    if let Some(length) = length.filter(|&length| length != ds.digest.len()) {
        let found = ds.digest.len() * 2;
        let predicate =
            format!("has a digest of {found} hex digits, and digest type {} takes {}", ds.digest_type, length * 2);
        return Some(about(&rules::DS_DIGEST_LENGTH, &predicate));
    }
    match digest {
        None => {
            let predicate = format!("has digest type {}, which cannot be checked", ds.digest_type);
            Some(about(&rules::DS_DIGEST_UNSUPPORTED, &predicate).caused_by(ds.digest_type))
        }
        Some(Digest::Sha1) => Some(about(&rules::DS_DIGEST_DEPRECATED, "uses SHA-1").merged()),
        Some(_) => None,
    }
}

/// People put a DS into a TXT record where their control panel offers no DS.
pub(crate) fn in_text(evidence: Evidence, index: usize) -> Option<Finding> {
    let string =
        evidence.record(index).rdata.get(1..).filter(|string| string.first().is_some_and(u8::is_ascii_digit))?;
    let words: Vec<&str> = str::from_utf8(string).ok()?.splitn(4, ' ').collect();
    let [tag, algorithm, digest_type, digest] = words[..] else { return None };
    let tag: u16 = decimal(tag)?;
    let length = Digest::from_number(decimal(digest_type)?)?.length();
    let is_ds = decimal::<u8>(algorithm).is_some() && from_hex(&digest.replace(' ', "")).ok()?.len() == length;
    is_ds.then(|| Finding::new(&rules::DS_AS_TXT, format!("The data of DS {tag} is in a TXT record.")).on(index))
}
