//! Runs the loops beside the evaluation in bulk, on a small share of one core.
//!
//! Each way can be far quicker than the other. The loops may meet a witness at once, and a relation
//! that `bulk` stores may turn out dense. So both run, and the first answer counts. The loops
//! are dismissed once `bulk` itself falls back to loops for all that is left.

use std::time::Duration;
use std::{panic, thread};

use crate::engines::method::Problem;
use crate::resources::{Budget, Cancel, Exhausted, Throttle, stack};

/// The loops run at full speed for this long, which is enough for a witness that is easy to find.
const LEAD: Duration = Duration::from_millis(2);

/// After that they run for one part in so many of the time.
const SHARE: u32 = 10;

pub(super) struct Rival {
    has_won: Cancel,
    is_dismissed: Cancel,
    throttle: Throttle,
}

impl Default for Rival {
    fn default() -> Self {
        Self {
            has_won: Cancel::default(),
            is_dismissed: Cancel::default(),
            throttle: Throttle::new(LEAD, SHARE),
        }
    }
}

impl Rival {
    /// `budget`, which now also ends when the rival has the answer.
    pub(super) fn watching(&self, budget: Budget) -> Budget {
        budget.with_cancel(self.has_won.clone())
    }

    /// Stops the rival, when its own loops are about to be run at full speed.
    pub(super) fn dismiss(&self) {
        self.is_dismissed.cancel();
    }

    /// Gives the rival a whole core, when it is as likely to win.
    pub(super) fn release(&self) {
        self.throttle.release();
    }

    /// The answer of `own` or of `loops`, whichever has it first. `own` must be [`watching`](Self::watching).
    pub(super) fn race<T: Send>(
        &self,
        problem: Problem,
        own: impl FnOnce() -> Result<T, Exhausted>,
        loops: impl FnOnce(Problem) -> Result<T, Exhausted> + Send,
    ) -> Result<T, Exhausted> {
        let run = || {
            let budget = problem
                .budget
                .part(Duration::MAX)
                .with_throttle(&self.throttle);
            let budget = &budget.with_cancel(self.is_dismissed.clone());
            loops(Problem { budget, ..problem }).inspect(|_| self.has_won.cancel())
        };
        thread::scope(|scope| {
            let rival = stack::thread_for(problem.query.depth()).spawn_scoped(scope, run);
            let outcome = {
                let _even_after_a_panic = self.is_dismissed.on_drop();
                own()
            };
            match rival.map(|it| it.join().unwrap_or_else(|it| panic::resume_unwind(it))) {
                Ok(Ok(answer)) => outcome.or(Ok(answer)),
                _ => outcome,
            }
        })
    }
}
