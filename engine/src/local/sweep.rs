//! The loop of a search: puts each value that passes its tests to a job, until the job has enough.
//!
//! Gathering a union may cost more than finding enough among the candidates that lie ready, as it
//! does beside a hub. So the two take turns, under an allowance that grows geometrically, and a
//! sweep is within a constant factor of the better one. Its course depends on the input alone.

use super::candidates::{Candidates, SPARE_CAPACITY};
use super::plan::Search;
use super::sieve::{BLOCK, WORD};
use super::worker::Worker;
use crate::budget::Exhausted;
use crate::structure::Element;

/// The allowance for the first attempt at gathering.
const FIRST_ALLOWANCE: usize = 256;

/// After an attempt fails, one candidate is tested for each so many steps of it.
const STEPS_A_TEST: usize = 32;

/// What is made of the values that a search finds.
pub(super) trait Job<'a>: Sync {
    /// The result for some consecutive values.
    type Sum: Send;

    fn empty(&self) -> Self::Sum;

    /// Adds the value that the variable of the search has now.
    fn visit(&self, worker: &mut Worker<'a, '_>, sum: &mut Self::Sum) -> Result<(), Exhausted>;

    /// Adds `count` values unseen, if the job can, and tells whether it did.
    fn skip(&self, _count: usize, _sum: &mut Self::Sum) -> bool {
        false
    }

    /// Adds the result for the values that come next.
    fn merge(&self, sum: &mut Self::Sum, next: Self::Sum);

    /// Whether further values would change nothing.
    fn is_full(&self, sum: &Self::Sum) -> bool;
}

/// Counts values, at least until there are `enough`.
pub(super) struct Tally {
    pub(super) enough: u64,
}

impl<'a> Job<'a> for Tally {
    type Sum = u64;

    fn empty(&self) -> u64 {
        0
    }

    fn visit(&self, _: &mut Worker<'a, '_>, sum: &mut u64) -> Result<(), Exhausted> {
        *sum += 1;
        Ok(())
    }

    fn skip(&self, count: usize, sum: &mut u64) -> bool {
        *sum += count as u64;
        true
    }

    fn merge(&self, sum: &mut u64, next: u64) {
        *sum += next;
    }

    fn is_full(&self, sum: &u64) -> bool {
        *sum >= self.enough
    }
}

/// Candidates, with what is left to test on them.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a, 'c> {
    pub(super) search: &'a Search<'a>,
    pub(super) candidates: Candidates<'c>,
    /// The tests before this one need not be run on each candidate.
    first_test: usize,
    /// Nor need this one.
    passed: Option<usize>,
    /// Whether the candidates are a span that goes through the sieve first.
    is_sieved: bool,
}

impl Pass<'_, '_> {
    /// Removes and returns the first `count` units: candidates or, under the sieve, blocks of them.
    pub(super) fn take(&mut self, count: usize) -> Self {
        let unit = if self.is_sieved { BLOCK } else { 1 };
        let candidates = self.candidates.take(count * unit);
        Self {
            candidates,
            ..*self
        }
    }

    #[inline]
    pub(super) fn units(&self) -> usize {
        match self.is_sieved {
            true => self.candidates.len().div_ceil(BLOCK),
            false => self.candidates.len(),
        }
    }

    /// How many candidates go for the price of one. A sieve that leaves tests may hold back none.
    fn discount(&self) -> usize {
        match self.is_sieved && !self.has_tests() {
            true => WORD,
            false => 1,
        }
    }

    fn cost(&self) -> usize {
        self.candidates.len().div_ceil(self.discount())
    }

    #[inline]
    fn has_tests(&self) -> bool {
        let left = self.search.tests.len() - self.first_test;
        left > usize::from(self.passed.is_some())
    }
}

