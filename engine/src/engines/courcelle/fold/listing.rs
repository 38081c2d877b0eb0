//! The semiring of sets of assignments, as a circuit of disjoint unions and products.
//!
//! The assignment that puts nothing anywhere is kept out of the circuit, so every gate yields at
//! least one leaf and no branch is a dead end. A walk through it takes time linear in the circuit
//! plus the output (Amarilli, Bourhis, Jachiet and Mengel, *A circuit-based approach to efficient
//! enumeration*).

use super::Semiring;
use crate::engines::courcelle::schedule::Leaf;
use crate::resources::{Budget, Exhausted, Meter, Reservation};

#[derive(Clone, Copy)]
enum Gate {
    Single(Leaf, u32),
    Union(u32, u32),
    Product(u32, u32),
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Assignments {
    has_blank: bool,
    /// The others.
    gate: Option<u32>,
    /// Saturates.
    count: usize,
}

pub(crate) struct Circuit<'a> {
    gates: Vec<Gate>,
    /// A set of this many takes no more.
    limit: usize,
    memory: Reservation<'a>,
}

impl<'a> Circuit<'a> {
    pub(crate) fn new(limit: usize, budget: &'a Budget) -> Self {
        Self {
            gates: Vec::new(),
            limit,
            memory: budget.empty_reservation(),
        }
    }

    /// Calls `visit` with the leaves and choices of up to `limit` of the assignments.
    pub(crate) fn each(
        &self,
        all: Assignments,
        meter: &mut Meter,
        mut visit: impl FnMut(&[(Leaf, u32)]) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        if all.has_blank {
            visit(&[])?;
        }
        let mut chosen = Vec::new();
        // Linked lists of the gates that an assignment still needs, each link with the next.
        let mut links: Vec<(u32, Option<usize>)> = Vec::new();
        // A branch not yet taken: its gate, what follows it, and the lengths of `chosen` and `links`.
        let mut branches = Vec::from_iter(all.gate.map(|gate| (gate, None, 0, 0)));
        for _ in usize::from(all.has_blank)..self.limit {
            let Some((mut gate, mut rest, kept, linked)) = branches.pop() else {
                break;
            };
            chosen.truncate(kept);
            links.truncate(linked);
            loop {
                meter.spend(2)?;
                match self.gates[gate as usize] {
                    Gate::Union(first, second) => {
                        branches.push((second, rest, chosen.len(), links.len()));
                        gate = first;
                    }
                    Gate::Product(first, second) => {
                        links.push((second, rest));
                        (gate, rest) = (first, Some(links.len() - 1));
                    }
                    Gate::Single(leaf, choice) => {
                        chosen.push((leaf, choice));
                        let Some(link) = rest else {
                            break;
                        };
                        (gate, rest) = links[link];
                    }
                }
            }
            meter.spend(chosen.len())?;
            visit(&chosen)?;
        }
        Ok(())
    }

    fn add(&mut self, gate: Gate) -> Result<u32, Exhausted> {
        if self.gates.len() == self.gates.capacity() {
            self.memory.grow(size_of_val(&self.gates[..]))?;
        }
        self.gates.push(gate);
        (self.gates.len() - 1)
            .try_into()
            .map_err(|_| Exhausted::Memory)
    }
}

impl Semiring for Circuit<'_> {
    type Value = Assignments;

    fn one(&self) -> Assignments {
        Assignments {
            has_blank: true,
            gate: None,
            count: 1,
        }
    }

    fn single(&mut self, leaf: Leaf, choice: u32) -> Result<Assignments, Exhausted> {
        Ok(Assignments {
            has_blank: false,
            gate: Some(self.add(Gate::Single(leaf, choice))?),
            count: 1,
        })
    }

    fn add_product(
        &mut self,
        sum: &mut Assignments,
        left: &Assignments,
        right: &Assignments,
    ) -> Result<(), Exhausted> {
        if sum.count >= self.limit {
            return Ok(());
        }
        let both = left
            .gate
            .zip(right.gate)
            .map(|(left, right)| self.add(Gate::Product(left, right)))
            .transpose()?;
        let parts = [
            left.gate.filter(|_| right.has_blank),
            right.gate.filter(|_| left.has_blank),
            both,
        ];
        for gate in parts.into_iter().flatten() {
            // The new gate goes first, so that the walk does not descend a long chain for one answer.
            sum.gate = Some(match sum.gate {
                Some(earlier) => self.add(Gate::Union(gate, earlier))?,
                None => gate,
            });
        }
        sum.has_blank |= left.has_blank && right.has_blank;
        sum.count = sum
            .count
            .saturating_add(left.count.saturating_mul(right.count));
        Ok(())
    }

    fn bytes(_: &Assignments) -> usize {
        0
    }
}
