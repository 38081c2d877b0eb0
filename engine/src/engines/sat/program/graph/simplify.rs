//! Shrinks a graph without changing what its demand says of the literals.
//!
//! Take a forest on the triangle a, b, c, where c is always present. Each cycle through c goes on to a, so c is
//! merged into a. That leaves two edges between a and b, which become the clause "a or b is absent".

use itertools::Itertools;

use super::{Edge, Graph, Shape};
use crate::engines::sat::program::{Lit, Row};
use crate::primitives::Partition;

impl Graph {
    /// The same demand as a smaller graph without loops, if one is still needed, and more `rows`.
    pub(crate) fn simplified(mut self, rows: &mut Vec<Row>) -> Option<Self> {
        let mut edges = std::mem::take(&mut self.edges);
        edges.retain(|&edge| !self.conditions(edge).contains(&Lit::FALSE));
        self.edges = edges;
        if self.shape == Shape::Connected {
            self.contract(|graph, edge| graph.conditions(edge) == [Lit::TRUE; 3]);
            self.edges.retain(|it| it.ends[0] != it.ends[1]);
            self.edges.iter_mut().for_each(|it| it.ends.sort_unstable());
            self.edges.sort_unstable();
            self.edges.dedup();
            let is_kept = self.vertices.iter().map(|it| it.is_present != Lit::FALSE);
            self.keep(&is_kept.collect_vec());
            return (self.vertices.len() > 1).then_some(self);
        }
        loop {
            let before = self.size();
            if self.shape == Shape::Forest {
                self.contract(|graph, edge| graph.conditions(edge) == [Lit::TRUE; 3]);
            }
            self.spell_out_short_cycles(rows);
            self.bypass();
            self.spell_out_short_cycles(rows);
            if 16 * self.size() >= 15 * before {
                return (!self.edges.is_empty()).then_some(self);
            }
        }
    }

    /// Merges each vertex that is always present into a neighbour that all its cycles pass.
    fn bypass(&mut self) {
        let sides = [0, 1].map(|side| self.edges_at(&[side]));
        let mut is_merged = vec![false; self.vertices.len()];
        self.contract(|graph, edge| {
            let mut gives_way = |side: usize| {
                let end = edge.ends()[side];
                let is_narrow = match graph.shape {
                    Shape::Acyclic => sides[side][end].len() == 1,
                    _ => sides[0][end].len() + sides[1][end].len() == 2,
                };
                is_narrow
                    && graph.vertices[end].is_present == Lit::TRUE
                    && !std::mem::replace(&mut is_merged[end], true)
            };
            edge.is_open == Lit::TRUE && (gives_way(0) || gives_way(1))
        });
    }

    /// Contracts the `chosen` edges, but for those that become loops. They must join at most one vertex
    /// that can be absent. The vertices that are merged away are marked absent.
    fn contract(&mut self, mut is_chosen: impl FnMut(&Self, Edge) -> bool) {
        let mut partition = Partition::new(self.vertices.len());
        let mut edges = std::mem::take(&mut self.edges);
        edges.retain(|&it| !(is_chosen(self, it) && partition.unite(it.ends()[0], it.ends()[1])));
        for at in 0..self.vertices.len() {
            let (leader, vertex) = (partition.leader(at), self.vertices[at]);
            if leader != at {
                self.vertices[at].is_present = Lit::FALSE;
                if vertex.is_present != Lit::TRUE {
                    debug_assert_eq!(self.vertices[leader].is_present, Lit::TRUE);
                    self.vertices[leader] = vertex;
                }
            }
        }
        for edge in &mut edges {
            edge.ends = edge.ends().map(|end| partition.leader(end) as u32);
        }
        self.edges = edges;
    }

    /// Turns loops and cycles of two open edges into clauses, and removes what is then on no cycle.
    fn spell_out_short_cycles(&mut self, rows: &mut Vec<Row>) {
        let pair = |edge: &Edge| {
            [
                edge.ends[0].min(edge.ends[1]),
                edge.ends[0].max(edge.ends[1]),
            ]
        };
        let mut edges = std::mem::take(&mut self.edges);
        edges.sort_unstable_by_key(|edge| (pair(edge), *edge));
        if self.shape == Shape::Acyclic {
            edges.dedup();
        }
        for bundle in edges.chunk_by(|a, b| pair(a) == pair(b)) {
            let mut forbid = |edge| rows.extend(Row::clause(self.conditions(edge).map(|it| !it)));
            let mut open = bundle.iter().filter(|it| it.is_open == Lit::TRUE);
            if bundle[0].ends[0] == bundle[0].ends[1] {
                bundle.iter().copied().for_each(forbid);
            } else if let Some(&second) = open.nth(1) {
                forbid(second);
            } else {
                self.edges.extend(bundle);
            }
        }
        self.keep(&self.core(|_| true));
    }

    fn keep(&mut self, is_kept: &[bool]) {
        let numbers = is_kept.iter().scan(0, |count, &is_kept| {
            *count += u32::from(is_kept);
            Some(count.wrapping_sub(1))
        });
        let numbers = numbers.collect_vec();
        self.edges.retain_mut(|edge| {
            let ends = edge.ends();
            edge.ends = ends.map(|end| numbers[end]);
            ends.iter().all(|&end| is_kept[end])
        });
        let mut verdicts = is_kept.iter();
        self.vertices.retain(|_| verdicts.next() == Some(&true));
    }
}
