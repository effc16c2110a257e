//! Where the value for a label ends, in running text.

use crate::dns::encoding::decimal;
use crate::input::claim::{Claim, Item};
use crate::input::form::{self, Label};
use crate::input::page::Page;
use crate::input::text::blob::{is_hex, line_at, payload_end};
use crate::input::text::shape::{extent, shape};

pub const FORMAT: &str = "labelled fields";
const LONGEST_VALUE: usize = 8192;

/// Claims the value for a label if it starts at `start`, and says where it ends.
pub fn take_value(page: &Page, claim: &mut Claim, label: &str, start: usize) -> Option<usize> {
    let text = page.text;
    let kind = form::label(label)?;
    let (line, _) = line_at(&text[..text.floor_char_boundary(start + LONGEST_VALUE)], start);
    let data = line.split(['"', '`', '|', '<']).next()?;
    let as_number = |kind| form::number(kind, line).map(|(_, length)| start + length);
    let end = match (shape(page.registry, data), kind) {
        (Some(rtype), Label::Record | Label::PublicKey) if data.len() == line.len() => extent(text, start, rtype),
        (Some(_), Label::Record | Label::PublicKey) => start + data.len(),
        (_, Label::Digest | Label::PublicKey) => payload_end(text, start),
        (_, Label::Owner | Label::ValidFrom | Label::ValidUntil) => {
            start + data.find([' ', '\t', ',', ';', '\'', '&']).unwrap_or(data.len())
        }
        (_, Label::Kind) => [Label::Flags, Label::Algorithm, Label::DigestType].into_iter().find_map(as_number)?,
        (_, Label::Record) => return take_short_ds(page, claim, data),
        _ => as_number(kind)?,
    };
    let value = text[start..end].trim();
    let label = if shape(page.registry, value).is_some() { "data" } else { label };
    let value = if kind.is_payload() { value } else { value.trim_end_matches(',') };
    let range = page.range_of(value);
    form::put(page, claim, FORMAT, label, value, range.clone()).then_some(range.end)
}

/// A DS as tag, algorithm name and digest, the way some WHOIS servers shorten it.
fn take_short_ds(page: &Page, claim: &mut Claim, data: &str) -> Option<usize> {
    let [tag, algorithm, digest] = data.split_ascii_whitespace().take(4).collect::<Vec<_>>()[..] else { return None };
    let is_named =
        algorithm.starts_with(|c: char| c.is_ascii_alphabetic()) && form::number(Label::Algorithm, algorithm).is_some();
    if decimal::<u16>(tag).is_none() || !is_named || !is_hex(digest) || digest.len() < 40 {
        return None;
    }
    for (label, value) in [("key tag", tag), ("algorithm", algorithm), ("digest", digest)] {
        form::put(page, claim, FORMAT, label, value, page.range_of(value));
    }
    claim.push(Item::EndOfFields);
    Some(page.range_of(digest).end)
}
