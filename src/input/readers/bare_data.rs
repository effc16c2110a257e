//! Record data with no name or type before it, as `dig +short` and registries print it.

use crate::dns::{Owner, Question, Record, Type};
use crate::input::claim::{Certainty, Claim, Item};
use crate::input::page::{Line, Page};
use crate::input::text::shape::{self, extent, shape};

/// The type of the lines here, by the signature that follows them or the command before them.
fn expected_type(page: &Page, line: Line) -> Option<Type> {
    let mut following =
        page.lines(line.at).take(16).take_while(|line| !line.text.trim().is_empty() && line.text.len() < 8192);
    let signature = following.find(|line| shape(page.registry, line.text) == Some(Type::RRSIG));
    let covered = signature.and_then(|line| page.registry.parse_type(line.text.split_ascii_whitespace().next()?));
    covered.or(page.exchanges.command().question.as_ref().map(|question| question.rtype))
}

/// The type of data that has no shape of its own. Nearly any words are valid as text or as a name, so it must look the part.
fn type_of_other_data(page: &Page, line: Line) -> Option<Type> {
    let text = line.text;
    let is_text = text.starts_with('"');
    let is_name = text.ends_with('.') && !text.contains(' ');
    let is_numeric = text.starts_with(|c: char| c.is_ascii_hexdigit()) && text.contains(|c: char| c.is_ascii_digit());
    if !is_text && !is_name && !is_numeric {
        return None;
    }
    let rtype = expected_type(page, line).filter(|&rtype| (rtype == Type::TXT) == is_text)?;
    page.compose(None, rtype, text).is_ok().then_some(rtype)
}

fn as_answer_to(question: &Question, record: Record) -> Record {
    // An alias may stand between the name asked and any other data.
    let is_certain = matches!(question.rtype, Type::DS | Type::DNSKEY | Type::CDS | Type::CDNSKEY);
    let rtype = match (record.rtype, question.rtype) {
        (Type::DS, Type::CDS) | (Type::DNSKEY, Type::CDNSKEY) => question.rtype,
        _ => record.rtype,
    };
    Record {
        owner: question.name.clone(),
        owner_state: if is_certain { Owner::Given } else { Owner::Guessed },
        rtype,
        ..record
    }
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if page.looks_like_record(line.text) {
        return None;
    }
    let (rtype, end) = match shape(page.registry, line.text) {
        Some(rtype) => (rtype, extent(page.text, line.at, rtype)),
        None => (type_of_other_data(page, line)?, line.next),
    };
    let data = page.text[line.at..end].trim();
    let mut claim = Claim::new(Certainty::Guess, end);
    let mended = shape::cut_ds(data).filter(|_| rtype == Type::DS);
    if mended.is_some() {
        claim.push(Item::Repair(shape::HALF_A_BYTE, page.range_of(data)));
    }
    let mut record = page.compose(None, rtype, mended.unwrap_or(data));
    if let Some(question) = &page.exchanges.command().question {
        record = record.map(|record| as_answer_to(question, record));
    }
    claim.record("record data without names", record, page.range_of(data));
    Some(claim)
}
