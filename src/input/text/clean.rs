//! Undoes what mail, terminals and word processors do to text, and remembers how to get back to the original.

use std::borrow::Cow;
use std::ops::Range;

use super::blob::range_in;
use super::changes::Changes;
use super::quoted_printable;
use crate::dns::Place;

pub struct Cleaned<'a> {
    pub text: Cow<'a, str>,
    /// Offsets in the cleaned text, each with the original offset, from which on the two run in step.
    shifts: Vec<(u32, u32)>,
    /// Each kind of repair, and where in the original it was first made.
    pub repairs: Vec<(Repair, usize)>,
    /// The stretches of the cleaned text that show a change, and so only some lines of a zone. In rising order.
    pub excerpts: Vec<Range<usize>>,
    is_quoted_printable: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Repair {
    Quoting,
    Indentation,
    Spaces,
    Quotes,
    Controls,
    Prefixes,
    Encoding,
    Removals,
}

impl Repair {
    pub fn words(self) -> &'static str {
        match self {
            Self::Quoting => "Mail quoting was removed.",
            Self::Indentation => "Indentation was removed.",
            Self::Spaces => "Non-breaking and invisible characters were treated as spaces or removed.",
            Self::Quotes => "Curly quotation marks were treated as straight ones.",
            Self::Controls => "Terminal colour codes and control characters were removed.",
            Self::Prefixes => "What a log puts in front of each line was removed.",
            Self::Encoding => "Mail's quoted-printable encoding was undone.",
            Self::Removals => "What a diff or a plan removes was left out.",
        }
    }
}

