//! Runs rival attempts side by side, and takes the first answer.
//!
//! Each attempt has a thread and an equal share of the memory. The losers are cancelled and not
//! waited for, since a SAT solver can take most of a second to notice.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use itertools::Itertools;
use tracing::debug;

use crate::error::{Error, Unknown};
use crate::resources::{Budget, Cancel, Exhausted, Throttle, stack};

/// How often the waiting thread looks at the budget.
const POLL: Duration = Duration::from_millis(10);

/// How long after the deadline the attempts may take to say how far they got.
const GRACE: Duration = Duration::from_secs(1);

type Attempt<T> = Arc<dyn Fn(&Budget) -> Result<T, Error> + Send + Sync>;

/// One way to the answer.
pub(super) struct Rival<T> {
    /// What messages call it.
    pub(super) name: String,
    /// It starts after this time, or when all rivals before it have given up.
    pub(super) delay: Duration,
    /// What holds it back until the first rival has given up, if it is unlikely to win.
    pub(super) throttle: Option<Throttle>,
    pub(super) attempt: Attempt<T>,
}

impl<T> Rival<T> {
    /// It starts at once, and runs freely.
    pub(super) fn new(
        name: String,
        attempt: impl Fn(&Budget) -> Result<T, Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            delay: Duration::ZERO,
            throttle: None,
            attempt: Arc::new(attempt),
        }
    }
}

/// The first rival is the likely winner, and the delays ascend. The attempts recurse over a formula
/// `depth` levels deep.
pub(super) fn race<T: Send + 'static>(
    rivals: &[Rival<T>],
    depth: usize,
    budget: &Budget,
) -> Result<T, Error> {
    debug!(
        "a race: {}",
        rivals.iter().map(|it| &it.name).format(" against ")
    );
    let finish = Cancel::default();
    let _however_the_race_ends = finish.on_drop();
    let share = budget.empty_reservation().available() / rivals.len();
    let (sender, receiver) = mpsc::channel();
    let (begun, mut started) = (Instant::now(), 0);
    let mut failures: Vec<(usize, Unknown)> = Vec::new();
    let mut overtime = None;
    while failures.len() < rivals.len() {
        if failures.iter().any(|(index, _)| *index == 0) {
            let throttles = rivals.iter().filter_map(|it| it.throttle.as_ref());
            throttles.for_each(Throttle::release);
        }
        let wait = match rivals.get(started) {
            Some(Rival { delay, attempt, .. })
                if started == failures.len() || begun.elapsed() >= *delay =>
            {
                let mut own = budget.separate(share).with_cancel(finish.clone());
                if let Some(throttle) = &rivals[started].throttle {
                    own = own.with_throttle(throttle);
                }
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
            Some(Rival { delay, .. }) => POLL.min(delay.saturating_sub(begun.elapsed())),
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
            match stack::with_room(depth, || (rivals[*index].attempt)(budget))? {
                Err(Error::Unknown(unknown)) => *failure = unknown,
                outcome => return outcome,
            }
        }
    }
    Err(blamed(&rivals[..started], failures, budget).into())
}

/// The reason for which none of the `rivals` that started has answered, as in "out of time: spent
/// by `local`". Why a later rival declined is only logged, since it was never likely to win.
fn blamed<T>(rivals: &[Rival<T>], mut failures: Vec<(usize, Unknown)>, budget: &Budget) -> Unknown {
    let first = || failures.iter().find_map(|(_, failure)| failure.exhausted);
    let exhausted = budget.check().err().or_else(first);
    let has_lasted = |index: usize| {
        let failure = failures.iter().find(|(own, _)| *own == index);
        failure.is_none_or(|(_, failure)| failure.exhausted == exhausted)
    };
    let has_spent = |index: usize| {
        let was_held_back = rivals[index].throttle.is_some() && has_lasted(0);
        has_lasted(index) && !was_held_back
    };
    let spenders = (0..rivals.len())
        .filter(|&index| has_spent(index))
        .collect_vec();
    failures.retain(|(index, it)| *index == 0 || spenders.contains(index) || it.bounds.is_some());
    let mut unknown = combined(failures.into_iter().map(|(_, it)| it).collect(), budget);
    if exhausted.is_some() && !spenders.is_empty() {
        let names = spenders
            .iter()
            .map(|&index| &rivals[index].name)
            .unique()
            .join(" and ");
        let parts = unknown
            .detail
            .take()
            .into_iter()
            .chain([format!("spent by {names}")]);
        (unknown.exhausted, unknown.detail) = (exhausted, Some(parts.format("; ").to_string()));
    }
    unknown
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
