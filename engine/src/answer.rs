//! The answers that engines give, and the ranges that questions about many structures have.

use std::fmt;

use crate::logic::Formula;
use crate::structure::{Element, Structure};
use crate::value::{Assignment, Row};

/// A way of answering questions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Plain enumeration, for the whole logic. It is the definition of truth for the others.
    Reference,
    /// Index-driven plans on several threads, for formulas without set variables.
    Local,
    /// Reduction to propositional satisfiability, for the whole logic.
    Sat,
    /// An automaton on a tree decomposition, for the whole logic.
    Treewidth,
    /// An automaton on a clique-width expression, for formulas without edge variables on relations
    /// of arity at most 2.
    Cliquewidth,
    /// Types of Ehrenfeucht–Fraïssé games, for [`distinguish`](crate::Solver::distinguish) alone.
    Games,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Reference => "reference",
            Self::Local => "local",
            Self::Sat => "sat",
            Self::Treewidth => "treewidth",
            Self::Cliquewidth => "cliquewidth",
            Self::Games => "games",
        })
    }
}

/// What was found, and by which engine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The answer proper.
    pub value: T,
    /// The engine that gave it.
    pub engine: Engine,
    /// Why that engine, as a clause such as "it was asked for".
    pub reason: String,
}

impl<T> Answer<T> {
    pub(crate) fn new(value: T, engine: Engine, reason: impl Into<String>) -> Self {
        Self {
            value,
            engine,
            reason: reason.into(),
        }
    }
}

/// Whether a sentence holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Truth {
    /// The truth value.
    pub holds: bool,
    /// Values for the opening ∃ of a true sentence or the opening ∀ of a false one; else empty.
    pub witness: Assignment,
}

/// Satisfying assignments.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// In ascending order. Which rows a truncated listing has depends on the engine.
    pub rows: Vec<Row>,
    /// Whether there are more.
    pub truncated: bool,
}

/// The direction of an optimisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// A smallest set.
    Minimize,
    /// A largest set.
    Maximize,
}

/// What tells two structures apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Distinction {
    /// The least quantifier rank that does.
    pub rank: usize,
    /// One of that rank, true in the first structure and false in the second.
    pub sentence: Formula,
    /// The same in Ordo's language.
    pub text: String,
    /// A first move with which Spoiler wins the game of that many rounds: 0 or 1 for the structure, and an element of it.
    /// It is a value for the quantifier that opens the sentence. `None` at rank 0.
    pub first_move: Option<(usize, Element)>,
}

/// A best satisfying assignment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// The size of the first variable.
    pub size: usize,
    /// Values for all variables.
    pub witness: Assignment,
}

/// The structures on which invariance is in question.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Range<'a> {
    /// All graphs, with any meaning of the other symbols; searched up to this many elements.
    Graphs(usize),
    /// All structures, graphs among them; searched up to this many elements.
    Structures(usize),
    /// This structure, under all of its orders.
    One(&'a Structure),
}

/// Whether the same assignments satisfy a formula under every order.
#[derive(Clone, Debug)]
pub enum Invariance {
    /// They do, on the whole range.
    Proved(Proof),
    /// They do up to this many elements; nothing is known beyond.
    Bounded(usize),
    /// They do not.
    Refuted(Box<Counterexample>),
}

/// The structures that a sentence is claimed to hold in. Each has at least one element. The symbols that the class
/// does not speak of may mean anything.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// `E` is symmetric and has no loops.
    Graphs,
    /// `E` is any binary relation.
    Digraphs,
    /// `Leq` is a partial order.
    Posets,
    /// All structures.
    Structures,
    /// The words over these letters, of which there is at least one; or over those that the sentence mentions
    /// and one more.
    Words(Option<Vec<char>>),
    /// The connected graphs without a cycle.
    Trees,
    /// The graphs of at most this pathwidth.
    Pathwidth(usize),
    /// The graphs of at most this treewidth.
    Treewidth(usize),
    /// The graphs of at most this clique-width, which is at least 1.
    Cliquewidth(usize),
}

/// Whether a sentence holds in each member of a class, and outside words under each order.
#[derive(Clone, Debug)]
pub enum Validity {
    /// It does.
    Proved(Proof),
    /// It does up to this many elements; nothing is known beyond.
    Bounded(usize),
    /// It fails in this member, and in none with fewer elements. The member has a fixed order if the sentence uses one.
    Refuted(Box<Structure>),
}

/// The argument by which a formula is invariant, or a sentence valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// It has neither `<` nor `succ`.
    OrderFree,
    /// Every order of the one structure was accounted for.
    AllOrders,
    /// The vocabulary is unary, and the letters of the formula's minimal word automaton commute.
    Automaton,
    /// A counterexample would have one with at most this many elements inside it, and none does.
    SmallModel(usize),
    /// It reaches the order only through calls of formulas that are proved on the range.
    Composition,
    /// Finitely many instances of the axioms and of the negated claim contradict each other.
    #[non_exhaustive]
    Instances {
        /// Their number.
        instances: usize,
        /// The elements and sets that they speak of.
        terms: usize,
        /// Whether the axioms included least and greatest elements or induction, which hold in finite structures.
        is_finite: bool,
        /// The subformulas with an order that were proved invariant first, and then taken as free of it.
        parts: usize,
    },
    /// The structures are words, and the automaton for the claim accepts them all.
    #[non_exhaustive]
    Words {
        /// The states of the largest automaton on the way.
        states: usize,
        /// The subformulas for which unary relations were put, to make words of the structures.
        abstracted: usize,
        /// As for [`Instances`](Self::Instances).
        parts: usize,
    },
    /// Some states of the sentence's automaton cover all that the operations which build the class lead to, and
    /// the sentence holds in each.
    #[non_exhaustive]
    Closure {
        /// Their number.
        states: usize,
    },
}

/// A smallest structure of the range on which two orders disagree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// It has no fixed order.
    pub structure: Structure,
    /// The formula is true under the first and false under the second.
    pub orders: [Vec<Element>; 2],
    /// Values for the parameters of the formula.
    pub witness: Assignment,
}
