//! What each name of the root stands for, which no grammar can tell.

use ordo_syntax::internal::ast::{ItemKind, SourceKind};
use ordo_syntax::internal::{Class, FileId, Span, Target};
use rustc_hash::FxHashSet;

use super::completion::Role;
use super::outline;
use crate::analysis::{Analysis, bodies};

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
    for item in &parsed.items {
        if let ItemKind::Structure(structure) = &item.kind {
            roles.extend(
                outline::sources(structure).filter_map(|source| match source.kind {
                    SourceKind::Call(name, _) => Some((name, Role::Source, false)),
                    _ => None,
                }),
            );
        }
        let head = if matches!(item.kind, ItemKind::Command(..)) {
            item.span
        } else {
            Span::default()
        };
        // These words are names anywhere else.
        let words = parsed
            .lexemes(head)
            .take_while(|it| it.class != Class::Models)
            .filter(|it| {
                let is_free = analysis
                    .program
                    .occurrence_at(FileId::ROOT, it.span.start)
                    .is_none();
                is_free
                    && ["invariant", "on", "up", "to", "graphs", "structures"]
                        .contains(&&parsed.text()[it.span.range()])
            });
        roles.extend(words.map(|word| (word.span, Role::Keyword, false)));
    }
    roles.retain(|(span, ..)| range.range().contains(&span.start));
    roles.sort_by_key(|(span, ..)| span.start);
    roles
}
