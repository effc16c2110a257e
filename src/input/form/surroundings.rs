//! What the text around a record's data says of its type and name, as in a DNS host's form or a Terraform resource.

use std::ops::Range;

use super::vocabulary::{self, Label};
use crate::dns::encoding::quote;
use crate::dns::{Owner, Record, Type};
use crate::input::page::Page;

/// The fields of one record are close together.
const NEAR_BYTES: usize = 1000;
/// What stands before the data in a block; in a list, nothing does.
const VALUE_LABELS: [&str; 9] = ["", "value", "values", "record", "records", "content", "data", "rdata", "rrdatas"];
const MARKS: [char; 6] = [' ', '\t', '"', '\'', ',', '\r'];

#[derive(Default)]
struct Stated<'a> {
    rtype: Option<Type>,
    name: Option<&'a str>,
}

fn stated_type(page: &Page, word: &str) -> Option<Type> {
    let rtype = page.registry.parse_type(word)?;
    matches!(rtype, Type::DS | Type::DNSKEY | Type::CDS | Type::CDNSKEY | Type::TXT).then_some(rtype)
}

fn is_name(word: &&str) -> bool {
    word.contains(|c: char| c.is_ascii_alphabetic())
        && !vocabulary::is_reference(word)
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// A table's row, of which `row` is the part before the data. A word with no dot is a name only under a title for one.
fn in_row<'a>(page: &Page, above: &str, row: &'a str) -> Option<Stated<'a>> {
    let cells = |line: &'a str| line.split(['\t', ',', '|']).map(|cell| cell.trim_matches(MARKS));
    let rtype = only(cells(row).filter_map(|cell| stated_type(page, cell)))?;
    let is_titled = |column: usize| {
        above
            .lines()
            .any(|line| line.split(['\t', ',', '|']).nth(column).and_then(vocabulary::label) == Some(Label::Owner))
    };
    let names =
        cells(row).enumerate().filter(|&(column, cell)| is_name(&cell) && (cell.contains('.') || is_titled(column)));
    Some(Stated { rtype: Some(rtype), name: only(names.map(|(_, name)| name)) })
}

/// The lines up to a blank one or a brace on either side, if they give one type and the data is their value.
fn in_block<'a>(page: &Page, above: &'a str, row: &str, below: &'a str) -> Option<Stated<'a>> {
    VALUE_LABELS.contains(&&*vocabulary::letters_and_digits(row)).then_some(())?;
    let is_inside = |line: &&str| !line.trim().is_empty() && !line.contains(['{', '}']);
    let lines = above.lines().rev().take_while(is_inside).chain(below.lines().skip(1).take_while(is_inside));
    let pairs: Vec<(&str, &str)> = lines
        .filter_map(|line| line.split_once([':', '=']))
        .map(|(label, value)| (label, value.trim_matches(MARKS)))
        .collect();
    let labelled = |wanted| pairs.iter().filter(move |(label, _)| vocabulary::label(label) == Some(wanted));
    let rtype = stated_type(page, only(labelled(Label::Kind))?.1)?;
    // "Host: shop" says more than the "Domain: example.net" beside it, but "Name: ksk1" may be a key's nickname.
    let names = || labelled(Label::Owner).filter(|(_, value)| is_name(value));
    let host = only(names().filter(|(label, _)| label.to_ascii_lowercase().contains("host")));
    Some(Stated {
        rtype: Some(rtype),
        name: host.or(only(names().filter(|(_, name)| name.contains('.')))).map(|pair| pair.1),
    })
}

/// The record for data at `range` that has the shape of `shape`. `domain` is the name that was labelled last.
pub fn compose(
    page: &Page,
    domain: Option<&str>,
    shape: Type,
    data: &str,
    range: Range<usize>,
) -> Result<Record, String> {
    let text = page.text;
    let before = &text[text.ceil_char_boundary(range.start.saturating_sub(NEAR_BYTES))..range.start];
    let after = &text[range.end..text.floor_char_boundary(range.end + NEAR_BYTES)];
    let (above, row) = before.split_at(before.rfind('\n').map_or(0, |end| end + 1));
    let stated = in_row(page, above, row).or_else(|| in_block(page, above, row, after)).unwrap_or_default();
    let (rtype, data) = match (shape, stated.rtype) {
        (Type::DS, Some(Type::TXT)) => (Type::TXT, quote(data.as_bytes())),
        (Type::DS, Some(Type::CDS)) => (Type::CDS, data.into()),
        (Type::DNSKEY, Some(Type::CDNSKEY)) => (Type::CDNSKEY, data.into()),
        _ => (shape, data.into()),
    };
    match (stated.name, domain) {
        (Some(host), Some(domain)) if !host.contains('.') => {
            page.compose(Some(&format!("{host}.{domain}")), rtype, &data)
        }
        (Some(host), None) if !host.contains('.') => {
            page.compose(Some(host), rtype, &data).map(|record| Record { owner_state: Owner::Guessed, ..record })
        }
        (name, _) => page.compose(name.or(domain), rtype, &data),
    }
}
