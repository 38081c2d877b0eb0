//! The check accepts no list of lemmas for a false claim.

use proptest::prelude::*;

use super::check::{Fact, Lemma, is_refutation};
use super::{Problem, Strength};
use crate::proofs::Claim;
use crate::proofs::tests::{binary_atoms, nearly_valid};
use crate::testing::for_all_of;
use crate::testing::notation::*;
use crate::{Budget, Formula, Kind};

fn problem(sentence: Formula, budget: &Budget) -> Problem<'_> {
    let claim = Claim {
        kind: Kind::Digraph,
        hypotheses: Vec::new(),
        goal: define([], sentence),
    };
    Problem::new(&claim, Strength::Basic, budget).unwrap()
}

#[test]
fn a_proof_needs_each_of_its_witnesses_to_be_new() {
    let (budget, damaged) = (&Budget::default(), std::cell::Cell::new(0));
    for_all_of(60, nearly_valid(binary_atoms("E")), |sentence| {
        let problem = problem(sentence.clone(), budget);
        let Ok(Some(lemmas)) = problem.search(&budget.part_in_steps(2_000_000)) else {
            return Ok(());
        };
        let passes = |lemmas: &[Lemma]| {
            is_refutation(&problem.nodes, &problem.roots, lemmas, budget).unwrap()
        };
        prop_assert!(passes(&lemmas) && !passes(&[]) || lemmas.is_empty());
        for at in 0..lemmas.len() {
            let mut changed = lemmas.clone();
            if let Lemma::Witnesses(_, terms) = &mut changed[at] {
                // The first term after the symbols is the element that every structure has.
                terms[0] = problem.nodes.symbols.len();
                prop_assert!(!passes(&changed));
                damaged.set(damaged.get() + 1);
            }
        }
        Ok(())
    });
    assert!(damaged.get() > 20);
}

#[test]
fn no_lemma_proves_a_false_claim() {
    let ([x, y], budget) = (elements(), &Budget::default());
    let problem = problem(forall([x, y], equal(x, y)), budget);
    let (root, equality) = (
        problem.roots[0].node,
        problem.nodes.equality(crate::Sort::Element).unwrap(),
    );
    let fact = |node, terms: &[usize]| Fact {
        node,
        terms: terms.into(),
    };
    let attempts = [
        vec![Lemma::Equality(vec![(fact(root, &[]), false)])],
        vec![Lemma::Equality(Vec::new())],
        vec![Lemma::Connective(fact(root, &[]))],
        vec![
            Lemma::Witnesses(fact(root, &[]), [1][..].into()),
            Lemma::Witnesses(fact(root - 1, &[1]), [1][..].into()),
            Lemma::Equality(vec![(fact(equality, &[1, 1]), true)]),
        ],
        vec![
            Lemma::Witnesses(fact(root, &[]), [1][..].into()),
            Lemma::Witnesses(fact(root - 1, &[1]), [2][..].into()),
            Lemma::Equality(vec![(fact(equality, &[1, 2]), true)]),
        ],
    ];
    for lemmas in attempts {
        assert_eq!(
            is_refutation(&problem.nodes, &problem.roots, &lemmas, budget),
            Ok(false),
            "{lemmas:?}"
        );
    }
}
