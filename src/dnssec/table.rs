//! Fixed-base tables: multiplying a known point by any scalar with additions alone.
//!
//! The scalar is cut into signed digits of `width` bits, and each digit picks a stored multiple of the point. Only
//! public values are involved, so the data-dependent timing gives nothing away.

use std::ops::AddAssign;

pub struct Table<Entry> {
    width: usize,
    /// For window `i`, the point times `d << (width * i)`, for `d` from 1 to half the window's range.
    entries: Vec<Entry>,
}

/// One window more than 256 bits need, for the last carry.
fn windows(width: usize) -> usize {
    256 / width + 1
}

/// The width that makes building the table and using it `uses` times cheapest. The widest takes a few megabytes.
pub fn best_width(uses: usize) -> usize {
    (4..=12).min_by_key(|&width| windows(width) * ((1 << width) + uses)).unwrap_or(4)
}

impl<Entry> Table<Entry> {
    /// `store` turns each window's multiples into the form that is cheapest to add.
    pub fn new<Point: Copy + AddAssign>(
        mut base: Point,
        width: usize,
        store: impl Fn(Vec<Point>) -> Vec<Entry>,
    ) -> Self {
        let half = 1 << (width - 1);
        let mut entries = Vec::with_capacity(windows(width) * half);
        for _ in 0..windows(width) {
            let mut multiples = vec![base; half];
            for index in 1..half {
                let previous = multiples[index - 1];
                multiples[index] += previous;
            }
            base = multiples[half - 1];
            base += multiples[half - 1];
            entries.extend(store(multiples));
        }
        Self { width, entries }
    }

    /// The entries whose sum is the point times a little-endian scalar; `true` marks one to subtract.
    pub fn terms(&self, scalar: [u8; 32]) -> impl Iterator<Item = (&Entry, bool)> {
        let (width, half, mut carry) = (self.width, 1usize << (self.width - 1), 0);
        (0..windows(width)).filter_map(move |window| {
            let byte = |offset: usize| scalar.get(window * width / 8 + offset).map_or(0, |&byte| usize::from(byte));
            let digit = ((byte(0) | byte(1) << 8 | byte(2) << 16) >> (window * width % 8) & (2 * half - 1)) + carry;
            carry = usize::from(digit > half);
            let size = if digit > half { 2 * half - digit } else { digit };
            Some((&self.entries[window * half + size.checked_sub(1)?], digit > half))
        })
    }
}
