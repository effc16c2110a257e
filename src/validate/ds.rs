//! Compares DS records with a zone's keys (RFC 4035 5.2).

use super::keys::{Key, KeySet};
use super::signature::SignatureChecker;
use crate::dns::Name;
use crate::dnssec::{Digest, Ds, ds_input};
use crate::limits;

/// One DS and what became of it.
pub struct DsLink<'k> {
    /// The DS record.
    pub record: usize,
    /// Its fields.
    pub ds: Ds<'k>,
    /// The key whose digest it holds.
    pub key: Option<&'k Key<'k>>,
    /// Whether validators look at it at all: they drop unsupported ones, and SHA-1 beside something better.
    pub is_considered: bool,
    /// Whether it leads to a usable key that, as far as can be seen, signs the key set.
    pub works: bool,
}

/// The keys that these DS records lead to, by record index.
pub fn working_keys(links: &[DsLink]) -> Vec<usize> {
    links.iter().filter(|link| link.works).filter_map(|link| Some(link.key?.index)).collect()
}

/// Whether a DS at `owner` is that of this key (RFC 4034 5.1.4).
pub fn ds_matches(ds: &Ds, owner: &Name, key: &Key) -> bool {
    let has_its_digest = |digest: Digest| digest.of(&ds_input(owner, &key.record.rdata)) == ds.digest;
    (ds.key_tag, ds.algorithm) == (key.tag, key.dnskey.algorithm)
        && Digest::from_number(ds.digest_type).is_some_and(has_its_digest)
}

impl<'a> SignatureChecker<'a> {
    /// Whether a DS has an algorithm and a digest type that count (RFC 6840 5.2).
    pub fn supports(&self, ds: &Ds) -> bool {
        Digest::from_number(ds.digest_type).is_some() && self.counts(ds.algorithm)
    }

    /// Follows each record of a DS RRset to its key.
    pub fn link_ds(&self, records: &[usize], keys: &KeySet<'a>) -> Vec<DsLink<'a>> {
        let parse = |index: usize| Some((index, Ds::parse(&self.evidence.record(index).rdata)?));
        let distinct = self.evidence.distinct(records.iter().copied());
        let parsed: Vec<(usize, Ds)> = distinct.into_iter().filter_map(parse).take(limits::KEYS_PER_NAME).collect();
        // RFC 4509 3.
        let is_sha1 = |ds: &Ds| Digest::from_number(ds.digest_type) == Some(Digest::Sha1);
        let ignores_sha1 = parsed.iter().any(|(_, ds)| self.supports(ds) && !is_sha1(ds));
        let link = |(record, ds): (usize, Ds<'a>)| {
            let owner = &self.evidence.record(record).owner;
            let key = keys.keys.iter().copied().find(|key| ds_matches(&ds, owner, key));
            let is_considered = self.supports(&ds) && !(ignores_sha1 && is_sha1(&ds));
            let is_entry = key.is_some_and(|key| key.is_usable() && keys.is_signed_by(key) != Some(false));
            DsLink { record, ds, key, is_considered, works: is_considered && is_entry }
        };
        parsed.into_iter().map(link).collect()
    }
}
