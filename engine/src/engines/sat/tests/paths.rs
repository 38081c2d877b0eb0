//! Closures at sizes that random cases do not reach.

use itertools::iproduct;

use super::{graph, member, sets};
use crate::engines::method::{Method, Problem};
use crate::engines::sat::Sat;
use crate::resources::limits;
use crate::testing::notation::*;
use crate::{Atom, Budget, Definition, Engine, Family, Formula, Goal, Solver, Sort, Term, Var};

const EDGES: fn() -> Var = || Var::new(5, Sort::EdgeSet);

/// `F*(from, to)`.
fn linked(from: impl Into<Term>, to: impl Into<Term>) -> Formula {
    let [x, y] = elements();
    let step = Formula::atom(Atom::Linked(x.into(), y.into(), EDGES().into()));
    let arguments = vec![from.into(), to.into(), EDGES().into()];
    Formula::closure(define([x, y, EDGES()], step), true, arguments)
}

fn vertex(number: usize) -> Term {
    Term::Element(number.to_string().into())
}

fn best(family: Family, query: &Definition, goal: Goal) -> Option<usize> {
    let problem = Problem {
        structure: &graph(family),
        query,
        budget: &Budget::default().with_memory(16 << 20),
    };
    let best = Sat::TUNED.optimise(problem, goal).unwrap();
    best.map(|row| row[0].size())
}

#[test]
fn shortest_paths_least_cuts_and_spanning_trees() {
    let [x, y] = elements();
    let ask = |family, body, goal| best(family, &define([EDGES()], body), goal);
    let opposite = || linked(vertex(0), vertex(20));
    assert_eq!(ask(Family::Cycle(50), opposite(), Goal::Minimize), Some(20));
    assert_eq!(
        ask(Family::Cycle(50), !opposite(), Goal::Maximize),
        Some(48)
    );
    for spans in [
        forall([x, y], linked(x, y)),
        forall([y], linked(vertex(0), y)),
    ] {
        assert_eq!(
            ask(Family::Grid(2, 4), spans.clone(), Goal::Minimize),
            Some(7)
        );
        assert_eq!(ask(Family::Empty(2), spans.clone(), Goal::Minimize), None);
        assert_eq!(ask(Family::Path(30), spans, Goal::Minimize), Some(29));
    }
}

/// A path from each vertex to a given one is a search from every start, and the reverse is a single one.
#[test]
fn a_cut_and_a_network_give_the_same_optimum() {
    let ([x, y], [set]) = (elements(), sets());
    let step = define(
        [x, y, set],
        and([edge(x, y), member(x, set), member(y, set)]),
    );
    let near = exists([y], and([edge(x, y), member(y, set)]));
    for (seed, reflexive) in iproduct!(0..2, [true, false]) {
        let [inwards, outwards] = [[x.into(), vertex(0)], [vertex(0), x.into()]].map(|[a, b]| {
            let leads = Formula::closure(step.clone(), reflexive, vec![a, b, set.into()]);
            let body = forall([x], and([member(x, set).implies(leads), near.clone()]));
            let family = Family::Random {
                size: 24,
                edges: 60,
                seed,
            };
            best(family, &define([set], body), Goal::Minimize)
        });
        assert!(inwards.is_some() && inwards == outwards, "seed {seed}");
    }
}

#[test]
fn a_connected_graph_is_searched_once() {
    let [x, y] = elements();
    let returns = Formula::closure(define([x, y], edge(x, y)), false, vec![y.into(), x.into()]);
    let problem = Problem {
        structure: &graph(Family::Cycle(5000)),
        query: &define([x, y], and([edge(x, y), returns])),
        budget: &Budget::default().with_memory(8 << 20),
    };
    assert_eq!(Sat::TUNED.count(problem), Ok(10_000_u32.into()));
}

#[test]
fn the_deepest_closure_fits_the_stack() {
    let [x, y] = elements();
    let closed = |step| {
        define(
            [x, y],
            Formula::closure(step, false, vec![x.into(), y.into()]),
        )
    };
    let first = closed(define([x, y], edge(x, y)));
    let levels = closed(first.clone()).depth() - first.depth();
    let query = (0..(limits::DEPTH - first.depth()) / levels).fold(first, |step, _| closed(step));
    let budget = Budget::default();
    let solver = Solver::new(&budget).with_engine(Engine::Sat);
    let count = solver.count(&graph(Family::Path(2)), &query);
    assert_eq!(count.unwrap().value, 4_u32.into());
}
