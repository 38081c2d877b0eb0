//! What can be done at a place: code actions.

use std::collections::HashMap;

use ordo_syntax::internal::{Diagnostic, Edit, FileId, Span};
use serde_json::json;
use tower_lsp::lsp_types::{self as lsp, CodeActionKind};

use super::Presenter;
use crate::ide::{Manner, latex_at, paste_result, refactorings_at};
use crate::lsp::capabilities::LATEX_ACTION;
use crate::lsp::commands::{APPLY, LATEX};
use crate::report::failure_of;

impl Presenter<'_> {
    pub(in crate::lsp) fn actions(
        &self,
        range: lsp::Range,
        only: Option<&[CodeActionKind]>,
    ) -> lsp::CodeActionResponse {
        let mut actions = self.fixes(range);
        for refactoring in refactorings_at(self.analysis(), self.span(range)) {
            let kind = match refactoring.manner {
                Manner::Extract => CodeActionKind::REFACTOR_EXTRACT,
                Manner::Inline => CodeActionKind::REFACTOR_INLINE,
                Manner::Rewrite => CodeActionKind::REFACTOR_REWRITE,
            };
            actions.push(lsp::CodeAction {
                kind: Some(kind),
                ..self.action(&refactoring.title, &refactoring.edits, None)
            });
        }
        if self.latex(range).is_some() {
            let title = if self.abilities.clipboard {
                "Copy as LaTeX"
            } else {
                "Show as LaTeX"
            };
            actions.push(lsp::CodeAction {
                title: title.into(),
                kind: Some(LATEX_ACTION),
                command: Some(lsp::Command::new(
                    title.into(),
                    LATEX.into(),
                    Some(vec![json!(self.view.uri), json!(range)]),
                )),
                ..Default::default()
            });
        }
        let is_wanted = |action: &lsp::CodeAction| {
            let own = format!(
                "{}.",
                action.kind.as_ref().map_or("", CodeActionKind::as_str)
            );
            only.is_none_or(|kinds| {
                kinds.is_empty()
                    || kinds
                        .iter()
                        .any(|kind| own.starts_with(&format!("{}.", kind.as_str())))
            })
        };
        actions
            .into_iter()
            .filter(is_wanted)
            .filter_map(|action| match self.abilities.action_literals {
                true => Some(action.into()),
                false => self.as_command(action).map(Into::into),
            })
            .collect()
    }

    /// For a client that takes only commands. An edit needs one that lets the server apply it.
    fn as_command(&self, action: lsp::CodeAction) -> Option<lsp::Command> {
        let Some(edit) = action.edit else {
            return action.command;
        };
        let edits = edit.changes?.remove(&self.view.uri)?;
        let arguments = vec![
            json!(self.view.uri),
            json!(self.view.document.version),
            json!(edits),
        ];
        let command = lsp::Command::new(action.title, APPLY.into(), Some(arguments));
        self.abilities.applies_edits.then_some(command)
    }

    pub(in crate::lsp) fn latex(&self, range: lsp::Range) -> Option<String> {
        latex_at(self.analysis(), self.span(range))
    }

    /// The fixes of the diagnostics, and the results to paste, on the lines of `range`.
    fn fixes(&self, range: lsp::Range) -> Vec<lsp::CodeAction> {
        let (analysis, results) = (self.analysis(), &self.view.results);
        let text = analysis.text(FileId::ROOT);
        let (first, last) = (range.start.line as usize, range.end.line as usize);
        let is_near =
            |span: Span| text.line_of(span.start) <= last && first <= text.line_of(span.end);
        let mut actions = Vec::new();
        for diagnostic in self
            .own_diagnostics()
            .iter()
            .filter(|diagnostic| is_near(diagnostic.span))
        {
            for (rank, fix) in diagnostic.fixes.iter().enumerate() {
                actions.push(lsp::CodeAction {
                    is_preferred: self.abilities.preferred_actions.then_some(rank == 0),
                    ..self.action(&fix.title, &fix.edits, Some(diagnostic))
                });
            }
        }
        for (id, _) in analysis
            .commands()
            .filter(|(_, command)| is_near(command.span))
        {
            if let Some(verdict) = results.verdict(analysis, id)
                && let Some((title, edit)) = paste_result(analysis, id, verdict)
            {
                actions.push(self.action(
                    &title,
                    &[edit],
                    failure_of(analysis, id, verdict).as_ref(),
                ));
            }
        }
        actions
    }

    fn action(&self, title: &str, edits: &[Edit], cause: Option<&Diagnostic>) -> lsp::CodeAction {
        let edits = edits.iter().map(|edit| self.edit(edit));
        let changes = HashMap::from([(self.view.uri.clone(), edits.collect())]);
        lsp::CodeAction {
            title: title.to_owned(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: cause.map(|cause| vec![self.diagnostic(cause)]),
            edit: Some(lsp::WorkspaceEdit::new(changes)),
            ..Default::default()
        }
    }
}
