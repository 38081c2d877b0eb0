//! Finds rows that follow from a graph's demand, and that a given point breaks.
//!
//! A *point* gives each variable a value from 0 to 1. If a forest is demanded of the triangle a, b, c, and
//! each is present to the degree 0.8, then the clause "a, b or c is absent" has the value 0.6, and is a *cut*.
//!
//! | demand | its cuts |
//! |---|---|
//! | no cycle | some vertex or edge of a cycle is missing. The cycles are short, and are found by Dijkstra's search |
//! | connected | if two vertices are present, then so is something of a minimal separator between them |
//!
//! If the graph is [simplified](Graph::simplified), a point of zeros and ones that breaks the demand has a cut.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::{Core, Edge, Graph, Shape};
use crate::engines::sat::program::{Lit, Row};
use crate::primitives::{Lists, Partition};
use crate::resources::{Exhausted, Meter};

/// The length of a vertex or edge that is missing altogether.
const WHOLE: u64 = 1 << 20;

/// A cycle must be shorter than this to give a cut.
const SHORT: u64 = WHOLE - WHOLE / 100;

/// Among paths of about the same length, this much for each edge favours those with few.
const HOP: u64 = WHOLE / 500;

/// The steps for each vertex and edge after which the search is content with what it has.
const EFFORT: usize = 100;

/// The steps for one search, pass after pass. A later pass is made only if few cycles have been found.
const LIMITS: [usize; 3] = [100, 2000, usize::MAX];

/// A vertex on so many of the cycles that were found starts no search of its own.
const CYCLES_A_VERTEX: u8 = 2;

fn value(lit: Lit, point: &[f64]) -> f64 {
    let own = point[lit.index()];
    if lit.is_positive() { own } else { 1.0 - own }
}

impl Row {
    /// Whether `point` breaks it by more than rounding would.
    pub(crate) fn is_cut(&self, point: &[f64]) -> bool {
        let terms = self.terms.iter();
        let sum: f64 = terms.map(|it| f64::from(it.1) * value(it.0, point)).sum();
        sum < f64::from(self.least) - 0.005
    }
}

impl Graph {
    pub(crate) fn cuts(&self, point: &[f64], meter: &mut Meter) -> Result<Vec<Row>, Exhausted> {
        match self.shape {
            Shape::Connected => {
                let mut cuts = Vec::new();
                for level in [0.5, 0.01, 0.99] {
                    if cuts.is_empty() {
                        cuts = self.separators(point, level, meter)?;
                    }
                }
                Ok(cuts)
            }
            Shape::Forest | Shape::Acyclic => self.cycles(point, meter),
        }
    }

    /// A forest has fewer edges than vertices, and an absent vertex of degree d takes at most d edges with it.
    pub(crate) fn density(&self) -> Option<Row> {
        let open = || self.edges.iter().filter(|it| it.is_open == Lit::TRUE);
        let degrees = open().flat_map(|it| it.ends()).counts();
        let excess = open().count().checked_sub(degrees.len())?;
        let term = |(&at, &degree)| {
            let vertex: &super::Vertex = &self.vertices[at];
            (!vertex.is_present, degree as u32 - 1)
        };
        Row::new(degrees.iter().map(term), excess as u32 + 1, None)
            .filter(|_| self.shape == Shape::Forest && !degrees.is_empty())
    }

    fn cycles(&self, point: &[f64], meter: &mut Meter) -> Result<Vec<Row>, Exhausted> {
        let length = |lit: Lit| (value(!lit, point) * WHOLE as f64) as u64;
        let is_usable = |edge| {
            let [from, to, own] = self.conditions(edge).map(length);
            from + own + if edge.ends[0] == edge.ends[1] { 0 } else { to } < SHORT
        };
        let size = self.vertices.len();
        let mut search = CycleSearch {
            graph: self,
            core: Core::new(self, is_usable),
            visits: vec![None; size],
            steps: 0,
        };
        search.core.peel((0..size).collect());
        let is_whole = point.iter().all(|&it| it == 0.0 || it == 1.0);
        let mut cuts = Vec::new();
        let mut uses = vec![0_u8; size];
        // The vertices that are least present limit the search most.
        let rank = |&at: &usize| {
            (
                Reverse(length(self.vertices[at].is_present)),
                search.core.edges[at].len(),
            )
        };
        let mut starts = (0..size).sorted_by_cached_key(rank).collect_vec();
        for limit in LIMITS {
            if cuts.len() > starts.len() / 8 {
                break;
            }
            for start in std::mem::take(&mut starts) {
                if search.steps > EFFORT * self.size() && !(is_whole && cuts.is_empty()) {
                    break;
                } else if !search.core.is_left[start] || uses[start] >= CYCLES_A_VERTEX {
                    continue;
                }
                let before = search.steps;
                let cycle = search.through(start, before.saturating_add(limit), &length);
                meter.spend(4 * (search.steps - before))?;
                match cycle {
                    Some(edges) => {
                        let ends = edges.iter().flat_map(|it| it.ends()).unique();
                        ends.for_each(|end| uses[end] = uses[end].saturating_add(1));
                        let conditions = edges.into_iter().flat_map(|it| self.conditions(it));
                        cuts.extend(Row::clause(conditions.map(|it| !it)));
                    }
                    None if search.steps - before >= limit => starts.push(start),
                    None => {
                        let neighbours = search.core.remove(start);
                        search.core.peel(neighbours);
                    }
                }
            }
        }
        Ok(cuts)
    }

