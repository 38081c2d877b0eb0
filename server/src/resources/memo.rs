//! Results that threads share: the first to need one computes it, and the others wait.

use std::hash::Hash;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ordo_engine::Cancel;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

/// A fingerprint of everything that a result depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u128);

impl Key {
    pub(crate) fn of(inputs: impl Hash) -> Self {
        let mut hasher = Xxh3Default::new();
        inputs.hash(&mut hasher);
        Self(hasher.digest128())
    }
}

/// The work was given up before it had a result worth keeping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interrupted;

pub(crate) struct Memo<T> {
    /// `None` while a thread is computing the result.
    slots: Mutex<FxHashMap<Key, Option<Arc<T>>>>,
    changed: Condvar,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self {
            slots: Mutex::default(),
            changed: Condvar::new(),
        }
    }
}

impl<T> Memo<T> {
    pub(crate) fn get(&self, key: Key) -> Option<Arc<T>> {
        self.lock().get(&key).cloned().flatten()
    }

    /// The stored result, else that of `compute`. If another thread is computing it, this one waits
    /// until `patience` is cancelled, and takes over should the other give up.
    pub(crate) fn get_or_compute(
        &self,
        key: Key,
        patience: &Cancel,
        compute: impl FnOnce() -> Result<T, Interrupted>,
    ) -> Result<Arc<T>, Interrupted> {
        let mut slots = self.lock();
        while let Some(slot) = slots.get(&key) {
            if let Some(result) = slot {
                return Ok(result.clone());
            } else if patience.is_cancelled() {
                return Err(Interrupted);
            }
            let woken = self.changed.wait_timeout(slots, Duration::from_millis(20));
            slots = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        slots.insert(key, None);
        drop(slots);
        let mut claim = Claim {
            memo: self,
            key,
            result: None,
        };
        Ok(claim.result.insert(Arc::new(compute()?)).clone())
    }

    /// Forgets the finished results that `keep` rejects.
    pub(crate) fn retain(&self, mut keep: impl FnMut(Key, &T) -> bool) {
        self.lock()
            .retain(|&key, slot| slot.as_ref().is_none_or(|result| keep(key, result)));
    }

    pub(crate) fn forget(&self, key: Key) {
        let mut slots = self.lock();
        if slots.get(&key).is_some_and(Option::is_some) {
            slots.remove(&key);
        }
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<Key, Option<Arc<T>>>> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Fills or frees a slot when its computation ends, be it by a panic.
struct Claim<'a, T> {
    memo: &'a Memo<T>,
    key: Key,
    result: Option<Arc<T>>,
}

impl<T> Drop for Claim<'_, T> {
    fn drop(&mut self) {
        match self.result.take() {
            Some(result) => self.memo.lock().insert(self.key, Some(result)),
            None => self.memo.lock().remove(&self.key),
        };
        self.memo.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;

    #[test]
    fn a_result_is_computed_once() {
        let (memo, key, cancel) = (Memo::default(), Key::of(1), Cancel::default());
        assert_eq!(memo.get_or_compute(key, &cancel, || Ok(7)), Ok(Arc::new(7)));
        assert_eq!(memo.get_or_compute(key, &cancel, || Ok(8)), Ok(Arc::new(7)));
    }

    #[test]
    fn a_panic_or_an_interruption_frees_the_slot() {
        let (memo, key, cancel) = (Memo::default(), Key::of(1), Cancel::default());
        let panicking = || memo.get_or_compute(key, &cancel, || panic!("expected"));
        assert!(catch_unwind(AssertUnwindSafe(panicking)).is_err());
        assert_eq!(
            memo.get_or_compute(key, &cancel, || Err(Interrupted)),
            Err(Interrupted)
        );
        assert_eq!(memo.get_or_compute(key, &cancel, || Ok(9)), Ok(Arc::new(9)));
    }
}
