//! Looks for values of the variables of one quantifier gate, given those of its free inputs.
//!
//! Any counterexample would be sound; these are chosen to rule out many models. Let the gate say that
//! some Y splits X, on the path a – b – c – d – e with X = {a, e}.
//!
//! 1. *Shrink.* The first set is made minimal, and further ones are sought in what it leaves out. That
//!    gives one counterexample for each component, here {a} and {e}, from about three calls of the solver
//!    each.
//! 2. *Stretch.* The free sets are then made as large as they can be while some Y that agrees with the
//!    present one still splits them. That moves the cut to a minimal separator, here a single vertex.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Search;
use super::backend::Literal;
use super::clauses::Clauses;
use super::instance::Instances;
use super::symmetry;
use crate::engines::sat::circuit::{Bit, Circuit, Gate, Variable};
use crate::engines::sat::tuning::Rule;
use crate::resources::{Exhausted, Reservation};

/// The value of each input of each variable of the block.
type Values = Vec<Vec<bool>>;

pub(super) struct CounterexampleFinder<'a> {
    search: Search<'a>,
    block: Rc<[Variable]>,
    /// The free inputs in ascending order, with their literals in `search`.
    free: Vec<(Bit, Literal)>,
    /// Breaks the symmetry of the block.
    ordered: Literal,
    /// The literals of the block's first set.
    members: Vec<Literal>,
    instances: Instances,
    _memory: Reservation<'a>,
}

impl<'a> CounterexampleFinder<'a> {
    pub(super) fn new(circuit: &mut Circuit<'a>, gate: Bit) -> Result<Box<Self>, Exhausted> {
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
    pub(super) fn instances(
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
            let instance = match self.stretched(circuit, outer, &values)? {
                Some(instance) => instance,
                None => self.instances.instance(circuit, &values)?,
            };
            instances.push(self.instances.simplified(circuit, instance)?);
            cell = loop {
                let Some(cell) = unsearched
                    .pop()
                    .filter(|_| instances.len() < circuit.tuning.counterexamples)
                else {
                    return Ok(instances.into_iter().unique().collect());
                };
                if self.finds_within(circuit, &given, &cell, None)? {
                    circuit.budget.note(Rule::DisjointCounterexample);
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
    ) -> Result<Values, Exhausted> {
        let mut switches = Vec::new();
        let values = loop {
            let values = self.values();
            let clauses = &mut self.search.clauses;
            let is_chosen = |&member: &usize| clauses.backend.value(self.members[member]);
            let (chosen, rest): (Vec<_>, Vec<_>) = cell.into_iter().partition(is_chosen);
            if chosen.is_empty() {
                break values;
            }
            unsearched.extend((!rest.is_empty()).then_some(rest));
            cell = chosen;
            let smaller = clauses.backend.literal()?;
            let dropped = cell.iter().map(|&member| !self.members[member]);
            clauses.backend.add_while(smaller, dropped);
            switches.push(smaller);
            if !self.finds_within(circuit, given, &cell, Some(smaller))? {
                break values;
            }
            circuit.budget.note(Rule::ShrinkCounterexample);
        };
        for switch in switches {
            self.search.clauses.backend.retire(switch);
        }
        Ok(values)
    }

    fn values(&self) -> Values {
        let value = |input| self.search.clauses.value(input);
        let row = |variable: &Variable| variable.inputs().map(value).collect();
        self.block.iter().map(row).collect()
    }

    /// An instance that is true in the model of `outer`, from a counterexample for larger free sets
    /// that agrees with `values` on the members of the present ones.
    fn stretched(
        &mut self,
        circuit: &mut Circuit<'a>,
        outer: &Clauses,
        values: &Values,
    ) -> Result<Option<Bit>, Exhausted> {
        let (mut kept, mut added, mut occupied) = (Vec::new(), Vec::new(), FxHashSet::default());
        for &(input, literal) in &self.free {
            let place = circuit
                .place(input)
                .filter(|place| self.block.iter().any(|it| it.sort == place.0));
            if outer.value(input) || place.is_none() {
                kept.push(literal.signed(outer.value(input)));
                occupied.extend(place);
            } else {
                added.push(literal);
            }
        }
        if added.is_empty() {
            return Ok(None);
        }
        for (variable, row) in self.block.iter().zip(values) {
            for (input, &value) in variable.inputs().zip(row) {
                if circuit
                    .place(input)
                    .is_none_or(|place| occupied.contains(&place))
                {
                    kept.push(self.search.clauses.literal(circuit, input.signed(value))?);
                }
            }
        }
        let backend = &mut self.search.clauses.backend;
        let (mut separator, effort) = (Vec::new(), circuit.tuning.side_effort);
        while backend.solve(&[&kept[..], &added].concat(), effort)? == Some(false) {
            match added.iter().position(|&literal| backend.failed(literal)) {
                Some(at) if separator.len() < circuit.tuning.widest_cut => {
                    separator.push(added.remove(at))
                }
                _ => return Ok(None),
            }
        }
        kept.extend(added);
        for literal in separator {
            kept.push(literal);
            if backend.solve(&kept, effort)? != Some(true) {
                kept.pop();
            }
        }
        if backend.solve(&kept, effort)? != Some(true) {
            return Ok(None);
        }
        let instance = self.instances.instance(circuit, &self.values())?;
        let is_free = |input| self.free.binary_search_by_key(&input, |it| it.0).is_ok();
        let image = |input| {
            if is_free(input) {
                Bit::constant(outer.value(input))
            } else {
                input
            }
        };
        let cone = circuit.cone(&[instance])?;
        let holds = circuit.substitute(&[instance], &cone, image)? == [Bit::TRUE];
        if holds {
            circuit.budget.note(Rule::StretchCounterexample);
        }
        Ok(holds.then_some(instance))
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
        let effort = circuit.tuning.side_effort;
        Ok(self.search.attempt(circuit, &assumptions, effort)? == Some(true))
    }
}
