//! Resolved commands, and what each may claim about the order before it runs.

use super::{Expr, Range, Term, Variable};
use crate::internal::{
    CommandId, FileId, FormulaId, Keyword, Location, Span, StructureId, StructureKind,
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
    /// The variables at depths 0, 1, …: that of its `for`, if it has one, and then those before `where`.
    pub variables: Vec<Variable>,
    /// What it asks.
    pub kind: CommandKind,
    /// The values after its `for`.
    pub repetition: Option<Repetition>,
    /// Whether it is one case of a `for` over structures, and so no item of its own.
    pub is_case: bool,
    /// The value after its `expect`, and where that stands.
    pub expectation: Option<(Span, Expectation)>,
    /// How its answer rests on the order. It leaves out any `interpret` that built the structure,
    /// and is [`OrderUse::Free`] for `verify`, `assume` and whatever is broken.
    pub order: OrderUse,
    /// Whether it is faulty, or depends on something that is.
    pub broken: bool,
}

impl Command {
    /// The variables before `where`.
    pub fn binders(&self) -> &[Variable] {
        let has_for = self.repetition.is_some() || self.is_case;
        &self.variables[usize::from(has_for)..]
    }

    /// What follows its `|=`, or the sentence of a `verify φ on CLASS`.
    pub fn body(&self) -> Option<&Expr> {
        match &self.kind {
            CommandKind::Query(Query { body, .. })
            | CommandKind::Find { body, .. }
            | CommandKind::Prove { body, .. } => Some(body),
            CommandKind::Verify { .. }
            | CommandKind::Assume { .. }
            | CommandKind::Distinguish { .. }
            | CommandKind::Invalid => None,
        }
    }

    /// The structures that it names.
    pub fn subjects(&self) -> Vec<StructureId> {
        match self.kind {
            CommandKind::Query(Query { structure, .. })
            | CommandKind::Verify {
                range: VerifyRange::Structure(structure),
                ..
            } => vec![structure],
            CommandKind::Distinguish { left, right, .. } => vec![left, right],
            CommandKind::Verify { .. }
            | CommandKind::Assume { .. }
            | CommandKind::Prove { .. }
            | CommandKind::Find { .. }
            | CommandKind::Invalid => Vec::new(),
        }
    }

    /// The commands that stand for it, if it has a `for` over structures.
    pub fn cases(&self) -> &[(StructureId, CommandId)] {
        match &self.repetition {
            Some(Repetition::Structures(cases)) => cases,
            Some(Repetition::Numbers(_)) | None => &[],
        }
    }
}

/// The values for which a command is run.
#[derive(Clone, Debug, PartialEq)]
pub enum Repetition {
    /// `for n in 3..8`
    Numbers(Box<Range>),
    /// `for G in A, B`: each structure, with a command that asks about it. The command that has the
    /// `for` is a copy of the first, and is never asked itself.
    Structures(Vec<(StructureId, CommandId)>),
}

/// The value that a command should have.
#[derive(Clone, Debug, PartialEq)]
pub enum Expectation {
    /// `true`, `false`, `none`, `proved`, `bounded`, `refuted`, or a literal number of any length,
    /// without leading zeros.
    Literal(String),
    /// Any other number.
    Number(Term),
}

/// The forms of command.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant shows its fields in place")]
pub enum CommandKind {
    /// `check`, `assert`, `list`, `count`, `minimize` or `maximize`.
    Query(Query),
    /// `verify invariant formula(numbers) on range up to bound`, with the default bound filled in. There
    /// is a number for each parameter that is one.
    Verify {
        formula: FormulaId,
        numbers: Vec<Term>,
        range: VerifyRange,
        bound: Term,
    },
    /// `verify body on class up to bound`, with the default bound filled in.
    Prove {
        body: Expr,
        class: StructureClass,
        bound: Term,
    },
    /// `assume invariant formula(numbers)`. Without the numbers, it speaks of all.
    Assume {
        formula: FormulaId,
        numbers: Vec<Term>,
    },
    /// `find kind up to bound |= body`
    Find {
        kind: StructureKind,
        bound: Term,
        body: Expr,
    },
    /// `distinguish left right up to bound`
    Distinguish {
        left: StructureId,
        right: StructureId,
        bound: Term,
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
    /// The range in `minimize k in 1..9`. The command's one binder is then a number.
    pub range: Option<Box<Range>>,
    /// The structure.
    pub structure: StructureId,
    /// Its name or its source in the command.
    pub structure_span: Span,
    /// What follows `|=`.
    pub body: Expr,
}

/// What a [`Query`](crate::Query) wants.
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
    /// The least size of the first binder, a set or a set of edges; or the least number in the range.
    Minimize,
    /// The greatest such size or number.
    Maximize,
}

/// The structures that a `verify φ on CLASS` speaks of.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant is the name of its class")]
pub enum StructureClass {
    Graphs,
    Digraphs,
    Posets,
    Structures,
    /// With its letters, if they are given: at least one, and each once.
    Words(Option<Vec<char>>),
    Trees,
    Pathwidth(Term),
    Treewidth(Term),
    Cliquewidth(Term),
}

impl StructureClass {
    /// The names of all classes.
    pub const NAMES: [&str; 9] = [
        "graphs",
        "digraphs",
        "posets",
        "structures",
        "words",
        "trees",
        "pathwidth",
        "treewidth",
        "cliquewidth",
    ];

    /// The kind of its members.
    pub fn kind(&self) -> StructureKind {
        match self {
            Self::Digraphs => StructureKind::Digraph,
            Self::Posets => StructureKind::Poset,
            Self::Structures => StructureKind::Structure,
            Self::Words(_) => StructureKind::Word,
            Self::Graphs
            | Self::Trees
            | Self::Pathwidth(_)
            | Self::Treewidth(_)
            | Self::Cliquewidth(_) => StructureKind::Graph,
        }
    }
}

/// The structures that a `verify invariant` speaks of.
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
