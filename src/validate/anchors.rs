//! Trust anchors: the built-in ones for the root, or the user's. They never come from the input being checked.

use super::ds::ds_matches;
use super::keys::Key;
use super::signature::SignatureChecker;
use crate::dns::{Document, Name, Owner, Record, Type};
use crate::dnssec::{Dnskey, Ds, key_tag};
use crate::input::{self, File};
use crate::rules::Severity;
use crate::types::Registry;

/// KSK-2017, which older captures need, and KSK-2024.
pub(crate) const ROOT_ANCHORS: &str = "\
    . IN DS 20326 8 2 E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D\n\
    . IN DS 38696 8 2 683D2D0ACB8C9B712A1948B27F741219298D0A450D612C483AF444A4C0FB2B16\n";

/// A DS or DNSKEY record that is trusted without proof.
pub struct Anchor(Record);

impl Anchor {
    /// The zone that it is for.
    pub fn owner(&self) -> &Name {
        &self.0.owner
    }

    fn ds(&self) -> Option<Ds<'_>> {
        if self.0.rtype == Type::DS { Ds::parse(&self.0.rdata) } else { None }
    }

    /// The tag of the key that it names.
    pub fn key_tag(&self) -> u16 {
        self.ds().map_or_else(|| key_tag(&self.0.rdata), |ds| ds.key_tag)
    }

    /// Whether its algorithm and digest type can make anything secure.
    pub(crate) fn counts(&self, checker: &SignatureChecker) -> bool {
        match self.ds() {
            Some(ds) => checker.supports(&ds),
            None => Dnskey::parse(&self.0.rdata).is_some_and(|key| checker.counts(key.algorithm)),
        }
    }

    /// Whether it names this key, and validators may use that key.
    pub fn matches(&self, key: &Key) -> bool {
        let is_same = match self.ds() {
            Some(ds) => ds_matches(&ds, self.owner(), key),
            None => self.0.rdata == key.record.rdata,
        };
        is_same && key.is_usable()
    }
}

/// The trust anchors in force at one time.
pub struct Anchors(Vec<Anchor>);

impl Anchors {
    /// Reads anchors in any format that the input may have. Those out of date at `now` are left out.
    /// Without a text they are the root's.
    pub fn load(text: Option<&str>, now: i64) -> Result<Self, String> {
        let mut document = Document::default();
        let file = File { name: "anchors".into(), bytes: text.unwrap_or(ROOT_ANCHORS).into() };
        input::read(&mut document, Registry::built_in(), vec![file], None, Some("snippet"))?;
        if let Some(error) = document.findings.iter().find(|finding| finding.severity == Severity::Error) {
            return Err(format!("The anchors cannot be read. {}", error.message));
        }
        let is_anchor = |&(_, record): &(usize, &Record)| matches!(record.rtype, Type::DS | Type::DNSKEY);
        let given: Vec<(usize, &Record)> = document.records.iter().enumerate().filter(is_anchor).collect();
        if given.is_empty() || given.iter().any(|(_, record)| record.owner_state == Owner::Missing) {
            return Err("The anchors must be DS or DNSKEY records, each with its name.".into());
        }
        let current = given.into_iter().filter(|&(index, _)| document.is_in_force(index, now));
        Ok(Self(current.map(|(_, record)| Anchor(record.clone())).collect()))
    }

    /// The anchors for one zone.
    pub fn at<'a>(&'a self, zone: &'a Name) -> impl Iterator<Item = &'a Anchor> {
        self.0.iter().filter(move |anchor| anchor.owner() == zone)
    }

    /// The anchored names at or above `name`, the closest first.
    pub fn above(&self, name: &Name) -> impl Iterator<Item = Name> {
        name.ancestors().filter(|ancestor| self.at(ancestor).next().is_some())
    }

    /// Whether the zone has an anchor that counts.
    pub(crate) fn cover(&self, zone: &Name, checker: &SignatureChecker) -> bool {
        self.at(zone).any(|anchor| anchor.counts(checker))
    }

    /// The keys that an anchor matches and that, as far as can be seen, sign their key set.
    pub(crate) fn entry_keys<'a>(&self, keys: &super::KeySet<'a>, checker: &SignatureChecker) -> Vec<&'a Key<'a>> {
        let is_anchored =
            |key: &Key| self.at(&key.record.owner).any(|anchor| anchor.counts(checker) && anchor.matches(key));
        keys.keys.iter().copied().filter(|key| is_anchored(key) && keys.is_signed_by(key) != Some(false)).collect()
    }
}
