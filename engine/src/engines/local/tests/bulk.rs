//! Holds each method of the evaluation in bulk to `reference`, on graphs with heavy-tailed degrees and on
//! narrow posets. Where those are too large for `reference`, it is held to the loops.

use std::time::Duration;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::samples::*;
use super::{ALONE, BULK, LOOPS, graph, hold};
use crate::engines::local::{Local, Rule, Tuning};
use crate::engines::method::{Method, Problem};
use crate::resources::rules::Firings;
use crate::testing::notation::*;
use crate::testing::{Case, for_all_of};
use crate::{
    Budget, Builder, Comparison, Element, Exhausted, Family, Formula, Kind, Quantifier, Sort,
    Structure, Var,
};

/// With the other choice wherever [`BULK`] has made one.
const WIDE: Local = Local(Tuning {
    threads: Some(2),
    short_numbers_up_to: 0,
    lanes: 256,
    stretch_from: 64,
    stored_up_to: 30,
    ..BULK.0
});

/// Panics unless the engines count and list as the loops do, on `count` cases.
fn match_loops(count: u32, cases: impl Strategy<Value = Case>, engines: &[Local]) {
    const MOST_ROWS: usize = 20_000;
    for_all_of(count, cases, |Case { structure, query }| {
        let problem = Problem {
            structure,
            query,
            budget: &Budget::default(),
        };
        let expected = LOOPS.count(problem).unwrap();
        let all = |engine: &Local| {
            engine
                .list(problem, MOST_ROWS)
                .unwrap()
                .into_iter()
                .sorted()
                .collect_vec()
        };
        let rows = (expected <= MOST_ROWS.into()).then(|| all(&LOOPS));
        for engine in engines {
            prop_assert_eq!(&engine.count(problem).unwrap(), &expected);
            prop_assert!(rows.as_ref().is_none_or(|rows| *rows == all(engine)));
        }
        Ok(())
    });
}

/// A condition on each pair of variables. Most say that the pair is an edge, or that it is none.
fn pattern(kinds: &[usize], vars: &[Var]) -> Formula {
    let [.., via] = elements::<8>();
    let condition = |((&x, &y), kind): ((&Var, &Var), &usize)| match kind % 24 {
        0..9 => edge(x, y),
        9 => edge(y, x),
        10..13 => and([!equal(x, y), !edge(x, y)]),
        13 | 14 => !equal(x, y),
        15 => or([edge(x, y), holds("Red", [x])]),
        16 => and([edge(x, y), holds("Red", [y])]),
        17 => edge(x, y).iff(edge(y, vars[0])),
        18 if kind / 24 % 2 == 0 => !exists([via], and([edge(x, via), edge(via, y)])),
        18 => !succ(x, y),
        _ => Formula::truth(true),
    };
    and(vars.iter().tuple_combinations().zip(kinds).map(condition))
}

fn patterns(
    structures: impl Strategy<Value = Structure>,
    size: usize,
) -> impl Strategy<Value = Case> {
    (structures, vec(any::<usize>(), 15)).prop_map(move |(structure, kinds)| {
        let vars = &elements::<6>()[..size];
        Case {
            structure,
            query: define(vars.iter().copied(), pattern(&kinds, vars)),
        }
    })
}

#[test]
fn patterns_of_three_to_six_variables() {
    hold(
        150,
        patterns(networks(4..=12), 3),
        &[BULK, WIDE],
        &[Rule::Patterns, Rule::StoreLink, Rule::Pendant, Rule::Core],
    );
    hold(
        150,
        patterns(networks(5..=9), 4),
        &[BULK, WIDE],
        &[Rule::Ear, Rule::Refutation],
    );
    hold(
        60,
        patterns(networks(5..=7), 5),
        &[BULK],
        &[Rule::SampledPlan],
    );
    match_loops(60, patterns(networks(12..=24), 5), &[BULK]);
    match_loops(10, patterns(networks(7..=10), 6), &[BULK]);
}

