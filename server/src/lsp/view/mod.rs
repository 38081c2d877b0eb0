//! One open file: its text, its analysis, its results, and what the client was last told of it.

mod document;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use ordo_syntax::internal::{CommandId, FileId, StructureId};
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::{self as lsp, Url};

use self::document::Document;
use super::outbox::FileStatus;
use super::runs::{Job, Runs};
use super::uri::path_of;
use super::verdicts::FileVerdicts;
use crate::analysis::{Analysis, Step};
use crate::project::{Loader, Source};
use crate::report::State;
use crate::resources::memo::Key;
use crate::resources::memory::ANALYSIS_STACK;
use crate::run::{Mark, Results};

/// Differs each time that a file is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ViewId(pub(super) u64);

pub(super) struct View {
    pub(super) id: ViewId,
    /// As the client spells it.
    pub(super) uri: Url,
    pub(super) path: PathBuf,
    pub(super) document: Document,
    /// When the text was last edited.
    pub(super) edited: Instant,
    /// Whether it has been edited since it was opened.
    pub(super) is_edited: bool,
    /// `None` from an edit until the text is parsed again.
    pub(super) source: Option<Arc<Source>>,
    pub(super) analysis: Arc<Analysis>,
    pub(super) results: Results,
    /// Structures too large to build on a keystroke.
    pub(super) unbuilt: Vec<StructureId>,
    /// The commands whose result the user has asked to have explained.
    pub(super) explained: FxHashSet<Key>,
    /// Whether the run on opening is still to come.
    pub(super) just_opened: bool,
    pub(super) told: Told,
}

/// What the client has heard.
#[derive(Default)]
pub(super) struct Told {
    /// `None` if the client is to hear the diagnostics even if they are the same.
    pub(super) diagnostics: Option<Vec<lsp::Diagnostic>>,
    pub(super) status: Option<FileStatus>,
    pub(super) verdicts: Option<FileVerdicts>,
    pub(super) outdated: bool,
    /// Whether hints have changed in a way that the client cannot foresee.
    pub(super) hints_outdated: bool,
    /// Whether names may mean something else, though the text is the same.
    pub(super) tokens_outdated: bool,
}

impl View {
    pub(super) fn new(id: ViewId, opened: lsp::TextDocumentItem, loader: &mut Loader) -> Self {
        let path = path_of(&opened.uri);
        Self {
            id,
            analysis: Arc::new(Analysis::new(
                &path,
                Source::new(String::new()),
                loader,
                None,
            )),
            uri: opened.uri,
            path,
            document: Document::new(&opened.text, opened.version),
            edited: Instant::now(),
            is_edited: false,
            source: None,
            results: Results::default(),
            unbuilt: Vec::new(),
            explained: FxHashSet::default(),
            just_opened: true,
            told: Told::default(),
        }
    }

    /// Parses the text if it was edited.
    pub(super) fn parse(&mut self) -> (&Path, Arc<Source>) {
        let parse = || Source::new(self.document.text());
        (&self.path, self.source.get_or_insert_with(parse).clone())
    }

    /// Analyses the file again if it or an input has changed, and stops the runs that this affects.
    pub(super) fn refresh(&mut self, loader: &mut Loader, runs: &mut Runs) {
        let Some(source) = &self.source else {
            return;
        };
        let same_text = Arc::ptr_eq(source, &self.analysis.file(FileId::ROOT).source);
        if same_text && self.analysis.is_current(loader) {
            return;
        }
        let shown_before = self.marked_keys();
        // The keys of what waited for an arity change when it arrives.
        let resumes = same_text && self.analysis.has_news_of_arities(loader);
        let asked = resumes.then(|| self.asked());
        let next = Analysis::new(&self.path, source.clone(), loader, Some(&self.analysis));
        discard(std::mem::replace(&mut self.analysis, Arc::new(next)));
        self.results.store.trim(&self.analysis);
        self.unbuilt = self.results.store.build_quickly(&self.analysis);
        let commands = self
            .analysis
            .commands()
            .map(|(id, _)| self.analysis.command_key(id));
        let structures = self
            .analysis
            .structures()
            .filter_map(|id| self.analysis.structure_key(id));
        let wanted: FxHashSet<Key> = commands.chain(structures).collect();
        runs.retain(|(view, key)| view != self.id || wanted.contains(&key));
        self.explained.retain(|key| wanted.contains(key));
        self.results
            .marks
            .retain(|key, mark| wanted.contains(key) || !matches!(mark, Mark::Running(_)));
        self.told.outdated = true;
        self.told.tokens_outdated |= same_text;
        self.told.hints_outdated |= same_text || shown_before != self.marked_keys();
        if let Some(asked) = asked {
            self.run(&asked, runs);
        }
    }

