//! The interface that every engine implements.

use std::time::Instant;

use num_bigint::BigUint;
use tracing::debug;

use crate::answer::{Goal, Invariance, Range};
use crate::error::{Error, Unknown};
use crate::logic::Definition;
use crate::resources::{Budget, Exhausted};
use crate::structure::{Kind, Structure};
use crate::value::Row;

/// The assignments to the parameters of `query` that satisfy it on `structure`.
///
/// The query is well formed, the structure has all that it speaks of, and the stack has room for
/// its depth. On a structure without a fixed order, the engine picks one.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) structure: &'a Structure,
    pub(crate) query: &'a Definition,
    pub(crate) budget: &'a Budget,
}

/// An engine. Its values and counts are deterministic; what it does not cover is an [`Unknown`].
pub(crate) trait Method: Sync {
    /// The structure with the order that the engine reads the query under, if it can tell.
    fn ordered(&self, problem: Problem) -> Result<Option<Structure>, Exhausted> {
        Ok(Some(problem.structure.clone()))
    }

    /// Up to `limit` different satisfying assignments, in any order. `limit` is at least 1.
    fn list(&self, problem: Problem, limit: usize) -> Result<Vec<Row>, Unknown>;

    /// The number of satisfying assignments.
    fn count(&self, problem: Problem) -> Result<BigUint, Unknown>;

    /// A satisfying assignment in which the first parameter, a set, has the best size.
    fn optimise(&self, _problem: Problem, _goal: Goal) -> Result<Option<Row>, Unknown> {
        Err(Unknown::not_covered(
            "this engine does not optimise over sets",
        ))
    }

    /// Whether `formula`, which uses the order, is invariant on `range`.
    fn verify(
        &self,
        _formula: &Definition,
        _range: Range,
        _budget: &Budget,
    ) -> Result<Invariance, Unknown> {
        Err(Unknown::not_covered(
            "this engine does not verify invariance",
        ))
    }

    /// A smallest model of `sentence` with 1 to `bound` elements. Messages call it `sought`.
    fn find(
        &self,
        _kind: Kind,
        _bound: usize,
        _sentence: &Definition,
        _sought: &str,
        _budget: &Budget,
    ) -> Result<Option<Structure>, Unknown> {
        Err(Unknown::not_covered(
            "this engine does not search for models",
        ))
    }
}

/// Whether a query binds or takes a variable for sets or edge sets.
pub(crate) fn has_set_variables(query: &Definition) -> bool {
    let shape = query.body().shape();
    let takes_sets = query
        .parameters()
        .iter()
        .any(|binder| binder.var.sort().is_set());
    shape.binds_sets || shape.binds_edge_sets || takes_sets
}

/// The first result of `attempt` on the sizes from 1 to `bound`. If a budget runs out, the answer says how far the
/// search came, as in "no model has fewer than 5 elements" where `sought` is "model".
pub(crate) fn smallest<T>(
    bound: usize,
    sought: &str,
    budget: &Budget,
    mut attempt: impl FnMut(usize) -> Result<Option<T>, Error>,
) -> Result<Option<T>, Unknown> {
    for size in 1..=bound {
        let start = Instant::now();
        match budget.at_size(size, || attempt(size)) {
            Ok(None) => debug!(
                "no {sought} has {size} elements, after {:.1?}",
                start.elapsed()
            ),
            Ok(found) => return Ok(found),
            Err(Error::Unknown(Unknown {
                exhausted: Some(exhausted),
                ..
            })) => {
                let progress = format!("no {sought} has fewer than {size} elements");
                return Err(Unknown::after(exhausted, progress));
            }
            Err(error) => return Err(Unknown::not_covered(error.to_string())),
        }
    }
    Ok(None)
}
