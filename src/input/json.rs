//! JSON of any shape: each object is tried as a DNS message, as one record, and as labelled fields.

use std::ops::Range;

use serde_json::{Map, Value};

use super::bare;
use super::blob::line_at;
use super::json_messages;
use super::labelled::{Fields, is_label};
use super::paste::Paste;
use crate::dns::encoding::quote;
use crate::dns::{Class, Record, Type};
use crate::limits;

pub type Object = Map<String, Value>;

pub struct Json<'p, 'a> {
    pub paste: &'p mut Paste<'a>,
    pub range: Range<usize>,
    /// Where the last value was found in the text.
    cursor: usize,
    /// The time that an enclosing object gives.
    pub retrieved: Option<i64>,
}

/// The first of these members that the object has, whatever its letter case.
pub fn member<'v>(object: &'v Object, names: &[&str]) -> Option<&'v Value> {
    names.iter().find_map(|name| object.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value))
}

pub fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

pub fn number<T: std::str::FromStr>(object: &Object, names: &[&str]) -> Option<T> {
    scalar(member(object, names)?)?.parse().ok()
}

/// Whether a member is a digest given in parts, each of whose names makes a label after "digest".
fn is_compound(label: &str, value: &Value) -> bool {
    let is_part = |(inner, value): (&String, &Value)| scalar(value).is_some() && is_label(&format!("{label} {inner}"));
    label.eq_ignore_ascii_case("digest") && value.as_object().is_some_and(|parts| parts.iter().all(is_part))
}

impl Json<'_, '_> {
    /// Where a value is in the text. The parser keeps no positions, but values come in order, so it is near.
    pub fn find(&mut self, value: &str) -> Range<usize> {
        let text = self.paste.text;
        let window =
            &text[self.cursor..text.floor_char_boundary(self.range.end.min(self.cursor + 16_384 + value.len()))];
        let start = window.find(value).map(|offset| self.cursor + offset);
        self.cursor = start.map_or(self.cursor, |start| start + value.len());
        start.map_or(self.cursor..self.cursor, |start| start..start + value.len())
    }

    pub fn record_type(&self, object: &Object, names: &[&str]) -> Option<Type> {
        self.paste.reader.registry.type_argument(&scalar(member(object, names)?)?).ok()
    }

    /// `{name, type, data}`, as resolvers and providers list records. Returns whether it was one.
    pub fn record(&mut self, format: &'static str, object: &Object) -> Option<()> {
        let (name, rtype) =
            (member(object, &["name", "owner"])?.as_str()?, self.record_type(object, &["type", "rrtype"])?);
        let as_hex = member(object, &["RDATAHEX"]).and_then(Value::as_str);
        let by_type = format!("rdata{}", self.paste.reader.registry.name(rtype));
        let listed = member(
            object,
            &[
                "RDATAHEX",
                &by_type,
                "data",
                "content",
                "rdata",
                "value",
                "rrdatas",
                "records",
                "ResourceRecords",
                "rrSet",
            ],
        )?;
        let items = listed.as_array().map_or(std::slice::from_ref(listed), Vec::as_slice);
        let text_of = |item: &Value| match item {
            Value::Object(inner) => match member(inner, &["RDATAHEX"]).and_then(Value::as_str) {
                Some(hex) => Some((hex.to_owned(), true)),
                None => Some((member(inner, &[&by_type, "content", "value"])?.as_str()?.into(), false)),
            },
            _ => Some((item.as_str()?.into(), as_hex.is_some())),
        };
        for (text, is_hex) in items.iter().map(text_of).collect::<Option<Vec<_>>>()? {
            // Google gives a TXT record as one unquoted text. Long ones are usually split every 255 bytes.
            let strings_joined = rtype == Type::TXT && !is_hex && !text.starts_with('"');
            let data = match () {
                _ if is_hex => format!("\\# {} {text}", text.len() / 2),
                _ if strings_joined && text.is_empty() => "\"\"".into(),
                _ if strings_joined => text.as_bytes().chunks(255).map(quote).collect::<Vec<_>>().join(" "),
                _ => text.clone(),
            };
            let (ttl, class) = (number(object, &["ttl"]), number(object, &["class"]).map_or(Class::IN, Class));
            let record = self.paste.compose(Some(name), rtype, &data);
            let record = record.map(|record| Record {
                ttl: ttl.unwrap_or(record.ttl),
                ttl_given: ttl.is_some(),
                class,
                strings_joined,
                ..record
            });
            let range = self.find(&text);
            self.paste.add(format, record, range);
        }
        Some(())
    }

