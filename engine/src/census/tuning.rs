//! The numbers that set the size of a census's circuit, and the names of its rules.

use crate::resources::rules::rules;

/// None of these changes the value of a circuit.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// How many gates deep an implication between two cases is looked for.
    pub(super) implication_depth: usize,
    /// The steps after which the comparison of a case with the others is given up.
    pub(super) implication_steps: usize,
}

impl Tuning {
    pub(super) const TUNED: Self = Self {
        implication_depth: 5,
        implication_steps: 100_000,
    };
}

rules! {
    /// The rewritings by which set quantifiers are eliminated.
    pub(super) enum Rule {
        /// `∃X (φ & ∃Y ψ)` is one block.
        ExtendBlock,
        /// `∃X (φ & ψ)` is `φ & ∃X ψ` if `φ` does not depend on X.
        FactorOut,
        /// `∃X (φ | ψ)` is `∃X φ | ∃X ψ`.
        DistributeBlock,
        /// `∃X φ` is split into cases by whether X has one member.
        SplitOnMember,
        /// A case is dropped, since it implies an earlier one.
        DropLaterCase,
        /// A case is dropped, since it implies a later one.
        DropEarlierCase,
    }
}
