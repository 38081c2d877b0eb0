//! The two encodings by which an order hides any graph in a forest (Theorem 1 of *Model-Checking on
//! Ordered Structures*). `examples/hardness.ordo` has the formulas that recover it.

use super::Builder;
use crate::error::Error;
use crate::structure::{Binary, Element, Kind};

impl<'a> Builder<'a> {
    /// A matching from whose natural order first-order logic recovers the edges of `self`, which
    /// are taken without direction or loops.
    ///
    /// Each element becomes an interval with a place for each neighbour, and at least one. An edge
    /// links its two places. Two linked elements stand between each interval and the next.
    pub fn ordered_matching(mut self, kind: Kind) -> Result<Self, Error> {
        let graph = self.undirected()?;
        let size = self.names.len();
        self.memory.grow(size * size_of::<usize>())?;
        let (mut starts, mut length) = (Vec::with_capacity(size), 0);
        for element in (0..size).map(Element::at) {
            starts.push(length);
            length += graph.successors(element).len().max(1) + 2;
        }
        let place = |own: Element, other: Element| {
            starts[own.index()] + graph.successors(own).partition_point(|&it| it < other)
        };
        let gaps = starts.iter().skip(1).map(|start| (start - 2, start - 1));
        let edges = graph.pairs().filter(|(from, to)| from < to);
        let edges = edges.map(|(from, to)| (place(from, to), place(to, from)));
        let mut matching = Self::numbered(kind, length.saturating_sub(2) as u128, self.budget)?;
        matching.link((size + graph.len() / 2) as u128, gaps.chain(edges))?;
        Ok(matching)
    }

    /// A forest of stars from whose natural successor first-order logic recovers the edges of
    /// `self`, which are taken without direction or loops.
    ///
    /// Element i becomes the centre 3i + 1, linked to the elements before and after it. Then each
    /// edge gets three elements in a row: a leaf of one end, an isolated one, a leaf of the other.
    pub fn star_forest(mut self, kind: Kind) -> Result<Self, Error> {
        let graph = self.undirected()?;
        let size = self.names.len();
        let triples = (size + graph.len() / 2) as u128;
        let centre = |element: Element| 3 * element.index() + 1;
        let own = (0..size).flat_map(|i| [(3 * i, 3 * i + 1), (3 * i + 1, 3 * i + 2)]);
        let edges = graph.pairs().filter(|(from, to)| from < to).zip(size..);
        let leaves =
            edges.flat_map(|((from, to), i)| [(centre(from), 3 * i), (centre(to), 3 * i + 2)]);
        let mut forest = Self::numbered(kind, 3 * triples, self.budget)?;
        forest.link(2 * triples, own.chain(leaves))?;
        Ok(forest)
    }

    fn undirected(&mut self) -> Result<Binary, Error> {
        self.list_implied_arcs()?;
        self.kind = Kind::Graph;
        self.arcs.retain(|(from, to)| from != to);
        self.index_arcs()
    }
}
