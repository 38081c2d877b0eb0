//! Tests of `ordo check`.

mod calls;
mod data;
mod limits;
mod output;
mod widths;
