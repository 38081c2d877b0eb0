//! Operations that make a graph from graphs. They keep elements and edges, and drop other
//! relations, constants and the order.

use itertools::iproduct;

use super::Builder;
use crate::error::Error;
use crate::resources::{Budget, limits};
use crate::structure::{Element, Kind};

impl<'a> Builder<'a> {
    /// One element, `0`, with a clique-width label.
    pub fn node(kind: Kind, label: u64, budget: &'a Budget) -> Result<Self, Error> {
        let mut node = Self::numbered(kind, 1, budget)?;
        node.has_edges = true;
        node.labels.push(Some(label));
        Ok(node)
    }

    /// The disjoint union with a builder of the same kind, numbered from 0 with `self` first.
    pub fn union(self, other: Self) -> Result<Self, Error> {
        let offset = self.names.len();
        let size = offset as u128 + other.names.len() as u128;
        let mut union = Self::numbered(self.kind, size, self.budget)?;
        (union.memory, union.arcs, union.labels) = (self.memory, self.arcs, self.labels);
        union.has_edges = true;
        union.implied = self.implied;
        let implied = other.implied.into_iter();
        union
            .implied
            .extend(implied.map(|(first, order)| (offset + first, order)));
        union.reserve_arcs(other.arcs.len() as u128)?;
        let shift = |element: Element| Element::at(offset + element.index());
        union.arcs.extend(
            other
                .arcs
                .iter()
                .map(|&(from, to)| (shift(from), shift(to))),
        );
        union.memory.grow(2 * size_of_val(&other.unions[..]))?;
        union.unions = self.unions;
        union.unions.extend(
            other
                .unions
                .iter()
                .map(|bounds| bounds.map(|bound| bound + offset as u32)),
        );
        if offset > 0 && other.names.len() > 0 {
            union.unions.push([0, offset as u32, size as u32]);
        }
        if !other.labels.is_empty() {
            let added = offset + other.labels.len() - union.labels.len();
            union.memory.grow(added * size_of::<Option<u64>>())?;
            union.labels.resize(offset, None);
            union.labels.extend(other.labels);
        }
        union.budget.check()?;
        Ok(union)
    }

    /// The [`union`](Self::union) with an edge from each element of `self` to each of `other`.
    pub fn join(self, other: Self) -> Result<Self, Error> {
        let (left, right) = (self.names.len(), other.names.len());
        let mut join = self.union(other)?;
        join.link(
            left as u128 * right as u128,
            iproduct!(0..left, left..left + right),
        )?;
        Ok(join)
    }

    /// The same elements with exactly the absent edges between different elements.
    pub fn complement(mut self) -> Result<Self, Error> {
        self.list_implied_arcs()?;
        let size = self.names.len();
        let pairs = size as u128 * size.saturating_sub(1) as u128;
        limits::tuples(pairs.saturating_sub(2 * self.arcs.len() as u128))?;
        let present = self.index_arcs()?;
        let mut complement = Self::new(self.kind, self.budget);
        (complement.names, complement.labels) = (self.names, self.labels);
        complement.unions = self.unions;
        complement.has_edges = true;
        let taken = present.pairs().filter(|(from, to)| from != to).count();
        let absent = pairs - taken as u128;
        let undirected = self.kind == Kind::Graph;
        complement.reserve_arcs(if undirected { absent / 2 } else { absent })?;
        let mut meter = self.budget.meter();
        for from in (0..size).map(Element::at) {
            meter.spend(size)?;
            let targets = (if undirected { from.index() } else { 0 }..size).map(Element::at);
            let absent = targets.filter(|&to| to != from && !present.contains(from, to));
            complement.arcs.extend(absent.map(|to| (from, to)));
        }
        Ok(complement)
    }

