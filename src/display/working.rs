//! Shows the working: each calculation on a record, step by step, with the bytes that go into it.

use serde::Serialize;

use super::arithmetic;
use super::detail::Dump;
use crate::dns::encoding::hex;
use crate::dns::{Certificate, Field, Owner, Record, Type};
use crate::dnssec::{Digest, Ds, HashParameters, Nsec3, Rrsig, Tlsa, algorithm, ds_input, nsec3_hash};
use crate::engine::Session;
use crate::explain::Status;
use crate::limits;
use crate::types::name_field;
use crate::validate::{Key, SignatureChecker, SignatureResult, ds_matches};
use crate::wire::{RawRecord, record_field};

#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Working {
    pub title: String,
    pub introduction: String,
    /// The bytes that are hashed or signed.
    pub input: Option<Dump>,
    pub columns: Vec<String>,
    pub steps: Vec<Vec<String>>,
    pub conclusion: String,
    pub status: Option<Status>,
}

impl Working {
    pub(super) fn new(title: impl Into<String>, introduction: &str, columns: &[&str]) -> Self {
        let columns = columns.iter().map(|&column| column.into()).collect();
        Self { title: title.into(), introduction: introduction.into(), columns, ..Self::default() }
    }

    pub(super) fn step<const N: usize>(&mut self, cells: [&str; N]) {
        self.steps.push(cells.map(str::to_owned).into());
    }

    pub(super) fn concluding(self, conclusion: impl Into<String>) -> Self {
        Self { conclusion: conclusion.into(), ..self }
    }
}

/// A record's data fields, moved so that they start at `base`.
fn data_fields(checker: &SignatureChecker, record: &Record, base: usize) -> Vec<Field> {
    let (wire, fields) = crate::wire::record_fields(checker.evidence.registry, record, checker.now);
    let start = wire.len() - record.rdata.len();
    fields.into_iter().filter(|field| field.start >= start).map(|field| field.moved(start, base)).collect()
}

fn ds_working(checker: &SignatureChecker, key: &Key, given: Option<&Ds>) -> Option<Working> {
    let digest = given.map_or(Some(Digest::Sha256), |ds| Digest::from_number(ds.digest_type))?;
    let input =
        Some(ds_input(&key.record.owner, &key.record.rdata)).filter(|_| key.record.owner_state != Owner::Missing)?;
    let owner = name_field("Owner", &input, 0).explained("The zone's name, lower-cased", "RFC 4034 5.1.4");
    let fields = [vec![owner], data_fields(checker, key.record, key.record.owner.wire().len())].concat();
    let introduction = "A DS digest is the hash of the zone's name followed by the key's data. These are those bytes.";
    let mut working = Working::new("DS digest", introduction, &["Step", "Value"]);
    working.input = Some(Dump::new(&input, fields));
    working.step([&format!("{} of these {} bytes", digest.name(), input.len()), &hex(&digest.of(&input))]);
    let Some(ds) = given else { return Some(working.concluding("That is the digest to publish in the DS.")) };
    working.step(["The digest in the DS", &hex(ds.digest)]);
    let (status, conclusion) = match (ds_matches(ds, &key.record.owner, key), digest.of(&input) == ds.digest) {
        (true, _) => (Status::Ok, format!("Match: the DS is that of key {}.", key.tag)),
        (false, true) => (
            Status::Error,
            format!("No match: the digests agree, but tag or algorithm is not that of key {}.", key.tag),
        ),
        (false, false) => (Status::Error, format!("No match with key {}.", key.tag)),
    };
    Some(Working { status: Some(status), ..working.concluding(conclusion) })
}

/// The DS against the key it names, or failing that the likeliest one.
fn given_ds_working(checker: &SignatureChecker, record: &Record) -> Option<Working> {
    let ds = Ds::parse(&record.rdata)?;
    let likeness = |key: &&Key| (ds_matches(&ds, &record.owner, key), key.tag == ds.key_tag, key.dnskey.flags & 1);
    ds_working(checker, checker.keys(&record.owner).iter().max_by_key(likeness)?, Some(&ds))
}

