//! The standard families of graphs.

use itertools::iproduct;

use super::{Builder, random};
use crate::error::Error;
use crate::resources::Budget;
use crate::structure::Kind;

/// A graph on the elements `0…n-1`. In a digraph or poset each edge points from the smaller number
/// to the larger, except the one that closes a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// A path on this many elements.
    Path(u64),
    /// A cycle on this many elements.
    Cycle(u64),
    /// This many elements and all edges.
    Complete(u64),
    /// This many elements and no edge.
    Empty(u64),
    /// The centre 0 and this many leaves.
    Star(u64),
    /// All edges between two sides of these sizes.
    Bipartite(u64, u64),
    /// This many rows and columns, numbered row by row.
    Grid(u64, u64),
    /// The bit strings of this length, adjacent if they differ in one bit.
    Hypercube(u64),
    /// The parent of i is `(i - 1) / branching`.
    Tree {
        /// Children of an inner element.
        branching: u64,
        /// Elements.
        size: u64,
    },
    /// The Petersen graph: the outer cycle `0…4`, and spokes from i to i + 5.
    Petersen,
    /// A uniformly random graph, which is the same in every release and on every machine.
    Random {
        /// Elements.
        size: u64,
        /// Distinct edges.
        edges: u64,
        /// Picks the graph.
        seed: u64,
    },
}

impl Family {
    fn size(self) -> u128 {
        match self {
            Self::Path(size)
            | Self::Cycle(size)
            | Self::Complete(size)
            | Self::Empty(size)
            | Self::Tree { size, .. }
            | Self::Random { size, .. } => size.into(),
            Self::Star(leaves) => u128::from(leaves) + 1,
            Self::Bipartite(left, right) => u128::from(left) + u128::from(right),
            Self::Grid(rows, columns) => u128::from(rows) * u128::from(columns),
            Self::Hypercube(dimension) => 1 << dimension.min(100),
            Self::Petersen => 10,
        }
    }
}

impl<'a> Builder<'a> {
    /// A member of a standard family, under the rules of `kind`.
    pub fn family(kind: Kind, family: Family, budget: &'a Budget) -> Result<Self, Error> {
        let mut graph = Self::numbered(kind, family.size(), budget)?;
        let n = graph.names.len();
        let (wide, tree_edges) = (n as u128, n.saturating_sub(1) as u128);
        let pairs = wide * tree_edges / 2;
        match family {
            Family::Empty(_) => graph.link(0, std::iter::empty()),
            _ if n == 0 && !matches!(family, Family::Random { .. }) => {
                graph.link(0, std::iter::empty())
            }
            Family::Path(_) => graph.link(tree_edges, (1..n).map(|i| (i - 1, i))),
            Family::Cycle(_) => graph.link(wide, (0..n).map(|i| (i, (i + 1) % n))),
            Family::Complete(_) => {
                graph.link(pairs, (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))))
            }
            Family::Star(_) => graph.link(tree_edges, (1..n).map(|leaf| (0, leaf))),
            Family::Bipartite(left, right) => {
                let count = u128::from(left) * u128::from(right);
                graph.link(count, iproduct!(0..left as usize, left as usize..n))
            }
            Family::Grid(rows, columns) => {
                let count = 2 * wide - u128::from(rows + columns);
                let columns = columns as usize;
                let across = (1..n).filter(|i| i % columns != 0).map(|i| (i - 1, i));
                graph.link(count, across.chain((columns..n).map(|i| (i - columns, i))))
            }
            Family::Hypercube(dimension) => {
                let flips = iproduct!(0..n, 0..dimension).map(|(i, bit)| (i, i ^ (1 << bit)));
                graph.link(
                    wide * u128::from(dimension) / 2,
                    flips.filter(|(i, j)| i < j),
                )
            }
            Family::Tree { branching: 0, .. } if n > 1 => Err(Error::InvalidStructure(format!(
                "a tree with no children at each element cannot have {n} elements"
            ))),
            Family::Tree { branching, .. } => {
                let parent = |i: usize| ((i as u64 - 1) / branching) as usize;
                graph.link(tree_edges, (1..n).map(|i| (parent(i), i)))
            }
            Family::Petersen => {
                let around = |i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)];
                let edges = (0..5_usize).flat_map(around);
                graph.link(15, edges.map(|(a, b)| (a.min(b), a.max(b))))
            }
            Family::Random { edges, .. } if u128::from(edges) > pairs => {
                Err(Error::InvalidStructure(format!(
                    "{n} elements have room for {pairs} edges, not {edges}"
                )))
            }
            Family::Random { edges, seed, .. } => {
                graph.reserve_arcs(edges.into())?;
                let chosen = random::edges(pairs as u64, edges as usize, seed, budget)?;
                graph.link(edges.into(), chosen)
            }
        }?;
        Ok(graph)
    }
}
