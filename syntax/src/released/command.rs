//! Resolved commands.

use super::{Expr, Variable};
use crate::{FileId, FormulaId, Goal, Keyword, OrderUse, Span, StructureId, StructureKind};

/// A question, or an `assume`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Command {
    /// The file it stands in.
    pub file: FileId,
    /// The whole item.
    pub span: Span,
    /// Its first word, known even where `kind` is [`CommandKind::Invalid`].
    pub keyword: Keyword,
    /// Where that word stands.
    pub keyword_span: Span,
    /// What it asks.
    pub kind: CommandKind,
    /// How its answer rests on the order. It leaves out any `interpret` that built the structure,
    /// and is [`OrderUse::Free`] for `verify`, `assume` and whatever is broken.
    pub order: OrderUse,
    /// Whether it is faulty, or depends on something that is.
    pub broken: bool,
}

/// The forms of command.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant shows its fields in place")]
pub enum CommandKind {
    /// `check`, `assert`, `list`, `count`, `minimize` or `maximize`.
    Query(Query),
    /// `verify invariant formula on range up to bound`, with the default bound filled in.
    Verify {
        formula: FormulaId,
        range: VerifyRange,
        bound: u64,
    },
    /// `assume invariant formula`
    Assume { formula: FormulaId },
    /// `find kind up to bound |= body`; the kind is never a word.
    Find {
        kind: StructureKind,
        bound: u64,
        body: Expr,
    },
    /// `distinguish left right up to bound`
    Distinguish {
        left: StructureId,
        right: StructureId,
        bound: u64,
    },
    /// A part is missing or unknown; found only in what is `broken`.
    Invalid,
}

/// A question about a formula on a named structure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// What is wanted.
    pub goal: Goal,
    /// The variables at depths 0, 1, …: none for `check` and `assert`, else at least one.
    pub binders: Vec<Variable>,
    /// The structure.
    pub structure: StructureId,
    /// Its name in the command.
    pub structure_span: Span,
    /// What follows `|=`.
    pub body: Expr,
}

/// The structures that a `verify` speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VerifyRange {
    /// `on graphs`
    Graphs,
    /// `on structures`
    Structures,
    /// `on A`
    Structure(StructureId),
}