/// Every graph on five vertices as a pattern, with its vertices told apart by a colour or not.
#[test]
fn each_plan_for_each_core() {
    let cases = (networks(20..=50), vec(0..4_usize, 10), 0..10_usize).prop_map(
        |(structure, edges, red)| {
            let vars = elements::<5>();
            let pairs = vars.into_iter().tuple_combinations().zip(edges);
            let edges = pairs
                .filter(|it| it.1 > 0)
                .map(|((x, y), way)| if way == 1 { edge(y, x) } else { edge(x, y) });
            let body = and(edges.chain(vars.get(red).map(|&it| holds("Red", [it]))));
            Case {
                structure,
                query: define(vars, body),
            }
        },
    );
    match_loops(150, cases, &[BULK]);
}

#[test]
fn patterns_of_edges() {
    let cases = (networks(4..=7), vec(0..6_usize, 3), any::<bool>()).prop_map(
        |(structure, kinds, has_element)| {
            let [x, via] = elements();
            let edges = [2, 3, 4].map(|index| Var::new(index, Sort::Edge));
            let condition = |((e, f), kind)| match kind {
                0 | 1 => !exists([via], and([inc(via, e), inc(via, f)])),
                2 => exists([via], and([inc(via, e), inc(via, f)])),
                3 => !equal(e, f),
                4 if has_element => !inc(x, e),
                _ if has_element => inc(x, f),
                _ => Formula::truth(true),
            };
            let body = and(edges
                .into_iter()
                .tuple_combinations()
                .zip(kinds)
                .map(condition));
            Case {
                structure,
                query: define(edges.into_iter().chain(has_element.then_some(x)), body),
            }
        },
    );
    hold(60, cases, &[BULK], &[Rule::StoreLink]);
}

#[test]
fn an_order_that_breaks_a_symmetry() {
    let orders = vec(([0..4_usize, 0..4], 0..5_usize), 1..5);
    let images = Just([0, 1, 2, 3]).prop_shuffle();
    let cases = (
        networks(5..=7),
        vec(any::<usize>(), 1..4),
        [images.clone(), images],
        orders,
    );
    let cases = cases.prop_map(|(structure, kinds, images, orders)| {
        let vars = elements::<4>();
        let mut group = vec![vars];
        for round in 0..8 {
            let moved = group.iter().map(|own| images[round % 2].map(|it| own[it]));
            group = moved.chain(group.iter().copied()).unique().collect();
        }
        let comparisons = orders.iter().map(|&([a, b], kind)| match kind {
            0 => !less(vars[a], vars[b]),
            1 => !equal(vars[a], vars[b]),
            _ => less(vars[a.min(b)], vars[a.max(b)]),
        });
        let body = and(group
            .iter()
            .map(|it| pattern(&kinds, it))
            .unique()
            .chain(comparisons));
        Case {
            structure,
            query: define(vars, body),
        }
    });
    hold(400, cases, &[BULK], &[Rule::OrderInCount]);
}

/// A formula in `x` and `y` whose quantifiers follow edges. `picks` choose its parts.
fn path(x: Var, y: Var, depth: usize, picks: &mut impl Iterator<Item = usize>) -> Formula {
    let (z, pick) = (elements::<8>()[2 + depth], picks.next().unwrap_or(0));
    let mut below = |x, y| path(x, y, depth.saturating_sub(1), picks);
    let counted = |body| {
        let counts = [
            Comparison::AtLeast(2),
            Comparison::Exactly(1),
            Comparison::AtMost(2),
            Comparison::Exactly(4),
        ];
        Formula::quantified(
            Quantifier::Counting(counts[pick / 16 % 4]),
            z.named("z"),
            None,
            body,
        )
    };
    match (depth, pick % 16) {
        (0, 0..8) => edge(x, y),
        (0, 8 | 9) => or([equal(x, y), edge(y, x)]),
        (0, 10) => !edge(x, y),
        (0, 11) => and([holds("Red", [x]), !equal(x, y)]),
        (0, 12) => edge(x, y).iff(holds("Red", [y])),
        (0, 13) => succ(x, y),
        (0, _) => and([edge(x, y), !edge(y, x)]),
        (_, 0..3) => exists([z], and([below(x, z), edge(z, y)])),
        (_, 15) if pick / 64 % 2 == 0 => counted(below(x, z).iff(!edge(y, z))),
        (_, 15) => counted(and([below(x, z), !edge(z, y), !equal(z, y)])),
        (_, 3) => exists([z], and([edge(x, z), below(z, y)])),
        (_, 4 | 5) => exists([z], and([below(x, z), below(z, y)])),
        (_, 6) => counted(and([below(x, z), edge(y, z), !equal(z, y)])),
        (_, 7) => counted(or([
            and([below(x, z), edge(y, z)]),
            and([equal(z, y), edge(z, x)]),
        ])),
        (_, 8) => forall([z], edge(y, z).implies(below(x, z))),
        (_, 9 | 10) => or([below(x, y), below(y, x)]),
        (_, 11) => and([below(x, y), !below(x, y)]),
        (_, 12) => below(x, y).iff(below(x, y)),
        (_, 13) => !below(x, y),
        (_, _) => or([equal(x, y), exists([z], and([below(x, z), edge(z, y)]))]),
    }
}

