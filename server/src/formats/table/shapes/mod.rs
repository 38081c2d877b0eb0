//! A reader for each way in which the lines of a table can stand for tuples.

pub(super) mod adjacency;
pub(super) mod arrows;
pub(super) mod keyed;
pub(super) mod konect;
pub(super) mod lgl;
pub(super) mod matrix;
pub(super) mod metis;
pub(super) mod multiline;
pub(super) mod nested;
pub(super) mod pairs;
pub(super) mod tgf;
pub(super) mod tuples;
