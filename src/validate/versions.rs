//! The sources from which a resolver could get the answer to a question. A view picks one of them.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::net::IpAddr;
use std::rc::Rc;

use super::likeness::{self, Summary};
use super::moments;
use super::signature::SignatureChecker;
use crate::dns::{Class, Message, Name, Question, Type, sort};
use crate::evidence::{Evidence, Replies, ReplyKind, Rrset, SourceId, Zone, is_chain_type};

/// Where a view gets the answer to one question.
#[derive(Clone, Copy)]
pub(crate) enum AnswerSource<'a> {
    /// A whole reply. What it lacks does not exist.
    Reply(&'a Message),
    /// A whole zone, likewise.
    Zone(&'a Zone<'a>),
    /// Records that someone kept. What they lack may have been left out.
    Records(SourceId),
    /// No source has the answer, though denial records from any of them may prove that there is none.
    Anywhere,
    /// The question was asked, and this is all that came of it.
    Unanswered(&'a Message),
    /// The question should have been asked, and the evidence has no trace of it.
    NotFetched,
}

impl<'a> AnswerSource<'a> {
    pub fn id(self) -> Option<SourceId> {
        match self {
            Self::Reply(reply) => Some(SourceId::Reply(reply.group)),
            Self::Zone(zone) => Some(SourceId::Zone(zone.file)),
            Self::Records(id) => Some(id),
            Self::Anywhere | Self::Unanswered(_) | Self::NotFetched => None,
        }
    }

    pub fn reply(self) -> Option<&'a Message> {
        if let Self::Reply(reply) = self { Some(reply) } else { None }
    }

    /// The group of the reply that it is, or is a part of.
    pub fn group(self) -> Option<u32> {
        if let Some(SourceId::Reply(group)) = self.id() { Some(group) } else { None }
    }

    /// Whether records that it lacks do not exist.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Reply(_) | Self::Zone(_))
    }

    /// Whether it would have the proof for an absence if there were one.
    pub fn expects_proof(self) -> bool {
        match self {
            Self::Reply(reply) => reply.dnssec_ok,
            other => other.is_whole(),
        }
    }
}

type Sources<'a> = Rc<[AnswerSource<'a>]>;
/// Those of `Versions::distinct`.
type Arguments = (Question, bool, Option<i64>);

pub(crate) struct Versions<'a> {
    checker: SignatureChecker<'a>,
    pub replies: &'a Replies<'a>,
    /// In canonical order.
    pub zones: &'a [Zone<'a>],
    /// The block that each archive of several blocks starts with. It is the reply that the rest were fetched for.
    first_blocks: Vec<SourceId>,
    /// What `distinct` has returned, by its arguments.
    known: RefCell<HashMap<Arguments, Sources<'a>>>,
    /// The questions that were asked again later.
    asked_again: HashSet<&'a Question>,
    /// For a reply that stands for others that say the same, their groups.
    twins: RefCell<HashMap<u32, Vec<u32>>>,
}

fn first_blocks(evidence: Evidence) -> Vec<SourceId> {
    let document = evidence.document;
    let mut first_blocks = Vec::new();
    let own_stretches = document.stretches().filter(|one| evidence.case().exhibits.binary_search(&one.exhibit).is_ok());
    let files =
        own_stretches.flat_map(|one| document.records[one.records].chunk_by(|a, b| a.place.source == b.place.source));
    for file in files {
        let group = file[0].group;
        let block_length = file.iter().take_while(|record| record.group == group).count();
        let is_one_reply =
            block_length < file.len() && file[..block_length].iter().all(|one| one.rtype != Type::DNSKEY);
        if !file[0].is_loose() && document.message(group).is_none() && is_one_reply {
            first_blocks.push(SourceId::Block(group));
        }
    }
    first_blocks
}

