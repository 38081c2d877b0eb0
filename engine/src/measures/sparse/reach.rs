//! Strong reachability under an order, and the numbers col_r and adm_r that come from it.
//!
//! `SReach_r[v]` has v, and each smaller u at the end of a path of at most r edges from v whose
//! inner elements are larger than v. col_r is the size of the largest such set. adm_r counts
//! disjoint such paths, which is NP-hard for long ones, so it is bounded from both sides.

use super::sparsity_order;
use crate::error::Error;
use crate::measures::gaifman::Gaifman;
use crate::measures::interval::Interval;
use crate::resources::{Budget, Exhausted, Meter};
use crate::structure::{Element, Order, Structure};

/// The radii 1 to this are measured.
pub(super) const RADII: usize = 3;

/// The steps for each element and edge, and in any case, after which a measurement settles for
/// bounds.
const EFFORT: usize = 200;
const LEAST_EFFORT: usize = 20_000_000;

/// The generalised colouring numbers of the Gaifman graph, for one order and one radius.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reach {
    /// col_r. It is exact unless the order is so bad that measuring it takes far from linear time.
    pub colouring: Interval,
    /// adm_r.
    pub admissibility: Interval,
}

impl Structure {
    /// The numbers for the radii 1, 2 and 3 under `order`, which lists every element once.
    pub fn reach(&self, order: &[Element], budget: &Budget) -> Result<[Reach; 3], Error> {
        let ordered = self.with_order(order)?;
        Ok(measure(&self.gaifman(budget)?, ordered.order(), budget)?)
    }
}

/// Upper bounds on col_1, col_2 and col_3 of a graph: the best that the heuristic orders reach.
pub(crate) fn least_reach(graph: &Gaifman, budget: &Budget) -> Result<[usize; RADII], Exhausted> {
    let mut least = [usize::MAX; RADII];
    for heuristic in [
        sparsity_order::by_degeneracy,
        sparsity_order::by_admissibility,
    ] {
        let reaches = measure(graph, &Order::of(heuristic(graph, budget)?), budget)?;
        least = std::array::from_fn(|index| least[index].min(reaches[index].colouring.upper));
    }
    Ok(least)
}

pub(super) fn measure(
    graph: &Gaifman,
    order: &Order,
    budget: &Budget,
) -> Result<[Reach; RADII], Exhausted> {
    let (_memory, mut meter) = (budget.reserve(24 * graph.size())?, budget.meter());
    let mut search = Search::new(graph, order);
    let effort = LEAST_EFFORT + EFFORT * (graph.size() + graph.edge_count());
    let nothing = Interval { lower: 0, upper: 0 };
    let mut reaches = [Reach {
        colouring: nothing,
        admissibility: nothing,
    }; RADII];
    let raise = |interval: &mut Interval, lower: usize, upper: usize| {
        (interval.lower, interval.upper) = (interval.lower.max(lower), interval.upper.max(upper));
    };
    for element in graph.elements() {
        let radius = if search.steps < effort { RADII } else { 1 };
        search.run(element, radius, &mut meter)?;
        for (reach, within) in reaches.iter_mut().zip(1..) {
            let found = search.reached.iter().take_while(|it| it.length <= within);
            let least = 1 + found.clone().count();
            let paths = 1 + found.filter(|it| it.is_first_of_branch).count();
            let most = if within <= radius {
                least
            } else {
                order.position(element) + 1
            };
            raise(&mut reach.colouring, least, most);
            raise(
                &mut reach.admissibility,
                paths,
                most.min(1 + graph.degree(element)),
            );
        }
    }
    Ok(reaches)
}

/// A member of SReach, other than its own element.
pub(super) struct Reached {
    #[cfg(test)]
    pub(super) element: Element,
    length: usize,
    /// The first members under different neighbours are the ends of disjoint paths.
    is_first_of_branch: bool,
}

/// A breadth-first search through larger elements.
pub(super) struct Search<'a> {
    graph: &'a Gaifman,
    order: &'a Order,
    /// For each element, the last start from which it was seen.
    seen: Vec<Option<Element>>,
    /// Inner elements of paths, each with the number of the neighbour that its path starts at.
    inner: Vec<(Element, usize)>,
    /// Whether a path from that neighbour has ended yet.
    has_ended: Vec<bool>,
    /// Nearest first.
    pub(super) reached: Vec<Reached>,
    steps: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(graph: &'a Gaifman, order: &'a Order) -> Self {
        Self {
            graph,
            order,
            seen: vec![None; graph.size()],
            inner: Vec::new(),
            has_ended: Vec::new(),
            reached: Vec::new(),
            steps: 0,
        }
    }

    /// Finds SReach of `start`, which must differ from every earlier one.
    pub(super) fn run(
        &mut self,
        start: Element,
        radius: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let position = self.order.position(start);
        self.seen[start.index()] = Some(start);
        self.reached.clear();
        self.has_ended.clear();
        self.has_ended.resize(self.graph.degree(start), false);
        self.inner.clear();
        self.inner.push((start, 0));
        let mut next = 0;
        for length in 1..=radius {
            for index in std::mem::replace(&mut next, self.inner.len())..self.inner.len() {
                let (from, branch) = self.inner[index];
                self.steps += self.graph.degree(from);
                meter.spend(self.graph.degree(from))?;
                for (number, &element) in self.graph.neighbours(from).iter().enumerate() {
                    let branch = if length == 1 { number } else { branch };
                    if self.seen[element.index()].replace(start) == Some(start) {
                        continue;
                    } else if self.order.position(element) > position {
                        self.inner.push((element, branch));
                        continue;
                    }
                    self.reached.push(Reached {
                        #[cfg(test)]
                        element,
                        length,
                        is_first_of_branch: !std::mem::replace(&mut self.has_ended[branch], true),
                    });
                }
            }
        }
        Ok(())
    }
}
