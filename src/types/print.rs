//! Records from wire form to text.

use std::net::{Ipv4Addr, Ipv6Addr};

use super::kind::{Kind, Special};
use super::layout::Part;
use super::{Registry, bitmap, special};
use crate::dns::encoding::{base32, base64, hex, hex_lower, quote, uint};
use crate::dns::{Name, Owner, Record, Type, time};

/// An IPv4 or IPv6 address, by its length.
pub(super) fn address(bytes: &[u8]) -> String {
    match (<[u8; 4]>::try_from(bytes), <[u8; 16]>::try_from(bytes)) {
        (Ok(v4), _) => Ipv4Addr::from(v4).to_string(),
        (_, Ok(v6)) => Ipv6Addr::from(v6).to_string(),
        _ => hex(bytes),
    }
}

pub(super) fn name(bytes: &[u8]) -> String {
    Name::split(bytes).map_or_else(|| hex(bytes), |(name, _)| name.to_string())
}

fn groups(bytes: &[u8], width: usize, separator: &str) -> String {
    bytes.chunks(width).map(hex_lower).collect::<Vec<_>>().join(separator)
}

fn generic_rdata(rdata: &[u8]) -> String {
    format!("\\# {} {}", rdata.len(), hex(rdata)).trim_end().into()
}

impl Registry {
    /// The text of one part of the record data that begins at `data[start]`. `None` if no text gives these bytes.
    pub(super) fn print_part(&self, part: &Part, data: &[u8], start: usize) -> Option<String> {
        let bytes = &data[part.range.clone()];
        Some(match part.field.shape.kind {
            Kind::Integer(_) | Kind::Period => uint(bytes).to_string(),
            Kind::Type => self.name(Type(uint(bytes) as u16)).into(),
            Kind::TypeBitmap => self.names(bitmap::types(bytes)).join(" "),
            Kind::Ipv4 | Kind::Ipv6 => address(bytes),
            Kind::HalfIpv6 => groups(bytes, 2, ":"),
            Kind::Eui(_) => groups(bytes, 1, "-"),
            Kind::Name { .. } => part.expanded.as_ref().map_or_else(|| name(bytes), Name::to_string),
            Kind::String => quote(&bytes[1..]),
            Kind::RawString => quote(bytes),
            Kind::Base32 => base32(&bytes[1..]),
            Kind::Base64 => base64(bytes),
            Kind::Hex => hex(bytes),
            Kind::CountedHex if bytes.len() == 1 => "-".into(),
            Kind::CountedHex => hex(&bytes[1..]),
            Kind::Time => time::compact(uint(bytes) as i64),
            Kind::Special(kind) => special::print(kind, self, &data[start..part.range.start], bytes)?,
        })
    }

    /// The record's data as master-file text, in generic form where it has no other.
    pub fn print_rdata(&self, record: &Record) -> String {
        self.print_fields(record).unwrap_or_else(|| generic_rdata(&record.rdata))
    }

    fn print_fields(&self, record: &Record) -> Option<String> {
        let definition = self.layout(record.rtype, record.class)?;
        let mut words = Vec::new();
        let walked = definition.walk(&record.rdata, 0, false, |part| {
            let shape = &part.field.shape;
            // Servers differ in the symbols they know for built-in types; all of them read numbers.
            let is_symbolic = definition.user_defined && !shape.symbols.is_empty();
            let symbol = is_symbolic.then(|| shape.symbol_for(uint(&record.rdata[part.range.clone()]))).flatten();
            let text = symbol.map(str::to_owned).or_else(|| self.print_part(&part, &record.rdata, 0));
            words.push(match (shape.kind, text) {
                // In a user's type a leading apostrophe would open a string.
                (Kind::Name { .. } | Kind::Special(Special::Gateway | Special::Relay), Some(text))
                    if text.starts_with('\'') =>
                {
                    Some(format!("\\{text}"))
                }
                (_, text) => text,
            });
        });
        walked.ok()?;
        let mut words = words.into_iter().collect::<Option<Vec<String>>>()?;
        words.retain(|word| !word.is_empty());
        Some(words.join(" "))
    }

    fn line(record: &Record, rtype: &str, rdata: &str) -> String {
        let owner = if record.owner_state == Owner::Missing { "@".into() } else { record.owner.to_string() };
        format!("{owner} {} {} {rtype} {rdata}", record.ttl, record.class).trim_end().into()
    }

    /// One line of a master file.
    pub fn print(&self, record: &Record) -> String {
        // ANY would read back as a class.
        let rtype = if record.rtype == Type::ANY { "TYPE255".into() } else { self.name(record.rtype) };
        Self::line(record, &rtype, &self.print_rdata(record))
    }

    /// The line in RFC 3597's generic form, which any server loads.
    pub fn print_generic(record: &Record) -> String {
        Self::line(record, &format!("TYPE{}", record.rtype.0), &generic_rdata(&record.rdata))
    }
}
