//! What the user may choose about a run.

use std::time::Duration;

use ordo_engine::{Budget, Cancel, Engine, Solver};
use serde::Deserialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum EngineChoice {
    /// The best engine for each command
    #[default]
    Auto,
    /// Plain enumeration, for the whole logic
    Reference,
    /// Index-driven plans, for first-order formulas
    Local,
    /// A SAT solver, for the whole logic
    Sat,
    #[value(hide = true)]
    Treewidth,
    #[value(hide = true)]
    Cliquewidth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) engine: EngineChoice,
    /// For each command, and again for each structure.
    pub(crate) timeout: Duration,
    pub(crate) mebibytes: usize,
    /// The most rows that a `list` shows.
    pub(crate) limit: usize,
}

impl Settings {
    pub(crate) const DEFAULT: Self = Self {
        engine: EngineChoice::Auto,
        timeout: Duration::from_secs(60),
        mebibytes: 4096,
        limit: 100,
    };

    pub(crate) fn bytes(&self) -> usize {
        self.mebibytes.saturating_mul(1 << 20)
    }

    /// A budget whose clock starts now.
    pub(crate) fn budget(&self, cancel: &Cancel) -> Budget {
        let budget = Budget::default().with_time(self.timeout);
        budget.with_memory(self.bytes()).with_cancel(cancel.clone())
    }

    /// The solver for the chosen engine, or why there is none.
    pub(crate) fn solver<'a>(&self, budget: &'a Budget) -> Result<Solver<'a>, &'static str> {
        let solver = Solver::new(budget);
        match self.engine {
            EngineChoice::Auto => Ok(solver),
            EngineChoice::Reference => Ok(solver.with_engine(Engine::Reference)),
            EngineChoice::Local => Ok(solver.with_engine(Engine::Local)),
            EngineChoice::Sat => Ok(solver.with_engine(Engine::Sat)),
            EngineChoice::Treewidth | EngineChoice::Cliquewidth => {
                Err("not covered: this release does not have the chosen engine")
            }
        }
    }
}

/// A positive number of seconds. One too large for a `Duration` means no limit.
pub(crate) fn timeout(seconds: f64) -> Option<Duration> {
    (seconds > 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
