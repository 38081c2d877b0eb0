//! Sums over all satisfying assignments in a semiring. The automaton is deterministic, so each
//! assignment has exactly one derivation.

pub(super) mod counting;
pub(super) mod listing;

use super::Rule;
use super::pass::Pass;
use super::schedule::{Leaf, Schedule, Step};
use super::tables::Keep;
use crate::engines::method::Problem;
use crate::resources::{Exhausted, Reservation};

/// A value stands for a set of assignments on a piece. The default is the empty set.
pub(super) trait Semiring {
    type Value: Clone + Default;

    /// The one assignment that puts nothing anywhere.
    fn one(&self) -> Self::Value;

    /// The one assignment that puts `leaf` in the parameters of the bits of `choice`.
    fn single(&mut self, leaf: Leaf, choice: u32) -> Result<Self::Value, Exhausted>;

    /// Adds the combinations of `left` and `right`, none of which `sum` has, to `sum`.
    fn add_product(
        &mut self,
        sum: &mut Self::Value,
        left: &Self::Value,
        right: &Self::Value,
    ) -> Result<(), Exhausted>;

    /// The memory that a value holds outside itself.
    fn bytes(value: &Self::Value) -> usize;
}

pub(super) fn fold<S: Semiring>(
    problem: Problem,
    schedule: &Schedule,
    semiring: &mut S,
) -> Result<S::Value, Exhausted> {
    let mut pass = Pass::new(problem, schedule, Keep::All);
    let mut meter = problem.budget.meter();
    let unit = [semiring.one()];
    let mut stack: Vec<(Vec<S::Value>, Option<Reservation>)> = Vec::new();
    let (mut sums, mut leaf_values) = (Vec::new(), Vec::new());
    for &step in &schedule.steps {
        if pass.tables.is_full() {
            pass.resume(&pass.snapshot())?;
        }
        let transition = pass.take(step)?;
        if pass.entries(transition) == 0 {
            problem.budget.note(Rule::StopAtEmptyTable);
            return Ok(S::Value::default());
        }
        if let Step::Push(leaf) | Step::Attach(_, leaf) = step {
            let own = pass.leaf(leaf)?;
            let counts = schedule.leaves[leaf.kind as usize].0.counts;
            leaf_values.clear();
            leaf_values.resize(pass.entries(own), S::Value::default());
            for arrow in &pass.tables.transition(own).arrows {
                let value = if counts && arrow.left != 0 {
                    semiring.single(leaf, arrow.left)?
                } else {
                    semiring.one()
                };
                semiring.add_product(&mut leaf_values[arrow.entry as usize], &value, &unit[0])?;
            }
        }
        let popped = if let Step::Join(_) = step {
            stack.pop()
        } else {
            None
        };
        let right = match (step, &popped) {
            (Step::Push(_), _) => {
                stack.push((leaf_values.clone(), None));
                continue;
            }
            (Step::Attach(..), _) => &leaf_values[..],
            (_, Some((values, _))) => values,
            (_, None) => &unit,
        };
        let (left, memory) = stack
            .last_mut()
            .expect("a schedule pushes each piece that it uses");
        sums.clear();
        sums.resize(pass.entries(transition), S::Value::default());
        for arrow in &pass.tables.transition(transition).arrows {
            let (left, right) = (&left[arrow.left as usize], &right[arrow.right as usize]);
            meter.spend(1 + (S::bytes(left) + S::bytes(right)) / 32)?;
            semiring.add_product(&mut sums[arrow.entry as usize], left, right)?;
        }
        std::mem::swap(left, &mut sums);
        let bytes = size_of_val(&left[..]) + left.iter().map(S::bytes).sum::<usize>();
        *memory = None;
        *memory = (bytes > 4096)
            .then(|| problem.budget.reserve(2 * bytes))
            .transpose()?;
    }
    let mut total = S::Value::default();
    for entry in pass.finish()?.1 {
        semiring.add_product(&mut total, &stack[0].0[entry], &unit[0])?;
    }
    Ok(total)
}