/// What was signed, and for a signature that fails, who made it.
fn signature_workings(checker: &SignatureChecker, index: usize) -> Option<[Option<Working>; 2]> {
    let record = checker.evidence.record(index);
    let signature = Rrsig::parse(&record.rdata)?;
    let set = checker.evidence.rrset_signed_by(index)?;
    let examined = checker
        .examine_with_any_keys(set)
        .into_iter()
        .find(|one| checker.evidence.record(one.record).rdata == record.rdata)?;
    let members = match &examined.outcome {
        SignatureResult::Verified { covered, .. } => covered.clone(),
        _ => checker.candidates(set).first()?.to_vec(),
    };
    let signed = checker.signed_data(&signature, &members)?;
    let bytes = signed.bytes();
    let head = Rrsig::FIXED_LENGTH + signed.signer.wire().len();
    let mut own_fields = data_fields(checker, &crate::dnssec::canonical::form(checker.evidence.registry, record), 0);
    own_fields.retain(|field| field.end <= head);
    let mut fields = vec![Field::new("RRSIG data", 0..head, "all but the signature").with_children(own_fields)];
    let introduction = "The signer hashed the RRSIG's own fields, then each record in canonical form and order.";
    let mut working = Working::new("Signed data", introduction, &["Part", "Bytes", "What is done"]);
    working.step([
        "RRSIG data",
        &head.to_string(),
        "Every field but the signature, with the signer's name lower-cased",
    ]);
    while let Some(raw) = RawRecord::at(&bytes, fields.last()?.end).ok().filter(|_| fields.len() <= 100) {
        let wildcard =
            if signature.is_expanded(&record.owner) { "Owner put back to the wildcard" } else { "Owner lower-cased" };
        let done = format!("{wildcard}, {}; TTL set to {}", signed.owner, signed.ttl);
        working.step([&format!("Record {}", fields.len()), &(raw.rdata.end - raw.start).to_string(), &done]);
        fields.push(record_field(checker.evidence.registry, &bytes, &raw, false, checker.now));
    }
    if let Some((name, digest)) = algorithm::signed_digest(signature.algorithm, &bytes) {
        working.introduction += &format!(" Their {name} is {}.", hex(&digest));
    }
    let (status, conclusion) = match examined.outcome {
        SignatureResult::Verified { key, .. } if examined.is_current => {
            (Status::Ok, format!("Valid: key {} verifies these bytes.", key.tag))
        }
        SignatureResult::Verified { key, .. } => (
            Status::Error,
            format!("Key {} verifies these bytes, but the time checked is outside the validity period.", key.tag),
        ),
        SignatureResult::Failed(key) => {
            (Status::Error, format!("Not valid: key {} does not verify these bytes.", key.tag))
        }
        _ => (Status::Unknown, "Not verified: see the findings for why.".into()),
    };
    let signed =
        Working { input: Some(Dump::new(&bytes, fields)), status: Some(status), ..working.concluding(conclusion) };
    Some([Some(signed), super::maker::working(&signature, &bytes, &examined.outcome)])
}

/// A TLSA record against the certificate that it matches, or else the first that was given.
fn tlsa_working(certificates: &[Certificate], record: &Record) -> Option<Working> {
    let tlsa = Tlsa::parse(&record.rdata)?;
    let certificate = certificates.iter().find(|one| tlsa.matches(one)).or(certificates.first())?;
    let selected = tlsa.selected(certificate)?;
    let part = if tlsa.selector == Tlsa::PUBLIC_KEY { "public key" } else { "whole certificate" };
    let introduction =
        format!("Selector {} takes the {part} of {}. These are those bytes.", tlsa.selector, certificate.title);
    let mut working = Working::new("Certificate data", &introduction, &["Step", "Value"]);
    working.input = Some(Dump::new(selected, vec![Field::new("DER", 0..selected.len(), part)]));
    let method = ["As they are", "SHA-256", "SHA-512"].get(usize::from(tlsa.matching_type))?;
    working.step([&format!("{method} ({} bytes)", selected.len()), &hex(&tlsa.data_for(certificate)?)]);
    working.step(["The data in the record", &hex(tlsa.data)]);
    let (status, conclusion) =
        if tlsa.matches(certificate) { (Status::Ok, "The two are equal.") } else { (Status::Error, "The two differ.") };
    Some(Working { status: Some(status), ..working.concluding(conclusion) })
}

/// The name that an NSEC3 stands for, if it is the zone's own or one in the input.
fn hashed_name_working(checker: &SignatureChecker, record: &Record) -> Option<Working> {
    let (parameters, ..) = HashParameters::parse(&record.rdata)
        .filter(|(parameters, ..)| parameters.iterations <= limits::NSEC3_ITERATIONS)?;
    let (zone, own) = (record.owner.parent(), Nsec3::owner_hash(&record.owner));
    let in_zone = checker
        .evidence
        .index
        .within(zone.as_ref()?)
        .iter()
        .filter(|set| set.rtype != Type::NSEC3)
        .take(2_000)
        .flat_map(|set| set.owner.ancestors().take(3));
    let name = zone
        .clone()
        .into_iter()
        .chain(in_zone)
        .find(|name| Some(nsec3_hash(name, parameters.salt, parameters.iterations)) == own)?;
    Some(arithmetic::nsec3_working(&name, parameters.salt, parameters.iterations))
}

impl Session {
    pub(super) fn workings(&self, index: usize, now: i64) -> Vec<Working> {
        self.with_checker(now, true, |checker| self.workings_with(&checker, index))
    }

    fn workings_with(&self, checker: &SignatureChecker, index: usize) -> Vec<Working> {
        let record = checker.evidence.record(index);
        let own = match record.rtype {
            Type::DNSKEY | Type::CDNSKEY => Key::new(index, record).map_or([None, None], |key| {
                [Some(arithmetic::key_tag_working(&record.rdata)), ds_working(checker, &key, None)]
            }),
            Type::DS | Type::CDS => [given_ds_working(checker, record), None],
            Type::RRSIG => signature_workings(checker, index).unwrap_or_default(),
            Type::TLSA => [tlsa_working(&self.document.certificates, record), None],
            Type::NSEC3 => [hashed_name_working(checker, record), None],
            Type::NSEC3PARAM => [
                HashParameters::parse(&record.rdata)
                    .map(|(p, ..)| arithmetic::nsec3_working(&record.owner, p.salt, p.iterations)),
                None,
            ],
            _ => [None, None],
        };
        own.into_iter().chain([arithmetic::bitmap_working(&self.registry, record)]).flatten().collect()
    }
}
