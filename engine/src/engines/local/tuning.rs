//! The sizes from which each technique pays for itself, and the names of the techniques.

use std::num::NonZero;
use std::sync::LazyLock;
use std::thread;

use crate::resources::rules::rules;

/// None of these changes a truth value or a count. The tests lower them, so that every technique runs
/// on structures that are small enough for `reference`.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// Threads for long work; one for each core if `None`.
    pub(crate) threads: Option<usize>,
    /// The steps after which a loop is split over threads.
    pub(crate) split_after: usize,
    /// Elements of a structure, for bit rows.
    pub(crate) bit_rows_from: usize,
    /// Elements of a structure, for a look at the symmetries of a search.
    pub(crate) symmetric_from: usize,
    /// Candidates that lie ready, for an attempt to gather fewer. At least 1.
    pub(crate) gather_from: usize,
    /// Candidates that lie ready, for a look at an inclusion. Fewer than these are few enough.
    pub(crate) include_from: usize,
    /// Candidates, for an attempt to avoid their loop.
    pub(crate) long_from: usize,
    /// The steps for which a loop that may end early runs before such an attempt.
    pub(crate) trial: usize,
    /// The length from which a row is worth sharing between the elements in it. At least 2.
    pub(crate) hub_from: usize,
    /// The steps that the loops may take at worst, for the query to be evaluated in bulk.
    pub(crate) bulk_from: f64,
    /// The same for each element and tuple of the structure. Both must be reached.
    pub(crate) bulk_from_each: f64,
    /// Whether the loops run beside the evaluation in bulk, on a small share of one core.
    pub(crate) has_rival: bool,
    /// The most pairs of a formula in two variables that are stored as a relation.
    pub(crate) stored_up_to: usize,
    /// The bits that a count of patterns may need, for numbers of one word. At most 63.
    pub(crate) short_numbers_up_to: u32,
    /// The rows that are computed at once. From 1 to 256.
    pub(crate) lanes: usize,
    /// The steps for which the loops look for solutions in a poset, before quantifiers are eliminated.
    pub(crate) poset_trial: usize,
    /// The length from which a stretch of a chain is read from a table. At least 1.
    pub(crate) stretch_from: u32,
    /// The vertices of a step's graph for each arc, from which those without arcs are dropped.
    pub(crate) renumber_from: usize,
    /// The runs that the first labels of a closure may read, for each component and each arc between two.
    pub(crate) runs_an_arc: usize,
    /// The steps of searches for each of those, after which labels are made again.
    pub(crate) search_an_arc: usize,
    /// The runs that those labels may read.
    pub(crate) most_runs: usize,
    /// The bytes of all stored indexes of closures with fixed arguments.
    pub(crate) index_bytes: usize,
    /// Whether a technique is applied even where it cannot pay.
    pub(crate) is_eager: bool,
}

impl Tuning {
    pub(crate) const MEASURED: Self = Self {
        threads: None,
        split_after: 100_000,
        bit_rows_from: 16,
        symmetric_from: 100,
        gather_from: 12,
        include_from: 9,
        long_from: 48,
        trial: 16,
        hub_from: 24,
        bulk_from: 1e6,
        bulk_from_each: 16.0,
        has_rival: true,
        stored_up_to: 1 << 24,
        short_numbers_up_to: 63,
        lanes: 256,
        poset_trial: 1_000_000,
        stretch_from: 64,
        renumber_from: 16,
        runs_an_arc: 4,
        search_an_arc: 16,
        most_runs: 1 << 26,
        index_bytes: 256 << 20,
        is_eager: false,
    };

    pub(crate) fn threads(self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));
        self.threads.unwrap_or_else(|| *CORES)
    }

    /// The same on one thread.
    pub(crate) const fn alone(self) -> Self {
        Self {
            threads: Some(1),
            split_after: usize::MAX,
            ..self
        }
    }
}

rules! {
    /// The rewritings and shortcuts of this engine. Each is explained where it is noted.
    pub(crate) enum Rule {
        Merge,
        Split,
        DistributeOr,
        DistributeIff,
        Specialise,
        Abundance,
        OrderInQuantifier,
        AlikeVariables,
        Symmetry,
        Inclusion,
        ExactGuard,
        FarApart,
        Hub,
        Ranges,
        Galloping,
        OrderInCount,
        Twins,
        StoreLink,
        Refutation,
        Filter,
        Table,
        Patterns,
        Pendant,
        Ear,
        Core,
        SampledPlan,
        Rows,
        RowsInOrder,
        Regroup,
        Unlinked,
        Poset,
        PosetInterval,
        PosetTestPoints,
        PosetCounting,
        PosetSum,
        PosetTable,
        Gateway,
        CallWithValues,
        StepProduct,
        StepCases,
        StepLayer,
        StepComplement,
        MutualClosure,
        FixedFirst,
        ClosureRenumbering,
        ClosureSearch,
        ClosureLabels,
        ClosureTurn,
        ClosureGuard,
        ClosureCount,
        ClosureRanges,
        ClosureRepresentative,
        SumAsQuantifier,
        SumGuard,
        SizeTable,
    }
}
