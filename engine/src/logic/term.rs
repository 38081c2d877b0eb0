//! Sorts, variables and the terms that atoms speak of.

use std::sync::Arc;

use crate::value::Symbol;

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    /// Elements.
    Element,
    /// Sets of elements.
    Set,
    /// Pairs in `E`: unordered in a graph, else ordered.
    Edge,
    /// Sets of edges.
    EdgeSet,
}

impl Sort {
    /// The sort of the members, for the two sorts of sets.
    pub(crate) fn member(self) -> Option<Self> {
        match self {
            Self::Set => Some(Self::Element),
            Self::EdgeSet => Some(Self::Edge),
            Self::Element | Self::Edge => None,
        }
    }

    pub(crate) fn is_set(self) -> bool {
        self.member().is_some()
    }

    pub(crate) fn needs_edges(self) -> bool {
        matches!(self, Self::Edge | Self::EdgeSet)
    }
}

/// A variable. Its index identifies it within one [`Definition`](crate::Definition); binding an
/// index again hides the outer variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    index: u16,
    sort: Sort,
}

impl Var {
    /// The variable with this index and sort.
    pub fn new(index: u16, sort: Sort) -> Self {
        Self { index, sort }
    }

    /// This variable where it is bound, under the name that witnesses give it.
    pub fn named(self, name: impl Into<Symbol>) -> Binder {
        Binder {
            name: name.into(),
            var: self,
        }
    }

    pub(crate) fn index(self) -> usize {
        self.index.into()
    }

    pub(crate) fn sort(self) -> Sort {
        self.sort
    }
}

/// A variable where a quantifier or a parameter list introduces it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub(crate) name: Symbol,
    pub(crate) var: Var,
}

/// An argument of an atom or a call.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// A variable of any sort.
    Var(Var),
    /// A constant of the structure.
    Constant(Symbol),
    /// A unary relation of the structure, as a set.
    Relation(Symbol),
    /// The element with this name.
    Element(Symbol),
    /// The set of the elements with these names.
    Set(Arc<[Symbol]>),
    /// The empty set of edges.
    NoEdges,
}

impl Term {
    pub(crate) fn sort(&self) -> Sort {
        match self {
            Self::Var(var) => var.sort,
            Self::Constant(_) | Self::Element(_) => Sort::Element,
            Self::Relation(_) | Self::Set(_) => Sort::Set,
            Self::NoEdges => Sort::EdgeSet,
        }
    }

    /// Whether it is `{}`, of either sort. That is the one term with the same value everywhere.
    pub(crate) fn is_empty_set(&self) -> bool {
        match self {
            Self::Set(names) => names.is_empty(),
            Self::NoEdges => true,
            Self::Var(_) | Self::Constant(_) | Self::Relation(_) | Self::Element(_) => false,
        }
    }

    pub(crate) fn var(&self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(*var),
            Self::Constant(_)
            | Self::Relation(_)
            | Self::Element(_)
            | Self::Set(_)
            | Self::NoEdges => None,
        }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}
