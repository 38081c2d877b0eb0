//! Model checking of first-order and monadic second-order formulas on finite structures.
//!
//! Make a [`Structure`] with a [`Builder`], write a [`Formula`], and put questions to a [`Solver`]
//! under a [`Budget`]. An answer is exact; a question that cannot be answered within the budget is
//! an [`Error::Unknown`]. This crate reads no source text, and knows nothing of files or editors.
//!
//! ```
#![doc = include_str!("../examples/triangles.rs")]
//! ```

// Lets the tests in here share a file with those in `tests/`.
#[cfg(test)]
extern crate self as ordo_engine;

mod answer;
mod census;
mod engines;
mod error;
mod games;
mod invariance;
mod logic;
mod measures;
mod primitives;
mod proofs;
mod resources;
mod solver;
mod structure;
#[cfg(test)]
mod testing;
mod text;
mod value;

pub use answer::{
    Answer, Class, Counterexample, Distinction, Engine, Goal, Invariance, Listing, Optimum, Proof,
    Range, Truth, Validity,
};
pub use census::Census;
pub use engines::local::Cost;
pub use error::{Bounds, Error, Unknown};
pub use logic::{
    Atom, Binder, Comparison, Definition, Formula, Logic, Measures, OrderUse, Quantifier, Sort,
    SumTest, Term, Var, Vocabulary,
};
pub use measures::interval::Interval;
pub use measures::profile::Profile;
pub use measures::sparse::{Reach, SparseOrder, WalkOrder};
pub use measures::width::{CliquewidthOrder, Decomposition, Operation, TreewidthOrder};
pub use resources::{Budget, Cancel, Exhausted, Reservation, Watch, limits};
pub use solver::Solver;
pub use structure::{Builder, Family, Kind, Structure};
pub use value::{Assignment, Element, Row, Symbol, Value};
