//! Places the nodes of a panel, in units of one link's length, with y growing downwards.
//!
//! Each component gets the layout that shows its shape: [`layers`] for a poset, a [`tree`] layout, a
//! circle if it is nearly complete, and else the least [`stress`]. They are then set in rows.

mod layers;
mod stress;
mod tree;

use std::f64::consts::TAU;

use itertools::Itertools;

use super::{Panel, Shape};

pub(super) type Point = [f64; 2];

/// The neighbours of each node.
type Graph = Vec<Vec<usize>>;

/// The least distance between two nodes.
const ROOM: f64 = 0.7;

/// The cells in a row of a word, and how far apart its rows are.
const CELLS: usize = 20;
pub(super) const CELL: f64 = 0.55;
const ROW: f64 = 1.3;

/// The least coordinates are 0.
pub(super) fn of(panel: &Panel) -> Vec<Point> {
    if panel.shape == Shape::Strip {
        return (0..panel.nodes.len())
            .map(|at| [CELL * (at % CELLS) as f64, ROW * (at / CELLS) as f64])
            .collect();
    }
    let links = panel
        .links
        .iter()
        .filter(|link| link.is_real && link.ends[0] != link.ends[1]);
    let mut graph: Graph = vec![Vec::new(); panel.nodes.len()];
    for [from, to] in links.clone().map(|link| link.ends) {
        graph[from].push(to);
        graph[to].push(from);
    }
    graph
        .iter_mut()
        .for_each(|row| *row = row.iter().copied().sorted().dedup().collect());
    let (mut parts, mut is_placed) = (Vec::new(), vec![false; graph.len()]);
    for first in 0..graph.len() {
        if is_placed[first] {
            continue;
        }
        let members = distances(&graph, first)
            .iter()
            .positions(|&it| it < u32::MAX)
            .collect_vec();
        members.iter().for_each(|&member| is_placed[member] = true);
        let local = |node: usize| members.binary_search(&node).ok();
        let part: Graph = members
            .iter()
            .map(|&it| graph[it].iter().filter_map(|&other| local(other)).collect())
            .collect();
        let is_hasse = panel.shape == Shape::Hasse;
        let arcs = links.clone().filter(|link| {
            if is_hasse {
                link.is_edge
            } else {
                link.is_directed
            }
        });
        let arcs = arcs
            .filter_map(|link| Some([local(link.ends[0])?, local(link.ends[1])?]))
            .collect_vec();
        let points = if is_hasse {
            layers::of(&part, &arcs)
        } else {
            connected(&part, &arcs)
        };
        parts.push((members, points));
    }
    packed(parts, graph.len())
}

fn connected(graph: &Graph, arcs: &[[usize; 2]]) -> Vec<Point> {
    let (size, edges) = (graph.len(), graph.iter().map(Vec::len).sum::<usize>() / 2);
    let by_tree = (edges + 1 == size).then(|| tree::of(graph, arcs)).flatten();
    by_tree.unwrap_or_else(|| match size > 3 && 10 * edges >= 4 * size * (size - 1) {
        true => (0..size)
            .map(|at| on_circle((size as f64 / TAU).max(0.9), at as f64 / size as f64))
            .collect(),
        false => stress::of(graph),
    })
}

/// Clockwise from the top, by a share of a whole turn.
fn on_circle(radius: f64, turn: f64) -> Point {
    [radius * (TAU * turn).sin(), -radius * (TAU * turn).cos()]
}

/// `u32::MAX` where there is no path.
fn distances(graph: &Graph, start: usize) -> Vec<u32> {
    let (mut distances, mut queue, mut next) = (vec![u32::MAX; graph.len()], vec![start], 0);
    distances[start] = 0;
    while let Some(&node) = queue.get(next).filter(|_| queue.len() < graph.len()) {
        next += 1;
        for &neighbour in &graph[node] {
            if distances[neighbour] == u32::MAX {
                distances[neighbour] = distances[node] + 1;
                queue.push(neighbour);
            }
        }
    }
    distances
}

/// The least and the greatest coordinates.
pub(super) fn extent(points: &[Point]) -> [Point; 2] {
    let bound = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| points.iter().map(|it| it[axis]).reduce(pick).unwrap_or(0.0))
    };
    [bound(f64::min), bound(f64::max)]
}

fn packed(parts: Vec<(Vec<usize>, Vec<Point>)>, size: usize) -> Vec<Point> {
    let sizes = parts
        .iter()
        .map(|(_, points)| extent(points))
        .map(|[low, high]| [high[0] - low[0] + 1.0, high[1] - low[1] + 1.0]);
    let area: f64 = sizes.clone().map(|[width, height]| width * height).sum();
    let widest = sizes
        .clone()
        .map(|[width, _]| width)
        .fold((2.0 * area).sqrt().max(6.0), f64::max);
    let (mut all, mut corner, mut tallest) = (vec![[0.0; 2]; size], [0.0, 0.0], 0.0_f64);
    for ((members, points), [width, height]) in parts.iter().zip(sizes) {
        if corner[0] + width > widest + 1e-9 {
            (corner, tallest) = ([0.0, corner[1] + tallest], 0.0);
        }
        let [low, _] = extent(points);
        for (&member, point) in members.iter().zip(points) {
            all[member] = [0, 1].map(|axis| corner[axis] + point[axis] - low[axis]);
        }
        (corner[0], tallest) = (corner[0] + width, tallest.max(height));
    }
    all
}
