//! Holds the searches for models and for counterexamples to those of `reference`.
//!
//! The strategies filter out what is too dear for `reference`, or beside the point, so each case that
//! counts is checked.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::alternations::queries;
use super::graph;
use crate::engines::method::Method;
use crate::engines::reference::{Reference, satisfies};
use crate::engines::sat::Sat;
use crate::engines::sat::tuning::SearchRule;
use crate::resources::rules::{Firings, Rule as _};
use crate::solver::enumeration_steps;
use crate::testing::notation::*;
use crate::testing::{Case, Extensions, Scale, cases, for_all_of};
use crate::{
    Atom, Budget, Definition, Family, Formula, Invariance, Kind, OrderUse, Range, Sort, Structure,
    Var,
};

/// A query, with a structure that stands for the largest that is searched.
fn within(size: u64, parameters: usize) -> impl Strategy<Value = Case> {
    let structure = graph(Family::Complete(size));
    let cases = queries(parameters).prop_map(move |query| Case {
        structure: structure.clone(),
        query,
    });
    cases.prop_filter("`reference` must be able to search", is_cheap)
}

fn uses_order(formula: &Definition) -> bool {
    formula.measures().order != OrderUse::None
}

fn with_order(cases: impl Strategy<Value = Case>) -> impl Strategy<Value = Case> {
    cases.prop_filter("there must be something to verify", |it| {
        uses_order(&it.query)
    })
}

fn is_cheap(case: &Case) -> bool {
    enumeration_steps(&case.structure, &case.query) < 4e3
}

/// Panics unless both engines find models of one size for `count` sentences.
fn find_models(count: u32, budget: &Budget) {
    let kinds = [
        (Kind::Graph, 4_usize),
        (Kind::Poset, 2),
        (Kind::Digraph, 2),
        (Kind::Structure, 2),
    ];
    let parts = (within(4, 0), select(kinds.to_vec()), 0..4_usize);
    for_all_of(count, parts, |(case, (kind, bound), spare)| {
        // Most random sentences have a model of one element, where there is no symmetry to break.
        let [x] = elements();
        let sizes = 1..bound.saturating_sub(*spare);
        let large = sizes.map(|size| !exactly(size as u64, x, equal(x, x)));
        let body = and(large.chain([case.query.body().clone()]));
        // No model is empty, so an opening `∃` changes nothing but the way of the search.
        let sentence = define(
            [],
            if spare.is_multiple_of(2) {
                exists([x], body)
            } else {
                body
            },
        );
        let expected = Reference
            .find(*kind, *bound, &sentence, "model", budget)
            .unwrap();
        let found = Sat::TUNED
            .find(*kind, *bound, &sentence, "model", budget)
            .unwrap();
        let outline = |it: &Structure| (it.kind(), it.size(), it.has_fixed_order());
        prop_assert_eq!(found.as_ref().map(outline), expected.as_ref().map(outline));
        prop_assert!(found.is_none_or(|it| satisfies(&it, &sentence, &[], budget) == Ok(true)));
        Ok(())
    });
}

/// Each sentence demands a set of edges with given degrees, for the whole graph or for each vertex.
fn find_models_with_witnesses(count: u32, budget: &Budget) {
    let ([v, x, y], e, set) = (
        elements(),
        Var::new(3, Sort::Edge),
        Var::new(4, Sort::EdgeSet),
    );
    let kinds = select(vec![(Kind::Graph, 4), (Kind::Digraph, 3)]);
    for_all_of(
        count,
        (kinds, [0..3_u64, 0..3, 0..4, 0..4], any::<bool>()),
        |((kind, bound), numbers, is_each)| {
            let [own, others, degree, holders] = *numbers;
            let has = |count, it| {
                exactly(
                    count,
                    e,
                    and([
                        Formula::atom(Atom::Member(e.into(), set.into())),
                        inc(it, e),
                    ]),
                )
            };
            let fits = and([has(own, v), forall([x], or([equal(x, v), has(others, x)]))]);
            let demand = match is_each {
                true => forall([v], exists([set], fits)),
                false => exists([set, v], fits),
            };
            let sentence = define(
                [],
                and([demand, exactly(holders, x, exactly(degree, y, edge(x, y)))]),
            );
            let sizes = [&Reference as &dyn Method, &Sat::TUNED].map(|it| {
                it.find(*kind, *bound, &sentence, "model", budget)
                    .unwrap()
                    .map(|it| it.size())
            });
            prop_assert_eq!(sizes[0], sizes[1]);
            Ok(())
        },
    );
}

