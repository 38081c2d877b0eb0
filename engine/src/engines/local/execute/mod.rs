//! Runs the loops of a plan.
//!
//! A [`worker`] is one thread's state. Each loop is a [`sweep`] over the fewest [`candidates`] on offer,
//! which an [`inclusion`] may narrow. Dense candidates are tested [`bit_parallel`], a long loop runs in
//! [`parallel`], and on a narrow poset a loop runs over its [`chains`]. A loop that is long for want of
//! a guard, or around a hub, is answered by [`far`] without being run. The loops of the query's
//! parameters make the [`solutions`]. A [`closure`] has an index, and the [`sizes`] in a sum are counted by loops.

mod bit_parallel;
mod candidates;
mod chains;
pub(super) mod closure;
pub(super) mod far;
mod inclusion;
mod parallel;
mod sizes;
pub(super) mod solutions;
pub(super) mod sweep;
pub(super) mod worker;
