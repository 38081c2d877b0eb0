//! Grounds a formula in [`normal`](self::normal) form into a circuit.
//!
//! A quantifier over elements or edges is expanded over its [`candidates`](self::candidates). One
//! over sets becomes a quantifier gate, and so does one over elements that leads straight to it, so
//! that `∀x∀y∀X` is one gate and not n². A gate without free inputs is decided on the spot. A
//! subformula is grounded once for each choice of values for its free variables.
//!
//! Terms get their [`meaning`] in a [`structure`], and [`atoms`], [`closures`] and sums of [`sizes`] become
//! bits. The [`parameters`] of the query are the circuit's inputs.
//!
//! The census grounds formulas too. It knows no edge in advance and must remove every set quantifier,
//! whereas this grounder lives off the indexes of a structure and leaves set quantifiers to the search.

mod atoms;
mod candidates;
mod closures;
pub(super) mod meaning;
pub(super) mod normal;
pub(super) mod parameters;
mod sizes;
pub(super) mod structure;

use std::hash::BuildHasher;
use std::mem;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use self::atoms::is_unknown;
use self::closures::Digraphs;
use self::meaning::{Meaning, Vectors};
use self::normal::conjuncts;
use self::sizes::Tallies;
use self::structure::{Facts, GroundStructure};
use super::circuit::{Bit, Circuit, Gate, Operands, Variable};
use super::search::Search;
use super::tuning::Rule;
use crate::logic::{
    Comparison, Definition, Formula, Node, OrderUse, Quantified, Quantifier, Sort, Term, Var,
};
use crate::resources::Exhausted;
use crate::structure::{Element, Order};

const BYTES_A_MEMO: usize = 112;

/// The meanings of the variables of one definition, by index.
pub(super) type Frame = SmallVec<[Meaning; 8]>;

/// What has been grounded, by the meanings of the free variables.
#[derive(Default)]
struct Memos {
    bits: FxHashMap<(Formula, SmallVec<[Meaning; 3]>), Bit>,
    digraphs: Digraphs,
    tallies: Tallies,
}

pub(super) struct Grounder<'a, 'c> {
    pub(super) circuit: &'c mut Circuit<'a>,
    pub(super) ground: &'c GroundStructure<'c>,
    pub(super) order: Order,
    pub(super) vectors: Vectors,
    /// For formulas without the order, and with it.
    memos: [Memos; 2],
    /// The inputs of the quantifiers with one sort, depth and [outline](Self::outline). So "A is connected"
    /// becomes the gate of "B is connected" when the two sets are swapped. Nested quantifiers differ in depth.
    binders: FxHashMap<(Sort, usize, u64), (Variable, Meaning)>,
    outlines: FxHashMap<Formula, u64>,
    leads_to_set: FxHashMap<(Formula, bool), bool>,
}

impl<'a, 'c> Grounder<'a, 'c> {
    pub(super) fn new(circuit: &'c mut Circuit<'a>, ground: &'c GroundStructure<'c>) -> Self {
        let order = match ground.facts {
            Facts::Given(structure) => structure.order().clone(),
            Facts::Open(_) => Order::Natural,
        };
        Self {
            circuit,
            ground,
            order,
            vectors: Vectors::default(),
            memos: Default::default(),
            binders: FxHashMap::default(),
            outlines: FxHashMap::default(),
            leads_to_set: FxHashMap::default(),
        }
    }

    /// Gives `<` and `succ` another meaning from now on.
    pub(super) fn reorder(&mut self, order: Order) {
        self.order = order;
        self.memos[1] = Memos::default();
        self.vectors.forget_order();
    }

    /// Inputs for a variable of this sort.
    pub(super) fn variable(&mut self, sort: Sort) -> Result<(Variable, Meaning), Exhausted> {
        let variable = self.circuit.variable(sort, self.ground.domain(sort))?;
        let entries = (0..).map(Element::at).zip(variable.inputs());
        Ok((variable, self.vector(entries)?))
    }

    /// Whether the inputs of `variable` describe a value.
    pub(super) fn is_value(&mut self, variable: Variable) -> Result<Bit, Exhausted> {
        let mut conditions = Vec::new();
        if !variable.sort.is_set() {
            conditions.push(self.circuit.exactly(1, variable.inputs().collect())?);
        }
        if matches!(self.ground.facts, Facts::Open(_)) {
            for (number, input) in variable.inputs().enumerate() {
                let exists = self.ground.has(variable.sort, Element::at(number));
                conditions.push(self.circuit.or([!input, exists])?);
            }
        }
        self.circuit.and(conditions)
    }

    pub(super) fn definition(
        &mut self,
        definition: &Definition,
        arguments: &[Meaning],
    ) -> Result<Bit, Exhausted> {
        self.circuit.meter.spend(definition.frame())?;
        self.formula(definition.body(), &mut frame(definition, arguments))
    }

