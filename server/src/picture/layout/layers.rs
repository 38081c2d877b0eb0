//! A Hasse diagram: each element one layer above the highest that it covers, and in its layer as near
//! to the mean of its neighbours as the others allow.

use itertools::Itertools;

use super::{Graph, Point};

const SWEEPS: usize = 24;

/// `covers` go from the lower element to the higher, and form no cycle.
pub(super) fn of(graph: &Graph, covers: &[[usize; 2]]) -> Vec<Point> {
    let mut heights = vec![0; graph.len()];
    while covers.iter().fold(false, |has_risen, &[lower, higher]| {
        let rises = heights[higher] <= heights[lower];
        heights[higher] = heights[higher].max(heights[lower] + 1);
        has_risen || rises
    }) {}
    let mut layers = vec![Vec::new(); heights.iter().max().map_or(0, |top| top + 1)];
    (0..graph.len()).for_each(|node| layers[heights[node]].push(node));
    let mut places: Vec<f64> = vec![0.0; graph.len()];
    for sweep in 0..=SWEEPS {
        // Upwards and downwards in turn, by the layers that the sweep has passed; at last by all.
        let (is_upwards, is_last) = (sweep % 2 == 0, sweep + 4 > SWEEPS);
        for step in 0..layers.len() {
            let height = if is_upwards {
                step
            } else {
                layers.len() - 1 - step
            };
            let wish = |&node: &usize| {
                let passed = graph[node]
                    .iter()
                    .filter(|&&it| is_last || (heights[it] < height) == is_upwards);
                let (sum, count) = passed.fold((0.0, 0.0), |(sum, count), &it| {
                    (sum + places[it], count + 1.0)
                });
                (
                    if count > 0.0 {
                        sum / count
                    } else {
                        places[node]
                    },
                    node,
                )
            };
            let wishes = layers[height]
                .iter()
                .map(wish)
                .sorted_by(|a, b| a.0.total_cmp(&b.0))
                .collect_vec();
            layers[height] = wishes.iter().map(|&(_, node)| node).collect();
            for (&node, place) in layers[height]
                .iter()
                .zip(spread(wishes.iter().map(|&(wish, _)| wish)))
            {
                places[node] = place;
            }
        }
    }
    places
        .into_iter()
        .zip(heights)
        .map(|(place, height)| [place, -0.9 * height as f64])
        .collect()
}

/// The places nearest to ascending `wishes` that lie at least 1 apart. Those that crowd each other
/// move as one block.
fn spread(wishes: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    // The sum of the places that its members wish for its first, and their number.
    let mut blocks: Vec<(f64, f64)> = Vec::new();
    for wish in wishes {
        let mut block = (wish, 1.0);
        while let Some((sum, count)) =
            blocks.pop_if(|(sum, count)| *sum / *count + *count > block.0 / block.1)
        {
            block = (sum + block.0 - block.1 * count, count + block.1);
        }
        blocks.push(block);
    }
    blocks
        .into_iter()
        .flat_map(|(sum, count)| (0..count as usize).map(move |at| sum / count + at as f64))
}
