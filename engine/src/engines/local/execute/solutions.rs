//! Counts and lists the solutions of the levels of a plan.
//!
//! Independent levels are solved once each and then multiplied, so a count costs the size of the
//! elimination forest's search, not the number of solutions.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::sweep::{Job, Pass, Tally};
use super::worker::Worker;
use crate::engines::local::normalise::form::{Operand, Variable};
use crate::engines::local::plan::{Level, Loops};
use crate::primitives::Count;
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::Element;

/// The variables of `levels` in the order in which a row of [`Solutions`] has them.
pub(crate) fn columns(levels: &[Level]) -> Vec<Variable> {
    let mut pending: Vec<&Level> = levels.iter().rev().collect();
    let mut columns = Vec::new();
    while let Some(level) = pending.pop() {
        columns.push(level.search.variable);
        pending.extend(level.below.iter().rev());
    }
    columns
}

/// Rows of one width. Most loops find none, so that takes no more than two words.
#[derive(Default)]
pub(crate) struct Solutions<'a> {
    len: usize,
    stored: Option<Box<(Vec<Element>, Reservation<'a>)>>,
}

impl<'a> Solutions<'a> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The rows, one after another.
    pub(crate) fn cells(&self) -> &[Element] {
        self.stored.as_ref().map_or(&[][..], |stored| &stored.0)
    }

    pub(crate) fn row(&self, index: usize) -> &[Element] {
        let cells = self.cells();
        let width = cells.len() / self.len;
        &cells[index * width..][..width]
    }

    /// Adds the row that has `left` and then `right`.
    fn push(
        &mut self,
        left: &[Element],
        right: &[Element],
        budget: &'a Budget,
    ) -> Result<(), Exhausted> {
        let (cells, memory) = &mut **self
            .stored
            .get_or_insert_with(|| (Vec::new(), budget.empty_reservation()).into());
        let needed = cells.len() + left.len() + right.len();
        if needed > cells.capacity() {
            let capacity = (2 * needed).max(16);
            memory.grow((capacity - cells.capacity()) * size_of::<Element>())?;
            cells.reserve_exact(capacity - cells.len());
        }
        cells.extend_from_slice(left);
        cells.extend_from_slice(right);
        self.len += 1;
        Ok(())
    }
}

/// Sums the solutions of the levels below a search.
struct Counting<'a>(&'a [Level<'a>]);

impl<'a> Job<'a> for Counting<'a> {
    type Sum = Count;

    fn empty(&self) -> Count {
        Count::ZERO
    }

    fn visit(&self, worker: &mut Worker<'a, '_>, sum: &mut Count) -> Result<(), Exhausted> {
        sum.add(worker.count(self.0)?);
        Ok(())
    }

    fn skip_solutions(&self, count: u128, sum: &mut Count) -> bool {
        sum.add(u64::try_from(count).map_or_else(|_| Count::Large(count.into()), Count::Small));
        true
    }

    fn below(&self) -> &'a [Level<'a>] {
        self.0
    }

    fn merge(&self, sum: &mut Count, next: Count) {
        sum.add(next);
    }

    fn is_full(&self, _: &Count) -> bool {
        false
    }
}

/// The same with a weight for each value of a level's variable.
struct Weighted<'a, 'w>(&'a Level<'a>, &'w [u32]);

impl<'a> Job<'a> for Weighted<'a, '_> {
    type Sum = Count;

    fn empty(&self) -> Count {
        Count::ZERO
    }

    fn visit(&self, worker: &mut Worker<'a, '_>, sum: &mut Count) -> Result<(), Exhausted> {
        let weight = self.1[worker
            .value(Operand::Variable(self.0.search.variable))
            .index()];
        sum.add(
            worker
                .count(&self.0.below)?
                .times(Count::Small(weight.into())),
        );
        Ok(())
    }

    fn merge(&self, sum: &mut Count, next: Count) {
        sum.add(next);
    }

    fn is_full(&self, _: &Count) -> bool {
        false
    }
}

/// Collects the first `limit` solutions of a level, and perhaps more.
struct Listing<'a> {
    level: &'a Level<'a>,
    limit: usize,
    budget: &'a Budget,
}

impl<'a> Job<'a> for Listing<'a> {
    type Sum = Solutions<'a>;

    fn empty(&self) -> Self::Sum {
        Solutions::default()
    }

    fn visit(&self, worker: &mut Worker<'a, '_>, sum: &mut Self::Sum) -> Result<(), Exhausted> {
        let value = worker.value(Operand::Variable(self.level.search.variable));
        if self.level.below.is_empty() {
            return sum.push(&[value], &[], self.budget);
        }
        let below = match &self.level.below[..] {
            [only] => worker.list_level(only, self.limit - sum.len)?,
            levels => worker.list(levels, self.limit - sum.len)?,
        };
        for index in 0..below.len.min(self.limit - sum.len) {
            worker.spend(4 + below.row(index).len())?;
            sum.push(&[value], below.row(index), self.budget)?;
        }
        Ok(())
    }

    fn below(&self) -> &'a [Level<'a>] {
        &self.level.below
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn can_fill(&self) -> bool {
        true
    }

    fn merge(&self, sum: &mut Self::Sum, next: Self::Sum) {
        sum.len += next.len;
        match (&mut sum.stored, next.stored) {
            (Some(stored), Some(next)) => {
                stored.0.extend(next.0);
                stored.1.absorb(next.1);
            }
            (stored, next) => *stored = stored.take().or(next),
        }
    }

    fn is_full(&self, sum: &Self::Sum) -> bool {
        sum.len >= self.limit
    }
}

