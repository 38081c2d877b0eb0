//! Numbers that look random, and are the same in every run.

/// Scatters numbers, for ties that must not follow the numbering and for fingerprints of sets.
pub(crate) fn scatter(number: u64) -> u64 {
    let mixed = (number ^ 0x9E37_79B9_7F4A_7C15).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    (mixed ^ mixed >> 29)
        .wrapping_mul(0x94D0_49BB_1331_11EB)
        .rotate_left(31)
}

/// A stream of scattered numbers.
#[derive(Clone, Default)]
pub(crate) struct Random(u64);

impl Random {
    /// A number below `bound`, which is positive.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 += 1;
        (scatter(self.0) % bound as u64) as usize
    }

    /// A number from 0 up to 1.
    pub(crate) fn fraction(&mut self) -> f64 {
        self.below(1 << 30) as f64 / f64::from(1 << 30)
    }
}
