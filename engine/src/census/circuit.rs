//! Hash-consed conjunctions of any number of wires, each of which may be negated.
//!
//! `sat` has a circuit of its own, with more kinds of gate, which it turns into clauses. This one is
//! run as code, so it has one kind. Its conjunctions are always flat and each gate knows its last
//! [`Choice`], which is what [`eliminate`](super::eliminate) factors and splits by.

use std::collections::BTreeMap;
use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Tuning;
use crate::logic::SumTest;
use crate::primitives::Signed;
use crate::resources::{Budget, Exhausted, Meter, Reservation};

/// The most gates on a path, and the deepest formula. Everything here recurses along both.
pub(super) const DEEPEST: usize = 1500;

/// What a gate takes, with its entries in all tables.
const BYTES_A_GATE: usize = 160;

/// The compilation is given up.
pub(super) struct TooLarge;

impl From<Exhausted> for TooLarge {
    fn from(_: Exhausted) -> Self {
        Self
    }
}

/// A gate or its negation.
pub(super) type Wire = Signed;

pub(super) type Wires = SmallVec<[Wire; 6]>;

/// Whether a set has a member. Choices are eliminated from the greatest down, so inner quantifiers go
/// first, and the sets of one block decide on one member together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Choice {
    /// The blocks of set quantifiers around it, its own included.
    pub(super) depth: u8,
    pub(super) member: u16,
    /// Its place in the block.
    pub(super) set: u8,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// By its bit in a graph.
    Edge(usize),
    Choice(Choice),
    /// Sorted, and none is itself a conjunction.
    And(Wires),
}

pub(super) struct Circuit<'a> {
    pub(super) tuning: Tuning,
    pub(super) budget: &'a Budget,
    gates: IndexSet<Gate, FxBuildHasher>,
    /// For each gate, the greatest choice that it depends on, and its height.
    facts: Vec<(Choice, usize)>,
    steps: usize,
    meter: Meter<'a>,
    memory: Reservation<'a>,
}

impl<'a> Circuit<'a> {
    pub(super) fn new(tuning: Tuning, steps: usize, budget: &'a Budget) -> Self {
        Self {
            tuning,
            budget,
            gates: IndexSet::from_iter([Gate::And(Wires::new())]),
            facts: vec![(Choice::default(), 0)],
            steps,
            meter: budget.meter(),
            memory: budget.empty_reservation(),
        }
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.steps = self.steps.checked_sub(steps).ok_or(TooLarge)?;
        Ok(self.meter.spend(steps)?)
    }

    /// Counts an entry of a table that is kept beside the circuit.
    pub(super) fn reserve_entry(&self) -> Result<(), TooLarge> {
        Ok(self.memory.grow(BYTES_A_GATE)?)
    }

