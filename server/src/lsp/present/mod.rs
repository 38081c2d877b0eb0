//! Puts what the analysis knows of one file into the protocol's terms.

mod actions;
mod diagnostics;
mod lenses;
mod outline;
mod typing;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use ordo_syntax::internal::{Edit, FileId, Span};
use tower_lsp::lsp_types::{self as lsp, Url};

pub(super) use self::outline::{legend, symbol_kind};
use super::abilities::Abilities;
use super::spelling::Spelling;
use super::verdicts::{CommandVerdict, verdicts};
use super::view::View;
use crate::analysis::Analysis;
use crate::files::lines::{Place, Text, Unit};
use crate::ide::{Hint, describe_command, hints_on, hover_at};
use crate::project::Loader;
use crate::report::Markup;

pub(super) fn position(text: &Text, offset: usize, unit: Unit) -> lsp::Position {
    let Place { line, column } = text.place(offset, unit);
    lsp::Position::new(line as u32, column as u32)
}

pub(super) fn range(text: &Text, span: Span, unit: Unit) -> lsp::Range {
    lsp::Range::new(
        position(text, span.start, unit),
        position(text, span.end, unit),
    )
}

pub(super) struct Presenter<'a> {
    pub(super) view: &'a View,
    pub(super) views: &'a [View],
    pub(super) roots: &'a [PathBuf],
    pub(super) loader: &'a Loader,
    pub(super) abilities: &'a Abilities,
    /// Worked out when another file is first named.
    pub(super) spelling: OnceCell<Spelling>,
}

impl Presenter<'_> {
    pub(super) fn hover(&self, position: lsp::Position) -> Option<lsp::Hover> {
        let (analysis, results, offset) =
            (self.analysis(), &self.view.results, self.offset(position));
        let text = analysis.text(FileId::ROOT);
        // To the client, a verdict that it has drawn stands at the end of its line.
        let mut commands = analysis
            .commands()
            .take_while(|_| self.abilities.verdicts && offset == text.line_end(offset));
        let (span, markup) = match commands.find(|(_, it)| text.line_end(it.span.start) == offset) {
            Some((id, command)) => (
                Span::new(command.span.start, offset),
                describe_command(analysis, results, id),
            ),
            None => hover_at(analysis, results, offset)?,
        };
        let contents = lsp::HoverContents::Markup(self.markup(&markup));
        Some(lsp::Hover {
            contents,
            range: Some(self.range(FileId::ROOT, span)),
        })
    }

    pub(super) fn hints(&self, range: lsp::Range) -> Vec<lsp::InlayHint> {
        let (analysis, results) = (self.analysis(), &self.view.results);
        let hints = hints_on(
            analysis,
            results,
            range.start.line as usize..=range.end.line as usize,
            !self.abilities.verdicts,
        );
        let tooltip = |id| {
            lsp::InlayHintTooltip::MarkupContent(
                self.markup(&describe_command(analysis, results, id)),
            )
        };
        let convert = |Hint {
                           offset,
                           label,
                           more,
                       }| lsp::InlayHint {
            position: position(analysis.text(FileId::ROOT), offset, self.abilities.unit),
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

    pub(super) fn verdicts(&self) -> Vec<CommandVerdict> {
        verdicts(self.analysis(), &self.view.results, self.abilities.unit)
    }

    fn analysis(&self) -> &Analysis {
        &self.view.analysis
    }

    fn uri(&self, file: FileId) -> Option<Url> {
        match file {
            FileId::ROOT => Some(self.view.uri.clone()),
            _ => self.uri_of(&self.analysis().file(file).path),
        }
    }

    fn uri_of(&self, path: &Path) -> Option<Url> {
        let spelling = self.spelling.get_or_init(|| {
            let seen = self
                .loader
                .snapshot(Some(self.analysis().file(FileId::ROOT)));
            Spelling::new(Some(self.view), self.views, self.roots, &seen)
        });
        spelling.uri(path)
    }

    /// In the format of hovers.
    pub(super) fn markup(&self, markup: &Markup) -> lsp::MarkupContent {
        let markdown = self.abilities.hover_markdown;
        let kind = if markdown {
            lsp::MarkupKind::Markdown
        } else {
            lsp::MarkupKind::PlainText
        };
        lsp::MarkupContent {
            kind,
            value: markup.render(markdown),
        }
    }

    pub(super) fn offset(&self, position: lsp::Position) -> usize {
        let place = Place {
            line: position.line as usize,
            column: position.character as usize,
        };
        self.analysis()
            .text(FileId::ROOT)
            .offset(place, self.abilities.unit)
    }

    fn span(&self, range: lsp::Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    fn range(&self, file: FileId, span: Span) -> lsp::Range {
        range(self.analysis().text(file), span, self.abilities.unit)
    }

    fn edit(&self, edit: &Edit) -> lsp::TextEdit {
        lsp::TextEdit::new(self.range(FileId::ROOT, edit.span), edit.text.clone())
    }
}
