//! Finds private keys, so that they are never shown back, stored or shared.

use std::ops::Range;

use memchr::memmem;

use crate::dns::encoding::is_base64_char;

/// In BIND's private key files and in providers' JSON, each as it is once lower-cased.
const LABELS: [&str; 14] = [
    "privatekey",
    "private key",
    "private_key",
    "private-key",
    "privateexponent",
    "private_value(x)",
    "prime1",
    "prime2",
    "exponent1",
    "exponent2",
    "coefficient",
    "gostasn1",
    "privkey",
    "seed",
];

/// Where base64 that starts at `start` ends. It may be wrapped, quoted in a mail, or inside a JSON string.
fn value_end(text: &str, start: usize) -> usize {
    let run = |from: usize| {
        text[from..].find(|c| !is_base64_char(c) && !matches!(c, '-' | '_')).map_or(text.len(), |length| from + length)
    };
    let mut end = run(start);
    loop {
        let rest = &text[end..];
        let gap = rest.strip_prefix("\\n").unwrap_or(rest).trim_start_matches(['\r', '\n', ' ', '\t', '>']);
        let gap = if rest.starts_with("\\/") { &rest[1..] } else { gap };
        let (next, next_end) = (text.len() - gap.len(), run(text.len() - gap.len()));
        let ends_line = text[next_end..].chars().next().is_none_or(|c| matches!(c, '\r' | '\n' | '\\' | '"'));
        if text[..end].ends_with('=') || next == next_end || gap.starts_with("--") || !ends_line {
            return end;
        }
        end = next_end;
    }
}

fn pem_bodies(text: &str) -> impl Iterator<Item = Range<usize>> {
    ["PRIVATE KEY-----", "PRIVATE KEY BLOCK-----"]
        .into_iter()
        .flat_map(|mark| memmem::find_iter(text.as_bytes(), mark).map(move |at| (at, mark)))
        .filter_map(|(at, mark)| {
            let start = at + mark.len();
            let is_opening = text[..at].rsplit("-----").next().is_some_and(|words| words.starts_with("BEGIN"));
            is_opening.then(|| {
                text[start..]
                    .find("-----")
                    .map_or_else(|| start..value_end(text, start), |length| start..start + length)
            })
        })
}

fn find(text: &str) -> Vec<Range<usize>> {
    if !["riv", "RIV", "Prime1"].iter().any(|hint| memmem::find(text.as_bytes(), hint.as_bytes()).is_some()) {
        return Vec::new();
    }
    let mut found: Vec<Range<usize>> = pem_bodies(text).collect();
    let mut done = 0;
    // From the separators, which are few even in a large zone, back to the label.
    for separator in memchr::memchr3_iter(b':', b'=', b'>', text.as_bytes()) {
        // The last of a run stands for all, and the cheap test comes first: padded base64 is full of separators.
        let rest = &text[separator + 1..];
        if separator < done || rest.starts_with([':', '=', '>']) {
            continue;
        }
        let value = rest
            .trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ':' | '=' | '>' | '"' | '\'' | '|' | '-'));
        let is_labelled = || {
            let before =
                text[..separator].trim_end_matches([':', '=', '>']).trim_end_matches(['"', '\'', ' ', '\t']).as_bytes();
            LABELS
                .iter()
                .any(|label| before[before.len().saturating_sub(label.len())..].eq_ignore_ascii_case(label.as_bytes()))
        };
        if value
            .as_bytes()
            .first_chunk::<20>()
            .is_some_and(|start| start.iter().all(|&byte| is_base64_char(byte.into())))
            && is_labelled()
        {
            done = value_end(text, text.len() - value.len());
            found.push(text.len() - value.len()..done);
        }
    }
    found
}

/// Overwrites each private key with asterisks, keeping every offset, and says where they were.
pub fn blank_out(text: &mut String) -> Vec<Range<usize>> {
    let found = find(text);
    if !found.is_empty() {
        let mut bytes = std::mem::take(text).into_bytes();
        for range in &found {
            bytes[range.clone()]
                .iter_mut()
                .filter(|byte| is_base64_char(char::from(**byte)))
                .for_each(|byte| *byte = b'*');
        }
        *text = String::from_utf8_lossy(&bytes).into();
    }
    found
}

/// The text without its private keys.
pub fn redact(mut text: String) -> String {
    blank_out(&mut text);
    text
}
