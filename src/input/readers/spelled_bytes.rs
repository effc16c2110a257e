//! Bytes written as text: hex in its many spellings, hex dumps, base64, and DoH URLs.

use crate::dns::encoding::{from_base64, from_hex, is_base64_char};
use crate::input::binary;
use crate::input::claim::{Certainty, Claim, Item, Reader};
use crate::input::page::{Line, Page};
use crate::input::text::blob::{is_comment, is_hex, line_at, range_in};

fn without_comment(line: &str) -> &str {
    [";", "//", "/*", "#"].iter().fold(line, |line, mark| line.split(mark).next().unwrap_or(line))
}

/// The digits of a line that is only hex: `1b2a`, `1b:2a`, `0x1b, 0x2a` or `\x1b\x2a`.
fn plain_hex(line: &str) -> Option<String> {
    let line = without_comment(line)
        .rsplit(['{', '['])
        .next()?
        .trim()
        .trim_start_matches("b'")
        .trim_start_matches("b\"")
        .replace("\\x", " 0x");
    let words = line.split(|c: char| c.is_whitespace() || ":,-\"'\\}]".contains(c)).filter(|word| !word.is_empty());
    let digits = |word: &str| match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => is_hex(digits).then(|| format!("{digits:0>2}")),
        None => is_hex(word).then(|| word.to_owned()),
    };
    words.map(digits).collect::<Option<String>>().filter(|digits| !digits.is_empty())
}

fn plain_base64(line: &str) -> Option<String> {
    let word = line
        .split_once("dns=")
        .map_or(line.trim(), |(_, value)| value.split(['&', ' ', '"', '\'', '#']).next().unwrap_or(value));
    let word = word.replace('-', "+").replace('_', "/").replace("%3D", "=").replace("%3d", "=");
    (!word.is_empty() && word.chars().all(is_base64_char)).then_some(word)
}

fn decode_base64(text: &str) -> Option<Vec<u8>> {
    let text = text.trim_end_matches('=');
    from_base64(&format!("{text}{}", "=".repeat((4 - text.len() % 4) % 4))).ok()
}

/// The text that `spell` gives for each line from `at` on, joined, and where those lines end.
fn gather(text: &str, mut at: usize, most_lines: usize, spell: fn(&str) -> Option<String>) -> (String, usize) {
    let mut joined = String::new();
    for _ in 0..most_lines {
        // Bytes that someone has annotated have comments between their lines.
        let between =
            text[at..].split_inclusive('\n').take(4).take_while(|line| is_comment(line) && !joined.is_empty());
        let (line, next) = line_at(text, at + between.map(str::len).sum::<usize>());
        let Some(piece) = spell(line).filter(|_| !joined.ends_with('=')) else { break };
        joined += &piece;
        at = next;
    }
    (joined, at)
}

/// A dump line's offset, and the text after it.
fn offset_of(line: &str) -> Option<(usize, &str)> {
    let line = line.trim_start();
    let (offset, rest) = line.split_at(line.find([' ', '\t']).unwrap_or(line.len()));
    let offset = Some(offset.trim_start_matches("0x").trim_end_matches(':')).filter(|offset| offset.len() >= 3)?;
    Some((usize::from_str_radix(offset, 16).ok()?, rest))
}

/// The bytes of a dump line, which end where the character column starts.
fn dump_bytes(line: &str, rest: &str, most: usize, last_column: &mut Option<usize>) -> Vec<u8> {
    let (mut bytes, mut end, mut width) = (Vec::new(), 0, None);
    for word in rest.split(|c: char| c.is_whitespace() || c == '-').filter(|word| !word.is_empty()) {
        let range = range_in(line, word);
        let is_apart = end > 0 && (range.start - end > 2 || last_column.is_some_and(|last| range.end > last));
        match from_hex(word) {
            Ok(group) if !is_apart && word.len() <= *width.get_or_insert(word.len()) && bytes.len() < most => {
                bytes.extend(group)
            }
            _ => break,
        }
        end = range.end;
    }
    last_column.get_or_insert(end);
    bytes
}

