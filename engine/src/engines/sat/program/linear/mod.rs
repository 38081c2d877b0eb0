//! Minimises by *branch and cut*.
//!
//! The [`relaxation`] of a program lets each variable take any value from 0 to 1. Its optimum, the *point*, costs
//! no more than a solution. A *cut* is a row that every solution meets and the point does not: it comes from
//! [`cliques`], from [`rounding`], or from a [graph](super::graph). When cuts no longer raise the bound, a variable
//! with a fractional value is fixed, once to 0 and once to 1. Each such *case* is closed when its bound
//! reaches the cost of the best solution so far.
//!
//! On sparse graphs the cuts alone often suffice, and the point is nearly a solution.

mod cliques;
mod factors;
mod relaxation;
mod rounding;
mod simplex;
mod vector;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use tracing::debug;

use self::relaxation::{Bound, Relaxation, Solved};
use super::minimise::Standing;
use super::tuning::Rule;
use super::{Context, Lit, Program};
use crate::resources::{Budget, Exhausted, Meter, Reservation};

/// The solutions that have these literals.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    /// None of them costs less.
    least: Reverse<usize>,
    /// Among equal bounds, the latest is taken first.
    number: usize,
    fixed: Vec<Lit>,
}

/// A search that can be stopped and taken up again.
pub(super) struct Tree<'a> {
    program: &'a Program,
    relaxation: Relaxation<'a>,
    /// Every solution that is cheaper than the best so far is in `current` or one of these.
    waiting: BinaryHeap<Case>,
    current: Option<Case>,
    cases: usize,
    /// The bounds of the current case, round after round.
    history: Vec<f64>,
    /// For each variable and value, the sum of the rises of the bound for each unit of change, and their number.
    rises: Vec<[(f64, f64); 2]>,
    /// The literal of the last branch, by how much it changed, and the bound before.
    last_branch: Option<(Lit, f64, f64)>,
    memory: Reservation<'a>,
}

impl<'a> Tree<'a> {
    /// It takes its memory from `budget`.
    pub(super) fn new(program: &'a Program, budget: &'a Budget) -> Result<Self, Exhausted> {
        let mut relaxation = Relaxation::new(program, budget);
        let cliques = cliques::cover(program, &mut budget.meter())?;
        if cliques.iter().any(|it| it.terms.len() > 2) {
            budget.note(Rule::MergePairs);
        }
        for row in program
            .rows
            .iter()
            .filter(|it| it.pair().is_none())
            .chain(&cliques)
        {
            relaxation.add(row.into(), false);
        }
        Ok(Self {
            program,
            relaxation,
            waiting: BinaryHeap::new(),
            current: Some(Case {
                least: Reverse(0),
                number: 0,
                fixed: Vec::new(),
            }),
            cases: 0,
            history: Vec::new(),
            rises: vec![[(0.0, 0.0); 2]; program.variables.len()],
            last_branch: None,
            memory: budget.empty_reservation(),
        })
    }

    /// Whether it has not yet had to branch.
    pub(super) fn is_at_root(&self) -> bool {
        self.cases == 0
    }

    /// Works until `standing` is settled or the first branch is made, or after that until its steps are used up.
    pub(super) fn work(
        &mut self,
        standing: &mut Standing,
        context: Context,
    ) -> Result<(), Exhausted> {
        let (mut meter, was_at_root) = (context.budget.meter(), self.is_at_root());
        loop {
            let cases = self.current.iter().chain(self.waiting.peek());
            standing.raise(cases.map(|it| it.least.0).min().unwrap_or(usize::MAX));
            if standing.is_settled() || was_at_root != self.is_at_root() {
                return Ok(());
            } else if self
                .current
                .as_ref()
                .is_none_or(|it| it.least.0 >= standing.upper())
            {
                (self.current, self.last_branch) = (self.waiting.pop(), None);
                self.history.clear();
            } else {
                self.round(standing, context, &mut meter)?;
            }
        }
    }