    /// The line graph: an element for each edge, numbered from 0 in the order of their ends. In a graph,
    /// two are adjacent if they share an end. In the other kinds, an edge leads from (a, b) to (b, c).
    pub fn line(mut self) -> Result<Self, Error> {
        self.list_implied_arcs()?;
        let is_undirected = self.kind == Kind::Graph;
        let edges = self.distinct_arcs()?;
        let mut line = Self::numbered(self.kind, edges.len() as u128, self.budget)?;
        line.has_edges = true;
        // For each element, the edges that end there and those that start there.
        let _lists = self.budget.reserve(48 * (self.names.len() + edges.len()))?;
        let mut meetings = vec![[Vec::new(), Vec::new()]; self.names.len()];
        for (index, (from, to)) in edges.iter().enumerate() {
            meetings[to.index()][0].push(Element::at(index));
            meetings[from.index()][usize::from(!is_undirected)].push(Element::at(index));
        }
        let pairs = |[ending, starting]: &[Vec<Element>; 2]| match is_undirected {
            true => ending.len() as u128 * ending.len().saturating_sub(1) as u128 / 2,
            false => ending.len() as u128 * starting.len() as u128,
        };
        line.reserve_arcs(meetings.iter().map(pairs).sum())?;
        let mut meter = self.budget.meter();
        for [ending, starting] in &meetings {
            for (position, &first) in ending.iter().enumerate() {
                let seconds = if is_undirected {
                    &ending[position + 1..]
                } else {
                    starting
                };
                meter.spend(seconds.len())?;
                line.arcs
                    .extend(seconds.iter().map(|&second| (first, second)));
            }
        }
        Ok(line)
    }

    /// The Cartesian product with a builder of the same kind. The pair of the i-th element of `self`
    /// and the j-th of `other`, which has n, is i·n + j. An edge changes one of the two along an edge.
    pub fn product(mut self, mut other: Self) -> Result<Self, Error> {
        let (rows, columns) = (self.names.len(), other.names.len());
        let mut product = Self::numbered(self.kind, rows as u128 * columns as u128, self.budget)?;
        product.has_edges = true;
        // The generators of two partial orders generate their product, so nothing implied is listed.
        let (down, across) = (self.distinct_arcs()?, other.distinct_arcs()?);
        let count = down.len() as u128 * columns as u128 + across.len() as u128 * rows as u128;
        product.reserve_arcs(count)?;
        let mut meter = self.budget.meter();
        let at = |row: usize, column: usize| Element::at(row * columns + column);
        for (&(from, to), column) in iproduct!(&down, 0..columns) {
            meter.tick()?;
            product
                .arcs
                .push((at(from.index(), column), at(to.index(), column)));
        }
        for (row, &(from, to)) in iproduct!(0..rows, &across) {
            meter.tick()?;
            product
                .arcs
                .push((at(row, from.index()), at(row, to.index())));
        }
        Ok(product)
    }

    /// Takes the arcs, sorted and each once. Those of a graph run from the earlier element to the later.
    fn distinct_arcs(&mut self) -> Result<Vec<(Element, Element)>, Error> {
        let edges = self.index_arcs()?;
        self.memory
            .grow(edges.len() * size_of::<(Element, Element)>())?;
        let is_listed = |(from, to): &(Element, Element)| self.kind != Kind::Graph || from < to;
        Ok(edges.pairs().filter(is_listed).collect())
    }

    /// Adds an edge from each element labelled `from` to each other element labelled `to`.
    pub fn connect(&mut self, from: u64, to: u64) -> Result<(), Error> {
        let labelled = |label| -> Vec<usize> {
            let elements = 0..self.labels.len();
            elements
                .filter(|&index| self.labels[index] == Some(label))
                .collect()
        };
        let (sources, targets) = (labelled(from), labelled(to));
        let count = sources.len() as u128 * targets.len() as u128;
        self.link(
            count,
            iproduct!(sources, targets).filter(|(from, to)| from != to),
        )
    }

    /// Gives the elements labelled `from` the label `to`.
    pub fn relabel(&mut self, from: u64, to: u64) {
        for label in self.labels.iter_mut().filter(|label| **label == Some(from)) {
            *label = Some(to);
        }
    }
}
