//! Passes on the bounds of an optimisation while it runs.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use ordo_engine::{Budget, Watch};

/// Hears how far a command has come, such as `trying k = 4`.
pub(crate) type Listener<'a> = &'a (dyn Fn(String) + Sync);

const POLL: Duration = Duration::from_millis(100);

/// Does `work`, and meanwhile tells `listener` each new pair of bounds under its budget.
pub(super) fn watched<T>(budget: Budget, listener: Listener, work: impl FnOnce(&Budget) -> T) -> T {
    let (watch, (sender, ended)) = (Watch::default(), mpsc::channel::<()>());
    let budget = budget.with_watch(watch.clone());
    let pass_on = move || {
        let mut told = None;
        while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            if let Some((lower, upper)) = watch.bounds().filter(|&it| told.replace(it) != Some(it))
            {
                listener(format!("between {lower} and {upper}"));
            }
        }
    };
    thread::scope(|scope| {
        // Without a thread, the work is done all the same.
        let _ = thread::Builder::new().spawn_scoped(scope, pass_on);
        let _until_the_work_ends = sender;
        work(&budget)
    })
}
