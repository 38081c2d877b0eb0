//! Evaluates a counterexample on an engine that did not find it.

use std::time::Duration;

use crate::answer::Engine;
use crate::engines::method::{Method, Problem};
use crate::engines::reference;
use crate::error::{Error, Unknown};
use crate::logic::Definition;
use crate::resources::Budget;
use crate::structure::Structure;
use crate::value::Value;

/// How long each engine gets before the next is tried. It doubles from round to round.
const FIRST_TURN: Duration = Duration::from_millis(50);

/// The engines that did not find it. What is too large for all of them is not shown.
pub(crate) type Others<'a> = &'a [(Engine, &'a dyn Method)];

/// Fails unless `formula`, with `row` for its parameters, has the `expected` value on `structure`.
pub(crate) fn confirm(
    structure: &Structure,
    (formula, row): (&Definition, &[Value]),
    expected: bool,
    others: Others,
    budget: &Budget,
) -> Result<(), Error> {
    let query = &formula.applied(structure, row);
    let unconfirmed = |exhausted| {
        let size = structure.size();
        let progress = format!("a counterexample with {size} elements is still to be confirmed");
        Unknown::after(exhausted, progress)
    };
    let mut time = FIRST_TURN;
    loop {
        budget.check().map_err(unconfirmed)?;
        let mut answers = others.iter().filter_map(|&(engine, method)| {
            let budget = &budget.part(time);
            if engine == Engine::Reference {
                return reference::satisfies(structure, formula, row, budget).ok();
            }
            let problem = Problem {
                structure,
                query,
                budget,
            };
            Some(!method.list(problem, 1).ok()?.is_empty())
        });
        match answers.next() {
            Some(holds) if holds == expected => return Ok(()),
            Some(_) => {
                return Err(Error::Internal(
                    "a counterexample did not survive its replay".into(),
                ));
            }
            None => time = time.saturating_mul(2),
        }
    }
}
