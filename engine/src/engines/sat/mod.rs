//! The `sat` engine: the whole logic, by reduction to propositional satisfiability.
//!
//! 1. [`grounding`] turns the query into a [`circuit`], with an input for each possible member or value
//!    of a parameter. On the path a – b – c, "X is independent" becomes `!(Xa & Xb) & !(Xb & Xc)`.
//! 2. A [`search`] hands the circuit to the SAT solver, and deals with the set quantifiers inside it.
//! 3. [`solutions`] lists, counts and optimises by repeated searches, and [`structures`] searches for
//!    models and for counterexamples to invariance.
//! 4. Most circuits that are counted or optimised are a 0-1 [`program`], which has faster methods.

mod circuit;
mod grounding;
mod minors;
mod program;
mod search;
mod solutions;
mod structures;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Instant;

use itertools::Itertools;
use num_bigint::BigUint;
use tracing::debug;

use self::circuit::{Bit, Circuit};
use self::grounding::Grounder;
use self::grounding::normal::normalise;
use self::grounding::parameters::Parameters;
use self::grounding::structure::GroundStructure;
use self::program::extract::{Source, extract};
use self::program::{Context, Program, Purpose};
use self::search::Search;
pub(crate) use self::search::backend::{Backend, Effort, Literal};
use self::search::clauses::Clauses;
use self::search::symmetry;
use self::solutions::optimise::Progress;
use self::solutions::{enumerate, optimise, tuples};
use self::structures::{models, orders};
use self::tuning::{SearchRule, Tuning};
use crate::answer::{Goal, Invariance, Proof, Range};
use crate::engines::method::{Method, Problem, has_set_variables, smallest};
use crate::error::{Bounds, Unknown};
use crate::logic::{Definition, Prefix};
use crate::measures::gaifman::Gaifman;
use crate::resources::{Budget, Exhausted};
use crate::structure::{Kind, Structure};
use crate::value::{Row, row_bytes};

pub(crate) struct Sat(&'static Tuning);

impl Sat {
    pub(crate) const TUNED: Self = Self(&Tuning::TUNED);
}

/// A query on a given structure, as a circuit.
struct Grounded<'a> {
    circuit: Circuit<'a>,
    ground: GroundStructure<'a>,
    parameters: Parameters,
    body: Bit,
    /// The body, and that the inputs describe values.
    root: Bit,
}

impl<'a> Grounded<'a> {
    fn new(problem: Problem<'a>, tuning: &'static Tuning) -> Result<Self, Exhausted> {
        let Problem {
            structure,
            query,
            budget,
        } = problem;
        let start = Instant::now();
        let ground = GroundStructure::given(structure, &query.vocabulary(), budget)?;
        let mut circuit = Circuit::new(tuning, budget);
        let mut grounder = Grounder::new(&mut circuit, &ground);
        let parameters = Parameters::new(&mut grounder, query)?;
        let body = grounder.definition(&normalise(query, tuning, budget)?, &parameters.meanings)?;
        let root = circuit.and(parameters.conditions.iter().copied().chain([body]))?;
        debug!(
            "grounded to {} gates in {:.1?}",
            circuit.gate_count(),
            start.elapsed()
        );
        Ok(Self {
            circuit,
            ground,
            parameters,
            body,
            root,
        })
    }

    /// The circuit as a program, if it is one. Its variables start with the inputs of the parameters, and
    /// those of the first are the negations of the `wishes`, if there are any.
    fn program(
        &mut self,
        problem: Problem,
        wishes: &[Bit],
        purpose: Purpose,
    ) -> Result<Option<Program>, Exhausted> {
        if !self.circuit.tuning.has_programs {
            return Ok(None);
        }
        let (structure, vocabulary) = (problem.structure, problem.query.vocabulary());
        let pairs = vocabulary
            .relation_names()
            .map(|it| &**it)
            .filter(|it| structure.binary(it).is_some());
        let graph = &Gaifman::new(structure, &pairs.collect_vec(), problem.budget)?;
        let others = self
            .parameters
            .inputs()
            .skip(wishes.len())
            .map(|it| (it, false));
        let source = Source {
            root: self.root,
            inputs: wishes.iter().map(|&it| (!it, true)).chain(others).collect(),
            ground: &self.ground,
            graph,
        };
        extract(&mut self.circuit, &source, purpose)
    }

    /// Works until `progress` has an assignment that denies the fewest `wishes`, or there is none.
    fn optimise(
        mut self,
        problem: Problem,
        wishes: &[Bit],
        report: &dyn Fn(usize, usize),
        progress: &mut Progress<Row>,
    ) -> Result<(), Exhausted> {
        let others = &self.parameters.variables[1..];
        let ordered = symmetry::order_sets(&mut self.circuit, others, self.root)?;
        // Where sets can trade places, the solver gains more from their order than a program does.
        if ordered == Bit::TRUE
            && let Some(program) = self.program(problem, wishes, Purpose::Minimise)?
        {
            let (context, mut own) = (
                Context::new(problem, self.circuit.tuning),
                Progress::default(),
            );
            drop(self.circuit);
            let outcome = program::minimise::minimise(&program, context, report, &mut own);
            let is_reversed = wishes.first().is_some_and(|it| it.is_positive());
            progress.lower = own.lower;
            progress.best = own.best.map(|(cost, values)| {
                let value = |input: Bit| {
                    values[input.index()] != (is_reversed && input.index() <= wishes.len())
                };
                (cost, self.parameters.row(&self.ground, value))
            });
            return outcome;
        }
        let root = self.circuit.and([self.root, ordered])?;
        let read = |model: &Clauses| {
            self.parameters
                .row(&self.ground, |input| model.value(input))
        };
        optimise::optimise(&mut self.circuit, root, wishes, read, report, progress)
    }
}

