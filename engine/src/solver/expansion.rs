//! Gives a structure the symbols that stand for fixed points in a rewritten query.

use std::time::Duration;

use crate::answer::Goal;
use crate::engines::fixed_points::Meaning;
use crate::engines::local::Local;
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::engines::sat::Sat;
use crate::error::Unknown;
use crate::resources::Budget;
use crate::structure::{Element, Structure};
use crate::value::{Symbol, Value};

/// `structure` is not empty.
pub(super) fn expanded(
    structure: &Structure,
    symbols: &[(Symbol, Meaning)],
    budget: &Budget,
) -> Result<Structure, Unknown> {
    let (mut expanded, budget) = (structure.clone(), &budget.part(Duration::MAX).unwatched());
    for (name, meaning) in symbols {
        let (Meaning::Least(query) | Meaning::Example(query)) = meaning;
        let problem = Problem {
            structure: &expanded,
            query,
            budget,
        };
        // Propagation mostly finds the least set. Bounds on its size would say nothing of the query.
        let row = match meaning {
            Meaning::Least(_) => Sat::TUNED
                .optimise(problem, Goal::Minimize)
                .map_err(without_bounds)?,
            Meaning::Example(_) if has_set_variables(query) => Sat::TUNED.list(problem, 1)?.pop(),
            Meaning::Example(_) => Local::TUNED.list(problem, 1)?.pop(),
        };
        match (meaning, row.as_deref()) {
            (Meaning::Least(_), Some([Value::Set(members)])) => {
                expanded.add_set(name.clone(), members, budget)?
            }
            (Meaning::Least(_), _) => unreachable!("the set of everything obeys all rules"),
            (Meaning::Example(_), Some(&[Value::Element(value)])) => {
                expanded.add_constant(name.clone(), value)
            }
            (Meaning::Example(_), _) => expanded.add_constant(name.clone(), Element(0)),
        }
    }
    Ok(expanded)
}

fn without_bounds(unknown: Unknown) -> Unknown {
    unknown.exhausted.map_or(unknown, Into::into)
}
