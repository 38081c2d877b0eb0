//! The numbers that set the automaton's speed, and the names of its rules.

use crate::resources::rules::rules;

/// None of these changes an answer.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// The entries that the cache starts with. A power of two.
    pub(crate) smallest_cache: usize,
    /// The entries at which the cache stops growing.
    pub(crate) largest_cache: usize,
    /// How many positions of the game trees a signature looks at.
    pub(crate) signature_positions: usize,
    /// How many states are looked at to pick the choices of a set quantifier that a signature notes.
    pub(crate) signature_sample: usize,
}

impl Tuning {
    pub(crate) const TUNED: Self = Self {
        smallest_cache: 1 << 8,
        largest_cache: 1 << 22,
        signature_positions: 64,
        signature_sample: 16,
    };
}

rules! {
    /// The shortcuts of the automaton.
    pub(crate) enum Rule {
        /// A set quantifier is decided early, by a set with no member outside the piece.
        DecideByEmptyExtension,
        /// The same by a set that has everything outside the piece.
        DecideByFullExtension,
    }
}
