//! The resolved program as the public interface shows it.
//!
//! Its enums can be matched exhaustively, so they can never gain a variant. They have the forms of plain
//! first-order and monadic second-order formulas. An item that uses set terms, numbers, families, closures,
//! `for` or `expect` is `broken` here, with no diagnostic, and so is whatever depends on it. Ordo itself
//! works on [`crate::program`], from which [`convert`] makes this.
//!
//! Anything not marked `broken` holds no `Invalid` node, is well sorted, and depends only on
//! declarations that are not broken either.

mod command;
mod convert;
mod formula;
mod structure;

use std::ops::Index;

pub use command::*;
pub use formula::*;
pub use structure::*;

use crate::{
    CommandId, Declaration, Diagnostic, FileId, FormulaId, SourceFile, Span, StructureId, Symbol,
    SymbolId,
};

/// Resolves `files[0]`, the root, with the files it imports. A [`FileId`] is a position in `files`.
pub fn resolve(files: &[SourceFile<'_>]) -> Program {
    convert::program(crate::resolve::resolve(files))
}

macro_rules! index {
    ($id:ty, $field:ident, $target:ty) => {
        impl Index<$id> for Program {
            type Output = $target;

            fn index(&self, id: $id) -> &$target {
                &self.$field[id.0]
            }
        }
    };
}

index!(FormulaId, formulas, Formula);
index!(StructureId, structures, Structure);
index!(SymbolId, symbols, Symbol);
index!(CommandId, commands, Command);

/// A root file and its imports, with every name resolved.
///
/// An item that uses set terms, numbers, families, closures, `for` or `expect` has no form here. It is
/// `broken` without a diagnostic, and so is whatever depends on it. The crate `ordo-server` runs those too.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The formulas of all files, by file and then in source order.
    pub formulas: Vec<Formula>,
    /// The structures of all files, by file and then in source order.
    pub structures: Vec<Structure>,
    /// The relations and constants of all files.
    pub symbols: Vec<Symbol>,
    /// The root's commands in source order, then the `verify` and `assume` items of the imports.
    pub commands: Vec<Command>,
    /// Every formula and structure, each after those it depends on (unless it is on a cycle).
    pub dependency_order: Vec<Declaration>,
    /// The diagnostics of all files, the parser's included, by file and position.
    pub diagnostics: Vec<Diagnostic>,
    occurrences: Vec<Vec<Occurrence>>,
}

impl Program {
    /// The resolved names of a file, in source order.
    pub fn occurrences(&self, file: FileId) -> &[Occurrence] {
        self.occurrences.get(file.0).map_or(&[], Vec::as_slice)
    }

    /// The name that a cursor at `offset` is in, or just after.
    pub fn occurrence_at(&self, file: FileId, offset: usize) -> Option<&Occurrence> {
        let all = self.occurrences(file);
        let after = all.partition_point(|occurrence| occurrence.span.start <= offset);
        all[..after]
            .last()
            .filter(|occurrence| occurrence.span.touches(offset))
    }
}

/// One place where a name is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// The name.
    pub span: Span,
    /// What it means.
    pub target: Target,
    /// Whether it is declared, assigned or bound here, rather than used.
    pub declares: bool,
}

/// What a name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// A formula.
    Formula(FormulaId),
    /// A structure.
    Structure(StructureId),
    /// A relation.
    Relation(SymbolId),
    /// A constant.
    Constant(SymbolId),
    /// A variable.
    Variable {
        /// Its name where it is bound, in the same file.
        binder: Span,
        /// Its sort.
        sort: Sort,
    },
}