fn is_space(c: char) -> bool {
    matches!(c, '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}')
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Where a text has a non-breaking or invisible character that is neither quoted nor in a comment.
pub fn first_odd_space(text: &str) -> Option<Range<usize>> {
    if text.is_ascii() {
        return None;
    }
    text.lines().find_map(|line| {
        let mut is_in_quotes = false;
        let mut outside = line.char_indices().filter(|&(_, c)| {
            is_in_quotes ^= c == '"';
            !is_in_quotes
        });
        let (at, c) = outside.find(|&(_, c)| c == ';' || is_space(c) || is_invisible(c)).filter(|&(_, c)| c != ';')?;
        Some(range_in(text, &line[at..at + c.len_utf8()]))
    })
}

fn quote_length(line: &str) -> usize {
    let prefix = &line[..line.len() - line.trim_start_matches(['>', ' ', '\t', '\u{a0}']).len()];
    prefix.rfind('>').map_or(0, |last| last + 1 + usize::from(prefix[last + 1..].starts_with(' ')))
}

/// What stands before dig's header or JSON, where a log or a comment sign puts the like before every line.
fn line_prefix(text: &str) -> Option<&str> {
    let head = &text[..text.floor_char_boundary(1 << 16)];
    let start = head.split_once(";; ->>HEADER<<-").map(|(start, _)| start).or_else(|| before_json(head))?;
    let prefix = start.rsplit('\n').next().filter(|prefix| prefix.len() <= 64 && prefix.is_ascii())?;
    let is_quoting = prefix.trim_matches(['>', ' ', '\t', '+', '-']).is_empty();
    (!is_quoting && text.lines().filter(|line| prefix_length(line, prefix) > 0).nth(2).is_some()).then_some(prefix)
}

/// What stands before a brace that ends its line, where the next line has a JSON member behind the like.
fn before_json(text: &str) -> Option<&str> {
    let mut pairs = text.lines().zip(text.lines().skip(1));
    pairs.find_map(|(line, next)| {
        let prefix =
            line.trim_end().strip_suffix('{').filter(|prefix| prefix.contains(|c: char| c.is_alphanumeric()))?;
        let length = prefix_length(next, prefix);
        (length > 0 && !prefix.contains('"') && next.get(length..)?.trim_start().starts_with('"')).then_some(prefix)
    })
}

/// Digits may differ, as those of a time do. An empty line may lack the last space.
fn prefix_length(line: &str, prefix: &str) -> usize {
    let alike =
        line.bytes().zip(prefix.bytes()).take_while(|(a, b)| a == b || (a.is_ascii_digit() && b.is_ascii_digit()));
    let length = alike.count();
    if length >= prefix.trim_end().len() { length } else { 0 }
}

fn indent_length(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// The indentation that all lines share, once unquoted.
fn common_indent(text: &str) -> usize {
    let lines = text.split(is_line_end).map(|line| &line[quote_length(line)..]).filter(|line| !line.trim().is_empty());
    let mut indents = lines.map(indent_length);
    indents.try_fold(usize::MAX, |least, indent| (indent > 0).then_some(least.min(indent))).unwrap_or(0)
}

/// Whether eight bytes are all printable ASCII, tabs or line ends. They are tested at once, since this runs over
/// every large zone: adding to a byte below 0x80 sets its top bit just when it was at least some value.
fn is_plain_word(bytes: [u8; 8]) -> bool {
    const EACH: u64 = u64::MAX / 0xFF;
    let word = u64::from_le_bytes(bytes);
    let at_least = |value: u64| word.wrapping_add((0x80 - value) * EACH);
    let within = |first: u8, last: u8| at_least(first.into()) & !at_least(u64::from(last) + 1);
    let plain = within(b' ', b'~') | within(b'\t', b'\n') | within(b'\r', b'\r');
    (word | !plain) & (0x80 * EACH) == 0
}

fn is_plain(text: &str) -> bool {
    let (words, rest) = text.as_bytes().as_chunks();
    words.iter().all(|&word| is_plain_word(word))
        && rest.iter().all(|&byte| is_plain_word([byte; 8]))
        && memchr::memchr_iter(b'\r', text.as_bytes()).all(|at| text[at + 1..].starts_with('\n'))
        && (memchr::memchr(b'>', text.as_bytes()).is_none() || text.lines().all(|line| quote_length(line) == 0))
}

impl<'a> Cleaned<'a> {
    pub fn unchanged(text: &'a str) -> Self {
        Self {
            text: text.into(),
            shifts: Vec::new(),
            repairs: Vec::new(),
            excerpts: Vec::new(),
            is_quoted_printable: false,
        }
    }

    pub fn new(text: &'a str) -> Self {
        let indent = common_indent(text);
        let mut changes = Changes::of(text);
        let is_quoted_printable = quoted_printable::is_used(text);
        let prefix = line_prefix(text);
        if indent == 0 && prefix.is_none() && changes.is_none() && !is_quoted_printable && is_plain(text) {
            return Self::unchanged(text);
        }
        let mut cleaned =
            Self { text: String::with_capacity(text.len()).into(), is_quoted_printable, ..Self::unchanged("") };
        let mut start = 0;
        for line in text.split_inclusive(is_line_end) {
            let (quoting, repair) = match prefix.map(|prefix| prefix_length(line, prefix)) {
                Some(length @ 1..) => (length, Repair::Prefixes),
                _ => (quote_length(line), Repair::Quoting),
            };
            let margin = quoting + indent.min(indent_length(&line[quoting..]));
            if margin > 0 {
                cleaned.substitute(
                    "",
                    start,
                    start + margin,
                    Some(if quoting > 0 { repair } else { Repair::Indentation }),
                );
            }
            let (mut at, line_start) = (start + margin, cleaned.text.len());
            let is_end_of_crlf = line == "\n" && text[..start].ends_with('\r');
            if let Some(removed) = changes
                .as_mut()
                .filter(|_| !is_end_of_crlf)
                .map(|changes| changes.removed(&line[margin..]))
                .filter(|part| !part.is_empty())
            {
                cleaned.line(text, at, at + removed.start);
                cleaned.substitute("", at + removed.start, at + removed.end, Some(Repair::Removals));
                at += removed.end;
            }
            cleaned.line(text, at, start + line.len());
            if changes.as_ref().is_some_and(Changes::is_in_change) {
                cleaned.note_excerpt(line_start);
            }
            start += line.len();
        }
        cleaned
    }

    /// Writes `replacement` for the original's `from..to`.
    fn substitute(&mut self, replacement: &str, from: usize, to: usize, repair: Option<Repair>) {
        self.text.to_mut().push_str(replacement);
        if replacement.len() != to - from {
            self.shifts.pop_if(|(last, _)| *last as usize == self.text.len());
            self.shifts.push((self.text.len() as u32, to as u32));
        }
        if let Some(repair) = repair.filter(|repair| self.repairs.iter().all(|(known, _)| known != repair)) {
            self.repairs.push((repair, from));
        }
    }

    fn line(&mut self, text: &str, mut at: usize, end: usize) {
        // What stands between straight quotes is data, and is left alone.
        let (mut in_quotes, mut escaped) = (false, false);
        while let Some(c) = text[at..end].chars().next() {
            if let Some((decoded, length)) = quoted_printable::decode_at(text, at).filter(|_| self.is_quoted_printable)
            {
                let next = end.min(at + length);
                self.substitute(
                    decoded.map(String::from).as_deref().unwrap_or_default(),
                    at,
                    next,
                    Some(Repair::Encoding),
                );
                at = next;
                continue;
            }
            let mut next = at + c.len_utf8();
            let (replacement, repair) = match c {
                '\r' if text[next..].starts_with('\n') => ("\r", None),
                _ if is_line_end(c) => ("\n", None),
                '\u{1b}' if text[next..end].starts_with('[') => {
                    next += 1 + text[next + 1..end].bytes().take_while(|byte| (0x20..0x40).contains(byte)).count();
                    next += usize::from(text[next..end].starts_with(|c: char| c.is_ascii_alphabetic()));
                    ("", Some(Repair::Controls))
                }
                _ if in_quotes => (&text[at..next], None),
                _ if is_space(c) => (" ", Some(Repair::Spaces)),
                _ if is_invisible(c) => ("", Some(Repair::Spaces)),
                '\u{201c}'..='\u{201e}' => ("\"", Some(Repair::Quotes)),
                _ if c.is_ascii_control() && c != '\t' => ("", Some(Repair::Controls)),
                _ => (&text[at..next], None),
            };
            self.substitute(replacement, at, next, repair);
            (in_quotes, escaped, at) = (in_quotes != (c == '"' && !escaped), c == '\\' && !escaped, next);
        }
    }

    /// The text from `start` to its present end shows a change.
    fn note_excerpt(&mut self, start: usize) {
        match self.excerpts.last_mut() {
            Some(last) if last.end == start => last.end = self.text.len(),
            _ => self.excerpts.push(start..self.text.len()),
        }
    }

    pub fn is_in_step(&self) -> bool {
        self.shifts.is_empty()
    }

    pub fn to_original(&self, place: Place) -> Place {
        let map = |offset: u32| {
            let passed = self.shifts.partition_point(|&(cleaned, _)| cleaned <= offset);
            let (cleaned, original) = passed.checked_sub(1).map_or((0, 0), |last| self.shifts[last]);
            original + (offset - cleaned)
        };
        Place { start: map(place.start), end: map(place.end), ..place }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_is_plain_when_each_byte_is() {
        let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r');
        for (byte, others) in (0..=255).flat_map(|byte| (0..=255).map(move |others| (byte, others))) {
            let mut word = [others; 8];
            word[usize::from(others % 8)] = byte;
            assert_eq!(super::is_plain_word(word), is_plain(byte) && is_plain(others), "{word:?}");
        }
    }
}
