//! Confirms a counterexample on an engine that did not find it.

use std::time::Duration;

use crate::answer::{Counterexample, Engine};
use crate::engines::method::{Method, Problem};
use crate::engines::reference;
use crate::error::{Error, Unknown};
use crate::logic::Definition;
use crate::resources::Budget;
use crate::value::Value;

/// How long each engine gets before the next is tried. It doubles from round to round.
const FIRST_TURN: Duration = Duration::from_millis(50);

/// Fails unless `formula` is true under the first order and false under the second. `others`
/// are the engines that did not find it: what is too large for all of them is not shown.
pub(crate) fn replay(
    formula: &Definition,
    example: &Counterexample,
    others: &[(Engine, &dyn Method)],
    budget: &Budget,
) -> Result<(), Error> {
    let row: Vec<Value> = example
        .witness
        .iter()
        .map(|(_, value)| value.clone())
        .collect();
    let query = &formula.applied(&example.structure, &row);
    let unconfirmed = |exhausted| {
        let size = example.structure.size();
        let progress = format!("a counterexample with {size} elements is still to be confirmed");
        Unknown::after(exhausted, progress)
    };
    for (order, expected) in example.orders.iter().zip([true, false]) {
        let structure = &example.structure.with_order(order)?;
        let mut turns = (0..).map(|round| FIRST_TURN.saturating_mul(2_u32.saturating_pow(round)));
        let holds = loop {
            budget.check().map_err(unconfirmed)?;
            let time = turns.next().unwrap_or(Duration::MAX);
            let mut answers = others.iter().filter_map(|&(engine, method)| {
                let budget = &budget.part(time);
                if engine == Engine::Reference {
                    return reference::satisfies(structure, formula, &row, budget).ok();
                }
                let problem = Problem {
                    structure,
                    query,
                    budget,
                };
                Some(!method.list(problem, 1).ok()?.is_empty())
            });
            if let Some(holds) = answers.next() {
                break holds;
            }
        };
        if holds != expected {
            return Err(Error::Internal(
                "a counterexample did not survive its replay".into(),
            ));
        }
    }
    Ok(())
}
