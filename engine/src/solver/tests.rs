//! Holds the queries without their fixed points to `reference`.

use proptest::prelude::*;

use super::expansion::expanded;
use crate::engines::fixed_points::{Rule, without_fixed_points};
use crate::engines::local::Local;
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::engines::reference::Reference;
use crate::engines::sat::Sat;
use crate::resources::Budget;
use crate::resources::rules::{Firings, Rule as _};
use crate::testing::{
    Case, Extensions, Outer, Scale, answers_match, cases, demands, for_all_of, reachability,
};

const SMALL: Scale = Scale {
    sizes: 1..=4,
    parameters: 2,
    set_variables: true,
    extensions: Extensions::ALL,
    assignments: 3_000,
};

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = &Budget::default().with_firings(&firings);
    let all = prop_oneof![
        demands(Outer::Elements),
        cases(SMALL),
        cases(SMALL),
        reachability()
    ];
    for_all_of(2400, all, |Case { structure, query }| {
        let Some(rewritten) = without_fixed_points(query, structure, budget).unwrap() else {
            return Ok(());
        };
        let problem = Problem {
            structure,
            query,
            budget,
        };
        let expected = Reference.list(problem, usize::MAX).unwrap();
        let structure = &expanded(structure, &rewritten.symbols, budget).unwrap();
        // `local` would pick an order of its own.
        let structure = &structure
            .with_order(&structure.sequence().collect::<Vec<_>>())
            .unwrap();
        prop_assert!(rewritten.query.is_well_formed());
        let query = &rewritten.query;
        let method: &dyn Method = if has_set_variables(query) {
            &Sat::TUNED
        } else {
            &Local::TUNED
        };
        answers_match(
            method,
            Problem {
                structure,
                query,
                budget,
            },
            expected,
        )
    });
    firings.assert_fired(Rule::ALL);
}
