//! Loops over a narrow poset: on each chain, the values that pass its order's atoms are one run.
//!
//! A test that can only turn false, or only true, on the way up a chain cuts that run at one place,
//! which is found by galloping. So a least upper bound or a cover costs a few tests for each chain.

use std::ops::Range;

use smallvec::SmallVec;

use super::far::Loop;
use super::sweep::{Job, Pass};
use super::worker::Worker;
use crate::engines::local::Rule;
use crate::engines::local::plan::{ChainSweep, Search, Test};
use crate::resources::Exhausted;

type Runs = SmallVec<[Range<usize>; 8]>;

impl<'a> Worker<'a, '_> {
    /// `None` if another guard of the search has fewer candidates.
    #[inline(never)]
    pub(crate) fn sweep_chains<J: Job<'a>>(
        &mut self,
        search: &'a Search<'a>,
        sweep: &'a ChainSweep<'a>,
        job: &J,
    ) -> Result<Option<J::Sum>, Exhausted> {
        let mut runs = self.runs(search, sweep)?;
        let total = |runs: &Runs| runs.iter().map(Range::len).sum::<usize>();
        let has_trends = !sweep.rising.is_empty() || !sweep.falling.is_empty();
        if !has_trends
            && !sweep.rest.tests.is_empty()
            && self.shortest(&search.source).candidates.len() < total(&runs)
        {
            return Ok(None);
        }
        let (order, mut sum) = (sweep.chains.order(), job.empty());
        if sweep.rest.tests.is_empty() && job.skip(0, &mut sum) {
            for run in runs {
                if !job.is_full(&sum) {
                    job.skip(self.narrowed(sweep, run)?.len(), &mut sum);
                }
            }
            return Ok(Some(sum));
        }
        for run in &mut runs {
            *run = self.narrowed(sweep, run.clone())?;
        }
        runs.retain(|run| !Range::is_empty(run));
        let pass = |run: &Range<usize>| Pass::along(&sweep.rest, order, run.clone());
        let plain = |this: &mut Self| {
            for run in &runs {
                this.run(pass(run), job, &mut sum)?;
            }
            Ok(sum)
        };
        match runs.first() {
            Some(first) if total(&runs) >= self.context.tuning.long_from => {
                let long = Loop {
                    search,
                    first: pass(first),
                    is_whole: runs.len() == 1,
                    len: total(&runs),
                    cost: total(&runs),
                    ranking: order,
                };
                self.sweep_long(long, job, plain).map(Some)
            }
            _ => plain(self).map(Some),
        }
    }

    /// On each chain, the positions that pass the atoms of the order.
    #[inline]
    fn runs(&mut self, search: &Search, sweep: &ChainSweep) -> Result<Runs, Exhausted> {
        let chains = sweep.chains;
        self.spend(chains.width() * (1 + sweep.borders.len()) / 2)?;
        let window = match sweep.has_windows {
            true => self.window(&search.source),
            false => 0..chains.size(),
        };
        let spans = (0..chains.width()).map(|chain| chains.span(chain));
        let mut runs: Runs = spans
            .map(|it| it.start.max(window.start)..it.end.min(window.end))
            .collect();
        for border in &sweep.borders {
            let value = self.value(border.other);
            let ends = if border.is_below {
                chains.above(value)
            } else {
                chains.below(value)
            };
            let pairs = runs.iter_mut().zip(ends);
            match border.is_below == border.positive {
                true => pairs.for_each(|(run, &end)| run.start = run.start.max(end as usize)),
                false => pairs.for_each(|(run, &end)| run.end = run.end.min(end as usize)),
            }
        }
        Ok(runs)
    }

    /// The part of a run that passes the tests with a trend.
    #[inline]
    fn narrowed(
        &mut self,
        sweep: &'a ChainSweep<'a>,
        mut run: Range<usize>,
    ) -> Result<Range<usize>, Exhausted> {
        if !sweep.falling.is_empty() {
            run.end = run.start
                + self.passing(sweep, &sweep.falling, run.len(), |step| run.start + step)?;
        }
        if !sweep.rising.is_empty() {
            run.start = run.end
                - self.passing(sweep, &sweep.rising, run.len(), |step| run.end - 1 - step)?;
        }
        Ok(run)
    }

    /// How many of `len` positions pass `tests`, which those that do not all follow.
    fn passing(
        &mut self,
        sweep: &ChainSweep,
        tests: &'a [Test<'a>],
        len: usize,
        position: impl Fn(usize) -> usize,
    ) -> Result<usize, Exhausted> {
        self.context.budget.note(Rule::Galloping);
        let (mut low, mut high) = (0, len);
        while low < high {
            let step = (2 * low).saturating_sub(1).max(low).min(low.midpoint(high));
            self.assign(sweep.rest.variable, sweep.chains.order().at(position(step)));
            match self.all_hold(tests)? {
                true => low = step + 1,
                false => high = step,
            }
        }
        Ok(low)
    }
}
