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

/// The line that starts at `at`, without its end, and where the next starts.
pub fn line_at(text: &str, at: usize) -> (&str, usize) {
    let next = crate::zone::next_line(text, at);
    (text[at..next].trim_end(), next)
}

/// Where `part`, a slice of `text`, lies in it.
pub fn range_in(text: &str, part: &str) -> std::ops::Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// Whether a line is commented out, as in a zone file, a configuration or a program.
pub fn is_comment(line: &str) -> bool {
    [";", "#", "//"].iter().any(|mark| line.trim_start().starts_with(mark))
}
