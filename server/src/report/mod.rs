//! Verdicts and measures in words, for all faces alike.

mod findings;
mod markup;
pub(crate) mod summary;
pub(crate) mod theorems;

pub(crate) use self::findings::universe;
pub(crate) use self::markup::{Block, Page};
pub(crate) use self::summary::{chain, element, glimpse, method};
