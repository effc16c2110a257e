//! Everything about one record or message, built when it is in view.

use serde::{Deserialize, Serialize};

use super::listings::DsInfo;
use super::working::Working;
use crate::dns::encoding::{base64, hex};
use crate::dns::{Comparison, Content, Field, Message, NameRules, Place, Record, Type, time};
use crate::dnssec::{Digest, Dnskey, algorithm, canonical, key_tag};
use crate::engine::Session;
use crate::explain::Location;
use crate::types::Registry;
use crate::zone::{Entry, Reader, Style};
use crate::{detached, wire};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", content = "index", rename_all = "lowercase")]
pub enum Item {
    Record(usize),
    Message(usize),
    /// A binary archive or chain, by its place among the sources.
    File(usize),
}

/// Bytes, in hex, and the fields that tile them.
#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Dump {
    pub hex: String,
    pub fields: Vec<Field>,
}

impl Dump {
    pub fn new(bytes: &[u8], fields: Vec<Field>) -> Self {
        Self { hex: hex(bytes), fields }
    }
}

/// A record as a zone line, and as the labelled values that a registrar's form asks for.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Form {
    pub title: String,
    pub line: String,
    pub values: Vec<(String, String)>,
}

#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Detail {
    pub title: String,
    pub line: Option<String>,
    pub generic: Option<String>,
    pub notes: Vec<String>,
    pub dump: Dump,
    pub place: Option<Location>,
    /// The text that an edit replaces with a whole line, in UTF-16 offsets. Only for a record in plain zone text.
    pub edit_span: Option<(usize, usize)>,
    /// Expected is the canonical form, actual the record as given.
    pub canonical: Option<Comparison>,
    pub canonical_line: Option<String>,
    pub canonical_steps: Option<Working>,
    pub forms: Vec<Form>,
    pub workings: Vec<Working>,
    /// The message that the record came in, if its bytes are at hand.
    pub message: Option<Item>,
    /// The number of a type that has no definition.
    pub unknown_type: Option<u16>,
}

fn key_forms(registry: &Registry, record: &Record) -> Vec<Form> {
    let is_key = matches!(record.rtype, Type::DNSKEY | Type::CDNSKEY);
    let Some(key) = Dnskey::parse(&record.rdata).filter(|_| is_key) else { return Vec::new() };
    let labelled =
        |values: &[(&str, String)]| values.iter().map(|(label, value)| ((*label).into(), value.clone())).collect();
    let (tag, algorithm) =
        (("Key tag", key_tag(&record.rdata).to_string()), ("Algorithm", algorithm::describe(key.algorithm)));
    let ds_form = |digest: Digest| {
        let ds = DsInfo::of(record, digest)?;
        let digest_type = ("Digest type", format!("{} ({})", ds.digest_type, digest.name()));
        let values = labelled(&[tag.clone(), algorithm.clone(), digest_type, ("Digest", ds.digest)]);
        Some(Form { title: format!("DS with {}", digest.name()), line: ds.text, values })
    };
    let mut forms: Vec<Form> = Digest::ALL.into_iter().filter_map(ds_form).collect();
    let (flags, protocol) =
        (("Flags", format!("{} ({})", key.flags, key.role())), ("Protocol", key.protocol.to_string()));
    let values = labelled(&[tag, flags, protocol, algorithm, ("Public key", base64(key.key))]);
    forms.insert(forms.len().min(1), Form { title: "Key data".into(), line: registry.print(record), values });
    forms
}

/// RFC 2540 2: a record is a valid copy for its TTL after it was retrieved.
fn age(record: &Record, now: i64, clock: i64) -> Option<String> {
    let retrieved = record.retrieved?;
    let state = |moment: i64| match retrieved + i64::from(record.ttl) - moment {
        _ if moment < retrieved => "had not been fetched yet".into(),
        left @ 0.. => format!("was {} old, with {} of its TTL left", time::span(moment - retrieved), time::span(left)),
        over => format!("was {} old, {} past its TTL", time::span(moment - retrieved), time::span(over)),
    };
    if (clock - retrieved).abs() < 60 && (now - clock).abs() < 60 {
        return Some(format!("Retrieved just now, with a TTL of {}.", time::span(record.ttl.into())));
    }
    let today = state(clock).replace("was ", "is ").replace("had ", "has ");
    Some(format!(
        "By the input's own account it was retrieved at {}. At the time checked it {}. Now it {today}.",
        time::readable(retrieved),
        state(now)
    ))
}

impl Session {
    /// `now` is the time checked, and `clock` the real time.
    pub fn detail(&self, item: Item, now: i64, clock: i64) -> Option<Detail> {
        match item {
            Item::Record(index) => Some(self.record_detail(index, self.document.records.get(index)?, now, clock)),
            Item::Message(index) => Some(self.message_detail(self.document.messages.get(index)?, now)),
            Item::File(index) => {
                let title = self.document.sources.get(index)?.name.clone();
                Some(Detail { title, dump: self.source_dump(index, now)?, ..Detail::default() })
            }
        }
    }

