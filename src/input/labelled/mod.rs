//! Labelled fields in running text: "Key tag: 1", a value on the next line, or a table. JSON and XML feed the same
//! `Fields`, so one vocabulary serves every vendor.

mod form;
mod table;
mod vocabulary;

use std::collections::VecDeque;
use std::ops::Range;

pub use form::Fields;
pub use table::put_row;
pub use vocabulary::{Label, label, letters_and_digits};

use super::bare;
use super::blob::{is_base64_piece, is_hex, is_wrapped_line, line_at, range_in};
use super::paste::Paste;
use crate::dns::encoding::{decimal, is_base64_char};

const FORMAT: &str = "labelled fields";
const PUNCTUATION: [char; 19] =
    [' ', '\t', '\r', ':', '=', '"', '\'', '`', '*', '|', ',', ';', '-', '•', '.', '{', '[', '&', '│'];

#[derive(Default)]
pub struct Form {
    pub fields: Fields,
    /// Labels whose values are still to come, in order.
    awaited: VecDeque<String>,
    /// A run of labels whose values came, and may come again.
    header: Vec<String>,
    /// A table's separator and column titles.
    table: Option<(&'static str, Vec<String>)>,
}

pub fn is_label(text: &str) -> bool {
    vocabulary::label(text).is_some()
}

pub fn put(paste: &mut Paste, format: &'static str, label: &str, value: &str, range: Range<usize>) -> bool {
    let mut fields = std::mem::take(&mut paste.form.fields);
    let taken = fields.put(paste, format, label, value, range);
    paste.form.fields = fields;
    taken
}

pub fn finish(paste: &mut Paste) {
    let mut fields = std::mem::take(&mut paste.form.fields);
    fields.close(paste);
    paste.form.fields = fields;
}

/// The longest run of words at the start of `text` that is a label, with any remark in parentheses after it.
fn leading_label(text: &str) -> Option<&str> {
    let words = &text
        [..text.bytes().take(48).take_while(|&byte| byte.is_ascii_alphanumeric() || b" _-".contains(&byte)).count()];
    let ends = words.match_indices(' ').map(|(at, _)| at).chain([words.len()]).take(5);
    // "DS Key Tag 1: 123" numbers its label, but "Key Tag 123" does not.
    let is_label = |&end: &usize| {
        is_label(&text[..end])
            && (!text[..end].trim_end().ends_with(|c: char| c.is_ascii_digit()) || text[end..].starts_with([':', '=']))
    };
    let end = ends.filter(is_label).last()?;
    let remark = text[end..].trim_start().strip_prefix('(').and_then(|rest| rest.split_inclusive(')').next());
    Some(&text[..remark.map_or(end, |remark| range_in(text, remark).end)])
}

/// A digest or key that starts at `start`, with the pieces that follow it on this line and the next.
pub fn payload_end(text: &str, start: usize) -> usize {
    let word_end = |from: usize, colons: bool| {
        text[from..]
            .find(|c: char| !(is_base64_char(c) || (colons && c == ':')))
            .map_or(text.len(), |length| from + length)
    };
    let has_colons =
        text[start..].get(..6).is_some_and(|head| head.as_bytes()[2] == b':' && head.as_bytes()[5] == b':');
    let mut end = word_end(start, has_colons);
    let in_hex = has_colons || is_hex(text[start..end].trim_start_matches("0x"));
    let is_piece = if in_hex { is_hex } else { is_base64_piece };
    while end - start < (if in_hex { 512 } else { 8192 }) && !text[..end].ends_with('=') {
        let digits = text[start..end].chars().filter(char::is_ascii_hexdigit).count();
        let (rest_of_line, next) = line_at(text, end);
        let from =
            text.len() - text[if rest_of_line.is_empty() { next } else { end }..].trim_start_matches([' ', '\t']).len();
        let piece = &text[from..word_end(from, false)];
        // A tab, or a short number after a whole digest, is the next column, unless the digest is in groups that size.
        let is_whole = if in_hex {
            let group = text[start..end].rsplit(char::is_whitespace).next().unwrap_or_default();
            matches!(digits, 40 | 64 | 96..) && piece.len() < 8 && piece.len() != group.len()
        } else {
            piece.len() < 8 && piece.bytes().all(|byte| byte.is_ascii_digit())
        };
        let goes_on = if rest_of_line.is_empty() {
            is_wrapped_line(line_at(text, next).0, is_piece)
        } else {
            rest_of_line.starts_with(' ') && is_piece(piece)
        };
        if piece.is_empty() || is_whole || !goes_on || text[from + piece.len()..].starts_with(':') {
            break;
        }
        end = from + piece.len();
    }
    end
}

/// Takes the value for a label if it starts at `start`, and says where it ends.
fn take_value(paste: &mut Paste, label: &str, start: usize) -> Option<usize> {
    let (text, kind) = (paste.text, vocabulary::label(label)?);
    let line = line_at(&text[..text.floor_char_boundary(start + 8192)], start).0;
    let data = line.split(['"', '`', '|', '<']).next()?;
    let as_number = |kind| vocabulary::number(kind, line).map(|(_, length)| start + length);
    let end = match (bare::shape(paste.reader.registry, data), kind) {
        (Some(rtype), Label::Record | Label::PublicKey) if data.len() == line.len() => bare::extent(text, start, rtype),
        (Some(_), Label::Record | Label::PublicKey) => start + data.len(),
        (_, Label::Digest | Label::PublicKey) => payload_end(text, start),
        (_, Label::Owner | Label::ValidFrom | Label::ValidUntil) => {
            start + data.find([' ', '\t', ',', ';', '\'', '&']).unwrap_or(data.len())
        }
        (_, Label::Kind) => [Label::Flags, Label::Algorithm, Label::DigestType].into_iter().find_map(as_number)?,
        (_, Label::Record) => return take_short_ds(paste, data),
        _ => as_number(kind)?,
    };
    let value = text[start..end].trim();
    let label = if bare::shape(paste.reader.registry, value).is_some() { "data" } else { label };
    let value = if kind == Label::Digest || kind == Label::PublicKey { value } else { value.trim_end_matches(',') };
    put(paste, FORMAT, label, value, range_in(text, value)).then(|| range_in(text, value).end)
}

/// A DS as tag, algorithm name and digest, the way some WHOIS servers shorten it.
fn take_short_ds(paste: &mut Paste, data: &str) -> Option<usize> {
    let [tag, algorithm, digest] = data.split_ascii_whitespace().take(4).collect::<Vec<_>>()[..] else { return None };
    let is_named = algorithm.starts_with(|c: char| c.is_ascii_alphabetic())
        && vocabulary::number(Label::Algorithm, algorithm).is_some();
    (decimal::<u16>(tag).is_some() && is_named && is_hex(digest) && digest.len() >= 40).then(|| {
        for (label, value) in [("key tag", tag), ("algorithm", algorithm), ("digest", digest)] {
            put(paste, FORMAT, label, value, range_in(paste.text, value));
        }
        finish(paste);
        range_in(paste.text, digest).end
    })
}

fn skip_punctuation(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start_matches(PUNCTUATION).len()
}

fn is_line_end(text: &str, at: usize) -> bool {
    text[at..].chars().next().is_none_or(|c| c == '\n')
}

/// A line of values whose labels came earlier. These come before other readings, since a bare number or digest
/// could be many things.
pub fn awaited_values(paste: &mut Paste, at: usize) -> Option<usize> {
    let (text, (line, next)) = (paste.text, line_at(paste.text, at));
    // PowerShell prints the first four bytes of a key or signature in decimal.
    if line.trim_end_matches(['}', ' ']).ends_with("...")
        && line.rsplit_once('{').is_some_and(|(_, bytes)| bytes.starts_with(|c: char| c.is_ascii_digit()))
    {
        paste.note_destroyed(
            "PowerShell prints only the first four bytes of keys and signatures, so they cannot be checked.",
            range_in(text, line),
        );
        return Some(next);
    }
    if paste.looks_like_record(line) && !table::has_row_shape(paste, line) {
        return None;
    }
    if table::row(paste, line).is_some() {
        return Some(next);
    }
    let mut labels = if paste.form.awaited.is_empty() {
        paste.form.header.iter().cloned().collect()
    } else {
        paste.form.awaited.clone()
    };
    let (mut position, awaited) = (skip_punctuation(text, at), labels.len());
    // A heading such as "DS record" is a label too, but no value follows it.
    while labels.len() > 1 && labels.front().is_some_and(|label| vocabulary::label(label) == Some(Label::Record)) {
        labels.pop_front();
    }
    let mut has_taken = false;
    while let Some(end) =
        labels.front().filter(|_| !is_line_end(text, position)).and_then(|label| take_value(paste, label, position))
    {
        if !has_taken && awaited >= 3 && paste.form.header.is_empty() {
            paste.form.header = labels.iter().cloned().collect();
        }
        labels.pop_front();
        (position, has_taken) = (skip_punctuation(text, end), true);
    }
    if !has_taken && labels.len() > 1 && paste.form.header.is_empty() {
        // The earlier labels had empty values, if this is the last one's.
        position = take_value(paste, labels.back()?, position)?;
        (has_taken, labels) = (true, VecDeque::new());
    }
    has_taken.then(|| {
        paste.form.awaited = labels;
        line_at(text, position).1
    })
}

/// A line with labels in it, each with its value or waiting for one.
pub fn read(paste: &mut Paste, at: usize) -> Option<usize> {
    let (text, (line, next)) = (paste.text, line_at(paste.text, at));
    if line.trim_start().starts_with("//") || line.len() > 16_384 {
        return None;
    }
    // In YAML a name is the key of all that is indented below it.
    let name = line
        .trim_start()
        .strip_suffix(':')
        .filter(|_| text[next..].trim_start_matches([' ', '-']).starts_with("type:"));
    if name.is_some_and(|name| put(paste, FORMAT, "name", name, range_in(text, name))) {
        return Some(next);
    }
    if let Some(table) = table::header(line) {
        paste.form.table = Some(table);
        return Some(next);
    }
    let (mut position, mut has_taken, mut only_labels, mut bare_labels) =
        (skip_punctuation(text, at), false, true, Vec::new());
    while !is_line_end(text, position) {
        let Some(label) = leading_label(&text[position..]) else {
            only_labels = false;
            position = skip_punctuation(
                text,
                text[position..]
                    .find(|c| PUNCTUATION.contains(&c) || c == '\n')
                    .map_or(text.len(), |length| position + length),
            );
            continue;
        };
        position = skip_punctuation(text, position + label.len());
        let value_start =
            if text[position..].starts_with("is ") { skip_punctuation(text, position + 3) } else { position };
        match take_value(paste, label, value_start) {
            Some(end) => (position, has_taken) = (skip_punctuation(text, end), true),
            None => bare_labels.push(label.to_owned()),
        }
    }
    // A sentence may be wrapped just before its digest.
    let ends_in_label = has_taken && line.rsplit(' ').next().and_then(label).is_some_and(Label::is_payload);
    if ends_in_label && !only_labels {
        bare_labels.drain(..bare_labels.len().saturating_sub(1));
    }
    let is_waiting = (only_labels || ends_in_label) && !bare_labels.is_empty();
    if has_taken || !is_waiting || paste.form.awaited.len() > 16 {
        paste.form.awaited.clear();
    }
    if is_waiting {
        paste.form.header.clear();
        paste.form.awaited.extend(bare_labels);
    }
    (has_taken || is_waiting).then(|| line_at(text, position).1)
}