    pub(super) fn meanings<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        frame: &Frame,
    ) -> Result<Frame, Exhausted> {
        terms
            .into_iter()
            .map(|term| self.meaning(term, frame))
            .collect()
    }

    pub(super) fn formula(
        &mut self,
        formula: &Formula,
        frame: &mut Frame,
    ) -> Result<Bit, Exhausted> {
        self.circuit.meter.spend(4)?;
        let meanings = formula.free().iter().map(|var| frame[var.index()]);
        let is_costly = match formula.node() {
            Node::Quantified(_) | Node::Sizes(_) => true,
            Node::Closure(closure) => is_unknown(&closure.arguments[1], frame),
            Node::And(_) | Node::Iff(..) => formula.shape().depth > self.circuit.tuning.shallow,
            Node::Atom(atom) => self.is_costly(atom, frame),
            Node::Truth(_) | Node::Not(_) | Node::Or(_) | Node::Call(..) => false,
        };
        if !is_costly {
            return self.node(formula, frame);
        }
        let key = (formula.clone(), meanings.collect());
        if let Some(&bit) = self.memos(formula).bits.get(&key) {
            return Ok(bit);
        }
        let bit = self.node(formula, frame)?;
        self.circuit
            .memory
            .grow(BYTES_A_MEMO + size_of_val(&key.1[..]))?;
        self.memos(formula).bits.insert(key, bit);
        Ok(bit)
    }

    fn memos(&mut self, formula: &Formula) -> &mut Memos {
        &mut self.memos[usize::from(formula.shape().order != OrderUse::None)]
    }

    fn node(&mut self, formula: &Formula, frame: &mut Frame) -> Result<Bit, Exhausted> {
        match formula.node() {
            Node::Truth(value) => Ok(Bit::constant(*value)),
            Node::Atom(atom) => self.atom(atom, frame),
            Node::Not(body) => Ok(!self.formula(body, frame)?),
            Node::And(operands) => {
                let mut bits = Operands::new();
                for operand in operands {
                    match self.formula(operand, frame)? {
                        Bit::FALSE => return Ok(Bit::FALSE),
                        bit => bits.push(bit),
                    }
                }
                self.flat_and(bits)
            }
            Node::Iff(left, right) => {
                let (left, right) = (self.formula(left, frame)?, self.formula(right, frame)?);
                Ok(!self.circuit.xor(left, right)?)
            }
            Node::Quantified(quantified) => match self.leads_to_set(formula, true) {
                true => self.block(formula, frame),
                false => self.expand(quantified, frame),
            },
            Node::Call(definition, terms) => {
                let arguments = self.meanings(terms, frame)?;
                self.definition(definition, &arguments)
            }
            Node::Closure(closure) => self.closure(closure, frame),
            Node::Sizes(sizes) => self.sizes(sizes, frame),
            Node::Or(_) => unreachable!("the normal form has no `|`"),
        }
    }

    fn flat_and(&mut self, bits: impl IntoIterator<Item = Bit>) -> Result<Bit, Exhausted> {
        let mut flat = Operands::new();
        for bit in bits {
            match self.circuit.gate(bit) {
                Gate::And(inner)
                    if bit.is_positive()
                        && inner.len() <= self.circuit.tuning.flattened_operands =>
                {
                    flat.extend_from_slice(inner);
                }
                _ => flat.push(bit),
            }
        }
        self.circuit.and(flat)
    }

    fn expand(&mut self, quantified: &Quantified, frame: &mut Frame) -> Result<Bit, Exhausted> {
        let var = quantified.binder.var;
        let (Comparison::AtLeast(mut missing @ 1..), true) = quantified.quantifier.as_count()
        else {
            unreachable!("the normal form has only `∃` and `∃≥k`");
        };
        let hidden = frame[var.index()];
        let mut bits = Vec::new();
        for value in self.values(var, &quantified.body, frame)? {
            match self.satisfies(var, value, &quantified.body, frame)? {
                Bit::FALSE => {}
                Bit::TRUE => missing -= 1,
                bit => bits.push(bit),
            }
            if missing == 0 {
                break;
            }
        }
        frame[var.index()] = hidden;
        match missing {
            1 => Ok(!self.flat_and(bits.into_iter().map(|bit| !bit))?),
            _ => self.circuit.at_least(missing, bits),
        }
    }

    /// Whether `value` exists and satisfies `body`. It overwrites the place of `var` in `frame`.
    #[inline]
    fn satisfies(
        &mut self,
        var: Var,
        value: Element,
        body: &Formula,
        frame: &mut Frame,
    ) -> Result<Bit, Exhausted> {
        frame[var.index()] = Meaning::One(value);
        let holds = self.formula(body, frame)?;
        self.circuit
            .and([holds, self.ground.has(var.sort(), value)])
    }

    /// The values of `var` that may satisfy `body`, each with whether it does, in any order.
    fn members(
        &mut self,
        var: Var,
        body: &Formula,
        frame: &mut Frame,
    ) -> Result<Vec<(Element, Bit)>, Exhausted> {
        let (hidden, mut members) = (frame[var.index()], Vec::new());
        for value in self.values(var, body, frame)? {
            match self.satisfies(var, value, body, frame)? {
                Bit::FALSE => {}
                bit => members.push((value, bit)),
            }
        }
        frame[var.index()] = hidden;
        Ok(members)
    }

    /// A hash of the kinds of node in `formula`, which knows nothing of its variables.
    fn outline(&mut self, formula: &Formula) -> Result<u64, Exhausted> {
        if let Some(&known) = self.outlines.get(formula) {
            return Ok(known);
        }
        let mut outline = FxBuildHasher.hash_one(mem::discriminant(formula.node()));
        for child in formula.node().children() {
            self.circuit.meter.spend(8)?;
            outline = FxBuildHasher.hash_one((outline, self.outline(child)?));
        }
        self.circuit.memory.grow(BYTES_A_MEMO)?;
        self.outlines.insert(formula.clone(), outline);
        Ok(outline)
    }

    /// Whether `formula`, or its negation, is an `∃` over sets under nothing but `∃` and `&`.
    fn leads_to_set(&mut self, formula: &Formula, positive: bool) -> bool {
        if !formula.shape().binds_sets && !formula.shape().binds_edge_sets {
            return false;
        }
        let key = (formula.clone(), positive);
        if let Some(&known) = self.leads_to_set.get(&key) {
            return known;
        }
        let leads = match formula.node() {
            Node::Not(body) => self.leads_to_set(body, !positive),
            Node::Call(definition, _) => self.leads_to_set(definition.body(), positive),
            Node::And(_) if positive => conjuncts(formula)
                .iter()
                .any(|it| self.leads_to_set(it, true)),
            Node::Quantified(it) if positive && it.quantifier == Quantifier::Exists => {
                it.binder.var.sort().is_set() || self.leads_to_set(&it.body, true)
            }
            Node::Truth(_)
            | Node::Atom(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Iff(..)
            | Node::Quantified(_)
            | Node::Closure(_)
            | Node::Sizes(_) => false,
        };
        self.leads_to_set.insert(key, leads);
        leads
    }

    /// The gate for a run of `∃`.
    #[inline(never)]
    fn block(&mut self, mut formula: &Formula, frame: &Frame) -> Result<Bit, Exhausted> {
        let (mut frame, mut block, mut conditions) = (frame.clone(), Vec::new(), Vec::new());
        while let Node::Quantified(quantified) = formula.node()
            && self.leads_to_set(formula, true)
        {
            let var = quantified.binder.var;
            if !var.sort().is_set() {
                self.circuit.budget.note(Rule::ChooseElement);
            }
            let key = (var.sort(), formula.shape().depth, self.outline(formula)?);
            if !self.binders.contains_key(&key) {
                let inputs = self.variable(var.sort())?;
                self.binders.insert(key, inputs);
            }
            let (variable, meaning) = self.binders[&key];
            frame[var.index()] = meaning;
            conditions.push(self.is_value(variable)?);
            block.push(variable);
            formula = &quantified.body;
        }
        conditions.push(self.formula(formula, &mut frame)?);
        let body = self.circuit.and(conditions)?;
        close(self.circuit, block, body)
    }
}

