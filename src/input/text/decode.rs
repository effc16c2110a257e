//! From a file's bytes to its contents: gzip, and text encodings.

use std::io::Read;

use flate2::bufread::MultiGzDecoder;

pub const GZIP_MAGIC: [u8; 3] = [0x1F, 0x8B, 8];

pub enum Problem {
    TooLarge,
    BadGzip,
}

/// Stops once it has more than `room` bytes.
fn gunzip(packed: &[u8], room: usize) -> Option<Vec<u8>> {
    let mut unpacked = Vec::new();
    MultiGzDecoder::new(packed).take(room as u64 + 1).read_to_end(&mut unpacked).ok()?;
    Some(unpacked)
}

/// The bytes, gunzipped if need be, provided that they fit in `room`.
pub fn unpack(bytes: Vec<u8>, room: usize) -> Result<Vec<u8>, Problem> {
    let unpacked = match bytes.starts_with(&GZIP_MAGIC).then(|| gunzip(&bytes, room)) {
        Some(Some(unpacked)) => unpacked,
        // A DNS message may have these first bytes as its ID and flags.
        Some(None) if crate::wire::looks_like_message(&bytes) != Some(true) => return Err(Problem::BadGzip),
        _ => bytes,
    };
    if unpacked.len() > room { Err(Problem::TooLarge) } else { Ok(unpacked) }
}

fn is_control(byte: u8) -> bool {
    byte < 0x20 && !matches!(byte, b'\t' | b'\n' | b'\r' | 0x0B | 0x0C | 0x1A | 0x1B)
}

/// The bytes per unit and whether they are big-endian, if this is UTF-16 or UTF-32.
fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    let fits = |&(width, big_endian): &(usize, bool)| {
        let sample: Vec<u32> = units(bytes, width, big_endian).take(256).collect();
        let plain = sample.iter().filter(|&&unit| unit < 0x7F && !is_control(unit as u8)).count();
        let has_control = sample.iter().any(|&unit| unit < 0x20 && is_control(unit as u8));
        bytes.len().is_multiple_of(width)
            && !has_control
            && (sample.first() == Some(&0xFEFF) || plain * 10 > sample.len() * 9)
    };
    [(4, false), (4, true), (2, false), (2, true)].into_iter().find(fits)
}

fn units(bytes: &[u8], width: usize, big_endian: bool) -> impl Iterator<Item = u32> {
    let join = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
    bytes
        .chunks_exact(width)
        .map(move |unit| if big_endian { unit.iter().fold(0, join) } else { unit.iter().rfold(0, join) })
}

/// Every binary format that we read has control bytes near its start.
pub fn is_text(bytes: &[u8]) -> bool {
    !bytes.iter().take(1024).any(|&byte| is_control(byte)) || wide_encoding(bytes).is_some()
}

pub fn is_mostly_text(bytes: &[u8]) -> bool {
    bytes.iter().filter(|&&byte| is_control(byte)).count() * 20 < bytes.len()
}

/// The text, and a note if it was not plain UTF-8.
pub fn decode_text(bytes: Vec<u8>) -> (String, Option<&'static str>) {
    let replaced = |c: Option<char>| c.unwrap_or(char::REPLACEMENT_CHARACTER);
    let (text, note) = match wide_encoding(&bytes) {
        Some((4, big_endian)) => (
            units(&bytes, 4, big_endian).map(|unit| replaced(char::from_u32(unit))).collect(),
            Some("The text is UTF-32."),
        ),
        Some((width, big_endian)) => {
            let characters = char::decode_utf16(units(&bytes, width, big_endian).map(|unit| unit as u16));
            (characters.map(|c| replaced(c.ok())).collect(), Some("The text is UTF-16."))
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => (
                escape_stray_bytes(error.as_bytes()),
                Some("The text is not UTF-8: its other bytes were kept as they are."),
            ),
        },
    };
    match text.strip_prefix('\u{feff}') {
        Some(rest) => (rest.into(), note),
        None => (text, note),
    }
}

/// BIND takes a byte in a string or name as it is, whatever the code page, and `\DDD` says just that. Only a
/// Latin-1 non-breaking space outside quotes becomes a character, so that it can be repaired like any other.
fn escape_stray_bytes(bytes: &[u8]) -> String {
    let (mut text, mut in_quotes) = (String::with_capacity(bytes.len()), false);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        in_quotes = chunk.valid().bytes().fold(in_quotes, |inside, byte| byte != b'\n' && inside != (byte == b'"'));
        for &byte in chunk.invalid() {
            if byte == 0xA0 && !in_quotes { text.push('\u{a0}') } else { text.push_str(&format!("\\{byte}")) }
        }
    }
    text
}
