//! The semiring of natural numbers: a set of assignments is represented by its size.

use super::Semiring;
use crate::engines::courcelle::schedule::Leaf;
use crate::primitives::Count;
use crate::resources::Exhausted;

pub(crate) struct Counting;

impl Semiring for Counting {
    type Value = Count;

    fn one(&self) -> Count {
        Count::Small(1)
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
        sum.add_product(left, right);
        Ok(())
    }

    fn bytes(value: &Count) -> usize {
        value.words() * size_of::<u64>()
    }
}
