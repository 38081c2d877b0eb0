//! Circuits stay small, symmetry is seen, and the budgets hold.

use itertools::Itertools;

use super::{graph, independent, member, sets};
use crate::engines::method::{Method, Problem};
use crate::engines::reference::satisfies;
use crate::engines::sat::circuit::Bit;
use crate::engines::sat::{Grounded, Sat, Tuning, search::symmetry};
use crate::resources::limits;
use crate::testing::notation::*;
use crate::{
    Budget, Definition, Engine, Error, Exhausted, Family, Formula, Goal, Solver, SumTest, Var,
};

/// Whether the query has a solution, if so many MiB suffice to tell.
fn solve(family: Family, query: &Definition, mebibytes: usize) -> Result<bool, Option<Exhausted>> {
    let problem = Problem {
        structure: &graph(family),
        query,
        budget: &Budget::default().with_memory(mebibytes << 20),
    };
    let rows = Sat::TUNED
        .list(problem, 1)
        .map_err(|unknown| unknown.exhausted)?;
    Ok(!rows.is_empty())
}

#[test]
fn guarded_and_separable_quantifiers_take_linear_space() {
    let ([x, y, z], [set]) = (elements(), sets());
    let walk = and([
        edge(x, y),
        edge(y, z),
        !equal(x, z),
        member(x, set).iff(member(z, set)),
    ]);
    for body in [
        independent(set),
        !exists([x, z, y], walk),
        exists([x, y], and([member(x, set), !member(y, set)])),
        forall(
            [x],
            exists([y], and([or([succ(x, y), succ(y, x)]), member(y, set)])),
        ),
    ] {
        assert_eq!(
            solve(Family::Path(5000), &define([set], body), 24),
            Ok(true)
        );
    }
}

#[test]
fn sixty_doublings_stay_small() {
    let ([x, y], [a, b]) = (elements(), sets());
    let query = (0..60).fold(define([x, a, b], member(x, a)), |f, _| {
        let next = exists([y], and([edge(x, y), call(&f, [y, b, a])]));
        define([x, a, b], call(&f, [x, a, b]).iff(next))
    });
    assert_eq!(solve(Family::Cycle(6), &query, 8), Ok(true));
}

#[test]
fn the_deepest_formula_fits_the_stack() {
    let ([x, y], [set]) = (elements(), sets());
    let query = (0..limits::DEPTH / 3 - 2).fold(define([x, set], member(x, set)), |f, _| {
        define([x, set], exists([y], and([edge(x, y), call(&f, [y, set])])))
    });
    let budget = Budget::default();
    let count = Solver::new(&budget)
        .with_engine(Engine::Sat)
        .count(&graph(Family::Path(2)), &query);
    assert_eq!(count.unwrap().value, 4_u32.into());
}

#[test]
fn sets_are_ordered_just_if_they_can_trade_places() {
    let ([x], [a, b, c]) = (elements(), sets());
    let [in_a, in_b, in_c] = [a, b, c].map(|set| member(x, set));
    let is_ordered = |body: Formula| {
        let problem = Problem {
            structure: &graph(Family::Cycle(5)),
            query: &define(
                [a, b],
                exists([c], and([forall([x], body), independent(c)])),
            ),
            budget: &Budget::default(),
        };
        let mut it = Grounded::new(problem, &Tuning::TUNED).unwrap();
        symmetry::order_sets(&mut it.circuit, &it.parameters.variables, it.root) != Ok(Bit::TRUE)
    };
    assert!(is_ordered(or([in_a.clone(), in_b.clone(), in_c.clone()])));
    assert!(!is_ordered(or([in_a, !in_b, in_c])));
}

#[test]
fn a_symmetry_that_the_spelling_hides_is_broken() {
    let ([x], colours) = (elements(), sets::<13>());
    // Each colour excludes the later ones. Unbroken, this is the pigeonhole principle.
    let exclusions = (0..13).map(|at| {
        let later = colours[at + 1..].iter().map(|&colour| member(x, colour));
        member(x, colours[at]).implies(!or(later))
    });
    let some = or(colours.map(|colour| member(x, colour)));
    let partition = forall([x], and(exclusions.chain([some])));
    let body = and(colours.map(independent).into_iter().chain([partition]));
    assert_eq!(
        solve(Family::Complete(14), &define(colours, body), 16),
        Ok(false)
    );
}

/// Each set is connected in a spelling of its own, and "A touches B" is not written like "B touches A".
#[test]
fn the_branch_sets_of_a_minor_are_ordered() {
    let ([x, y], branches) = (elements(), sets::<4>());
    let is_connected = |set: Var| {
        let step = define([x, y, set], and([edge(x, y), member(y, set)]));
        let leads = Formula::closure(step, true, [x, y, set].map(Into::into).into());
        forall(
            [x, y],
            or([and([member(x, set), member(y, set)]).implies(leads)]),
        )
    };
    let touches = |(a, b)| {
        let is_near = exists([y], and([member(y, b), edge(x, y)]));
        let is_apart = forall([x], !and([member(x, a), member(x, b)]));
        and([
            Formula::truth(true),
            is_apart,
            exists([x], and([member(x, a), is_near])),
        ])
    };
    let pairs = branches.into_iter().tuple_combinations().map(touches);
    let problem = Problem {
        structure: &graph(Family::Cycle(30)),
        query: &define(branches, and([and(branches.map(is_connected)), and(pairs)])),
        budget: &Budget::default(),
    };
    let mut it = Grounded::new(problem, &Tuning::TUNED).unwrap();
    let ordered = symmetry::order_sets(&mut it.circuit, &it.parameters.variables, it.root);
    let compared = it.circuit.support(&[ordered.unwrap()]).unwrap();
    assert_eq!(compared.len(), 4 * 30);
}

#[test]
fn a_comparison_of_large_sizes_takes_linear_space() {
    let ([x], [set]) = (elements(), sets());
    let halves =
        [(1, member(x, set)), (-1, !member(x, set))].map(|(it, body)| (it, x.named("x"), body));
    let query = define([set], Formula::sizes(halves, SumTest::Exactly(0)));
    assert_eq!(solve(Family::Empty(2000), &query, 16), Ok(true));
    assert_eq!(solve(Family::Empty(2001), &query, 2), Ok(false));
}

#[test]
fn grounding_is_under_the_memory_budget() {
    let ([x, y], [set]) = (elements(), sets());
    let body = forall([x, y], or([less(x, y), member(x, set).iff(member(y, set))]));
    let outcome = solve(Family::Empty(20_000), &define([set], body), 8);
    assert_eq!(outcome, Err(Some(Exhausted::Memory)));
}

#[test]
fn an_unfinished_optimisation_tells_its_bounds() {
    let [set] = sets();
    let structure = graph(Family::Random {
        size: 600,
        edges: 6000,
        seed: 1,
    });
    let query = define([set], independent(set));
    let budget = Budget::default().part_in_steps(30_000_000);
    let solver = Solver::new(&budget).with_engine(Engine::Sat);
    let outcome = solver.optimise(&structure, &query, Goal::Maximize);
    let Err(Error::Unknown(unknown)) = outcome else {
        panic!("{outcome:?}");
    };
    let bounds = unknown.bounds.unwrap();
    let row = bounds.witness.into_iter().map(|it| it.1).collect_vec();
    assert!(0 < bounds.lower && bounds.lower < bounds.upper && bounds.upper < 600);
    assert_eq!(row[0].size(), bounds.lower);
    assert_eq!(
        satisfies(&structure, &query, &row, &Budget::default()),
        Ok(true)
    );
}
