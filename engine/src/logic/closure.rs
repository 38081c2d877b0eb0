//! The transitive closure of a formula.

use super::{Definition, Sort, Term};

/// That a sequence of steps leads from one element to another, as in `step*(x, y, X)`.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Closure {
    /// Holds if one step leads from its first parameter to its second.
    pub(crate) step: Definition,
    /// Whether the sequence may be empty.
    pub(crate) reflexive: bool,
    /// The two ends, and then the values that the other parameters of `step` have in every step.
    pub(crate) arguments: Vec<Term>,
}

impl Closure {
    pub(super) fn is_well_formed(&self) -> bool {
        let is_element = |end: &Term| end.sort() == Sort::Element;
        let ends = self.arguments.get(..2);
        self.step.accepts(&self.arguments) && ends.is_some_and(|ends| ends.iter().all(is_element))
    }
}
