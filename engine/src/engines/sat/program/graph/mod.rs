//! Demands on a graph whose vertices and edges are switched by literals.
//!
//! "X is connected" puts the literal "v is in X" on each vertex v. "X meets every cycle" puts "v is not in X"
//! there, and demands a forest. An edge is *active* if it is open and both its ends are present.

mod cuts;
mod simplify;

use super::{Home, Lit, holds};
use crate::primitives::{Lists, Partition};

/// What the present vertices and the active edges must form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// At most one component.
    Connected,
    /// No cycle. Two edges with the same ends are one, and so is a loop.
    Forest,
    /// No directed cycle. An edge leads from its first end to its second.
    Acyclic,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub(super) is_present: Lit,
    pub(super) home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) ends: [u32; 2],
    pub(super) is_open: Lit,
}

impl Edge {
    pub(super) fn ends(self) -> [usize; 2] {
        self.ends.map(|end| end as usize)
    }

    pub(super) fn other(self, end: usize) -> usize {
        (self.ends[0] ^ self.ends[1]) as usize ^ end
    }
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub(super) shape: Shape,
    pub(super) vertices: Vec<Vertex>,
    pub(super) edges: Vec<Edge>,
}

impl Graph {
    pub(super) fn size(&self) -> usize {
        self.vertices.len() + self.edges.len()
    }

    /// The literals on its vertices and edges, but for the constants.
    pub(super) fn lits(&self) -> impl Iterator<Item = Lit> {
        let present = self.vertices.iter().map(|it| it.is_present);
        let open = self.edges.iter().map(|it| it.is_open);
        present.chain(open).filter(|lit| !lit.is_constant())
    }

    /// The literals that can break the demand by turning false.
    pub(super) fn needs(&self) -> impl Iterator<Item = Lit> {
        let is_connected = self.shape == Shape::Connected;
        let absent = self.vertices.iter().map(|it| !it.is_present);
        let absent = absent.filter(move |lit| is_connected && !lit.is_constant());
        (self.lits().map(move |lit| lit.signed(is_connected))).chain(absent)
    }

    /// For each vertex, the edges that have it at one of these `sides`.
    pub(super) fn edges_at(&self, sides: &[usize]) -> Lists<Edge> {
        let entries = (self.edges.iter())
            .flat_map(|&edge| sides.iter().map(move |&side| (edge.ends()[side], edge)));
        Lists::new(self.vertices.len(), entries)
    }

    /// For each vertex, the edges by which a path can leave it.
    pub(super) fn exits(&self) -> Lists<Edge> {
        match self.shape {
            Shape::Acyclic => self.edges_at(&[0]),
            Shape::Connected | Shape::Forest => self.edges_at(&[0, 1]),
        }
    }

    /// The three literals that make an edge active.
    pub(super) fn conditions(&self, edge: Edge) -> [Lit; 3] {
        let [from, to] = edge.ends().map(|end| self.vertices[end].is_present);
        [from, to, edge.is_open]
    }

    pub(super) fn is_active(&self, edge: Edge, values: &[bool]) -> bool {
        self.conditions(edge).iter().all(|&it| holds(it, values))
    }

    /// The components of the active edges, and the number of those edges that close a cycle.
    pub(super) fn components(&self, values: &[bool]) -> (Partition, usize) {
        let mut partition = Partition::new(self.vertices.len());
        let active = self.edges.iter().filter(|&&it| self.is_active(it, values));
        let closing = active.filter(|it| !partition.unite(it.ends()[0], it.ends()[1]));
        let closing = closing.count();
        (partition, closing)
    }

    pub(super) fn is_met(&self, values: &[bool]) -> bool {
        match self.shape {
            Shape::Forest => self.components(values).1 == 0,
            Shape::Connected => {
                let mut partition = self.components(values).0;
                let is_present = |&at: &usize| holds(self.vertices[at].is_present, values);
                let present = (0..self.vertices.len()).filter(is_present);
                present.filter(|&at| partition.leader(at) == at).count() <= 1
            }
            Shape::Acyclic => !self.core(|it| self.is_active(it, values)).contains(&true),
        }
    }

    /// For each vertex, whether it is left when those that are plainly on no cycle of the `usable` edges
    /// are removed, one after another.
    fn core(&self, is_usable: impl Fn(Edge) -> bool) -> Vec<bool> {
        let mut core = Core::new(self, is_usable);
        core.peel((0..self.vertices.len()).collect());
        core.is_left
    }
}

/// What is left of a graph while vertices that are on no cycle are removed.
struct Core {
    is_directed: bool,
    edges: Lists<Edge>,
    /// For each vertex, the edges that are left and have it as their first end, and as their second.
    degrees: Vec<[u32; 2]>,
    is_left: Vec<bool>,
}

impl Core {
    fn new(graph: &Graph, is_usable: impl Fn(Edge) -> bool) -> Self {
        let usable: Vec<Edge> = (graph.edges.iter().copied())
            .filter(|&it| is_usable(it))
            .collect();
        let size = graph.vertices.len();
        let mut degrees = vec![[0; 2]; size];
        for (side, edge) in usable.iter().flat_map(|it| [(0, it), (1, it)]) {
            degrees[edge.ends()[side]][side] += 1;
        }
        let entries = (usable.iter()).flat_map(|&it| it.ends().map(|end| (end, it)));
        Self {
            is_directed: graph.shape == Shape::Acyclic,
            edges: Lists::new(size, entries),
            degrees,
            is_left: vec![true; size],
        }
    }

    /// Removes `vertex`, and returns its neighbours.
    fn remove(&mut self, vertex: usize) -> Vec<usize> {
        self.is_left[vertex] = false;
        let others = self.edges[vertex].iter().map(|edge| {
            let other = edge.other(vertex);
            let degree = &mut self.degrees[other][usize::from(edge.ends()[1] == other)];
            *degree = degree.saturating_sub(1);
            other
        });
        others.collect()
    }

    fn peel(&mut self, mut pending: Vec<usize>) {
        while let Some(vertex) = pending.pop() {
            let [exits, entries] = self.degrees[vertex];
            let is_loose = match self.is_directed {
                true => exits.min(entries) == 0,
                false => exits + entries <= 1,
            };
            if is_loose && self.is_left[vertex] {
                pending.extend(self.remove(vertex));
            }
        }
    }
}
