//! The loop of a search: puts each value that passes its tests to a job, until the job has enough.
//!
//! Gathering a union may cost more than finding enough among the candidates that lie ready, as it
//! does beside a hub. So the two take turns, under an allowance that grows geometrically, and a
//! sweep is within a constant factor of the better one. A loop that is long either way goes to
//! [`far`](super::far). Whichever way it goes, the values come in the same order.

use std::ops::Range;

use super::bit_parallel::WORD;
use super::candidates::{Candidates, SPARE_CAPACITY, Shortest};
use super::far::Loop;
use super::worker::Worker;
use crate::engines::local::normalise::database::BLOCK;
use crate::engines::local::plan::{Level, Search};
use crate::resources::Exhausted;
use crate::structure::{Element, Order};

/// The allowance for the first attempt at gathering.
const FIRST_ALLOWANCE: usize = 512;

/// The same where every candidate is wanted, and the union holds no others.
const EXACT_ALLOWANCE: usize = 8192;

fn first_allowance<'a>(search: &Search, job: &impl Job<'a>) -> usize {
    if search.united.is_some() && !job.can_fill() {
        EXACT_ALLOWANCE
    } else {
        FIRST_ALLOWANCE
    }
}

/// After an attempt fails, one candidate is tested for each so many steps of it.
const STEPS_A_TEST: usize = 32;

/// What is made of the values that a search finds.
pub(crate) trait Job<'a>: Sync {
    /// The result for some consecutive values.
    type Sum: Send;

    fn empty(&self) -> Self::Sum;

    /// Adds the value that the variable of the search has now.
    fn visit(&self, worker: &mut Worker<'a, '_>, sum: &mut Self::Sum) -> Result<(), Exhausted>;

    /// Adds `count` values unseen, if the job can, and tells whether it did.
    fn skip(&self, _count: usize, _sum: &mut Self::Sum) -> bool {
        false
    }

    /// Adds `count` solutions of the loop and the levels below it unseen, if the job can.
    fn skip_solutions(&self, _count: u128, _sum: &mut Self::Sum) -> bool {
        false
    }

    /// The levels that [`visit`](Self::visit) solves.
    fn below(&self) -> &'a [Level<'a>] {
        &[]
    }

    /// Whether the order of the values matters.
    fn is_ordered(&self) -> bool {
        false
    }

    /// Whether it can have enough before the last value.
    fn can_fill(&self) -> bool {
        false
    }

    /// Adds the result for the values that come next.
    fn merge(&self, sum: &mut Self::Sum, next: Self::Sum);

    /// Whether further values would change nothing.
    fn is_full(&self, sum: &Self::Sum) -> bool;
}

/// Counts values, at least until there are `enough`.
pub(crate) struct Tally {
    pub(crate) enough: u64,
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

    fn skip_solutions(&self, count: u128, sum: &mut u64) -> bool {
        self.skip(count as usize, sum)
    }

