//! Finds a cheapest solution of a program.
//!
//! Each part first gets a greedy solution, so that there is a witness early. Then the methods take *turns* on
//! it, each turn longer than the last, until its lower bound meets the cost of a solution. No method is best
//! everywhere, and this way the best one for a part gets a fixed share of the time:
//!
//! | method | suits |
//! |---|---|
//! | [`tables`] | parts of small width |
//! | [branch and cut](super::linear) | large sparse parts, whose relaxation is nearly exact |
//! | [cores](super::solver) | dense parts, and those where it is hard to find any solution |
//! | [`neighbourhoods`] | a better solution, where none of the others gets to the end |

mod greedy;
mod neighbourhoods;
mod standing;

use std::time::{Duration, Instant};

use itertools::Itertools;
use tracing::debug;

use self::neighbourhoods::Neighbourhoods;
pub(super) use self::standing::Standing;
use self::standing::Totals;
use super::graph::Shape;
use super::linear::Tree;
use super::presolve::Images;
use super::solver::Optimiser;
use super::tables::{self, order::Order};
use super::tuning::{Method, Rule};
use super::{BYTES_A_TERM, Context, Program, Purpose, parts};
use crate::engines::sat::solutions::optimise::Progress;
use crate::resources::{Budget, Exhausted};

/// Works until `progress` has a best solution, or there is none. `report` hears the bounds as they change.
pub(crate) fn minimise(
    program: &Program,
    context: Context,
    report: &dyn Fn(usize, usize),
    progress: &mut Progress<Vec<bool>>,
) -> Result<(), Exhausted> {
    solve(
        program,
        &program.identity(),
        true,
        context,
        report,
        progress,
    )
}

/// The same for the solutions with these `images`. Only the `outermost` call searches neighbourhoods.
fn solve(
    program: &Program,
    images: &Images,
    is_outermost: bool,
    context: Context,
    report: &dyn Fn(usize, usize),
    progress: &mut Progress<Vec<bool>>,
) -> Result<(), Exhausted> {
    let (_memory, start) = (
        context.budget.reserve(BYTES_A_TERM * program.size())?,
        Instant::now(),
    );
    let mut reduced = program
        .substituted(images)
        .presolved(Purpose::Minimise, context)?;
    if reduced.program.is_refuted() {
        return Ok(());
    }
    let mut values = vec![false; reduced.program.variables.len()];
    values[0] = true;
    let parts = parts::split(std::mem::replace(&mut reduced.program, Program::new()));
    if is_outermost {
        let (largest, time) = (
            parts.last().map_or(0, |it| it.program.size()),
            start.elapsed(),
        );
        let (size, count) = (program.size(), parts.len());
        debug!(
            "of a program of size {size}, the presolve leaves {count} parts of size up to {largest}, in {time:.1?}"
        );
    }
    let totals = Totals::new(reduced.offset, report);
    let standings = parts
        .iter()
        .map(|it| Standing::new(&it.program, &totals, is_outermost));
    let mut works = standings.map(Work::new).collect_vec();
    let outcome = take_turns(&mut works, context);
    progress.lower = reduced.offset;
    for (part, work) in parts.iter().zip(&works) {
        match work.standing.best() {
            Some(best) => (part.origins.iter().zip(best)).for_each(|(&at, &it)| values[at] = it),
            None => return outcome,
        }
        progress.lower += work.standing.lower();
    }
    let values = reduced.lift(&values);
    assert!(program.is_solution(&values), "the parts make up a solution");
    debug_assert_eq!(program.cost(&values), totals.upper());
    progress.best = Some((program.cost(&values), values));
    outcome
}

/// Until each part is settled, or one has no solution.
fn take_turns<'a>(works: &mut [Work<'a>], context: Context<'a>) -> Result<(), Exhausted> {
    for work in works.iter_mut() {
        context.budget.check()?;
        work.standing.guess();
    }
    for turn in 0.. {
        for work in works.iter_mut().filter(|it| !it.standing.is_settled()) {
            work.take_turn(turn, context)?;
            if work.standing.is_settled() && work.standing.best().is_none() {
                return Ok(());
            }
        }
        if works.iter().all(|it| it.standing.is_settled()) {
            break;
        }
    }
    Ok(())
}

