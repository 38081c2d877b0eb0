//! The terms of a [`Tree`].

use ordo_syntax::internal::{self as syntax, Operator, Program, Sort, TermKind};

use super::tree::{Head, Names, Tree};
use crate::wording::literal;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Argument {
    Variable(usize),
    /// A member of the family that is this variable.
    Indexed(usize, Box<Argument>),
    /// A constant or a relation.
    Name(String),
    /// An element, as source text.
    Literal(String),
    Number(u64),
    Set(Vec<Argument>),
    /// All elements, or all edges.
    All(Sort),
    /// The quantifier of the head means nothing.
    Comprehension(Box<(Head, Tree)>),
    /// With whether it is written between bars.
    Size(Box<Argument>, bool),
    Operation(Box<Argument>, Vec<(Operator, Argument)>),
}

impl Argument {
    /// `scope` has what the variable at each depth stands for.
    pub(crate) fn of(
        program: &Program,
        term: &syntax::Term,
        scope: &mut Vec<Self>,
        names: &mut Names,
    ) -> Self {
        let unknown = || Self::Name("…".into());
        match &term.kind {
            TermKind::Variable(depth) => scope.get(*depth).cloned().unwrap_or_else(unknown),
            TermKind::Indexed(depth, index) => match scope.get(*depth) {
                Some(&Self::Variable(family)) => {
                    Self::Indexed(family, Self::of(program, index, scope, names).into())
                }
                _ => unknown(),
            },
            TermKind::Constant(symbol) | TermKind::Relation(symbol) => {
                Self::Name(program[*symbol].name.clone())
            }
            TermKind::Element(name) => Self::Literal(literal(name)),
            TermKind::Numbered(number) => Self::of(program, number, scope, names),
            TermKind::Number(value) => Self::Number(*value),
            TermKind::Set(members) => {
                let members = members.iter().map(|it| Self::of(program, it, scope, names));
                Self::Set(members.collect())
            }
            TermKind::All => Self::All(term.sort),
            TermKind::Comprehension(it) => {
                let bound = Tree::bound(
                    program,
                    (&it.variables, it.bound.as_ref()),
                    &it.body,
                    scope,
                    names,
                );
                Self::Comprehension(bound.into())
            }
            TermKind::Size { set, has_bars } => {
                Self::Size(Self::of(program, set, scope, names).into(), *has_bars)
            }
            TermKind::Operation(first, rest) => {
                let first = Self::of(program, first, scope, names).into();
                let rest = rest
                    .iter()
                    .map(|(sign, it)| (*sign, Self::of(program, it, scope, names)));
                Self::Operation(first, rest.collect())
            }
        }
    }

    /// The terms directly inside it. Those of a comprehension are those of its head.
    pub(super) fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Indexed(_, part) | Self::Size(part, _) => vec![part],
            Self::Set(members) => members.iter().collect(),
            Self::Comprehension(it) => it.0.terms(),
            Self::Operation(first, rest) => [&**first]
                .into_iter()
                .chain(rest.iter().map(|it| &it.1))
                .collect(),
            Self::Variable(_)
            | Self::Name(_)
            | Self::Literal(_)
            | Self::Number(_)
            | Self::All(_) => Vec::new(),
        }
    }

    /// The term itself and all within it, apart from the bodies of comprehensions.
    pub(super) fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts());
            Some(next)
        })
    }

    /// The variable that it is, or the family that it is a member of.
    pub(super) fn variable(&self) -> Option<usize> {
        match self {
            Self::Variable(variable) | Self::Indexed(variable, _) => Some(*variable),
            _ => None,
        }
    }

    /// Whether it is made of `{}` alone, and so does not tell which sort of set it is.
    pub(super) fn is_of_any_sort(&self) -> bool {
        self.subterms().all(|it| match it {
            Self::Set(members) => members.is_empty(),
            other => matches!(other, Self::Operation(..)),
        })
    }

    /// Puts the variable `new` in the place of `old`.
    pub(super) fn rename(&mut self, old: usize, new: usize) {
        if let Self::Variable(variable) | Self::Indexed(variable, _) = self
            && *variable == old
        {
            *variable = new;
        }
        match self {
            Self::Indexed(_, part) | Self::Size(part, _) => part.rename(old, new),
            Self::Set(members) => members.iter_mut().for_each(|it| it.rename(old, new)),
            Self::Comprehension(it) => {
                it.0.rename(old, new);
                it.1.rename(old, new);
            }
            Self::Operation(first, rest) => {
                first.rename(old, new);
                rest.iter_mut().for_each(|it| it.1.rename(old, new));
            }
            Self::Variable(_)
            | Self::Name(_)
            | Self::Literal(_)
            | Self::Number(_)
            | Self::All(_) => {}
        }
    }
}

/// The name of [`Argument::All`].
pub(super) fn name_of_all(sort: Sort) -> &'static str {
    if sort == Sort::EdgeSet { "E" } else { "V" }
}
