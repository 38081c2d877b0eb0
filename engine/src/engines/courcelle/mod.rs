//! The `treewidth` and `cliquewidth` engines: Courcelle's theorem and its clique-width version, as
//! one dynamic program over the [automaton](crate::engines::automaton).
//!
//! A decomposition ([`bags`]) or an expression ([`classes`]) gives a [`schedule`]. A [`pass`] takes
//! its steps through memoised [`tables`], for one [`best`] assignment or to [`fold`] all of them by
//! [`counting`] or [`listing`]. For a fixed formula and width, each takes time linear in the
//! structure, apart from the arithmetic of large counts and the output.

mod bags;
mod best;
mod classes;
mod counting;
mod dominance;
mod fold;
mod layout;
mod listing;
mod pass;
mod schedule;
mod tables;
#[cfg(test)]
mod tests;
mod traces;
mod tuning;

use num_bigint::BigUint;

pub(crate) use self::layout::Layout;
use self::listing::Circuit;
use self::schedule::Schedule;
use self::tuning::{Rule, Tuning};
use crate::answer::Goal;
use crate::engines::method::{Method, Problem};
use crate::error::Unknown;
use crate::logic::OrderUse;
use crate::resources::Exhausted;
use crate::structure::Structure;
use crate::value::{Row, row_bytes};

/// Lays a structure out for a query, or says why it cannot.
pub(crate) struct Courcelle(fn(Problem) -> Result<Layout, Unknown>);

impl Courcelle {
    pub(crate) const TREEWIDTH: Self = Self(Layout::by_treewidth);
    pub(crate) const CLIQUEWIDTH: Self = Self(Layout::by_cliquewidth);
}

impl Method for Courcelle {
    fn ordered(&self, problem: Problem) -> Result<Option<Structure>, Exhausted> {
        Ok(ordered(problem))
    }

    fn list(&self, problem: Problem, limit: usize) -> Result<Vec<Row>, Unknown> {
        self.0(problem)?.list(problem, limit)
    }

    fn count(&self, problem: Problem) -> Result<BigUint, Unknown> {
        self.0(problem)?.count(problem)
    }

    fn optimise(&self, problem: Problem, goal: Goal) -> Result<Option<Row>, Unknown> {
        self.0(problem)?.optimise(problem, goal)
    }
}

/// An order that comes from the layout is not kept.
fn ordered(problem: Problem) -> Option<Structure> {
    let is_known =
        problem.structure.has_fixed_order() || problem.query.body().shape().order == OrderUse::None;
    is_known.then(|| problem.structure.clone())
}

/// The problem must be the one that the layout was made for.
impl Method for Layout {
    fn ordered(&self, problem: Problem) -> Result<Option<Structure>, Exhausted> {
        Ok(ordered(problem))
    }

    fn list(&self, problem: Problem, limit: usize) -> Result<Vec<Row>, Unknown> {
        self.run(problem, |schedule| {
            if limit == 1 {
                return Ok(Vec::from_iter(best::best(problem, schedule, None)?));
            }
            let mut circuit = Circuit::new(limit, problem.budget);
            let all = fold::fold(problem, schedule, &mut circuit)?;
            let (mut rows, memory) = (Vec::new(), problem.budget.empty_reservation());
            circuit.each(all, &mut problem.budget.meter(), |choices| {
                let row = pass::row(problem.query, schedule, choices);
                memory.grow(row_bytes(&row))?;
                rows.push(row);
                Ok(())
            })?;
            Ok(rows)
        })
    }

    fn count(&self, problem: Problem) -> Result<BigUint, Unknown> {
        self.run(problem, |schedule| {
            Ok(fold::fold(problem, schedule, &mut counting::Counting)?.into())
        })
    }

    fn optimise(&self, problem: Problem, goal: Goal) -> Result<Option<Row>, Unknown> {
        self.run(problem, |schedule| {
            best::best(problem, schedule, Some(goal))
        })
    }
}

impl Layout {
    fn run<T>(
        &self,
        problem: Problem,
        answer: impl FnOnce(&Schedule) -> Result<T, Exhausted>,
    ) -> Result<T, Unknown> {
        answer(&self.schedule(problem)?)
            .map_err(|exhausted| Unknown::after(exhausted, format!("too many states on {self}")))
    }
}
