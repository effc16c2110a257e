//! What the text around a record's data says of its type and name, as in a DNS host's form or a Terraform resource.

use std::ops::Range;

use super::labelled::{self, Label};
use super::paste::Paste;
use crate::dns::encoding::quote;
use crate::dns::{Owner, Record, Type};

/// The fields of one record are close together.
const NEAR_BYTES: usize = 400;
const MARKS: [char; 6] = [' ', '\t', '"', '\'', ',', '\r'];

#[derive(Default)]
struct Stated<'a> {
    rtype: Option<Type>,
    name: Option<&'a str>,
}

fn stated_type(paste: &Paste, word: &str) -> Option<Type> {
    let rtype = paste.reader.registry.parse_type(word)?;
    matches!(rtype, Type::DS | Type::DNSKEY | Type::CDS | Type::CDNSKEY | Type::TXT).then_some(rtype)
}

fn is_name(word: &&str) -> bool {
    word.contains(|c: char| c.is_ascii_alphabetic())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// A table's row, of which `before` is the part before the data.
fn in_row<'a>(paste: &Paste, before: &'a str) -> Option<Stated<'a>> {
    let cells = || before.split(['\t', ',', '|']).map(|cell| cell.trim_matches(MARKS));
    let rtype = only(cells().filter_map(|cell| stated_type(paste, cell)))?;
    let name = only(cells().filter(is_name).filter(|cell| *cell != "IN" && stated_type(paste, cell).is_none()));
    Some(Stated { rtype: Some(rtype), name: name.filter(|name| name.contains('.') || before.contains('\t')) })
}

/// The lines up to a blank one or a brace on either side, if they give one type. A name alone could be anything's.
fn in_block<'a>(paste: &Paste, before: &'a str, after: &'a str) -> Option<Stated<'a>> {
    let is_inside = |line: &&str| !line.trim().is_empty() && !line.contains(['{', '}']);
    let lines =
        before.rsplit('\n').skip(1).take_while(is_inside).chain(after.split('\n').skip(1).take_while(is_inside));
    let pairs: Vec<(Label, &str)> = lines
        .filter_map(|line| line.split_once([':', '=']))
        .filter_map(|(label, value)| Some((labelled::label(label)?, value.trim_matches(MARKS))))
        .collect();
    let values = |wanted| pairs.iter().filter(move |(label, _)| *label == wanted).map(|(_, value)| *value);
    let rtype = stated_type(paste, only(values(Label::Kind))?)?;
    // "Host: shop" says more than the "Domain: example.net" beside it.
    let names = || values(Label::Owner).filter(is_name);
    Some(Stated { rtype: Some(rtype), name: only(names().filter(|name| !name.contains('.'))).or(only(names())) })
}

/// The record for data at `range` that has the shape of `shape`. `domain` is the name that was labelled last.
pub fn compose(
    paste: &Paste,
    domain: Option<&str>,
    shape: Type,
    data: &str,
    range: Range<usize>,
) -> Result<Record, String> {
    let text = paste.text;
    let before = &text[text.ceil_char_boundary(range.start.saturating_sub(NEAR_BYTES))..range.start];
    let after = &text[range.end..text.floor_char_boundary(range.end + NEAR_BYTES)];
    let row = before.rsplit('\n').next().unwrap_or_default();
    let stated = in_row(paste, row).or_else(|| in_block(paste, before, after)).unwrap_or_default();
    let (rtype, data) = match (shape, stated.rtype) {
        (Type::DS, Some(Type::TXT)) => (Type::TXT, quote(data.as_bytes())),
        (Type::DS, Some(Type::CDS)) => (Type::CDS, data.into()),
        (Type::DNSKEY, Some(Type::CDNSKEY)) => (Type::CDNSKEY, data.into()),
        _ => (shape, data.into()),
    };
    match (stated.name, domain) {
        (Some(host), Some(domain)) if !host.contains('.') => {
            paste.compose(Some(&format!("{host}.{domain}")), rtype, &data)
        }
        (Some(host), None) if !host.contains('.') => {
            paste.compose(Some(host), rtype, &data).map(|record| Record { owner_state: Owner::Guessed, ..record })
        }
        (name, _) => paste.compose(name.or(domain), rtype, &data),
    }
}
