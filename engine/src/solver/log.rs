//! Tells `tracing` which engine ran, for how long, how it ended, and which of its rules fired.

use std::fmt::Display;
use std::time::{Duration, Instant};

use tracing::{Level, debug};

use crate::error::Error;
use crate::resources::Budget;
use crate::resources::rules::Firings;

/// Runs the `work` of `engine`.
pub(super) fn logged<T>(
    engine: impl Display,
    budget: &Budget,
    work: impl FnOnce(&Budget) -> Result<T, Error>,
) -> Result<T, Error> {
    if !tracing::enabled!(Level::DEBUG) {
        return work(budget);
    }
    debug!("{engine} starts");
    let (start, firings) = (Instant::now(), Firings::default());
    let outcome = work(&budget.part(Duration::MAX).with_firings(&firings));
    let time = start.elapsed();
    match &outcome {
        Ok(_) => debug!("{engine} answered after {time:.1?}; rules fired: {firings}"),
        Err(why) => debug!("{engine} ended after {time:.1?} ({why}); rules fired: {firings}"),
    }
    outcome
}
