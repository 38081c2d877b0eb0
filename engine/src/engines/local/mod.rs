//! The `local` engine: compiles a query without set variables into loops over indexes.
//!
//! 1. [`translate`] resolves the ground terms against the [`database`] and builds the normal
//!    [`form`], in which calls stay shared.
//! 2. On the way, [`rewrite`] pushes each quantifier inwards, ordering its [`block`] by the
//!    [`guard`]s that [`inference`] finds. [`binders`] does the same for the query's parameters,
//!    and [`symmetry`] narrows their loops.
//! 3. The [`planner`] attaches indexes, [`exact`] guards, those of an [`inclusion`], and [`memo`] tables, which gives a [`plan`].
//! 4. The [`runner`] hands it to a [`worker`]. Each loop is a [`sweep`] over the fewest [`candidates`] on offer, through
//!    the [`sieve`] where they are dense and in [`parallel`] where it is long. The loops of the
//!    parameters make the [`solutions`].
//!
//! Loops without a guard, or around a hub, are what [`abundance`], [`complement`] and [`far`] remove.
//! On a narrow poset, loops run over its [`chains`]. [`cost`] tells what is left.

mod abundance;
mod binders;
mod block;
mod candidates;
mod chains;
mod complement;
mod cost;
mod database;
mod exact;
mod far;
mod form;
mod guard;
mod inclusion;
mod inference;
mod memo;
mod parallel;
mod plan;
mod planner;
mod rewrite;
mod runner;
mod sieve;
mod solutions;
mod sweep;
mod symmetry;
#[cfg(test)]
mod tests;
mod translate;
mod worker;

use num_bigint::BigUint;

use self::block::Block;
pub use self::cost::Cost;
use self::database::Database;
use self::form::{Bound, Variable};
use self::plan::Plan;
use self::rewrite::Rewriter;
use self::runner::Runner;
use self::worker::Worker;
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::error::Unknown;
use crate::logic::OrderUse;
use crate::resources::Exhausted;
use crate::resources::rules::rules;
use crate::structure::{Element, Kind, Order, Structure};
use crate::value::{Row, Value, row_bytes};

/// The sizes from which a technique pays for itself. None of them changes a truth value or a count.
#[derive(Clone, Copy)]
struct Tuning {
    /// Threads for a long loop; one for each core if `None`.
    threads: Option<usize>,
    /// The steps after which a loop is long.
    split_after: usize,
    /// Elements of a structure, for bit rows.
    bit_rows_from: usize,
    /// Elements of a structure, for a look at the symmetries of a search.
    symmetric_from: usize,
    /// Candidates that lie ready, for an attempt to gather fewer. At least 1.
    gather_from: usize,
    /// Candidates, for an attempt to avoid their loop.
    long_from: usize,
    /// The steps for which a loop that may end early runs before such an attempt.
    trial: usize,
    /// The length of a row, for its element to be a hub. At least 2.
    hub_from: usize,
    /// The most pairs an element, on average, for a formula in two variables to be stored.
    stored_up_to: f64,
    /// Whether a rule is applied even where it cannot pay.
    is_eager: bool,
}

rules! {
    /// The rewritings and shortcuts of this engine.
    enum Rule {
        Merge,
        Split,
        DistributeOr,
        DistributeIff,
        Specialise,
        Abundance,
        Complement,
        MergeEqual,
        StoreLink,
        ReuseLink,
        Symmetry,
        Inclusion,
        ExactGuard,
        FarApart,
        Hub,
        Ranges,
        Galloping,
    }
}

/// What a plan is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// One solution.
    Searching,
    Listing,
    Counting,
}

pub(crate) struct Local(Tuning);

impl Local {
    pub(crate) const TUNED: Self = Self(Tuning {
        threads: None,
        split_after: 100_000,
        bit_rows_from: 16,
        symmetric_from: 100,
        gather_from: 12,
        long_from: 48,
        trial: 16,
        hub_from: 24,
        stored_up_to: 48.0,
        is_eager: false,
    });

    /// The cost of the plan for a count of the solutions, or for a search.
    pub(crate) fn cost(&self, problem: Problem, counts: bool) -> Result<Cost, Unknown> {
        let purpose = if counts {
            Purpose::Counting
        } else {
            Purpose::Listing
        };
        let planning = Self(Tuning {
            stored_up_to: -1.0,
            ..self.0
        });
        planning.solve(problem, purpose, |worker, plan, _| {
            cost::of(plan, worker.context)
        })
    }

    /// Compiles the query, and hands its plan to `answer`.
    fn solve<T>(
        &self,
        problem: Problem,
        purpose: Purpose,
        answer: impl for<'a> FnOnce(
            &mut Worker<'a, '_>,
            &'a Plan<'a>,
            &Database,
        ) -> Result<T, Exhausted>,
    ) -> Result<T, Unknown> {
        let Problem { query, budget, .. } = problem;
        if has_set_variables(query) {
            let why = "the local engine takes no variables for sets or edge sets";
            return Err(Unknown::not_covered(why));
        }
        let structure = &ordered(problem)?;
        let mut rewriter = Rewriter::new(Database::new(structure, budget));
        let body = translate::translate(&mut rewriter, query)?;
        let mut block = Block {
            variables: Vec::new(),
            conjuncts: rewriter.forms.conjuncts(body),
        };
        for (index, binder) in query.parameters().iter().enumerate() {
            block.variables.push(Bound {
                variable: Variable::at(index),
                domain: rewriter.forms.database.domain(binder.var.sort())?,
            });
        }
        let runner = Runner {
            query,
            tuning: self.0,
        };
        let arranged = match purpose {
            Purpose::Searching
                if structure.size() >= self.0.symmetric_from && is_ascending(structure) =>
            {
                let mut forest = binders::arrange(&mut rewriter, block.clone(), 0)?;
                symmetry::bound(&rewriter.forms, &block, &mut forest);
                (forest, Vec::new())
            }
            Purpose::Searching | Purpose::Listing => {
                (binders::arrange(&mut rewriter, block, 0)?, Vec::new())
            }
            Purpose::Counting => binders::arrange_for_count(&mut rewriter, block, runner)?,
        };
        Ok(runner.run(&mut rewriter, arranged, answer)?)
    }
}

/// Whether every loop goes through its values by their numbers.
fn is_ascending(structure: &Structure) -> bool {
    matches!(structure.order(), Order::Natural) && structure.chains().is_none()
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
        let parameters = problem.query.parameters();
        let purpose = if limit == 1 {
            Purpose::Searching
        } else {
            Purpose::Listing
        };
        self.solve(problem, purpose, |worker, plan, database| {
            let solutions = worker.list_all(plan, limit)?;
            let columns = solutions::columns(&plan.levels);
            let blank = vec![Value::Element(Element(0)); parameters.len()];
            let len = solutions.len().min(limit);
            database
                .memory
                .grow(len.saturating_mul(row_bytes(&blank)))?;
            let mut rows = Vec::with_capacity(len);
            for index in 0..len {
                worker.spend(8 + columns.len())?;
                let mut row = blank.clone();
                for (column, &number) in columns.iter().zip(solutions.row(index)) {
                    let sort = parameters[column.index()].var.sort();
                    row[column.index()] = database.value(sort, number);
                }
                rows.push(row);
            }
            Ok(rows)
        })
    }

    fn count(&self, problem: Problem) -> Result<BigUint, Unknown> {
        self.solve(problem, Purpose::Counting, |worker, plan, _| {
            worker.count_all(plan)
        })
    }
}
