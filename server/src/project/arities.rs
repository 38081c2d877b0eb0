//! Finds the arity that a data file gives a relation, as in `R = load("r.csv")`.
//!
//! Names cannot be resolved without it, yet the file may take long to read. So it is read under the
//! budgets of a run, and for an editor on another thread. Meanwhile the arity is [`Missing`]: the
//! resolver takes it from the first use of `R`, and the structure is not built.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use ordo_engine::{Budget, Cancel, Error, Exhausted};
use ordo_syntax::internal::{Code, Diagnostic, Load, Program, StatementKind};

use super::source::File;
use crate::files::disk::Stamp;
use crate::formats::{DataError, DataFile};
use crate::resources::memo::Key;
use crate::resources::memory::COMMAND_STACK;
use crate::resources::panics::guarded;
use crate::resources::settings::Settings;

/// How long an editor's analysis waits for the files that it meets for the first time.
pub(crate) const PATIENCE: Duration = Duration::from_millis(50);

/// The most files that are read in the background at once. Each has a budget of its own.
pub(crate) const MOST_READERS: usize = 4;

/// Why an arity is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Missing {
    /// The file is still being read.
    Pending,
    OutOfTime,
    OutOfMemory,
}

impl Missing {
    /// What ran out, if the reading has ended.
    pub(crate) fn exhausted(self) -> Option<Exhausted> {
        match self {
            Self::Pending => None,
            Self::OutOfTime => Some(Exhausted::Time),
            Self::OutOfMemory => Some(Exhausted::Memory),
        }
    }
}

/// `Ok(None)` for a file without tuples, or with a fault that building the structure reports.
pub(crate) type Arity = Result<Option<usize>, Missing>;

/// One attempt to read one state of a file. Dropping it ends the attempt.
pub(crate) struct Reading {
    stamp: Stamp,
    result: Arc<OnceLock<Arity>>,
    cancel: Cancel,
}

impl Reading {
    pub(crate) fn arity(&self) -> Arity {
        self.result.get().copied().unwrap_or(Err(Missing::Pending))
    }
}

impl Drop for Reading {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

#[derive(Clone)]
pub(super) struct Arities {
    pub(crate) settings: Settings,
    pub(super) in_background: bool,
    /// By the path and the arguments of a `load`.
    readings: HashMap<Key, Arc<Reading>>,
}

impl Arities {
    pub(crate) fn new(settings: Settings, in_background: bool) -> Self {
        Self {
            settings,
            in_background,
            readings: HashMap::new(),
        }
    }

    /// The reading of the file in the state `stamp`. A new one in the background is awaited until
    /// `deadline`.
    pub(super) fn reading(
        &mut self,
        path: PathBuf,
        stamp: Stamp,
        load: &Load,
        deadline: Instant,
    ) -> Arc<Reading> {
        let options = load.options.iter();
        let options = options.map(|(name, value)| (&name.value, &value.value));
        let key = Key::of((&path, load.index, options.collect::<Vec<_>>()));
        if let Some(known) = self.readings.get(&key).filter(|it| it.stamp == stamp) {
            return known.clone();
        }
        let reading = Arc::new(Reading {
            stamp,
            result: Arc::default(),
            cancel: Cancel::default(),
        });
        let (load, settings) = (load.clone(), self.settings);
        let (result, cancel) = (reading.result.clone(), reading.cancel.clone());
        let read = move || {
            let attempt = |budget| read_arity(&path, &load, &budget);
            let found =
                settings.with_budget(&cancel, attempt, |it| *it == Err(Missing::OutOfMemory));
            // Only a reading that nobody holds any more is interrupted.
            result.get_or_init(|| found.unwrap_or(Err(Missing::OutOfTime)));
        };
        if stamp == Stamp::default() {
            reading.result.get_or_init(|| Ok(None));
            return reading;
        } else if !self.in_background {
            read();
        } else if !start(read, reading.cancel.clone(), deadline) {
            reading.result.get_or_init(|| Ok(None));
        }
        self.readings.insert(key, reading.clone());
        reading
    }

