//! What is known of the least cost of one part.

use std::cell::Cell;

use itertools::Itertools;

use super::greedy::Greedy;
use crate::engines::sat::program::presolve::Images;
use crate::engines::sat::program::tuning::Rule;
use crate::engines::sat::program::{Context, Lit, Program};
use crate::engines::sat::solutions::optimise::Progress;
use crate::resources::Exhausted;

/// The sums over all parts.
pub(super) struct Totals<'a> {
    lower: Cell<usize>,
    upper: Cell<usize>,
    /// The number of parts that have no solution yet.
    unsolved: Cell<usize>,
    report: &'a dyn Fn(usize, usize),
}

impl<'a> Totals<'a> {
    pub(super) fn new(offset: usize, report: &'a dyn Fn(usize, usize)) -> Self {
        Self {
            lower: offset.into(),
            upper: offset.into(),
            unsolved: 0.into(),
            report,
        }
    }

    pub(super) fn upper(&self) -> usize {
        self.upper.get()
    }

    fn tell(&self) {
        if self.unsolved.get() == 0 {
            (self.report)(self.lower.get(), self.upper.get());
        }
    }
}

pub(crate) struct Standing<'a> {
    pub(crate) program: &'a Program,
    pub(super) is_outermost: bool,
    lower: usize,
    /// The cost of `best`, or more than any solution costs.
    upper: usize,
    best: Option<Vec<bool>>,
    greedy: Option<Box<Greedy<'a>>>,
    totals: &'a Totals<'a>,
}

impl<'a> Standing<'a> {
    pub(super) fn new(program: &'a Program, totals: &'a Totals<'a>, is_outermost: bool) -> Self {
        let upper = program.variables.len();
        totals.upper.update(|it| it + upper);
        totals.unsolved.update(|it| it + 1);
        Self {
            program,
            is_outermost,
            lower: 0,
            upper,
            best: None,
            greedy: None,
            totals,
        }
    }

    pub(crate) fn lower(&self) -> usize {
        self.lower
    }

    pub(crate) fn upper(&self) -> usize {
        self.upper
    }

    pub(crate) fn best(&self) -> Option<&[bool]> {
        self.best.as_deref()
    }

    /// Whether the best solution is known, or that there is none.
    pub(crate) fn is_settled(&self) -> bool {
        self.lower >= self.upper
    }

    /// Records that no solution that is cheaper than the best so far costs less than `lower`.
    pub(crate) fn raise(&mut self, lower: usize) {
        let lower = lower.min(self.upper);
        if lower > self.lower {
            self.totals.lower.update(|it| it + lower - self.lower);
            self.lower = lower;
            self.totals.tell();
        }
    }

    /// Keeps `values` if they are a solution, and none so far is cheaper.
    pub(crate) fn offer(&mut self, values: Vec<bool>) {
        let cost = self.program.cost(&values);
        if cost <= self.upper && self.program.is_solution(&values) {
            assert!(self.lower <= cost, "a lower bound is right");
            self.totals.upper.update(|it| it + cost - self.upper);
            self.totals
                .unsolved
                .update(|it| it - usize::from(self.best.is_none()));
            (self.upper, self.best) = (cost, Some(values));
            self.totals.tell();
        }
    }

    /// Rows that need a costly variable, and share none, cost at least 1 each.
    fn disjoint_rows(&self) -> usize {
        let mut is_free = self
            .program
            .variables
            .iter()
            .map(|it| it.is_costly)
            .collect_vec();
        let rows = self.program.rows.iter().sorted_by_key(|it| it.terms.len());
        let disjoint = rows.filter(|row| {
            let counts = row
                .terms
                .iter()
                .all(|it| it.0.is_positive() && is_free[it.0.index()]);
            if counts {
                row.terms
                    .iter()
                    .for_each(|it| is_free[it.0.index()] = false);
            }
            counts
        });
        disjoint.count()
    }

    /// Finds first bounds. It tries the solution that costs nothing, and a greedy one.
    pub(super) fn guess(&mut self) {
        self.raise(self.disjoint_rows());
        let variables = self.program.variables.iter();
        self.offer(variables.map(|it| !it.is_costly).collect());
        self.round(&vec![0.0; self.program.variables.len()]);
    }

    /// Tries solutions that are near `point`.
    pub(crate) fn round(&mut self, point: &[f64]) {
        let nearest = point
            .iter()
            .enumerate()
            .map(|(at, &it)| at == 0 || it > 0.5);
        self.offer(nearest.collect());
        if !self.is_settled() {
            let greedy = self
                .greedy
                .get_or_insert_with(|| Box::new(Greedy::new(self.program)));
            let found = greedy.solution(point, self.best.as_deref());
            found.into_iter().for_each(|it| self.offer(it));
        }
    }

    /// Looks for a best solution that agrees with `point` where that is whole.
    pub(crate) fn complete(&mut self, point: &[f64], context: Context) -> Result<(), Exhausted> {
        let image = |(at, &value): (usize, &f64)| match value {
            0.0 => Lit::FALSE,
            1.0 => Lit::TRUE,
            _ => Lit::at(at),
        };
        let images: Images = point.iter().enumerate().map(image).collect();
        if self.is_outermost
            && 4 * images.iter().filter(|it| it.is_constant()).count() > images.len()
        {
            context.budget.note(Rule::CompletePoint);
            self.search_within(&images, context)?;
        }
        Ok(())
    }

    /// Looks briefly for a best solution with these `images`, and tells whether it got to the end.
    pub(super) fn search_within(
        &mut self,
        images: &Images,
        context: Context,
    ) -> Result<bool, Exhausted> {
        let open = images.iter().filter(|it| !it.is_constant()).count();
        let steps = context.tuning().turn(self.program.size() / 16 + open, 0) / 2;
        let mut progress = Progress::default();
        let work = |context: Context| {
            super::solve(
                self.program,
                images,
                false,
                context,
                &|_, _| {},
                &mut progress,
            )
        };
        let outcome = context.within(steps, work);
        progress.best.into_iter().for_each(|it| self.offer(it.1));
        Ok(outcome?.is_some())
    }
}
