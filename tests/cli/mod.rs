//! Tests of the command line.

mod calls;
mod constructions;
mod data;
mod explanations;
mod filter;
mod formats;
mod formatting;
mod games;
mod junit;
mod limits;
mod notations;
mod orders;
mod output;
mod packing;
mod pictures;
mod proofs;
mod reading_budgets;
mod repetition;
mod shorthand;
mod standard;
mod suggestions;
mod table_budgets;
mod tables;
mod vacuity;
mod widths;
