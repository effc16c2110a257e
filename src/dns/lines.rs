//! Where the lines are in a text that is not kept.

// Only the command reads such texts.
#![cfg_attr(target_arch = "wasm32", allow(dead_code))]

use std::ops::Range;

/// Lines between two offsets that are stored in full.
const STRIDE: usize = 256;

/// Takes about a byte for each line.
#[derive(Default)]
pub(crate) struct LineIndex {
    /// Each line's length, as so many bytes of 255 and then the rest.
    lengths: Vec<u8>,
    /// For every `STRIDE`th line: its offset, and where its length is.
    checkpoints: Vec<(usize, usize)>,
    count: usize,
    bytes: usize,
}

impl LineIndex {
    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds the next lines, which must be whole.
    pub fn add(&mut self, mut text: &[u8]) {
        while !text.is_empty() {
            let length = memchr::memchr(b'\n', text).map_or(text.len(), |at| at + 1);
            if self.count.is_multiple_of(STRIDE) {
                self.checkpoints.push((self.bytes, self.lengths.len()));
            }
            self.lengths.extend(std::iter::repeat_n(u8::MAX, length / 255).chain([(length % 255) as u8]));
            (self.count, self.bytes, text) = (self.count + 1, self.bytes + length, &text[length..]);
        }
    }

    /// The bytes of a line, counted from 0.
    pub fn range(&self, line: usize) -> Range<usize> {
        let Some(&(offset, at)) = self.checkpoints.get(line / STRIDE) else { return self.bytes..self.bytes };
        let mut lengths = self.lengths[at..]
            .split_inclusive(|&part| part != u8::MAX)
            .map(|parts| parts.iter().copied().map(usize::from).sum::<usize>());
        let start = offset + lengths.by_ref().take(line % STRIDE).sum::<usize>();
        start..start + lengths.next().unwrap_or(0)
    }
}
