//! The core logic: the one representation of formulas that measures and all engines read.

mod atom;
mod closure;
mod definition;
mod formula;
mod instance;
mod measures;
mod prefix;
mod rebuild;
mod sizes;
mod term;
mod vocabulary;

pub(crate) use crate::value::Symbol;
pub use atom::{Atom, Comparison};
pub(crate) use closure::Closure;
pub use definition::Definition;
pub use formula::{Formula, Quantifier};
pub(crate) use formula::{Node, Quantified};
pub use measures::{Logic, Measures, OrderUse};
pub(crate) use prefix::Prefix;
pub use sizes::SumTest;
pub(crate) use sizes::{Sizes, Summand};
pub use term::{Binder, Sort, Term, Var};
pub use vocabulary::Vocabulary;
