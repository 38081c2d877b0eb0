//! The files that make up a program: the root, its imports, and the standard library.

mod arities;
mod buffers;
mod loader;
pub(crate) mod paths;
pub(crate) mod standard;

pub(crate) use self::arities::Missing;
pub(crate) use self::loader::{Gathered, Input, Library, Source};
