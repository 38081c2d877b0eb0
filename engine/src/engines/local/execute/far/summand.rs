//! The term that a loop sums, with all that has been learned about it.
//!
//! It is the product of the loop's tests and of the counts of the levels below, with routines
//! unfolded. The loop's own variable is 0, inner ones follow by depth, and outer ones start at
//! [`INNER`].

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{ANY, Expression, Expressions};
use super::linear::Linear;
use super::predicate::{Link, Predicate};
use super::table::Table;
use crate::engines::local::execute::worker::{Context, Worker};
use crate::engines::local::normalise::form::{Arguments, Binding, Operand, Variable};
use crate::engines::local::plan::{Body, Check, Level, Lookup, Routine, Search, Sum, Test};
use crate::logic::SumTest;
use crate::resources::{Budget, Exhausted, Meter, Reservation};
use crate::structure::Order;

/// The most variables that are bound inside each other, and the most outer ones.
pub(super) const INNER: usize = 16;

/// The most tests with routines unfolded, and their deepest nesting.
const LARGEST: usize = 10_000;
const DEEPEST: usize = 96;

/// The most that the coefficients of a sum add up to, without their signs. Its terms then fit 64 bits.
const HEAVIEST: u128 = 1 << 16;

/// So many nodes that no table needs are kept for their next use.
const SPARE_NODES: usize = 4096;

/// The most bytes in tables, past which they are all made anew.
const MOST_BYTES: usize = 256 << 20;

/// Why the rules do not apply to a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// No outer variable occurs, so every run is the same.
    Closed,
    /// A value would stay in the residue, inside a quantifier.
    Order,
    /// A fixed argument of a closure is the variable of the loop, or an inner one.
    Closure,
    Dense,
    Large,
}

pub(crate) struct Summand<'a> {
    pub(super) terms: Expressions<'a>,
    pub(super) body: Expression,
    pub(super) own: Binding,
    /// The slot that each outer variable has in the loop's frame.
    pub(super) outer: Vec<Variable>,
    /// The order of the positions in a table of elements.
    pub(super) axis: &'a Order,
    pub(super) tables: FxHashMap<(Expression, usize), Arc<Table<'a>>>,
    /// Residues for which the loop was run once.
    pub(super) met: FxHashSet<Expression>,
    /// The atoms that the current residue takes for false.
    pub(super) near: Vec<Link<'a>>,
    /// The nodes that tables and `met` may refer to.
    kept: usize,
    bytes: usize,
    most_bytes: usize,
    memory: Reservation<'a>,
}

