//! Why a question got no answer, or a structure was not built.

use std::fmt;

use crate::resources::Exhausted;
use crate::resources::limits::PastLimit;
use crate::value::Assignment;

/// What an optimisation knew when its budget ran out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The best size is at least this.
    pub lower: usize,
    /// The best size is at most this.
    pub upper: usize,
    /// The best satisfying assignment that was found. Its size is `upper` when minimising, and
    /// `lower` when maximising.
    pub witness: Assignment,
}

/// A question that is sound but was left open.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unknown {
    /// What ran out; `None` if the engine does not cover the question.
    pub exhausted: Option<Exhausted>,
    /// Why the engine declined, or how far it got.
    pub detail: Option<String>,
    /// For an optimisation that found a satisfying assignment.
    pub bounds: Option<Box<Bounds>>,
}

impl Unknown {
    pub(crate) fn not_covered(why: impl Into<String>) -> Self {
        Self {
            exhausted: None,
            detail: Some(why.into()),
            bounds: None,
        }
    }

    pub(crate) fn after(exhausted: Exhausted, progress: String) -> Self {
        Self {
            exhausted: Some(exhausted),
            detail: Some(progress),
            bounds: None,
        }
    }

    pub(crate) fn between(exhausted: Exhausted, bounds: Bounds) -> Self {
        let progress = format!("the optimum is from {} to {}", bounds.lower, bounds.upper);
        Self {
            bounds: Some(Box::new(bounds)),
            ..Self::after(exhausted, progress)
        }
    }
}

impl From<Exhausted> for Unknown {
    fn from(exhausted: Exhausted) -> Self {
        Self {
            exhausted: Some(exhausted),
            detail: None,
            bounds: None,
        }
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.exhausted {
            Some(Exhausted::Time) => "out of time",
            Some(Exhausted::Memory) => "out of memory",
            Some(Exhausted::Cancelled) => "stopped",
            None => "not covered",
        })?;
        match &self.detail {
            Some(detail) => write!(f, ": {detail}"),
            None => Ok(()),
        }
    }
}

/// Every way in which a call into this library can fail.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Out of budget, or outside what the engine covers.
    Unknown(Unknown),
    /// The formula uses this relation or constant, and the structure lacks it.
    MissingSymbol(String),
    /// The formula names this element, and the structure lacks it.
    UnknownElement(String),
    /// The formula mixes sorts, has a stray free variable, or does not fit the question.
    Malformed(String),
    /// The structure breaks a rule of its kind.
    InvalidStructure(String),
    /// The input is past one of the [`limits`](crate::limits).
    Limit(String),
    /// An engine's answer failed its recheck. This is a bug in the library.
    Internal(String),
}

impl From<Unknown> for Error {
    fn from(unknown: Unknown) -> Self {
        Self::Unknown(unknown)
    }
}

impl From<PastLimit> for Error {
    fn from(PastLimit(message): PastLimit) -> Self {
        Self::Limit(message)
    }
}

impl From<Exhausted> for Error {
    fn from(exhausted: Exhausted) -> Self {
        Self::Unknown(exhausted.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown(unknown) => unknown.fmt(f),
            Self::MissingSymbol(name) => write!(f, "the structure has no `{name}`"),
            Self::UnknownElement(name) => write!(f, "the structure has no element `{name}`"),
            Self::Malformed(message)
            | Self::InvalidStructure(message)
            | Self::Limit(message)
            | Self::Internal(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}
