//! Lower bounds on widths. Each comes from a subgraph or minor that is really there.

use itertools::iproduct;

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
