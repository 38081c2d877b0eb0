//! The syntax tree: a file as it is written, complete or not.
//!
//! A name is the [`Span`] of its text. A part that the text lacks is `None` or an `Error` node.

mod formula;
mod structure;

pub use formula::*;
pub use structure::*;

use crate::Span;

/// A word that starts an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is the word itself")]
pub enum Keyword {
    Import,
    Relation,
    Constant,
    Structure(StructureKind),
    Formula,
    Check,
    Assert,
    List,
    Count,
    Minimize,
    Maximize,
    Verify,
    Assume,
    Find,
    Distinguish,
}

impl Keyword {
    pub(crate) const ALL: [Self; 19] = [
        Self::Formula,
        Self::Structure(StructureKind::Graph),
        Self::Structure(StructureKind::Digraph),
        Self::Structure(StructureKind::Poset),
        Self::Structure(StructureKind::Structure),
        Self::Structure(StructureKind::Word),
        Self::Check,
        Self::Assert,
        Self::List,
        Self::Count,
        Self::Minimize,
        Self::Maximize,
        Self::Verify,
        Self::Assume,
        Self::Find,
        Self::Distinguish,
        Self::Import,
        Self::Relation,
        Self::Constant,
    ];

    /// The word as it is written.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Import => "import",
            Self::Relation => "relation",
            Self::Constant => "constant",
            Self::Structure(kind) => kind.as_str(),
            Self::Formula => "formula",
            Self::Check => "check",
            Self::Assert => "assert",
            Self::List => "list",
            Self::Count => "count",
            Self::Minimize => "minimize",
            Self::Maximize => "maximize",
            Self::Verify => "verify",
            Self::Assume => "assume",
            Self::Find => "find",
            Self::Distinguish => "distinguish",
        }
    }
}

/// The keyword of a structure's declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StructureKind {
    /// `E` is symmetric and has no loops.
    Graph,
    /// `E` is any binary relation.
    Digraph,
    /// `Leq` is a partial order.
    Poset,
    /// No relation is built in.
    Structure,
    /// Ordered positions that carry letters.
    Word,
}

impl StructureKind {
    /// The keyword as it is written.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Graph => "graph",
            Self::Digraph => "digraph",
            Self::Poset => "poset",
            Self::Structure => "structure",
            Self::Word => "word",
        }
    }
}

/// A string without its quotes and escapes, or the name of an element.
///
/// An element written as a number has no leading zeros here.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// What it means.
    pub value: String,
    /// Where it stands, quotes included.
    pub span: Span,
}

/// A comment, with its delimiters and without a final line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comment {
    /// Where it stands.
    pub span: Span,
    /// Whether it starts with exactly three slashes and has its line to itself.
    pub is_doc: bool,
}

/// A declaration or a command.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// From the first token to the last.
    pub span: Span,
    /// The first token.
    pub keyword_span: Span,
    /// The `///` lines above it, without the slashes.
    pub doc: Option<Text>,
    /// What it says.
    pub kind: ItemKind,
    /// Whether the parser reported an error in it.
    pub faulty: bool,
    /// Where the parser lost its way: whatever ends after this offset is a guess.
    pub(crate) guessed_from: Option<usize>,
    pub(crate) extras: Option<Box<Extras>>,
}

/// The parts of an item for which the public types above it have no field, and cannot be given one
/// without breaking their users.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extras {
    /// The range of each family that the item binds.
    pub(crate) ranges: Vec<Term>,
    /// The sources that stand in the place of names. The command has the span of each.
    pub(crate) sources: Vec<Source>,
    /// The range in `minimize k in 1..9`.
    pub(crate) optimised: Option<Term>,
    /// The numbers in `verify invariant f(3)`, or the argument of the class in `verify φ on treewidth(3)`.
    pub(crate) arguments: Vec<Term>,
    /// What follows `up to`, if it is no literal.
    pub(crate) bound: Option<Term>,
    /// The variable after `for`, and its values.
    pub(crate) repetition: Option<(Span, Repetition)>,
    /// The value after `expect`.
    pub(crate) expectation: Option<Expectation>,
}

/// What follows `for x in`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Repetition {
    Range(Term),
    Sources(Vec<Source>),
}

/// What follows `expect`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expectation {
    Truth(Span, bool),
    /// A number, or a word such as `none`.
    Term(Term),
}

impl Expectation {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Truth(span, _) => *span,
            Self::Term(term) => term.span(),
        }
    }
}

/// The forms of item.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ItemKind {
    /// `import "path"`
    Import(Option<Text>),
    /// `relation R/2, S/1`: each name with its arity.
    Relations(Vec<(Span, Option<usize>)>),
    /// `constant s, t`
    Constants(Vec<Span>),
    /// `formula f(x) = …`
    Formula(Formula),
    /// `graph G = …` and its kin.
    Structure(Structure),
    /// A command, with its keyword.
    Command(Keyword, Command),
    /// Text that starts no item.
    Stray,
}

/// The declaration of a formula.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Formula {
    /// Its name.
    pub name: Option<Span>,
    /// Its parameters.
    pub params: Vec<Binder>,
    /// Whether `params` is known to be the whole list.
    pub(crate) params_complete: bool,
    /// What follows `=`.
    pub body: Expr,
}

/// The forms of command.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant shows its fields in place")]
pub enum Command {
    /// `check structure |= body`, or `list binders where structure |= body` and its kin.
    Query {
        binders: Vec<Binder>,
        structure: Option<Span>,
        body: Expr,
    },
    /// `verify invariant formula on range up to bound`
    Verify {
        formula: Option<Span>,
        range: Option<Span>,
        bound: Option<u64>,
    },
    /// `verify body on class up to bound`. The span is that of the class's name.
    Prove {
        body: Expr,
        class: Option<Span>,
        bound: Option<u64>,
    },
    /// `assume invariant formula`
    Assume { formula: Option<Span> },
    /// `find kind up to bound |= body`
    Find {
        kind: Option<StructureKind>,
        bound: Option<u64>,
        body: Expr,
    },
    /// `distinguish left right up to bound`
    Distinguish {
        left: Option<Span>,
        right: Option<Span>,
        bound: Option<u64>,
    },
}