fn paths(
    structures: impl Strategy<Value = Structure>,
    deepest: usize,
) -> impl Strategy<Value = Case> {
    (structures, vec(any::<usize>(), 16), 1..=deepest, 0..8_usize).prop_map(
        |(structure, picks, depth, frame)| {
            let [x, y] = elements();
            let body = path(x, y, depth, &mut picks.into_iter());
            let query = match frame {
                0 => define([x], exists([y], body)),
                1 => define([y], exactly(2, x, body)),
                2 => define([x, y], and([less(x, y), body])),
                3 => define([x, y], less(y, x).iff(body)),
                4 => define([], or([forall([x, y], body), exists([x], edge(x, x))])),
                _ => define([x, y], body),
            };
            Case { structure, query }
        },
    )
}

#[test]
fn rows_of_formulas_in_two_variables() {
    let rules = [
        Rule::Rows,
        Rule::RowsInOrder,
        Rule::Regroup,
        Rule::Unlinked,
        Rule::Table,
        Rule::Filter,
    ];
    hold(700, paths(networks(3..=9), 3), &[BULK, WIDE], &rules);
    match_loops(25, paths(networks(260..=330), 2), &[WIDE]);
}

#[test]
fn rows_between_elements_and_edges() {
    let cases = (networks(3..=8), 0..6_usize, 0..4_usize).prop_map(|(structure, link, frame)| {
        let ([x, y], [e, f]) = (elements(), [2, 3].map(|index| Var::new(index, Sort::Edge)));
        let touch = exists([y], and([inc(y, e), inc(y, f), holds("Red", [y])]));
        let (own, body) = match link {
            0 => (f, touch),
            1 => (x, exists([y], and([inc(y, e), edge(y, x)]))),
            2 => (x, exists([f], and([inc(x, f), touch]))),
            3 => (x, exactly(2, y, inc(y, e).iff(!edge(x, y)))),
            4 => (f, !exactly(1, y, and([inc(y, e), !inc(y, f)]))),
            _ => (x, forall([y], inc(y, e).implies(edge(x, y)))),
        };
        let query = match frame {
            0 => define([e], exactly(2, own, body)),
            1 => define([own], exists([e], body)),
            2 => define([own, e], body),
            _ => define([e, own], body),
        };
        Case { structure, query }
    });
    hold(
        200,
        cases,
        &[BULK],
        &[Rule::Rows, Rule::Unlinked, Rule::Table],
    );
}

#[test]
fn any_formula_on_a_network() {
    hold(
        600,
        cases_on(networks(5..=10), LINKS, [3, 4]),
        &[BULK],
        &[Rule::Twins],
    );
}

const ORDERS: &[&str] = &[
    "Leq", "Leq", "Leq", "Leq", "Leq", "=", "<", "succ", "Red", "Red",
];

