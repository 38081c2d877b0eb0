//! Decides circuits with quantifier gates, by counterexample-guided refinement (after Janota,
//! Klieber, Marques-Silva and Clarke, "Solving QBF with counterexample guided refinement", 2012).
//!
//! The clauses are an abstraction: every model of the circuit extends to one of theirs. If a model
//! takes `∃Y. body` to be false, a search of its own looks for a Y under that model; each that it
//! finds gives the valid clause `body[Y] → ∃Y. body`. A wrong gate of least depth always yields a new
//! such clause, and there are finitely many, so the loop ends.

use std::rc::Rc;

use itertools::Itertools;

use super::backend::{Effort, Literal};
use super::circuit::{Bit, Circuit, Gate, Variable};
use super::clauses::Clauses;
use super::instance::Instances;
use super::symmetry;
use crate::budget::{Exhausted, Reservation};

/// The most counterexamples that one gate gives against one model.
const CUTS: usize = 64;

/// For a counterexample that is smaller than the first, or apart from it.
const SIDE_EFFORT: Effort = Effort::Conflicts(50);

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
        Ok(!lessons.is_empty())
    }
}

/// Looks for values of the variables of one quantifier gate, given those of its free inputs.
struct Critic<'a> {
    search: Search<'a>,
    block: Rc<[Variable]>,
    /// The free inputs, with their literals in `search`.
    free: Vec<(Bit, Literal)>,
    /// Breaks the symmetry of the block.
    ordered: Literal,
    /// The literals of the block's first set.
    members: Vec<Literal>,
    instances: Instances,
    _memory: Reservation<'a>,
}

impl<'a> Critic<'a> {
    fn new(circuit: &mut Circuit<'a>, gate: Bit) -> Result<Box<Self>, Exhausted> {
        let Gate::Exists(block, body) = circuit.gate(gate).clone() else {
            unreachable!("only quantifier gates are trusted");
        };
        let mut search = Search::new(circuit, body)?;
        let clauses = &mut search.clauses;
        let support = circuit.support(&[gate])?;
        let literals = clauses.literals(circuit, support.iter().copied())?;
        let ordered = symmetry::order_sets(circuit, &block, body)?;
        let set = block.iter().find(|variable| variable.sort.is_set());
        let instances = Instances::new(circuit, block.clone(), body)?;
        Ok(Box::new(Self {
            free: support.into_iter().zip(literals).collect(),
            ordered: clauses.literal(circuit, ordered)?,
            members: clauses.literals(circuit, set.into_iter().flat_map(|set| set.inputs()))?,
            _memory: circuit.budget.reserve(instances.bytes())?,
            instances,
            block,
            search,
        }))
    }

    /// Instances of the body that are true in the model of `outer`; none only if the gate is false.
    ///
    /// Their first sets are minimal and disjoint. Against a claim of connectivity, that gives one
    /// cut for each component, from about three calls of the solver each.
    fn objections(
        &mut self,
        circuit: &mut Circuit<'a>,
        outer: &Clauses,
    ) -> Result<Vec<Bit>, Exhausted> {
        let given = self
            .free
            .iter()
            .map(|&(input, literal)| literal.signed(outer.value(input)));
        let given = given.collect_vec();
        if !self
            .search
            .solve(circuit, &[&given[..], &[self.ordered]].concat())?
        {
            return Ok(Vec::new());
        }
        let mut cell = (0..self.members.len()).collect_vec();
        let (mut unsearched, mut instances) = (Vec::new(), Vec::new());
        loop {
            let values = self.shrink(circuit, &given, cell, &mut unsearched)?;
            instances.push(self.instances.instance(circuit, &values)?);
            cell = loop {
                let Some(cell) = unsearched.pop().filter(|_| instances.len() < CUTS) else {
                    return Ok(instances.into_iter().unique().collect());
                };
                if self.finds_within(circuit, &given, &cell, None)? {
                    break cell;
                }
            };
        }
    }

    /// The values of the block in a minimal counterexample, starting from the one just found in
    /// `cell`. The parts of the cell that are cut off on the way go to `unsearched`.
    fn shrink(
        &mut self,
        circuit: &mut Circuit<'a>,
        given: &[Literal],
        mut cell: Vec<usize>,
        unsearched: &mut Vec<Vec<usize>>,
    ) -> Result<Vec<Vec<bool>>, Exhausted> {
        loop {
            let clauses = &mut self.search.clauses;
            let read =
                |variable: &Variable| variable.inputs().map(|bit| clauses.value(bit)).collect();
            let values = self.block.iter().map(read).collect();
            let is_chosen = |&member: &usize| clauses.backend.value(self.members[member]);
            let (chosen, rest): (Vec<_>, Vec<_>) = cell.into_iter().partition(is_chosen);
            if chosen.is_empty() {
                return Ok(values);
            }
            unsearched.extend((!rest.is_empty()).then_some(rest));
            cell = chosen;
            let smaller = clauses.backend.literal()?;
            let dropped = cell.iter().map(|&member| !self.members[member]);
            clauses.backend.add(dropped.chain([!smaller]))?;
            if !self.finds_within(circuit, given, &cell, Some(smaller))? {
                self.search.clauses.backend.retire(smaller);
                return Ok(values);
            }
        }
    }

    /// Whether a little effort finds a counterexample whose first set lies in the ascending `cell`.
    fn finds_within(
        &mut self,
        circuit: &mut Circuit<'a>,
        given: &[Literal],
        cell: &[usize],
        also: Option<Literal>,
    ) -> Result<bool, Exhausted> {
        let mut inside = cell.iter().peekable();
        let outside = self.members.iter().enumerate();
        let outside = outside.filter(|(member, _)| inside.next_if_eq(&member).is_none());
        let absent = outside.map(|(_, &literal)| !literal);
        let assumptions = given
            .iter()
            .copied()
            .chain(absent)
            .chain(also)
            .collect_vec();
        Ok(self.search.attempt(circuit, &assumptions, SIDE_EFFORT)? == Some(true))
    }
}
