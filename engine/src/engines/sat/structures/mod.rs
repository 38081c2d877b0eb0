//! Searches in which the facts of the structure are inputs of the circuit too.
//!
//! [`models`] finds a smallest structure. [`orders`] refutes invariance on all structures of one size,
//! or on the [`copies`] of a given one.

mod copies;
pub(super) mod models;
pub(super) mod orders;
mod witness;
