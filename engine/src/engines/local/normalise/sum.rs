//! Brings a sum of sizes into the normal form.
//!
//! Each size is a node of its own, so the two sides of `|{z | E(x, z)}| > |{z | E(y, z)}|` are one node with
//! one table. Sizes that are known move to the other side of the test, and equal ones are added up. If one
//! is left, as in `2 * |{z | E(x, z)}| > |V|`, the comparison is a counting quantifier.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::form::{Binding, Literal, Quota};
use super::rewrite::Rewriter;
use crate::engines::local::Rule;
use crate::logic::SumTest;
use crate::resources::Exhausted;

/// The coefficient times the number of values of `bound` that satisfy `body`.
pub(crate) struct Addend {
    pub(crate) coefficient: i128,
    pub(crate) bound: Binding,
    pub(crate) body: Literal,
}

impl Rewriter<'_> {
    /// That the sum of `addends` passes `test`.
    pub(crate) fn sum(
        &mut self,
        addends: Vec<Addend>,
        test: SumTest,
    ) -> Result<Literal, Exhausted> {
        let (mut known, mut sizes) = (0, IndexMap::<Literal, Addend, FxBuildHasher>::default());
        for addend in addends {
            if addend.body == Literal::truth(true) {
                known += addend.coefficient * addend.bound.domain as i128;
            } else if addend.body != Literal::truth(false) && addend.bound.domain > 0 {
                let size = self.forms.size(addend.bound, addend.body.clone())?;
                let coefficient = addend.coefficient;
                sizes
                    .entry(size)
                    .and_modify(|it| it.coefficient += coefficient)
                    .or_insert(addend);
            }
        }
        sizes.retain(|_, it| it.coefficient != 0);
        let test = lowered(test, known);
        if sizes.is_empty() {
            return Ok(Literal::truth(test.holds(0)));
        } else if sizes.len() == 1
            && let Some(comparison) = self.comparison(&sizes[0], test)?
        {
            self.forms.database.budget.note(Rule::SumAsQuantifier);
            return Ok(comparison);
        }
        let terms = sizes.into_iter().map(|(size, it)| (it.coefficient, size));
        self.forms.sum(terms.collect(), test)
    }

    /// That `addend` alone passes `test`, as a counting quantifier. No quantifier tests a residue.
    fn comparison(&mut self, addend: &Addend, test: SumTest) -> Result<Option<Literal>, Exhausted> {
        let times = addend.coefficient;
        // The least size that passes, and whether larger ones fail; or for a negation, the least that fails.
        let (least, is_exact, positive) = match test {
            SumTest::Residue { .. } => return Ok(None),
            SumTest::AtLeast(bound) if times > 0 => (-(-bound).div_euclid(times), false, true),
            SumTest::AtLeast(bound) => ((-bound).div_euclid(-times) + 1, false, false),
            SumTest::Exactly(0) => (1, false, false),
            SumTest::Exactly(bound) if bound % times == 0 && bound / times > 0 => {
                (bound / times, true, true)
            }
            SumTest::Exactly(_) => return Ok(Some(Literal::truth(false))),
        };
        let literal = if least <= 0 || least > addend.bound.domain as i128 {
            Literal::truth(least <= 0)
        } else {
            let least = least as u64;
            let quota = Quota {
                least,
                most: is_exact.then_some(least),
            };
            self.count(addend.bound, quota, addend.body.clone())?
        };
        Ok(Some(literal.signed(positive)))
    }
}

/// The test that a sum passes just if, with `known` added, it passes `test`.
fn lowered(test: SumTest, known: i128) -> SumTest {
    // No sum comes near this, and a bound within it can be negated.
    const BEYOND: i128 = 1 << 126;
    let less = |bound: i128| bound.saturating_sub(known).clamp(-BEYOND, BEYOND);
    match test {
        SumTest::AtLeast(bound) => SumTest::AtLeast(less(bound)),
        SumTest::Exactly(bound) => SumTest::Exactly(less(bound)),
        SumTest::Residue { modulus, remainder } if remainder < modulus => SumTest::Residue {
            modulus,
            remainder: less(remainder.into()).rem_euclid(modulus.into()) as u64,
        },
        SumTest::Residue { .. } => SumTest::AtLeast(BEYOND),
    }
}
