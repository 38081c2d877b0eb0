//! Holds closures and sums of sizes to `reference`, and their cost to the size of the structure.

use itertools::Itertools;
use num_bigint::BigUint;
use proptest::prelude::*;

use super::samples::{GRAPHS, cases, cases_on, sketches, structures};
use super::{ALONE, BULK, EAGER, LOOPS, graph, hold, measure};
use crate::engines::local::{Local, Rule, Tuning};
use crate::engines::method::{Method, Problem};
use crate::testing::notation::*;
use crate::testing::{self, Extensions, Scale};
use crate::{
    Budget, Builder, Definition, Exhausted, Family, Formula, Kind, Structure, SumTest, Term, Var,
};

/// Has no labels at first, keeps one index with fixed arguments, and renumbers each of those.
const SEARCHING: Local = Local(Tuning {
    renumber_from: 0,
    runs_an_arc: 0,
    search_an_arc: 8,
    most_runs: 9,
    index_bytes: 0,
    ..EAGER.0
});

/// The same where no closure is a guard, so that each pair is tested.
const TESTING: Local = Local(Tuning {
    gather_from: usize::MAX,
    long_from: usize::MAX,
    renumber_from: 1,
    ..SEARCHING.0
});

/// Avoids every loop.
const AVOIDING: Local = Local(Tuning {
    long_from: 0,
    gather_from: usize::MAX,
    trial: 0,
    hub_from: 3,
    bit_rows_from: usize::MAX,
    renumber_from: 2,
    runs_an_arc: 1,
    is_eager: true,
    ..LOOPS.0
});

const ENGINES: &[Local] = &[LOOPS, EAGER, SEARCHING, TESTING, AVOIDING, BULK];

/// `step` has the first two or three variables, and the closure as many of `arguments`.
fn closure(step: Formula, reflexive: bool, arguments: &[Var]) -> Formula {
    let parameters = elements::<3>().into_iter().take(arguments.len());
    let terms = arguments.iter().copied().map(Term::from).collect();
    Formula::closure(define(parameters, step), reflexive, terms)
}

fn sum<const N: usize>(summands: [(i64, Formula); N], test: SumTest) -> Formula {
    let [.., counted] = elements::<7>();
    Formula::sizes(
        summands.map(|(times, body)| (times, counted.named("z"), body)),
        test,
    )
}

/// The closure or the sum with this name, on these variables.
pub(super) fn named(name: &str, [x, y, z]: [Var; 3]) -> Option<Formula> {
    let [u, w, v, a, b, via, counted] = elements();
    let hop = || exists([a], and([edge(u, a), edge(a, w)]));
    let beside = |it| edge(it, counted);
    let closed = |step, arguments: &[Var]| closure(step, name.ends_with('*'), arguments);
    Some(match name.trim_end_matches(['*', '+']) {
        "E" if name != "E" => closed(edge(u, w), &[x, y]),
        "both" => {
            and([[x, y, z], [y, x, z]].map(|it| closed(and([edge(u, w), !equal(w, v)]), &it)))
        }
        "onward" => and([closed(edge(u, w), &[x, y]), !closed(edge(u, w), &[y, x])]),
        "hop" => closed(hop(), &[x, y]),
        "moving" => closed(and([hop(), !equal(u, w), !holds("Red", [w])]), &[x, y]),
        "either" => closed(
            or([
                edge(w, u),
                and([holds("Red", [u]), exists([b], edge(w, b))]),
            ]),
            &[x, y],
        ),
        "apart" => closed(
            and([
                !edge(u, w),
                !succ(w, u),
                holds("Red", [u]),
                !holds("R", [w, w, w]),
            ]),
            &[x, y],
        ),
        "without" => closed(and([edge(u, w), !equal(w, v)]), &[x, y, z]),
        "around" => closed(and([or([edge(u, w), succ(u, w)]), edge(v, w)]), &[x, y, z]),
        "heavier" => sum([(1, beside(x)), (-1, beside(y))], SumTest::AtLeast(1)),
        "alike" => sum(
            [(2, beside(x)), (-1, beside(y)), (-1, beside(z))],
            SumTest::Exactly(0),
        ),
        "shares" => sum(
            [(2, and([beside(x), beside(y)])), (-1, beside(x))],
            SumTest::AtLeast(1),
        ),
        "balanced" => sum(
            [
                (1, !or([beside(x), beside(y)])),
                (-3, holds("Red", [counted])),
            ],
            SumTest::AtLeast(-2),
        ),
        "odd" => sum(
            [(1, beside(x).iff(!beside(y)))],
            SumTest::Residue {
                modulus: 2,
                remainder: 1,
            },
        ),
        "ball" => {
            let ball = |it| exists([via], and([edge(it, via), edge(via, counted)]));
            sum([(1, ball(x)), (-2, beside(y))], SumTest::AtLeast(0))
        }
        _ => return None,
    })
}

