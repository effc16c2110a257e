//! One side of a change: a zone's DS set, key set and data, as far as an input shows them.

use std::collections::HashSet;

use crate::dns::{Name, Question, Record, Section, Type, sort};
use crate::dnssec::{Dnskey, Ds, Soa, key_tag};
use crate::evidence::{Evidence, ReplyKind, Rrset, SourceId};
use crate::lint;
use crate::validate::ValidationContext;

/// One of the three things that a cache keeps apart, each for a time of its own.
#[derive(Clone)]
pub(super) struct CachedSet<'a> {
    pub context: ValidationContext<'a>,
    /// For the DS and key sets: one for each version that servers have. For the data: every RRset.
    pub rrsets: Vec<&'a Rrset>,
    /// Whether it is known that there are no such records, at some server or at all.
    pub is_absent: bool,
}

#[derive(Clone)]
pub(super) struct State<'a> {
    pub ds: CachedSet<'a>,
    pub keys: CachedSet<'a>,
    pub data: CachedSet<'a>,
    /// How long the absence of a record may be cached (RFC 2308 5).
    pub negative_ttl: Option<u32>,
    pub name_servers: CachedSet<'a>,
}

/// How long a cache keeps an RRset. A signature tells the TTL that a resolver has since counted down.
pub(super) fn ttl_of(evidence: Evidence, rrset: &Rrset) -> Option<u32> {
    let records = evidence.index.members(rrset).iter().map(|&index| evidence.record(index));
    let served = records.filter(|record| record.ttl_given).map(|record| record.ttl);
    served.chain(evidence.signatures(rrset).map(|signature| signature.original_ttl)).max()
}

impl<'a> CachedSet<'a> {
    pub fn evidence(&self) -> Evidence<'a> {
        self.context.checker.evidence
    }

    pub fn is_known(&self) -> bool {
        self.is_absent || !self.rrsets.is_empty()
    }

    /// `None` stands for the absence.
    pub fn versions(&self) -> Vec<Option<&'a Rrset>> {
        self.rrsets.iter().copied().map(Some).chain(self.is_absent.then_some(None)).collect()
    }

    /// The records of all versions, each once.
    pub fn records(&self) -> Vec<&'a Record> {
        let evidence = self.evidence();
        evidence
            .records(&evidence.distinct(self.rrsets.iter().flat_map(|rrset| evidence.index.members(rrset)).copied()))
    }

    /// The records that another part lacks.
    pub fn beyond(&self, other: &CachedSet) -> Vec<&'a Record> {
        let canonical = |record| self.evidence().registry.canonical_rdata(record);
        let others: HashSet<_> = other.records().into_iter().map(canonical).collect();
        self.records().into_iter().filter(|record| !others.contains(&canonical(record))).collect()
    }

    pub fn has_same_records(&self, other: &CachedSet) -> bool {
        self.beyond(other).is_empty() && other.beyond(self).is_empty()
    }

    /// The longest TTL, if the input gives any.
    pub fn ttl(&self) -> Option<u32> {
        self.rrsets.iter().filter_map(|rrset| ttl_of(self.evidence(), rrset)).max()
    }

    /// The tag and algorithm of each key that signs any of it, in rising order.
    pub fn signers(&self) -> Vec<(u16, u8)> {
        let signatures = self.rrsets.iter().flat_map(|rrset| self.evidence().signatures(rrset));
        let signers: HashSet<_> = signatures.map(|one| (one.key_tag, one.algorithm)).collect();
        let mut signers = Vec::from_iter(signers);
        sort::ascending(&mut signers);
        signers
    }
}

/// The tag and algorithm of a key, or of the key that a DS names.
pub(super) fn key_id(record: &Record) -> Option<(u16, u8)> {
    match record.rtype {
        Type::DS => Ds::parse(&record.rdata).map(|ds| (ds.key_tag, ds.algorithm)),
        _ => Dnskey::parse(&record.rdata).map(|key| (key_tag(&record.rdata), key.algorithm)),
    }
}

