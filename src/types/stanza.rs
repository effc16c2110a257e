//! Reads stanzas (draft-levine-dnsextlang-11 3.1 to 3.4).

use std::ops::Range;

use super::kind::{Kind, Shape, Special, is_ldh};
use crate::dns::encoding::decimal;
use crate::dns::time::parse_duration;
use crate::dns::words::{capitalise, cite};
use crate::dns::{Class, Fault, Type};
use crate::limits;

#[derive(Clone, Debug)]
pub struct FieldDef {
    pub shape: Shape,
    pub name: String,
    pub description: String,
}

impl FieldDef {
    /// The field's name as a heading: `key-tag` gives "Key tag".
    pub fn label(&self) -> String {
        if self.name.is_empty() {
            let description = self.summary().0;
            return if description.is_empty() { "Unnamed field".into() } else { description.into() };
        }
        capitalise(&self.name.replace('-', " "))
    }

    /// The description without its reference, and the reference.
    pub fn summary(&self) -> (&str, &str) {
        split_reference(&self.description)
    }

    /// Whether the field has no spelling of its own in text.
    pub fn is_implicit(&self) -> bool {
        matches!(self.shape.kind, Kind::Special(Special::HipHitLength | Special::HipKeyLength))
    }
}

#[derive(Clone, Debug)]
pub struct TypeDef {
    pub name: String,
    pub number: Type,
    /// Upper-case option letters.
    pub options: String,
    pub description: String,
    pub fields: Vec<FieldDef>,
    pub user_defined: bool,
    /// The stanza's lines, without indentation.
    pub lines: Vec<String>,
    /// Where its first line is in the file.
    pub head: Range<usize>,
}

impl TypeDef {
    pub fn has_option(&self, letter: char) -> bool {
        self.options.contains(letter)
    }

    /// The description without its reference, and the reference.
    pub fn summary(&self) -> (&str, &str) {
        split_reference(&self.description)
    }

    /// The stanza as it stands in a file.
    pub fn text(&self) -> String {
        self.lines.join("\n    ") + "\n"
    }
}

/// Splits "Some words [RFC 4034 2.1]" into the words and the reference.
fn split_reference(description: &str) -> (&str, &str) {
    match description.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
        Some((words, reference)) => (words.trim_end(), reference),
        None => (description, ""),
    }
}

struct Line {
    text: String,
    indented: bool,
    range: Range<usize>,
}

/// The lines that count. One ending in a backslash goes on in the next, as in the draft's Appendix B.
fn logical_lines(text: &str) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    let (mut offset, mut continued) = (0, false);
    for raw in text.split_inclusive(['\n', '\r']) {
        let content = raw.trim();
        let start = offset + raw.len() - raw.trim_start().len();
        offset += raw.len();
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        let body = content.strip_suffix('\\').unwrap_or(content);
        match lines.last_mut() {
            Some(last) if continued => {
                last.text.push_str(body);
                last.range.end = start + content.len();
            }
            _ => lines.push(Line {
                text: body.into(),
                indented: raw.starts_with(char::is_whitespace),
                range: start..start + content.len(),
            }),
        }
        continued = body.len() < content.len();
    }
    lines
}

/// Every stanza in the text, each read or refused on its own.
pub fn parse(text: &str, user_defined: bool) -> Vec<Result<TypeDef, Fault>> {
    logical_lines(text).chunk_by(|_, next| next.indented).map(|lines| stanza(lines, user_defined)).collect()
}

fn stanza(lines: &[Line], user_defined: bool) -> Result<TypeDef, Fault> {
    let (head, field_lines) = (&lines[0], &lines[1..]);
    let mut definition = type_line(head).map_err(|reason| Fault::new(reason, head.range.clone()))?;
    let refuse = |line: &Line, reason: String| {
        Fault::new(reason, line.range.clone()).about(&format!("the stanza for {} is refused", definition.name))
    };
    if field_lines.is_empty() || field_lines.len() > limits::STANZA_FIELDS {
        return Err(refuse(head, format!("it needs from 1 to {} indented field lines", limits::STANZA_FIELDS)));
    }
    let mut fields: Vec<FieldDef> = Vec::new();
    for (index, line) in field_lines.iter().enumerate() {
        let field = field_line(&line.text).map_err(|reason| refuse(line, reason))?;
        let is_last = index + 1 == field_lines.len();
        if field.shape.is_open_ended() && !is_last {
            return Err(refuse(line, "this field takes all remaining data, so it must be the last".into()));
        }
        place_field(&mut fields, field, is_last).map_err(|reason| refuse(line, reason.into()))?;
    }
    definition.fields = fields;
    definition.user_defined = user_defined;
    definition.lines = lines.iter().map(|line| line.text.trim_end().into()).collect();
    Ok(definition)
}

