//! The files of `dnsviz probe`.

use serde_json::Value;

use super::walk::{Json, Object, number, objects};
use crate::dns::encoding::from_base64;
use crate::dns::words::printable;
use crate::dns::{Finding, Message, Server, Transport, time};
use crate::input::claim::Item;
use crate::input::exchange::Event;
use crate::{rules, wire};

const FORMAT: &str = "DNSViz probe";

/// One server's reply, or the error that stands for it. `query` is what was asked.
fn response(json: &mut Json, response: &Object, query: Message, server: Option<Server>) -> Option<()> {
    let is_response = ["time_elapsed", "response_time", "msg_size"].iter().any(|name| response.contains_key(*name));
    if let Some(text) = response.get("message").and_then(Value::as_str).filter(|_| is_response) {
        let place = json.wire(FORMAT, text, from_base64(text).ok()?, query, server);
        if !std::mem::replace(&mut json.has_reencoded_messages, true) {
            let finding = Finding::new(&rules::MESSAGE_REENCODED, "These messages were encoded anew by DNSViz.");
            json.claim.push(Item::Finding(Box::new(finding.at(place))));
        }
        return Some(());
    }
    let question = query.question?;
    let error = response.get("error")?.as_str()?;
    let range = json.find(error);
    let failure = Event::Failed(format!("DNSViz noted {}", printable(error)));
    json.claim.events([
        Event::Start(FORMAT, json.page.place(range)),
        Event::Flags(0),
        Event::Question(question),
        failure,
    ]);
    json.claim
        .events(server.map(Event::Server).into_iter().chain(query.retrieved.map(Event::Time)).chain([Event::End]));
    Some(())
}

/// A query, with its responses by server and then by client.
fn query(json: &mut Json, object: &Object) -> Option<()> {
    let by_server = object.get("responses")?.as_object()?;
    let options = objects(object, &["options"]).next();
    let asked = Message { question: Some(json.question(object)?), retrieved: json.retrieved, ..Message::default() };
    let has_do =
        options.and_then(|options| number(options, &["edns_flags"])).is_some_and(|flags: u32| flags & wire::DO != 0);
    let is_tcp = options.and_then(|options| options.get("tcp")) == Some(&Value::Bool(true));
    let transport = Some(if is_tcp { Transport::Tcp } else { Transport::Udp });
    for (address, by_client) in by_server {
        let server = Server::parse(address).map(|server| Server { transport, ..server });
        for reply in by_client.as_object().into_iter().flat_map(Object::values).filter_map(Value::as_object) {
            // After a failure DNSViz tries again with less, and then only the reply tells what was asked.
            let is_first_try = objects(reply, &["history"]).next().is_none();
            response(json, reply, Message { dnssec_ok: has_do && is_first_try, ..asked.clone() }, server);
        }
    }
    Some(())
}

pub fn read(json: &mut Json, object: &Object) -> Option<()> {
    let started = object.get("analysis_start").and_then(Value::as_str).and_then(time::parse_date);
    json.retrieved = started.filter(|&moment| time::is_representable(moment)).or(json.retrieved);
    let alone = Message { retrieved: json.retrieved, ..Message::default() };
    query(json, object).or_else(|| response(json, object, alone, None))
}
