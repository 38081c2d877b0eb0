//! Finds the strongly connected components of a graph, by Tarjan's algorithm without recursion.
//!
//! They are numbered as the depth-first search finishes them. So an arc between two leads to the lower
//! number, and those that the search enters from one component have consecutive numbers just below it.

use crate::resources::{Exhausted, Meter};
use crate::structure::{Element, Rows};

/// What a search takes for each vertex at most, with its result.
pub(super) const BYTES_A_VERTEX: usize = 64;

/// The graph that is left when each component is shrunk to a vertex. It has no cycle.
pub(super) struct Condensation {
    /// The component of each vertex.
    pub(super) components: Vec<u32>,
    /// For each component, the others that it has an arc to.
    pub(super) arcs: Rows<u32>,
    pub(super) len: usize,
}

/// The mark of a vertex that has not been met. One that waits for its component has its place among those
/// that do, from 1 on. Afterwards it has the complement of the component's number, which is larger.
const UNSEEN: u32 = 0;

/// A vertex on the path of the search.
struct Visit<'g> {
    place: u32,
    /// The earliest place that an arc leads to, from the vertex or from below it.
    earliest: u32,
    untried: &'g [Element],
}

impl Condensation {
    /// Of a graph with fewer than 2³¹ vertices. Searches start at `roots`, which has every vertex.
    pub(super) fn of(
        graph: &Rows<Element>,
        size: usize,
        roots: impl Iterator<Item = Element>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut marks = vec![UNSEEN; size];
        let (mut waiting, mut path) = (Vec::new(), Vec::<Visit>::new());
        let (mut lengths, mut targets, mut last_source) = (Vec::new(), Vec::new(), Vec::new());
        for root in roots {
            meter.tick()?;
            let mut next = Some(root).filter(|it| marks[it.index()] == UNSEEN);
            loop {
                if let Some(vertex) = next.take() {
                    waiting.push(vertex);
                    let (place, untried) = (waiting.len() as u32, graph.row(vertex));
                    meter.spend(4 + 2 * untried.len())?;
                    marks[vertex.index()] = place;
                    path.push(Visit {
                        place,
                        earliest: place,
                        untried,
                    });
                }
                let Some(visit) = path.last_mut() else { break };
                while let (None, [head, rest @ ..]) = (next, visit.untried) {
                    visit.untried = rest;
                    match marks[head.index()] {
                        UNSEEN => next = Some(*head),
                        mark => visit.earliest = visit.earliest.min(mark),
                    }
                }
                if next.is_some() {
                    continue;
                }
                let Visit {
                    place, earliest, ..
                } = *visit;
                path.pop();
                meter.tick()?;
                if let (Some(parent), true) = (path.last_mut(), earliest < place) {
                    parent.earliest = parent.earliest.min(earliest);
                    continue;
                }
                let (number, before) = (lengths.len() as u32, targets.len());
                let members = &waiting[place as usize - 1..];
                members.iter().for_each(|it| marks[it.index()] = !number);
                last_source.push(number);
                for &member in members {
                    meter.spend(1 + graph.row(member).len())?;
                    for head in graph.row(member) {
                        let target = !marks[head.index()];
                        if target != number && last_source[target as usize] != number {
                            last_source[target as usize] = number;
                            targets.push(target);
                        }
                    }
                }
                lengths.push((targets.len() - before) as u32);
                waiting.truncate(place as usize - 1);
            }
        }
        marks.iter_mut().for_each(|mark| *mark = !*mark);
        Ok(Self {
            components: marks,
            len: lengths.len(),
            arcs: Rows::of_lengths(lengths.into_iter(), targets),
        })
    }

    /// The components that this one has an arc to.
    pub(super) fn successors(&self, component: u32) -> &[u32] {
        self.arcs.row(Element(component))
    }
}
