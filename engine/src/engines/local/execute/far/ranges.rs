//! The range rule: sums a term that compares its variable with values.
//!
//! The red y with `a < y` are the end of one table of the red elements, whatever a is.
//!
//! Along the order, `a < y` changes once. Along the concatenated chains of a poset, `Leq(a, y)`
//! changes at most twice on each chain. Between such borders the term is one without these atoms,
//! whose table serves every a. The same goes for `E*(a, y)` along the components of `E`, in which a row is a few runs.

use std::ops::Range;

use smallvec::SmallVec;

use super::apart::{Mode, Reducer, Stop};
use super::expression::{Expression, ONE, Operation, bit};
use super::linear::Linear;
use super::predicate::Predicate;
use crate::engines::local::Rule;
use crate::engines::local::normalise::form::{Binding, Variable};
use crate::structure::Element;

type Borders = SmallVec<[usize; 16]>;

impl Reducer<'_, '_, '_> {
    /// The sum of a term in one variable over the values at some positions, except the `near` ones.
    pub(super) fn outside(
        &mut self,
        term: Expression,
        bound: Binding,
        range: Range<usize>,
        near: &[Element],
    ) -> Result<i128, Stop> {
        let variable = bound.variable;
        if self.facts(term).bounded & bit(variable) == 0 {
            return self.look_up(term, bound, range, near);
        }
        self.worker.context.budget.note(Rule::Ranges);
        let mut borders = Borders::from_slice(&[range.start, range.end]);
        self.borders(term, variable, &mut borders)?;
        self.spend(self.facts(term).size as usize + borders.len())?;
        borders.retain(|border| (range.start..=range.end).contains(border));
        borders.sort_unstable();
        borders.dedup();
        let mut total = 0_i128;
        for ends in borders.windows(2) {
            let (sample, mut piece) = (self.axis(bound).at(ends[0]), Linear::default());
            let weigh = |this: &mut Self| this.weigh(term, 1, &mut piece);
            self.in_mode(Mode::Around { variable, sample }, weigh)?;
            for (term, times) in piece.terms() {
                let sum = self.look_up(term, bound, ends[0]..ends[1], near)?;
                total = total.wrapping_add(sum.wrapping_mul(times));
            }
        }
        Ok(total)
    }

    fn look_up(
        &mut self,
        term: Expression,
        bound: Binding,
        range: Range<usize>,
        near: &[Element],
    ) -> Result<i128, Stop> {
        self.spend(2 + near.len())?;
        let axis = self.axis(bound);
        let inside = near
            .iter()
            .map(|&it| axis.position(it))
            .filter(|it| range.contains(it));
        if term == ONE {
            return Ok((range.len() - inside.count()) as i128);
        }
        let table = self.table(term, bound)?;
        Ok(inside.fold(table.sum(range.clone()), |sum, at| {
            sum.wrapping_sub(table.sum(at..at + 1))
        }))
    }

    /// Adds the positions at which an atom of `term` may change with `variable`.
    fn borders(
        &mut self,
        term: Expression,
        variable: Variable,
        borders: &mut Borders,
    ) -> Result<(), Stop> {
        let terms = &self.summand.terms;
        if terms.facts(term).bounded & bit(variable) == 0 {
            return Ok(());
        }
        let Operation::Atom(predicate, arguments) = terms.node(term) else {
            let mut operands = terms.operands(term).into_iter();
            return operands.try_for_each(|operand| self.borders(operand, variable, borders));
        };
        let is_above = arguments[0].value().is_some();
        match (
            &terms.predicates[*predicate],
            arguments[0].value().or(arguments[1].value()),
        ) {
            (Predicate::Less(order), Some(value)) => {
                borders.push(order.position(value) + usize::from(is_above));
            }
            (Predicate::Below(chains), Some(value)) => {
                let ends = if is_above {
                    chains.above(value)
                } else {
                    chains.below(value)
                };
                borders.extend(ends.iter().map(|&end| end as usize));
                borders.extend((0..chains.width()).map(|chain| chains.span(chain).end));
            }
            (&Predicate::Closure(lookup, _), Some(value)) => {
                self.worker.context.budget.note(Rule::ClosureRanges);
                let row = self.worker.row(lookup, value, &[])?;
                borders.extend(row.runs().flat_map(<[usize; 2]>::from));
            }
            _ => unreachable!("only an order with one value bounds a variable"),
        }
        Ok(())
    }
}
