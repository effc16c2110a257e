//! Records that are nearly master-file syntax: wrapped, indented, cut, or inside other text.

use super::blob::{is_base64_piece, is_comment, is_hex, is_wrapped_line, line_at, range_in};
use super::paste::Paste;
use crate::dns::encoding::{from_base64, hex};
use crate::dns::{Record, Type};
use crate::dnssec::{Digest, algorithm};
use crate::types::Kind;
use crate::zone::{Entry, Parsed, Style};

const WRAPPED: &str = "A record wrapped without parentheses was joined again.";
/// Enough for the longest signatures, wrapped at 40 columns.
const MOST_LINES: usize = 100;

fn record_at(paste: &Paste, text: &str, at: usize, style: Style) -> Option<Parsed> {
    paste.reader.entry(text, at, style).ok().filter(|parsed| matches!(parsed.entry, Entry::Record(_)))
}

/// Whether a record's last field has the one length that it can have.
fn is_complete(record: &Record) -> bool {
    let signature = || crate::dnssec::Rrsig::parse(&record.rdata);
    match (record.rtype, record.rdata.get(3)) {
        (Type::DS | Type::CDS, Some(&digest)) => {
            Digest::from_number(digest).is_some_and(|d| d.length() + 4 <= record.rdata.len())
        }
        (Type::DNSKEY | Type::CDNSKEY, Some(&number)) => {
            algorithm::lengths(number).is_some_and(|(key, _)| key + 4 <= record.rdata.len())
        }
        (Type::RRSIG, _) => signature()
            .is_some_and(|s| algorithm::lengths(s.algorithm).is_some_and(|(_, length)| length <= s.signature.len())),
        _ => false,
    }
}

/// Where the lines from `at` on end that can only be more of the last field of such a record.
fn wrapped_lines_end(paste: &Paste, rtype: Type, mut at: usize) -> usize {
    let is_piece = match paste
        .reader
        .registry
        .get(rtype)
        .and_then(|definition| definition.fields.last())
        .map(|field| field.shape.kind)
    {
        Some(Kind::Base64) => is_base64_piece,
        Some(Kind::Hex) => is_hex,
        _ => return at,
    };
    for _ in 0..MOST_LINES {
        let (line, next) = line_at(paste.text, at);
        let is_padded = paste.text[..at].trim_end().ends_with('=') && line.trim() != "=";
        if is_padded || !is_wrapped_line(line, is_piece) || record_at(paste, paste.text, at, Style::default()).is_some()
        {
            break;
        }
        at = next;
    }
    at
}

/// Accepts an entry, after giving it any lines that were wrapped off its end: the first line alone may be valid.
pub fn accept_with_wrapped_lines(paste: &mut Paste, at: usize, style: Style, parsed: Parsed) -> usize {
    let end = match &parsed.entry {
        Entry::Record(record)
            if !parsed.parenthesised && starts_like_piece(paste.text, parsed.end) && !is_complete(record) =>
        {
            wrapped_lines_end(paste, record.rtype, parsed.end)
        }
        _ => parsed.end,
    };
    if end == parsed.end {
        return paste.accept(parsed);
    }
    match paste.reader.entry(paste.text, at, Style { join_until: end, ..style }) {
        Ok(joined) => {
            paste.document.note_repair(WRAPPED, paste.place(joined.range.clone()));
            paste.accept(joined)
        }
        Err(refusal) => {
            paste.transcript.note_unread();
            paste.reader.refuse(refusal, paste.text, at, paste.source, paste.document)
        }
    }
}

/// A quick test that spares the lines of a large zone the full one.
fn starts_like_piece(text: &str, at: usize) -> bool {
    text[at..]
        .trim_start_matches([' ', '\t'])
        .bytes()
        .find(|byte| !byte.is_ascii_alphanumeric())
        .is_none_or(|byte| byte != b'.')
}

/// The entry with as many of the next lines as it takes to make it whole.
fn joined(paste: &Paste, at: usize, style: Style) -> Option<(Parsed, Style)> {
    let rtype = paste.reader.entry(paste.text, at, style).err()?.rtype?;
    let mut end = line_at(paste.text, at).1;
    // Mail breaks a line at any space, so the first breaks may come before the last field.
    for _ in 0..3 {
        let style = Style { join_until: wrapped_lines_end(paste, rtype, end), ..style };
        if let Some(parsed) = record_at(paste, paste.text, at, style) {
            return Some((parsed, style));
        }
        let (line, next) = line_at(paste.text, end);
        if !line.contains(|c: char| c.is_ascii_digit() || c == '.') || paste.looks_like_record(line) {
            break;
        }
        end = next;
    }
    None
}

/// dig's `+nocrypto` leaves a note in place of each key, digest and signature.
fn omitted_crypto(paste: &mut Paste, at: usize) -> Option<usize> {
    let end = paste.reader.entry(paste.text, at, Style::default()).err()?.end?;
    let entry = paste.text[at..end].trim();
    ["[omitted]", "[key id = ", "[id = "].iter().any(|note| entry.contains(note)).then(|| {
        let message = "Keys and signatures were left out by dig's +nocrypto, so they cannot be checked. Run it again without that.";
        paste.note_destroyed(message, range_in(paste.text, entry));
        end
    })
}

