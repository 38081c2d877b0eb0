//! Tells before a query runs how its time grows with the structure.

use std::fmt;

use super::bulk::posets;
use super::execute::far::{Obstacle, Summand};
use super::execute::worker::Context;
use super::plan::{Body, Check, Level, Memo, Plan, Search, Test};
use super::query::Query;
use crate::resources::Exhausted;

/// How the time of a first-order query grows with the n elements of its structure.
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
        once: Cost::default(),
    };
    // A routine comes after those that it calls.
    for routine in &plan.routines {
        let mut cost = match &routine.body {
            Body::Test(test) => estimate.test(test),
            Body::Quantifier(search, _) => estimate.search(search, &[])?,
        };
        if let Memo::Table(table) = &routine.memo {
            cost = estimate.stored(cost, table.len() > 1);
        }
        estimate.calls.push(cost);
    }
    let cost = estimate
        .tests(&plan.conditions)
        .max(estimate.levels(&plan.levels)?);
    Ok(cost.max(estimate.once))
}

struct Estimate<'a> {
    context: Context<'a>,
    /// Of one call of each routine.
    calls: Vec<Cost>,
    /// Of filling the tables.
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
        let inside = self.tests(&search.tests).max(self.levels(below)?);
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

    fn tests(&self, tests: &[Test]) -> Cost {
        tests
            .iter()
            .map(|test| self.test(test))
            .fold(Cost::default(), Cost::max)
    }

    fn test(&self, test: &Test) -> Cost {
        match &test.check {
            Check::And(tests) => self.tests(tests),
            Check::Iff(sides) => self.tests(&sides[..]),
            Check::Call(number, _) => self.calls[*number],
            _ => Cost::default(),
        }
    }
}
