//! CDS and CDNSKEY: what a zone asks its parent to publish (RFC 7344, RFC 8078).

use crate::dns::{Finding, Findings, Name, Record, Type};
use crate::dnssec::{Algorithm, Digest, Dnskey, Ds};
use crate::evidence::{Evidence, Rrset};
use crate::limits;
use crate::rules::{self, Rule};
use crate::validate::{Key, KeySet, SignatureChecker, ds_matches, working_keys};

const DELETE_CDS: [u8; 5] = [0; 5];
const DELETE_CDNSKEY: [u8; 5] = [0, 0, 3, 0, 0];
/// Versions of one request that are looked at.
const MOST_VERSIONS: usize = 8;

/// Whether a CDS or CDNSKEY record is for this key. `None` if its digest cannot be computed.
fn is_for(record: &Record, key: &Key) -> Option<bool> {
    if record.rtype == Type::CDNSKEY {
        return Some(record.rdata == key.record.rdata);
    }
    let ds = Ds::parse(&record.rdata)?;
    let names_it = (ds.key_tag, ds.algorithm) == (key.tag, key.dnskey.algorithm);
    if names_it && Digest::from_number(ds.digest_type).is_none() {
        return None;
    }
    Some(ds_matches(&ds, &record.owner, key))
}

fn may_be_for(record: &Record, key: &Key) -> bool {
    is_for(record, key) != Some(false)
}

fn asks_deletion(record: &Record) -> bool {
    let algorithm = match record.rtype {
        Type::CDS => Ds::parse(&record.rdata).map(|ds| ds.algorithm),
        _ => Dnskey::parse(&record.rdata).map(|key| key.algorithm),
    };
    algorithm.map(Algorithm) == Some(Algorithm::DELETE)
}

/// The keys that the parent's present DS records lead to, if these were given and any works.
pub(super) fn present_entry_keys(checker: &SignatureChecker, zone: &Name) -> Option<Vec<usize>> {
    let records: Vec<usize> = checker.evidence.index.records(zone, Type::DS).collect();
    let keys = working_keys(&checker.link_ds(&records, &KeySet::pooled(checker, zone)));
    (!keys.is_empty()).then_some(keys)
}

struct Requests<'r, 'a> {
    evidence: Evidence<'a>,
    zone: &'r Name,
    is_whole: bool,
    keys: KeySet<'a>,
    findings: &'r mut Findings,
}

/// `entry_keys` are those that the parent's present DS records lead to.
pub(crate) fn inspect(
    checker: &SignatureChecker,
    zone: &Name,
    is_whole: bool,
    entry_keys: Option<&[usize]>,
    findings: &mut Findings,
) {
    let evidence = checker.evidence;
    let keys = KeySet::pooled(checker, zone);
    let mut requests = Requests { evidence, zone, is_whole, keys, findings };
    let versions = [Type::CDS, Type::CDNSKEY].into_iter().flat_map(|rtype| evidence.index.find(zone, rtype));
    for rrset in versions.filter(|rrset| rrset.has_members()).take(MOST_VERSIONS) {
        requests.check_records(rrset);
        let breaks_the_zone = requests.check_continuity(rrset);
        if let Some(entry_keys) = entry_keys {
            requests.compare_with_parent(checker, rrset, entry_keys, breaks_the_zone);
        }
    }
    requests.check_pairs();
}

/// For a zone whose CDS was fetched, and not its CDNSKEY.
pub(crate) fn inspect_live(checker: &SignatureChecker, zone: &Name, findings: &mut Findings) {
    if !checker.evidence.index.find(zone, Type::CDS).is_empty() {
        inspect(checker, zone, false, present_entry_keys(checker, zone).as_deref(), findings);
    }
}

