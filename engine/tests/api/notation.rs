//! Short ways to write formulas. The crate's own tests use this file too.

use ordo_engine::{Atom, Comparison, Definition, Formula, Quantifier, Sort, Term, Var};

/// The first variables for elements.
pub(crate) fn elements<const N: usize>() -> [Var; N] {
    std::array::from_fn(|index| Var::new(index as u16, Sort::Element))
}

pub(crate) fn holds(name: &str, vars: impl IntoIterator<Item = Var>) -> Formula {
    let terms = vars.into_iter().map(Term::from).collect();
    Formula::atom(Atom::Relation(name.into(), terms))
}

pub(crate) fn edge(x: Var, y: Var) -> Formula {
    holds("E", [x, y])
}

pub(crate) fn equal(x: impl Into<Term>, y: impl Into<Term>) -> Formula {
    Formula::atom(Atom::Equal(x.into(), y.into()))
}

pub(crate) fn less(x: Var, y: Var) -> Formula {
    Formula::atom(Atom::Less(x.into(), y.into()))
}

pub(crate) fn succ(x: Var, y: Var) -> Formula {
    Formula::atom(Atom::Successor(x.into(), y.into()))
}

pub(crate) fn inc(x: Var, edge: Var) -> Formula {
    Formula::atom(Atom::Incident(x.into(), edge.into()))
}

pub(crate) fn and(operands: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::and(operands)
}

pub(crate) fn or(operands: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::or(operands)
}

fn bind<const N: usize>(quantifier: Quantifier, vars: [Var; N], body: Formula) -> Formula {
    vars.into_iter().rfold(body, |body, var| {
        Formula::quantified(quantifier, var.named("v"), None, body)
    })
}

pub(crate) fn exists<const N: usize>(vars: [Var; N], body: Formula) -> Formula {
    bind(Quantifier::Exists, vars, body)
}

pub(crate) fn forall<const N: usize>(vars: [Var; N], body: Formula) -> Formula {
    bind(Quantifier::Forall, vars, body)
}

pub(crate) fn exactly(count: u64, var: Var, body: Formula) -> Formula {
    let quantifier = Quantifier::Counting(Comparison::Exactly(count));
    bind(quantifier, [var], body)
}

pub(crate) fn define(parameters: impl IntoIterator<Item = Var>, body: Formula) -> Definition {
    Definition::new(parameters.into_iter().map(|var| var.named("p")), body)
}

pub(crate) fn call(definition: &Definition, vars: impl IntoIterator<Item = Var>) -> Formula {
    let terms = vars.into_iter().map(Term::from).collect();
    Formula::call(definition.clone(), terms)
}