impl<'a> Worker<'a, '_> {
    pub(super) fn sweep<J: Job<'a>>(
        &mut self,
        search: &'a Search<'a>,
        job: &J,
    ) -> Result<J::Sum, Exhausted> {
        let shortest = self.shortest(&search.source);
        let mut pass = Pass {
            search,
            candidates: shortest.candidates,
            first_test: usize::from(shortest.is_windowed) * search.windowed,
            passed: shortest.passed,
            is_sieved: false,
        };
        let mut sum = job.empty();
        let len = pass.candidates.len();
        if len == 0 || (!pass.has_tests() && job.skip(len, &mut sum)) {
            return Ok(sum);
        }
        // The sieve replaces a list only if it makes that list's test too.
        if let Some((start, end)) = shortest.span
            && len > 6 + (end - start) / WORD
            && search.sieved > search.windowed
            && pass
                .passed
                .map_or(len == end - start, |it| it < search.sieved)
        {
            pass = Pass {
                search,
                candidates: Candidates::Span(start, end),
                first_test: search.sieved,
                passed: None,
                is_sieved: true,
            };
        }
        if search.source.unions.is_empty() {
            self.run(pass, job, &mut sum)?;
        } else {
            self.race(pass, shortest.follows_order, job, &mut sum)?;
        }
        Ok(sum)
    }

    #[inline(never)]
    fn race<J: Job<'a>>(
        &mut self,
        mut pass: Pass<'a, '_>,
        follows_order: bool,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<(), Exhausted> {
        let (search, context) = (pass.search, self.context);
        let mut allowance = FIRST_ALLOWANCE;
        let mut has_begun = false;
        while pass.cost() >= context.tuning.gather_from && !job.is_full(sum) {
            let offer = allowance.min(pass.cost());
            let _memory = match offer > SPARE_CAPACITY {
                true => Some(context.budget.reserve(2 * offer * size_of::<Element>())?),
                false => None,
            };
            if let Some(mut values) = self.gather(&search.source, offer)? {
                if has_begun {
                    let rank = |value: Element| match follows_order {
                        true => context.order.position(value),
                        false => value.index(),
                    };
                    let next = rank(pass.candidates.get(0));
                    values.retain(|&value| rank(value) >= next);
                }
                let gathered = Pass {
                    search,
                    candidates: Candidates::List(&values),
                    first_test: 0,
                    passed: None,
                    is_sieved: false,
                };
                self.run(gathered, job, sum)?;
                self.recycle(values);
                return Ok(());
            }
            let turn = offer.div_ceil(STEPS_A_TEST) * pass.discount();
            let candidates = pass.candidates.take(turn);
            self.run(Pass { candidates, ..pass }, job, sum)?;
            has_begun = true;
            if offer < allowance {
                break;
            }
            allowance *= 4;
        }
        self.run(pass, job, sum)
    }

    /// Runs a pass on this thread alone.
    pub(super) fn scan<J: Job<'a>>(
        &mut self,
        pass: Pass<'a, '_>,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<(), Exhausted> {
        if let (Candidates::Span(start, end), true) = (pass.candidates, pass.is_sieved) {
            return self.scan_blocks(&pass, start, end, job, sum);
        }
        for index in 0..pass.candidates.len() {
            if job.is_full(sum) {
                break;
            }
            self.offer(&pass, pass.candidates.get(index), job, sum)?;
        }
        Ok(())
    }

    fn scan_blocks<J: Job<'a>>(
        &mut self,
        pass: &Pass<'a, '_>,
        start: usize,
        end: usize,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<(), Exhausted> {
        for block in start / BLOCK..end.div_ceil(BLOCK) {
            if job.is_full(sum) {
                break;
            }
            let words = self.sieve(pass.search, block, start, end)?;
            let count = || words.iter().map(|word| word.count_ones() as usize).sum();
            if !pass.has_tests() && job.skip(count(), sum) {
                continue;
            }
            for (mut word, first) in words.into_iter().zip((block * BLOCK..).step_by(WORD)) {
                while word != 0 && !job.is_full(sum) {
                    let value = Element::at(first + word.trailing_zeros() as usize);
                    self.offer(pass, value, job, sum)?;
                    word &= word - 1;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn offer<J: Job<'a>>(
        &mut self,
        pass: &Pass<'a, '_>,
        value: Element,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<(), Exhausted> {
        let tests = &pass.search.tests;
        self.spend(1 + tests.len())?;
        self.assign(pass.search.variable, value);
        for (index, test) in tests.iter().enumerate().skip(pass.first_test) {
            if Some(index) != pass.passed && !self.holds(test)? {
                return Ok(());
            }
        }
        job.visit(self, sum)
    }
}
