//! The syntax tree: a file as it is written, complete or not.
//!
//! A name is the [`Span`] of its text. A part that the text lacks is `None` or an `Error` node.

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

/// How a quantifier counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `forall`
    Forall,
    /// `exists`
    Exists,
    /// `exists>=k`
    AtLeast(u64),
    /// `exists<=k`
    AtMost(u64),
    /// `exists=k`, or `exists!` for k = 1
    Exactly(u64),
}

/// One of the four signs of an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inequality {
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
}

/// One of the six signs that compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`, `<=`, `>` or `>=`
    Inequality(Inequality),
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

/// A word before a bound name that gives its sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SortWord {
    /// `edge`
    Edge,
    /// `edges`
    Edges,
}

/// A name being bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binder {
    /// The name with its sort word.
    pub span: Span,
    /// `edge` or `edges`.
    pub word: Option<SortWord>,
    /// The name.
    pub name: Span,
}

/// A formula or a part of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expr {
    /// Where it stands.
    pub span: Span,
    /// Its form.
    pub kind: ExprKind,
}

/// The forms of formula.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// `true` or `false`
    Bool(bool),
    /// `(φ)`
    Group(Box<Expr>),
    /// `!φ`
    Not(Box<Expr>),
    /// `φ & ψ & …`
    And(Vec<Expr>),
    /// `φ | ψ | …`
    Or(Vec<Expr>),
    /// `φ -> ψ`
    Implies(Box<Expr>, Box<Expr>),
    /// `φ <-> ψ`
    Iff(Box<Expr>, Box<Expr>),
    /// `exists x y in X. φ`
    Quantified(Box<Quantified>),
    /// `name` or `name(arguments)`
    Apply(Span, Vec<Term>),
    /// `succ(…)`, `inc(…)` or `distinct(…)`
    Builtin(Builtin, Vec<Term>),
    /// Two terms with a sign between them.
    Infix(Box<(Term, Infix, Term)>),
    /// `x < y <= z`: the first term, then each sign with its span and the term after it.
    Order(Box<Term>, Vec<(Inequality, Span, Term)>),
    /// `card(X) <= 3`, or `card(X) % 2 = 1`
    Card(Box<Card>),
    /// No formula, but perhaps some terms of one.
    Error(Vec<Term>),
}

/// A predicate with a reserved name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Builtin {
    /// `succ`
    Succ,
    /// `inc`
    Inc,
    /// `distinct`
    Distinct,
}

/// A sign between two terms that does not chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Infix {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `in`
    In,
    /// `notin`
    NotIn,
    /// `subset`
    Subset,
}

/// A quantifier with its body.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantified {
    /// How it counts.
    pub quantifier: Quantifier,
    /// The names it binds.
    pub binders: Vec<Binder>,
    /// [`Infix::In`] or [`Infix::Subset`], and the set after it.
    pub bound: Option<(Infix, Term)>,
    /// What follows the dot.
    pub body: Expr,
}

/// A statement about the size of a set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Card {
    /// What stands in the parentheses.
    pub args: Vec<Term>,
    /// The number after `%`.
    pub modulus: Option<u64>,
    /// The sign.
    pub comparison: Comparison,
    /// The number after the sign.
    pub value: u64,
}

/// Something that stands for an element, an edge or a set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// A name.
    Name(Span),
    /// A number or a string.
    Element(Text),
    /// `{0, "roof"}`, whose members are never sets.
    Set(Span, Vec<Term>),
}

impl Term {
    /// Where it stands.
    pub fn span(&self) -> Span {
        match self {
            Self::Name(span) | Self::Set(span, _) => *span,
            Self::Element(text) => text.span,
        }
    }
}

/// The declaration of a structure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Structure {
    /// Its keyword.
    pub kind: StructureKind,
    /// Its name.
    pub name: Option<Span>,
    /// What follows `=`.
    pub source: Option<Source>,
    /// The braces and everything between them.
    pub body_span: Option<Span>,
    /// The statements between the braces.
    pub body: Vec<Statement>,
}

/// A source, or an argument of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// Where it stands.
    pub span: Span,
    /// Its form.
    pub kind: SourceKind,
}

/// The forms of source and argument.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SourceKind {
    /// A name alone.
    Name,
    /// A number.
    Number(u64),
    /// A string.
    String(Text),
    /// `name(arguments)`
    Call(Span, Vec<Source>),
    /// Nothing usable.
    Error,
}

/// A statement in the body of a structure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statement {
    /// Where it stands.
    pub span: Span,
    /// Its form.
    pub kind: StatementKind,
}

/// The arrow of an edge statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrow {
    /// Where it stands.
    pub span: Span,
    /// `->` rather than `--`.
    pub directed: bool,
}

/// The forms of statement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StatementKind {
    /// `a -- b -- c`, or with no arrows an element alone.
    Path(Text, Vec<(Arrow, Text)>),
    /// `0..9`
    Range(u64, u64),
    /// `R = {(a, b), (b, c)}`: the name, and each tuple with its span.
    Relation(Span, Vec<(Span, Vec<Text>)>),
    /// `R = load("r.csv")`: the name, the span of the call, and the path.
    LoadedRelation(Span, Span, Text),
    /// `s = a`
    Constant(Span, Text),
    /// `order = [c, a, b]`
    Order(Vec<Text>),
    /// `order = natural`
    NaturalOrder,
    /// Nothing usable.
    Error,
}
