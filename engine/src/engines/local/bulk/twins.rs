//! Counts by loops, with one element standing for all of its twins.
//!
//! Two elements are *twins* if they have the same row in every relation of a block, and the block names
//! neither. Swapping them is then an automorphism, so the block has as many solutions with the one for
//! its first variable as with the other. The thousand leaves of a star are one value of the outer loop.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

use crate::engines::local::Rule;
use crate::engines::local::normalise::block::Block;
use crate::engines::local::normalise::database::Tuples;
use crate::engines::local::normalise::form::Head;
use crate::engines::local::query::Query;
use crate::resources::Exhausted;
use crate::structure::Element;

pub(super) fn count(query: &mut Query, block: Block) -> Result<BigUint, Exhausted> {
    let weights = weights(query, &block)?;
    let forest = query.arrange(block)?;
    let (Some(weights), [_], []) = (weights, &forest.trees[..], &forest.conditions[..]) else {
        return query.run(forest, |worker, plan| worker.count_all(&plan.loops));
    };
    query.database().budget.note(Rule::Twins);
    let firsts = weights
        .iter()
        .positions(|&it| it > 0)
        .map(Element::at)
        .collect_vec();
    query.run(forest, |worker, plan| {
        worker.count_weighted(&plan.loops.levels[0], &firsts, &weights)
    })
}

/// For the first of each class of twins, their number, and 0 for the others. `None` if none were found.
fn weights(query: &Query, block: &Block) -> Result<Option<Vec<u32>>, Exhausted> {
    let (forms, database) = (&query.rewriter.forms, query.database());
    if block.variables.len() < 2 || query.definition.vocabulary().has_edge_terms() {
        return Ok(None);
    }
    let literals = forms.within(&block.conjuncts);
    let (mut sets, mut indexes) = (Vec::new(), Vec::new());
    for head in literals.iter().map(|it| it.head).unique() {
        match head {
            Head::True | Head::Equal | Head::Node(_) => {}
            Head::Less | Head::Successor | Head::Below | Head::Closure(_) => return Ok(None),
            Head::Relation(id) => match database.tuples(id) {
                Tuples::Set(_) => sets.push(database.bits(id)?),
                Tuples::Pairs(pairs) if pairs.is_symmetric() => indexes.push(database.rows(id, 0)?),
                Tuples::Pairs(_) => indexes.extend([database.rows(id, 0)?, database.rows(id, 1)?]),
                Tuples::Wide(_) => return Ok(None),
            },
        }
    }
    let named = literals
        .iter()
        .flat_map(|it| &it.arguments)
        .filter_map(|it| it.value());
    let named = named.sorted().dedup().collect_vec();
    let rows = |element: Element| indexes.iter().map(move |it| it.row(element));
    let colours = |element: Element| sets.iter().map(move |it| it.contains(element.index()));
    // Each neighbour of an element with many twins has many neighbours.
    let is_hub =
        |element: &Element| rows(*element).map(<[_]>::len).sum::<usize>() >= query.tuning.hub_from;
    let hash = |&element: &Element| {
        let mut hasher = FxBuildHasher.build_hasher();
        rows(element).for_each(|it| it.hash(&mut hasher));
        colours(element).for_each(|it| it.hash(&mut hasher));
        hasher.finish()
    };
    let size = database.structure.size();
    database.memory.grow(20 * size)?;
    let (mut weights, mut firsts, mut meter) =
        (vec![1_u32; size], HashTable::new(), database.budget.meter());
    for element in database.structure.elements() {
        meter.spend(8)?;
        if rows(element).flatten().all(is_hub) && named.binary_search(&element).is_err() {
            let is_twin =
                |&it: &Element| rows(it).eq(rows(element)) && colours(it).eq(colours(element));
            match firsts.entry(hash(&element), is_twin, hash) {
                Entry::Vacant(entry) => drop(entry.insert(element)),
                Entry::Occupied(first) => {
                    weights[first.get().index()] += 1;
                    weights[element.index()] = 0;
                }
            }
        }
    }
    Ok(weights.contains(&0).then_some(weights))
}
