//! A tree for a graph that has few modules, by the better of two heuristics: a chain in which each
//! element is as like the one before as possible, and an elimination tree of the graph or, if it is
//! dense, of its complement.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Expression, Part, Tree, Views, chain, improve};
use crate::measures::width::Gaifman;
use crate::measures::width::elimination::{each_bag, eliminate};
use crate::resources::{Budget, Exhausted, Meter};
use crate::structure::{Binary, Element};

/// The chain takes cubic time, in bit operations.
const LONGEST_CHAIN: usize = 3000;

/// A tree over the positions in `members` for the subgraph on them; `None` if none with at most
/// `most` classes is found. In a cograph, the first member is in every module that is left.
pub(super) fn arrange(
    members: &[Element],
    views: &Views,
    most: usize,
    budget: &Budget,
) -> Result<Option<Tree>, Exhausted> {
    let size = members.len();
    if size == 2 {
        // The single element goes last, which keeps the tree left-deep.
        return Ok(Some(chain([Element(1), Element(0)])));
    }
    let (memory, meter) = (budget.reserve(32 * size)?, &mut budget.meter());
    let numbers: FxHashMap<Element, Element> =
        members.iter().copied().zip((0..).map(Element)).collect();
    let mut relations = Vec::new();
    for view in views {
        let mut pairs = Vec::new();
        for (&member, from) in members.iter().zip((0..).map(Element)) {
            meter.spend(1 + 4 * view.row(member).len())?;
            pairs.extend(
                view.row(member).iter().filter_map(|other| {
                    Some((from, *numbers.get(other).filter(|&&to| to != from)?))
                }),
            );
        }
        memory.grow(32 * pairs.len())?;
        relations.push(Binary::directed(pairs.iter().copied(), meter)?);
    }
    let views: Vec<_> = relations
        .iter()
        .map(|relation| relation.index(0, meter))
        .try_collect()?;
    let mut best: Option<Expression> = None;
    let is_ideal = |best: &Option<Expression>| best.as_ref().is_some_and(|best| best.classes == 1);
    let mut start = Element(0);
    // The second chain starts where the first ended, which is likely an end of the graph.
    for _ in 0..2 {
        if size <= LONGEST_CHAIN && !is_ideal(&best) {
            let order = likest_first(size, start, &views, meter)?;
            start = order[size - 1];
            improve(&mut best, &chain(order), &views, most, budget)?;
        }
    }
    if !is_ideal(&best)
        && let Some(tree) = elimination_tree(
            size,
            &relations,
            best.as_ref().map_or(most, |best| best.classes),
            budget,
        )?
    {
        improve(&mut best, &tree, &views, most, budget)?;
    }
    Ok(best.map(|best| best.parts.iter().map(Part::leaf).collect()))
}

/// Each next element is one whose neighbours among those left differ least from the last one's.
fn likest_first(
    size: usize,
    start: Element,
    views: &Views,
    meter: &mut Meter,
) -> Result<Vec<Element>, Exhausted> {
    let bits = |row: &[Element]| {
        let mut bits = FixedBitSet::with_capacity(size);
        bits.extend(row.iter().map(|other| other.index()));
        bits
    };
    let rows: Vec<Vec<FixedBitSet>> = (0..size)
        .map(|index| {
            views
                .iter()
                .map(|view| bits(view.row(Element::at(index))))
                .collect()
        })
        .collect();
    let mut left = FixedBitSet::with_capacity(size);
    left.insert_range(..);
    let (mut order, mut next) = (Vec::with_capacity(size), Some(start.index()));
    while let Some(last) = next {
        order.push(Element::at(last));
        left.remove(last);
        meter.spend(size * (1 + views.len() * size / 256))?;
        next = left.ones().min_by_key(|&other| {
            let differences = rows[last].iter().zip(&rows[other]).map(|(a, b)| {
                let words = a.as_slice().iter().zip(b.as_slice()).zip(left.as_slice());
                words
                    .map(|((a, b), left)| ((a ^ b) & left).count_ones())
                    .sum::<u32>()
                    - u32::from(a.contains(other))
            });
            differences.sum::<u32>()
        });
    }
    Ok(order)
}

/// Each element follows the union of its children in an elimination tree of width at most `most`.
fn elimination_tree(
    size: usize,
    relations: &[Binary],
    most: usize,
    budget: &Budget,
) -> Result<Option<Tree>, Exhausted> {
    let meter = &mut budget.meter();
    let mut graph = Gaifman::of_pairs(
        size,
        &relations
            .iter()
            .flat_map(Binary::pairs)
            .filter(|(from, to)| from < to)
            .collect_vec(),
        meter,
    )?;
    if 4 * graph.edge_count() > size * size {
        let absent = graph
            .elements()
            .tuple_combinations()
            .filter(|&(a, b)| !graph.edges().contains(a, b));
        graph = Gaifman::of_pairs(size, &absent.collect_vec(), meter)?;
    }
    let Some(elimination) = eliminate(&graph, most, budget)? else {
        return Ok(None);
    };
    let (mut tree, mut has_child) = (Vec::with_capacity(2 * size), vec![false; size + 1]);
    each_bag(
        &graph,
        &elimination.order,
        usize::MAX,
        budget,
        |position, bag| {
            tree.push(Some(elimination.order[position]));
            tree.extend(has_child[position].then_some(None));
            let parent = bag.first().map_or(size, |&parent| parent as usize);
            tree.extend(std::mem::replace(&mut has_child[parent], true).then_some(None));
            Ok(())
        },
    )?;
    Ok(Some(tree))
}
