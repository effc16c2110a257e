//! Joins records that mail or a terminal has wrapped without parentheses.

use super::claim::{Certainty, Claim, Item};
use super::page::{Line, Page};
use super::text::blob::{is_base64_piece, is_hex, is_wrapped_line};
use crate::dns::{Record, Type};
use crate::dnssec::{Digest, Rrsig, algorithm};
use crate::types::{Kind, Registry};
use crate::zone::{Entry, Liberties, Parsed, Refusal, Style};

pub const WRAPPED: &str = "A record wrapped without parentheses was joined again.";
/// Enough for the longest signatures, wrapped at 40 columns.
const MOST_LINES: usize = 100;

pub fn is_record((parsed, _): &(Parsed, Liberties)) -> bool {
    matches!(parsed.entry, Entry::Record(_))
}

/// Whether a record's last field has the one length that it can have.
fn is_complete(record: &Record) -> bool {
    let is_whole_signature =
        |rrsig: Rrsig| algorithm::lengths(rrsig.algorithm).is_some_and(|(_, length)| length <= rrsig.signature.len());
    match (record.rtype, record.rdata.get(3)) {
        (Type::DS | Type::CDS, Some(&digest)) => {
            Digest::from_number(digest).is_some_and(|digest| digest.length() + 4 <= record.rdata.len())
        }
        (Type::DNSKEY | Type::CDNSKEY, Some(&number)) => {
            algorithm::lengths(number).is_some_and(|(key, _)| key + 4 <= record.rdata.len())
        }
        (Type::RRSIG, _) => Rrsig::parse(&record.rdata).is_some_and(is_whole_signature),
        _ => false,
    }
}

/// The test for a piece of a type's last field, if that field can be wrapped.
fn piece_test(registry: &Registry, rtype: Type) -> Option<fn(&str) -> bool> {
    match registry.get(rtype)?.fields.last()?.shape.kind {
        Kind::Base64 => Some(is_base64_piece),
        Kind::Hex => Some(is_hex),
        _ => None,
    }
}

/// Where the lines from `at` on end that can only be more of the last field of such a record.
fn wrapped_lines_end(page: &Page, rtype: Type, mut at: usize) -> usize {
    let Some(is_piece) = piece_test(page.registry, rtype) else { return at };
    for line in page.lines(at).take(MOST_LINES) {
        let is_padded = page.text[..at].trim_end().ends_with('=') && line.text.trim() != "=";
        if is_padded
            || !is_wrapped_line(line.text, is_piece)
            || page.entry(at, Style::default()).is_ok_and(|entry| is_record(&entry))
        {
            break;
        }
        at = line.next;
    }
    at
}

/// Whether the next line looks like more of this entry's last field.
pub fn may_go_on(registry: &Registry, text: &str, parsed: &Parsed) -> bool {
    let Entry::Record(record) = &parsed.entry else { return false };
    let is_next_a_piece = |is_piece| is_wrapped_line(Line::new(text, parsed.end).text, is_piece);
    !parsed.parenthesised && !is_complete(record) && piece_test(registry, record.rtype).is_some_and(is_next_a_piece)
}

/// Claims an entry, with any lines that were wrapped off its end: the first line alone may be valid.
pub fn claim_entry(
    page: &Page,
    certainty: Certainty,
    at: usize,
    style: Style,
    (parsed, liberties): (Parsed, Liberties),
) -> Claim {
    let end = match &parsed.entry {
        Entry::Record(record) if may_go_on(page.registry, page.text, &parsed) => {
            wrapped_lines_end(page, record.rtype, parsed.end)
        }
        _ => parsed.end,
    };
    if end == parsed.end {
        return Claim { certainty, end, items: vec![Item::Entry(parsed, liberties)] };
    }
    match page.entry(at, Style { join_until: end, ..style }) {
        Ok((joined, liberties)) => Claim::new(certainty, joined.end)
            .with(Item::Repair(WRAPPED, joined.range.clone()))
            .with(Item::Entry(joined, liberties)),
        Err(refusal) => claim_refusal(page, certainty, at, refusal),
    }
}

pub fn claim_refusal(page: &Page, certainty: Certainty, at: usize, refusal: Refusal) -> Claim {
    Claim::new(certainty, page.master.end_of_refusal(&refusal, page.text, at)).with(Item::Refusal(refusal, at))
}

/// A bad entry with as many of the next lines as it takes to make it whole, and the style that reads it so.
pub fn joined(page: &Page, at: usize, style: Style) -> Option<((Parsed, Liberties), Style)> {
    let rtype = page.entry(at, style).err()?.rtype?;
    let mut end = page.line(at).next;
    // Mail breaks a line at any space, so the first breaks may come before the last field.
    for _ in 0..3 {
        let style = Style { join_until: wrapped_lines_end(page, rtype, end), ..style };
        if let Some(entry) = page.entry(at, style).ok().filter(is_record) {
            return Some((entry, style));
        }
        let line = page.line(end);
        if !line.text.contains(|c: char| c.is_ascii_digit() || c == '.') || page.looks_like_record(line.text) {
            break;
        }
        end = line.next;
    }
    None
}
