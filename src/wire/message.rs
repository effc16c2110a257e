//! Reads messages, and writes queries.

use std::ops::Range;

use super::edns;
use super::record::{RawRecord, read_record};
use crate::dns::encoding::u16_at;
use crate::dns::words::count;
use crate::dns::{Class, Content, Document, Fault, Message, Name, Place, Question, Rcode, Record, Section, Type, flag};
use crate::rules;
use crate::types::Registry;

pub(super) const HEADER_LENGTH: usize = 12;

/// The frame of a message, as far as it could be followed.
#[derive(Default)]
pub(super) struct Outline {
    pub questions: Vec<(Range<usize>, Question, Class)>,
    pub records: Vec<(Section, RawRecord)>,
    /// Where the last whole part ends.
    pub end: usize,
    pub fault: Option<Fault>,
}

impl Outline {
    pub fn of(data: &[u8]) -> Self {
        let mut outline = Self::default();
        outline.fault = outline.follow(data).err();
        outline
    }

    fn follow(&mut self, data: &[u8]) -> Result<(), Fault> {
        if data.len() < HEADER_LENGTH {
            return Err(Fault::new(format!("a header takes 12 bytes, and there are {}", data.len()), 0..data.len()));
        }
        self.end = HEADER_LENGTH;
        let announced = |index: usize| usize::from(u16_at(data, 4 + 2 * index).unwrap_or(0));
        for _ in 0..announced(0) {
            let (name, at) = Name::read(data, self.end).map_err(|fault| fault.about("the question"))?;
            let cut_off = || Fault::new("the question ends before its type and class", at..data.len());
            let (rtype, class) = u16_at(data, at).zip(u16_at(data, at + 2)).ok_or_else(cut_off)?;
            self.questions.push((self.end..at + 4, Question { name, rtype: Type(rtype) }, Class(class)));
            self.end = at + 4;
        }
        for (index, section) in (1..).zip(Section::ALL) {
            for read in 0..announced(index) {
                if self.end == data.len() {
                    let promised = count(announced(index), &format!("{} record", section.name()));
                    let message = format!("the header announces {promised}, and the message ends after {read}");
                    return Err(Fault::new(message, 4 + 2 * index..6 + 2 * index));
                }
                let raw = RawRecord::at(data, self.end)?;
                self.end = raw.rdata.end;
                self.records.push((section, raw));
            }
        }
        if self.end < data.len() {
            let message = format!("the last record is followed by {}", count(data.len() - self.end, "byte"));
            return Err(Fault::new(message, self.end..data.len()));
        }
        Ok(())
    }

    pub fn opt(&self) -> Option<&RawRecord> {
        self.records.iter().map(|(_, raw)| raw).find(|raw| raw.rtype == Type::OPT)
    }

    pub fn rcode(&self, data: &[u8]) -> Rcode {
        Rcode(self.opt().map_or(0, |opt| (opt.ttl >> 24 << 4) as u16) | u16_at(data, 2).unwrap_or(0) & 0xF)
    }
}

/// `Some(true)` for a whole message, `Some(false)` for one that starts well and then breaks.
pub fn looks_like_message(data: &[u8]) -> Option<bool> {
    let outline = Outline::of(data);
    let has_content = !outline.questions.is_empty() || !outline.records.is_empty();
    let is_bare_reply = data.len() == HEADER_LENGTH && data[2] & 0x80 != 0;
    match outline.fault {
        None => (has_content || is_bare_reply).then_some(true),
        // One question, and section counts whose upper bytes are zero.
        Some(_) => matches!(data, [_, _, _, _, 0, 1, 0, _, 0, _, 0, _, _, ..]).then_some(false),
    }
}

/// Adds a message and its records to the document. `known` holds what the carrier says of it: time, place and role.
pub fn read_message(document: &mut Document, registry: &Registry, name: &str, data: Vec<u8>, known: Message) {
    let source = document.add_source(name, Some(known.place).filter(|&place| place != Place::default()));
    let outline = Outline::of(&data);
    let message = Message {
        group: document.new_group(),
        question: outline.questions.first().map(|(_, question, _)| question.clone()).or(known.question),
        flags: u16_at(&data, 2).unwrap_or(0),
        rcode: outline.rcode(&data),
        dnssec_ok: known.dnssec_ok || outline.opt().is_some_and(|opt| opt.ttl & edns::DO != 0),
        extended_errors: outline.opt().map(|opt| edns::extended_errors(&data[opt.rdata.clone()])).unwrap_or_default(),
        failure: outline.fault.as_ref().map(|fault| format!("the message is malformed: {}", fault.message)),
        place: Place::new(source, 0..data.len()),
        ..known
    };
    for (section, raw) in outline.records {
        if raw.rtype != Type::OPT {
            let record = read_record(document, registry, (source, 0), &data, raw);
            if !message.witness {
                document.push(Record { group: message.group, section, retrieved: message.retrieved, ..record });
            }
        } else if let Some(fault) = edns::options(&data[raw.rdata.clone()]).find_map(Result::err) {
            document.fault(&rules::RDATA_MALFORMED, source, fault.shifted(raw.rdata.start));
        }
    }
    if let Some(fault) = outline.fault {
        document.fault(&rules::MESSAGE_MALFORMED, source, fault);
    }
    document.push_message(message);
    document.set_content(source, Content::Message(data));
}

/// A query with DO set and ID 0, as RFC 8484 4.1 advises.
pub fn query(question: &Question, checking_disabled: bool) -> Vec<u8> {
    let flags = flag::RD | if checking_disabled { flag::CD } else { flag::AD };
    let mut out: Vec<u8> = [0, flags, 1, 0, 0, 1].iter().flat_map(|word| word.to_be_bytes()).collect();
    out.extend_from_slice(question.name.wire());
    out.extend(question.rtype.0.to_be_bytes());
    out.extend(Class::IN.0.to_be_bytes());
    // In an OPT record the class is the UDP size, and the TTL holds the flags.
    out.extend(Record { class: Class(4096), ..Record::new(Name::root(), Type::OPT, edns::DO, []) }.wire());
    out
}
