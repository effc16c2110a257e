//! Which of a saved lookup's replies the loose input beside it may lean on. They fill its gaps, and never stand in for
//! something that it has itself, or that it failed to get.

use std::collections::{HashMap, HashSet};

use super::case::Case;
use super::is_chain_type;
use crate::dns::{Document, Message, Name, Question, Record, Type};
use crate::dnssec::Rrsig;

/// The loose input.
pub(super) struct Borrower<'d> {
    /// The zones whose keys would bear on its records and replies.
    pub zones: HashSet<Name>,
    on_the_way: HashSet<Name>,
    /// Its own DS and DNSKEY records, each with its reply if it came in one.
    own: HashMap<Question, Vec<(&'d Record, Option<&'d Message>)>>,
    failed: HashSet<&'d Question>,
}

/// Whether a cache could hold a reply together with a record from another.
fn is_concurrent(reply: &Message, record: &Record, other: &Message) -> bool {
    reply.retrieved.zip(other.retrieved).is_none_or(|(one, other)| one.abs_diff(other) <= record.ttl.into())
}

impl<'d> Borrower<'d> {
    pub fn new(document: &'d Document, case: &Case) -> Self {
        let messages = || case.messages.iter().map(|&position| &document.messages[position]);
        let (mut zones, mut own) = (HashSet::new(), HashMap::<_, Vec<_>>::new());
        for record in case.record_indices().map(|index| &document.records[index]) {
            let reply = document.message(record.group);
            if is_chain_type(record.rtype) {
                own.entry(Question::new(&record.owner, record.rtype)).or_default().push((record, reply));
            }
            zones.extend(match record.rtype {
                Type::DS | Type::DNSKEY => Some(record.owner.clone()),
                Type::SOA if reply.is_none_or(|reply| reply.dnssec_ok) => Some(record.owner.clone()),
                _ => Rrsig::of(record).map(|signature| signature.signer),
            });
        }
        // A reply whose signatures were stripped names no signer. Every name is under the root and some top-level domain.
        let asked = messages().filter(|one| one.dnssec_ok && one.is_conclusive()).flat_map(|one| &one.question);
        zones.extend(asked.flat_map(|question| question.name.ancestors().filter(|name| name.label_count() > 1)));
        let failed = messages().filter(|one| !one.is_conclusive()).flat_map(|one| &one.question).collect();
        Self { on_the_way: zones.iter().flat_map(Name::ancestors).collect(), zones, own, failed }
    }

    /// Whether it has other records for a question than a reply has, and no resolver could meet both.
    fn contradicts(&self, question: &Question, (reply, records): (&Message, &[Record])) -> bool {
        let is_in_reply = |own: &Record| records.iter().any(|one| one.rtype == own.rtype && one.rdata == own.rdata);
        self.own.get(question).into_iter().flatten().any(|&(record, own_reply)| {
            !is_in_reply(record) && own_reply.is_none_or(|own_reply| !is_concurrent(reply, record, own_reply))
        })
    }

    /// Of each of one lookup's replies, whether it is lent.
    pub fn choose(&self, replies: &[(&Message, &[Record])]) -> Vec<bool> {
        let contradicted: Vec<&Question> = (replies.iter())
            .filter_map(|&reply| reply.0.question.as_ref().filter(|question| self.contradicts(question, reply)))
            .collect();
        // What the lookup's keys signed says nothing about a zone that has other keys.
        let is_by_other_keys = |record: &Record| {
            Rrsig::of(record).is_some_and(|one| contradicted.contains(&&Question::new(&one.signer, Type::DNSKEY)))
        };
        let is_lent = |&(reply, records): &(&Message, &[Record])| {
            let question = reply.question.as_ref().filter(|_| reply.is_conclusive() && !reply.witness);
            question.is_some_and(|question| {
                is_chain_type(question.rtype)
                    && self.on_the_way.contains(&question.name)
                    && !self.failed.contains(question)
                    && !contradicted.contains(&question)
            }) && !records.iter().any(is_by_other_keys)
        };
        replies.iter().map(is_lent).collect()
    }
}
