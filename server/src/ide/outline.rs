//! The shape of a file: its items, what can be folded, what a selection grows to, and its links.

use std::path::PathBuf;

use itertools::Itertools;
use ordo_syntax::internal::ast::{self, Item, ItemKind, StatementKind};
use ordo_syntax::internal::{self as syntax, Class, FileId, SourceKind, Span};

use super::completion::Role;
use crate::analysis::{Analysis, site_at};
use crate::project::{Source, paths, standard};
use crate::wording::{printable, shortened};

pub(crate) struct Heading {
    pub(crate) name: String,
    /// The keyword of its item.
    pub(crate) detail: String,
    pub(crate) role: Role,
    pub(crate) span: Span,
    pub(crate) name_span: Span,
    pub(crate) children: Vec<Heading>,
}

/// The declarations and commands.
pub(crate) fn outline_of(source: &Source) -> Vec<Heading> {
    let text = source.text.as_str();
    let heading = |span, name_span: Span, role, detail: &str| Heading {
        name: text[name_span.range()].to_owned(),
        detail: detail.to_owned(),
        role,
        span,
        name_span,
        children: Vec::new(),
    };
    let of_item = |item: &Item| {
        let keyword = &text[item.keyword_span.range()];
        match &item.kind {
            ItemKind::Formula(formula) => formula
                .name
                .iter()
                .map(|&name| heading(item.span, name, Role::Formula, keyword))
                .collect(),
            ItemKind::Relations(all) => all
                .iter()
                .map(|&(name, _)| heading(name, name, Role::Relation, keyword))
                .collect(),
            ItemKind::Constants(all) => all
                .iter()
                .map(|&name| heading(name, name, Role::Constant, keyword))
                .collect(),
            ItemKind::Structure(structure) => {
                let symbols = structure
                    .body
                    .iter()
                    .filter_map(|statement| match statement.kind {
                        StatementKind::Relation(name, _)
                        | StatementKind::DefinedRelation(name, _)
                        | StatementKind::LoadedRelation(name, ..) => {
                            Some(heading(statement.span, name, Role::Relation, "relation"))
                        }
                        StatementKind::Constant(name, _) => {
                            Some(heading(statement.span, name, Role::Constant, "constant"))
                        }
                        _ => None,
                    });
                let children = symbols.collect();
                structure
                    .name
                    .map(|name| Heading {
                        children,
                        ..heading(item.span, name, Role::Structure, keyword)
                    })
                    .into_iter()
                    .collect()
            }
            ItemKind::Command(..) => {
                let words = text[item.span.range()]
                    .split_whitespace()
                    .take(20)
                    .join(" ");
                vec![Heading {
                    name: printable(&shortened(&words, 60)),
                    ..heading(item.span, item.keyword_span, Role::Command, "")
                }]
            }
            _ => Vec::new(),
        }
    };
    source.parsed.items.iter().flat_map(of_item).collect()
}

/// The first and last line of each item, bracket and run of comments that has several, and
/// whether it is of comments.
pub(crate) fn folds(source: &Source) -> Vec<(usize, usize, bool)> {
    let lines = |span: Span, is_comment| {
        (
            source.text.line_of(span.start),
            source.text.line_of(span.end),
            is_comment,
        )
    };
    let items = source
        .parsed
        .items
        .iter()
        .flat_map(|item| [item.span].into_iter().chain(brackets(source, item.span)));
    let comments = source
        .parsed
        .comments
        .iter()
        .map(|comment| comment.span)
        .filter(|span| {
            let line = Span::new(
                source.text.line_start(source.text.line_of(span.start)),
                span.start,
            );
            source.parsed.lexemes(line).next().is_none()
        });
    let runs = comments.map(|span| lines(span, true)).coalesce(|a, b| {
        if b.0 <= a.1 + 1 {
            Ok((a.0, b.1, true))
        } else {
            Err((a, b))
        }
    });
    let all = items
        .map(|span| lines(span, false))
        .chain(runs)
        .filter(|(first, last, _)| first < last);
    all.sorted_by_key(|&(first, last, _)| (first, usize::MAX - last))
        .dedup_by(|a, b| a.0 == b.0)
        .collect()
}

