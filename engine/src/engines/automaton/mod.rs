//! One deterministic automaton for every formula, built as far as it is used.
//!
//! A structure is assembled from *pieces*. A *leaf* is one element or one edge; a [`Join`] puts two
//! pieces together; a [`Rename`] forgets an element or merges classes. A piece may share some
//! elements, its *slots*, with the rest of the structure; its other elements are *gone*, and all that
//! it lacks is *outside*.
//!
//! The [`State`] of a piece is the formula's game tree on it, with decided branches cut and equal
//! ones merged (Kneis, Langer and Rossmanith, *Courcelle's theorem: a game-theoretic approach*). A
//! quantifier has a branch for each slot, one for each kind of gone element, and one for the outside.
//!
//! Take `∃x∃y. Red(x) & E(x, y) & Blue(y)` on the path a – b – c, where a and b are red and c is blue:
//!
//! | step | slots | the branches of `∃x` that are left |
//! |---|---|---|
//! | the leaf a | a | a, and the outside |
//! | join the leaf b | a, b | a, b, and the outside |
//! | forget a | b | b, and the outside: a had no blue neighbour, and can get none |
//! | join the leaf c | b, c | none: b with y = c is true, so the state is [`State::TRUE`] |
//!
//! An atom that is still open records where its arguments are ([`atoms`]). So a state needs no
//! environment: only a [`leaf`] reads the formula, and [`join`], [`rename`] and [`accept`] recurse on
//! interned states alone. [`early_decision`] and [`subsumption`] keep the states few. Closures and sums
//! of sizes are rewritten beforehand, in [`prepare`].
//!
//! The invariant: a state is true or false only if the formula has that value in every structure that
//! contains the piece. Unless it is fixed otherwise, `<` is the order in which elements are forgotten,
//! those of a join's left piece first.

mod accept;
mod alphabet;
mod atoms;
mod cache;
mod early_decision;
mod join;
mod leaf;
mod operation;
mod prepare;
mod rename;
mod signatures;
mod state;
mod subsumption;
mod tuning;

use rustc_hash::FxHashMap;

pub(crate) use self::alphabet::{Alphabet, Letter};
use self::cache::Cache;
pub(crate) use self::operation::{Fact, GONE, Join, JoinId, Labels, Operations, Rename, RenameId};
pub(crate) use self::prepare::{ensure_covered, with_prepared};
pub(crate) use self::state::State;
use self::state::States;
pub(crate) use self::tuning::{Rule, Tuning};
use crate::logic::Definition;
use crate::resources::{Budget, Meter};

pub(crate) struct Automaton<'a> {
    query: &'a Definition,
    alphabet: &'a Alphabet,
    operations: &'a Operations,
    budget: &'a Budget,
    tuning: Tuning,
    meter: Meter<'a>,
    states: States<'a>,
    cache: Cache<'a>,
    accepted: FxHashMap<State, bool>,
}

impl<'a> Automaton<'a> {
    /// `query` comes from [`with_prepared`].
    pub(crate) fn new(
        query: &'a Definition,
        alphabet: &'a Alphabet,
        operations: &'a Operations,
        tuning: Tuning,
        budget: &'a Budget,
    ) -> Self {
        Self {
            query,
            alphabet,
            operations,
            budget,
            tuning,
            meter: budget.meter(),
            states: States::new(budget),
            cache: Cache::new(tuning, budget),
            accepted: FxHashMap::default(),
        }
    }

    /// The states that have been made, those of subformulas included.
    pub(crate) fn state_count(&self) -> usize {
        self.states.count()
    }
}
