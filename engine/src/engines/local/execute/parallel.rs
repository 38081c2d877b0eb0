//! Splits a loop over threads once it has proved long.
//!
//! Every loop starts on the calling thread, so a small input never pays for a thread. The rest of a
//! long loop is cut into chunks, which threads claim in order and whose sums are merged in order:
//! the result is that of one thread, whatever the timing. Loops inside a split loop are not split.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, panic, thread};

use super::sweep::{Job, Pass};
use super::worker::Worker;
use crate::resources::{Exhausted, stack};

/// The most units of a pass that are run before its cost is looked at again.
const LONGEST_PIECE: usize = 1024;

/// Each thread gets at least this many chunks, if there are as many units, to even out the load.
const CHUNKS_A_THREAD: usize = 16;

/// The state of a split loop.
struct Progress<'a, 'c, 'r, S> {
    unclaimed: Pass<'a, 'c>,
    claimed: usize,
    /// The sum of the first `merged` chunks and all before them.
    sum: &'r mut S,
    merged: usize,
    /// Finished chunks that wait for an earlier one.
    waiting: BTreeMap<usize, S>,
    failure: Option<Exhausted>,
}

/// Stops the other threads if this one panics.
struct StopOnPanic<'s>(&'s AtomicBool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.store(true, Relaxed);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Worker<'a, '_> {
    /// Adds the values of a pass to `sum`.
    #[inline]
    pub(crate) fn run<J: Job<'a>>(
        &mut self,
        mut pass: Pass<'a, '_>,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<(), Exhausted> {
        if self.stop.is_some() || pass.units() <= 1 {
            return self.scan(pass, job, sum);
        }
        let long = self.context.tuning.split_after;
        let (start, mut done) = (self.steps, 0);
        while pass.units() > 0 && !job.is_full(sum) {
            let spent = self.steps - start;
            if spent > long && pass.units() > 1 {
                let steps_a_unit = spent.div_ceil(done);
                if steps_a_unit.saturating_mul(pass.units()) > long {
                    return self.split(pass, long / steps_a_unit, job, sum);
                }
            }
            let piece = (2 * done).clamp(1, LONGEST_PIECE);
            self.scan(pass.take(piece), job, sum)?;
            done += piece;
        }
        Ok(())
    }

    /// The first chunks have about `longest` units.
    #[inline(never)]
    fn split<J: Job<'a>>(
        &mut self,
        pass: Pass<'a, '_>,
        longest: usize,
        job: &J,
        sum: &mut J::Sum,
    ) -> Result<(), Exhausted> {
        let context = self.context;
        let threads = context.tuning.threads();
        let most = (pass.units() / (threads * CHUNKS_A_THREAD)).max(1);
        let chunks = longest.clamp(1, most)..=most;
        let stop = AtomicBool::new(false);
        let progress = Mutex::new(Progress {
            unclaimed: pass,
            claimed: 0,
            sum,
            merged: 0,
            waiting: BTreeMap::new(),
            failure: None,
        });
        let (frame, forks) = (self.frame().to_vec(), 1..threads.min(pass.units()));
        let work = |credits| {
            let _stop = StopOnPanic(&stop);
            let mut worker = Worker::new(context, frame.clone(), Some(&stop));
            worker.credits = credits;
            worker.share(&progress, &stop, chunks.clone(), job);
            (worker.steps, worker.credits)
        };
        let steps = thread::scope(|scope| {
            // The work of a thread that cannot be started falls to the others.
            let start = |_| {
                let credits = self
                    .credits
                    .iter()
                    .map(|it| Some(it.as_ref()?.fork(&context).into()));
                let (credits, work) = (credits.collect(), &work);
                stack::thread_for(context.depth).spawn_scoped(scope, move || work(credits).0)
            };
            let others: Vec<_> = forks.flat_map(start).collect();
            let own;
            (own, self.credits) = work(mem::take(&mut self.credits));
            others.into_iter().fold(own, |steps, other| {
                steps + other.join().unwrap_or_else(|it| panic::resume_unwind(it))
            })
        });
        let failure = lock(&progress).failure;
        failure.map_or_else(|| self.spend(steps), Err)
    }

    /// Claims and runs chunks for as long as any is needed. They grow within `sizes` while cheap.
    fn share<J: Job<'a>>(
        &mut self,
        progress: &Mutex<Progress<'a, '_, '_, J::Sum>>,
        stop: &AtomicBool,
        sizes: RangeInclusive<usize>,
        job: &J,
    ) {
        let (mut state, mut chunk) = (lock(progress), *sizes.start());
        while state.unclaimed.units() > 0 && !stop.load(Relaxed) {
            let (number, piece) = (state.claimed, state.unclaimed.take(chunk));
            state.claimed += 1;
            drop(state);
            let mut sum = job.empty();
            let before = self.steps;
            let outcome = self.scan(piece, job, &mut sum);
            if self.steps - before < self.context.tuning.split_after / 2 {
                chunk = (2 * chunk).min(*sizes.end());
            }
            state = lock(progress);
            if let Err(failure) = outcome {
                // After a stop, a failure only says that this chunk was given up.
                if !stop.swap(true, Relaxed) {
                    state.failure = Some(failure);
                }
                return;
            }
            let state = &mut *state;
            if job.is_full(&sum) {
                state.unclaimed = state.unclaimed.take(0);
            }
            state.waiting.insert(number, sum);
            while !job.is_full(state.sum)
                && let Some(next) = state.waiting.remove(&state.merged)
            {
                job.merge(state.sum, next);
                state.merged += 1;
            }
            if job.is_full(state.sum) {
                stop.store(true, Relaxed);
            }
        }
    }
}
