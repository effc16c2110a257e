//! A capture may span days. A server's replies from different times are then not all in one resolver's cache.

use std::collections::{HashMap, HashSet};

use super::versions::AnswerSource;
use crate::dns::{Message, Question};
use crate::evidence::{Evidence, Replies};

/// Replies this close together are from one look at a domain.
pub(super) const SAME_TIME: i64 = 600;

pub(super) fn asked_again<'a>(replies: &Replies<'a>) -> HashSet<&'a Question> {
    let spans_time = |question: &&Question| {
        let times = || replies.to(question).iter().filter_map(|reply| reply.retrieved);
        times().min().zip(times().max()).is_some_and(|(first, last)| last - first > SAME_TIME)
    };
    replies.questions.iter().copied().filter(spans_time).collect()
}

/// How far a moment lies outside the time for which a reply could be cached.
fn distance(evidence: Evidence, replies: &Replies, reply: &Message, moment: i64) -> i64 {
    let Some(retrieved) = reply.retrieved else { return 0 };
    let ttl = replies.rrsets(reply).iter().map(|rrset| evidence.first_record(rrset).ttl).max().unwrap_or(0);
    let too_early = retrieved - SAME_TIME - moment;
    let too_late = moment - retrieved - i64::from(ttl).max(SAME_TIME);
    too_early.max(too_late).max(0)
}

/// Of each server's replies, keeps those that a cache could hold at a moment, or else the nearest.
pub(super) fn keep_current(evidence: Evidence, replies: &Replies, sources: &mut Vec<AnswerSource>, moment: i64) {
    let document = evidence.document;
    let placing = |source: &AnswerSource| {
        let reply = document.message(source.group()?)?;
        Some((document.server(reply.group).map(|server| server.address), distance(evidence, replies, reply, moment)))
    };
    let mut nearest = HashMap::new();
    for (server, distance) in sources.iter().filter_map(placing) {
        let least = nearest.entry(server).or_insert(distance);
        *least = distance.min(*least);
    }
    sources.retain(|source| placing(source).is_none_or(|(server, distance)| nearest[&server] == distance));
}
