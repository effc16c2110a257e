//! The state of a walk through one JSON value, and ways to get at an object's members.

use std::ops::Range;

use serde_json::{Map, Value};

use crate::dns::{Message, Place, Question, Server, Type};
use crate::input::claim::{Claim, Item};
use crate::input::page::{self, Page};

pub type Object = Map<String, Value>;

pub struct Json<'p, 'a> {
    pub page: &'p Page<'a>,
    pub claim: Claim,
    pub range: Range<usize>,
    /// Where the last value was found in the text.
    pub cursor: usize,
    /// The time that an enclosing object gives.
    pub retrieved: Option<i64>,
    pub has_reencoded_messages: bool,
}

/// The first of these members that the object has, whatever its letter case and underscores.
pub fn member<'v>(object: &'v Object, names: &[&str]) -> Option<&'v Value> {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase())
    }
    names.iter().find_map(|name| object.iter().find(|(key, _)| letters(key).eq(letters(name))).map(|(_, value)| value))
}

pub fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// A remark may follow it, as in `"3600 (1h)"`.
pub fn number<T: std::str::FromStr>(object: &Object, names: &[&str]) -> Option<T> {
    scalar(member(object, names)?)?.split(" (").next()?.parse().ok()
}

/// An array's items, or the one value that stands in its place.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

pub fn objects<'v>(object: &'v Object, names: &[&str]) -> impl Iterator<Item = &'v Object> + use<'v> {
    member(object, names).map_or(&[][..], items).iter().filter_map(Value::as_object)
}

impl<'p, 'a> Json<'p, 'a> {
    pub fn new(page: &'p Page<'a>, claim: Claim, range: Range<usize>) -> Self {
        Self { page, claim, cursor: range.start, range, retrieved: None, has_reencoded_messages: false }
    }

    pub fn place(&self) -> Place {
        self.page.place(self.range.clone())
    }

    /// Where a value is in the text. The parser keeps no positions, but values come in order, so it is near.
    pub fn find(&mut self, value: &str) -> Range<usize> {
        let text = self.page.text;
        let window =
            &text[self.cursor..text.floor_char_boundary(self.range.end.min(self.cursor + 16_384 + value.len()))];
        let Some(offset) = window.find(value) else { return self.cursor..self.cursor };
        let start = self.cursor + offset;
        self.cursor = start + value.len();
        start..self.cursor
    }

    pub fn record_type(&self, object: &Object, names: &[&str]) -> Option<Type> {
        self.page.registry.type_argument(&scalar(member(object, names)?)?).ok()
    }

    pub fn question(&self, object: &Object) -> Option<Question> {
        let holder = objects(object, &["Question", "questionRRs"]).next().unwrap_or(object);
        let name = page::name(member(holder, &["name", "QNAME"])?.as_str()?).ok()?;
        Some(Question { name, rtype: self.record_type(holder, &["type", "QTYPE"])? })
    }

    /// Claims the message whose bytes `text` spells.
    pub fn wire(
        &mut self,
        format: &'static str,
        text: &str,
        bytes: Vec<u8>,
        known: Message,
        server: Option<Server>,
    ) -> Place {
        let range = self.find(text);
        let place = self.page.place(range);
        self.claim.push(Item::Format(format));
        self.claim.push(Item::Wire { bytes, known: Message { place, ..known }, server });
        place
    }
}
