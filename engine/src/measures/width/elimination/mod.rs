//! Elimination orders, and the search for a narrow one.
//!
//! Eliminating an element makes a clique of its later neighbours, its *bag*. The first of them is
//! its parent in the elimination tree, and the bags with their elements are a tree decomposition.
//!
//! On the cycle a – b – c – d – a, in this order, a has the bag {b, d}, which links b and d. So b has
//! {c, d}, and c has {d}. The *width* is the size of the largest bag, here 2.

mod greedy;
pub(super) mod sweep;

use smallvec::SmallVec;

use self::greedy::Score;
use super::Gaifman;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

/// A graph with more elements than this is first tried on a sample of this size.
const SAMPLE: usize = 8192;

/// The most steps of further attempts, however dear the dynamic program looks.
const MOST_EFFORT: usize = 20_000_000;
const MOST_ATTEMPTS: u64 = 48;

/// Counting the fill of wider bags takes longer than it could save.
const WIDEST_FILL: usize = 40;

pub(crate) struct Elimination {
    pub(crate) order: Vec<Element>,
    pub(crate) width: usize,
    /// An estimate of the states that a dynamic program visits.
    cost: f64,
}

impl Elimination {
    /// For an order that is prescribed; `None` if it is wider than `most`.
    pub(crate) fn along(
        graph: &Gaifman,
        order: Vec<Element>,
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let width = match sweep::separation(graph, &order, budget)? {
            width if width <= most => Some(width),
            _ => Self::of(graph, &order, most, budget)?.map(|elimination| elimination.width),
        };
        Ok(width.map(|width| Self {
            order,
            width,
            cost: 0.0,
        }))
    }

    /// The same elimination in a post-order of its tree; `None` if it is wider than `most`.
    pub(super) fn of(
        graph: &Gaifman,
        order: &[Element],
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let size = order.len();
        let (mut parents, mut width, mut cost) = (vec![size; size], 0, 0.0);
        let mut has_child = vec![false; size + 1];
        let is_narrow = each_bag(graph, order, most, budget, |position, bag| {
            parents[position] = bag.first().map_or(size, |&parent| parent as usize);
            width = width.max(bag.len());
            // An edge inside the bag rules out states, and a join multiplies them.
            let linked = bag.windows(2).filter(|pair| {
                graph
                    .edges()
                    .contains(order[pair[0] as usize], order[pair[1] as usize])
            });
            let base: f64 = if std::mem::replace(&mut has_child[parents[position]], true) {
                4.0
            } else {
                3.0
            };
            cost += base.powi(bag.len() as i32) * 0.8_f64.powi(linked.count() as i32);
            Ok(())
        })?;
        if !is_narrow {
            return Ok(None);
        }
        // Each subtree gets a stretch of the new order; the later children get the later stretches.
        let mut sizes = vec![1; size + 1];
        (0..size).for_each(|position| sizes[parents[position]] += sizes[position]);
        let (mut ends, mut sorted) = (vec![size; size + 1], order.to_vec());
        for position in (0..size).rev() {
            ends[position] = ends[parents[position]] - 1;
            ends[parents[position]] -= sizes[position];
            sorted[ends[position]] = order[position];
        }
        Ok(Some(Self {
            order: sorted,
            width,
            cost,
        }))
    }
}

/// Calls `visit` with each position of `order` and the ascending positions of its bag. Returns false
/// at the first bag of more than `most`.
pub(super) fn each_bag(
    graph: &Gaifman,
    order: &[Element],
    most: usize,
    budget: &Budget,
    mut visit: impl FnMut(usize, &[u32]) -> Result<(), Exhausted>,
) -> Result<bool, Exhausted> {
    let (_memory, mut meter) = (budget.reserve(96 * order.len())?, budget.meter());
    let positions = sweep::positions(order);
    let mut inherited = vec![SmallVec::<[u32; 8]>::new(); order.len()];
    for (position, &element) in order.iter().enumerate() {
        let mut bag = std::mem::take(&mut inherited[position]);
        meter.spend(8 + graph.degree(element) + 4 * bag.len())?;
        let neighbours = graph
            .neighbours(element)
            .iter()
            .map(|neighbour| positions[neighbour.index()]);
        bag.extend(neighbours.filter(|&other| other as usize > position));
        bag.sort();
        bag.dedup();
        if bag.len() > most {
            return Ok(false);
        }
        visit(position, &bag)?;
        if let Some((&parent, rest)) = bag.split_first() {
            inherited[parent as usize].extend_from_slice(rest);
        }
    }
    Ok(true)
}

/// The narrowest, then cheapest, of several heuristic orders; `None` if all are wider than `most`.
/// The search goes on for `patience` steps, or for a fraction of what the dynamic program would take.
pub(crate) fn eliminate(
    graph: &Gaifman,
    most: usize,
    patience: usize,
    budget: &Budget,
) -> Result<Option<Elimination>, Exhausted> {
    if graph.edge_count() == 0 {
        return Ok(Some(Elimination {
            order: graph.elements().collect(),
            width: 0,
            cost: 0.0,
        }));
    } else if graph.edge_count() > most.saturating_mul(graph.size()) {
        return Ok(None);
    }
    let mut best: Option<Elimination> = None;
    let consider = |best: &mut Option<Elimination>, order: &[Element]| {
        let rival = Elimination::of(
            graph,
            order,
            best.as_ref().map_or(most, |best| best.width),
            budget,
        )?;
        let beats = |rival: &Elimination| {
            best.as_ref()
                .is_none_or(|best| (rival.width, rival.cost) < (best.width, best.cost))
        };
        *best = rival.filter(beats).or(best.take());
        Ok::<_, Exhausted>(())
    };
    for order in sweep::sweeps(graph, most, budget)? {
        consider(&mut best, &order)?;
    }
    let limit = |best: &Option<Elimination>| best.as_ref().map_or(most, |best| best.width);
    if graph.size() > SAMPLE {
        let sample = graph.sample(SAMPLE, &mut budget.meter())?;
        if greedy::order(&sample, Score::Degree, limit(&best) + 2, budget)?
            .0
            .is_none()
        {
            return Ok(best);
        }
    }
    let mut effort = 0;
    for attempt in 0..MOST_ATTEMPTS {
        let score = if attempt == 0 {
            Score::Degree
        } else {
            Score::Fill { seed: attempt }
        };
        let (order, steps) = greedy::order(graph, score, limit(&best), budget)?;
        order.map(|order| consider(&mut best, &order)).transpose()?;
        effort += steps;
        let worth = best
            .as_ref()
            .map_or(0, |best| best.cost as usize / 8)
            .max(patience)
            .min(MOST_EFFORT);
        // Least degree is exact up to width 2.
        if limit(&best) > WIDEST_FILL
            || best.as_ref().is_some_and(|best| best.width <= 2)
            || (effort > worth && (best.is_some() || attempt > 0))
        {
            break;
        }
    }
    Ok(best)
}
