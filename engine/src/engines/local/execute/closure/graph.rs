//! Collects the arcs of a [step's graph](crate::engines::local::normalise::step).
//!
//! The vertices are numbered layer after layer. A piece that lists the pairs which are *not* arcs gets a
//! binary tree above its target layer. The targets between two exceptions are then the leaves below a
//! logarithmic number of its vertices, and the source has an arc to each of those.

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::components::{BYTES_A_VERTEX, Condensation};
use crate::resources::{Budget, Exhausted, Meter, Reservation};
use crate::structure::{Element, Rows};

/// An arc in the list, which may have as much room again, in the rows and in the condensation.
const BYTES_AN_ARC: usize = 28;

/// Vertices and arcs are numbered in 32 bits, and a search needs one of those for itself.
const MOST: usize = 1 << 31;

pub(super) struct Graph<'a> {
    /// Where each layer starts, and where the last ends.
    starts: Vec<usize>,
    arcs: Vec<(Element, Element)>,
    /// The arcs that memory is reserved for.
    room: usize,
    /// Whether each arc is stored the other way round.
    is_reversed: bool,
    meter: Meter<'a>,
    memory: Reservation<'a>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(
        layers: &[usize],
        is_reversed: bool,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let mut graph = Self {
            starts: vec![0],
            arcs: Vec::new(),
            room: 0,
            is_reversed,
            meter: budget.meter(),
            memory: budget.empty_reservation(),
        };
        layers
            .iter()
            .try_for_each(|&size| graph.add_layer(size).map(drop))?;
        Ok(graph)
    }

    /// The number of vertices.
    pub(super) fn size(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The number of arcs.
    pub(super) fn len(&self) -> usize {
        self.arcs.len()
    }

    /// Returns its first vertex.
    fn add_layer(&mut self, size: usize) -> Result<usize, Exhausted> {
        let start = self.size();
        self.starts.push(start + size);
        (start + size < MOST)
            .then_some(start)
            .ok_or(Exhausted::Memory)
    }

    #[inline]
    fn add_arc(&mut self, from: usize, to: usize) -> Result<(), Exhausted> {
        if self.arcs.len() == self.room {
            let more = 64 + self.room / 8;
            self.room += more;
            self.memory.grow(if self.room < MOST {
                more * BYTES_AN_ARC
            } else {
                usize::MAX
            })?;
        }
        let (from, to) = (Element::at(from), Element::at(to));
        self.arcs.push(if self.is_reversed {
            (to, from)
        } else {
            (from, to)
        });
        self.meter.tick()
    }

    /// Adds an arc from a vertex of one layer to a vertex of another.
    #[inline]
    pub(super) fn add(
        &mut self,
        layers: [usize; 2],
        from: Element,
        to: Element,
    ) -> Result<(), Exhausted> {
        let [sources, targets] = layers.map(|it| self.starts[it]);
        self.add_arc(sources + from.index(), targets + to.index())
    }

    /// Adds paths from one layer to another for all pairs but `exceptions`.
    pub(super) fn add_all_but(
        &mut self,
        layers: [usize; 2],
        exceptions: &[(Element, Element)],
    ) -> Result<(), Exhausted> {
        let [sources, targets] = layers.map(|it| self.starts[it]..self.starts[it + 1]);
        self.memory.grow(4 * (exceptions.len() + sources.len()))?;
        let mut exceptions = Rows::group(exceptions.iter().copied(), &mut self.meter)?;
        exceptions.sort_and_dedup(|it| it, &mut self.meter)?;
        // Node i of the tree has the children 2i and 2i + 1. The targets are the nodes from `leaves` on.
        let (leaves, tree) = (targets.len(), self.add_layer(targets.len())?);
        let vertex = |node: usize| {
            node.checked_sub(leaves)
                .map_or(tree + node, |leaf| targets.start + leaf)
        };
        for child in 2..2 * leaves {
            self.add_arc(vertex(child / 2), vertex(child))?;
        }
        for (index, source) in sources.enumerate() {
            let mut start = 0;
            let row = exceptions.row(Element::at(index)).iter();
            for end in row.map(|it| it.index()).chain([leaves]) {
                self.meter.tick()?;
                each_subtree(leaves + start..leaves + end, |node| {
                    self.add_arc(source, vertex(node))
                })?;
                start = end + 1;
            }
        }
        Ok(())
    }

    /// Drops the vertices that neither have an arc nor are `kept`, and numbers the others from 0 on in their
    /// order. Returns their old numbers.
    pub(super) fn renumber(&mut self, kept: &[Element]) -> Result<Vec<Element>, Exhausted> {
        self.memory.grow(4 * (2 * self.arcs.len() + kept.len()))?;
        let ends = self.arcs.iter().flat_map(|&(from, to)| [from, to]);
        let old = ends
            .chain(kept.iter().copied())
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let new = |vertex| Element::at(old.partition_point(|&it| it < vertex));
        for arc in &mut self.arcs {
            self.meter.spend(16)?;
            *arc = (new(arc.0), new(arc.1));
        }
        self.starts = vec![0, old.len()];
        Ok(old)
    }

    /// The search starts at a vertex with the most arcs, which is likely to lie in a giant component if there
    /// is one, and then where no arc ends. That keeps what a component reaches in few runs of numbers.
    pub(super) fn condensed(&mut self) -> Result<Condensation, Exhausted> {
        let size = self.size();
        self.memory.grow(size * BYTES_A_VERTEX)?;
        let rows = Rows::group(self.arcs.iter().copied(), &mut self.meter)?;
        let mut is_entered = FixedBitSet::with_capacity(size);
        is_entered.extend(self.arcs.iter().map(|(_, to)| to.index()));
        let vertices = (0..size).map(Element::at);
        let hub = vertices
            .clone()
            .min_by_key(|&it| Reverse(rows.row(it).len()));
        let sources = is_entered.zeroes().map(Element::at);
        let roots = hub.into_iter().chain(sources).chain(vertices);
        Condensation::of(&rows, size, roots, &mut self.meter)
    }
}

/// Visits nodes of a binary tree whose subtrees have just these leaves between them.
fn each_subtree(
    Range { mut start, mut end }: Range<usize>,
    mut visit: impl FnMut(usize) -> Result<(), Exhausted>,
) -> Result<(), Exhausted> {
    while start < end {
        if start % 2 == 1 {
            visit(start)?;
        }
        if end % 2 == 1 {
            visit(end - 1)?;
        }
        (start, end) = (start.div_ceil(2), end / 2);
    }
    Ok(())
}
