//! Improves an elimination order, one region of its tree at a time.
//!
//! A *region* is a connected piece of the elimination tree around a large bag. What hangs below it only leaves
//! cliques on it, and what is above only sees the bag of its top. So its elements can be eliminated again in any
//! order, and no other bag changes. The new order is greedy with some chance, and is kept unless its bags cost
//! more or are wider. A bag of b elements costs `growth` to the power b.

use std::collections::BinaryHeap;

use itertools::Itertools;

use super::{Elimination, each_bag};
use crate::measures::gaifman::Gaifman;
use crate::measures::width::small::{self, Set, members};
use crate::primitives::Random;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

const NONE: u32 = u32::MAX;

/// The new orders that are tried for one region.
const ATTEMPTS: usize = 3;

pub(crate) struct Improver {
    bags: Vec<Vec<u32>>,
    parents: Vec<u32>,
    children: Vec<Vec<u32>>,
    /// By the size of a bag.
    costs: Vec<f64>,
    random: Random,
    /// For each element, its number in the present region or the bag of its top.
    numbers: Vec<u32>,
}

/// Elements of a region in their order, each with its bag.
type Solution = Vec<(usize, Set)>;

impl Improver {
    pub(crate) fn new(
        graph: &Gaifman,
        start: &Elimination,
        growth: f64,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (size, order) = (graph.size(), &start.order);
        let mut improver = Self {
            bags: vec![Vec::new(); size],
            parents: vec![NONE; size],
            children: vec![Vec::new(); size],
            costs: (0..=start.width.max(small::MOST))
                .map(|it| growth.powi(it as i32))
                .collect(),
            random: Random::default(),
            numbers: vec![NONE; size],
        };
        let memory = budget.reserve(64 * size)?;
        each_bag(graph, order, usize::MAX, budget, |position, bag| {
            let element = order[position].0;
            improver.bags[element as usize] = bag.iter().map(|&at| order[at as usize].0).collect();
            if let Some(&parent) = bag.first() {
                improver.attach(element, order[parent as usize].0);
            }
            memory.grow(4 * bag.len())
        })?;
        Ok(improver)
    }

    fn attach(&mut self, child: u32, parent: u32) {
        self.parents[child as usize] = parent;
        if parent != NONE {
            self.children[parent as usize].push(child);
        }
    }

    /// Goes on for about `steps` steps of a few nanoseconds, and returns the order that it has then.
    pub(crate) fn run(
        &mut self,
        graph: &Gaifman,
        steps: usize,
        budget: &Budget,
    ) -> Result<Elimination, Exhausted> {
        let (mut meter, size) = (budget.meter(), self.bags.len());
        let (mut spent, mut sums, mut due) = (0, Vec::<f64>::new(), 0);
        while spent < steps && size > 0 {
            if spent >= due {
                sums = self.bags.iter().map(|it| self.costs[it.len()]).collect();
                (1..size).for_each(|at| sums[at] += sums[at - 1]);
                due = spent + 64 * size;
            }
            let drawn = self.random.fraction() * sums[size - 1];
            let centre = sums.partition_point(|&it| it < drawn).min(size - 1);
            let own = 256 + self.improve_around(graph, centre as u32);
            meter.spend(own)?;
            spent += own;
        }
        let mut order = (0..size as u32)
            .filter(|&it| self.parents[it as usize] == NONE)
            .collect_vec();
        for at in 0..size {
            order.extend_from_slice(&self.children[order[at] as usize]);
        }
        let order = order.into_iter().rev().map(Element).collect_vec();
        Elimination::of(graph, &order, usize::MAX, budget)?.ok_or(Exhausted::Memory)
    }

    /// The elements of a region around `centre`, and its top. Large bags are taken in first.
    fn region(&mut self, centre: u32) -> (Vec<u32>, u32) {
        let own = self.bags[centre as usize].len();
        let wanted = own / 2
            + 4
            + self
                .random
                .below(small::MOST)
                .min(self.random.below(small::MOST));
        let (mut region, mut top) = (Vec::new(), centre);
        let mut queue = BinaryHeap::from([(0, centre, NONE)]);
        while let Some((_, element, from)) = queue.pop().filter(|_| region.len() < wanted) {
            let next_top = if element == self.parents[top as usize] {
                element
            } else {
                top
            };
            if region.len() + 1 + self.bags[next_top as usize].len() > small::MOST {
                continue;
            }
            top = next_top;
            region.push(element);
            let around = self.children[element as usize]
                .iter()
                .chain([&self.parents[element as usize]]);
            for &other in around.filter(|&&it| it != from && it != NONE) {
                queue.push((
                    4 * self.bags[other as usize].len() + self.random.below(8),
                    other,
                    element,
                ));
            }
        }
        (region, top)
    }

