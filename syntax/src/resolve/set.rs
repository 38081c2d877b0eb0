//! Resolves the terms that build sets.

use super::Resolver;
use super::term::set_sort;
use crate::ast;
use crate::internal::{Code, Comprehension, Operator, Sort, Span, Term, TermKind};

/// Whether a term is made of `{}` alone, and so is a set of whatever is needed.
pub(super) fn is_of_any_sort(term: &Term) -> bool {
    match &term.kind {
        TermKind::Set(members) => members.is_empty(),
        TermKind::Operation(first, rest) => {
            is_of_any_sort(first) && rest.iter().all(|(_, operand)| is_of_any_sort(operand))
        }
        _ => false,
    }
}

/// Makes a term that [`is_of_any_sort`] a set of edges.
pub(super) fn make_edge_set(term: &mut Term) {
    term.sort = Sort::EdgeSet;
    if let TermKind::Operation(first, rest) = &mut term.kind {
        make_edge_set(first);
        rest.iter_mut().for_each(|(_, it)| make_edge_set(it));
    }
}

impl Resolver<'_> {
    /// `{x, y, "a"}`
    pub(super) fn listed_set(&mut self, members: &[ast::Term]) -> Option<(Sort, TermKind)> {
        let members = self.terms(members)?;
        let sort = match members.first().map(|first| first.sort) {
            Some(Sort::Edge) => Sort::EdgeSet,
            _ => Sort::Set,
        };
        let members = self.all_of_sort(members, sort.member()?)?;
        Some((sort, TermKind::Set(members)))
    }

    /// `A ∪ B \ C`
    pub(super) fn set_operation(
        &mut self,
        first: &ast::Term,
        rest: &[(Operator, ast::Term)],
    ) -> Option<(Sort, TermKind)> {
        let mut operands = vec![self.term(first)];
        for (operator, operand) in rest {
            self.check_operator(*operator, operand.span(), true)?;
            operands.push(self.term(operand));
        }
        let operands: Vec<_> = operands.into_iter().collect::<Option<_>>()?;
        let decisive = operands.iter().find(|it| !is_of_any_sort(it));
        let sort = decisive.map_or(Sort::Set, set_sort);
        let mut operands = self.all_of_sort(operands, sort)?.into_iter();
        let first = operands.next()?.into();
        let rest = rest.iter().map(|(operator, _)| *operator).zip(operands);
        Some((sort, TermKind::Operation(first, rest.collect())))
    }

    /// `{x | φ}` in a formula.
    pub(super) fn described_set(
        &mut self,
        span: Span,
        comprehension: &ast::Comprehension,
    ) -> Option<(Sort, TermKind)> {
        let comprehension = self.comprehension(comprehension, true)?;
        let [variable] = &comprehension.variables[..] else {
            let error = self.error(Code::Sort, span, "a set in a formula holds no tuples");
            return self.fail(error.with_help(
                "write `{x | φ}` or `{edge e | φ}`; for a relation, declare `formula r(x, y) = φ`",
            ));
        };
        let sort = match variable.sort {
            Sort::Edge => Sort::EdgeSet,
            _ => Sort::Set,
        };
        Some((sort, TermKind::Comprehension(comprehension)))
    }

    pub(super) fn comprehension(
        &mut self,
        comprehension: &ast::Comprehension,
        may_hold_edges: bool,
    ) -> Option<Box<Comprehension>> {
        let (depth, written) = (self.current.variables.len(), comprehension.bound.as_ref());
        let (variables, bound) = self.bind_bounded(&comprehension.binders, written);
        let mut is_sound = bound.is_some() == written.is_some();
        for (index, variable) in variables.iter().enumerate() {
            let is_member =
                variable.sort == Sort::Element || variable.sort == Sort::Edge && may_hold_edges;
            let name = &variable.name;
            let error = if variables[..index].iter().any(|it| it.name == *name) {
                let message = format!("`{name}` is in this list twice");
                self.error(Code::DuplicateName, variable.span, message)
                    .with_help("give each variable its own name, and say that the two are equal")
            } else if is_sound && (!is_member || variable.indices.is_some()) {
                let what = match variable.indices {
                    Some(_) => "a family",
                    None => variable.sort.describe(),
                };
                let (holder, members) = match may_hold_edges {
                    true => ("set", "elements or edges"),
                    false => ("relation", "elements"),
                };
                let message = format!("`{name}` is {what}, but a {holder} holds {members}");
                self.error(Code::Sort, variable.span, message)
                    .with_help("write `{x | φ}`, with a small letter")
            } else {
                continue;
            };
            self.report(error);
            self.doubt(depth + index);
            is_sound = false;
        }
        let body = self.expr(&comprehension.body);
        self.current.variables.truncate(depth);
        is_sound.then(|| {
            Box::new(Comprehension {
                variables,
                bound,
                body,
            })
        })
    }
}
