//! Records, keys, DS records and bitmaps as lists.

use serde::Serialize;

use crate::dns::encoding::{from_hex, hex};
use crate::dns::words::capitalise;
use crate::dns::{Finding, Owner, Record, Type, time};
use crate::dnssec::{Digest, Dnskey, canonical, key_tag, make_ds};
use crate::engine::Session;
use crate::explain::Location;
use crate::rules::{self, Severity};
use crate::types::{Registry, bitmap};

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct RecordInfo {
    /// Absent if the input gave none.
    pub owner: Option<String>,
    pub ttl: u32,
    pub class: String,
    #[serde(rename = "type")]
    pub rtype: String,
    /// The data as text, and as hex.
    pub data: String,
    pub rdata: String,
    /// The whole record as a zone line.
    pub text: String,
    pub retrieved: Option<String>,
    pub place: Option<Location>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct KeyInfo {
    pub owner: Option<String>,
    pub key_tag: u16,
    pub algorithm: u8,
    pub flags: u16,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct DsInfo {
    pub owner: String,
    pub key_tag: u16,
    pub algorithm: u8,
    pub digest_type: u8,
    pub digest: String,
    /// As `dnssec-dsfromkey` prints it.
    pub text: String,
}

impl DsInfo {
    pub fn of(key: &Record, digest: Digest) -> Option<Self> {
        let ds = make_ds(key, digest).filter(|_| key.owner_state != Owner::Missing)?;
        let (key_tag, algorithm, digest_type, digest) =
            (key_tag(&key.rdata), ds.rdata[2], digest as u8, hex(&ds.rdata[4..]));
        let text = format!("{} {} DS {key_tag} {algorithm} {digest_type} {digest}", key.owner, key.class);
        Some(Self { owner: key.owner.to_string(), key_tag, algorithm, digest_type, digest, text })
    }
}

fn known_owner(record: &Record) -> Option<String> {
    (record.owner_state != Owner::Missing).then(|| record.owner.to_string())
}

impl Session {
    pub fn record_info(&self, record: &Record) -> RecordInfo {
        RecordInfo {
            owner: known_owner(record),
            ttl: record.ttl,
            class: record.class.to_string(),
            rtype: self.registry.name(record.rtype).into(),
            data: self.registry.print_rdata(record),
            rdata: hex(&record.rdata),
            text: self.registry.print(record),
            retrieved: record.retrieved.map(time::rfc3339),
            place: self.locator.locate(&self.document, record.place),
        }
    }

    pub fn canonical_records(&self) -> Vec<Record> {
        canonical::sorted(&self.registry, &self.document.records)
    }

    /// Each distinct key, in input order.
    fn key_records(&self) -> impl Iterator<Item = (&Record, Dnskey<'_>)> {
        let mut seen = std::collections::HashSet::new();
        let is_key = |record: &&Record| matches!(record.rtype, Type::DNSKEY | Type::CDNSKEY | Type::KEY);
        let keys = self
            .document
            .records
            .iter()
            .filter(is_key)
            .filter(move |record| seen.insert((&record.owner, &record.rdata)));
        keys.filter_map(|record| Some((record, Dnskey::parse(&record.rdata)?)))
    }

    /// The keys, and a finding if there are none.
    pub fn key_tags(&self) -> (Vec<KeyInfo>, Option<Finding>) {
        let info = |(record, key): (&Record, Dnskey)| KeyInfo {
            owner: known_owner(record),
            key_tag: key_tag(&record.rdata),
            algorithm: key.algorithm,
            flags: key.flags,
        };
        let keys: Vec<KeyInfo> = self.key_records().map(info).collect();
        let lack = keys.is_empty().then(|| Finding::new(&rules::NO_KEYS, "The input has no DNSKEY record."));
        (keys, lack)
    }

    /// DS records for the key-signing keys, or for `all` keys; and a finding if that leaves some out or gives none.
    pub fn ds_records(&self, digest_types: &[u8], all: bool) -> Result<(Vec<DsInfo>, Option<Finding>), String> {
        let digest = |&number: &u8| {
            Digest::from_number(number).ok_or(format!("Digest type {number} is not supported: use 1, 2 or 4."))
        };
        let digests: Vec<Digest> =
            if digest_types.is_empty() { &[2] } else { digest_types }.iter().map(digest).collect::<Result<_, _>>()?;
        let is_wanted = |key: &Dnskey| all || (key.is_zone_key() && key.has(Dnskey::SEP) && !key.has(Dnskey::REVOKE));
        let keys: Vec<&Record> =
            self.key_records().filter(|(_, key)| is_wanted(key)).map(|(record, _)| record).collect();
        let lack = if keys.iter().any(|key| key.owner_state == Owner::Missing) {
            Some(Finding::new(
                &rules::OWNER_UNKNOWN,
                "A DS cannot be made without the domain name, which its digest covers too.",
            ))
        } else if keys.is_empty() {
            let message =
                "No key has flags 257 (SEP set, not revoked), so there is no DS. Ask for all keys with --all.";
            self.key_tags().1.or(Some(Finding::new(&rules::NO_KEYS, message).severity(Severity::Warning)))
        } else {
            None
        };
        Ok((keys.iter().flat_map(|key| digests.iter().filter_map(|&digest| DsInfo::of(key, digest))).collect(), lack))
    }
}

/// The types in as much of a bitmap as could be read, and what is wrong with it.
pub struct BitmapTypes {
    pub types: Vec<String>,
    pub fault: Option<Finding>,
}

pub fn decode_bitmap(registry: &Registry, text: &str) -> Result<BitmapTypes, String> {
    let digits = text.replace("0x", "").replace(|c: char| c.is_whitespace() || matches!(c, ':' | ',' | '-'), "");
    let bytes = from_hex(&digits).map_err(|reason| format!("The bitmap is not hex: {reason}."))?;
    let fault = bitmap::validate(&bytes).err().map(|fault| {
        let message = format!("{}, at byte {}.", capitalise(&fault.message), fault.range.start);
        Finding::new(&rules::BITMAP_MALFORMED, message).value("offset", fault.range.start)
    });
    Ok(BitmapTypes { types: registry.names(bitmap::types(&bytes)), fault })
}

pub fn encode_bitmap(registry: &Registry, types: &[String]) -> Result<String, String> {
    let words = types.iter().flat_map(|text| text.split([' ', ','])).filter(|word| !word.is_empty());
    Ok(hex(&bitmap::encode(words.map(|word| registry.type_argument(word)).collect::<Result<Vec<_>, _>>()?)))
}
