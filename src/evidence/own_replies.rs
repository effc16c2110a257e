//! Tells a saved lookup's own replies from what was pasted among them, which it would otherwise hide.

use std::collections::HashSet;

use crate::dns::{Exhibit, Message, Name, Question, Record, Type};

pub(super) struct OwnReplies<'d> {
    exhibit: &'d Exhibit,
    /// The name that was asked about, and where its aliases and mail exchanges lead.
    names: HashSet<Name>,
    /// Those, and every name above one.
    on_the_way: HashSet<Name>,
    /// The targets of DNAME records, below which any name may have been asked about.
    subtrees: HashSet<Name>,
}

impl<'d> OwnReplies<'d> {
    pub fn new(exhibit: &'d Exhibit, records: &[Record]) -> Self {
        let targets = |rtype: Type, offset: usize| {
            let of_type = records.iter().filter(move |record| record.rtype == rtype);
            of_type.filter_map(move |record| Some(Name::split(record.rdata.get(offset..)?)?.0))
        };
        let subtrees: HashSet<Name> = targets(Type::DNAME, 0).collect();
        let mut names: HashSet<Name> = exhibit.question.iter().map(|question| question.name.clone()).collect();
        names.extend(targets(Type::CNAME, 0).chain(targets(Type::MX, 2).filter(|_| exhibit.is_checkup)));
        // "." is no mail host (RFC 7505), and every name is below it.
        names.retain(|name| !name.is_root() || exhibit.question.as_ref().is_some_and(|asked| asked.name.is_root()));
        let on_the_way = names.iter().chain(&subtrees).flat_map(Name::ancestors).collect();
        Self { exhibit, names, on_the_way, subtrees }
    }

    pub fn has_reply(&self, reply: &Message) -> bool {
        if let Some(probe) = &self.exhibit.probe {
            return probe.exchange(reply.group).is_some();
        }
        let Some((Question { name, rtype }, asked)) = reply.question.as_ref().zip(self.exhibit.question.as_ref())
        else {
            return false;
        };
        let is_below = |tops: &HashSet<Name>| name.ancestors().any(|above| tops.contains(&above));
        let is_link = matches!(*rtype, Type::DS | Type::DNSKEY);
        match self.exhibit.is_checkup {
            _ if is_below(&self.subtrees) => true,
            true => is_below(&self.names) || (self.on_the_way.contains(name) && (is_link || *rtype == Type::CAA)),
            false => {
                (is_link && self.on_the_way.contains(name)) || (*rtype == asked.rtype && self.names.contains(name))
            }
        }
    }

    /// Whether a record outside the replies is a DS that the user wanted tried.
    pub fn is_proposal(&self, record: &Record) -> bool {
        let is_for_zone = |asked: &Question| match self.exhibit.probe {
            Some(_) => asked.name.is_within(&record.owner),
            None => asked.name == record.owner,
        };
        record.rtype == Type::DS && self.exhibit.question.as_ref().is_some_and(is_for_zone)
    }
}
