//! Split loops give the answers of one thread, and end when they should.

use std::collections::HashSet;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use super::{ALONE, EAGER, graph};
use crate::engines::local::Local;
use crate::engines::local::execute::sweep::Job;
use crate::engines::local::execute::worker::Worker;
use crate::engines::local::query::Query;
use crate::engines::method::{Method, Problem};
use crate::testing::notation::*;
use crate::{Budget, Cancel, Exhausted, Family, Formula, Unknown};

/// Calls a function for each value.
struct Probe<F>(F);

impl<'a, F: Fn(&mut Worker) -> Result<(), Exhausted> + Sync> Job<'a> for Probe<F> {
    type Sum = ();

    fn empty(&self) {}

    fn visit(&self, worker: &mut Worker<'a, '_>, (): &mut ()) -> Result<(), Exhausted> {
        self.0(worker)
    }

    fn merge(&self, (): &mut (), (): ()) {}

    fn is_full(&self, (): &()) -> bool {
        false
    }
}

/// Runs `visit` in a loop over so many elements.
fn sweep(
    engine: &Local,
    size: u64,
    budget: &Budget,
    visit: impl Fn(&mut Worker) -> Result<(), Exhausted> + Sync,
) -> Result<(), Unknown> {
    let problem = Problem {
        structure: &graph(Family::Empty(size)),
        query: &define(elements::<1>(), Formula::truth(true)),
        budget,
    };
    let mut query = Query::new(problem, engine.0)?;
    let forest = query.arrange(query.block.clone())?;
    Ok(query.run(forest, |worker, plan| {
        worker.sweep(&plan.loops.levels[0].search, &Probe(visit))
    })?)
}

/// Works until it is told to stop, if the loop has been split.
fn toil(worker: &mut Worker) -> Result<(), Exhausted> {
    while worker.stop.is_some() {
        worker.spend(1)?;
    }
    Ok(())
}

#[test]
fn a_short_loop_starts_no_thread() {
    let threads = Mutex::new(HashSet::<(ThreadId, bool)>::new());
    let outcome = sweep(&Local::TUNED, 1000, &Budget::default(), |worker| {
        let entry = (thread::current().id(), worker.stop.is_some());
        threads.lock().unwrap().insert(entry);
        Ok(())
    });
    assert_eq!(outcome, Ok(()));
    let alone = HashSet::from([(thread::current().id(), false)]);
    assert_eq!(threads.into_inner().unwrap(), alone);
}

#[test]
#[should_panic(expected = "in another thread")]
fn a_panic_in_another_thread_stops_the_loop_and_propagates() {
    let caller = thread::current().id();
    let _ = sweep(&EAGER, 1000, &Budget::default(), |worker| {
        assert!(thread::current().id() == caller, "in another thread");
        toil(worker)
    });
}

#[test]
#[should_panic(expected = "in the calling thread")]
fn a_panic_in_the_calling_thread_stops_the_others() {
    let caller = thread::current().id();
    let _ = sweep(&EAGER, 1000, &Budget::default(), |worker| {
        let is_safe = thread::current().id() != caller || worker.stop.is_none();
        assert!(is_safe, "in the calling thread");
        toil(worker)
    });
}

#[test]
fn cancellation_stops_every_thread() {
    let cancel = Cancel::default();
    let budget = Budget::default().with_cancel(cancel.clone());
    let outcome = sweep(&EAGER, 1000, &budget, |worker| {
        if worker.stop.is_some() {
            cancel.cancel();
        }
        toil(worker)
    });
    assert_eq!(outcome, Err(Exhausted::Cancelled.into()));
}

#[test]
fn the_first_failure_is_the_one_reported() {
    let caller = thread::current().id();
    let outcome = sweep(&EAGER, 1000, &Budget::default(), |worker| {
        match thread::current().id() == caller {
            true => toil(worker),
            false => Err(Exhausted::Memory),
        }
    });
    assert_eq!(outcome, Err(Exhausted::Memory.into()));
}

#[test]
fn split_listings_are_those_of_one_thread() {
    let [x, y, z] = elements();
    let problem = Problem {
        structure: &graph(Family::Random {
            size: 3000,
            edges: 15_000,
            seed: 1,
        }),
        query: &define([x, y, z], and([edge(x, y), edge(y, z), edge(z, x)])),
        budget: &Budget::default(),
    };
    for limit in [1, 50, 700, usize::MAX] {
        let rows = ALONE.list(problem, limit).unwrap();
        assert!(rows.len() >= limit.min(700) && rows.is_sorted());
        for engine in [Local::TUNED, EAGER, EAGER] {
            assert_eq!(engine.list(problem, limit).unwrap(), rows);
        }
    }
}
