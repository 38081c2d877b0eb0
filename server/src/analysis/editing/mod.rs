//! What an editor offers on the text of a file, without running anything.

mod abbreviations;
mod completion;
mod context;
mod extract;
mod highlighting;
mod lints;
mod navigation;
mod outline;
mod refactor;
mod rename;
mod signature;
mod site;

pub(super) use self::abbreviations::GREEK;
pub(crate) use self::completion::Role;
pub(crate) use self::navigation::{Mention, Workspace};
pub(crate) use self::outline::Heading;
pub(crate) use self::refactor::Manner;
pub(super) use self::site::{Site, free_in};
