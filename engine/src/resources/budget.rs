//! The time, memory and cancellation that all work on one question shares.
//!
//! Enforcement is cooperative: loops tick a [`Meter`], and whatever grows with the input is
//! reserved before it is allocated.

use std::mem;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::rules::{Firings, Rule};
use super::{Throttle, Watch};

/// The part of a [`Budget`] that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exhausted {
    /// The deadline passed.
    Time,
    /// The work needs more memory than it may take.
    Memory,
    /// [`Cancel::cancel`] was called.
    Cancelled,
}

/// Stops the work under a [`Budget`] from any thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the work to stop.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// A guard that cancels when it is dropped.
    pub(crate) fn on_drop(&self) -> impl Drop {
        struct Guard<'a>(&'a Cancel);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                self.0.cancel();
            }
        }
        Guard(self)
    }
}

/// Limits on a piece of work. The default has none.
#[derive(Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    memory: Option<usize>,
    /// Shared with the parts of this budget.
    used: Arc<AtomicUsize>,
    /// Any of them ends the work.
    cancels: Vec<Cancel>,
    /// Only the log and the tests ask for them.
    firings: Option<Firings>,
    throttle: Option<Throttle>,
    watch: Option<Watch>,
    /// The steps that have been taken, and the number after which the time counts as over.
    steps: Option<(Arc<AtomicU64>, u64)>,
    is_checking: bool,
}

impl Budget {
    /// Ends the work `time` from now.
    pub fn with_time(self, time: Duration) -> Self {
        let deadline = Instant::now().checked_add(time);
        Self { deadline, ..self }
    }

    /// Caps the bytes that the structure, the engine's tables and the answer take together.
    pub fn with_memory(self, bytes: usize) -> Self {
        let memory = Some(bytes);
        Self { memory, ..self }
    }

    /// Ends the work when `cancel` is cancelled.
    pub fn with_cancel(mut self, cancel: Cancel) -> Self {
        self.cancels.push(cancel);
        self
    }

    /// Has the work tell `watch` how far it has come.
    pub fn with_watch(self, watch: Watch) -> Self {
        let watch = Some(watch);
        Self { watch, ..self }
    }

    /// For an optimisation that is only a step towards another answer.
    pub(crate) fn unwatched(self) -> Self {
        Self {
            watch: None,
            ..self
        }
    }

    /// Tells the watch, if there is one, that the optimum is from `lower` to `upper`.
    pub(crate) fn tell_bounds(&self, lower: usize, upper: usize) {
        if let Some(watch) = &self.watch {
            watch.reached().bounds = Some((lower, upper));
        }
    }

    /// Does `work`, during which the watch, if there is one, shows this size.
    pub(crate) fn at_size<T>(&self, size: usize, work: impl FnOnce() -> T) -> T {
        let show = |size| self.watch.iter().for_each(|it| it.reached().size = size);
        show(Some(size));
        let result = work();
        show(None);
        result
    }

    /// Counts the rules that fire under this budget and its parts.
    pub(crate) fn with_firings(self, firings: &Firings) -> Self {
        let firings = Some(firings.clone());
        Self { firings, ..self }
    }

    /// Slows down the one thread that works under this budget and its parts.
    pub(crate) fn with_throttle(self, throttle: &Throttle) -> Self {
        let throttle = Some(throttle.clone());
        Self { throttle, ..self }
    }

    /// Records that `rule` has fired.
    #[inline]
    pub(crate) fn note(&self, rule: impl Rule) {
        if let Some(firings) = &self.firings {
            firings.add(rule.name());
        }
    }

    /// A budget for one attempt: it draws on this one's memory, and ends with it or after `time`.
    pub(crate) fn part(&self, time: Duration) -> Self {
        let own = Instant::now().checked_add(time);
        Self {
            deadline: own.into_iter().chain(self.deadline).min(),
            memory: self.memory,
            used: self.used.clone(),
            cancels: self.cancels.clone(),
            firings: self.firings.clone(),
            throttle: self.throttle.clone(),
            watch: self.watch.clone(),
            steps: self.steps.clone(),
            is_checking: self.is_checking,
        }
    }

    /// A [`part`](Self::part) whose time is over after so many `steps` of its meters. Unlike a time, that is
    /// the same in every run on one thread.
    pub(crate) fn part_in_steps(&self, steps: u64) -> Self {
        let taken = self
            .steps
            .as_ref()
            .map_or_else(Arc::default, |it| it.0.clone());
        let last = taken
            .load(Relaxed)
            .saturating_add(steps.min(self.steps_left()));
        Self {
            steps: Some((taken, last)),
            ..self.part(Duration::MAX)
        }
    }

    /// A [`part`](Self::part) under which a second SAT solver confirms each "no model", as a proof needs.
    pub(crate) fn checking(&self) -> Self {
        Self {
            is_checking: true,
            ..self.part(Duration::MAX)
        }
    }

    pub(crate) fn is_checking(&self) -> bool {
        self.is_checking
    }

    pub(crate) fn steps_left(&self) -> u64 {
        let left = |(taken, last): &(Arc<AtomicU64>, u64)| last.saturating_sub(taken.load(Relaxed));
        self.steps.as_ref().map_or(u64::MAX, left)
    }

