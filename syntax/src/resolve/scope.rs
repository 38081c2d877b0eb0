//! Says what a declared name means in a file, or what it was probably meant to be.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, SourceFile};
use crate::ast::ItemKind;
use crate::internal::{
    Code, Diagnostic, FileId, Location, Span, StructureId, Symbol, SymbolId, Target, Text,
};
use crate::lexer::words;
use crate::program::letter_of;
use crate::suggest::nearest;

/// How many declarations the searches for near names may look at in all. It keeps a file full of
/// unknown names from costing the square of its length.
const SUGGESTION_BUDGET: usize = 40_000;

/// One file's declaration of a name.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) target: Target,
    pub(super) location: Location,
    /// The file declares the name twice, so no use of it has a sure meaning.
    pub(super) contested: bool,
}

pub(super) struct Scope<'a> {
    pub(super) entries: FxHashMap<(FileId, &'a str), Entry>,
    /// The keys of `entries`, in the order of declaration.
    pub(super) declared: Vec<(FileId, &'a str)>,
    /// The files that declare each name.
    pub(super) owners: FxHashMap<&'a str, Vec<FileId>>,
    /// The symbols of each name; they differ in arity.
    pub(super) symbols: FxHashMap<&'a str, Vec<SymbolId>>,
    /// Relations whose arity no declaration gives; their first use will.
    pub(super) open: FxHashSet<SymbolId>,
    /// The names of declarations that were refused.
    pub(super) refused: FxHashSet<Location>,
    /// Names that a faulty declaration may have meant to declare, with its file.
    pub(super) doubtful: FxHashMap<&'a str, Vec<FileId>>,
    /// The elements that the bodies of a structure name, once they have been needed.
    pub(super) elements: FxHashMap<StructureId, FxHashSet<&'a str>>,
    /// For each file, which files it imports, directly or not. It counts as importing itself.
    visible: Vec<Vec<bool>>,
    /// For each file, whether one of those imports failed.
    incomplete: Vec<bool>,
    is_standard: Vec<bool>,
    budget: usize,
}

impl<'a> Scope<'a> {
    pub(super) fn new(files: &'a [SourceFile<'a>]) -> Self {
        let imports: Vec<Vec<Option<usize>>> = files
            .iter()
            .map(|file| imports_of(file, files.len()))
            .collect();
        let (visible, incomplete) = (0..files.len()).map(|file| reach(&imports, file)).unzip();
        Self {
            entries: FxHashMap::default(),
            declared: Vec::new(),
            owners: FxHashMap::default(),
            symbols: FxHashMap::default(),
            open: FxHashSet::default(),
            refused: FxHashSet::default(),
            doubtful: doubtful_names(files),
            elements: FxHashMap::default(),
            visible,
            incomplete,
            is_standard: files.iter().map(|file| file.is_standard).collect(),
            budget: SUGGESTION_BUDGET,
        }
    }

    pub(super) fn sees(&self, from: FileId, file: FileId) -> bool {
        self.visible[from.0][file.0]
    }

    /// The declarations of `name` in the files that `from` imports. Those of the standard library count
    /// only if there is no other.
    pub(super) fn imported(&self, from: FileId, name: &'a str) -> impl Iterator<Item = Entry> {
        let owners = self.owners.get(name).into_iter().flatten();
        let seen = owners.filter(move |&&file| file != from && self.sees(from, file));
        let is_standard = seen.clone().all(|file| self.is_standard[file.0]);
        seen.filter(move |file| self.is_standard[file.0] == is_standard)
            .map(move |&file| self.entries[&(file, name)])
    }

    fn is_doubtful(&self, from: FileId, name: &str) -> bool {
        self.doubtful
            .get(name)
            .is_some_and(|files| files.iter().any(|&file| self.sees(from, file)))
    }
}

