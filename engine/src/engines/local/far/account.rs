//! Decides when the rules are tried on one loop, and keeps what they have found.
//!
//! The rules may spend a grant that is linear in the structure, and beyond it only what plain runs of
//! the loop have spent or would have. An attempt that would cost more is given up, and the next
//! waits for twice the credit. So they at most double the time of a plan that they cannot help.

use super::apart::{Reducer, Stop};
use super::summand::Summand;
use crate::engines::local::plan::{Level, Search};
use crate::engines::local::worker::{Context, Worker};
use crate::resources::Exhausted;

/// The steps that the rules get in advance, for each value of the variable and in any case.
const GRANT: usize = 1000;
const LEAST_GRANT: usize = 100_000;

/// No attempt starts with less credit.
const LEAST_CREDIT: usize = 4096;

pub(in crate::engines::local) struct Account<'a> {
    /// The steps that the loop is run for before the first attempt.
    patience: usize,
    credit: usize,
    /// The credit that the next attempt waits for.
    wanted: usize,
    summand: Option<Summand<'a>>,
}

impl<'a> Account<'a> {
    pub(super) fn new(domain: usize, context: &Context) -> Self {
        Self {
            patience: if context.tuning.is_eager {
                0
            } else {
                domain / 4
            },
            credit: LEAST_GRANT + GRANT * domain,
            wanted: LEAST_CREDIT,
            summand: None,
        }
    }

    /// A copy for another thread. The tables are shared.
    pub(in crate::engines::local) fn fork(&self, context: &Context<'a>) -> Self {
        let summand = self.summand.as_ref().and_then(|it| it.fork(context.budget));
        Self { summand, ..*self }
    }

    pub(super) fn is_solvent(&self) -> bool {
        self.credit >= self.wanted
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
            self.summand = Summand::of(search, below, &worker.context)?.ok();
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
            Ok(_) | Err(Stop::TooDear) => summand.tidy(),
        }
        Ok(outcome.unwrap_or(None))
    }
}
