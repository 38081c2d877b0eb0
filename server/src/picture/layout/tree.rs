//! Trees: a path in rows, a small tree from the top down, and a bushy one in rings.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::{Graph, Point, ROOM, distances, on_circle};

/// The most leaves that stand in a row.
const IN_A_ROW: usize = 20;

/// `None` for a tree that is both deep and bushy. `arcs` are its directed edges.
pub(super) fn of(graph: &Graph, arcs: &[[usize; 2]]) -> Option<Vec<Point>> {
    let size = graph.len();
    let is_source = |&node: &usize| !arcs.is_empty() && arcs.iter().all(|arc| arc[1] != node);
    let source = (0..size).filter(is_source).exactly_one().ok();
    if graph.iter().all(|row| row.len() <= 2) {
        let end = source
            .into_iter()
            .chain(0..size)
            .find(|&node| graph[node].len() <= 1)?;
        let width = ((2 * size) as f64).sqrt().max(12.0) as u32;
        let place = |step: u32| {
            let (row, column) = (step / width, step % width);
            [
                if row % 2 == 0 {
                    column
                } else {
                    width - 1 - column
                },
                row,
            ]
            .map(f64::from)
        };
        return Some(distances(graph, end).into_iter().map(place).collect());
    }
    // The first node is the root if it is nearly central, as that of `tree(b, n)` is.
    let radius = |node: usize| {
        distances(graph, node).into_iter().max().unwrap_or(0)
            - u32::from(node == 0 && graph[0].len() > 1)
    };
    let root = source.or_else(|| (0..size).min_by_key(|&node| radius(node)))?;
    let depths = distances(graph, root);
    let (mut columns, mut leaves) = (vec![0.0; size], 0);
    place(graph, &depths, root, &mut columns, &mut leaves);
    let deepest = depths.iter().max().map_or(1.0, |&it| f64::from(it));
    let points = columns.into_iter().zip(depths.into_iter().map(f64::from));
    if leaves <= IN_A_ROW && (deepest > 1.0 || leaves <= 5) {
        return Some(
            points
                .map(|(column, depth)| [1.1 * ROOM * column, depth])
                .collect(),
        );
    }
    // A leaf on an inner ring has less room than one on the last.
    let ring = (ROOM * leaves as f64 / TAU / (deepest - 1.0).max(1.0)).max(1.1);
    (deepest <= 10.0).then(|| {
        points
            .map(|(column, depth)| on_circle(ring * depth, column / leaves as f64))
            .collect()
    })
}

/// From the top down however wide that gets, with leaves 1 apart. `arcs` go from parents to their children.
pub(super) fn hanging(graph: &Graph, arcs: &[[usize; 2]]) -> Vec<Point> {
    let root = (0..graph.len()).find(|&node| arcs.iter().all(|arc| arc[1] != node));
    let (root, mut columns) = (root.unwrap_or(0), vec![0.0; graph.len()]);
    let depths = distances(graph, root);
    place(graph, &depths, root, &mut columns, &mut 0);
    columns
        .into_iter()
        .zip(depths)
        .map(|(column, depth)| [column, f64::from(depth)])
        .collect()
}

/// Gives the leaves under `node` the next columns, and puts it midway above its children.
fn place(graph: &Graph, depths: &[u32], node: usize, columns: &mut [f64], leaves: &mut usize) {
    let children = graph[node]
        .iter()
        .copied()
        .filter(|&it| depths[it] > depths[node])
        .collect_vec();
    children
        .iter()
        .for_each(|&child| place(graph, depths, child, columns, leaves));
    columns[node] = match children[..] {
        [] => std::mem::replace(leaves, *leaves + 1) as f64,
        [first, ..] => columns[first].midpoint(columns[children[children.len() - 1]]),
    };
}