#[test]
fn smallest_models() {
    find_models(400, &Budget::default());
}

fn verdicts_agree(
    formula: &Definition,
    range: Range,
    budget: &Budget,
) -> Result<(), TestCaseError> {
    prop_assert!(uses_order(formula));
    let expected = Reference.verify(formula, range, budget).unwrap();
    match (Sat::TUNED.verify(formula, range, budget).unwrap(), expected) {
        (Invariance::Refuted(found), Invariance::Refuted(expected)) => {
            prop_assert_eq!(found.structure.size(), expected.structure.size());
            prop_assert!(!found.structure.has_fixed_order());
            let row = found.witness.iter().map(|it| it.1.clone()).collect_vec();
            let under = |order: &Vec<_>| {
                satisfies(
                    &found.structure.with_order(order).unwrap(),
                    formula,
                    &row,
                    budget,
                )
            };
            prop_assert_eq!(found.orders.each_ref().map(under), [Ok(true), Ok(false)]);
        }
        (found, expected) => prop_assert_eq!(format!("{found:?}"), format!("{expected:?}")),
    }
    Ok(())
}

#[test]
fn smallest_counterexamples() {
    for_all_of(400, with_order(within(3, 2)), |case| {
        let mut ranges = [Range::Graphs(3), Range::Structures(2)].into_iter();
        ranges.try_for_each(|range| verdicts_agree(&case.query, range, &Budget::default()))
    });
}

const TINY: Scale = Scale {
    sizes: 0..=4,
    parameters: 2,
    set_variables: true,
    extensions: Extensions::ALL,
    assignments: 300,
};

fn verify_on_one_structure(count: u32, budget: &Budget) {
    for_all_of(count, with_order(cases(TINY)), |case| {
        verdicts_agree(&case.query, Range::One(&case.structure), budget)
    });
}

#[test]
fn all_orders_of_one_structure() {
    verify_on_one_structure(600, &Budget::default());
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = Budget::default().with_firings(&firings);
    find_models(60, &budget);
    find_models_with_witnesses(60, &budget);
    verify_on_one_structure(100, &budget);
    firings.assert_fired(SearchRule::ALL);
}

/// A formula that the reverse order does not change can only be refuted among the copies.
#[test]
fn orders_that_the_reverse_does_not_reveal() {
    let [x, y, z] = [20, 21, 22].map(|index| Var::new(index, Sort::Element));
    let between = or([and([less(x, y), less(y, z)]), and([less(z, y), less(y, x)])]);
    let scale = Scale {
        parameters: 3,
        sizes: 3..=5,
        ..TINY
    };
    let cases = cases(scale).prop_filter("`between` brings the order", |it| !uses_order(&it.query));
    for_all_of(500, cases, |Case { structure, query }| {
        let mut elements = [x, y, z].into_iter();
        let vars = query
            .parameters()
            .iter()
            .map(|binder| match binder.var.sort() {
                Sort::Element => elements.next().unwrap(),
                _ => binder.var,
            });
        let vars = vars.collect_vec();
        let body = exists(
            [x, y, z],
            and([between.clone(), holds("S", [x, z]), call(query, vars)]),
        );
        verdicts_agree(
            &define(body.free().to_vec(), body),
            Range::One(structure),
            &Budget::default(),
        )
    });
}
