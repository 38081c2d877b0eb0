//! Tests of `ordo lsp`, over its standard input and output.

mod connection;
mod dependencies;
mod editor;
mod edits;
mod fixes;
mod hover;
mod invariance;
mod lifecycle;
mod runs;
mod typing;
mod verdicts;
