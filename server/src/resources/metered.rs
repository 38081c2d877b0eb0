//! Lists and loops that keep within a [`Budget`], for reading files.

use std::ops::{Deref, DerefMut};

use ordo_engine::{Budget, Exhausted, Reservation};

/// So many bytes are copied, unpacked or decoded between two looks at the clock.
pub(crate) const PIECE: usize = 64 << 10;

/// Counts the steps of a loop, and looks at the clock now and then.
#[derive(Clone)]
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    steps: usize,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { budget, steps: 0 }
    }

    #[inline]
    pub(crate) fn tick(&mut self) -> Result<(), Exhausted> {
        self.pass(0)
    }

    /// A step that goes over so many bytes. Once it has failed, it always does.
    #[inline]
    pub(crate) fn pass(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.steps += 1 + bytes / 16;
        if self.steps >= 4096 {
            self.budget.check()?;
            self.steps = 0;
        }
        Ok(())
    }
}

/// A `Vec` whose capacity is reserved from a budget before it is allocated.
pub(crate) struct List<'a, T> {
    items: Vec<T>,
    budget: &'a Budget,
    memory: Option<Reservation<'a>>,
}

impl<'a, T> List<'a, T> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self {
            items: Vec::new(),
            budget,
            memory: None,
        }
    }

    pub(crate) fn with_capacity(capacity: usize, budget: &'a Budget) -> Result<Self, Exhausted> {
        let mut list = Self::new(budget);
        list.reserve_exact(capacity)?;
        Ok(list)
    }

    /// Makes room for so many more items. While the items move, the old and the new room both count.
    pub(crate) fn reserve_exact(&mut self, more: usize) -> Result<(), Exhausted> {
        let capacity = self.items.len().saturating_add(more);
        if capacity > self.items.capacity() {
            let memory = self
                .budget
                .reserve(capacity.saturating_mul(size_of::<T>()))?;
            self.items
                .try_reserve_exact(more)
                .map_err(|_| Exhausted::Memory)?;
            self.memory = Some(memory);
        }
        Ok(())
    }

    #[inline]
    fn reserve(&mut self, more: usize) -> Result<(), Exhausted> {
        match more <= self.items.capacity() - self.items.len() {
            true => Ok(()),
            false => self.reserve_exact(more.max(self.items.len()).max(8)),
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.items.len() == self.items.capacity()
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<(), Exhausted> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.items.truncate(length);
    }

    /// The items, and the share of the budget that stands for them.
    pub(crate) fn into_parts(self) -> (Vec<T>, Option<Reservation<'a>>) {
        (self.items, self.memory)
    }
}

impl<T: Copy> List<'_, T> {
    pub(crate) fn extend(&mut self, items: &[T]) -> Result<(), Exhausted> {
        self.reserve(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }

    /// The item at `index`. If the list is too short, it is filled up with `filler`.
    pub(crate) fn slot(&mut self, index: usize, filler: T) -> Result<&mut T, Exhausted> {
        if index >= self.items.len() {
            self.reserve(index + 1 - self.items.len())?;
            self.items.resize(index + 1, filler);
        }
        Ok(&mut self.items[index])
    }

    /// Removes each item that equals the one before it.
    pub(crate) fn dedup(&mut self)
    where
        T: PartialEq,
    {
        self.items.dedup();
    }

    /// Keeps only the items in `range`.
    pub(crate) fn keep(&mut self, range: std::ops::Range<usize>) {
        self.items.truncate(range.end);
        self.items.drain(..range.start);
    }
}

impl<T> Deref for List<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for List<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

/// Sorts a long list in parts, with a look at the clock before each.
pub(crate) fn sort<T: Ord>(items: &mut [T], budget: &Budget) -> Result<(), Exhausted> {
    if items.len() <= 1 << 22 {
        items.sort_unstable();
        return Ok(());
    }
    budget.check()?;
    let (lower, _, upper) = items.select_nth_unstable(items.len() / 2);
    sort(lower, budget)?;
    sort(upper, budget)
}
