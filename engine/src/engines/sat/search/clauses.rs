//! Turns gates into clauses, each only in the directions in which it is used (Plaisted and
//! Greenbaum, "A structure-preserving clause form translation", 1986).
//!
//! A literal that is true in a model implies its bit, with two exceptions that are left to the
//! [`search`](super) to check: that a quantifier gate is false, and that a node of a network is reached.
//! That a quantifier gate is true is witnessed by fresh inputs. What is required outright becomes plain
//! clauses, without literals for the conjunctions on top.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::backend::{Backend, Literal};
use super::paths::Claim;
use super::symmetry;
use crate::engines::sat::circuit::{Bit, Circuit, Gate, Variable};
use crate::engines::sat::tuning::Rule;
use crate::resources::Exhausted;

struct Encoded {
    literal: Literal,
    /// Whether the literal implies the gate, and whether its negation implies the gate's.
    implies: [bool; 2],
}

pub(crate) struct Clauses<'a> {
    pub(crate) backend: Backend<'a>,
    /// The quantifier gates that a model may wrongly take to be false, with their literals.
    pub(crate) trusted: Vec<(Bit, Literal)>,
    /// For each network, the nodes that a model may wrongly take to be reached.
    pub(super) claims: BTreeMap<Bit, Vec<Claim>>,
    encoded: FxHashMap<Bit, Encoded>,
    /// Bits whose clauses are yet to be written, with the literal that is to imply each.
    pending: Vec<(Literal, Bit)>,
}

impl<'a> Clauses<'a> {
    pub(crate) fn new(circuit: &Circuit<'a>) -> Result<Self, Exhausted> {
        Ok(Self {
            backend: Backend::new(circuit.budget)?,
            trusted: Vec::new(),
            claims: BTreeMap::new(),
            encoded: FxHashMap::default(),
            pending: Vec::new(),
        })
    }

    pub(crate) fn require(&mut self, circuit: &mut Circuit, bit: Bit) -> Result<(), Exhausted> {
        self.imply(circuit, None, bit)?;
        self.flush(circuit)
    }

    /// A literal that implies `bit`. That of an input is equivalent to it.
    pub(crate) fn literal(
        &mut self,
        circuit: &mut Circuit,
        bit: Bit,
    ) -> Result<Literal, Exhausted> {
        let literal = self.promise(circuit, bit)?;
        self.flush(circuit)?;
        Ok(literal)
    }

    pub(crate) fn literals(
        &mut self,
        circuit: &mut Circuit,
        bits: impl IntoIterator<Item = Bit>,
    ) -> Result<Vec<Literal>, Exhausted> {
        let bits = bits.into_iter();
        bits.map(|bit| self.literal(circuit, bit)).collect()
    }

    /// Makes the solver try these inputs or negated inputs first. No clause may have them yet.
    pub(crate) fn prefer(&mut self, bits: &[Bit]) -> Result<(), Exhausted> {
        for bit in bits {
            let literal = self.backend.literal()?.signed(!bit.is_positive());
            let implies = [true; 2];
            self.encoded
                .insert(bit.unsigned(), Encoded { literal, implies });
        }
        Ok(())
    }

    /// The value in the model just found of an input, a constant, or an arc of a network with claims.
    pub(crate) fn value(&self, bit: Bit) -> bool {
        let encoded = self.encoded.get(&bit.unsigned());
        let is_true = |encoded: &Encoded| self.backend.value(encoded.literal);
        (bit.is_constant() || encoded.is_some_and(is_true)) == bit.is_positive()
    }

    fn promise(&mut self, circuit: &mut Circuit, bit: Bit) -> Result<Literal, Exhausted> {
        circuit.meter.spend(8)?;
        let is_input = circuit.is_input(bit);
        let encoded = match self.encoded.get_mut(&bit.unsigned()) {
            Some(encoded) => encoded,
            None => {
                // The solver starts from empty sets, and from gates that demand nothing.
                let literal = self
                    .backend
                    .literal()?
                    .signed(is_input || bit.is_positive());
                let implies = [is_input; 2];
                let entry = self.encoded.entry(bit.unsigned());
                entry.or_insert(Encoded { literal, implies })
            }
        };
        let literal = encoded.literal.signed(bit.is_positive());
        if !std::mem::replace(&mut encoded.implies[usize::from(!bit.is_positive())], true) {
            self.pending.push((literal, bit));
        }
        Ok(literal)
    }

    fn flush(&mut self, circuit: &mut Circuit) -> Result<(), Exhausted> {
        while let Some((literal, bit)) = self.pending.pop() {
            self.define(circuit, literal, bit)?;
        }
        Ok(())
    }

