//! The resolved program: all that later stages need, with no way back to the syntax tree.
//!
//! Anything not marked `broken` holds no `Invalid` node, is well sorted, and depends only on
//! declarations that are not broken either.

mod command;
mod formula;
mod number;
mod structure;
mod term;

use std::ops::Index;

pub use command::*;
pub use formula::*;
pub use number::*;
pub use structure::*;
pub use term::*;

use crate::internal::{Diagnostic, FileId, Location, Span};

macro_rules! id {
    ($name:ident, $field:ident, $target:ty) => {
        #[doc = concat!("A position in [`Program::", stringify!($field), "`](crate::Program::", stringify!($field), "); `program[id]` looks it up.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl Index<$name> for Program {
            type Output = $target;

            fn index(&self, id: $name) -> &$target {
                &self.$field[id.0]
            }
        }
    };
}

id!(FormulaId, formulas, Formula);
id!(StructureId, structures, Structure);
id!(SymbolId, symbols, Symbol);
id!(CommandId, commands, Command);

/// A root file and its imports, with every name resolved.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The formulas of all files, by file and then in source order.
    pub formulas: Vec<Formula>,
    /// The structures of all files, by file and then in source order; then the sources that stand in
    /// commands.
    pub structures: Vec<Structure>,
    /// The relations and constants of all files.
    pub symbols: Vec<Symbol>,
    /// The root's commands in source order, then the `verify` and `assume` items of the imports. The
    /// cases of a `for` over structures come right after their command.
    pub commands: Vec<Command>,
    /// Every formula and structure, each after those it depends on (unless it is on a cycle).
    pub dependency_order: Vec<Declaration>,
    /// The diagnostics of all files, the parser's included, by file and position.
    pub diagnostics: Vec<Diagnostic>,
    pub(crate) occurrences: Vec<Vec<Occurrence>>,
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

/// A formula or a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Declaration {
    /// A formula.
    Formula(FormulaId),
    /// A structure.
    Structure(StructureId),
}

/// A relation or a constant. Files that agree on its name and arity share it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name.
    pub name: String,
    /// Its number of arguments; 0 for a constant.
    ///
    /// A loaded relation of unknown arity takes that of its first use, else 1, so the data must
    /// still be checked against this.
    pub arity: usize,
    /// Where it is first named; `None` for `E`, `Leq` and the letters.
    pub declared: Option<Location>,
}

impl SymbolId {
    /// The edge relation.
    pub const E: Self = Self(0);
    /// The partial order of a poset.
    pub const LEQ: Self = Self(1);
}

impl Symbol {
    /// The letter `c`, if this is `P_c`.
    pub fn letter(&self) -> Option<char> {
        letter_of(&self.name)
    }
}

pub(crate) fn letter_of(name: &str) -> Option<char> {
    let mut rest = name.strip_prefix("P_")?.chars();
    rest.next().filter(|_| rest.next().is_none())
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
