//! Tests of the `local` engine. They measure cost in steps, never in time.

mod agreement;
mod bulk;
mod closures;
mod growth;
mod guards;
mod rules;
mod samples;
mod sharing;
mod threads;

use itertools::Itertools;
use num_bigint::BigUint;
use proptest::prelude::*;

use super::{Local, Rule, Tuning, ordered};
use crate::engines::method::{Method, Problem};
use crate::engines::reference::Reference;
use crate::resources::rules::Firings;
use crate::testing::{Case, for_all_of};
use crate::{Budget, Builder, Definition, Family, Kind, Structure};

/// Never starts a thread, so that its steps are the same on every run.
const ALONE: Local = Local(Tuning {
    has_rival: false,
    ..Tuning::MEASURED.alone()
});

/// The same by loops alone.
const LOOPS: Local = Local(Tuning {
    bulk_from: f64::INFINITY,
    ..ALONE.0
});

/// Uses each technique of the loops on the smallest inputs.
const EAGER: Local = Local(Tuning {
    threads: Some(3),
    split_after: 40,
    bit_rows_from: 0,
    symmetric_from: 0,
    gather_from: 1,
    include_from: 0,
    ..LOOPS.0
});

/// Evaluates in bulk whatever can be.
const BULK: Local = Local(Tuning {
    bulk_from: 0.0,
    bulk_from_each: 0.0,
    hub_from: 2,
    lanes: 3,
    poset_trial: 0,
    stretch_from: 2,
    is_eager: true,
    ..ALONE.0
});

fn graph(family: Family) -> Structure {
    let budget = Budget::default();
    let builder = Builder::family(Kind::Graph, family, &budget);
    builder.unwrap().finish().unwrap()
}

/// The number of solutions, and the steps that it took to count them.
fn measure(structure: &Structure, query: &Definition) -> (BigUint, usize) {
    let problem = Problem {
        structure,
        query,
        budget: &Budget::default(),
    };
    let measured = ALONE.solve(
        problem,
        |query| Ok((query.count(query.block.clone())?, query.steps)),
        |bulk| Ok((bulk.count()?, bulk.steps())),
    );
    measured.unwrap()
}

/// Each engine counts and lists what `reference` does under the order that `local` picks.
fn agrees(case: &Case, engines: &[Local]) -> Result<(), TestCaseError> {
    agrees_under(&Budget::default(), case, engines)
}

/// Panics unless the engines agree with `reference` on `count` cases, and each of `rules` fires.
fn hold(count: u32, cases: impl Strategy<Value = Case>, engines: &[Local], rules: &[Rule]) {
    let firings = Firings::default();
    for_all_of(count, cases, |case| {
        agrees_under(&Budget::default().with_firings(&firings), case, engines)
    });
    firings.assert_fired(rules);
}

fn agrees_under(
    budget: &Budget,
    Case { structure, query }: &Case,
    engines: &[Local],
) -> Result<(), TestCaseError> {
    let problem = Problem {
        structure,
        query,
        budget,
    };
    let structure = &ordered(problem).unwrap().listed(problem.budget).unwrap();
    let all = Reference
        .list(
            Problem {
                structure,
                ..problem
            },
            usize::MAX,
        )
        .unwrap();
    for engine in engines {
        prop_assert_eq!(engine.count(problem).unwrap(), all.len().into());
        let rows = engine.list(problem, usize::MAX).unwrap();
        prop_assert!(rows.iter().sorted().eq(&all), "listed {rows:?}");
        for limit in [1, 2 + all.len() / 2] {
            let first = engine.list(problem, limit).unwrap();
            prop_assert_eq!(&first[..], &rows[..limit.min(rows.len())]);
        }
    }
    Ok(())
}
