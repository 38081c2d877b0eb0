//! What is underlined in a file.

use itertools::Itertools;
use ordo_syntax::internal::{Code, Diagnostic, FileId, Severity};
use tower_lsp::lsp_types as lsp;

use super::Presenter;
use crate::report::{explanation_note, failure_of, fault_of};
use crate::run::{Mark, Status, built_diagnostics};

/// Diagnostics sent for one file. Editors list no more, and many thousands slow them down.
const MOST_DIAGNOSTICS: usize = 5000;

impl Presenter<'_> {
    pub(in crate::lsp) fn diagnostics(&self) -> Vec<lsp::Diagnostic> {
        let mut all = self.own_diagnostics();
        if all.len() > MOST_DIAGNOSTICS {
            all.sort_by_key(|diagnostic| diagnostic.severity);
            all.truncate(MOST_DIAGNOSTICS);
        }
        all.iter()
            .map(|diagnostic| self.diagnostic(diagnostic))
            .collect()
    }

    /// All that is to be shown in this file. An `import` shows the first error that it brings in.
    pub(super) fn own_diagnostics(&self) -> Vec<Diagnostic> {
        let analysis = self.analysis();
        let all = analysis
            .diagnostics()
            .iter()
            .cloned()
            .chain(built_diagnostics(analysis, &self.view.results.store));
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
                // Its hover has the details, and would show these beside them.
                Mark::Done(verdict) if self.abilities.verdicts => {
                    let failure = || failure_of(analysis, id, verdict).map(first_line_of);
                    own.extend(fault_of(analysis, id, verdict).or_else(failure));
                    continue;
                }
                Mark::Done(verdict) => {
                    let error = fault_of(analysis, id, verdict)
                        .or_else(|| failure_of(analysis, id, verdict));
                    own.extend(explanation_note(analysis, id, verdict).filter(|_| error.is_none()));
                    (error, matches!(verdict.status, Status::Broken))
                }
                _ => (None, false),
            };
            own.extend(error.or_else(|| {
                let span = analysis.first_line(FileId::ROOT, command.span);
                let in_place_of_a_hint =
                    !self.abilities.inlay_hints && !self.abilities.verdicts && !is_broken;
                in_place_of_a_hint.then(|| {
                    Diagnostic::information(Code::Verdict, FileId::ROOT, span, mark.label())
                })
            }));
        }
        own
    }

    pub(super) fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let labels = diagnostic
            .labels
            .iter()
            .filter(|_| self.abilities.related_information);
        let related = labels.filter_map(|label| {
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
            tags: (diagnostic.code == Code::UnusedVariable
                && self
                    .abilities
                    .diagnostic_tags
                    .has(&lsp::DiagnosticTag::UNNECESSARY))
            .then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            message: [&diagnostic.message]
                .into_iter()
                .chain(&diagnostic.help)
                .join("\n"),
            related_information: Some(related.collect::<Vec<_>>())
                .filter(|related| !related.is_empty()),
            ..Default::default()
        }
    }
}

fn first_line_of(mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.labels.clear();
    diagnostic
        .message
        .truncate(diagnostic.message.find('\n').unwrap_or(usize::MAX));
    diagnostic
}
