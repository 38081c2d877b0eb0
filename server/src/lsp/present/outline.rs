//! The shape of a file and the meaning of its names.

use ordo_syntax::internal::{FileId, Span};
use tower_lsp::lsp_types::{self as lsp, SemanticTokenType as Type};

use super::Presenter;
use crate::ide::{
    Heading, Role, enclosing_spans, folds, links_in, outline_of, renamable, roles_in,
};
use crate::lsp::abilities::{Abilities, Offered};
use crate::lsp::search::information;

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

/// Those that the client knows, in the order of the legend.
fn token_types(abilities: &Abilities) -> impl Iterator<Item = (Role, Type)> {
    let all = TOKEN_TYPES.into_iter();
    all.filter(|(_, it)| abilities.token_types.has(it))
}

pub(in crate::lsp) fn legend(abilities: &Abilities) -> lsp::SemanticTokensLegend {
    let mut token_modifiers = vec![lsp::SemanticTokenModifier::DECLARATION];
    token_modifiers.retain(|it| abilities.token_modifiers.has(it));
    lsp::SemanticTokensLegend {
        token_types: token_types(abilities).map(|(_, it)| it).collect(),
        token_modifiers,
    }
}

pub(in crate::lsp) fn symbol_kind(
    role: Role,
    offered: &Offered<lsp::SymbolKind>,
) -> lsp::SymbolKind {
    match role {
        Role::Formula => lsp::SymbolKind::FUNCTION,
        Role::Structure => offered.choose(lsp::SymbolKind::STRUCT, lsp::SymbolKind::CLASS),
        Role::Relation => lsp::SymbolKind::INTERFACE,
        Role::Constant => lsp::SymbolKind::CONSTANT,
        _ => offered.choose(lsp::SymbolKind::EVENT, lsp::SymbolKind::METHOD),
    }
}

impl Presenter<'_> {
    pub(in crate::lsp) fn symbols(&self) -> lsp::DocumentSymbolResponse {
        let headings = outline_of(&self.analysis().file(FileId::ROOT).source).into_iter();
        if self.abilities.nested_symbols {
            return headings
                .map(|heading| self.symbol(heading))
                .collect::<Vec<_>>()
                .into();
        }
        let located = |it: Heading| {
            information(
                it.name,
                symbol_kind(it.role, &self.abilities.document_symbol_kinds),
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
            kind: symbol_kind(heading.role, &self.abilities.document_symbol_kinds),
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
            kind: Some(lsp::FoldingRangeKind::Comment)
                .filter(|kind| is_comment && self.abilities.fold_kinds.has(kind)),
            ..Default::default()
        };
        folds(&self.analysis().file(FileId::ROOT).source)
            .into_iter()
            .take(self.abilities.most_folds)
            .map(fold)
            .collect()
    }

    pub(in crate::lsp) fn selection(&self, position: lsp::Position) -> Option<lsp::SelectionRange> {
        let spans = enclosing_spans(self.analysis(), self.offset(position));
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
        let links = links_in(self.analysis())
            .into_iter()
            .map(|(span, path)| lsp::DocumentLink {
                range: self.range(FileId::ROOT, span),
                target: self.uri_of(&path),
                tooltip: None,
                data: None,
            });
        links.collect()
    }

    pub(in crate::lsp) fn tokens(&self, range: Option<lsp::Range>) -> lsp::SemanticTokens {
        let (text, unit) = (self.analysis().text(FileId::ROOT), self.abilities.unit);
        let within = range.map_or(Span::new(0, text.as_str().len()), |range| self.span(range));
        let (mut data, mut line, mut offset) = (Vec::new(), 0, 0);
        let roles: Vec<Role> = token_types(self.abilities).map(|(role, _)| role).collect();
        let has_modifier = !legend(self.abilities).token_modifiers.is_empty();
        for (span, role, declares) in roles_in(self.analysis(), within) {
            let Some(token_type) = roles.iter().position(|known| *known == role) else {
                continue;
            };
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
                token_type: token_type as u32,
                token_modifiers_bitset: (declares && has_modifier).into(),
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
        let occurrence = renamable(self.analysis(), self.offset(position))?;
        Ok(self.range(FileId::ROOT, occurrence.span))
    }
}