impl<'a> Summand<'a> {
    pub(crate) fn of(
        search: &'a Search<'a>,
        below: &'a [Level<'a>],
        context: &Context<'a>,
    ) -> Result<Result<Self, Obstacle>, Exhausted> {
        Self::unfolded(search, below, context, &mut |_| Ok(None))
    }

    /// The same with closures that are read in ranges, unless the one axis is needed for an order.
    pub(super) fn with_closures_in_ranges(
        search: &'a Search<'a>,
        below: &'a [Level<'a>],
        worker: &mut Worker<'a, '_>,
    ) -> Result<Result<Self, Obstacle>, Exhausted> {
        let context = &worker.context.clone();
        match Self::unfolded(search, below, context, &mut |it| {
            worker.order_of_rows(it).map(Some)
        })? {
            Err(Obstacle::Order) if !context.closures.is_empty() => {
                Self::of(search, below, context)
            }
            outcome => Ok(outcome),
        }
    }

    fn unfolded(
        search: &'a Search<'a>,
        below: &'a [Level<'a>],
        context: &Context<'a>,
        order_of_rows: OrderOfRows<'_, 'a>,
    ) -> Result<Result<Self, Obstacle>, Exhausted> {
        let mut unfolder = Unfolder {
            order_of_rows,
            terms: Expressions::new(context.size),
            routines: context.routines,
            order: context.order,
            meter: context.budget.meter(),
            outer: Vec::new(),
            axis: None,
            tests: 0,
            bits: 0.0,
        };
        let body = match unfolder.level(search, below, &Frame::default(), 0) {
            Err(Refusal::Exhausted(exhausted)) => return Err(exhausted),
            Err(Refusal::Obstacle(obstacle)) => return Ok(Err(obstacle)),
            Ok(_) if unfolder.outer.is_empty() => return Ok(Err(Obstacle::Closed)),
            Ok(_) if unfolder.bits >= 126.0 => return Ok(Err(Obstacle::Large)),
            Ok(body) => body,
        };
        let memory = context.budget.empty_reservation();
        Ok(Ok(Self {
            kept: unfolder.terms.len(),
            terms: unfolder.terms,
            body,
            own: bound(search, 0),
            outer: unfolder.outer,
            axis: unfolder.axis.unwrap_or(&Order::Natural),
            tables: FxHashMap::default(),
            met: FxHashSet::default(),
            near: Vec::new(),
            bytes: 0,
            most_bytes: MOST_BYTES.min(memory.available() / 8),
            memory,
        }))
    }

    /// A copy that shares the tables, if there is memory for it.
    pub(super) fn fork(&self, budget: &'a Budget) -> Option<Self> {
        Some(Self {
            memory: budget.reserve(self.kept * Expressions::BYTES_A_NODE).ok()?,
            terms: self.terms.clone(),
            outer: self.outer.clone(),
            tables: self.tables.clone(),
            met: self.met.clone(),
            near: Vec::new(),
            ..*self
        })
    }

    /// Keeps every term that there is now, for the sake of something that takes `bytes`.
    pub(super) fn keep(&mut self, bytes: usize) -> Result<(), Exhausted> {
        let nodes = (self.terms.len() - self.kept) * Expressions::BYTES_A_NODE;
        self.memory.grow(nodes)?;
        (self.kept, self.bytes) = (self.terms.len(), self.bytes + nodes + bytes);
        Ok(())
    }

    /// The place for a later [`release`](Self::release).
    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.terms.len()
    }

    /// Forgets the terms since `mark` that no table needs, if they have become many.
    #[inline]
    pub(super) fn release(&mut self, mark: usize) {
        if self.terms.len() > self.kept.max(mark) + SPARE_NODES {
            self.terms.truncate(self.kept.max(mark));
        }
    }

    /// Between two attempts.
    #[inline]
    pub(super) fn tidy(&mut self) {
        self.near.clear();
        self.release(0);
    }

    pub(super) fn is_bloated(&self) -> bool {
        self.bytes > self.most_bytes && self.tables.len() + self.met.len() > INNER
    }
}

