//! Works out the sections of a reply that was printed without their headings.

use crate::dns::encoding::u16_at;
use crate::dns::{Name, Question, Record, Section, Type};

fn covered_type(record: &Record) -> Type {
    match u16_at(&record.rdata, 0) {
        Some(covered) if record.rtype == Type::RRSIG => Type(covered),
        _ => record.rtype,
    }
}

/// Whether a record can be in the answer to a question, after these others.
pub fn is_in_answer(record: &Record, question: &Question, earlier: &[Record]) -> bool {
    const MOST_LOOKED_AT: usize = 64;
    let rtype = covered_type(record);
    let leads_here = |alias: &Record| {
        alias.rtype == Type::CNAME && Name::split(&alias.rdata).is_some_and(|(target, _)| target == record.owner)
    };
    let is_on_the_way = record.owner == question.name || earlier.iter().take(MOST_LOOKED_AT).any(leads_here);
    let is_asked_for = [rtype, record.rtype, Type::ANY].contains(&question.rtype);
    rtype == Type::DNAME || (is_on_the_way && (is_asked_for || rtype == Type::CNAME))
}

/// Tools print the answer first, then the authority section, then any addresses.
pub fn assign(records: &mut [Record], question: &Question) {
    let answers = (0..records.len()).take_while(|&at| is_in_answer(&records[at], question, &records[..at])).count();
    assign_after_answer(&mut records[answers..]);
}

pub fn assign_after_answer(records: &mut [Record]) {
    for record in records {
        let is_address = matches!(covered_type(record), Type::A | Type::AAAA);
        record.section = if is_address { Section::Additional } else { Section::Authority };
    }
}

/// The name that these records delegate, if they are a referral: NS records that nobody signed, and what goes with them.
pub fn delegated_name(records: &[Record]) -> Option<&Name> {
    let first = records.first().filter(|first| first.rtype == Type::NS && !first.owner.is_root())?;
    let is_from_child = |record: &Record| {
        record.rtype == Type::SOA || (record.rtype == Type::RRSIG && covered_type(record) == Type::NS)
    };
    (!records.iter().any(is_from_child)).then_some(&first.owner)
}
