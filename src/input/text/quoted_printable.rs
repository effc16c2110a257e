//! The encoding that shows when a mail's source is pasted (RFC 2045 6.7).

use super::blob::is_hex;
use crate::limits;

/// Lines are broken to be at most this long, with the `=` that marks the break.
const LINE_LENGTH: usize = 76;

pub fn is_used(text: &str) -> bool {
    // Base64 may end in `=` too, and hex never does.
    let is_broken_hex = |line: &str| {
        let last_word = line.strip_suffix('=').and_then(|line| line.rsplit(' ').next());
        line.len() == LINE_LENGTH && last_word.is_some_and(|word| word.len() >= 8 && is_hex(word))
    };
    let is_sign = |line: &str| {
        line.eq_ignore_ascii_case("Content-Transfer-Encoding: quoted-printable")
            || line.ends_with("=3D")
            || is_broken_hex(line)
    };
    text.len() <= limits::HAND_PASTED_BYTES && text.lines().any(is_sign)
}

/// What the code at `at` stands for, if anything, and its length. A line break of two characters is two codes.
pub fn decode_at(text: &str, at: usize) -> Option<(Option<char>, usize)> {
    let (before, rest) = text.split_at(at);
    if rest.starts_with('\n') && before.ends_with("=\r") {
        return Some((None, 1));
    }
    let code = rest.strip_prefix('=')?;
    if code.starts_with(['\r', '\n']) {
        return Some((None, 2));
    }
    if code.starts_with("C2=A0") {
        return Some((Some(' '), 6));
    }
    let byte = u8::from_str_radix(code.get(..2).filter(|digits| is_hex(digits))?, 16).ok()?;
    (byte == b'\t' || (b' '..=b'~').contains(&byte)).then_some((Some(byte.into()), 3))
}
