//! Holds the answers of an engine to the list of all solutions.

use itertools::Itertools;
use proptest::prelude::*;

use crate::Goal;
use crate::engines::method::{Method, Problem};
use crate::value::Row;

/// Checks the count, lists of several lengths and, if the first parameter is a set, both optima.
pub(crate) fn answers_match(
    method: &dyn Method,
    problem: Problem,
    mut all: Vec<Row>,
) -> Result<(), TestCaseError> {
    all.sort_unstable();
    let is_solution = |row: &Row| all.binary_search(row).is_ok();
    prop_assert_eq!(method.count(problem).unwrap(), all.len().into());
    for limit in [1, 2 + all.len() / 2, usize::MAX] {
        let rows = method.list(problem, limit).unwrap();
        prop_assert_eq!(rows.len(), limit.min(all.len()));
        prop_assert!(
            rows.iter().all_unique() && rows.iter().all(is_solution),
            "{rows:?}"
        );
    }
    let first = problem.query.parameters().first();
    if first.is_some_and(|first| first.var.sort().is_set()) {
        let sizes = || all.iter().map(|row| row[0].size());
        for (goal, size) in [
            (Goal::Minimize, sizes().min()),
            (Goal::Maximize, sizes().max()),
        ] {
            let best = method.optimise(problem, goal).unwrap();
            prop_assert_eq!(best.as_ref().map(|row| row[0].size()), size);
            prop_assert!(best.as_ref().is_none_or(is_solution));
        }
    }
    Ok(())
}
