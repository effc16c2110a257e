//! Builds a record from a form that its stanza defines (draft-levine-dnsextlang-11 2).

use serde::Serialize;

use super::detail::Dump;
use crate::dns::encoding::quote;
use crate::dns::time::parse_duration;
use crate::dns::words::capitalise;
use crate::dns::{Fault, Name, NameRules, Record};
use crate::types::{FieldDef, Kind, Registry, Special, Tokens, TypeDef};
use crate::wire;
use crate::zone::Lexer;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Prompt {
    pub label: String,
    pub description: String,
    /// The kind of value that goes in.
    pub hint: String,
    pub symbols: Vec<(String, u64)>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TypeForm {
    pub name: String,
    pub number: u16,
    pub description: String,
    pub rfc: String,
    pub stanza: String,
    pub user_defined: bool,
    /// Whether it occurs only in messages.
    pub pseudo: bool,
    pub prompts: Vec<Prompt>,
}

#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Built {
    /// For the owner, the TTL and then each prompt: what is wrong, or nothing.
    pub problems: Vec<String>,
    pub line: Option<String>,
    pub generic: Option<String>,
    pub dump: Option<Dump>,
}

fn hint(field: &FieldDef) -> String {
    let kind = match field.shape.kind {
        Kind::Integer(bytes) => &format!("0 to {}", (1u64 << (8 * bytes)) - 1),
        Kind::Period => "seconds, or 1h30m",
        Kind::Type => "a type, such as MX",
        Kind::TypeBitmap => "types, such as A MX RRSIG",
        Kind::Ipv4 => "192.0.2.1",
        Kind::Ipv6 => "2001:db8::1",
        Kind::HalfIpv6 => "2001:db8:0:1",
        Kind::Name { .. } => "host.example.",
        Kind::String if field.shape.repeated => "text, or \"several\" \"strings\"",
        Kind::String | Kind::RawString => "text",
        Kind::Base32 => "base32hex",
        Kind::Base64 => "base64",
        Kind::Hex => "hex",
        Kind::CountedHex => "hex, or -",
        Kind::Eui(_) => "00-00-5e-…",
        Kind::Time => "YYYYMMDDHHMMSS",
        Kind::Special(Special::Opaque) => "hex",
        Kind::Special(_) => "",
    };
    format!("{kind}{}", if field.shape.optional { " (optional)" } else { "" })
}

impl From<&TypeDef> for TypeForm {
    fn from(definition: &TypeDef) -> Self {
        let prompt = |field: &FieldDef| {
            // Several spellings of one value need only one entry in a list.
            let mut symbols = field.shape.symbols.clone();
            symbols.dedup_by_key(|(_, value)| *value);
            Prompt { label: field.label(), description: field.summary().0.into(), hint: hint(field), symbols }
        };
        let (description, rfc) = definition.summary();
        Self {
            name: definition.name.clone(),
            number: definition.number.0,
            description: description.into(),
            rfc: rfc.into(),
            stanza: definition.text(),
            user_defined: definition.user_defined,
            pseudo: definition.number.is_pseudo(),
            prompts: definition.fields.iter().filter(|field| !field.is_implicit()).map(prompt).collect(),
        }
    }
}

fn add_field(
    registry: &Registry,
    definition: &TypeDef,
    index: usize,
    value: &str,
    rdata: &mut Vec<u8>,
) -> Result<(), Fault> {
    let shape = &definition.fields[index].shape;
    let text = match shape.kind {
        // In a form, text is what was typed: spaces and semicolons need no quotes.
        Kind::String | Kind::RawString if !(value.starts_with('"') || (value.is_empty() && shape.optional)) => {
            quote(value.as_bytes())
        }
        Kind::Special(Special::Opaque) => {
            let bytes =
                crate::dns::encoding::from_hex(&value.replace(' ', "")).map_err(|reason| Fault::new(reason, 0..0))?;
            rdata.extend(bytes);
            return Ok(());
        }
        _ => value.into(),
    };
    let mut lexer = Lexer::new(&text, 0);
    lexer.join_until = usize::MAX;
    let (words, names) = (lexer.rest()?, NameRules { assume_root: true, international: true, ..NameRules::default() });
    let mut tokens = Tokens::new(&words, 0..0, &names);
    registry.scan_values(definition, index, &mut tokens, rdata, |_| {})?;
    tokens.peek().map_or(Ok(()), |extra| Err(extra.fault("is more than this field takes")))
}

/// `values` are those of the form's prompts.
pub fn build(
    registry: &Registry,
    rtype: &str,
    (owner, ttl): (&str, &str),
    values: &[String],
    now: i64,
) -> Result<Built, String> {
    let definition = registry.get(registry.type_argument(rtype)?).ok_or("That type has no definition.")?;
    let sentence = |reason: &str| format!("{}.", capitalise(reason));
    let (owner, ttl) = (Name::parse(owner.trim()), parse_duration(ttl.trim()));
    let mut problems = vec![
        owner.as_ref().err().map_or(String::new(), |reason| sentence(reason)),
        ttl.map_or("Write seconds, or units as in 1h30m.".into(), |_| String::new()),
    ];
    let (mut rdata, mut values) = (Vec::new(), values.iter());
    for (index, field) in definition.fields.iter().enumerate() {
        let value = if field.is_implicit() { "" } else { values.next().map_or("", |value| value.trim()) };
        let (before, outcome) = (rdata.len(), add_field(registry, definition, index, value, &mut rdata));
        // Later fields may look back at this one, so a bad number still takes its place.
        if let (Err(_), Kind::Integer(bytes)) = (&outcome, field.shape.kind) {
            rdata.resize(before + bytes, 0);
        }
        problems.extend(
            (!field.is_implicit()).then(|| outcome.err().map_or(String::new(), |fault| sentence(&fault.message))),
        );
    }
    if let Some(last) = problems.last_mut().filter(|_| rdata.len() > usize::from(u16::MAX)) {
        *last = "The record's data is over 65,535 bytes.".into();
    }
    let (Ok(owner), Some(ttl), true) = (owner, ttl, problems.iter().all(String::is_empty)) else {
        return Ok(Built { problems, ..Built::default() });
    };
    let record = Record::new(owner, definition.number, ttl, rdata);
    let (bytes, fields) = wire::record_fields(registry, &record, now);
    Ok(Built {
        problems,
        line: Some(registry.print(&record)),
        generic: Some(Registry::print_generic(&record)),
        dump: Some(Dump::new(&bytes, fields)),
    })
}
