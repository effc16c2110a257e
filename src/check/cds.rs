//! CDS and CDNSKEY: what a zone asks its parent to publish (RFC 7344, RFC 8078).

use super::checker::{Checker, Key};
use super::ds::matches;
use crate::dns::{Finding, Findings, Name, Type};
use crate::dnssec::{Digest, Ds};
use crate::{limits, rules};

const DELETE_CDS: [u8; 5] = [0; 5];
const DELETE_CDNSKEY: [u8; 5] = [0, 0, 3, 0, 0];

impl Checker<'_> {
    /// Whether a CDS, CDNSKEY or DS record is for this key. `None` if its digest cannot be computed.
    fn is_for(&self, index: usize, key: &Key) -> Option<bool> {
        let record = self.record(index);
        if record.rtype == Type::CDNSKEY {
            return Some(record.rdata == key.record.rdata);
        }
        let ds = Ds::parse(&record.rdata)?;
        let names_it = (ds.key_tag, ds.algorithm) == (key.tag, key.dnskey.algorithm);
        (!names_it || Digest::from_number(ds.digest_type).is_some()).then(|| matches(&ds, &record.owner, key))
    }

    /// `entry_keys` are those that the parent's present DS records lead to, if these were given.
    pub fn check_cds(&self, zone: &Name, is_whole: bool, entry_keys: Option<&Vec<usize>>, findings: &mut Findings) {
        let of_type = |rtype| self.distinct(self.index.records(zone, rtype).take(limits::KEYS_PER_NAME));
        let (cds, cdnskey) = (of_type(Type::CDS), of_type(Type::CDNSKEY));
        let mut note = |rule, index: usize, rest: &str| {
            let message = format!("The {} of {zone} {rest}.", self.registry.name(self.record(index).rtype));
            findings.push(Finding::new(rule, message).on(index).value("zone", zone));
        };
        let asks_deletion = |&index: &usize| {
            self.record(index).rdata.get(if self.record(index).rtype == Type::CDS { 2 } else { 3 }) == Some(&0)
        };
        let keys = self.keys(zone);
        for (records, delete) in [(&cds, DELETE_CDS), (&cdnskey, DELETE_CDNSKEY)] {
            for index in records {
                if !asks_deletion(index) {
                    let is_known = keys.iter().any(|key| self.is_for(*index, key) != Some(false));
                    if !is_known && (is_whole || !keys.is_empty()) {
                        note(&rules::CDS_NO_KEY, *index, "is for no key in the DNSKEY set");
                    }
                } else if *self.record(*index).rdata != delete {
                    note(&rules::CDS_DELETE_INVALID, *index, "has algorithm 0, but is not the exact request to delete");
                } else if records.len() > 1 {
                    note(&rules::CDS_DELETE_INVALID, *index, "asks for deletion beside other records");
                } else {
                    note(&rules::CDS_PENDING, *index, "asks the parent to remove every DS");
                }
            }
        }
        let requested: Vec<Key> = cdnskey.iter().filter_map(|&index| Key::new(index, self.record(index))).collect();
        let pairs_with = |one: usize, key: &Key| {
            (asks_deletion(&one) && asks_deletion(&key.index)) || self.is_for(one, key) != Some(false)
        };
        let unpaired = cds.iter().copied().find(|&one| !requested.iter().any(|key| pairs_with(one, key)));
        let unpaired =
            unpaired.or(requested.iter().find(|key| !cds.iter().any(|&one| pairs_with(one, key))).map(|key| key.index));
        if let Some(index) = unpaired.filter(|_| is_whole || !(cds.is_empty() || cdnskey.is_empty())) {
            let other = if self.record(index).rtype == Type::CDS { "CDNSKEY" } else { "CDS" };
            note(&rules::CDS_INCONSISTENT, index, &format!("has no {other} to match"));
        }
        let Some(entry_keys) = entry_keys else { return };
        for set in [Type::CDS, Type::CDNSKEY]
            .iter()
            .flat_map(|&rtype| self.index.find(zone, rtype))
            .filter(|set| set.has_members())
            .take(8)
        {
            let (first, members) = (self.index.first(set), self.index.members(set));
            let by_entry_key =
                self.examine(set).iter().any(|one| one.key().is_some_and(|key| entry_keys.contains(&key.index)));
            let is_asked = |key: &Key| {
                members.iter().take(limits::KEYS_PER_NAME).any(|&index| self.is_for(index, key) == Some(true))
            };
            if !by_entry_key && (is_whole || self.expects_signatures(set)) {
                note(&rules::CDS_WRONG_SIGNER, first, "is not signed by a key that the present DS names");
            } else if !asks_deletion(&first) && keys.iter().any(|key| is_asked(key) != entry_keys.contains(&key.index))
            {
                note(&rules::CDS_PENDING, first, "asks for other keys than the present DS names");
            }
        }
    }
}
