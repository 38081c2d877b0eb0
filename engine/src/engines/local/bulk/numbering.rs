//! Gives the values of a domain new numbers, so that those which are used together lie together in memory.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::Stop;
use super::crew::Crew;
use crate::structure::{Element, Rows};

/// The rows that a thread renumbers at a time.
const CHUNK: usize = 1 << 12;

pub(super) struct Numbering {
    /// The old number of each value, by its new one.
    olds: Vec<Element>,
    news: Vec<Element>,
}

impl Numbering {
    /// `olds` has each value once, in the new order.
    pub(super) fn new(olds: Vec<Element>) -> Self {
        let mut news = vec![Element(0); olds.len()];
        for (new, old) in olds.iter().enumerate() {
            news[old.index()] = Element::at(new);
        }
        Self { olds, news }
    }

    pub(super) fn olds(&self) -> &[Element] {
        &self.olds
    }

    /// What has an entry for each new number, by the old numbers.
    pub(super) fn restore<T: Copy>(&self, entries: &[T]) -> Vec<T> {
        self.news.iter().map(|it| entries[it.index()]).collect()
    }

    pub(super) fn set(&self, members: &FixedBitSet) -> FixedBitSet {
        members.ones().map(|it| self.news[it].index()).collect()
    }

    /// `rows` between two domains of these sizes. Each that has the size of this one is renumbered.
    pub(super) fn rows(
        &self,
        rows: &Rows<Element>,
        [keys, values]: [usize; 2],
        crew: &Crew,
    ) -> Result<Rows<Element>, Stop> {
        let old = |key: usize| {
            if keys == self.olds.len() {
                self.olds[key]
            } else {
                Element::at(key)
            }
        };
        let chunk =
            |number: usize| -> Range<usize> { number * CHUNK..keys.min((number + 1) * CHUNK) };
        // Each pass has look-ups that do not wait for each other, so their cache misses overlap.
        let pieces = crew.map(
            keys.div_ceil(CHUNK),
            || Ok(()),
            |(), number, steps| {
                let own = chunk(number).map(|it| rows.row(old(it))).collect_vec();
                let mut cells = own.concat();
                steps.spend(own.len() + 4 * cells.len())?;
                if values == self.news.len() {
                    cells.iter_mut().for_each(|it| *it = self.news[it.index()]);
                    own.iter().fold(0, |start, row| {
                        cells[start..start + row.len()].sort_unstable();
                        start + row.len()
                    });
                }
                Ok((own.iter().map(|it| it.len() as u32).collect_vec(), cells))
            },
        )?;
        let (lengths, cells): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        Ok(Rows::of_lengths(
            lengths.into_iter().flatten(),
            cells.concat(),
        ))
    }
}
