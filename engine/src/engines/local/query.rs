//! A query in the normal form, and its evaluation by loops: as a whole, or of any block in it.

use num_bigint::BigUint;

use super::Tuning;
use super::execute::closure::Store;
use super::execute::far::Ranks;
use super::execute::solutions;
use super::execute::worker::{Context, Worker};
use super::normalise::binders::{self, Forest};
use super::normalise::block::Block;
use super::normalise::database::Database;
use super::normalise::rewrite::Rewriter;
use super::normalise::{symmetry, translate};
use super::plan::memo::Cache;
use super::plan::planner::Tables;
use super::plan::{Plan, planner, worst};
use crate::engines::method::Problem;
use crate::logic::Definition;
use crate::resources::Exhausted;
use crate::structure::{Element, Order};
use crate::value::{Row, row_bytes};

/// The variables that a block may have, however few the query has.
pub(super) const SLOTS: usize = 6;

pub(super) struct Query<'a> {
    pub(super) definition: &'a Definition,
    pub(super) tuning: Tuning,
    pub(super) rewriter: Rewriter<'a>,
    /// The parameters, as the variables from 0 on, and the body.
    pub(super) block: Block,
    pub(super) tables: Tables,
    store: Store,
    /// The work so far, in steps of a few nanoseconds.
    pub(super) steps: usize,
}

/// Solutions of a block. In each, variable i has the value at place i.
#[derive(Default)]
pub(super) struct Assignments {
    pub(super) len: usize,
    pub(super) cells: Vec<Element>,
}

impl<'a> Query<'a> {
    pub(super) fn new(problem: Problem<'a>, tuning: Tuning) -> Result<Self, Exhausted> {
        let mut rewriter = Rewriter::new(Database::new(problem.structure, problem.budget));
        let body = translate::translate(&mut rewriter, problem.query)?;
        let sorts = problem.query.parameters().iter().map(|it| it.var.sort());
        let domains: Vec<_> = sorts
            .map(|it| rewriter.forms.database.domain(it))
            .collect::<Result<_, _>>()?;
        let block = Block::over(&domains, rewriter.forms.conjuncts(body));
        Ok(Self {
            definition: problem.query,
            tuning,
            rewriter,
            block,
            tables: Tables::default(),
            store: Store::default(),
            steps: 0,
        })
    }

