//! Whole messages in JSON: the DoH answers of Google and Cloudflare, RFC 8427, and Technitium's client.

use serde_json::Value;

use super::records;
use super::walk::{Json, Object, items, member, number, objects, scalar};
use crate::dns::encoding::{decimal, from_hex};
use crate::dns::words::printable;
use crate::dns::{Message, Rcode, Section, Server, Type, flag};
use crate::input::claim::Item;
use crate::input::exchange::Event;
use crate::wire;

/// RFC 8914 4.7.
const DNSSEC_BOGUS: u16 = 6;

/// Technitium's names for the header's bits.
const LONG_FLAGS: [(&str, u16); 6] = [
    ("AuthoritativeAnswer", flag::AA),
    ("Truncation", flag::TC),
    ("RecursionDesired", flag::RD),
    ("RecursionAvailable", flag::RA),
    ("AuthenticData", flag::AD),
    ("CheckingDisabled", flag::CD),
];

fn rcode(object: &Object) -> Option<Rcode> {
    match scalar(member(object, &["Status", "RCODE"])?)?.as_str() {
        "ServerFailure" => Some(Rcode::SERVFAIL),
        code => Rcode::parse(code),
    }
}

fn flags(object: &Object) -> u16 {
    let is_set = |name: &str| member(object, &[name]).map_or(name == "qr", |value| *value == true || *value == 1);
    flag::NAMES.iter().chain(&LONG_FLAGS).filter(|(name, _)| is_set(name)).fold(0, |flags, (_, bit)| flags | bit)
}

fn extended_errors(object: &Object) -> Vec<(u16, String)> {
    let text = |error: &Object| printable(&member(error, &["extra_text"]).and_then(scalar).unwrap_or_default());
    let listed = objects(object, &["extended_dns_errors"])
        .filter_map(|error| Some((number(error, &["info_code"])?, text(error))));
    let in_comments = member(object, &["Comment"]).map_or(&[][..], items).iter().filter_map(|comment| {
        let (code, text) = comment.as_str()?.strip_prefix("EDE(")?.split_once("):")?;
        Some((decimal(code)?, printable(text.trim())))
    });
    let mut errors: Vec<(u16, String)> = listed.chain(in_comments).collect();
    // Google may say it only in words.
    let comment = member(object, &["Comment"])
        .and_then(Value::as_str)
        .filter(|comment| comment.starts_with("DNSSEC validation failure"));
    errors.extend(comment.filter(|_| errors.is_empty()).map(|comment| (DNSSEC_BOGUS, printable(comment))));
    errors
}

/// `"NameServer": "ns.example (192.0.2.1)"`.
fn server(object: &Object) -> Option<Server> {
    let text = member(objects(object, &["Metadata"]).next()?, &["NameServer"])?.as_str()?;
    Server::parse(text.rsplit('(').next()?.trim_end_matches(')'))
}

fn is_opt(json: &Json, record: &Object) -> bool {
    json.record_type(record, &["type"]) == Some(Type::OPT)
}

/// Claims the records of one section of the open reply.
pub fn section<'v>(json: &mut Json, format: &'static str, section: Section, listed: impl Iterator<Item = &'v Object>) {
    json.claim.events([Event::Section(section)]);
    for record in listed {
        let is_pseudo = is_opt(json, record) || member(record, &["type"]).is_some_and(|rtype| rtype == "EDNS0");
        if !is_pseudo && records::read(json, format, record).is_none() {
            let message =
                "A record in the JSON has no data in a form that can be read, so its reply cannot be checked.";
            json.claim.push(Item::Destroyed(message, json.cursor..json.cursor));
        }
    }
}

pub fn in_sections(json: &mut Json, object: &Object) -> Option<()> {
    let rcode = rcode(object)?;
    let question = json.question(object)?;
    let (format, flags) = match object.get("RCODE") {
        Some(Value::String(_)) => ("Technitium JSON", flags(object)),
        Some(_) => ("RFC 8427 JSON", flags(object)),
        None if member(object, &["Status"]).is_some_and(Value::is_number) => ("DoH JSON", flags(object) | flag::RA),
        None => return None,
    };
    let place = json.place();
    let mut events =
        vec![Event::Start(format, place), Event::Question(question), Event::Rcode(rcode), Event::Flags(flags)];
    let has_do =
        |record: &Object| is_opt(json, record) && number(record, &["TTL"]).is_some_and(|ttl: u32| ttl & wire::DO != 0);
    events.extend(objects(object, &["additionalRRs"]).any(has_do).then_some(Event::DnssecOk));
    events.extend(extended_errors(object).into_iter().map(|(code, text)| Event::ExtendedError(code, text, place)));
    events.extend(server(object).map(Event::Server));
    let seconds = member(object, &["dateSeconds"]).and_then(scalar);
    events.extend(seconds.and_then(|seconds| decimal(seconds.split('.').next()?)).map(Event::Time));
    json.claim.events(events);
    for kind in Section::ALL {
        section(json, format, kind, objects(object, &[kind.name(), &format!("{}RRs", kind.name())]));
    }
    json.claim.events([Event::End]);
    Some(())
}

/// RFC 8427's message in hex.
pub fn in_hex(json: &mut Json, object: &Object) -> Option<()> {
    let text = object.get("messageOctetsHEX")?.as_str()?;
    json.wire("RFC 8427 JSON", text, from_hex(text).ok()?, Message::default(), None);
    Some(())
}
