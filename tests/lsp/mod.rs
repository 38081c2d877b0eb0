//! Tests of `ordo lsp`, over its standard input and output.

mod abilities;
mod arities;
mod completion;
mod connection;
mod dependencies;
mod editor;
mod edits;
mod fixes;
mod hover;
mod invariance;
mod lenses;
mod lifecycle;
mod lints;
mod log;
mod marks;
mod names;
mod notation;
mod outline;
mod proofs;
mod refactorings;
mod runs;
mod typing;
#[cfg(unix)]
mod uris;
mod verdicts;
