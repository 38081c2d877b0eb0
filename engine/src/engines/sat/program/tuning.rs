//! The numbers that set the speed of solving a program, and the names of the rules.

use crate::resources::rules::rules;

/// A way to work on a part.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Method {
    Tables,
    /// Branch and cut, or for a count the search with components.
    Search,
    /// Cores, or for a count the visit of each solution.
    Solver,
    Neighbourhoods,
}

/// None of these changes a count or an optimum.
pub(crate) struct Tuning {
    /// The presolve ends after a round that removes less than one part in so many.
    pub(crate) least_gain: usize,
    /// In the order of their turns.
    pub(crate) methods: &'static [Method],
    /// The steps of the first turn, and those that are added for each term of the part. Turns are measured in steps,
    /// of a few nanoseconds each, so that every run finds the same solution.
    pub(crate) first_turn: u64,
    pub(crate) turn_a_term: u64,
    /// A method that has not ended after so many turns lacks memory, not time.
    pub(crate) most_turns: u32,
    /// The estimate of the entries for each node beyond which more orders are tried.
    pub(crate) entries_a_node: f64,
    /// The rounds of cuts without a gain before the first branch.
    pub(crate) idle_rounds: usize,
    /// The most sums of rows that are rounded in a round after the first branch.
    pub(crate) sums_a_case: usize,
}

impl Tuning {
    pub(crate) const TUNED: Self = Self {
        least_gain: 50,
        methods: &[
            Method::Tables,
            Method::Search,
            Method::Solver,
            Method::Neighbourhoods,
        ],
        first_turn: 2_500_000,
        turn_a_term: 2500,
        most_turns: 20,
        entries_a_node: 64.0,
        idle_rounds: 5,
        sums_a_case: 32,
    };

    /// The steps of a turn on a part of this `size`. Sixteen times as many still fit a word.
    pub(super) fn turn(&self, size: usize, number: u32) -> u64 {
        let first = (self.first_turn + self.turn_a_term * size as u64) as f64;
        (first * 2.5_f64.powi(number.min(self.most_turns) as i32)).min(1e18) as u64
    }
}

rules! {
    /// The reductions and methods for a program.
    pub(crate) enum Rule {
        /// A quantifier gate becomes the demand that a graph be connected.
        DemandConnected,
        /// The same, where everything must be reached from one vertex.
        DemandRooted,
        /// A quantifier gate becomes the demand for a forest.
        DemandForest,
        /// The same for a quantifier over sets of edges.
        DemandForestOfEdges,
        /// Of two sets in a quantifier gate, one is a function of the other.
        RemovePartner,
        /// A quantifier gate becomes the demand that a digraph have no cycle.
        DemandAcyclic,
        /// A row cannot hold without a literal.
        Propagate,
        /// A clause has all literals of another.
        DropSubsumed,
        /// Nothing needs a literal.
        FixUnneeded,
        /// Another literal is in all clauses of a variable.
        Dominate,
        /// Another literal is on all its cycles too.
        DominateOnCycles,
        /// A literal of a pair is true, since it makes the other one spare.
        Exchange,
        /// A variable with two pairs is merged with both its partners.
        Fold,
        /// The nodes about one element are merged for the decomposition.
        MergeHomes,
        /// A state has a counter.
        CountInState,
        /// A state has the trees of a forest.
        ForestInState,
        /// A state has the components of what must be connected.
        ConnectionInState,
        /// A state is dropped for one that meets a further clause.
        DropDominatedState,
        /// Tables give the optimum of a part.
        SolveByTables,
        /// Tables give the count of a part.
        CountByTables,
        /// Clauses of two literals become one row.
        MergePairs,
        /// A cycle or a separator gives a cut.
        CutByGraph,
        /// A sum of rows gives a cut.
        CutByRounding,
        /// The other value of a variable would cost too much.
        FixByReducedCost,
        /// A case is split on a variable.
        Branch,
        /// The relaxation of a case has no solution.
        RefuteCase,
        /// The fractional variables of a point are solved for.
        CompletePoint,
        /// Regions of a solution are solved again.
        SearchNeighbourhood,
        /// Cores give the optimum of a part.
        SolveByCores,
        /// The search with components gives the count of a part.
        CountByComponents,
        /// The count of a component is known.
        RecallComponent,
        /// The solutions of a part are visited.
        CountOneByOne,
    }
}
