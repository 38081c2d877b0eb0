//! Puts a shortest cycle on a circle, and every other node at the centre of its neighbours (Tutte).
//! That is the textbook's picture of a cycle, a wheel, a prism or the Petersen graph.

use itertools::Itertools;

use super::{Graph, Point, ROOM, between, distances, length, on_circle};

/// The most nodes inside the circle, and how much larger than it needs to be for its own it may get.
const INSIDE: usize = 16;
const SLACK: f64 = 3.0;

/// `None` where the nodes would crowd. `graph` is connected.
pub(super) fn of(graph: &Graph) -> Option<Vec<Point>> {
    let is_cycle = graph.iter().all(|row| row.len() == 2);
    let cycle = (is_cycle || graph.len() <= 2 * INSIDE)
        .then(|| shortest_cycle(graph))
        .flatten()?;
    let inside = (0..graph.len())
        .filter(|node| !cycle.contains(node))
        .collect_vec();
    let mut points = vec![[0.0; 2]; graph.len()];
    let tilt = if cycle.len() % 2 == 0 { -0.5 } else { 0.0 };
    for (place, &node) in cycle.iter().enumerate() {
        points[node] = on_circle(1.0, (place as f64 + tilt) / cycle.len() as f64);
    }
    for &node in inside.iter().cycle().take(200 * inside.len()) {
        points[node] = [0, 1].map(|axis| {
            graph[node].iter().map(|&it| points[it][axis]).sum::<f64>() / graph[node].len() as f64
        });
    }
    // The centres huddle in the middle, so they are spread to half the radius.
    let reach = inside
        .iter()
        .map(|&node| length(points[node]))
        .fold(0.01, f64::max)
        .min(0.5);
    for &node in &inside {
        points[node] = points[node].map(|it| it * 0.5 / reach);
    }
    let gaps = points
        .iter()
        .tuple_combinations()
        .map(|(&a, &b)| length(between(a, b)));
    let least = 1.0 / length(between(points[cycle[0]], points[cycle[1]]));
    let radius = least.max(ROOM / gaps.fold(f64::MAX, f64::min));
    (inside.len() <= INSIDE && radius <= least + SLACK).then(|| {
        points
            .iter()
            .map(|point| point.map(|it| it * radius))
            .collect()
    })
}

/// One through the first node.
fn shortest_cycle(graph: &Graph) -> Option<Vec<usize>> {
    let cycles = graph[0].iter().filter_map(|&next| {
        let mut cut = graph.clone();
        cut[0].retain(|&it| it != next);
        cut[next].retain(|&it| it != 0);
        let apart = distances(&cut, 0);
        let nearer = |&node: &usize| {
            cut[node]
                .iter()
                .copied()
                .find(|&it| it != 0 && apart[it] < apart[node])
        };
        (apart[next] < u32::MAX).then(|| {
            [0].into_iter()
                .chain(std::iter::successors(Some(next), nearer))
                .collect_vec()
        })
    });
    cycles.min_by_key(Vec::len)
}
