//! Plans: the normal form with indexes, loops and memo tables attached, ready to run.
//!
//! A variable is a slot in the frame of its routine. A plan is shared between threads, and only its
//! memo tables change.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU8;

use fixedbitset::FixedBitSet;

use super::complement::Polynomial;
use super::database::BitRows;
use super::form::{Arguments, Operand, Quota, Variable};
use super::guard::{Anchor, Window};
use super::memo::Table;
use crate::primitives::Count;
use crate::structure::{Binary, Chains, Element, Rows, Wide};

pub(super) struct Plan<'a> {
    pub(super) routines: Vec<Routine<'a>>,
    /// The conjuncts without a binder.
    pub(super) conditions: Vec<Test<'a>>,
    pub(super) levels: Vec<Level<'a>>,
    /// The number of solutions is the product of these polynomials in the counts of the levels.
    pub(super) factors: Vec<Polynomial>,
}

/// The loop of one binder. The levels below it are independent of each other.
pub(super) struct Level<'a> {
    pub(super) search: Search<'a>,
    pub(super) below: Vec<Level<'a>>,
    /// The number of solutions, by the value of the only variable that they depend on.
    pub(super) counts: Option<(Variable, Table<OnceLock<Count>>)>,
}

/// A quantifier, or a heavy connective, with a frame of its own.
pub(super) struct Routine<'a> {
    pub(super) body: Body<'a>,
    pub(super) memo: Memo,
}

pub(super) enum Body<'a> {
    Test(Test<'a>),
    Quantifier(Search<'a>, Quota),
}

pub(super) enum Memo {
    None,
    /// By the one argument, or at 0 if there is none: 0 for not yet, else 1 + the truth value.
    Table(Table<AtomicU8>),
    /// In the cache that all routines share.
    Cache,
}

#[derive(Clone)]
pub(super) struct Test<'a> {
    pub(super) positive: bool,
    pub(super) check: Check<'a>,
}

#[derive(Clone)]
pub(super) enum Check<'a> {
    Member(&'a FixedBitSet, Operand),
    Pair(&'a Binary, Operand, Operand),
    /// With the bit rows by the first and by the second argument.
    DensePair([BitRows<'a>; 2], Operand, Operand),
    Tuple(&'a Wide, Arguments),
    Equal(Operand, Operand),
    Less(Operand, Operand),
    Successor(Operand, Operand),
    Below(&'a Chains, Operand, Operand),
    And(Vec<Test<'a>>),
    Iff(Box<[Test<'a>; 2]>),
    /// The routine with this number.
    Call(usize, Arguments),
}

/// The values of one variable that pass some tests.
pub(super) struct Search<'a> {
    pub(super) variable: Variable,
    pub(super) source: Source<'a>,
    /// First those that the windows of the source decide, then those that can be sieved, then the
    /// rest from cheap to dear.
    pub(super) tests: Vec<Test<'a>>,
    /// Where the first group of tests ends.
    pub(super) windowed: usize,
    /// Where the second group ends.
    pub(super) sieved: usize,
    /// The test that exactly the members of the source's first union pass.
    pub(super) united: Option<usize>,
    /// Its number among the searches of the plan.
    pub(super) number: usize,
    /// A bound on its candidates, if they all lie within a few tuples of known values.
    pub(super) longest: Option<u64>,
    pub(super) chains: Option<Box<ChainSweep<'a>>>,
}

/// The tests of a search, sorted by what the chains of a poset can do with them.
pub(super) struct ChainSweep<'a> {
    pub(super) chains: &'a Chains,
    pub(super) borders: Vec<Border>,
    /// Whether the windows of the search are runs on the chains, and so need no test.
    pub(super) has_windows: bool,
    /// Tests that hold from some place on a chain upwards.
    pub(super) rising: Vec<Test<'a>>,
    /// Tests that hold up to some place.
    pub(super) falling: Vec<Test<'a>>,
    /// A search with all other tests.
    pub(super) rest: Search<'a>,
}

/// An atom of the partial order between the variable of a search and something known.
pub(super) struct Border {
    pub(super) other: Operand,
    /// Whether the atom has `other` first.
    pub(super) is_below: bool,
    pub(super) positive: bool,
}

/// A guard with its indexes. Each of its parts holds all candidates.
pub(super) struct Source<'a> {
    pub(super) domain: usize,
    pub(super) windows: Vec<Window>,
    /// Each with the number of the test that exactly its members pass, if there is one.
    pub(super) lists: Vec<(List<'a>, Option<usize>)>,
    pub(super) unions: Vec<Union<'a>>,
}

impl Source<'_> {
    pub(super) fn all(domain: usize) -> Self {
        Self {
            domain,
            windows: Vec::new(),
            lists: Vec::new(),
            unions: Vec::new(),
        }
    }
}

/// Candidates that lie ready in ascending order.
pub(super) enum List<'a> {
    One(Anchor),
    Fixed(&'a [Element]),
    Row(&'a Rows<Element>, Anchor),
    /// The second row of any member of the first, if that has one.
    Behind([&'a Rows<Element>; 2], Operand),
}

/// Candidates that must be gathered, and may come more than once.
pub(super) enum Union<'a> {
    Join(Vec<Source<'a>>),
    /// The second source, for each value of the first.
    Through(Box<[Source<'a>; 2]>),
    /// The values at `position` of the tuples that match each key.
    Projection {
        relation: &'a Wide,
        position: usize,
        keys: Vec<Key<'a>>,
    },
}

/// A known argument of a wide relation.
pub(super) struct Key<'a> {
    pub(super) position: usize,
    pub(super) anchor: Anchor,
    pub(super) index: &'a Rows<u32>,
}
