//! The `sat` engine: the whole logic, by reduction to propositional satisfiability.
//!
//! 1. [`grounding`] turns the query into a [`circuit`], with an input for each possible member or value
//!    of a parameter. On the path a – b – c, "X is independent" becomes `!(Xa & Xb) & !(Xb & Xc)`.
//! 2. A [`search`] hands the circuit to the SAT solver, and deals with the set quantifiers inside it.
//! 3. [`solutions`] lists, counts and optimises by repeated searches, and [`structures`] searches for
//!    models and for counterexamples to invariance.

mod circuit;
mod grounding;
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
use self::search::Search;
use self::search::clauses::Clauses;
use self::search::symmetry;
use self::solutions::optimise::Progress;
use self::solutions::{enumerate, optimise, tuples};
use self::structures::{models, orders};
use self::tuning::{SearchRule, Tuning};
use crate::answer::{Goal, Invariance, Proof, Range};
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::error::{Bounds, Unknown};
use crate::logic::{Definition, Prefix};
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
        let inputs = parameters
            .variables
            .iter()
            .flat_map(|it| it.inputs())
            .collect_vec();
        let memory = problem.budget.empty_reservation();
        let mut rows = Vec::new();
        enumerate::each_model(&mut circuit, root, &inputs, |model| {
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
        let Grounded {
            mut circuit,
            parameters,
            body,
            ..
        } = Grounded::new(problem, self.0)?;
        Ok(enumerate::count(&mut circuit, &parameters, body)?)
    }

    fn optimise(&self, problem: Problem, goal: Goal) -> Result<Option<Row>, Unknown> {
        let Grounded {
            mut circuit,
            ground,
            parameters,
            root,
            ..
        } = Grounded::new(problem, self.0)?;
        let (set, others) = (parameters.variables[0], &parameters.variables[1..]);
        let ordered = symmetry::order_sets(&mut circuit, others, root)?;
        let root = circuit.and([root, ordered])?;
        let wishes = set
            .inputs()
            .map(|input| input.signed(goal == Goal::Maximize))
            .collect_vec();
        let read = |model: &Clauses| parameters.row(&ground, |input| model.value(input));
        let mut progress = Progress {
            lower: 0,
            best: None,
        };
        let outcome = optimise::optimise(&mut circuit, root, &wishes, read, &mut progress);
        match (outcome, progress.best) {
            (Err(exhausted), None) => Err(exhausted.into()),
            (Err(exhausted), Some((cost, row))) if progress.lower < cost => {
                let (lower, upper) = match goal {
                    Goal::Minimize => (progress.lower, cost),
                    Goal::Maximize => (set.len() - cost, set.len() - progress.lower),
                };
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
        let found = models::smallest(bound, "counterexample", |size| {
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
        models::smallest(bound, "model", |size| {
            models::find(kind, size, sentence, &query, self.0, budget)
        })
    }
}
