//! Why the library gave no document, formula or structure.

use std::fmt;

use itertools::Itertools;
use ordo_engine::Unknown;

use super::report::Diagnostic;

/// Why there is no document, formula or structure. The wording of the messages may change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing, past a limit or not understood, or an option for it is wrong.
    Unreadable(String),
    /// The name is not declared, is declared by several imports, or is not that of a formula.
    NoSuchFormula(String),
    /// The formula has an error, or depends on one. These are all errors of the text and its imports.
    Broken(Vec<Diagnostic>),
    /// The time or memory ran out, or the work was cancelled.
    OutOfBudget(Unknown),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(message) | Self::NoSuchFormula(message) => f.write_str(message),
            Self::Broken(errors) => write!(f, "{}", errors.iter().format("\n")),
            Self::OutOfBudget(unknown) => write!(f, "{unknown}"),
        }
    }
}

impl std::error::Error for Error {}