impl Method for Sat {
    fn list(&self, problem: Problem, limit: usize) -> Result<Vec<Row>, Unknown> {
        if limit > 1 && !has_set_variables(problem.query) {
            return Ok(tuples::list(problem, self.0, limit)?);
        }
        let Grounded {
            mut circuit,
            ground,
            parameters,
            root,
            ..
        } = Grounded::new(problem, self.0)?;
        let read = |model: &Clauses| parameters.row(&ground, |input| model.value(input));
        if limit == 1 {
            let search = Search::solved(&mut circuit, &parameters.variables, root)?;
            return Ok(search.iter().map(|search| read(&search.clauses)).collect());
        }
        let (inputs, search) = (
            parameters.inputs().collect_vec(),
            Search::new(&mut circuit, root)?,
        );
        let memory = problem.budget.empty_reservation();
        let mut rows = Vec::new();
        enumerate::each_model(&mut circuit, search, &inputs, |model| {
            let row = read(model);
            memory.grow(row_bytes(&row))?;
            rows.push(row);
            Ok(rows.len() < limit)
        })?;
        Ok(rows)
    }

    fn count(&self, problem: Problem) -> Result<BigUint, Unknown> {
        if !has_set_variables(problem.query) {
            return Ok(tuples::count(problem, self.0)?);
        }
        let mut grounded = Grounded::new(problem, self.0)?;
        if let Some(program) = grounded.program(problem, &[], Purpose::Count)? {
            drop(grounded);
            return Ok(program::count::count(
                &program,
                Context::new(problem, self.0),
            )?);
        }
        Ok(enumerate::count(
            &mut grounded.circuit,
            &grounded.parameters,
            grounded.body,
        )?)
    }

    fn optimise(&self, problem: Problem, goal: Goal) -> Result<Option<Row>, Unknown> {
        let grounded = Grounded::new(problem, self.0)?;
        let set = grounded.parameters.variables[0];
        let wishes = set
            .inputs()
            .map(|input| input.signed(goal == Goal::Maximize))
            .collect_vec();
        let sizes = |lower, cost| match goal {
            Goal::Minimize => (lower, cost),
            Goal::Maximize => (set.len() - cost, set.len() - lower),
        };
        let report = |lower, cost| {
            let (lower, upper) = sizes(lower, cost);
            problem.budget.tell_bounds(lower, upper);
        };
        let mut progress = Progress::default();
        let outcome = grounded.optimise(problem, &wishes, &report, &mut progress);
        match (outcome, progress.best) {
            (Err(exhausted), None) => Err(exhausted.into()),
            (Err(exhausted), Some((cost, row))) if progress.lower < cost => {
                let (lower, upper) = sizes(progress.lower, cost);
                let witness = problem.query.assignment(row);
                Err(Unknown::between(
                    exhausted,
                    Bounds {
                        lower,
                        upper,
                        witness,
                    },
                ))
            }
            (_, best) => Ok(best.map(|(_, row)| row)),
        }
    }

    fn verify(
        &self,
        formula: &Definition,
        range: Range,
        budget: &Budget,
    ) -> Result<Invariance, Unknown> {
        let (vocabulary, normal) = (formula.vocabulary(), normalise(formula, self.0, budget)?);
        let refuted = |found| Invariance::Refuted(Box::new(found));
        let (kinds, bound): (&[Kind], _) = match range {
            Range::One(structure) => {
                let found = orders::on_structure(
                    structure.unordered(vocabulary.relation_names()),
                    &normal,
                    &vocabulary,
                    self.0,
                    budget,
                )?;
                return Ok(found.map_or(Invariance::Proved(Proof::AllOrders), refuted));
            }
            Range::Graphs(bound) => (&[Kind::Graph], bound),
            // Only an edge variable tells a graph from a structure with the same symmetric `E`.
            Range::Structures(bound) if vocabulary.has_edge_terms => {
                (&[Kind::Graph, Kind::Structure], bound)
            }
            Range::Structures(bound) => (&[Kind::Structure], bound),
        };
        let found = smallest(bound, "counterexample", budget, |size| {
            let search = |&kind| {
                orders::on_size(kind, size, &normal, &vocabulary, self.0, budget).transpose()
            };
            kinds.iter().find_map(search).transpose()
        })?;
        Ok(found.map_or(Invariance::Bounded(bound), refuted))
    }

    fn find(
        &self,
        kind: Kind,
        bound: usize,
        sentence: &Definition,
        sought: &str,
        budget: &Budget,
    ) -> Result<Option<Structure>, Unknown> {
        // The solver chooses the values of an opening `∃`, which saves expanding it.
        let prefix = Prefix::of(sentence.body());
        let query = if prefix.truth_if_found {
            &prefix.search
        } else {
            sentence
        };
        if !query.parameters().is_empty() {
            budget.note(SearchRule::ChooseOpeningValues);
        }
        let query = normalise(query, self.0, budget)?;
        smallest(bound, sought, budget, |size| {
            models::find(kind, size, sentence, &query, self.0, budget)
        })
    }
}
