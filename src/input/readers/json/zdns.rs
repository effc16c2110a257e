//! zdns's results, one name to a line, each with a result for each type that was asked for.

use std::net::SocketAddr;

use serde_json::Value;

use super::messages::section;
use super::walk::{Json, Object, member, objects};
use crate::dns::words::printable;
use crate::dns::{Question, Rcode, Section, Server, flag, time};
use crate::input::exchange::Event;

const FORMAT: &str = "zdns results";
const SECTIONS: [(Section, &str); 3] =
    [(Section::Answer, "answers"), (Section::Authority, "authorities"), (Section::Additional, "additionals")];

fn result(json: &mut Json, question: Question, result: &Object, status: &str) {
    let no_data = Object::new();
    let data = objects(result, &["data"]).next().unwrap_or(&no_data);
    let is_authoritative =
        objects(data, &["flags"]).any(|flags| member(flags, &["authoritative"]) == Some(&Value::Bool(true)));
    let flags = flag::QR | if is_authoritative { flag::AA } else { flag::RA };
    let mut events = vec![Event::Start(FORMAT, json.place()), Event::Question(question)];
    match Rcode::parse(status) {
        Some(rcode) => events.extend([Event::Rcode(rcode), Event::Flags(flags)]),
        None => events.extend([Event::Flags(0), Event::Failed(format!("zdns noted {}", printable(status)))]),
    }
    let resolver = data.get("resolver").and_then(|address| address.as_str()?.parse::<SocketAddr>().ok());
    events.extend(
        resolver.map(|socket| Event::Server(Server { address: socket.ip(), port: socket.port(), transport: None })),
    );
    events.extend(result.get("timestamp").and_then(Value::as_str).and_then(time::parse_date).map(Event::Time));
    json.claim.events(events);
    for (kind, name) in SECTIONS {
        section(json, FORMAT, kind, objects(data, &[name]));
    }
    json.claim.events([Event::End]);
}

pub fn read(json: &mut Json, object: &Object) -> Option<()> {
    let name = object.get("name")?.as_str()?;
    let mut found = None;
    for (rtype, value) in object.get("results")?.as_object()? {
        let status = value.get("status").and_then(Value::as_str);
        if let (Some(question), Some(one), Some(status)) = (json.page.question(name, rtype), value.as_object(), status)
        {
            result(json, question, one, status);
            found = Some(());
        }
    }
    found
}
