//! Counts the sizes in a sum.
//!
//! A size is the loop of a counting quantifier that never has enough. One with at most one argument is
//! counted once for each value. Of any other, a worker remembers the last count, since a size often
//! depends on outer variables alone.

use std::sync::atomic::Ordering::Relaxed;

use smallvec::SmallVec;

use super::sweep::Tally;
use super::worker::Worker;
use crate::engines::local::normalise::form::Operand;
use crate::engines::local::plan::{Body, Memo, Sum};
use crate::resources::Exhausted;
use crate::structure::Element;

/// The arguments of a routine's last call, and its result.
pub(crate) type LastSize = (SmallVec<[Element; 4]>, u64);

impl Worker<'_, '_> {
    pub(super) fn passes(&mut self, sum: &Sum) -> Result<bool, Exhausted> {
        self.spend(2 * sum.terms.len())?;
        let mut total = 0;
        for (coefficient, number, arguments) in &sum.terms {
            total += coefficient * i128::from(self.size(*number, arguments)?);
        }
        Ok(sum.test.holds(total))
    }

    /// The result of a routine that counts.
    pub(super) fn size(&mut self, number: usize, arguments: &[Operand]) -> Result<u64, Exhausted> {
        if let Memo::Sizes(table) = &self.context.routines[number].memo {
            let index = arguments.first().map_or(0, |&it| self.value(it).index());
            let cell = table.cell(index, self.context.memory, &mut self.steps)?;
            if let Some(size) = cell.load(Relaxed).checked_sub(1) {
                return Ok(size.into());
            }
            let size = self.count_size(number, arguments)?;
            cell.store(u32::try_from(size + 1).unwrap_or(0), Relaxed);
            return Ok(size);
        }
        let values = self.values(arguments);
        match self.last_sizes.get(&number) {
            Some((last, size)) if *last == values => Ok(*size),
            _ => {
                let size = self.count_size(number, arguments)?;
                self.last_sizes.insert(number, (values, size));
                Ok(size)
            }
        }
    }

    fn count_size(&mut self, number: usize, arguments: &[Operand]) -> Result<u64, Exhausted> {
        let Body::Size(search) = &self.context.routines[number].body else {
            unreachable!("the terms of a sum are sizes");
        };
        self.in_frame(arguments, |this| {
            this.sweep(search, &Tally { enough: u64::MAX })
        })
    }
}
