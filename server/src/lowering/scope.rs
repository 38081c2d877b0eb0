//! What each variable of a resolved formula stands for in the core logic.

use std::ops::RangeInclusive;
use std::sync::Arc;

use ordo_engine::{Binder, Definition, Formula, Sort, Term, Var};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{Code, Range, Span, TermKind, Variable};

use super::{Fault, Lowering, Result};

/// The most variables of the core logic that may be in scope at once.
const MOST_VARIABLES: usize = 1024;

/// A term of the core logic.
#[derive(Clone)]
pub(super) struct Plain {
    pub(super) term: Term,
    pub(super) sort: Sort,
}

/// The set of the values for which `definition` holds, with `arguments` for its other parameters.
#[derive(Clone)]
pub(super) struct Defined {
    pub(super) definition: Definition,
    pub(super) arguments: Vec<Plain>,
}

#[derive(Clone)]
pub(super) enum Binding {
    Plain(Plain),
    /// A parameter that was given a set term.
    Defined(Defined),
    Number(u64),
    /// The first index, and the members.
    Family(u64, Arc<[Plain]>),
}

#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// By depth.
    pub(super) bindings: Vec<Binding>,
    /// The variables of the core logic, by index. Some were made by the lowering, and have no binding.
    variables: Vec<(Arc<str>, Sort)>,
}

/// How large a scope was.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, usize);

pub(super) fn sort(sort: syntax::Sort) -> Result<Sort> {
    Ok(match sort {
        syntax::Sort::Element => Sort::Element,
        syntax::Sort::Set => Sort::Set,
        syntax::Sort::Edge => Sort::Edge,
        syntax::Sort::EdgeSet => Sort::EdgeSet,
        syntax::Sort::Number | syntax::Sort::Structure => return Err(Fault::Broken),
    })
}

impl Scope {
    /// One in which the first variables are numbers with these values.
    pub(crate) fn of_numbers(numbers: &[u64]) -> Self {
        Self {
            bindings: numbers.iter().copied().map(Binding::Number).collect(),
            variables: Vec::new(),
        }
    }

    pub(crate) fn bind_number(&mut self, value: u64) {
        self.bindings.push(Binding::Number(value));
    }

    pub(crate) fn number(&self, depth: usize) -> Option<u64> {
        match self.bindings.get(depth)? {
            Binding::Number(value) => Some(*value),
            Binding::Plain(_) | Binding::Defined(_) | Binding::Family(..) => None,
        }
    }

    /// `body` with all variables of the core logic as its parameters.
    pub(crate) fn definition(&self, body: Formula) -> Definition {
        Definition::new(self.binders_since(Mark(0, 0)), body)
    }

    /// Those of the variables of the core logic, such as `x[1]`.
    pub(crate) fn names(&self) -> Vec<String> {
        self.variables.iter().map(|it| it.0.to_string()).collect()
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.bindings.len(), self.variables.len())
    }

    pub(super) fn restore(&mut self, Mark(bindings, variables): Mark) {
        self.bindings.truncate(bindings);
        self.variables.truncate(variables);
    }

    pub(super) fn binders_since(&self, Mark(_, first): Mark) -> Vec<Binder> {
        let all = self.variables.iter().enumerate().skip(first);
        all.map(|(index, (name, sort))| Var::new(index as u16, *sort).named(name.clone()))
            .collect()
    }

    /// Whether `var` was made before `mark`.
    pub(super) fn is_older(var: Var, Mark(_, first): Mark) -> bool {
        var < Var::new(first as u16, Sort::Element)
    }

    fn make_room(&self, count: u128, span: Span) -> Result<()> {
        if self.variables.len() as u128 + count <= MOST_VARIABLES as u128 {
            return Ok(());
        }
        let message = format!("this has more than {MOST_VARIABLES} variables in scope at once");
        Err(Fault::new(Code::Limit, span, message))
    }

    /// A new variable of the core logic, with no binding.
    pub(super) fn fresh(&mut self, name: &str, sort: Sort, span: Span) -> Result<Plain> {
        self.make_room(1, span)?;
        let term = Var::new(self.variables.len() as u16, sort).into();
        self.variables.push((name.into(), sort));
        Ok(Plain { term, sort })
    }

    /// New variables for a family with these indices, with no binding.
    pub(super) fn family(
        &mut self,
        variable: &Variable,
        indices: RangeInclusive<u64>,
    ) -> Result<Binding> {
        let span = variable
            .indices
            .as_ref()
            .map_or(variable.span, |it| it.span);
        self.make_room(length(&indices), span)?;
        let (first, sort) = (*indices.start(), sort(variable.sort)?);
        let members =
            indices.map(|index| self.fresh(&format!("{}[{index}]", variable.name), sort, span));
        Ok(Binding::Family(first, members.collect::<Result<_>>()?))
    }
}

pub(super) fn length(range: &RangeInclusive<u64>) -> u128 {
    (u128::from(*range.end()) + 1).saturating_sub((*range.start()).into())
}

