//! Greedy elimination: always the element of least degree, or the one that adds the fewest edges.
//!
//! Only elements within the width limit are scored, and edges are looked up in a hash set, so a hub
//! costs nothing until it is narrow. The time is linear for a fixed limit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::measures::width::Gaifman;
use crate::primitives::scatter;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

#[derive(Clone, Copy)]
pub(super) enum Score {
    Degree,
    Fill,
}

const ELIMINATED: u32 = u32::MAX;

struct Remainder<'a> {
    graph: &'a Gaifman,
    /// The edges that eliminations added, smaller end first.
    fill: FxHashSet<(Element, Element)>,
    /// With eliminated ones, until they are next read.
    neighbours: Vec<SmallVec<[Element; 6]>>,
    degrees: Vec<u32>,
    steps: usize,
}

impl Remainder<'_> {
    fn is_linked(&self, a: Element, b: Element) -> bool {
        self.graph.edges().contains(a, b) || self.fill.contains(&(a.min(b), a.max(b)))
    }

    fn live(&mut self, element: Element) -> SmallVec<[Element; 16]> {
        let neighbours = &mut self.neighbours[element.index()];
        self.steps += 4 + neighbours.len();
        neighbours.retain(|neighbour| self.degrees[neighbour.index()] != ELIMINATED);
        SmallVec::from_slice(neighbours)
    }

    fn missing(&mut self, bag: &[Element]) -> Vec<(Element, Element)> {
        self.steps += bag.len().pow(2);
        bag.iter()
            .copied()
            .tuple_combinations()
            .filter(|&(a, b)| !self.is_linked(a, b))
            .collect()
    }

    fn key(&mut self, element: Element, score: Score) -> u64 {
        let degree = u64::from(self.degrees[element.index()]);
        match score {
            Score::Degree => degree,
            Score::Fill => {
                let bag = self.live(element);
                let fill = self.missing(&bag).len() as u64;
                fill << 32 | degree << 16 | scatter(element.0.into()) >> 48
            }
        }
    }
}

/// The order, unless it would be wider than `most`.
pub(super) fn order(
    graph: &Gaifman,
    score: Score,
    most: usize,
    budget: &Budget,
) -> Result<Option<Vec<Element>>, Exhausted> {
    let (memory, mut meter) = (
        budget.reserve(96 * graph.size() + 8 * graph.edge_count())?,
        budget.meter(),
    );
    let mut rest = Remainder {
        graph,
        fill: FxHashSet::default(),
        neighbours: graph
            .elements()
            .map(|element| SmallVec::from_slice(graph.neighbours(element)))
            .collect(),
        degrees: graph
            .elements()
            .map(|element| graph.degree(element) as u32)
            .collect(),
        steps: 0,
    };
    let (mut keys, mut queue) = (vec![u64::MAX; graph.size()], BinaryHeap::new());
    let (mut order, mut changed) = (
        Vec::with_capacity(graph.size()),
        graph.elements().collect_vec(),
    );
    let mut spent = 0;
    loop {
        for element in changed.drain(..) {
            let is_narrow = rest.degrees[element.index()] as usize <= most;
            let key = if is_narrow {
                rest.key(element, score)
            } else {
                u64::MAX
            };
            if std::mem::replace(&mut keys[element.index()], key) != key && is_narrow {
                queue.push(Reverse((key, element)));
            }
            rest.steps += 8;
            meter.spend(rest.steps - std::mem::replace(&mut spent, rest.steps))?;
        }
        let mut queued = std::iter::from_fn(|| queue.pop());
        let Some(Reverse((_, element))) =
            queued.find(|Reverse((key, element))| keys[element.index()] == *key)
        else {
            return Ok((order.len() == graph.size()).then_some(order));
        };
        let bag = rest.live(element);
        (keys[element.index()], rest.degrees[element.index()]) = (u64::MAX, ELIMINATED);
        order.push(element);
        bag.iter()
            .for_each(|neighbour| rest.degrees[neighbour.index()] -= 1);
        let missing = rest.missing(&bag);
        memory.grow(48 * missing.len())?;
        for (a, b) in missing {
            // A new edge lowers the fill of the common neighbours of its ends.
            let (near, far) = if rest.degrees[a.index()] < rest.degrees[b.index()] {
                (a, b)
            } else {
                (b, a)
            };
            if matches!(score, Score::Fill) && rest.degrees[near.index()] as usize <= 4 * most {
                changed.extend(
                    rest.live(near)
                        .into_iter()
                        .filter(|&other| rest.is_linked(other, far)),
                );
            }
            rest.fill.insert((a.min(b), a.max(b)));
            for (end, other) in [(a, b), (b, a)] {
                rest.neighbours[end.index()].push(other);
                rest.degrees[end.index()] += 1;
            }
        }
        changed.extend(bag);
        changed.sort_unstable();
        changed.dedup();
    }
}
