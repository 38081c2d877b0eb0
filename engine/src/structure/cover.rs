//! Covers a poset with as few chains as its width (Dilworth's theorem).
//!
//! A cover is a matching of elements to higher ones, and a largest matching has the fewest chains
//! (Fulkerson). It is found as a flow along the generating edges, which may pass through elements,
//! so the transitive closure is never built. Each phase grows a breadth-first tree from the top of
//! every chain at once, costs linear time, and joins at least one pair of chains.

use super::{Binary, Element};
use crate::resources::{Budget, Exhausted, Meter};

const NONE: u32 = u32::MAX;

/// Chains that hold every element once, each from bottom to top.
#[derive(Debug, Default)]
pub(crate) struct Cover {
    /// The chains, one after another.
    pub(crate) sequence: Vec<Element>,
    /// Where each chain starts, and where the last ends.
    pub(crate) starts: Vec<u32>,
}

impl Cover {
    /// For the order that `edges` generate. `bottom_up` has each element before its successors.
    /// Loops are ignored.
    pub(super) fn minimum(
        edges: &Binary,
        bottom_up: &[Element],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let _memory = budget.reserve(80 * bottom_up.len() + 20 * edges.len())?;
        let meter = &mut budget.meter();
        let mut flow = Flow::new(edges, bottom_up.len(), meter)?;
        flow.match_neighbours(bottom_up, meter)?;
        while flow.augment(meter)? {}
        flow.into_cover(bottom_up, meter)
    }

    pub(crate) fn width(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub(crate) fn chains(&self) -> impl Iterator<Item = &[Element]> {
        let bounds = self.starts.windows(2);
        bounds.map(|bounds| &self.sequence[bounds[0] as usize..bounds[1] as usize])
    }
}

/// A unit of flow leaves an element and enters the next of its chain.
struct Flow {
    /// The edges from element i are those from `first[i]` up to `first[i + 1]`.
    first: Vec<u32>,
    ends: Vec<[u32; 2]>,
    /// The edges into an element, as a list through `next_in`.
    first_in: Vec<u32>,
    next_in: Vec<u32>,
    along: Vec<u32>,
    through: Vec<u32>,
    is_bottom: Vec<bool>,
    is_top: Vec<bool>,
}

/// Node 2i is where flow enters element i, and node 2i + 1 where it leaves.
#[derive(Clone, Copy)]
struct Visit {
    /// The element at the root of the tree.
    root: u32,
    parent: u32,
    /// The edge from the parent, or [`NONE`] for the step through an element.
    edge: u32,
}

impl Flow {
    fn new(edges: &Binary, size: usize, meter: &mut Meter) -> Result<Self, Exhausted> {
        let (mut first, mut ends) = (vec![0], Vec::with_capacity(edges.len()));
        let (mut first_in, mut next_in) = (vec![NONE; size], Vec::with_capacity(edges.len()));
        for from in (0..size).map(Element::at) {
            meter.spend(1 + edges.successors(from).len())?;
            for to in edges.successors(from).iter().filter(|&&to| to != from) {
                next_in.push(first_in[to.index()]);
                first_in[to.index()] = ends.len() as u32;
                ends.push([from.0, to.0]);
            }
            first.push(ends.len() as u32);
        }
        Ok(Self {
            along: vec![0; ends.len()],
            first,
            ends,
            first_in,
            next_in,
            through: vec![0; size],
            is_bottom: vec![true; size],
            is_top: vec![true; size],
        })
    }

    fn edges_from(&self, element: usize) -> std::ops::Range<usize> {
        self.first[element] as usize..self.first[element + 1] as usize
    }

    fn match_neighbours(&mut self, order: &[Element], meter: &mut Meter) -> Result<(), Exhausted> {
        for element in order.iter().map(|element| element.index()) {
            let mut edges = self.edges_from(element);
            meter.spend(1 + edges.len())?;
            if let Some(edge) = edges.find(|&edge| self.is_bottom[self.ends[edge][1] as usize]) {
                self.along[edge] = 1;
                self.is_top[element] = false;
                self.is_bottom[self.ends[edge][1] as usize] = false;
            }
        }
        Ok(())
    }

