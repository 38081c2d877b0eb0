//! Places the nodes of a panel, in units of one link's length, with y growing downwards.
//!
//! Each component gets the layout that shows its shape: [`layers`] for a poset, a [`tree`] layout, a
//! circle if it is nearly complete, two rows if it is complete bipartite, and else a [`ring`] or the
//! least [`stress`], whichever has less clutter. They are then set in rows.

mod layers;
mod ring;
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
        .filter(|link| !link.is_step && link.ends[0] != link.ends[1]);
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
        let arcs = links.clone().filter(|link| match panel.shape {
            Shape::Hasse => link.is_edge,
            Shape::Rooted => true,
            Shape::Network | Shape::Strip => link.is_directed,
        });
        let arcs = arcs
            .filter_map(|link| Some([local(link.ends[0])?, local(link.ends[1])?]))
            .collect_vec();
        let points = match panel.shape {
            Shape::Hasse => {
                let mut points = layers::of(&part, &arcs);
                for (point, &member) in points.iter_mut().zip(&members) {
                    point[0] = panel.nodes[member]
                        .column
                        .map_or(point[0], |it| 1.3 * it as f64);
                }
                points
            }
            Shape::Rooted => tree::hanging(&part, &arcs),
            Shape::Network | Shape::Strip => connected(&part, &arcs),
        };
        parts.push((members, points));
    }
    packed(parts, graph.len())
}

fn connected(graph: &Graph, arcs: &[[usize; 2]]) -> Vec<Point> {
    let (size, edges) = (graph.len(), graph.iter().map(Vec::len).sum::<usize>() / 2);
    let by_tree = (edges + 1 == size).then(|| tree::of(graph, arcs)).flatten();
    if let Some(points) = by_tree {
        return points;
    } else if size > 3 && 10 * edges >= 4 * size * (size - 1) {
        return (0..size)
            .map(|at| on_circle((size as f64 / TAU).max(0.9), at as f64 / size as f64))
            .collect();
    } else if let Some(points) = two_rows(graph).filter(|_| size > 4) {
        return points;
    }
    match ring::of(graph) {
        Some(ring) if edges == size && graph.iter().all(|row| row.len() == 2) => ring,
        Some(ring) => [stress::of(graph), ring]
            .into_iter()
            .min_by_key(|points| clutter(graph, points))
            .unwrap_or_default(),
        None => stress::of(graph),
    }
}

/// For a complete bipartite graph with sides that fit.
fn two_rows(graph: &Graph) -> Option<Vec<Point>> {
    let (lower, upper) = (&graph[0], &graph[*graph[0].first()?]);
    let is_complete = lower.len() + upper.len() == graph.len()
        && upper.iter().all(|&node| graph[node] == *lower)
        && lower.iter().all(|&node| graph[node] == *upper);
    let place = |node: usize| {
        let (row, y) = if lower.contains(&node) {
            (lower, 1.5)
        } else {
            (upper, 0.0)
        };
        [
            row.partition_point(|&it| it < node) as f64 - row.len() as f64 / 2.0,
            y,
        ]
    };
    (is_complete && lower.len().max(upper.len()) <= CELLS)
        .then(|| (0..graph.len()).map(place).collect())
}

/// The crossings of edges, and more for each edge that runs through a node.
fn clutter(graph: &Graph, points: &[Point]) -> usize {
    let edges = (0..graph.len()).flat_map(|from| {
        graph[from]
            .iter()
            .filter(move |&&to| from < to)
            .map(move |&to| [from, to])
    });
    // How far a node is along an edge, as a share of it, and how far to its side.
    let beside = |[from, to]: [usize; 2], node: usize| {
        let (edge, way) = (
            between(points[from], points[to]),
            between(points[from], points[node]),
        );
        (
            (edge[0] * way[0] + edge[1] * way[1]) / length(edge).powi(2),
            (edge[0] * way[1] - edge[1] * way[0]) / length(edge),
        )
    };
    let parts = |edge, [a, b]: [usize; 2]| beside(edge, a).1 * beside(edge, b).1 < -1e-9;
    let crossings = edges
        .clone()
        .tuple_combinations()
        .filter(|&(a, b)| parts(a, b) && parts(b, a))
        .count();
    let touches = edges
        .cartesian_product(0..graph.len())
        .filter(|(edge, node)| !edge.contains(node))
        .map(|(edge, node)| beside(edge, node));
    crossings
        + 3 * touches
            .filter(|(along, aside)| (0.0..1.0).contains(along) && aside.abs() < 0.25)
            .count()
}

pub(super) fn length([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

pub(super) fn between(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

/// Clockwise from the top, by a share of a whole turn.
pub(super) fn on_circle(radius: f64, turn: f64) -> Point {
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
