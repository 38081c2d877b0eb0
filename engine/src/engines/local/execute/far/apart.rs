//! The far-apart rule: puts values into a term, and takes its other variables to be far from them.
//!
//! In `∃z (E(a, z) & E(z, y))` with a value a, z is far from a unless it is a neighbour b of a. For each b
//! the body is `E(b, y)`, and y is far from b unless it is a neighbour. So the residue is 0, and the near
//! values of y are those two steps from a. If one b is a hub, the residue is `E(b, y)` instead, and the
//! same for every a beside that hub. In general:
//!
//! - An atom between a value a and a variable y becomes 0, and the row of a is noted as *near* for
//!   y. If that row is long, a is a hub, and the atom stays as a colour of y.
//! - If t becomes t₀ and the near values of z are B, then Σ_z t becomes Σ_z t₀ + Σ_{b∈B} (t − t₀)(b),
//!   where the rule is applied again with b for z.
//!
//! A closure between a value and a variable is such an atom too, and a sum of sizes is a test on terms Σ_z t.
//!
//! The invariant: a term equals its residue wherever no free variable takes a near value.

use std::mem;

use smallvec::SmallVec;

use super::expression::{ANY, Expression, Factors, Facts, ONE, Operation, ZERO, bit};
use super::hubs;
use super::linear::Linear;
use super::predicate::{Link, Predicate, Row};
use super::summand::{INNER, Summand};
use crate::engines::local::Rule;
use crate::engines::local::execute::worker::Worker;
use crate::engines::local::normalise::form::{Arguments, Binding, Operand, Variable};
use crate::engines::local::plan::Lookup;
use crate::resources::Exhausted;
use crate::structure::{Element, Order};

pub(super) enum Stop {
    Exhausted(Exhausted),
    /// The attempt has used up its steps.
    OutOfCredit,
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

/// What is done to a term beside putting in the values of variables.
#[derive(Clone, Copy)]
pub(super) enum Mode<'a> {
    Plain,
    /// The atoms of hubs from this position in the sparsity order become 0 too.
    Without {
        positions: &'a [u32],
        from: u32,
    },
    /// Where an order compares `variable` with a value, it stands for `sample`.
    Around {
        variable: Variable,
        sample: Element,
    },
}

pub(super) struct Reducer<'r, 'a, 's> {
    pub(super) worker: &'r mut Worker<'a, 's>,
    pub(super) summand: &'r mut Summand<'a>,
    values: [Element; 2 * INNER],
    /// A bit for each variable that has a value.
    known: u32,
    mode: Mode<'a>,
    /// The tables that are being made, one for another.
    pub(super) pending: usize,
    last_step: usize,
}

impl<'r, 'a, 's> Reducer<'r, 'a, 's> {
    /// The outer variables get the values that they have in the worker's frame.
    pub(super) fn new(
        worker: &'r mut Worker<'a, 's>,
        summand: &'r mut Summand<'a>,
        steps: usize,
    ) -> Self {
        let mut values = [Element(0); 2 * INNER];
        for (value, &slot) in values[INNER..].iter_mut().zip(&summand.outer) {
            *value = worker.value(Operand::Variable(slot));
        }
        Self {
            last_step: worker.steps.saturating_add(steps),
            worker,
            summand,
            values,
            known: !0 << INNER,
            mode: Mode::Plain,
            pending: 0,
        }
    }

    pub(super) fn own(&self) -> Binding {
        self.summand.own
    }

    pub(super) fn is_eager(&self) -> bool {
        self.worker.context.tuning.is_eager
    }

