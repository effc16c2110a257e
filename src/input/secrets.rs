//! Finds private keys, so that they are never shown back, stored or shared.

use std::ops::Range;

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
    ["PRIVATE KEY-----", "PRIVATE KEY BLOCK-----"].into_iter().flat_map(|mark| text.match_indices(mark)).filter_map(
        |(at, mark)| {
            let start = at + mark.len();
            let is_opening = text[..at].rsplit("-----").next().is_some_and(|words| words.starts_with("BEGIN"));
            is_opening.then(|| {
                text[start..]
                    .find("-----")
                    .map_or_else(|| start..value_end(text, start), |length| start..start + length)
            })
        },
    )
}

fn find(text: &str) -> Vec<Range<usize>> {
    if !["riv", "RIV", "Prime1"].iter().any(|hint| text.contains(hint)) {
        return Vec::new();
    }
    let mut found: Vec<Range<usize>> = pem_bodies(text).collect();
    let mut at = 0;
    while at < text.len() {
        let fits = |label: &&str| {
            text.as_bytes().get(at..at + label.len()).is_some_and(|word| word.eq_ignore_ascii_case(label.as_bytes()))
        };
        let may_start = matches!(text.as_bytes()[at] | 0x20, b'p' | b'e' | b'c' | b'g' | b's');
        let Some(label) = LABELS.into_iter().filter(|_| may_start).find(fits) else {
            at += 1;
            continue;
        };
        let rest = text[at + label.len()..].trim_start_matches(['"', '\'', ' ', '\t']);
        let start = text.len() - rest.trim_start_matches([':', '=', '>', '"', '\'', ' ', '\t', '\r', '\n']).len();
        at += label.len();
        if rest.starts_with([':', '=', '>'])
            && text[start..].chars().take(20).filter(|&c| is_base64_char(c)).count() == 20
        {
            at = value_end(text, start);
            found.push(start..at);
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
