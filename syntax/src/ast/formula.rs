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
    /// The name with its sort word, and with `: nat` or the range of a family.
    pub span: Span,
    /// `edge` or `edges`.
    pub word: Option<SortWord>,
    /// The name.
    pub name: Span,
    /// Whether `: nat` follows the name.
    pub(crate) is_number: bool,
    /// For a family, the position of its range in [`Extras::ranges`](super::Extras::ranges).
    pub(crate) indices: Option<usize>,
}

/// A sign between two sets, or between two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Operator {
    /// `∩`
    Intersection,
    /// `∪`
    Union,
    /// `\`
    Difference,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, which rounds down.
    Divide,
    /// `%`, which has the sign of the divisor.
    Remainder,
}

impl Operator {
    /// Whether it stands between sets.
    pub fn is_on_sets(self) -> bool {
        matches!(self, Self::Intersection | Self::Union | Self::Difference)
    }

    /// Whether it binds more tightly than `∪` and `+`.
    pub fn is_tight(self) -> bool {
        matches!(
            self,
            Self::Intersection | Self::Multiply | Self::Divide | Self::Remainder
        )
    }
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
    /// `X[i](x)`, `(E \ F)(x, y)` or `R*(x, y)`
    #[doc(hidden)]
    Applied(Box<Applied>),
    /// `succ(…)`, `inc(…)` or `distinct(…)`
    Builtin(Builtin, Vec<Term>),
    /// Two terms with a sign between them.
    Infix(Box<(Term, Infix, Term)>),
    /// `x < y <= z`: the first term, then each sign with its span and the term after it.
    Order(Box<Term>, Vec<(Inequality, Span, Term)>),
    /// `card(X) <= 3`, or `card(X) % 2 = 1`. Any other comparison of a size is an `Infix` or an `Order`.
    Card(Box<Card>),
    /// No formula, but perhaps some terms of one.
    Error(Vec<Term>),
}

/// A term, or the closure of one, with arguments.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Applied {
    pub(crate) head: Term,
    /// For a closure, whether it is reflexive.
    pub(crate) closure: Option<bool>,
    pub(crate) args: Vec<Term>,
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
    /// `⊊`
    ProperSubset,
}

/// A quantifier with its body.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantified {
    /// How it counts.
    pub quantifier: Quantifier,
    /// The names it binds.
    pub binders: Vec<Binder>,
    /// A sign such as [`Infix::In`], and the set or the range after it.
    pub bound: Option<(Infix, Term)>,
    /// Its scope.
    pub body: Expr,
    /// The number of a counting quantifier. Unless that is a literal, `quantifier` has 0 for it.
    pub(crate) count: Option<Term>,
    /// Whether it has no dot, and so binds as tightly as `!`.
    pub(crate) is_tight: bool,
    /// Whether it is `∄`, in which case it is the operand of a `Not` with the same span.
    pub(crate) is_negated: bool,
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
    /// The same as a comparison of two terms.
    pub(crate) general: ExprKind,
}

/// Something that stands for an element, an edge, a set or a number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// A name.
    Name(Span),
    /// A number or a string.
    Element(Text),
    /// `{x, 0, "roof"}`, `{}` or `∅`
    Set(Span, Vec<Term>),
    /// Any other term.
    #[doc(hidden)]
    Compound(Span, Box<Compound>),
}

/// The terms that are built from others, apart from a list of members.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum Compound {
    /// `(t)`
    Group(Term),
    /// `x[i]`: the name of the family, and the index.
    Indexed(Span, Term),
    /// `{x | φ}`
    Comprehension(Comprehension),
    /// `|X|` or `card(X)`, with whatever stands in the parentheses.
    Size(Vec<Term>),
    /// `a + b - c`: operators that bind equally tightly, from left to right.
    Operation(Term, Vec<(Operator, Term)>),
    /// `a..b`
    Range(Term, Term),
    /// No term.
    Error,
}

/// `{x | φ}`, `{x in X | φ}` or `{(x, y) | φ}`
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Comprehension {
    pub(crate) binders: Vec<Binder>,
    pub(crate) bound: Option<(Infix, Term)>,
    pub(crate) body: Expr,
}

impl Term {
    /// Where it stands.
    pub fn span(&self) -> Span {
        match self {
            Self::Name(span) | Self::Set(span, _) | Self::Compound(span, _) => *span,
            Self::Element(text) => text.span,
        }
    }

    pub(crate) fn compound(&self) -> Option<&Compound> {
        match self {
            Self::Compound(_, compound) => Some(compound),
            Self::Name(_) | Self::Element(_) | Self::Set(..) => None,
        }
    }

    /// The term without the parentheses around it.
    pub(crate) fn bare(&self) -> &Self {
        let mut term = self;
        while let Some(Compound::Group(inner)) = term.compound() {
            term = inner;
        }
        term
    }

    /// The terms directly inside it. A comprehension has none.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match (self, self.compound()) {
            (Self::Set(_, parts), _) | (_, Some(Compound::Size(parts))) => parts.iter().collect(),
            (_, Some(Compound::Group(part) | Compound::Indexed(_, part))) => vec![part],
            (_, Some(Compound::Range(first, last))) => vec![first, last],
            (_, Some(Compound::Operation(first, rest))) => {
                let rest = rest.iter().map(|(_, operand)| operand);
                [first].into_iter().chain(rest).collect()
            }
            (_, Some(Compound::Comprehension(_) | Compound::Error) | None) => Vec::new(),
        }
    }
}
