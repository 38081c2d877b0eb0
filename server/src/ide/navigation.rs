//! Where a name is declared and used: in a file, in its imports, and in the files that import those.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use ordo_syntax::{FileId, Occurrence, Span, Target};

use crate::analysis::Analysis;
use crate::project::paths::canonical;
use crate::project::{Library, Source};

/// The files that a search looks at.
pub(crate) struct Workspace<'a> {
    pub(crate) library: &'a mut Library,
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

impl Analysis {
    pub(crate) fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        self.program.occurrence_at(FileId::ROOT, offset)
    }

    pub(crate) fn occurrences_of(
        &self,
        file: FileId,
        target: Target,
    ) -> impl Iterator<Item = &Occurrence> {
        self.program
            .occurrences(file)
            .iter()
            .filter(move |it| it.target == target)
    }

    /// The places of `target` in the root and its imports. A variable is one of the root's.
    pub(crate) fn mentions(&self, target: Target) -> Vec<Mention> {
        let count = if matches!(target, Target::Variable { .. }) {
            1
        } else {
            self.files.len()
        };
        let mut mentions = Vec::new();
        for (file, id) in self.files[..count].iter().zip((0..).map(FileId)) {
            let path = canonical(&file.path);
            mentions.extend(self.occurrences_of(id, target).map(|it| Mention {
                path: path.clone(),
                spelled: file.path.clone(),
                source: file.source.clone(),
                span: it.span,
                declares: it.declares,
            }));
        }
        mentions
    }

    fn meaning(&self, target: Target) -> Option<Meaning> {
        let declared =
            |file: FileId, span| Meaning::Declared(canonical(&self.file(file).path), span);
        match target {
            Target::Formula(id) => {
                Some(declared(self.program[id].file, self.program[id].name_span))
            }
            Target::Structure(id) => {
                Some(declared(self.program[id].file, self.program[id].name_span))
            }
            Target::Relation(id) | Target::Constant(id) => Some(Meaning::Symbol(
                self.program[id].name.clone(),
                self.program[id].arity,
            )),
            _ => None,
        }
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
        let mut found: BTreeMap<_, _> = keyed(analysis.mentions(occurrence.target)).collect();
        let Some(meaning) = analysis.meaning(occurrence.target) else {
            return (found.into_values().collect(), Vec::new());
        };
        let name = &analysis.text(FileId::ROOT).as_str()[occurrence.span.range()];
        let mut others = Vec::new();
        for path in &self.files {
            let source = self
                .library
                .source(path)
                .filter(|it| it.parsed.imports().next().is_some());
            others.extend(source.map(|source| Analysis::new(path, source, self.library, None)));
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
            let target = targets.find(|&target| other.meaning(target).as_ref() == Some(&meaning));
            found.extend(keyed(
                target
                    .map(|target| other.mentions(target))
                    .unwrap_or_default(),
            ));
            drop(targets);
            seeing.push(other);
        }
        (found.into_values().collect(), seeing)
    }
}
