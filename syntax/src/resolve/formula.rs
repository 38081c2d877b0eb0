//! Resolves connectives and quantifiers, and keeps track of the variables in scope.

use super::Resolver;
use super::term::set_sort;
use crate::ast::{self, Binder, Infix, Item, SortWord};
use crate::{
    Bound, Code, Expr, ExprKind, Formula, MAX_NESTING, Quantified, Quantifier, Sort, Span,
    SymbolId, Target, Variable,
};

/// A variable in scope.
#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub(super) name: &'a str,
    pub(super) span: Span,
    pub(super) sort: Sort,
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
    pub(super) fn formula(&mut self, item: &'a Item, formula: &ast::Formula) {
        let params = self.bind_distinct(&formula.params);
        let body = self.expr(&formula.body);
        let Some(name_span) = formula.name else {
            return;
        };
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

    /// The variable of a binder, whose quantifier's bound may give it a sort.
    pub(super) fn variable(&self, binder: &Binder, given: Option<Sort>) -> Variable {
        let name = self.text(binder.name);
        let by_case = if name.starts_with(char::is_uppercase) {
            Sort::Set
        } else {
            Sort::Element
        };
        Variable {
            name: name.to_owned(),
            span: binder.name,
            sort: written_sort(binder).or(given).unwrap_or(by_case),
        }
    }

    fn bind(&mut self, binder: &Binder, given: Option<Sort>, doubtful: bool) -> Variable {
        let variable = self.variable(binder, given);
        let local = Local {
            name: self.text(binder.name),
            span: binder.name,
            sort: variable.sort,
            doubtful,
            by_case: given.is_none() && binder.word.is_none(),
        };
        if matches!(local.sort, Sort::Edge | Sort::EdgeSet) {
            self.current.uses.symbols.push((SymbolId::E, binder.span));
        }
        self.record(binder.name, local.target(), true);
        self.current.variables.push(local);
        variable
    }

    /// Binds the parameters of a formula, or the variables of a command.
    pub(super) fn bind_distinct(&mut self, binders: &[Binder]) -> Vec<Variable> {
        let mut variables = Vec::with_capacity(binders.len());
        // The parser has refused a longer list.
        for binder in binders.iter().take(MAX_NESTING) {
            let name = self.text(binder.name);
            if let Some((_, first)) = self.local(name) {
                let error = self.error(
                    Code::DuplicateName,
                    binder.name,
                    format!("`{name}` is in this list twice"),
                );
                self.report(
                    error
                        .with_label(self.file, first.span, "first here")
                        .with_help("give each variable its own name"),
                );
            }
            variables.push(self.bind(binder, None, false));
        }
        variables
    }

    /// The innermost variable of this name, with its depth.
    pub(super) fn local(&self, name: &str) -> Option<(usize, Local<'a>)> {
        let variables = &self.current.variables;
        let depth = variables.iter().rposition(|local| local.name == name)?;
        Some((depth, variables[depth]))
    }

    pub(super) fn expr(&mut self, mut expr: &ast::Expr) -> Expr {
        while let ast::ExprKind::Group(inner) = &expr.kind {
            expr = inner;
        }
        let kind = match &expr.kind {
            ast::ExprKind::Not(inner) => ExprKind::Not(self.boxed(inner)),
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
        let depth = self.current.variables.len();
        let (variables, bound) = self.quantifier_head(quantified);
        let body = self.expr(&quantified.body);
        self.current.variables.truncate(depth);
        Box::new(Quantified {
            quantifier: quantified.quantifier,
            variables,
            bound,
            body,
        })
    }

    fn quantifier_head(&mut self, quantified: &ast::Quantified) -> (Vec<Variable>, Option<Bound>) {
        let binders = &quantified.binders[..quantified.binders.len().min(MAX_NESTING)];
        let bound = quantified
            .bound
            .as_ref()
            .and_then(|(sign, set)| self.bound(*sign, set, binders));
        let given = bound.as_ref().map(sort_under);
        let doubtful = quantified.bound.is_some() && bound.is_none();
        let variables: Vec<_> = binders
            .iter()
            .map(|binder| self.bind(binder, given, doubtful))
            .collect();
        if !matches!(
            quantified.quantifier,
            Quantifier::Forall | Quantifier::Exists
        ) {
            self.check_counted(&variables, doubtful);
        }
        (variables, bound)
    }

    fn bound(&mut self, sign: Infix, set: &ast::Term, binders: &[Binder]) -> Option<Bound> {
        let set = self.term(set)?;
        let sort = if binders.iter().any(|binder| binder.word.is_some()) {
            Sort::EdgeSet
        } else {
            set_sort(&set)
        };
        let set = self.of_sort(set, sort)?;
        let bound = if sign == Infix::In {
            Bound::In(set)
        } else {
            Bound::Subset(set)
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

    fn check_counted(&mut self, variables: &[Variable], doubtful: bool) {
        match variables {
            [_, second, ..] => {
                let error = self.error(
                    Code::Syntax,
                    second.span,
                    "a counting quantifier binds one variable",
                );
                self.report(error.with_help("give each variable its own quantifier; to count tuples, use the `count` command"));
            }
            [only] if !doubtful && matches!(only.sort, Sort::Set | Sort::EdgeSet) => {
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

    /// Keeps a variable whose sort has been reported from being reported again.
    pub(super) fn doubt(&mut self, depth: usize) {
        self.current.variables[depth].doubtful = true;
    }
}

fn written_sort(binder: &Binder) -> Option<Sort> {
    binder.word.map(|word| match word {
        SortWord::Edge => Sort::Edge,
        SortWord::Edges => Sort::EdgeSet,
    })
}

/// The sort that a bound gives to its variables.
fn sort_under(bound: &Bound) -> Sort {
    match bound {
        Bound::In(set) if set.sort == Sort::EdgeSet => Sort::Edge,
        Bound::In(_) => Sort::Element,
        Bound::Subset(set) => set.sort,
    }
}
