//! The elements that a closure relates to one element.

use itertools::Itertools;

use super::labels::Run;
use crate::structure::Element;

pub(crate) struct Row<'r> {
    /// The elements that have a position, in the order of those.
    pub(super) sequence: &'r [Element],
    /// The positions of the members: these runs, and then `last`.
    pub(super) runs: &'r [Run],
    pub(super) last: Run,
    /// An element with the same row. It is the same one for all of a component.
    pub(crate) representative: Element,
    /// Whether the representative is a member without a position.
    pub(super) is_alone: bool,
}

impl Row<'_> {
    /// The positions of the members, in ascending order.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let all = self.runs.iter().chain([&self.last]);
        all.map(|&(start, end)| (start as usize, end as usize))
    }

    pub(crate) fn len(&self) -> usize {
        usize::from(self.is_alone) + self.runs().map(|(start, end)| end - start).sum::<usize>()
    }

    /// In no particular order.
    pub(crate) fn members(&self) -> impl Iterator<Item = Element> {
        let placed = self
            .runs()
            .flat_map(|(start, end)| &self.sequence[start..end]);
        placed
            .copied()
            .chain(self.is_alone.then_some(self.representative))
    }

    /// The elements that are not members, if all `size` elements have a position.
    pub(crate) fn others(&self, size: usize) -> Option<impl Iterator<Item = Element>> {
        let borders = self.runs().flat_map(<[usize; 2]>::from);
        let gaps = [0].into_iter().chain(borders).chain([size]).tuples();
        let others = gaps.flat_map(|(start, end)| &self.sequence[start..end]);
        (self.sequence.len() == size).then_some(others.copied())
    }
}
