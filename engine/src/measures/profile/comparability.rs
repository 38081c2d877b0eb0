//! Measures the Gaifman graph of a narrow poset from its chains, when it is too large to list.
//!
//! The neighbours of an element are at most two runs on each chain, so peeling by least degree takes
//! O(w log n) an element on a segment tree.

use std::ops::Range;

use super::{Interval, Profile};
use crate::primitives::Partition;
use crate::resources::{Budget, Exhausted};
use crate::structure::{Chains, Element};

pub(super) fn profile(chains: &Chains, budget: &Budget) -> Result<Profile, Exhausted> {
    let size = chains.size();
    let (_memory, mut meter) = (budget.reserve(48 * size)?, budget.meter());
    let elements = (0..size).map(|position| chains.order().at(position));
    // Each has the element itself twice.
    let runs = |element: Element| {
        (0..chains.width()).flat_map(move |chain| {
            let (span, [below, above]) = (
                chains.span(chain),
                [chains.below(element), chains.above(element)],
            );
            [
                span.start..below[chain] as usize,
                above[chain] as usize..span.end,
            ]
        })
    };
    let (mut parts, mut components) = (Partition::new(size), size);
    let mut degrees = Vec::with_capacity(size);
    for element in elements {
        meter.spend(8 * chains.width())?;
        degrees.push(runs(element).map(|run| run.len()).sum::<usize>() - 2);
        let joins = |higher: &Element| parts.unite(element.index(), higher.index());
        components -= chains.next_above(element).filter(joins).count();
    }
    let (mut left, mut degeneracy) = (Degrees::new(&degrees), 0);
    for _ in 0..size {
        meter.spend(64 * chains.width())?;
        let (position, degree) = left.least();
        degeneracy = degeneracy.max(degree);
        left.add(position..position + 1, Degrees::GONE);
        runs(chains.order().at(position)).for_each(|run| left.add(run, -1));
    }
    Ok(Profile {
        edges: chains.len() - size,
        components,
        max_degree: degrees.into_iter().max().unwrap_or(0),
        degeneracy,
        // All but an antichain, with one member of that, make each bag.
        treewidth: Interval {
            lower: degeneracy,
            upper: size - chains.width(),
        },
        cliquewidth: Interval {
            lower: if chains.len() > size { 2 } else { size.min(1) },
            upper: size,
        },
        colouring: [
            degeneracy + 1,
            size - chains.width() + 1,
            size - chains.width() + 1,
        ],
        poset_width: None,
    })
}

/// Numbers with additions to ranges. A node holds its least number, less that of its parent.
struct Degrees(Vec<i32>);

impl Degrees {
    /// More than any degree, even after every neighbour has gone.
    const GONE: i32 = 1 << 29;

    fn new(degrees: &[usize]) -> Self {
        let leaves = degrees.len().next_power_of_two();
        let mut tree = Self(vec![0; leaves]);
        tree.0.extend(degrees.iter().map(|&degree| degree as i32));
        tree.0.resize(2 * leaves, Self::GONE);
        (1..leaves).rev().for_each(|node| tree.lift(node));
        tree
    }

    fn lift(&mut self, node: usize) {
        let least = self.0[2 * node].min(self.0[2 * node + 1]);
        self.0[2 * node] -= least;
        self.0[2 * node + 1] -= least;
        self.0[node] += least;
    }

    /// A position with the least number, and that number.
    fn least(&self) -> (usize, usize) {
        let (leaves, mut node) = (self.0.len() / 2, 1);
        while node < leaves {
            node = 2 * node + usize::from(self.0[2 * node] > 0);
        }
        (node - leaves, self.0[1] as usize)
    }

    fn add(&mut self, range: Range<usize>, amount: i32) {
        if range.is_empty() {
            return;
        }
        let leaves = self.0.len() / 2;
        let (mut start, mut end) = (leaves + range.start, leaves + range.end);
        let mut borders = [start / 2, (end - 1) / 2];
        while start < end {
            if start % 2 == 1 {
                self.0[start] += amount;
            }
            if end % 2 == 1 {
                self.0[end - 1] += amount;
            }
            (start, end) = (start.div_ceil(2), end / 2);
        }
        while borders[0] > 0 {
            borders.into_iter().for_each(|node| self.lift(node));
            borders = borders.map(|node| node / 2);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Builder, Family, Kind};

    #[test]
    fn chains_measure_a_poset_as_its_pairs_do() {
        let budget = Budget::default();
        for seed in 0..60 {
            let (size, edges) = (30, 40 + 3 * seed);
            let family = Family::Random { size, edges, seed };
            let poset = Builder::family(Kind::Poset, family, &budget).unwrap();
            let poset = poset.finish().unwrap().with_chains();
            let listed = poset.profile(&budget).unwrap();
            let found = profile(poset.chains().unwrap(), &budget).unwrap();
            let exact = |it: &Profile| {
                [
                    it.edges,
                    it.components,
                    it.max_degree,
                    it.degeneracy,
                    it.colouring[0],
                ]
            };
            assert_eq!(exact(&found), exact(&listed));
            assert!(found.treewidth.upper >= listed.treewidth.lower);
        }
    }
}
