//! A tree for clique-width by modular decomposition.
//!
//! A *module* is a set that no element outside it can tell apart, so it has one class. A module is
//! split into one element and the maximal modules without it (Ehrenfeucht, Gabow, McConnell and
//! Sullivan), by partition refinement in which only the smaller half of each split is read. That
//! takes O(m log n) in all. The [`quotient`] then decides how the parts are put together.

use std::ops::Range;

use super::quotient;
use super::{Tree, Views};
use crate::resources::{Budget, Exhausted, Meter};
use crate::structure::Element;

/// Each part is a stretch of `elements`.
struct Partition {
    elements: Vec<Element>,
    positions: Vec<u32>,
    part_of: Vec<u32>,
    parts: Vec<Range<usize>>,
    /// For each part, how many of its elements have been moved to its front.
    marked: Vec<usize>,
    /// Smaller halves whose neighbours have not been read yet.
    pending: Vec<Range<usize>>,
}

impl Partition {
    fn part(&self, element: Element) -> usize {
        self.part_of[element.index()] as usize
    }

    /// Splits each part but `spared` into the elements of `set` and the others.
    fn split(&mut self, set: impl Iterator<Item = Element>, spared: Option<usize>) {
        let mut touched = Vec::new();
        for element in set {
            let part = self.part(element);
            if Some(part) != spared {
                touched.extend((self.marked[part] == 0).then_some(part));
                let (from, to) = (
                    self.positions[element.index()] as usize,
                    self.parts[part].start + self.marked[part],
                );
                self.elements.swap(from, to);
                [from, to].into_iter().for_each(|position| {
                    self.positions[self.elements[position].index()] = position as u32
                });
                self.marked[part] += 1;
            }
        }
        for part in touched {
            let Range { start, end } = self.parts[part];
            let middle = start + std::mem::take(&mut self.marked[part]);
            if middle < end {
                let (small, large) = if middle - start <= end - middle {
                    (start..middle, middle..end)
                } else {
                    (middle..end, start..middle)
                };
                self.elements[small.clone()]
                    .iter()
                    .for_each(|element| self.part_of[element.index()] = self.parts.len() as u32);
                self.parts[part] = large;
                self.parts.push(small.clone());
                self.marked.push(0);
                self.pending.push(small);
            }
        }
    }

    /// Splits `module` into its first element and the maximal modules without it, in this order.
    fn decompose(
        &mut self,
        module: &Range<usize>,
        views: &Views,
        meter: &mut Meter,
    ) -> Result<Vec<Range<usize>>, Exhausted> {
        self.split([self.elements[module.start]].into_iter(), None);
        while let Some(half) = self.pending.pop() {
            let members = self.elements[half].to_vec();
            for (view, transposed) in views.iter().flat_map(|view| [(view, false), (view, true)]) {
                // An edge lets each of its ends split the part of the other.
                let mut edges = Vec::new();
                for &member in &members {
                    meter.spend(4 + 8 * view.row(member).len())?;
                    let inside = view
                        .row(member)
                        .iter()
                        .filter(|other| module.contains(&(self.positions[other.index()] as usize)));
                    edges.extend(inside.map(|&other| {
                        if transposed {
                            (other, member)
                        } else {
                            (member, other)
                        }
                    }));
                }
                if transposed {
                    edges.sort_unstable();
                }
                for star in edges.chunk_by(|a, b| a.0 == b.0) {
                    let centre = star[0].0;
                    self.split(
                        star.iter().map(|&(_, other)| other),
                        Some(self.part(centre)),
                    );
                }
            }
        }
        let next = |part: &Range<usize>| {
            (part.end < module.end).then(|| self.parts[self.part(self.elements[part.end])].clone())
        };
        Ok(std::iter::successors(next(&(0..module.start)), next).collect())
    }
}

/// `None` if some quotient needs more than `most` classes.
pub(super) fn tree(
    size: usize,
    views: &Views,
    most: usize,
    budget: &Budget,
) -> Result<Option<Tree>, Exhausted> {
    let (_memory, mut meter) = (budget.reserve(96 * size)?, budget.meter());
    let mut partition = Partition {
        elements: (0..size).map(Element::at).collect(),
        positions: (0..size as u32).collect(),
        part_of: vec![0; size],
        parts: Vec::from_iter(std::iter::once(0..size)),
        marked: vec![0],
        pending: Vec::new(),
    };
    // What is still to be written, last first: a module, or `None` for a union.
    let (mut tree, mut agenda) = (Vec::with_capacity(2 * size), vec![Some(0..size)]);
    while let Some(next) = agenda.pop() {
        let Some(module) = next.clone().filter(|module| module.len() > 1) else {
            tree.push(next.map(|single| partition.elements[single.start]));
            continue;
        };
        let parts = partition.decompose(&module, views, &mut meter)?;
        let members: Vec<Element> = parts
            .iter()
            .map(|part| partition.elements[part.start])
            .collect();
        let Some(arranged) = quotient::arrange(&members, views, most, budget)? else {
            return Ok(None);
        };
        agenda.extend(
            arranged
                .iter()
                .rev()
                .map(|node| node.map(|number| parts[number.index()].clone())),
        );
    }
    Ok(Some(tree))
}
