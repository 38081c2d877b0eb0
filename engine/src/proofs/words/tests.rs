//! The check finds each automaton that is not what it claims to be.

use std::cell::Cell;

use proptest::prelude::*;

use super::check::{Origin, is_refutation};
use super::{Compiler, denial};
use crate::proofs::Claim;
use crate::proofs::nodes::Nodes;
use crate::proofs::tests::{nearly_valid, word_atoms};
use crate::testing::for_all_of;
use crate::testing::notation::*;
use crate::{Budget, Kind};

#[test]
fn a_damaged_automaton_is_rejected() {
    let (budget, damaged) = (&Budget::default(), Cell::new(0));
    for_all_of(40, nearly_valid(word_atoms()), |sentence| {
        let claim = Claim {
            kind: Kind::Structure,
            hypotheses: Vec::new(),
            goal: define([], sentence.clone()),
        };
        let mut nodes = Nodes::new(budget);
        let roots = claim.denial(&mut nodes).unwrap();
        let mut compiler = Compiler::new(&nodes, budget);
        let last = denial(&mut compiler, &nodes, &roots).unwrap().unwrap();
        let steps = &mut compiler.steps;
        let is_valid = steps[last.0].0.shortest(last.1).is_none();
        prop_assert_eq!(is_refutation(steps, last, budget), Ok(is_valid));
        for step in (0..steps.len()).filter(|_| is_valid) {
            // Only the first state may be that of no word with a letter.
            let state = steps[step].0.accepting.len() - 1;
            if state > 0 && !matches!(steps[step].1, Origin::Atom) {
                steps[step].0.accepting[state] ^= true;
                prop_assert_eq!(is_refutation(steps, last, budget), Ok(false));
                steps[step].0.accepting[state] ^= true;
                damaged.set(damaged.get() + 1);
            }
        }
        Ok(())
    });
    assert!(damaged.get() > 20);
}
