//! Formulas beside their text.

use crate::testing::notation::*;
use crate::{Atom, Comparison, Definition, Formula, Quantifier, Sort, Term, Var};

#[test]
fn a_quantifier_takes_in_no_more_than_its_body() {
    let [x, y] = elements();
    let (red, some) = (|| holds("Red", [x]), || exists([y], edge(x, y)));
    for (formula, text) in [
        (and([red(), some()]), "Red(x0) & exists v. E(x0, v)"),
        (and([!some(), red()]), "(!exists v. E(x0, v)) & Red(x0)"),
        (
            and([red(), some()]).implies(red()),
            "(Red(x0) & exists v. E(x0, v)) -> Red(x0)",
        ),
        (
            and([red(), !equal(x, y)]).implies(some()),
            "Red(x0) & x0 != x1 -> exists v. E(x0, v)",
        ),
        (
            or([and([red(), some()]), !less(x, y)]),
            "(Red(x0) & exists v. E(x0, v)) | !(x0 < x1)",
        ),
        (
            red().iff(red()).iff(or([])),
            "(Red(x0) <-> Red(x0)) <-> false",
        ),
        (!and([some()]), "!exists v. E(x0, v)"),
        (forall([x, y], !!equal(x, y)), "forall v x1. !(v != x1)"),
        (
            exactly(2, x, exactly(2, y, and([]))),
            "exists=2 v. exists=2 x1. true",
        ),
    ] {
        assert_eq!(formula.to_string(), text);
    }
}

#[test]
fn a_name_neither_captures_nor_changes_its_sort() {
    let ([x, y, z], set) = (elements(), Var::new(3, Sort::Set));
    let (link, links) = (Var::new(4, Sort::Edge), Var::new(5, Sort::EdgeSet));
    let parameters = [
        x.named("c"),
        y.named("in"),
        z.named("Z"),
        set.named("set"),
        link.named("f"),
        links.named("f"),
    ];
    let atoms = [
        Atom::Equal(Term::Constant("c".into()), Term::Constant("x0".into())),
        Atom::Member(x.into(), Term::Set(["7".into(), "a \"b\"".into()].into())),
        Atom::Linked(y.into(), z.into(), links.into()),
        Atom::Cardinality(set.into(), Comparison::AtMost(2)),
    ];
    assert_eq!(
        Definition::new(parameters, and(atoms.map(Formula::atom))).to_string(),
        r#"formula phi(x0', x1, x2, X3, edge f, edges F5) = c = x0 & x0' in {7, "a \"b\""} & F5(x1, x2) & card(X3) <= 2"#
    );
    let inner = Formula::atom(Atom::Member(x.into(), set.into()));
    let hiding = Formula::quantified(Quantifier::Exists, set.named("X3"), Some(set.into()), inner);
    assert_eq!(hiding.to_string(), "exists X3' subset X3. x0 in X3'");
}

#[test]
fn the_text_is_as_short_as_the_graph() {
    let [x] = elements();
    let red = holds("Red", [x]);
    let shared = (0..60).fold(red.clone(), |it, _| and([it.clone(), !it]));
    let called = (0..60).fold(red.clone(), |it, _| {
        let callee = define([x], it);
        or([call(&callee, [x]), call(&callee, [x])])
    });
    let wide = (0..4).fold(red, |it, _| and(vec![it; 100]));
    for formula in [shared, called, wide] {
        assert!(formula.to_string().len() < 6000);
    }
}

#[test]
fn a_deep_formula_needs_no_deep_stack() {
    let [x] = elements();
    let deep = (0..20_000).fold(holds("Red", [x]), |it, _| exists([x], !it));
    let text = deep.to_string();
    assert_eq!(text.matches("exists").count(), 20_000);
    assert!(text.lines().all(|line| line.len() < 1000));
}
