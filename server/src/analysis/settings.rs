//! What the user may choose about a run.

use std::time::Duration;

use ordo_engine::{Budget, Cancel, Engine, Solver};
use ordo_syntax::Keyword;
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
    /// An automaton on a tree decomposition, for the whole logic
    Treewidth,
    /// An automaton on a clique-width expression, for formulas without edge variables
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
    pub(crate) explaining: Explaining,
}

/// Which results of `check` and `assert` get an explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Explaining {
    Never,
    Failures,
    Always,
}

impl Explaining {
    pub(crate) fn covers(self, keyword: Keyword, holds: bool) -> bool {
        self == Self::Always || (self == Self::Failures && keyword == Keyword::Assert && !holds)
    }
}

impl Settings {
    pub(crate) const DEFAULT: Self = Self {
        engine: EngineChoice::Auto,
        timeout: Duration::from_secs(60),
        mebibytes: 4096,
        limit: 100,
        explaining: Explaining::Failures,
    };

    pub(crate) fn bytes(&self) -> usize {
        self.mebibytes.saturating_mul(1 << 20)
    }

    /// A budget whose clock starts now.
    pub(crate) fn budget(&self, cancel: &Cancel) -> Budget {
        let budget = Budget::default().with_time(self.timeout);
        budget.with_memory(self.bytes()).with_cancel(cancel.clone())
    }

    pub(crate) fn solver<'a>(&self, budget: &'a Budget) -> Solver<'a> {
        let solver = Solver::new(budget);
        solver.with_engine(match self.engine {
            EngineChoice::Auto => return solver,
            EngineChoice::Reference => Engine::Reference,
            EngineChoice::Local => Engine::Local,
            EngineChoice::Sat => Engine::Sat,
            EngineChoice::Treewidth => Engine::Treewidth,
            EngineChoice::Cliquewidth => Engine::Cliquewidth,
        })
    }
}

/// A positive number of seconds. One too large for a `Duration` means no limit.
pub(crate) fn timeout(seconds: f64) -> Option<Duration> {
    (seconds > 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
