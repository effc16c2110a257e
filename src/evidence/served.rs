//! The replies of authoritative servers, by the zone that each was asked as a server of.

use std::net::IpAddr;

use super::{Evidence, Replies, ReplyKind, holder};
use crate::dns::{Heard, Manner, Message, Name, Question, Section, Transport, Trouble, Type, flag, sort};

/// One query to one server. For pasted replies, as much of that as they show.
#[derive(Clone)]
pub(crate) struct Served<'a> {
    pub zone: Name,
    pub address: IpAddr,
    pub question: &'a Question,
    pub manner: Manner,
    pub heard: Heard,
    pub reply: &'a Message,
}

/// The zone that a pasted reply is from: the one that signed it or whose SOA it has, else the closest that is known.
fn zone_of(evidence: Evidence, replies: &Replies, reply: &Message, question: &Question) -> Name {
    let mut authority = replies.section(reply, Section::Authority);
    let cut = authority.find(|rrset| rrset.rtype == Type::NS).filter(|_| replies.kind(reply) == ReplyKind::Referral);
    let name = cut.map_or_else(|| holder(&question.name, question.rtype), |cut| holder(&cut.owner, Type::DS));
    let is_apex = |name: &Name| {
        evidence
            .index
            .at(name)
            .iter()
            .any(|rrset| matches!(rrset.rtype, Type::SOA | Type::NS | Type::DNSKEY | Type::DS))
    };
    let signers: Vec<Name> =
        replies.rrsets(reply).iter().flat_map(|rrset| evidence.signatures(rrset)).map(|one| one.signer).collect();
    name.ancestors().find(|zone| is_apex(zone) || signers.contains(zone)).unwrap_or(name)
}

fn pasted<'a>(evidence: Evidence<'a>, replies: &Replies<'a>, reply: &'a Message) -> Option<Served<'a>> {
    let server = evidence.document.server(reply.group).filter(|_| replies.has(reply))?;
    let question = reply.question.as_ref()?;
    let heard = match replies.kind(reply) {
        // A resolver's replies say nothing of any one server.
        _ if reply.has(flag::RA) && !reply.has(flag::AA) => return None,
        _ if evidence.document.abridged(reply.group).is_some() && reply.failure.is_none() => Heard::Answer,
        ReplyKind::Failure if reply.failure.is_some() => Heard::Nothing(Trouble::Timeout),
        ReplyKind::Failure if reply.is_conclusive() => Heard::Lame,
        ReplyKind::Failure => Heard::ErrorCode,
        ReplyKind::Partial => Heard::Truncated,
        ReplyKind::Answer if !reply.has(flag::AA) => Heard::Lame,
        _ => Heard::Answer,
    };
    let manner = if server.transport == Some(Transport::Tcp) { Manner::Tcp } else { Manner::Usual };
    let zone = zone_of(evidence, replies, reply, question).to_lowercase();
    Some(Served { zone, address: server.address, question, manner, heard, reply })
}

/// By zone and then by address.
pub(crate) fn served<'a>(evidence: Evidence<'a>, replies: &Replies<'a>) -> Vec<Served<'a>> {
    let document = evidence.document;
    let mut all: Vec<Served> = match evidence.probe() {
        Some(probe) => {
            let of_exchange = |exchange: &crate::dns::Exchange| {
                let reply = document.message(exchange.group)?;
                let crate::dns::Exchange { address, manner, heard, .. } = *exchange;
                Some(Served {
                    zone: exchange.zone.clone(),
                    address,
                    question: reply.question.as_ref()?,
                    manner,
                    heard,
                    reply,
                })
            };
            // Only some servers are greeted, so nothing may rest on that.
            probe.exchanges.iter().filter(|one| one.manner != Manner::Greeting).filter_map(of_exchange).collect()
        }
        None => evidence.messages().filter_map(|reply| pasted(evidence, replies, reply)).collect(),
    };
    let order = |one: &Served<'a>| (one.address, &one.question.name, one.question.rtype, one.manner);
    sort::by(&mut all, |a, b| a.zone.cmp(&b.zone).then_with(|| order(a).cmp(&order(b))));
    all
}

impl Served<'_> {
    pub fn is_answer(&self) -> bool {
        self.heard == Heard::Answer
    }

    /// The command that puts the same query again.
    pub fn dig(&self, evidence: Evidence) -> String {
        let name = if self.manner == Manner::MixedCase {
            crate::wire::mixed_case(&self.question.name)
        } else {
            self.question.name.clone()
        };
        let rtype = crate::dns::words::shell_word(&evidence.registry.name(self.question.rtype));
        format!(
            "dig @{} +norec {} {} {rtype}",
            self.address,
            self.manner.dig_options(),
            crate::dns::words::shell_word(&name.to_string())
        )
    }
}
