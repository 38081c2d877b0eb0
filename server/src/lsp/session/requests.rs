//! What the user asks for by hand.

use std::sync::Arc;

use ordo_engine::Cancel;
use ordo_syntax::internal::CommandId;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::Url;

use super::Session;
use crate::analysis::{Analysis, Item};
use crate::explain::can_be_explained;
use crate::lsp::verdicts::tests_on;
use crate::lsp::view::View;
use crate::resources::settings::Settings;
use crate::run::{Mark, Runner, Store, Verdict, current_explanation};

const NOT_OPEN: &str = "that file is not open";
const NO_COMMAND: &str = "there is no command on this line";
const NO_ITEM: &str = "there is no command or structure on this line";

/// All that another thread needs in order to work on one item.
pub(in crate::lsp) struct ItemSnapshot {
    pub(in crate::lsp) uri: Url,
    pub(in crate::lsp) item: Item,
    pub(in crate::lsp) verdict: Option<Arc<Verdict>>,
    pub(in crate::lsp) settings: Settings,
    analysis: Arc<Analysis>,
    store: Arc<Store>,
    cancel: Cancel,
}

impl ItemSnapshot {
    pub(in crate::lsp) fn runner(&self) -> Runner<'_> {
        Runner::new(&self.analysis, &self.store, &self.settings, &self.cancel)
    }
}

impl View {
    fn commands_on(&self, line: usize) -> Vec<CommandId> {
        let mut commands = self.commands();
        commands.retain(|&id| {
            self.analysis
                .touches_line(self.analysis.command(id).span, line)
        });
        commands
    }

    fn verdict(&self, item: Item) -> Option<Arc<Verdict>> {
        match item {
            Item::Command(id) => self.results.verdict(&self.analysis, id).cloned(),
            Item::Structure(_) => None,
        }
    }
}

impl Session {
    /// Runs the file, or the commands that touch a line, afresh.
    pub(in crate::lsp) fn run_by_hand(
        &mut self,
        uri: &Url,
        line: Option<usize>,
    ) -> Result<(), &'static str> {
        self.loader.retry();
        self.refresh();
        let index = self.find(uri).ok_or(NOT_OPEN)?;
        let view = &mut self.views[index];
        match line.map(|line| view.commands_on(line)) {
            Some(commands) if commands.is_empty() => return Err(NO_COMMAND),
            Some(commands) => view.rerun(&commands, &mut self.runs),
            None => {
                view.rerun(&view.commands(), &mut self.runs);
                view.run_file(&mut self.runs);
            }
        }
        Ok(())
    }

    /// Runs the tests on these lines afresh, if the file is open. Each receiver hears when one has ended.
    pub(in crate::lsp) fn run_tests(
        &mut self,
        uri: &Url,
        lines: &[usize],
    ) -> Vec<oneshot::Receiver<()>> {
        let Some(index) = self.find(uri).filter(|_| !lines.is_empty()) else {
            return Vec::new();
        };
        self.loader.retry();
        self.refresh();
        let view = &mut self.views[index];
        let tests = tests_on(&view.analysis, lines);
        view.rerun(&tests, &mut self.runs);
        let wait = |id| {
            let (sender, receiver) = oneshot::channel();
            self.waiting
                .push(((view.id, view.analysis.command_key(id)), sender));
            receiver
        };
        tests.into_iter().map(wait).collect()
    }

    pub(in crate::lsp) fn settings(&self) -> Settings {
        self.config.settings
    }

    /// Stops the runs of one line, of one file, or of all.
    pub(in crate::lsp) fn stop(&mut self, uri: Option<&Url>, line: Option<usize>) {
        let only = uri.map(|uri| self.find(uri).map(|index| self.views[index].id));
        if line.is_none() {
            std::mem::take(&mut self.requests).cancel();
            self.preview.cancel();
        } else {
            self.refresh();
        }
        for view in self
            .views
            .iter_mut()
            .filter(|view| only.is_none_or(|id| id == Some(view.id)))
        {
            view.just_opened &= line.is_some();
            view.stop(
                line.map(|line| view.commands_on(line)).as_deref(),
                &mut self.runs,
            );
        }
    }

    /// Sees to it that a command on this line gets a verdict, and if asked an explanation. The receiver
    /// hears when there is no more to wait for.
    pub(in crate::lsp) fn prepare(
        &mut self,
        uri: &Url,
        line: usize,
        explains: bool,
    ) -> Result<oneshot::Receiver<()>, &'static str> {
        let (index, item) = self.item(uri, line)?;
        let (view, (sender, receiver)) = (&mut self.views[index], oneshot::channel());
        let id = match item {
            Item::Command(id) if !explains || can_be_explained(&view.analysis, id, None) => id,
            _ if explains => {
                return Err(
                    "only a `check`, an `assert` or a refuted `verify φ on CLASS` has an explanation",
                );
            }
            _ => return Ok(receiver),
        };
        let key = view.analysis.command_key(id);
        let is_explained = match view.results.mark(&view.analysis, id) {
            Some(Mark::Done(verdict)) => current_explanation(&view.analysis, id, verdict).is_some(),
            Some(Mark::Running(_)) => view.explained.contains(&key),
            _ => false,
        };
        if explains && !is_explained {
            view.explained.insert(key);
            view.rerun(&[id], &mut self.runs);
        } else {
            view.run(&[id], &mut self.runs);
        }
        self.waiting.push(((view.id, key), sender));
        Ok(receiver)
    }

    /// The item on a line as it is now. A preview ends the one before it.
    pub(in crate::lsp) fn item_snapshot(
        &mut self,
        uri: &Url,
        line: usize,
        is_preview: bool,
    ) -> Result<ItemSnapshot, &'static str> {
        let (index, item) = self.item(uri, line)?;
        if is_preview {
            std::mem::take(&mut self.preview).cancel();
        }
        let view = &self.views[index];
        Ok(ItemSnapshot {
            uri: view.uri.clone(),
            item,
            verdict: view.verdict(item),
            settings: self.config.settings,
            analysis: view.analysis.clone(),
            store: view.results.store.clone(),
            cancel: if is_preview {
                &self.preview
            } else {
                &self.requests
            }
            .clone(),
        })
    }

    fn item(&mut self, uri: &Url, line: usize) -> Result<(usize, Item), &'static str> {
        self.refresh();
        let index = self.find(uri).ok_or(NOT_OPEN)?;
        Ok((
            index,
            self.views[index].analysis.item_on(line).ok_or(NO_ITEM)?,
        ))
    }
}