    fn can_fill(&self) -> bool {
        self.enough < u64::MAX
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
pub(crate) struct Pass<'a, 'c> {
    pub(crate) search: &'a Search<'a>,
    pub(crate) candidates: Candidates<'c>,
    /// The tests before this one need not be run on each candidate.
    first_test: usize,
    /// Nor need this one.
    passed: Option<usize>,
    /// Whether the candidates are a span whose first tests are run on a block at a time.
    is_bit_parallel: bool,
}

impl<'a, 'c> Pass<'a, 'c> {
    /// Runs every test on `values`.
    pub(crate) fn over(search: &'a Search<'a>, values: &'c [Element]) -> Self {
        Self {
            search,
            candidates: Candidates::List(values),
            first_test: 0,
            passed: None,
            is_bit_parallel: false,
        }
    }

    /// Runs every test on the values at some positions of `order`.
    pub(crate) fn along(search: &'a Search<'a>, order: &'c Order, at: Range<usize>) -> Self {
        match order {
            Order::Listed { sequence, .. } => Self::over(search, &sequence[at]),
            Order::Natural => Self {
                candidates: Candidates::Span(at.start, at.end),
                ..Self::over(search, &[])
            },
        }
    }

    /// Removes and returns the first `count` units: candidates or, in bit-parallel tests, blocks of them.
    pub(crate) fn take(&mut self, count: usize) -> Self {
        let unit = if self.is_bit_parallel { BLOCK } else { 1 };
        let candidates = self.candidates.take(count * unit);
        Self {
            candidates,
            ..*self
        }
    }

    #[inline]
    pub(crate) fn units(&self) -> usize {
        match self.is_bit_parallel {
            true => self.candidates.len().div_ceil(BLOCK),
            false => self.candidates.len(),
        }
    }

    /// How many candidates go for the price of one. Where other tests follow, all may reach those.
    fn discount(&self) -> usize {
        match self.is_bit_parallel && !self.has_tests() {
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
    pub(crate) fn sweep<J: Job<'a>>(
        &mut self,
        search: &'a Search<'a>,
        job: &J,
    ) -> Result<J::Sum, Exhausted> {
        if let Some(chains) = &search.chains
            && let Some(sum) = self.sweep_chains(search, chains, job)?
        {
            return Ok(sum);
        }
        let shortest = self.shortest(&search.source);
        match &search.inclusion {
            None => self.sweep_over(search, shortest, job),
            Some(inclusion) => self.sweep_included(search, inclusion, shortest, job),
        }
    }

    #[inline(always)]
    pub(super) fn sweep_over<J: Job<'a>>(
        &mut self,
        search: &'a Search<'a>,
        shortest: Shortest,
        job: &J,
    ) -> Result<J::Sum, Exhausted> {
        let mut pass = Pass {
            search,
            candidates: shortest.candidates,
            first_test: usize::from(shortest.is_windowed) * search.windowed,
            passed: shortest.passed,
            is_bit_parallel: false,
        };
        let mut sum = job.empty();
        let len = pass.candidates.len();
        if len == 0 || (!pass.has_tests() && job.skip(len, &mut sum)) {
            return Ok(sum);
        }
        let one_by_one = pass;
        // Bit-parallel tests replace a list only if they include that list's test.
        if let Some((start, end)) = shortest.span
            && len > 6 + (end - start) / WORD
            && search.bit_parallel > search.windowed
            && pass
                .passed
                .map_or(len == end - start, |it| it < search.bit_parallel)
        {
            pass = Pass {
                search,
                candidates: Candidates::Span(start, end),
                first_test: search.bit_parallel,
                passed: None,
                is_bit_parallel: true,
            };
        }
        if search.source.unions.is_empty() && len < self.context.tuning.long_from {
            self.run(pass, job, &mut sum)?;
            return Ok(sum);
        }
        let ranking = match shortest.follows_order {
            true => self.context.order,
            false => &Order::Natural,
        };
        self.sweep_many([pass, one_by_one], ranking, job)
    }

    /// `ranking` is the order of the candidates.
    #[inline(never)]
    fn sweep_many<J: Job<'a>>(
        &mut self,
        [pass, one_by_one]: [Pass<'a, '_>; 2],
        ranking: &'a Order,
        job: &J,
    ) -> Result<J::Sum, Exhausted> {
        let mut sum = job.empty();
        if job.skip(0, &mut sum)
            && let Some(count) = self.count_by_closure(pass.search)?
        {
            job.skip(count, &mut sum);
            return Ok(sum);
        }
        let Err(refused) = self.run_gathered(
            pass,
            ranking,
            first_allowance(pass.search, job),
            job,
            &mut sum,
        )?
        else {
            return Ok(sum);
        };
        let plain = |this: &mut Self| this.take_turns(pass, ranking, job, sum);
        if pass.cost() < self.context.tuning.long_from {
            return plain(self);
        }
        let long = Loop {
            search: pass.search,
            first: one_by_one,
            is_whole: true,
            len: pass.cost(),
            cost: pass.cost().min(refused),
            ranking,
        };
        self.sweep_long(long, job, plain)
    }

    /// Goes on after the first attempt at gathering has failed.
    fn take_turns<J: Job<'a>>(
        &mut self,
        mut pass: Pass<'a, '_>,
        ranking: &Order,
        job: &J,
        mut sum: J::Sum,
    ) -> Result<J::Sum, Exhausted> {
        let mut allowance = first_allowance(pass.search, job);
        while allowance < pass.cost() && !pass.search.source.unions.is_empty() {
            let turn = allowance.div_ceil(STEPS_A_TEST) * pass.discount();
            let candidates = pass.candidates.take(turn);
            self.run(Pass { candidates, ..pass }, job, &mut sum)?;
            allowance *= 4;
            if job.is_full(&sum)
                || self
                    .run_gathered(pass, ranking, allowance, job, &mut sum)?
                    .is_ok()
            {
                return Ok(sum);
            }
        }
        self.run(pass, job, &mut sum)?;
        Ok(sum)
    }

    /// Runs a union in place of `pass`, if one can be gathered for `allowance`. Else it tells the
    /// least that gathering costs. The first attempt does not pass through hubs.
    fn run_gathered<J: Job<'a>>(
        &mut self,
        pass: Pass<'a, '_>,
        ranking: &Order,
        allowance: usize,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<Result<(), usize>, Exhausted> {
        let (source, offer) = (&pass.search.source, allowance.min(pass.cost()));
        if source.unions.is_empty() || pass.cost() < self.context.tuning.gather_from {
            return Ok(Err(usize::MAX));
        }
        let _memory = match offer > SPARE_CAPACITY {
            true => Some(
                self.context
                    .budget
                    .reserve(2 * offer * size_of::<Element>())?,
            ),
            false => None,
        };
        let is_first = allowance == first_allowance(pass.search, job);
        let too_long = if is_first {
            self.context.tuning.long_from
        } else {
            usize::MAX
        };
        let mut values = match self.gather(source, offer, too_long)? {
            Ok(values) => values,
            Err(refused) => return Ok(Err(refused)),
        };
        if !is_first {
            let next = ranking.position(pass.candidates.get(0));
            values.retain(|&value| ranking.position(value) >= next);
        }
        if job.is_ordered() {
            values.sort_unstable_by_key(|&value| ranking.position(value));
        }
        let gathered = Pass {
            passed: pass.search.united.filter(|_| self.gathering.is_exact),
            ..Pass::over(pass.search, &values)
        };
        if gathered.has_tests() || !job.skip(values.len(), sum) {
            self.run(gathered, job, sum)?;
        }
        self.recycle(values);
        Ok(Ok(()))
    }

    /// Runs a pass on this thread alone.
    pub(crate) fn scan<J: Job<'a>>(
        &mut self,
        pass: Pass<'a, '_>,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<(), Exhausted> {
        if let (Candidates::Span(start, end), true) = (pass.candidates, pass.is_bit_parallel) {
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
            let words = self.passing_bits(pass.search, block, start, end)?;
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
