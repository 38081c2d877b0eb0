//! What an editor offers on the text of a file, without running anything.

mod abbreviations;
mod completion;
mod context;
mod extract;
mod highlighting;
mod hints;
mod hover;
mod navigation;
mod outline;
mod paste;
mod refactor;
mod rename;
mod signature;

pub(crate) use self::abbreviations::GREEK;
pub(crate) use self::completion::Role;
pub(crate) use self::hints::Hint;
pub(crate) use self::hover::formula_facts;
pub(crate) use self::navigation::{Mention, Workspace};
pub(crate) use self::outline::Heading;
pub(crate) use self::refactor::Manner;
