//! The threads that build structures and run commands.

mod lanes;

use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use ordo_engine::Cancel;
use rustc_hash::FxHashMap;

use self::lanes::Lanes;
use super::outbox::Tally;
use super::session::Event;
use super::view::ViewId;
use crate::analysis::{Analysis, Step};
use crate::explain::{add_unjustified_use, run_and_explain};
use crate::resources::memo::Key;
use crate::resources::memory::COMMAND_STACK;
use crate::resources::settings::{Explaining, Settings};
use crate::run::{Runner, Status, Store, Verdict};

/// A command shows its time once it has run this long.
const LONG: Duration = Duration::from_secs(2);

/// The most runs in one lane.
const WIDEST: usize = 4;

/// The most runs at once.
pub(super) const MOST_RUNS: usize = WIDEST * lanes::COUNT;

/// A structure or command of an open file, by the key of its result.
pub(super) type JobId = (ViewId, Key);

/// The snapshot that asked for the work. Later edits leave it valid for as long as its key stays.
#[derive(Clone)]
pub(super) struct Job {
    pub(super) analysis: Arc<Analysis>,
    pub(super) store: Arc<Store>,
    pub(super) step: Step,
    /// Whether the user has asked why.
    pub(super) explains: bool,
}

/// The thread that is at a job.
#[derive(Clone)]
struct Attempt {
    cancel: Cancel,
    started: Instant,
    /// How far it has come.
    reached: Arc<Mutex<Option<String>>>,
}

impl Attempt {
    /// Such as `12 s · between 3 and 5`.
    fn progress(&self) -> Option<String> {
        let time = Some(self.started.elapsed()).filter(|&it| it >= LONG);
        let reached = self.reached.lock().unwrap_or_else(PoisonError::into_inner);
        let parts = time
            .map(|it| format!("{} s", it.as_secs()))
            .into_iter()
            .chain(reached.clone());
        parts.reduce(|time, reached| format!("{time} · {reached}"))
    }
}

struct Entry {
    job: Job,
    attempt: Option<Attempt>,
    /// The progress that the session has heard of.
    told: Option<String>,
}

impl Entry {
    fn halt(&mut self) {
        self.attempt.take().inspect(|it| it.cancel.cancel());
    }

    fn is_command(&self) -> bool {
        matches!(self.job.step, Step::Run(_))
    }
}

pub(super) struct Runs {
    events: mpsc::Sender<Event>,
    lanes: Lanes<JobId>,
    jobs: FxHashMap<JobId, Entry>,
    /// Commands that have ended since none was last waiting.
    done: usize,
}

impl Runs {
    pub(super) fn new(events: mpsc::Sender<Event>) -> Self {
        let cores = thread::available_parallelism().map_or(2, usize::from);
        Self {
            events,
            lanes: Lanes::new(cores.clamp(2, WIDEST)),
            jobs: FxHashMap::default(),
            done: 0,
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.jobs.is_empty()
    }

    pub(super) fn has(&self, id: JobId) -> bool {
        self.jobs.contains_key(&id)
    }

    /// `None` if no command is running.
    pub(super) fn tally(&mut self) -> Option<Tally> {
        let open = self.jobs.values().filter(|it| it.is_command()).count();
        if open == 0 {
            self.done = 0;
        }
        (open > 0).then_some(Tally {
            done: self.done,
            total: self.done + open,
        })
    }

    /// The progress of each command for which that has changed since the last call.
    pub(super) fn news(&mut self) -> impl Iterator<Item = (JobId, Option<String>)> {
        let commands = self.jobs.iter_mut().filter(|(_, it)| it.is_command());
        commands.filter_map(|(&id, entry)| {
            let progress = entry.attempt.as_ref().and_then(Attempt::progress);
            (std::mem::replace(&mut entry.told, progress.clone()) != progress)
                .then_some((id, progress))
        })
    }

    pub(super) fn add(&mut self, id: JobId, job: Job) {
        self.jobs.entry(id).or_insert_with(|| {
            self.lanes.add(id);
            Entry {
                job,
                attempt: None,
                told: None,
            }
        });
    }

    /// Stops the jobs that `keep` rejects. Their threads are not waited for.
    pub(super) fn retain(&mut self, keep: impl Fn(JobId) -> bool) {
        self.jobs
            .extract_if(|&id, _| !keep(id))
            .for_each(|(_, mut it)| it.halt());
        self.lanes.retain(|&id| keep(id));
    }

    pub(super) fn finish(&mut self, id: JobId) {
        self.lanes.finish(&id);
        self.done += usize::from(self.jobs.remove(&id).is_some_and(|it| it.is_command()));
    }

    /// Starts and halts threads as the lanes allow.
    pub(super) fn advance(&mut self, settings: &Settings) {
        for step in self.lanes.advance(Instant::now()) {
            let (lanes::Step::Start(id) | lanes::Step::Halt(id)) = step;
            let Some(entry) = self.jobs.get_mut(&id) else {
                continue;
            };
            entry.halt();
            if let lanes::Step::Start(_) = step {
                let (job, attempt) = (
                    &entry.job,
                    entry.attempt.insert(Attempt {
                        cancel: Cancel::default(),
                        started: Instant::now(),
                        reached: Arc::default(),
                    }),
                );
                let explaining = if job.explains {
                    Explaining::Always
                } else {
                    settings.explaining
                };
                start(
                    id,
                    job.clone(),
                    Settings {
                        explaining,
                        ..*settings
                    },
                    attempt.clone(),
                    &self.events,
                );
            }
        }
    }
}

fn start(id: JobId, job: Job, settings: Settings, attempt: Attempt, events: &mpsc::Sender<Event>) {
    let Attempt {
        cancel, reached, ..
    } = attempt;
    // A result is dropped if its run was cancelled by the time that the session hears of it.
    let report = {
        let (events, cancel) = (events.clone(), cancel.clone());
        move |verdict: Option<Arc<Verdict>>| {
            let _ = events.send(Box::new(move |session| {
                if !cancel.is_cancelled() {
                    session.finish(id, verdict);
                }
            }));
        }
    };
    let report_failure = report.clone();
    let work = move || {
        yield_to_the_editor();
        let progress = |text| *reached.lock().unwrap_or_else(PoisonError::into_inner) = Some(text);
        let runner = Runner::new(&job.analysis, &job.store, &settings, &cancel).telling(&progress);
        let outcome = match job.step {
            Step::Build(structure) => runner.build(structure).map(|_| None),
            Step::Run(command) => run_and_explain(&runner, command)
                .and_then(|verdict| add_unjustified_use(&runner, command, verdict))
                .map(Some),
        };
        if let Ok(verdict) = outcome {
            report(verdict);
        }
    };
    let thread = thread::Builder::new().name("ordo-run".into());
    if let Err(error) = thread.stack_size(COMMAND_STACK).spawn(work) {
        report_failure(Some(Arc::new(
            Status::Unknown(format!("no thread to run on: {error}")).into(),
        )));
    }
}

/// Lowers the priority of this thread and of those it starts. Only Linux has that for a thread.
fn yield_to_the_editor() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}
