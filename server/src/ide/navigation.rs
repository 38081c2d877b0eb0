//! Where a name is declared and used: in a file, in its imports, and in the files that import those.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use ordo_syntax::internal::{FileId, Occurrence, Span, Target};

use crate::analysis::Analysis;
use crate::project::paths::canonical;
use crate::project::{Loader, Source};

/// The files that a search looks at.
pub(crate) struct Workspace<'a> {
    pub(crate) loader: &'a mut Loader,
    pub(crate) files: Vec<PathBuf>,
}

/// A place where a name stands.
#[derive(Clone)]
pub(crate) struct Mention {
    /// Canonical.
    pub(crate) path: PathBuf,
    /// The path by which the file was reached.
    pub(crate) spelled: PathBuf,
    pub(crate) source: Arc<Source>,
    pub(crate) span: Span,
    pub(crate) declares: bool,
}

/// What a name means, in terms that hold from one analysis to another.
#[derive(PartialEq)]
enum Meaning {
    /// By the file and place of its one declaration.
    Declared(PathBuf, Span),
    /// By name and arity, which files share through their imports.
    Symbol(String, usize),
}

/// The places of `target` in the root and its imports. A variable is one of the root's.
pub(crate) fn mentions_of(analysis: &Analysis, target: Target) -> Vec<Mention> {
    let count = if matches!(target, Target::Variable { .. }) {
        1
    } else {
        analysis.files.len()
    };
    let mut mentions = Vec::new();
    for (file, id) in analysis.files[..count].iter().zip((0..).map(FileId)) {
        let path = canonical(&file.path);
        mentions.extend(analysis.occurrences_of(id, target).map(|it| Mention {
            path: path.clone(),
            spelled: file.path.clone(),
            source: file.source.clone(),
            span: it.span,
            declares: it.declares,
        }));
    }
    mentions
}

fn meaning_of(analysis: &Analysis, target: Target) -> Option<Meaning> {
    let declared =
        |file: FileId, span| Meaning::Declared(canonical(&analysis.file(file).path), span);
    match target {
        Target::Formula(id) => Some(declared(
            analysis.program[id].file,
            analysis.program[id].name_span,
        )),
        Target::Structure(id) => Some(declared(
            analysis.program[id].file,
            analysis.program[id].name_span,
        )),
        Target::Relation(id) | Target::Constant(id) => Some(Meaning::Symbol(
            analysis.program[id].name.clone(),
            analysis.program[id].arity,
        )),
        _ => None,
    }
}

impl Workspace<'_> {
    /// All places of what `occurrence` names in the root of `analysis`, and the analyses of the other
    /// files that see it.
    pub(crate) fn references(
        &mut self,
        analysis: &Analysis,
        occurrence: &Occurrence,
    ) -> (Vec<Mention>, Vec<Analysis>) {
        let keyed = |mentions: Vec<Mention>| {
            mentions
                .into_iter()
                .map(|it| ((it.path.clone(), it.span), it))
        };
        let mut found: BTreeMap<_, _> = keyed(mentions_of(analysis, occurrence.target)).collect();
        let Some(meaning) = meaning_of(analysis, occurrence.target) else {
            return (found.into_values().collect(), Vec::new());
        };
        let name = &analysis.text(FileId::ROOT).as_str()[occurrence.span.range()];
        let mut others = Vec::new();
        for path in &self.files {
            let source = self
                .loader
                .source(path)
                .filter(|it| it.parsed.imports().next().is_some());
            others.extend(source.map(|source| Analysis::new(path, source, self.loader, None)));
        }
        let mut seeing = Vec::new();
        // A relation spreads from file to file, so one that joins may bring others.
        while let Some(index) = others.iter().position(|other| {
            let is_touched = |path: PathBuf| {
                found
                    .range((path.clone(), Span::default())..)
                    .next()
                    .is_some_and(|(key, _)| key.0 == path)
            };
            other
                .files
                .iter()
                .any(|file| is_touched(canonical(&file.path)))
        }) {
            let other = others.swap_remove(index);
            let mut targets = other
                .targets()
                .filter(|(own, ..)| *own == name)
                .map(|(_, target, _)| target);
            let target =
                targets.find(|&target| meaning_of(&other, target).as_ref() == Some(&meaning));
            found.extend(keyed(
                target
                    .map(|target| mentions_of(&other, target))
                    .unwrap_or_default(),
            ));
            drop(targets);
            seeing.push(other);
        }
        (found.into_values().collect(), seeing)
    }
}
