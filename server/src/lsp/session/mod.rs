//! The thread that owns the open files.
//!
//! It takes all waiting events, then analyses what they changed, starts runs and tells the client.
//! So a burst of keystrokes costs one analysis, and it never waits for a run or for the client.

mod requests;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use itertools::Itertools;
use ordo_engine::Cancel;
use ordo_syntax::internal::FileId;
use serde_json::Value;
use tokio::sync::mpsc::UnboundedSender;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::{self as lsp, Url};

pub(super) use self::requests::ItemSnapshot;
use super::abilities::Abilities;
use super::config::{Config, Trigger};
use super::outbox::{Message, Tally};
use super::present::Presenter;
use super::runs::{JobId, Runs};
use super::search::Scope;
use super::spelling::Spelling;
use super::uri;
use super::verdicts::FileVerdicts;
use super::view::{View, ViewId};
use crate::project::Loader;
use crate::resources::memory::ANALYSIS_STACK;
use crate::resources::panics::guarded;
use crate::run::{Mark, Verdict};

pub(super) type Event = Box<dyn FnOnce(&mut Session) + Send>;

/// How often imports and data files are looked at, and how long typing must pause before large
/// structures are built.
const POLL: Duration = Duration::from_millis(250);

/// While commands run, how often the lanes move and arriving verdicts are sent.
const BEAT: Duration = Duration::from_millis(25);

/// How long the first runs wait for the client to answer the request for its settings.
const SETTINGS_PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Session {
    abilities: Abilities,
    config: Config,
    outbox: UnboundedSender<Message>,
    loader: Loader,
    views: Vec<View>,
    opened: u64,
    runs: Runs,
    /// Files that are opened do not run before this.
    settled: Instant,
    polled: Instant,
    published: Instant,
    tally: Option<Tally>,
    /// The folders of the workspace.
    roots: Vec<PathBuf>,
    /// Who is to hear that a job has ended or was stopped.
    waiting: Vec<(JobId, oneshot::Sender<()>)>,
    /// Ends the work on items that the user asked for, and the picture that follows the cursor.
    requests: Cancel,
    preview: Cancel,
}

impl Session {
    pub(super) fn spawn(
        abilities: Abilities,
        options: &Value,
        roots: Vec<PathBuf>,
        outbox: UnboundedSender<Message>,
    ) -> io::Result<mpsc::Sender<Event>> {
        let (sender, events) = mpsc::channel();
        let now = Instant::now();
        let mut session = Self {
            abilities,
            config: Config::DEFAULT,
            outbox,
            loader: Loader::for_editor(Config::DEFAULT.settings),
            views: Vec::new(),
            opened: 0,
            runs: Runs::new(sender.clone()),
            settled: now,
            polled: now,
            published: now,
            tally: None,
            roots,
            waiting: Vec::new(),
            requests: Cancel::default(),
            preview: Cancel::default(),
        };
        session.configure(options);
        if session.abilities.configuration {
            session.settled = now + SETTINGS_PATIENCE;
        }
        thread::Builder::new()
            .stack_size(ANALYSIS_STACK)
            .spawn(move || session.serve(&events))?;
        Ok(sender)
    }

    fn serve(&mut self, events: &mpsc::Receiver<Event>) {
        loop {
            let is_calm = self.runs.is_idle() && self.views.iter().all(|view| !view.just_opened);
            let first = events.recv_timeout(if is_calm { POLL } else { BEAT }).ok();
            let settle: Event = Box::new(Self::settle);
            for event in first.into_iter().chain(events.try_iter()).chain([settle]) {
                if let Err(message) = guarded(|| event(self)) {
                    self.send(Message::Warning(message));
                }
            }
        }
    }

    pub(super) fn open(&mut self, opened: lsp::TextDocumentItem) {
        if let Some(index) = self.views.iter().position(|view| view.uri == opened.uri) {
            self.forget(index);
        }
        self.opened += 1;
        self.views
            .push(View::new(ViewId(self.opened), opened, &mut self.loader));
    }

    pub(super) fn change(&mut self, params: &lsp::DidChangeTextDocumentParams) {
        if let Some(index) = self.find(&params.text_document.uri) {
            let view = &mut self.views[index];
            for change in &params.content_changes {
                view.document.apply(change, self.abilities.unit);
            }
            view.is_edited = true;
            view.document.version = params.text_document.version;
            (view.source, view.edited, view.told.diagnostics) = (None, Instant::now(), None);
        }
    }

