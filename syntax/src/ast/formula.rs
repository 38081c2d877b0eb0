//! The syntax of formulas and terms.

use crate::{Span, Text};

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
