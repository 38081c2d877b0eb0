//! Gates for reachability.
//!
//! A *network* is a digraph with a start node, and with a bit on each arc that says whether the arc is
//! *open*. A node is *reached* if open arcs lead to it from the start. The gates take space that is linear
//! in the network; [`paths`](crate::engines::sat::search::paths) tells how the solver deals with them.

use std::collections::VecDeque;
use std::rc::Rc;

use itertools::Itertools;

use super::{Bit, Circuit, Gate};
use crate::resources::Exhausted;

/// The node at which all paths start.
pub(crate) const START: u32 = 0;

/// The distance of a node to which no path leads, whichever arcs are open.
const NO_PATH: u32 = u32::MAX;

/// The fields are in this order so that arcs are sorted by their heads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Arc {
    pub(crate) head: u32,
    pub(crate) tail: u32,
    pub(crate) is_open: Bit,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Network {
    pub(crate) nodes: usize,
    /// The head and the tail of each arc, in ascending order.
    ends: Box<[[u32; 2]]>,
    pub(super) bits: Box<[Bit]>,
}

impl Network {
    fn arc(&self, at: usize) -> Arc {
        let ([head, tail], is_open) = (self.ends[at], self.bits[at]);
        Arc {
            head,
            tail,
            is_open,
        }
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = Arc> {
        (0..self.ends.len()).map(|at| self.arc(at))
    }

    pub(crate) fn arcs_into(&self, node: u32) -> impl Iterator<Item = Arc> {
        let first = self.ends.partition_point(|&[head, _]| head < node);
        let later = (first..self.ends.len()).map(|at| self.arc(at));
        later.take_while(move |arc| arc.head == node)
    }

    /// Its arcs with other bits.
    pub(super) fn arcs_with(&self, bits: &[Bit]) -> Vec<Arc> {
        let pairs = self.arcs().zip(bits);
        pairs
            .map(|(arc, &is_open)| Arc { is_open, ..arc })
            .collect()
    }
}

impl Circuit<'_> {
    /// For each of the `nodes`, whether it is reached. That is a constant if the constant arcs settle it.
    pub(crate) fn reach(
        &mut self,
        nodes: usize,
        mut arcs: Vec<Arc>,
    ) -> Result<Vec<Bit>, Exhausted> {
        arcs.retain(|arc| arc.is_open != Bit::FALSE && arc.head != arc.tail);
        let distances = self.distances(nodes, &arcs, START)?;
        let value = |node: u32| match distances[node as usize] {
            0 => Some(true),
            NO_PATH => Some(false),
            _ => None,
        };
        arcs.retain(|arc| value(arc.head).is_none() && value(arc.tail) != Some(false));
        for arc in arcs.iter_mut().filter(|arc| value(arc.tail).is_some()) {
            arc.tail = START;
        }
        arcs.sort_unstable();
        arcs.dedup();
        let mut bits = (0..nodes as u32)
            .map(|node| Bit::constant(value(node) == Some(true)))
            .collect_vec();
        if !arcs.is_empty() {
            let network = self.intern(Gate::Network(Rc::new(Network {
                nodes,
                ends: arcs.iter().map(|arc| [arc.head, arc.tail]).collect(),
                bits: arcs.iter().map(|arc| arc.is_open).collect(),
            })))?;
            for node in arcs.iter().map(|arc| arc.head).dedup() {
                bits[node as usize] = self.intern(Gate::Reached(network, node))?;
            }
        }
        Ok(bits)
    }

    /// The network of a [`Gate::Network`].
    pub(crate) fn network(&self, gate: Bit) -> Rc<Network> {
        let Gate::Network(network) = self.gate(gate) else {
            unreachable!("a node is reached in a network");
        };
        network.clone()
    }

    /// Whether one of these `arcs` of a `network` is open and has its tail reached.
    pub(crate) fn is_crossed(
        &mut self,
        network: Bit,
        arcs: impl IntoIterator<Item = Arc>,
    ) -> Result<Bit, Exhausted> {
        let mut cases = Vec::new();
        for arc in arcs {
            let is_reached = match arc.tail {
                START => Bit::TRUE,
                tail => self.intern(Gate::Reached(network, tail))?,
            };
            cases.push(self.and([is_reached, arc.is_open])?);
        }
        self.or(cases)
    }

    /// For each node, the least number of arcs other than true ones on a path to it from `origin`.
    pub(crate) fn distances(
        &mut self,
        nodes: usize,
        arcs: &[Arc],
        origin: u32,
    ) -> Result<Vec<u32>, Exhausted> {
        self.meter.spend(8 * (nodes + arcs.len()))?;
        let _memory = self.budget.reserve(16 * (nodes + arcs.len()))?;
        // The arcs that leave a node are a linked list.
        let (mut first, mut next) = (vec![None; nodes], Vec::with_capacity(arcs.len()));
        for (arc, at) in arcs.iter().zip(0_u32..) {
            next.push(first[arc.tail as usize].replace(at));
        }
        let mut distances = vec![NO_PATH; nodes];
        let mut queue = VecDeque::from([(origin, 0)]);
        while let Some((node, distance)) = queue.pop_front() {
            if distances[node as usize] != NO_PATH {
                continue;
            }
            distances[node as usize] = distance;
            for at in std::iter::successors(first[node as usize], |&at| next[at as usize]) {
                match arcs[at as usize] {
                    arc if arc.is_open == Bit::TRUE => queue.push_front((arc.head, distance)),
                    arc => queue.push_back((arc.head, distance + 1)),
                }
            }
        }
        Ok(distances)
    }
}