    /// Runs what has changed in the file, and in the open files that import it.
    pub(super) fn save(&mut self, uri: &Url) {
        self.refresh();
        let Some(saved) = self
            .find(uri)
            .and_then(|index| self.views[index].source.clone())
        else {
            return;
        };
        for view in &mut self.views {
            let is_saved = view
                .source
                .as_ref()
                .is_some_and(|source| Arc::ptr_eq(source, &saved));
            if self.config.trigger != Trigger::Manual && (is_saved || view.analysis.imports(&saved))
            {
                view.run_file(&mut self.runs);
            }
            if is_saved {
                (view.told.outdated, view.told.diagnostics) = (true, None);
            }
        }
    }

    pub(super) fn close(&mut self, uri: &Url) {
        if let Some(index) = self.find(uri) {
            let view = self.forget(index);
            self.send(Message::Diagnostics(lsp::PublishDiagnosticsParams::new(
                view.uri,
                Vec::new(),
                None,
            )));
            self.refresh();
        }
    }

    pub(super) fn move_roots(&mut self, change: &lsp::WorkspaceFoldersChangeEvent) {
        let path = |folder: &lsp::WorkspaceFolder| uri::local_path(&folder.uri);
        let removed: Vec<_> = change.removed.iter().filter_map(path).collect();
        self.roots.retain(|root| !removed.contains(root));
        self.roots.extend(change.added.iter().filter_map(path));
    }

    /// What a search of the workspace starts from, if it is asked for in the document `asker`.
    pub(super) fn scope(&mut self, asker: Option<&Url>) -> Scope {
        self.refresh();
        let asker = asker.and_then(|uri| Some(&self.views[self.find(uri)?]));
        let loader = self
            .loader
            .snapshot(asker.map(|view| view.analysis.file(FileId::ROOT)));
        Scope {
            spelling: Spelling::new(asker, &self.views, &self.roots, &loader),
            loader,
            roots: self.roots.clone(),
            abilities: self.abilities.clone(),
        }
    }

    /// Other budgets or another engine may give other verdicts, so those shown are run again.
    pub(super) fn configure(&mut self, json: &Value) {
        let before = self.config.settings;
        for complaint in self.config.update(json) {
            self.send(Message::Warning(complaint));
        }
        self.settled = Instant::now();
        if self.config.settings == before {
            return;
        }
        self.refresh();
        for view in &mut self.views {
            let shown = view.asked();
            view.stop(None, &mut self.runs);
            view.results.forget_verdicts();
            view.unbuilt = view.results.store.build_quickly(&view.analysis);
            (view.told.outdated, view.told.hints_outdated) = (true, true);
            if self.config.trigger != Trigger::Manual {
                view.run(&shown, &mut self.runs);
            }
        }
        self.loader.configure(self.config.settings);
    }

    /// Takes the result of a job; a build has no verdict.
    pub(super) fn finish(&mut self, job: JobId, verdict: Option<Arc<Verdict>>) {
        self.runs.finish(job);
        if let Some(view) = self.views.iter_mut().find(|view| view.id == job.0) {
            view.told.outdated = true;
            if let Some(verdict) = verdict {
                view.mark(job.1, Mark::Done(verdict));
            }
        }
    }

