//! Textbook problems about sets, on random structures.
//!
//! A random formula seldom says that a set is connected or independent, and several rules of the
//! engines apply only to such formulas.

use proptest::prelude::*;
use proptest::sample::select;

use super::notation::*;
use super::{Case, structures};
use crate::{Atom, Comparison, Definition, Formula, Quantifier, Sort, Var};

/// The first parameter of each query is a set.
pub(crate) fn problems() -> impl Strategy<Value = Case> {
    let graphs = structures(3..=6).prop_filter("they need edges", |it| it.binary("E").is_some());
    (graphs, select(queries())).prop_map(|(structure, query)| Case { structure, query })
}

fn queries() -> Vec<Definition> {
    use Comparison::*;
    let ([x, y, z], [a, b, c]) = (elements(), [3, 4, 5].map(|it| Var::new(it, Sort::Set)));
    let has = |set: Var, it: Var| Formula::atom(Atom::Member(it.into(), set.into()));
    let subset = |part: Var, set: Var| Formula::atom(Atom::Subset(part.into(), set.into()));
    let size = |set: Var, size| Formula::atom(Atom::Cardinality(set.into(), size));
    let within = |var: Var, set: Var, body| {
        Formula::quantified(Quantifier::Exists, var.named("v"), Some(set.into()), body)
    };
    let independent = |set| forall([x, y], !and([has(set, x), has(set, y), edge(x, y)]));
    let dominating = || forall([x], or([has(a, x), within(y, a, edge(x, y))]));
    let rest = |it| and([has(a, it), !has(b, it)]);
    let leaves = exists([x, y], and([has(b, x), edge(x, y), rest(y)]));
    let connected = !within(
        b,
        a,
        and([exists([x], has(b, x)), exists([x], rest(x)), !leaves]),
    );
    let closed = forall([x, y], and([has(b, x), edge(x, y)]).implies(has(b, y)));
    let two_steps = exists([z], and([edge(x, z), edge(z, y)]));
    let one_of_three = Formula::atom(Atom::Residue {
        set: a.into(),
        modulus: 3,
        remainder: 1,
    });
    let bodies = [
        independent(a),
        dominating(),
        forall([x, y], edge(x, y).implies(or([has(a, x), has(a, y)]))),
        and([connected.clone(), dominating()]),
        and([connected.clone(), size(a, AtLeast(3))]),
        and([connected, independent(a)]),
        and([dominating(), one_of_three]),
        and([independent(a), size(a, AtLeast(2))]),
        forall([x], exists([y], and([two_steps, !has(a, y)]))),
        // Every element is reachable from the set.
        !exists([b], and([subset(a, b), exists([x], !has(b, x)), closed])),
        !exists([b], and([subset(a, b), size(b, AtMost(2))])),
        within(
            b,
            a,
            and([size(b, AtMost(2)), within(c, b, size(c, Exactly(1)))]),
        ),
        within(
            x,
            a,
            exists([b], and([has(b, x), independent(b), subset(a, b)])),
        ),
        within(a, a, size(a, Exactly(2))),
        // Two colours, which can trade places although they are not written alike.
        and([
            independent(a),
            independent(b),
            forall([x], or([has(a, x), and([has(b, x), !has(a, x)])])),
        ]),
    ];
    bodies.map(|body| define(body.free().to_vec(), body)).into()
}
