//! The widths of a structure, measured in the background when first asked for.

use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::Duration;

use ordo_engine::{Cancel, Profile, Structure};

use crate::resources::panics::guarded;
use crate::resources::settings::Settings;

/// How long a hover waits for the measures. A small structure has them by then.
const PATIENCE: Duration = Duration::from_millis(25);

/// The measures of so few elements take no time, and are always waited for.
const TINY: usize = 16;

/// The profile, or why there is none.
type Outcome = Result<Profile, String>;

/// Dropping it stops the work.
#[derive(Default)]
pub(crate) struct Measuring {
    outcome: OnceLock<Arc<OnceLock<Outcome>>>,
    cancel: Cancel,
}

impl Measuring {
    /// `None` while the work goes on. Every call must pass the same structure.
    pub(crate) fn profile(&self, structure: &Structure) -> Option<&Outcome> {
        let patience = if structure.size() <= TINY {
            Duration::MAX
        } else {
            PATIENCE
        };
        let start = || {
            let (outcome, (done, ended)) = (Arc::new(OnceLock::new()), mpsc::channel::<()>());
            let (slot, structure, budget) = (
                outcome.clone(),
                structure.clone(),
                Settings::DEFAULT.budget(&self.cancel),
            );
            let measure = move || {
                slot.get_or_init(|| {
                    guarded(|| structure.profile(&budget))?.map_err(|error| error.to_string())
                });
                drop(done);
            };
            if let Err(error) = thread::Builder::new().spawn(measure) {
                outcome.get_or_init(|| Err(error.to_string()));
            }
            let _ = ended.recv_timeout(patience);
            outcome
        };
        self.outcome.get_or_init(start).get()
    }
}

impl Drop for Measuring {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
