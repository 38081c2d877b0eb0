//! Binds variables, and keeps track of those in scope.

use super::Resolver;
use super::term::set_sort;
use crate::ast::{self, Binder, Compound, Infix, SortWord};
use crate::internal::{Bound, Code, MAX_NESTING, Sort, Span, SymbolId, Target, Variable};

/// A variable in scope.
#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub(super) name: &'a str,
    pub(super) span: Span,
    pub(super) sort: Sort,
    pub(super) is_family: bool,
    /// Its sort comes from a faulty bound, or is itself reported as wrong.
    pub(super) doubtful: bool,
    /// Its sort comes from the case of its first letter.
    pub(super) by_case: bool,
}

impl Local<'_> {
    pub(super) fn target(self) -> Target {
        Target::Variable {
            binder: self.span,
            sort: self.sort,
        }
    }
}

impl<'a> Resolver<'a> {
    /// The variable of a binder, whose quantifier's bound may give it a sort.
    pub(super) fn local_of(&self, binder: &Binder, given: Option<Sort>) -> Local<'a> {
        let name = self.text(binder.name);
        let by_case = if name.starts_with(char::is_uppercase) {
            Sort::Set
        } else {
            Sort::Element
        };
        let sort = written_sort(binder).or(given);
        Local {
            name,
            span: binder.name,
            sort: sort.unwrap_or(by_case),
            is_family: binder.indices.is_some(),
            doubtful: false,
            by_case: sort.is_none(),
        }
    }

    /// The variable of a binder. The range of a family is resolved in the present scope.
    fn variable(&mut self, binder: &Binder, local: Local) -> Variable {
        let written = binder.indices.zip(self.current.extras);
        let indices = written.and_then(|(index, extras)| self.range(&extras.ranges[index]));
        if matches!(local.sort, Sort::Edge | Sort::EdgeSet) {
            self.current.uses.symbols.push((SymbolId::E, binder.span));
        }
        if local.is_family && local.sort == Sort::Number {
            let error = self.error(Code::Sort, binder.span, "a family cannot hold numbers");
            self.report(error.with_help("give each number a name of its own"));
        }
        Variable {
            name: local.name.to_owned(),
            span: local.span,
            sort: local.sort,
            indices,
        }
    }

    pub(super) fn enter(&mut self, local: Local<'a>) {
        self.record(local.span, local.target(), true);
        self.current.variables.push(local);
    }

    /// Binds the parameters of a formula, or the variables of a command, with the sort that is
    /// `given` if any is. The range of a family may use the numbers before it.
    pub(super) fn bind_distinct(
        &mut self,
        binders: &[Binder],
        given: Option<Sort>,
    ) -> Vec<Variable> {
        let mut variables = Vec::with_capacity(binders.len());
        // The parser has refused a longer list.
        for binder in binders.iter().take(MAX_NESTING) {
            let local = self.local_of(binder, given);
            if let Some((_, first)) = self.local(local.name) {
                let error = self.error(
                    Code::DuplicateName,
                    binder.name,
                    format!("`{}` is in this list twice", local.name),
                );
                self.report(
                    error
                        .with_label(self.file, first.span, "first here")
                        .with_help("give each variable its own name"),
                );
            }
            variables.push(self.variable(binder, local));
            self.enter(local);
        }
        variables
    }

    /// Binds the variables of a quantifier or a comprehension.
    pub(super) fn bind_bounded(
        &mut self,
        binders: &[Binder],
        written: Option<&(Infix, ast::Term)>,
    ) -> (Vec<Variable>, Option<Bound>) {
        let binders = &binders[..binders.len().min(MAX_NESTING)];
        let bound = written.and_then(|(sign, set)| self.bound(*sign, set, binders));
        let given = bound.as_ref().map(sort_under);
        let doubtful = written.is_some() && bound.is_none();
        let mut variables = Vec::with_capacity(binders.len());
        for binder in binders {
            variables.push(self.variable(binder, self.local_of(binder, given)));
        }
        for binder in binders {
            self.enter(Local {
                doubtful,
                ..self.local_of(binder, given)
            });
        }
        (variables, bound)
    }

    fn bound(&mut self, sign: Infix, set: &ast::Term, binders: &[Binder]) -> Option<Bound> {
        let bound = if sign == Infix::In && matches!(set.compound(), Some(Compound::Range(..))) {
            Bound::Range(self.range(set)?)
        } else {
            let set = self.term(set)?;
            let sort = if binders.iter().any(|binder| binder.word.is_some()) {
                Sort::EdgeSet
            } else {
                set_sort(&set)
            };
            let set = self.of_sort(set, sort)?;
            match sign {
                Infix::In => Bound::In(set),
                Infix::NotIn => Bound::NotIn(set),
                Infix::Subset => Bound::Subset(set),
                Infix::ProperSubset => Bound::ProperSubset(set),
                Infix::Equal | Infix::NotEqual => return self.fail_silently(),
            }
        };
        let given = sort_under(&bound);
        let Some(binder) = binders
            .iter()
            .find(|binder| written_sort(binder).is_some_and(|sort| sort != given))
        else {
            return Some(bound);
        };
        let message = format!(
            "the bound makes `{}` {}",
            self.text(binder.name),
            given.describe()
        );
        let error = self.error(Code::Sort, binder.span, message);
        self.fail(error.with_help(
            "write `edge e in F` for an edge, and `edges H subset F` for a set of edges",
        ))
    }

    /// The innermost variable of this name, with its depth.
    pub(super) fn local(&self, name: &str) -> Option<(usize, Local<'a>)> {
        let variables = &self.current.variables;
        let depth = variables.iter().rposition(|local| local.name == name)?;
        Some((depth, variables[depth]))
    }

    /// Keeps a variable whose sort has been reported from being reported again.
    pub(super) fn doubt(&mut self, depth: usize) {
        self.current.variables[depth].doubtful = true;
    }
}

fn written_sort(binder: &Binder) -> Option<Sort> {
    let word = binder.word.map(|word| match word {
        SortWord::Edge => Sort::Edge,
        SortWord::Edges => Sort::EdgeSet,
    });
    word.or(binder.is_number.then_some(Sort::Number))
}

/// The sort that a bound gives to its variables.
fn sort_under(bound: &Bound) -> Sort {
    match bound {
        Bound::In(set) | Bound::NotIn(set) => set.sort.member().unwrap_or(Sort::Element),
        Bound::Subset(set) | Bound::ProperSubset(set) => set.sort,
        Bound::Range(_) => Sort::Number,
    }
}
