//! Keeps the indexes of a query's closures, for all of its plans and threads.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::Index;
use crate::engines::local::execute::worker::Context;
use crate::engines::local::normalise::form::StepId;
use crate::resources::Exhausted;
use crate::structure::Element;

/// A step, the values of its fixed arguments, and the end whose rows are wanted.
pub(super) type Key = (StepId, SmallVec<[Element; 2]>, usize);

/// An index without fixed arguments stays. The others are all forgotten when they outgrow their room.
#[derive(Default)]
pub(crate) struct Store(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    indexes: FxHashMap<Key, Arc<Index>>,
    /// The bytes of those with fixed arguments, and the bytes that are reserved for them.
    held: usize,
    reserved: usize,
}

impl Store {
    pub(super) fn get(&self, key: &Key) -> Option<Arc<Index>> {
        self.entries().indexes.get(key).cloned()
    }

    /// Gives those with fixed arguments at most a quarter of the memory that is left. Returns the index that
    /// was stored first, so that all threads see the elements at the same positions.
    pub(super) fn insert(
        &self,
        key: Key,
        index: Arc<Index>,
        context: &Context,
    ) -> Result<Arc<Index>, Exhausted> {
        let (mut entries, memory) = (self.entries(), context.memory);
        let bytes = index.bytes() + 2 * size_of::<(Key, Arc<Index>)>();
        if let Some(earlier) = entries.indexes.get(&key) {
            return Ok(earlier.clone());
        } else if key.1.is_empty() {
            memory.grow(bytes)?;
        } else {
            let room = (memory.available() + entries.reserved) / 4;
            if entries.held + bytes > room.min(context.tuning.index_bytes) {
                entries.indexes.retain(|key, _| key.1.is_empty());
                entries.held = 0;
            }
            let more = (entries.held + bytes).saturating_sub(entries.reserved);
            if memory.grow(more).is_err() {
                return Ok(index);
            }
            entries.held += bytes;
            entries.reserved += more;
        }
        entries.indexes.insert(key, index.clone());
        Ok(index)
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