enum Refusal {
    Obstacle(Obstacle),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Refusal {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

fn require(holds: bool, obstacle: Obstacle) -> Result<(), Refusal> {
    holds.then_some(()).ok_or(Refusal::Obstacle(obstacle))
}

fn bound(search: &Search, depth: usize) -> Binding {
    Binding {
        variable: Variable::at(depth),
        domain: search.source.domain,
    }
}

/// What the slots of a frame stand for. A slot without an entry is an outer variable.
#[derive(Clone, Default)]
struct Frame {
    slots: Vec<(Variable, Operand)>,
    /// The number of variables that are bound by now.
    depth: usize,
}

/// The order in which the rows of a closure are runs, if they are to be read in ranges.
type OrderOfRows<'o, 'a> = &'o mut dyn FnMut(Lookup) -> Result<Option<&'a Order>, Exhausted>;

struct Unfolder<'o, 'a> {
    order_of_rows: OrderOfRows<'o, 'a>,
    terms: Expressions<'a>,
    routines: &'a [Routine<'a>],
    order: &'a Order,
    meter: Meter<'a>,
    outer: Vec<Variable>,
    axis: Option<&'a Order>,
    tests: usize,
    /// The logarithm of the number of assignments to the loop's variable and the levels below.
    bits: f64,
}

impl<'a> Unfolder<'_, 'a> {
    fn level(
        &mut self,
        search: &'a Search<'a>,
        below: &'a [Level<'a>],
        frame: &Frame,
        nesting: usize,
    ) -> Result<Expression, Refusal> {
        self.bits += (search.source.domain.max(1) as f64).log2();
        let (inside, tests) = self.search(search, frame, nesting)?;
        let mut factors = vec![tests];
        for level in below {
            let body = self.level(&level.search, &level.below, &inside, nesting + 1)?;
            factors.push(self.terms.sum(bound(&level.search, inside.depth), body));
        }
        Ok(self.terms.product(&factors))
    }

    /// The frame inside a loop, and the product of its tests.
    fn search(
        &mut self,
        search: &'a Search<'a>,
        frame: &Frame,
        nesting: usize,
    ) -> Result<(Frame, Expression), Refusal> {
        require(frame.depth < INNER, Obstacle::Large)?;
        let mut inside = frame.clone();
        let own = Operand::Variable(Variable::at(frame.depth));
        inside.slots.push((search.variable, own));
        inside.depth += 1;
        let tests = self.all(&search.tests, &inside, nesting)?;
        Ok((inside, tests))
    }

    fn all(
        &mut self,
        tests: &'a [Test<'a>],
        frame: &Frame,
        nesting: usize,
    ) -> Result<Expression, Refusal> {
        let factors = tests.iter().map(|test| self.test(test, frame, nesting + 1));
        let factors: Vec<Expression> = factors.try_collect()?;
        Ok(self.terms.product(&factors))
    }

    fn test(
        &mut self,
        test: &'a Test<'a>,
        frame: &Frame,
        nesting: usize,
    ) -> Result<Expression, Refusal> {
        self.tests += 1;
        require(self.tests <= LARGEST && nesting <= DEEPEST, Obstacle::Large)?;
        let (predicate, operands): (_, &[Operand]) = match test.check {
            Check::Member(set, x) => (Predicate::Member(set), &[x]),
            Check::Pair(pairs, x, y) => {
                let rows = [
                    pairs.index(0, &mut self.meter)?,
                    pairs.index(1, &mut self.meter)?,
                ];
                (Predicate::Pair(pairs, rows), &[x, y])
            }
            Check::DensePair(..) => return Err(Refusal::Obstacle(Obstacle::Dense)),
            Check::Tuple(relation, ref operands) => {
                let indexes = (0..operands.len()).map(|at| relation.index(at, &mut self.meter));
                (Predicate::Tuple(relation, indexes.try_collect()?), operands)
            }
            Check::Equal(x, y) => (Predicate::Equal, &[x, y]),
            Check::Less(x, y) => (Predicate::Less(self.order), &[x, y]),
            Check::Successor(x, y) => (Predicate::Successor(self.order), &[x, y]),
            Check::Below(chains, x, y) => (Predicate::Below(chains), &[x, y]),
            Check::Closure(ref lookup, ref operands) => {
                let arguments = self.arguments(operands, frame)?;
                return Ok(self.closure(**lookup, arguments)?.signed(test.positive));
            }
            Check::Sum(ref sum) => return Ok(self.sum(sum, frame, nesting)?.signed(test.positive)),
            Check::And(ref tests) => {
                return Ok(self.all(tests, frame, nesting)?.signed(test.positive));
            }
            Check::Iff(ref sides) => {
                let left = self.test(&sides[0], frame, nesting + 1)?;
                let right = self.test(&sides[1], frame, nesting + 1)?;
                return Ok(self.terms.same(left, right).signed(test.positive));
            }
            Check::Call(number, ref operands) => {
                let arguments = self.arguments(operands, frame)?;
                return Ok(self
                    .call(number, arguments, frame.depth, nesting)?
                    .signed(test.positive));
            }
        };
        let arguments = self.arguments(operands, frame)?;
        Ok(self.atom(predicate, arguments)?.signed(test.positive))
    }

    fn closure(&mut self, lookup: Lookup, arguments: Arguments) -> Result<Expression, Refusal> {
        let is_outer = |it: &Operand| it.variable().is_some_and(|it| it.index() >= INNER);
        let is_known = |it: &Operand| it.value().is_some() || is_outer(it);
        require(arguments[2..].iter().all(is_known), Obstacle::Closure)?;
        let own = Operand::Variable(Variable(0));
        let side = (0..2).find(|&it| is_outer(&arguments[it]) && arguments[1 - it] == own);
        let lookup = Lookup {
            side: side.unwrap_or(lookup.side),
            ..lookup
        };
        let order = match side.is_some() && arguments.len() == 2 {
            true => (self.order_of_rows)(lookup)?,
            false => None,
        };
        let order = order.filter(|order| self.axis.is_none_or(|axis| axis.is(order)));
        self.atom(Predicate::Closure(lookup, order), arguments)
    }

    fn sum(&mut self, sum: &Sum, frame: &Frame, nesting: usize) -> Result<Expression, Refusal> {
        let weight: u128 = sum.terms.iter().map(|it| it.0.unsigned_abs()).sum();
        require(weight <= HEAVIEST, Obstacle::Large)?;
        let mut total = Linear::default();
        for (coefficient, number, operands) in &sum.terms {
            let arguments = self.arguments(operands, frame)?;
            total.add(
                self.call(*number, arguments, frame.depth, nesting)?,
                *coefficient,
            );
        }
        let fitted = |bound: i128| bound.clamp(-(1 << 60), 1 << 60) as i64;
        Ok(match sum.test {
            SumTest::AtLeast(bound) => self.terms.within(total, fitted(bound), ANY),
            SumTest::Exactly(bound) => self.terms.within(total, fitted(bound), fitted(bound)),
            SumTest::Residue { modulus, remainder } => {
                self.terms.congruent(total, modulus, remainder)
            }
        })
    }

    fn call(
        &mut self,
        number: usize,
        arguments: Arguments,
        depth: usize,
        nesting: usize,
    ) -> Result<Expression, Refusal> {
        let routine = &self.routines[number];
        let mut variables = arguments.iter().filter_map(|it| it.variable());
        if routine.memo.table_len().is_some() || variables.all(|it| it.index() >= INNER) {
            let predicate = match &routine.body {
                Body::Size(search) => Predicate::Size(number, search.source.domain),
                Body::Test(_) | Body::Quantifier(..) => Predicate::Routine(number),
            };
            return self.atom(predicate, arguments);
        }
        let slots = (0..).map(Variable).zip(arguments).collect();
        let frame = Frame { slots, depth };
        match &routine.body {
            Body::Test(test) => self.test(test, &frame, nesting + 1),
            Body::Size(search) => {
                let (_, body) = self.search(search, &frame, nesting)?;
                Ok(self.terms.sum(bound(search, depth), body))
            }
            Body::Quantifier(search, quota) => {
                let (_, body) = self.search(search, &frame, nesting)?;
                let count = Linear::of(self.terms.sum(bound(search, depth), body));
                let most = quota.most.map_or(ANY, |most| most as i64);
                Ok(self.terms.within(count, quota.least as i64, most))
            }
        }
    }

    fn atom(
        &mut self,
        predicate: Predicate<'a>,
        arguments: Arguments,
    ) -> Result<Expression, Refusal> {
        if let Some(axis) = predicate.axis() {
            let variables = arguments.iter().filter_map(|it| it.variable());
            let depths = variables.map(Variable::index).sorted().collect_vec();
            let is_shallow = |depth: &usize| !(1..INNER).contains(depth);
            let is_range = depths.len() < 2 || depths == [0, 1] || depths.iter().all(is_shallow);
            require(
                is_range && self.axis.get_or_insert(axis).is(axis),
                Obstacle::Order,
            )?;
        }
        let predicates = &mut self.terms.predicates;
        let number = predicates
            .iter()
            .position(|it| it.is(&predicate))
            .unwrap_or_else(|| {
                predicates.push(predicate);
                predicates.len() - 1
            });
        Ok(self.terms.atom(number, arguments))
    }

    fn arguments(&mut self, operands: &[Operand], frame: &Frame) -> Result<Arguments, Refusal> {
        let mut argument = |operand: &Operand| {
            let Operand::Variable(slot) = *operand else {
                return *operand;
            };
            let inner = frame.slots.iter().rfind(|(own, _)| *own == slot);
            inner.map_or_else(
                || {
                    self.outer
                        .extend((!self.outer.contains(&slot)).then_some(slot));
                    let number = self.outer.iter().take_while(|&&it| it != slot).count();
                    Operand::Variable(Variable::at(INNER + number))
                },
                |&(_, operand)| operand,
            )
        };
        let arguments = operands.iter().map(&mut argument).collect();
        require(self.outer.len() <= INNER, Obstacle::Large)?;
        Ok(arguments)
    }
}
