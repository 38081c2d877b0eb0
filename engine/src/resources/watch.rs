//! Lets one thread see how far the work on another has come.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What the work under a [`Budget`](super::Budget) has reached so far. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Watch(Arc<Mutex<Reached>>);

#[derive(Debug, Default)]
pub(super) struct Reached {
    pub(super) bounds: Option<(usize, usize)>,
    pub(super) size: Option<usize>,
}

impl Watch {
    /// The least and the greatest size that the optimum can still have, once there is a satisfying assignment.
    /// They are those of the latest optimisation that has one.
    pub fn bounds(&self) -> Option<(usize, usize)> {
        self.reached().bounds
    }

    /// The number of elements that a search for a structure is trying, or the rounds of the game that is being solved.
    pub fn size(&self) -> Option<usize> {
        self.reached().size
    }

    pub(super) fn reached(&self) -> MutexGuard<'_, Reached> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
