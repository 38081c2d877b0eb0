//! Finds a solution from which no costly variable can be dropped.
//!
//! It starts from one with many true variables. Those with the least values at a given point are dropped
//! first, and among equals those that are in the fewest rows and have the fewest edges.

use itertools::Itertools;

use crate::engines::sat::program::graph::{Edge, Shape};
use crate::engines::sat::program::{Lit, Program};
use crate::primitives::{Lists, Partition};

/// The vertices and edges that may be visited to test whole graphs, for one solution.
const EFFORT: usize = 2_000_000;

pub(super) struct Greedy<'a> {
    program: &'a Program,
    occurrences: Lists<(u32, u32)>,
    /// For each variable, its places in graphs: each as the graph and, unless it is on an edge, the vertex.
    places: Lists<(usize, Option<usize>)>,
    exits: Vec<Lists<Edge>>,
    /// The costly variables, the least used first.
    order: Vec<Lit>,
}

impl<'a> Greedy<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let places = program
            .graphs
            .iter()
            .enumerate()
            .flat_map(|(number, graph)| {
                let vertices = graph.vertices.iter().enumerate();
                let vertices =
                    vertices.map(move |(at, it)| (it.is_present.index(), (number, Some(at))));
                vertices.chain(
                    graph
                        .edges
                        .iter()
                        .map(move |it| (it.is_open.index(), (number, None))),
                )
            });
        let (places, occurrences) = (
            Lists::new(program.variables.len(), places),
            program.occurrences(),
        );
        let exits = program.graphs.iter().map(|it| it.exits()).collect_vec();
        let uses = |lit: &Lit| {
            let edges = places[lit.index()]
                .iter()
                .filter_map(|it| Some(exits[it.0][it.1?].len()));
            occurrences[lit.word() as usize].len() + edges.sum::<usize>()
        };
        let costly = program.lits().filter(|&it| program.is_costly(it));
        Self {
            order: costly.sorted_by_cached_key(uses).collect(),
            program,
            occurrences,
            places,
            exits,
        }
    }

    /// It starts with every variable true or, if that is no solution, from `known`.
    pub(super) fn solution(&self, point: &[f64], known: Option<&[bool]>) -> Option<Vec<bool>> {
        let program = self.program;
        let mut values = Some(vec![true; point.len()])
            .filter(|it| program.is_solution(it))
            .or(known.map(<[_]>::to_vec))?;
        let mut surpluses = program
            .rows
            .iter()
            .map(|it| it.surplus(&values))
            .collect_vec();
        let components = |values: &[bool]| {
            program
                .graphs
                .iter()
                .map(|it| it.components(values).0)
                .collect_vec()
        };
        let (mut partitions, mut effort) = (components(&values), EFFORT);
        for &lit in
            (self.order.iter()).sorted_by(|a, b| point[a.index()].total_cmp(&point[b.index()]))
        {
            let [losses, gains] = [lit, !lit].map(|it| &self.occurrences[it.word() as usize]);
            if !values[lit.index()]
                || losses
                    .iter()
                    .any(|it| surpluses[it.0 as usize] < it.1.into())
            {
                continue;
            }
            values[lit.index()] = false;
            let is_met = match self.places[lit.index()] {
                [] => true,
                [(graph, Some(vertex))] if self.enters_forest(lit, graph, vertex) => {
                    self.enter(graph, vertex, &values, &mut partitions[graph])
                }
                _ => {
                    effort = effort.saturating_sub(program.graphs.iter().map(|it| it.size()).sum());
                    let is_met = effort > 0 && program.graphs.iter().all(|it| it.is_met(&values));
                    if is_met && program.graphs.iter().any(|it| it.shape == Shape::Forest) {
                        partitions = components(&values);
                    }
                    is_met
                }
            };
            values[lit.index()] = !is_met;
            if is_met {
                losses
                    .iter()
                    .for_each(|it| surpluses[it.0 as usize] -= i64::from(it.1));
                gains
                    .iter()
                    .for_each(|it| surpluses[it.0 as usize] += i64::from(it.1));
            }
        }
        Some(values)
    }

    fn enters_forest(&self, lit: Lit, graph: usize, vertex: usize) -> bool {
        let graph = &self.program.graphs[graph];
        graph.shape == Shape::Forest && graph.vertices[vertex].is_present == !lit
    }

    /// Joins a new vertex to the trees around it, unless that closes a cycle.
    fn enter(&self, graph: usize, vertex: usize, values: &[bool], trees: &mut Partition) -> bool {
        let edges = self.exits[graph][vertex].iter();
        let active = edges.filter(|&&it| self.program.graphs[graph].is_active(it, values));
        let leaders = active
            .map(|it| trees.leader(it.other(vertex)))
            .sorted_unstable()
            .collect_vec();
        leaders.windows(2).all(|it| it[0] != it[1])
            && leaders.iter().all(|&it| trees.unite(it, vertex))
    }
}
