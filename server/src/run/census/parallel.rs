//! Shares items among threads.

use std::sync::Mutex;
use std::thread;

use crate::resources::memory::COMMAND_STACK;

/// Does `work` on each item, on up to `threads` threads, of which this is one.
pub(super) fn for_each<T: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
) {
    let helpers = threads
        .min(items.size_hint().1.unwrap_or(threads))
        .saturating_sub(1);
    let items = Mutex::new(items);
    let drain = || std::iter::from_fn(|| items.lock().ok()?.next()).for_each(&work);
    thread::scope(|scope| {
        for _ in 0..helpers {
            // Without a helper, this thread does its share.
            let _ = thread::Builder::new()
                .stack_size(COMMAND_STACK)
                .spawn_scoped(scope, drain);
        }
        drain();
    });
}
