//! Random cases for holding an engine to `reference`.
//!
//! A strategy draws a sketch, in which any number picks something that exists. Every sketch makes a
//! well-formed case, and so does whatever it shrinks to. The seed is fixed and nothing is written to
//! disk: a failure prints its smallest case as an `.ordo` file. `ORDO_SAMPLE=100` runs a hundred
//! times as many cases.

mod answers;
mod demands;
mod formulas;
#[path = "../../tests/api/notation.rs"]
pub(crate) mod notation;
mod problems;
mod reachability;
mod structures;

use std::ops::RangeInclusive;
use std::{env, fmt};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};

pub(crate) use self::answers::answers_match;
pub(crate) use self::demands::{Outer, demands};
pub(crate) use self::problems::problems;
pub(crate) use self::reachability::reachability;
pub(crate) use self::structures::structures;
use crate::{Definition, Structure, text};

/// Which cases are drawn.
#[derive(Clone)]
pub(crate) struct Scale {
    /// Elements of the structure.
    pub(crate) sizes: RangeInclusive<usize>,
    /// The most parameters of the query.
    pub(crate) parameters: usize,
    /// Whether the query may bind or take sets and edge sets. Ground sets occur either way.
    pub(crate) set_variables: bool,
    pub(crate) extensions: Extensions,
    /// The most assignments to the variables on one branch, which bounds the work of `reference`.
    pub(crate) assignments: u64,
}

/// Which of closures and sums of sizes may occur.
#[derive(Clone, Copy)]
pub(crate) struct Extensions {
    pub(crate) closures: bool,
    /// Sums of sizes modulo a number.
    pub(crate) residues: bool,
    /// Sums of sizes that are compared with a number.
    pub(crate) comparisons: bool,
}

impl Extensions {
    pub(crate) const NONE: Self = Self {
        closures: false,
        residues: false,
        comparisons: false,
    };
    pub(crate) const ALL: Self = Self {
        closures: true,
        residues: true,
        comparisons: true,
    };
}

/// A query, and a structure that has all it speaks of.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) structure: Structure,
    pub(crate) query: Definition,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = self
            .structure
            .relations()
            .map(|(name, arity, _)| (name, arity));
        writeln!(f, "{}", text::relations(symbols))?;
        writeln!(f, "{}", self.structure.declaration("A"))?;
        f.write_str(&text::command(&self.query, "A"))
    }
}

pub(crate) fn cases(scale: Scale) -> impl Strategy<Value = Case> {
    let query = formulas::sketches(scale.parameters, scale.extensions);
    (structures::structures(scale.sizes.clone()), query).prop_map(move |(structure, sketch)| Case {
        query: sketch.query(&structure, &scale),
        structure,
    })
}

/// Sentences over `E` alone, that `reference` can afford on every graph with the elements of `complete`.
pub(crate) fn sentences_on(
    complete: Structure,
    assignments: u64,
    extensions: Extensions,
) -> impl Strategy<Value = Case> {
    let scale = Scale {
        sizes: 0..=0,
        parameters: 0,
        set_variables: true,
        extensions,
        assignments,
    };
    formulas::sketches(0, extensions).prop_map(move |sketch| Case {
        query: sketch.query(&complete, &scale),
        structure: complete.clone(),
    })
}

/// Panics unless `property` holds on `count` cases.
pub(crate) fn for_all(
    count: u32,
    scale: Scale,
    property: impl Fn(&Case) -> Result<(), TestCaseError>,
) {
    for_all_of(count, cases(scale), property);
}

/// The same for whatever `strategy` draws.
pub(crate) fn for_all_of<T: fmt::Debug>(
    count: u32,
    strategy: impl Strategy<Value = T>,
    property: impl Fn(&T) -> Result<(), TestCaseError>,
) {
    let factor = env::var("ORDO_SAMPLE").map_or(1, |it| it.parse().expect("a whole number"));
    let config = Config {
        cases: count * factor,
        failure_persistence: None,
        // What a strategy filters out does not count as a case.
        max_local_rejects: 100 * count * factor,
        max_shrink_iters: 20_000,
        ..Config::default()
    };
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[42; 32]);
    match TestRunner::new_with_rng(config, random).run(&strategy, |case| property(&case)) {
        Ok(()) => {}
        Err(TestError::Fail(why, case)) => panic!("{why}\n\n{case:?}"),
        Err(TestError::Abort(why)) => panic!("{why}"),
    }
}