/// Whether there was an attempt to give the DS of a whole zone. One that failed does not show that there is none.
fn is_ds_lost(context: ValidationContext, zone: &Name) -> bool {
    let (evidence, versions) = (context.checker.evidence, context.versions);
    let is_for_ds = |question: &Question| *question == Question::new(zone, Type::DS);
    let lacks_ds = |file| lint::zone::without_ds(evidence, file, versions.zones, context.anchors).is_some();
    evidence.messages().any(|reply| !reply.is_conclusive() && reply.question.as_ref().is_none_or(is_for_ds))
        || versions.zones_at(zone).iter().any(lacks_ds)
}

/// The DS, DNSKEY or NS records at the apex.
fn at_apex<'a>(context: ValidationContext<'a>, zone: &Name, rtype: Type) -> CachedSet<'a> {
    let (evidence, replies) = (context.checker.evidence, context.versions.replies);
    let is_believed = |rrset: &&Rrset| {
        rrset.has_members()
            && !matches!(rrset.source, SourceId::Anchors(_))
            && evidence.reply_with(rrset).is_none_or(|reply| !reply.witness && reply.is_conclusive())
    };
    let mut rrsets: Vec<&Rrset> = evidence.index.find(zone, rtype).iter().filter(is_believed).collect();
    let is_loose = |rrset: &&Rrset| matches!(rrset.source, SourceId::Text(_));
    let is_proposal = rtype == Type::DS && evidence.has_any_lookup() && rrsets.iter().any(is_loose);
    if is_proposal {
        rrsets.retain(is_loose);
    } else if rrsets.iter().any(|rrset| rrset.is_signed()) {
        // An unsigned copy is a key file, or the reply to a query without DO. A DS that is no copy is a version.
        let data_of = |rrset: &Rrset| evidence.index.members(rrset).iter().map(|&at| &evidence.record(at).rdata);
        let signed: HashSet<_> = rrsets.iter().filter(|rrset| rrset.is_signed()).flat_map(|one| data_of(one)).collect();
        let is_other_ds = |rrset: &Rrset| rtype == Type::DS && data_of(rrset).any(|data| !signed.contains(data));
        rrsets.retain(|rrset| rrset.is_signed() || evidence.expects_signatures(rrset) || is_other_ds(rrset));
    }
    let answers = replies.of_kind(&Question::new(zone, rtype), ReplyKind::Answer);
    let is_empty = |reply| replies.section(reply, Section::Answer).all(|rrset| rrset.rtype != rtype);
    let is_denied =
        answers.into_iter().any(is_empty) || (rtype == Type::DS && !replies.referrals_without_ds(zone).is_empty());
    let is_left_out = rrsets.is_empty()
        && (zone.is_root() || !context.versions.zones_at(zone).is_empty())
        && !(rtype == Type::DS && is_ds_lost(context, zone));
    let mut seen = HashSet::new();
    rrsets.retain(|rrset| {
        let records = evidence
            .index
            .members(rrset)
            .iter()
            .chain(evidence.index.signatures(rrset).iter().filter(|_| rtype == Type::DNSKEY));
        let mut contents: Vec<&[u8]> = records.map(|&index| &*evidence.record(index).rdata).collect();
        sort::ascending(&mut contents);
        seen.insert(contents)
    });
    CachedSet { context, rrsets, is_absent: (is_denied && !is_proposal) || is_left_out }
}

