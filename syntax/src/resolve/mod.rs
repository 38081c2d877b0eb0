//! Turns the syntax trees of a file and its imports into a [`Program`].
//!
//! The passes, in order: collect what each file declares; resolve each item alone; sort the
//! declarations by dependency; check vocabularies; analyse the use of the order. Each pass recurses
//! only within one item, whose depth the parser limits, and never along calls.

mod application;
mod atom;
mod class;
mod command;
mod coverage;
mod declare;
mod definitions;
mod dependencies;
mod formula;
mod notation;
mod number;
mod order;
mod scope;
mod set;
mod source;
mod structure;
mod term;
mod variable;
mod vocabulary;
mod warning;
mod widening;

use std::collections::HashMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Extras, Item, ItemKind};
use crate::internal::{
    Code, Diagnostic, FileId, FormulaId, Occurrence, Parsed, Program, Span, StructureId, SymbolId,
    Target,
};
use crate::token::Token;
use scope::Scope;
pub use source::sources;

/// A parsed file, with what its caller found out on the disk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SourceFile<'a> {
    /// The file.
    pub parsed: &'a Parsed,
    /// The file that each path of [`Parsed::imports`] means.
    ///
    /// An import that is absent here has failed, and the caller reports that. Whatever uses a name
    /// that it might have declared is then broken without a diagnostic of its own.
    pub imports: HashMap<String, FileId>,
    /// The number of columns behind each of [`Parsed::loaded_relations`] where it is known, by the
    /// span of its path.
    pub arities: HashMap<Span, usize>,
    /// Whether it belongs to the standard library, whose names give way to those of any other import.
    pub is_standard: bool,
}

impl<'a> SourceFile<'a> {
    /// A file with no import found and no arity known yet.
    pub fn new(parsed: &'a Parsed) -> Self {
        Self {
            parsed,
            imports: HashMap::new(),
            arities: HashMap::new(),
            is_standard: false,
        }
    }
}

/// Resolves `files[0]`, the root, with the files it imports. A [`FileId`] is a position in `files`.
pub fn resolve(files: &[SourceFile<'_>]) -> Program {
    let mut resolver = Resolver::new(files);
    resolver.declare();
    resolver.each_item(Resolver::declaration);
    resolver.each_item(Resolver::command);
    resolver.sort_declarations();
    let vocabularies = resolver.check_vocabularies();
    resolver.analyse_order(&vocabularies);
    let mut program = resolver.program;
    program
        .diagnostics
        .sort_by_key(|diagnostic| (diagnostic.file, diagnostic.span.start));
    for occurrences in &mut program.occurrences {
        occurrences.sort_by_key(|occurrence| occurrence.span.start);
    }
    program
}

/// What one item mentions in its own text.
#[derive(Clone, Debug, Default)]
struct Uses {
    calls: Vec<(FormulaId, Span)>,
    /// The numbers of each call that has some and all of them constant, by the span of the call.
    constants: FxHashMap<Span, Vec<u64>>,
    structures: Vec<(StructureId, Span)>,
    /// An edge variable counts as a use of `E`.
    symbols: Vec<(SymbolId, Span)>,
    /// The first `succ`, `<` or kin of `<`.
    order: Option<Span>,
    names_elements: bool,
}

/// The syntax of a formula, structure or command of the program, and what it mentions.
struct Origin<'a> {
    item: &'a Item,
    uses: Uses,
    /// What each comprehension in the body of a structure mentions, with its position in the body.
    definitions: Vec<(usize, Uses)>,
}

/// The item being resolved.
#[derive(Default)]
struct Current<'a> {
    span: Span,
    broken: bool,
    guessed_from: Option<usize>,
    uses: Uses,
    /// The variables in scope, by depth.
    variables: Vec<variable::Local<'a>>,
    /// How many of those are the parameters of a formula.
    parameters: usize,
    ended: widening::Ended<'a>,
    /// The notations that it has been told of, each with the position of its diagnostic.
    notations: Vec<(notation::Notation, usize)>,
    extras: Option<&'a Extras>,
    /// The structure that the variable of a `for` stands for.
    alternative: Option<StructureId>,
    /// The unknown names that it has been told of, each once.
    unknown: FxHashSet<&'a str>,
    subject: term::Subject,
}

