//! Trust anchors: the built-in ones for the root, or the user's. They never come from the input being checked.

use super::checker::{Checker, Key};
use crate::dns::{Document, Finding, Name, Owner, Record, Type};
use crate::dnssec::{Digest, Ds, key_tag};
use crate::input::{self, File};
use crate::rules::{self, Severity};
use crate::types::Registry;

/// KSK-2017, which older captures need, and KSK-2024.
const ROOT: &str = "\
    . IN DS 20326 8 2 E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D\n\
    . IN DS 38696 8 2 683D2D0ACB8C9B712A1948B27F741219298D0A450D612C483AF444A4C0FB2B16\n";

pub struct Anchor(Record);

impl Anchor {
    pub fn owner(&self) -> &Name {
        &self.0.owner
    }

    fn ds(&self) -> Option<Ds<'_>> {
        Ds::parse(&self.0.rdata).filter(|_| self.0.rtype == Type::DS)
    }

    pub fn key_tag(&self) -> u16 {
        self.ds().map_or_else(|| key_tag(&self.0.rdata), |ds| ds.key_tag)
    }

    pub fn is_supported(&self, checker: &Checker) -> bool {
        match self.ds() {
            Some(ds) => checker.counts(ds.algorithm) && Digest::from_number(ds.digest_type).is_some(),
            None => self.0.rdata.get(3).is_some_and(|&algorithm| checker.counts(algorithm)),
        }
    }

    pub fn matches(&self, key: &Key) -> bool {
        let is_same =
            self.ds().map_or(self.0.rdata == key.record.rdata, |ds| super::ds::matches(&ds, self.owner(), key));
        is_same && key.defect().is_none() && !key.is_revoked()
    }
}

pub struct Anchors(Vec<Anchor>);

impl Anchors {
    /// Reads anchors in any format that the input may have. Those out of date at `now` are left out.
    pub fn load(text: Option<&str>, now: i64) -> Result<Self, String> {
        let (mut document, file) =
            (Document::default(), File { name: "anchors".into(), bytes: text.unwrap_or(ROOT).into() });
        input::read(&mut document, Registry::built_in(), vec![file], None, Some("snippet"))?;
        if let Some(error) = document.findings.iter().find(|finding| finding.severity == Severity::Error) {
            return Err(format!("The anchors cannot be read. {}", error.message));
        }
        let is_anchor = |record: &Record| matches!(record.rtype, Type::DS | Type::DNSKEY);
        if !document.records.iter().any(is_anchor)
            || document.records.iter().any(|r| is_anchor(r) && r.owner_state == Owner::Missing)
        {
            return Err("The anchors must be DS or DNSKEY records, each with its name.".into());
        }
        let current = document
            .records
            .iter()
            .enumerate()
            .filter(|&(index, record)| is_anchor(record) && document.is_in_force(index, now));
        Ok(Self(current.map(|(_, record)| Anchor(record.clone())).collect()))
    }

    pub fn at<'a>(&'a self, zone: &'a Name) -> impl Iterator<Item = &'a Anchor> {
        self.0.iter().filter(move |anchor| anchor.owner() == zone)
    }

    /// The anchored names at or above `name`, the closest first.
    pub fn above(&self, name: &Name) -> impl Iterator<Item = Name> {
        name.ancestors().filter(|ancestor| self.at(ancestor).next().is_some())
    }
}

impl Checker<'_> {
    pub fn is_anchored(&self, anchors: &Anchors, zone: &Name) -> bool {
        anchors.at(zone).any(|anchor| anchor.is_supported(self))
    }

    /// The keys that the zone's anchors match and that sign its key set, and a finding that says so or not.
    pub fn anchored_keys(&self, anchors: &Anchors, zone: &Name, is_complete: bool) -> (Vec<usize>, Finding) {
        let is_entry = |key: &&Key| {
            anchors.at(zone).any(|anchor| anchor.is_supported(self) && anchor.matches(key))
                && self.signs_key_set(key, is_complete) != Some(false)
        };
        let keys: Vec<&Key> = self.keys(zone).iter().filter(is_entry).collect();
        let finding = match keys.first() {
            Some(key) => {
                Finding::new(&rules::ANCHOR_MATCH, format!("Key {} of {zone} matches a trust anchor.", key.tag))
                    .on(key.index)
            }
            None => {
                let tags = crate::dns::words::list(anchors.at(zone).map(Anchor::key_tag));
                let finding = Finding::new(
                    &rules::ANCHOR_NO_KEY,
                    format!("No key that signs the DNSKEY set of {zone} matches a trust anchor ({tags})."),
                );
                Finding { records: self.keys(zone).iter().map(|key| key.index).collect(), ..finding }
            }
        };
        (keys.iter().map(|key| key.index).collect(), finding.value("zone", zone))
    }
}
