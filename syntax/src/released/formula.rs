//! Resolved formulas and terms.

use crate::{Comparison, FileId, FormulaId, Inequality, Quantifier, Span, SymbolId, Text};

/// A named formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formula {
    /// Its name.
    pub name: String,
    /// The file that declares it.
    pub file: FileId,
    /// The whole declaration.
    pub span: Span,
    /// The name in the declaration.
    pub name_span: Span,
    /// Its doc comment.
    pub doc: Option<String>,
    /// The variables at depths 0, 1, ….
    pub params: Vec<Variable>,
    /// Its definition.
    pub body: Expr,
    /// Whether it reaches `<` or `succ`, itself or through calls.
    pub uses_order: bool,
    /// Whether it is faulty, or depends on something that is.
    pub broken: bool,
}

/// What a variable or term stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// An element.
    Element,
    /// A set of elements.
    Set,
    /// An edge.
    Edge,
    /// A set of edges.
    EdgeSet,
}

impl Sort {
    /// The sort in words, with its article: `an element`.
    pub const fn describe(self) -> &'static str {
        match self {
            Self::Element => "an element",
            Self::Set => "a set",
            Self::Edge => "an edge",
            Self::EdgeSet => "a set of edges",
        }
    }
}

/// A parameter or a bound variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// The name where it is bound.
    pub span: Span,
    /// Its sort.
    pub sort: Sort,
}

/// A formula or a part of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expr {
    /// Where it stands, without the parentheses around it.
    pub span: Span,
    /// Its form.
    pub kind: ExprKind,
}

impl Expr {
    /// The formulas directly inside it, in source order.
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = &Self> + Clone {
        let (first, rest): (Option<&Self>, &[Self]) = match &self.kind {
            ExprKind::Not(body) => (Some(body), &[]),
            ExprKind::Quantified(quantified) => (Some(&quantified.body), &[]),
            ExprKind::And(operands) | ExprKind::Or(operands) => (None, operands),
            ExprKind::Implies(a, b) | ExprKind::Iff(a, b) => (Some(a), std::slice::from_ref(b)),
            ExprKind::Bool(..)
            | ExprKind::Relation { .. }
            | ExprKind::Call { .. }
            | ExprKind::Equal { .. }
            | ExprKind::Distinct(..)
            | ExprKind::Order { .. }
            | ExprKind::Succ(..)
            | ExprKind::Member { .. }
            | ExprKind::Subset(..)
            | ExprKind::Incident { .. }
            | ExprKind::EdgeIn { .. }
            | ExprKind::Card { .. }
            | ExprKind::CardModulo { .. }
            | ExprKind::Invalid => (None, &[]),
        };
        first.into_iter().chain(rest)
    }

    /// The arguments of an atom, or the bound of a quantifier, in the order of its fields.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.kind {
            ExprKind::Quantified(quantified) => quantified.bound.iter().map(Bound::set).collect(),
            ExprKind::Relation { args, .. }
            | ExprKind::Call { args, .. }
            | ExprKind::Distinct(args) => args.iter().collect(),
            ExprKind::Order { first, links } => [first]
                .into_iter()
                .chain(links.iter().map(|(_, term)| term))
                .collect(),
            ExprKind::Equal {
                left: a, right: b, ..
            }
            | ExprKind::Succ(a, b)
            | ExprKind::Member {
                member: a, set: b, ..
            }
            | ExprKind::Subset(a, b)
            | ExprKind::Incident {
                element: a,
                edge: b,
            } => vec![a, b],
            ExprKind::EdgeIn { set, from, to } => vec![set, from, to],
            ExprKind::Card { set, .. } | ExprKind::CardModulo { set, .. } => vec![set],
            ExprKind::Bool(..)
            | ExprKind::Not(..)
            | ExprKind::And(..)
            | ExprKind::Or(..)
            | ExprKind::Implies(..)
            | ExprKind::Iff(..)
            | ExprKind::Invalid => Vec::new(),
        }
    }

    /// The formula itself and all within it, each before those that it contains.
    pub fn subformulas(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands().rev());
            Some(next)
        })
    }
}

/// The forms of formula.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant shows its fields in place")]
pub enum ExprKind {
    /// `true` or `false`
    Bool(bool),
    /// `!φ`
    Not(Box<Expr>),
    /// `φ & ψ & …`, at least two.
    And(Vec<Expr>),
    /// `φ | ψ | …`, at least two.
    Or(Vec<Expr>),
    /// `φ -> ψ`
    Implies(Box<Expr>, Box<Expr>),
    /// `φ <-> ψ`
    Iff(Box<Expr>, Box<Expr>),
    /// A quantifier with its body.
    Quantified(Box<Quantified>),
    /// `symbol(args)`, on elements.
    Relation { symbol: SymbolId, args: Vec<Term> },
    /// `formula(args)`
    Call { formula: FormulaId, args: Vec<Term> },
    /// `left = right`, or `!=`, on one sort.
    Equal {
        left: Term,
        right: Term,
        negated: bool,
    },
    /// `distinct(…)`, on at least two terms of one sort.
    Distinct(Vec<Term>),
    /// `first < a <= b`, on elements, with at least one link.
    Order {
        first: Term,
        links: Vec<(Inequality, Term)>,
    },
    /// `succ(x, y)`
    Succ(Term, Term),
    /// `member in set`, `set(member)` or `notin`, on an element or an edge.
    Member {
        member: Term,
        set: Term,
        negated: bool,
    },
    /// `X subset Y`, on sets or on sets of edges.
    Subset(Term, Term),
    /// `inc(element, edge)`
    Incident { element: Term, edge: Term },
    /// `set(from, to)`, for a set of edges.
    EdgeIn { set: Term, from: Term, to: Term },
    /// `card(set) comparison value`
    Card {
        set: Term,
        comparison: Comparison,
        value: u64,
    },
    /// `card(set) % modulus = remainder`, or `!=`. The modulus is at least 1; the remainder is any number.
    CardModulo {
        set: Term,
        modulus: u64,
        remainder: u64,
        negated: bool,
    },
    /// A fault; found only in what is `broken`.
    Invalid,
}

/// A quantifier with its body.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantified {
    /// How it counts. A counting quantifier has one variable, an element or an edge.
    pub quantifier: Quantifier,
    /// The variables, which take the next depths in turn.
    pub variables: Vec<Variable>,
    /// The range of each variable. It lies outside the scope of all of them.
    pub bound: Option<Bound>,
    /// What follows the dot.
    pub body: Expr,
}

/// The range of a quantifier's variables.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    /// `in X`
    In(Term),
    /// `subset X`
    Subset(Term),
}

impl Bound {
    /// The set after `in` or `subset`.
    pub fn set(&self) -> &Term {
        let (Self::In(set) | Self::Subset(set)) = self;
        set
    }
}

/// Something that stands for an element, an edge or a set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// Where it stands.
    pub span: Span,
    /// Its sort.
    pub sort: Sort,
    /// Its form.
    pub kind: TermKind,
}

/// The forms of term.
#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    /// A variable, by the number of variables bound outside it in its formula or command. The
    /// parameters, or the command's binders, come first.
    Variable(usize),
    /// A constant.
    Constant(SymbolId),
    /// A unary relation, as a set.
    Relation(SymbolId),
    /// An element by name; found only in a [`Query`](crate::Query).
    Element(String),
    /// A set of elements by name, perhaps with repeats. Only `{}` is found outside a
    /// [`Query`](crate::Query), and only `{}` can have the sort [`Sort::EdgeSet`].
    Set(Vec<Text>),
}
