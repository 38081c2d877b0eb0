//! The shape of a file and the meaning of its names.

use ordo_syntax::{FileId, Span};
use tower_lsp::lsp_types::{self as lsp, SemanticTokenType as Type};

use super::Presenter;
use crate::analysis::{Heading, Role};
use crate::lsp::search::information;
use crate::lsp::view::uri_of;

/// The most selections inside each other. Clients parse their nesting by recursion.
const MOST_SELECTIONS: usize = 60;

const TOKEN_TYPES: [(Role, Type); 8] = [
    (Role::Variable, Type::VARIABLE),
    (Role::Parameter, Type::PARAMETER),
    (Role::Formula, Type::FUNCTION),
    (Role::Relation, Type::INTERFACE),
    (Role::Constant, Type::ENUM_MEMBER),
    (Role::Structure, Type::STRUCT),
    (Role::Source, Type::MACRO),
    (Role::Keyword, Type::KEYWORD),
];

pub(in crate::lsp) fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(|(_, it)| it).into(),
        token_modifiers: vec![lsp::SemanticTokenModifier::DECLARATION],
    }
}

pub(in crate::lsp) fn symbol_kind(role: Role) -> lsp::SymbolKind {
    match role {
        Role::Formula => lsp::SymbolKind::FUNCTION,
        Role::Structure => lsp::SymbolKind::STRUCT,
        Role::Relation => lsp::SymbolKind::INTERFACE,
        Role::Constant => lsp::SymbolKind::CONSTANT,
        _ => lsp::SymbolKind::EVENT,
    }
}

impl Presenter<'_> {
    pub(in crate::lsp) fn symbols(&self) -> lsp::DocumentSymbolResponse {
        let headings = self
            .analysis()
            .file(FileId::ROOT)
            .source
            .outline()
            .into_iter();
        if self.abilities.nested_symbols {
            return headings
                .map(|heading| self.symbol(heading))
                .collect::<Vec<_>>()
                .into();
        }
        let located = |it: Heading| {
            information(
                it.name,
                it.role,
                lsp::Location::new(self.view.uri.clone(), self.range(FileId::ROOT, it.span)),
            )
        };
        headings.map(located).collect::<Vec<_>>().into()
    }

    #[expect(deprecated, reason = "the struct has no default")]
    fn symbol(&self, heading: Heading) -> lsp::DocumentSymbol {
        lsp::DocumentSymbol {
            name: heading.name,
            detail: Some(heading.detail),
            kind: symbol_kind(heading.role),
            tags: None,
            deprecated: None,
            range: self.range(FileId::ROOT, heading.span),
            selection_range: self.range(FileId::ROOT, heading.name_span),
            children: Some(
                heading
                    .children
                    .into_iter()
                    .map(|child| self.symbol(child))
                    .collect(),
            ),
        }
    }

    pub(in crate::lsp) fn folds(&self) -> Vec<lsp::FoldingRange> {
        let fold = |(first, last, is_comment): (usize, usize, bool)| lsp::FoldingRange {
            start_line: first as u32,
            end_line: last as u32,
            kind: is_comment.then_some(lsp::FoldingRangeKind::Comment),
            ..Default::default()
        };
        self.analysis()
            .file(FileId::ROOT)
            .source
            .folds()
            .into_iter()
            .map(fold)
            .collect()
    }

    pub(in crate::lsp) fn selection(&self, position: lsp::Position) -> Option<lsp::SelectionRange> {
        let spans = self.analysis().enclosing(self.offset(position));
        spans
            .into_iter()
            .take(MOST_SELECTIONS)
            .rev()
            .fold(None, |parent, span| {
                Some(lsp::SelectionRange {
                    range: self.range(FileId::ROOT, span),
                    parent: parent.map(Box::new),
                })
            })
    }

    pub(in crate::lsp) fn links(&self) -> Vec<lsp::DocumentLink> {
        let links = self
            .analysis()
            .links()
            .into_iter()
            .map(|(span, path)| lsp::DocumentLink {
                range: self.range(FileId::ROOT, span),
                target: uri_of(&path),
                tooltip: None,
                data: None,
            });
        links.collect()
    }

    pub(in crate::lsp) fn tokens(&self, range: Option<lsp::Range>) -> lsp::SemanticTokens {
        let (text, unit) = (self.analysis().text(FileId::ROOT), self.abilities.unit);
        let within = range.map_or(Span::new(0, text.as_str().len()), |range| self.span(range));
        let (mut data, mut line, mut offset) = (Vec::new(), 0, 0);
        for (span, role, declares) in self.analysis().roles(within) {
            let own = text.line_of(span.start);
            let from = if own == line {
                offset
            } else {
                text.line_start(own)
            };
            data.push(lsp::SemanticToken {
                delta_line: (own - line) as u32,
                delta_start: unit.length(&text.as_str()[from..span.start]) as u32,
                length: unit.length(&text.as_str()[span.range()]) as u32,
                token_type: TOKEN_TYPES
                    .iter()
                    .take_while(|(known, _)| *known != role)
                    .count() as u32,
                token_modifiers_bitset: declares.into(),
            });
            (line, offset) = (own, span.start);
        }
        lsp::SemanticTokens {
            result_id: None,
            data,
        }
    }

    pub(in crate::lsp) fn highlights(
        &self,
        position: lsp::Position,
    ) -> Option<Vec<lsp::DocumentHighlight>> {
        let target = self.analysis().occurrence_at(self.offset(position))?.target;
        let highlights = self
            .analysis()
            .occurrences_of(FileId::ROOT, target)
            .map(|it| lsp::DocumentHighlight {
                range: self.range(FileId::ROOT, it.span),
                kind: Some(if it.declares {
                    lsp::DocumentHighlightKind::WRITE
                } else {
                    lsp::DocumentHighlightKind::READ
                }),
            });
        Some(highlights.collect())
    }

    pub(in crate::lsp) fn renamable(&self, position: lsp::Position) -> Result<lsp::Range, String> {
        let occurrence = self.analysis().renamable(self.offset(position))?;
        Ok(self.range(FileId::ROOT, occurrence.span))
    }
}
