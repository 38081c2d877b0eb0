//! Tests of `ordo check`.

mod calls;
mod data;
mod limits;
mod orders;
mod output;
mod widths;
