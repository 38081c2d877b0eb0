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
    /// The automaton's alphabet doubles with each relation, constant and parameter. With more than
    /// this many, a small-model bound of at most `quick_bound` is the cheaper proof.
    pub(super) few_marks: usize,
    pub(super) quick_bound: usize,
}

impl Tuning {
    pub(super) const TUNED: Self = Self {
        attempt: Duration::from_secs(3),
        affordable: 32,
        few_elements: 6,
        few_marks: 6,
        quick_bound: 6,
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
        /// The word automaton has too many letters, and a small model will do.
        PreferSmallModel,
        /// A search up to the small-model bound decides.
        SearchSmallModels,
        /// That search goes beyond the user's bound.
        SearchBeyondBound,
        /// A structure is so small that its orders are searched at once.
        SearchOrdersFirst,
    }
}