pub(super) fn frame(definition: &Definition, arguments: &[Meaning]) -> Frame {
    let mut frame = smallvec![Meaning::Unknown; definition.frame()];
    for (binder, &meaning) in definition.parameters().iter().zip(arguments) {
        frame[binder.var.index()] = meaning;
    }
    frame
}

/// `∃ block. body`, merged with the quantifier gates among the conjuncts of `body`.
#[inline(never)]
fn close(circuit: &mut Circuit, mut block: Vec<Variable>, mut body: Bit) -> Result<Bit, Exhausted> {
    let mut conjuncts = circuit.conjuncts(body)?;
    let is_gate = |bit: &Bit| bit.is_positive() && matches!(circuit.gate(*bit), Gate::Exists(..));
    for index in conjuncts
        .iter()
        .positions(is_gate)
        .take(circuit.tuning.merged_gates)
        .collect_vec()
    {
        let others = circuit.cone(&[&conjuncts[..index], &conjuncts[index + 1..]].concat())?;
        let taken = circuit.bound_variables(&others);
        if let Gate::Exists(inner, matrix) = circuit.gate(conjuncts[index])
            && !inner
                .iter()
                .any(|it| taken.contains(it) || block.contains(it))
        {
            circuit.budget.note(Rule::MergeGates);
            block.extend(inner.iter());
            conjuncts[index] = *matrix;
            body = circuit.and(conjuncts.iter().copied())?;
        }
    }
    let gate = circuit.exists(Rc::from(&block[..]), body)?;
    if gate.is_constant() || !circuit.support(&[gate])?.is_empty() {
        return Ok(gate);
    }
    circuit.budget.note(Rule::DecideClosedGate);
    Ok(Bit::constant(
        Search::solved(circuit, &block, body)?.is_some(),
    ))
}
