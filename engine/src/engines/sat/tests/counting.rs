//! Thresholds, remainders and optima at sizes that random cases do not reach.

use itertools::iproduct;

use super::{graph, independent, member, sets};
use crate::engines::method::{Method, Problem};
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::search::Search;
use crate::engines::sat::{Sat, Tuning};
use crate::testing::notation::*;
use crate::{Atom, Budget, Comparison, Engine, Family, Formula, Goal, Solver, Sort, SumTest};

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

/// Each sum of these weights is a bound that the test must get right, and so are its neighbours.
#[test]
fn sums_with_small_and_huge_weights() {
    let (least, most) = (i128::from(i64::MIN), i128::from(i64::MAX));
    for weights in [
        [2, 2, -2, 4, 2],
        [1, -3, 5, 1, 2],
        [1000, -999, 77, 1, 1000],
        [most, least, most, most - 1, 3],
    ] {
        // The first input counts twice, once negated, and there is a constant.
        let value = |pattern: usize| -> i128 {
            let chosen = (0..5).filter(|at| pattern >> at & 1 == 1);
            chosen.map(|at| weights[at]).sum::<i128>() + [-6, 0][pattern & 1] + 7
        };
        let bounds = (0..32).step_by(5).flat_map(|it| [value(it), value(it) + 1]);
        let tests = bounds.chain([i128::MIN, i128::MAX]).flat_map(|bound| {
            let residues = [3, 1001, u64::MAX].map(|modulus| SumTest::Residue {
                modulus,
                remainder: bound.rem_euclid(modulus.into()) as u64,
            });
            [SumTest::AtLeast(bound), SumTest::Exactly(bound)]
                .into_iter()
                .chain(residues)
        });
        let budget = Budget::default();
        let circuit = &mut Circuit::new(&Tuning::TUNED, &budget);
        let set = circuit.variable(Sort::Set, 5).unwrap();
        let terms = set
            .inputs()
            .zip(weights)
            .chain([(!set.input(0), -6), (Bit::TRUE, 7)]);
        for test in tests {
            let gate = circuit.sum(terms.clone().collect(), test).unwrap();
            let cone = circuit.cone(&[gate]).unwrap();
            for pattern in 0..32 {
                let image = |input| Bit::constant(pattern >> set.member(input).unwrap() & 1 == 1);
                assert_eq!(
                    circuit.substitute(&[gate], &cone, image),
                    Ok(vec![Bit::constant(test.holds(value(pattern)))]),
                    "{weights:?}, {test:?}, {pattern:b}"
                );
            }
        }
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
