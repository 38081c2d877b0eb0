//! Counts literals in unary, as far as is asked for (Martins, Joshi, Manquinho and Lynce,
//! "Incremental cardinality constraints for MaxSAT", 2014). Counting n literals to k takes O(n k)
//! clauses.

use crate::engines::sat::search::backend::{Backend, Literal};
use crate::resources::Exhausted;

pub(super) struct Totalizer {
    len: usize,
    /// The one at index i is true if more than i of the literals are.
    outputs: Vec<Literal>,
    halves: Option<Box<[Totalizer; 2]>>,
}

impl Totalizer {
    /// There is at least one literal.
    pub(super) fn new(literals: &[Literal]) -> Self {
        let (left, right) = literals.split_at(literals.len() / 2);
        let halves = (!left.is_empty()).then(|| Box::new([left, right].map(Self::new)));
        Self {
            len: literals.len(),
            outputs: if halves.is_some() {
                Vec::new()
            } else {
                literals.to_vec()
            },
            halves,
        }
    }

    /// A literal that is true if more than `count` of the literals are; `None` if there are no more.
    pub(super) fn more_than(
        &mut self,
        backend: &mut Backend,
        count: usize,
    ) -> Result<Option<Literal>, Exhausted> {
        if let Some([left, right]) = self.halves.as_deref_mut() {
            left.more_than(backend, count)?;
            right.more_than(backend, count)?;
            for total in self.outputs.len() + 1..=self.len.min(count + 1) {
                let output = backend.literal()?;
                for part in total.saturating_sub(right.len)..=total.min(left.len) {
                    let premises = [(&*left, part), (&*right, total - part)].into_iter();
                    let premises = premises
                        .filter_map(|(half, least)| Some(!half.outputs[least.checked_sub(1)?]));
                    backend.add(premises.chain([output]))?;
                }
                self.outputs.push(output);
            }
        }
        Ok(self.outputs.get(count).copied())
    }
}
