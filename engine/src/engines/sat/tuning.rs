//! The numbers that set the speed of `sat`, and the names of its rules.

use super::program::tuning as program;
use super::search::backend::Effort;
use crate::resources::rules::rules;

/// None of these changes a truth value, a count or an optimum.
pub(super) struct Tuning {
    // The normal form.
    /// The most conjuncts that are copied into the conjunction around them. A longer one stays an
    /// operand, so that a chain is not copied at each link.
    pub(super) flattened_conjuncts: usize,
    /// The depth up to which a conjunct is a small test; 4 is a negated call of a negated atom.
    pub(super) small_test: usize,

    // Grounding.
    /// The depth up to which a connective is cheaper to ground again than to look up.
    pub(super) shallow: usize,
    /// The most operands of a gate that are copied into the conjunction around it, which makes longer
    /// clauses and fewer literals.
    pub(super) flattened_operands: usize,
    /// The most quantifier gates among the conjuncts of a body that are tried for a merge with its own.
    pub(super) merged_gates: usize,
    /// The most candidates that the first look for them may find. At least 1.
    pub(super) first_candidates: usize,
    /// The factor by which that limit grows from look to look. At least 2.
    pub(super) candidate_growth: usize,
    /// The subformulas that a look may visit for each candidate that it may find.
    pub(super) steps_a_candidate: usize,

    // Clauses.
    /// The most clauses for a threshold that is written without new literals.
    pub(super) spelled_out: usize,
    /// The largest modulus for which a bit for each remainder is smaller than sorting.
    pub(super) small_modulus: u64,
    /// The largest mean weight at which the bits of a sum are repeated and sorted, and not added in binary.
    pub(super) mean_repeats: usize,
    /// The most outputs of that sorting network.
    pub(super) sorted_wires: usize,
    /// The most gates below a conjunct that is read for the places that it speaks of.
    pub(super) small_cone: usize,

    // Refinement.
    /// The most counterexamples against one model.
    pub(super) counterexamples: usize,
    /// The most free inputs that stretching leaves false before it gives up.
    pub(super) widest_cut: usize,
    /// For a counterexample that is better than the first, or disjoint from it.
    pub(super) side_effort: Effort,

    // Symmetry.
    /// The places at which two sets are compared. Any prefix is sound, and the first few do the work.
    pub(super) compared_places: usize,
    /// The most classes of interchangeable sets that a set is tried against, latest first.
    pub(super) classes_tried: usize,
    /// The conflicts for the proof that one conjunct survives the swap of two sets, beside one for each
    /// of its gates: to see that "A has a neighbour of B" is symmetric takes a few for each element.
    pub(super) swap_conflicts: usize,
    /// The most conflicts for that proof, however large the conjunct.
    pub(super) most_swap_conflicts: usize,
    /// A conjunct about more places than this says little about any two of them.
    pub(super) widest_link: usize,
    /// The most neighbours of a place among which a clique is grown.
    pub(super) clique_neighbours: usize,
    /// In the search for a structure, elements further apart than this are not exchanged, which keeps
    /// the constraint near the size of the tables.
    pub(super) exchanged_within: usize,

    // Listing and optimising.
    /// The models in a cube at which it is halved. At least 2.
    pub(super) crowded_cube: usize,
    /// The rounds of refinement that are spent on a greedy first model.
    pub(super) greedy_rounds: usize,
    /// Larger cores are trimmed, but not minimised wish by wish.
    pub(super) minimised_core: usize,
    /// For the attempt to drop wishes from a core.
    pub(super) minimising_effort: Effort,
    /// For the attempt to raise the bound of a new sum, or to deny every wish.
    pub(super) exhausting_effort: Effort,

    /// Whether a circuit is counted and optimised as a program where it is one.
    pub(super) has_programs: bool,
    pub(super) program: program::Tuning,
}

impl Tuning {
    pub(super) const TUNED: Self = Self {
        flattened_conjuncts: 64,
        small_test: 4,
        shallow: 8,
        flattened_operands: 24,
        merged_gates: 8,
        first_candidates: 16,
        candidate_growth: 8,
        steps_a_candidate: 16,
        spelled_out: 40,
        small_modulus: 8,
        mean_repeats: 8,
        sorted_wires: 512,
        small_cone: 64,
        counterexamples: 64,
        widest_cut: 64,
        side_effort: Effort::Conflicts(50),
        compared_places: 64,
        classes_tried: 4,
        swap_conflicts: 20,
        most_swap_conflicts: 2000,
        widest_link: 12,
        clique_neighbours: 128,
        exchanged_within: 12,
        crowded_cube: 256,
        greedy_rounds: 2,
        minimised_core: 200,
        minimising_effort: Effort::Conflicts(200),
        exhausting_effort: Effort::Conflicts(1000),
        has_programs: true,
        program: program::Tuning::TUNED,
    };
}