    pub(super) fn axis(&self, bound: Binding) -> &'a Order {
        match bound.domain == self.summand.terms.size {
            true => self.summand.axis,
            false => &Order::Natural,
        }
    }

    #[inline]
    pub(super) fn facts(&self, term: Expression) -> &Facts {
        self.summand.terms.facts(term)
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.worker.spend(steps)?;
        if self.worker.steps > self.last_step {
            Err(Stop::OutOfCredit)
        } else {
            Ok(())
        }
    }

    /// The summand's residue and the near values of its variable, unless the loop is as quick.
    pub(super) fn residue(&mut self) -> Result<Option<(Linear, Vec<Element>)>, Stop> {
        let mut residue = Linear::default();
        self.weigh(self.summand.body, 1, &mut residue)?;
        residue.normalise();
        // The first loop for a vast hub that is itself an outer value may well be the last.
        for &(term, _) in &residue.parts {
            let outer = &self.values[INNER..][..self.summand.outer.len()];
            let is_own = self
                .facts(term)
                .hub
                .is_some_and(|(row, hub)| outer.contains(&hub) && hubs::is_vast(row, self.own()));
            if is_own && !self.is_eager() && self.summand.met.insert(term) {
                self.summand.keep(0)?;
                return Ok(None);
            }
        }
        Ok(Some((residue, self.take_near(0, self.own())?)))
    }

    /// Removes the near values of a variable that were noted since `mark`, and sorts them.
    pub(super) fn take_near(&mut self, mark: usize, bound: Binding) -> Result<Vec<Element>, Stop> {
        let mut values = self.worker.buffers.pop().unwrap_or_default();
        let (links, mut kept) = (&mut self.summand.near, mark);
        for index in mark..links.len() {
            if links[index].variable == bound.variable {
                links[index].row.append_to(&mut values);
            } else {
                links[kept] = links[index];
                kept += 1;
            }
        }
        links.truncate(kept);
        self.worker.sort(&mut values, bound.domain)?;
        Ok(values)
    }

    pub(super) fn in_mode<T>(&mut self, mode: Mode<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.mode, mode);
        let result = work(self);
        self.mode = outer;
        result
    }

    /// Adds a multiple of the residue of `term` where `variable` has `value`.
    #[inline]
    pub(super) fn weigh_at(
        &mut self,
        term: Expression,
        (variable, value): (Variable, Element),
        times: i128,
        sum: &mut Linear,
    ) -> Result<(), Stop> {
        self.values[variable.index()] = value;
        self.known |= bit(variable);
        self.in_mode(Mode::Plain, |this| this.weigh(term, times, sum))?;
        self.known &= !bit(variable);
        Ok(())
    }

    #[inline]
    fn changes(&self, term: Expression) -> bool {
        let facts = self.facts(term);
        facts.free & self.known != 0
            || match self.mode {
                _ if facts.free == 0 => !term.is_constant(),
                Mode::Plain => false,
                Mode::Without { .. } => facts.hub.is_some(),
                Mode::Around { variable, .. } => facts.bounded & bit(variable) != 0,
            }
    }

    /// Adds a multiple of the residue of `term` to `sum`.
    pub(super) fn weigh(
        &mut self,
        term: Expression,
        times: i128,
        sum: &mut Linear,
    ) -> Result<(), Stop> {
        if self.facts(term).is_formula {
            sum.add(self.truth(term)?, times);
        } else if !self.changes(term) {
            sum.add(term, times);
        } else if let Operation::Sum(bound, body) = *self.summand.terms.node(term) {
            self.sum(bound, body, None, times, sum)?;
        } else if let Operation::Atom(predicate, ref arguments) = *self.summand.terms.node(term) {
            let arguments = arguments.iter().map(|it| self.with_value(it)).collect();
            self.size(predicate, arguments, times, sum)?;
        } else {
            let factors = self.summand.terms.factors(term);
            let formulas = factors.partition_point(|&it| self.facts(it).is_formula);
            let mut product = Linear::default();
            product.add(self.conjunction(&factors[..formulas])?, times);
            for &factor in &factors[formulas..] {
                if product.terms().next().is_none() {
                    break;
                }
                let (left, mut right) = (mem::take(&mut product), Linear::default());
                self.weigh(factor, 1, &mut right)?;
                right.normalise();
                for (a, m) in left.terms() {
                    self.spend(8 * right.parts.len())?;
                    for (b, n) in right.terms() {
                        product.add(self.summand.terms.product(&[a, b]), m.wrapping_mul(n));
                    }
                }
            }
            product
                .terms()
                .for_each(|(term, times)| sum.add(term, times));
        }
        Ok(())
    }

    #[inline]
    fn with_value(&self, argument: &Operand) -> Operand {
        match argument.variable() {
            Some(it) if self.known & bit(it) != 0 => Operand::Value(self.values[it.index()]),
            _ => *argument,
        }
    }

    /// Like [`weigh`](Self::weigh) for an atom that is a size.
    fn size(
        &mut self,
        predicate: usize,
        arguments: Arguments,
        times: i128,
        sum: &mut Linear,
    ) -> Result<(), Stop> {
        self.spend(4)?;
        match self.summand.terms.predicates[predicate] {
            Predicate::Size(routine, _) if arguments.iter().all(|it| it.value().is_some()) => {
                let size = self.worker.size(routine, &arguments)?;
                sum.add(ONE, times.wrapping_mul(size.into()));
            }
            _ => sum.add(self.summand.terms.atom(predicate, arguments), times),
        }
        Ok(())
    }

    /// The residue of a formula.
    fn truth(&mut self, formula: Expression) -> Result<Expression, Stop> {
        if !self.changes(formula) {
            return Ok(formula);
        }
        self.spend(4)?;
        let residue = match *self.summand.terms.node(formula) {
            Operation::Atom(predicate, ref arguments) => {
                let put = |argument| self.with_value(argument);
                match arguments[..] {
                    [ref x, ref y] => self.atom(predicate, &mut [put(x), put(y)])?,
                    _ => self.atom(
                        predicate,
                        &mut arguments.iter().map(put).collect::<Arguments>(),
                    )?,
                }
            }
            Operation::Product(ref factors) => self.conjunction(&Factors::from_slice(factors))?,
            Operation::Same(left, right) => {
                let (left, right) = (self.truth(left)?, self.truth(right)?);
                self.summand.terms.same(left, right)
            }
            Operation::Within(ref parts, least, most) => {
                self.within(&SmallVec::<[_; 4]>::from_slice(parts), least, most)?
            }
            Operation::Congruent(ref parts, modulus, remainder) => {
                let mut sum = Linear::default();
                for (part, times) in parts.clone() {
                    self.weigh(part, times.into(), &mut sum)?;
                }
                self.summand.terms.congruent(sum, modulus, remainder)
            }
            Operation::Sum(..) => unreachable!("a sum is no formula"),
        };
        Ok(residue.signed(formula.is_positive()))
    }

    #[inline]
    fn atom(&mut self, number: usize, arguments: &mut [Operand]) -> Result<Expression, Stop> {
        if let Predicate::Closure(lookup, None) = self.summand.terms.predicates[number]
            && self.is_far_from_row(lookup, arguments)?
        {
            return Ok(ZERO);
        }
        let terms = &mut self.summand.terms;
        let predicate = &terms.predicates[number];
        if let Some(link) = predicate.link(arguments, terms.size) {
            let is_far = link.row.len() < self.worker.context.tuning.hub_from
                || matches!(self.mode, Mode::Without { positions, from } if hubs::rank(positions, link.key) >= from);
            if is_far {
                self.summand.near.push(link);
                return Ok(ZERO);
            }
        }
        if let Mode::Around { variable, sample } = self.mode {
            let own = arguments
                .iter_mut()
                .filter(|it| it.variable() == Some(variable));
            own.for_each(|it| *it = Operand::Value(sample));
        }
        let mut values = SmallVec::<[Element; 4]>::new();
        for argument in &*arguments {
            match argument.value() {
                Some(value) => values.push(value),
                None => return Ok(terms.atom(number, Arguments::from_slice(arguments))),
            }
        }
        Ok(Expression::constant(predicate.holds(&values, self.worker)?))
    }

    /// For a closure of which just one end is a variable: notes the row of the other as near, if it is short.
    /// Else the other is replaced by the representative of its component, so that all of those share a residue.
    #[inline(never)]
    fn is_far_from_row(&mut self, lookup: Lookup, arguments: &mut [Operand]) -> Result<bool, Stop> {
        let (side, key, variable) = match arguments[..2] {
            [Operand::Value(key), Operand::Variable(variable)] => (0, key, variable),
            [Operand::Variable(variable), Operand::Value(key)] => (1, key, variable),
            _ => return Ok(false),
        };
        let fixed = arguments[2..].iter().map(|it| it.value());
        let Some(fixed) = fixed.collect::<Option<SmallVec<[Element; 4]>>>() else {
            return Ok(false);
        };
        let context = self.worker.context;
        let row = self.worker.row(Lookup { side, ..lookup }, key, &fixed)?;
        if row.len() >= context.tuning.hub_from {
            context.budget.note(Rule::ClosureRepresentative);
            arguments[side] = Operand::Value(row.representative);
            return Ok(false);
        }
        let link = |member| Link {
            key,
            variable,
            row: Row::One(member),
        };
        self.summand.near.extend(row.members().map(link));
        Ok(true)
    }

    /// A factor that is 0 makes the near values of the others irrelevant.
    fn conjunction(&mut self, factors: &[Expression]) -> Result<Expression, Stop> {
        let (mark, known) = (self.summand.near.len(), self.known);
        let mut open = Factors::new();
        for takes_ground_atoms in [true, false] {
            for &factor in factors {
                let facts = self.facts(factor);
                if (facts.size == 1 && facts.free & !known == 0) != takes_ground_atoms {
                    continue;
                }
                let own = self.summand.near.len();
                match self.truth(factor)? {
                    ONE => {}
                    ZERO => {
                        self.forget(mark, own);
                        return Ok(ZERO);
                    }
                    residue => open.push(residue),
                }
            }
        }
        Ok(self.summand.terms.product(&open))
    }

    #[inline]
    fn forget(&mut self, from: usize, to: usize) {
        if from < to {
            self.summand.near.drain(from..to);
        }
    }

    fn within(
        &mut self,
        parts: &[(Expression, i64)],
        least: i64,
        most: i64,
    ) -> Result<Expression, Stop> {
        let mut count = Linear::default();
        if let [(only, 1)] = *parts
            && let Operation::Sum(bound, body) = *self.summand.terms.node(only)
        {
            let enough = if most == ANY { least } else { most + 1 };
            if self.sum(bound, body, Some(enough), 1, &mut count)? {
                return Ok(Expression::constant(most == ANY));
            }
        } else {
            for &(part, times) in parts {
                self.weigh(part, times.into(), &mut count)?;
            }
        }
        Ok(self.summand.terms.within(count, least, most))
    }

    /// Like [`weigh`](Self::weigh) for a sum over `bound`. It stops and returns true once `body`, a
    /// formula then, is sure to hold for `enough` values.
    fn sum(
        &mut self,
        bound: Binding,
        body: Expression,
        enough: Option<i64>,
        times: i128,
        sum: &mut Linear,
    ) -> Result<bool, Stop> {
        self.spend(8)?;
        let (mark, mut generic) = (self.summand.near.len(), Linear::default());
        self.weigh(body, 1, &mut generic)?;
        generic.normalise();
        let near = self.take_near(mark, bound)?;
        for &value in &near {
            let own = self.summand.near.len();
            self.weigh_at(body, (bound.variable, value), times, sum)?;
            if enough.is_some_and(|enough| sum.constant >= enough.into()) {
                self.forget(mark, if enough == Some(1) { own } else { mark });
                self.worker.recycle(near);
                return Ok(true);
            }
        }
        for (term, own) in generic.terms() {
            let (times, terms) = (times.wrapping_mul(own), &mut self.summand.terms);
            let has_variable = |&it: &Expression| terms.facts(it).free & bit(bound.variable) != 0;
            let (inside, outside): (Factors, Factors) =
                terms.factors(term).into_iter().partition(has_variable);
            let (inside, outside) = (terms.product(&inside), terms.product(&outside));
            if terms.facts(inside).free & !bit(bound.variable) == 0 {
                let far = self.outside(inside, bound, 0..bound.domain, &near)?;
                // A closed factor is still there if the term around it had nothing to put in.
                self.weigh(outside, times.wrapping_mul(far), sum)?;
                continue;
            }
            let whole = terms.sum(bound, inside);
            sum.add(terms.product(&[outside, whole]), times);
            for &value in &near {
                self.weigh_at(term, (bound.variable, value), times.wrapping_neg(), sum)?;
            }
        }
        self.worker.recycle(near);
        Ok(false)
    }
}
