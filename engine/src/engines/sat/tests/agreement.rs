//! Holds `sat` to `reference` on random questions about one structure.

use itertools::Itertools;
use proptest::prelude::*;

use super::alternations::queries;
use crate::engines::method::{Method, Problem};
use crate::engines::reference::{Reference, satisfies};
use crate::engines::sat::Sat;
use crate::solver::enumeration_steps;
use crate::testing::{Case, Scale, cases, for_all, for_all_of};
use crate::{Budget, Engine, Goal, Solver};

const SMALL: Scale = Scale {
    sizes: 0..=5,
    parameters: 3,
    set_variables: true,
    assignments: 4_000,
};

fn answers_agree(Case { structure, query }: &Case) -> Result<(), TestCaseError> {
    let budget = &Budget::default();
    let problem = Problem {
        structure,
        query,
        budget,
    };
    let all = Reference.list(problem, usize::MAX).unwrap();
    prop_assert_eq!(Sat.count(problem).unwrap(), all.len().into());
    for limit in [1, 2 + all.len() / 2, usize::MAX] {
        let rows = Sat.list(problem, limit).unwrap();
        prop_assert_eq!(rows.len(), limit.min(all.len()));
        prop_assert!(rows.iter().all_unique() && rows.iter().all(|row| all.contains(row)));
        if limit == 1 {
            prop_assert_eq!(rows, Sat.list(problem, limit).unwrap());
        }
    }
    if query
        .parameters()
        .first()
        .is_some_and(|it| it.var.sort().is_set())
    {
        let sizes = all.iter().map(|row| row[0].size());
        for (goal, size) in [
            (Goal::Minimize, sizes.clone().min()),
            (Goal::Maximize, sizes.max()),
        ] {
            let best = Sat.optimise(problem, goal).unwrap();
            prop_assert_eq!(best.as_ref().map(|row| row[0].size()), size);
            prop_assert!(best.is_none_or(|row| all.contains(&row)));
        }
    }
    Ok(())
}

#[test]
fn the_whole_logic() {
    for_all(1000, SMALL, answers_agree);
}

#[test]
fn guards_on_larger_structures() {
    let scale = Scale {
        sizes: 18..=26,
        parameters: 2,
        assignments: 18_000,
        ..SMALL
    };
    for_all(200, scale, answers_agree);
}

#[test]
fn alternating_set_quantifiers() {
    let scale = Scale {
        sizes: 1..=4,
        parameters: 0,
        ..SMALL
    };
    let case = |(Case { structure, .. }, query)| Case { structure, query };
    let is_fit = |Case { structure, query }: &Case| {
        structure.provides(&query.vocabulary()).is_ok() && enumeration_steps(structure, query) < 3e5
    };
    let cases = (cases(scale), queries(2)).prop_map(case);
    for_all_of(1000, cases, |case| {
        if is_fit(case) {
            answers_agree(case)
        } else {
            Ok(())
        }
    });
}

#[test]
fn sentences() {
    let scale = Scale {
        parameters: 0,
        ..SMALL
    };
    for_all(1000, scale, |Case { structure, query }| {
        let budget = Budget::default();
        let solver = Solver::new(&budget).with_engine(Engine::Sat);
        let truth = solver.check(structure, query.body()).unwrap().value;
        prop_assert_eq!(Ok(truth.holds), satisfies(structure, query, &[], &budget));
        Ok(())
    });
}
