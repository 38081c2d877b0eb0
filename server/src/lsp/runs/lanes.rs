//! Decides which runs get a thread, so that slow commands never hold up quick ones.
//!
//! Every run starts in the first lane. One that outlasts its lane's slice moves on to the next. If
//! that lane is full, the run is halted and starts again there when its turn comes. So threads and
//! memory stay bounded, and a quick command waits only for first slices.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// How long a run may stay in each lane but the last.
const SLICES: [Duration; 2] = [Duration::from_millis(100), Duration::from_secs(2)];

pub(super) const COUNT: usize = SLICES.len() + 1;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Step<T> {
    Start(T),
    Halt(T),
}

struct Lane<T> {
    waiting: VecDeque<T>,
    /// With the time at which each entered the lane.
    running: Vec<(T, Instant)>,
}

pub(super) struct Lanes<T> {
    lanes: [Lane<T>; COUNT],
    width: usize,
}

impl<T: Clone + PartialEq> Lanes<T> {
    /// Each lane runs `width` jobs at once.
    pub(super) fn new(width: usize) -> Self {
        let lanes = std::array::from_fn(|_| Lane {
            waiting: VecDeque::new(),
            running: Vec::new(),
        });
        Self { lanes, width }
    }

    pub(super) fn add(&mut self, job: T) {
        self.lanes[0].waiting.push_back(job);
    }

    /// Frees the place of a job that has ended.
    pub(super) fn finish(&mut self, job: &T) {
        for lane in &mut self.lanes {
            lane.running.retain(|(other, _)| other != job);
        }
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&T) -> bool) {
        for lane in &mut self.lanes {
            lane.waiting.retain(&keep);
            lane.running.retain(|(job, _)| keep(job));
        }
    }

    /// Moves the jobs along, and says what to start and halt.
    pub(super) fn advance(&mut self, now: Instant) -> Vec<Step<T>> {
        let mut steps = Vec::new();
        for index in (0..self.lanes.len()).rev() {
            let (earlier, later) = self.lanes.split_at_mut(index + 1);
            let lane = &mut earlier[index];
            if let Some(next) = later.first_mut() {
                for (job, _) in lane
                    .running
                    .extract_if(.., |(_, since)| now >= *since + SLICES[index])
                {
                    if next.running.len() < self.width {
                        next.running.push((job, now));
                    } else {
                        steps.push(Step::Halt(job.clone()));
                        next.waiting.push_back(job);
                    }
                }
            }
            while lane.running.len() < self.width
                && let Some(job) = lane.waiting.pop_front()
            {
                steps.push(Step::Start(job.clone()));
                lane.running.push((job, now));
            }
        }
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::Step::{Halt, Start};
    use super::*;

    #[test]
    fn a_quick_job_passes_slow_ones() {
        let start = Instant::now();
        let at = |millis| start + Duration::from_millis(millis);
        let mut lanes = Lanes::new(1);
        ["slow", "slower", "quick"]
            .into_iter()
            .for_each(|job| lanes.add(job));
        assert_eq!(lanes.advance(at(0)), [Start("slow")]);
        assert_eq!(lanes.advance(at(50)), []);
        assert_eq!(lanes.advance(at(100)), [Start("slower")]);
        assert_eq!(lanes.advance(at(200)), [Halt("slower"), Start("quick")]);
        lanes.finish(&"quick");
        assert_eq!(lanes.advance(at(2100)), [Start("slower")]);
        assert_eq!(lanes.advance(at(4100)), [Halt("slower")]);
        lanes.finish(&"slow");
        assert_eq!(lanes.advance(at(4200)), [Start("slower")]);
    }
}