impl<'a> Versions<'a> {
    pub fn new(checker: SignatureChecker<'a>, replies: &'a Replies<'a>, zones: &'a [Zone<'a>]) -> Self {
        let first_blocks = first_blocks(checker.evidence);
        let asked_again = if checker.at_own_times && checker.evidence.saved_clock().is_none() {
            moments::asked_again(replies)
        } else {
            HashSet::new()
        };
        Self {
            checker,
            replies,
            zones,
            first_blocks,
            asked_again,
            known: RefCell::default(),
            twins: RefCell::default(),
        }
    }

    /// Whether a view may hold this RRset by itself, outside a whole zone and the reply to its own question.
    pub fn is_loose(&self, rrset: &Rrset) -> bool {
        let evidence = self.checker.evidence;
        let is_evidence = match rrset.source {
            SourceId::Zone(_) | SourceId::Anchors(_) => false,
            SourceId::Reply(_) => true,
            // Records beside a lookup are the user's proposals.
            SourceId::Block(_) | SourceId::Text(_) => evidence.question().is_none(),
        };
        is_evidence && rrset.has_members() && evidence.has_owner(rrset)
    }

    pub fn is_first_block(&self, source: SourceId) -> bool {
        self.first_blocks.contains(&source)
    }

    /// Every source that has a say on a question.
    pub fn all(&self, question: &Question) -> Vec<AnswerSource<'a>> {
        let zones = self.zones_with(question);
        let mut sources = self.replies_and_signed_records(question);
        if sources.is_empty() && zones.is_empty() {
            return self.scraps(question);
        }
        sources.extend(zones);
        sources
    }

