//! Runs tests on a machine word of consecutive candidates at once.

use super::form::{Operand, Variable};
use super::plan::{Check, Search, Test};
use super::worker::Worker;
use crate::budget::Exhausted;
use crate::structure::Order;

/// Candidates in a word.
pub(super) const WORD: usize = usize::BITS as usize;

impl Test<'_> {
    /// Whether the test is made of bit rows, comparisons, and atoms without `variable`.
    pub(super) fn can_be_sieved(&self, variable: Variable, order: &Order) -> bool {
        let own = Operand::Variable(variable);
        let all = |tests: &[Self]| tests.iter().all(|it| it.can_be_sieved(variable, order));
        match &self.check {
            Check::Member(..) | Check::Equal(..) => true,
            Check::DensePair(_, x, y) => x != y,
            Check::Less(..) if matches!(order, Order::Natural) => true,
            Check::Pair(_, x, y) | Check::Less(x, y) | Check::Successor(x, y) => {
                *x != own && *y != own
            }
            Check::Tuple(_, operands) => !operands.contains(&own),
            Check::And(tests) => all(tests),
            Check::Iff(sides) => all(&sides[..]),
            Check::Call(..) => false,
        }
    }
}

/// The bits of word number `word` that stand for the values below `limit`.
#[inline]
fn below(limit: usize, word: usize) -> usize {
    match limit.saturating_sub(word * WORD) {
        count if count < WORD => (1 << count) - 1,
        _ => !0,
    }
}

impl<'a> Worker<'a, '_> {
    /// The values in `start..end` and in word number `word` that pass the sieved tests of `search`.
    #[inline]
    pub(super) fn sieve(
        &mut self,
        search: &'a Search<'a>,
        word: usize,
        start: usize,
        end: usize,
    ) -> Result<usize, Exhausted> {
        let tests = &search.tests[search.windowed..search.sieved];
        let passing = self.word_of_all(tests, Operand::Variable(search.variable), word)?;
        Ok(passing & below(end, word) & !below(start, word))
    }

    fn word_of_all(
        &mut self,
        tests: &'a [Test<'a>],
        own: Operand,
        word: usize,
    ) -> Result<usize, Exhausted> {
        let mut bits = !0;
        for test in tests {
            bits &= self.word_of(test, own, word)?;
        }
        Ok(bits)
    }

    #[inline]
    fn word_of(
        &mut self,
        test: &'a Test<'a>,
        own: Operand,
        word: usize,
    ) -> Result<usize, Exhausted> {
        self.spend(1)?;
        let other = |x, y| self.value(if x == own { y } else { x });
        let bits = match test.check {
            Check::Member(set, x) if x == own => set.as_slice()[word],
            Check::DensePair(ref rows, x, y) if x == own || y == own => {
                let row = rows[usize::from(x == own)].row(other(x, y), &mut self.steps);
                row.as_slice()[word]
            }
            Check::Equal(x, y) if x == own || y == own => {
                let value = other(x, y).index();
                usize::from(value / WORD == word) << (value % WORD)
            }
            Check::Less(x, y) if x == own => below(self.value(y).index(), word),
            Check::Less(x, y) if y == own => !below(self.value(x).index() + 1, word),
            Check::And(ref tests) => self.word_of_all(tests, own, word)?,
            Check::Iff(ref sides) => {
                !(self.word_of(&sides[0], own, word)? ^ self.word_of(&sides[1], own, word)?)
            }
            _ => return Ok(if self.holds(test)? { !0 } else { 0 }),
        };
        Ok(if test.positive { bits } else { !bits })
    }
}
