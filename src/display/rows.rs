//! The list of messages and records, one short line each.

use serde::Serialize;

use super::detail::Item;
use crate::dns::{Content, Manner, Message, Owner, Record, Type, flag};
use crate::dnssec::{Dnskey, Ds, Rrsig, key_tag};
use crate::engine::Session;
use crate::explain::Status;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Row {
    pub item: Item,
    pub owner: String,
    pub label: String,
    pub gist: String,
    pub mark: Option<Status>,
}

impl Session {
    pub(super) fn gist(&self, record: &Record) -> String {
        let rdata = &record.rdata;
        let special = match record.rtype {
            Type::DNSKEY | Type::CDNSKEY => {
                Dnskey::parse(rdata).map(|key| format!("{} {}", key_tag(rdata), key.role()))
            }
            Type::DS | Type::CDS => Ds::parse(rdata).map(|ds| format!("{} digest {}", ds.key_tag, ds.digest_type)),
            Type::RRSIG => {
                Rrsig::parse(rdata).map(|one| format!("{} by {}", self.registry.name(one.covered), one.key_tag))
            }
            _ => None,
        };
        special.unwrap_or_else(|| self.registry.print_rdata(record).chars().take(80).collect())
    }

    /// The name asked about, and the type with the outcome.
    pub fn message_title(&self, message: &Message) -> (String, String) {
        let question = message.question.as_ref();
        let rtype = question.map(|question| self.registry.name(question.rtype)).unwrap_or_default();
        let outcome = match (&message.failure, message.has(flag::QR)) {
            (Some(_), _) => "failed".into(),
            (None, true) => match self.document.exchange(message.group) {
                Some(exchange) if exchange.manner != Manner::Usual => {
                    format!("{}, {}", message.rcode, exchange.manner.name())
                }
                None if message.witness => format!("{}, validating", message.rcode),
                _ => message.rcode.to_string(),
            },
            (None, false) => "query".into(),
        };
        (
            question.map(|question| question.name.to_string()).unwrap_or_default(),
            format!("{rtype} {outcome}").trim().into(),
        )
    }

    pub fn row(&self, item: Item, marks: &[Option<Status>]) -> Option<Row> {
        let (owner, label, gist, mark) = match item {
            Item::Record(index) => {
                let record = self.document.records.get(index)?;
                let owner =
                    if record.owner_state == Owner::Missing { "(no name)".into() } else { record.owner.to_string() };
                (owner, self.registry.name(record.rtype).into(), self.gist(record), marks.get(index).copied().flatten())
            }
            Item::Message(index) => {
                let message = self.document.messages.get(index)?;
                let (owner, gist) = self.message_title(message);
                (owner, "Message".into(), gist, message.failure.as_ref().map(|_| Status::Unknown))
            }
            Item::File(index) => {
                (self.document.sources.get(index)?.name.clone(), "File".into(), "all bytes".into(), None)
            }
        };
        Some(Row { item, owner, label, gist, mark })
    }

    /// The source or section that an item belongs to.
    pub fn group_of(&self, item: Item) -> Option<String> {
        let document = &self.document;
        match item {
            Item::Record(index) => {
                let record = document.records.get(index)?;
                match document.message(record.group) {
                    Some(_) => Some(record.section.name().into()),
                    None if !record.is_loose() => Some(format!("block {}", record.group)),
                    None => Some(document.sources.get(record.place.source as usize)?.name.clone()),
                }
            }
            Item::Message(index) => Some(document.server(document.messages.get(index)?.group)?.address.to_string()),
            Item::File(_) => None,
        }
    }

    /// Everything in input order, or just the rows in which each word of `filter` appears.
    pub fn items(&self, filter: &str, marks: &[Option<Status>]) -> Vec<Item> {
        let sources = self.document.sources.iter().enumerate();
        let files = sources.filter(|(_, source)| matches!(source.content, Content::Archive(_) | Content::Chain(..)));
        let mut items: Vec<Item> = files.map(|(index, _)| Item::File(index)).collect();
        let mut messages = self.document.messages.iter().enumerate().peekable();
        for (index, record) in self.document.records.iter().enumerate() {
            while let Some((message, _)) = messages.next_if(|(_, message)| message.group <= record.group) {
                items.push(Item::Message(message));
            }
            items.push(Item::Record(index));
        }
        items.extend(messages.map(|(index, _)| Item::Message(index)));
        let filter = filter.to_ascii_lowercase();
        let passes = |row: Row| {
            let mark = row.mark.map(|mark| format!("{mark:?}")).unwrap_or_default();
            let text = format!("{} {} {} {mark}", row.owner, row.label, row.gist).to_ascii_lowercase();
            filter.split_whitespace().all(|word| text.contains(word))
        };
        items.retain(|&item| filter.trim().is_empty() || self.row(item, marks).is_some_and(passes));
        items
    }

    /// The item that shows all the bytes of a source.
    pub fn source_item(&self, source: usize) -> Option<Item> {
        let message = self.document.messages.iter().position(|message| message.place.source as usize == source);
        message.map(Item::Message).or((source < self.document.sources.len()).then_some(Item::File(source)))
    }

    /// The record or message whose text holds a UTF-16 offset of the named source.
    pub fn item_at(&self, source_name: &str, utf16: usize) -> Option<Item> {
        let source = self.document.sources.iter().position(|source| source.name == source_name)?;
        let Content::Text(text) = &self.document.sources[source].content else { return None };
        let offset = self.locator.byte_offset(source, text, utf16) as u32;
        let holds =
            |place: crate::dns::Place| place.source as usize == source && (place.start..=place.end).contains(&offset);
        let decoded_here = |message: &Message| self.document.sources.get(message.place.source as usize)?.decoded_from;
        let record = self.document.records.iter().position(|record| holds(record.place));
        record.map(Item::Record).or_else(|| {
            self.document
                .messages
                .iter()
                .position(|message| holds(decoded_here(message).unwrap_or(message.place)))
                .map(Item::Message)
        })
    }
}
