//! The front end of Ordo: text goes in, a resolved [`Program`] and its diagnostics come out.
//!
//! [`parse`] reads one file and never fails. [`resolve`] joins a file with its imports, checks
//! names, arities and sorts, and works out which commands rest on an unchecked order. Neither
//! reads a file or evaluates a formula, so both can run on every keystroke. [`format()`] lays a
//! file out.
//!
//! ```
//! use ordo_syntax::{Code, SourceFile, parse, resolve};
//!
//! let parsed = parse("graph G = cycle(5)  check G |= exists x y. x < y");
//! let program = resolve(&[SourceFile::new(&parsed)]);
//! assert!(!program.commands[0].broken);
//! assert_eq!(program.diagnostics[0].code, Code::UncheckedInvariance);
//! ```

mod advice;
pub mod ast;
mod diagnostic;
mod format;
mod id_set;
mod lexeme;
mod lexer;
mod parser;
mod program;
mod released;
mod resolve;
mod span;
mod suggest;
mod token;

pub use ast::{Comparison, Inequality, Keyword, Load, Quantifier, StructureKind, Text};
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Label, Severity};
pub use format::{Spelling, format};
pub use lexeme::{Class, Lexeme, is_name};
pub use parser::{Parsed, parse};
pub use program::{
    CommandId, Cover, Declaration, FormulaId, Goal, OrderPath, OrderUse, Predicate, PredicateKind,
    StructureId, Symbol, SymbolId,
};
pub use released::*;
pub use resolve::{SourceFile, sources};
pub use span::{FileId, Location, Span};

use ast::Operator;

/// What the other crates of Ordo use: the whole resolved program, and all of the above that it does not
/// replace. It is no part of the public interface, and changes with the language.
#[doc(hidden)]
pub mod internal {
    pub use crate::ast::{self, Operator};
    pub use crate::program::*;
    pub use crate::resolve::resolve;
    pub use crate::suggest::nearest;
    pub use crate::{
        Class, Code, Comparison, Diagnostic, Edit, FileId, Fix, Inequality, Keyword, Label, Lexeme,
        Load, Location, MAX_NESTING, Parsed, Severity, SourceFile, Span, Spelling, StructureKind,
        Text, format, is_name, parse, sources,
    };
}

/// How deep a formula or a source may nest.
///
/// Each parenthesis, `!`, `->`, bound name, parameter and nested source is one level. A level
/// holds at most one each of `<->`, `->`, `|` and `&`, so no tree is deeper than a small multiple
/// of this.
pub const MAX_NESTING: usize = 256;

/// How many arguments `distinct` may have.
pub const MAX_DISTINCT: usize = 256;
