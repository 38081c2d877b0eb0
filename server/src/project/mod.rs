//! The files that make up a program: the root, its imports, and the standard library.

mod arities;
mod buffers;
mod loader;
pub(crate) mod paths;
mod source;
pub(crate) mod standard;

pub(crate) use self::arities::{MOST_READERS, Missing, awaited};
pub(crate) use self::loader::{Gathered, Input, Loader};
pub(crate) use self::source::{File, Source, occurrences_in};
