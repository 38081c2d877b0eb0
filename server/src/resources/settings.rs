//! What the user may choose about a run.

use std::thread;
use std::time::{Duration, Instant};

use ordo_engine::{Budget, Cancel, Engine, Solver};

use super::memo::Interrupted;
use super::memory::{self, Shares};

/// How often a command asks whether the large share of memory is free.
const POLL: Duration = Duration::from_millis(10);

/// A value of the flag `--engine`, and of the setting `engine`.
#[derive(Clone, Copy)]
pub(crate) struct EngineChoice {
    pub(crate) name: &'static str,
    pub(crate) engine: Option<Engine>,
    pub(crate) description: &'static str,
}

impl EngineChoice {
    pub(crate) const ALL: [Self; 6] = [
        Self {
            name: "auto",
            engine: None,
            description: "The best engine for each command",
        },
        Self {
            name: "reference",
            engine: Some(Engine::Reference),
            description: "Plain enumeration, for the whole logic",
        },
        Self {
            name: "local",
            engine: Some(Engine::Local),
            description: "Index-driven plans, for first-order formulas",
        },
        Self {
            name: "sat",
            engine: Some(Engine::Sat),
            description: "A SAT solver, for the whole logic",
        },
        Self {
            name: "treewidth",
            engine: Some(Engine::Treewidth),
            description: "An automaton on a tree decomposition, for the whole logic",
        },
        Self {
            name: "cliquewidth",
            engine: Some(Engine::Cliquewidth),
            description: "An automaton on a clique-width expression, for formulas without edge variables",
        },
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    /// `None` leaves the choice to the solver.
    pub(crate) engine: Option<Engine>,
    /// For each command, and again for each structure.
    pub(crate) timeout: Duration,
    pub(crate) mebibytes: usize,
    /// The most rows that a `list` shows.
    pub(crate) limit: usize,
    pub(crate) explaining: Explaining,
}

/// Which results of `check`, `assert` and `verify` get an explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Explaining {
    Never,
    Failures,
    Always,
}

impl Explaining {
    pub(crate) fn covers(self, is_failure: bool) -> bool {
        self == Self::Always || (self == Self::Failures && is_failure)
    }
}

impl Settings {
    pub(crate) const DEFAULT: Self = Self {
        engine: None,
        timeout: Duration::from_secs(60),
        mebibytes: 4096,
        limit: 100,
        explaining: Explaining::Failures,
    };

    /// The memory that is asked for, as far as `share` allows it.
    fn within(&self, share: usize) -> usize {
        self.mebibytes.saturating_mul(1 << 20).min(share)
    }

    /// The memory for each of so many threads that start now, in a process that does nothing else.
    pub(crate) fn bytes_among(&self, threads: usize) -> usize {
        self.within(memory::usable(threads) / threads)
    }

    /// A budget whose clock starts now, with at most the small share of [`memory`].
    pub(crate) fn budget(&self, cancel: &Cancel) -> Budget {
        let budget = Budget::default().with_time(self.timeout);
        budget
            .with_memory(self.within(Shares::now().small))
            .with_cancel(cancel.clone())
    }

    /// Does `work` under a budget that has the large share of [`memory`], if it needs that.
    /// `is_out_of_memory` tells whether an outcome is worth a second try with more.
    pub(crate) fn with_budget<T>(
        &self,
        cancel: &Cancel,
        work: impl FnMut(Budget) -> T,
        is_out_of_memory: impl Fn(&T) -> bool,
    ) -> Result<T, Interrupted> {
        self.with_shares(Shares::now, cancel, work, is_out_of_memory)
    }

    fn with_shares<T>(
        &self,
        shares_now: fn() -> Shares,
        cancel: &Cancel,
        mut work: impl FnMut(Budget) -> T,
        is_out_of_memory: impl Fn(&T) -> bool,
    ) -> Result<T, Interrupted> {
        let (started, shares) = (Instant::now(), shares_now());
        let time_left = || self.timeout.saturating_sub(started.elapsed());
        let mut attempt = |share| {
            let budget = Budget::default().with_time(time_left());
            work(
                budget
                    .with_memory(self.within(share))
                    .with_cancel(cancel.clone()),
            )
        };
        if self.within(shares.small) == self.within(shares.large) {
            return Ok(attempt(shares.small));
        } else if let Some(_right) = memory::large_share() {
            return Ok(attempt(shares.large));
        }
        let outcome = attempt(shares.small);
        while is_out_of_memory(&outcome) && !time_left().is_zero() {
            if cancel.is_cancelled() {
                return Err(Interrupted);
            } else if let Some(_right) = memory::large_share() {
                return Ok(attempt(shares_now().large));
            }
            thread::sleep(POLL);
        }
        Ok(outcome)
    }

    pub(crate) fn solver<'a>(&self, budget: &'a Budget) -> Solver<'a> {
        let solver = Solver::new(budget);
        match self.engine {
            Some(engine) => solver.with_engine(engine),
            None => solver,
        }
    }
}

/// A positive number of seconds. One too large for a `Duration` means no limit.
pub(crate) fn timeout(seconds: f64) -> Option<Duration> {
    (seconds > 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

#[cfg(test)]
mod tests {
    use ordo_engine::Exhausted;

    use super::*;

    /// Needs more than the small share. `meanwhile` happens during each try.
    fn hungry(cancel: &Cancel, mut meanwhile: impl FnMut()) -> Option<Result<(), Exhausted>> {
        let shares = || Shares {
            small: 10,
            large: 100,
        };
        let work = |budget: Budget| {
            meanwhile();
            budget.reserve(50).map(drop)
        };
        Settings::DEFAULT
            .with_shares(shares, cancel, work, Result::is_err)
            .ok()
    }

    #[test]
    fn work_that_waits_for_the_large_share_is_not_called_out_of_memory() {
        let (cancel, mut held) = (Cancel::default(), memory::large_share());
        assert_eq!(hungry(&cancel, || cancel.cancel()), None);
        assert_eq!(
            hungry(&Cancel::default(), || drop(held.take())),
            Some(Ok(()))
        );
    }
}
