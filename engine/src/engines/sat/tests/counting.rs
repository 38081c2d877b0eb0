//! Thresholds, remainders and optima at sizes that random cases do not reach.

use itertools::iproduct;

use super::{graph, independent, member, sets};
use crate::engines::method::{Method, Problem};
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::search::Search;
use crate::engines::sat::{Sat, Tuning};
use crate::testing::notation::*;
use crate::{Atom, Budget, Comparison, Engine, Family, Formula, Goal, Solver, Sort};

/// Checks the gate that `build` makes over 13 inputs, in both directions, on inputs of each weight.
fn assert_counts(build: impl Fn(&mut Circuit, Vec<Bit>) -> Bit, expected: impl Fn(u64) -> bool) {
    let budget = Budget::default();
    let circuit = &mut Circuit::new(&Tuning::TUNED, &budget);
    let inputs: Vec<Bit> = circuit.variable(Sort::Set, 13).unwrap().inputs().collect();
    let gate = build(circuit, inputs.clone());
    for claim in [true, false] {
        let mut search = Search::new(circuit, gate.signed(claim)).unwrap();
        for (weight, stride) in iproduct!(0..=13, 1..13) {
            let values = (0..)
                .zip(&inputs)
                .map(|(at, bit)| bit.signed(at * stride % 13 < weight));
            let values = search.clauses.literals(circuit, values).unwrap();
            assert_eq!(
                search.solve(circuit, &values),
                Ok(expected(weight) == claim)
            );
        }
    }
}

#[test]
fn thresholds() {
    for least in 0..=14 {
        assert_counts(
            |circuit, bits| circuit.at_least(least, bits).unwrap(),
            |weight| weight >= least,
        );
    }
}

#[test]
fn remainders() {
    for (modulus, remainder) in iproduct!([1, 2, 3, 5, 8, 9, 13, u64::MAX], [0, 1, 4, 12]) {
        assert_counts(
            |circuit, bits| {
                circuit
                    .residue([bits, vec![Bit::TRUE; 2]].concat(), modulus, remainder)
                    .unwrap()
            },
            |weight| (weight + 2) % modulus == remainder,
        );
    }
}

#[test]
fn a_count_that_spans_many_cubes() {
    let [set] = sets();
    let problem = Problem {
        structure: &graph(Family::Path(16)),
        query: &define([set], independent(set)),
        budget: &Budget::default(),
    };
    assert_eq!(Sat::TUNED.count(problem), Ok(2584_u32.into()));
}

#[test]
fn optima_that_take_several_rounds_of_cores() {
    let ([x, y], [set]) = (elements(), sets());
    let near = exists([y], and([edge(x, y), member(y, set)]));
    let dominating = forall([x], or([member(x, set), near]));
    let large = Formula::atom(Atom::Cardinality(set.into(), Comparison::AtLeast(7)));
    let questions = [
        (independent(set), Goal::Maximize),
        (dominating.clone(), Goal::Minimize),
        (and([dominating.clone(), independent(set)]), Goal::Minimize),
        (and([dominating, large]), Goal::Minimize),
    ];
    let budget = Budget::default();
    for (seed, (body, goal)) in iproduct!(0..6, questions) {
        let structure = graph(Family::Random {
            size: 11,
            edges: 10 + 3 * seed,
            seed,
        });
        let [found, expected] = [Engine::Sat, Engine::Reference].map(|engine| {
            let solver = Solver::new(&budget).with_engine(engine);
            let answer = solver.optimise(&structure, &define([set], body.clone()), goal);
            answer.unwrap().value.map(|best| best.size)
        });
        assert_eq!(found, expected, "seed {seed}");
    }
}
