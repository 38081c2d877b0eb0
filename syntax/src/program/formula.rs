//! Resolved formulas.

use super::{Range, Sort, Term, TermKind, Variable};
use crate::internal::{Comparison, FileId, FormulaId, Inequality, Span, SymbolId};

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

impl Formula {
    /// Its parameters that are numbers.
    pub fn numbers(&self) -> impl Iterator<Item = &Variable> {
        self.params.iter().filter(|it| it.sort == Sort::Number)
    }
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
    /// The formulas directly inside it, in source order. Those inside its terms are not among them.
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
            | ExprKind::Subset { .. }
            | ExprKind::Incident { .. }
            | ExprKind::EdgeIn { .. }
            | ExprKind::Numbers { .. }
            | ExprKind::Closure { .. }
            | ExprKind::Invalid => (None, &[]),
        };
        first.into_iter().chain(rest)
    }

    /// The arguments of an atom, or the terms in the head of a quantifier, in source order.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.kind {
            ExprKind::Quantified(quantified) => {
                let ranges = quantified.variables.iter().flat_map(Variable::terms);
                let bound = quantified.bound.iter().flat_map(Bound::terms);
                quantified.count.iter().chain(ranges).chain(bound).collect()
            }
            ExprKind::Closure { step, .. } => step.terms(),
            ExprKind::Numbers { first, links } => [first]
                .into_iter()
                .chain(links.iter().map(|(_, term)| term))
                .collect(),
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
            | ExprKind::Subset {
                left: a, right: b, ..
            }
            | ExprKind::Incident {
                element: a,
                edge: b,
            } => vec![a, b],
            ExprKind::EdgeIn { set, from, to } => vec![set, from, to],
            ExprKind::Bool(..)
            | ExprKind::Not(..)
            | ExprKind::And(..)
            | ExprKind::Or(..)
            | ExprKind::Implies(..)
            | ExprKind::Iff(..)
            | ExprKind::Invalid => Vec::new(),
        }
    }

    /// The formula itself and all within it, also inside comprehensions, each before those that it
    /// contains.
    pub fn subformulas(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands().rev());
            pending.extend(next.comprehensions().map(|it| &it.body));
            Some(next)
        })
    }

    /// The comprehensions in its own terms, apart from those in the body of another.
    pub fn comprehensions(&self) -> impl Iterator<Item = &super::Comprehension> {
        let terms = self.terms().into_iter().flat_map(Term::subterms);
        terms.filter_map(|term| match &term.kind {
            TermKind::Comprehension(comprehension) => Some(&**comprehension),
            _ => None,
        })
    }

    /// The formula that it calls, or whose closure it is.
    pub fn callee(&self) -> Option<FormulaId> {
        match &self.kind {
            ExprKind::Call { formula, .. } => Some(*formula),
            ExprKind::Closure { step, .. } => step.callee(),
            _ => None,
        }
    }

    /// Its parts, if it is `φ <-> ψ`, perhaps under `forall`s whose variables are no numbers.
    pub fn equivalence(&self) -> Option<Equivalence<'_>> {
        let (mut prefix, mut matrix) = (Vec::new(), self);
        loop {
            match &matrix.kind {
                ExprKind::Iff(left, right) => {
                    let sides = [&**left, &**right];
                    return Some(Equivalence {
                        prefix,
                        matrix,
                        sides,
                    });
                }
                ExprKind::Quantified(it)
                    if it.quantifier == Quantifier::Forall
                        && !matches!(it.bound, Some(Bound::Range(_))) =>
                {
                    prefix.push(&**it);
                    matrix = &it.body;
                }
                _ => return None,
            }
        }
    }

    /// Every term at any depth inside it.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.subformulas()
            .flat_map(Self::terms)
            .flat_map(Term::subterms)
    }
}

/// A formula of the form `forall x y. φ <-> ψ`.
pub struct Equivalence<'a> {
    /// The quantifiers, outermost first. There may be none.
    pub prefix: Vec<&'a Quantified>,
    /// `φ <-> ψ`
    pub matrix: &'a Expr,
    /// φ and ψ.
    pub sides: [&'a Expr; 2],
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
    /// `left subset right`, or `⊊`, on sets or on sets of edges.
    Subset {
        left: Term,
        right: Term,
        proper: bool,
    },
    /// `inc(element, edge)`
    Incident { element: Term, edge: Term },
    /// `set(from, to)`, for a set of edges.
    EdgeIn { set: Term, from: Term, to: Term },
    /// `first < a <= b` or `first = a`, on numbers and sizes, with at least one link.
    Numbers {
        first: Term,
        links: Vec<(Comparison, Term)>,
    },
    /// `R*(x, y)` if it is reflexive, or else `R+(x, y)`. The step is `R(x, y)`: a `Relation`, a `Call`
    /// or an `EdgeIn`, with the span of the whole.
    Closure { step: Box<Expr>, reflexive: bool },
    /// A fault; found only in what is `broken`.
    Invalid,
}

/// A quantifier with its body.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantified {
    /// How it counts. A counting quantifier has one variable: an element, an edge or a number.
    pub quantifier: Quantifier,
    /// The number of a counting quantifier, and of no other.
    pub count: Option<Term>,
    /// The variables, which take the next depths in turn.
    pub variables: Vec<Variable>,
    /// The range of each variable. It lies outside the scope of all of them, as `count` and the
    /// indices of a family do.
    pub bound: Option<Bound>,
    /// Its scope.
    pub body: Expr,
    /// Whether it is written without a dot, and so binds as tightly as `!`.
    pub is_tight: bool,
}

/// How many values must satisfy the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `forall`
    Forall,
    /// `exists`
    Exists,
    /// `∄`
    NotExists,
    /// `exists>=k`
    AtLeast,
    /// `exists<=k`
    AtMost,
    /// `exists=k`, or `exists!` for k = 1
    Exactly,
}

/// The range of a quantifier's variables.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    /// `in X`
    In(Term),
    /// `notin X`
    NotIn(Term),
    /// `subset X`
    Subset(Term),
    /// `⊊ X`
    ProperSubset(Term),
    /// `in 1..k`, which makes the variables numbers.
    Range(Box<Range>),
}

impl Bound {
    /// The set, unless it is a range.
    pub fn set(&self) -> Option<&Term> {
        match self {
            Self::In(set) | Self::NotIn(set) | Self::Subset(set) | Self::ProperSubset(set) => {
                Some(set)
            }
            Self::Range(_) => None,
        }
    }

    /// The set, or the two ends of the range.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Range(range) => vec![&range.first, &range.last],
            _ => self.set().into_iter().collect(),
        }
    }

    /// Where the set or the range stands.
    pub fn span(&self) -> Span {
        match self {
            Self::In(set) | Self::NotIn(set) | Self::Subset(set) | Self::ProperSubset(set) => {
                set.span
            }
            Self::Range(range) => range.span,
        }
    }

    /// The sign before it.
    pub fn sign(&self) -> &'static str {
        match self {
            Self::In(_) | Self::Range(_) => "in",
            Self::NotIn(_) => "notin",
            Self::Subset(_) => "subset",
            Self::ProperSubset(_) => "⊊",
        }
    }
}
