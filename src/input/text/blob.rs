//! Tells base64 and hex from words.

use crate::dns::encoding::is_base64_char;

pub fn is_hex(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Whether a word could be a piece of base64, and would be an odd thing to find in a sentence.
pub fn is_base64_piece(word: &str) -> bool {
    let has = |test: fn(char) -> bool| word.get(1..).is_some_and(|rest| rest.contains(test));
    let is_wordy = word.chars().all(|c| c.is_ascii_alphabetic())
        && !(has(|c| c.is_ascii_uppercase()) && has(|c| c.is_ascii_lowercase()));
    word.chars().all(is_base64_char) && word.contains(|c| c != '=') && (!is_wordy || word.len() >= 24)
}

/// Whether a line is nothing but pieces of one long value.
pub fn is_wrapped_line(line: &str, is_piece: fn(&str) -> bool) -> bool {
    let mut words = line.split_ascii_whitespace().rev();
    words.next().is_some_and(|last| is_piece(last) || last == "=" || last == "==")
        && words.all(|word| word.len() >= 8 && is_piece(word))
}

/// Whether a line holds what may be a key, a digest or a message.
pub fn has_long_value(line: &str) -> bool {
    !line.contains("://")
        && line.split(|c| !is_base64_char(c)).any(|word| {
            (word.len() >= 40 || (word.len() >= 32 && is_hex(word))) && word.contains(|c: char| c.is_ascii_digit())
        })
}

/// Whether text that no reader took has the marks of DNS data: a DNSSEC type beside a long value, or a reply's members.
pub fn seems_to_hold_records(text: &str) -> bool {
    const TYPES: [&str; 5] = ["RRSIG", "DNSKEY", "CDNSKEY", "NSEC3", "TLSA"];
    const MEMBERS: [&str; 4] = ["\"answer\"", "\"answers\"", "\"answerrrs\"", "\"rdata\""];
    let unescaped = text.to_ascii_lowercase().replace('\\', "");
    let names_type = text.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| TYPES.contains(&word) || word == "DS");
    (names_type && has_long_value(text))
        || (MEMBERS.iter().any(|member| unescaped.contains(member)) && unescaped.contains("\"type\""))
}

/// The line that starts at `at`, without its end, and where the next starts.
pub fn line_at(text: &str, at: usize) -> (&str, usize) {
    let next = crate::zone::next_line(text, at);
    (text[at..next].trim_end(), next)
}

/// Where `part`, a slice of `text`, lies in it.
pub fn range_in(text: &str, part: &str) -> std::ops::Range<usize> {
    // An empty part may be a default that was never in the text.
    let start = part.as_ptr().addr().saturating_sub(text.as_ptr().addr()).min(text.len());
    start..start + part.len()
}

/// Whether a line is commented out, as in a zone file, a configuration or a program.
pub fn is_comment(line: &str) -> bool {
    [";", "#", "//"].iter().any(|mark| line.trim_start().starts_with(mark))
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
