//! Runs all of a file once, in source order, as `ordo check` and the library do.

use ordo_engine::Cancel;
use ordo_syntax::internal::{CommandId, Diagnostic};

use crate::analysis::{Analysis, Step, steps_of};
use crate::explain::run_and_explain;
use crate::report::fault_of;
use crate::resources::settings::Settings;
use crate::run::{Listener, Runner, Store, Verdict, structure_diagnostics, unknown_elements};

pub(crate) enum Event<'a> {
    /// A structure is about to be built, or a command to be run.
    Starts(Step),
    /// That step is over. What it found comes next.
    Ends,
    /// Those of a structure may come more than once.
    Diagnostics(&'a [Diagnostic]),
    Verdict(CommandId, &'a Verdict),
}

/// Gives `tell` everything as it is found, and stops at its first error. A structure is freed after
/// the last command that needs it. `progress` hears how far a command has come.
pub(crate) fn run_file<E>(
    analysis: &Analysis,
    settings: &Settings,
    progress: Listener,
    mut tell: impl FnMut(Event) -> Result<(), E>,
) -> Result<(), E> {
    tell(Event::Diagnostics(analysis.diagnostics()))?;
    let (store, cancel) = (&Store::default(), &Cancel::default());
    let runner = Runner::new(analysis, store, settings, cancel).telling(progress);
    for (step, last_used) in steps_of(analysis) {
        tell(Event::Starts(step))?;
        let verdict = match step {
            Step::Build(structure) => runner.build(structure).ok().and(None),
            Step::Run(id) => run_and_explain(&runner, id)
                .ok()
                .map(|verdict| (id, verdict)),
        };
        tell(Event::Ends)?;
        for &id in step.structure().iter().chain(&last_used) {
            tell(Event::Diagnostics(&structure_diagnostics(
                analysis, id, store,
            )))?;
        }
        if let Some((id, verdict)) = verdict {
            tell(Event::Diagnostics(&unknown_elements(analysis, id, store)))?;
            tell(Event::Diagnostics(
                fault_of(analysis, id, &verdict).as_slice(),
            ))?;
            tell(Event::Verdict(id, &verdict))?;
        }
        for structure in last_used {
            store.forget_structure(analysis, structure);
        }
    }
    Ok(())
}
