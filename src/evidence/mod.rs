//! What was seen, and who said it: RRsets, each in its source. Nothing here is judged.

mod checkup;
mod delegations;
mod index;
mod replies;
mod served;
mod wholeness;
mod zone;
mod zone_files;

use std::collections::HashSet;

pub(crate) use checkup::{Checkup, Inquiry, Purpose};
pub(crate) use delegations::{Delegation, Delegations, address_in};
pub(crate) use index::SourceId;
pub use index::{Index, Rrset};
pub(crate) use replies::{Replies, ReplyKind};
pub(crate) use served::{Served, served};
pub(crate) use wholeness::NotWhole;
pub(crate) use zone::Match;
pub use zone::{Node, Role, Zone};
pub(crate) use zone_files::ZoneFileId;

use crate::dns::{Document, Message, Name, Owner, Question, Record, Section, Type};
use crate::dnssec::Rrsig;
use crate::types::Registry;

/// The records of one input, with the index that groups them. Records are named by their position in the input.
#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    pub document: &'a Document,
    pub registry: &'a Registry,
    pub index: &'a Index,
}

/// The name whose zone holds this type at this name. A DS is held by the parent (RFC 4034 5).
pub(crate) fn holder(name: &Name, rtype: Type) -> Name {
    match name.parent() {
        Some(parent) if rtype == Type::DS => parent,
        _ => name.clone(),
    }
}

impl<'a> Evidence<'a> {
    pub fn record(&self, index: usize) -> &'a Record {
        &self.document.records[index]
    }

    pub fn records(&self, indices: &[usize]) -> Vec<&'a Record> {
        indices.iter().map(|&index| self.record(index)).collect()
    }

    pub fn first_record(&self, rrset: &Rrset) -> &'a Record {
        self.record(self.index.first(rrset))
    }

    /// The first of each group of records that are equal in canonical form.
    pub fn distinct(&self, indices: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut indices: Vec<usize> = indices.into_iter().collect();
        if indices.len() > 1 {
            let mut seen = HashSet::new();
            indices.retain(|&index| seen.insert(self.registry.canonical_rdata(self.record(index))));
        }
        indices
    }

    pub fn distinct_members(&self, rrset: &Rrset) -> Vec<usize> {
        self.distinct(self.index.members(rrset).iter().copied())
    }

    pub fn signatures(&self, rrset: &Rrset) -> impl Iterator<Item = Rrsig<'a>> + use<'a> {
        let records = &self.document.records;
        self.index.signatures(rrset).iter().filter_map(|&index| Rrsig::parse(&records[index].rdata))
    }

    /// The RRset that a signature record came with.
    pub fn rrset_signed_by(&self, record: usize) -> Option<&'a Rrset> {
        let signature = self.record(record);
        let versions = self.index.find(&signature.owner, Rrsig::of(signature)?.covered);
        versions.iter().find(|rrset| self.index.signatures(rrset).contains(&record))
    }

    /// Where a CNAME or DNAME leads.
    pub fn alias_target(&self, alias: &Rrset) -> Option<Name> {
        Name::split(&self.first_record(alias).rdata).map(|(target, _)| target)
    }

    /// False if the input gave no owner, so that the root only stands in for it.
    pub fn has_owner(&self, rrset: &Rrset) -> bool {
        self.first_record(rrset).owner_state != Owner::Missing
    }

    pub fn reply_with(&self, rrset: &Rrset) -> Option<&'a Message> {
        match rrset.source {
            SourceId::Reply(group) => self.document.message(group),
            _ => None,
        }
    }

    /// Whether the source has every record of this RRset, and not just some that a person picked.
    pub fn is_complete(&self, rrset: &Rrset) -> bool {
        matches!(rrset.source, SourceId::Zone(_)) || self.reply_with(rrset).is_some_and(Message::is_conclusive)
    }

    /// Whether the source would have this RRset's signatures if there were any, so that their absence counts.
    pub fn expects_signatures(&self, rrset: &Rrset) -> bool {
        let Some(reply) = self.reply_with(rrset) else { return matches!(rrset.source, SourceId::Zone(_)) };
        // A referral's NS records and its glue are rightly unsigned (RFC 4035 2.2).
        let may_be_referral = match rrset.section {
            Section::Answer => reply.question.is_none() && matches!(rrset.rtype, Type::NS | Type::A | Type::AAAA),
            Section::Authority => rrset.rtype == Type::NS,
            Section::Additional => true,
        };
        reply.dnssec_ok && reply.is_conclusive() && (rrset.is_signed() || !may_be_referral)
    }

    /// A record's TTL before any cache counted it down, where a signature tells.
    pub fn full_ttl(&self, index: usize) -> u32 {
        let record = self.record(index);
        let versions = self.index.find(&record.owner, record.rtype);
        let signatures = versions.iter().flat_map(|rrset| self.signatures(rrset));
        signatures.map(|signature| signature.original_ttl).fold(record.ttl, u32::max)
    }

    /// "www.example. A".
    pub fn title(&self, rrset: &Rrset) -> String {
        let rtype = self.registry.name(rrset.rtype);
        if self.has_owner(rrset) { format!("{} {rtype}", rrset.owner) } else { format!("the {rtype} records") }
    }

    /// The same for a question.
    pub fn question_title(&self, question: &Question) -> String {
        format!("{} {}", question.name, self.registry.name(question.rtype))
    }

    /// For a probe: the DS records that the user has put in the place of the parent's.
    pub fn assumed_ds(&self, zone: &Name) -> Option<&'a Rrset> {
        self.document.probe.as_ref()?;
        self.index.find(zone, Type::DS).iter().find(|ds| !ds.is_in_reply() && ds.has_members())
    }

    /// The zones that the input holds whole, in canonical order.
    pub fn zones(&self) -> Vec<Zone<'a>> {
        self.index.whole_zones().filter_map(|soa| Some(Zone::new(self.index, soa, soa.zone_file()?))).collect()
    }
}
