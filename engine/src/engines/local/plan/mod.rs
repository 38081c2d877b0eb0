//! Plans: the normal form with indexes, loops and memo tables attached, ready to run.
//!
//! A variable is a slot in the frame of its routine. A plan is shared between threads, and only its
//! memo tables change.

mod inclusion;
pub(super) mod memo;
pub(super) mod planner;
mod trend;
pub(super) mod worst;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicU32};

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use self::memo::Table;
use crate::engines::local::normalise::database::BitRows;
use crate::engines::local::normalise::form::{Arguments, Operand, Quota, StepId, Variable};
use crate::engines::local::normalise::guard::{Anchor, Window};
use crate::engines::local::normalise::step::Piece;
use crate::logic::SumTest;
use crate::primitives::Count;
use crate::structure::{Binary, Chains, Element, Order, Rows, Wide};

pub(crate) struct Plan<'a> {
    pub(crate) routines: Vec<Routine<'a>>,
    pub(crate) closures: Vec<Closure<'a>>,
    /// The number of [`Lookup`]s.
    pub(crate) sites: usize,
    pub(crate) loops: Loops<'a>,
}

/// What finds the solutions of a block.
pub(crate) struct Loops<'a> {
    /// The conjuncts without a binder.
    pub(crate) conditions: Vec<Test<'a>>,
    pub(crate) levels: Vec<Level<'a>>,
}

/// A [`Step`](super::normalise::step::Step) with its loops.
pub(crate) struct Closure<'a> {
    pub(crate) step: StepId,
    pub(crate) is_symmetric: bool,
    pub(crate) is_mutual: bool,
    pub(crate) layers: &'a [usize],
    pub(crate) pieces: Vec<Piece<Loops<'a>>>,
    pub(crate) loops: Option<Loops<'a>>,
    /// For each end, an order in which its rows are a few runs, once that is needed.
    pub(crate) orders: [OnceLock<Order>; 2],
}

/// One place where a plan asks about a closure.
#[derive(Clone, Copy)]
pub(crate) struct Lookup {
    /// Its number among the closures of the plan.
    pub(crate) closure: usize,
    /// Its number among these places.
    pub(crate) site: usize,
    /// The end that has its value first, as far as the plan can tell.
    pub(crate) side: usize,
}

/// A test of a sum of sizes.
#[derive(Clone)]
pub(crate) struct Sum {
    /// Each has a coefficient, the number of the routine that counts, and its arguments.
    pub(crate) terms: Vec<(i128, usize, Arguments)>,
    pub(crate) test: SumTest,
}

/// The loop of one binder. The levels below it are independent of each other.
pub(crate) struct Level<'a> {
    pub(crate) search: Search<'a>,
    pub(crate) below: Vec<Level<'a>>,
    /// The number of solutions, by the value of the only variable that they depend on.
    pub(crate) counts: Option<(Variable, Table<OnceLock<Count>>)>,
}

/// A quantifier, a size or a heavy connective, with a frame of its own.
pub(crate) struct Routine<'a> {
    pub(crate) body: Body<'a>,
    pub(crate) memo: Memo,
}