#[test]
fn random_formulas() {
    let scale = Scale {
        sizes: 0..=7,
        parameters: 3,
        set_variables: false,
        extensions: Extensions::ALL,
        assignments: 6_000,
    };
    let rules = [
        Rule::StepProduct,
        Rule::StepCases,
        Rule::StepComplement,
        Rule::SumAsQuantifier,
    ];
    let is_extended = |it: &testing::Case| {
        let shape = it.query.body().shape();
        shape.has_closure || shape.has_sizes
    };
    let cases = testing::cases(scale).prop_filter("it needs a closure or a sum", is_extended);
    hold(200, cases, ENGINES, &rules);
}

#[test]
fn closures_beside_links() {
    let atoms = &[
        "E*", "E*", "E+", "hop*", "both*", "both+", "onward*", "onward+", "moving+", "either*",
        "either+", "apart*", "apart+", "without*", "without+", "around*", "around+", "E", "E", "=",
        "=", "Red", "<",
    ];
    let rules = [
        Rule::StepLayer,
        Rule::MutualClosure,
        Rule::FixedFirst,
        Rule::ClosureRenumbering,
        Rule::ClosureSearch,
        Rule::ClosureLabels,
        Rule::ClosureTurn,
        Rule::ClosureGuard,
        Rule::ClosureCount,
        Rule::ClosureRanges,
        Rule::ClosureRepresentative,
    ];
    hold(
        60,
        cases_on(structures(GRAPHS), atoms, [2, 3]),
        ENGINES,
        &rules,
    );
}

#[test]
fn sums_beside_links() {
    let atoms = &[
        "heavier", "alike", "shares", "balanced", "odd", "ball", "E", "E", "=", "Red", "<",
    ];
    let rules = [Rule::SumGuard, Rule::SizeTable, Rule::FarApart, Rule::Hub];
    hold(
        35,
        cases(GRAPHS, atoms),
        &[LOOPS, EAGER, AVOIDING, BULK],
        &rules,
    );
}

fn digraph(family: Family) -> Structure {
    let budget = Budget::default();
    let builder = Builder::family(Kind::Digraph, family, &budget);
    builder.unwrap().finish().unwrap()
}

/// A query in two variables with the formula of this name, and `more`.
fn pairs(name: &str, more: impl IntoIterator<Item = Formula>) -> Definition {
    let [x, y] = elements();
    define([x, y], and(named(name, [x, y, y]).into_iter().chain(more)))
}

/// On `shape` with four times the elements, the count takes about four times the steps.
#[track_caller]
fn assert_linear(shape: fn(u64) -> Structure, query: &Definition, count: fn(u64) -> u64) {
    let [small, large] = [40, 80].map(|side| {
        let (found, steps) = measure(&shape(side), query);
        assert_eq!(found, BigUint::from(count(side)));
        steps
    });
    assert!(large <= 6 * small, "{small} and {large} steps");
}

#[test]
fn pairs_are_counted_without_being_listed() {
    let [x, y] = elements();
    let grid = |side| graph(Family::Grid(side, side));
    let star = |side| graph(Family::Star(side * side));
    let path = |side| digraph(Family::Path(side * side));
    let cycle = |side| digraph(Family::Cycle(side * side));
    assert_linear(grid, &pairs("E*", []), |side| side.pow(4));
    assert_linear(grid, &pairs("hop*", []), |side| side.pow(4) / 2);
    assert_linear(star, &pairs("hop+", []), |side| side.pow(4) + 1);
    assert_linear(grid, &pairs("E*", [less(x, y)]), |side| {
        (side.pow(4) - side.pow(2)) / 2
    });
    assert_linear(path, &pairs("E+", []), |side| {
        (side.pow(4) - side.pow(2)) / 2
    });
    assert_linear(path, &pairs("E+", [!edge(x, y)]), |side| {
        (side * side - 1) * (side * side - 2) / 2
    });
    assert_linear(cycle, &pairs("E+", [equal(x, y)]), |side| side * side);
    let back = named("E*", [y, x, x]);
    assert_linear(path, &pairs("E*", back), |side| side * side);
    assert_linear(path, &pairs("onward*", []), |side| {
        (side.pow(4) - side.pow(2)) / 2
    });
    let complement = define([x, y], closure(!edge(x, y), true, &[x, y]));
    assert_linear(star, &complement, |side| side.pow(4) + 1);
    assert_linear(grid, &pairs("heavier", [edge(x, y)]), |side| 4 * side);
    assert_linear(star, &pairs("heavier", []), |side| side * side);
    let is_beaten = exists([y], named("heavier", [y, x, x]).unwrap());
    assert_linear(grid, &define([x], !is_beaten), |side| (side - 2).pow(2));
}

