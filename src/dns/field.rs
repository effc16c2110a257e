//! The field tree that feeds every view of bytes.

use std::ops::Range;

use serde::Serialize;

use super::source::Fault;

/// A labelled byte range. Children that are not bit fields tile their parent.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Field {
    pub label: String,
    pub start: usize,
    pub end: usize,
    /// The first bit, counted from the most significant of `start`, and the number of bits.
    pub bits: Option<(usize, usize)>,
    pub value: String,
    pub explanation: String,
    pub rfc: String,
    /// Where a compression pointer leads.
    pub target: Option<usize>,
    /// For a bit of a type bitmap, the type it stands for.
    pub type_number: Option<u16>,
    /// The field's text in the input, as UTF-16 offsets.
    pub text: Option<(usize, usize)>,
    pub faulty: bool,
    pub children: Vec<Field>,
}

impl Field {
    pub fn new(label: impl Into<String>, range: Range<usize>, value: impl ToString) -> Self {
        Self { label: label.into(), start: range.start, end: range.end, value: value.to_string(), ..Self::default() }
    }

    pub fn fault(range: Range<usize>, reason: &str) -> Self {
        Self { faulty: true, ..Self::new("Unreadable", range, reason) }
    }

    /// The unread `rest` of some data, with the very bytes at fault marked inside it.
    pub fn fault_within(rest: Range<usize>, fault: &Fault) -> Self {
        let (start, end) = (fault.range.start.clamp(rest.start, rest.end), fault.range.end.clamp(rest.start, rest.end));
        if start >= end || (start..end) == rest {
            return Self::fault(rest, &fault.message);
        }
        let unread = |range| Self::new("Not read", range, "");
        let parts = [unread(rest.start..start), Self::fault(start..end, &fault.message), unread(end..rest.end)];
        let parts = parts.into_iter().filter(|part| part.start < part.end).collect();
        Self::new("Not read", rest, &fault.message).with_children(parts)
    }

    pub fn explained(self, explanation: impl Into<String>, rfc: &str) -> Self {
        let mut explanation = explanation.into();
        if explanation.ends_with(|c: char| c != '.') {
            explanation.push('.');
        }
        Self { explanation, rfc: rfc.into(), ..self }
    }

    pub fn with_bits(self, first: usize, count: usize) -> Self {
        Self { bits: Some((first, count)), ..self }
    }

    pub fn with_children(self, children: Vec<Self>) -> Self {
        Self { children, ..self }
    }

    /// The same field in data where offset `from` has become `to`.
    pub fn moved(self, from: usize, to: usize) -> Self {
        let (start, end, target) =
            (self.start - from + to, self.end - from + to, self.target.map(|target| target + to));
        Self {
            start,
            end,
            target,
            children: self.children.into_iter().map(|child| child.moved(from, to)).collect(),
            ..self
        }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Fields for the named bits of a 16-bit word at `start`: first bit, width, label and explanation.
    pub fn bit_fields(start: usize, word: u16, bits: &[(usize, usize, &str, &str)], rfc: &str) -> Vec<Self> {
        let field = |&(first, count, label, explanation): &(usize, usize, &str, &str)| {
            let value = u32::from(word) >> (16 - first - count) & ((1 << count) - 1);
            Self::new(label, start..start + 2, value).with_bits(first, count).explained(explanation, rfc)
        };
        bits.iter().map(field).collect()
    }
}
