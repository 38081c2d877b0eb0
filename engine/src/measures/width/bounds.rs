//! Lower bounds on widths. Each comes from a subgraph or minor that is really there.

use std::collections::BTreeSet;

use itertools::iproduct;
use rustc_hash::FxHashSet;

use super::Gaifman;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

/// The most steps in the search for an induced path.
const PATH_EFFORT: usize = 5_000_000;

/// The largest least degree of a subgraph, by peeling in linear time.
pub(crate) fn degeneracy(graph: &Gaifman, budget: &Budget) -> Result<usize, Exhausted> {
    let (_memory, mut meter) = (budget.reserve(16 * graph.size())?, budget.meter());
    let mut degrees: Vec<usize> = graph
        .elements()
        .map(|element| graph.degree(element))
        .collect();
    let mut left: Vec<Element> = graph.elements().collect();
    for level in 0.. {
        meter.spend(left.len())?;
        // An element is left at each level only up to its degree, so these scans are linear in all.
        let mut peeled: Vec<Element> = left
            .iter()
            .copied()
            .filter(|element| degrees[element.index()] <= level)
            .collect();
        while let Some(element) = peeled.pop() {
            meter.spend(graph.degree(element))?;
            for &neighbour in graph.neighbours(element) {
                if degrees[neighbour.index()] > level {
                    degrees[neighbour.index()] -= 1;
                    peeled.extend((degrees[neighbour.index()] == level).then_some(neighbour));
                }
            }
        }
        left.retain(|element| degrees[element.index()] > level);
        if left.is_empty() {
            return Ok(level);
        }
    }
    unreachable!("the levels outgrow every degree")
}

/// The largest least degree of the minors that contracting elements of least degree passes through
/// (Bodlaender, Koster and Wolle). No minor has a least degree above the treewidth.
pub(crate) fn contraction_degeneracy(graph: &Gaifman, budget: &Budget) -> Result<usize, Exhausted> {
    let (_memory, mut meter) = (
        budget.reserve(128 * graph.size() + 32 * graph.edge_count())?,
        budget.meter(),
    );
    let mut neighbours: Vec<FxHashSet<Element>> = graph
        .elements()
        .map(|element| graph.neighbours(element).iter().copied().collect())
        .collect();
    let mut queue: BTreeSet<(usize, Element)> = graph
        .elements()
        .map(|element| (graph.degree(element), element))
        .collect();
    let mut bound = 0;
    while let Some((degree, element)) = queue.pop_first() {
        meter.spend(32 * degree + 8)?;
        bound = bound.max(degree);
        let around = std::mem::take(&mut neighbours[element.index()]);
        let Some(into) = around
            .iter()
            .copied()
            .min_by_key(|other| (neighbours[other.index()].len(), *other))
        else {
            continue;
        };
        for &other in &around {
            queue.remove(&(neighbours[other.index()].len(), other));
        }
        for &other in &around {
            neighbours[other.index()].remove(&element);
            if other != into {
                neighbours[other.index()].insert(into);
                neighbours[into.index()].insert(other);
            }
        }
        queue.extend(
            around
                .iter()
                .map(|&other| (neighbours[other.index()].len(), other)),
        );
    }
    Ok(bound)
}

/// Whether a bounded search finds an induced path on four elements, which no cograph has.
pub(crate) fn has_induced_path(graph: &Gaifman) -> bool {
    let edges = graph.edges();
    let mut effort = PATH_EFFORT;
    for (b, c) in edges.pairs() {
        let private = |own: Element, other: Element| {
            graph
                .neighbours(own)
                .iter()
                .filter(move |&&end| end != other && !edges.contains(end, other))
        };
        let (before, after): (Vec<_>, Vec<_>) = (private(b, c).collect(), private(c, b).collect());
        if iproduct!(&before, &after)
            .take(effort)
            .any(|(a, d)| !edges.contains(**a, **d))
        {
            return true;
        }
        effort =
            effort.saturating_sub(graph.degree(b) + graph.degree(c) + before.len() * after.len());
        if effort == 0 {
            break;
        }
    }
    false
}
