//! Which zones are the user's own, which lie above those, and which belong to others that they rely on.

use crate::dns::{Name, Type, sort};
use crate::dnssec::Nsec;
use crate::evidence::{Evidence, Rrset, SourceId};
use crate::types::bitmap;
use crate::validate::{Scope, ValidationContext};

#[derive(PartialEq)]
pub(crate) enum Relation<'o> {
    Own,
    /// It is above this zone of the user's.
    Above(&'o Name),
    /// This name of the user's leads into it, by an alias or a mail host.
    NeededBy(&'o Name),
}

pub(crate) struct Ownership {
    /// In canonical order.
    own_zones: Vec<Name>,
    /// The name that was asked about, if there is one.
    subject: Option<Name>,
}

fn is_delegated(evidence: Evidence, name: &Name) -> bool {
    let lists_ns = |rrset: &Rrset| {
        Nsec::parse(&evidence.first_record(rrset).rdata).is_some_and(|nsec| bitmap::contains(nsec.bitmap, Type::NS))
    };
    evidence.index.at(name).iter().any(|rrset| match rrset.rtype {
        Type::DS | Type::NS | Type::SOA | Type::DNSKEY => true,
        Type::NSEC => rrset.has_members() && lists_ns(rrset),
        _ => false,
    })
}

fn zone_of(evidence: Evidence, name: &Name) -> Name {
    // With no zone cut in sight, the records themselves may tell which zone they are in.
    let by_own_word = |rrset: &Rrset| {
        let signer = evidence.signatures(rrset).map(|signature| signature.signer).find(|signer| name.is_within(signer));
        signer.or_else(|| name.parent().filter(|_| rrset.rtype == Type::NSEC3))
    };
    let delegated = name.ancestors().find(|above| is_delegated(evidence, above));
    delegated.or_else(|| evidence.index.at(name).iter().find_map(by_own_word)).unwrap_or_else(|| name.clone())
}

/// A name that the root or a top-level domain has no records for is a domain of its own, whether or not it exists.
fn zone_asked_about(evidence: Evidence, name: &Name) -> Name {
    let zone = zone_of(evidence, name);
    let has_records = evidence.index.at(name).iter().any(|rrset| rrset.is_signed() && rrset.rtype != Type::NSEC);
    if zone.label_count() <= 1 && name.is_below(&zone) && !has_records && evidence.question().is_some() {
        name.suffix(zone.label_count() + 1)
    } else {
        zone
    }
}

/// With no question: the zones that were given whole, those whose data was given, and those where a chain ends.
fn zones_in(context: ValidationContext) -> Vec<Name> {
    let evidence = context.checker.evidence;
    let is_link = |rtype| matches!(rtype, Type::DS | Type::DNSKEY | Type::NS | Type::NSEC | Type::NSEC3);
    let is_given_by_itself = |rrset: &&Rrset| {
        !matches!(rrset.source, SourceId::Zone(_))
            && evidence.reply_with(rrset).is_none_or(|reply| reply.question.is_none())
    };
    let rrsets = evidence.index.sets.iter().filter(is_given_by_itself).filter(|rrset| rrset.rtype != Type::SOA);
    let asked = context.versions.replies.questions.iter().map(|question| (&question.name, question.rtype));
    let (links, data): (Vec<_>, Vec<_>) =
        rrsets.map(|rrset| (&rrset.owner, rrset.rtype)).chain(asked).partition(|(_, rtype)| is_link(*rtype));
    let mut zones: Vec<Name> = data.iter().map(|(name, _)| zone_of(evidence, name)).collect();
    zones.extend(context.versions.zones.iter().map(|zone| zone.apex.clone()));
    let mut all: Vec<Name> = links.iter().map(|(name, _)| zone_of(evidence, name)).chain(zones.clone()).collect();
    sort::ascending(&mut all);
    all.dedup();
    let is_last = |position: &usize| all.get(position + 1).is_none_or(|next| !next.is_below(&all[*position]));
    zones.extend((0..all.len()).filter(is_last).map(|position| all[position].clone()));
    zones
}

impl Ownership {
    pub fn new(context: ValidationContext, scope: Scope) -> Self {
        let subject = scope.question().map(|question| question.name.clone());
        let mut own_zones = match &subject {
            Some(name) => vec![zone_asked_about(context.checker.evidence, name)],
            None => zones_in(context),
        };
        sort::ascending(&mut own_zones);
        Self { own_zones, subject }
    }

    pub fn is_own(&self, zone: &Name) -> bool {
        self.relation(zone) == Relation::Own
    }

    pub fn relation(&self, zone: &Name) -> Relation<'_> {
        let next = self.own_zones.get(self.own_zones.partition_point(|own| own < zone));
        match (next, &self.subject) {
            (Some(own), _) if own.is_below(zone) => Relation::Above(own),
            (_, Some(subject)) if !zone.is_within(&self.own_zones[0]) => Relation::NeededBy(subject),
            _ => Relation::Own,
        }
    }
}
