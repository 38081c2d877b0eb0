//! A vector of which few entries are not zero.

use crate::primitives::Lists;

/// An entry that is smaller than this comes from rounding.
const NOISE: f64 = 1e-13;

/// All entries, and a bit for each that may not be zero. To go through it costs a step for each such bit, and
/// for each word of 64.
#[derive(Default)]
pub(super) struct Vector {
    values: Vec<f64>,
    marks: Vec<u64>,
    /// The entries that were written since the last call of [`take_work`](Self::take_work).
    writes: usize,
}

impl Vector {
    /// Makes room for `len` entries. All must be zero.
    pub(super) fn resize(&mut self, len: usize) {
        self.values.resize(len, 0.0);
        self.marks.resize(len.div_ceil(64), 0);
    }

    /// About the steps that it has cost since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        2 * std::mem::take(&mut self.writes) + self.marks.len()
    }

    #[inline]
    pub(super) fn get(&self, at: usize) -> f64 {
        self.values[at]
    }

    #[inline]
    pub(super) fn set(&mut self, at: usize, value: f64) {
        self.writes += 1;
        self.values[at] = value;
        self.marks[at / 64] |= 1 << (at % 64);
    }

    #[inline]
    pub(super) fn add(&mut self, at: usize, value: f64) {
        self.set(at, self.values[at] + value);
    }

    #[inline]
    pub(super) fn add_multiple(&mut self, factor: f64, entries: &[(u32, f64)]) {
        (entries.iter()).for_each(|&(at, value)| self.add(at as usize, factor * value));
    }

    /// Visits the entries that are not zero, in ascending order.
    #[inline]
    pub(super) fn each(&self, mut visit: impl FnMut(usize, f64)) {
        for (word, &marks) in self.marks.iter().enumerate() {
            for at in bits(word, marks).filter(|&at| self.values[at].abs() > NOISE) {
                visit(at, self.values[at]);
            }
        }
    }

    /// The same, and leaves all entries zero.
    #[inline]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        for (word, marks) in self.marks.iter_mut().enumerate() {
            for at in bits(word, std::mem::take(marks)) {
                let value = std::mem::take(&mut self.values[at]);
                if value.abs() > NOISE {
                    visit(at, value);
                }
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.drain(|_, _| {});
    }

    /// Solves a system with ones on its diagonal, whose other entries are in `columns`, all below the diagonal.
    pub(super) fn solve_downwards(&mut self, columns: &Lists<(u32, f64)>) {
        for word in 0..self.marks.len() {
            let mut open = u64::MAX;
            while let bit @ ..64 = (self.marks[word] & open).trailing_zeros() {
                open = u64::MAX << bit << 1;
                self.eliminate(64 * word + bit as usize, columns);
            }
        }
    }

    /// The same with all entries above the diagonal.
    pub(super) fn solve_upwards(&mut self, columns: &Lists<(u32, f64)>) {
        for word in (0..self.marks.len()).rev() {
            let mut open = u64::MAX;
            while let zeros @ ..64 = (self.marks[word] & open).leading_zeros() {
                open = u64::MAX >> zeros >> 1;
                self.eliminate(64 * word + 63 - zeros as usize, columns);
            }
        }
    }

    #[inline]
    fn eliminate(&mut self, at: usize, columns: &Lists<(u32, f64)>) {
        if self.values[at].abs() > NOISE {
            self.add_multiple(-self.values[at], &columns[at]);
        }
    }

    /// Multiplies each entry by its factor.
    pub(super) fn scale(&mut self, factors: &[f64]) {
        for (word, &marks) in self.marks.iter().enumerate() {
            bits(word, marks).for_each(|at| self.values[at] *= factors[at]);
        }
    }
}

#[inline]
fn bits(word: usize, mut marks: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = marks.trailing_zeros() as usize;
        marks &= marks.wrapping_sub(1);
        (bit < 64).then_some(64 * word + bit)
    })
}
