//! Reads `E*(x, y) & E*(y, x)` as one atom, which says that x and y lie in one strongly connected component.
//!
//! Either closure alone may hold of most pairs where the two together hold of few. The *mutual* closure is
//! symmetric, so its rows are components, and it needs no search. Beside `E*(x, y)`, it also stands in for
//! `E*(y, x)` under a negation.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::form::{Forms, Head, Literal, StepId};
use super::step::{Meaning, Step};
use crate::engines::local::Rule;

impl Forms<'_> {
    /// Applies the rule to the operands of a conjunction.
    pub(super) fn join_mirrored_closures(
        &mut self,
        conjuncts: &mut IndexSet<Literal, FxBuildHasher>,
    ) {
        let is_directed = |it: &&Literal| matches!(it.head, Head::Closure(id) if it.positive && !self.step(id).is_symmetric);
        for forth in conjuncts.iter().filter(is_directed).cloned().collect_vec() {
            let mut back = forth.clone();
            back.arguments.swap(0, 1);
            if back == forth || !conjuncts.contains(&forth) {
                continue;
            }
            for positive in [true, false] {
                if conjuncts.shift_remove(&back.clone().signed(positive)) {
                    self.database.budget.note(Rule::MutualClosure);
                    conjuncts.insert(self.mutual(&forth).signed(positive));
                    conjuncts.retain(|it| !positive || *it != forth);
                }
            }
        }
    }

    /// That a closure holds in both directions. Any other literal is taken to be a truth value, and stays.
    pub(super) fn mutual(&mut self, closure: &Literal) -> Literal {
        let Head::Closure(id) = closure.head else {
            return closure.clone();
        };
        let meaning = Meaning {
            is_mutual: true,
            ..self.meaning(id).clone()
        };
        let step = Step {
            is_symmetric: true,
            is_mutual: true,
            ..self.step(id).clone()
        };
        let number = self.steps.insert_full(meaning, step).0;
        self.apply(
            Head::Closure(StepId(number as u32)),
            closure.arguments.clone(),
        )
    }
}
