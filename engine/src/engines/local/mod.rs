//! The `local` engine, for queries without set variables.
//!
//! A [`query`] is first brought into a normal form by [`normalise`]. There are two ways to evaluate it:
//!
//! - *By loops*, one assignment at a time. [`plan`] attaches an index to each variable, and [`execute`]
//!   runs the loops. This covers every formula, and it stops at the first witness.
//! - *In [`bulk`]*, all assignments at once: patterns are counted without being listed, formulas in two
//!   variables are computed as rows of a matrix, and on a narrow poset all quantifiers are eliminated.
//!
//! Loops alone get the queries that they are sure to answer quickly. The others go to `bulk`, with the
//! loops as a [`rival`], so that an input on which one way is slow is still answered by the other.
//! [`cost`] tells a user what to expect.

mod bulk;
mod cost;
mod execute;
mod normalise;
mod plan;
mod query;
mod rival;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Duration;

use num_bigint::BigUint;
use tracing::debug;

use self::bulk::Bulk;
pub use self::cost::Cost;
use self::query::Query;
use self::rival::Rival;
use self::tuning::{Rule, Tuning};
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::error::Unknown;
use crate::logic::OrderUse;
use crate::resources::Exhausted;
use crate::structure::{Kind, Order, Structure};
use crate::value::Row;

/// A deeper formula is left to the loops, which share its parts however it is nested.
const DEEPEST_IN_BULK: usize = 256;

pub(crate) struct Local(Tuning);

impl Local {
    pub(crate) const TUNED: Self = Self(Tuning::MEASURED);

    /// The cost of a count of the solutions, or of a search.
    pub(crate) fn cost(&self, problem: Problem, counts: bool) -> Result<Cost, Unknown> {
        let structure = &ordered(problem)?;
        let query = &mut Query::new(
            Problem {
                structure,
                ..problem
            },
            self.0,
        )?;
        Ok(cost::of(query, counts)?)
    }

    /// The answer of whichever way suits the query.
    fn solve<T: Send>(
        &self,
        problem: Problem,
        by_loops: impl Fn(&mut Query) -> Result<T, Exhausted> + Sync,
        in_bulk: impl FnOnce(&mut Bulk) -> Result<T, Exhausted>,
    ) -> Result<T, Unknown> {
        if has_set_variables(problem.query) {
            let why = "the local engine takes no variables for sets or edge sets";
            return Err(Unknown::not_covered(why));
        }
        let structure = &ordered(problem)?;
        let problem = Problem {
            structure,
            ..problem
        };
        let rival = Rival::default();
        let budget = &rival.watching(problem.budget.part(Duration::MAX));
        let mut query = Query::new(Problem { budget, ..problem }, self.0)?;
        if problem.query.depth() > DEEPEST_IN_BULK || !query.may_be_slow(query.block.clone())? {
            return Ok(by_loops(&mut query)?);
        }
        debug!("the loops may be slow, so the query is evaluated in bulk where it can be");
        let own = || in_bulk(&mut Bulk::new(&mut query, &rival));
        let outcome = match self.0.has_rival {
            true => rival.race(problem, own, |problem| {
                by_loops(&mut Query::new(problem, self.0.alone())?)
            }),
            false => own(),
        };
        drop(query);
        match outcome {
            Err(Exhausted::Memory) => Ok(by_loops(&mut Query::new(problem, self.0)?)?),
            outcome => Ok(outcome?),
        }
    }
}

/// The structure with the order that the query is evaluated under.
///
/// Unless one is fixed, a poset is ordered by its chains, which makes `<` a range on each. For `succ`
/// alone, any other structure gets the successor that keeps it sparse. Without the memory for
/// either, the natural order is as right.
fn ordered(problem: Problem) -> Result<Structure, Exhausted> {
    let Problem {
        structure,
        query,
        budget,
    } = problem;
    let is_poset = structure.kind() == Kind::Poset || structure.chains().is_some();
    let pick = match query.body().shape().order {
        _ if structure.has_fixed_order() => None,
        OrderUse::Successor | OrderUse::Order if is_poset => {
            Some(Structure::chain_order as fn(_, _) -> _)
        }
        OrderUse::Successor => Some(Structure::sparse_successor as _),
        _ => None,
    };
    match pick {
        Some(pick) => structure.with_picked_order(|| match pick(structure, budget) {
            Err(Exhausted::Memory) => Ok(Order::Natural),
            order => order,
        }),
        None => Ok(structure.clone()),
    }
}

impl Method for Local {
    fn ordered(&self, problem: Problem) -> Result<Option<Structure>, Exhausted> {
        ordered(problem).map(Some)
    }

    fn list(&self, problem: Problem, limit: usize) -> Result<Vec<Row>, Unknown> {
        self.solve(problem, |query| query.list(limit), |bulk| bulk.list(limit))
    }

    fn count(&self, problem: Problem) -> Result<BigUint, Unknown> {
        self.solve(
            problem,
            |query| query.count(query.block.clone()),
            |bulk| bulk.count(),
        )
    }
}
