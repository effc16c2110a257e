//! What was seen, and who said it: RRsets, each in its source. Nothing here is judged.

mod case;
mod checkup;
mod dates;
mod delegations;
mod index;
mod lending;
mod own_replies;
mod replies;
mod served;
mod wholeness;
mod zone;
mod zone_files;

use std::collections::HashSet;

pub(crate) use case::Case;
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

use crate::dns::{
    Certificate, Document, Exhibit, ExhibitId, Extent, Finding, LogEntry, Message, Name, Owner, Probed, Question,
    Record, Section, Type,
};
use crate::dnssec::Rrsig;
use crate::rules::{Effect, Severity};
use crate::types::Registry;

/// The records of one case, with the index that groups them. Records are named by their position in the input.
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

/// Whether records of this type are the links of a chain of trust.
pub(crate) fn is_chain_type(rtype: Type) -> bool {
    matches!(rtype, Type::DS | Type::DNSKEY)
}

impl<'a> Evidence<'a> {
    pub fn case(&self) -> &'a Case {
        &self.index.case
    }

    fn lookup(&self) -> Option<&'a Exhibit> {
        self.case().lookup.map(|id| self.document.exhibit(id))
    }

    /// What the case set out to ask, if it is a lookup, a check-up or a probe.
    pub fn question(&self) -> Option<&'a Question> {
        // A program written against the first release may have set it on the document.
        let set_by_caller = || self.document.question.as_ref().filter(|_| !self.has_any_lookup());
        self.lookup().and_then(|lookup| lookup.question.as_ref()).or_else(set_by_caller)
    }

    /// Whether the document has a lookup, in this case or in another.
    pub fn has_any_lookup(&self) -> bool {
        self.document.exhibits().any(|(_, exhibit)| exhibit.question.is_some())
    }

    /// The question that a binary archive or a chain answers, if the case has nothing but records beside it.
    pub fn implied_question(&self) -> Option<Question> {
        let case = self.case();
        let has_others = !case.messages.is_empty() || !case.log.is_empty() || self.index.whole_zones().next().is_some();
        let has_archive =
            || case.record_indices().any(|index| case::is_archive(self.document, self.record(index).place.source));
        let records = case.record_indices().map(|index| self.record(index));
        (!has_others && has_archive()).then(|| crate::detached::question_implied_by(records)).flatten()
    }

    pub fn is_checkup(&self) -> bool {
        self.lookup().is_some_and(|lookup| lookup.is_checkup)
    }

    pub fn expiry_threshold(&self) -> Option<u32> {
        self.lookup()?.expiry_threshold
    }

    pub fn is_live(&self) -> bool {
        self.lookup().is_some_and(|lookup| lookup.is_live)
    }

    pub fn probe(&self) -> Option<&'a Probed> {
        self.lookup()?.probe.as_ref()
    }

    pub fn resolver(&self) -> Option<&'a String> {
        self.lookup()?.resolver.as_ref()
    }

    pub fn messages(&self) -> impl Iterator<Item = &'a Message> + use<'a> {
        let document = self.document;
        self.case().messages.iter().map(move |&position| &document.messages[position])
    }

    pub fn log(&self) -> impl Iterator<Item = &'a LogEntry> + use<'a> {
        let document = self.document;
        self.case().log.iter().map(move |&position| &document.log[position])
    }

    pub fn certificates(&self) -> Vec<&'a Certificate> {
        self.case().certificates.iter().map(|&position| &self.document.certificates[position]).collect()
    }

    /// Whether a record stands in a lookup that is judged as another case.
    pub fn is_borrowed(&self, record: usize) -> bool {
        let exhibit = self.exhibit_of(record);
        self.document.exhibit(exhibit).is_lookup() && self.case().lookup != Some(exhibit)
    }

    pub fn exhibit_of(&self, record: usize) -> ExhibitId {
        self.document.exhibit_of_record(record)
    }

    /// What is known of how much of a zone the exhibit of this record holds.
    pub fn extent_at(&self, record: usize) -> Extent {
        self.document.extent_of(self.exhibit_of(record))
    }

    /// What was found in reading the case's exhibits.
    pub fn reading_findings(&self) -> impl Iterator<Item = &'a Finding> + use<'a> {
        let (document, case) = (self.document, self.case());
        document.findings.iter().filter(move |finding| case.owns(document, finding))
    }

    /// The first finding about data that was given and not read.
    pub fn unread(&self) -> Option<&'a Finding> {
        self.reading_findings().find(|one| one.severity > Severity::Info && one.rule.entry().effect == Effect::Unread)
    }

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

    /// "www.example A", for a sentence.
    pub fn title(&self, rrset: &Rrset) -> String {
        let rtype = self.registry.name(rrset.rtype);
        if self.has_owner(rrset) { format!("{:#} {rtype}", rrset.owner) } else { format!("the {rtype} records") }
    }

    /// The same for a question.
    pub fn question_title(&self, question: &Question) -> String {
        format!("{:#} {}", question.name, self.registry.name(question.rtype))
    }

    /// "www.example. A", as dig would be asked.
    pub fn label(&self, name: &Name, rtype: Type) -> String {
        format!("{name} {}", self.registry.name(rtype))
    }

    /// For a probe: the DS records that the user has put in the place of the parent's.
    pub fn assumed_ds(&self, zone: &Name) -> Option<&'a Rrset> {
        self.probe()?;
        self.index.find(zone, Type::DS).iter().find(|ds| !ds.is_in_reply() && ds.has_members())
    }

    /// The zones that the input holds whole, in canonical order.
    pub fn zones(&self) -> Vec<Zone<'a>> {
        self.index.whole_zones().filter_map(|soa| Some(Zone::new(self.index, soa, soa.zone_file()?))).collect()
    }
}
