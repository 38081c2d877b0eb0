//! Holds the closure and the sums of sizes to what they abbreviate in monadic logic.

use std::cell::Cell;

use proptest::prelude::*;

use super::Reference;
use crate::engines::method::{Method, Problem};
use crate::logic::{Closure, Node, Sizes, Summand};
use crate::testing::notation::*;
use crate::testing::{Case, Extensions, Scale, for_all};
use crate::{
    Atom, Budget, Comparison, Definition, Formula, Quantifier, Sort, Structure, Term, Var,
};

const SCALE: Scale = Scale {
    sizes: 0..=4,
    parameters: 1,
    set_variables: true,
    extensions: Extensions::ALL,
    assignments: 300,
};

/// Every set that has the successors of the source, and those of its own members, has the target.
fn by_sets(closure: &Closure) -> Formula {
    let [u, v] = [100, 101].map(|index| Var::new(index, Sort::Element));
    let set = Var::new(102, Sort::Set);
    let (source, target) = (closure.arguments[0].clone(), closure.arguments[1].clone());
    let has = |it: Term| Formula::atom(Atom::Member(it, set.into()));
    let mut arguments = closure.arguments.clone();
    (arguments[0], arguments[1]) = (u.into(), v.into());
    let step = Formula::call(closure.step.clone(), arguments);
    let start = or([equal(u, source.clone()), has(u.into())]);
    let is_closed = forall([u, v], and([start, step]).implies(has(v.into())));
    let strict = forall([set], is_closed.implies(has(target.clone())));
    or([
        and([Formula::truth(closure.reflexive), equal(source, target)]),
        strict,
    ])
}

/// Each summand has some size, and one choice of those sizes passes the test.
fn by_cases(sizes: &Sizes, rest: &[Summand], sum: i128, structure: &Structure) -> Formula {
    let Some((first, rest)) = rest.split_first() else {
        return Formula::truth(sizes.test.holds(sum));
    };
    let most = match first.binder.var.sort() {
        Sort::Edge => structure.edge_count(),
        _ => structure.size(),
    };
    or((0..=most as u64).map(|size| {
        let exactly = Quantifier::Counting(Comparison::Exactly(size));
        let sum = sum + i128::from(first.coefficient) * i128::from(size);
        and([
            Formula::quantified(exactly, first.binder.clone(), None, first.body.clone()),
            by_cases(sizes, rest, sum, structure),
        ])
    }))
}

#[test]
fn closures_and_sums_mean_what_they_abbreviate() {
    let compared = Cell::new([0; 2]);
    for_all(150, SCALE, |Case { structure, query }| {
        for formula in query.body().subformulas().filter(|it| it.shape().rank <= 3) {
            let (kind, spelled_out) = match formula.node() {
                Node::Closure(closure) => (0, by_sets(closure)),
                Node::Sizes(sizes) => (1, by_cases(sizes, &sizes.summands, 0, structure)),
                _ => continue,
            };
            let differs = !formula.clone().iff(spelled_out);
            let query: &Definition = &differs.abstracted();
            if crate::solver::enumeration_steps(structure, query) > 2e5 {
                continue;
            }
            let budget = &Budget::default();
            let problem = Problem {
                structure,
                query,
                budget,
            };
            prop_assert_eq!(Reference.list(problem, 1).unwrap(), Vec::<Vec<_>>::new());
            let mut counts = compared.get();
            counts[kind] += 1;
            compared.set(counts);
        }
        Ok(())
    });
    assert!(compared.get().iter().all(|&count| count >= 30));
}
