//! Elimination orders, and the search for a narrow one.
//!
//! Eliminating an element makes a clique of its later neighbours, its *bag*. The first of them is
//! its parent in the elimination tree, and the bags with their elements are a tree decomposition.
//!
//! On the cycle a – b – c – d – a, in this order, a has the bag {b, d}, which links b and d. So b has
//! {c, d}, and c has {d}. The *width* is the size of the largest bag, here 2.

mod greedy;
mod improve;
pub(super) mod sweep;

use smallvec::SmallVec;

use self::greedy::Score;
pub(crate) use self::improve::Improver;
use super::Gaifman;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

/// A graph with more elements than this is first tried on a sample of this size.
const SAMPLE: usize = 8192;

/// The steps that are spent on a better order for each state that the dynamic program would visit. So many states
/// for each element are light, and do not count. A sweep that is as narrow gets only a share of the steps.
const EFFORT_A_STATE: f64 = 128.0;
const LIGHT: f64 = 100.0;
const SHARE_BESIDE_SWEEP: f64 = 0.001;
const LEAST_EFFORT: f64 = 300_000.0;
const MOST_EFFORT: usize = 60_000_000;

/// About the steps of an order by least fill, for each element.
const FILL_AN_ELEMENT: usize = 200;

/// The search ends when it has not gained for this many steps, nor in its later half.
const PATIENCE: usize = 3_000_000;

/// The factor by which a further element in a bag is taken to multiply the states.
pub(crate) const GROWTH: f64 = 3.5;

/// Counting the fill of wider bags takes longer than it could save.
const WIDEST_FILL: usize = 40;

#[derive(Clone)]
pub(crate) struct Elimination {
    pub(crate) order: Vec<Element>,
    pub(crate) width: usize,
    /// An estimate of the states that a dynamic program visits.
    pub(crate) cost: f64,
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
    pub(crate) fn of(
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
pub(crate) fn each_bag(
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

/// The order that always takes an element of least degree; `None` if it is wider than `most`.
pub(crate) fn by_degree(
    graph: &Gaifman,
    most: usize,
    budget: &Budget,
) -> Result<Option<Elimination>, Exhausted> {
    match greedy::order(graph, Score::Degree, most, budget)? {
        Some(order) => Elimination::of(graph, &order, most, budget),
        None => Ok(None),
    }
}

/// The narrowest, then cheapest, of several heuristic orders; `None` if all are wider than `most`.
/// The search takes a fraction of what a dynamic program would.
pub(crate) fn eliminate(
    graph: &Gaifman,
    most: usize,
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
    let swept = best.clone();
    if let Some(order) = graph.given_order() {
        consider(&mut best, order)?;
    }
    let limit = |best: &Option<Elimination>| best.as_ref().map_or(most, |best| best.width);
    if graph.size() > SAMPLE {
        let sample = graph.sample(SAMPLE, &mut budget.meter())?;
        if greedy::order(&sample, Score::Degree, limit(&best) + 2, budget)?.is_none() {
            return Ok(best);
        }
    }
    let by_degree = greedy::order(graph, Score::Degree, limit(&best), budget)?;
    by_degree
        .map(|order| consider(&mut best, &order))
        .transpose()?;
    // Least degree is exact up to width 2.
    if limit(&best) > WIDEST_FILL || best.as_ref().is_some_and(|best| best.width <= 2) {
        return Ok(best);
    }
    // Along a sweep the tables of a regular graph repeat, so its states cost little.
    let is_swept = swept.as_ref().is_some_and(|it| it.width == limit(&best));
    let worth = |it: &Elimination| {
        let all = EFFORT_A_STATE * it.cost;
        let heavy = all - EFFORT_A_STATE * LIGHT * graph.size() as f64;
        let share = if is_swept { SHARE_BESIDE_SWEEP } else { 1.0 };
        MOST_EFFORT.min((share * heavy).max(all.min(LEAST_EFFORT)) as usize)
    };
    if best
        .as_ref()
        .is_none_or(|it| worth(it) > FILL_AN_ELEMENT * graph.size())
    {
        let by_fill = greedy::order(graph, Score::Fill, limit(&best), budget)?;
        by_fill
            .map(|order| consider(&mut best, &order))
            .transpose()?;
        best = best
            .map(|it| improved(graph, it, worth, budget))
            .transpose()?;
    }
    let is_as_good = |it: &Elimination| {
        best.as_ref()
            .is_some_and(|best| it.width == best.width && it.cost <= 2.0 * best.cost)
    };
    Ok(swept.filter(is_as_good).or(best))
}

/// `worth` gives the steps that may be spent on improving an elimination.
fn improved(
    graph: &Gaifman,
    mut best: Elimination,
    worth: impl Fn(&Elimination) -> usize,
    budget: &Budget,
) -> Result<Elimination, Exhausted> {
    let mut improver = Improver::new(graph, &best, GROWTH, budget)?;
    let (mut spent, mut last_gain, mut reference) = (0, 0, (best.width, best.cost));
    loop {
        let worth = worth(&best);
        if spent >= worth || spent > 2 * last_gain + PATIENCE {
            return Ok(best);
        }
        let stint = (worth - spent).min((PATIENCE / 4).max(64 * graph.size()));
        let found = improver.run(graph, stint, budget)?;
        spent += stint;
        if found.width < reference.0 || found.cost < 0.9 * reference.1 {
            (last_gain, reference) = (spent, (found.width, found.cost));
        }
        if (found.width, found.cost) < (best.width, best.cost) {
            best = found;
        }
    }
}
