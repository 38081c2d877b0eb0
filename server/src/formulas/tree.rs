//! The tree of a formula, made from its resolved form.

use ordo_syntax::{
    self as syntax, Bound, Comparison, Expr, ExprKind, Inequality, Program, Quantifier, Sort,
    TermKind, Variable,
};

use crate::wording::literal;

/// The name and sort of each variable.
#[derive(Default)]
pub(crate) struct Names(pub(super) Vec<(String, Sort)>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Argument {
    Variable(usize),
    /// A constant or a relation.
    Name(String),
    /// An element or a set, as source text.
    Literal(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Truth(bool),
    /// A relation, a formula or a built-in predicate.
    Applied(String),
    /// The first term, a set of edges, applied to the others.
    Linked,
    Compared(Vec<Comparison>),
    /// Whether it is `in`, not `notin`.
    Member(bool),
    Subset,
    /// The size, or its remainder, against a number.
    Size(Option<u64>, Comparison, u64),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Tree {
    Atom(Form, Vec<Argument>),
    Not(Box<Tree>),
    And(Vec<Tree>),
    Or(Vec<Tree>),
    Implies(Box<[Tree; 2]>),
    Iff(Box<[Tree; 2]>),
    Quantified(Head, Box<Tree>),
}

/// A quantifier without its body.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Head {
    pub(super) quantifier: Quantifier,
    pub(super) variables: Vec<usize>,
    /// The set that they lie in or, if they are sets, are subsets of.
    pub(super) bound: Option<Argument>,
}

impl Names {
    pub(crate) fn add(&mut self, name: &str, sort: Sort) -> usize {
        self.0.push((name.to_owned(), sort));
        self.0.len() - 1
    }

    /// A term for each of `variables`, as the scope of a tree.
    pub(crate) fn scope<'v>(
        &mut self,
        variables: impl IntoIterator<Item = &'v Variable>,
    ) -> Vec<Argument> {
        let add = |variable: &Variable| Argument::Variable(self.add(&variable.name, variable.sort));
        variables.into_iter().map(add).collect()
    }

    pub(super) fn sort(&self, variable: usize) -> Sort {
        self.0[variable].1
    }

    pub(super) fn is_set(&self, variable: usize) -> bool {
        matches!(self.sort(variable), Sort::Set | Sort::EdgeSet)
    }
}

impl Argument {
    pub(crate) fn of(program: &Program, term: &syntax::Term, scope: &[Self]) -> Self {
        match &term.kind {
            TermKind::Variable(depth) => {
                scope.get(*depth).cloned().unwrap_or(Self::Name("…".into()))
            }
            TermKind::Constant(symbol) | TermKind::Relation(symbol) => {
                Self::Name(program[*symbol].name.clone())
            }
            TermKind::Element(name) => Self::Literal(literal(name)),
            TermKind::Set(members) => {
                let members: Vec<_> = members
                    .iter()
                    .map(|member| literal(&member.value))
                    .collect();
                Self::Literal(format!("{{{}}}", members.join(", ")))
            }
        }
    }
}

impl Tree {
    /// `scope` has what the variable at each depth stands for.
    pub(crate) fn of(
        program: &Program,
        expr: &Expr,
        scope: &mut Vec<Argument>,
        names: &mut Names,
    ) -> Self {
        let terms: Vec<Argument> = expr
            .terms()
            .into_iter()
            .map(|it| Argument::of(program, it, scope))
            .collect();
        if let ExprKind::Quantified(quantified) = &expr.kind {
            let (depth, first) = (scope.len(), names.0.len());
            scope.extend(names.scope(&quantified.variables));
            let head = Head {
                quantifier: quantified.quantifier,
                variables: (first..names.0.len()).collect(),
                bound: quantified
                    .bound
                    .as_ref()
                    .map(Bound::set)
                    .map(|set| Argument::of(program, set, scope)),
            };
            let body = Self::of(program, &quantified.body, scope, names);
            scope.truncate(depth);
            return Self::Quantified(head, body.into());
        }
        let mut operands: Vec<Self> = expr
            .operands()
            .map(|it| Self::of(program, it, scope, names))
            .collect();
        let equality = |negated| {
            if negated {
                Comparison::NotEqual
            } else {
                Comparison::Equal
            }
        };
        let form = match expr.kind {
            ExprKind::Not(_) => return Self::Not(operands.remove(0).into()),
            ExprKind::And(_) => return Self::And(operands),
            ExprKind::Or(_) => return Self::Or(operands),
            ExprKind::Implies(..) => {
                return Self::Implies([operands.remove(0), operands.remove(0)].into());
            }
            ExprKind::Iff(..) => return Self::Iff([operands.remove(0), operands.remove(0)].into()),
            ExprKind::Bool(value) => Form::Truth(value),
            ExprKind::Relation { symbol, .. } => Form::Applied(program[symbol].name.clone()),
            ExprKind::Call { formula, .. } => Form::Applied(program[formula].name.clone()),
            ExprKind::Distinct(_) => Form::Applied("distinct".into()),
            ExprKind::Succ(..) => Form::Applied("succ".into()),
            ExprKind::Incident { .. } => Form::Applied("inc".into()),
            // The only literal set of edges is empty.
            ExprKind::EdgeIn { .. } if matches!(terms[0], Argument::Literal(_)) => {
                return Self::Atom(Form::Truth(false), Vec::new());
            }
            ExprKind::EdgeIn { .. } => Form::Linked,
            ExprKind::Equal { negated, .. } => Form::Compared(vec![equality(negated)]),
            ExprKind::Order { ref links, .. } => Form::Compared(
                links
                    .iter()
                    .map(|link| Comparison::Inequality(link.0))
                    .collect(),
            ),
            ExprKind::Member { negated, .. } => Form::Member(!negated),
            ExprKind::Subset(..) => Form::Subset,
            ExprKind::Card {
                comparison, value, ..
            } => Form::Size(None, comparison, value),
            ExprKind::CardModulo {
                modulus,
                remainder,
                negated,
                ..
            } => Form::Size(Some(modulus), equality(negated), remainder),
            ExprKind::Quantified(_) | ExprKind::Invalid => Form::Applied("…".into()),
        };
        Self::Atom(form, terms)
    }

    /// The conjunction or else the disjunction of `operands`, at least one.
    pub(super) fn joined(is_and: bool, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for operand in operands {
            match (is_and, operand) {
                (true, Self::And(inner)) | (false, Self::Or(inner)) => flat.extend(inner),
                (_, other) => flat.push(other),
            }
        }
        match (flat.len(), is_and) {
            (1, _) => flat.remove(0),
            (_, true) => Self::And(flat),
            (_, false) => Self::Or(flat),
        }
    }

    pub(super) fn operands(&self) -> &[Self] {
        match self {
            Self::Atom(..) => &[],
            Self::Not(body) | Self::Quantified(_, body) => std::slice::from_ref(body),
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Implies(sides) | Self::Iff(sides) => &sides[..],
        }
    }

    /// The same form around other operands.
    pub(super) fn map(self, mut change: impl FnMut(Self) -> Self) -> Self {
        match self {
            Self::Atom(..) => self,
            Self::Not(body) => Self::Not(change(*body).into()),
            Self::Quantified(head, body) => Self::Quantified(head, change(*body).into()),
            Self::And(operands) => Self::And(operands.into_iter().map(change).collect()),
            Self::Or(operands) => Self::Or(operands.into_iter().map(change).collect()),
            Self::Implies(sides) => Self::Implies(sides.map(change).into()),
            Self::Iff(sides) => Self::Iff(sides.map(change).into()),
        }
    }

    /// The tree itself and all within it.
    pub(super) fn subtrees(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands());
            Some(next)
        })
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Argument> {
        self.subtrees().flat_map(|tree| match tree {
            Self::Atom(_, terms) => terms.as_slice(),
            Self::Quantified(head, _) => head.bound.as_slice(),
            Self::Not(..) | Self::And(..) | Self::Or(..) | Self::Implies(..) | Self::Iff(..) => &[],
        })
    }

    pub(super) fn mentions(&self, variable: usize) -> bool {
        self.terms()
            .any(|term| *term == Argument::Variable(variable))
    }

    /// The names of the formulas, relations and constants in it.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = &str> {
        let applied = self.subtrees().filter_map(|tree| match tree {
            Self::Atom(Form::Applied(name), _) => Some(name.as_str()),
            _ => None,
        });
        applied.chain(self.terms().filter_map(|term| match term {
            Argument::Name(name) => Some(name.as_str()),
            _ => None,
        }))
    }
}

/// The sign that holds just when `sign` does not, in a linear order.
pub(super) fn opposite(sign: Comparison) -> Comparison {
    match sign {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Inequality(sign) => Comparison::Inequality(match sign {
            Inequality::Less => Inequality::GreaterEqual,
            Inequality::LessEqual => Inequality::Greater,
            Inequality::Greater => Inequality::LessEqual,
            Inequality::GreaterEqual => Inequality::Less,
        }),
    }
}
