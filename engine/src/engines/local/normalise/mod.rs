//! Brings a query into the normal [`form`], and decides the order of its variables.
//!
//! 1. [`translate`] resolves the ground terms against the [`database`]. Calls stay shared.
//! 2. On the way, [`rewrite`] pushes each quantifier inwards. A [`block`] of like quantifiers is ordered
//!    by the [`guard`]s that [`inference`] finds, some of which are [`exact`]. [`abundance`] and
//!    [`unordered`] replace quantifiers by simpler ones.
//! 3. [`binders`] orders the query's parameters likewise, and [`symmetry`] narrows their loops.
//!
//! The [`step`] of a closure becomes the recipe for a graph, and each size in a [`sum`] a node of its own.
//! A closure in both directions is one [`mutual`] atom.

mod abundance;
pub(super) mod binders;
pub(super) mod block;
pub(super) mod database;
pub(super) mod exact;
pub(super) mod form;
pub(super) mod guard;
pub(super) mod inference;
mod mutual;
pub(super) mod rewrite;
pub(super) mod step;
mod sum;
pub(super) mod symmetry;
pub(super) mod translate;
pub(super) mod unordered;