    /// The file as it is now, on the disk too, ready to answer requests.
    pub(super) fn presenter(&mut self, uri: &Url) -> Option<Presenter<'_>> {
        self.refresh();
        Some(self.presenter_of(&self.views[self.find(uri)?]))
    }

    fn presenter_of<'a>(&'a self, view: &'a View) -> Presenter<'a> {
        Presenter {
            view,
            views: &self.views,
            roots: &self.roots,
            loader: &self.loader,
            abilities: &self.abilities,
            spelling: Default::default(),
        }
    }

    /// Brings every analysis up to date with the buffers and the disk.
    pub(super) fn refresh(&mut self) {
        self.polled = Instant::now();
        let views = self.views.iter_mut().rev();
        // A buffer that has only been opened never displaces an earlier one of the same file.
        let views = views.sorted_by_key(|view| view.is_edited.then_some(view.edited));
        self.loader.set_buffers(views.map(View::parse));
        for view in &mut self.views {
            view.refresh(&mut self.loader, &mut self.runs);
        }
    }

    fn settle(&mut self) {
        // Freeing a large analysis takes long, so those replaced live until the client has been told.
        let _previous: Vec<_> = self
            .views
            .iter()
            .map(|view| view.analysis.clone())
            .collect();
        let is_behind =
            |view: &View| view.source.is_none() || view.analysis.has_news_of_arities(&self.loader);
        if self.polled.elapsed() >= POLL || self.views.iter().any(is_behind) {
            self.refresh();
        }
        for view in &mut self.views {
            if Instant::now() >= self.settled
                && std::mem::take(&mut view.just_opened)
                && self.config.trigger == Trigger::Open
            {
                view.run_file(&mut self.runs);
            }
            if view.edited.elapsed() >= POLL {
                view.build_the_rest(&mut self.runs);
            }
        }
        self.runs.advance(&self.config.settings);
        let is_awaited = self
            .views
            .iter()
            .any(|view| view.told.diagnostics.is_none());
        if is_awaited || self.runs.is_idle() || self.published.elapsed() >= BEAT {
            self.publish();
            for (_, waiter) in self.waiting.extract_if(.., |(job, _)| !self.runs.has(*job)) {
                // The request may have been cancelled.
                let _ = waiter.send(());
            }
        }
    }

    fn publish(&mut self) {
        self.published = Instant::now();
        for ((id, key), progress) in self.runs.news() {
            if let Some(view) = self.views.iter_mut().find(|view| view.id == id) {
                view.mark(key, Mark::Running(progress));
            }
        }
        let (mut hints_outdated, mut tokens_outdated) = (false, false);
        for index in 0..self.views.len() {
            if std::mem::take(&mut self.views[index].told.outdated) {
                self.publish_view(index);
            }
            hints_outdated |= std::mem::take(&mut self.views[index].told.hints_outdated);
            tokens_outdated |= std::mem::take(&mut self.views[index].told.tokens_outdated);
        }
        if tokens_outdated && self.abilities.token_refresh {
            self.send(Message::RefreshTokens);
        }
        if hints_outdated && self.abilities.hint_refresh {
            self.send(Message::RefreshHints);
        }
        if hints_outdated && self.abilities.lens_refresh {
            self.send(Message::RefreshLenses);
        }
        let tally = self.runs.tally();
        if std::mem::replace(&mut self.tally, tally) != tally && self.abilities.progress {
            self.send(Message::Progress(tally));
        }
    }

    fn publish_view(&mut self, index: usize) {
        let view = &self.views[index];
        let diagnostics = self.presenter_of(view).diagnostics();
        if view.told.diagnostics.as_ref() != Some(&diagnostics) {
            let (uri, version) = (view.uri.clone(), Some(view.document.version));
            self.send(Message::Diagnostics(lsp::PublishDiagnosticsParams::new(
                uri,
                diagnostics.clone(),
                version,
            )));
        }
        let status = self.abilities.status.then(|| view.status());
        if let Some(status) = status.clone().filter(|_| status != view.told.status) {
            self.send(Message::Status(status));
        }
        let verdicts = self.abilities.verdicts.then(|| FileVerdicts {
            uri: view.uri.clone(),
            version: view.document.version,
            commands: self.presenter_of(view).verdicts(),
        });
        if let Some(verdicts) = verdicts.clone().filter(|_| verdicts != view.told.verdicts) {
            self.send(Message::Verdicts(verdicts));
        }
        let told = &mut self.views[index].told;
        (told.diagnostics, told.status, told.verdicts) = (Some(diagnostics), status, verdicts);
    }

    /// The document of this URI, or else the only one whose URI is the same but for its encoding.
    fn find(&self, uri: &Url) -> Option<usize> {
        let uris = || self.views.iter().map(|view| &view.uri);
        let equivalent = || {
            uris()
                .positions(|it| uri::is_equivalent(it, uri))
                .exactly_one()
                .ok()
        };
        uris().position(|it| it == uri).or_else(equivalent)
    }

    fn forget(&mut self, index: usize) -> View {
        let mut view = self.views.remove(index);
        view.stop(None, &mut self.runs);
        view
    }

    fn send(&self, message: Message) {
        // The outbox is gone only while the process ends.
        let _ = self.outbox.send(message);
    }
}
