//! Tells before a query runs how its time grows with the structure.

use std::fmt;

use rustc_hash::FxHashMap;

use super::bulk::posets;
use super::execute::far::{Obstacle, Summand};
use super::execute::worker::Context;
use super::normalise::form::Operand;
use super::plan::{Body, Check, Level, Loops, Plan, Search, Test};
use super::query::Query;
use crate::resources::Exhausted;

/// How the time of a query without set variables grows with the n elements of its structure.
///
/// It is an estimate from the plan, for a structure whose degrees are small apart from a few hubs.
/// A loop that ends at its first witness may take far less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// The plan takes up to about n to this power in steps.
    pub exponent: usize,
    obstacle: Option<Obstacle>,
}

impl Cost {
    fn max(self, other: Self) -> Self {
        if other.exponent > self.exponent {
            other
        } else {
            self
        }
    }

    fn times_n(self, obstacle: Option<Obstacle>) -> Self {
        Self {
            exponent: self.exponent + 1,
            obstacle: self.obstacle.or(obstacle),
        }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.exponent <= 1 {
            return f.write_str("near-linear in the structure");
        }
        let raised = |digit: u8| {
            ["⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"][usize::from(digit - b'0')]
        };
        let power: String = self.exponent.to_string().bytes().map(raised).collect();
        write!(f, "up to about n{power} steps on n elements")?;
        f.write_str(match self.obstacle {
            Some(Obstacle::Order) => ", since an order ties an inner variable to an outer one",
            Some(Obstacle::Closure) => ", since a closure may take a search for each element",
            Some(Obstacle::Dense) => ", since a relation is dense",
            Some(Obstacle::Large) => ", since the formula is too large to rewrite",
            Some(Obstacle::Closed) | None => "",
        })
    }
}

/// The cost of a count of the query's solutions if it `counts`, else of a search.
pub(super) fn of(query: &mut Query, counts: bool) -> Result<Cost, Exhausted> {
    if posets::applies(query) {
        return Ok(Cost::default().times_n(None));
    }
    let block = query.block.clone();
    let unordered = query.rewriter.without_order(&block, counts)?;
    let blocks = unordered.map_or(vec![block], |it| {
        it.cases.into_iter().map(|it| it.0).collect()
    });
    blocks.into_iter().try_fold(Cost::default(), |most, block| {
        let forest = query.arrange(block)?;
        Ok(most.max(query.run(forest, |worker, plan| of_plan(plan, worker.context))?))
    })
}

fn of_plan<'a>(plan: &'a Plan<'a>, context: Context<'a>) -> Result<Cost, Exhausted> {
    let mut estimate = Estimate {
        context,
        calls: Vec::new(),
        indexes: FxHashMap::default(),
        once: Cost::default(),
    };
    // A routine comes after those that it calls.
    for routine in &plan.routines {
        let mut cost = match &routine.body {
            Body::Test(test) => estimate.test(test)?,
            Body::Quantifier(search, _) | Body::Size(search) => estimate.search(search, &[])?,
        };
        if let Some(len) = routine.memo.table_len() {
            cost = estimate.stored(cost, len > 1);
        }
        estimate.calls.push(cost);
    }
    let cost = estimate.loops(&plan.loops)?;
    Ok(cost.max(estimate.once))
}

struct Estimate<'a> {
    context: Context<'a>,
    /// Of one call of each routine.
    calls: Vec<Cost>,
    /// Of making one index of each closure that was met.
    indexes: FxHashMap<usize, Cost>,
    /// Of filling the tables, and of making the indexes that are made once.
    once: Cost,
}

impl<'a> Estimate<'a> {
    fn stored(&mut self, entry: Cost, is_for_each_element: bool) -> Cost {
        self.once = self.once.max(if is_for_each_element {
            entry.times_n(None)
        } else {
            entry
        });
        Cost::default()
    }

    fn loops(&mut self, loops: &'a Loops<'a>) -> Result<Cost, Exhausted> {
        Ok(self
            .tests(&loops.conditions)?
            .max(self.levels(&loops.levels)?))
    }

    fn levels(&mut self, levels: &'a [Level<'a>]) -> Result<Cost, Exhausted> {
        let mut all = Cost::default();
        for level in levels {
            let cost = self.search(&level.search, &level.below)?;
            all = all.max(if level.counts.is_some() {
                self.stored(cost, true)
            } else {
                cost
            });
        }
        Ok(all)
    }

    fn search(
        &mut self,
        search: &'a Search<'a>,
        below: &'a [Level<'a>],
    ) -> Result<Cost, Exhausted> {
        let inside = self.tests(&search.tests)?.max(self.levels(below)?);
        let chained = search.chains.as_deref();
        let left = chained.map_or(search.tests.len() - search.windowed, |it| {
            it.rest.tests.len()
        });
        let is_short = search
            .longest
            .is_some_and(|it| it < self.context.tuning.long_from as u64);
        if is_short || (left == 0 && below.is_empty()) {
            return Ok(inside);
        }
        Ok(match Summand::of(search, below, &self.context)? {
            Ok(_) => {
                self.stored(inside, true);
                inside
            }
            Err(obstacle) => inside.times_n(Some(obstacle).filter(|&it| it != Obstacle::Closed)),
        })
    }

    fn tests(&mut self, tests: &[Test]) -> Result<Cost, Exhausted> {
        let mut costs = tests.iter().map(|test| self.test(test));
        costs.try_fold(Cost::default(), |most, cost| Ok(most.max(cost?)))
    }

    fn test(&mut self, test: &Test) -> Result<Cost, Exhausted> {
        Ok(match &test.check {
            Check::And(tests) => self.tests(tests)?,
            Check::Iff(sides) => self.tests(&sides[..])?,
            Check::Call(number, _) => self.calls[*number],
            Check::Sum(sum) => sum
                .terms
                .iter()
                .map(|it| self.calls[it.1])
                .fold(Cost::default(), Cost::max),
            Check::Closure(lookup, arguments) => self.closure(lookup.closure, arguments)?,
            Check::Member(..)
            | Check::Pair(..)
            | Check::DensePair(..)
            | Check::Tuple(..)
            | Check::Equal(..)
            | Check::Less(..)
            | Check::Successor(..)
            | Check::Below(..) => Cost::default(),
        })
    }

    /// An index is made for each value of the fixed arguments. Unless the step is symmetric, each value of
    /// one end may then take a search.
    fn closure(&mut self, number: usize, arguments: &[Operand]) -> Result<Cost, Exhausted> {
        let closure = &self.context.closures[number];
        if !self.indexes.contains_key(&number) {
            let mut cost = Cost::default().times_n(None);
            for loops in closure
                .pieces
                .iter()
                .map(|it| &it.pairs)
                .chain(&closure.loops)
            {
                cost = cost.max(self.loops(loops)?);
            }
            self.indexes.insert(number, cost);
        }
        let is_free = |it: &Operand| it.variable().is_some();
        let (ends, fixed) = arguments.split_at(2);
        let mut cost = self.indexes[&number];
        if !closure.is_symmetric && ends[0] != ends[1] && ends.iter().all(is_free) {
            cost = cost.max(
                Cost::default()
                    .times_n(None)
                    .times_n(Some(Obstacle::Closure)),
            );
        }
        let for_each_value = |cost: Cost, _| cost.times_n(Some(Obstacle::Closure));
        self.once = self.once.max(
            fixed
                .iter()
                .filter(|it| is_free(it))
                .fold(cost, for_each_value),
        );
        Ok(Cost::default())
    }
}
