//! Holds the queries without their fixed points to `reference`.

use proptest::prelude::*;
use proptest::sample::select;

use super::expansion::expanded;
use crate::engines::fixed_points::{Rule, without_fixed_points};
use crate::engines::local::Local;
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::engines::reference::Reference;
use crate::engines::sat::Sat;
use crate::logic::Formula;
use crate::resources::Budget;
use crate::resources::rules::{Firings, Rule as _};
use crate::testing::notation::*;
use crate::testing::{
    Case, Extensions, Outer, Scale, answers_match, cases, demands, for_all_of, reachability,
    structures,
};

const SMALL: Scale = Scale {
    sizes: 1..=4,
    parameters: 2,
    set_variables: true,
    extensions: Extensions::ALL,
    assignments: 3_000,
};

/// Paths that avoid an element at the start of a step, at its end, or at both.
fn detours() -> impl Strategy<Value = Case> {
    let [x, y, v] = elements();
    let tests = select(vec![
        vec![!equal(x, v)],
        vec![!equal(v, y)],
        vec![!equal(y, v), !equal(x, v)],
        vec![equal(x, v)],
    ]);
    let links = select(vec![
        edge(x, y),
        or([edge(x, y), edge(y, x)]),
        and([edge(y, x), holds("S", [x, y])]),
    ]);
    let ends = select(vec![[x, y, v], [x, y, v], [v, y, v], [x, x, y]]);
    let case = move |(structure, link, tests, ends): (_, _, Vec<_>, [_; 3])| {
        let step = define([x, y, v], and(tests.into_iter().chain([link])));
        let query = define(
            [x, y, v],
            Formula::closure(step, true, ends.map(Into::into).into()),
        );
        Case { structure, query }
    };
    let graphs = structures(2..=7).prop_filter("they need edges", |it| it.binary("E").is_some());
    (graphs, links, tests, ends).prop_map(case)
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = &Budget::default().with_firings(&firings);
    let all = prop_oneof![
        demands(Outer::Elements),
        cases(SMALL),
        cases(SMALL),
        reachability(),
        detours()
    ];
    for_all_of(2400, all, |Case { structure, query }| {
        let Some(rewritten) = without_fixed_points(query, Some(structure), true, budget).unwrap()
        else {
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
