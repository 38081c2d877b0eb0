//! Tests of the `local` engine. They measure cost in steps, never in time.

mod agreement;
mod guards;
mod sharing;
mod threads;

use num_bigint::BigUint;

use super::{Local, Tuning};
use crate::method::Problem;
use crate::{Budget, Builder, Definition, Family, Kind, Structure};

/// Never starts a thread, so that its steps are the same on every run.
const ALONE: Local = Local(Tuning {
    split_after: usize::MAX,
    ..Local::TUNED.0
});

/// Uses each technique on the smallest inputs.
const EAGER: Local = Local(Tuning {
    threads: Some(3),
    split_after: 40,
    bit_rows_from: 0,
    gather_from: 1,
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
    let measured = ALONE.solve(problem, |worker, plan, _| {
        Ok((worker.count_all(plan)?.into(), worker.steps))
    });
    measured.unwrap()
}
