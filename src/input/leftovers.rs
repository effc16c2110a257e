//! The last resort for text that no reader knows: finds DS and key data by its shape, and owns up to digests left unread.

use std::collections::HashSet;

use super::blob::{is_comment, is_hex, line_at, range_in};
use super::labelled::payload_end;
use super::paste::Paste;
use super::{bare, surroundings};
use crate::dns::encoding::{decimal, from_hex, is_base64_char};
use crate::dns::{Finding, Type};
use crate::dnssec::Digest;
use crate::{limits, rules};

const FORMAT: &str = "records inside other text";
const SEPARATORS: [char; 9] = [' ', '\t', ',', '/', '"', '\'', '|', '│', '('];

/// Three numbers and a value that can only be a DS or a key: its type, its data, and where it ends.
fn data_at(paste: &Paste, start: usize) -> Option<(Type, String, usize)> {
    let (text, mut at, mut numbers) = (paste.text, start, [0u16; 3]);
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
    let rtype = bare::shape(paste.reader.registry, &data)?;
    let fits = match rtype {
        Type::DS => Digest::from_number(numbers[2].try_into().ok()?)?.length() * 2 == value.len() && is_hex(&value),
        _ => matches!(numbers[0], 256 | 257 | 385) && value.len() >= 40,
    };
    fits.then_some((rtype, data, end))
}

/// Data anywhere in a line: `records = ["55648 13 2 …"]`, `example.net has DS record 55648 13 2 … (secure)`.
pub fn embedded_data(paste: &mut Paste, at: usize) -> Option<usize> {
    let (text, line) = (paste.text, line_at(paste.text, at).0);
    if is_comment(line) || line.len() > 8192 {
        return None;
    }
    let is_domain = |word: &&str| {
        word.trim_end_matches('.').contains('.') && word.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
    };
    let owner = line.split_ascii_whitespace().next().filter(is_domain);
    let mut done = None;
    for (offset, _) in line.match_indices(|c: char| c.is_ascii_digit()) {
        let start = at + offset;
        if done.is_some_and(|done| start < done)
            || line[..offset].ends_with(|c: char| c.is_ascii_alphanumeric() || c == '.')
        {
            continue;
        }
        let Some((rtype, data, end)) = data_at(paste, start) else { continue };
        let rtype = match rtype {
            Type::DS if line[..offset].contains("CDS") => Type::CDS,
            Type::DNSKEY if line[..offset].contains("CDNSKEY") => Type::CDNSKEY,
            _ => rtype,
        };
        let record = surroundings::compose(paste, owner.or(paste.form.fields.owner()), rtype, &data, start..end);
        paste.add(FORMAT, record, start..end);
        done = Some(end);
    }
    done.map(|end| line_at(text, end).1)
}

/// A reader may take part of a line or an element and pass over the rest. A digest must not get lost that way.
pub fn warn_of_unread_digests(paste: &mut Paste) {
    let (text, document) = (paste.text, &*paste.document);
    if text.len() > limits::HAND_PASTED_BYTES
        || paste.is_zone_file
        || !document.messages.is_empty()
        || document.findings.has_errors()
    {
        return;
    }
    let lengths = Digest::ALL.map(Digest::length);
    let endings = document.records.iter().flat_map(|record| {
        lengths.iter().filter_map(|&length| record.rdata.get(record.rdata.len().checked_sub(length)?..))
    });
    let read: HashSet<&[u8]> = endings.collect();
    let is_unread = |word: &&str| {
        let start = range_in(text, word).start;
        let is_within = |place: &crate::dns::Place| place.source == paste.source && place.range().contains(&start);
        from_hex(word).is_ok_and(|bytes| lengths.contains(&bytes.len()) && !read.contains(&bytes[..]))
            && !document.skipped.iter().chain(document.records.iter().map(|record| &record.place)).any(is_within)
    };
    let lines = text.lines().filter(|line| !is_comment(line));
    let words = lines.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric())).filter(|word| word.len() >= 40);
    let places: Vec<_> = words.take(1000).filter(is_unread).map(|word| paste.place_of(word)).collect();
    let warning = |place| {
        Finding::new(&rules::TEXT_SKIPPED, "What may be a digest was not read as part of any record.").at(place)
    };
    paste.document.findings.extend(places.into_iter().map(warning));
}
