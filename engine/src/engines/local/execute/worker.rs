//! One thread's evaluation of the tests and routines of a plan.

use std::mem;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::candidates::Gathering;
use super::closure::{Site, Store};
use super::far::{Credit, Ranks};
use super::sizes::LastSize;
use super::sweep::Tally;
use crate::engines::local::Tuning;
use crate::engines::local::normalise::form::{Operand, Variable};
use crate::engines::local::plan::memo::Cache;
use crate::engines::local::plan::{Body, Check, Closure, Memo, Routine, Test};
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::{Element, Order};

/// Steps between two looks at the budget.
const INTERVAL: usize = 4096;

/// What all threads on one query share.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) routines: &'a [Routine<'a>],
    pub(crate) closures: &'a [Closure<'a>],
    /// The number of places that ask about a closure.
    pub(crate) sites: usize,
    pub(crate) store: &'a Store,
    pub(crate) cache: &'a Cache,
    /// Elements of the structure.
    pub(crate) size: usize,
    pub(crate) order: &'a Order,
    pub(crate) ranks: &'a Ranks<'a>,
    pub(crate) budget: &'a Budget,
    /// For what lives as long as the query.
    pub(crate) memory: &'a Reservation<'a>,
    /// The nesting that a thread's stack must have room for.
    pub(crate) depth: usize,
    pub(crate) tuning: Tuning,
}

pub(crate) struct Worker<'a, 's> {
    pub(crate) context: Context<'a>,
    /// Set when the loop that this worker has a share of needs no more work. Only the one worker
    /// without such a flag may split a loop.
    pub(crate) stop: Option<&'s AtomicBool>,
    /// Steps of a few nanoseconds each, with those of the workers that this one started.
    pub(crate) steps: usize,
    /// After this step it is out of time.
    pub(crate) last_step: usize,
    next_look: usize,
    /// The frames of the routines under way. The last starts at `base`.
    slots: Vec<Element>,
    base: usize,
    pub(crate) gathering: Gathering,
    /// Spare buffers for gathering.
    pub(crate) buffers: Vec<Vec<Element>>,
    /// By the number of a search that has had a long loop.
    pub(crate) credits: Vec<Option<Box<Credit<'a>>>>,
    /// By the number of a place that asks about a closure.
    pub(super) sites: Vec<Option<Box<Site<'a>>>>,
    /// By the number of a routine that counts, and has no table.
    pub(super) last_sizes: FxHashMap<usize, LastSize>,
}

