//! Calls and subformulas are evaluated once, however often they are used or deeply they nest.

use num_bigint::BigUint;

use super::{graph, measure};
use crate::resources::limits;
use crate::testing::notation::*;
use crate::{Atom, Budget, Definition, Family, Formula, Solver, Sort, Term, Var};

/// Applies `step` to `first` so many times.
fn iterate(
    first: Definition,
    times: usize,
    step: impl Fn(&Definition) -> Definition,
) -> Definition {
    (0..times).fold(first, |previous, _| step(&previous))
}

#[test]
fn sixty_doublings_with_swapped_arguments() {
    let [x, y, z] = elements();
    let query = iterate(define([x, y, z], edge(x, y)), 60, |f| {
        let (left, right) = (call(f, [y, z, x]), call(f, [y, x, z]));
        define([x, y, z], left.iff(!right))
    });
    // The same recurrence on a table of all triples.
    let triples = || itertools::iproduct!(0..4_usize, 0..4_usize, 0..4_usize);
    let mut table: Vec<bool> = triples().map(|(x, y, _)| x.abs_diff(y) == 1).collect();
    for _ in 0..60 {
        let at = |x, y, z| table[16 * x + 4 * y + z];
        table = triples()
            .map(|(x, y, z)| at(y, z, x) != at(y, x, z))
            .collect();
    }
    let (count, steps) = measure(&graph(Family::Path(4)), &query);
    assert_eq!(count, table.iter().filter(|&&it| it).count().into());
    assert!(steps < 1_000_000, "{steps} steps");
}

#[test]
fn sixty_doublings_under_quantifiers() {
    let [x, y, z] = elements();
    let query = iterate(define([x, y], edge(x, y)), 60, |f| {
        define([x, y], exists([z], and([call(f, [x, z]), call(f, [z, y])])))
    });
    // A walk of even length stays on its side of the cycle.
    let (count, steps) = measure(&graph(Family::Cycle(20)), &query);
    assert_eq!(count, 200_u32.into());
    assert!(steps < 60 * 20 * 20 * 20 * 100, "{steps} steps");
}

#[test]
fn sixty_doublings_that_pass_sets() {
    let [x] = elements();
    let [a, b] = [1, 2].map(|index| Var::new(index, Sort::Set));
    let member = Formula::atom(Atom::Member(x.into(), a.into()));
    let either = iterate(define([x, a, b], member), 60, |f| {
        define([x, a, b], or([call(f, [x, a, b]), call(f, [x, b, a])]))
    });
    let set = |names: [&str; 2]| Term::Set(names.map(Into::into).into());
    let body = Formula::call(either, vec![x.into(), set(["0", "1"]), set(["1", "4"])]);
    let (count, _) = measure(&graph(Family::Path(9)), &define([x], body));
    assert_eq!(count, 3_u32.into());
}

#[test]
fn a_subformula_with_one_free_variable_is_evaluated_once_an_element() {
    let [x, y, z] = elements();
    let has_no_twin = forall(
        [z],
        or([equal(y, z), !succ(z, y).iff(succ(y, z)), less(z, y)]),
    );
    let query = define([x, y], or([succ(x, y), has_no_twin]));
    let (count, steps) = measure(&graph(Family::Path(300)), &query);
    // Only the last two elements have no later one beyond their successor.
    assert_eq!(count, (2 * 300 + 297_u32).into());
    assert!(steps < 30 * 300 * 300, "{steps} steps");
}

#[test]
fn walks_are_counted_without_walking_them() {
    let vars = elements::<101>();
    let walk = and(vars.windows(2).map(|pair| edge(pair[0], pair[1])));
    let (count, steps) = measure(&graph(Family::Petersen), &define(vars, walk));
    assert_eq!(count, BigUint::from(3_u32).pow(100) * 10_u32);
    assert!(steps < 100_000, "{steps} steps");
}

/// Counts on a cycle of 5 with a chain of definitions that is as deep as the limit allows.
fn deepest(first: Definition, step: impl Fn(&Definition) -> Definition) -> BigUint {
    let levels = step(&first).depth() - first.depth();
    let query = iterate(
        first.clone(),
        (limits::DEPTH - first.depth()) / levels,
        step,
    );
    // Work that is quadratic in the depth would not fit.
    let budget = Budget::default().with_memory(100 << 20);
    let answer = Solver::new(&budget).count(&graph(Family::Cycle(5)), &query);
    answer.unwrap().value
}

#[test]
fn chains_as_deep_as_the_limit() {
    let [x, y, z] = elements();
    let first = || define([x, y], edge(x, y));
    let swapped = deepest(first(), |f| define([x, y], call(f, [y, x])));
    assert_eq!(swapped, 10_u32.into());
    let alternating = deepest(first(), |f| {
        define(
            [x, y],
            or([equal(x, y), and([less(x, y), call(f, [x, y])])]),
        )
    });
    assert_eq!(alternating, 10_u32.into());
    let walks = deepest(first(), |f| {
        define([x, y], exists([z], and([edge(x, z), call(f, [z, y])])))
    });
    assert_eq!(walks, 25_u32.into());
    let unguarded = deepest(define([x], exists([y], edge(x, y))), |f| {
        define([x], exists([y], and([!equal(x, y), call(f, [y])])))
    });
    assert_eq!(unguarded, 5_u32.into());
    let counted = deepest(first(), |f| define([x, y], exactly(2, z, call(f, [y, z]))));
    assert_eq!(counted, 0_u32.into());
}

#[test]
fn a_long_block_is_nested_along_its_guards() {
    let vars = elements::<300>();
    let walk = and(vars.windows(2).map(|pair| edge(pair[0], pair[1])));
    let budget = Budget::default();
    let truth = Solver::new(&budget).check(&graph(Family::Cycle(5)), &exists(vars, walk));
    assert_eq!(truth.unwrap().value.witness.len(), 300);
}

#[test]
fn a_nest_of_sixty_equivalences_is_planned_at_once() {
    let [x, y, z] = elements();
    let named = |it: usize| equal(z, Term::Element((it % 5).to_string().into()));
    // Each element is named an even number of times, so the nest is `E(y, z)`.
    let nest = (0..60).fold(edge(y, z), |inner, it| named(it).iff(inner));
    let query = define([x, y], forall([z], edge(x, z).implies(nest)));
    assert_eq!(measure(&graph(Family::Path(5)), &query).0, 7_u32.into());
}