    /// Counts steps that no meter sees.
    pub(crate) fn charge(&self, steps: usize) {
        if let Some((taken, _)) = &self.steps {
            taken.fetch_add(steps as u64, Relaxed);
        }
    }

    /// A budget that ends with this one, and has `bytes` of memory to itself.
    pub(crate) fn separate(&self, bytes: usize) -> Self {
        Self {
            memory: Some(bytes),
            used: Arc::default(),
            ..self.part(Duration::MAX)
        }
    }

    /// `Duration::MAX` if there is no deadline.
    pub(crate) fn time_left(&self) -> Duration {
        let left = |end: Instant| end.saturating_duration_since(Instant::now());
        self.deadline.map_or(Duration::MAX, left)
    }

    /// Fails once the work is cancelled or out of time.
    pub fn check(&self) -> Result<(), Exhausted> {
        match &self.throttle {
            Some(throttle) => throttle.pause(|| self.check_at_once()),
            None => self.check_at_once(),
        }
    }

    fn check_at_once(&self) -> Result<(), Exhausted> {
        if self.cancels.iter().any(Cancel::is_cancelled) {
            Err(Exhausted::Cancelled)
        } else if self.steps_left() == 0 || self.deadline.is_some_and(|end| Instant::now() >= end) {
            Err(Exhausted::Time)
        } else {
            Ok(())
        }
    }

    /// Takes `bytes` of the memory budget until the reservation is dropped.
    pub fn reserve(&self, bytes: usize) -> Result<Reservation<'_>, Exhausted> {
        let reservation = self.empty_reservation();
        reservation.grow(bytes)?;
        Ok(reservation)
    }

    pub(crate) fn empty_reservation(&self) -> Reservation<'_> {
        Reservation {
            budget: self,
            bytes: AtomicUsize::new(0),
        }
    }

    fn cap(&self) -> usize {
        self.memory.unwrap_or(isize::MAX.unsigned_abs())
    }

    pub(crate) fn meter(&self) -> Meter<'_> {
        Meter {
            budget: self,
            left: Meter::INTERVAL,
        }
    }
}

/// A share of the memory budget, given back on drop. Several threads may grow it.
#[derive(Debug)]
pub struct Reservation<'a> {
    budget: &'a Budget,
    bytes: AtomicUsize,
}

impl Reservation<'_> {
    /// Takes `bytes` more, or fails and takes nothing.
    pub fn grow(&self, bytes: usize) -> Result<(), Exhausted> {
        let cap = self.budget.cap();
        let within_cap = |used: usize| used.checked_add(bytes).filter(|&total| total <= cap);
        let taken = self.budget.used.fetch_update(Relaxed, Relaxed, within_cap);
        taken.map_err(|_| Exhausted::Memory)?;
        self.bytes.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Takes over another share of the same budget.
    pub(crate) fn absorb(&mut self, mut other: Self) {
        *self.bytes.get_mut() += mem::take(other.bytes.get_mut());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// The bytes of the budget that nobody has reserved.
    pub(crate) fn available(&self) -> usize {
        self.budget.cap() - self.budget.used.load(Relaxed)
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        let bytes = *self.bytes.get_mut();
        if bytes > 0 {
            self.budget.used.fetch_sub(bytes, Relaxed);
        }
    }
}

/// One thread's view of a budget: it counts steps and reads the clock only now and then.
#[derive(Debug)]
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    left: usize,
}

impl Meter<'_> {
    const INTERVAL: usize = 1024;

    #[inline]
    pub(crate) fn tick(&mut self) -> Result<(), Exhausted> {
        self.spend(1)
    }

    /// Accounts for `steps` steps of a few nanoseconds each.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        if let Some(left) = self.left.checked_sub(steps) {
            self.left = left;
            return Ok(());
        }
        self.budget
            .charge(steps.saturating_add(Self::INTERVAL - self.left));
        self.left = Self::INTERVAL;
        self.budget.check()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropped_reservations_free_their_bytes() {
        let budget = Budget::default().with_memory(100);
        let first = budget.reserve(60).unwrap();
        assert_eq!(budget.reserve(60).unwrap_err(), Exhausted::Memory);
        drop(first);
        assert!(budget.reserve(100).is_ok());
    }

    #[test]
    fn the_steps_of_a_part_count_for_the_part_around_it() {
        let outer = Budget::default().part_in_steps(10_000);
        let inner = outer.part_in_steps(3000);
        assert_eq!(inner.meter().spend(2000), Ok(()));
        assert_eq!(inner.meter().spend(2000), Err(Exhausted::Time));
        assert_eq!(
            (outer.check(), outer.part_in_steps(u64::MAX).steps_left()),
            (Ok(()), 6000)
        );
    }

    #[test]
    fn a_meter_notices_cancellation() {
        let cancel = Cancel::default();
        let budget = Budget::default().with_cancel(cancel.clone());
        let mut meter = budget.meter();
        assert_eq!(meter.spend(5000), Ok(()));
        cancel.cancel();
        assert_eq!(meter.spend(5000), Err(Exhausted::Cancelled));
    }
}
