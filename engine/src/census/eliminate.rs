//! Removes a block of existential set quantifiers from a circuit, by cases on one member at a time.
//!
//! Take "some X has the vertex 0, lacks 2, and no edge leaves or enters it" on three vertices. Write
//! x0, x1, x2 for the *choices* of X, and e01, e02, e12 for the edges. The body is
//!
//! ```text
//! x0 & !x2 & (e01 → x0 = x1) & (e02 → x0 = x2) & (e12 → x1 = x2)
//! ```
//!
//! | split on | the cases that are not false |
//! |---|---|
//! | x2 | `x0 & (e01 → x0 = x1) & (e02 → !x0) & (e12 → !x1)` |
//! | x1 | `x0 & (e01 → !x0) & (e02 → !x0)`, and `!e12 & x0 & (e02 → !x0)`, of which `!e12` is set aside |
//! | x0 | `!e01 & !e02`, and `!e02` |
//!
//! So the result is `(!e01 & !e02) | (!e12 & !e02)`, which has no choice left. Each step is an equivalence:
//!
//! - `∃x φ` is `φ[false] | φ[true]`, and `∃` distributes over `|`.
//! - `∃x (ψ & φ)` is `ψ & ∃x φ` if ψ lacks x. Equal remainders φ are then solved once, as in dynamic
//!   programming.
//! - `φ | ψ` is ψ if φ implies ψ, so such a case is dropped. In a colouring, that removes the cases
//!   which give a vertex two colours.
//!
//! The second step pushes a quantifier inwards, as `sat` and `local` do on formulas. It has to be done
//! here, on the circuit, because most of its chances arise only when a case has been chosen.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Rule;
use super::circuit::{Choice, Circuit, DEEPEST, TooLarge, Wire, Wires};

#[derive(Default)]
pub(super) struct Eliminator {
    /// For a gate: what it is if its last choice is false, and if it is true.
    halves: FxHashMap<usize, [Wire; 2]>,
    /// For a wire: what it is without the block of its last choice.
    results: FxHashMap<Wire, Wire>,
    nesting: usize,
}

impl Eliminator {
    /// Whether some choices at `depth`, which is the deepest, make `wire` true.
    pub(super) fn exists(
        &mut self,
        circuit: &mut Circuit,
        wire: Wire,
        depth: u8,
    ) -> Result<Wire, TooLarge> {
        debug_assert!(circuit.last_choice(wire).depth <= depth);
        if circuit.last_choice(wire).depth < depth {
            return Ok(wire);
        } else if let Some(&known) = self.results.get(&wire) {
            return Ok(known);
        } else if self.nesting > DEEPEST {
            return Err(TooLarge);
        }
        let Some(operands) = circuit.operands(wire).cloned() else {
            return Ok(Wire::TRUE);
        };
        self.nesting += 1;
        let (inside, outside): (Wires, Wires) = operands
            .iter()
            .copied()
            .partition(|&it| circuit.last_choice(it).depth == depth);
        let result = if wire.is_positive() && !outside.is_empty() {
            circuit.budget.note(Rule::FactorOut);
            let inside = circuit.and(inside)?;
            let inside = self.exists(circuit, inside, depth)?;
            circuit.and(outside.into_iter().chain([inside]))?
        } else {
            let cases = match wire.is_positive() {
                true => self.cases(circuit, wire)?,
                false => {
                    circuit.budget.note(Rule::DistributeBlock);
                    operands.iter().map(|&it| !it).collect()
                }
            };
            let results: Wires = cases
                .into_iter()
                .map(|case| self.exists(circuit, case, depth))
                .try_collect()?;
            circuit.or(results)?
        };
        self.nesting -= 1;
        circuit.reserve_entry()?;
        self.results.insert(wire, result);
        Ok(result)
    }

    /// What `wire` becomes under the choices for its last member, less the cases that imply another.
    fn cases(&mut self, circuit: &mut Circuit, wire: Wire) -> Result<Wires, TooLarge> {
        circuit.budget.note(Rule::SplitOnMember);
        let depth = circuit.tuning.implication_depth;
        let first = Choice {
            set: 0,
            ..circuit.last_choice(wire)
        };
        let (mut pending, mut cases) = (vec![wire], Wires::new());
        while let Some(case) = pending.pop() {
            circuit.spend(1)?;
            if circuit.last_choice(case) >= first {
                pending.extend(self.halves(circuit, case)?.into_iter().rev());
            } else if case != Wire::FALSE {
                let mut steps = 0;
                if cases
                    .iter()
                    .any(|&other| implies(circuit, case, other, depth, &mut steps))
                {
                    circuit.budget.note(Rule::DropLaterCase);
                } else {
                    let before = cases.len();
                    cases.retain(|other| !implies(circuit, *other, case, depth, &mut steps));
                    if cases.len() < before {
                        circuit.budget.note(Rule::DropEarlierCase);
                    }
                    cases.push(case);
                }
                circuit.spend(steps / 8)?;
            }
        }
        Ok(cases)
    }

    fn halves(&mut self, circuit: &mut Circuit, wire: Wire) -> Result<[Wire; 2], TooLarge> {
        let halves = match (self.halves.get(&wire.index()), circuit.operands(wire)) {
            (Some(&known), _) => known,
            (None, None) => [Wire::FALSE, Wire::TRUE],
            (None, Some(operands)) => {
                let (last, mut sides) = (
                    circuit.last_choice(wire),
                    [operands.clone(), operands.clone()],
                );
                for at in 0..sides[0].len() {
                    if circuit.last_choice(sides[0][at]) == last {
                        [sides[0][at], sides[1][at]] = self.halves(circuit, sides[0][at])?;
                    }
                }
                let [without, with] = sides;
                let halves = [circuit.and(without)?, circuit.and(with)?];
                self.halves.insert(wire.index(), halves);
                halves
            }
        };
        Ok(halves.map(|half| half.signed(wire.is_positive())))
    }
}

/// True only if `premise` implies `conclusion`, as their shapes show.
fn implies(
    circuit: &Circuit,
    premise: Wire,
    conclusion: Wire,
    depth: usize,
    steps: &mut usize,
) -> bool {
    *steps += 1;
    if premise == conclusion || depth == 0 || *steps > circuit.tuning.implication_steps {
        return premise == conclusion;
    }
    let mut follows = |premise, conclusion| implies(circuit, premise, conclusion, depth - 1, steps);
    let gate = |wire: Wire, positive| {
        circuit
            .operands(wire)
            .filter(|_| wire.is_positive() == positive)
    };
    let conjuncts = gate(premise, true).map_or(&[][..], |it| it);
    if let Some(all) = gate(conclusion, true) {
        all.iter()
            .all(|&it| conjuncts.binary_search(&it).is_ok() || follows(premise, it))
    } else if let Some(all) = gate(premise, false) {
        all.iter().all(|&it| follows(!it, conclusion))
    } else {
        conjuncts.iter().any(|&it| follows(it, conclusion))
            || gate(conclusion, false)
                .is_some_and(|any| any.iter().any(|&it| follows(premise, !it)))
    }
}
