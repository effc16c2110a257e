//! The field trees of messages and whole records.

use super::edns;
use super::message::{HEADER_LENGTH, Outline};
use super::record::RawRecord;
use crate::dns::encoding::{hex, u16_at};
use crate::dns::{Class, Field, Message, Rcode, Record, Type, time};
use crate::dnssec;
use crate::types::{Registry, name_field};

const HEADER_BITS: [(usize, usize, &str, &str); 10] = [
    (0, 1, "QR", "0 in a query, 1 in a response."),
    (1, 4, "Opcode", "0 is a query, 4 a notify, 5 an update."),
    (5, 1, "AA", "The answer comes from a server that is authoritative for the name."),
    (6, 1, "TC", "Truncated: records were left out, so ask again over TCP."),
    (7, 1, "RD", "The client wants the server to do the recursion."),
    (8, 1, "RA", "The server offers recursion."),
    (9, 1, "Z", "Reserved; always 0."),
    (10, 1, "AD", "The resolver says it validated the answer. That is its word, not proof (RFC 4035 3.2.3)."),
    (11, 1, "CD", "Checking disabled: the client wants the data even if it fails validation (RFC 4035 3.2.2)."),
    (12, 4, "Response code", "The low four bits of the outcome: 0 is success, 2 SERVFAIL, 3 NXDOMAIN."),
];

const EDNS_BITS: [(usize, usize, &str, &str); 3] = [
    (0, 1, "DO", "DNSSEC OK: send signatures and proofs too (RFC 3225)."),
    (1, 1, "CO", "The client understands compact denial with NXDOMAIN (RFC 9824)."),
    (2, 1, "DE", "The client understands the new delegation types. A temporary assignment."),
];

fn type_field(registry: &Registry, at: usize, rtype: Type) -> Field {
    let (meaning, rfc) = registry.get(rtype).map_or(("A type with no definition here", "RFC 3597 2"), |d| d.summary());
    Field::new("Type", at..at + 2, format!("{} ({})", rtype.0, registry.name(rtype))).explained(meaning, rfc)
}

fn class_field(at: usize, class: Class) -> Field {
    Field::new("Class", at..at + 2, format!("{} ({class})", class.0))
        .explained("Nearly always 1, the Internet", "RFC 1035 3.2.4")
}

/// What an OPT record keeps in the places of class and TTL.
fn opt_fields(raw: &RawRecord, at: usize) -> Vec<Field> {
    const RFC: &str = "RFC 6891 6.1.3";
    let flags = raw.ttl as u16;
    vec![
        Field::new("UDP size", at..at + 2, raw.class.0).explained("The largest UDP reply the sender can take", RFC),
        Field::new("Extended code", at + 2..at + 3, raw.ttl >> 24)
            .explained("The upper bits of the response code", RFC),
        Field::new("EDNS version", at + 3..at + 4, raw.ttl >> 16 & 0xFF).explained("Only 0 is defined", RFC),
        Field::new("EDNS flags", at + 4..at + 6, format!("0x{flags:04X}"))
            .explained("What the sender understands", "RFC 6891 6.1.4")
            .with_children(Field::bit_fields(at + 4, flags, &EDNS_BITS, "RFC 6891 6.1.4")),
    ]
}

/// One record in `data`. Compression pointers are followed if it is `in_message`.
pub fn record_field(registry: &Registry, data: &[u8], raw: &RawRecord, in_message: bool, now: i64) -> Field {
    const RFC: &str = "RFC 1035 4.1.3";
    let (at, rdata) = (raw.rdata.start - 10, raw.rdata.clone());
    let owner = name_field("Owner", data, raw.start).explained("The name that the record belongs to", RFC);
    let mut fields = vec![owner, type_field(registry, at, raw.rtype)];
    if raw.rtype == Type::OPT {
        fields.extend(opt_fields(raw, at + 2));
    } else {
        let ttl = Field::new("TTL", at + 4..at + 8, format!("{} ({})", raw.ttl, time::span(raw.ttl.into())));
        fields.extend([class_field(at + 2, raw.class), ttl.explained("How many seconds a cache may keep it", RFC)]);
    }
    fields.push(Field::new("Data length", at + 8..at + 10, rdata.len()).explained("How many bytes follow", RFC));
    match raw.definition(registry) {
        _ if raw.rtype == Type::OPT => fields.extend(edns::fields(&data[rdata.clone()], rdata.start, registry)),
        Some(definition) => {
            let mut parts = registry.explain(definition, &data[..rdata.end], rdata.start, in_message, now);
            if !definition.user_defined {
                dnssec::annotate(raw.rtype, &mut parts, data);
            }
            fields.extend(parts);
        }
        None if rdata.is_empty() => {}
        None => fields.push(
            Field::new("Data", rdata.clone(), hex(&data[rdata.clone()]))
                .explained("No layout is known for this type and class, so these are just bytes", "RFC 3597 3"),
        ),
    }
    Field::new(registry.name(raw.rtype), raw.start..rdata.end, &raw.owner).with_children(fields)
}

/// A record's uncompressed bytes, and the fields that tile them.
pub fn record_fields(registry: &Registry, record: &Record, now: i64) -> (Vec<u8>, Vec<Field>) {
    let wire = record.wire();
    let fields = RawRecord::at(&wire, 0).map(|raw| record_field(registry, &wire, &raw, false, now).children);
    (wire, fields.unwrap_or_default())
}

fn header_field(data: &[u8], rcode: Rcode) -> Field {
    const RFC: &str = "RFC 1035 4.1.1";
    let word = |at: usize| u16_at(data, at).unwrap_or(0);
    let summary = format!("{rcode} {}", Message { flags: word(2), ..Message::default() }.flag_names());
    let mut fields = vec![
        Field::new("ID", 0..2, word(0)).explained("Pairs a response with its query; 0 over DoH", RFC),
        Field::new("Flags", 2..4, &summary)
            .explained("What kind of message this is, and its outcome", RFC)
            .with_children(Field::bit_fields(2, word(2), &HEADER_BITS, RFC)),
    ];
    for (at, label) in [(4, "Questions"), (6, "Answer records"), (8, "Authority records"), (10, "Additional records")] {
        fields.push(Field::new(label, at..at + 2, word(at)).explained("How many follow in that section", RFC));
    }
    Field::new("Header", 0..HEADER_LENGTH, summary).explained("Starts every message", RFC).with_children(fields)
}

/// Fields that tile a message. From where it breaks, the rest is one faulty field.
pub fn message_fields(registry: &Registry, data: &[u8], now: i64) -> Vec<Field> {
    let outline = Outline::of(data);
    let mut fields = Vec::from_iter((outline.end > 0).then(|| header_field(data, outline.rcode(data))));
    for (range, question, class) in &outline.questions {
        let parts = vec![
            name_field("Name", data, range.start).explained("The name asked about", "RFC 1035 4.1.2"),
            type_field(registry, range.end - 4, question.rtype),
            class_field(range.end - 2, *class),
        ];
        let value = format!("{} {}", question.name, registry.name(question.rtype));
        fields.push(Field::new("Question", range.clone(), value).with_children(parts));
    }
    for (section, raw) in &outline.records {
        let field = record_field(registry, data, raw, true, now);
        fields.push(field.explained(format!("A record of the {} section", section.name()), "RFC 1035 4.1"));
    }
    if let Some(fault) = outline.fault {
        fields.push(Field::fault_within(outline.end..data.len(), &fault));
    }
    fields
}
