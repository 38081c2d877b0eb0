//! Decides circuits with quantifier gates, by counterexample-guided refinement (after Janota,
//! Klieber, Marques-Silva and Clarke, "Solving QBF with counterexample guided refinement", 2012).
//!
//! The clauses are an abstraction: every model of the circuit extends to one of theirs. If a model
//! takes `∃Y. body` to be false, a search of its own looks for a Y under that model; each that it
//! finds gives the valid clause `body[Y] → ∃Y. body`. A wrong gate of least depth always yields a new
//! such clause, and there are finitely many, so the loop ends.

use super::backend::{Effort, Literal};
use super::circuit::{Bit, Circuit, Variable};
use super::clauses::Clauses;
use super::critic::Critic;
use super::symmetry;
use super::tuning::Rule;
use crate::resources::Exhausted;

pub(super) struct Search<'a> {
    pub(super) clauses: Clauses<'a>,
    /// One for each trusted gate, from when a model first takes it to be false.
    critics: Vec<Option<Box<Critic<'a>>>>,
}

impl<'a> Search<'a> {
    /// A search for inputs that make `root` true.
    pub(super) fn new(circuit: &mut Circuit<'a>, root: Bit) -> Result<Self, Exhausted> {
        let mut clauses = Clauses::new(circuit)?;
        clauses.require(circuit, root)?;
        let critics = Vec::new();
        Ok(Self { clauses, critics })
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
        self.critics
            .resize_with(self.clauses.trusted.len(), || None);
        let mut lessons = Vec::new();
        for (&(gate, literal), critic) in self.clauses.trusted.iter().zip(&mut self.critics) {
            if self.clauses.backend.value(literal) {
                continue;
            }
            let critic = match critic {
                Some(critic) => critic,
                None => critic.insert(Critic::new(circuit, gate)?),
            };
            let instances = critic.objections(circuit, &self.clauses)?;
            lessons.extend(instances.into_iter().map(|instance| (literal, instance)));
        }
        for &(literal, instance) in &lessons {
            let refuted = self.clauses.literal(circuit, !instance)?;
            self.clauses.backend.add([literal, refuted])?;
        }
        if !lessons.is_empty() {
            circuit.budget.note(Rule::Refine);
        }
        Ok(!lessons.is_empty())
    }
}
