//! Resolved variables and terms.

use super::{Bound, Expr};
use crate::internal::{Operator, Span, SymbolId};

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
    /// A number.
    Number,
    /// A structure. Only the variable of a `for` is one, and no term is.
    Structure,
}

impl Sort {
    /// The sort in words, with its article: `an element`.
    pub const fn describe(self) -> &'static str {
        match self {
            Self::Element => "an element",
            Self::Set => "a set",
            Self::Edge => "an edge",
            Self::EdgeSet => "a set of edges",
            Self::Number => "a number",
            Self::Structure => "a structure",
        }
    }

    /// The sort of the members, if it is one of the two sorts of sets.
    pub const fn member(self) -> Option<Self> {
        match self {
            Self::Set => Some(Self::Element),
            Self::EdgeSet => Some(Self::Edge),
            Self::Element | Self::Edge | Self::Number | Self::Structure => None,
        }
    }
}

/// A parameter or a bound variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// The name where it is bound.
    pub span: Span,
    /// Its sort, or that of its members.
    pub sort: Sort,
    /// The indices of its members, if it is a *family* such as `x[1..k]`. A family takes one depth.
    pub indices: Option<Box<Range>>,
}

impl Variable {
    /// The two ends of a family's range.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.indices.iter().flat_map(|it| [&it.first, &it.last])
    }
}

/// The numbers from `first` to `last`, both included.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// Where it stands.
    pub span: Span,
    /// A number without sizes.
    pub first: Term,
    /// A number without sizes.
    pub last: Term,
}

/// Something that stands for an element, an edge, a set or a number.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// Where it stands, without the parentheses around it.
    pub span: Span,
    /// Its sort.
    pub sort: Sort,
    /// Its form.
    pub kind: TermKind,
}

/// The forms of term. Elements have names only in a [`Query`](super::Query) and in the body of a
/// structure.
#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    /// A variable, by its *depth*: the number of variables bound outside it in its formula or command.
    /// The parameters, or the command's variables, come first. A whole family is found only as the
    /// argument for a parameter that is one.
    Variable(usize),
    /// `x[i]`: the depth of a family, and the index.
    Indexed(usize, Box<Term>),
    /// A constant.
    Constant(SymbolId),
    /// A unary relation, as a set.
    Relation(SymbolId),
    /// An element by name.
    Element(String),
    /// The element whose name is this number.
    Numbered(Box<Term>),
    /// `{x, y, "a"}`, perhaps with repeats.
    Set(Vec<Term>),
    /// `V`, or `E` as a set of edges.
    All,
    /// `{x | φ}`, with one variable.
    Comprehension(Box<Comprehension>),
    /// A literal number.
    Number(u64),
    /// `|X|`, or `card(X)` without the bars. It is found only in
    /// [`ExprKind::Numbers`](super::ExprKind::Numbers).
    Size {
        /// The set.
        set: Box<Term>,
        /// How it is written.
        has_bars: bool,
    },
    /// `a + b - c` or `A ∩ B`: operators that bind equally tightly, from left to right.
    Operation(Box<Term>, Vec<(Operator, Term)>),
}

/// The values that satisfy a formula.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comprehension {
    /// The variables, elements or edges, which take the next depths in turn.
    pub variables: Vec<Variable>,
    /// `in X` or `notin X`, outside their scope.
    pub bound: Option<Bound>,
    /// What follows the bar.
    pub body: Expr,
}

impl Term {
    /// The terms directly inside it, in source order. Of a comprehension, that is its bound.
    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            TermKind::Indexed(_, part)
            | TermKind::Numbered(part)
            | TermKind::Size { set: part, .. } => {
                vec![part]
            }
            TermKind::Set(members) => members.iter().collect(),
            TermKind::Comprehension(it) => it.bound.iter().flat_map(Bound::terms).collect(),
            TermKind::Operation(first, rest) => {
                let rest = rest.iter().map(|(_, operand)| operand);
                [&**first].into_iter().chain(rest).collect()
            }
            TermKind::Variable(_)
            | TermKind::Constant(_)
            | TermKind::Relation(_)
            | TermKind::Element(_)
            | TermKind::All
            | TermKind::Number(_) => Vec::new(),
        }
    }

    /// The term itself and all within it, but not those in the body of a comprehension.
    pub fn subterms(&self) -> impl Iterator<Item = &Self> {
        let (mut next, mut pending) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let term = next.take().or_else(|| pending.pop())?;
            pending.extend(term.parts().into_iter().rev());
            Some(term)
        })
    }

    /// The depth of the variable that it is, or of the family that it is a member of.
    pub fn depth(&self) -> Option<usize> {
        match self.kind {
            TermKind::Variable(depth) | TermKind::Indexed(depth, _) => Some(depth),
            _ => None,
        }
    }

    /// Whether it is a number that depends on the size of a set.
    pub fn has_size(&self) -> bool {
        self.subterms()
            .any(|term| matches!(term.kind, TermKind::Size { .. }))
    }
}
