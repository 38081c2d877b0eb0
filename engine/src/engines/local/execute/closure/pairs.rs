//! Lists the pairs of one piece of a step.
//!
//! The usual piece is a row of an index for each value of its first variable, with a few tests. All of its
//! solutions are wanted, so no rule can beat reading those rows, and they go straight to the graph.
//! Any other piece is listed like a query.

use crate::engines::local::execute::solutions::columns;
use crate::engines::local::execute::sweep::Job;
use crate::engines::local::execute::worker::Worker;
use crate::engines::local::normalise::form::{Operand, Variable};
use crate::engines::local::normalise::step::ENDS;
use crate::engines::local::plan::{Loops, Search};
use crate::resources::Exhausted;
use crate::structure::Element;

/// Collects the values of a variable.
struct Values(Variable);

impl<'a> Job<'a> for Values {
    type Sum = Vec<Element>;

    fn empty(&self) -> Vec<Element> {
        Vec::new()
    }

    fn visit(&self, worker: &mut Worker<'a, '_>, sum: &mut Vec<Element>) -> Result<(), Exhausted> {
        sum.push(worker.value(Operand::Variable(self.0)));
        Ok(())
    }

    fn merge(&self, sum: &mut Vec<Element>, next: Vec<Element>) {
        sum.extend(next);
    }

    fn is_full(&self, _: &Vec<Element>) -> bool {
        false
    }
}

impl<'a> Worker<'a, '_> {
    /// Visits the values of the two [`ENDS`] in each solution of `loops`.
    pub(super) fn each_pair(
        &mut self,
        loops: &'a Loops<'a>,
        mut visit: impl FnMut(Element, Element) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        let is_turned = columns(&loops.levels) != ENDS;
        let mut visit = |first, second| {
            if is_turned {
                visit(second, first)
            } else {
                visit(first, second)
            }
        };
        if let [outer] = &loops.levels[..]
            && let [inner] = &outer.below[..]
            && inner.search.longest.is_some()
            && inner.search.source.unions.is_empty()
        {
            if self.all_hold(&loops.conditions)? {
                self.read_rows(&outer.search, &inner.search, visit)?;
            }
            return Ok(());
        }
        let solutions = self.list_all(loops, usize::MAX)?;
        let mut rows = solutions.cells().chunks_exact(2);
        rows.try_for_each(|row| visit(row[0], row[1]))
    }

    fn read_rows(
        &mut self,
        outer: &'a Search<'a>,
        inner: &'a Search<'a>,
        mut visit: impl FnMut(Element, Element) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        let _memory = self
            .context
            .budget
            .reserve(2 * outer.source.domain * size_of::<Element>())?;
        for first in self.sweep(outer, &Values(outer.variable))? {
            self.assign(outer.variable, first);
            let row = self.shortest(&inner.source);
            let (before, after) = match row.passed {
                Some(passed) => (&inner.tests[..passed], &inner.tests[passed + 1..]),
                None => (&inner.tests[..], &[][..]),
            };
            self.spend(1)?;
            for index in 0..row.candidates.len() {
                let second = row.candidates.get(index);
                self.assign(inner.variable, second);
                if self.all_hold(before)? && self.all_hold(after)? {
                    visit(first, second)?;
                }
            }
        }
        Ok(())
    }
}
