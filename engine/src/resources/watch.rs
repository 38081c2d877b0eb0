//! Lets one thread see how far an optimisation on another has come.

use std::sync::{Arc, Mutex, PoisonError};

/// The bounds that an optimisation under a [`Budget`](super::Budget) has reached so far. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Watch(Arc<Mutex<Option<(usize, usize)>>>);

impl Watch {
    /// The least and the greatest size that the optimum can still have, once there is a satisfying assignment.
    /// They are those of the latest optimisation that has one.
    pub fn bounds(&self) -> Option<(usize, usize)> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn set(&self, bounds: (usize, usize)) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(bounds);
    }
}
