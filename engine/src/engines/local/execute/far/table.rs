//! The values of a term in one variable, stored so that any range of them is summed at once.

use std::ops::Range;
use std::sync::Arc;

use super::apart::{Reducer, Stop};
use super::expression::Expression;
use super::linear::Linear;
use crate::engines::local::normalise::form::Binding;
use crate::resources::Reservation;
use crate::structure::Element;

pub(super) struct Table<'a> {
    sums: Sums<'a>,
    _memory: Reservation<'a>,
}

/// Entry i of a list of sums is the sum of the first i values.
pub(super) enum Sums<'a> {
    Truths(Vec<u32>),
    Numbers(Vec<i128>),
    /// Simpler terms, and by how much the term differs from them at a few `positions`.
    Changes {
        base: Base<'a>,
        positions: Vec<u32>,
        sums: Vec<i128>,
    },
}

/// A constant and multiples of tables.
pub(super) struct Base<'a>(pub(super) i128, pub(super) Vec<(Arc<Table<'a>>, i128)>);

impl Base<'_> {
    pub(super) fn sum(&self, range: Range<usize>) -> i128 {
        let constant = self.0.wrapping_mul(range.len() as i128);
        let parts = self
            .1
            .iter()
            .map(|(table, times)| table.sum(range.clone()).wrapping_mul(*times));
        parts.fold(constant, i128::wrapping_add)
    }
}

impl Table<'_> {
    /// The sum of the values at these positions.
    #[inline]
    pub(super) fn sum(&self, range: Range<usize>) -> i128 {
        match &self.sums {
            Sums::Truths(sums) => (sums[range.end] - sums[range.start]).into(),
            Sums::Numbers(sums) => sums[range.end].wrapping_sub(sums[range.start]),
            Sums::Changes {
                base,
                positions,
                sums,
            } => {
                let before = |end| sums[positions.partition_point(|&it| (it as usize) < end)];
                let change = before(range.end).wrapping_sub(before(range.start));
                base.sum(range).wrapping_add(change)
            }
        }
    }
}

impl<'a> Reducer<'_, 'a, '_> {
    /// The table of a term whose only free variable is that of `bound`.
    pub(super) fn table(
        &mut self,
        term: Expression,
        bound: Binding,
    ) -> Result<&Arc<Table<'a>>, Stop> {
        let key = (term, bound.domain);
        if !self.summand.tables.contains_key(&key) {
            let memory = self.worker.context.budget.empty_reservation();
            self.pending += 1;
            let sums = match self.without_hub(term, bound, &memory)? {
                Some(changes) => changes,
                None => self.scan(term, bound, &memory)?,
            };
            self.pending -= 1;
            self.summand.keep(memory.bytes())?;
            let table = Table {
                sums,
                _memory: memory,
            };
            self.summand.tables.insert(key, Arc::new(table));
        }
        Ok(&self.summand.tables[&key])
    }

    /// The value of such a term.
    pub(super) fn value(
        &mut self,
        term: Expression,
        bound: Binding,
        at: Element,
    ) -> Result<i128, Stop> {
        let mut value = Linear::default();
        self.weigh_at(term, (bound.variable, at), 1, &mut value)?;
        assert!(value.parts.is_empty(), "a closed term has no residue");
        Ok(value.constant)
    }

    fn scan(
        &mut self,
        term: Expression,
        bound: Binding,
        memory: &Reservation,
    ) -> Result<Sums<'a>, Stop> {
        Ok(match self.facts(term).is_formula {
            true => Sums::Truths(self.sums(term, bound, memory, |sum| sum as u32)?),
            false => Sums::Numbers(self.sums(term, bound, memory, |sum| sum)?),
        })
    }

    fn sums<T>(
        &mut self,
        term: Expression,
        bound: Binding,
        memory: &Reservation,
        narrow: impl Fn(i128) -> T,
    ) -> Result<Vec<T>, Stop> {
        memory.grow((bound.domain + 1) * size_of::<T>())?;
        let (mut sums, mut sum) = (Vec::with_capacity(bound.domain + 1), 0_i128);
        sums.push(narrow(sum));
        let mark = self.summand.mark();
        for position in 0..bound.domain {
            sum = sum.wrapping_add(self.value(term, bound, self.axis(bound).at(position))?);
            sums.push(narrow(sum));
            self.summand.release(mark);
        }
        Ok(sums)
    }
}
