//! Orders that sweep each component from one end to the other. On a long, narrow graph they beat
//! greedy elimination, and since they follow distances and not the numbering, their local pattern
//! repeats wherever the graph's does.

use std::cmp::Reverse;

use crate::measures::gaifman::UNSEEN;
use crate::measures::width::Gaifman;
use crate::resources::{Budget, Exhausted, Meter};
use crate::structure::Element;

/// One order with a front square to the length, and one whose front grows as slowly as it can. The
/// second is left out if it grows beyond `most`.
pub(crate) fn sweeps(
    graph: &Gaifman,
    most: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Element>>, Exhausted> {
    let (_memory, meter) = (budget.reserve(32 * graph.size())?, &mut budget.meter());
    let [mut scouted, mut checked, mut first, mut second] =
        [(); 4].map(|()| vec![UNSEEN; graph.size()]);
    let (mut square, mut starts) = (Vec::with_capacity(graph.size()), Vec::new());
    for element in graph.elements() {
        if scouted[element.index()] != UNSEEN {
            continue;
        }
        let mut start = element;
        for distances in [&mut scouted, &mut checked] {
            let seen = graph.explore(start, usize::MAX, distances, meter)?;
            start = seen
                .into_iter()
                .min_by_key(|&far| (Reverse(distances[far.index()]), graph.degree(far)))
                .unwrap_or(start);
        }
        let mut component = graph.explore(start, usize::MAX, &mut first, meter)?;
        // The other corner of the same end: the sum of the two distances is level across the graph.
        let near = component
            .iter()
            .skip(1)
            .take_while(|other| first[other.index()] as usize <= most);
        let corner = near
            .min_by_key(|&&other| (graph.degree(other), first[other.index()]))
            .copied();
        graph.explore(corner.unwrap_or(start), usize::MAX, &mut second, meter)?;
        meter.spend(16 * component.len())?;
        component.sort_by_key(|other| {
            (
                first[other.index()] + second[other.index()],
                first[other.index()],
            )
        });
        square.extend(component);
        starts.push(start);
    }
    Ok([square]
        .into_iter()
        .chain(frugal(graph, &starts, &second, most, meter)?)
        .collect())
}

/// Always takes the element of the front that brings in the fewest new ones, the oldest among equals.
fn frugal(
    graph: &Gaifman,
    starts: &[Element],
    ties: &[u32],
    most: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<Element>>, Exhausted> {
    let mut unmet: Vec<u32> = graph
        .elements()
        .map(|element| graph.degree(element) as u32)
        .collect();
    let (mut met, mut order) = (vec![false; graph.size()], Vec::with_capacity(graph.size()));
    let mut front: Vec<Element> = Vec::new();
    for &start in starts {
        let mut arrivals = vec![start];
        loop {
            arrivals.sort_by_key(|arrival| ties[arrival.index()]);
            for arrival in arrivals.drain(..) {
                meter.spend(front.len() + 2 * graph.degree(arrival))?;
                met[arrival.index()] = true;
                graph
                    .neighbours(arrival)
                    .iter()
                    .for_each(|neighbour| unmet[neighbour.index()] -= 1);
                front.push(arrival);
            }
            if front.len() > most {
                return Ok(None);
            }
            let Some(next) = (0..front.len()).min_by_key(|&index| unmet[front[index].index()])
            else {
                break;
            };
            let next = front.remove(next);
            order.push(next);
            arrivals.extend(
                graph
                    .neighbours(next)
                    .iter()
                    .filter(|neighbour| !met[neighbour.index()]),
            );
        }
    }
    Ok(Some(order))
}

/// The largest front of `order`: the later elements with an earlier neighbour. It bounds the width.
pub(crate) fn separation(
    graph: &Gaifman,
    order: &[Element],
    budget: &Budget,
) -> Result<usize, Exhausted> {
    let (mut met, mut meter) = (vec![false; graph.size()], budget.meter());
    let (mut front, mut largest) = (0, 0);
    for &element in order {
        meter.spend(1 + graph.degree(element))?;
        front -= usize::from(std::mem::replace(&mut met[element.index()], true));
        front += graph
            .neighbours(element)
            .iter()
            .filter(|other| !std::mem::replace(&mut met[other.index()], true))
            .count();
        largest = largest.max(front);
    }
    Ok(largest)
}

pub(crate) fn positions(order: &[Element]) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    order
        .iter()
        .zip(0..)
        .for_each(|(element, position)| positions[element.index()] = position);
    positions
}