/// What the methods keep of one part between their turns.
struct Work<'a> {
    standing: Standing<'a>,
    /// Each is `None` until its first turn. The inner `None` says that it cannot take the part, or lacks the memory.
    order: Option<Option<Box<Order>>>,
    tree: Option<Option<Box<Tree<'a>>>>,
    optimiser: Option<Option<Box<Optimiser<'a>>>>,
    neighbourhoods: Neighbourhoods,
}

impl<'a> Work<'a> {
    fn new(standing: Standing<'a>) -> Self {
        Self {
            standing,
            order: None,
            tree: None,
            neighbourhoods: Neighbourhoods::default(),
            optimiser: None,
        }
    }

    fn take_turn(&mut self, turn: u32, context: Context<'a>) -> Result<(), Exhausted> {
        let (program, tuning) = (self.standing.program, context.tuning());
        let steps = tuning.turn(program.size(), turn);
        // Cuts say little about connectivity.
        let has_weak_cuts = program.graphs.iter().any(|it| it.shape == Shape::Connected);
        for &method in tuning.methods {
            let start = Instant::now();
            match method {
                _ if self.standing.is_settled() => break,
                Method::Tables if has_weak_cuts => {
                    self.by_tables([4 * steps, 8 * steps], context)?
                }
                Method::Tables if turn == 0 => self.by_tables([steps / 8, 4 * steps], context)?,
                Method::Tables => self.by_tables([steps, 4 * steps], context)?,
                Method::Search if has_weak_cuts => self.by_tree(steps / 4, context)?,
                Method::Search => self.by_tree(steps, context)?,
                Method::Solver => {
                    self.by_cores(if has_weak_cuts { steps / 4 } else { steps }, context)?
                }
                Method::Neighbourhoods => {
                    context.within(steps / 3, |it| {
                        self.neighbourhoods.search(&mut self.standing, it)
                    })?;
                }
            }
            if self.standing.is_outermost && start.elapsed() > Duration::from_millis(5) {
                let (lower, upper, took) = (
                    self.standing.lower(),
                    self.standing.upper(),
                    start.elapsed(),
                );
                debug!(
                    "{method:?} leave a part of size {} from {lower} to {upper}, after {took:.1?} in a turn of {steps} steps",
                    program.size()
                );
            }
        }
        if self.standing.is_settled() {
            (self.order, self.tree, self.optimiser) = (None, None, None);
        } else if matches!((&self.tree, &self.optimiser), (Some(None), Some(None))) {
            return Err(Exhausted::Memory);
        }
        Ok(())
    }

    fn by_tables(&mut self, lengths: [u64; 2], context: Context) -> Result<(), Exhausted> {
        let program = self.standing.program;
        if self.order.is_none() {
            self.order = Some(Order::new(program, context)?.map(Box::new));
        }
        let Some(Some(order)) = &mut self.order else {
            return Ok(());
        };
        let run = |order: &Order, budget: &Budget| tables::cheapest(program, order, budget);
        if let Some(best) = tables::attempt(program, order, lengths, context, run)? {
            context.budget.note(Rule::SolveByTables);
            best.into_iter().for_each(|it| self.standing.offer(it));
            self.standing.raise(usize::MAX);
        }
        Ok(())
    }

    fn by_tree(&mut self, steps: u64, context: Context<'a>) -> Result<(), Exhausted> {
        if self.tree.is_none() {
            self.tree = Some(Some(Box::new(Tree::new(
                self.standing.program,
                context.budget,
            )?)));
        }
        let Some(Some(tree)) = &mut self.tree else {
            return Ok(());
        };
        let steps = if tree.is_at_root() { 4 * steps } else { steps };
        let work = |context: Context| Ok(tree.work(&mut self.standing, context));
        if context.within(steps, work)? == Some(Err(Exhausted::Memory)) {
            self.tree = Some(None);
        }
        context.budget.check()
    }

    fn by_cores(&mut self, steps: u64, context: Context<'a>) -> Result<(), Exhausted> {
        let program = self.standing.program;
        let optimiser = (self.optimiser)
            .get_or_insert_with(|| Optimiser::new(program, context).ok().map(Box::new));
        if optimiser
            .as_mut()
            .is_some_and(|it| it.work(&mut self.standing, steps).is_err())
        {
            *optimiser = None;
        }
        context.budget.check()
    }
}
