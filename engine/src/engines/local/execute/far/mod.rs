//! Answers a long loop without running it.
//!
//! Take the number of y with `Red(y) & !E(x, y)`, for each x in turn. For all y but the neighbours of x,
//! that formula is `Red(y)`. So count the red elements once, and for each x correct that at its
//! neighbours.
//!
//! In general the loop over y sums a [`summand`], an expression in y and in outer variables that have
//! values. Putting those values in, [`apart`] rewrites it to a *residue* in y alone, which equals it for
//! all but a few *near* values of y. So the loop's sum is the residue's sum outside the near values, and
//! the loop's own over them. A residue has forgotten the values unless they lead to hubs, so few
//! differ, and each is summed once into a [`table`]. That is derived from a simpler one's by the
//! rule for [`hubs`], and read in [`ranges`] where y is compared with a value.
//!
//! A [`credit`] keeps the time that this takes within that of the loops it replaces.

mod apart;
mod credit;
mod expression;
mod hubs;
mod linear;
mod predicate;
mod ranges;
mod summand;
mod table;

use std::ops::Range;

use self::apart::{Reducer, Stop};
pub(crate) use self::credit::Credit;
pub(crate) use self::hubs::Ranks;
use self::linear::Linear;
pub(crate) use self::summand::{Obstacle, Summand};
use super::sweep::{Job, Pass};
use super::worker::Worker;
use crate::engines::local::Rule;
use crate::engines::local::plan::Search;
use crate::resources::Exhausted;
use crate::structure::{Element, Order};

/// Far solutions are sought by bisection if the loop has this many candidates for each.
const RARE: u128 = 64;

/// A loop with many candidates.
pub(super) struct Loop<'a, 'c> {
    pub(super) search: &'a Search<'a>,
    /// The candidates that it starts with, and whether they are all.
    pub(super) first: Pass<'a, 'c>,
    pub(super) is_whole: bool,
    /// The steps that going through all of them takes at least.
    pub(super) len: usize,
    /// The least steps that running it takes, which is less if they can be gathered.
    pub(super) cost: usize,
    /// The order in which it meets its candidates.
    pub(super) ranking: &'a Order,
}

impl<'a> Worker<'a, '_> {
    /// The result of `job` on a loop: by the rules where they pay, else by `plain`.
    #[inline(never)]
    pub(super) fn sweep_long<J: Job<'a>>(
        &mut self,
        long: Loop<'a, '_>,
        job: &J,
        plain: impl FnOnce(&mut Self) -> Result<J::Sum, Exhausted>,
    ) -> Result<J::Sum, Exhausted> {
        let number = long.search.number;
        if self.credits.len() <= number {
            self.credits.resize_with(number + 1, || None);
        }
        let open = || Box::new(Credit::new(long.search.source.domain, &self.context));
        let mut credit = self.credits[number].take().unwrap_or_else(open);
        let sum = match self.avoid(&long, job, &mut credit)? {
            Some(sum) => sum,
            None => {
                let before = self.steps;
                let sum = plain(self)?;
                credit.earn_by_plain_run(self.steps - before);
                sum
            }
        };
        self.credits[number] = Some(credit);
        Ok(sum)
    }

    fn avoid<J: Job<'a>>(
        &mut self,
        long: &Loop<'a, '_>,
        job: &J,
        credit: &mut Credit<'a>,
    ) -> Result<Option<J::Sum>, Exhausted> {
        credit.grant(long.cost, long.search.source.domain);
        if !credit.is_enough() {
            return Ok(None);
        }
        // A job that can have enough often has it at once.
        let (mut pass, mut sum, before) = (long.first, job.empty(), self.steps);
        let trial = credit.trial(job.can_fill(), &self.context);
        while self.steps - before < trial && pass.units() > 0 && !job.is_full(&sum) {
            self.scan(pass.take(1), job, &mut sum)?;
        }
        credit.note_trial(self.steps - before);
        if job.is_full(&sum) || (long.is_whole && pass.units() == 0) {
            return Ok(Some(sum));
        }
        let mut sum = job.empty();
        let divide = |reducer: &mut Reducer<'_, 'a, '_>| {
            let Some((residue, mut near)) = reducer.residue()? else {
                return Ok(None);
            };
            let all = 0..long.search.source.domain;
            let far = reducer.far(&residue, all.clone(), &near)?;
            if far > 0 && !job.skip_solutions(far, &mut sum) {
                if far.saturating_mul(RARE) > long.len as u128 && !reducer.is_eager() {
                    return Ok(None);
                }
                near.append(&mut reducer.far_solutions(&residue, all, &near)?);
            }
            Ok(Some(near))
        };
        let Some(mut values) = credit.attempt(self, long.search, job.below(), divide)? else {
            return Ok(None);
        };
        self.context.budget.note(Rule::FarApart);
        if job.is_ordered() {
            values.sort_unstable_by_key(|&value| long.ranking.position(value));
        }
        self.run(Pass::over(long.search, &values), job, &mut sum)?;
        self.recycle(values);
        if !job.is_full(&sum) {
            credit.earn(long.cost);
        }
        Ok(Some(sum))
    }
}

impl Reducer<'_, '_, '_> {
    /// The solutions under the values at some positions, apart from the `near` ones.
    fn far(&mut self, residue: &Linear, at: Range<usize>, near: &[Element]) -> Result<u128, Stop> {
        let (own, mut total) = (self.own(), 0_i128);
        for (term, times) in residue.terms() {
            let sum = self.outside(term, own, at.clone(), near)?;
            total = total.wrapping_add(sum.wrapping_mul(times));
        }
        Ok(total as u128)
    }

    /// The values that [`far`](Self::far) finds solutions under.
    fn far_solutions(
        &mut self,
        residue: &Linear,
        all: Range<usize>,
        near: &[Element],
    ) -> Result<Vec<Element>, Stop> {
        let (mut pending, mut found) = (vec![all], Vec::new());
        while let Some(range) = pending.pop() {
            if self.far(residue, range.clone(), near)? == 0 {
                continue;
            } else if range.len() == 1 {
                found.push(self.axis(self.own()).at(range.start));
                continue;
            }
            let middle = range.start.midpoint(range.end);
            pending.extend([range.start..middle, middle..range.end]);
        }
        Ok(found)
    }
}