    /// Returns the steps that it took.
    fn improve_around(&mut self, graph: &Gaifman, centre: u32) -> usize {
        let (region, top) = self.region(centre);
        let elements = [&region[..], &self.bags[top as usize]].concat();
        if region.len() < 2 {
            return 0;
        }
        (elements.iter().zip(0..)).for_each(|(&it, number)| self.numbers[it as usize] = number);
        let number = |element: u32| self.numbers[element as usize] as usize;
        let below = region.iter().flat_map(|&it| &self.children[it as usize]);
        let hanging = below
            .copied()
            .filter(|&it| number(it) == NONE as usize)
            .collect_vec();
        let (mut links, mut steps) = (vec![0; elements.len()], 0);
        for &element in hanging.iter().chain([&top]) {
            let bag = self.bags[element as usize].iter();
            let clique = bag.fold(0, |all: Set, &it| all | 1 << number(it));
            members(clique).for_each(|it| links[it] |= clique & !(1 << it));
            steps += 16 + 4 * self.bags[element as usize].len();
        }
        for (at, &element) in region.iter().enumerate() {
            for &other in &self.bags[element as usize] {
                if graph.edges().contains(Element(element), Element(other)) {
                    small::link(&mut links, at, number(other));
                }
                steps += 8;
            }
        }
        let sizes = region.iter().map(|&it| self.bags[it as usize].len());
        let (mut cost, widest) =
            sizes.fold((0.0, 0), |all, it| (all.0 + self.costs[it], all.1.max(it)));
        let mut best = None;
        for _ in 0..ATTEMPTS {
            if let Some((own, solution)) =
                self.attempt(links.clone(), region.len(), cost, widest, &mut steps)
            {
                (cost, best) = (own, Some(solution));
            }
        }
        if let Some(solution) = best {
            self.replace(&elements, top, &hanging, &solution);
        }
        elements
            .iter()
            .for_each(|&it| self.numbers[it as usize] = NONE);
        steps
    }

    /// Eliminates the first `count` vertices greedily, unless that costs more than `most` or has a wider bag.
    fn attempt(
        &mut self,
        mut links: Vec<Set>,
        count: usize,
        most: f64,
        widest: usize,
        steps: &mut usize,
    ) -> Option<(f64, Solution)> {
        let (share, chance) = (self.random.fraction() * 2.0, self.random.fraction().powi(2));
        let mut open = small::first(count);
        let (mut stale, mut keys) = (open, vec![0.0; count]);
        let (mut cost, mut solution) = (0.0, Solution::with_capacity(count));
        while open != 0 {
            for at in members(stale & open) {
                let degree = links[at].count_ones() as usize;
                *steps += 8 + 2 * degree.min(widest);
                keys[at] = if degree > widest {
                    f64::INFINITY
                } else {
                    let fill = small::fill(&links, at) as f64;
                    let noise =
                        1.0 + chance * self.random.fraction() + 1e-3 * self.random.fraction();
                    noise * fill / (1.0 + share * degree as f64)
                };
            }
            *steps += open.count_ones() as usize;
            let next = members(open).min_by(|&a, &b| keys[a].total_cmp(&keys[b]))?;
            let bag = links[next];
            cost += self.costs[bag.count_ones() as usize];
            if keys[next].is_infinite() || cost > most * (1.0 + 1e-12) {
                return None;
            }
            // A new edge lowers the fill of the common neighbours of its ends.
            let (mut once, mut twice) = (0, 0);
            for at in members(bag) {
                let before = links[at] & !(1 << next);
                links[at] = before | bag & !(1 << at);
                if links[at] != before {
                    (once, twice) = (once | before, twice | once & before);
                }
            }
            (open, stale) = (open & !(1 << next), bag | twice);
            solution.push((next, bag));
        }
        Some((cost, solution))
    }

    fn replace(&mut self, elements: &[u32], top: u32, hanging: &[u32], solution: &Solution) {
        let above = self.parents[top as usize];
        if above != NONE {
            self.children[above as usize].retain(|&it| it != top);
        }
        let mut ranks = vec![usize::MAX; elements.len()];
        for (rank, &(at, bag)) in solution.iter().enumerate() {
            ranks[at] = rank;
            self.bags[elements[at] as usize] = members(bag).map(|it| elements[it]).collect();
            self.children[elements[at] as usize].clear();
        }
        for &element in elements[..solution.len()].iter().chain(hanging) {
            let bag = self.bags[element as usize].iter();
            let first = bag
                .map(|&it| ranks[self.numbers[it as usize] as usize])
                .min();
            let parent = first.and_then(|rank| solution.get(rank));
            self.attach(element, parent.map_or(above, |it| elements[it.0]));
        }
    }
}
