//! The partial order that the edges of a poset generate: as [`Chains`] if it is narrow, else as pairs.
//!
//! For the pairs, elements are closed from the top down. Each takes over the sets above its
//! successors, nearest first, and skips a successor that it has already reached, so only covering
//! edges cost anything.

use itertools::Itertools;

use crate::error::Error;
use crate::resources::{Budget, Exhausted, limits};
use crate::structure::{Binary, Chains, Element, Names, Relation};

/// The reflexive transitive closure of `edges`, or an error that shows a cycle.
pub(super) fn partial_order(
    edges: &Binary,
    names: &Names,
    budget: &Budget,
) -> Result<Relation, Error> {
    let _memory = budget.reserve(32 * names.len())?;
    let mut order = top_down(edges, names, budget)?;
    // The pairs win if there are no more of them than the smallest possible index has entries.
    let entries = names.len() as u128 * widest_level(edges, &order) as u128;
    let most = entries.min(limits::TUPLES as u128) as usize;
    if let Some(pairs) = pairs(edges, &order, most, budget)? {
        return Ok(Relation::Binary(pairs));
    }
    limits::chain_index(entries)?;
    order.reverse();
    Ok(Relation::Chains(Chains::new(edges, &order, budget)?))
}

/// The most elements of one height. They are an antichain, so this is at most the width.
fn widest_level(edges: &Binary, top_down: &[Element]) -> usize {
    let (mut heights, mut levels) = (vec![0_u32; top_down.len()], vec![0_u32; top_down.len()]);
    for &element in top_down {
        let higher = edges.successors(element).iter();
        let height = higher.map(|it| heights[it.index()] + 1).max().unwrap_or(0);
        heights[element.index()] = height;
        levels[height as usize] += 1;
    }
    levels.into_iter().max().unwrap_or(0) as usize
}

/// The closure, unless it has more than `most` pairs.
fn pairs(
    edges: &Binary,
    top_down: &[Element],
    most: usize,
    budget: &Budget,
) -> Result<Option<Binary>, Exhausted> {
    let size = top_down.len();
    let (memory, mut meter) = (budget.empty_reservation(), budget.meter());
    let mut turn = vec![0_u32; size];
    for (index, element) in (0..).zip(top_down) {
        turn[element.index()] = index;
    }
    let mut above: Vec<Element> = Vec::new();
    let mut rows = vec![0..0_u32; size];
    let mut reached_from = vec![None; size];
    for &element in top_down {
        let start = above.len();
        above.push(element);
        let successors = edges.successors(element).iter();
        for successor in successors
            .sorted_unstable_by_key(|next| turn[next.index()])
            .rev()
        {
            if reached_from[successor.index()] == Some(element) {
                continue;
            }
            let row = rows[successor.index()].clone();
            meter.spend(row.len())?;
            for index in row {
                let higher = above[index as usize];
                if reached_from[higher.index()].replace(element) != Some(element) {
                    above.push(higher);
                }
            }
        }
        if above.len() > most {
            return Ok(None);
        }
        memory.grow(2 * size_of_val(&above[start..]))?;
        rows[element.index()] = start as u32..above.len() as u32;
    }
    let pairs = rows.iter().enumerate().flat_map(|(index, row)| {
        let row = &above[row.start as usize..row.end as usize];
        row.iter().map(move |&higher| (Element::at(index), higher))
    });
    Binary::directed(pairs, &mut meter).map(Some)
}

/// The elements, each after all of its successors.
fn top_down(edges: &Binary, names: &Names, budget: &Budget) -> Result<Vec<Element>, Error> {
    let mut meter = budget.meter();
    let elements = (0..names.len()).map(Element::at);
    let mut open: Vec<u32> = elements
        .clone()
        .map(|x| edges.successors(x).len() as u32)
        .collect();
    let mut sorted: Vec<Element> = elements.clone().filter(|x| open[x.index()] == 0).collect();
    let predecessors = edges.index(1, &mut meter)?;
    let mut next = 0;
    while let Some(&element) = sorted.get(next) {
        next += 1;
        for &lower in predecessors.row(element) {
            meter.tick()?;
            open[lower.index()] -= 1;
            if open[lower.index()] == 0 {
                sorted.push(lower);
            }
        }
    }
    let stuck = |element: &Element| open[element.index()] > 0;
    let Some(start) = elements.into_iter().find(stuck) else {
        return Ok(sorted);
    };
    // Every stuck element has a stuck successor, so this walk must return to itself.
    let step = |element: &Element| edges.successors(*element).iter().copied().find(stuck);
    let mut seen = vec![false; names.len()];
    let mut walk = std::iter::successors(Some(start), step);
    let on_cycle = walk
        .find(|x| std::mem::replace(&mut seen[x.index()], true))
        .unwrap_or(start);
    let rest = std::iter::successors(step(&on_cycle), step).take_while(|&x| x != on_cycle);
    let mut shown: Vec<_> = [on_cycle]
        .into_iter()
        .chain(rest)
        .take(7)
        .map(|x| names.name(x))
        .collect();
    if let Some(last) = shown.get_mut(6) {
        *last = "…".into();
    }
    Err(Error::InvalidStructure(format!(
        "a poset has no cycles, but its edges form `{} -> {}`",
        shown.join(" -> "),
        shown[0]
    )))
}
