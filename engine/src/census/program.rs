//! A circuit as straight-line code on rows of bits, with one bit for each graph.

use super::circuit::{Circuit, Gate, Wire};
use crate::primitives::Signed;

/// The words of a row.
const WIDTH: usize = 8;

type Row = [u64; WIDTH];

/// The first registers hold the edges. The others are used again once their value is dead, so that
/// they stay in the cache.
#[derive(Debug)]
pub(super) struct Program {
    /// Of one graph.
    words: usize,
    registers: usize,
    /// For each gate: its register, and how many operands it has.
    gates: Vec<[u32; 2]>,
    /// Registers or their negations.
    operands: Vec<Signed>,
    /// The register of the result.
    output: Signed,
}

impl Program {
    pub(super) fn new(circuit: &Circuit, root: Wire, words: usize) -> Self {
        // An operand comes before its gate, so going backwards meets its last use first.
        let mut last_use = vec![None; root.index() + 1];
        last_use[root.index()] = Some(usize::MAX);
        for gate in (0..=root.index()).rev() {
            if let (Some(_), Gate::And(operands)) = (last_use[gate], circuit.gate(gate)) {
                operands
                    .iter()
                    .for_each(|operand| _ = last_use[operand.index()].get_or_insert(gate));
            }
        }
        let mut program = Self {
            words,
            registers: 64 * words,
            gates: Vec::new(),
            operands: Vec::new(),
            output: Signed::TRUE,
        };
        let (mut register, mut free) = (vec![0; root.index() + 1], Vec::new());
        for gate in (0..=root.index()).filter(|&gate| last_use[gate].is_some()) {
            register[gate] = match circuit.gate(gate) {
                Gate::Edge(bit) => *bit as u32,
                Gate::Choice(_) => unreachable!("a sentence leaves no choice"),
                Gate::And(operands) => {
                    program.operands.extend(
                        operands
                            .iter()
                            .map(|it| Signed::at(register[it.index()] as usize).signed_like(*it)),
                    );
                    free.extend(
                        operands
                            .iter()
                            .filter(|it| {
                                last_use[it.index()] == Some(gate)
                                    && circuit.operands(**it).is_some()
                            })
                            .map(|it| register[it.index()]),
                    );
                    let own = free.pop().unwrap_or(program.registers as u32);
                    program.registers = program.registers.max(own as usize + 1);
                    program.gates.push([own, operands.len() as u32]);
                    own
                }
            };
        }
        program.output = Signed::at(register[root.index()] as usize).signed_like(root);
        program
    }

    pub(super) fn run(&self, graphs: &[u64]) -> Vec<bool> {
        let (mut rows, mut values) = (
            vec![[0; WIDTH]; self.registers],
            Vec::with_capacity(graphs.len() / self.words),
        );
        for batch in graphs.chunks(64 * WIDTH * self.words) {
            self.fill(&mut rows, batch);
            let mut rest = &self.operands[..];
            for &[own, count] in &self.gates {
                let (operands, mut row) = (
                    rest.split_off(..count as usize).unwrap_or_default(),
                    [!0; WIDTH],
                );
                for &operand in operands {
                    let (other, sign) = (
                        &rows[operand.index()],
                        u64::from(!operand.is_positive()).wrapping_neg(),
                    );
                    row = std::array::from_fn(|word| row[word] & (other[word] ^ sign));
                }
                rows[own as usize] = row;
            }
            let (row, is_negated) = (rows[self.output.index()], !self.output.is_positive());
            values.extend(
                (0..batch.len() / self.words)
                    .map(|graph| ((row[graph / 64] << (graph % 64)) >> 63 == 1) != is_negated),
            );
        }
        values
    }

    /// Gives each edge its row.
    fn fill(&self, rows: &mut [Row], batch: &[u64]) {
        for (column, graphs) in batch.chunks(64 * self.words).enumerate() {
            for word in 0..self.words {
                let square = std::array::from_fn(|graph| {
                    graphs.get(graph * self.words + word).copied().unwrap_or(0)
                });
                for (row, bits) in rows[64 * word..].iter_mut().zip(transposed(square)) {
                    row[column] = bits;
                }
            }
        }
    }
}

/// Swaps the two off-diagonal quarters of ever smaller squares. Columns count from the highest bit.
fn transposed(mut square: [u64; 64]) -> [u64; 64] {
    let mut mask = u64::from(u32::MAX);
    for side in [32, 16, 8, 4, 2, 1] {
        for block in square.chunks_exact_mut(2 * side) {
            let (upper, lower) = block.split_at_mut(side);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper ^ (*lower >> side)) & mask;
                (*upper, *lower) = (*upper ^ difference, *lower ^ (difference << side));
            }
        }
        mask ^= mask << (side / 2);
    }
    square
}
