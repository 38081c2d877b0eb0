//! Makes distances on the page like those in the graph, by stress majorisation (Gansner, Koren and
//! North), in O(n²) a round.
//!
//! It starts from the distances to two far nodes, taken as diagonal coordinates. For two corners of a
//! grid that is the grid itself, which is then kept. Several starts compete, since one may be twisted.

use itertools::Itertools;

use super::{Graph, Point, ROOM, between, distances, extent, length};

/// The pairs of nodes that all rounds of one start may visit, and those of the winner.
const TRIAL: usize = 3_000_000;
const FINAL: usize = 20_000_000;

/// Small graphs also get so many starts at random.
const SMALL: usize = 40;
const RANDOM_STARTS: usize = 16;

/// A fixed number from -0.5 to 0.5 for each seed.
fn noise(seed: usize) -> f64 {
    xxhash_rust::xxh3::xxh3_64(&(seed as u64).to_le_bytes()) as f64 / u64::MAX as f64 - 0.5
}

/// `graph` is connected.
pub(super) fn of(graph: &Graph) -> Vec<Point> {
    let size = graph.len();
    let apart = (0..size).map(|node| distances(graph, node)).collect_vec();
    let corners = (0..size).min_set_by_key(|&node| graph[node].len());
    let first = corners[0];
    let last = (0..size)
        .max_by_key(|&node| apart[first][node])
        .unwrap_or(first);
    let aside = (0..size).max_by_key(|&node| apart[first][node].min(apart[last][node]));
    let diagonal = |second: usize| -> Vec<Point> {
        let pairs = apart[first]
            .iter()
            .zip(&apart[second])
            .map(|(&a, &b)| (f64::from(a), f64::from(b)));
        pairs.map(|(a, b)| [(a - b) / 2.0, (a + b) / 2.0]).collect()
    };
    let mut starts = corners[1..]
        .iter()
        .copied()
        .take(3)
        .chain(aside)
        .map(diagonal)
        .collect_vec();
    let edges = (0..size)
        .flat_map(|from| graph[from].iter().map(move |&to| [from, to]))
        .collect_vec();
    let is_lattice = |points: &&Vec<Point>| {
        let cells = points.iter().map(|point| point.map(|it| (2.0 * it) as i64));
        cells.clone().all_unique()
            && edges
                .iter()
                .all(|&[from, to]| length(between(points[from], points[to])) == 1.0)
    };
    if let Some(lattice) = starts.iter().find(is_lattice) {
        let mut points = lattice.clone();
        lay_flat(&mut points);
        return points;
    }
    starts.extend(
        (0..RANDOM_STARTS)
            .filter(|_| size <= SMALL)
            .map(|_| vec![[0.0; 2]; size]),
    );
    let tried = starts.into_iter().enumerate().map(|(start, mut points)| {
        let coordinates = points.iter_mut().flatten().enumerate();
        coordinates.for_each(|(at, it)| *it += 0.5 * noise(2 * size * start + at));
        (relax(&mut points, &apart, TRIAL), points)
    });
    let mut points = tried
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or_else(Vec::new, |(_, points)| points);
    relax(&mut points, &apart, FINAL);
    level(&mut points, &edges);
    loosen(&mut points);
    points
}

/// Moves each node in turn to where the others want it, and tells the stress that is left.
fn relax(points: &mut [Point], apart: &[Vec<u32>], effort: usize) -> f64 {
    let mut stress = 0.0;
    for _ in 0..(effort / points.len().pow(2)).clamp(1, 300) {
        stress = 0.0;
        for node in 0..points.len() {
            let (mut sum, mut weights, own) = ([0.0; 2], 0.0, points[node]);
            for (&other, &wanted) in points
                .iter()
                .zip(&apart[node])
                .filter(|(_, wanted)| **wanted > 0)
            {
                let (way, wanted) = (between(other, own), f64::from(wanted));
                let (actual, weight) = (length(way).max(1e-9), 1.0 / (wanted * wanted));
                sum = [0, 1]
                    .map(|axis| sum[axis] + weight * (other[axis] + wanted * way[axis] / actual));
                (weights, stress) = (
                    weights + weight,
                    stress + weight * (actual - wanted).powi(2),
                );
            }
            points[node] = sum.map(|it| it / weights);
        }
    }
    stress
}

/// Turns the picture so that most edges are level or upright, and its longer side lies flat.
fn level(points: &mut [Point], edges: &[[usize; 2]]) {
    let angles = edges
        .iter()
        .map(|&[from, to]| between(points[from], points[to]))
        .map(|[x, y]| y.atan2(x));
    let (sines, cosines) = angles.clone().fold((0.0, 0.0), |(s, c), angle| {
        (s + (4.0 * angle).sin(), c + (4.0 * angle).cos())
    });
    let has_trend = length([sines, cosines]) > 0.1 * edges.len() as f64;
    let (sine, cosine) = if has_trend {
        f64::atan2(sines, cosines) / 4.0
    } else {
        angles.take(1).sum()
    }
    .sin_cos();
    points
        .iter_mut()
        .for_each(|[x, y]| (*x, *y) = (*x * cosine + *y * sine, *y * cosine - *x * sine));
    lay_flat(points);
}

fn lay_flat(points: &mut [Point]) {
    let [low, high] = extent(points);
    if high[1] - low[1] > 1.2 * (high[0] - low[0]) {
        points.iter_mut().for_each(|point| point.swap(0, 1));
    }
}

/// Enlarges a crowded picture, and pushes apart the nodes that still touch.
fn loosen(points: &mut [Point]) {
    let [low, high] = extent(points);
    let area = (high[0] - low[0] + 1.0) * (high[1] - low[1] + 1.0);
    let scale = (1.2 * points.len() as f64 / area).sqrt().max(1.1);
    points.iter_mut().flatten().for_each(|it| *it *= scale);
    for _ in 0..40 {
        let mut is_crowded = false;
        for (a, b) in (0..points.len()).tuple_combinations() {
            let way = between(points[a], points[b]);
            if way[0].abs() < ROOM && length(way) < 0.99 * ROOM {
                let way = [0, 1].map(|axis| way[axis] + 0.01 * noise(2 * a + axis));
                let push = way.map(|it| it * (ROOM / length(way) - 1.0) / 2.0);
                (points[a], points[b]) = (
                    between(push, points[a]),
                    [0, 1].map(|axis| points[b][axis] + push[axis]),
                );
                is_crowded = true;
            }
        }
        if !is_crowded {
            break;
        }
    }
}
