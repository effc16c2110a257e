//! DS and key data anywhere in a line, found by its shape: `records = ["55648 13 2 …"]`, `example has DS 55648 13 2 …`.

use crate::dns::Type;
use crate::dns::encoding::{decimal, is_base64_char};
use crate::dnssec::Digest;
use crate::input::claim::{Certainty, Claim};
use crate::input::form::surroundings;
use crate::input::page::{Line, Page};
use crate::input::text::blob::{is_comment, is_hex, payload_end};
use crate::input::text::shape::shape;

const FORMAT: &str = "records inside other text";
const SEPARATORS: [char; 9] = [' ', '\t', ',', '/', '"', '\'', '|', '│', '('];

/// Three numbers and a value that can only be a DS or a key: its type, its data, and where it ends.
fn data_at(page: &Page, start: usize) -> Option<(Type, String, usize)> {
    let (text, mut at, mut numbers) = (page.text, start, [0u16; 3]);
    for number in &mut numbers {
        let (digits, rest) = text[at..].split_at(text[at..].find(|c: char| !c.is_ascii_digit())?);
        *number = decimal(digits).filter(|_| rest.starts_with(SEPARATORS))?;
        at = text.len() - rest.trim_start_matches(SEPARATORS).len();
    }
    let is_open = text[start..at].contains('(');
    if !is_open && !text.get(at..at + 8)?.chars().all(is_base64_char) {
        return None;
    }
    let end =
        if is_open { at + text[at..].bytes().take(8192).position(|byte| byte == b')')? } else { payload_end(text, at) };
    let value: String = text[at..end].split_ascii_whitespace().collect();
    let data = format!("{} {} {} {value}", numbers[0], numbers[1], numbers[2]);
    let rtype = shape(page.registry, &data)?;
    let fits = match rtype {
        Type::DS => Digest::from_number(numbers[2].try_into().ok()?)?.length() * 2 == value.len() && is_hex(&value),
        _ => matches!(numbers[0], 256 | 257 | 385) && value.len() >= 40,
    };
    fits.then_some((rtype, data, end))
}

/// Whether the digits that start `rest` are the end of a longer word, or of a number such as `21 318` or `2.1318E+04`.
fn is_inside_word(before: &str, rest: &str) -> bool {
    let last_word =
        before.strip_suffix([' ', '\'']).and_then(|before| before.rsplit(|c: char| !c.is_ascii_alphanumeric()).next());
    let follows_thousands = last_word.is_some_and(|word| word.len() <= 2 && decimal::<u8>(word).is_some());
    let is_group = rest.find(|c: char| !c.is_ascii_digit()) == Some(3) && !rest.starts_with("25");
    before.ends_with(|c: char| c.is_ascii_alphanumeric() || c == '.')
        || before.ends_with("E+")
        || (follows_thousands && is_group)
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    if is_comment(line.text) || line.text.len() > 8192 || page.looks_like_record(line.text) {
        return None;
    }
    let is_domain = |word: &&str| {
        word.trim_end_matches('.').contains('.') && word.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
    };
    let owner = line.text.split_ascii_whitespace().next().filter(is_domain).or(page.labelled_owner);
    let mut claim = Claim::new(Certainty::Guess, line.at);
    for (offset, _) in line.text.match_indices(|c: char| c.is_ascii_digit()) {
        let start = line.at + offset;
        let (before, rest) = line.text.split_at(offset);
        if start < claim.end || is_inside_word(before, rest) {
            continue;
        }
        let Some((rtype, data, end)) = data_at(page, start) else { continue };
        let rtype = match rtype {
            Type::DS if before.contains("CDS") => Type::CDS,
            Type::DNSKEY if before.contains("CDNSKEY") => Type::CDNSKEY,
            _ => rtype,
        };
        claim.record(FORMAT, surroundings::compose(page, owner, rtype, &data, start..end), start..end);
        claim.end = end;
    }
    let end = page.line(claim.end).next;
    (!claim.items.is_empty()).then(|| claim.ending_at(end))
}
