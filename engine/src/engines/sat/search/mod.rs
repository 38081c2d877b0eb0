//! Decides circuits with quantifier gates, by counterexample-guided refinement (after Janota,
//! Klieber, Marques-Silva and Clarke, "Solving QBF with counterexample guided refinement", 2012).
//!
//! Take "X is connected and has a and c" on the path a – b – c. Its circuit is `Xa & Xc & !g`, where
//! the gate g says that some Y splits X: Y is a part of X, neither empty nor all, that no edge joins to
//! the rest. A SAT solver cannot check that there is no such Y, so at first g is just a free literal.
//!
//! | round | the solver proposes | a second search finds | the clause that is added |
//! |---|---|---|---|
//! | 1 | X = {a, c}, g false | Y = {a} splits X | `Xa & !Xb & Xc → g` |
//! | 2 | X = {a, b, c}, g false | no Y | none: X is a solution |
//!
//! In general, the [`clauses`] in the [`backend`] take on trust that a gate `∃Y. body` is false. For each
//! gate that a model takes to be false, a search of its own looks for [`counterexamples`]: values of Y
//! under that model. Each gives an [`instance`] of the body, and the clause `instance → ∃Y. body`.
//!
//! - "No model" is right, because each added clause is valid. So every model of the circuit extends to
//!   one of the clauses, up to the [`symmetry`] of its sets.
//! - A model is right, because it is returned only when no gate that it takes to be false has a Y.
//! - The loop ends, because a wrong gate of least depth always yields a new clause, and there are
//!   finitely many.
//!
//! The same loop checks the nodes that a model takes to be reached, by a search for [`paths`].

pub(super) mod backend;
pub(super) mod clauses;
mod counterexamples;
mod instance;
mod paths;
mod recheck;
pub(super) mod symmetry;

use tracing::debug;

use self::backend::{Effort, Literal};
use self::clauses::Clauses;
use self::counterexamples::CounterexampleFinder;
use super::circuit::{Bit, Circuit, Variable};
use super::minors::{self, Finding};
use super::tuning::Rule;
use crate::resources::Exhausted;

/// Returns bits that must be true and are false in the given model; none only if the model is right.
type Cuts<'a> = Box<dyn Fn(&mut Circuit, &Clauses) -> Result<Vec<Bit>, Exhausted> + 'a>;

pub(super) struct Search<'a> {
    pub(super) clauses: Clauses<'a>,
    /// For a demand that the circuit does not have.
    cuts: Option<Cuts<'a>>,
    /// One for each trusted gate, from when a model first takes it to be false.
    finders: Vec<Option<Box<CounterexampleFinder<'a>>>>,
    /// How many models have been refuted.
    rounds: usize,
}

impl<'a> Search<'a> {
    /// A search for inputs that make `root` true.
    pub(super) fn new(circuit: &mut Circuit<'a>, root: Bit) -> Result<Self, Exhausted> {
        let mut clauses = Clauses::new(circuit)?;
        clauses.require(circuit, root)?;
        let finders = Vec::new();
        Ok(Self {
            clauses,
            cuts: None,
            finders,
            rounds: 0,
        })
    }

    pub(super) fn with_cuts(self, cuts: Cuts<'a>) -> Self {
        let cuts = Some(cuts);
        Self { cuts, ..self }
    }

    /// A search that has found inputs that make `root` true, if there are any. It may take any
    /// order of the interchangeable sets among `variables`.
    pub(super) fn solved(
        circuit: &mut Circuit<'a>,
        variables: &[Variable],
        root: Bit,
    ) -> Result<Option<Self>, Exhausted> {
        if root == Bit::FALSE {
            return Ok(None);
        }
        match minors::find(circuit, variables, root)? {
            Some(Finding::Excluded) => return Ok(None),
            Some(Finding::Model(bits)) => {
                let mut search = Self::new(circuit, root)?;
                let model = search.clauses.literals(circuit, bits)?;
                if search.attempt(circuit, &model, circuit.tuning.exhausting_effort)? == Some(true)
                {
                    return Ok(Some(search));
                }
            }
            None => {}
        }
        let ordered = symmetry::order_sets(circuit, variables, root)?;
        let mut search = Self::new(circuit, root)?;
        search.clauses.require(circuit, ordered)?;
        Ok(search.solve(circuit, &[])?.then_some(search))
    }

    pub(super) fn solve(
        &mut self,
        circuit: &mut Circuit<'a>,
        assumptions: &[Literal],
    ) -> Result<bool, Exhausted> {
        Ok(self.attempt(circuit, assumptions, Effort::Full)? == Some(true))
    }

    /// `None` if one call of the solver took more than `effort`.
    pub(super) fn attempt(
        &mut self,
        circuit: &mut Circuit<'a>,
        assumptions: &[Literal],
        effort: Effort,
    ) -> Result<Option<bool>, Exhausted> {
        loop {
            let outcome = self.clauses.backend.solve(assumptions, effort)?;
            if outcome != Some(true) || !self.refine(circuit)? {
                return Ok(outcome);
            }
        }
    }

    /// Adds clauses against the model just found, and tells whether it was wrong.
    pub(super) fn refine(&mut self, circuit: &mut Circuit<'a>) -> Result<bool, Exhausted> {
        self.finders
            .resize_with(self.clauses.trusted.len(), || None);
        let mut refinements = paths::refutations(circuit, &self.clauses)?;
        for (&(gate, literal), finder) in self.clauses.trusted.iter().zip(&mut self.finders) {
            if self.clauses.backend.value(literal) {
                continue;
            }
            let finder = match finder {
                Some(finder) => finder,
                None => finder.insert(CounterexampleFinder::new(circuit, gate)?),
            };
            let instances = finder.instances(circuit, &self.clauses)?;
            refinements.extend(instances.into_iter().map(|instance| (!literal, !instance)));
        }
        let cuts = self
            .cuts
            .as_ref()
            .map(|it| it(circuit, &self.clauses))
            .transpose()?;
        let cuts = cuts.unwrap_or_default();
        for &cut in &cuts {
            self.clauses.require(circuit, cut)?;
        }
        for &(premise, conclusion) in &refinements {
            debug_assert_ne!(conclusion, Bit::TRUE, "it is false in the model");
            let conclusion = self.clauses.literal(circuit, conclusion)?;
            self.clauses.backend.add([!premise, conclusion])?;
        }
        if !refinements.is_empty() {
            circuit.budget.note(Rule::Refine);
            self.rounds += 1;
            if self.rounds.is_power_of_two() {
                let (round, gates) = (self.rounds, circuit.gate_count());
                debug!(
                    "refinement round {round} adds {} clauses; {gates} gates",
                    refinements.len()
                );
            }
        }
        Ok(!refinements.is_empty() || !cuts.is_empty())
    }
}
