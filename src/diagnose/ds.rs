//! Finds out why a DS matches no key, by computing the digest again under the mistakes that people make.

use super::Diagnoser;
use crate::dns::encoding::{base64, hex};
use crate::dns::words::{capitalise, count, list};
use crate::dns::{Finding, Name, Owner, Record};
use crate::dnssec::{Digest, Dnskey, Ds, algorithm, ds_input, make_ds};
use crate::evidence::Index;
use crate::lint;
use crate::rules::{self, Rule};
use crate::validate::{Key, KeySet};

struct Case<'c> {
    diagnoser: &'c Diagnoser<'c>,
    keys: &'c KeySet<'c>,
    index: usize,
    record: &'c Record,
    ds: &'c Ds<'c>,
}

/// How many single-digit changes, insertions and deletions lie between two digests.
fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.bytes().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}

impl Case<'_> {
    /// The hash under which this name and key data give the DS's digest.
    fn fit(&self, name: &Name, key_rdata: &[u8]) -> Option<Digest> {
        let digest = Digest::ALL.into_iter().find(|digest| digest.length() == self.ds.digest.len())?;
        (digest.of(&[name.wire(), key_rdata].concat()) == self.ds.digest).then_some(digest)
    }

    fn owner(&self) -> Name {
        self.record.owner.to_lowercase()
    }

    fn finding(&self, rule: &'static Rule, reason: &str) -> Finding {
        lint::ds::about(rule, self.index, self.record, self.ds, &format!("does not match: {reason}"))
    }

    /// Adds the DS that `key` should have, and its bytes beside the given ones.
    fn corrected(&self, rule: &'static Rule, reason: &str, key: &Key, digest: Option<Digest>) -> Option<Finding> {
        let digest = digest.or(Digest::from_number(self.ds.digest_type)).unwrap_or(Digest::Sha256);
        let right = make_ds(&self.record.with_rdata(key.record.rdata.clone()), digest)?;
        let finding =
            self.finding(rule, reason).value("right_key_tag", key.tag).value("right_digest", hex(&right.rdata[4..]));
        let agreeing = right.rdata.iter().zip(&self.record.rdata).take_while(|(a, b)| a == b).count();
        let evidence = self.diagnoser.checker.evidence;
        Some(
            Finding { focus: evidence.document.ds_field(self.index, agreeing), ..finding }
                .comparing("The DS data", &right.rdata, &self.record.rdata)
                .replacement(evidence.registry.print(&right)),
        )
    }

    fn wrong_field(&self, key: &Key) -> Option<Finding> {
        let ds = self.ds;
        let digest = self.fit(&self.owner(), &key.record.rdata)?;
        let fields = [
            (
                &rules::DS_WRONG_DIGEST_TYPE,
                "digest type",
                digest as u16,
                u16::from(ds.digest_type),
                format!("{} ({})", digest as u8, digest.name()),
            ),
            (
                &rules::DS_WRONG_ALGORITHM,
                "algorithm",
                key.dnskey.algorithm.into(),
                ds.algorithm.into(),
                algorithm::describe(key.dnskey.algorithm),
            ),
            (&rules::DS_WRONG_KEY_TAG, "key tag", key.tag, ds.key_tag, key.tag.to_string()),
        ];
        let wrong: Vec<_> = fields.iter().filter(|(_, _, right, given, _)| right != given).collect();
        let clauses: Vec<String> = wrong
            .iter()
            .map(|(_, field, _, given, right)| format!("the {field} must be {right}, not {given}"))
            .collect();
        let finding = self.corrected(
            wrong.first()?.0,
            &format!("the digest is right, but {}", clauses.join(", and ")),
            key,
            Some(digest),
        )?;
        Some(if wrong.len() > 1 {
            finding.fix("Replace the DS at the parent with the corrected one.")
        } else {
            finding
        })
    }

    /// The digest was made from the key with one of its other fields changed.
    fn wrong_key_field(&self, key: &Key) -> Option<Finding> {
        let fit = |dnskey: Dnskey| self.fit(&self.owner(), &dnskey.rdata());
        let flags = key.dnskey.flags;
        if key.is_revoked() && fit(Dnskey { flags: flags ^ Dnskey::REVOKE, ..key.dnskey }).is_some() {
            let reason = format!("its key has since been revoked, and now has tag {}", key.tag);
            return Some(self.diagnoser.suggest_ds(
                self.finding(&rules::DS_KEY_REVOKED, &reason),
                self.record,
                self.keys,
            ));
        }
        if let Some(digest) = fit(Dnskey { flags: flags ^ Dnskey::SEP, ..key.dnskey }) {
            let reason = format!("it was made for flags {}, and the key has {flags}", flags ^ Dnskey::SEP);
            return self.corrected(&rules::DS_WRONG_FLAGS, &reason, key, Some(digest));
        }
        // A registrar that takes the key computes the digest with whatever algorithm was picked in its form.
        let digest = fit(Dnskey { algorithm: self.ds.algorithm, ..key.dnskey })?;
        let reason = format!(
            "it was made for algorithm {}, and the key has {}",
            self.ds.algorithm,
            algorithm::describe(key.dnskey.algorithm)
        );
        self.corrected(&rules::DS_WRONG_ALGORITHM, &reason, key, Some(digest))
    }

    fn other_names(&self, key: &Key) -> Vec<Name> {
        let owner = self.owner();
        let root = Name::root();
        let mut names: Vec<Name> = owner.ancestors().skip(1).collect();
        names.extend([owner.child(b"www"), owner.replace_suffix(&root, &owner)].into_iter().flatten());
        names.extend(owner.parent().and_then(|parent| owner.replace_suffix(&root, &parent)));
        let capitalised = |text: String| Name::parse(&text.split_inclusive('.').map(capitalise).collect::<String>());
        names.extend([self.record.owner.clone(), key.record.owner.clone(), owner.to_uppercase()]);
        names.extend(
            [capitalised(owner.to_string()), Name::parse(&capitalise(&owner.to_string()))].into_iter().flatten(),
        );
        let checker = &self.diagnoser.checker;
        let in_input = Index::nodes(&checker.evidence.index.sets).map(|node| node[0].owner.to_lowercase());
        names.extend(checker.keyring.keys().map(Name::to_lowercase).take(64).chain(in_input.take(128)));
        names
    }

    fn wrong_owner(&self, key: &Key) -> Option<Finding> {
        let (name, digest) = self.other_names(key).into_iter().find_map(|name| {
            let digest = self.fit(&name, &key.record.rdata).filter(|_| name.wire() != self.owner().wire())?;
            Some((name, digest))
        })?;
        let how = if name == self.record.owner { ", without lower-casing it" } else { "" };
        let finding =
            self.corrected(&rules::DS_WRONG_OWNER, &format!("it was computed for {name:#}{how}"), key, Some(digest))?;
        Some(finding.value("hashed_owner", name))
    }

    fn damaged_digest(&self, key: &Key) -> Option<Finding> {
        let given = self.ds.digest;
        if [key.dnskey.key, &key.record.rdata, base64(key.dnskey.key).as_bytes()].contains(&given) {
            return self.corrected(&rules::DS_DIGEST_IS_KEY, "its digest field holds the public key itself", key, None);
        }
        Digest::ALL.into_iter().find_map(|digest| {
            let right = digest.of(&ds_input(&self.record.owner, &key.record.rdata));
            // Fewer than four bytes could agree by chance.
            if (4..right.len()).contains(&given.len()) && right.starts_with(given) {
                let reason =
                    format!("its digest is cut off after {} of {} hex digits", given.len() * 2, right.len() * 2);
                return self.corrected(&rules::DS_DIGEST_TRUNCATED, &reason, key, Some(digest));
            }
            let distance = (given.len().abs_diff(right.len()) <= 4).then(|| edit_distance(&hex(given), &hex(&right)));
            let reason =
                format!("its digest is off by {}", count(distance.filter(|d| (1..=8).contains(d))?, "hex digit"));
            self.corrected(&rules::DS_DIGEST_TYPO, &reason, key, Some(digest))
        })
    }

    fn unexplained(&self) -> Option<Finding> {
        let keys = &self.keys.keys;
        // A digest that we cannot compute may be right.
        let is_checkable = Digest::from_number(self.ds.digest_type).is_some();
        match keys.iter().find(|key| (key.tag, key.dnskey.algorithm) == (self.ds.key_tag, self.ds.algorithm)) {
            Some(_) if !is_checkable => None,
            Some(key) => {
                self.corrected(&rules::DS_DIGEST_MISMATCH, "its digest is not that of the key with this tag", key, None)
            }
            None => {
                let tags = list(keys.iter().map(|key| key.tag));
                let reason = format!(
                    "no key has its tag and algorithm (the {} {tags})",
                    if keys.len() == 1 { "key is" } else { "keys are" }
                );
                let finding = self
                    .finding(&rules::DS_NO_KEY, &reason)
                    .fatal_if(is_checkable && self.diagnoser.checker.counts(self.ds.algorithm));
                Some(self.diagnoser.suggest_ds(finding, self.record, self.keys))
            }
        }
    }
}