/// A DS with base64 for a digest is read all the same, so that it can be shown to be the public key.
fn key_as_digest(paste: &mut Paste, at: usize) -> Option<usize> {
    let refusal =
        paste.reader.entry(paste.text, at, Style::default()).err().filter(|refusal| refusal.rtype == Some(Type::DS))?;
    let digest: String = paste.text[refusal.fault.range.clone()].split_whitespace().collect();
    let is_base64 = digest.chars().filter(|c| !c.is_ascii_hexdigit()).count() > 12;
    let key = from_base64(&digest).ok().filter(|key| is_base64 && key.len() >= 32)?;
    let line = format!(
        "{}{}{}",
        &paste.text[at..refusal.fault.range.start],
        hex(&key),
        paste.text.get(refusal.fault.range.end..refusal.end?)?
    );
    let parsed = record_at(paste, &line, 0, Style::default())?;
    paste.document.note_repair("A DS digest is base64, where hex belongs.", paste.place(refusal.fault.range.clone()));
    Some(paste.accept(Parsed { range: at..refusal.fault.range.end, end: refusal.end?, ..parsed }))
}

/// resolvectl ends each record with the interface that it came through.
fn before_link_note(paste: &mut Paste, at: usize) -> Option<usize> {
    let (line, next) = line_at(paste.text, at);
    let parsed = record_at(paste, &paste.text[..at + line.find(" -- link: ")?], at, Style::default())?;
    Some(paste.accept(Parsed { end: next, ..parsed }))
}

/// A line that is a record, but for its indentation, its line breaks or a missing part.
pub fn record(paste: &mut Paste, at: usize) -> Option<usize> {
    let line = line_at(paste.text, at).0;
    let is_indented = line.starts_with([' ', '\t']);
    let is_record = paste.looks_like_record(line) || line.trim_start().starts_with('$');
    let flipped = Style { has_owner: Some(is_indented), ..Style::default() };
    if let Some(parsed) = paste.reader.entry(paste.text, at, flipped).ok().filter(|_| is_record) {
        let repair = if is_indented {
            "An indented name was taken as the record's owner."
        } else {
            "A record has no owner name."
        };
        paste.document.note_repair(repair, paste.place(parsed.range.clone()));
        return Some(accept_with_wrapped_lines(paste, at, flipped, parsed));
    }
    if let Some((parsed, style)) =
        [Style::default(), flipped].into_iter().filter(|_| is_record).find_map(|style| joined(paste, at, style))
    {
        paste.document.note_repair(WRAPPED, paste.place(parsed.range.clone()));
        return Some(accept_with_wrapped_lines(paste, at, style, parsed));
    }
    // A lone date is how Heritrix starts a record file.
    if let Some(moment) =
        crate::dns::time::parse_compact(line).filter(|_| line.len() == 14 && line.starts_with(['1', '2']))
    {
        let end = line_at(paste.text, at).1;
        return Some(paste.accept(Parsed {
            entry: Entry::Date(moment),
            range: at..end,
            end,
            parenthesised: false,
            head: Default::default(),
        }));
    }
    is_record.then(|| {
        omitted_crypto(paste, at).or_else(|| key_as_digest(paste, at)).or_else(|| before_link_note(paste, at))
    })?
}

/// A record after a label, a bullet or a mark, or inside quotes: `DS = name IN DS …`, `trust-anchor: "…"`.
pub fn embedded_record(paste: &mut Paste, at: usize) -> Option<usize> {
    let (line, next) = line_at(paste.text, at);
    if is_comment(line) {
        return None;
    }
    let openers = line.match_indices([' ', '\t', '=', ':', '"', '\'', '`', '|', ',', ']', '>', '+']).take(24);
    for (offset, opener) in openers.filter(|(offset, _)| !line[offset + 1..].starts_with([' ', '\t'])) {
        let (start, rest) = (at + offset + 1, &line[offset + 1..]);
        let closer = if "\"'`".contains(opener) {
            opener
        } else if opener == ">" {
            "<"
        } else {
            "|"
        };
        let inner = rest.rfind(closer).map(|_| rest.split(closer).next().unwrap_or(rest));
        let has_owner = rest.split_ascii_whitespace().next().is_some_and(|owner| owner.contains('.') || owner == "@");
        // After a link that a chat program made of a name, a dot is that name's last, and not the root.
        let ends_link = opener == ">" && rest.starts_with('.');
        if !has_owner || ends_link || !paste.looks_like_record(inner.unwrap_or(rest)) {
            continue;
        }
        let style = Style { has_owner: Some(true), ..Style::default() };
        paste.document.note_format("records inside other text");
        return Some(
            match (
                inner,
                paste.reader.entry(
                    &paste.text[..inner.map_or(paste.text.len(), |inner| start + inner.len())],
                    start,
                    style,
                ),
            ) {
                (Some(_), Ok(parsed)) => paste.accept(Parsed { end: next, ..parsed }),
                (None, Ok(parsed)) => accept_with_wrapped_lines(paste, start, style, parsed),
                (_, Err(refusal)) => match joined(paste, start, style).filter(|_| inner.is_none()) {
                    Some((parsed, _)) => paste.accept(parsed),
                    None => paste.reader.refuse(refusal, paste.text, start, paste.source, paste.document),
                },
            },
        );
    }
    None
}
