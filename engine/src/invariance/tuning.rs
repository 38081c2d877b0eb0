//! The numbers that decide which proofs are tried, and the names of the ways to a proof.

use std::time::Duration;

use crate::resources::rules::rules;

/// These can change which proof is found, and whether one is. They never make a proof wrong.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// The most time for an attempt at a proof that the user did not ask to wait for. An attempt also
    /// takes at most a quarter of what is left.
    pub(super) attempt: Duration,
    /// A small-model bound beyond this is searched only if the user's own bound reaches it.
    pub(super) affordable: usize,
    /// On a structure with at most this many elements, the search of its orders comes first.
    pub(super) few_elements: usize,
    /// Before an attempt at a proof, the structures of up to this size are searched.
    pub(super) tiny: usize,
    /// The steps of that search, and of a short turn of the word automaton.
    pub(super) steps: u64,
    /// The attempts of the prover in a short turn, and in its last. Each is longer than the one before.
    pub(super) first_attempts: usize,
    pub(super) attempts: usize,
}

impl Tuning {
    pub(super) const TUNED: Self = Self {
        attempt: Duration::from_secs(3),
        affordable: 32,
        few_elements: 6,
        tiny: 3,
        steps: 20_000_000,
        first_attempts: 2,
        attempts: 4,
    };
}

rules! {
    /// The ways around a search of all orders on all structures.
    pub(super) enum Rule {
        /// The formulas that are called are proved on a class.
        Compose,
        /// The orders of one structure are searched for a formula that is called.
        SearchCallee,
        /// The word automaton decides.
        DecideOnWords,
        /// It proves the claim with unary relations for some subformulas.
        AbstractToWords,
        /// Instances of the claim contradict each other.
        Instantiate,
        /// Subformulas are proved invariant first.
        ProveParts,
        /// A search up to the small-model bound decides.
        SearchSmallModels,
        /// That search goes beyond the user's bound.
        SearchBeyondBound,
        /// A structure is so small that its orders are searched at once.
        SearchOrdersFirst,
    }
}
