//! A partial order of width w in 2w numbers an element, however many pairs it has.
//!
//! The chains of a minimum cover are laid end to end. What lies above an element is then an end of
//! each chain, and what lies below it a beginning.

use std::ops::Range;

use super::cover::Cover;
use super::{Binary, Element, Order};
use crate::error::Error;
use crate::resources::{Budget, Exhausted, limits};

#[derive(Debug)]
pub(crate) struct Chains {
    /// The concatenation of the chains. All positions are in it.
    order: Order,
    starts: Vec<u32>,
    /// The chain of each element.
    chain: Vec<u32>,
    /// For each element and chain, the position of the first member that is at or above it.
    above: Vec<u32>,
    /// Likewise, the position after the last member that is at or below it.
    below: Vec<u32>,
    len: usize,
}

impl Chains {
    /// The order that `edges` generate. `bottom_up` has each element before its successors.
    pub(super) fn new(
        edges: &Binary,
        bottom_up: &[Element],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let cover = Cover::minimum(edges, bottom_up, budget)?;
        let (size, width) = (bottom_up.len(), cover.width());
        limits::chain_index(size as u128 * width as u128)?;
        let _memory = budget.reserve(Self::bytes_for(size, width))?;
        let meter = &mut budget.meter();
        let mut chain = vec![0; size];
        for (members, number) in cover.chains().zip(0..) {
            members.iter().for_each(|it| chain[it.index()] = number);
        }
        let order = Order::of(cover.sequence);
        let row = |element: Element| element.index() * width;
        let own = |element: Element| row(element) + chain[element.index()] as usize;
        let mut above = cover.starts[1..].repeat(size);
        for &element in bottom_up.iter().rev() {
            for &higher in edges.successors(element) {
                meter.spend(width)?;
                for at in 0..width {
                    above[row(element) + at] =
                        above[row(element) + at].min(above[row(higher) + at]);
                }
            }
            above[own(element)] = order.position(element) as u32;
        }
        let mut below = cover.starts[..width].repeat(size);
        for &element in bottom_up {
            below[own(element)] = order.position(element) as u32 + 1;
            for &higher in edges.successors(element) {
                meter.spend(width)?;
                for at in 0..width {
                    below[row(higher) + at] = below[row(higher) + at].max(below[row(element) + at]);
                }
            }
        }
        let ends = cover.starts[1..].iter().cycle();
        Ok(Self {
            len: above
                .iter()
                .zip(ends)
                .map(|(at, end)| (end - at) as usize)
                .sum(),
            order,
            starts: cover.starts,
            chain,
            above,
            below,
        })
    }

    fn bytes_for(size: usize, width: usize) -> usize {
        size * (12 + 8 * width)
    }

    pub(super) fn bytes(&self) -> usize {
        Self::bytes_for(self.size(), self.width())
    }

    /// The number of elements.
    pub(crate) fn size(&self) -> usize {
        self.chain.len()
    }

    /// The number of chains.
    pub(crate) fn width(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of pairs.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn order(&self) -> &Order {
        &self.order
    }

    /// The positions of a chain.
    #[inline]
    pub(crate) fn span(&self, chain: usize) -> Range<usize> {
        self.starts[chain] as usize..self.starts[chain + 1] as usize
    }

    /// For each chain, where its members at or above `element` start.
    #[inline]
    pub(crate) fn above(&self, element: Element) -> &[u32] {
        &self.above[element.index() * self.width()..][..self.width()]
    }

    /// For each chain, where its members at or below `element` end.
    #[inline]
    pub(crate) fn below(&self, element: Element) -> &[u32] {
        &self.below[element.index() * self.width()..][..self.width()]
    }

    #[inline]
    pub(crate) fn contains(&self, lower: Element, higher: Element) -> bool {
        let first = self.above(lower)[self.chain[higher.index()] as usize];
        first as usize <= self.order.position(higher)
    }

    /// Ascending in the first element alone.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Element, Element)> + Clone {
        (0..self.size()).map(Element::at).flat_map(move |lower| {
            let ends = self.above(lower).iter().zip(&self.starts[1..]);
            let positions = ends.flat_map(|(&first, &end)| first..end);
            positions.map(move |position| (lower, self.order.at(position as usize)))
        })
    }

    /// On each chain, the first member strictly above `element`. These generate the order.
    pub(crate) fn next_above(&self, element: Element) -> impl Iterator<Item = Element> + Clone {
        let own = self.order.position(element);
        let firsts = self.above(element).iter().enumerate();
        firsts.filter_map(move |(chain, &first)| {
            let next = first as usize + usize::from(first as usize == own);
            (self.span(chain).contains(&next) && self.span(chain).contains(&(first as usize)))
                .then(|| self.order.at(next))
        })
    }

    /// The same relation with every pair stored.
    pub(crate) fn listed(&self, budget: &Budget) -> Result<Binary, Exhausted> {
        if self.len > limits::TUPLES {
            return Err(Exhausted::Memory);
        }
        let _memory = budget.reserve(8 * (self.len + self.size()))?;
        Binary::directed(self.pairs(), &mut budget.meter())
    }
}
