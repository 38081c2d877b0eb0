//! Holds each method, with the presolve and without, to the enumeration of all values.

mod samples;

use itertools::Itertools;
use num_bigint::BigUint;
use proptest::prelude::*;

use self::samples::{covers, programs};
use super::count::count;
use super::minimise::minimise;
use super::tuning::{Method, Rule, Tuning};
use super::{Context, Program};
use crate::engines::method::{Method as _, Problem};
use crate::engines::reference::Reference;
use crate::engines::sat::solutions::optimise::Progress;
use crate::engines::sat::{self, Sat};
use crate::resources::Budget;
use crate::resources::rules::{Firings, Rule as _};
use crate::testing::{Case, Outer, answers_match, demands, for_all_of};

const fn tuned(methods: &'static [Method], least_gain: usize, idle_rounds: usize) -> sat::Tuning {
    sat::Tuning {
        program: Tuning {
            methods,
            least_gain,
            idle_rounds,
            entries_a_node: 4.0,
            ..Tuning::TUNED
        },
        ..sat::Tuning::TUNED
    }
}

/// A gain of one part in 1 turns the presolve off, and no idle round the cuts.
const OFF: usize = 1;

/// The solver comes in where another method cannot take a program.
static TUNINGS: [sat::Tuning; 7] = [
    sat::Tuning::TUNED,
    tuned(&[Method::Tables, Method::Solver], OFF, 5),
    tuned(&[Method::Search, Method::Solver], OFF, 5),
    tuned(&[Method::Search, Method::Solver], OFF, 0),
    tuned(&[Method::Search, Method::Solver], 1000, 5),
    tuned(&[Method::Solver], OFF, 5),
    HURRIED,
];

/// Each method is interrupted again and again.
const HURRIED: sat::Tuning = sat::Tuning {
    program: Tuning {
        methods: &[
            Method::Neighbourhoods,
            Method::Search,
            Method::Solver,
            Method::Tables,
        ],
        least_gain: OFF,
        first_turn: 3000,
        turn_a_term: 0,
        ..Tuning::TUNED
    },
    ..sat::Tuning::TUNED
};

fn context<'a>(sat: &'static sat::Tuning, budget: &'a Budget) -> Context<'a> {
    Context {
        sat,
        budget,
        elimination_order: None,
    }
}

/// Panics unless each pair of bounds on the way is around it.
fn least_cost(program: &Program, context: Context) -> Option<usize> {
    let (mut progress, told) = (Progress::default(), std::cell::RefCell::new(Vec::new()));
    minimise(
        program,
        context,
        &|lower, upper| told.borrow_mut().push(lower..=upper),
        &mut progress,
    )
    .unwrap();
    let (cost, values) = progress.best?;
    assert!(
        program.is_solution(&values) && program.cost(&values) == cost && progress.lower == cost
    );
    assert!(
        told.borrow().iter().all(|it| it.contains(&cost)),
        "{told:?} and {cost}"
    );
    Some(cost)
}

fn small_programs(budget: &Budget) {
    for_all_of(500, programs(), |program| {
        let all = (0..1_u32 << (program.variables.len() - 1)).map(|bits| {
            (0..program.variables.len())
                .map(|at| (2 * bits + 1) >> at & 1 == 1)
                .collect_vec()
        });
        let costs = all
            .filter(|it| program.is_solution(it))
            .map(|it| program.cost(&it))
            .collect_vec();
        for tuning in &TUNINGS {
            prop_assert_eq!(
                least_cost(program, context(tuning, budget)),
                costs.iter().min().copied()
            );
            prop_assert_eq!(
                count(program, context(tuning, budget)),
                Ok(BigUint::from(costs.len()))
            );
        }
        Ok(())
    });
}

/// They are too large to enumerate, and large enough to need cuts and branches.
fn larger_programs(budget: &Budget) {
    for_all_of(40, covers(), |program| {
        let costs = TUNINGS
            .iter()
            .map(|it| least_cost(program, context(it, budget)))
            .collect_vec();
        prop_assert!(costs.iter().all_equal(), "{costs:?}");
        if program.graphs.is_empty() {
            let [tables, search] = [1, 2].map(|at| count(program, context(&TUNINGS[at], budget)));
            prop_assert_eq!(tables, search);
        }
        Ok(())
    });
}

fn formulas(budget: &Budget) {
    for_all_of(
        400,
        (demands(Outer::Sets), 0..TUNINGS.len()),
        |(Case { structure, query }, tuning)| {
            let problem = Problem {
                structure,
                query,
                budget,
            };
            answers_match(
                &Sat(&TUNINGS[*tuning]),
                problem,
                Reference.list(problem, usize::MAX).unwrap(),
            )
        },
    );
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = Budget::default().with_firings(&firings);
    small_programs(&budget);
    larger_programs(&budget);
    formulas(&budget);
    firings.assert_fired(Rule::ALL);
}
