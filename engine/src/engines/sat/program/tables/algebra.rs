//! What an entry of a table holds: a least cost with its assignment, or a number of assignments.

use crate::engines::sat::program::{Program, Purpose};
use crate::primitives::Count;
use crate::resources::{Budget, Exhausted, Reservation};

pub(super) trait Algebra {
    type Value: Clone;
    const PURPOSE: Purpose;

    /// For the empty assignment.
    fn one() -> Self::Value;

    /// For either of two sets of assignments.
    fn add(sum: &mut Self::Value, other: Self::Value);

    /// For two sets of assignments to different variables, put together. Both have been kept.
    fn times(left: &Self::Value, right: &Self::Value) -> Self::Value;

    /// Adds that `variable` is true to a value that has been kept.
    fn choose(&self, _value: &mut Self::Value, _variable: usize) {}

    /// Called on each value that stays in a table.
    fn keep(&mut self, _value: &mut Self::Value) -> Result<(), Exhausted> {
        Ok(())
    }

    /// Takes some of the assignments away. Only counts do.
    fn subtract(_sum: &mut Self::Value, _part: Self::Value) {}

    fn is_zero(_value: &Self::Value) -> bool {
        false
    }

    /// Whether a search for one answer can do with `value` in place of `other`.
    fn is_as_good(_value: &Self::Value, _other: &Self::Value) -> bool {
        false
    }

    fn heap_bytes(_value: &Self::Value) -> usize {
        0
    }
}

pub(super) struct Counting;

impl Algebra for Counting {
    type Value = Count;
    const PURPOSE: Purpose = Purpose::Count;

    fn one() -> Count {
        Count::Small(1)
    }

    #[inline]
    fn add(sum: &mut Count, other: Count) {
        sum.add(other);
    }

    #[inline]
    fn times(left: &Count, right: &Count) -> Count {
        left.product(right)
    }

    fn subtract(sum: &mut Count, part: Count) {
        sum.subtract(part);
    }

    fn is_zero(value: &Count) -> bool {
        *value == Count::ZERO
    }

    fn heap_bytes(value: &Count) -> usize {
        8 * value.words()
    }
}

/// A set of variables: 0 for none, a variable for itself, and any later number for one of the unions.
type Set = u32;

#[derive(Clone, Copy)]
pub(super) struct Best {
    cost: u32,
    /// The true variables are those of both. The second is empty once the value is kept.
    sets: [Set; 2],
}

pub(super) struct Cheapest<'a> {
    program: &'a Program,
    unions: Vec<[Set; 2]>,
    memory: Reservation<'a>,
}

impl<'a> Cheapest<'a> {
    pub(super) fn new(program: &'a Program, budget: &'a Budget) -> Self {
        Self {
            program,
            unions: Vec::new(),
            memory: budget.empty_reservation(),
        }
    }

    pub(super) fn solution(&self, best: Best) -> Vec<bool> {
        let (mut values, mut pending) = (
            vec![false; self.program.variables.len()],
            best.sets.to_vec(),
        );
        values[0] = true;
        while let Some(set) = pending.pop() {
            match (set as usize).checked_sub(values.len()) {
                Some(union) => pending.extend(self.unions[union]),
                None => values[set as usize] = true,
            }
        }
        values
    }
}

impl Algebra for Cheapest<'_> {
    type Value = Best;
    const PURPOSE: Purpose = Purpose::Minimise;

    fn one() -> Best {
        Best {
            cost: 0,
            sets: [0; 2],
        }
    }

    #[inline]
    fn add(sum: &mut Best, other: Best) {
        if other.cost < sum.cost {
            *sum = other;
        }
    }

    #[inline]
    fn times(left: &Best, right: &Best) -> Best {
        debug_assert!(left.sets[1] == 0 && right.sets[1] == 0);
        Best {
            cost: left.cost + right.cost,
            sets: [left.sets[0], right.sets[0]],
        }
    }

    fn choose(&self, value: &mut Best, variable: usize) {
        debug_assert_eq!(value.sets[1], 0);
        value.cost += u32::from(self.program.variables[variable].is_costly);
        value.sets[1] = variable as Set;
    }

    #[inline]
    fn keep(&mut self, value: &mut Best) -> Result<(), Exhausted> {
        if value.sets.contains(&0) {
            value.sets = [value.sets[0] | value.sets[1], 0];
            return Ok(());
        }
        if self.unions.len() == self.unions.capacity() {
            let more = self.unions.len().max(64);
            self.memory.grow(more * size_of::<[Set; 2]>())?;
            self.unions.reserve_exact(more);
        }
        let set = Set::try_from(self.program.variables.len() + self.unions.len());
        self.unions.push(value.sets);
        value.sets = [set.map_err(|_| Exhausted::Memory)?, 0];
        Ok(())
    }

    fn is_as_good(value: &Best, other: &Best) -> bool {
        value.cost <= other.cost
    }
}
