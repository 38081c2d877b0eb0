//! What an editor offers on a file and its stored results. Nothing here runs a command.

mod abbreviations;
mod command_hover;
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

pub(crate) use self::abbreviations::abbreviations_before;
pub(crate) use self::command_hover::describe_command;
pub(crate) use self::completion::{Role, completions_at};
pub(crate) use self::highlighting::roles_in;
pub(crate) use self::hints::{Hint, hints_on};
pub(crate) use self::hover::hover_at;
pub(crate) use self::navigation::{Mention, Workspace, mentions_of};
pub(crate) use self::outline::{Heading, enclosing_spans, folds, links_in, outline_of};
pub(crate) use self::paste::paste_result;
pub(crate) use self::refactor::{Manner, latex_at, refactorings_at};
pub(crate) use self::rename::renamable;
pub(crate) use self::signature::signature_at;
