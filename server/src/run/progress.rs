//! Passes on how far a command has come while it runs.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use ordo_engine::{Budget, Watch};
use ordo_syntax::internal::Keyword;

use crate::wording::counted;

/// Hears how far a command has come, such as `trying k = 4`.
pub(crate) type Listener<'a> = &'a (dyn Fn(String) + Sync);

const POLL: Duration = Duration::from_millis(100);

/// Does the `work` of a command with this keyword, and meanwhile tells `listener` the bounds or the size that it reaches.
pub(super) fn watched<T>(
    keyword: Keyword,
    budget: Budget,
    listener: Listener,
    work: impl FnOnce(&Budget) -> T,
) -> T {
    let describe: fn(&Watch) -> Option<String> = match keyword {
        Keyword::Minimize | Keyword::Maximize => |watch| {
            let (lower, upper) = watch.bounds()?;
            Some(format!("between {lower} and {upper}"))
        },
        Keyword::Find => searching,
        Keyword::Verify => |watch| searching(watch).or_else(|| Some("looking for a proof".into())),
        Keyword::Distinguish => |watch| Some(format!("trying rank {}", watch.size()?)),
        _ => return work(&budget),
    };
    let (watch, (sender, ended)) = (Watch::default(), mpsc::channel::<()>());
    let budget = budget.with_watch(watch.clone());
    let pass_on = move || {
        while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            describe(&watch).into_iter().for_each(listener);
        }
    };
    thread::scope(|scope| {
        // Without a thread, the work is done all the same.
        let _ = thread::Builder::new().spawn_scoped(scope, pass_on);
        let _until_the_work_ends = sender;
        work(&budget)
    })
}

fn searching(watch: &Watch) -> Option<String> {
    Some(format!("trying {}", counted(watch.size()?, "element")))
}
