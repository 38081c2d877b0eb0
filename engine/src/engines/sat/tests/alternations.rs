//! Random formulas that are mostly about sets, over a vocabulary small enough to enumerate.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{member, sets};
use crate::testing::notation::*;
use crate::{Atom, Comparison, Definition, Formula, Quantifier, Sort, SumTest, Term, Var};

fn atoms() -> Vec<Formula> {
    let ([x, y], [a, b, c]) = (elements(), sets());
    let (e, f) = (Var::new(2, Sort::Edge), Var::new(3, Sort::EdgeSet));
    let red = || Term::Relation("Red".into());
    let residue = |set: Var, modulus| Atom::Residue {
        set: set.into(),
        modulus,
        remainder: 1,
    };
    let rare = [
        Atom::Subset(a.into(), b.into()),
        Atom::Subset(b.into(), red()),
        Atom::Equal(a.into(), c.into()),
        Atom::Member(Term::Constant("c".into()), a.into()),
        Atom::Linked(x.into(), y.into(), f.into()),
        Atom::Cardinality(a.into(), Comparison::AtLeast(2)),
        Atom::Cardinality(b.into(), Comparison::Exactly(1)),
        residue(b, 2),
        residue(f, 3),
    ];
    let members = itertools::iproduct!([x, y], [a, a, b, b, c]).map(|(it, set)| member(it, set));
    let others = [
        member(e, f),
        inc(x, e),
        edge(x, y),
        edge(y, x),
        equal(x, y),
        holds("Red", [x]),
    ];
    let ordered = [less(x, y), succ(y, x)];
    let leads = |step: Formula, fixed: Var, reflexive| {
        let arguments = [x, y, fixed].map(Term::from).into();
        Formula::closure(define([x, y, fixed], step), reflexive, arguments)
    };
    let sum = |coefficients: [i64; 2], bodies: [Formula; 2], test| {
        let summands = coefficients.into_iter().zip(bodies);
        Formula::sizes(summands.map(|(it, body)| (it, y.named("y"), body)), test)
    };
    let extensions = [
        leads(and([edge(x, y), member(y, a)]), a, true),
        leads(or([succ(x, y), member(x, b).iff(edge(y, x))]), b, false),
        sum([1, -1], [member(y, a), !member(y, b)], SumTest::Exactly(0)),
        sum([2, -3], [edge(x, y), member(y, b)], SumTest::AtLeast(1)),
    ];
    rare.map(Formula::atom)
        .into_iter()
        .chain(extensions)
        .chain(members)
        .chain(others)
        .chain(ordered)
        .collect()
}

/// Binds the free variable that `pick` chooses, if there is one.
fn bind(pick: u8, body: Formula) -> Formula {
    let Some(at) = usize::from(pick / 8).checked_rem(body.free().len()) else {
        return body;
    };
    let var = body.free()[at];
    let quantifier = match pick % 8 {
        0 if !var.sort().is_set() => Quantifier::Counting(Comparison::Exactly(1)),
        0..4 => Quantifier::Exists,
        _ => Quantifier::Forall,
    };
    let within = (var.sort() == Sort::Set && pick % 4 == 3).then(|| sets::<1>()[0].into());
    Formula::quantified(quantifier, var.named("v"), within, body)
}

/// `formula` and its image when two of the sets trade places.
fn mirrored(formula: Formula) -> Formula {
    let ([a, b], free) = (sets(), formula.free().to_vec());
    let swap = |&var: &Var| {
        if var == a {
            b
        } else if var == b {
            a
        } else {
            var
        }
    };
    let image = call(
        &define(free.clone(), formula.clone()),
        free.iter().map(swap),
    );
    and([formula, image])
}

/// Queries with at most so many parameters.
pub(super) fn queries(parameters: usize) -> impl Strategy<Value = Definition> {
    let formulas = select(atoms()).prop_recursive(5, 32, 3, |inner| {
        prop_oneof![
            2 => inner.clone().prop_map(|body| !body),
            2 => vec(inner.clone(), 2..=3).prop_map(and),
            2 => [inner.clone(), inner.clone()].prop_map(|[a, b]| a.implies(b)),
            1 => [inner.clone(), inner.clone()].prop_map(|[a, b]| a.iff(b)),
            1 => inner.clone().prop_map(mirrored),
            5 => (any::<u8>(), inner).prop_map(|(pick, body)| bind(pick, body)),
        ]
    });
    let parts = (vec(formulas, 1..=2), any::<[u8; 12]>());
    parts.prop_map(move |(conjuncts, picks)| {
        let mut body = and(conjuncts);
        for pick in picks.into_iter().chain([1; 8]) {
            if body.free().len() > parameters {
                body = bind(pick, body);
            }
        }
        define(body.free().iter().rev().copied(), body.clone())
    })
}
