//! The replies of an input by their questions, and what kind of reply each is.

use std::collections::HashMap;

use super::{Evidence, Rrset, SourceId};
use crate::dns::{Abridged, Class, Document, Message, Name, Question, Rcode, Section, Type, flag};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ReplyKind {
    /// It says what exists, or that nothing does.
    Answer,
    /// Its answer section is whole, and the rest was not printed.
    AnswerOnly,
    /// Truncated, or pasted in part. What it lacks may exist.
    Partial,
    /// The question is for another zone's servers.
    Referral,
    /// An error code, a lame server's reply, or no reply at all.
    Failure,
}

pub(crate) struct Replies<'a> {
    document: &'a Document,
    /// Each question once, in the order of the input.
    pub questions: Vec<&'a Question>,
    by_question: HashMap<&'a Question, Vec<&'a Message>>,
    rrsets: HashMap<u32, Vec<&'a Rrset>>,
    /// The referrals that have no DS though it was asked for with DO, by the name that they delegate.
    without_ds: HashMap<&'a Name, Vec<&'a Message>>,
}

/// Whether this is what came of an ordinary query, and evidence for its answer.
fn is_reply(message: &Message) -> bool {
    let is_query_opcode = message.flags & flag::OPCODE == 0;
    let asks_for_records = message.question.as_ref().is_some_and(|question| match question.rtype {
        Type::ANY => true,
        rtype => !rtype.is_pseudo() && rtype != Type::RRSIG,
    });
    (message.has(flag::QR) || message.failure.is_some()) && is_query_opcode && asks_for_records && !message.witness
}

impl<'a> Replies<'a> {
    pub fn new(evidence: Evidence<'a>) -> Self {
        let mut replies = Self {
            document: evidence.document,
            questions: Vec::new(),
            by_question: HashMap::new(),
            rrsets: HashMap::new(),
            without_ds: HashMap::new(),
        };
        for rrset in evidence.index.sets.iter().filter(|rrset| rrset.has_members()) {
            if let SourceId::Reply(group) = rrset.source {
                replies.rrsets.entry(group).or_default().push(rrset);
            }
        }
        for message in evidence.messages().filter(|message| is_reply(message)) {
            // Such as version.bind, in class CH, where there is no DNSSEC.
            let rrsets = replies.rrsets(message);
            let is_other_class = !rrsets.is_empty() && rrsets.iter().all(|rrset| rrset.class != Class::IN);
            let Some(question) = message.question.as_ref().filter(|_| !is_other_class) else { continue };
            let known = replies.by_question.entry(question).or_default();
            if known.is_empty() {
                replies.questions.push(question);
            }
            known.push(message);
            if let Some(cut) = replies.cut_without_ds(message) {
                replies.without_ds.entry(cut).or_default().push(message);
            }
        }
        replies
    }

    /// The name that a referral delegates, if it says that there is no DS. It must then prove that (RFC 4035 3.1.4).
    pub fn cut_without_ds(&self, reply: &Message) -> Option<&'a Name> {
        if !reply.dnssec_ok || reply.has(flag::AA) || self.kind(reply) != ReplyKind::Referral {
            return None;
        }
        let in_authority = |rtype| self.section(reply, Section::Authority).find(|rrset| rrset.rtype == rtype);
        let cut = &in_authority(Type::NS)?.owner;
        let is_on_the_way = reply.question.as_ref()?.name.is_within(cut);
        (is_on_the_way && in_authority(Type::DS).is_none()).then_some(cut)
    }

    pub fn referrals_without_ds(&self, cut: &Name) -> &[&'a Message] {
        self.without_ds.get(cut).map_or(&[], Vec::as_slice)
    }

    pub fn to(&self, question: &Question) -> &[&'a Message] {
        self.by_question.get(question).map_or(&[], Vec::as_slice)
    }

    /// Whether a message is among the replies, and so is judged by its question.
    pub fn has(&self, message: &Message) -> bool {
        is_reply(message) && message.question.as_ref().is_some_and(|question| self.by_question.contains_key(question))
    }

    pub fn of_kind(&self, question: &Question, kind: ReplyKind) -> Vec<&'a Message> {
        self.to(question).iter().copied().filter(|reply| self.kind(reply) == kind).collect()
    }

    /// In canonical order.
    pub fn rrsets(&self, reply: &Message) -> &[&'a Rrset] {
        self.rrsets.get(&reply.group).map_or(&[], Vec::as_slice)
    }

    pub fn section(&self, reply: &Message, section: Section) -> impl Iterator<Item = &'a Rrset> + use<'a, '_> {
        self.rrsets(reply).iter().copied().filter(move |rrset| rrset.section == section && rrset.class == Class::IN)
    }

    pub fn kind(&self, reply: &Message) -> ReplyKind {
        if !reply.has(flag::QR) || !matches!(reply.rcode, Rcode::NOERROR | Rcode::NXDOMAIN | Rcode::YXDOMAIN) {
            return ReplyKind::Failure;
        }
        if !reply.is_conclusive() {
            return ReplyKind::Partial;
        }
        if self.document.abridged(reply.group) == Some(Abridged::AnswerOnly) {
            return ReplyKind::AnswerOnly;
        }
        if reply.has(flag::RA) || reply.rcode != Rcode::NOERROR || self.section(reply, Section::Answer).next().is_some()
        {
            return ReplyKind::Answer;
        }
        let in_authority = |rtype| self.section(reply, Section::Authority).find(|rrset| rrset.rtype == rtype);
        let asks_child_for_its_ds = |soa: &Rrset| {
            let is_own_ds = |question: &Question| question.rtype == Type::DS && question.name == soa.owner;
            reply.has(flag::AA) && !soa.owner.is_root() && reply.question.as_ref().is_some_and(is_own_ds)
        };
        match (in_authority(Type::SOA), in_authority(Type::NS)) {
            // RFC 4035 3.1.4.1: the child's servers know nothing of the DS, and no resolver asks them.
            (Some(soa), _) if asks_child_for_its_ds(soa) => ReplyKind::Referral,
            (Some(_), _) => ReplyKind::Answer,
            (None, Some(ns)) if ns.owner.is_root() && !reply.has(flag::AA) => ReplyKind::Failure,
            (None, Some(_)) => ReplyKind::Referral,
            (None, None) => ReplyKind::Answer,
        }
    }
}
