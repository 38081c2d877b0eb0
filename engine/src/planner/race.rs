//! Runs rival attempts side by side, and takes the first answer.
//!
//! Each attempt has a thread and an equal share of the memory. The losers are cancelled and not
//! waited for, since a SAT solver can take most of a second to notice.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::budget::{Budget, Cancel, Exhausted};
use crate::error::{Error, Unknown};
use crate::stack;

/// How often the waiting thread looks at the budget.
const POLL: Duration = Duration::from_millis(10);

/// How long after the deadline the attempts may take to say how far they got.
const GRACE: Duration = Duration::from_secs(1);

pub(super) type Attempt<T> = Arc<dyn Fn(&Budget) -> Result<T, Error> + Send + Sync>;

/// Each attempt starts after its delay, or when all before it have given up. `delays` ascend, and
/// the attempts recurse over a formula `depth` levels deep.
pub(super) fn race<T: Send + 'static>(
    attempts: &[(Duration, Attempt<T>)],
    depth: usize,
    budget: &Budget,
) -> Result<T, Error> {
    let finish = Finish(Cancel::default());
    let share = budget.empty_reservation().available() / attempts.len();
    let (sender, receiver) = mpsc::channel();
    let (begun, mut started) = (Instant::now(), 0);
    let mut failures: Vec<(usize, Unknown)> = Vec::new();
    let mut overtime = None;
    while failures.len() < attempts.len() {
        let wait = match attempts.get(started) {
            Some((delay, attempt)) if started == failures.len() || begun.elapsed() >= *delay => {
                let own = budget.separate(share).with_cancel(finish.0.clone());
                let (index, attempt, sender) = (started, attempt.clone(), sender.clone());
                let run = move || {
                    drop(sender.send((
                        index,
                        panic::catch_unwind(AssertUnwindSafe(|| attempt(&own))),
                    )))
                };
                if stack::thread_for(depth).spawn(run).is_err() {
                    failures.push((index, Exhausted::Memory.into()));
                }
                started += 1;
                continue;
            }
            Some((delay, _)) => POLL.min(delay.saturating_sub(begun.elapsed())),
            None => POLL,
        };
        match receiver.recv_timeout(wait) {
            Ok((index, Ok(Err(Error::Unknown(unknown))))) => failures.push((index, unknown)),
            Ok((_, Ok(outcome))) => return outcome,
            Ok((_, Err(payload))) => panic::resume_unwind(payload),
            Err(_) => {}
        }
        match budget.check() {
            Err(Exhausted::Time) if overtime.get_or_insert_with(Instant::now).elapsed() > GRACE => {
                break;
            }
            Ok(()) | Err(Exhausted::Time) => {}
            Err(cancelled) => return Err(cancelled.into()),
        }
    }
    failures.sort_by_key(|(index, _)| *index);
    // What ran out of its share gets another try with all of the memory.
    for (index, failure) in &mut failures {
        if failure.exhausted == Some(Exhausted::Memory) && budget.check().is_ok() {
            match stack::with_room(depth, || attempts[*index].1(budget))? {
                Err(Error::Unknown(unknown)) => *failure = unknown,
                outcome => return outcome,
            }
        }
    }
    Err(combined(
        failures.into_iter().map(|(_, failure)| failure).collect(),
        budget,
    )
    .into())
}

/// Cancels the attempts however the race ends.
struct Finish(Cancel);

impl Drop for Finish {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// One reason with all that the attempts had to say.
pub(super) fn combined(failures: Vec<Unknown>, budget: &Budget) -> Unknown {
    let detail = failures
        .iter()
        .filter_map(|failure| failure.detail.as_deref())
        .unique()
        .join("; ");
    let exhausted = budget
        .check()
        .err()
        .or(failures.iter().find_map(|failure| failure.exhausted));
    let mut unknown = failures
        .into_iter()
        .max_by_key(|failure| failure.bounds.is_some())
        .unwrap_or(Exhausted::Time.into());
    (unknown.exhausted, unknown.detail) = (exhausted, (!detail.is_empty()).then_some(detail));
    unknown
}
