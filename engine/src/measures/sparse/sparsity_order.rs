//! The order L, built from its largest end by a greedy rule, in near-linear time.
//!
//! The next to go is an element with the fewest *open* neighbours: those by which a short path may
//! still lead to another element that is left. Disjoint paths start at different neighbours, so
//! their number bounds its admissibility. The best order for that is not practical to find.

use crate::measures::gaifman::Gaifman;
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::Element;

/// For paths of one edge. No order has a smaller col_1.
pub(super) fn by_degeneracy(graph: &Gaifman, budget: &Budget) -> Result<Vec<Element>, Exhausted> {
    let mut queue = Queue::new(graph, budget)?;
    let mut meter = budget.meter();
    while let Some(element) = queue.pop() {
        meter.spend(4 + graph.degree(element))?;
        queue.close(graph.neighbours(element));
    }
    Ok(queue.into_order())
}

/// For paths of up to three edges. A hub stays until the long paths around it lead nowhere.
pub(crate) fn by_admissibility(
    graph: &Gaifman,
    budget: &Budget,
) -> Result<Vec<Element>, Exhausted> {
    let mut queue = Queue::new(graph, budget)?;
    let mut meter = budget.meter();
    // For each element, its neighbours that are left; and with them, its gone ones that have any.
    let mut left = queue.open.clone();
    let mut ways = queue.open.clone();
    let mut spent = Vec::new();
    while let Some(element) = queue.pop() {
        meter.spend(4 + 4 * graph.degree(element))?;
        spent.extend((left[element.index()] == 0).then_some(element));
        if ways[element.index()] <= 1 {
            queue.close(graph.neighbours(element));
        }
        for &neighbour in graph.neighbours(element) {
            left[neighbour.index()] -= 1;
            if left[neighbour.index()] == 0 && queue.is_gone(neighbour) {
                spent.push(neighbour);
            }
        }
        for &beside in spent.drain(..).flat_map(|it| graph.neighbours(it)) {
            ways[beside.index()] -= 1;
            if ways[beside.index()] == 1 && left[beside.index()] == 1 && queue.is_gone(beside) {
                queue.close(graph.neighbours(beside));
            }
        }
    }
    Ok(queue.into_order())
}

/// The elements that are left, in buckets by their open neighbours.
struct Queue<'a> {
    open: Vec<u32>,
    /// An entry is out of date if its element has fewer open neighbours by now.
    buckets: Vec<Vec<Element>>,
    lowest: usize,
    gone: Vec<Element>,
    _memory: Reservation<'a>,
}

impl<'a> Queue<'a> {
    const GONE: u32 = u32::MAX;

    fn new(graph: &Gaifman, budget: &'a Budget) -> Result<Self, Exhausted> {
        let memory = budget.reserve(32 * graph.size() + 16 * graph.edge_count())?;
        let open: Vec<u32> = graph.elements().map(|it| graph.degree(it) as u32).collect();
        Ok(Self {
            open,
            buckets: Vec::new(),
            lowest: 0,
            gone: Vec::with_capacity(graph.size()),
            _memory: memory,
        })
    }

    /// Doubles the buckets. They are made as needed, so that a hub does not fill a million.
    fn widen(&mut self) {
        let new = self.buckets.len()..2 * self.buckets.len() + 8;
        self.buckets.resize(new.end, Vec::new());
        for (element, &open) in (0..).map(Element).zip(&self.open) {
            if new.contains(&(open as usize)) {
                self.buckets[open as usize].push(element);
            }
        }
    }

    fn is_gone(&self, element: Element) -> bool {
        self.open[element.index()] == Self::GONE
    }

    fn pop(&mut self) -> Option<Element> {
        while self.gone.len() < self.open.len() {
            if self.lowest == self.buckets.len() {
                self.widen();
            }
            match self.buckets[self.lowest].pop() {
                Some(element) if self.open[element.index()] as usize == self.lowest => {
                    self.open[element.index()] = Self::GONE;
                    self.gone.push(element);
                    return Some(element);
                }
                Some(_) => {}
                None => self.lowest += 1,
            }
        }
        None
    }

    /// Each of `elements` that is left has an open neighbour less.
    fn close(&mut self, elements: &[Element]) {
        for &element in elements {
            if !self.is_gone(element) {
                let open = &mut self.open[element.index()];
                *open -= 1;
                self.lowest = self.lowest.min(*open as usize);
                if (*open as usize) < self.buckets.len() {
                    self.buckets[*open as usize].push(element);
                }
            }
        }
    }

    fn into_order(mut self) -> Vec<Element> {
        self.gone.reverse();
        self.gone
    }
}
