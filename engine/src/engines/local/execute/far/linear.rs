//! Sums of terms with whole coefficients.
//!
//! All arithmetic wraps at 2¹²⁸. A summand is accepted only if its true sum is below 2¹²⁷, so what
//! cancels on the way may be of any size.

use smallvec::SmallVec;

use super::expression::{Expression, ONE, ZERO};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Linear {
    pub(super) constant: i128,
    /// No term is a constant.
    pub(super) parts: SmallVec<[(Expression, i128); 2]>,
}

impl Linear {
    pub(super) fn of(term: Expression) -> Self {
        let mut linear = Self::default();
        linear.add(term, 1);
        linear
    }

    #[inline]
    pub(super) fn add(&mut self, term: Expression, times: i128) {
        if term == ONE {
            self.constant = self.constant.wrapping_add(times);
        } else if term != ZERO && times != 0 {
            match self.parts.iter_mut().rev().take(4).find(|it| it.0 == term) {
                Some((_, sum)) => *sum = sum.wrapping_add(times),
                None => self.parts.push((term, times)),
            }
        }
    }

    /// Makes equal sums equal values.
    #[inline]
    pub(super) fn normalise(&mut self) {
        if self.parts.len() > 1 {
            self.parts.sort_unstable_by_key(|&(term, _)| term);
            self.parts.dedup_by(|later, earlier| {
                let is_same = later.0 == earlier.0;
                earlier.1 = earlier.1.wrapping_add(if is_same { later.1 } else { 0 });
                is_same
            });
        }
        self.parts.retain(|(_, times)| *times != 0);
    }

    /// The parts, and the constant as a multiple of [`ONE`].
    pub(super) fn terms(&self) -> impl Iterator<Item = (Expression, i128)> {
        let constant = (self.constant != 0).then_some((ONE, self.constant));
        constant.into_iter().chain(self.parts.iter().copied())
    }
}
