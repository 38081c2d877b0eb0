//! Looks for a better decomposition beside a run that takes long, and starts the run again on it.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use tracing::debug;

use super::layout::{Layout, Tree, locked};
use crate::error::Unknown;
use crate::measures::gaifman::Gaifman;
use crate::measures::width::{Elimination, GROWTH, Improver};
use crate::resources::{Budget, Cancel, Exhausted, Throttle};

/// The search runs for one part in so many of the time.
const SHARE: u32 = 5;

/// Its steps between two looks at what it has.
const STINT: usize = 2_000_000;

impl Layout {
    /// The outcome of `run`, which takes the decomposition that this layout has when it is called.
    pub(super) fn narrowing<T>(
        &self,
        budget: &Budget,
        run: impl Fn(&Budget) -> Result<T, Unknown>,
    ) -> Result<T, Unknown> {
        let (Tree::Decomposition(graph, shared), true) = (&self.tree, self.may_restart) else {
            return run(budget);
        };
        loop {
            let present = locked(shared).clone();
            // An order that is prescribed has no cost.
            if present.cost == 0.0 || present.width < self.tuning.narrowed_from {
                return run(budget);
            }
            let (is_over, (sender, receiver)) = (Cancel::default(), mpsc::channel::<()>());
            let own = || budget.part(Duration::MAX).with_cancel(is_over.clone());
            let (outcome, better) = thread::scope(|scope| {
                let search = thread::Builder::new().spawn_scoped(scope, || {
                    let receiver = receiver;
                    let _ = receiver.recv_timeout(self.tuning.narrowed_after);
                    let budget = own().with_throttle(&Throttle::new(Duration::ZERO, SHARE));
                    let better = self.better(graph, &present, &budget).ok()?;
                    is_over.cancel();
                    Some(better)
                });
                let outcome = {
                    let _however_the_run_ends = (is_over.on_drop(), sender);
                    run(&own())
                };
                (outcome, search.ok().and_then(|it| it.join().ok()).flatten())
            });
            match (outcome, better) {
                (Err(_), Some(better)) if budget.check().is_ok() => {
                    debug!(
                        "the run starts again on a decomposition of width {}",
                        better.width
                    );
                    *locked(shared) = better;
                }
                (outcome, _) => return outcome,
            }
        }
    }

    /// Goes on until it has a decomposition that is worth a restart.
    fn better(
        &self,
        graph: &Gaifman,
        present: &Elimination,
        budget: &Budget,
    ) -> Result<Elimination, Exhausted> {
        budget.check()?;
        let mut improver = Improver::new(graph, present, GROWTH, budget)?;
        loop {
            let found = improver.run(graph, STINT.max(64 * graph.size()), budget)?;
            if self.tuning.restart_gain * found.cost < present.cost {
                return Ok(found);
            }
        }
    }
}
