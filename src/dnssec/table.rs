//! Fixed-base tables: multiplying a known point by any scalar with additions alone.
//!
//! The scalar is cut into signed digits of `width` bits, and each digit picks a stored multiple of the point. Only
//! public values are involved, so the data-dependent timing gives nothing away.

use std::ops::AddAssign;

pub struct Table<Entry> {
    width: usize,
    windows: usize,
    /// For window `i`, the point times `d << (width * i)`, for `d` from 1 to half the window's range.
    entries: Vec<Entry>,
}

/// Wider tables no longer fit in the processor's caches. This one takes a few megabytes.
const WIDEST: usize = 12;

impl<Entry: Send> Table<Entry> {
    /// Tables for two points and scalars of so many bits, as wide as makes building them and using them `uses` times
    /// cheapest. `store` turns each window's multiples into the form that is cheapest to add.
    pub fn pair<Point: Copy + AddAssign + Send>(
        [first, second]: [Point; 2],
        bits: usize,
        uses: usize,
        store: fn(Vec<Point>) -> Vec<Entry>,
    ) -> [Self; 2] {
        // One window more than the bits need, for the last carry.
        let windows = |width: usize| bits / width + 1;
        let width = (4..=WIDEST).min_by_key(|&width| windows(width) * ((1 << width) + uses)).unwrap_or(4);
        let [first, second] = [first, second].map(|base| move || Self::new(base, width, windows(width), store));
        #[cfg(not(target_arch = "wasm32"))]
        return rayon::join(first, second).into();
        #[cfg(target_arch = "wasm32")]
        [first(), second()]
    }

    fn new<Point: Copy + AddAssign>(
        mut base: Point,
        width: usize,
        windows: usize,
        store: fn(Vec<Point>) -> Vec<Entry>,
    ) -> Self {
        let half = 1 << (width - 1);
        let mut entries = Vec::with_capacity(windows * half);
        for _ in 0..windows {
            let mut multiples = vec![base; half];
            for index in 1..half {
                let previous = multiples[index - 1];
                multiples[index] += previous;
            }
            base = multiples[half - 1];
            base += multiples[half - 1];
            entries.extend(store(multiples));
        }
        Self { width, windows, entries }
    }

    /// The entries whose sum is the point times a little-endian scalar; `true` marks one to subtract.
    pub fn terms(&self, scalar: impl AsRef<[u8]>) -> impl Iterator<Item = (&Entry, bool)> {
        let (width, half, mut carry) = (self.width, 1usize << (self.width - 1), 0);
        (0..self.windows).filter_map(move |window| {
            let byte =
                |offset: usize| scalar.as_ref().get(window * width / 8 + offset).map_or(0, |&byte| usize::from(byte));
            let digit = ((byte(0) | byte(1) << 8 | byte(2) << 16) >> (window * width % 8) & (2 * half - 1)) + carry;
            carry = usize::from(digit > half);
            let size = if digit > half { 2 * half - digit } else { digit };
            Some((&self.entries[window * half + size.checked_sub(1)?], digit > half))
        })
    }
}