impl Diagnoser<'_> {
    /// Why a DS matches none of its zone's keys. `None` if it cannot be checked.
    pub fn ds(&self, index: usize, ds: &Ds, keys: &KeySet) -> Option<Finding> {
        let case = Case { diagnoser: self, keys, index, record: self.checker.evidence.record(index), ds };
        let suspects = if self.ds_attempts.spend(1) { &keys.keys[..] } else { &[] };
        for mistake in [Case::wrong_field, Case::wrong_key_field, Case::damaged_digest] {
            if let Some(diagnosis) = suspects.iter().find_map(|key| mistake(&case, key)) {
                return Some(diagnosis);
            }
        }
        let unexplained = case.unexplained()?;
        let mut records = keys.keys.iter().map(|key| key.record).chain([case.record]);
        // The tag does not depend on the name, so only a digest mismatch can be a wrong guess of ours.
        if *unexplained.rule == rules::DS_DIGEST_MISMATCH && records.any(|record| record.owner_state != Owner::Given) {
            let message = format!(
                "The DS does not match under the name {:#}, which is only a guess: give the full domain name.",
                case.record.owner
            );
            return Some(Finding::new(&rules::OWNER_UNKNOWN, message).on(index));
        }
        suspects.iter().find_map(|key| case.wrong_owner(key)).or(Some(unexplained))
    }

    /// For a DS whose own keys were not given: whether it was made for a key at another name.
    pub fn misplaced_ds(&self, index: usize, ds: &Ds) -> Option<Finding> {
        let record = self.checker.evidence.record(index);
        let case = Case { diagnoser: self, keys: &KeySet::default(), index, record, ds };
        let mut keys = self.checker.keyring.values().flatten().take(256).filter(|key| key.tag == ds.key_tag);
        let key = keys.find(|key| case.fit(&key.record.owner.to_lowercase(), &key.record.rdata).is_some())?;
        let reason = format!("it was computed for the key of {:#}, and belongs at that name", key.record.owner);
        Some(case.finding(&rules::DS_WRONG_OWNER, &reason).value("hashed_owner", &key.record.owner))
    }

    /// Offers the DS of the key that a parent should point to, where that is clear. `model` gives its TTL.
    pub fn suggest_ds(&self, finding: Finding, model: &Record, keys: &KeySet) -> Finding {
        let is_entry_point =
            |key: &&&Key| key.dnskey.has(Dnskey::SEP) && key.is_usable() && keys.is_signed_by(key) != Some(false);
        let right = keys.keys.iter().find(is_entry_point).filter(|key| key.record.owner_state == Owner::Given);
        match right.and_then(|key| make_ds(&model.with_rdata(key.record.rdata.clone()), Digest::Sha256)) {
            Some(right) => finding.replacement(self.checker.evidence.registry.print(&right)),
            None => finding,
        }
    }
}
