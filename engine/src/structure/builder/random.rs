//! The edges of `random(n, m, seed)`.
//!
//! Users' files depend on the exact graph, so neither the generator (SplitMix64) nor the sampling
//! (Floyd's method over the pairs in colexicographic order) may ever change.

use rustc_hash::FxHashSet;

use crate::resources::{Budget, Exhausted};

struct SplitMix64(u64);

impl SplitMix64 {
    /// A number in `0..bound`.
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^= bits >> 31;
        ((u128::from(bits) * u128::from(bound)) >> 64) as u64
    }
}

/// `count` of the first `pairs` pairs, each with its smaller end first, in no particular order.
pub(super) fn edges(
    pairs: u64,
    count: usize,
    seed: u64,
    budget: &Budget,
) -> Result<impl Iterator<Item = (usize, usize)>, Exhausted> {
    let _memory = budget.reserve(count.saturating_mul(20))?;
    let mut meter = budget.meter();
    let mut generator = SplitMix64(seed);
    let mut chosen = FxHashSet::default();
    chosen.reserve(count);
    for last in pairs - count as u64..pairs {
        meter.spend(8)?;
        if !chosen.insert(generator.below(last + 1)) {
            chosen.insert(last);
        }
    }
    Ok(chosen.into_iter().map(|number| {
        let larger = (8 * number + 1).isqrt().div_ceil(2);
        (
            (number - larger * (larger - 1) / 2) as usize,
            larger as usize,
        )
    }))
}