    /// One phase. Tells whether it joined any chains.
    fn augment(&mut self, meter: &mut Meter) -> Result<bool, Exhausted> {
        let size = self.through.len();
        let mut visits: Vec<Option<Visit>> = vec![None; 2 * size];
        let mut queue = Vec::new();
        for root in (0..size as u32).filter(|&root| self.is_top[root as usize]) {
            let (parent, edge) = (NONE, NONE);
            visits[2 * root as usize + 1] = Some(Visit { root, parent, edge });
            queue.push(2 * root + 1);
        }
        let (mut next, mut has_joined) = (0, false);
        while let Some(&node) = queue.get(next) {
            next += 1;
            meter.spend(4)?;
            let element = node as usize / 2;
            let root = visits[node as usize].map_or(NONE, |visit| visit.root);
            if !self.is_top[root as usize] {
                continue;
            }
            if node % 2 == 0 && self.is_bottom[element] {
                self.push_to(node, &visits, meter)?;
                (self.is_top[root as usize], self.is_bottom[element]) = (false, false);
                has_joined = true;
                continue;
            }
            let mut reach = |other: u32, edge: u32| {
                let parent = node;
                if visits[other as usize].is_none() {
                    visits[other as usize] = Some(Visit { root, parent, edge });
                    queue.push(other);
                }
                meter.tick()
            };
            if node % 2 == 0 || self.through[element] > 0 {
                reach(node ^ 1, NONE)?;
            }
            if node % 2 == 1 {
                for edge in self.edges_from(element) {
                    reach(2 * self.ends[edge][1], edge as u32)?;
                }
                continue;
            }
            let mut edge = self.first_in[element];
            while edge != NONE {
                if self.along[edge as usize] > 0 {
                    reach(2 * self.ends[edge as usize][0] + 1, edge)?;
                }
                edge = self.next_in[edge as usize];
            }
        }
        Ok(has_joined)
    }

    /// Sends a unit from the root of a tree to `node`.
    fn push_to(
        &mut self,
        mut node: u32,
        visits: &[Option<Visit>],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        while let Some(visit) = visits[node as usize].filter(|visit| visit.parent != NONE) {
            meter.tick()?;
            match (visit.edge, node % 2) {
                (NONE, 1) => self.through[node as usize / 2] += 1,
                (NONE, _) => self.through[node as usize / 2] -= 1,
                (edge, 0) => self.along[edge as usize] += 1,
                (edge, _) => self.along[edge as usize] -= 1,
            }
            node = visit.parent;
        }
        Ok(())
    }

    /// Carries the unfinished chains upwards along the flow.
    fn into_cover(self, bottom_up: &[Element], meter: &mut Meter) -> Result<Cover, Exhausted> {
        let size = bottom_up.len();
        // The chains that wait at an element, each by its top so far, as a list through `behind`.
        let (mut waiting, mut behind) = (vec![NONE; size], vec![NONE; size]);
        let mut above = vec![NONE; size];
        for element in bottom_up.iter().map(|element| element.index()) {
            let mut top = waiting[element];
            if !self.is_bottom[element] {
                above[top as usize] = element as u32;
                top = behind[top as usize];
            }
            if !self.is_top[element] {
                behind[element] = top;
                top = element as u32;
            }
            for edge in self.edges_from(element) {
                meter.spend(1 + self.along[edge] as usize)?;
                let queue = &mut waiting[self.ends[edge][1] as usize];
                for _ in 0..self.along[edge] {
                    let rest = std::mem::replace(&mut behind[top as usize], *queue);
                    (*queue, top) = (top, rest);
                }
            }
        }
        let mut cover = Cover {
            sequence: Vec::with_capacity(size),
            starts: vec![0],
        };
        for mut member in (0..size as u32).filter(|&bottom| self.is_bottom[bottom as usize]) {
            while member != NONE {
                meter.tick()?;
                cover.sequence.push(Element(member));
                member = above[member as usize];
            }
            cover.starts.push(cover.sequence.len() as u32);
        }
        Ok(cover)
    }
}