#[test]
fn a_fixed_argument_costs_the_arcs_of_each_value() {
    let [x, y, v] = elements();
    let cuts = exists(
        [x, y],
        and([!equal(y, v), !named("without*", [x, y, v]).unwrap()]),
    );
    let [small, large] = [200, 400].map(|size| {
        let (count, steps) = measure(&graph(Family::Cycle(size)), &define([v], cuts.clone()));
        assert_eq!(count, BigUint::ZERO);
        steps
    });
    assert!(large <= 5 * small, "{small} and {large} steps");
    // Two neighbours of v that no path of its neighbours joins.
    let within = closure(and([edge(x, y), edge(v, x), edge(v, y)]), true, &[x, y, v]);
    let apart = define([v], exists([x, y], and([edge(v, x), edge(v, y), !within])));
    assert_linear(
        |side| graph(Family::Grid(side, side)),
        &apart,
        |side| side * side,
    );
}

#[test]
fn indexes_stay_within_the_memory() {
    let [x, y, v] = elements();
    let count = |structure: &Structure, query: &Definition| {
        let budget = &Budget::default().with_memory(1 << 18);
        ALONE.count(Problem {
            structure,
            query,
            budget,
        })
    };
    // All 300 indexes together would not fit.
    let query = define([x, y, v], named("without*", [x, y, v]).unwrap());
    let expected = 300_u32 * (300 * 299 + 1);
    assert_eq!(
        count(&graph(Family::Cycle(300)), &query),
        Ok(expected.into())
    );
    let dense = define([x, y], closure(less(x, y), true, &[x, y]));
    assert_eq!(
        count(&graph(Family::Empty(1000)), &dense),
        Err(Exhausted::Memory.into())
    );
}

/// That the first of `N` variables is joined to the last by a walk with a link for each of the others.
fn within<const N: usize>() -> Definition {
    let vars: [Var; N] = elements();
    let links = vars
        .iter()
        .tuple_windows()
        .map(|(&a, &b)| or([equal(a, b), edge(a, b)]));
    let inner = vars[1..N - 1].iter();
    define(
        [vars[0], vars[N - 1]],
        inner.rfold(and(links), |body, &var| exists([var], body)),
    )
}

#[test]
fn a_long_path_from_a_constant_is_tabled() {
    let [x] = elements();
    let near = Formula::call(within::<21>(), vec![Term::Element("0".into()), x.into()]);
    assert_linear(
        |side| graph(Family::Grid(side, side)),
        &define([x], near),
        |_| 21 * 22 / 2,
    );
}

#[test]
fn heavy_calls_with_constants() {
    // The sketch binds the index of the second parameter again.
    let [x, y] = elements();
    let atoms = &["E", "E", "=", "Red", "E*", "heavier"];
    let cases = (
        structures(GRAPHS),
        sketches(atoms),
        0..7_usize,
        any::<bool>(),
    );
    let cases = cases.prop_map(move |(structure, sketch, number, is_first)| {
        let ball = and([call(&within::<6>(), [x, y]), !edge(x, y)]);
        let callee = define(
            [x, y],
            ball.iff(sketch.formula(1, 2)).iff(sketch.formula(2, 1)),
        );
        let mut arguments = vec![x.into(), Term::Element(number.to_string().into())];
        arguments.rotate_left(usize::from(is_first));
        testing::Case {
            structure,
            query: define([x], Formula::call(callee, arguments)),
        }
    });
    hold(25, cases, &[LOOPS], &[Rule::CallWithValues]);
}