/// Each pair of brackets in an item, with what they hold.
fn brackets(source: &Source, item: Span) -> Vec<Span> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for sign in source
        .parsed
        .lexemes(item)
        .filter(|it| it.class == Class::Sign)
    {
        match &source.text.as_str()[sign.span.range()] {
            "(" | "{" | "[" => open.push(sign.span),
            ")" | "}" | "]" => pairs.extend(open.pop().map(|opener| opener.to(sign.span))),
            _ => {}
        }
    }
    pairs
}

/// The parts of the root around `offset`, each inside the next.
pub(crate) fn enclosing_spans(analysis: &Analysis, offset: usize) -> Vec<Span> {
    let source = &analysis.file(FileId::ROOT).source;
    let mut spans = vec![Span::new(0, source.text.as_str().len())];
    if let Some(item) = source
        .parsed
        .items
        .iter()
        .rfind(|item| item.span.touches(offset))
    {
        spans.extend(
            [item.span]
                .into_iter()
                .chain(item.doc.iter().map(|doc| doc.span.to(item.span))),
        );
        spans.extend(
            source
                .parsed
                .lexemes(Span::new(item.span.start, offset + 1))
                .next_back()
                .map(|it| it.span),
        );
        spans.extend(brackets(source, item.span));
        spans.extend(
            site_at(analysis, Span::at(offset))
                .into_iter()
                .flat_map(|site| site.path)
                .map(|expr| expr.span),
        );
        if let ItemKind::Structure(structure) = &item.kind {
            spans.extend(structure.body.iter().map(|statement| statement.span));
            spans.extend(sources(structure).map(|source| source.span));
        }
    }
    spans.retain(|span| span.touches(offset));
    spans.sort_by_key(|span| span.range().len());
    spans.dedup_by(|outer, inner| outer == inner || !outer.contains(*inner));
    spans
}

/// Each path of an `import` or `load` that names a file, without its quotes.
pub(crate) fn links_in(analysis: &Analysis) -> Vec<(Span, PathBuf)> {
    let root = analysis.file(FileId::ROOT);
    let parsed = &root.source.parsed;
    let structures = parsed.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Structure(structure) => Some(structure),
        _ => None,
    });
    let loaded = structures
        .flat_map(sources)
        .filter_map(|source| match &source.kind {
            ast::SourceKind::Call(name, arguments) if &parsed.text()[name.range()] == "load" => {
                match &arguments.first()?.kind {
                    ast::SourceKind::String(path) => Some(path),
                    _ => None,
                }
            }
            _ => None,
        });
    let inline = inline_sources(analysis).filter_map(|source| match &source.kind {
        SourceKind::Load { load, .. } => Some(&load.path),
        _ => None,
    });
    let data = parsed
        .loaded_relations()
        .map(|load| &load.path)
        .chain(loaded)
        .chain(inline)
        .map(|it| (it, paths::beside(&root.path, &it.value)));
    let written = parsed
        .imports()
        .map(|it| (it, paths::imported(&root.path, &it.value)))
        .chain(data);
    let links = written
        .filter(|(it, _)| !it.value.is_empty())
        .map(|(it, path)| (Span::new(it.span.start + 1, it.span.end - 1), path));
    let is_quoted = |span: &Span| {
        parsed.text().get(span.start - 1..span.start) == Some("\"")
            && parsed.text().is_char_boundary(span.end)
    };
    links
        .filter(|(span, path)| is_quoted(span) && (standard::has(path) || path.is_file()))
        .sorted()
        .dedup()
        .collect()
}

/// The source of a structure, and all within it.
pub(super) fn sources(structure: &ast::Structure) -> impl Iterator<Item = &ast::Source> {
    let mut pending: Vec<_> = structure.source.iter().collect();
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        if let ast::SourceKind::Call(_, arguments) = &next.kind {
            pending.extend(arguments);
        }
        Some(next)
    })
}

/// The sources that stand in the root's commands, and all within them.
pub(super) fn inline_sources(analysis: &Analysis) -> impl Iterator<Item = &syntax::Source> {
    let all = analysis.program.structures.iter();
    all.filter(|it| it.is_inline && it.file == FileId::ROOT)
        .flat_map(|it| it.sources())
}
