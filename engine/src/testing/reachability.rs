//! Random questions about paths that stay in a set or use a set of edges.
//!
//! A random formula seldom has a closure that depends on a set, under guarded quantifiers over both its
//! ends. That is how connectivity is written, and several rules of the engines apply only there.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::notation::*;
use super::{Case, structures};
use crate::solver::enumeration_steps;
use crate::{Atom, Formula, Quantifier, Sort, Term, Var};

fn sets() -> [Var; 3] {
    let sorts = [Sort::Set, Sort::Set, Sort::EdgeSet];
    std::array::from_fn(|at| Var::new(3 + at as u16, sorts[at]))
}

fn has(set: Var, element: Var) -> Formula {
    Formula::atom(Atom::Member(element.into(), set.into()))
}

fn closures() -> impl Strategy<Value = Formula> {
    let ([x, y, z], [a, b, f]) = (elements(), sets());
    let steps = vec![
        edge(x, y),
        and([edge(x, y), has(a, y)]),
        and([has(a, x), has(a, y), or([edge(x, y), edge(y, x)])]),
        and([edge(x, y), !has(b, y), !equal(y, z)]),
        and([holds("S", [x, y]), has(a, x).iff(has(a, y))]),
        Formula::atom(Atom::Linked(x.into(), y.into(), f.into())),
    ];
    let ends = vec![[x, y], [x, y], [y, x], [z, y], [x, x]];
    (select(steps), select(ends), any::<bool>()).prop_map(move |(step, ends, reflexive)| {
        let fixed = step
            .free()
            .iter()
            .copied()
            .filter(|it| ![x, y].contains(it));
        let arguments = ends.into_iter().chain(fixed.clone()).map(Term::from);
        let parameters = [x, y].into_iter().chain(fixed);
        Formula::closure(
            define(parameters, step.clone()),
            reflexive,
            arguments.collect(),
        )
    })
}

/// `inner` under a guard, a quantifier, a negation or a call, as `pick` says.
fn wrapped(inner: Formula, pick: u8) -> Formula {
    let ([x, y, z], [a, b, _]) = (elements(), sets());
    let (form, choice) = (pick % 16, usize::from(pick / 16));
    let guards = [
        has(a, x),
        has(a, y),
        !has(b, x),
        edge(y, x),
        !equal(x, z),
        holds("Red", [x]),
    ];
    let guard = guards[choice % guards.len()].clone();
    let free = inner.free().to_vec();
    let Some(&var) = free.get(choice % free.len().clamp(1, 2)) else {
        return inner;
    };
    let bind = |quantifier, within: Option<Var>| {
        Formula::quantified(
            quantifier,
            var.named("v"),
            within.map(Term::from),
            inner.clone(),
        )
    };
    match form {
        0..3 => guard.implies(inner),
        3 => and([inner, guard]),
        4 => !inner,
        5 | 6 => call(&define(free.clone(), inner), free),
        7 | 8 => bind(Quantifier::Exists, None),
        9..12 if var.sort() == Sort::Element => bind(Quantifier::Forall, Some(a)),
        _ => bind(Quantifier::Forall, None),
    }
}

/// The sets come first among the parameters of each query.
pub(crate) fn reachability() -> impl Strategy<Value = Case> {
    let formulas = (closures(), vec(any::<u8>(), 0..6))
        .prop_map(|(closure, picks)| picks.into_iter().fold(closure, wrapped));
    let case = |(structure, body): (_, Formula)| {
        let query = define(body.free().iter().rev().copied(), body.clone());
        Case { structure, query }
    };
    let is_fit = |Case { structure, query }: &Case| {
        structure.provides(&query.vocabulary()).is_ok() && enumeration_steps(structure, query) < 3e4
    };
    let cases = (structures(2..=5), vec(formulas, 1..=2).prop_map(and)).prop_map(case);
    cases.prop_filter("`reference` must be able to answer", is_fit)
}
