//! The spellings of bytes in DNS text: hex, base32hex, base64 and backslash escapes.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, PAD, URL_SAFE_NO_PAD};

/// Some encoders leave the unused bits of the last character set.
static BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, PAD.with_decode_allow_trailing_bits(true));

const BASE32_HEX: base32::Alphabet = base32::Alphabet::Rfc4648Hex { padding: false };

pub fn hex(bytes: &[u8]) -> String {
    base16ct::upper::encode_string(bytes)
}

pub fn hex_lower(bytes: &[u8]) -> String {
    base16ct::lower::encode_string(bytes)
}

pub fn base64(bytes: &[u8]) -> String {
    BASE64.encode(bytes)
}

pub fn base64_url(bytes: &[u8]) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

pub fn from_base64_url(text: &str) -> Option<Vec<u8>> {
    URL_SAFE_NO_PAD.decode(text).ok()
}

pub fn base32(bytes: &[u8]) -> String {
    base32::encode(BASE32_HEX, bytes)
}

pub fn from_hex(text: &str) -> Result<Vec<u8>, String> {
    base16ct::mixed::decode_vec(text).map_err(|_| match text.chars().zip(1..).find(|(c, _)| !c.is_ascii_hexdigit()) {
        Some((stray, at)) => format!("{stray:?}, character {at}, is not a hex digit"),
        None => format!("{} hex digits do not make whole bytes", text.len()),
    })
}

pub fn is_base64_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '+' | '/' | '=')
}

pub fn from_base64(text: &str) -> Result<Vec<u8>, String> {
    BASE64.decode(text).map_err(|_| match text.chars().find(|&c| !is_base64_char(c)) {
        _ if text.trim_end_matches('=').contains('=') => "the base64 goes on after its closing \"=\"".into(),
        Some(stray) => format!("{stray:?} is not a base64 character"),
        None if !text.len().is_multiple_of(4) => {
            format!("base64 comes in groups of four characters and this has {}: part may be missing", text.len())
        }
        None => "the base64 has too much \"=\" padding".into(),
    })
}

pub fn from_base32(text: &str) -> Result<Vec<u8>, String> {
    // The library passes over padding and spare bits, so only text that it would write itself is taken.
    let text = text.to_ascii_uppercase();
    base32::decode(BASE32_HEX, &text)
        .filter(|bytes| base32(bytes) == text)
        .ok_or_else(|| "it is not unpadded base32hex (0-9, A-V) in whole bytes".into())
}

/// Yields each byte of master-file text, and whether it was escaped (RFC 1035 5.1).
pub fn escaped_bytes(text: &str) -> impl Iterator<Item = Result<(u8, bool), String>> {
    let mut bytes = text.bytes();
    std::iter::from_fn(move || {
        let byte = bytes.next()?;
        if byte != b'\\' {
            return Some(Ok((byte, false)));
        }
        Some(match bytes.next() {
            None => Err("it ends in a lone backslash".into()),
            Some(first @ b'0'..=b'9') => [Some(first), bytes.next(), bytes.next()]
                .into_iter()
                .try_fold(0u8, |value, digit| {
                    value.checked_mul(10)?.checked_add(digit.filter(u8::is_ascii_digit)? - b'0')
                })
                .map(|value| (value, true))
                .ok_or_else(|| "a numeric escape is three digits, from \\000 to \\255".into()),
            Some(other) => Ok((other, true)),
        })
    })
}

pub fn unescape(text: &str) -> Result<Vec<u8>, String> {
    escaped_bytes(text).map(|item| item.map(|(byte, _)| byte)).collect()
}

/// Writes bytes as printable ASCII, with a backslash before each of `special`.
pub fn escape_into(out: &mut String, bytes: &[u8], special: &[u8], keep_spaces: bool) {
    for &byte in bytes {
        if special.contains(&byte) {
            out.extend(['\\', char::from(byte)]);
        } else if byte.is_ascii_graphic() || (keep_spaces && byte == b' ') {
            out.push(char::from(byte));
        } else {
            let _ = write!(out, "\\{byte:03}");
        }
    }
}

pub fn quote(bytes: &[u8]) -> String {
    let mut out = String::from('"');
    escape_into(&mut out, bytes, b"\"\\", true);
    out + "\""
}

/// A big-endian unsigned integer of up to eight bytes.
pub fn uint(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

pub fn u16_at(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

pub fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// Digits only: `str::parse` would also take a sign.
pub fn decimal<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn base32_is_read_in_either_case_and_only_in_whole_unpadded_bytes() {
        // RFC 4648 10.
        assert_eq!(from_base32("cpnMUOJ1E8").as_deref(), Ok(&b"foobar"[..]));
        for text in ["CPNMUOJ1E8======", "CPNMUOJ1E9", "CPNMUOJ1E", "W0", "C/", "é", "="] {
            assert!(from_base32(text).is_err(), "{text}");
        }
    }
}
