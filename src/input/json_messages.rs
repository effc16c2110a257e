//! Whole messages in JSON: the DoH answers of Google and Cloudflare, RFC 8427, and DNSViz's probe files.

use serde_json::Value;

use super::json::{Json, Object, member, number, scalar};
use super::transcript;
use crate::dns::encoding::{decimal, from_base64, from_hex};
use crate::dns::words::printable;
use crate::dns::{Finding, Message, Name, Place, Question, Rcode, Section, Server, Transport, Type, flag, time};
use crate::{rules, wire};

fn objects<'v>(object: &'v Object, names: &[&str]) -> impl Iterator<Item = &'v Object> + use<'v> {
    let items = member(object, names)
        .map_or(&[][..], |value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
    items.iter().filter_map(Value::as_object)
}

fn question(json: &Json, object: &Object) -> Option<Question> {
    let holder = objects(object, &["Question", "questionRRs"]).next().unwrap_or(object);
    let name = member(holder, &["name", "QNAME"])?.as_str()?;
    Some(Question {
        name: Name::parse(if name.is_empty() { "." } else { name }).ok()?,
        rtype: json.record_type(holder, &["type", "QTYPE"])?,
    })
}

fn extended_errors(object: &Object) -> Vec<(u16, String)> {
    let text = |error: &Object| printable(&member(error, &["extra_text"]).and_then(scalar).unwrap_or_default());
    let listed = objects(object, &["extended_dns_errors"])
        .filter_map(|error| Some((number(error, &["info_code"])?, text(error))));
    let comments = member(object, &["Comment"]).and_then(Value::as_array).into_iter().flatten();
    let in_comments = comments.filter_map(|comment| {
        let (code, text) = comment.as_str()?.strip_prefix("EDE(")?.split_once("):")?;
        Some((decimal(code)?, printable(text.trim())))
    });
    listed.chain(in_comments).collect()
}

fn in_sections(json: &mut Json, object: &Object) -> Option<()> {
    let (rcode, question) = (Rcode(number(object, &["Status", "RCODE"])?), question(json, object)?);
    let format = if object.contains_key("RCODE") { "RFC 8427 JSON" } else { "DoH JSON" };
    let is_set = |name: &str| member(object, &[name]).map_or(name == "qr", |value| *value == true || *value == 1);
    let is_opt = |record: &Object| number(record, &["type"]) == Some(Type::OPT.0);
    let place = json.paste.place(json.range.clone());
    let message = transcript::open(json.paste, format, place);
    *message = Message {
        question: Some(question),
        rcode,
        flags: flag::NAMES.iter().filter(|(name, _)| is_set(name)).map(|(_, bit)| bit).sum(),
        dnssec_ok: objects(object, &["additionalRRs"])
            .any(|record| is_opt(record) && number(record, &["TTL"]).is_some_and(|ttl: u32| ttl & 0x8000 != 0)),
        extended_errors: extended_errors(object),
        retrieved: member(object, &["dateSeconds"])
            .and_then(scalar)
            .and_then(|seconds| decimal(seconds.split('.').next()?))
            .filter(|&moment| time::is_representable(moment)),
        ..message.clone()
    };
    for section in Section::ALL {
        json.paste.reader.section = section;
        for record in
            objects(object, &[section.name(), &format!("{}RRs", section.name())]).filter(|record| !is_opt(record))
        {
            if json.record(format, record).is_none() {
                json.paste.add(
                    format,
                    Err("a record in the JSON lacks its name, type or data".into()),
                    json.range.clone(),
                );
            }
        }
    }
    transcript::close(json.paste);
    Some(())
}

fn read_wire(json: &mut Json, text: &str, bytes: Vec<u8>, known: Message) -> Place {
    let range = json.find(text);
    let paste = &mut *json.paste;
    transcript::close(paste);
    let place = paste.place(range);
    let name = format!("message {}", paste.document.messages.len() + 1);
    wire::read_message(paste.document, paste.reader.registry, &name, bytes, Message { place, ..known });
    place
}

/// RFC 8427's message in hex.
fn in_hex(json: &mut Json, object: &Object) -> Option<()> {
    let text = object.get("messageOctetsHEX")?.as_str()?;
    read_wire(json, text, from_hex(text).ok()?, Message::default());
    json.paste.document.note_format("RFC 8427 JSON");
    Some(())
}

/// One server's reply in a DNSViz file, or the error that stands for it. `query` is what was asked.
fn dnsviz_response(json: &mut Json, response: &Object, query: Message) -> Option<()> {
    let is_response = ["time_elapsed", "response_time", "msg_size"].iter().any(|name| response.contains_key(*name));
    if let Some(text) = response.get("message").and_then(Value::as_str).filter(|_| is_response) {
        let place = read_wire(json, text, from_base64(text).ok()?, query);
        if !json.paste.document.findings.has(&rules::MESSAGE_REENCODED) {
            let finding = Finding::new(&rules::MESSAGE_REENCODED, "These messages were encoded anew by DNSViz.");
            json.paste.document.findings.push(finding.at(place));
        }
    } else {
        let error = response.get("error")?.as_str().filter(|_| query.question.is_some())?;
        transcript::close(json.paste);
        let range = json.find(error);
        let failure = Some(format!("DNSViz noted {}", printable(error)));
        let group = json.paste.document.new_group();
        let place = json.paste.place(range);
        json.paste.document.push_message(Message { group, failure, place, ..query });
    }
    json.paste.document.note_format("DNSViz probe");
    Some(())
}

/// A query of a DNSViz file, with its responses by server and then by client.
fn dnsviz_query(json: &mut Json, object: &Object) -> Option<()> {
    const DO: u32 = 0x8000;
    let by_server = object.get("responses")?.as_object()?;
    let options = objects(object, &["options"]).next();
    let query = Message { question: Some(question(json, object)?), retrieved: json.retrieved, ..Message::default() };
    let asks_for_signatures =
        options.and_then(|options| number(options, &["edns_flags"])).is_some_and(|flags: u32| flags & DO != 0);
    let transport = if options.and_then(|options| options.get("tcp")) == Some(&Value::Bool(true)) {
        Transport::Tcp
    } else {
        Transport::Udp
    };
    for (address, by_client) in by_server {
        for response in by_client.as_object().into_iter().flat_map(Object::values).filter_map(Value::as_object) {
            // After a failure DNSViz tries again with less, and then only the reply tells what was asked.
            let is_first_try = objects(response, &["history"]).next().is_none();
            let query = Message { dnssec_ok: asks_for_signatures && is_first_try, ..query.clone() };
            let is_read = !json.paste.document.is_full() && dnsviz_response(json, response, query).is_some();
            let document = &mut *json.paste.document;
            if let Some((server, reply)) = Server::parse(address).zip(document.messages.last()).filter(|_| is_read) {
                document.set_server(reply.group, Server { transport: Some(transport), ..server });
            }
        }
    }
    Some(())
}

/// Reads the object if it is a message.
pub fn read(json: &mut Json, object: &Object) -> Option<()> {
    let started = object.get("analysis_start").and_then(Value::as_str).and_then(time::parse_date);
    json.retrieved = started.filter(|&moment| time::is_representable(moment)).or(json.retrieved);
    let alone = Message { retrieved: json.retrieved, ..Message::default() };
    dnsviz_query(json, object)
        .or_else(|| dnsviz_response(json, object, alone))
        .or_else(|| in_hex(json, object))
        .or_else(|| in_sections(json, object))
}
