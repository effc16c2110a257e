//! Record data from text to wire form.

use std::net::{Ipv4Addr, Ipv6Addr};
use std::ops::Range;

use super::kind::{Kind, Shape};
use super::stanza::{FieldDef, TypeDef};
use super::tokens::{Token, Tokens};
use super::{Registry, bitmap, special};
use crate::dns::encoding::{decimal, from_base32, from_base64, from_hex};
use crate::dns::time::{parse_compact, parse_duration};
use crate::dns::{Fault, Type};

impl Registry {
    /// Reads all of `tokens` as record data. `visit` hears where the text of each field was.
    pub fn scan(
        &self,
        definition: Option<&TypeDef>,
        tokens: &mut Tokens,
        mut visit: impl FnMut(&FieldDef, Range<usize>),
    ) -> Result<Vec<u8>, Fault> {
        let start = tokens.peek().map_or(tokens.last_end(), |token| token.range.start);
        if tokens.peek().is_some_and(|token| token.text == "\\#" && !token.quoted) {
            let rdata = scan_generic(tokens).map_err(|fault| fault.about("generic data"))?;
            let checked = definition.map_or(Ok(()), |definition| definition.validate(&rdata));
            return checked.map(|()| rdata).map_err(|fault| Fault::new(fault.message, start..tokens.last_end()));
        }
        let Some(definition) = definition else {
            let message = "no layout is defined for this type and class: write the data as \\# LENGTH HEX";
            return Err(Fault::new(message, tokens.peek().map_or(start..start, |token| token.range.clone())));
        };
        let mut rdata = Vec::with_capacity(512);
        for (index, field) in definition.fields.iter().enumerate() {
            self.scan_values(definition, index, tokens, &mut rdata, |span| visit(field, span))
                .map_err(|fault| fault.about(&definition.field_title(field)))?;
        }
        if let Some(extra) = tokens.peek() {
            return Err(extra.fault(format!("follows the last field of {}", definition.name)));
        }
        if rdata.len() > usize::from(u16::MAX) {
            let message = format!("the data takes {} bytes, and the most is 65,535", rdata.len());
            return Err(Fault::new(message, start..tokens.last_end()));
        }
        Ok(rdata)
    }

    /// Appends field `index`: once, or as many times as it may be left out or repeated.
    pub fn scan_values(
        &self,
        definition: &TypeDef,
        index: usize,
        tokens: &mut Tokens,
        rdata: &mut Vec<u8>,
        mut visit: impl FnMut(Range<usize>),
    ) -> Result<(), Fault> {
        let shape = &definition.fields[index].shape;
        let mut present = definition.is_present(index, rdata, tokens.peek().is_some());
        while present {
            let start = tokens.peek().map_or(tokens.last_end(), |token| token.range.start);
            self.scan_field(shape, tokens, rdata)?;
            visit(start..tokens.last_end().max(start));
            present = shape.repeated && tokens.peek().is_some();
        }
        Ok(())
    }

    pub(super) fn scan_type(&self, token: &Token) -> Result<Type, Fault> {
        self.type_argument(token.text).map_err(|_| token.fault("is not a known record type"))
    }

    pub(super) fn scan_types(&self, tokens: &mut Tokens) -> Result<Vec<Type>, Fault> {
        std::iter::from_fn(|| tokens.peek().map(|_| self.scan_type(tokens.word()?))).collect()
    }

    fn scan_field(&self, shape: &Shape, tokens: &mut Tokens, out: &mut Vec<u8>) -> Result<(), Fault> {
        match shape.kind {
            Kind::Integer(bytes) => out.extend(&scan_integer(shape, tokens.word()?, bytes)?.to_be_bytes()[8 - bytes..]),
            Kind::Period => {
                let token = tokens.word()?;
                let seconds = parse_duration(token.text).ok_or_else(|| token.fault("is not a time that fits 32 bits"));
                out.extend(seconds?.to_be_bytes());
            }
            Kind::Type => out.extend(self.scan_type(tokens.word()?)?.0.to_be_bytes()),
            Kind::TypeBitmap => out.extend(bitmap::encode(self.scan_types(tokens)?)),
            Kind::Ipv4 => out.extend(tokens.word()?.parsed::<Ipv4Addr>("an IPv4 address")?.octets()),
            Kind::Ipv6 => out.extend(tokens.word()?.parsed::<Ipv6Addr>("an IPv6 address")?.octets()),
            Kind::HalfIpv6 => out.extend(scan_groups(tokens.word()?, ':', 4, 2)?),
            Kind::Eui(bytes) => out.extend(scan_groups(tokens.word()?, '-', bytes, 1)?),
            Kind::Name { .. } => out.extend_from_slice(tokens.name()?.wire()),
            Kind::String => {
                let token = tokens.any()?;
                token.push_counted(&token.bytes()?, out)?;
            }
            Kind::RawString => out.extend(tokens.any()?.bytes()?),
            Kind::Base32 => {
                let token = tokens.word()?;
                token.push_counted(&token.decode(from_base32)?, out)?;
            }
            Kind::CountedHex => {
                let token = tokens.word()?;
                token.push_counted(&if token.text == "-" { Vec::new() } else { token.decode(from_hex)? }, out)?;
            }
            Kind::Base64 => out.extend(tokens.joined(from_base64)?),
            Kind::Hex => out.extend(tokens.joined(from_hex)?),
            Kind::Time => out.extend(scan_time(tokens.word()?)?.to_be_bytes()),
            Kind::Special(kind) => special::scan(kind, self, tokens, out)?,
        }
        Ok(())
    }
}

/// RFC 3597 5.
fn scan_generic(tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    tokens.word()?;
    let length_token = tokens.word()?;
    let length = length_token.number(u16::MAX.into())?;
    let rdata = if tokens.peek().is_some() { tokens.joined(from_hex)? } else { Vec::new() };
    if rdata.len() as u64 != length {
        return Err(length_token.fault(format!("is given as the length, but {} bytes follow", rdata.len())));
    }
    Ok(rdata)
}

fn scan_integer(shape: &Shape, token: &Token, bytes: usize) -> Result<u64, Fault> {
    if token.text.starts_with(|c: char| c.is_ascii_alphabetic()) && !shape.symbols.is_empty() {
        return shape.symbol_value(token.text).ok_or_else(|| token.fault("is neither a number nor a known name"));
    }
    token.number((1 << (8 * bytes)) - 1)
}

/// Groups of hex digits, `width` bytes each. Two-byte groups may drop leading zeros, as in IPv6.
fn scan_groups(token: &Token, separator: char, groups: usize, width: usize) -> Result<Vec<u8>, Fault> {
    let group_bytes = |group: &str| {
        let fits = group.len() == 2 * width || (width == 2 && (1..4).contains(&group.len()));
        fits.then(|| from_hex(&format!("{group:0>0$}", 2 * width)).ok())?
    };
    let parsed: Option<Vec<Vec<u8>>> = token.text.split(separator).map(group_bytes).collect();
    let expected = || token.fault(format!("is not {groups} groups of hex digits joined by {separator:?}"));
    Ok(parsed.filter(|parsed| parsed.len() == groups).ok_or_else(expected)?.concat())
}

/// RFC 4034 3.2: fourteen digits are a date, which wraps at 32 bits; up to ten are seconds.
fn scan_time(token: &Token) -> Result<u32, Fault> {
    match token.text.len() {
        14 => parse_compact(token.text).map(|moment| moment as u32),
        ..=10 => decimal(token.text),
        _ => None,
    }
    .ok_or_else(|| token.fault("is neither a date as YYYYMMDDHHMMSS nor a 32-bit count of seconds"))
}