impl<'a, 's> Worker<'a, 's> {
    pub(crate) fn new(
        context: Context<'a>,
        frame: Vec<Element>,
        stop: Option<&'s AtomicBool>,
    ) -> Self {
        Self {
            context,
            stop,
            steps: 0,
            last_step: usize::MAX,
            next_look: INTERVAL,
            slots: frame,
            base: 0,
            gathering: Gathering::default(),
            buffers: Vec::new(),
            credits: Vec::new(),
            sites: (0..context.sites).map(|_| None).collect(),
            last_sizes: FxHashMap::default(),
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps += steps;
        if self.steps < self.next_look {
            return Ok(());
        }
        self.look()
    }

    #[cold]
    fn look(&mut self) -> Result<(), Exhausted> {
        self.next_look = self.steps + INTERVAL;
        if self.stop.is_some_and(|stop| stop.load(Relaxed)) {
            return Err(Exhausted::Cancelled);
        } else if self.steps > self.last_step {
            return Err(Exhausted::Time);
        }
        self.context.budget.check()
    }

    pub(crate) fn frame(&self) -> &[Element] {
        &self.slots[self.base..]
    }

    #[inline]
    pub(crate) fn assign(&mut self, variable: Variable, value: Element) {
        self.slots[self.base + variable.index()] = value;
    }

    #[inline]
    pub(crate) fn value(&self, operand: Operand) -> Element {
        match operand {
            Operand::Value(value) => value,
            Operand::Variable(variable) => self.slots[self.base + variable.index()],
        }
    }

    #[inline]
    pub(super) fn values(&self, operands: &[Operand]) -> SmallVec<[Element; 4]> {
        operands.iter().map(|&it| self.value(it)).collect()
    }

    #[inline]
    fn position(&self, operand: Operand) -> usize {
        self.context.order.position(self.value(operand))
    }

    #[inline]
    pub(crate) fn all_hold(&mut self, tests: &'a [Test<'a>]) -> Result<bool, Exhausted> {
        self.spend(tests.len())?;
        for test in tests {
            if !self.holds(test)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    pub(crate) fn holds(&mut self, test: &'a Test<'a>) -> Result<bool, Exhausted> {
        let truth = match test.check {
            Check::Member(set, x) => set.contains(self.value(x).index()),
            Check::Pair(pairs, x, y) => pairs.contains(self.value(x), self.value(y)),
            Check::Equal(x, y) => self.value(x) == self.value(y),
            _ => self.evaluate(&test.check)?,
        };
        Ok(truth == test.positive)
    }

    /// The checks that are too large to stand inside every loop.
    fn evaluate(&mut self, check: &'a Check<'a>) -> Result<bool, Exhausted> {
        Ok(match check {
            Check::DensePair([rows, _], x, y) => {
                let row = rows.row(self.value(*x), &mut self.steps);
                row.contains(self.value(*y).index())
            }
            Check::Tuple(relation, operands) => {
                self.spend(4 * operands.len())?;
                let tuple: SmallVec<[Element; 8]> =
                    operands.iter().map(|&it| self.value(it)).collect();
                relation.contains(&tuple)
            }
            Check::Less(x, y) => self.position(*x) < self.position(*y),
            Check::Successor(x, y) => self.position(*x) + 1 == self.position(*y),
            Check::Below(chains, x, y) => chains.contains(self.value(*x), self.value(*y)),
            Check::Closure(lookup, arguments) => self.leads(**lookup, &self.values(arguments))?,
            Check::Sum(sum) => self.passes(sum)?,
            Check::And(tests) => self.all_hold(tests)?,
            Check::Iff(sides) => {
                self.spend(2)?;
                self.holds(&sides[0])? == self.holds(&sides[1])?
            }
            Check::Call(number, arguments) => self.call(*number, arguments)?,
            Check::Member(..) | Check::Pair(..) | Check::Equal(..) => {
                unreachable!("`holds` has decided these")
            }
        })
    }

    pub(crate) fn call(&mut self, number: usize, arguments: &[Operand]) -> Result<bool, Exhausted> {
        let routine = &self.context.routines[number];
        match &routine.memo {
            Memo::None | Memo::Sizes(_) => self.enter(routine, arguments),
            Memo::Table(table) => {
                let index = arguments.first().map_or(0, |&it| self.value(it).index());
                let cell = table.cell(index, self.context.memory, &mut self.steps)?;
                if cell.load(Relaxed) == 0 {
                    cell.store(1 + u8::from(self.enter(routine, arguments)?), Relaxed);
                }
                Ok(cell.load(Relaxed) == 2)
            }
            Memo::Cache => {
                self.spend(16 + arguments.len())?;
                let key = (number, self.values(arguments));
                if let Some(truth) = self.context.cache.get(&key) {
                    return Ok(truth);
                }
                let truth = self.enter(routine, arguments)?;
                self.context.cache.insert(key, truth, self.context.memory);
                Ok(truth)
            }
        }
    }

    fn enter(
        &mut self,
        routine: &'a Routine<'a>,
        arguments: &[Operand],
    ) -> Result<bool, Exhausted> {
        self.in_frame(arguments, |this| match &routine.body {
            Body::Test(test) => this.holds(test),
            Body::Quantifier(search, quota) => {
                let enough = quota.threshold();
                let found = this.sweep(search, &Tally { enough });
                found.map(|found| quota.admits(found))
            }
            Body::Size(_) => unreachable!("a size stands only in a sum"),
        })
    }

    /// Runs `work` in a new frame that starts with `arguments`.
    #[inline(always)]
    pub(super) fn in_frame<T>(
        &mut self,
        arguments: &[Operand],
        work: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        self.spend(1 + arguments.len())?;
        let base = self.slots.len();
        for &argument in arguments {
            self.slots.push(self.value(argument));
        }
        // The slot of the bound variable.
        self.slots.push(Element(0));
        let outer = mem::replace(&mut self.base, base);
        let result = work(self);
        self.base = outer;
        self.slots.truncate(base);
        result
    }
}