impl<'a> Requests<'_, 'a> {
    fn note(&mut self, rule: &'static Rule, index: usize, predicate: &str) {
        let rtype = self.evidence.registry.name(self.evidence.record(index).rtype);
        let message = format!("The {rtype} of {:#} {predicate}.", self.zone);
        self.findings.push(Finding::new(rule, message).on(index).in_zone(self.zone));
    }

    fn members(&self, rrset: &Rrset) -> Vec<usize> {
        self.evidence.distinct(self.evidence.index.members(rrset).iter().copied().take(limits::KEYS_PER_NAME))
    }

    fn check_records(&mut self, rrset: &Rrset) {
        let members = self.members(rrset);
        let deletion = if rrset.rtype == Type::CDS { DELETE_CDS } else { DELETE_CDNSKEY };
        let knows_keys = self.is_whole || !self.keys.keys.is_empty();
        for &index in &members {
            let record = self.evidence.record(index);
            if !asks_deletion(record) {
                if knows_keys && !self.keys.keys.iter().any(|key| may_be_for(record, key)) {
                    self.note(&rules::CDS_NO_KEY, index, "is for no key in the DNSKEY set");
                }
            } else if *record.rdata != deletion {
                self.note(&rules::CDS_DELETE_INVALID, index, "has algorithm 0, but is not the exact request to delete");
            } else if members.len() > 1 {
                self.note(&rules::CDS_DELETE_INVALID, index, "asks for deletion beside other records");
            } else {
                self.note(&rules::CDS_PENDING, index, "asks the parent to remove every DS");
            }
        }
    }

    /// RFC 7344 4.1: the DS records that are asked for must keep the zone working. Returns whether they would not.
    fn check_continuity(&mut self, rrset: &Rrset) -> bool {
        let records = self.evidence.records(&self.members(rrset));
        let is_requested = |key: &&&Key| records.iter().any(|record| may_be_for(record, key));
        let requested: Vec<&&Key> = self.keys.keys.iter().filter(is_requested).collect();
        let is_entry = |key: &&&Key| key.is_usable() && self.keys.is_signed_by(key) != Some(false);
        let breaks_the_zone = !requested.is_empty() && !requested.iter().any(is_entry);
        if breaks_the_zone {
            let predicate = format!("asks for key {}, which does not sign the DNSKEY set", requested[0].tag);
            self.note(&rules::CDS_KEY_NOT_SIGNING, self.evidence.index.first(rrset), &predicate);
        }
        breaks_the_zone
    }

    fn compare_with_parent(
        &mut self,
        checker: &SignatureChecker,
        rrset: &Rrset,
        entry_keys: &[usize],
        is_reported: bool,
    ) {
        let first = self.evidence.index.first(rrset);
        let signatures = checker.examine_with_any_keys(rrset);
        let is_by_entry_key = signatures.iter().filter_map(|one| one.key()).any(|key| entry_keys.contains(&key.index));
        let records = self.evidence.records(&self.members(rrset));
        let is_requested = |key: &Key| records.iter().any(|record| is_for(record, key) == Some(true));
        let asks_for_change = self.keys.keys.iter().any(|key| is_requested(key) != entry_keys.contains(&key.index));
        if !is_by_entry_key && (self.is_whole || self.evidence.expects_signatures(rrset)) {
            self.note(&rules::CDS_WRONG_SIGNER, first, "is not signed by a key that the present DS names");
        } else if asks_for_change && !is_reported && !asks_deletion(self.evidence.record(first)) {
            self.note(&rules::CDS_PENDING, first, "asks for other keys than the present DS names");
        }
    }

    /// RFC 7344 4: the two types must say the same.
    fn check_pairs(&mut self) {
        let evidence = self.evidence;
        let of_type = |rtype| evidence.distinct(evidence.index.records(self.zone, rtype).take(limits::KEYS_PER_NAME));
        let cds = of_type(Type::CDS);
        let cdnskeys: Vec<Key> =
            of_type(Type::CDNSKEY).into_iter().filter_map(|index| Key::new(index, evidence.record(index))).collect();
        if !self.is_whole && (cds.is_empty() || cdnskeys.is_empty()) {
            return;
        }
        let is_pair = |index: usize, key: &Key| {
            let record = evidence.record(index);
            (asks_deletion(record) && asks_deletion(key.record)) || may_be_for(record, key)
        };
        if let Some(&lone) = cds.iter().find(|&&index| !cdnskeys.iter().any(|key| is_pair(index, key))) {
            self.note(&rules::CDS_INCONSISTENT, lone, "has no CDNSKEY to match");
        } else if let Some(lone) = cdnskeys.iter().find(|key| !cds.iter().any(|&index| is_pair(index, key))) {
            self.note(&rules::CDS_INCONSISTENT, lone.index, "has no CDS to match");
        }
    }
}