    pub(super) fn gate_count(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn gate(&self, index: usize) -> &Gate {
        &self.gates[index]
    }

    /// Those of the gate behind a wire, whatever its sign; `None` for an input.
    pub(super) fn operands(&self, wire: Wire) -> Option<&Wires> {
        match self.gate(wire.index()) {
            Gate::And(operands) => Some(operands),
            Gate::Edge(_) | Gate::Choice(_) => None,
        }
    }

    pub(super) fn last_choice(&self, wire: Wire) -> Choice {
        self.facts[wire.index()].0
    }

    pub(super) fn intern(&mut self, gate: Gate) -> Result<Wire, TooLarge> {
        let (index, is_new) = self.gates.insert_full(gate);
        if is_new {
            let (facts, operands) = match self.gate(index) {
                Gate::Edge(_) => ((Choice::default(), 0), 0),
                Gate::Choice(choice) => ((*choice, 0), 0),
                Gate::And(operands) => {
                    let all = operands.iter().map(|it| self.facts[it.index()]);
                    (
                        all.fold((Choice::default(), 0), |a, b| {
                            (a.0.max(b.0), a.1.max(b.1 + 1))
                        }),
                        operands.len(),
                    )
                }
            };
            self.facts.push(facts);
            self.memory
                .grow(BYTES_A_GATE + operands * size_of::<Wire>())?;
            if facts.1 > DEEPEST || index >= 1 << 30 {
                return Err(TooLarge);
            }
        }
        Ok(Wire::at(index))
    }

    pub(super) fn and(&mut self, wires: impl IntoIterator<Item = Wire>) -> Result<Wire, TooLarge> {
        let mut all = Wires::new();
        for wire in wires {
            match self.operands(wire) {
                _ if wire == Wire::FALSE => return Ok(Wire::FALSE),
                Some(operands) if wire.is_positive() => all.extend_from_slice(operands),
                _ => all.push(wire),
            }
        }
        self.spend(1 + all.len() / 4)?;
        all.sort_unstable();
        all.dedup();
        match all[..] {
            [only] => Ok(only),
            _ if all.windows(2).any(|pair| pair[0] == !pair[1]) => Ok(Wire::FALSE),
            _ => self.intern(Gate::And(all)),
        }
    }

    pub(super) fn or(&mut self, wires: impl IntoIterator<Item = Wire>) -> Result<Wire, TooLarge> {
        self.and(wires.into_iter().map(Wire::not)).map(Wire::not)
    }

    pub(super) fn choose(
        &mut self,
        condition: Wire,
        then: Wire,
        otherwise: Wire,
    ) -> Result<Wire, TooLarge> {
        let cases = [
            self.or([!condition, then])?,
            self.or([condition, otherwise])?,
        ];
        self.and(cases)
    }

    pub(super) fn at_least(&mut self, wires: &[Wire], count: u64) -> Result<Wire, TooLarge> {
        if count > wires.len() as u64 {
            return Ok(Wire::FALSE);
        }
        // Entry i says that at least i of the wires so far are true.
        let mut reached = vec![Wire::FALSE; count as usize + 1];
        reached[0] = Wire::TRUE;
        for &wire in wires {
            for number in (1..reached.len()).rev() {
                let one_more = self.and([wire, reached[number - 1]])?;
                reached[number] = self.or([reached[number], one_more])?;
            }
        }
        Ok(reached[count as usize])
    }

    /// Whether the weights of the true wires add up to a number that passes `test`.
    pub(super) fn sum(&mut self, terms: &[(Wire, i64)], test: SumTest) -> Result<Wire, TooLarge> {
        let reduced = |sum: i128| match test {
            SumTest::AtLeast(_) | SumTest::Exactly(_) => sum,
            SumTest::Residue { modulus, .. } => sum.rem_euclid(modulus.into()),
        };
        // For each number, whether the wires so far add up to it.
        let mut sums = BTreeMap::from([(0, Wire::TRUE)]);
        for &(wire, weight) in terms {
            let before = std::mem::take(&mut sums);
            let shifted = |sum: i128, sign: i128| reduced(sum + sign * i128::from(weight));
            let was = |sum| before.get(&sum).copied().unwrap_or(Wire::FALSE);
            for sum in before.keys().flat_map(|&sum| [sum, shifted(sum, 1)]) {
                let is_sum = self.choose(wire, was(shifted(sum, -1)), was(sum))?;
                sums.extend((is_sum != Wire::FALSE).then_some((sum, is_sum)));
            }
        }
        sums.retain(|&sum, _| test.holds(sum));
        self.or(sums.into_values())
    }

    /// The transitive closure of a square matrix, by Warshall's algorithm.
    pub(super) fn transitive(&mut self, matrix: &mut [Vec<Wire>]) -> Result<(), TooLarge> {
        for middle in 0..matrix.len() {
            let onwards = matrix[middle].clone();
            for (from, row) in matrix.iter_mut().enumerate() {
                let first = row[middle];
                for (to, (entry, &second)) in row.iter_mut().zip(&onwards).enumerate() {
                    if from != middle && to != middle {
                        let through = self.and([first, second])?;
                        *entry = self.or([*entry, through])?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn residue(
        &mut self,
        wires: &[Wire],
        modulus: u64,
        remainder: u64,
    ) -> Result<Wire, TooLarge> {
        let modulus = modulus.min(wires.len() as u64 + 1) as usize;
        let mut residues: Vec<Wire> = (0..modulus).map(|it| Wire::constant(it == 0)).collect();
        for &wire in wires {
            let next = (0..modulus)
                .map(|it| self.choose(wire, residues[(it + modulus - 1) % modulus], residues[it]));
            residues = next.collect::<Result<_, _>>()?;
        }
        Ok(usize::try_from(remainder)
            .ok()
            .and_then(|it| residues.get(it).copied())
            .unwrap_or(Wire::FALSE))
    }
}