    /// A cut around each component of the vertices and edges whose values are above `level`.
    fn separators(
        &self,
        point: &[f64],
        level: f64,
        meter: &mut Meter,
    ) -> Result<Vec<Row>, Exhausted> {
        let (size, exits) = (self.vertices.len(), self.exits());
        let presence = |at: usize| value(self.vertices[at].is_present, point);
        let mut partition = Partition::new(size);
        for &edge in &self.edges {
            if (self.conditions(edge).iter()).all(|&lit| value(lit, point) > level) {
                partition.unite(edge.ends()[0], edge.ends()[1]);
            }
        }
        let leaders = (0..size).map(|at| partition.leader(at)).collect_vec();
        let present = (0..size).filter(|&at| presence(at) > level);
        let best = present.sorted_by(|&a, &b| presence(b).total_cmp(&presence(a)));
        let best = best.unique_by(|&at| leaders[at]).collect_vec();
        let mut cuts = Vec::new();
        for (&inner, &outer) in best.iter().circular_tuple_windows().take(EFFORT) {
            if inner != outer {
                meter.spend(4 * self.size())?;
                let is_inside = |at: usize| leaders[at] == leaders[inner];
                let is_wall = |at| {
                    let mut edges = exits[at].iter();
                    presence(at) <= level && edges.any(|it| is_inside(it.other(at)))
                };
                let ends = [inner, outer].map(|at| !self.vertices[at].is_present);
                let separator = self.frontier(&exits, outer, is_inside, is_wall);
                cuts.extend(Row::clause(separator.into_iter().chain(ends)));
            }
        }
        cuts.retain(|cut| cut.is_cut(point));
        Ok(cuts)
    }

    /// The literals of what a search from `start` runs into: walls, and edges that lead inside.
    fn frontier(
        &self,
        exits: &Lists<Edge>,
        start: usize,
        is_inside: impl Fn(usize) -> bool,
        is_wall: impl Fn(usize) -> bool,
    ) -> Vec<Lit> {
        let (mut is_seen, mut pending) = (vec![false; self.vertices.len()], vec![start]);
        let mut frontier = Vec::new();
        is_seen[start] = true;
        while let Some(at) = pending.pop() {
            for edge in &exits[at] {
                let next = edge.other(at);
                if is_inside(next) {
                    frontier.push(edge.is_open);
                } else if !std::mem::replace(&mut is_seen[next], true) {
                    match is_wall(next) {
                        true => frontier.push(self.vertices[next].is_present),
                        false => pending.push(next),
                    }
                }
            }
        }
        frontier
    }
}

/// How a search has come to a vertex.
#[derive(Clone, Copy)]
struct Visit {
    /// The steps before the search, which tell it from all others.
    search: usize,
    /// Of the path, with both its ends.
    length: u64,
    /// The same with a [`HOP`] for each edge. It is 0 once the search has gone on from the vertex.
    rank: u64,
    /// The position of its first edge among those of the start.
    branch: usize,
    last: Edge,
}

struct CycleSearch<'a> {
    graph: &'a Graph,
    core: Core,
    visits: Vec<Option<Visit>>,
    steps: usize,
}

impl CycleSearch<'_> {
    /// The edges of a short cycle through `start`, if one is found before the step `limit`.
    fn through(
        &mut self,
        start: usize,
        limit: usize,
        length: &impl Fn(Lit) -> u64,
    ) -> Option<Vec<Edge>> {
        let of = |vertex: usize| length(self.graph.vertices[vertex].is_present);
        let (is_directed, search) = (self.core.is_directed, self.steps);
        self.steps += 1;
        let mut queue = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((_, at))) = queue.pop() {
            let visit = self.visits[at].filter(|_| at != start);
            if visit.is_some_and(|it| it.rank == 0) {
                continue;
            }
            self.visits[at].iter_mut().for_each(|it| it.rank = 0);
            let (so_far, rank) = visit.map_or((of(start), 0), |it| (it.length, it.rank));
            for (position, &last) in self.core.edges[at].iter().enumerate() {
                self.steps += 1;
                (self.steps < limit).then_some(())?;
                let (next, step) = (last.other(at), length(last.is_open));
                let branch = visit.map_or(position, |it| it.branch);
                if !self.core.is_left[next] || (is_directed && last.ends()[0] != at) {
                    continue;
                }
                let known = self.visits[next].filter(|it| it.search == search);
                let closing = match known {
                    _ if next == start => {
                        (is_directed || visit.is_none_or(|it| it.last != last)).then_some(0)
                    }
                    Some(other) if !is_directed && other.branch != branch => {
                        Some(other.length - of(start))
                    }
                    _ => None,
                };
                if closing.is_some_and(|rest| so_far + step + rest < SHORT) {
                    return Some(
                        [self.path(start, at), self.path(start, next), vec![last]].concat(),
                    );
                }
                let (length, rank) = (so_far + step + of(next), rank + step + of(next) + HOP);
                // Of an undirected cycle, each half is found from its own side.
                let is_near = is_directed || 2 * (so_far + step) < SHORT + of(start);
                if known.is_none_or(|it| rank < it.rank)
                    && next != start
                    && length < SHORT
                    && is_near
                {
                    self.visits[next] = Some(Visit {
                        search,
                        length,
                        rank,
                        branch,
                        last,
                    });
                    // A hub waits, since a cycle through it can be closed from its neighbours.
                    queue.push(Reverse((
                        rank + HOP * (self.core.edges[next].len() as u64 / 8),
                        next,
                    )));
                    self.steps += 4;
                }
            }
        }
        None
    }

    fn path(&self, start: usize, mut end: usize) -> Vec<Edge> {
        let mut edges = Vec::new();
        while let Some(visit) = self.visits[end].filter(|_| end != start) {
            edges.push(visit.last);
            end = visit.last.other(end);
        }
        edges
    }
}
