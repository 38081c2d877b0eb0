//! Tests of a sum of sizes, such as `2 * |{x | φ}| - |{y | ψ}| >= 1`.

use super::{Binder, Formula, Var};

/// What is asked of the sum in [`Formula::sizes`]. The other comparisons are negations of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SumTest {
    /// The sum is this number or more.
    AtLeast(i128),
    /// The sum is this number.
    Exactly(i128),
    /// The sum leaves this remainder, which is never negative: −1 leaves 2 modulo 3.
    Residue {
        /// At least 1.
        modulus: u64,
        /// The test fails if this is not below the modulus.
        remainder: u64,
    },
}

impl SumTest {
    pub(crate) fn holds(self, sum: i128) -> bool {
        match self {
            Self::AtLeast(bound) => sum >= bound,
            Self::Exactly(bound) => sum == bound,
            Self::Residue { modulus, remainder } => {
                sum.checked_rem_euclid(modulus.into()) == Some(remainder.into())
            }
        }
    }
}

/// That a sum of sizes passes a test.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Sizes {
    pub(crate) summands: Vec<Summand>,
    pub(crate) test: SumTest,
}

/// The coefficient times the number of elements or edges that satisfy the body.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Summand {
    pub(crate) coefficient: i64,
    pub(crate) binder: Binder,
    pub(crate) body: Formula,
}

impl Sizes {
    pub(super) fn is_well_formed(&self) -> bool {
        !matches!(self.test, SumTest::Residue { modulus: 0, .. })
            && self.summands.iter().all(Summand::is_well_formed)
    }
}

impl Summand {
    /// The free variables of the body, but for the one that is counted.
    pub(crate) fn free(&self) -> impl Iterator<Item = Var> {
        let all = self.body.free().iter().copied();
        all.filter(|var| *var != self.binder.var)
    }

    fn is_well_formed(&self) -> bool {
        let var = self.binder.var;
        self.body.is_well_formed()
            && !var.sort().is_set()
            && self.free().all(|other| other.index() != var.index())
    }
}