impl<'a> Worker<'a, '_> {
    /// The number of solutions of the query.
    pub(crate) fn count_all(&mut self, loops: &'a Loops<'a>) -> Result<BigUint, Exhausted> {
        Ok(match self.all_hold(&loops.conditions)? {
            true => self.count(&loops.levels)?.into(),
            false => BigUint::ZERO,
        })
    }

    /// The number of solutions of `level`, if each of `values` stands for as many as its entry in
    /// `weights` says, and together they stand for all.
    pub(crate) fn count_weighted(
        &mut self,
        level: &'a Level<'a>,
        values: &[Element],
        weights: &[u32],
    ) -> Result<BigUint, Exhausted> {
        let mut sum = Count::ZERO;
        self.run(
            Pass::over(&level.search, values),
            &Weighted(level, weights),
            &mut sum,
        )?;
        Ok(sum.into())
    }

    /// The number of solutions of independent levels.
    fn count(&mut self, levels: &'a [Level<'a>]) -> Result<Count, Exhausted> {
        let mut product = Count::Small(1);
        for level in levels {
            let factor = self.count_level(level)?;
            self.spend((1 + product.words()) * (1 + factor.words()))?;
            product = product.times(factor);
            if product == Count::ZERO {
                break;
            }
        }
        Ok(product)
    }

    #[inline]
    fn count_level(&mut self, level: &'a Level<'a>) -> Result<Count, Exhausted> {
        let cell = self.remembered(level)?;
        if let Some(count) = cell.and_then(OnceLock::get) {
            return Ok(count.clone());
        }
        let count = match &level.below[..] {
            [] => Count::Small(self.sweep(&level.search, &Tally { enough: u64::MAX })?),
            below => self.sweep(&level.search, &Counting(below))?,
        };
        if let Some(cell) = cell {
            if count.words() > 0 {
                self.context.memory.grow(count.words() * size_of::<u64>())?;
            }
            cell.get_or_init(|| count.clone());
        }
        Ok(count)
    }

    #[inline]
    fn remembered(&mut self, level: &'a Level) -> Result<Option<&'a OnceLock<Count>>, Exhausted> {
        let Some((key, counts)) = &level.counts else {
            return Ok(None);
        };
        let index = self.value(Operand::Variable(*key)).index();
        let cell = counts.cell(index, self.context.memory, &mut self.steps)?;
        Ok(Some(cell))
    }

    /// The first `limit` solutions of the query, and perhaps more.
    pub(crate) fn list_all(
        &mut self,
        loops: &'a Loops<'a>,
        limit: usize,
    ) -> Result<Solutions<'a>, Exhausted> {
        match self.all_hold(&loops.conditions)? {
            true => self.list(&loops.levels, limit),
            false => Ok(Solutions::default()),
        }
    }

    /// The same for independent levels.
    fn list(&mut self, levels: &'a [Level<'a>], limit: usize) -> Result<Solutions<'a>, Exhausted> {
        if let [only] = levels {
            return self.list_level(only, limit);
        }
        let budget = self.context.budget;
        let mut product = Solutions::default();
        // One level without solutions makes those of the others a waste.
        if limit > 1 && !levels.is_empty() && self.list(levels, 1)?.len == 0 {
            return Ok(product);
        }
        product.len = 1;
        for level in levels.iter().rev() {
            let factor = self.list_level(level, limit.div_ceil(product.len))?;
            let mut longer = Solutions::default();
            for index in 0..limit.min(factor.len.saturating_mul(product.len)) {
                let left = factor.row(index / product.len);
                let right = product.row(index % product.len);
                self.spend(4 + left.len() + right.len())?;
                longer.push(left, right, budget)?;
            }
            product = longer;
            if product.len == 0 {
                break;
            }
        }
        Ok(product)
    }

    /// Of the counts, a listing remembers only the zeros.
    #[inline]
    fn list_level(
        &mut self,
        level: &'a Level<'a>,
        limit: usize,
    ) -> Result<Solutions<'a>, Exhausted> {
        let budget = self.context.budget;
        let cell = self.remembered(level)?;
        if cell.and_then(OnceLock::get) == Some(&Count::ZERO) {
            return Ok(Solutions::default());
        }
        let job = Listing {
            level,
            limit,
            budget,
        };
        let solutions = self.sweep(&level.search, &job)?;
        if let (Some(cell), 0) = (cell, solutions.len) {
            cell.get_or_init(|| Count::ZERO);
        }
        Ok(solutions)
    }
}
