//! Elements and names, and the values that variables take.

use std::sync::Arc;

/// The name of a relation, a constant, an element or a variable.
pub type Symbol = Arc<str>;

/// An element of a structure. Elements compare in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element(pub(crate) u32);

impl Element {
    /// `index` is below the size of a structure, which fits 32 bits.
    pub(crate) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its image when `a` and `b` trade places.
    #[inline]
    pub(crate) fn exchanged(self, a: Self, b: Self) -> Self {
        match self {
            _ if self == a => b,
            _ if self == b => a,
            _ => self,
        }
    }

    /// How many elements were added before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The value of a variable. Members of sets are in ascending order, and an edge of a graph has its
/// smaller end first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// An element.
    Element(Element),
    /// An edge.
    Edge(Element, Element),
    /// A set of elements.
    Set(Vec<Element>),
    /// A set of edges.
    EdgeSet(Vec<(Element, Element)>),
}

impl Value {
    /// The number of members of a set; 1 for an element or an edge.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Element(_) | Self::Edge(..) => 1,
            Self::Set(members) => members.len(),
            Self::EdgeSet(members) => members.len(),
        }
    }
}

/// A value for each parameter of a definition, in their order.
pub type Row = Vec<Value>;

/// An estimate of the memory that a stored row takes.
pub(crate) fn row_bytes(row: &[Value]) -> usize {
    let cells = row
        .iter()
        .map(|value| size_of::<Value>() + 8 * value.size());
    2 * size_of::<Row>() + cells.sum::<usize>()
}

/// Variables by name with their values, outermost first.
pub type Assignment = Vec<(Symbol, Value)>;
