//! Gives code that recurses over a formula a stack that fits the formula.

use std::{panic, thread};

use super::Exhausted;

/// An upper bound on the stack that any engine uses for one level of a formula. It is twice
/// the most that was measured on x86-64, which is for the loops of `local`.
const BYTES_A_LEVEL: usize = if cfg!(debug_assertions) {
    16 << 10
} else {
    4 << 10
};

/// Formulas this shallow run on the caller's stack.
const SHALLOW: usize = 32;

/// A thread that can recurse over a formula `depth` levels deep.
pub(crate) fn thread_for(depth: usize) -> thread::Builder {
    thread::Builder::new().stack_size((2 << 20) + depth * BYTES_A_LEVEL)
}

/// Runs `work`, which recurses over a formula `depth` levels deep.
pub(crate) fn with_room<T: Send>(
    depth: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Exhausted> {
    if depth <= SHALLOW {
        return Ok(work());
    }
    thread::scope(|scope| {
        let worker = thread_for(depth).spawn_scoped(scope, work);
        let outcome = worker.map_err(|_| Exhausted::Memory)?.join();
        Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
