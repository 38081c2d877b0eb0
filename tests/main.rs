//! Tests of the `ordo` program, through its command line and its protocol.

mod annotations;
mod cases;
mod cli;
mod documentation;
mod folder;
mod layers;
mod lsp;
mod random;
mod run;
