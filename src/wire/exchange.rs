//! A probe's queries to authoritative servers, and how their replies are taken into the evidence.

use std::net::IpAddr;

use super::edns::{self, DO};
use super::message::{Outline, read_message};
use crate::dns::encoding::u16_at;
use crate::dns::{
    Class, Document, Exchange, Heard, Manner, Message, Name, Place, Question, Rcode, Record, Section, Server,
    Transport, Trouble, Type, flag,
};
use crate::types::Registry;

const COOKIE: u16 = 10;
/// The flag and the option that RFC 8906 8.2 tests with.
pub(crate) const UNKNOWN_FLAG: u32 = 0x80;
pub(crate) const UNKNOWN_OPTION: u16 = 100;
/// What resolvers have used since DNS Flag Day 2020, to keep clear of fragments.
const USUAL_SIZE: u16 = 1232;

/// The ID, and then the client cookie.
pub type Randomness = [u8; 10];

/// A name in letters of both cases, as resolvers send it to make forgery harder.
pub(crate) fn mixed_case(name: &Name) -> Name {
    let mut wire = name.to_lowercase().wire().to_vec();
    // A label's length is below 64, and so is never a letter.
    wire.iter_mut().filter(|byte| byte.is_ascii_lowercase()).step_by(2).for_each(u8::make_ascii_uppercase);
    Name::split(&wire).map_or_else(|| name.clone(), |(mixed, _)| mixed)
}

pub(crate) fn query_to_server(question: &Question, manner: Manner, random: Randomness) -> Vec<u8> {
    let name = if manner == Manner::MixedCase { mixed_case(&question.name) } else { question.name.to_lowercase() };
    let has_edns = manner != Manner::Plain;
    let mut out = vec![random[0], random[1], 0, 0, 0, 1, 0, 0, 0, 0, 0, has_edns.into()];
    out.extend([name.wire(), &question.rtype.0.to_be_bytes(), &Class::IN.0.to_be_bytes()].concat());
    let option = |code: u16, value: &[u8]| [&code.to_be_bytes(), &(value.len() as u16).to_be_bytes(), value].concat();
    let (size, flags, options) = match manner {
        Manner::Plain => return out,
        Manner::Usual => (USUAL_SIZE, DO, option(COOKIE, &random[2..])),
        Manner::NoCookie | Manner::Tcp | Manner::Greeting => (USUAL_SIZE, DO, Vec::new()),
        Manner::Small => (512, DO, Vec::new()),
        Manner::MixedCase => (USUAL_SIZE, 0, Vec::new()),
        Manner::NextVersion => (USUAL_SIZE, 1 << 16, Vec::new()),
        Manner::Unknowns => (USUAL_SIZE, UNKNOWN_FLAG, option(UNKNOWN_OPTION, &[])),
    };
    out.extend(Record { class: Class(size), ..Record::new(Name::root(), Type::OPT, flags, options) }.wire());
    out
}

pub(crate) fn question_of(message: &[u8]) -> Option<Question> {
    Outline::of(message).questions.into_iter().next().map(|(_, question, _)| question)
}

/// Whether a message is the reply to a query: it has its ID and its question. An error need not repeat the question.
pub fn is_reply_to(query: &[u8], reply: &[u8]) -> bool {
    let Some(flags) = u16_at(reply, 2).filter(|flags| flags & flag::QR != 0 && reply.len() >= 12) else { return false };
    let asked = |message| {
        Outline::of(message).questions.into_iter().map(|(_, question, class)| (question, class)).collect::<Vec<_>>()
    };
    let may_be_bare =
        flags & flag::TC != 0 || !matches!(Outline::of(reply).rcode(reply), Rcode::NOERROR | Rcode::NXDOMAIN);
    reply.get(..2) == query.get(..2) && (asked(reply) == asked(query) || (may_be_bare && u16_at(reply, 4) == Some(0)))
}

/// A message's OPT record.
pub(crate) struct Edns<'a> {
    pub version: u8,
    pub flags: u32,
    options: &'a [u8],
}

impl<'a> Edns<'a> {
    pub fn of(message: &'a [u8]) -> Option<Self> {
        let outline = Outline::of(message);
        let opt = outline.opt()?;
        Some(Self { version: (opt.ttl >> 16) as u8, flags: opt.ttl & 0xFFFF, options: &message[opt.rdata.clone()] })
    }

