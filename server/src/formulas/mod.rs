//! Formulas as trees that can be rewritten and written out again.
//!
//! A variable is a number in a [`Names`], so no rewriting can capture one. Only the [`notation`]
//! gives names, and keeps the author's wherever that is safe.

mod argument;
mod latex;
mod miniscope;
mod negation;
mod notation;
mod prenex;
mod tree;
mod writer;

pub(crate) use self::argument::Argument;
pub(crate) use self::latex::{GREEK, latex_prose};
pub(crate) use self::miniscope::miniscoped;
pub(crate) use self::negation::negations_inwards;
pub(crate) use self::notation::{Binding, Notation, binder, cased, declaration, parameters};
pub(crate) use self::prenex::prenex;
pub(crate) use self::tree::{Names, Tree};
