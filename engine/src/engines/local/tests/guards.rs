//! However a guard is spelled, the steps of a query are linear in the structure.

use itertools::Itertools;

use super::{graph, measure};
use crate::testing::notation::*;
use crate::{
    Atom, Budget, Builder, Comparison, Definition, Element, Family, Formula, Kind, Quantifier,
    Solver, Sort, Structure, Term, Value, Var,
};

/// A scan for each element takes more than `STEPS_AN_ELEMENT`, even at a word of candidates a step.
const SIZE: usize = 40_000;
const STEPS_AN_ELEMENT: usize = 400;

/// The directed cycle, with `R(i, i + 1, i + 2)`, `Red = {0, 1, 2}` and `c = 5`. Its order is
/// natural or the reverse.
fn ring(is_reversed: bool) -> Structure {
    let budget = Budget::default();
    let mut ring = Builder::family(Kind::Digraph, Family::Cycle(SIZE as u64), &budget).unwrap();
    let triples = (0..SIZE).flat_map(|i| [i, (i + 1) % SIZE, (i + 2) % SIZE]);
    let triples = triples.map(Element::at).collect_vec();
    ring.set_relation("R", 3, &triples).unwrap();
    ring.set_relation("Red", 1, &triples[..3]).unwrap();
    ring.set_constant("c", Element(5));
    if is_reversed {
        let sequence = (0..SIZE).rev().map(Element::at).collect_vec();
        ring.set_order(&sequence).unwrap();
    }
    ring.finish().unwrap()
}

#[track_caller]
fn assert_linear(structure: &Structure, query: &Definition, expected: usize) {
    let (count, steps) = measure(structure, query);
    assert_eq!(count, expected.into());
    assert!(steps < STEPS_AN_ELEMENT * SIZE, "{steps} steps");
}

/// Puts a guard on y, which gives each x `degree` values, under each kind of binder.
#[track_caller]
fn assert_guards(guard: Formula, degree: usize) {
    let [x, y, z] = elements();
    // No y passes this, and it is no guard, so every candidate is tried.
    let never = forall([z], edge(y, z).implies(and([equal(x, z), equal(x, y)])));
    let ring = ring(false);
    for (body, expected) in [
        (exists([y], and([never.clone(), guard.clone()])), 0),
        (forall([y], guard.clone().implies(!never.clone())), SIZE),
        (forall([y], or([!never, !guard.clone()])), SIZE),
        (exactly(degree as u64, y, guard.clone()), SIZE),
    ] {
        assert_linear(&ring, &define([x], body), expected);
    }
    assert_linear(&ring, &define([x, y], guard.clone()), degree * SIZE);
    assert_linear(&ring, &define([y, x], guard), degree * SIZE);
}

#[test]
fn relations_guard_each_argument() {
    let [x, y, z] = elements();
    assert_guards(edge(x, y), 1);
    assert_guards(edge(y, x), 1);
    assert_guards(exists([z], holds("R", [y, z, x])), 1);
    assert_guards(exists([z], holds("R", [z, x, y])), 1);
}

#[test]
fn sets_equalities_and_constants_guard() {
    let [x, y] = elements();
    assert_guards(holds("Red", [y]), 3);
    assert_guards(equal(y, x), 1);
    assert_guards(equal(y, Term::Constant("c".into())), 1);
    let from_c = vec![Term::Element("7".into()), y.into()];
    assert_guards(Formula::atom(Atom::Relation("E".into(), from_c)), 1);
    let red = Some(Term::Relation("Red".into()));
    let bounded = Formula::quantified(Quantifier::Forall, y.named("y"), red, !succ(x, y));
    assert_linear(&ring(false), &define([x], bounded), SIZE - 2);
}

#[test]
fn disjunctions_guard_without_counting_twice() {
    let [x, y, z] = elements();
    assert_guards(or([edge(x, y), edge(y, x), equal(x, y)]), 3);
    assert_guards(or([edge(x, y), exists([z], holds("R", [x, y, z]))]), 1);
    assert_guards(!edge(x, y).iff(edge(y, x)), 2);
}