    /// The annotated bytes of a source that is in wire format.
    pub fn source_dump(&self, source: usize, now: i64) -> Option<Dump> {
        let content = &self.document.sources.get(source)?.content;
        let fields = match content {
            Content::Message(bytes) => wire::message_fields(&self.registry, bytes, now),
            Content::Archive(bytes) => detached::binary::fields(&self.registry, bytes, now),
            Content::Chain(bytes, start) => detached::chain::fields(&self.registry, bytes, *start, now),
            Content::Text(_) | Content::Container => return None,
        };
        Some(Dump::new(content.bytes(), fields))
    }

    fn message_detail(&self, message: &Message, now: i64) -> Detail {
        let (name, outcome) = self.message_title(message);
        let dump = self.source_dump(message.place.source as usize, now);
        let mut notes = Vec::from_iter(message.failure.as_ref().map(|failure| format!("No usable reply: {failure}.")));
        let error =
            |(code, text): &(u16, String)| format!("Extended error {} {text}", wire::extended_error_name(*code));
        notes.extend(message.extended_errors.iter().map(error));
        if dump.is_none() && message.failure.is_none() {
            notes.push(format!(
                "Flags: {}. It was given as text, so only its records have bytes to show.",
                message.flag_names()
            ));
        }
        let place = self.locator.locate(&self.document, message.place);
        Detail { title: format!("{name} {outcome}"), notes, dump: dump.unwrap_or_default(), place, ..Detail::default() }
    }

    fn record_detail(&self, index: usize, record: &Record, now: i64, clock: i64) -> Detail {
        let (bytes, mut fields) = wire::record_fields(&self.registry, record, now);
        let edit_span = self.link_text(record, &mut fields);
        let form = canonical::form(&self.registry, record);
        let has_bytes = |message: &Message| self.source_is_message(message.place);
        let message =
            self.document.messages.iter().position(|message| message.group == record.group && has_bytes(message));
        Detail {
            title: self
                .row(Item::Record(index), &[])
                .map(|row| format!("{} {}", row.owner, row.label))
                .unwrap_or_default(),
            line: Some(self.registry.print(record)),
            generic: Some(Registry::print_generic(record)),
            notes: Vec::from_iter(age(record, now, clock)),
            place: self.locator.locate(&self.document, record.place),
            edit_span,
            canonical: Some(Comparison {
                subject: "The record".into(),
                expected: hex(&form.wire()),
                actual: hex(&bytes),
            }),
            canonical_line: Some(self.registry.print(&form)),
            canonical_steps: Some(super::arithmetic::canonical_steps(&self.registry, record)),
            dump: Dump::new(&bytes, fields),
            forms: key_forms(&self.registry, record),
            workings: self.workings(index, now),
            message: message.map(Item::Message),
            unknown_type: self.registry.get(record.rtype).is_none().then_some(record.rtype.0),
        }
    }

    fn source_is_message(&self, place: Place) -> bool {
        self.document
            .sources
            .get(place.source as usize)
            .is_some_and(|source| matches!(source.content, Content::Message(_)))
    }

    /// Reads the record's text again, to learn where each field is in it. Gives the span of that text.
    fn link_text(&self, record: &Record, fields: &mut [Field]) -> Option<(usize, usize)> {
        let Content::Text(text) = &self.document.sources.get(record.place.source as usize)?.content else {
            return None;
        };
        let (range, reader) = (
            record.place.range(),
            Reader::new(&self.registry, NameRules { assume_root: true, ..NameRules::default() }),
        );
        let starts_line = text.get(..range.start)?.chars().next_back().is_none_or(|c| c == '\n');
        let (parsed, spans) = [starts_line, !starts_line].into_iter().find_map(|has_owner| {
            let (style, mut spans) = (Style { has_owner: Some(has_owner), join_until: range.end }, Vec::new());
            let parsed =
                reader.entry_with(text.get(..range.end)?, range.start, style, |_, span| spans.push(span)).ok()?;
            matches!(&parsed.entry, Entry::Record(read) if read.rtype == record.rtype).then_some((parsed, spans))
        })?;
        // The data length, fifth on the wire, has no text.
        let spans = parsed.head.into_iter().chain([None]).chain(spans.into_iter().map(Some));
        for (field, span) in fields.iter_mut().zip(spans) {
            field.text =
                span.and_then(|span| self.locator.locate(&self.document, Place::new(record.place.source, span))?.span);
        }
        // A new line starts with its owner, so it must replace any indentation too.
        let start = text[..range.start].trim_end_matches([' ', '\t']).len();
        let start = if start == 0 || text[..start].ends_with('\n') { start } else { range.start };
        self.locator.locate(&self.document, Place::new(record.place.source, start..range.end))?.span
    }
}
