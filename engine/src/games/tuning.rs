//! The numbers that set the speed of a game and the length of its sentence, and the names of its rules.

use crate::resources::rules::rules;

/// None of these changes a rank.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// The rounds from which a search for symmetries costs less than the game.
    pub(super) symmetric_from: usize,
    /// The most elements on which orbits are sought.
    pub(super) orbits_up_to: usize,
    /// The most sentences that are drafted, of which the shortest is shown.
    pub(super) drafts: u64,
    /// The steps that go into improving on the first draft.
    pub(super) shortening_steps: usize,
    /// The most values of subformulas that are remembered at one time.
    pub(super) remembered_values: usize,
}

impl Tuning {
    pub(super) const TUNED: Self = Self {
        symmetric_from: 4,
        orbits_up_to: 300,
        drafts: 60,
        shortening_steps: 40_000_000,
        remembered_values: 1 << 20,
    };
}

rules! {
    /// The shortcuts of a game, and the rewritings of its sentence.
    pub(super) enum Rule {
        /// The structures are isomorphic, so no rank tells them apart.
        StopAtIsomorphism,
        /// Of elements whose swap is an automorphism, one is played.
        SkipTwins,
        /// Of moves that lead to isomorphic positions, one is played.
        SkipOrbit,
        /// In the last round, one element of each colour stands for all that are next to no pebble.
        SkipFarElements,
        /// In the last round on a word, the first place of each letter in a gap stands for all.
        SkipRepeatedLetters,
        /// The types of a word are composed from those of its parts.
        ComposeWords,
        /// The sentence does without one of its parts.
        DropPart,
        /// The remembered values are full, and are forgotten.
        ForgetValues,
    }
}
