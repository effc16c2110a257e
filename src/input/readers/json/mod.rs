//! JSON of any shape: each object is tried as a DNS message, as one record, and as labelled fields.

mod atlas;
mod dnsviz;
mod messages;
mod record_fields;
mod records;
mod walk;
mod zdns;

use serde_json::Value;
use walk::{Json, Object};

use crate::input::claim::{Certainty, Claim, Item, Reader};
use crate::input::form::{Fields, is_label};
use crate::input::page::{Line, Page};
use crate::input::text::shape::shape;
use crate::limits;

/// The kinds of object that are read whole. Each returns `None`, and claims nothing, for any other.
const SHAPES: [fn(&mut Json, &Object) -> Option<()>; 6] =
    [dnsviz::read, atlas::read, zdns::read, messages::in_hex, messages::in_sections, |json, object| {
        records::read(json, "JSON", object)
    }];

/// Whether a member is a digest given in parts, each of whose names makes a label after "digest".
fn is_compound(label: &str, value: &Value) -> bool {
    let is_part =
        |(inner, value): (&String, &Value)| walk::scalar(value).is_some() && is_label(&format!("{label} {inner}"));
    label.eq_ignore_ascii_case("digest") && value.as_object().is_some_and(|parts| parts.iter().all(is_part))
}

/// Some interfaces give a DS's algorithm only inside its identifier: `DS:13343-13-2-AB90…`.
fn algorithm_in_identifier(object: &Object) -> Option<Value> {
    let identifier = walk::member(object, &["id"])?.as_str()?.strip_prefix("DS:")?;
    let [_, algorithm, _, _] = identifier.split('-').collect::<Vec<_>>()[..] else { return None };
    walk::member(object, &["algorithm"]).is_none().then(|| algorithm.into())
}

fn read_value(json: &mut Json, label: &str, value: &Value, fields: &mut Fields) {
    match value {
        Value::Object(object) => read_object(json, object, fields.inherited()),
        Value::Array(items) => items.iter().for_each(|item| read_value(json, label, item, fields)),
        _ => {
            let Some(text) = walk::scalar(value).filter(|text| is_label(label) || text.contains(' ')) else { return };
            let range = if text.len() >= 16 { json.find(&text) } else { json.cursor..json.cursor };
            let is_taken = fields.put(json.page, &mut json.claim, "JSON", label, &text, range.clone());
            if !is_taken && (text.contains(" IN ") || shape(json.page.registry, &text).is_some()) {
                fields.whole_record(json.page, &mut json.claim, "JSON", &text, range);
            }
        }
    }
}

fn read_object(json: &mut Json, object: &Object, mut fields: Fields) {
    if SHAPES.iter().any(|read| read(json, object).is_some()) {
        return;
    }
    // An object's own values first, since the objects inside it inherit them.
    let is_nested =
        |value: &Value| value.is_object() || value.as_array().is_some_and(|items| items.iter().any(Value::is_object));
    let start = json.cursor;
    for (label, value) in object.iter().filter(|(_, value)| !is_nested(value)) {
        read_value(json, label, value, &mut fields);
    }
    if let Some(algorithm) = algorithm_in_identifier(object) {
        read_value(json, "algorithm", &algorithm, &mut fields);
    }
    // `"digest": {"algorithmType": 2, "value": "…"}` is the digest's type and the digest, of this same record.
    for (outer, parts) in object.iter().filter(|(label, value)| is_compound(label, value)) {
        for (inner, value) in parts.as_object().into_iter().flatten() {
            read_value(json, &format!("{outer} {inner}"), value, &mut fields);
        }
    }
    fields.emit(json.page, &mut json.claim);
    let end = std::mem::replace(&mut json.cursor, start);
    for (label, value) in object.iter().filter(|(label, value)| is_nested(value) && !is_compound(label, value)) {
        read_value(json, label, value, &mut fields);
    }
    json.cursor = json.cursor.max(end);
}

/// The rest of a line from where an object starts, if words such as a log's time and program stand before that.
fn behind_log_prefix<'t>(page: &Page, line: Line<'t>) -> Option<&'t str> {
    let at = line.text.find('{').filter(|&at| line.text[at + 1..].trim_start().starts_with('"'))?;
    let prefix = &line.text[..at];
    let is_log = prefix.contains(|c: char| c.is_alphanumeric()) && !prefix.contains('"') && line.comment().is_none();
    (is_log && !page.looks_like_record(line.text)).then(|| &line.text[at..])
}

#[derive(Default)]
pub struct JsonReader {
    /// After a fault the objects inside are tried. Each try reads on to the same fault, so a large value is tried once.
    resumes_at: usize,
}

impl Reader for JsonReader {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        let text = page.text;
        let whole_line = line.text.trim_start();
        let in_log_line = behind_log_prefix(page, line);
        let value_on = in_log_line.unwrap_or(whole_line);
        let opening = value_on.strip_prefix(['{', '['])?.trim_start();
        let start = page.range_of(value_on).start;
        if !(opening.is_empty() || opening.starts_with(['"', '{', '['])) || start < self.resumes_at {
            return None;
        }
        let window = &text[start..text.floor_char_boundary(start + limits::STRUCTURED_BYTES)];
        let mut values = serde_json::Deserializer::from_str(window).into_iter::<Value>();
        let value = match values.next()? {
            Ok(value) => value,
            Err(error) if error.is_eof() && start + window.len() < text.len() => {
                let limit = format!("{} MiB in one JSON value", limits::STRUCTURED_BYTES >> 20);
                return Some(Claim::new(Certainty::Certain, text.len()).with(Item::Limit(limit, start)));
            }
            Err(error) => {
                let reach: usize = window.split_inclusive('\n').take(error.line()).map(str::len).sum();
                self.resumes_at = if reach > 65_536 { start + reach } else { 0 };
                return None;
            }
        };
        let range = start..start + values.byte_offset();
        // Another value may follow on the same line.
        let rest = text[range.end..].trim_start_matches([',', ' ', '\t', '\r']);
        let end = text.len() - rest.strip_prefix('\n').unwrap_or(rest).len();
        let mut json = Json::new(page, Claim::new(Certainty::Certain, end), range.clone());
        read_value(&mut json, "", &value, &mut Fields::default());
        if in_log_line.is_some() {
            // A log's line may be one that another reader knows.
            return (!json.claim.items.is_empty()).then_some(Claim { certainty: Certainty::Likely, ..json.claim });
        }
        Some(if json.claim.items.is_empty() { json.claim.with(Item::Skipped(range)) } else { json.claim })
    }
}
