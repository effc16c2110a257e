//! Trust anchors in the configuration of BIND and dnsmasq. Unbound's are plain records in quotes.

use super::blob::{line_at, range_in};
use super::paste::Paste;
use crate::dns::{Class, Type};
use crate::limits;

const BLOCKS: [&str; 4] = ["trust-anchors", "managed-keys", "trusted-keys", "dnssec-keys"];
const KINDS: [&str; 4] = ["static-key", "initial-key", "static-ds", "initial-ds"];

/// The next word, string or mark of BIND's configuration language, and the text after it.
fn token(mut text: &str) -> Option<(&str, &str)> {
    loop {
        text = text.trim_start();
        text = match text.as_bytes() {
            [] => return None,
            [b'#', ..] | [b'/', b'/', ..] => text.split_once('\n')?.1,
            [b'/', b'*', ..] => text.split_once("*/")?.1,
            [b'"', ..] => return text[1..].split_once('"'),
            [b'{' | b'}' | b';', ..] => return Some(text.split_at(1)),
            _ => {
                return Some(
                    text.split_at(text.find(|c: char| c.is_whitespace() || "{};\"".contains(c)).unwrap_or(text.len())),
                );
            }
        };
    }
}

/// `name [kind] number number number "data"`.
fn statement(paste: &mut Paste, words: &[&str]) {
    let [name, rest @ ..] = words else { return };
    let kind = rest.first().filter(|word| KINDS.contains(word));
    let rtype = if kind.is_some_and(|kind| kind.ends_with("-ds")) { Type::DS } else { Type::DNSKEY };
    let range = range_in(paste.text, name).start..range_in(paste.text, words[words.len() - 1]).end;
    let record = paste.compose(Some(name), rtype, &rest[usize::from(kind.is_some())..].join(" "));
    paste.add("BIND trust anchors", record, range);
}

/// Statements from `rest` on: up to the closing brace of a block, or just one.
fn statements(paste: &mut Paste, mut rest: &str, in_block: bool) -> usize {
    let mut words = Vec::new();
    while let Some((word, after)) = token(rest).filter(|_| words.len() < 64 && !paste.document.is_full()) {
        rest = after;
        if matches!(word, ";" | "}") {
            statement(paste, &std::mem::take(&mut words));
        } else {
            words.push(word);
        }
        if word == "}" || (word == ";" && !in_block) {
            break;
        }
    }
    statement(paste, &words);
    let end = range_in(paste.text, rest).start;
    line_at(paste.text, end).1
}

pub fn read(paste: &mut Paste, at: usize) -> Option<usize> {
    let (text, (line, next)) = (paste.text, line_at(paste.text, at));
    let body = line.trim_start();
    if let Some(list) = body.strip_prefix("trust-anchor=").or(body.strip_prefix("--trust-anchor=")) {
        let mut values = list.split(',').map(str::trim).filter(|value| Class::parse(value).is_none());
        let record = paste.compose(values.next(), Type::DS, &values.collect::<Vec<_>>().join(" "));
        paste.add("dnsmasq trust anchors", record, range_in(text, body));
        return Some(next);
    }
    // A quote or comment that never closes is not followed to the end of a large text.
    let window = &text[at..text.floor_char_boundary(at + limits::ENTRY_BYTES / 16)];
    if body.starts_with("/*") {
        let length = window.find("*/")?;
        return Some(paste.skip(at..line_at(text, at + length).1));
    }
    if body.starts_with(['#', '/']) || !BLOCKS.iter().chain(&KINDS).any(|word| line.contains(word)) {
        return None;
    }
    let (first, rest) = token(window)?;
    match token(rest)? {
        ("{", rest) if BLOCKS.iter().any(|block| first.ends_with(block)) => Some(statements(paste, rest, true)),
        (kind, _) if KINDS.contains(&kind) => Some(statements(paste, window, false)),
        _ => None,
    }
}
