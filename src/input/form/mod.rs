//! Labelled values, as forms, tables, JSON and XML have them. One vocabulary serves every vendor.

mod fields;
pub mod surroundings;
mod vocabulary;

use std::ops::Range;

pub use fields::Fields;
pub use vocabulary::{Label, label, number};

use super::claim::{Claim, Item};
use super::page::Page;
use crate::dns::Fault;
use crate::rules;

pub fn is_label(text: &str) -> bool {
    label(text).is_some()
}

/// Claims a labelled value, if it is one that this label can have.
pub fn put(
    page: &Page,
    claim: &mut Claim,
    format: &'static str,
    label: &str,
    value: &str,
    range: Range<usize>,
) -> bool {
    let is_taken = fields::accepts(page, label, value);
    if is_taken {
        claim.push(Item::Field { format, label: label.into(), value: value.into(), range });
    }
    is_taken
}

pub fn is_shortened(cell: &str) -> bool {
    cell.contains("...") || cell.contains('…')
}

/// Claims a table's row as one record, and returns whether any cell was understood.
pub fn put_row(
    page: &Page,
    claim: &mut Claim,
    format: &'static str,
    titles: &[String],
    cells: &[(&str, Range<usize>)],
) -> bool {
    claim.push(Item::EndOfFields);
    let mut has_taken = false;
    let mut unread = None;
    for (title, (cell, range)) in titles.iter().zip(cells) {
        if put(page, claim, format, title, cell, range.clone()) {
            has_taken = true;
        } else if label(title).is_some_and(Label::is_payload) && (is_shortened(cell) || cell.trim().len() >= 16) {
            unread = Some((cell, range.clone()));
        }
    }
    claim.push(Item::EndOfFields);
    match unread.filter(|_| has_taken) {
        Some((cell, range)) if is_shortened(cell) => {
            let message = "A table shows only part of this value, so its record cannot be checked. Copy it in full.";
            claim.push(Item::Destroyed(message, range));
        }
        Some((_, range)) => {
            let fault = Fault::new("this is neither hex nor base64, so its row cannot be read", range);
            claim.push(Item::Fault(&rules::SYNTAX_ERROR, fault));
        }
        None => {}
    }
    has_taken
}
