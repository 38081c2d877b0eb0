//! The request `ordo/tests`, which lists the commands of any file and runs some of its tests.
//!
//! Those of an open file run as they do for a lens. A closed file is read from the disk, and nothing of it is kept.

use std::path::Path;

use ordo_engine::Cancel;
use serde::Deserialize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{TextDocumentIdentifier, Url};

use super::handlers::{Handlers, aside, refusal};
use super::uri::local_path;
use super::verdicts::{CommandVerdict, tests_on, verdicts};
use crate::analysis::Analysis;
use crate::explain::run_and_explain;
use crate::files::lines::Unit;
use crate::project::Loader;
use crate::resources::settings::Settings;
use crate::run::{Mark, Results, Runner};

#[derive(Deserialize)]
pub(super) struct TestsParams {
    uri: Url,
    /// The first lines of the tests to run.
    #[serde(default)]
    run: Vec<usize>,
}

/// Ends the work when the request is cancelled.
#[derive(Default)]
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Handlers {
    pub(super) async fn tests(
        &self,
        TestsParams { uri, run }: TestsParams,
    ) -> Result<Vec<CommandVerdict>> {
        let (file, lines) = (uri.clone(), run.clone());
        let (runs, settings) = self
            .ask(move |it| (it.run_tests(&file, &lines), it.settings()))
            .await?;
        for ended in runs {
            // A sender that is dropped has no more to wait for either.
            let _ = ended.await;
        }
        let open = self.present(TextDocumentIdentifier::new(uri.clone()), |it| {
            Some(it.verdicts())
        });
        if let Some(verdicts) = open.await? {
            return Ok(verdicts);
        }
        let path = local_path(&uri)
            .ok_or_else(|| refusal("that file is neither open nor on this machine"))?;
        let (guard, unit) = (
            CancelOnDrop::default(),
            self.abilities().map_or(Unit::Utf16, |it| it.unit),
        );
        let cancel = guard.0.clone();
        let found = aside(move || of_closed_file(&path, &run, &settings, &cancel, unit)).await?;
        found.ok_or_else(|| refusal("that file cannot be read"))
    }
}

fn of_closed_file(
    path: &Path,
    lines: &[usize],
    settings: &Settings,
    cancel: &Cancel,
    unit: Unit,
) -> Option<Vec<CommandVerdict>> {
    let (mut loader, mut results) = (Loader::new(*settings), Results::default());
    let analysis = Analysis::new(path, loader.source(path)?, &mut loader, None);
    let runner = Runner::new(&analysis, &results.store, settings, cancel);
    for id in tests_on(&analysis, lines) {
        let verdict = run_and_explain(&runner, id).ok()?;
        results
            .marks
            .insert(analysis.command_key(id), Mark::Done(verdict));
    }
    Some(verdicts(&analysis, &results, unit))
}
