//! Plans a forest of binders and gives it a worker: for the query, or for a part that is stored.

use super::binders::{self, Forest};
use super::block::Block;
use super::complement::Polynomial;
use super::database::Database;
use super::far::Ranks;
use super::form::{Bound, Head, Literal};
use super::memo::Cache;
use super::plan::Plan;
use super::rewrite::Rewriter;
use super::worker::{Context, Worker};
use super::{Tuning, planner, solutions};
use crate::logic::Definition;
use crate::resources::Exhausted;
use crate::structure::{Binary, Element};

#[derive(Clone, Copy)]
pub(super) struct Runner<'q> {
    pub(super) query: &'q Definition,
    pub(super) tuning: Tuning,
}

impl Runner<'_> {
    /// The binders of `forest` are among the variables of the query's parameters.
    pub(super) fn run<T>(
        self,
        rewriter: &mut Rewriter,
        (forest, factors): (Forest, Vec<Polynomial>),
        answer: impl for<'a> FnOnce(
            &mut Worker<'a, '_>,
            &'a Plan<'a>,
            &Database,
        ) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let Rewriter { forms, guards, .. } = rewriter;
        let plan = planner::plan(forms, guards, forest, factors, self.tuning)?;
        let database = &forms.database;
        let context = Context {
            routines: &plan.routines,
            cache: &Cache::new(),
            size: database.structure.size(),
            order: database.structure.order(),
            ranks: &Ranks::new(database.structure, self.query),
            budget: database.budget,
            memory: &database.memory,
            depth: self.query.depth(),
            tuning: self.tuning,
        };
        let frame = vec![Element(0); self.query.parameters().len()];
        answer(&mut Worker::new(context, frame, None), &plan, database)
    }

    /// A new relation with the pairs that satisfy `link`, whose variables are `ends`.
    pub(super) fn store(
        self,
        rewriter: &mut Rewriter,
        link: Literal,
        ends: [Bound; 2],
    ) -> Result<Head, Exhausted> {
        let block = Block {
            variables: ends.into(),
            conjuncts: rewriter.forms.conjuncts(link),
        };
        let forest = binders::arrange(rewriter, block, 0)?;
        let pairs = self.run(rewriter, (forest, Vec::new()), |worker, plan, database| {
            let rows = worker.list_all(plan, usize::MAX)?;
            let first = usize::from(solutions::columns(&plan.levels)[0] != ends[0].variable);
            database
                .memory
                .grow(8 * (rows.len() + ends[0].domain + ends[1].domain))?;
            let pairs =
                (0..rows.len()).map(|index| (rows.row(index)[first], rows.row(index)[1 - first]));
            let meter = &mut database.budget.meter();
            Binary::directed(pairs, meter)?.noting_symmetry(meter)
        })?;
        Ok(Head::Relation(
            rewriter
                .forms
                .database
                .add(pairs, ends.map(|end| end.domain)),
        ))
    }
}