    pub(crate) fn has(&self, reading: &Arc<Reading>) -> bool {
        self.readings.values().any(|it| Arc::ptr_eq(it, reading))
    }

    /// Ends the readings that no analysis waits for.
    pub(crate) fn trim(&mut self) {
        self.readings
            .retain(|_, it| it.arity() != Err(Missing::Pending) || Arc::strong_count(it) > 1);
    }

    /// Forgets the readings that `keep` rejects, so that their files are read again.
    pub(crate) fn retain(&mut self, keep: impl Fn(Arity) -> bool) {
        self.readings.retain(|_, it| keep(it.arity()));
    }
}

fn read_arity(path: &Path, load: &Load, budget: &Budget) -> Arity {
    match guarded(|| DataFile::open(path, load, budget)?.arity()) {
        Ok(Ok(Some(arity))) => Ok(Some(arity)),
        _ if budget.check().is_err() => Err(Missing::OutOfTime),
        // Time is left, so it was the memory that ran out.
        Ok(Err(DataError::Refused(_, Error::Unknown(_)))) => Err(Missing::OutOfMemory),
        _ => Ok(None),
    }
}

/// Runs `read` on a new thread once it has its turn, and waits for it until `deadline`. Returns
/// whether there was a thread to be had.
fn start(read: impl FnOnce() + Send + 'static, cancel: Cancel, deadline: Instant) -> bool {
    static READERS: AtomicUsize = AtomicUsize::new(0);
    let (sender, ended) = mpsc::channel();
    let work = move || {
        let admit = |readers| (readers < MOST_READERS).then_some(readers + 1);
        while READERS.fetch_update(Relaxed, Relaxed, admit).is_err() {
            if cancel.is_cancelled() {
                return;
            }
            thread::sleep(PATIENCE / 5);
        }
        read();
        READERS.fetch_sub(1, Relaxed);
        // The analysis may have gone on without it.
        let _ = sender.send(());
    };
    let started = thread::Builder::new()
        .stack_size(COMMAND_STACK)
        .spawn(work)
        .is_ok();
    let _ = ended.recv_timeout(deadline.saturating_duration_since(Instant::now()));
    started
}

/// Drops the complaints about arities that were only guessed.
pub(super) fn withhold_errors(files: &[File], program: &mut Program) {
    let names: Vec<_> = awaited(files, program)
        .map(|name| format!("`{name}`"))
        .collect();
    let is_premature = |it: &Diagnostic| {
        it.code == Code::Arity && names.iter().any(|name| it.message.contains(name))
    };
    program.diagnostics.retain(|it| !is_premature(it));
}

/// The names of the relations whose files are still being read.
pub(crate) fn awaited<'a>(
    files: &'a [File],
    program: &'a Program,
) -> impl Iterator<Item = &'a str> {
    program.structures.iter().flat_map(move |structure| {
        let missing = &files[structure.file.0].missing;
        let body = structure.body.iter().take_while(|_| !missing.is_empty());
        body.filter_map(move |statement| match &statement.kind {
            StatementKind::LoadedRelation { symbol, load, .. } => missing
                .contains(&(load.path.span, Missing::Pending))
                .then(|| program[*symbol].name.as_str()),
            _ => None,
        })
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::analysis::Analysis;
    use crate::project::{Loader, Source};

    #[test]
    fn a_file_that_does_not_fit_the_memory_is_not_taken_for_one_without_tuples() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("r.csv"), "1,2,3\n".repeat(200_000)).unwrap();
        let missing = |mebibytes| {
            let source = Source::new("structure S { R = load(\"r.csv\") }".into());
            let mut loader = Loader::new(Settings {
                mebibytes,
                ..Settings::DEFAULT
            });
            let analysis = Analysis::new(&folder.path().join("a.ordo"), source, &mut loader, None);
            analysis.missing_arities(ordo_syntax::internal::StructureId(0))
        };
        assert_eq!(missing(1), [Missing::OutOfMemory]);
        assert_eq!(missing(64), []);
    }
}
