//! Decides one sentence on very many graphs of one size.
//!
//! The sentence is compiled once, to a [`circuit`] whose only inputs are the possible edges:
//! [`ground`] expands the first-order quantifiers, and [`eliminate`] the set quantifiers. The
//! [`program`] then runs it on rows of bits with one bit for each graph, so hundreds of graphs cost
//! one operation for each wire.

mod circuit;
mod eliminate;
mod ground;
mod program;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Instant;

use tracing::debug;

use self::circuit::{Circuit, DEEPEST};
use self::program::Program;
use self::tuning::{Rule, Tuning};
use crate::logic::Definition;
use crate::resources::{Budget, stack};
use crate::structure::{Builder, Kind};

/// A sentence, compiled for the graphs on the vertices 0 to n − 1. `<` and `succ` follow the numbers.
#[derive(Debug)]
pub struct Census(Program);

impl Census {
    /// The most vertices.
    pub const LARGEST: usize = 64;

    /// `None` if that takes more than `steps`, each about a hash look-up, or more than the budget; and
    /// for anything but a sentence over `E`. A [`Solver`](crate::Solver) has none of these limits.
    pub fn compile(
        sentence: &Definition,
        size: usize,
        steps: usize,
        budget: &Budget,
    ) -> Option<Self> {
        Self::compile_with(Tuning::TUNED, sentence, size, steps, budget)
    }

    fn compile_with(
        tuning: Tuning,
        sentence: &Definition,
        size: usize,
        steps: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let is_fit = sentence.is_well_formed()
            && sentence.parameters().is_empty()
            && sentence.depth() <= DEEPEST;
        let empty = Builder::new(Kind::Graph, budget).finish().ok()?;
        if !is_fit || size > Self::LARGEST || empty.provides(&sentence.vocabulary()).is_err() {
            return None;
        }
        let compile = || {
            let mut circuit = Circuit::new(tuning, steps, budget);
            let start = Instant::now();
            let root = ground::sentence(&mut circuit, sentence, size).ok();
            let (gates, time) = (circuit.gate_count(), start.elapsed());
            let outcome = if root.is_some() {
                "compiled"
            } else {
                "gave up"
            };
            debug!("the census for {size} vertices {outcome} with {gates} gates, after {time:.1?}");
            Some(Self(Program::new(&circuit, root?, Self::words(size))))
        };
        stack::with_room(4 * DEEPEST, compile).ok()?
    }

    /// How many numbers make up a graph of this size.
    pub fn words(size: usize) -> usize {
        (size * size.saturating_sub(1) / 2).div_ceil(64).max(1)
    }

    /// The value on each graph. `graphs` has them one after another, each in [`words`](Self::words)
    /// numbers whose bits count from the highest of the first. The edge between u < v is bit
    /// v(v − 1)/2 + u, as in graph6.
    pub fn decide(&self, graphs: &[u64]) -> Vec<bool> {
        self.0.run(graphs)
    }
}
