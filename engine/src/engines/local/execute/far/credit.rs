//! Decides when the rules are tried on one loop, and keeps what they have found.
//!
//! The rules spend from a *credit* of steps. It starts with a grant that is linear in the structure and
//! grows with the length of the loop. A run that the rules avoid adds what it would have cost, and a
//! plain run adds a small part of its cost. An attempt that would cost more than the credit is given up,
//! and the next waits for twice as much. So the rules add little to a loop that they cannot help.

use super::apart::{Reducer, Stop};
use super::summand::Summand;
use crate::engines::local::execute::worker::{Context, Worker};
use crate::engines::local::plan::{Level, Search};
use crate::resources::Exhausted;

/// The grant is at least the first, and at most the second for each value of the variable.
const LEAST_GRANT: usize = 100_000;
const MOST_GRANT: usize = 1000;

/// A plain run earns one step for so many of its own, which are several times as quick as the rules'.
const PLAIN_STEPS: usize = 16;

/// No attempt starts with less credit.
const LEAST_CREDIT: usize = 4096;

pub(crate) struct Credit<'a> {
    /// The steps that the loop is run for before the first attempt.
    patience: usize,
    credit: usize,
    /// What has been granted beyond the least.
    granted: usize,
    /// The credit that the next attempt waits for.
    wanted: usize,
    summand: Option<Summand<'a>>,
}

impl<'a> Credit<'a> {
    pub(super) fn new(domain: usize, context: &Context) -> Self {
        Self {
            patience: if context.tuning.is_eager {
                0
            } else {
                domain / 4
            },
            credit: LEAST_GRANT,
            granted: 0,
            wanted: LEAST_CREDIT,
            summand: None,
        }
    }

    /// A copy for another thread. The tables are shared.
    pub(crate) fn fork(&self, context: &Context<'a>) -> Self {
        let summand = self.summand.as_ref().and_then(|it| it.fork(context.budget));
        Self { summand, ..*self }
    }

    pub(super) fn is_enough(&self) -> bool {
        self.credit >= self.wanted
    }

    /// Raises the grant, for a loop over `domain` values that takes `cost` steps. A row of that
    /// length is likely to be run through once for each of its members.
    pub(super) fn grant(&mut self, cost: usize, domain: usize) {
        let due = (cost.saturating_mul(cost) / PLAIN_STEPS).min(MOST_GRANT * domain);
        if due > self.granted {
            self.earn(due - self.granted);
            self.granted = due;
        }
    }

    pub(super) fn earn_by_plain_run(&mut self, steps: usize) {
        self.earn(steps / PLAIN_STEPS);
    }

    pub(super) fn earn(&mut self, steps: usize) {
        self.credit = self.credit.saturating_add(steps).min(usize::MAX / 4);
    }

    /// The steps to run the loop for before an attempt.
    pub(super) fn trial(&self, may_end_early: bool, context: &Context) -> usize {
        self.patience
            .max(usize::from(may_end_early) * context.tuning.trial)
    }

    pub(super) fn note_trial(&mut self, steps: usize) {
        self.patience = self.patience.saturating_sub(steps);
    }

    /// What `work` finds within the credit.
    pub(super) fn attempt<'s, T>(
        &mut self,
        worker: &mut Worker<'a, 's>,
        search: &'a Search<'a>,
        below: &'a [Level<'a>],
        work: impl FnOnce(&mut Reducer<'_, 'a, 's>) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Exhausted> {
        if self.summand.as_ref().is_none_or(Summand::is_bloated) {
            self.summand = Summand::with_closures_in_ranges(search, below, worker)?.ok();
        }
        let Some(summand) = &mut self.summand else {
            self.wanted = usize::MAX;
            return Ok(None);
        };
        let before = worker.steps;
        let outcome = work(&mut Reducer::new(worker, summand, self.credit));
        self.wanted = match outcome {
            Ok(_) => LEAST_CREDIT,
            Err(_) => 2 * self.credit,
        };
        self.credit = self.credit.saturating_sub(worker.steps - before);
        match outcome {
            Err(Stop::Exhausted(Exhausted::Memory)) => self.summand = None,
            Err(Stop::Exhausted(exhausted)) => return Err(exhausted),
            Ok(_) | Err(Stop::OutOfCredit) => summand.tidy(),
        }
        Ok(outcome.unwrap_or(None))
    }
}
