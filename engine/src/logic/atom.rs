//! Atomic formulas and the sorts that they demand.

use smallvec::{SmallVec, smallvec};

use super::{Sort, Symbol, Term, Var};

/// How a count is compared with a number. The other comparisons are negations of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// The count is this number or more.
    AtLeast(u64),
    /// The count is this number or less.
    AtMost(u64),
    /// The count is this number.
    Exactly(u64),
}

impl Comparison {
    pub(crate) fn holds(self, count: u64) -> bool {
        match self {
            Self::AtLeast(bound) => count >= bound,
            Self::AtMost(bound) => count <= bound,
            Self::Exactly(bound) => count == bound,
        }
    }

    /// The least count that passes, and the least above it that fails, if any does.
    pub(crate) fn range(self) -> (u64, Option<u64>) {
        match self {
            Self::AtLeast(least) => (least, None),
            Self::AtMost(_) => (0, Some(self.threshold())),
            Self::Exactly(least) => (least, Some(self.threshold())),
        }
    }

    /// The count from which further growth changes nothing. It is also the number of plain
    /// quantifiers that spell the comparison out.
    pub(crate) fn threshold(self) -> u64 {
        match self {
            Self::AtLeast(bound) => bound,
            Self::AtMost(bound) | Self::Exactly(bound) => bound.saturating_add(1),
        }
    }
}

/// A formula without connectives or quantifiers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Atom {
    /// `R(x, y, …)`.
    Relation(Symbol, Vec<Term>),
    /// `a = b`, between two terms of one sort.
    Equal(Term, Term),
    /// `x < y`.
    Less(Term, Term),
    /// `succ(x, y)`.
    Successor(Term, Term),
    /// `x in X` or `e in F`.
    Member(Term, Term),
    /// `X subset Y`, for sets or edge sets; equality is allowed.
    Subset(Term, Term),
    /// `inc(x, e)`: x is an end of e.
    Incident(Term, Term),
    /// `F(x, y)`, as x, y, F: the edge from x to y exists and is in F. With an edge e for F, it is
    /// `{e}(x, y)`: that edge is e.
    Linked(Term, Term, Term),
    /// `card(X) <= 3` and its kin.
    Cardinality(Term, Comparison),
    /// `card(set) % modulus = remainder`.
    Residue {
        /// A set or an edge set.
        set: Term,
        /// At least 1.
        modulus: u64,
        /// The atom is false if this is not below the modulus.
        remainder: u64,
    },
}

impl Atom {
    /// That `var` is a member of `set` or, if it is a set itself, a subset.
    pub(crate) fn inclusion(var: Var, set: Term) -> Self {
        match var.sort().is_set() {
            true => Self::Subset(var.into(), set),
            false => Self::Member(var.into(), set),
        }
    }

    /// The name and arity of the relation that the atom looks up in the structure, if any.
    pub(crate) fn relation(&self) -> Option<(&Symbol, usize)> {
        match self {
            Self::Relation(name, terms) => Some((name, terms.len())),
            Self::Equal(..)
            | Self::Less(..)
            | Self::Successor(..)
            | Self::Member(..)
            | Self::Subset(..)
            | Self::Incident(..)
            | Self::Linked(..)
            | Self::Cardinality(..)
            | Self::Residue { .. } => None,
        }
    }

    pub(crate) fn terms(&self) -> SmallVec<[&Term; 4]> {
        match self {
            Self::Relation(_, terms) => terms.iter().collect(),
            Self::Equal(a, b)
            | Self::Less(a, b)
            | Self::Successor(a, b)
            | Self::Member(a, b)
            | Self::Subset(a, b)
            | Self::Incident(a, b) => smallvec![a, b],
            Self::Linked(x, y, edges) => smallvec![x, y, edges],
            Self::Cardinality(set, _) | Self::Residue { set, .. } => smallvec![set],
        }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let element = |term: &Term| term.sort() == Sort::Element;
        match self {
            Self::Relation(_, terms) => !terms.is_empty() && terms.iter().all(element),
            Self::Equal(a, b) => a.sort() == b.sort(),
            Self::Less(x, y) | Self::Successor(x, y) => element(x) && element(y),
            Self::Member(member, set) => set.sort().member() == Some(member.sort()),
            Self::Subset(a, b) => a.sort() == b.sort() && a.sort().is_set(),
            Self::Incident(x, edge) => element(x) && edge.sort() == Sort::Edge,
            Self::Linked(x, y, edges) => element(x) && element(y) && edges.sort().needs_edges(),
            Self::Cardinality(set, _) => set.sort().is_set(),
            Self::Residue { set, modulus, .. } => set.sort().is_set() && *modulus > 0,
        }
    }
}
