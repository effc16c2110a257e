//! Fixed-base tables: multiplying a known point by any scalar with additions alone.
//!
//! The scalar is cut into signed digits of `width` bits, and each digit picks a stored multiple of the point. Only
//! public values are involved, so the data-dependent timing gives nothing away.

use std::ops::AddAssign;

pub struct Table<Entry> {
    width: usize,
    /// For digit `i` of a scalar: the point times `d << (width * i)`, for `d` from 1 to half the digit's range.
    rows: Vec<Vec<Entry>>,
}

/// Past this width, waiting for memory costs more than fewer additions save.
const WIDEST: usize = 14;
/// A table may take this many bytes for each signature, which is less than half of the signature's own text.
const BYTES_PER_USE: usize = 96;
const BYTES_IN_ANY_CASE: usize = 4 << 20;

/// A point times 1 to `count`.
pub fn multiples<Point: Copy + AddAssign>(point: Point, count: usize) -> Vec<Point> {
    let mut multiples = vec![point; count];
    for index in 1..count {
        let previous = multiples[index - 1];
        multiples[index] += previous;
    }
    multiples
}

impl<Entry: Copy + Send> Table<Entry> {
    /// Tables for two points and scalars of so many bits, as wide as makes building them and using them `uses` times
    /// cheapest. `row` gives a point's first multiples, in the form that is cheapest to add.
    pub fn pair<Point: Copy + AddAssign + Send>(
        bases: [Point; 2],
        bits: usize,
        uses: usize,
        row: fn(Point, usize) -> Vec<Entry>,
    ) -> Vec<Self> {
        // One digit more than the bits need, for the last carry.
        let digits = |width: usize| bits / width + 1;
        let entries = |width: usize| digits(width) << (width - 1);
        let fits =
            |&width: &usize| entries(width) * size_of::<Entry>() <= (BYTES_PER_USE * uses).max(BYTES_IN_ANY_CASE);
        let additions = |&width: &usize| 2 * entries(width) + digits(width) * uses;
        let width = (4..=WIDEST).filter(fits).min_by_key(additions).unwrap_or(4);
        crate::parallel::map(bases.into(), |base| Self::new(base, width, digits(width), row))
    }

    fn new<Point: Copy + AddAssign>(
        mut base: Point,
        width: usize,
        digits: usize,
        row: fn(Point, usize) -> Vec<Entry>,
    ) -> Self {
        let mut rows = Vec::with_capacity(digits);
        for _ in 0..digits {
            rows.push(row(base, 1 << (width - 1)));
            for _ in 0..width {
                base += base;
            }
        }
        Self { width, rows }
    }

    /// Takes many little-endian scalars digit by digit. `add` gets each scalar's digit and the entry for its size: to
    /// add if the digit is positive, to subtract if it is negative, and to pass over if it is zero.
    pub fn for_each_digit(&self, scalars: &[impl AsRef<[u8]>], mut add: impl FnMut(&[i32], &[Entry])) {
        let range = 1 << self.width;
        let mut digits = vec![0; scalars.len()];
        let mut carries = vec![0; scalars.len()];
        let mut entries = vec![self.rows[0][0]; scalars.len()];
        for (position, row) in self.rows.iter().enumerate() {
            for index in 0..scalars.len() {
                let value = (bits_from(scalars[index].as_ref(), position * self.width) & (range - 1)) + carries[index];
                carries[index] = i32::from(value > range / 2);
                digits[index] = value - carries[index] * range;
            }
            // In a loop of its own, with no branches, the processor waits for many entries at once.
            for index in 0..scalars.len() {
                entries[index] = row[(digits[index].unsigned_abs() as usize).saturating_sub(1)];
            }
            add(&digits, &entries);
        }
    }
}

/// At least seventeen bits of a little-endian number, from bit `start` up.
fn bits_from(number: &[u8], start: usize) -> i32 {
    let byte = |offset: usize| number.get(start / 8 + offset).map_or(0, |&byte| i32::from(byte));
    (byte(0) | byte(1) << 8 | byte(2) << 16) >> (start % 8)
}
