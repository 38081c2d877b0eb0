//! The public interface. Whatever is `pub` here keeps working in later releases, so it wraps the
//! crate's own types and shows none of them.

mod document;
mod error;
mod load;
mod report;

pub use self::document::{Document, Options};
pub use self::error::Error;
pub use self::load::{Load, Loaded};
pub use self::report::{Diagnostic, Report, Verdict};
