//! Resolves connectives and quantifiers.

use super::Resolver;
use crate::ast::{self, Item};
use crate::internal::{
    Code, Expr, ExprKind, Formula, Quantified, Quantifier, Sort, Span, Term, TermKind, Variable,
};

impl<'a> Resolver<'a> {
    pub(super) fn formula(&mut self, item: &'a Item, formula: &ast::Formula) {
        let params = self.bind_distinct(&formula.params, None);
        self.current.parameters = params.len();
        let reported = self.program.diagnostics.len();
        let body = self.expr(&formula.body);
        let Some(name_span) = formula.name else {
            return;
        };
        // A formula that calls itself must be written anew, so that is its one error.
        let own = self.program.formulas.len();
        if self.current.uses.calls.iter().any(|(id, _)| id.0 == own) && !item.faulty {
            self.program.diagnostics.truncate(reported);
        }
        let broken = self.is_refused(name_span) || self.current.broken;
        self.program.formulas.push(Formula {
            name: self.text(name_span).to_owned(),
            file: self.file,
            span: item.span,
            name_span,
            doc: item.doc.as_ref().map(|doc| doc.value.clone()),
            params,
            body,
            uses_order: false,
            broken,
        });
        let origin = self.origin(item);
        self.formulas.push(origin);
    }

    pub(super) fn expr(&mut self, mut expr: &ast::Expr) -> Expr {
        while let ast::ExprKind::Group(inner) = &expr.kind {
            expr = inner;
        }
        let kind = match &expr.kind {
            ast::ExprKind::Not(inner) => match &inner.kind {
                ast::ExprKind::Quantified(it) if it.is_negated && inner.span == expr.span => {
                    ExprKind::Quantified(self.quantified(it))
                }
                _ => ExprKind::Not(self.boxed(inner)),
            },
            ast::ExprKind::And(operands) => ExprKind::And(self.exprs(operands)),
            ast::ExprKind::Or(operands) => ExprKind::Or(self.exprs(operands)),
            ast::ExprKind::Implies(left, right) => {
                ExprKind::Implies(self.boxed(left), self.boxed(right))
            }
            ast::ExprKind::Iff(left, right) => ExprKind::Iff(self.boxed(left), self.boxed(right)),
            ast::ExprKind::Quantified(quantified) => {
                ExprKind::Quantified(self.quantified(quantified))
            }
            _ => return self.atom(expr),
        };
        Expr {
            span: expr.span,
            kind,
        }
    }

    fn boxed(&mut self, expr: &ast::Expr) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        // A plain loop: iterator adaptors would multiply the stack frames of a debug build.
        let mut resolved = Vec::with_capacity(exprs.len());
        for expr in exprs {
            resolved.push(self.expr(expr));
        }
        resolved
    }

    fn quantified(&mut self, quantified: &ast::Quantified) -> Box<Quantified> {
        let quantifier = match quantified.quantifier {
            _ if quantified.is_negated => Quantifier::NotExists,
            ast::Quantifier::Forall => Quantifier::Forall,
            ast::Quantifier::Exists => Quantifier::Exists,
            ast::Quantifier::AtLeast(_) => Quantifier::AtLeast,
            ast::Quantifier::AtMost(_) => Quantifier::AtMost,
            ast::Quantifier::Exactly(_) => Quantifier::Exactly,
        };
        let count = self.count(quantified);
        let depth = self.current.variables.len();
        let (variables, bound) = self.bind_bounded(&quantified.binders, quantified.bound.as_ref());
        if count.is_some() {
            self.check_counted(&variables, quantified.bound.is_some() && bound.is_none());
        }
        let body = self.expr(&quantified.body);
        if quantified.is_tight {
            for local in self.current.variables.split_off(depth) {
                self.end_scope(local, quantified.body.span);
            }
        }
        self.current.variables.truncate(depth);
        Box::new(Quantified {
            quantifier,
            count,
            variables,
            bound,
            body,
            is_tight: quantified.is_tight,
        })
    }

    /// The number of a counting quantifier. Where that is faulty, or unwritten as in `exists!`, it is 1.
    fn count(&mut self, quantified: &ast::Quantified) -> Option<Term> {
        if let ast::Quantifier::Forall | ast::Quantifier::Exists = quantified.quantifier {
            return None;
        }
        let first = quantified.binders.first().map(|binder| binder.span.start);
        let one = Term {
            span: Span::at(first.unwrap_or(quantified.body.span.start)),
            sort: Sort::Number,
            kind: TermKind::Number(1),
        };
        let written = quantified.count.as_ref().and_then(|it| self.quantity(it));
        written.or(Some(one))
    }

    fn check_counted(&mut self, variables: &[Variable], doubtful: bool) {
        let extra = variables.iter().find(|it| it.indices.is_some());
        match (variables.get(1).or(extra), variables.first()) {
            (Some(second), _) => {
                let error = self.error(
                    Code::Syntax,
                    second.span,
                    "a counting quantifier binds one variable",
                );
                self.report(error.with_help("give each variable its own quantifier; to count tuples, use the `count` command"));
            }
            (None, Some(only)) if !doubtful && only.sort.member().is_some() => {
                let message = format!(
                    "`{}` is {}, but a quantifier counts only elements or edges",
                    only.name,
                    only.sort.describe()
                );
                let error = self.error(Code::Sort, only.span, message);
                self.report(error.with_help("for the size of a set, write `card(X)`; to count sets, use the `count` command"));
                self.doubt(self.current.variables.len() - 1);
            }
            _ => {}
        }
    }
}