pub(crate) enum Body<'a> {
    Test(Test<'a>),
    Quantifier(Search<'a>, Quota),
    /// The number of values that the search finds.
    Size(Search<'a>),
}

pub(crate) enum Memo {
    None,
    /// By the one argument, or at 0 if there is none: 0 for not yet, else 1 + the truth value.
    Table(Table<AtomicU8>),
    /// The same for a size: 0 for not yet, else 1 + the number.
    Sizes(Table<AtomicU32>),
    /// In the cache that all routines share.
    Cache,
}

#[derive(Clone)]
pub(crate) struct Test<'a> {
    pub(crate) positive: bool,
    pub(crate) check: Check<'a>,
}

#[derive(Clone)]
pub(crate) enum Check<'a> {
    Member(&'a FixedBitSet, Operand),
    Pair(&'a Binary, Operand, Operand),
    /// With the bit rows by the first and by the second argument.
    DensePair([BitRows<'a>; 2], Operand, Operand),
    Tuple(&'a Wide, Arguments),
    Equal(Operand, Operand),
    Less(Operand, Operand),
    Successor(Operand, Operand),
    Below(&'a Chains, Operand, Operand),
    /// With the two ends, and then the fixed arguments.
    Closure(Box<Lookup>, Arguments),
    Sum(Box<Sum>),
    And(Vec<Test<'a>>),
    Iff(Box<[Test<'a>; 2]>),
    /// The routine with this number.
    Call(usize, Arguments),
}

/// The values of one variable that pass some tests.
pub(crate) struct Search<'a> {
    pub(crate) variable: Variable,
    pub(crate) source: Source<'a>,
    /// First those that the windows of the source decide, then those that can be bit_parallel, then the
    /// rest from cheap to dear.
    pub(crate) tests: Vec<Test<'a>>,
    /// Where the first group of tests ends.
    pub(crate) windowed: usize,
    /// Where the second group ends.
    pub(crate) bit_parallel: usize,
    /// The test that exactly the members of the source's first union pass.
    pub(crate) united: Option<usize>,
    /// Its number among the searches of the plan.
    pub(crate) number: usize,
    /// A bound on its candidates, if they all lie within a few tuples of known values.
    pub(crate) longest: Option<u64>,
    pub(crate) chains: Option<Box<ChainSweep<'a>>>,
    pub(crate) inclusion: Option<Box<Inclusion<'a>>>,
}

/// A test that says "all *members*, with fewer than `needed` exceptions, are linked to the variable".
/// So each value that passes it is linked to one of any `needed` members.
pub(crate) struct Inclusion<'a> {
    /// Members are sought in the row of `key`, and at `key` itself if that is below `domain`.
    pub(crate) rows: &'a Rows<Element>,
    pub(crate) key: Operand,
    pub(crate) domain: usize,
    /// What a member passes, when it stands in the slot of the search's variable. `None` if the members are
    /// just the row.
    pub(crate) membership: Option<Test<'a>>,
    pub(crate) needed: usize,
    /// The values that a member is linked to are those in its rows here.
    pub(crate) links: Vec<&'a Rows<Element>>,
    /// Whether a member is also linked to itself.
    pub(crate) is_reflexive: bool,
}

/// The tests of a search, sorted by what the chains of a poset can do with them.
pub(crate) struct ChainSweep<'a> {
    pub(crate) chains: &'a Chains,
    pub(crate) borders: Vec<Border>,
    /// Whether the windows of the search are runs on the chains, and so need no test.
    pub(crate) has_windows: bool,
    /// Tests that hold from some place on a chain upwards.
    pub(crate) rising: Vec<Test<'a>>,
    /// Tests that hold up to some place.
    pub(crate) falling: Vec<Test<'a>>,
    /// A search with all other tests.
    pub(crate) rest: Search<'a>,
}

/// An atom of the partial order between the variable of a search and something known.
pub(crate) struct Border {
    pub(crate) other: Operand,
    /// Whether the atom has `other` first.
    pub(crate) is_below: bool,
    pub(crate) positive: bool,
}

/// A guard with its indexes. Each of its parts holds all candidates.
pub(crate) struct Source<'a> {
    pub(crate) domain: usize,
    pub(crate) windows: Vec<Window>,
    /// Each with the number of the test that exactly its members pass, if there is one.
    pub(crate) lists: Vec<(List<'a>, Option<usize>)>,
    pub(crate) unions: Vec<Union<'a>>,
}

impl Memo {
    /// The number of entries, if it is a table.
    pub(crate) fn table_len(&self) -> Option<usize> {
        match self {
            Self::Table(table) => Some(table.len()),
            Self::Sizes(table) => Some(table.len()),
            Self::None | Self::Cache => None,
        }
    }
}

impl Source<'_> {
    pub(crate) fn all(domain: usize) -> Self {
        Self {
            domain,
            windows: Vec::new(),
            lists: Vec::new(),
            unions: Vec::new(),
        }
    }
}

/// Candidates that lie ready in ascending order.
pub(crate) enum List<'a> {
    One(Anchor),
    Fixed(&'a [Element]),
    Row(&'a Rows<Element>, Anchor),
}

/// Candidates that must be gathered, and may come more than once.
pub(crate) enum Union<'a> {
    Join(Vec<Source<'a>>),
    /// The second source, for each value of the first.
    Through(Box<[Source<'a>; 2]>),
    /// The row of a closure, or if it is not `positive`, all other elements.
    Closure {
        lookup: Lookup,
        positive: bool,
        /// The value of the end `lookup.side`, and those of the fixed arguments.
        known: SmallVec<[Anchor; 1]>,
    },
    /// The values at `position` of the tuples that match each key.
    Projection {
        relation: &'a Wide,
        position: usize,
        keys: Vec<Key<'a>>,
    },
}

/// A known argument of a wide relation.
pub(crate) struct Key<'a> {
    pub(crate) position: usize,
    pub(crate) anchor: Anchor,
    pub(crate) index: &'a Rows<u32>,
}

impl Test<'_> {
    /// Whether the test is made of bit rows, comparisons, and atoms without `variable`.
    pub(crate) fn is_bit_parallel(&self, variable: Variable, order: &Order) -> bool {
        let own = Operand::Variable(variable);
        let all = |tests: &[Self]| tests.iter().all(|it| it.is_bit_parallel(variable, order));
        match &self.check {
            Check::Member(..) | Check::Equal(..) => true,
            Check::DensePair(_, x, y) => x != y,
            Check::Less(..) if matches!(order, Order::Natural) => true,
            Check::Pair(_, x, y)
            | Check::Below(_, x, y)
            | Check::Less(x, y)
            | Check::Successor(x, y) => *x != own && *y != own,
            Check::Tuple(_, operands) => !operands.contains(&own),
            Check::And(tests) => all(tests),
            Check::Iff(sides) => all(&sides[..]),
            Check::Closure(..) | Check::Sum(_) | Check::Call(..) => false,
        }
    }
}