    fn value(&mut self, label: &str, value: &Value, fields: &mut Fields) {
        match value {
            _ if self.paste.document.is_full() => {}
            Value::Object(object) => self.object(object, fields.inherited()),
            Value::Array(items) => items.iter().for_each(|item| self.value(label, item, fields)),
            _ => {
                let Some(text) = scalar(value).filter(|text| is_label(label) || text.contains(' ')) else { return };
                let range = if text.len() >= 16 { self.find(&text) } else { self.cursor..self.cursor };
                if !fields.put(self.paste, "JSON", label, &text, range.clone())
                    && (text.contains(" IN ") || bare::shape(self.paste.reader.registry, &text).is_some())
                {
                    fields.whole_record(self.paste, "JSON", &text, range);
                }
            }
        }
    }

    fn object(&mut self, object: &Object, mut fields: Fields) {
        if json_messages::read(self, object).or_else(|| self.record("JSON", object)).is_some() {
            return;
        }
        // An object's own values first, since the objects inside it inherit them.
        let is_nested = |value: &Value| {
            value.is_object() || value.as_array().is_some_and(|items| items.iter().any(Value::is_object))
        };
        let start = self.cursor;
        object
            .iter()
            .filter(|(_, value)| !is_nested(value))
            .for_each(|(label, value)| self.value(label, value, &mut fields));
        // `"digest": {"algorithmType": 2, "value": "…"}` is the digest's type and the digest, of this same record.
        for (outer, parts) in object.iter().filter(|(label, value)| is_compound(label, value)) {
            for (inner, value) in parts.as_object().into_iter().flatten() {
                self.value(&format!("{outer} {inner}"), value, &mut fields);
            }
        }
        fields.emit(self.paste);
        let end = std::mem::replace(&mut self.cursor, start);
        object
            .iter()
            .filter(|(label, value)| is_nested(value) && !is_compound(label, value))
            .for_each(|(label, value)| self.value(label, value, &mut fields));
        self.cursor = self.cursor.max(end);
    }
}

pub fn read(paste: &mut Paste, at: usize) -> Option<usize> {
    let (text, line) = (paste.text, line_at(paste.text, at).0.trim_start());
    let opening = line.strip_prefix(['{', '['])?.trim_start();
    let start = super::blob::range_in(text, line).start;
    let window = &text[start..text.floor_char_boundary(start + limits::STRUCTURED_BYTES)];
    if !(opening.is_empty() || opening.starts_with(['"', '{', '['])) || start < paste.json_resumes_at {
        return None;
    }
    let mut values = serde_json::Deserializer::from_str(window).into_iter::<Value>();
    let value = match values.next()? {
        Ok(value) => value,
        Err(error) if error.is_eof() && start + window.len() < text.len() => {
            paste
                .document
                .stop(&format!("{} MiB in one JSON value", limits::STRUCTURED_BYTES >> 20), paste.place(start..start));
            return Some(text.len());
        }
        Err(error) => {
            // The objects inside are tried next. Each try reads on to the same fault, so large ones are tried once.
            let reach: usize = window.split_inclusive('\n').take(error.line()).map(str::len).sum();
            paste.json_resumes_at = if reach > 65_536 { start + reach } else { 0 };
            return None;
        }
    };
    let (range, before) = (start..start + values.byte_offset(), paste.document.extent());
    Json { paste, range: range.clone(), cursor: start, retrieved: None }.value("", &value, &mut Fields::default());
    if paste.document.extent() == before {
        paste.skip(range.clone());
    }
    // Another value may follow on the same line.
    let rest = text[range.end..].trim_start_matches([',', ' ', '\t', '\r']);
    Some(text.len() - rest.strip_prefix('\n').unwrap_or(rest).len())
}