/// The output of hexdump, xxd, od, tcpdump or Wireshark, and where it ends.
fn with_offsets(text: &str, mut at: usize) -> Option<(Vec<u8>, usize)> {
    let (mut bytes, mut last_column, mut last_line) = (Vec::new(), None, Vec::new());
    offset_of(line_at(text, at).0).filter(|&(offset, _)| offset == 0)?;
    loop {
        let (line, next) = line_at(text, at);
        let (following, after) = line_at(text, next);
        let Some((offset, rest)) =
            offset_of(line).filter(|&(offset, _)| (offset > 0 || bytes.is_empty()) && offset < 1 << 20)
        else {
            break;
        };
        // A lone offset gives the total length, and a star stands for repeats of the line before it.
        if rest.trim().is_empty() && bytes.len().abs_diff(offset) <= 1 {
            bytes.truncate(offset);
            return Some((bytes, next));
        } else if offset != bytes.len() {
            break;
        }
        let (is_starred, next_offset) = (
            following == "*",
            offset_of(if following == "*" { line_at(text, after).0 } else { following }).map(|(offset, _)| offset),
        );
        let stated =
            next_offset.and_then(|next| next.checked_sub(offset)).filter(|&length| length > 0 && length < 1 << 20);
        let most = stated.filter(|_| !is_starred).unwrap_or(if last_line.is_empty() { 16 } else { last_line.len() });
        last_line = dump_bytes(line, rest, most, &mut last_column);
        if last_line.is_empty() {
            break;
        }
        bytes.extend(last_line.iter().cycle().take(stated.filter(|_| is_starred).unwrap_or(last_line.len())));
        at = if is_starred { after } else { next };
    }
    (!bytes.is_empty()).then_some((bytes, at))
}

/// One way to take some lines as bytes.
struct Reading {
    spelling: &'static str,
    bytes: Vec<u8>,
    end: usize,
}

/// The ways to read the lines from `at` on, and how far they were looked at.
fn readings(text: &str, at: usize) -> (Vec<Reading>, usize) {
    const MOST_LINES: usize = 20_000;
    let mut readings = Vec::new();
    if let Some((bytes, end)) = with_offsets(text, at) {
        // hexdump without -C shows little-endian words.
        let swapped = bytes.chunks(2).flat_map(|pair| pair.iter().rev()).copied().collect();
        readings.extend([bytes, swapped].map(|bytes| Reading { spelling: "hex dump", bytes, end }));
    }
    let mut reach = at;
    // All the lines may be one message, or each line one of its own.
    for most_lines in [MOST_LINES, 1] {
        let (hex, hex_end) = gather(text, at, most_lines, plain_hex);
        let (base64, base64_end) = gather(text, at, most_lines, plain_base64);
        readings.extend(from_hex(&hex).ok().map(|bytes| Reading { spelling: "hex", bytes, end: hex_end }));
        readings.extend(decode_base64(&base64).map(|bytes| Reading { spelling: "base64", bytes, end: base64_end }));
        reach = reach.max(hex_end).max(base64_end);
    }
    readings.retain(|reading| reading.bytes.len() >= 12);
    (readings, reach)
}

#[derive(Default)]
pub struct SpelledBytes {
    /// A long run that is nothing is not gathered again from each of its lines.
    resumes_at: usize,
}

impl Reader for SpelledBytes {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        if line.at < self.resumes_at || page.looks_like_record(line.text) {
            return None;
        }
        let (mut readings, reach) = readings(page.text, line.at);
        self.resumes_at = if reach - line.at > 4096 { reach } else { 0 };
        let judged: Vec<_> = readings.iter().map(|reading| binary::recognise(&reading.bytes)).collect();
        let with_wholeness =
            |wanted: bool| judged.iter().position(|found| found.is_some_and(|(_, is_whole)| is_whole == wanted));
        let best = with_wholeness(true).or(with_wholeness(false)).or(page.forced.and(readings.first().map(|_| 0)))?;
        let kind = page.forced.or(judged[best].map(|(kind, _)| kind))?;
        let Reading { spelling, bytes, end } = readings.swap_remove(best);
        self.resumes_at = 0;
        let range = page.range_of(page.text[line.at..end].trim());
        Some(Claim::new(Certainty::Guess, end).with(Item::Bytes { spelling, kind, bytes, range }))
    }
}
