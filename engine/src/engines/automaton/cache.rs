//! Remembers the results of operations on states.
//!
//! Like the cache of a BDD package it is direct-mapped and may forget, so a look-up touches one
//! cache line and its memory is bounded. It doubles whenever it has taken half its size in results.

use super::{JoinId, RenameId, State, Tuning};
use crate::resources::{Budget, Reservation};

/// An operation and its two operands. The first operand is an open state, so no key is all zeros.
///
/// Joins have the even numbers from 0, renamings the odd ones, and the two tests the highest.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Key([u32; 3]);

impl Key {
    /// Without the signs, which a join passes on.
    #[inline]
    pub(super) fn join(id: JoinId, left: State, right: State) -> Self {
        Self([id.0 << 1, left.unsigned().word(), right.unsigned().word()])
    }

    #[inline]
    pub(super) fn rename(id: RenameId, state: State) -> Self {
        Self([id.0 << 1 | 1, state.unsigned().word(), 0])
    }

    #[inline]
    pub(super) fn extension(state: State, distance: u32, is_full: bool) -> Self {
        Self([
            u32::MAX - 1,
            state.unsigned().word(),
            distance << 1 | u32::from(is_full),
        ])
    }

    #[inline]
    pub(super) fn subsumption(stronger: State, weaker: State) -> Self {
        Self([u32::MAX, stronger.word(), weaker.word()])
    }
}

pub(super) struct Cache<'a> {
    entries: Vec<(Key, State)>,
    stores: usize,
    largest: usize,
    memory: Reservation<'a>,
}

impl<'a> Cache<'a> {
    pub(super) fn new(tuning: Tuning, budget: &'a Budget) -> Self {
        debug_assert!(tuning.smallest_cache.is_power_of_two());
        Self {
            entries: vec![(Key::default(), State::TRUE); tuning.smallest_cache],
            stores: 0,
            largest: tuning.largest_cache,
            memory: budget.empty_reservation(),
        }
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<State> {
        let (stored, result) = self.entries[self.position(key)];
        (stored == key).then_some(result)
    }

    #[inline]
    pub(super) fn put(&mut self, key: Key, result: State) {
        self.stores += 1;
        if self.stores > self.entries.len() / 2 && self.entries.len() < self.largest {
            self.grow();
        }
        let position = self.position(key);
        self.entries[position] = (key, result);
    }

    /// Without the memory, it stays as it is.
    #[cold]
    fn grow(&mut self) {
        self.stores = 0;
        if self.memory.grow(size_of_val(&self.entries[..])).is_ok() {
            let doubled = vec![(Key::default(), State::TRUE); 2 * self.entries.len()];
            for (key, result) in std::mem::replace(&mut self.entries, doubled) {
                let position = self.position(key);
                self.entries[position] = (key, result);
            }
        }
    }

    #[inline]
    fn position(&self, Key([operation, left, right]): Key) -> usize {
        let operands =
            (u64::from(left) << 32 | u64::from(right)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed =
            (operands.rotate_left(29) ^ u64::from(operation)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        (mixed >> 40) as usize & (self.entries.len() - 1)
    }
}
