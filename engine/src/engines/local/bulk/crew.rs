//! Shares numbered tasks between threads, and counts their steps.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{panic, thread};

use super::Stop;
use crate::engines::local::query::Query;
use crate::resources::{Budget, Meter, stack};

/// One thread's count of its steps, of a few nanoseconds each.
pub(super) struct Steps<'a> {
    meter: Meter<'a>,
    pub(super) done: usize,
    /// After this step the work is declined.
    pub(super) last: usize,
}

impl Steps<'_> {
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.done += steps;
        self.meter.spend(steps / 8 + 1)?;
        super::require(self.done <= self.last)
    }
}

pub(super) struct Crew<'a> {
    pub(super) budget: &'a Budget,
    pub(super) threads: usize,
    depth: usize,
    steps: AtomicUsize,
}

impl<'a> Crew<'a> {
    pub(super) fn new(query: &Query<'a>) -> Self {
        Self {
            budget: query.database().budget,
            threads: query.tuning.threads(),
            depth: query.definition.depth(),
            steps: AtomicUsize::new(0),
        }
    }

    #[cfg(test)]
    pub(super) fn steps(&self) -> usize {
        self.steps.load(Relaxed)
    }

    /// Runs `work` on the calling thread.
    pub(super) fn alone<T>(&self, work: impl FnOnce(&mut Steps<'a>) -> T) -> T {
        let mut steps = Steps {
            meter: self.budget.meter(),
            done: 0,
            last: usize::MAX,
        };
        let outcome = work(&mut steps);
        self.steps.fetch_add(steps.done, Relaxed);
        outcome
    }

    /// Does the tasks from 0 up to `tasks`, which are begun in ascending order. Each thread works on a
    /// state of its own from `start`, and all states are returned.
    pub(super) fn fold<S: Send>(
        &self,
        tasks: usize,
        start: impl Fn() -> Result<S, Stop> + Sync,
        work: impl Fn(&mut S, usize, &mut Steps<'a>) -> Result<(), Stop> + Sync,
    ) -> Result<Vec<S>, Stop> {
        let next = AtomicUsize::new(0);
        let share = || {
            let outcome = self.alone(|steps| {
                let mut state = start()?;
                loop {
                    match next.fetch_add(1, Relaxed) {
                        task if task < tasks => work(&mut state, task, steps)?,
                        _ => return Ok(state),
                    }
                }
            });
            next.fetch_max(tasks, Relaxed);
            outcome
        };
        thread::scope(|scope| {
            // The work of a thread that cannot be started falls to the others.
            let spawn = |_| stack::thread_for(self.depth).spawn_scoped(scope, share);
            let others: Vec<_> = (1..self.threads.min(tasks)).flat_map(spawn).collect();
            let own = share();
            let others = others
                .into_iter()
                .map(|it| it.join().unwrap_or_else(|it| panic::resume_unwind(it)));
            [own].into_iter().chain(others).collect()
        })
    }

    /// The result of each task, in their order.
    pub(super) fn map<S: Send, T: Send>(
        &self,
        tasks: usize,
        start: impl Fn() -> Result<S, Stop> + Sync,
        work: impl Fn(&mut S, usize, &mut Steps<'a>) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let states = self.fold(
            tasks,
            || Ok((start()?, Vec::new())),
            |(state, results), task, steps| {
                results.push((task, work(state, task, steps)?));
                Ok(())
            },
        )?;
        let mut results: Vec<_> = states
            .into_iter()
            .flat_map(|(_, results)| results)
            .collect();
        results.sort_by_key(|(task, _)| *task);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
