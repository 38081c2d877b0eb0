//! The partial order that the edges of a poset generate.
//!
//! Elements are closed from the top down. Each takes over the sets above its successors, nearest
//! first, and skips a successor that it has already reached, so only covering edges cost anything.

use itertools::Itertools;

use super::{Binary, Element, Names};
use crate::budget::Budget;
use crate::error::Error;
use crate::limits;

/// The reflexive transitive closure of `edges`, or an error that shows a cycle.
pub(super) fn partial_order(
    edges: &Binary,
    names: &Names,
    budget: &Budget,
) -> Result<Binary, Error> {
    let size = names.len();
    let memory = budget.reserve(32 * size)?;
    let mut meter = budget.meter();
    let top_down = top_down(edges, names, budget)?;
    let mut turn = vec![0_u32; size];
    for (index, element) in (0..).zip(&top_down) {
        turn[element.index()] = index;
    }
    let mut above: Vec<Element> = Vec::new();
    let mut rows = vec![0..0_u32; size];
    let mut reached_from = vec![None; size];
    for &element in &top_down {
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
        limits::tuples(above.len() as u128)?;
        memory.grow(2 * size_of_val(&above[start..]))?;
        rows[element.index()] = start as u32..above.len() as u32;
    }
    let pairs = rows.iter().enumerate().flat_map(|(index, row)| {
        let row = &above[row.start as usize..row.end as usize];
        row.iter().map(move |&higher| (Element::at(index), higher))
    });
    Ok(Binary::directed(pairs, &mut meter)?)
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