impl Lowering<'_> {
    /// Gives `variable` the next depth, and new variables of the core logic.
    pub(crate) fn bind(&mut self, variable: &Variable, scope: &mut Scope) -> Result<()> {
        let binding = self.introduce(variable, scope)?;
        scope.bindings.push(binding);
        Ok(())
    }

    /// What `variable` will stand for.
    pub(super) fn introduce(&mut self, variable: &Variable, scope: &mut Scope) -> Result<Binding> {
        match &variable.indices {
            None if self.is_sketch && variable.sort == syntax::Sort::Number => {
                Ok(Binding::Number(1))
            }
            None => scope
                .fresh(&variable.name, sort(variable.sort)?, variable.span)
                .map(Binding::Plain),
            Some(range) => {
                let family = scope.family(variable, self.range(range, scope)?)?;
                if let Binding::Family(_, members) = &family {
                    self.spend(members.len(), range.span)?;
                }
                Ok(family)
            }
        }
    }

    pub(crate) fn quantity(&self, term: &syntax::Term, scope: &Scope) -> Result<u64> {
        match term.quantity(&|depth| scope.number(depth)) {
            Err(_) | Ok(0) if self.is_sketch => Ok(1),
            value => Ok(value?),
        }
    }

    pub(crate) fn range(&self, range: &Range, scope: &Scope) -> Result<RangeInclusive<u64>> {
        match self.is_sketch {
            true => Ok(1..=1),
            false => Ok(range.values(&|depth| scope.number(depth))?),
        }
    }

    /// The term of the core logic, if there is one. A set term has none, unless it lists named
    /// elements or nothing.
    pub(super) fn plain(&mut self, term: &syntax::Term, scope: &Scope) -> Result<Option<Plain>> {
        let name = |symbol: &syntax::SymbolId| self.program[*symbol].name.as_str().into();
        let sort = sort(term.sort)?;
        let core = match &term.kind {
            TermKind::Variable(depth) => match scope.bindings.get(*depth) {
                Some(Binding::Plain(plain)) => return Ok(Some(self.mention(plain))),
                Some(Binding::Defined(_)) => return Ok(None),
                Some(Binding::Number(_) | Binding::Family(..)) | None => return Err(Fault::Broken),
            },
            TermKind::Indexed(depth, index) => {
                let member = self.member_of_family(*depth, index, scope)?;
                return Ok(Some(self.mention(member)));
            }
            TermKind::Constant(symbol) => Term::Constant(name(symbol)),
            TermKind::Relation(symbol) => Term::Relation(name(symbol)),
            TermKind::Element(name) => Term::Element(name.as_str().into()),
            TermKind::Numbered(number) => {
                Term::Element(self.quantity(number, scope)?.to_string().into())
            }
            TermKind::Set(members) if members.is_empty() && sort == Sort::EdgeSet => Term::NoEdges,
            TermKind::Set(members) => {
                self.spend(members.len(), term.span)?;
                let mut names = Vec::with_capacity(members.len());
                for member in members {
                    match self.single(member, scope)?.term {
                        Term::Element(name) => names.push(name),
                        _ => return Ok(None),
                    }
                }
                Term::Set(names.into())
            }
            TermKind::All | TermKind::Comprehension(_) | TermKind::Operation(..) => {
                return Ok(None);
            }
            TermKind::Number(_) | TermKind::Size { .. } => return Err(Fault::Broken),
        };
        Ok(Some(Plain { term: core, sort }))
    }

    /// An element or an edge.
    pub(super) fn single(&mut self, term: &syntax::Term, scope: &Scope) -> Result<Plain> {
        self.plain(term, scope)?.ok_or(Fault::Broken)
    }

    /// Gives `plain` for use in an atom.
    pub(super) fn mention(&mut self, plain: &Plain) -> Plain {
        if let (Some(mentioned), Term::Var(var)) = (&mut self.mentioned, &plain.term) {
            mentioned.push((*var, plain.sort));
        }
        plain.clone()
    }

    fn member_of_family<'s>(
        &self,
        depth: usize,
        index: &syntax::Term,
        scope: &'s Scope,
    ) -> Result<&'s Plain> {
        let Some(Binding::Family(first, members)) = scope.bindings.get(depth) else {
            return Err(Fault::Broken);
        };
        if self.is_sketch {
            return members.first().ok_or(Fault::Broken);
        }
        let value = index.integer(&|depth| scope.number(depth))?;
        let position = value
            .checked_sub((*first).into())
            .and_then(|it| usize::try_from(it).ok());
        position.and_then(|it| members.get(it)).ok_or_else(|| {
            let indices = match members.len() as u64 {
                0 => "which is empty".to_owned(),
                count => format!("whose indices are {first}..{}", first + (count - 1)),
            };
            let message = format!("the index {value} is outside its family, {indices}");
            Fault::new(Code::Number, index.span, message)
        })
    }
}