fn data<'a>(context: ValidationContext<'a>, zone: &Name, lacks_keys: bool) -> Vec<&'a Rrset> {
    let evidence = context.checker.evidence;
    let files = context.versions.zones_at(zone);
    let is_signed = |rrset: &Rrset| evidence.signatures(rrset).any(|signature| signature.signer == *zone);
    // Beside signed data, what is unsigned is as a rule that of a zone below.
    let has_signed_data =
        evidence.index.within(zone).iter().any(|rrset| rrset.rtype != Type::DNSKEY && is_signed(rrset));
    let is_the_zones = |rrset: &&Rrset| {
        let is_served = evidence.reply_with(rrset).is_none_or(|reply| !reply.witness && reply.is_conclusive());
        let is_unsigned_answer = !has_signed_data
            && !rrset.is_signed()
            && (rrset.section == Section::Answer || rrset.rtype == Type::SOA)
            && (lacks_keys || evidence.expects_signatures(rrset));
        rrset.has_members() && is_served && (is_signed(rrset) || is_unsigned_answer)
    };
    let mut rrsets: Vec<&Rrset> = match files {
        [] => evidence.index.within(zone).iter().filter(is_the_zones).collect(),
        _ => files.iter().flat_map(|file| file.authoritative_rrsets()).collect(),
    };
    // Only the parent reads CDS and CDNSKEY.
    let is_key_material = |rtype| matches!(rtype, Type::DS | Type::DNSKEY | Type::CDS | Type::CDNSKEY);
    rrsets.retain(|rrset| !(is_key_material(rrset.rtype) && rrset.owner == *zone));
    rrsets
}

impl<'a> State<'a> {
    pub fn of(context: ValidationContext<'a>, zone: &Name) -> Self {
        let evidence = context.checker.evidence;
        let keys = at_apex(context, zone, Type::DNSKEY);
        let data = CachedSet {
            context,
            rrsets: data(context, zone, keys.is_absent && keys.rrsets.is_empty()),
            is_absent: false,
        };
        let negative_ttl =
            |index: usize| Some(Soa::parse(&evidence.record(index).rdata)?.minimum.min(evidence.full_ttl(index)));
        Self {
            ds: at_apex(context, zone, Type::DS),
            keys,
            data,
            negative_ttl: evidence.index.records(zone, Type::SOA).filter_map(negative_ttl).max(),
            name_servers: at_apex(context, zone, Type::NS),
        }
    }

    pub fn parts(&self) -> [&CachedSet<'a>; 3] {
        [&self.ds, &self.keys, &self.data]
    }

    /// The same, with what it does not show taken from the state before it.
    pub fn or(self, before: &Self) -> Self {
        let known = |own: CachedSet<'a>, other: &CachedSet<'a>| if own.is_known() { own } else { other.clone() };
        Self {
            ds: known(self.ds, &before.ds),
            keys: known(self.keys, &before.keys),
            data: known(self.data, &before.data),
            negative_ttl: self.negative_ttl.or(before.negative_ttl),
            name_servers: known(self.name_servers, &before.name_servers),
        }
    }

    /// The keys that sign its data.
    pub fn data_keys(&self) -> Vec<&'a Record> {
        let signers = self.data.signers();
        self.keys.records().into_iter().filter(|key| key_id(key).is_some_and(|id| signers.contains(&id))).collect()
    }

    pub fn is_anchored(&self, zone: &Name) -> bool {
        self.keys.context.anchors.cover(zone, &self.keys.context.checker)
    }

    pub fn is_whole(&self) -> bool {
        self.data.rrsets.iter().any(|rrset| matches!(rrset.source, SourceId::Zone(_)))
    }

    /// Whether it is text with all that a zone's apex has, and yet was not taken for a whole zone.
    pub fn may_be_whole(&self) -> bool {
        let has_soa = |rrset: &&Rrset| rrset.rtype == Type::SOA && matches!(rrset.source, SourceId::Text(_));
        self.data.rrsets.iter().any(has_soa) && self.name_servers.is_known() && !self.keys.rrsets.is_empty()
    }

    /// Whether it has records of the zone that may or may not have been signed.
    pub fn has_bare_records(&self, zone: &Name) -> bool {
        let is_bare = |rrset: &Rrset| !matches!(rrset.rtype, Type::DS | Type::DNSKEY | Type::NS) && !rrset.is_signed();
        !self.data.is_known() && self.data.evidence().index.within(zone).iter().any(is_bare)
    }

    pub fn algorithms(&self) -> Vec<u8> {
        let mut algorithms: Vec<u8> =
            self.keys.records().into_iter().filter_map(key_id).map(|(_, algorithm)| algorithm).collect();
        sort::ascending(&mut algorithms);
        algorithms.dedup();
        algorithms
    }
}
