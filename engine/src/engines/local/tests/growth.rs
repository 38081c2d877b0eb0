//! Without guards and around hubs, four times the elements take about four times the steps.

use itertools::Itertools;

use super::samples::{narrow_poset, stacked};
use super::{ALONE, graph, measure};
use crate::engines::method::Problem;
use crate::testing::notation::*;
use crate::{Budget, Builder, Definition, Element, Family, Formula, Kind, Structure, Var};

/// Makes a structure with about the square of this many elements.
type Shape = fn(u64) -> Structure;

fn family(kind: Kind, family: Family, budget: &Budget) -> Builder<'_> {
    Builder::family(kind, family, budget).unwrap()
}

const GRID: Shape = |side| graph(Family::Grid(side, side));

/// Ever more hubs, of ever higher degree.
const BUSH: Shape = |side| {
    graph(Family::Tree {
        branching: side,
        size: side * side,
    })
};

const TWO_HUBS: Shape = |side| {
    let budget = Budget::default();
    let [hubs, path] =
        [Family::Empty(2), Family::Path(side * side)].map(|it| family(Kind::Graph, it, &budget));
    hubs.join(path).unwrap().finish().unwrap()
};

/// Each element of a path lies beside one hub of all, and one of its own stretch.
const HUBS_OF_TWO_SIZES: Shape = |side| {
    let budget = Budget::default();
    let size = (side * side) as usize;
    let mut graph = family(Kind::Graph, Family::Path(size as u64), &budget);
    graph.add_numbers(0..=side * side + side).unwrap();
    for element in 0..size {
        for hub in [size, size + 1 + element / side as usize] {
            graph
                .add_edge(Element::at(element), Element::at(hub))
                .unwrap();
        }
    }
    graph.finish().unwrap()
};

const LATTICE: Shape = |side| {
    let budget = Budget::default();
    family(Kind::Poset, Family::Grid(4, side * side / 4), &budget)
        .finish()
        .unwrap()
};

fn exponent(structure: &Structure, query: &Definition) -> usize {
    let budget = &Budget::default();
    ALONE
        .cost(
            Problem {
                structure,
                query,
                budget,
            },
            true,
        )
        .unwrap()
        .exponent
}

#[track_caller]
fn assert_linear(shapes: &[Shape], query: &Definition) {
    for (number, shape) in shapes.iter().enumerate() {
        let [small, large] = [50, 100].map(|side| measure(&shape(side), query).1);
        assert!(
            large <= 6 * small,
            "shape {number}: {small} and {large} steps"
        );
        assert!(exponent(&shape(50), query) <= 1, "shape {number}");
    }
}

const SPARSE: [Shape; 4] = [GRID, BUSH, TWO_HUBS, HUBS_OF_TWO_SIZES];

fn common(x: Var, y: Var) -> Formula {
    let [.., z] = elements::<6>();
    exists([z], and([edge(x, z), edge(z, y)]))
}

fn independent(vars: &[Var]) -> Formula {
    and(vars
        .iter()
        .tuple_combinations()
        .flat_map(|(&x, &y)| [!equal(x, y), !edge(x, y)]))
}

#[test]
fn pairs() {
    let [x, y, z] = elements();
    for body in [
        and([independent(&[x, y]), !common(x, y)]),
        forall([z], edge(x, z).iff(edge(y, z))),
        forall([z], edge(x, z).implies(or([edge(y, z), equal(y, z)]))),
        exactly(1, z, and([edge(x, z), edge(z, y)])),
        exactly(4, z, or([edge(x, z), edge(y, z)])),
        exists([z], and([edge(x, z), !common(z, y)])),
        common(x, y).iff(succ(x, y)),
    ] {
        assert_linear(&SPARSE, &define([x, y], body));
    }
}

#[test]
fn three_and_four_variables() {
    let [x, y, z, u] = elements();
    assert_linear(&SPARSE, &define([x, y, z], independent(&[x, y, z])));
    assert_linear(
        &SPARSE,
        &define(
            [x, y, z],
            and([edge(x, y), edge(y, z), independent(&[x, z])]),
        ),
    );
    assert_linear(
        &SPARSE,
        &define(
            [x, y, z, u],
            and([edge(x, y), edge(y, z), edge(z, u), edge(u, x)]),
        ),
    );
    assert_linear(&[GRID], &define([x, y, z, u], independent(&[x, y, z, u])));
}

