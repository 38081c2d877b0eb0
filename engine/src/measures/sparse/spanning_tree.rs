//! The spanning tree U: an edge from each element into the subtree of each of its children in the
//! elimination tree of L. That tree is never built. The cost is O(m·α(m)).
//!
//! Elements are taken from the largest end of L, so the classes of the union-find structure are the
//! subtrees that wait for their parent.

use crate::measures::gaifman::Gaifman;
use crate::primitives::Partition;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

/// A tree for each component. The first end of an edge is the smaller in `order`.
pub(super) fn edges(
    graph: &Gaifman,
    order: &[Element],
    budget: &Budget,
) -> Result<Vec<(Element, Element)>, Exhausted> {
    let mut meter = budget.meter();
    let mut subtrees = Partition::new(order.len());
    let mut is_taken = vec![false; order.len()];
    let mut edges = Vec::with_capacity(order.len());
    for &element in order.iter().rev() {
        meter.spend(1 + 4 * graph.degree(element))?;
        is_taken[element.index()] = true;
        for &neighbour in graph.neighbours(element) {
            if is_taken[neighbour.index()] && subtrees.unite(element.index(), neighbour.index()) {
                edges.push((element, neighbour));
            }
        }
    }
    Ok(edges)
}
