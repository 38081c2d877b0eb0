//! The semiring of natural numbers, which stay in a machine word for as long as they can.

use num_bigint::BigUint;

use super::fold::Semiring;
use super::schedule::Leaf;
use crate::resources::Exhausted;

pub(super) struct Counting;

/// The sum of its two parts.
#[derive(Clone, Default)]
pub(super) struct Count {
    small: u64,
    large: BigUint,
}

impl From<Count> for BigUint {
    fn from(count: Count) -> Self {
        count.large + count.small
    }
}

impl Semiring for Counting {
    type Value = Count;

    fn one(&self) -> Count {
        Count {
            small: 1,
            large: BigUint::ZERO,
        }
    }

    fn single(&mut self, _: Leaf, _: u32) -> Result<Count, Exhausted> {
        Ok(self.one())
    }

    #[inline]
    fn add_product(
        &mut self,
        sum: &mut Count,
        left: &Count,
        right: &Count,
    ) -> Result<(), Exhausted> {
        let small = u128::from(left.small) * u128::from(right.small) + u128::from(sum.small);
        sum.small = small.try_into().unwrap_or_else(|_| {
            sum.large += small;
            0
        });
        for (large, factor) in [(&left.large, right.small), (&right.large, left.small)] {
            match factor {
                _ if large.bits() == 0 => {}
                0 => {}
                1 => sum.large += large,
                _ => sum.large += large * factor,
            }
        }
        if left.large.bits() > 0 && right.large.bits() > 0 {
            sum.large += &left.large * &right.large;
        }
        Ok(())
    }

    fn bytes(value: &Count) -> usize {
        (value.large.bits() / 8) as usize
    }
}
