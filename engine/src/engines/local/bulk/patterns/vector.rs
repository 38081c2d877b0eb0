//! Vectors over the vertices of the host that are 0 in most places, and their products with its arcs.

use std::ops::Range;

use super::Number;
use super::host::Host;
use super::weights::weight;

#[derive(Default)]
pub(super) struct Vector<N> {
    pub(super) entries: Vec<N>,
    /// The vertices whose entry is not 0.
    pub(super) support: Vec<u32>,
}

impl<N: Number> Vector<N> {
    pub(super) fn new(size: usize) -> Self {
        Self {
            entries: vec![N::default(); size],
            support: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.support
            .drain(..)
            .for_each(|it| self.entries[it as usize] = N::default());
    }

    #[inline]
    pub(super) fn add(&mut self, vertex: u32, value: N) {
        let entry = &mut self.entries[vertex as usize];
        if *entry == N::default() && value != N::default() {
            self.support.push(vertex);
        }
        *entry += value;
    }
}

/// The part of a vector from some vertex on.
#[derive(Clone, Copy)]
pub(super) struct Side<'v, N> {
    pub(super) vector: &'v Vector<N>,
    pub(super) least: u32,
}

/// Which arcs of a vertex are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Read {
    Nothing,
    Earlier,
    All,
}

impl Read {
    #[inline]
    fn of(self, host: &Host, vertex: u32) -> Range<usize> {
        match self {
            Self::Nothing => 0..0,
            Self::Earlier => host.earlier(vertex),
            Self::All => host.arcs(vertex),
        }
    }

    /// How to meet each arc between two sides once, at the least cost: all from one of the sides, or
    /// each from its later end. The choice costs no more than what it chooses.
    pub(super) fn cheapest<N: Number>(host: &Host, sides: [Side<N>; 2]) -> [Self; 2] {
        let cost = |side: usize, read: Self| -> usize {
            sides[side]
                .members()
                .map(|it| 2 + read.of(host, it).len())
                .sum()
        };
        let small = usize::from(sides[1].vector.support.len() < sides[0].vector.support.len());
        let from =
            |side: usize| [0, 1].map(|it| if it == side { Self::All } else { Self::Nothing });
        let from_small = cost(small, Self::All);
        if from_small <= 4 * sides[1 - small].vector.support.len() {
            return from(small);
        }
        let earlier = cost(0, Self::Earlier) + cost(1, Self::Earlier);
        if earlier < from_small {
            [Self::Earlier; 2]
        } else {
            from(small)
        }
    }
}

impl<N: Number> Side<'_, N> {
    #[inline]
    pub(super) fn members(self) -> impl Iterator<Item = u32> {
        self.vector
            .support
            .iter()
            .copied()
            .filter(move |&it| it >= self.least)
    }

    #[inline]
    pub(super) fn at(self, vertex: u32) -> N {
        self.vector.entries[vertex as usize]
    }

    /// The sum of this side over some neighbours of `vertex`, times the `weights` of the arcs to them. It
    /// adds the arcs that it has read to `steps`.
    #[inline(always)]
    pub(super) fn around(
        self,
        host: &Host,
        vertex: u32,
        read: Read,
        weights: Option<&[N]>,
        steps: &mut usize,
    ) -> N {
        let (arcs, entries) = (read.of(host, vertex), &self.vector.entries[..]);
        let (heads, mut sum) = (&host.heads[arcs.clone()], N::default());
        let mut left = heads.len();
        while left > 0 && heads[left - 1] >= self.least {
            left -= 1;
            sum += entries[heads[left] as usize] * weight(weights, arcs.start + left);
        }
        *steps += 4 + heads.len() - left;
        sum
    }
}

/// Those of the arcs of `vertex` that are read and whose head is `least` or later.
#[inline(always)]
pub(super) fn arcs_from(host: &Host, vertex: u32, read: Read, least: u32) -> Range<usize> {
    let arcs = read.of(host, vertex);
    // Few heads are earlier than a top, so a search from the start beats bisection.
    let skipped = host.heads[arcs.clone()]
        .iter()
        .take_while(|&&it| it < least)
        .count();
    arcs.start + skipped..arcs.end
}
