//! Resolves atomic formulas, and checks their arities and sorts.

use super::Resolver;
use super::notation::Notation;
use super::set::is_of_any_sort;
use crate::ast::{self, Builtin, Infix};
use crate::diagnostic::counted;
use crate::internal::{Code, Comparison, Diagnostic, Expr, ExprKind, Inequality, Sort, Span, Term};

impl Resolver<'_> {
    pub(super) fn atom(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        let kind = self.atom_kind(span, &expr.kind);
        self.current.broken |= kind.is_none();
        Expr {
            span,
            kind: kind.unwrap_or(ExprKind::Invalid),
        }
    }

    fn atom_kind(&mut self, span: Span, kind: &ast::ExprKind) -> Option<ExprKind> {
        match kind {
            ast::ExprKind::Bool(value) => Some(ExprKind::Bool(*value)),
            ast::ExprKind::Apply(name, args) => self.application(span, *name, args),
            ast::ExprKind::Applied(applied) => self.applied(span, applied),
            ast::ExprKind::Builtin(builtin, args) => self.builtin_atom(span, *builtin, args),
            ast::ExprKind::Infix(parts) => self.infix(&parts.0, parts.1, &parts.2),
            ast::ExprKind::Order(first, links) => self.order_chain(first, links),
            ast::ExprKind::Card(card) => self.atom_kind(span, &card.general),
            ast::ExprKind::Error(terms) => self.look_through(terms),
            ast::ExprKind::Group(..)
            | ast::ExprKind::Not(..)
            | ast::ExprKind::And(..)
            | ast::ExprKind::Or(..)
            | ast::ExprKind::Implies(..)
            | ast::ExprKind::Iff(..)
            | ast::ExprKind::Quantified(..) => None,
        }
    }

    /// Resolves the names in terms whose sorts are not known, because of a fault that is reported.
    pub(super) fn look_through<T>(&mut self, terms: &[ast::Term]) -> Option<T> {
        let mut pending: Vec<_> = terms.iter().rev().collect();
        while let Some(term) = pending.pop() {
            match (term, term.compound()) {
                (ast::Term::Name(name), _) => match self.local(self.text(*name)) {
                    Some((_, local)) => self.record(*name, local.target(), false),
                    None => drop(self.term(term)),
                },
                (_, Some(ast::Compound::Indexed(..) | ast::Compound::Comprehension(_))) => {
                    self.term(term);
                }
                _ => pending.extend(term.parts().into_iter().rev()),
            }
        }
        self.fail_silently()
    }

    pub(super) fn arity_error(
        &self,
        span: Span,
        name: &str,
        wanted: usize,
        given: usize,
    ) -> Diagnostic {
        let message = format!(
            "`{name}` takes {}, but has {given} here",
            counted(wanted, "argument")
        );
        self.error(Code::Arity, span, message)
    }

    /// The arguments of something that is written as in `usage`.
    pub(super) fn exactly<const N: usize>(
        &mut self,
        span: Span,
        usage: &str,
        args: &[ast::Term],
    ) -> Option<[Term; N]> {
        let terms = self.terms(args);
        if args.len() != N {
            let name = usage.split('(').next().unwrap_or(usage);
            return self.fail(
                self.arity_error(span, name, N, args.len())
                    .with_help(format!("write `{usage}`")),
            );
        }
        terms?.try_into().ok()
    }

    pub(super) fn pair(
        &mut self,
        [left, right]: [Term; 2],
        sorts: [Sort; 2],
    ) -> Option<(Term, Term)> {
        let (left, right) = (self.of_sort(left, sorts[0]), self.of_sort(right, sorts[1]));
        left.zip(right)
    }

    fn builtin_atom(
        &mut self,
        span: Span,
        builtin: Builtin,
        args: &[ast::Term],
    ) -> Option<ExprKind> {
        match builtin {
            Builtin::Succ => {
                self.current
                    .uses
                    .order
                    .get_or_insert(Span::new(span.start, span.start + "succ".len()));
                let terms = self.exactly(span, "succ(x, y)", args)?;
                let (first, second) = self.pair(terms, [Sort::Element; 2])?;
                Some(ExprKind::Succ(first, second))
            }
            Builtin::Inc => {
                let terms: [Term; 2] = self.exactly(span, "inc(x, e)", args)?;
                if (terms[0].sort, terms[1].sort) == (Sort::Edge, Sort::Element) {
                    let right = format!(
                        "inc({}, {})",
                        self.text(terms[1].span),
                        self.text(terms[0].span)
                    );
                    let error = self.error(
                        Code::Sort,
                        span,
                        "`inc` takes the element first, then the edge",
                    );
                    return self.fail(error.with_suggestion(&right));
                }
                let (element, edge) = self.pair(terms, [Sort::Element, Sort::Edge])?;
                Some(ExprKind::Incident { element, edge })
            }
            Builtin::Distinct => {
                let terms = self.terms(args);
                if args.len() < 2 {
                    let message = format!(
                        "`distinct` takes at least 2 arguments, but has {} here",
                        args.len()
                    );
                    return self.fail(self.error(Code::Arity, span, message));
                }
                let terms = terms?;
                let sort = common_sort(&terms);
                self.all_of_sort(terms, sort).map(ExprKind::Distinct)
            }
        }
    }

    fn infix(&mut self, left: &ast::Term, sign: Infix, right: &ast::Term) -> Option<ExprKind> {
        let equality = match sign {
            Infix::Equal => Some(Comparison::Equal),
            Infix::NotEqual => Some(Comparison::NotEqual),
            Infix::In | Infix::NotIn | Infix::Subset | Infix::ProperSubset => None,
        };
        if let Some(sign) = equality.filter(|_| self.are_numbers([left, right].into_iter())) {
            return self.compared_numbers(left, [(sign, right)].into_iter());
        }
        if let Some(error) = equality.and_then(|_| self.successor(left, sign, right)) {
            self.look_through::<()>(&[left.clone(), right.clone()]);
            return self.fail_once(Notation::Successor, error);
        }
        let terms = [self.term(left), self.term(right)];
        let terms = match terms {
            [Some(left), Some(right)] => [left, right],
            _ => return None,
        };
        let is_set = |term: &Term| term.sort.member().is_some();
        match sign {
            Infix::Equal | Infix::NotEqual => {
                let sort = common_sort(&terms);
                let (left, right) = self.pair(terms, [sort; 2])?;
                Some(ExprKind::Equal {
                    left,
                    right,
                    negated: sign == Infix::NotEqual,
                })
            }
            Infix::In | Infix::NotIn if is_set(&terms[0]) => {
                let [member, set] = &terms;
                if let Some(error) = self.pair_as_edge(left, sign, right, set) {
                    return self.fail_once(Notation::PairAsEdge, error);
                }
                let message = format!(
                    "a member is an element or an edge, but this is {}",
                    member.sort.describe()
                );
                let help = if is_set(set) {
                    "between two sets, write `subset`"
                } else {
                    "the set comes last, as in `x in X`"
                };
                self.fail(self.error(Code::Sort, member.span, message).with_help(help))
            }
            Infix::In | Infix::NotIn => {
                let sorts = match (terms[0].sort, terms[1].sort) {
                    (Sort::Edge, _) | (_, Sort::EdgeSet) => [Sort::Edge, Sort::EdgeSet],
                    _ => [Sort::Element, Sort::Set],
                };
                let (member, set) = self.pair(terms, sorts)?;
                Some(ExprKind::Member {
                    member,
                    set,
                    negated: sign == Infix::NotIn,
                })
            }
            Infix::Subset | Infix::ProperSubset => {
                let of_edges = terms.iter().any(|term| term.sort == Sort::EdgeSet);
                let (left, right) =
                    self.pair(terms, [if of_edges { Sort::EdgeSet } else { Sort::Set }; 2])?;
                Some(ExprKind::Subset {
                    left,
                    right,
                    proper: sign == Infix::ProperSubset,
                })
            }
        }
    }

    fn order_chain(
        &mut self,
        first: &ast::Term,
        links: &[(Inequality, Span, ast::Term)],
    ) -> Option<ExprKind> {
        let rest = links.iter().map(|(_, _, term)| term);
        if self.are_numbers([first].into_iter().chain(rest.clone())) {
            let signs = links.iter().map(|link| Comparison::Inequality(link.0));
            return self.compared_numbers(first, signs.zip(rest));
        }
        self.current.uses.order.get_or_insert(links.first()?.1);
        let mut element = |term| {
            let term = self.term(term)?;
            self.of_sort(term, Sort::Element)
        };
        let first = element(first);
        let resolved: Vec<_> = links
            .iter()
            .filter_map(|(sign, _, term)| Some((*sign, element(term)?)))
            .collect();
        (resolved.len() == links.len()).then_some(ExprKind::Order {
            first: first?,
            links: resolved,
        })
    }
}

/// The sort that terms compared with each other should all have. A number there names an element.
fn common_sort(terms: &[Term]) -> Sort {
    match terms.iter().find(|term| !is_of_any_sort(term)) {
        Some(term) if term.sort == Sort::Number => Sort::Element,
        Some(term) => term.sort,
        None => Sort::Set,
    }
}
