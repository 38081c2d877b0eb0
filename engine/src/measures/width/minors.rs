//! A lower bound on the treewidth, from minors with added edges (Bodlaender, Koster and Wolle, "Contraction and
//! treewidth lower bounds", 2006).
//!
//! Suppose that the treewidth is at most k. Then so is that of each minor. It also stays so if an edge is added
//! between two vertices that more than k disjoint paths join, since no bag can separate those. And each graph of
//! treewidth at most k has a vertex of degree at most k. So if contracting and adding such edges leads to a graph
//! whose least degree is above k, the treewidth is above k.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Gaifman;
use super::small::{self, Set, members};
use crate::primitives::Random;
use crate::resources::{Budget, Exhausted, Meter};

/// The steps, of a few nanoseconds each, after which the search for a higher bound ends.
const EFFORT: usize = 40_000_000;

/// The small minors that are tried for one that is made of the whole graph.
const ATTEMPTS: usize = 4;

/// The search ends at `upper`, which is at least the treewidth.
pub(crate) fn lower_bound(
    graph: &Gaifman,
    upper: usize,
    budget: &Budget,
) -> Result<usize, Exhausted> {
    let _memory = budget.reserve(128 * graph.size() + 32 * graph.edge_count())?;
    let mut search = Search {
        random: Random::default(),
        meter: budget.meter(),
        steps: 0,
        bound: 0,
    };
    let effort = EFFORT.min(20_000 * graph.size());
    loop {
        let minor = search.small_minor(graph)?;
        for _ in 0..ATTEMPTS {
            while search.bound < upper && search.exceeds(minor.clone(), search.bound)? {
                search.bound += 1;
            }
            if search.bound >= upper || search.steps > effort {
                return Ok(search.bound);
            }
        }
    }
}

struct Search<'a> {
    random: Random,
    meter: Meter<'a>,
    steps: usize,
    bound: usize,
}

impl Search<'_> {
    fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps += steps;
        self.meter.spend(steps)
    }

    /// Contracts a vertex of least degree into the neighbour that shares the fewest neighbours with it, until
    /// few are left. The least degrees on the way raise the bound.
    fn small_minor(&mut self, graph: &Gaifman) -> Result<Vec<Set>, Exhausted> {
        let own = |it| graph.neighbours(it).iter().map(|it| it.index()).collect();
        let mut neighbours: Vec<FxHashSet<usize>> = graph.elements().map(own).collect();
        let ties = neighbours
            .iter()
            .map(|_| self.random.below(1 << 30))
            .collect_vec();
        let key = |neighbours: &[FxHashSet<usize>], at: usize| (neighbours[at].len(), ties[at], at);
        let mut queue: BTreeSet<_> = (0..graph.size()).map(|at| key(&neighbours, at)).collect();
        while queue.len() > small::MOST
            && let Some((degree, _, vertex)) = queue.pop_first()
        {
            self.spend(64 * degree + 2 * degree * degree.min(32) + 32)?;
            self.bound = self.bound.max(degree);
            let around = std::mem::take(&mut neighbours[vertex]);
            let shared = |other: usize| {
                around
                    .iter()
                    .take(32)
                    .filter(|it| neighbours[other].contains(it))
                    .count()
            };
            let Some(&into) = around
                .iter()
                .min_by_key(|&&it| (shared(it), key(&neighbours, it)))
            else {
                continue;
            };
            around
                .iter()
                .for_each(|&it| _ = queue.remove(&key(&neighbours, it)));
            for &other in &around {
                neighbours[other].remove(&vertex);
                if other != into {
                    neighbours[other].insert(into);
                    neighbours[into].insert(other);
                }
            }
            queue.extend(around.iter().map(|&it| key(&neighbours, it)));
        }
        let left = queue.into_iter().map(|it| it.2).sorted().collect_vec();
        let number = |vertex: &usize| left.partition_point(|it| it < vertex);
        let set = |&at: &usize| {
            neighbours[at]
                .iter()
                .fold(0, |all: Set, it| all | 1 << number(it))
        };
        Ok(left.iter().map(set).collect())
    }

    /// Whether one run of contractions shows that the treewidth of `links` is above `most`.
    fn exceeds(&mut self, mut links: Vec<Set>, most: usize) -> Result<bool, Exhausted> {
        self.spend(64)?;
        let mut left = small::first(links.len());
        let (mut due, favours_small) = (links.len(), self.random.below(2) == 0);
        while left.count_ones() as usize > most + 1 {
            if left.count_ones() as usize <= due {
                due = left.count_ones() as usize * 15 / 16;
                self.add_edges(&mut links, left, most)?;
            }
            self.spend(4 * left.count_ones() as usize)?;
            let degree = |at: usize| links[at].count_ones() as usize;
            let vertex = members(left).min_by_key(|&at| (degree(at), self.random.below(1024)));
            let Some(vertex) = vertex.filter(|&at| degree(at) <= most) else {
                return Ok(true);
            };
            let around = links[vertex];
            let into = members(around).min_by_key(|&at| {
                let own = usize::from(favours_small) * degree(at);
                (
                    (links[at] & around).count_ones(),
                    own,
                    self.random.below(1024),
                )
            });
            left &= !(1 << vertex);
            for other in members(around) {
                links[other] &= left;
                into.filter(|&it| it != other)
                    .inspect(|&it| small::link(&mut links, it, other));
            }
        }
        Ok(false)
    }

    fn add_edges(&mut self, links: &mut [Set], left: Set, most: usize) -> Result<(), Exhausted> {
        loop {
            let heavy = members(left)
                .filter(|&at| links[at].count_ones() as usize > most)
                .collect_vec();
            let mut has_added = false;
            for (a, b) in heavy.into_iter().tuple_combinations() {
                if links[a] >> b & 1 == 0 && self.has_paths(links, [a, b], most + 1)? {
                    small::link(links, a, b);
                    has_added = true;
                }
            }
            if !has_added {
                return Ok(());
            }
        }
    }

    /// Whether it finds `count` paths between the `ends`, which are not adjacent, with no inner vertex in common.
    /// It takes a shortest path each time, and may miss some.
    fn has_paths(
        &mut self,
        links: &[Set],
        [from, to]: [usize; 2],
        count: usize,
    ) -> Result<bool, Exhausted> {
        let mut used: Set = 1 << from | 1 << to;
        let mut layers: Vec<Set> = Vec::new();
        for _ in 0..count {
            let (mut layer, mut seen) = (links[from] & !used, used);
            while layer & links[to] == 0 {
                if layer == 0 {
                    return Ok(false);
                }
                seen |= layer;
                layers.push(layer);
                self.spend(4 + 2 * layer.count_ones() as usize)?;
                layer = members(layer).fold(0, |all, it| all | links[it]) & !seen;
            }
            let mut at = to;
            for layer in [layer].into_iter().chain(layers.drain(..).rev()) {
                at = (layer & links[at]).trailing_zeros() as usize;
                used |= 1 << at;
            }
            self.spend(8)?;
        }
        Ok(true)
    }
}
