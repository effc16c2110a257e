//! `{name, type, data}`, as resolvers and providers list records.

use serde_json::Value;

use super::record_fields;
use super::walk::{Json, Object, items, member, number};
use crate::dns::encoding::quote;
use crate::dns::{Class, Record, Type};

const DATA_MEMBERS: [&str; 9] =
    ["data", "content", "rdata", "value", "rrdatas", "records", "ResourceRecords", "rrSet", "answer"];

/// One record's data, in the way that it was given.
enum Data {
    Text(String),
    Hex(String),
}

impl Data {
    fn of(item: &Value, is_hex: bool, by_type: &str) -> Option<Self> {
        let Value::Object(inner) = item else {
            let text = item.as_str()?.into();
            return Some(if is_hex { Self::Hex(text) } else { Self::Text(text) });
        };
        match member(inner, &["RDATAHEX"]).and_then(Value::as_str) {
            Some(hex) => Some(Self::Hex(hex.into())),
            None => Some(Self::Text(member(inner, &[by_type, "content", "value"])?.as_str()?.into())),
        }
    }
}

/// The data of each record that an object holds.
fn all_data(json: &Json, object: &Object, rtype: Type) -> Option<Vec<Data>> {
    let by_type = format!("rdata{}", json.page.registry.name(rtype));
    let in_hex = member(object, &["RDATAHEX"]);
    let listed = in_hex.or_else(|| member(object, &[&by_type]));
    // zdns has a record's fields beside its name, and Technitium has them under RDATA.
    let fields = object.get("RDATA").and_then(Value::as_object).unwrap_or(object);
    let has_fields = listed.is_none() && member(object, &["class"]).is_some() && member(object, &["ttl"]).is_some();
    if has_fields && let Some(text) = record_fields::data(json.page.registry, rtype, fields) {
        return Some(vec![Data::Text(text)]);
    }
    let listed = listed.or_else(|| member(object, &DATA_MEMBERS))?;
    items(listed).iter().map(|item| Data::of(item, in_hex.is_some(), &by_type)).collect()
}

pub fn read(json: &mut Json, format: &'static str, object: &Object) -> Option<()> {
    let name = member(object, &["name", "owner"])?.as_str()?;
    let rtype = json.record_type(object, &["type", "rrtype"])?;
    let ttl = number(object, &["ttl"]);
    let class = number(object, &["class"]).map_or(Class::IN, Class);
    for data in all_data(json, object, rtype)? {
        // Google gives a TXT record as one unquoted text. Long ones are usually split every 255 bytes.
        let strings_joined = rtype == Type::TXT && matches!(&data, Data::Text(text) if !text.starts_with('"'));
        let (Data::Text(given) | Data::Hex(given)) = &data;
        let text = match &data {
            Data::Hex(hex) => format!("\\# {} {hex}", hex.len() / 2),
            Data::Text(text) if strings_joined && text.is_empty() => "\"\"".into(),
            Data::Text(text) if strings_joined => text.as_bytes().chunks(255).map(quote).collect::<Vec<_>>().join(" "),
            Data::Text(text) => text.clone(),
        };
        let with_details = |record: Record| Record {
            ttl: ttl.unwrap_or(record.ttl),
            ttl_given: ttl.is_some(),
            class,
            strings_joined,
            ..record
        };
        let record = json.page.compose(Some(name), rtype, &text).map(with_details);
        let mut range = json.find(given);
        if range.is_empty() {
            range = json.find(given.rsplit(' ').next().unwrap_or_default());
        }
        json.claim.record(format, record, range);
    }
    Some(())
}