fn imports_of(file: &SourceFile, file_count: usize) -> Vec<Option<usize>> {
    let find = |path: &Text| {
        file.imports
            .get(&path.value)
            .map(|id| id.0)
            .filter(|&id| id < file_count)
    };
    let imports = file
        .parsed
        .items
        .iter()
        .filter_map(|item| match &item.kind {
            ItemKind::Import(path) => Some(path.as_ref().and_then(find)),
            _ => None,
        });
    imports.collect()
}

fn reach(imports: &[Vec<Option<usize>>], start: usize) -> (Vec<bool>, bool) {
    let (mut seen, mut failed) = (vec![false; imports.len()], false);
    let mut pending = vec![start];
    while let Some(file) = pending.pop() {
        if !std::mem::replace(&mut seen[file], true) {
            failed |= imports[file].contains(&None);
            pending.extend(imports[file].iter().flatten());
        }
    }
    (seen, failed)
}

/// The words in those parts of declarations where the parser was lost.
fn doubtful_names<'a>(files: &'a [SourceFile<'a>]) -> FxHashMap<&'a str, Vec<FileId>> {
    let mut names: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (index, file) in files.iter().enumerate() {
        for item in &file.parsed.items {
            let Some(from) = item.guessed_from else {
                continue;
            };
            let start = match &item.kind {
                ItemKind::Formula(_) | ItemKind::Command(..) | ItemKind::Import(_) => continue,
                ItemKind::Structure(structure) => {
                    let unfinished = structure
                        .body
                        .iter()
                        .find(|statement| statement.span.end > from);
                    unfinished.map_or(from, |statement| statement.span.start.min(from))
                }
                _ => item.span.start,
            };
            for word in words(&file.parsed.text()[start..item.span.end]) {
                let owners = names.entry(word).or_default();
                if owners.last() != Some(&FileId(index)) {
                    owners.push(FileId(index));
                }
            }
        }
    }
    names
}

/// The outcome of looking a name up.
pub(super) enum Lookup {
    Found(Target),
    /// Nothing declares it, and nobody has said so yet.
    Unknown,
    /// It has no sure meaning, for a reason that is reported.
    Failed,
}

impl<'a> Resolver<'a> {
    pub(super) fn add_symbol(
        &mut self,
        name: &'a str,
        arity: usize,
        declared: Option<Location>,
    ) -> SymbolId {
        let id = SymbolId(self.program.symbols.len());
        self.program.symbols.push(Symbol {
            name: name.to_owned(),
            arity,
            declared,
        });
        self.scope.symbols.entry(name).or_default().push(id);
        id
    }

    pub(super) fn intern_symbol(
        &mut self,
        name: &'a str,
        arity: usize,
        declared: Option<Location>,
    ) -> SymbolId {
        let mut known = self.scope.symbols.get(name).into_iter().flatten().copied();
        let found =
            known.find(|id| self.program[*id].arity == arity && !self.scope.open.contains(id));
        found.unwrap_or_else(|| self.add_symbol(name, arity, declared))
    }

    /// The relation of this name that every file knows.
    pub(super) fn builtin(&mut self, name: &'a str) -> Option<SymbolId> {
        match name {
            "E" => Some(SymbolId::E),
            "Leq" => Some(SymbolId::LEQ),
            _ => letter_of(name).map(|_| self.intern_symbol(name, 1, None)),
        }
    }

    /// Looks up a name that is not a variable, and records the occurrence.
    pub(super) fn look_up(&mut self, span: Span) -> Lookup {
        let name = self.text(span);
        let (target, sure) = if let Some(symbol) = self.builtin(name) {
            (Target::Relation(symbol), true)
        } else if let Some(entry) = self.scope.entries.get(&(self.file, name)) {
            (entry.target, !entry.contested)
        } else {
            let imported: Vec<_> = self.scope.imported(self.file, name).collect();
            let Some(first) = imported.first() else {
                if self.scope.incomplete[self.file.0] || self.scope.is_doubtful(self.file, name) {
                    self.current.broken = true;
                    return Lookup::Failed;
                }
                return Lookup::Unknown;
            };
            if let Some(rival) = imported.iter().find(|entry| entry.target != first.target) {
                self.ambiguous(span, first, rival);
                return Lookup::Failed;
            }
            (first.target, imported.iter().all(|entry| !entry.contested))
        };
        self.record(span, target, false);
        self.current.broken |= !sure;
        if sure {
            Lookup::Found(target)
        } else {
            Lookup::Failed
        }
    }

    fn ambiguous(&mut self, span: Span, first: &Entry, second: &Entry) {
        let name = self.text(span);
        let mut error = match (first.target, second.target) {
            (Target::Relation(_), Target::Relation(_)) => self.error(
                Code::Arity,
                span,
                format!("two imported files give `{name}` different arities"),
            ),
            _ => self.error(
                Code::DuplicateName,
                span,
                format!("two imported files declare `{name}`"),
            ),
        };
        for entry in [first, second] {
            error = error.with_label(entry.location.file, entry.location.span, "declared here");
        }
        self.report(
            error.with_help(
                "rename one of them, or declare the name in this file, which hides both",
            ),
        );
    }

    /// The nearest of `local` and of the declared names that are `wanted`.
    pub(super) fn near_name(
        &mut self,
        span: Span,
        local: &[&'a str],
        wanted: fn(Target) -> bool,
    ) -> Option<&'a str> {
        let scope = &self.scope;
        let cost = scope.declared.len() + local.len();
        if self.is_guessed(span) || scope.budget == 0 {
            return None;
        }
        let declared = scope
            .declared
            .iter()
            .filter(|key| scope.sees(self.file, key.0) && wanted(scope.entries[key].target));
        let found = nearest(
            self.text(span),
            local.iter().copied().chain(declared.map(|key| key.1)),
        );
        self.scope.budget = self.scope.budget.saturating_sub(cost);
        found
    }

    /// The error for a name that nothing declares, with `help` unless some name is `near`.
    pub(super) fn unknown(
        &self,
        span: Span,
        what: &str,
        near: Option<&str>,
        help: &str,
    ) -> Diagnostic {
        let error = self.error(
            Code::UnknownName,
            span,
            format!("unknown {what} `{}`", self.text(span)),
        );
        match near {
            Some(near) => error.with_suggestion(near),
            None => error.with_help(help),
        }
    }

    /// Reports that a name means `target` where `wanted` is needed.
    pub(super) fn misused<T>(&mut self, span: Span, target: Target, wanted: &str) -> Option<T> {
        let name = self.text(span);
        if self.scope.is_doubtful(self.file, name) {
            return self.fail_silently();
        }
        let message = format!(
            "`{name}` is {}, but {wanted} is needed here",
            self.describe(target)
        );
        let error = self.error(Code::Sort, span, message);
        self.fail(error)
    }

    /// What `target` is, with its article.
    pub(super) fn describe(&self, target: Target) -> String {
        match target {
            Target::Formula(_) => "a formula".to_owned(),
            Target::Structure(_) => "a structure".to_owned(),
            Target::Relation(symbol) => {
                format!("a relation of arity {}", self.program[symbol].arity)
            }
            Target::Constant(_) => "a constant".to_owned(),
            Target::Variable { sort, .. } => sort.describe().to_owned(),
        }
    }

    /// The arity of a relation that is used with `used` arguments.
    pub(super) fn arity(&mut self, symbol: SymbolId, used: usize) -> usize {
        if used > 0
            && !self.scope.open.is_empty()
            && !self.is_lost()
            && self.scope.open.remove(&symbol)
        {
            self.program.symbols[symbol.0].arity = used;
        }
        self.program[symbol].arity
    }

    fn is_lost(&self) -> bool {
        self.current.guessed_from.is_some()
    }
}
