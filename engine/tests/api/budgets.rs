//! Work that cannot finish ends as unknown, with the reason.

use std::thread;
use std::time::Duration;

use ordo_engine::{
    Budget, Builder, Cancel, Definition, Engine, Error, Exhausted, Family, Formula, Kind, Solver,
};

use crate::notation::*;
use crate::{ENGINES, graph};

fn exhausted<T>(outcome: Result<T, Error>) -> Option<Exhausted> {
    match outcome {
        Err(Error::Unknown(unknown)) => unknown.exhausted,
        _ => None,
    }
}

/// Twelve different elements: far too many solutions to visit.
fn endless() -> Definition {
    let vars = elements::<12>();
    let pairs = (0..12).flat_map(|i| (0..i).map(move |j| (vars[i], vars[j])));
    define(vars, and(pairs.map(|(x, y)| !equal(x, y))))
}

#[test]
fn time_runs_out() {
    for engine in ENGINES {
        let budget = Budget::default().with_time(Duration::from_millis(30));
        let solver = Solver::new(&budget).with_engine(engine);
        let outcome = solver.count(&graph(Family::Path(500)), &endless());
        assert_eq!(exhausted(outcome), Some(Exhausted::Time));
    }
}

#[test]
fn another_thread_cancels() {
    for engine in ENGINES {
        let cancel = Cancel::default();
        let budget = Budget::default().with_cancel(cancel.clone());
        let canceller = thread::spawn(move || {
            thread::sleep(Duration::from_millis(30));
            cancel.cancel();
        });
        let solver = Solver::new(&budget).with_engine(engine);
        let outcome = solver.count(&graph(Family::Path(500)), &endless());
        assert_eq!(exhausted(outcome), Some(Exhausted::Cancelled));
        canceller.join().unwrap();
    }
}

#[test]
fn a_listing_that_is_too_large_gives_its_memory_back() {
    let [x, y, z] = elements();
    let (budget, path) = (
        Budget::default().with_memory(1 << 20),
        graph(Family::Path(500)),
    );
    let query = define([x, y, z], and([!equal(x, y), !equal(y, z)]));
    for engine in ENGINES {
        let solver = Solver::new(&budget).with_engine(engine);
        let outcome = solver.list(&path, &query, usize::MAX);
        assert_eq!(exhausted(outcome), Some(Exhausted::Memory));
        assert_eq!(
            solver.list(&path, &query, 2000).unwrap().value.rows.len(),
            2000
        );
    }
}

#[test]
fn memo_tables_count_as_memory() {
    let [x, y] = elements();
    let has_neighbour = exists([y], edge(x, y));
    let query = define([x], has_neighbour.iff(exists([y], succ(x, y))));
    let (plenty, budget) = (Budget::default(), Budget::default().with_memory(1 << 20));
    let mut sparse = Builder::family(Kind::Graph, Family::Empty(5_000_000), &plenty).unwrap();
    let [a, b] = ["0", "1"].map(|name| sparse.element(name).unwrap());
    sparse.add_edge(a, b).unwrap();
    let outcome = Solver::new(&budget)
        .with_engine(Engine::Local)
        .count(&sparse.finish().unwrap(), &query);
    assert_eq!(exhausted(outcome), Some(Exhausted::Memory));
}

#[test]
fn building_is_under_the_budget() {
    let build = |kind, member, budget: Budget| {
        exhausted(Builder::family(kind, member, &budget).and_then(Builder::finish))
    };
    let small = || Budget::default().with_memory(1 << 20);
    let (grid, memory) = (Family::Grid(1000, 1000), Some(Exhausted::Memory));
    assert_eq!(build(Kind::Graph, grid, small()), memory);
    assert_eq!(build(Kind::Poset, Family::Grid(50, 50), small()), memory);
    let late = Budget::default().with_time(Duration::ZERO);
    assert_eq!(build(Kind::Graph, grid, late), Some(Exhausted::Time));
}

#[test]
fn a_search_says_how_far_it_got() {
    let [x] = elements();
    let budget = Budget::default().with_time(Duration::from_millis(200));
    let never = and([exists([x], edge(x, x)), Formula::truth(false)]);
    let fault = Solver::new(&budget)
        .find(Kind::Graph, usize::MAX, &never)
        .unwrap_err();
    assert!(
        fault
            .to_string()
            .starts_with("out of time: no model has fewer than")
    );
}