    /// Solves the relaxation of the current case, and then closes the case, adds cuts, or branches.
    fn round(
        &mut self,
        standing: &mut Standing,
        context: Context,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (budget, is_root) = (context.budget, self.is_at_root());
        let Some(case) = &mut self.current else {
            return Ok(());
        };
        for lit in self.program.lits() {
            self.relaxation.fix(lit.index(), None);
        }
        for lit in &case.fixed {
            self.relaxation.fix(lit.index(), Some(lit.is_positive()));
        }
        let bound = match self.relaxation.solve(meter)? {
            Solved::Bounded(bound) => bound,
            Solved::Refuted => {
                budget.note(Rule::RefuteCase);
                self.current = None;
                return Ok(());
            }
            Solved::Failed => return self.branch(None, standing, budget),
        };
        if let Some((lit, change, before)) = self.last_branch.take() {
            let rise = &mut self.rises[lit.index()][usize::from(lit.is_positive())];
            *rise = (
                rise.0 + (bound.fraction() - before).max(0.0) / change,
                rise.1 + 1.0,
            );
        }
        case.least = Reverse(case.least.0.max(bound.cost()));
        let (least, point) = (case.least.0, self.relaxation.point());
        if is_root {
            let (rows, pivots) = (self.relaxation.rows.len(), self.relaxation.simplex.pivots);
            debug!(
                "the relaxation costs {:.2} with {rows} rows, after {pivots} pivots",
                bound.fraction()
            );
            standing.raise(least);
        }
        if least < standing.upper() {
            meter.spend(12 * self.program.size())?;
            standing.round(&point);
        }
        if least >= standing.upper() {
            return Ok(());
        }
        for lit in self
            .program
            .lits()
            .filter(|it| self.relaxation.fixed()[it.index()].is_none())
        {
            if let Some(value) = bound.forces(lit.index(), standing.upper()) {
                budget.note(Rule::FixByReducedCost);
                case.fixed.push(lit.signed(value));
            }
        }
        let has_cuts = self.cut(&point, &bound, context, meter)?;
        let has_risen = self
            .history
            .last()
            .is_none_or(|&it| bound.fraction() > it + 1.0);
        if (is_root && !(has_cuts && has_risen)) || (!has_cuts && self.cases.is_power_of_two()) {
            standing.complete(&point, context)?;
        }
        self.history.push(bound.fraction());
        match has_cuts || least >= standing.upper() {
            true => Ok(()),
            false => self.branch(Some((&point, &bound)), standing, budget),
        }
    }

    /// Tells whether it has added any.
    fn cut(
        &mut self,
        point: &[f64],
        bound: &Bound,
        context: Context,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let (tuning, is_root) = (context.tuning(), self.is_at_root());
        let rounds = if is_root {
            tuning.idle_rounds
        } else {
            tuning.idle_rounds.min(1)
        };
        let earlier = self.history.len().checked_sub(rounds);
        let is_idle = earlier.is_some_and(|at| {
            self.history
                .get(at)
                .is_none_or(|&it| bound.fraction() < it + 0.05)
        });
        let is_whole = point.iter().all(|&it| it == 0.0 || it == 1.0);
        if is_idle && !is_whole {
            return Ok(false);
        }
        let mut rows = Vec::new();
        for graph in &self.program.graphs {
            rows.extend(graph.cuts(point, meter)?);
        }
        rows.retain(|row| row.is_cut(point));
        let is_slow = self
            .history
            .last()
            .is_some_and(|&it| bound.fraction() < it + 0.5);
        if is_root && (rows.is_empty() || is_slow) {
            let dense = self.program.graphs.iter().filter_map(|it| it.density());
            rows.extend(dense.filter(|row| row.is_cut(point)));
        }
        let mut cuts = rows.iter().map(Into::into).collect_vec();
        if !cuts.is_empty() {
            context.budget.note(Rule::CutByGraph);
        }
        if cuts.is_empty() || is_slow {
            let tries = if is_root {
                usize::MAX
            } else {
                tuning.sums_a_case
            };
            let rounded = rounding::cuts(&mut self.relaxation, point, tries, meter)?;
            if !rounded.is_empty() {
                context.budget.note(Rule::CutByRounding);
            }
            cuts.extend(rounded);
        }
        if cuts.is_empty() {
            return Ok(false);
        }
        self.relaxation.remove_old_cuts();
        cuts.into_iter()
            .unique()
            .for_each(|cut| self.relaxation.add(cut, true));
        Ok(true)
    }

    /// Splits the current case, and goes on with one half.
    fn branch(
        &mut self,
        optimum: Option<(&[f64], &Bound)>,
        standing: &mut Standing,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let Some(case) = &mut self.current else {
            return Ok(());
        };
        let mut fixed = vec![None; self.program.variables.len()];
        fixed[0] = Some(true);
        (case.fixed.iter()).for_each(|it| fixed[it.index()] = Some(it.is_positive()));
        let value = |at: usize| optimum.map_or(0.5, |it| it.0[at]);
        let mean = [0, 1].map(|side| {
            let all = self.rises.iter().map(|it| it[side]);
            let (sum, count) = all.fold((1.0, 1.0), |all, it| (all.0 + it.0, all.1 + it.1));
            sum / count
        });
        let score = |at: usize| {
            let rise = |side: usize| {
                (self.rises[at][side].0 + mean[side]) / (self.rises[at][side].1 + 1.0)
            };
            rise(0) * value(at) * rise(1) * (1.0 - value(at))
        };
        let open = fixed.iter().positions(Option::is_none);
        let Some(variable) = open.max_by(|&a, &b| score(a).total_cmp(&score(b))) else {
            standing.offer(fixed.into_iter().flatten().collect());
            self.current = None;
            return Ok(());
        };
        self.memory
            .grow(size_of::<Case>() + size_of_val(&case.fixed[..]))?;
        budget.note(Rule::Branch);
        let lit = Lit::at(variable).signed(value(variable) >= 0.3);
        self.cases += 1;
        self.waiting.push(Case {
            least: case.least,
            number: self.cases,
            fixed: [&case.fixed[..], &[!lit]].concat(),
        });
        case.fixed.push(lit);
        let change = (f64::from(u8::from(lit.is_positive())) - value(variable)).abs();
        self.last_branch = optimum.map(|it| (lit, change.max(0.01), it.1.fraction()));
        self.history.clear();
        Ok(())
    }
}
