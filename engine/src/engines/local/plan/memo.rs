//! Stores for results that all threads share. Both take memory from the budget only as they fill.
//!
//! No thread waits for another's result: two may compute the same entry, and store the same value.

use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::resources::{Exhausted, Reservation};
use crate::structure::Element;

/// A cell for each value of a variable, allocated a page at a time.
pub(crate) struct Table<T> {
    len: usize,
    pages: Box<[OnceLock<Box<[T]>>]>,
}

impl<T: Default> Table<T> {
    const PAGE: usize = 1 << 13;

    pub(crate) fn new(len: usize, memory: &Reservation) -> Result<Self, Exhausted> {
        let count = len.div_ceil(Self::PAGE);
        memory.grow(count * size_of::<OnceLock<Box<[T]>>>())?;
        let pages = (0..count).map(|_| OnceLock::new()).collect();
        Ok(Self { len, pages })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Adds the cost of a new page to `steps`.
    #[inline]
    pub(crate) fn cell(
        &self,
        index: usize,
        memory: &Reservation,
        steps: &mut usize,
    ) -> Result<&T, Exhausted> {
        let page = &self.pages[index / Self::PAGE];
        let cells = match page.get() {
            Some(cells) => cells,
            None => {
                let len = self.len.min(Self::PAGE);
                memory.grow(len * size_of::<T>())?;
                *steps += len * size_of::<T>() / 64;
                page.get_or_init(|| (0..len).map(|_| T::default()).collect())
            }
        };
        Ok(&cells[index % Self::PAGE])
    }
}

/// The number of a routine, and its arguments.
pub(crate) type Key = (usize, SmallVec<[Element; 4]>);

/// Truth values of routines with several arguments. A shard that may not grow forgets all it holds.
pub(crate) struct Cache {
    shards: [Mutex<Shard>; Self::SHARDS],
}

#[derive(Default)]
struct Shard {
    entries: FxHashMap<Key, bool>,
    held: usize,
    reserved: usize,
}

impl Cache {
    const SHARDS: usize = 64;
    const BYTES_A_SHARD: usize = 4 << 20;

    pub(crate) fn new() -> Self {
        let shards = std::array::from_fn(|_| Mutex::default());
        Self { shards }
    }

    pub(crate) fn get(&self, key: &Key) -> Option<bool> {
        self.shard(key).entries.get(key).copied()
    }

    /// Takes at most a quarter of the memory that is left, so that the tables keep room.
    pub(crate) fn insert(&self, key: Key, value: bool, memory: &Reservation) {
        let bytes = 2 * size_of::<(Key, bool)>() + size_of_val(&key.1[..]);
        let mut shard = self.shard(&key);
        if shard.held + bytes > shard.reserved {
            let most = Self::BYTES_A_SHARD.min(memory.available() / (4 * Self::SHARDS));
            let more = bytes.max(shard.reserved / 2);
            if shard.reserved + more > most || memory.grow(more).is_err() {
                shard.entries.clear();
                shard.held = 0;
                return;
            }
            shard.reserved += more;
        }
        shard.held += bytes;
        shard.entries.insert(key, value);
    }

    fn shard(&self, key: &Key) -> MutexGuard<'_, Shard> {
        // The table inside a shard uses the lowest and the highest bits of the same hash.
        let index = (FxBuildHasher.hash_one(key) >> 20) as usize % Self::SHARDS;
        let locked = self.shards[index].lock();
        locked.unwrap_or_else(PoisonError::into_inner)
    }
}