    /// The replies to a question: those that answer it, else those that were cut short, else one that failed.
    pub fn replies_only(&self, question: &Question) -> Vec<AnswerSource<'a>> {
        let answers = self.answers(question);
        if !answers.is_empty() {
            return answers;
        }
        let partial = self.replies.of_kind(question, ReplyKind::Partial);
        if !partial.is_empty() {
            return partial.iter().map(|reply| AnswerSource::Records(SourceId::Reply(reply.group))).collect();
        }
        self.replies.of_kind(question, ReplyKind::Failure).pop().map(AnswerSource::Unanswered).into_iter().collect()
    }

    /// Whether it depends on the time which replies to a question count.
    pub fn was_asked_again(&self, question: &Question) -> bool {
        self.asked_again.contains(question)
    }

    /// The sources without repeats, for a question on the way. Zone files and replies do not stand in for each other.
    /// With a `moment`, replies that no cache could hold then are left out.
    pub fn distinct(&self, question: &Question, zones_first: bool, moment: Option<i64>) -> Sources<'a> {
        let key = (question.clone(), zones_first, moment);
        if let Some(known) = self.known.borrow().get(&key) {
            return known.clone();
        }
        let zones = self.zones_with(question);
        let has_replies = !self.whole_replies(question).is_empty();
        let sources = if !zones.is_empty() && (zones_first || !has_replies) {
            zones
        } else if has_replies {
            let mut sources = self.replies_and_signed_records(question);
            if let Some(moment) = moment {
                moments::keep_current(self.checker.evidence, self.replies, &mut sources, moment);
            }
            self.without_repeats(question, sources)
        } else if matches!(question.rtype, Type::DS | Type::DNSKEY) && !self.loose(question).is_empty() {
            self.without_repeats(question, records(&self.loose(question)))
        } else {
            self.without_repeats(question, self.all(question))
        };
        let sources: Rc<[AnswerSource]> = sources.into();
        self.known.borrow_mut().insert(key, sources.clone());
        sources
    }

    /// The addresses of the servers that gave this reply, or one that says the same.
    pub fn servers_behind(&self, reply: &Message) -> Vec<IpAddr> {
        let twins = self.twins.borrow();
        let groups = twins.get(&reply.group).into_iter().flatten().chain([&reply.group]);
        groups.filter_map(|&group| self.checker.evidence.document.server(group)).map(|server| server.address).collect()
    }

    /// The zone files at one name: there may be several versions.
    pub fn zones_at(&self, apex: &Name) -> &'a [Zone<'a>] {
        let rest = &self.zones[self.zones.partition_point(|zone| zone.apex < apex)..];
        &rest[..rest.partition_point(|zone| zone.apex == apex)]
    }

    fn zones_with(&self, question: &Question) -> Vec<AnswerSource<'a>> {
        if self.zones.is_empty() || self.checker.evidence.question().is_some() {
            return Vec::new();
        }
        let holder = crate::evidence::holder(&question.name, question.rtype);
        let deepest = holder.ancestors().map(|apex| self.zones_at(&apex)).find(|zones| !zones.is_empty());
        let zones = deepest.unwrap_or_default().iter();
        zones.filter(|zone| zone.answers(&question.name, question.rtype)).map(AnswerSource::Zone).collect()
    }

    /// The versions of a zone whose keys a resolver could hold for its data: itself, and those with other keys.
    pub fn key_sources(&self, zone: &'a Zone<'a>) -> Vec<AnswerSource<'a>> {
        let keys_of =
            |zone: &Zone| zone.nodes[0].get(Type::DNSKEY).map(|keys| likeness::records(self.checker.evidence, keys));
        let mut sources = vec![AnswerSource::Zone(zone)];
        let versions = self.zones_at(zone.apex);
        if versions.len() > 1 && zone.is_signed {
            let mut seen = HashSet::from([None, keys_of(zone)]);
            sources.extend(versions.iter().filter(|other| seen.insert(keys_of(other))).map(AnswerSource::Zone));
        }
        sources
    }

    /// A referral without a DS answers the question for that DS too.
    fn whole_replies(&self, question: &Question) -> Vec<&'a Message> {
        let mut replies = self.replies.of_kind(question, ReplyKind::Answer);
        replies.extend(self.replies.of_kind(question, ReplyKind::AnswerOnly));
        if question.rtype == Type::DS {
            replies.extend(self.replies.referrals_without_ds(&question.name));
        }
        replies
    }

    fn answers(&self, question: &Question) -> Vec<AnswerSource<'a>> {
        let mut replies = self.whole_replies(question);
        // A reply to a query without DO adds nothing to one that has the same records and their signatures.
        if replies.iter().any(|reply| !reply.dnssec_ok) {
            let signed: HashSet<Vec<u8>> = replies
                .iter()
                .filter(|reply| reply.dnssec_ok)
                .map(|reply| likeness::answer(self.checker.evidence, self.replies, reply))
                .collect();
            replies.retain(|reply| {
                reply.dnssec_ok || !signed.contains(&likeness::answer(self.checker.evidence, self.replies, reply))
            });
        }
        let source = |reply: &'a Message| match self.replies.kind(reply) {
            ReplyKind::AnswerOnly => AnswerSource::Records(SourceId::Reply(reply.group)),
            _ => AnswerSource::Reply(reply),
        };
        replies.into_iter().map(source).collect()
    }

    /// The whole replies to a question, and the other versions of its answer that a server has evidently given.
    fn replies_and_signed_records(&self, question: &Question) -> Vec<AnswerSource<'a>> {
        let replies = self.answers(question);
        let is_in_referral = |rrset: &Rrset| {
            let reply = self.checker.evidence.reply_with(rrset);
            question.rtype == Type::DS && reply.is_some_and(|reply| self.replies.kind(reply) == ReplyKind::Referral)
        };
        let has_no_question =
            |rrset: &Rrset| self.checker.evidence.reply_with(rrset).is_none_or(|reply| reply.question.is_none());
        let mut loose = self.loose(question);
        if !loose.iter().any(|rrset| rrset.is_signed() && has_no_question(rrset)) && replies.is_empty() {
            return Vec::new();
        }
        let is_served = |rrset: &Rrset| rrset.is_signed() || !matches!(rrset.source, SourceId::Text(_));
        loose.retain(|rrset| is_served(rrset) && (has_no_question(rrset) || is_in_referral(rrset)));
        replies.into_iter().chain(records(&loose)).collect()
    }

    /// What there is on a question that has no whole reply.
    fn scraps(&self, question: &Question) -> Vec<AnswerSource<'a>> {
        let tries = self.replies_only(question);
        if !tries.is_empty() {
            return tries;
        }
        let loose = self.loose(question);
        if !loose.is_empty() {
            return records(&loose);
        }
        // Other blocks answer other questions. They must not make up for what the first one lacks.
        let index = self.checker.evidence.index;
        let soas = question.name.ancestors().flat_map(|zone| index.find(&zone, Type::SOA));
        let denials: Vec<&Rrset> = soas.filter(|soa| self.is_first_block(soa.source)).collect();
        if denials.is_empty() || is_chain_type(question.rtype) {
            vec![AnswerSource::Anywhere]
        } else {
            records(&denials)
        }
    }

    /// The loose RRsets that answer a question, or are an alias for it.
    fn loose(&self, question: &Question) -> Vec<&'a Rrset> {
        let evidence = self.checker.evidence;
        let mut rrsets: Vec<&Rrset> = Vec::new();
        if matches!(question.rtype, Type::DS | Type::DNSKEY) {
            rrsets.extend(evidence.index.find(&question.name, question.rtype));
        } else {
            let answers =
                |rrset: &&Rrset| [Type::ANY, rrset.rtype].contains(&question.rtype) || rrset.rtype == Type::CNAME;
            rrsets.extend(evidence.index.at(&question.name).iter().filter(answers));
            rrsets.extend(question.name.ancestors().skip(1).flat_map(|above| evidence.index.find(&above, Type::DNAME)));
            rrsets.retain(|rrset| rrset.class == Class::IN);
        }
        rrsets.retain(|rrset| self.is_loose(rrset));
        // Unsigned copies of signed records are as a rule glue, or something to compare. In an archive they may be
        // what a server really gave.
        if rrsets.iter().any(|rrset| rrset.is_signed()) {
            let may_be_served =
                |rrset: &Rrset| matches!(rrset.source, SourceId::Block(_)) || evidence.expects_signatures(rrset);
            rrsets.retain(|rrset| rrset.is_signed() || may_be_served(rrset));
        } else if rrsets.iter().any(|rrset| evidence.is_complete(rrset)) {
            rrsets.retain(|rrset| evidence.is_complete(rrset));
        }
        rrsets
    }

    /// One source of each group that validates alike, in an order that does not depend on the input's.
    fn without_repeats(&self, question: &Question, sources: Vec<AnswerSource<'a>>) -> Vec<AnswerSource<'a>> {
        if sources.len() == 1 {
            return sources;
        }
        let summary = |source| Summary::new(&self.checker, self.replies, question, source);
        let mut summaries: Vec<(Summary, AnswerSource)> =
            sources.into_iter().map(|source| (summary(source), source)).collect();
        sort::by(&mut summaries, |a, b| a.0.cmp(&b.0));
        let mut distinct = Vec::new();
        for alike in summaries.chunk_by(|a, b| a.0.means_the_same(&b.0)) {
            let (_, first) = alike[0];
            if let Some(group) = first.group() {
                let twins = alike[1..].iter().filter_map(|(_, source)| source.group());
                self.twins.borrow_mut().insert(group, twins.collect());
            }
            distinct.push(first);
        }
        distinct
    }
}

/// The sources of these RRsets, each once.
fn records<'a>(rrsets: &[&Rrset]) -> Vec<AnswerSource<'a>> {
    let mut ids: Vec<SourceId> = rrsets.iter().map(|rrset| rrset.source).collect();
    sort::ascending(&mut ids);
    ids.dedup();
    ids.into_iter().map(AnswerSource::Records).collect()
}
