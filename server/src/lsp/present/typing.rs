//! Help with writing: completion, signatures, symbols and formatting.

use ordo_syntax::internal::{Edit, FileId, Span, Spelling};
use tower_lsp::lsp_types::{self as lsp, CompletionItemKind as Kind};

use super::Presenter;
use crate::ide::{Role, abbreviations_before, completions_at, signature_at};
use crate::lsp::abilities::Offered;
use crate::report::Markup;
use crate::wording::matches_loosely;

/// Of more suggestions, only those that match what is typed are sent, and the client asks again.
const MOST_SUGGESTIONS: usize = 200;

impl Presenter<'_> {
    pub(in crate::lsp) fn completions(&self, position: lsp::Position) -> lsp::CompletionList {
        let (span, mut suggestions) = completions_at(self.analysis(), self.offset(position));
        let is_incomplete = suggestions.len() > MOST_SUGGESTIONS;
        if is_incomplete {
            let typed = &self.analysis().text(FileId::ROOT).as_str()[span.range()];
            suggestions.retain(|it| matches_loosely(&it.label, typed));
            // Of the many formulas, none may crowd out a variable or a keyword.
            suggestions.sort_by_key(|it| {
                (
                    !it.label.starts_with(typed),
                    matches!(it.role, Role::Formula | Role::Structure) && it.label != typed,
                )
            });
            suggestions.truncate(MOST_SUGGESTIONS);
        }
        let range = self.range(FileId::ROOT, span);
        let items = suggestions
            .into_iter()
            .enumerate()
            .map(|(rank, it)| lsp::CompletionItem {
                kind: Some(kind(it.role, &self.abilities.completion_kinds)),
                detail: Some(it.detail).filter(|detail| !detail.is_empty()),
                documentation: it
                    .doc
                    .map(|doc| documentation(&doc, self.abilities.completion_markdown)),
                sort_text: Some(format!("{rank:03}")),
                text_edit: Some(
                    lsp::TextEdit::new(range, it.text.unwrap_or(&it.label).to_owned()).into(),
                ),
                label: it.label,
                ..Default::default()
            });
        lsp::CompletionList {
            is_incomplete,
            items: items.collect(),
        }
    }

    pub(in crate::lsp) fn signature(&self, position: lsp::Position) -> Option<lsp::SignatureHelp> {
        let signature = signature_at(self.analysis(), self.offset(position))?;
        let (mut label, mut parameters) = (signature.name + "(", Vec::new());
        // Clients count these offsets in UTF-16, whatever the encoding of positions.
        let length = |label: &str| label.encode_utf16().count() as u32;
        for (name, _) in &signature.parameters {
            label += if parameters.is_empty() { "" } else { ", " };
            let start = length(&label);
            label += name;
            parameters.push(lsp::ParameterInformation {
                label: match self.abilities.label_offsets {
                    true => lsp::ParameterLabel::LabelOffsets([start, length(&label)]),
                    false => lsp::ParameterLabel::Simple(name.clone()),
                },
                documentation: None,
            });
        }
        let information = lsp::SignatureInformation {
            label: label + ")",
            documentation: signature
                .doc
                .map(|doc| documentation(&doc, self.abilities.signature_markdown)),
            parameters: Some(parameters),
            active_parameter: None,
        };
        Some(lsp::SignatureHelp {
            signatures: vec![information],
            active_signature: Some(0),
            active_parameter: Some(signature.active as u32),
        })
    }

    pub(in crate::lsp) fn symbols_typed(&self, position: lsp::Position) -> Vec<lsp::TextEdit> {
        let edits = abbreviations_before(self.analysis(), self.offset(position));
        edits.iter().map(|edit| self.edit(edit)).collect()
    }

    /// One edit, from the first line that changes to the last.
    pub(in crate::lsp) fn formatting(&self) -> Vec<lsp::TextEdit> {
        let source = &self.analysis().file(FileId::ROOT).source;
        let (old, new) = (
            source.text.as_str(),
            ordo_syntax::internal::format(&source.parsed, Spelling::Kept),
        );
        let lines = |text| str::split_inclusive(text, '\n');
        let shared = |(a, b): (&str, &str)| (a == b).then_some(a.len());
        let head: usize = lines(old).zip(lines(&new)).map_while(shared).sum();
        let tail: usize = lines(&old[head..])
            .rev()
            .zip(lines(&new[head..]).rev())
            .map_while(shared)
            .sum();
        let edit = Edit::new(
            Span::new(head, old.len() - tail),
            &new[head..new.len() - tail],
        );
        (old != new).then(|| self.edit(&edit)).into_iter().collect()
    }
}

fn documentation(doc: &str, markdown: bool) -> lsp::Documentation {
    let mut markup = Markup::default();
    markup.paragraph(doc);
    let (kind, value) = (lsp::MarkupKind::Markdown, markup.render(markdown));
    match markdown {
        true => lsp::Documentation::MarkupContent(lsp::MarkupContent { kind, value }),
        false => lsp::Documentation::String(value),
    }
}

fn kind(role: Role, offered: &Offered<Kind>) -> Kind {
    match role {
        Role::Variable | Role::Parameter => Kind::VARIABLE,
        Role::Formula => Kind::FUNCTION,
        Role::Relation => Kind::PROPERTY,
        Role::Constant => offered.choose(Kind::CONSTANT, Kind::VALUE),
        Role::Structure => offered.choose(Kind::STRUCT, Kind::CLASS),
        Role::Source => Kind::CONSTRUCTOR,
        Role::Keyword | Role::Command => Kind::KEYWORD,
        Role::Symbol => offered.choose(Kind::OPERATOR, Kind::TEXT),
        Role::File => Kind::FILE,
        Role::Folder => offered.choose(Kind::FOLDER, Kind::FILE),
    }
}