#[test]
fn any_formula_on_a_narrow_poset() {
    let rules = [
        Rule::Poset,
        Rule::PosetInterval,
        Rule::PosetTestPoints,
        Rule::PosetCounting,
        Rule::PosetSum,
        Rule::PosetTable,
    ];
    hold(
        700,
        cases_on(narrow_posets(1..=11), ORDERS, [4, 4]),
        &[BULK],
        &rules,
    );
    hold(
        60,
        cases_on(narrow_posets(4..=7), ORDERS, [3, 5]),
        &[BULK],
        &[],
    );
    match_loops(
        60,
        cases_on(narrow_posets(120..=200), ORDERS, [2, 3]),
        &[BULK, WIDE],
    );
    match_loops(
        30,
        cases_on(narrow_posets(70..=90), ORDERS, [3, 3]),
        &[WIDE],
    );
}

#[test]
fn any_formula_on_a_coloured_order() {
    hold(
        200,
        cases_on(networks(2..=10), &["<", "<", "succ", "=", "Red"], [3, 4]),
        &[BULK],
        &[Rule::Poset],
    );
}

#[test]
fn the_race_with_the_loops_changes_no_answer() {
    let racing = Local(Tuning {
        has_rival: true,
        threads: Some(2),
        ..BULK.0
    });
    hold(
        100,
        cases_on(networks(5..=10), LINKS, [3, 4]),
        &[racing],
        &[],
    );
}

#[test]
fn without_the_memory_for_bulk_the_loops_answer() {
    let [x, y, z] = elements();
    let query = &define([x, y, z], and([edge(x, y), edge(y, z), edge(z, x)]));
    let structure = &network(Kind::Graph, 3000, 1);
    let count = |engine: &Local, budget: &Budget| {
        engine.count(Problem {
            structure,
            query,
            budget,
        })
    };
    let expected = count(&LOOPS, &Budget::default()).unwrap();
    assert_eq!(
        count(&BULK, &Budget::default().with_memory(60_000)),
        Ok(expected)
    );
}

/// Each has far more choices of chains than can be tried, and nearly all of them are plainly false.
#[test]
fn many_variables_on_many_chains_end_within_the_budget() {
    let budget = Budget::default();
    let mut chains = Builder::numbered(Kind::Poset, 24 * 30, &budget).unwrap();
    for lower in (0..24 * 30).filter(|it| it % 30 < 29) {
        chains
            .add_edge(Element::at(lower), Element::at(lower + 1))
            .unwrap();
    }
    let (structure, vars) = (&chains.finish().unwrap().with_chains(), elements::<8>());
    let below = |(x, y): (Var, Var)| and([holds("Leq", [x, y]), !equal(x, y)]);
    let query = &define(
        vars,
        and(vars.into_iter().circular_tuple_windows().map(below)),
    );
    let budget = || Budget::default().with_time(Duration::from_millis(50));
    let count = BULK.count(Problem {
        structure,
        query,
        budget: &budget(),
    });
    assert_eq!(count, Err(Exhausted::Time.into()));
    let rows = BULK.list(
        Problem {
            structure,
            query,
            budget: &budget(),
        },
        1,
    );
    assert_eq!(rows, Err(Exhausted::Time.into()));
}

/// Each column would need 36 planes for numbers up to the quota, and needs none.
#[test]
fn a_large_quota_takes_little_memory() {
    let [x, y, z] = elements();
    let many = Quantifier::Counting(Comparison::AtLeast(100_000));
    let query = &define(
        [x, y],
        Formula::quantified(many, z.named("z"), None, and([!edge(x, z), !edge(y, z)])),
    );
    let (structure, firings) = (&graph(Family::Star(100_000)), Firings::default());
    let budget = &Budget::default()
        .with_memory(64 << 20)
        .with_firings(&firings);
    let problem = Problem {
        structure,
        query,
        budget,
    };
    let count = ALONE.solve(problem, |_| Err(Exhausted::Memory), |bulk| bulk.count());
    assert_eq!(count, Ok(100_000_u64.pow(2).into()));
    firings.assert_fired(&[Rule::Unlinked]);
}