    /// Makes `literal`, which stands for `bit`, imply it.
    fn define(
        &mut self,
        circuit: &mut Circuit,
        literal: Literal,
        bit: Bit,
    ) -> Result<(), Exhausted> {
        let guard = Some(literal);
        match circuit.gate(bit).clone() {
            Gate::And(operands) if bit.is_positive() => {
                // The gates of a counting network have two operands, and must keep their literals.
                let is_wide = operands.len() > 2;
                for operand in operands {
                    let is_short = circuit.gate(operand).operands().len() <= 4;
                    match is_wide && is_short && !operand.is_positive() {
                        true => self.imply_conjunct(circuit, guard, operand)?,
                        false => self.clause(circuit, guard, [operand])?,
                    }
                }
                Ok(())
            }
            Gate::Exists(block, body) if bit.is_positive() => {
                let witnessed = witnessed(circuit, &block, body)?;
                self.imply(circuit, guard, witnessed)
            }
            Gate::Exists(..) => {
                self.trusted.push((!bit, !literal));
                Ok(())
            }
            Gate::Reached(gate, node) => {
                let network = circuit.network(gate);
                if bit.is_positive() {
                    self.claim(circuit, gate, (node, literal))?;
                }
                let is_entered = circuit.is_crossed(gate, network.arcs_into(node))?;
                self.imply(circuit, guard, is_entered.signed_like(bit))
            }
            _ => self.imply(circuit, guard, bit),
        }
    }

    /// To check a claim takes the value of each arc, so their literals are made equivalent to them.
    fn claim(
        &mut self,
        circuit: &mut Circuit,
        network: Bit,
        claim: Claim,
    ) -> Result<(), Exhausted> {
        if !self.claims.contains_key(&network) {
            for arc in circuit.network(network).arcs() {
                self.promise(circuit, arc.is_open)?;
                self.promise(circuit, !arc.is_open)?;
            }
        }
        self.claims.entry(network).or_default().push(claim);
        Ok(())
    }

    fn imply(
        &mut self,
        circuit: &mut Circuit,
        guard: Option<Literal>,
        bit: Bit,
    ) -> Result<(), Exhausted> {
        let mut conjuncts = circuit.conjuncts(bit)?.into_iter();
        conjuncts.try_for_each(|conjunct| self.imply_conjunct(circuit, guard, conjunct))
    }

    fn imply_conjunct(
        &mut self,
        circuit: &mut Circuit,
        guard: Option<Literal>,
        bit: Bit,
    ) -> Result<(), Exhausted> {
        let positive = bit.is_positive();
        match circuit.gate(bit).clone() {
            Gate::True if !positive => self.clause(circuit, guard, []),
            Gate::And(operands) if !positive => {
                self.clause(circuit, guard, operands.into_iter().map(|bit| !bit))
            }
            Gate::Xor([a, b]) => {
                self.clause(circuit, guard, [a, b.signed(positive)])?;
                self.clause(circuit, guard, [!a, b.signed(!positive)])
            }
            Gate::AtLeast(least, operands) => {
                let least = least as usize;
                let width = if positive {
                    operands.len() - least + 1
                } else {
                    least
                };
                if !has_few_subsets(operands.len(), width, circuit.tuning.spelled_out) {
                    circuit.budget.note(Rule::SortForThreshold);
                    let network = circuit.threshold(least, &operands)?;
                    return self.clause(circuit, guard, [network.signed(positive)]);
                }
                circuit.budget.note(Rule::SpellOutThreshold);
                let signed = operands.iter().map(|operand| operand.signed(positive));
                let mut subsets = signed.combinations(width);
                subsets.try_for_each(|subset| self.clause(circuit, guard, subset))
            }
            _ => self.clause(circuit, guard, [bit]),
        }
    }

    fn clause(
        &mut self,
        circuit: &mut Circuit,
        guard: Option<Literal>,
        bits: impl IntoIterator<Item = Bit>,
    ) -> Result<(), Exhausted> {
        let mut clause: SmallVec<[Literal; 8]> = guard.map(|guard| !guard).into_iter().collect();
        for bit in bits {
            clause.push(self.promise(circuit, bit)?);
        }
        self.backend.add(clause)
    }
}

/// Whether `len` things have at most `most` subsets of this `size`.
fn has_few_subsets(len: usize, size: usize, most: usize) -> bool {
    let next = |count: usize, taken| Some(count * (len - taken) / (taken + 1));
    let mut steps = 0..size.min(len - size);
    let count = steps.try_fold(1, |count, taken| {
        next(count, taken).filter(|&it| it <= most)
    });
    count.is_some()
}

/// `body` with fresh inputs for `block`, and with their symmetry broken.
pub(crate) fn witnessed(
    circuit: &mut Circuit,
    block: &[Variable],
    body: Bit,
) -> Result<Bit, Exhausted> {
    let mut fresh = Vec::new();
    for variable in block {
        fresh.push(circuit.variable(variable.sort, variable.len())?);
    }
    let image = |input| {
        let mut pairs = block.iter().zip(&fresh);
        let renamed = pairs.find_map(|(old, new)| Some(new.input(old.member(input)?)));
        renamed.unwrap_or(input)
    };
    let cone = circuit.cone(&[body])?;
    let body = circuit.substitute(&[body], &cone, image)?[0];
    let ordered = symmetry::order_sets(circuit, &fresh, body)?;
    circuit.and([body, ordered])
}
