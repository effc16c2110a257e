//! Edits made on the side of the bytes, turned back into text.

use serde::Deserialize;

use crate::dns::words::capitalise;
use crate::dns::{Record, Type};
use crate::engine::Session;
use crate::types::{Kind, bitmap};
use crate::wire::RawRecord;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Edit {
    /// Sets one byte of the record's wire form.
    Byte { offset: usize, value: u8 },
    /// Adds a type to the record's bitmap, or takes it out.
    Type { name: String },
}

impl Session {
    fn with_byte(record: &Record, offset: usize, value: u8) -> Result<Record, String> {
        let mut wire = record.wire();
        *wire.get_mut(offset).ok_or("there is no such byte")? = value;
        let raw = RawRecord::at(&wire, 0).map_err(|fault| fault.message)?;
        if raw.rdata.end < wire.len() {
            return Err("the lengths would no longer add up".into());
        }
        Ok(Record {
            owner: raw.owner,
            rtype: raw.rtype,
            class: raw.class,
            ttl: raw.ttl,
            ..record.with_rdata(&wire[raw.rdata])
        })
    }

    fn with_type_toggled(&self, record: &Record, toggled: Type) -> Option<Record> {
        let mut start = None;
        let definition = self.registry.layout(record.rtype, record.class)?;
        definition
            .walk(&record.rdata, 0, false, |part| {
                start = (part.field.shape.kind == Kind::TypeBitmap).then_some(part.range.start)
            })
            .ok()?;
        let (head, bits) = record.rdata.split_at(start?);
        let types = bitmap::types(bits)
            .filter(|&rtype| rtype != toggled)
            .chain((!bitmap::contains(bits, toggled)).then_some(toggled));
        Some(record.with_rdata([head, &bitmap::encode(types)].concat()))
    }

    /// The record's line after an edit. An edit that leaves no readable record is refused, so nothing is lost.
    pub fn edited(&self, index: usize, edit: &Edit) -> Result<String, String> {
        let record = self.document.records.get(index).ok_or("That record is no longer there.")?;
        let edited = match edit {
            Edit::Byte { offset, value } => Self::with_byte(record, *offset, *value),
            Edit::Type { name } => self
                .with_type_toggled(record, self.registry.type_argument(name)?)
                .ok_or("the record has no type bitmap".into()),
        };
        let checked = edited.and_then(|edited| {
            let layout = self.registry.layout(edited.rtype, edited.class);
            layout
                .map_or(Ok(()), |definition| definition.validate(&edited.rdata))
                .map(|()| edited)
                .map_err(|fault| fault.message)
        });
        checked
            .map(|edited| self.registry.print(&edited))
            .map_err(|reason| format!("That would make the record unreadable. {}.", capitalise(&reason)))
    }
}
