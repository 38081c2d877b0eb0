//! Opens the conjunctions and disjunctions at the top of a circuit.
//!
//! `!a | (b & (c | d))` becomes the clauses `!a | b` and `!a | c | d`. A clause with two conjunctions keeps them as
//! they are, since to multiply those out could take exponential space.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::engines::sat::circuit::{Bit, Circuit, Gate};
use crate::resources::Exhausted;

/// A disjunction of bits that are not constant.
pub(crate) type Clause = SmallVec<[Bit; 4]>;

/// The most bits that are copied into each clause of a conjunction beside them.
const LONGEST_PREFIX: usize = 6;

pub(crate) struct Flattener {
    opened: FxHashSet<Bit>,
    /// The operands that may still be read of gates that were opened before. So the clauses stay linear in
    /// the circuit, however much of it is shared.
    allowance: usize,
}

impl Flattener {
    pub(crate) fn new(circuit: &Circuit) -> Self {
        Self {
            opened: FxHashSet::default(),
            allowance: 1024 + 4 * circuit.gate_count(),
        }
    }

    fn may_open(&mut self, gate: Bit, operands: usize) -> bool {
        if self.opened.insert(gate) {
            return true;
        }
        self.allowance = self.allowance.saturating_sub(operands);
        self.allowance > 0
    }

    /// Clauses whose conjunction is `root`. A gate that `is_whole` is not opened. The root itself always is.
    pub(crate) fn clauses(
        &mut self,
        circuit: &mut Circuit,
        root: Bit,
        is_whole: impl Fn(Bit) -> bool,
    ) -> Result<Vec<Clause>, Exhausted> {
        self.opened.remove(&root);
        let (mut clauses, mut pending) = (Vec::new(), vec![(Clause::new(), smallvec![root])]);
        'clauses: while let Some((mut clause, mut cases)) = pending.pop() {
            let cases: &mut Clause = &mut cases;
            let mut gates = Clause::new();
            while let Some(bit) = cases.pop() {
                circuit.meter.spend(8)?;
                match circuit.gate(bit) {
                    Gate::True if bit.is_positive() => continue 'clauses,
                    Gate::True => {}
                    Gate::Input(..) => clause.push(bit),
                    _ if is_whole(bit) => clause.push(bit),
                    Gate::And(operands)
                        if !bit.is_positive() && self.may_open(bit, operands.len()) =>
                    {
                        cases.extend(operands.iter().map(|&it| !it));
                    }
                    _ => gates.push(bit),
                }
            }
            let only = gates
                .first()
                .filter(|_| gates.len() == 1 && clause.len() <= LONGEST_PREFIX);
            match only.map(|&it| (it, circuit.gate(it))) {
                Some((bit, Gate::And(operands)))
                    if bit.is_positive() && self.may_open(bit, operands.len()) =>
                {
                    pending.extend(
                        operands
                            .iter()
                            .rev()
                            .map(|&it| (clause.clone(), smallvec![it])),
                    );
                }
                Some((bit, &Gate::Xor([a, b]))) if self.may_open(bit, 4) => {
                    let b = b.signed_like(bit);
                    pending.extend(
                        [[a, b], [!a, !b]].map(|it| (clause.clone(), Clause::from_slice(&it))),
                    );
                }
                _ => {
                    clause.extend(gates);
                    clause.sort_unstable();
                    clause.dedup();
                    if clause.windows(2).all(|it| it[0] != !it[1]) {
                        clauses.push(clause);
                    }
                }
            }
        }
        Ok(clauses)
    }
}
