//! Puts what the analysis knows of one file into the protocol's terms.

use std::collections::HashMap;

use itertools::Itertools;
use ordo_syntax::{Code, Diagnostic, Edit, FileId, Severity, Span};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::config::Abilities;
use super::view::View;
use crate::analysis::{Analysis, Hint, Mark, Page, Place, Status, canonical};

/// Diagnostics sent for one file. Editors list no more, and many thousands slow them down.
const MOST_DIAGNOSTICS: usize = 5000;

pub(super) struct Presenter<'a> {
    pub(super) view: &'a View,
    pub(super) views: &'a [View],
    pub(super) abilities: &'a Abilities,
}

impl Presenter<'_> {
    pub(super) fn diagnostics(&self) -> Vec<lsp::Diagnostic> {
        let mut all = self.own_diagnostics();
        if all.len() > MOST_DIAGNOSTICS {
            all.sort_by_key(|diagnostic| diagnostic.severity);
            all.truncate(MOST_DIAGNOSTICS);
        }
        all.iter()
            .map(|diagnostic| self.diagnostic(diagnostic))
            .collect()
    }

    pub(super) fn hover(&self, position: lsp::Position) -> Option<lsp::Hover> {
        let (span, page) = self
            .analysis()
            .hover(&self.view.results, self.offset(position))?;
        let contents = lsp::HoverContents::Markup(self.markup(&page));
        Some(lsp::Hover {
            contents,
            range: Some(self.range(FileId::ROOT, span)),
        })
    }

    pub(super) fn hints(&self, range: lsp::Range) -> Vec<lsp::InlayHint> {
        let (analysis, results) = (self.analysis(), &self.view.results);
        let hints = analysis.hints(results, range.start.line as usize..=range.end.line as usize);
        let tooltip = |id| {
            lsp::InlayHintTooltip::MarkupContent(self.markup(&analysis.command_page(results, id)))
        };
        let convert = |Hint {
                           offset,
                           label,
                           more,
                       }| lsp::InlayHint {
            position: self.position(FileId::ROOT, offset),
            label: label.into(),
            kind: None,
            text_edits: None,
            tooltip: more.map(tooltip),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        };
        hints.into_iter().map(convert).collect()
    }

    /// The fixes of the diagnostics, and the structures to paste, on the lines of `range`.
    pub(super) fn actions(&self, range: lsp::Range) -> lsp::CodeActionResponse {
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
                    is_preferred: Some(rank == 0),
                    ..self.action(&fix.title, &fix.edits, Some(diagnostic))
                });
            }
        }
        for (id, _) in analysis
            .commands()
            .filter(|(_, command)| is_near(command.span))
        {
            if let Some(Mark::Done(verdict)) = results.mark(analysis, id)
                && let Some((title, edit)) = analysis.paste(id, verdict)
            {
                actions.push(self.action(&title, &[edit], analysis.failure(id, verdict).as_ref()));
            }
        }
        actions.into_iter().map(Into::into).collect()
    }

    fn action(&self, title: &str, edits: &[Edit], cause: Option<&Diagnostic>) -> lsp::CodeAction {
        let edits = edits
            .iter()
            .map(|edit| lsp::TextEdit::new(self.range(FileId::ROOT, edit.span), edit.text.clone()));
        let changes = HashMap::from([(self.view.uri.clone(), edits.collect())]);
        lsp::CodeAction {
            title: title.to_owned(),
            kind: Some(lsp::CodeActionKind::QUICKFIX),
            diagnostics: cause.map(|cause| vec![self.diagnostic(cause)]),
            edit: Some(lsp::WorkspaceEdit::new(changes)),
            ..Default::default()
        }
    }

    fn analysis(&self) -> &Analysis {
        &self.view.analysis
    }

    /// All that is to be shown in this file. An `import` shows the first error that it brings in.
    fn own_diagnostics(&self) -> Vec<Diagnostic> {
        let analysis = self.analysis();
        let all = analysis
            .diagnostics()
            .iter()
            .cloned()
            .chain(analysis.built_diagnostics(&self.view.results.store));
        let (mut own, foreign): (Vec<_>, Vec<_>) =
            all.partition(|diagnostic| diagnostic.file == FileId::ROOT);
        let errors = foreign
            .into_iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error);
        own.extend(
            errors
                .unique_by(|error| analysis.file(error.file).entrance)
                .map(|error| {
                    let file = analysis.file(error.file);
                    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
                    let line = file.source.text.line_of(error.span.start) + 1;
                    let message = format!("{name} has an error on line {line}: {}", error.message);
                    Diagnostic::error(error.code, FileId::ROOT, file.entrance, message).with_label(
                        error.file,
                        error.span,
                        error.message,
                    )
                }),
        );
        for (id, command) in analysis.commands() {
            let Some(mark @ (Mark::Done(_) | Mark::Stopped)) = self.view.results.mark(analysis, id)
            else {
                continue;
            };
            let (error, is_broken) = match mark {
                Mark::Done(verdict) => {
                    let error = analysis
                        .fault(id, verdict)
                        .or_else(|| analysis.failure(id, verdict));
                    (error, matches!(verdict.status, Status::Broken))
                }
                _ => (None, false),
            };
            own.extend(error.or_else(|| {
                let span = analysis.first_line(FileId::ROOT, command.span);
                let in_place_of_a_hint = !self.abilities.inlay_hints && !is_broken;
                in_place_of_a_hint.then(|| {
                    Diagnostic::information(Code::Verdict, FileId::ROOT, span, mark.label())
                })
            }));
        }
        own
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let related = diagnostic.labels.iter().filter_map(|label| {
            let location =
                lsp::Location::new(self.uri(label.file)?, self.range(label.file, label.span));
            Some(lsp::DiagnosticRelatedInformation {
                location,
                message: label.text.clone(),
            })
        });
        lsp::Diagnostic {
            range: self.range(diagnostic.file, diagnostic.span),
            severity: Some(match diagnostic.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
            }),
            code: Some(lsp::NumberOrString::String(diagnostic.code.as_str().into())),
            source: Some("ordo".into()),
            message: [&diagnostic.message]
                .into_iter()
                .chain(&diagnostic.help)
                .join("\n"),
            related_information: Some(related.collect::<Vec<_>>())
                .filter(|related| !related.is_empty()),
            ..Default::default()
        }
    }

    /// The client's own URI for a file that it has open.
    fn uri(&self, file: FileId) -> Option<Url> {
        let file = self.analysis().file(file);
        let is_buffer = |view: &&View| {
            view.source
                .as_ref()
                .is_some_and(|source| std::sync::Arc::ptr_eq(source, &file.source))
        };
        let open = self
            .views
            .iter()
            .find(is_buffer)
            .map(|view| view.uri.clone());
        open.or_else(|| Url::from_file_path(canonical(&file.path)).ok())
    }

    fn markup(&self, page: &Page) -> lsp::MarkupContent {
        let markdown = self.abilities.markdown;
        let kind = if markdown {
            lsp::MarkupKind::Markdown
        } else {
            lsp::MarkupKind::PlainText
        };
        lsp::MarkupContent {
            kind,
            value: page.render(markdown),
        }
    }

    fn offset(&self, position: lsp::Position) -> usize {
        let place = Place {
            line: position.line as usize,
            column: position.character as usize,
        };
        self.analysis()
            .text(FileId::ROOT)
            .offset(place, self.abilities.unit)
    }

    fn position(&self, file: FileId, offset: usize) -> lsp::Position {
        let Place { line, column } = self
            .analysis()
            .text(file)
            .place(offset, self.abilities.unit);
        lsp::Position::new(line as u32, column as u32)
    }

    fn range(&self, file: FileId, span: Span) -> lsp::Range {
        lsp::Range::new(
            self.position(file, span.start),
            self.position(file, span.end),
        )
    }
}
