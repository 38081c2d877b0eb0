//! Runs tests on a block of consecutive candidates at once, with a bit for each.

use std::array;

use fixedbitset::FixedBitSet;

use super::worker::Worker;
use crate::engines::local::normalise::database::BLOCK;
use crate::engines::local::normalise::form::Operand;
use crate::engines::local::plan::{Check, Search, Test};
use crate::resources::Exhausted;

/// Candidates in a word.
pub(crate) const WORD: usize = usize::BITS as usize;

type Bits = [usize; BLOCK / WORD];

#[inline]
fn stored(set: &FixedBitSet, block: usize) -> Bits {
    set.as_slice().as_chunks().0[block]
}

/// The values below `limit`.
#[inline]
fn below(limit: usize, block: usize) -> Bits {
    array::from_fn(
        |word| match limit.saturating_sub(block * BLOCK + word * WORD) {
            count if count < WORD => (1 << count) - 1,
            _ => !0,
        },
    )
}

#[inline]
fn zip(left: Bits, right: Bits, combine: impl Fn(usize, usize) -> usize) -> Bits {
    array::from_fn(|word| combine(left[word], right[word]))
}

impl<'a> Worker<'a, '_> {
    /// The values in `start..end` and in one block that pass the bit_parallel tests of `search`.
    #[inline]
    pub(crate) fn passing_bits(
        &mut self,
        search: &'a Search<'a>,
        block: usize,
        start: usize,
        end: usize,
    ) -> Result<Bits, Exhausted> {
        let tests = &search.tests[search.windowed..search.bit_parallel];
        let mut bits = self.all_bits(tests, Operand::Variable(search.variable), block)?;
        if start > block * BLOCK {
            bits = zip(bits, below(start, block), |kept, early| kept & !early);
        }
        if end < (block + 1) * BLOCK {
            bits = zip(bits, below(end, block), |kept, early| kept & early);
        }
        Ok(bits)
    }

    fn all_bits(
        &mut self,
        tests: &'a [Test<'a>],
        own: Operand,
        block: usize,
    ) -> Result<Bits, Exhausted> {
        let mut bits = [!0; BLOCK / WORD];
        for test in tests {
            bits = zip(bits, self.bits(test, own, block)?, |a, b| a & b);
        }
        Ok(bits)
    }

    /// The values of `own` that pass a test.
    #[inline]
    fn bits(&mut self, test: &'a Test<'a>, own: Operand, block: usize) -> Result<Bits, Exhausted> {
        self.spend(BLOCK / WORD)?;
        let other = |x, y| self.value(if x == own { y } else { x });
        let bits = match test.check {
            Check::Member(set, x) if x == own => stored(set, block),
            Check::DensePair(ref rows, x, y) if x == own || y == own => {
                let row = rows[usize::from(x == own)].row(other(x, y), &mut self.steps);
                stored(row, block)
            }
            Check::Equal(x, y) if x == own || y == own => {
                let value = other(x, y).index();
                let mut bits = Bits::default();
                bits[value % BLOCK / WORD] = usize::from(value / BLOCK == block) << (value % WORD);
                bits
            }
            Check::Less(x, y) if x == own => below(self.value(y).index(), block),
            Check::Less(x, y) if y == own => below(self.value(x).index() + 1, block).map(|it| !it),
            Check::And(ref tests) => self.all_bits(tests, own, block)?,
            Check::Iff(ref sides) => {
                let left = self.bits(&sides[0], own, block)?;
                zip(left, self.bits(&sides[1], own, block)?, |a, b| !(a ^ b))
            }
            _ => return Ok([if self.holds(test)? { !0 } else { 0 }; BLOCK / WORD]),
        };
        let flip = if test.positive { 0 } else { !0 };
        Ok(bits.map(|word| word ^ flip))
    }
}
