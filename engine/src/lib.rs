//! Model checking of first-order and monadic second-order formulas on finite structures.
//!
//! Make a [`Structure`] with a [`Builder`], write a [`Formula`], and put questions to a [`Solver`]
//! under a [`Budget`]. An answer is exact; a question that cannot be answered within the budget is
//! an [`Error::Unknown`]. This crate knows nothing of source text, files or editors.
//!
//! ```
#![doc = include_str!("../examples/triangles.rs")]
//! ```

// Lets the tests in here share a file with those in `tests/`.
#[cfg(test)]
extern crate self as ordo_engine;

mod answer;
mod automaton;
mod budget;
mod census;
mod courcelle;
mod error;
mod games;
mod invariance;
pub mod limits;
mod local;
mod logic;
mod method;
mod partition;
mod planner;
mod reference;
mod sat;
mod solver;
mod sparse;
mod stack;
mod structure;
#[cfg(test)]
mod testing;
mod width;

pub use answer::{
    Answer, Assignment, Bounds, Counterexample, Distinction, Goal, Invariance, Listing, Optimum,
    Proof, Range, Row, Truth, Value,
};
pub use budget::{Budget, Cancel, Exhausted, Reservation};
pub use census::Census;
pub use error::{Error, Unknown};
pub use local::Cost;
pub use logic::{
    Atom, Binder, Comparison, Definition, Formula, Logic, Measures, OrderUse, Quantifier, Sort,
    Symbol, Term, Var, Vocabulary,
};
pub use method::Engine;
pub use solver::Solver;
pub use sparse::{Reach, SparseOrder, WalkOrder};
pub use structure::{Builder, Element, Family, Kind, Structure};
pub use width::{CliquewidthOrder, Interval, Operation, Profile, TreewidthOrder};