rules! {
    /// The rewritings and shortcuts for a question about one structure.
    pub(super) enum Rule {
        /// `∃X φ` is `φ` if X does not occur in it.
        DropUnusedSet,
        /// `∃x (φ & ψ)` is `φ & ∃x ψ` if x does not occur in `φ`.
        MoveConjunctOut,
        /// A small test on a set stays inside all the same.
        KeepTestInside,
        /// `∃x (φ | ψ)` is `∃x φ | ∃x ψ`.
        DistributeExists,
        /// `∃x ∃Y (x in Y & φ)` is `∃Y ((∃x. x in Y) & φ)` if x does not occur in `φ`.
        MoveElementIn,
        /// In `∃X ⊆ X`, the outer X is renamed.
        RenameRange,
        /// A quantifier is expanded over what the indexes offer.
        NarrowToCandidates,
        /// Candidates are found by way of those of an inner quantifier.
        LookThroughQuantifier,
        /// The look for candidates is repeated with a higher limit.
        WidenLook,
        /// An element or edge in front of a set quantifier is left to the solver.
        ChooseElement,
        /// `∃X (φ & ∃Y ψ)` becomes one gate.
        MergeGates,
        /// A quantifier gate without free inputs is replaced by its value.
        DecideClosedGate,
        /// A closure from every start becomes one quantifier over sets.
        QuantifyCut,
        /// Elements that are sure to reach each other share one search.
        ShareSearch,
        /// A quantifier is expanded over what a closure reaches.
        NarrowToReached,
        /// A sum of sizes becomes a count of repeated bits.
        AddInUnary,
        /// A sum of sizes is computed by full adders.
        AddInBinary,
        /// A threshold becomes clauses without new literals.
        SpellOutThreshold,
        /// A threshold becomes a sorting network.
        SortForThreshold,
        /// A residue is computed with a bit for each remainder.
        TabulateRemainders,
        /// A residue is read off a sorting network.
        SortForResidue,
        /// A model is refuted, by a counterexample to a `∀` over sets or by a node that is not reached.
        Refine,
        /// A node that a model takes to be reached is not.
        RefuteClaim,
        /// A counterexample is replaced by one with a smaller first set.
        ShrinkCounterexample,
        /// A further counterexample is found beside the first.
        DisjointCounterexample,
        /// A counterexample is replaced by one for larger free sets.
        StretchCounterexample,
        /// A bound input becomes a function of the free ones at its place.
        TieToFreeInputs,
        /// A quantifier gate in an instance is true, since the instance fixes its free inputs.
        DropSettledGate,
        /// Interchangeable sets are put in lexicographic order.
        OrderSets,
        /// The solver proves that two sets are interchangeable.
        ProveSwap,
        /// A cube with many models is halved.
        SplitCube,
        /// A count is a product over parts that share no input.
        MultiplyParts,
        /// Inputs that nothing reads are a factor of the count.
        MultiplyUnread,
        /// The first model of an optimisation denies every wish.
        DenyEveryWish,
        /// Wishes that exclude each other become one.
        MergeClique,
        /// A large core is replaced by the core of its own refutation.
        TrimCore,
        /// A wish is dropped from a core.
        MinimiseCore,
        /// A core is replaced by a bound on its denied wishes.
        RelaxCore,
        /// The bound of a new sum is raised at once.
        ExhaustSum,
        /// A bound that is itself in a core is raised.
        RaiseSum,
    }
}

rules! {
    /// The shortcuts of the searches over structures and orders.
    pub(super) enum SearchRule {
        /// The values of an opening `∃` are left to the solver.
        ChooseOpeningValues,
        /// Only structures that no exchange of two elements makes larger are searched.
        KeepCanonical,
        /// An edge set that each model has is compared before the facts.
        CompareWitnessFirst,
        /// The natural order and its reverse disagree.
        ReverseOrder,
        /// Twins are not told apart among the copies of a structure.
        MergeTwins,
    }
}