#[test]
fn a_sieve_that_holds_back_little_does_not_replace_a_guard() {
    let [x, y] = elements();
    let query = define([x, y], and([!equal(x, y), or([edge(x, y), succ(x, y)])]));
    let cycle = graph(Family::Cycle(600));
    let (count, steps) = measure(
        &cycle.with_order(&cycle.elements().collect_vec()).unwrap(),
        &query,
    );
    assert_eq!(count, 1200_u32.into());
    assert!(steps < 600 * 100, "{steps} steps");
}

#[test]
fn guards_reach_through_inner_quantifiers() {
    let [x, y, u, v] = elements();
    assert_guards(exists([u], and([edge(x, u), edge(u, y)])), 1);
    assert_guards(exactly(1, u, and([edge(x, u), edge(u, y)])), 1);
    assert_guards(exists([v, u], and([edge(v, y), edge(u, v), edge(x, u)])), 1);
    let either_way = or([and([edge(x, u), edge(u, y)]), and([edge(y, u), edge(u, x)])]);
    assert_guards(exists([u], and([!equal(u, y), either_way.clone()])), 2);
    assert_linear(&ring(false), &define([x, y, u], either_way), 2 * SIZE);
}

#[test]
fn guards_reach_through_calls() {
    let [x, y, z] = elements();
    let adjacent = define([y, x], edge(y, x));
    assert_guards(call(&adjacent, [x, y]), 1);
    let mut doubled = adjacent;
    for _ in 0..60 {
        let case = |it: Formula| and([it, call(&doubled, [x, y])]);
        let is_red = exists([z], and([edge(x, z), holds("Red", [z])]));
        doubled = define([x, y], or([case(is_red.clone()), case(!is_red)]));
    }
    let (count, steps) = measure(
        &graph_with_red(1000),
        &define([x, y], call(&doubled, [x, y])),
    );
    assert_eq!(count, 2000_u32.into());
    assert!(steps < 2000 * 60 * 100, "{steps} steps");
}

fn graph_with_red(size: u64) -> Structure {
    let budget = Budget::default();
    let mut cycle = Builder::family(Kind::Graph, Family::Cycle(size), &budget).unwrap();
    cycle.set_relation("Red", 1, &[Element(0)]).unwrap();
    cycle.finish().unwrap()
}

#[test]
fn the_order_guards_as_a_range_of_positions() {
    let [x, y, z] = elements();
    for ring in [ring(false), ring(true)] {
        assert_linear(&ring, &define([x, y], succ(x, y)), SIZE - 1);
        assert_linear(&ring, &define([x, y], succ(y, x)), SIZE - 1);
        assert_linear(&ring, &define([x, y], less(x, y)), SIZE * (SIZE - 1) / 2);
        assert_linear(&ring, &define([x, y], !less(x, y)), SIZE * (SIZE + 1) / 2);
        let between = and([less(x, y), less(y, z), !holds("Red", [y])]);
        let gap = and([succ(x, z), exists([y], between)]);
        assert_linear(&ring, &define([x, z], gap), 0);
    }
}

#[test]
fn incidence_guards_both_ways() {
    let [x, y] = elements();
    let [e, f] = [2, 3].map(|index| Var::new(index, Sort::Edge));
    assert_guards(exists([e], and([inc(y, e), inc(x, e)])), 3);
    let adjacent = and([!equal(e, f), exists([x], and([inc(x, e), inc(x, f)]))]);
    assert_linear(&ring(false), &define([e, f], adjacent), 2 * SIZE);
}

#[test]
fn an_equivalence_takes_candidates_from_both_sides() {
    let [x, y, z] = elements();
    let twins = forall([z], edge(x, z).iff(edge(y, z)));
    let query = define([x, y], and([or([edge(x, y), equal(x, y)]), twins]));
    assert_linear(&ring(false), &query, SIZE);
}