fn split_description(line: &str) -> (&str, String) {
    // A qualifier list may have spaces after its commas.
    let mut in_brackets = false;
    let end = line.find(|c: char| {
        in_brackets = (in_brackets || c == '[') && c != ']';
        c.is_whitespace() && !in_brackets
    });
    let (specification, description) = line.split_at(end.unwrap_or(line.len()));
    (specification, description.trim().into())
}

fn type_line(line: &Line) -> Result<TypeDef, String> {
    let (specification, description) = split_description(&line.text);
    let parts: Vec<&str> = specification.splitn(3, ':').collect();
    let (&[name, number] | &[name, number, _], false) = (parts.as_slice(), line.indented) else {
        return Err(format!("a stanza starts in the first column with NAME:NUMBER, not {}", cite(&line.text)));
    };
    let upper = name.to_ascii_uppercase();
    let options = parts.get(2).unwrap_or(&"").to_ascii_uppercase();
    if !is_ldh(name) || name.len() > 63 {
        return Err(format!(
            "the type name {} must be a letter, then up to 62 letters, digits and hyphens",
            cite(name)
        ));
    }
    if line_start_is_ambiguous(&upper) {
        return Err(format!("the type name {name} clashes with a class or with the TYPEnn form"));
    }
    if let Some(letter) = options.chars().find(|&letter| !"XIAOE".contains(letter)) {
        return Err(format!("{letter:?} is not an option of {name}: there are X, I, A, O and E"));
    }
    let number = decimal(number).filter(|&number| number != 0);
    Ok(TypeDef {
        number: Type(number.ok_or_else(|| format!("the number of {name} must be from 1 to 65535"))?),
        name: upper,
        options,
        description,
        fields: Vec::new(),
        user_defined: false,
        lines: Vec::new(),
        head: line.range.clone(),
    })
}

/// Whether a master file could not tell this type name from what may stand before a type.
fn line_start_is_ambiguous(name: &str) -> bool {
    Class::parse(name).is_some()
        || parse_duration(name).is_some()
        || name.strip_prefix("TYPE").is_some_and(|number| decimal::<u64>(number).is_some())
}

fn field_line(line: &str) -> Result<FieldDef, String> {
    let (specification, description) = split_description(line);
    let (shape, name) = specification.rsplit_once(':').unwrap_or((specification, ""));
    if specification.contains(':') && !is_ldh(name) {
        return Err(format!("the field name {} must be a letter, then letters, digits and hyphens", cite(name)));
    }
    let (token, qualifiers) = match shape.split_once('[') {
        None => (shape, Vec::new()),
        Some((token, list)) => {
            let list = list.strip_suffix(']').ok_or("the qualifier list has no closing \"]\"")?;
            (token, list.split(',').map(str::trim).collect())
        }
    };
    if qualifiers.len() > 1024 {
        return Err("a field may have up to 1024 qualifiers".into());
    }
    Ok(FieldDef { shape: Shape::parse(token, &qualifiers)?, name: name.into(), description })
}

/// Appends a field, checking that the fields it depends on stand where it will look for them.
fn place_field(fields: &mut Vec<FieldDef>, field: FieldDef, is_last: bool) -> Result<(), &'static str> {
    const BYTE: Kind = Kind::Integer(1);
    let before: Vec<Kind> = fields.iter().map(|field| field.shape.kind).collect();
    let require = |holds: bool, reason| if holds { Ok(()) } else { Err(reason) };
    let follows = |special| before.last() == Some(&Kind::Special(special));
    let is_key = field.shape.kind == Kind::Special(Special::HipKey);
    require(is_key == follows(Special::HipHit), "Z[HIPPK] and Z[HIPHIT] go together, Z[HIPHIT] first")?;
    match field.shape.kind {
        Kind::Special(Special::Gateway) => {
            require(before.ends_with(&[BYTE, BYTE]), "Z[IPSECKEY] follows two I1 fields, the first its type")?
        }
        Kind::Special(Special::A6Suffix) => require(follows(Special::A6Prefix), "Z[A6S] follows Z[A6P]")?,
        Kind::Special(Special::Relay) => require(follows(Special::RelayType), "Z[AMTRELAY] follows Z[AMTTYPE]")?,
        Kind::Special(Special::KeyData) => {
            require(before.first() == Some(&Kind::Integer(2)), "Z[KEY] needs I2 flags as the first field")?
        }
        Kind::Special(Special::Opaque) => require(before.is_empty(), "Z[OPAQUE] must be the only field")?,
        Kind::Special(Special::HipHit) => {
            require(before == [BYTE] && !is_last, "Z[HIPHIT] stands between a first I1 field and Z[HIPPK]")?;
            let length = |special, name: &str| FieldDef {
                shape: Shape::plain(Kind::Special(special)),
                name: name.into(),
                description: "The length in bytes of a field further on [RFC 8005 5]".into(),
            };
            fields.insert(0, length(Special::HipHitLength, "HIT-length"));
            fields.push(length(Special::HipKeyLength, "key-length"));
        }
        _ => {}
    }
    fields.push(field);
    Ok(())
}
