//! Holds `sat` to `reference` on random questions about one structure.

use proptest::prelude::*;

use super::alternations::queries;
use super::{graph, member, sets};
use crate::engines::method::{Method, Problem};
use crate::engines::reference::{Reference, satisfies};
use crate::engines::sat::Sat;
use crate::engines::sat::tuning::{Rule, Tuning};
use crate::resources::rules::{Firings, Rule as _};
use crate::solver::enumeration_steps;
use crate::testing::notation::*;
use crate::testing::{
    Case, Extensions, Outer, Scale, answers_match, cases, demands, for_all, for_all_of, problems,
    reachability,
};
use crate::{Atom, Budget, Engine, Family, Formula, Goal, Solver};

const SMALL: Scale = Scale {
    sizes: 0..=5,
    parameters: 3,
    set_variables: true,
    extensions: Extensions::ALL,
    assignments: 4_000,
};

/// Takes the paths that only large circuits reach otherwise, and those for a circuit that is no program.
const CRAMPED: Sat = Sat(&Tuning {
    flattened_conjuncts: 2,
    shallow: 0,
    flattened_operands: 2,
    first_candidates: 1,
    candidate_growth: 2,
    spelled_out: 0,
    small_modulus: 1,
    sorted_wires: 1,
    counterexamples: 2,
    widest_cut: 1,
    compared_places: 2,
    crowded_cube: 4,
    greedy_rounds: 0,
    minimised_core: 0,
    has_programs: false,
    ..Tuning::TUNED
});

fn answers_agree(case: &Case) -> Result<(), TestCaseError> {
    agree_under(&Budget::default(), &Sat::TUNED, case)
}

fn agree_under(
    budget: &Budget,
    sat: &Sat,
    Case { structure, query }: &Case,
) -> Result<(), TestCaseError> {
    let problem = Problem {
        structure,
        query,
        budget,
    };
    prop_assert_eq!(sat.list(problem, 1), sat.list(problem, 1));
    answers_match(sat, problem, Reference.list(problem, usize::MAX).unwrap())
}

#[test]
fn the_whole_logic() {
    for_all(1000, SMALL, answers_agree);
}

#[test]
fn guards_on_larger_structures() {
    let scale = Scale {
        sizes: 18..=26,
        parameters: 2,
        assignments: 18_000,
        ..SMALL
    };
    for_all(200, scale, answers_agree);
}

fn alternations() -> impl Strategy<Value = Case> {
    let scale = Scale {
        sizes: 1..=4,
        parameters: 0,
        ..SMALL
    };
    let case = |(Case { structure, .. }, query)| Case { structure, query };
    let is_fit = |Case { structure, query }: &Case| {
        structure.provides(&query.vocabulary()).is_ok() && enumeration_steps(structure, query) < 3e5
    };
    let cases = (cases(scale), queries(2)).prop_map(case);
    cases.prop_filter("`reference` must be able to answer", is_fit)
}

#[test]
fn alternating_set_quantifiers() {
    for_all_of(800, alternations(), answers_agree);
}

#[test]
fn paths_that_depend_on_sets() {
    for_all_of(100, reachability(), answers_agree);
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = Budget::default().with_firings(&firings);
    for_all_of(
        900,
        prop_oneof![6 => cases(SMALL), 6 => alternations(), 6 => problems(), 1 => reachability(), 1 => demands(Outer::Elements)],
        |case| {
            agree_under(&budget, &Sat::TUNED, case)?;
            agree_under(&budget, &CRAMPED, case)
        },
    );
    optimise_with_loose_cores(&budget);
    agree_under(&budget, &Sat::TUNED, &settled_by_its_instance()).unwrap();
    firings.assert_fired(Rule::ALL);
}

/// Once B is within A, the inner quantifier no longer depends on A. Few random formulas are like that.
fn settled_by_its_instance() -> Case {
    let ([x, y], [a, b, c]) = (elements(), sets());
    let is_seen = and([edge(x, y), or([!member(x, b), member(x, a)])]);
    let splits = forall([x, y], is_seen.implies(member(x, c).iff(!member(y, c))));
    let is_within = forall([x], member(x, b).implies(member(x, a)));
    let body = and([is_within, exists([x], member(x, b)), !exists([c], splits)]);
    Case {
        structure: graph(Family::Cycle(5)),
        query: define([a], !exists([b], body)),
    }
}

/// Trimming and exhausting gain only on a core that is not minimal, and tiny cases have few of those.
fn optimise_with_loose_cores(budget: &Budget) {
    let ([x, y], [a, b]) = (elements(), sets());
    let dominating = forall(
        [x],
        or([member(x, a), exists([y], and([edge(x, y), member(y, a)]))]),
    );
    let residue = |modulus, remainder| {
        Formula::atom(Atom::Residue {
            set: b.into(),
            modulus,
            remainder,
        })
    };
    // The set must have everything, but it takes a search to see that.
    let full = or([
        forall([x], member(x, a)),
        and([residue(2, 0), residue(4, 1)]),
    ]);
    for seed in 0..8 {
        let structure = &graph(Family::Random {
            size: 14,
            edges: 20 + 2 * seed,
            seed,
        });
        let least = |sat: &Sat, body| {
            let query = &define([a, b], body);
            let best = sat.optimise(
                Problem {
                    structure,
                    query,
                    budget,
                },
                Goal::Minimize,
            );
            best.unwrap().unwrap()[0].size()
        };
        assert_eq!(least(&CRAMPED, and([dominating.clone(), full.clone()])), 14);
        assert_eq!(
            least(&CRAMPED, dominating.clone()),
            least(&Sat::TUNED, dominating.clone())
        );
    }
}

#[test]
fn sentences() {
    let scale = Scale {
        parameters: 0,
        ..SMALL
    };
    for_all(1000, scale, |Case { structure, query }| {
        let budget = Budget::default();
        let solver = Solver::new(&budget).with_engine(Engine::Sat);
        let truth = solver.check(structure, query.body()).unwrap().value;
        prop_assert_eq!(Ok(truth.holds), satisfies(structure, query, &[], &budget));
        Ok(())
    });
}
