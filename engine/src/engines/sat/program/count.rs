//! Counts the solutions of a program, as a product over its parts.
//!
//! The methods take turns on a part, each turn longer than the last: [`tables`] where it is narrow, a search
//! with [`components`](super::components) where it falls apart as values are chosen, and the SAT [`solver`]
//! where solutions are few and hard to find.

use std::time::Instant;

use num_bigint::BigUint;
use tracing::debug;

use super::components::Components;
use super::tables::{self, order::Order};
use super::tuning::{Method, Rule};
use super::{BYTES_A_TERM, Context, Program, Purpose, parts, solver};
use crate::resources::{Budget, Exhausted};

pub(crate) fn count(program: &Program, context: Context) -> Result<BigUint, Exhausted> {
    let _memory = context.budget.reserve(BYTES_A_TERM * program.size())?;
    let reduced = program.substituted(&program.identity());
    let program = reduced.presolved(Purpose::Count, context)?.program;
    if program.is_refuted() {
        return Ok(BigUint::ZERO);
    }
    let variables = program.lits().count();
    let parts = parts::split(program);
    let used: usize = parts.iter().map(|it| it.program.lits().count()).sum();
    let mut product = BigUint::from(1_u32) << (variables - used);
    for part in &parts {
        if product != BigUint::ZERO {
            product *= of_part(&part.program, context)?;
        }
    }
    Ok(product)
}

fn of_part(program: &Program, context: Context) -> Result<BigUint, Exhausted> {
    let (tuning, budget) = (context.tuning(), context.budget);
    let mut order = Order::new(program, context)?;
    let mut components = None;
    for turn in 0.. {
        let steps = tuning.turn(program.size(), turn);
        for &method in tuning.methods {
            let start = Instant::now();
            let (rule, count) = match (method, &mut order) {
                (Method::Tables, Some(order)) => {
                    let run =
                        |order: &Order, budget: &Budget| tables::count(program, order, budget);
                    (
                        Rule::CountByTables,
                        tables::attempt(program, order, [4 * steps, 16 * steps], context, run)?,
                    )
                }
                (Method::Search, order) if program.graphs.is_empty() => {
                    let components =
                        components.get_or_insert_with(|| Components::new(program, budget));
                    let ranks = order.as_ref().and_then(|it| it.ranks(program));
                    let steps = if ranks.is_some() { steps } else { 4 * steps };
                    let work = |it: Context| components.count(ranks.as_deref(), it.budget);
                    (Rule::CountByComponents, context.within(steps, work)?)
                }
                (Method::Solver, _) => {
                    let count = context.within(steps / 2, |it| solver::count(program, it))?;
                    (Rule::CountOneByOne, count.map(Into::into))
                }
                _ => continue,
            };
            if turn > 0 {
                debug!(
                    "{method:?} take {:.1?} on a part of size {}",
                    start.elapsed(),
                    program.size()
                );
            }
            if let Some(count) = count {
                budget.note(rule);
                return Ok(count);
            }
        }
        if turn > tuning.most_turns {
            break;
        }
    }
    Err(Exhausted::Memory)
}
