//! Whole messages in JSON: the DoH answers of Google and Cloudflare, RFC 8427, and DNSViz's probe files.

use serde_json::Value;

use super::json::{Json, Object, member, number, scalar};
use super::transcript;
use crate::dns::encoding::{decimal, from_base64, from_hex};
use crate::dns::words::printable;
use crate::dns::{Finding, Message, Name, Question, Rcode, Section, Type, flag, time};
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

fn in_wire_format(json: &mut Json, object: &Object) -> Option<()> {
    let is_probe = ["time_elapsed", "response_time", "msg_size"].iter().any(|name| object.contains_key(*name));
    let text = object.get(if is_probe { "message" } else { "messageOctetsHEX" })?.as_str()?;
    let bytes = if is_probe { from_base64(text) } else { from_hex(text) }.ok()?;
    let range = json.find(text);
    let paste = &mut *json.paste;
    transcript::close(paste);
    let (place, name) = (paste.place(range), format!("message {}", paste.document.messages.len() + 1));
    paste.document.note_format(if is_probe { "DNSViz probe" } else { "RFC 8427 JSON" });
    if is_probe && !paste.document.findings.has(&rules::MESSAGE_REENCODED) {
        paste
            .document
            .findings
            .push(Finding::new(&rules::MESSAGE_REENCODED, "These messages were encoded anew by DNSViz.").at(place));
    }
    wire::read_message(
        paste.document,
        paste.reader.registry,
        &name,
        bytes,
        Message { retrieved: json.retrieved, place, ..Message::default() },
    );
    Some(())
}

/// Reads the object if it is a message.
pub fn read(json: &mut Json, object: &Object) -> Option<()> {
    let started = object.get("analysis_start").and_then(Value::as_str).and_then(time::parse_date);
    json.retrieved = started.filter(|&moment| time::is_representable(moment)).or(json.retrieved);
    in_wire_format(json, object).or_else(|| in_sections(json, object))
}