#[test]
fn no_three_elements_dominate_a_grid() {
    let [x, y, z, u] = elements();
    let dominates = forall(
        [u],
        or([x, y, z]
            .into_iter()
            .flat_map(|it| [equal(it, u), edge(it, u)])),
    );
    let (count, steps) = measure(&GRID(64), &define([x, y, z], dominates));
    assert_eq!((count, steps), (0_u8.into(), 1));
}

#[test]
fn an_order_is_a_range() {
    let [x, y, z] = elements();
    assert_linear(&SPARSE, &define([x, y], and([less(x, y), !common(x, y)])));
    assert_linear(
        &[GRID],
        &define(
            [x, y, z],
            and([less(x, y), less(y, z), independent(&[x, y, z])]),
        ),
    );
}

#[test]
fn an_order_inside_a_quantifier_shows_in_the_cost() {
    let [x, y, z] = elements();
    let between = exists([z], and([less(x, z), less(z, y), edge(x, z)]));
    assert_eq!(exponent(&GRID(32), &define([x, y], between)), 2);
}

#[test]
fn a_narrow_poset_is_a_few_ranges() {
    let [x, y, z] = elements();
    let leq = |x, y| holds("Leq", [x, y]);
    let below = |x, y| and([leq(x, y), !equal(x, y)]);
    assert_linear(&[LATTICE], &define([x, y], and([!leq(x, y), !leq(y, x)])));
    assert_linear(&[LATTICE], &define([x, y], or([below(x, y), below(y, x)])));
    let covers = define(
        [x, y],
        and([below(x, y), !exists([z], and([below(x, z), below(z, y)]))]),
    );
    let (count, steps) = measure(&LATTICE(64), &covers);
    assert_eq!(count, (4 * 1023 + 3 * 1024_u32).into());
    assert!(steps < 1000 * 4096, "{steps}");
}

/// Sixteen times the elements take at most 40 times the steps.
#[track_caller]
fn assert_near_linear(shape: impl Fn(usize) -> Structure, query: &Definition) {
    let [small, large] = [2_000, 32_000].map(|size| measure(&shape(size), query).1);
    assert!(large <= 40 * small, "{small} and {large} steps");
}

#[test]
fn planar_graphs_with_heavy_tails() {
    let [x, y, z, u, v] = elements();
    let differ = || !edge(x, z).iff(edge(y, z));
    for body in [
        !exists([z], and([!equal(z, x), !equal(z, y), differ()])),
        exactly(2, z, differ()),
        forall([z], edge(x, z).implies(or([edge(y, z), equal(y, z)]))),
        !exists([z], and([edge(x, z), common(z, y)])),
    ] {
        assert_near_linear(stacked, &define([x, y], body));
    }
    let cycle = [x, y, z, u, v]
        .into_iter()
        .circular_tuple_windows()
        .map(|(a, b)| edge(a, b));
    assert_near_linear(
        stacked,
        &define([x, y, z, u, v], and(cycle.chain([independent(&[x, z])]))),
    );
}

#[test]
fn an_order_that_breaks_a_symmetry_costs_nothing() {
    let ([x, y, z], structure) = (elements(), stacked(20_000));
    let triangle = and([edge(x, y), edge(y, z), edge(x, z)]);
    let (all, plain) = measure(&structure, &define([x, y, z], triangle.clone()));
    let (once, ordered) = measure(
        &structure,
        &define([x, y, z], and([less(x, y), less(y, z), triangle])),
    );
    assert_eq!((once * 6_u8, ordered), (all, plain));
}

#[test]
fn any_formula_on_random_narrow_posets() {
    let [x, y, z, u] = elements();
    let leq = |x, y| holds("Leq", [x, y]);
    let is_join = forall([u], leq(z, u).iff(and([leq(x, u), leq(y, u)])));
    let red_between = exactly(3, z, and([leq(x, z), leq(z, y), holds("Red", [z])]));
    for query in [
        define([x, y], exists([z], is_join.clone())),
        define([x, y, z], and([is_join, holds("Red", [z])])),
        define([x, y], red_between),
    ] {
        assert_near_linear(|size| narrow_poset(3, size, 5), &query);
    }
}