    /// The commands that run, or have a verdict.
    pub(super) fn asked(&self) -> Vec<CommandId> {
        let mut asked = self.commands();
        asked.retain(|&id| {
            let mark = self.results.mark(&self.analysis, id);
            matches!(mark, Some(Mark::Running(_) | Mark::Done(_)))
        });
        asked
    }

    fn marked_keys(&self) -> Vec<Key> {
        let keys = self
            .analysis
            .commands()
            .map(|(id, _)| self.analysis.command_key(id));
        keys.filter(|key| self.results.marks.contains_key(key))
            .collect()
    }

    pub(super) fn commands(&self) -> Vec<CommandId> {
        self.analysis.commands().map(|(id, _)| id).collect()
    }

    /// Starts all that has no current result. That includes each `interpret` that no command needs,
    /// since it may have a fault to show.
    pub(super) fn run_file(&mut self, runs: &mut Runs) {
        self.run(&self.commands(), runs);
        self.unbuilt = self.results.store.unbuilt(&self.analysis);
    }

    /// Starts those of `commands` that have no current verdict.
    pub(super) fn run(&mut self, commands: &[CommandId], runs: &mut Runs) {
        self.results.trim(&self.analysis);
        self.results.forget_reworded(&self.analysis, commands);
        for &command in commands {
            let key = self.analysis.command_key(command);
            if matches!(self.results.marks.get(&key), None | Some(Mark::Stopped)) {
                self.mark(key, Mark::Running(None));
                runs.add((self.id, key), self.job(key, Step::Run(command)));
            }
        }
    }

    /// Starts `commands` from nothing, verdict or not.
    pub(super) fn rerun(&mut self, commands: &[CommandId], runs: &mut Runs) {
        let keys: FxHashSet<Key> = commands
            .iter()
            .map(|&command| self.analysis.command_key(command))
            .collect();
        runs.retain(|(view, key)| view != self.id || !keys.contains(&key));
        self.results.forget(keys);
        self.run(commands, runs);
    }

    /// Starts the builds that a keystroke had no time for.
    pub(super) fn build_the_rest(&mut self, runs: &mut Runs) {
        for structure in std::mem::take(&mut self.unbuilt) {
            if let Some(key) = self.analysis.structure_key(structure) {
                runs.add((self.id, key), self.job(key, Step::Build(structure)));
            }
        }
    }

    /// Stops the runs of some commands, or all runs and builds.
    pub(super) fn stop(&mut self, only: Option<&[CommandId]>, runs: &mut Runs) {
        let keys = only.map(|only| {
            only.iter()
                .map(|&id| self.analysis.command_key(id))
                .collect::<Vec<_>>()
        });
        let is_meant = |key: &Key| keys.as_ref().is_none_or(|keys| keys.contains(key));
        runs.retain(|(view, key)| view != self.id || !is_meant(&key));
        self.unbuilt.retain(|_| only.is_some());
        let marks = self.results.marks.iter_mut();
        for (_, mark) in
            marks.filter(|(key, mark)| is_meant(key) && matches!(mark, Mark::Running(_)))
        {
            *mark = Mark::Stopped;
            (self.told.outdated, self.told.hints_outdated) = (true, true);
        }
    }

    pub(super) fn mark(&mut self, key: Key, mark: Mark) {
        self.results.marks.insert(key, mark);
        (self.told.outdated, self.told.hints_outdated) = (true, true);
    }

    pub(super) fn status(&self) -> FileStatus {
        let uri = self.uri.clone();
        let mut status = FileStatus {
            uri,
            running: 0,
            answered: 0,
            failed: 0,
            unknown: 0,
            waiting: 0,
        };
        for (id, _) in self.analysis.commands() {
            *match State::of_mark(&self.analysis, id, self.results.mark(&self.analysis, id)) {
                State::Waiting => &mut status.waiting,
                State::Running => &mut status.running,
                State::Unknown => &mut status.unknown,
                State::Failed | State::Error => &mut status.failed,
                State::True | State::False | State::Value | State::Bounded => &mut status.answered,
            } += 1;
        }
        status
    }

    fn job(&self, key: Key, step: Step) -> Job {
        Job {
            analysis: self.analysis.clone(),
            store: self.results.store.clone(),
            step,
            explains: self.explained.contains(&key),
        }
    }
}

/// Frees the trees of a long file on another thread, since that takes a sixth as long as to build them.
fn discard(analysis: Arc<Analysis>) {
    const LONG: usize = 32 << 10;
    if analysis.text(FileId::ROOT).as_str().len() >= LONG {
        // If no thread can start, the closure is dropped here.
        let builder = thread::Builder::new().stack_size(ANALYSIS_STACK);
        drop(builder.spawn(move || drop(analysis)));
    }
}
