//! Holds one thread to a share of its core, by making it sleep when it looks at its budget.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::Exhausted;

/// The time that a throttled thread works between two pauses.
const STINT: Duration = Duration::from_millis(2);

/// How often a thread that pauses looks whether it should stop.
const NAP: Duration = Duration::from_micros(500);

/// For work that is unlikely to be needed. Clones share their state.
#[derive(Clone, Debug)]
pub(crate) struct Throttle(Arc<State>);

#[derive(Debug)]
struct State {
    lead: Duration,
    share: u32,
    is_released: AtomicBool,
    /// From when the time counts that the next pause makes up for.
    since: Mutex<Option<Instant>>,
}

impl Throttle {
    /// Lets the work run freely for `lead`, and then for one part in `share` of the time.
    pub(crate) fn new(lead: Duration, share: u32) -> Self {
        Self(Arc::new(State {
            lead,
            share,
            is_released: AtomicBool::new(false),
            since: Mutex::new(None),
        }))
    }

    /// Lets the work run freely from now on.
    pub(crate) fn release(&self) {
        self.0.is_released.store(true, Relaxed);
    }

    /// Sleeps if a pause is due, for as long as `check` passes.
    pub(super) fn pause(&self, check: impl Fn() -> Result<(), Exhausted>) -> Result<(), Exhausted> {
        let (state, now) = (&*self.0, Instant::now());
        let mut since = state.since.lock().unwrap_or_else(PoisonError::into_inner);
        let worked = now.saturating_duration_since(*since.get_or_insert(now + state.lead));
        if worked >= STINT {
            while now.elapsed() < worked * (state.share - 1) && !state.is_released.load(Relaxed) {
                check()?;
                thread::sleep(NAP);
            }
            *since = Some(Instant::now());
        }
        check()
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// How often a pause that is long overdue looks at its budget, which ends at the third look.
    fn looks(throttle: &Throttle) -> usize {
        *throttle.0.since.lock().unwrap() = Some(Instant::now());
        thread::sleep(STINT);
        let looks = Cell::new(0);
        let _ = throttle.pause(|| match looks.replace(looks.get() + 1) {
            ..2 => Ok(()),
            _ => Err(Exhausted::Cancelled),
        });
        looks.get()
    }

    #[test]
    fn a_pause_lasts_until_the_work_is_cancelled_or_released() {
        let throttle = Throttle::new(Duration::ZERO, 1_000_000);
        assert_eq!(looks(&throttle), 3);
        throttle.release();
        assert_eq!(looks(&throttle), 1);
    }
}
