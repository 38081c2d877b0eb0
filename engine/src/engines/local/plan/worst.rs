//! Bounds the steps of a plan's loops, as if every row were as long as the longest.

use super::{Body, Check, Level, List, Plan, Search, Test};

/// The candidates that a bit-parallel test takes in one step.
const AT_ONCE: f64 = 64.0;

pub(crate) fn steps(plan: &Plan) -> f64 {
    let mut bound = WorstCase::default();
    // A routine comes after those that it calls.
    for routine in &plan.routines {
        let mut steps = match &routine.body {
            Body::Test(test) => bound.test(test),
            Body::Quantifier(search, _) | Body::Size(search) => bound.search(search, &[]),
        };
        if let Some(len) = routine.memo.table_len() {
            bound.once += len as f64 * std::mem::take(&mut steps);
        }
        bound.calls.push(steps);
    }
    bound.tests(&plan.loops.conditions) + bound.levels(&plan.loops.levels) + bound.once
}

#[derive(Default)]
struct WorstCase {
    /// For one call of each routine.
    calls: Vec<f64>,
    /// For filling the tables.
    once: f64,
}

impl WorstCase {
    fn levels(&mut self, levels: &[Level]) -> f64 {
        let mut all = 0.0;
        for level in levels {
            let steps = self.search(&level.search, &level.below);
            match &level.counts {
                Some((_, table)) => self.once += table.len() as f64 * steps,
                None => all += steps,
            }
        }
        all
    }

    fn search(&mut self, search: &Search, below: &[Level]) -> f64 {
        let inside = self.tests(&search.tests) + self.levels(below);
        let has_exact_list = search.source.lists.iter().any(|it| it.1.is_some());
        let left = search.tests.len() - search.windowed;
        if let Some(sweep) = &search.chains
            && sweep.rest.tests.is_empty()
            && below.is_empty()
        {
            return sweep.chains.width() as f64 * (1.0 + inside);
        } else if below.is_empty() && left <= usize::from(has_exact_list) {
            return 1.0;
        }
        let fixed = search
            .source
            .lists
            .iter()
            .filter_map(|(list, _)| match list {
                List::Fixed(values) => Some(values.len()),
                List::One(_) | List::Row(..) => None,
            });
        let included = search
            .inclusion
            .iter()
            .map(|it| it.needed * (1 + it.links.iter().map(|rows| rows.longest()).sum::<usize>()));
        let bounds = fixed
            .chain(included)
            .chain(search.longest.map(|it| it as usize));
        let mut candidates = bounds.fold(search.source.domain, usize::min) as f64;
        if below.is_empty() && search.bit_parallel == search.tests.len() {
            candidates = candidates.min(search.source.domain as f64 / AT_ONCE);
        }
        candidates * (1.0 + inside)
    }

    fn tests(&self, tests: &[Test]) -> f64 {
        tests.iter().map(|it| self.test(it)).sum()
    }

    /// An atom counts as part of its loop's step.
    fn test(&self, test: &Test) -> f64 {
        match &test.check {
            Check::And(tests) => self.tests(tests),
            Check::Iff(sides) => self.tests(&sides[..]),
            Check::Call(number, _) => self.calls[*number],
            Check::Sum(sum) => sum.terms.iter().map(|it| self.calls[it.1]).sum(),
            Check::Member(..)
            | Check::Closure(..)
            | Check::Pair(..)
            | Check::DensePair(..)
            | Check::Tuple(..)
            | Check::Equal(..)
            | Check::Less(..)
            | Check::Successor(..)
            | Check::Below(..) => 0.0,
        }
    }
}
