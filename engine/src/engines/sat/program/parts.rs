//! Splits a program into parts that share no variable.
//!
//! A cycle lies in one component of its graph, so such a graph is split too. One that must be connected is not.

use super::graph::{Edge, Graph, Shape, Vertex};
use super::{Lit, Program};
use crate::primitives::Partition;

pub(super) struct Part {
    pub(super) program: Program,
    /// For each of its variables, the number that it has in the whole.
    pub(super) origins: Vec<usize>,
}

/// The parts of a program that is not refuted, smallest first. A variable that occurs nowhere is in none.
pub(super) fn split(whole: Program) -> Vec<Part> {
    let mut partition = links(&whole);
    let size = whole.variables.len();
    let mut parts = Parts {
        parts: Vec::new(),
        by_leader: vec![None; size + vertices(&whole)],
        images: vec![None; size],
        whole: &whole,
    };
    for row in &whole.rows {
        let (part, mut row) = (
            parts.of(partition.leader(row.terms[0].0.index())),
            row.clone(),
        );
        (row.terms.iter_mut()).for_each(|term| term.0 = parts.image(part, term.0));
        row.terms.sort_unstable();
        parts.parts[part].program.rows.push(row);
    }
    let mut first = size;
    for graph in &whole.graphs {
        let (mut places, mut opened) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (at, &vertex) in graph.vertices.iter().enumerate() {
            let part = parts.of(partition.leader(first + at));
            if opened.insert(part) {
                parts.parts[part].program.graphs.push(Graph {
                    shape: graph.shape,
                    vertices: Vec::new(),
                    edges: Vec::new(),
                });
            }
            let is_present = parts.image(part, vertex.is_present);
            let vertices = &mut parts.last_graph(part).vertices;
            places.push((part, vertices.len() as u32));
            vertices.push(Vertex {
                is_present,
                ..vertex
            });
        }
        for edge in &graph.edges {
            let part = places[edge.ends()[0]].0;
            let is_open = parts.image(part, edge.is_open);
            let ends = edge.ends().map(|end| places[end].1);
            parts.last_graph(part).edges.push(Edge { ends, is_open });
        }
        first += graph.vertices.len();
    }
    parts.parts.sort_by_cached_key(|part| part.program.size());
    parts.parts
}

fn vertices(program: &Program) -> usize {
    program.graphs.iter().map(|it| it.vertices.len()).sum()
}

/// What belongs together among the variables and, numbered after them, the vertices.
fn links(program: &Program) -> Partition {
    let mut first = program.variables.len();
    let mut partition = Partition::new(first + vertices(program));
    let mut link = |at: usize, other: usize| _ = other > 0 && partition.unite(at, other);
    for row in &program.rows {
        (row.lits()).for_each(|lit| link(row.terms[0].0.index(), lit.index()));
    }
    for graph in &program.graphs {
        for (at, vertex) in graph.vertices.iter().enumerate() {
            link(first + at, vertex.is_present.index());
            if graph.shape == Shape::Connected {
                link(first + at, first);
            }
        }
        for edge in &graph.edges {
            let [from, to] = edge.ends();
            link(first + from, first + to);
            link(first + from, edge.is_open.index());
        }
        first += graph.vertices.len();
    }
    partition
}

struct Parts<'a> {
    whole: &'a Program,
    parts: Vec<Part>,
    by_leader: Vec<Option<usize>>,
    /// For each variable of the whole, what it is in its part.
    images: Vec<Option<Lit>>,
}

impl Parts<'_> {
    fn of(&mut self, leader: usize) -> usize {
        *self.by_leader[leader].get_or_insert_with(|| {
            self.parts.push(Part {
                program: Program::new(),
                origins: vec![0],
            });
            self.parts.len() - 1
        })
    }

    fn image(&mut self, part: usize, lit: Lit) -> Lit {
        if lit.is_constant() {
            return lit;
        }
        let image = self.images[lit.index()].get_or_insert_with(|| {
            let part = &mut self.parts[part];
            part.origins.push(lit.index());
            part.program.add_variable(self.whole.variables[lit.index()])
        });
        image.signed_like(lit)
    }

    fn last_graph(&mut self, part: usize) -> &mut Graph {
        let graphs = &mut self.parts[part].program.graphs;
        graphs.last_mut().expect("a vertex has opened it")
    }
}
