//! Questions about all solutions on one structure.
//!
//! [`enumerate`] lists and counts them, and so does [`tuples`] where there are no sets. [`optimise`]
//! finds a best one from cores, with a [`totalizer`] for each.

pub(super) mod enumerate;
pub(super) mod optimise;
mod totalizer;
pub(super) mod tuples;
