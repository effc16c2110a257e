//! The field tree of record data.

use super::kind::Kind;
use super::layout::Part;
use super::stanza::TypeDef;
use super::{Registry, bitmap, special};
use crate::dns::encoding::{hex, quote, u16_at, uint};
use crate::dns::words::count;
use crate::dns::{Field, Name, time};

/// The name at `data[start..]`, label by label. It must have been read without fault.
pub fn name_field(label: &str, data: &[u8], start: usize) -> Field {
    const RFC: &str = "RFC 1035 3.1";
    let spelled = |at| Name::read(data, at).map(|(name, _)| name.to_string()).unwrap_or_default();
    let (mut at, mut children) = (start, Vec::new());
    while let Some(&length) = data.get(at) {
        let end = (at + 1 + usize::from(length)).min(data.len());
        let child = match length {
            0 => Field::new("Root", at..end, ".").explained("A label of length zero ends every name.", RFC),
            0xC0.. => {
                let target = usize::from(u16_at(data, at).unwrap_or(0) & 0x3FFF);
                let explanation = format!("The top two bits mark a pointer: the name goes on at offset {target}.");
                let pointer = Field::new("Pointer", at..at + 2, format!("{} at offset {target}", spelled(target)));
                Field { target: Some(target), ..pointer.explained(explanation, "RFC 1035 4.1.4") }
            }
            _ => Field::new("Label", at..end, quote(&data[at + 1..end]))
                .explained(format!("A length byte, {length}, then that many bytes. The dots are not stored."), RFC),
        };
        at = child.end;
        children.push(child);
        if !(1..0xC0).contains(&length) {
            break;
        }
    }
    Field::new(label, start..at, spelled(start)).with_children(children)
}

impl Registry {
    /// Fields that tile `data[start..]`. What cannot be read becomes a last, faulty field.
    pub fn explain(&self, definition: &TypeDef, data: &[u8], start: usize, in_message: bool, now: i64) -> Vec<Field> {
        let mut fields = Vec::new();
        let walked = definition.walk(data, start, in_message, |part| {
            let (explanation, reference) = part.field.summary();
            let rfc = if reference.is_empty() { definition.summary().1 } else { reference };
            fields.push(self.explain_part(&part, data, start, now).explained(explanation, rfc));
        });
        if let Err(fault) = walked {
            fields.push(Field::fault(fields.last().map_or(start, |field| field.end)..data.len(), &fault.message));
        }
        fields
    }

    fn explain_part(&self, part: &Part, data: &[u8], start: usize, now: i64) -> Field {
        let (at, bytes, shape) = (part.range.start, &data[part.range.clone()], &part.field.shape);
        let text = self.print_part(part, data, start).unwrap_or_else(|| hex(bytes));
        let field = |value: String| Field::new(part.field.label(), part.range.clone(), value);
        match shape.kind {
            Kind::Integer(_) => field(shape.symbol_for(uint(bytes)).map_or(text.clone(), |s| format!("{text} ({s})"))),
            Kind::Period => field(format!("{text} ({})", time::span(uint(bytes) as i64))),
            Kind::Type => field(format!("{} ({text})", uint(bytes))),
            Kind::Time => field(time::dated(time::nearest(uint(bytes) as u32, now), now)),
            Kind::Name { mailbox, .. } => {
                let mut name = name_field(&part.field.label(), data, at);
                if let Some(address) =
                    Name::read(data, at).ok().and_then(|(name, _)| as_mailbox(&name)).filter(|_| mailbox)
                {
                    name.value = format!("{} ({address})", name.value);
                }
                name
            }
            Kind::TypeBitmap => field(text).with_children(bitmap::fields(self, bytes, at)),
            Kind::String | Kind::CountedHex | Kind::Base32 if bytes.len() > 1 => {
                field(text.clone()).with_children(vec![
                    Field::new("Length", at..at + 1, bytes[0]).explained(
                        format!("The value takes the next {}.", count(bytes.len() - 1, "byte")),
                        "RFC 1035 3.3",
                    ),
                    Field::new("Value", at + 1..part.range.end, text),
                ])
            }
            Kind::Special(kind) => {
                let value = if part.field.is_implicit() { uint(bytes).to_string() } else { text };
                field(value).with_children(special::fields(kind, bytes, at))
            }
            _ => field(text),
        }
    }
}

/// RFC 1035 8: the first label is the local part.
fn as_mailbox(name: &Name) -> Option<String> {
    let local = name.labels().next()?.escape_ascii().to_string();
    Some(format!("{local}@{}", name.parent()?.to_string().trim_end_matches('.')))
}
