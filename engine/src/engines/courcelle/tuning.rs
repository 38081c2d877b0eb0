//! The numbers that set the speed of the dynamic program, and the names of its rules.

use std::time::Duration;

use crate::engines::automaton;
use crate::resources::rules::rules;

/// None of these changes a truth value, a count or an optimum.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    pub(super) automaton: automaton::Tuning,
    /// The most classes of an expression. With more, any formula with a set has too many states.
    pub(super) most_classes: usize,
    /// The bytes of tables and transitions beyond which they are cleared.
    pub(super) working_set: usize,
    /// For each entry, the most signatures that pruning scans. With `comparisons`, this keeps pruning
    /// linear where no entry dominates another.
    pub(super) scans: usize,
    /// For each entry, the most states that pruning compares it with.
    pub(super) comparisons: usize,
    /// The entries with one trace from which signatures save more than they cost.
    pub(super) signatures_from: usize,
    /// The width from which, and the time after which, a better decomposition is sought beside a run that may
    /// [start again](super::Layout::with_restarts).
    pub(super) narrowed_from: usize,
    pub(super) narrowed_after: Duration,
    /// The factor by which its estimated states must be fewer, for the run to start again.
    pub(super) restart_gain: f64,
}

impl Tuning {
    pub(super) const TUNED: Self = Self {
        automaton: automaton::Tuning::TUNED,
        most_classes: 24,
        working_set: 96 << 20,
        scans: 2048,
        comparisons: 32,
        signatures_from: 6,
        narrowed_from: 6,
        narrowed_after: Duration::from_millis(200),
        restart_gain: 2.5,
    };
}

rules! {
    /// The shortcuts of the dynamic program.
    pub(super) enum Rule {
        /// A run of elements without neighbours is appended by one and the same join.
        AppendIsolated,
        /// A search for a cut comes before that for the two ends of a closure.
        SearchCutsFirst,
        /// A step leads to a table that was met before.
        RepeatTable,
        /// A table has no entry, so nothing satisfies the query.
        StopAtEmptyTable,
        /// Signatures pick the states that are compared.
        CompareSignatures,
        /// An entry is dropped for one that was kept before it.
        DropDominated,
        /// An entry that was kept is dropped for a later one of the same cost.
        ReplaceDominated,
        /// The tables outgrow their working set and are cleared.
        ClearTables,
        /// A stretch of the schedule is run again, to read an assignment off it.
        RerunStretch,
    }
}