    pub fn option(&self, wanted: u16) -> Option<&'a [u8]> {
        edns::options(self.options).flatten().find(|&(_, code, _)| code == wanted).map(|(.., value)| value)
    }

    pub fn cookie(&self) -> Option<&'a [u8]> {
        self.option(COOKIE)
    }
}

/// RFC 7873 5.3: the client's own eight bytes, and then 8 to 32 of the server's.
fn has_wrong_cookie(query: &[u8], reply: &[u8]) -> bool {
    let cookie = |message| Edns::of(message)?.cookie();
    cookie(query)
        .zip(cookie(reply))
        .is_some_and(|(sent, got)| !got.starts_with(sent) || !matches!(got.len(), 8 | 16..=40))
}

fn heard(zone: &Name, question: &Question, query: &[u8], reply: &[u8]) -> Heard {
    let outline = Outline::of(reply);
    let flags = u16_at(reply, 2).unwrap_or(0);
    let leads_closer = |(section, raw): &(Section, super::RawRecord)| {
        (*section, raw.rtype) == (Section::Authority, Type::NS)
            && raw.owner.is_below(zone)
            && question.name.is_within(&raw.owner)
    };
    let has_answer = outline.records.iter().any(|(section, _)| *section == Section::Answer);
    if flags & flag::TC != 0 {
        Heard::Truncated
    } else if outline.fault.is_some() {
        Heard::Malformed
    } else if !matches!(outline.rcode(reply), Rcode::NOERROR | Rcode::NXDOMAIN | Rcode::YXDOMAIN) {
        Heard::ErrorCode
    } else if has_wrong_cookie(query, reply) {
        Heard::WrongCookie
    } else if flags & flag::AA != 0 || (!has_answer && outline.records.iter().any(leads_closer)) {
        Heard::Answer
    } else {
        Heard::Lame
    }
}

/// One query and what came of it.
pub(crate) struct Exchanged {
    pub address: IpAddr,
    pub zone: Name,
    pub manner: Manner,
    pub query: Vec<u8>,
    pub reply: Result<Vec<u8>, Trouble>,
    pub time: i64,
    /// Where saved evidence has it.
    pub place: Place,
}

/// Adds an exchange to a probe's evidence. Its records are kept only as far as a resolver would believe them.
pub(crate) fn read_exchange(document: &mut Document, registry: &Registry, exchanged: Exchanged) {
    let Exchanged { address, zone, manner, query, reply, time, place } = exchanged;
    let Some(question) = question_of(&query) else { return };
    let reply = reply.and_then(|reply| if is_reply_to(&query, &reply) { Ok(reply) } else { Err(Trouble::Garbled) });
    let heard =
        reply.as_ref().map_or_else(|trouble| Heard::Nothing(*trouble), |reply| heard(&zone, &question, &query, reply));
    let is_discarded = matches!(heard, Heard::Lame | Heard::WrongCookie | Heard::Truncated | Heard::Malformed);
    let known = Message {
        question: Some(question.clone()),
        dnssec_ok: manner.is_for_evidence(),
        retrieved: Some(time),
        witness: is_discarded || !manner.is_for_evidence(),
        place,
        ..Message::default()
    };
    let (first_record, messages) = (document.records.len(), document.messages.len());
    // A server's faults are not the input's: they are found from the exchange.
    let findings = std::mem::take(&mut document.findings);
    match reply {
        Ok(bytes) => read_message(
            document,
            registry,
            &format!("{address}'s reply to {} {}", question.name, registry.name(question.rtype)),
            bytes,
            known,
        ),
        Err(trouble) => {
            let group = document.new_group();
            document.push_message(Message { group, failure: Some(trouble.words().into()), ..known });
        }
    }
    let of_reading = std::mem::replace(&mut document.findings, findings).into_vec();
    document.findings.extend(of_reading.into_iter().filter(|finding| *finding.rule == crate::rules::LIMIT_EXCEEDED));
    // RFC 2181 5.4.1: a server is not believed about other zones than the one that it was asked as.
    let own = document.records.split_off(first_record);
    document.records.extend(own.into_iter().filter(|record| record.owner.is_within(&zone)));
    let Some(group) = document.messages.get(messages).map(|message| message.group) else { return };
    let transport = Some(if manner == Manner::Tcp { Transport::Tcp } else { Transport::Udp });
    document.set_server(group, Server { address, port: Server::USUAL_PORT, transport });
    document.current().probe.get_or_insert_default().exchanges.push(Exchange {
        group,
        address,
        zone,
        manner,
        query,
        heard,
    });
}
