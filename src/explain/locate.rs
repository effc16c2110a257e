//! Turns byte ranges into what people and editors need: lines, columns and UTF-16 offsets.

use std::cell::OnceCell;

use serde::Serialize;

use crate::dns::words::is_unprintable;
use crate::dns::{Content, Document, Place};

/// A place in the input.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Location {
    /// The name of the file or message.
    pub source: String,
    /// Tells apart sources with the same name.
    pub source_index: usize,
    /// Byte offsets in that source; for text, in its UTF-8 form.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
    /// Whether those are offsets into wire-format bytes.
    pub binary: bool,
    /// Where it is in text. For bytes decoded from text, such as a hex dump, that text.
    pub line: Option<usize>,
    /// Its column there, counted from 1 as the line is.
    pub column: Option<usize>,
    /// The same as UTF-16 offsets.
    pub span: Option<(usize, usize)>,
    /// The name of that text.
    pub text_source: Option<String>,
    /// The line, to show.
    pub excerpt: Option<Excerpt>,
}

/// A stretch of one line, split around the marked part. Safe to print.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Excerpt {
    /// What comes before it.
    pub before: String,
    /// The marked part.
    pub marked: String,
    /// What comes after it.
    pub after: String,
}

/// Counts up to some offset in a text.
#[derive(Clone, Copy, Default)]
struct Count {
    lines: usize,
    column: usize,
    utf16: usize,
}

impl Count {
    fn advance(mut self, text: &[u8], range: std::ops::Range<usize>) -> Self {
        let part = &text[range.clone()];
        if part.is_ascii() && memchr::memchr(b'\r', part).is_none() {
            self.utf16 += part.len();
            self.lines += memchr::memchr_iter(b'\n', part).count();
            self.column = memchr::memrchr(b'\n', part).map_or(self.column + part.len(), |last| part.len() - last - 1);
            return self;
        }
        for at in range {
            let starts_character = usize::from(text[at] & 0xC0 != 0x80);
            self.utf16 += starts_character + usize::from(text[at] >= 0xF0);
            self.column += starts_character;
            if text[at] == b'\n' || (text[at] == b'\r' && text.get(at + 1) != Some(&b'\n')) {
                (self.lines, self.column) = (self.lines + 1, 0);
            }
        }
        self
    }
}

const STRIDE: usize = 1024;

/// Holds counts at regular offsets of each text, made on first use.
pub struct Locator(Vec<OnceCell<Vec<Count>>>);

impl Locator {
    /// A locator for the sources that the document has now.
    pub fn new(document: &Document) -> Self {
        Self(document.sources.iter().map(|_| OnceCell::new()).collect())
    }

    fn checkpoints(&self, source: usize, text: &str) -> &[Count] {
        self.0[source].get_or_init(|| {
            let next = |&(at, count): &(usize, Count)| {
                (at + STRIDE <= text.len()).then(|| (at + STRIDE, count.advance(text.as_bytes(), at..at + STRIDE)))
            };
            std::iter::successors(Some((0, Count::default())), next).map(|(_, count)| count).collect()
        })
    }

    fn count(&self, source: usize, text: &str, offset: usize) -> Count {
        let offset = offset.min(text.len());
        self.checkpoints(source, text)[offset / STRIDE].advance(text.as_bytes(), offset / STRIDE * STRIDE..offset)
    }

    /// The byte offset of a UTF-16 offset in a text source.
    pub fn byte_offset(&self, source: usize, text: &str, utf16: usize) -> usize {
        let checkpoints = self.checkpoints(source, text);
        let start = (checkpoints.partition_point(|count| count.utf16 <= utf16) - 1) * STRIDE;
        let mut count = checkpoints[start / STRIDE];
        let passes = |&at: &usize| {
            count = count.advance(text.as_bytes(), at..at + 1);
            count.utf16 > utf16
        };
        (start..text.len()).find(passes).unwrap_or(text.len())
    }

    /// `None` for a place that is in no source.
    pub fn locate(&self, document: &Document, place: Place) -> Option<Location> {
        let (index, range) = (place.source as usize, place.range());
        let source = document.sources.get(index)?;
        let own = Location {
            source: source.name.clone(),
            source_index: index,
            start: range.start,
            end: range.end,
            ..Location::default()
        };
        if let Some((_, lines)) = document.line_indices.iter().find(|(streamed, _)| *streamed == place.source) {
            let std::ops::Range { start, end } = lines.range(range.start);
            let text_source = Some(source.name.clone());
            return Some(Location { start, end, line: Some(range.start + 1), column: Some(1), text_source, ..own });
        }
        let Content::Text(text) = &source.content else {
            let in_text = source.decoded_from.and_then(|outer| self.locate(document, outer)).unwrap_or_default();
            let Location { line, column, span, text_source, .. } = in_text;
            return Some(Location { binary: true, line, column, span, text_source, ..own });
        };
        let (first, last) = (self.count(index, text, range.start), self.count(index, text, range.end));
        Some(Location {
            line: Some(first.lines + 1),
            column: Some(first.column + 1),
            span: Some((first.utf16, last.utf16)),
            text_source: Some(source.name.clone()),
            excerpt: excerpt(text, range),
            ..own
        })
    }
}

fn excerpt(text: &str, range: std::ops::Range<usize>) -> Option<Excerpt> {
    let in_line = |c: &char| !matches!(c, '\n' | '\r');
    let clip = |chars: &mut dyn Iterator<Item = char>, most: usize| -> Vec<char> {
        let visible = |c| {
            if c == '\t' {
                ' '
            } else if is_unprintable(c) {
                '\u{fffd}'
            } else {
                c
            }
        };
        let mut kept: Vec<char> = chars.take_while(in_line).take(most + 1).map(visible).collect();
        if kept.len() > most {
            kept[most] = '…';
        }
        kept
    };
    let marked = text.get(range.clone())?;
    let is_whole = marked.chars().take(97).filter(in_line).count() == marked.chars().take(98).count();
    Some(Excerpt {
        before: clip(&mut text[..range.start].chars().rev(), 48).into_iter().rev().collect(),
        marked: clip(&mut marked.chars(), 96).into_iter().collect(),
        after: if is_whole { clip(&mut text[range.end..].chars(), 24).into_iter().collect() } else { String::new() },
    })
}