struct Resolver<'a> {
    files: &'a [SourceFile<'a>],
    program: Program,
    scope: Scope<'a>,
    /// Each formula's parameters, unless the parser could not tell.
    signatures: Vec<Option<Vec<variable::Local<'a>>>>,
    formulas: Vec<Origin<'a>>,
    structures: Vec<Origin<'a>>,
    commands: Vec<Origin<'a>>,
    file: FileId,
    current: Current<'a>,
}

impl<'a> Resolver<'a> {
    fn new(files: &'a [SourceFile<'a>]) -> Self {
        let mut program = Program {
            occurrences: vec![Vec::new(); files.len()],
            ..Program::default()
        };
        for (index, file) in files.iter().enumerate() {
            let diagnostics = file.parsed.diagnostics.iter().cloned();
            program
                .diagnostics
                .extend(diagnostics.map(|diagnostic| diagnostic.in_file(FileId(index))));
        }
        Self {
            files,
            program,
            scope: Scope::new(files),
            signatures: Vec::new(),
            formulas: Vec::new(),
            structures: Vec::new(),
            commands: Vec::new(),
            file: FileId::ROOT,
            current: Current::default(),
        }
    }

    fn each_item(&mut self, mut visit: impl FnMut(&mut Self, &'a Item)) {
        for (index, file) in self.files.iter().enumerate() {
            self.file = FileId(index);
            for item in &file.parsed.items {
                self.start(item);
                visit(self, item);
                self.report_late_uses(item);
            }
        }
    }

    fn start(&mut self, item: &'a Item) {
        let mut variables = std::mem::take(&mut self.current.variables);
        variables.clear();
        self.current = Current {
            span: item.span,
            variables,
            broken: item.faulty,
            guessed_from: item.guessed_from,
            extras: item.extras.as_deref(),
            ..Current::default()
        };
    }

    fn declaration(&mut self, item: &'a Item) {
        match &item.kind {
            ItemKind::Formula(formula) => self.formula(item, formula),
            ItemKind::Structure(structure) => self.structure(item, structure),
            _ => {}
        }
    }

    fn origin(&mut self, item: &'a Item) -> Origin<'a> {
        Origin {
            item,
            uses: std::mem::take(&mut self.current.uses),
            definitions: Vec::new(),
        }
    }

    fn text_in(&self, file: FileId, span: Span) -> &'a str {
        &self.files[file.0].parsed.text()[span.range()]
    }

    fn text(&self, span: Span) -> &'a str {
        self.text_in(self.file, span)
    }

    fn tokens(&self, span: Span) -> &'a [Token] {
        self.files[self.file.0].parsed.tokens_in(span)
    }

    fn error(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code, self.file, span, message)
    }

    /// Whether the parser only guessed at what stands in `span`.
    fn is_guessed(&self, span: Span) -> bool {
        self.current
            .guessed_from
            .is_some_and(|from| span.end > from)
    }

    /// Breaks the current item, and says why unless the reason rests on a guess of the parser.
    fn report(&mut self, error: Diagnostic) {
        self.current.broken = true;
        if !self.is_guessed(error.span) {
            self.program.diagnostics.push(error);
        }
    }

    /// [`Self::report`], for a function that then has nothing to return.
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    /// Breaks the current item for a fault that is reported elsewhere.
    fn fail_silently<T>(&mut self) -> Option<T> {
        self.current.broken = true;
        None
    }

    fn record(&mut self, span: Span, target: Target, declares: bool) {
        self.program.occurrences[self.file.0].push(Occurrence {
            span,
            target,
            declares,
        });
    }
}
