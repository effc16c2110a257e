//! Finds the fields in wire-format record data.

use std::borrow::Cow;
use std::ops::Range;

use super::kind::{Kind, Special};
use super::stanza::{FieldDef, TypeDef};
use super::{Registry, bitmap, special};
use crate::dns::words::count;
use crate::dns::{Class, Fault, Name, Record, Type};

/// One field as it lies in the data. A repeated field gives one part per value.
pub struct Part<'a> {
    pub field: &'a FieldDef,
    pub range: Range<usize>,
    /// For a name that was compressed, the whole name.
    pub expanded: Option<Name>,
}

/// The next `length` bytes, if there are that many.
pub(super) fn fixed(rest: &[u8], length: usize) -> Result<usize, Fault> {
    if rest.len() < length {
        let message = format!("it needs {} and has {}", count(length, "byte"), rest.len());
        return Err(Fault::new(message, 0..rest.len()));
    }
    Ok(length)
}

pub(super) fn counted(rest: &[u8]) -> Result<usize, Fault> {
    fixed(rest, 1 + rest.first().map_or(0, |&length| usize::from(length)))
}

pub(super) fn uncompressed_name(rest: &[u8]) -> Result<usize, Fault> {
    Name::measure(rest).map_err(|reason| Fault::new(reason, 0..rest.len()))
}

/// The length of the field that starts `rest`. `before` is the record's data so far.
fn measure(kind: Kind, before: &[u8], rest: &[u8]) -> Result<usize, Fault> {
    match kind {
        Kind::Integer(bytes) | Kind::Eui(bytes) => fixed(rest, bytes),
        Kind::Type => fixed(rest, 2),
        Kind::Period | Kind::Time | Kind::Ipv4 => fixed(rest, 4),
        Kind::HalfIpv6 => fixed(rest, 8),
        Kind::Ipv6 => fixed(rest, 16),
        Kind::Name { .. } => uncompressed_name(rest),
        Kind::Base32 if rest.first() == Some(&0) => Err(Fault::new("it is empty", 0..1)),
        Kind::String | Kind::CountedHex | Kind::Base32 => counted(rest),
        Kind::Base64 | Kind::Hex => fixed(rest, rest.len().max(1)),
        Kind::RawString => Ok(rest.len()),
        Kind::TypeBitmap => bitmap::validate(rest).map(|()| rest.len()),
        Kind::Special(kind) => special::measure(kind, before, rest),
    }
}

impl TypeDef {
    /// Whether field `index` is there, given the data before it and whether more follows.
    pub(super) fn is_present(&self, index: usize, before: &[u8], more: bool) -> bool {
        let field = &self.fields[index];
        let a6_prefix = index.checked_sub(2).filter(|_| self.fields[index - 1].shape.kind == A6_SUFFIX);
        match field.shape.kind {
            // RFC 2874 3.1.1: the name is there unless the prefix length is 0.
            Kind::Name { .. } if a6_prefix == Some(0) => before.first() != Some(&0),
            // RFC 2535 3.1.2: both top flag bits set means "no key".
            Kind::Special(Special::KeyData) => before.first().is_none_or(|flags| flags >> 6 != 3),
            _ => more || !field.shape.optional,
        }
    }

    /// Visits each field of the record data at `data[start..]`, which may hold compression pointers if `in_message`.
    pub fn walk<'a>(
        &'a self,
        data: &[u8],
        start: usize,
        in_message: bool,
        mut visit: impl FnMut(Part<'a>),
    ) -> Result<(), Fault> {
        let mut at = start;
        for (index, field) in self.fields.iter().enumerate() {
            let mut present = self.is_present(index, &data[start..at], at < data.len());
            while present {
                // RFC 3597 4 demands decompression for the old types; doing it for any name reads more captures.
                let (end, expanded) = match field.shape.kind {
                    Kind::Name { .. } if in_message => Name::read(data, at).map(|(name, end)| (end, Some(name))),
                    kind => match measure(kind, &data[start..at], &data[at..]) {
                        Ok(length) => Ok((at + length, None)),
                        Err(fault) => Err(fault.shifted(at)),
                    },
                }
                .map_err(|fault| fault.about(&self.field_title(field)))?;
                visit(Part { field, range: at..end, expanded });
                at = end;
                present = field.shape.repeated && at < data.len();
            }
        }
        if at < data.len() {
            let message = format!("{} data has {} too many", self.name, count(data.len() - at, "byte"));
            return Err(Fault::new(message, at..data.len()));
        }
        Ok(())
    }

    pub(super) fn field_title(&self, field: &FieldDef) -> String {
        format!("{} field \"{}\"", self.name, field.label())
    }

    pub fn validate(&self, rdata: &[u8]) -> Result<(), Fault> {
        self.walk(rdata, 0, false, |_| {})
    }

    /// The record data at `message[start..]` with its names written out in full.
    pub fn decompress(&self, message: &[u8], start: usize) -> Result<Vec<u8>, Fault> {
        let mut rdata = Vec::with_capacity(message.len() - start);
        self.walk(message, start, true, |part| {
            rdata.extend_from_slice(part.expanded.as_ref().map_or(&message[part.range], Name::wire));
        })?;
        if rdata.len() > usize::from(u16::MAX) {
            return Err(Fault::new("the data is over 65,535 bytes once decompressed", start..message.len()));
        }
        Ok(rdata)
    }
}

const A6_SUFFIX: Kind = Kind::Special(Special::A6Suffix);

impl Registry {
    /// The definition that gives this record's layout. A type defined for IN alone is opaque in other classes.
    pub fn layout(&self, rtype: Type, class: Class) -> Option<&TypeDef> {
        self.get(rtype).filter(|definition| matches!(class, Class::IN | Class::NONE) || !definition.has_option('I'))
    }

    /// The data with the names marked `L` lower-cased (RFC 4034 6.2, RFC 6840 5.1).
    pub fn canonical_rdata<'a>(&self, record: &'a Record) -> Cow<'a, [u8]> {
        let mut rdata = Cow::Borrowed(&*record.rdata);
        let is_lowercased = |field: &FieldDef| matches!(field.shape.kind, Kind::Name { lowercased: true, .. });
        if let Some(definition) = self.get(record.rtype).filter(|found| found.fields.iter().any(is_lowercased)) {
            // Malformed data is reported where it is read; here it is lower-cased as far as it goes.
            let _ = definition.walk(&record.rdata, 0, false, |part| {
                if is_lowercased(part.field) && record.rdata[part.range.clone()].iter().any(u8::is_ascii_uppercase) {
                    rdata.to_mut()[part.range].make_ascii_lowercase();
                }
            });
        }
        rdata
    }
}
