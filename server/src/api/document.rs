//! An `.ordo` text, and the options under which it is run.

use std::convert::Infallible;
use std::panic::resume_unwind;
use std::path::Path;
use std::time::Duration;
use std::{fmt, thread};

use itertools::Itertools;
use ordo_engine::{Definition, Engine};
use ordo_syntax::internal::{FileId, Severity, Target};

use super::error::Error;
use super::report::{Diagnostic, Report, Verdict};
use crate::analysis::Analysis;
use crate::batch::{Event, run_file};
use crate::files::disk;
use crate::project::{Loader, Source};
use crate::resources::memory::ANALYSIS_STACK;
use crate::resources::settings::{Explaining, Settings};
use crate::wording::{printable, quoted};

/// The budgets and choices of a run. The defaults are those of `ordo check`.
#[derive(Clone, Debug)]
pub struct Options(Settings);

impl Default for Options {
    fn default() -> Self {
        Self(Settings {
            explaining: Explaining::Never,
            ..Settings::DEFAULT
        })
    }
}

impl Options {
    /// The time for each command, and again for each structure.
    #[must_use]
    pub fn with_time(self, timeout: Duration) -> Self {
        Self(Settings { timeout, ..self.0 })
    }

    /// The memory for each command, in MiB.
    #[must_use]
    pub fn with_mebibytes(self, mebibytes: usize) -> Self {
        Self(Settings {
            mebibytes,
            ..self.0
        })
    }

    /// The most rows that a `list` gives.
    #[must_use]
    pub fn with_limit(self, limit: usize) -> Self {
        Self(Settings { limit, ..self.0 })
    }

    /// The engine that answers. Without this, one is chosen for each command.
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self(Settings {
            engine: Some(engine),
            ..self.0
        })
    }
}

/// An `.ordo` text with the files that it imports, parsed and resolved.
///
/// A text with faults makes a document too. [`check`](Self::check) reports them, and runs the
/// commands that do not depend on them.
pub struct Document {
    analysis: Analysis,
    settings: Settings,
}

impl Document {
    /// Its imports and data files are looked for from the working folder, and its diagnostics name
    /// the file `<text>`.
    pub fn from_text(text: &str, options: &Options) -> Self {
        Self::new(Path::new("<text>"), text, options)
    }

    /// Reads a file. Its imports and data files are looked for beside it.
    ///
    /// # Errors
    ///
    /// [`Error::Unreadable`] if the file itself cannot be read.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = disk::read(path).map_err(|error| {
            let path = printable(&path.to_string_lossy());
            Error::Unreadable(format!("cannot read `{path}`: {error}"))
        })?;
        Ok(Self::new(path, &text, options))
    }

    fn new(path: &Path, text: &str, &Options(settings): &Options) -> Self {
        let analysis = on_large_stack(|| {
            Analysis::new(
                path,
                Source::new(text.to_owned()),
                &mut Loader::new(settings),
                None,
            )
        });
        Self { analysis, settings }
    }

    /// Builds the structures and runs the commands, as `ordo check` does. Each call starts afresh.
    pub fn check(&self) -> Report {
        on_large_stack(|| self.report())
    }

    fn report(&self) -> Report {
        let (analysis, mut found, mut verdicts) = (&self.analysis, Vec::new(), Vec::new());
        let Ok(()) = run_file(analysis, &self.settings, &|_| {}, |event| {
            match event {
                Event::Starts(_) | Event::Ends => {}
                Event::Diagnostics(more) => found.extend_from_slice(more),
                Event::Verdict(id, verdict) => verdicts.push(Verdict::new(analysis, id, verdict)),
            }
            Ok::<_, Infallible>(())
        });
        found.sort_by_key(|it| (it.file, it.span.start));
        let distinct = found.iter().unique_by(|it| (it.file, it.span, &it.message));
        let diagnostics = distinct.map(|it| Diagnostic::new(analysis, it)).collect();
        Report {
            diagnostics,
            verdicts,
        }
    }

    /// The formula that the text declares or imports under `name`, for a
    /// [`Solver`](ordo_engine::Solver). One that takes numbers is named with them, as `colourable(3)`.
    /// No command is run, so no `verify` vouches for its use of the order. [`Load`](crate::Load) has
    /// an example.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchFormula`] or [`Error::Broken`].
    pub fn formula(&self, name: &str) -> Result<Definition, Error> {
        let analysis = &self.analysis;
        let (id, numbers) = match analysis.subject_named(name) {
            Ok((Target::Formula(id), numbers)) => (id, numbers),
            Ok(_) => {
                return Err(Error::NoSuchFormula(format!(
                    "{} is not a formula",
                    quoted(name)
                )));
            }
            Err(why) => return Err(Error::NoSuchFormula(why)),
        };
        analysis.instance(id, &numbers).map_err(|why| {
            if let Some(why) = why {
                return Error::NoSuchFormula(why);
            }
            let errors = analysis
                .diagnostics()
                .iter()
                .filter(|it| it.severity == Severity::Error);
            Error::Broken(errors.map(|it| Diagnostic::new(analysis, it)).collect())
        })
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = &self.analysis.file(FileId::ROOT).path;
        f.debug_struct("Document")
            .field("path", path)
            .finish_non_exhaustive()
    }
}

/// The deepest text that the language allows can need more stack than the caller's thread has.
fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        match thread::Builder::new()
            .stack_size(ANALYSIS_STACK)
            .spawn_scoped(scope, &work)
        {
            Ok(worker) => worker.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}
