//! The `treewidth` and `cliquewidth` engines: Courcelle's theorem and its clique-width version, as
//! one dynamic program over the [automaton](crate::engines::automaton).
//!
//! A [`layout`], which is a tree decomposition or a clique-width expression, gives a [`schedule`] of
//! steps that assemble the structure. For each piece, one of the [`tables`] lists the states that the
//! assignments to the parameters lead to. Counting the independent sets X of a – b – c goes like this:
//!
//! | step | slots | the entries, by the slots in X, each with its number of assignments |
//! |---|---|---|
//! | the leaf a | a | ∅: 1, {a}: 1 |
//! | join b | a, b | ∅: 1, {a}: 1, {b}: 1; the state of {a, b} is false |
//! | forget a | b | ∅: 2, {b}: 1 |
//! | join c, forget b | c | ∅: 3, {c}: 2 |
//! | forget c | | ∅: 5 |
//!
//! Assignments may share an entry because the rest of the structure sees only their state and their
//! slots. A [`pass`] takes the steps, for one [`best`] assignment or to [`fold`] all of them into a
//! count or a list. For a fixed formula and width, each takes time linear in the structure, apart from
//! the arithmetic of large counts and the output.

mod best;
mod fold;
mod layout;
mod narrowing;
mod pass;
mod schedule;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Instant;

use num_bigint::BigUint;
use tracing::debug;

use self::fold::counting::Counting;
use self::fold::listing::Circuit;
pub(crate) use self::layout::Layout;
use self::schedule::Schedule;
use self::tables::MOST_PARAMETERS;
use self::tuning::{Rule, Tuning};
use crate::answer::Goal;
use crate::engines::automaton::with_prepared;
use crate::engines::method::{Method, Problem};
use crate::error::Unknown;
use crate::logic::{Definition, OrderUse, Prefix};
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
        if limit == 1 && self.is_refuted_by_cuts(problem)? {
            return Ok(Vec::new());
        }
        self.run(problem, |problem, schedule| {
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
        self.run(problem, |problem, schedule| {
            Ok(fold::fold(problem, schedule, &mut Counting)?.into())
        })
    }

    fn optimise(&self, problem: Problem, goal: Goal) -> Result<Option<Row>, Unknown> {
        self.run(problem, |problem, schedule| {
            best::best(problem, schedule, Some(goal))
        })
    }
}

impl Layout {
    /// Whether the query has no solution, if that is cheaper to tell than to find one. "Some x does not
    /// reach some y" has a table entry for each place of x and y, each with all the cuts between them. Once
    /// x and y are quantified, the cut is the only parameter.
    fn is_refuted_by_cuts(&self, problem: Problem) -> Result<bool, Unknown> {
        let singles = |query: &Definition| {
            let parameters = query.parameters().iter();
            parameters.filter(|it| !it.var.sort().is_set()).count()
        };
        if !problem.query.body().shape().has_closure || singles(problem.query) == 0 {
            return Ok(false);
        }
        let sentence = Definition::new([], problem.query.has_solution());
        with_prepared(&sentence, problem.budget, |sentence| {
            let Prefix {
                search,
                truth_if_found,
            } = Prefix::of(sentence.body());
            debug_assert!(truth_if_found);
            if singles(&search) >= singles(problem.query)
                || search.parameters().len() > MOST_PARAMETERS
            {
                return Ok(false);
            }
            problem.budget.note(Rule::SearchCutsFirst);
            let problem = Problem {
                query: &search,
                ..problem
            };
            let found = self.run(problem, |problem, schedule| {
                best::best(problem, schedule, None)
            })?;
            Ok(found.is_none())
        })
    }

    /// `answer` gets the problem with its query prepared for the automaton.
    fn run<T: Send>(
        &self,
        problem: Problem,
        answer: impl Fn(Problem, &Schedule) -> Result<T, Exhausted> + Sync,
    ) -> Result<T, Unknown> {
        with_prepared(problem.query, problem.budget, |query| {
            self.narrowing(problem.budget, |budget| {
                let (problem, start) = (
                    Problem {
                        query,
                        budget,
                        ..problem
                    },
                    Instant::now(),
                );
                let schedule = self.schedule(problem)?;
                let (steps, operations) = (schedule.steps.len(), schedule.operations.len());
                debug!(
                    "{self} gives {steps} steps of {operations} kinds, in {:.1?}",
                    start.elapsed()
                );
                answer(problem, &schedule).map_err(|exhausted| {
                    Unknown::after(exhausted, format!("too many states on {self}"))
                })
            })
        })
    }
}
