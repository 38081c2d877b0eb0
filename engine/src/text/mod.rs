//! Writes Ordo source. No other part of the engine does.
//!
//! [`formula`] has the connectives and their parentheses, [`source`] the declarations around them,
//! and [`structure`] the declaration of a structure. Nothing here reads text.

mod formula;
mod source;
mod structure;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub(crate) use self::source::command;
pub(crate) use self::source::{declarations, unabridged};
pub(crate) use self::structure::relations;
