//! The results of RIPE Atlas's DNS measurements.

use serde_json::Value;

use super::walk::{Json, Object, number, objects};
use crate::dns::encoding::from_base64;
use crate::dns::{LogEntry, Message, Reported, Server, Transport, time};
use crate::input::claim::Item;

const FORMAT: &str = "RIPE Atlas results";

/// One probe's query to one server. A probe that asks its own resolvers has several, under `resultset`.
pub fn read(json: &mut Json, object: &Object) -> Option<()> {
    let text_of = |name| object.get(name).and_then(Value::as_str);
    let Some(text) = objects(object, &["result"]).next().and_then(|result| result.get("abuf")?.as_str()) else {
        let (error, _) =
            objects(object, &["error"]).next().filter(|_| object.contains_key("dst_addr"))?.iter().next()?;
        let entry = LogEntry::new("A RIPE Atlas probe", Reported::NoReply, error, json.place());
        json.claim.items.extend([Item::Format(FORMAT), Item::Logged(entry)]);
        return Some(());
    };
    let transport = Some(if text_of("proto") == Some("TCP") { Transport::Tcp } else { Transport::Udp });
    let server = text_of("dst_addr").and_then(Server::parse).map(|server| Server { transport, ..server });
    let retrieved = number(object, &["timestamp", "time"]).filter(|&moment| time::is_representable(moment));
    json.wire(FORMAT, text, from_base64(text).ok()?, Message { retrieved, ..Message::default() }, server);
    Some(())
}