    pub(super) fn database(&self) -> &Database<'a> {
        &self.rewriter.forms.database
    }

    /// The variables of `block` must be among the parameters, or among the first [`SLOTS`].
    pub(super) fn arrange(&mut self, block: Block) -> Result<Forest, Exhausted> {
        binders::arrange(&mut self.rewriter, block, 0)
    }

    /// The loops that find the first `limit` solutions of the query.
    pub(super) fn arrange_for_list(&mut self, limit: usize) -> Result<Forest, Exhausted> {
        let mut forest = self.arrange(self.block.clone())?;
        let structure = self.database().structure;
        let is_ascending =
            matches!(structure.order(), Order::Natural) && structure.chains().is_none();
        if limit == 1 && structure.size() >= self.tuning.symmetric_from && is_ascending {
            symmetry::narrow(&self.rewriter.forms, &self.block, &mut forest);
        }
        Ok(forest)
    }

    /// Plans the loops of `forest`, and hands them to `answer` with a worker.
    pub(super) fn run<T>(
        &mut self,
        forest: Forest,
        answer: impl for<'p> FnOnce(&mut Worker<'p, '_>, &'p Plan<'p>) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let Rewriter { forms, guards, .. } = &mut self.rewriter;
        let plan = planner::plan(forms, guards, forest, &self.tables, self.tuning)?;
        let database = &forms.database;
        let context = Context {
            routines: &plan.routines,
            closures: &plan.closures,
            sites: plan.sites,
            store: &self.store,
            cache: &Cache::new(),
            size: database.structure.size(),
            order: database.structure.order(),
            ranks: &Ranks::new(database.structure, self.definition),
            budget: database.budget,
            memory: &database.memory,
            depth: self.definition.depth(),
            tuning: self.tuning,
        };
        let frame = vec![Element(0); self.block.variables.len().max(SLOTS)];
        let mut worker = Worker::new(context, frame, None);
        let outcome = answer(&mut worker, &plan);
        self.steps += worker.steps;
        outcome
    }

    /// A bound on the steps that the loops take for `block`.
    pub(super) fn worst_case(&mut self, block: Block) -> Result<f64, Exhausted> {
        let forest = self.arrange(block)?;
        self.run(forest, |_, plan| Ok(worst::steps(plan)))
    }

    /// Whether that is enough to look for a better way than loops.
    pub(super) fn may_be_slow(&mut self, block: Block) -> Result<bool, Exhausted> {
        let (steps, input) = (self.worst_case(block)?, self.database().input_size() as f64);
        Ok(steps
            >= self
                .tuning
                .bulk_from
                .max(self.tuning.bulk_from_each * input))
    }

    /// Whether the second loop of `block` takes its candidates from the links of one member of an inclusion.
    pub(super) fn has_plain_inclusion(&mut self, block: Block) -> Result<bool, Exhausted> {
        let forest = self.arrange(block)?;
        self.run(forest, |_, plan| {
            let inner = plan.loops.levels.iter().flat_map(|it| &it.below);
            Ok(inner
                .filter_map(|it| it.search.inclusion.as_ref())
                .any(|it| it.needed == 1))
        })
    }

    /// The number of solutions of `block`.
    pub(super) fn count(&mut self, block: Block) -> Result<BigUint, Exhausted> {
        let forest = self.arrange(block)?;
        self.run(forest, |worker, plan| worker.count_all(&plan.loops))
    }

    /// The first `limit` solutions of the query.
    pub(super) fn list(&mut self, limit: usize) -> Result<Vec<Row>, Exhausted> {
        let forest = self.arrange_for_list(limit)?;
        let tuples = self.tuples(forest, limit, usize::MAX)?;
        self.rows(&tuples)
    }

    /// The first `limit` solutions of a block whose variables are those from 0 on. After more than
    /// `allowance` steps it is out of time.
    pub(super) fn tuples(
        &mut self,
        forest: Forest,
        limit: usize,
        allowance: usize,
    ) -> Result<Assignments, Exhausted> {
        self.run(forest, |worker, plan| {
            worker.last_step = allowance;
            let solutions = worker.list_all(&plan.loops, limit)?;
            let (columns, len) = (
                solutions::columns(&plan.loops.levels),
                solutions.len().min(limit),
            );
            worker
                .context
                .memory
                .grow(len * columns.len() * size_of::<Element>())?;
            worker.last_step = usize::MAX;
            let mut cells = vec![Element(0); len * columns.len()];
            for (index, tuple) in cells.chunks_mut(columns.len().max(1)).enumerate() {
                worker.spend(columns.len())?;
                for (column, &value) in columns.iter().zip(solutions.row(index)) {
                    tuple[column.index()] = value;
                }
            }
            Ok(Assignments { len, cells })
        })
    }

    /// What the numbers in solutions of the query stand for.
    pub(super) fn rows(&self, tuples: &Assignments) -> Result<Vec<Row>, Exhausted> {
        let (database, parameters) = (self.database(), self.definition.parameters());
        let row = |index: usize| -> Row {
            let numbers = parameters
                .iter()
                .zip(&tuples.cells[index * parameters.len()..]);
            numbers
                .map(|(binder, &number)| database.value(binder.var.sort(), number))
                .collect()
        };
        if tuples.len > 0 {
            database
                .memory
                .grow(tuples.len.saturating_mul(row_bytes(&row(0))))?;
        }
        let mut meter = database.budget.meter();
        (0..tuples.len)
            .map(|index| meter.spend(8 + parameters.len()).map(|()| row(index)))
            .collect()
    }
}
