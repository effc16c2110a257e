//! Trust anchors in the configuration of BIND and dnsmasq. Unbound's are plain records in quotes.

use crate::dns::{Class, Type};
use crate::input::claim::{Claim, Detail, Item};
use crate::input::page::{Line, Page};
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
fn statement(page: &Page, claim: &mut Claim, words: &[&str]) {
    let [name, rest @ ..] = words else { return };
    let kind = rest.first().filter(|word| KINDS.contains(word));
    let rtype = if kind.is_some_and(|kind| kind.ends_with("-ds")) { Type::DS } else { Type::DNSKEY };
    let range = page.range_of(name).start..page.range_of(words[words.len() - 1]).end;
    let record = page.compose(Some(name), rtype, &rest[usize::from(kind.is_some())..].join(" "));
    claim.record("BIND trust anchors", record, range);
    claim.push(Item::Detail(Detail::Anchor));
}

/// Statements from `rest` on: up to the closing brace of a block, or just one.
fn statements(page: &Page, mut claim: Claim, mut rest: &str, in_block: bool) -> Claim {
    let mut words = Vec::new();
    while let Some((word, after)) = token(rest).filter(|_| words.len() < 64) {
        rest = after;
        if matches!(word, ";" | "}") {
            statement(page, &mut claim, &std::mem::take(&mut words));
        } else {
            words.push(word);
        }
        if word == "}" || (word == ";" && !in_block) {
            break;
        }
    }
    statement(page, &mut claim, &words);
    claim.ending_at(page.line(page.range_of(rest).start).next)
}

pub fn read(page: &Page, line: Line) -> Option<Claim> {
    let body = line.text.trim_start();
    let mut claim = Claim::of_line(line);
    if let Some(list) = body.strip_prefix("trust-anchor=").or(body.strip_prefix("--trust-anchor=")) {
        let mut values = list.split(',').map(str::trim).filter(|value| Class::parse(value).is_none());
        let record = page.compose(values.next(), Type::DS, &values.collect::<Vec<_>>().join(" "));
        claim.record("dnsmasq trust anchors", record, page.range_of(body));
        return Some(claim.with(Item::Detail(Detail::Anchor)));
    }
    // A quote or comment that never closes is not followed to the end of a large text.
    let window = &page.text[line.at..page.text.floor_char_boundary(line.at + limits::ENTRY_BYTES / 16)];
    if body.starts_with("/*") {
        let end = page.line(line.at + window.find("*/")?).next;
        return Some(claim.with(Item::Skipped(line.at..end)).ending_at(end));
    }
    if body.starts_with(['#', '/']) || !BLOCKS.iter().chain(&KINDS).any(|word| body.contains(word)) {
        return None;
    }
    let (first, rest) = token(window)?;
    match token(rest)? {
        ("{", rest) if BLOCKS.iter().any(|block| first.ends_with(block)) => Some(statements(page, claim, rest, true)),
        (kind, _) if KINDS.contains(&kind) => Some(statements(page, claim, window, false)),
        _ => None,
    }
}
