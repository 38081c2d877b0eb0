//! What each name of the root stands for, which no grammar can tell.

use ordo_syntax::internal::ast::{Command, ItemKind, SourceKind};
use ordo_syntax::internal::{Class, FileId, Span, StructureClass, Target};
use rustc_hash::FxHashSet;

use super::completion::Role;
use super::outline;
use crate::analysis::{Analysis, bodies};

/// Words that have a meaning of their own in some places of a formula or a command.
const WORDS: [&str; 10] = [
    "for", "expect", "none", "proved", "bounded", "refuted", "nat", "union", "inter", "minus",
];

/// The names that start within `range`, in source order, each with whether it is declared there.
pub(crate) fn roles_in(analysis: &Analysis, range: Span) -> Vec<(Span, Role, bool)> {
    let parsed = &analysis.file(FileId::ROOT).source.parsed;
    let parameters: FxHashSet<Span> = bodies(analysis)
        .flat_map(|site| site.parameters)
        .map(|it| it.span)
        .collect();
    let mut roles = Vec::new();
    for occurrence in analysis.program.occurrences(FileId::ROOT) {
        let role = match occurrence.target {
            Target::Variable { binder, .. } if parameters.contains(&binder) => Role::Parameter,
            target => Role::of(target),
        };
        roles.push((occurrence.span, role, occurrence.declares));
    }
    let calls: FxHashSet<usize> = outline::inline_sources(analysis)
        .map(|it| it.span.start)
        .collect();
    for item in &parsed.items {
        if let ItemKind::Structure(structure) = &item.kind {
            roles.extend(
                outline::sources(structure).filter_map(|source| match source.kind {
                    SourceKind::Call(name, _) => Some((name, Role::Source, false)),
                    _ => None,
                }),
            );
        }
        if !item.span.range().contains(&range.start) && !range.range().contains(&item.span.start) {
            continue;
        }
        let class = match item.kind {
            ItemKind::Command(_, Command::Prove { class, .. }) => class,
            _ => None,
        };
        // Where such a word is a name, it has an occurrence. In the body of a structure it is an element.
        let mut is_head = matches!(item.kind, ItemKind::Command(..));
        let has_formulas = is_head || matches!(item.kind, ItemKind::Formula(_));
        for lexeme in parsed.lexemes(item.span).filter(|_| has_formulas) {
            is_head &= lexeme.class != Class::Models;
            let occurrence = analysis
                .program
                .occurrence_at(FileId::ROOT, lexeme.span.start);
            if lexeme.class != Class::Name || occurrence.is_some_and(|it| it.span == lexeme.span) {
                continue;
            }
            let word = &parsed.text()[lexeme.span.range()];
            let role = match word {
                _ if calls.contains(&lexeme.span.start) => Role::Source,
                "invariant" | "on" | "up" | "to" | "graphs" | "structures" if is_head => {
                    Role::Keyword
                }
                _ if class == Some(lexeme.span) && StructureClass::NAMES.contains(&word) => {
                    Role::Keyword
                }
                "V" => Role::Relation,
                _ if !item.faulty && WORDS.contains(&word) => Role::Keyword,
                _ => continue,
            };
            roles.push((lexeme.span, role, false));
        }
    }
    roles.retain(|(span, ..)| range.range().contains(&span.start));
    roles.sort_by_key(|(span, ..)| span.start);
    roles
}
