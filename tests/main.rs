//! Tests of the `ordo` program, through its command line, its protocol and its library.

mod annotations;
mod cases;
mod cli;
mod documentation;
mod folder;
mod layers;
mod library;
mod log;
mod lsp;
mod random;
mod reserved_words;
mod run;
