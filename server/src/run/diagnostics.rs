//! The diagnostics that only built structures reveal.

use itertools::Itertools;
use ordo_engine::Structure;
use ordo_syntax::internal::{
    Code, CommandId, CommandKind, Diagnostic, Expr, Span, StructureId, TermKind,
};

use super::results::Store;
use crate::analysis::Analysis;
use crate::wording::{counted, element, quoted, shortened};

/// The faults and notes of all structures built so far, and the elements that they lack.
pub(crate) fn built_diagnostics(analysis: &Analysis, store: &Store) -> Vec<Diagnostic> {
    let structures = (0..analysis.program.structures.len())
        .flat_map(|id| structure_diagnostics(analysis, StructureId(id), store));
    structures
        .chain(
            analysis
                .commands()
                .flat_map(|(id, _)| unknown_elements(analysis, id, store)),
        )
        .collect()
}

/// The faults and notes of a structure, if it has been built.
pub(crate) fn structure_diagnostics(
    analysis: &Analysis,
    id: StructureId,
    store: &Store,
) -> Vec<Diagnostic> {
    let declaration = &analysis.program[id];
    let mut findings = store
        .built(analysis, id)
        .map(|built| built.findings.clone())
        .unwrap_or_default();
    for finding in &mut findings {
        finding.file = declaration.file;
        let Span { start, end } = finding.span;
        finding.span = Span::new(declaration.span.start + start, declaration.span.start + end);
    }
    findings
}

/// The elements that a command names and its structure, if built, lacks.
pub(crate) fn unknown_elements(
    analysis: &Analysis,
    id: CommandId,
    store: &Store,
) -> Vec<Diagnostic> {
    let command = &analysis.program[id];
    if !command.cases().is_empty() {
        let cases = command.cases().iter().unique_by(|(structure, _)| structure);
        return cases
            .flat_map(|&(_, case)| unknown_elements(analysis, case, store))
            .collect();
    }
    let CommandKind::Query(query) = &command.kind else {
        return Vec::new();
    };
    // In `|X| mod 2`, the 2 is no element.
    let is_misread = |it: &Diagnostic| {
        (it.code, it.file) == (Code::Syntax, command.file) && command.span.contains(it.span)
    };
    if command.broken && analysis.diagnostics().iter().any(is_misread) {
        return Vec::new();
    }
    let built = store.built(analysis, query.structure);
    let Some(Ok(structure)) = built.as_ref().map(|built| &built.structure) else {
        return Vec::new();
    };
    let missing = literals(&query.body)
        .into_iter()
        .filter(|(name, _)| structure.element(name).is_none());
    let fault = |(name, span): (&str, Span)| {
        let message = format!(
            "`{}` has no element {}",
            analysis.program[query.structure].name,
            quoted(name)
        );
        Diagnostic::error(Code::UnknownElement, command.file, span, message)
            .with_help(universe(structure))
    };
    missing
        .sorted_by_key(|(_, span)| *span)
        .unique_by(|(name, _)| *name)
        .map(fault)
        .collect()
}

/// Says which elements there are, shortly.
pub(crate) fn universe(structure: &Structure) -> String {
    const SHOWN: usize = 8;
    let size = structure.size();
    let mut names = structure
        .elements()
        .take(SHOWN)
        .map(|x| element(&shortened(&structure.name(x), 30)));
    match size {
        0 => "it has no elements".to_owned(),
        1..=SHOWN => format!("it has {}: {}", counted(size, "element"), names.join(", ")),
        _ => format!("it has {size} elements: {}, …", names.join(", ")),
    }
}

/// The elements that a formula names outright.
fn literals(root: &Expr) -> Vec<(&str, Span)> {
    let names = root.subterms().filter_map(|term| match &term.kind {
        TermKind::Element(name) => Some((name.as_str(), term.span)),
        _ => None,
    });
    names.collect()
}
