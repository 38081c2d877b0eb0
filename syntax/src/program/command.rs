//! Resolved commands, and what each may claim about the order before it runs.

use crate::{
    CommandId, Expr, FileId, FormulaId, Keyword, Location, Span, StructureId, StructureKind,
    Variable,
};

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

/// What a [`Query`] wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The truth value.
    Check,
    /// The truth value, which should be true.
    Assert,
    /// The satisfying assignments.
    List,
    /// Their number.
    Count,
    /// The least size of the first binder, a set or a set of edges.
    Minimize,
    /// The greatest size of the first binder, a set or a set of edges.
    Maximize,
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

/// How a command or an `interpret` rests on the linear order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OrderUse {
    /// It does not use the order.
    Free,
    /// It uses the structure's fixed order.
    Fixed,
    /// It uses an order that the engine picks.
    Arbitrary {
        /// The formulas of the outermost covering calls, each once.
        covers: Vec<Cover>,
        /// A use of the order that no such call covers, if there is one.
        uncovered: Option<OrderPath>,
    },
}

/// A formula that uses the order, with the items that vouch for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cover {
    /// The formula.
    pub formula: FormulaId,
    /// Its visible `assume` items, and `verify` items whose range includes the structure. There is
    /// at least one. Any of them may be broken.
    pub items: Vec<CommandId>,
}

/// The way from a command or formula down to one use of the order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrderPath {
    /// Each call and the formula it calls, outermost first. A long path keeps only its start.
    pub calls: Vec<(Location, FormulaId)>,
    /// How many further calls lie between the last of `calls` and `usage`.
    pub omitted: usize,
    /// The `succ`, or the `<` or one of its kin.
    pub usage: Location,
}
