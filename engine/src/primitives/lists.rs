//! Many short lists in one allocation.

use std::ops::Index;

/// A list for each number below a bound.
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Each list has the items that `entries` pairs with its number, in the order in which they come.
    pub(crate) fn new(bound: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0_u32; bound + 2];
        entries.clone().for_each(|(list, _)| starts[list + 2] += 1);
        (2..bound + 2).for_each(|list| starts[list] += starts[list - 1]);
        let filler = entries.clone().next().map(|(_, item)| item);
        let mut items = filler.map_or(Vec::new(), |it| vec![it; starts[bound + 1] as usize]);
        entries.for_each(|(list, item)| {
            items[starts[list + 1] as usize] = item;
            starts[list + 1] += 1;
        });
        Self { starts, items }
    }

    /// The number of items in all lists.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}
