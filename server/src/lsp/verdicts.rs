//! Verdicts as data, for a client that draws them itself and lists the tests among them.

use ordo_syntax::internal::{CommandId, FileId};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Range, Url};

use super::present::range;
use crate::analysis::Analysis;
use crate::files::lines::Unit;
use crate::report::{State, TestResult, is_test, test_name};
use crate::run::{Mark, Results};

/// The notification `ordo/verdicts`: all commands of one version of an open file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct FileVerdicts {
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) commands: Vec<CommandVerdict>,
}

impl Notification for FileVerdicts {
    type Params = Self;
    const METHOD: &'static str = "ordo/verdicts";
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct CommandVerdict {
    range: Range,
    state: State,
    /// What its hint would say; empty while it waits.
    label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    test: Option<Test>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Test {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<TestResult>,
}

pub(super) fn verdicts(analysis: &Analysis, results: &Results, unit: Unit) -> Vec<CommandVerdict> {
    let verdict = |id: CommandId| {
        let mark = results.mark(analysis, id);
        CommandVerdict {
            range: range(analysis.text(FileId::ROOT), analysis.command(id).span, unit),
            state: State::of_mark(analysis, id, mark),
            label: mark.map(Mark::label).unwrap_or_default(),
            test: is_test(analysis, id).then(|| Test {
                name: test_name(analysis, id),
                result: results
                    .verdict(analysis, id)
                    .map(|it| TestResult::new(analysis, id, it)),
            }),
        }
    };
    analysis.commands().map(|(id, _)| verdict(id)).collect()
}

/// The tests that start on these lines.
pub(super) fn tests_on(analysis: &Analysis, lines: &[usize]) -> Vec<CommandId> {
    let (text, lines) = (analysis.text(FileId::ROOT), FxHashSet::from_iter(lines));
    let chosen = analysis
        .commands()
        .filter(|(id, it)| is_test(analysis, *id) && lines.contains(&text.line_of(it.span.start)));
    chosen.map(|(id, _)| id).collect()
}
