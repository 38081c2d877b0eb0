//! Tests of the command line.

mod calls;
mod data;
mod explanations;
mod formatting;
mod limits;
mod orders;
mod output;
mod pictures;
mod widths;
