//! A formula together with the list of its free variables.

use std::sync::Arc;

use itertools::Itertools;

use super::{Binder, Formula, Measures, Term, Vocabulary};
use crate::value::{Assignment, Row};

/// A formula with parameters: what a call refers to, and what `list`, `count` and `optimise` range
/// over. Cloning is cheap, and equal definitions have equal hashes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    parameters: Arc<[Binder]>,
    body: Formula,
    well_formed: bool,
}

impl Definition {
    /// Each free variable of `body` must be a parameter, and no two parameters may share an index.
    pub fn new(parameters: impl IntoIterator<Item = Binder>, body: Formula) -> Self {
        let parameters: Arc<[Binder]> = parameters.into_iter().collect();
        let vars: Vec<_> = parameters
            .iter()
            .map(|binder| binder.var)
            .sorted()
            .collect();
        let well_formed = body.is_well_formed()
            && vars
                .windows(2)
                .all(|pair| pair[0].index() != pair[1].index())
            && body
                .free()
                .iter()
                .all(|var| vars.binary_search(var).is_ok());
        Self {
            parameters,
            body,
            well_formed,
        }
    }

    /// Quantifier rank, logic and the like, as if calls were expanded. Takes constant time in the
    /// size of the body.
    pub fn measures(&self) -> Measures {
        Measures::of(self)
    }

    /// The relations and constants that the formula speaks of, through calls.
    pub fn vocabulary(&self) -> Vocabulary {
        Vocabulary::of(self)
    }

    pub(crate) fn parameters(&self) -> &[Binder] {
        &self.parameters
    }

    pub(crate) fn body(&self) -> &Formula {
        &self.body
    }

    /// Names the values of `row` after the parameters.
    pub(crate) fn assignment(&self, row: Row) -> Assignment {
        self.parameters
            .iter()
            .map(|binder| binder.name.clone())
            .zip(row)
            .collect()
    }

    /// One more than the largest index of a variable, not counting those inside calls.
    pub(crate) fn frame(&self) -> usize {
        let parameters = self.parameters.iter().map(|binder| binder.var.index() + 1);
        parameters.fold(self.body.shape().frame, usize::max)
    }

    /// The nesting of the body through calls, with a level for each parameter.
    pub(crate) fn depth(&self) -> usize {
        self.body.shape().depth + self.parameters.len()
    }

    /// Whether this is well formed, and `arguments` have the sorts of its parameters.
    pub(super) fn accepts(&self, arguments: &[Term]) -> bool {
        let sorts = self.parameters.iter().map(|binder| binder.var.sort());
        self.well_formed && sorts.eq(arguments.iter().map(Term::sort))
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        self.well_formed
    }
}