#[test]
fn a_block_is_ordered_by_its_guards() {
    let [a, b, c, d] = elements();
    let path = and([edge(c, a), edge(b, c)]);
    assert_linear(&ring(false), &define([a, b, c], path.clone()), SIZE);
    let closed = exists([a, b, d, c], and([path, edge(a, d), equal(d, b)]));
    assert_linear(&ring(false), &define([], closed), 0);
}

#[test]
fn independent_parts_are_multiplied() {
    let [a, b, c, d, free] = elements();
    let query = define([a, b, free, c, d], and([edge(a, c), edge(b, d)]));
    let (count, steps) = measure(&ring(false), &query);
    assert_eq!(count, (SIZE as u64).pow(3).into());
    assert!(steps < 20 * SIZE, "{steps} steps");
}

#[test]
fn a_hub_is_passed_by_the_shortest_list() {
    let budget = Budget::default();
    let family = |family| Builder::family(Kind::Graph, family, &budget).unwrap();
    let fan = family(Family::Empty(1)).join(family(Family::Path(SIZE as u64)));
    let fan = fan.unwrap().finish().unwrap();
    let [x, y, z] = elements();
    let triangle = and([edge(x, y), edge(y, z), edge(z, x)]);
    assert_linear(&fan, &define([x, y, z], triangle), 6 * (SIZE - 1));
    // Gathering all that is two steps away would pass the hub for every x.
    let two_steps = exists([z], and([edge(x, z), edge(z, y)]));
    let several = Quantifier::Counting(Comparison::AtLeast(3));
    let body = Formula::quantified(several, y.named("y"), None, two_steps);
    assert_linear(&fan, &define([x], body), SIZE + 1);
}

#[test]
fn unions_too_large_for_one_attempt_lose_and_repeat_nothing() {
    let budget = Budget::default();
    let [x, y, z] = elements();
    let family = |family| Builder::family(Kind::Graph, family, &budget).unwrap();
    let sparse = family(Family::Star(SIZE as u64)).union(family(Family::Empty(3 * SIZE as u64)));
    let sparse = sparse.unwrap().finish().unwrap();
    let reversed = sparse
        .elements()
        .collect_vec()
        .into_iter()
        .rev()
        .collect_vec();
    let two_steps = exists([z], and([edge(x, z), edge(z, y)]));
    let from_leaf = and([equal(x, Term::Element("9".into())), two_steps]);
    assert_linear(&sparse, &define([x, y], from_leaf.clone()), SIZE);
    let later = define([x, y], and([from_leaf.clone(), less(x, y)]));
    assert_linear(&sparse, &later, SIZE - 9);
    let sparse = sparse.with_order(&reversed).unwrap();
    let earlier = define([x, y], and([from_leaf, less(y, x)]));
    assert_linear(&sparse, &earlier, SIZE - 9);
}

#[test]
fn dense_rows_are_tested_a_block_at_a_time() {
    let [x, y, z] = elements();
    let triangle = and([edge(x, y), edge(y, z), edge(z, x)]);
    let (count, steps) = measure(&graph(Family::Complete(256)), &define([x, y, z], triangle));
    assert_eq!(count, (256_u32 * 255 * 254).into());
    assert!(steps < 256 * 256 * 256 / 8, "{steps} steps");
}

#[test]
fn a_guarded_listing_begins_with_the_least_rows() {
    let [x, y, z] = elements();
    let query = define([x, y, z], and([edge(y, z), edge(x, y), !equal(x, z)]));
    let budget = Budget::default();
    let listing = Solver::new(&budget).list(&graph(Family::Grid(200, 200)), &query, 3);
    let least = [[0, 1, 2], [0, 1, 201], [0, 200, 201]];
    let least = least.map(|row| row.map(|index| Value::Element(Element(index))));
    assert_eq!(listing.unwrap().value.rows, least);
}
