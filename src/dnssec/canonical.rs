//! Canonical form and order (RFC 4034 6), and the data that a signature covers (RFC 4034 3.1.8.1).

use std::borrow::Cow;

use super::rdata::Rrsig;
use crate::dns::{Name, Record, sort};
use crate::types::Registry;

pub fn form(registry: &Registry, record: &Record) -> Record {
    Record { owner: record.owner.to_lowercase(), ..record.with_rdata(registry.canonical_rdata(record)) }
}

/// The records in canonical form and order, each once.
pub fn sorted<'a>(registry: &Registry, records: impl IntoIterator<Item = &'a Record>) -> Vec<Record> {
    fn key(record: &Record) -> impl Ord {
        (&record.owner, record.class, record.rtype, &record.rdata)
    }
    let mut records: Vec<Record> = records.into_iter().map(|record| form(registry, record)).collect();
    sort::by(&mut records, |a, b| key(a).cmp(&key(b)));
    records.dedup_by(|a, b| key(a) == key(b));
    records
}

/// The parts of the signed data, kept apart so that they can be shown, or varied to find a signer's mistake.
#[derive(Clone)]
pub struct SignedData<'a> {
    pub fixed: &'a [u8],
    pub signer: Name,
    pub owner: Name,
    pub ttl: u32,
    pub rdata: Vec<Cow<'a, [u8]>>,
    model: &'a Record,
}

impl<'a> SignedData<'a> {
    /// `None` if there are no records, or the signature claims more labels than their owner has.
    pub fn new(registry: &Registry, signature: &Rrsig<'a>, records: &[&'a Record]) -> Option<Self> {
        let model = *records.first()?;
        let mut owner = model.owner.to_lowercase();
        // RFC 4035 5.3.2: fewer labels mean that a wildcard was signed.
        if owner.label_count().checked_sub(signature.labels.into())? > 0 {
            owner = owner.suffix(signature.labels.into()).child(b"*")?;
        }
        let rdata = records.iter().map(|record| registry.canonical_rdata(record)).collect();
        let signer = signature.signer.to_lowercase();
        Some(Self { fixed: signature.fixed, signer, owner, ttl: signature.original_ttl, rdata, model }.in_order())
    }

    /// RFC 4034 6.3: by the bytes of the data, repeats removed.
    pub fn in_order(mut self) -> Self {
        sort::ascending(&mut self.rdata);
        self.rdata.dedup();
        self
    }

    pub fn write_record(&self, out: &mut Vec<u8>, rdata: &[u8]) {
        self.model.write_as(out, &self.owner, self.ttl, rdata);
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(256);
        out.extend_from_slice(self.fixed);
        out.extend_from_slice(self.signer.wire());
        self.rdata.iter().for_each(|rdata| self.write_record(&mut out, rdata));
        out
    }
}
