//! The hole in a proof of absence that fails: the name that no record spans, between the spans that were given.

use serde::Serialize;

use crate::dns::encoding::base32;
use crate::dns::{Name, Section, Type, sort};
use crate::dnssec::{Nsec, Nsec3, nsec3_hash};
use crate::evidence::Rrset;
use crate::limits;
use crate::validate::{Denial, Denied, Flaw, ValidationContext};

/// A span that an NSEC or NSEC3 record of the reply does cover.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Neighbour {
    /// The record's own name or hash.
    pub from: String,
    /// The next name or hash.
    pub to: String,
    /// The record.
    pub record: usize,
}

/// A name that a proof of absence must account for, and does not.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Gap {
    /// The name.
    pub name: String,
    /// Its hash, with NSEC3.
    pub hash: Option<String>,
    /// The nearest span before it, if the reply has one.
    pub before: Option<Neighbour>,
    /// The nearest span after it.
    pub after: Option<Neighbour>,
}

/// The name for which a failed proof has no record.
pub(super) fn unproved_name<'d>(denial: &'d Denial) -> Option<&'d Name> {
    match (denial.proof.conclusion.as_ref().err()?, &denial.denied) {
        (Flaw::NameUncovered(name) | Flaw::WildcardUncovered(name) | Flaw::NoEncloser(name), _) => Some(name),
        (Flaw::NoRecords, Denied::Answer { question, .. }) => Some(&question.name),
        (Flaw::NoRecords, Denied::Ds(name) | Denied::CloserName { name, .. }) => Some(name),
        _ => None,
    }
}

pub(super) fn of(context: ValidationContext, denial: &Denial) -> Option<Gap> {
    let evidence = context.checker.evidence;
    let name = unproved_name(denial)?;
    let given: Vec<&Rrset> =
        denial.reply.iter().flat_map(|reply| context.versions.replies.section(reply, Section::Authority)).collect();
    let of_type =
        |rtype| given.iter().filter(move |rrset| rrset.rtype == rtype).map(|rrset| evidence.index.first(rrset));
    let first_nsec3 = of_type(Type::NSEC3).find_map(|record| Nsec3::parse(&evidence.record(record).rdata));
    let parameters = first_nsec3.map(|nsec3| nsec3.parameters).filter(|one| one.iterations <= limits::NSEC3_ITERATIONS);
    let hash = parameters.map(|one| nsec3_hash(name, one.salt, one.iterations));
    // Each span with the bytes that it sorts by.
    let span = |record: usize| {
        let (owner, rdata) = (&evidence.record(record).owner, &evidence.record(record).rdata);
        if hash.is_none() {
            return Some((
                owner.sort_key(),
                Neighbour { from: owner.to_string(), to: Nsec::parse(rdata)?.next.to_string(), record },
            ));
        }
        let own = Nsec3::owner_hash(owner)?;
        Some((own.to_vec(), Neighbour { from: base32(&own), to: base32(Nsec3::parse(rdata)?.next), record }))
    };
    let mut spans: Vec<_> = of_type(if hash.is_some() { Type::NSEC3 } else { Type::NSEC }).filter_map(span).collect();
    sort::by(&mut spans, |a, b| a.0.cmp(&b.0));
    let point = hash.map_or_else(|| name.sort_key(), Vec::from);
    let later = spans.split_off(spans.partition_point(|(start, _)| *start <= point));
    Some(Gap {
        name: name.to_string(),
        hash: hash.map(|hash| base32(&hash)),
        before: spans.pop().map(|(_, span)| span),
        after: later.into_iter().next().map(|(_, span)| span),
    })
}
