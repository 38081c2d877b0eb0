//! Measures, vocabularies, and the formulas that are refused.

use ordo_engine::{
    Atom, Budget, Comparison, Definition, Error, Family, Formula, Logic, OrderUse, Quantifier,
    Solver, Sort, Term, Var, limits,
};

use crate::graph;
use crate::notation::*;

fn refusal(sentence: &Formula) -> Error {
    let budget = Budget::default();
    let answer = Solver::new(&budget).check(&graph(Family::Path(2)), sentence);
    answer.unwrap_err()
}

fn chain(length: usize) -> Definition {
    let link = |previous, _| define([], call(&previous, []));
    (0..length).fold(define([], Formula::truth(true)), link)
}

#[test]
fn ranks_alternation_and_variables() {
    let [x, y, z] = elements();
    let measures = |body| {
        let it = define([], body).measures();
        let ranks = (it.quantifier_rank, it.plain_rank.unwrap());
        (ranks, it.alternation_depth, it.variables)
    };
    let triangle = and([edge(x, y), edge(y, z), edge(z, x)]);
    assert_eq!(measures(exists([x, y, z], triangle)), ((3, 3), 1, 3));
    assert_eq!(
        measures(forall([x], exists([y], edge(x, y)))),
        ((2, 2), 2, 2)
    );
    assert_eq!(
        measures(forall([x], !exists([y], edge(x, y)))),
        ((2, 2), 1, 2)
    );
    let walk = exists([x, y], and([edge(x, y), exists([z], edge(y, z))]));
    assert_eq!(measures(walk), ((3, 3), 1, 2));
    assert_eq!(measures(forall([x], exactly(3, y, edge(x, y)))).0, (2, 5));
}

#[test]
fn logics_and_uses_of_the_order() {
    let [x, y] = elements();
    let (set, edges) = (Var::new(2, Sort::Set), Var::new(3, Sort::EdgeSet));
    let even = |set: Var| {
        Formula::atom(Atom::Residue {
            set: set.into(),
            modulus: 2,
            remainder: 0,
        })
    };
    let truth = || Formula::truth(true);
    for (definition, logic) in [
        (define([Var::new(0, Sort::Edge)], truth()), Logic::Fo),
        (define([set], truth()), Logic::Mso1),
        (define([set], exists([edges], truth())), Logic::Mso2),
        (define([set], even(set)), Logic::Cmso1),
        (define([edges], even(edges)), Logic::Cmso2),
    ] {
        let measures = definition.measures();
        assert_eq!(measures.logic, logic);
        assert_eq!(measures.plain_rank.is_some(), logic == Logic::Fo);
    }
    let order = |body| define([x, y], body).measures().order;
    assert_eq!(order(edge(x, y)), OrderUse::None);
    assert_eq!(order(succ(x, y)), OrderUse::Successor);
    assert_eq!(order(or([succ(x, y), less(x, y)])), OrderUse::Order);
}

#[test]
fn measures_and_vocabulary_see_through_doubling_calls() {
    let [x, y] = elements();
    let e = Var::new(1, Sort::Edge);
    let at_s = equal(x, Term::Constant("s".into()));
    let mut doubled = define([x], and([holds("Red", [x]), at_s, exists([e], inc(x, e))]));
    for _ in 0..60 {
        let both = and([call(&doubled, [x]), call(&doubled, [y])]);
        doubled = define([x], exists([y], both));
    }
    assert_eq!(doubled.measures().quantifier_rank, 61);
    let vocabulary = doubled.vocabulary();
    let relations = [("E".into(), 2), ("Red".into(), 1)];
    assert_eq!(vocabulary.relations, relations.into());
    assert_eq!(vocabulary.constants, ["s".into()].into());
}

#[test]
fn formulas_are_equal_if_they_are_built_alike() {
    let [x, y] = elements();
    assert_eq!(exists([y], edge(x, y)), exists([y], edge(x, y)));
    assert_ne!(exists([y], edge(x, y)), exists([y], edge(y, x)));
    assert_ne!(and([edge(x, y)]), or([edge(x, y)]));
}

#[test]
fn malformed_formulas_are_refused() {
    let [x, y] = elements();
    let (set, e) = (Var::new(2, Sort::Set), Var::new(0, Sort::Edge));
    let truth = || Formula::truth(true);
    let no_modulus = Formula::atom(Atom::Residue {
        set: set.into(),
        modulus: 0,
        remainder: 0,
    });
    let some = Quantifier::Counting(Comparison::AtLeast(1));
    for sentence in [
        exists([x], edge(x, y)),
        holds("E", []),
        exists([x, set], equal(x, set)),
        exists([x, y], inc(x, y)),
        exists([x, e], inc(x, e)),
        exists([set], no_modulus),
        Formula::quantified(some, set.named("X"), None, truth()),
        Formula::quantified(some, x.named("x"), Some(Term::NoEdges), truth()),
        exists([x], call(&define([x, y], truth()), [x])),
        exists([x], call(&define([x, x], truth()), [x, x])),
        exists([x], call(&define([], edge(x, x)), [])),
    ] {
        assert!(matches!(refusal(&sentence), Error::Malformed(_)));
    }
}

#[test]
fn what_the_structure_lacks_is_named() {
    let [x] = elements();
    let about_x = |body| refusal(&exists([x], body));
    let missing = |name: &str| Error::MissingSymbol(name.into());
    assert_eq!(about_x(holds("Red", [x])), missing("Red"));
    assert_eq!(about_x(holds("E", [x])), missing("E/1"));
    assert_eq!(about_x(equal(x, Term::Constant("s".into()))), missing("s"));
    let stranger = equal(x, Term::Element("2".into()));
    assert_eq!(about_x(stranger), Error::UnknownElement("2".into()));
}

#[test]
fn a_chain_past_the_limit_is_refused_and_dropped() {
    let chain = chain(100_000);
    let Error::Limit(message) = refusal(&call(&chain, [])) else {
        panic!("this is not the limit");
    };
    assert!(message.contains(&limits::DEPTH.to_string()));
}
