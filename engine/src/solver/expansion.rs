//! Gives a structure the symbols that stand for fixed points in a rewritten query.

use std::time::Duration;

use crate::answer::Goal;
use crate::engines::fixed_points::Meaning;
use crate::engines::local::Local;
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::engines::sat::Sat;
use crate::error::Unknown;
use crate::primitives::search_tree;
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
        let problem = |query| Problem {
            structure: &expanded,
            query,
            budget,
        };
        match meaning {
            Meaning::Least(rules) => {
                let members = least(problem(rules))?;
                expanded.add_relation(name.clone(), 1, &members, budget)?;
            }
            Meaning::Example(query) => {
                let value = example(problem(query))?;
                expanded.add_constant(name.clone(), value.unwrap_or(Element(0)));
            }
            Meaning::Children(relation, only_separated) => {
                let (size, edges) = (
                    structure.size(),
                    structure.binary(relation).expect("it is symmetric"),
                );
                let _memory = budget.reserve(96 * size)?;
                let neighbours = |at| {
                    edges
                        .successors(Element::at(at))
                        .iter()
                        .map(|it| it.index())
                };
                let tree = search_tree(size, 0..size, neighbours).into_iter();
                let pairs = tree.filter(|it| it.separates || !only_separated);
                let cells = pairs.flat_map(|it| [it.parent, it.child]).map(Element::at);
                expanded.add_relation(name.clone(), 2, &cells.collect::<Vec<_>>(), budget)?;
            }
        }
    }
    Ok(expanded)
}

/// Propagation mostly finds the set. If the budget runs out, bounds on its size say nothing of the query.
fn least(problem: Problem) -> Result<Vec<Element>, Unknown> {
    let row = Sat::TUNED.optimise(problem, Goal::Minimize);
    match row
        .map_err(|it| it.exhausted.map_or(it, Into::into))?
        .and_then(|mut it| it.pop())
    {
        Some(Value::Set(members)) => Ok(members),
        _ => unreachable!("the set of everything obeys all rules"),
    }
}

fn example(problem: Problem) -> Result<Option<Element>, Unknown> {
    let method: &dyn Method = if has_set_variables(problem.query) {
        &Sat::TUNED
    } else {
        &Local::TUNED
    };
    Ok(match method.list(problem, 1)?.concat()[..] {
        [Value::Element(value)] => Some(value),
        _ => None,
    })
}
