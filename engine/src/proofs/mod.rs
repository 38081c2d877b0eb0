//! Proves that a sentence holds in a whole class of structures, or finds a smallest counterexample.
//!
//! | method | what it takes | whether it always ends with an answer |
//! |---|---|---|
//! | [`words`] | unary relations, with an order or without | yes |
//! | [`narrow`] | trees and graphs of bounded width, without an order | yes |
//! | [`instances`] | first-order claims, and others as far as first-order reasoning goes | no |
//!
//! A [`claim`] is turned into [`nodes`] for the first and the last. Each method checks its own proofs, with code apart
//! from its search. [`validity`] gives them turns, and [`invariance`](crate::invariance) has claims of its own.

mod axioms;
mod claim;
mod confirm;
mod instances;
mod letters;
mod members;
mod narrow;
mod nodes;
#[cfg(test)]
mod tests;
mod tptp;
mod validity;
pub(crate) mod words;

pub(crate) use self::claim::{Claim, Parts, swapped_pair};
pub(crate) use self::confirm::{Others, confirm};
pub(crate) use self::instances::Prover;
pub(crate) use self::letters::Letters;
pub(crate) use self::tptp::tptp;
pub(crate) use self::validity::Question;
use crate::answer::Proof;

pub(crate) enum Decision<Counterexample> {
    Proved(Proof),
    Refuted(Counterexample),
    /// The method does not take the claim, or refutes only an abstraction of it.
    Open,
}
