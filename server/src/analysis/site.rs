//! Finds the subformula at a place in the root, with all that surrounds it.

use itertools::Itertools;
use ordo_syntax::internal::{Class, Comprehension, Expr, ExprKind, FileId, Span, Term, Variable};

use super::Analysis;

/// A subformula of a declaration or a command.
#[derive(Clone)]
pub(crate) struct Site<'a> {
    pub(crate) item: Span,
    /// Of the declaration, or the variables of the command.
    pub(crate) parameters: &'a [Variable],
    pub(crate) is_command: bool,
    pub(crate) is_broken: bool,
    /// From the item's whole formula down to the subformula.
    pub(crate) path: Vec<&'a Expr>,
}

impl<'a> Site<'a> {
    pub(crate) fn expr(&self) -> &'a Expr {
        self.path[self.path.len() - 1]
    }

    /// The formula of which it is an operand. The body of a comprehension has none.
    pub(crate) fn parent(&self) -> Option<&'a Expr> {
        let outer = self.path.iter().rev().nth(1).copied();
        outer.filter(|outer| comprehension_of(outer, self.expr()).is_none())
    }

    /// The subformula around it that has `depth` others around it.
    pub(crate) fn at_depth(&self, depth: usize) -> Self {
        Self {
            path: self.path[..=depth].to_vec(),
            ..self.clone()
        }
    }

    /// The variables in scope, by depth.
    pub(crate) fn scope(&self) -> Vec<&'a Variable> {
        let bound = self.path.windows(2).flat_map(|pair| {
            match (comprehension_of(pair[0], pair[1]), &pair[0].kind) {
                (Some(comprehension), _) => &comprehension.variables[..],
                (None, ExprKind::Quantified(quantified)) => &quantified.variables[..],
                (None, _) => &[],
            }
        });
        self.parameters.iter().chain(bound).collect()
    }
}

/// The comprehension in the terms of `outer` whose body is `inner`.
fn comprehension_of<'a>(outer: &'a Expr, inner: &Expr) -> Option<&'a Comprehension> {
    outer
        .comprehensions()
        .find(|it| std::ptr::eq(&it.body, inner))
}

/// The entries of `scope` for the variables among `terms`, each once, the outermost first.
pub(crate) fn free_in<'t, T>(
    terms: impl IntoIterator<Item = &'t Term>,
    scope: &[T],
) -> impl Iterator<Item = &T> {
    let depths = terms
        .into_iter()
        .flat_map(Term::subterms)
        .filter_map(Term::depth);
    depths.sorted().dedup().filter_map(|depth| scope.get(depth))
}

/// The whole formula of each item of the root that has one.
pub(crate) fn bodies(analysis: &Analysis) -> impl Iterator<Item = Site<'_>> {
    let site = |item, parameters, is_command, is_broken, body| Site {
        item,
        parameters,
        is_command,
        is_broken,
        path: vec![body],
    };
    let formulas = analysis
        .program
        .formulas
        .iter()
        .take_while(|it| it.file == FileId::ROOT);
    let formulas =
        formulas.map(move |it| site(it.span, &it.params[..], false, it.broken, &it.body));
    let commands = analysis.commands();
    formulas.chain(
        commands.filter_map(move |(_, it)| {
            Some(site(it.span, &it.variables, true, it.broken, it.body()?))
        }),
    )
}

/// The connective between two operands.
pub(crate) fn connective(analysis: &Analysis, left: &Expr, right: &Expr) -> Option<Span> {
    let parsed = &analysis.file(FileId::ROOT).source.parsed;
    let mut between = parsed.lexemes(Span::new(left.span.end, right.span.start));
    between
        .find(|it| it.class == Class::Connective)
        .map(|it| it.span)
}

/// Whether the tokens before and after `span` are `(` and `)`.
pub(crate) fn is_parenthesised(analysis: &Analysis, span: Span) -> bool {
    let parsed = &analysis.file(FileId::ROOT).source.parsed;
    let before = parsed.lexemes(Span::new(0, span.start)).next_back();
    let after = parsed
        .lexemes(Span::new(span.end, parsed.text().len()))
        .next();
    before
        .zip(after)
        .is_some_and(|(a, b)| [a, b].map(|it| &parsed.text()[it.span.range()]) == ["(", ")"])
}

/// The smallest subformula around `span`, or the whole formula of the item if there is none.
pub(crate) fn site_at<'a>(analysis: &'a Analysis, span: Span) -> Option<Site<'a>> {
    let mut site = bodies(analysis).find(|site| site.item.contains(span))?;
    let inside = |expr: &'a Expr| {
        let mut parts = expr
            .operands()
            .chain(expr.comprehensions().map(|it| &it.body));
        parts.find(|it| it.span.contains(span))
    };
    while let Some(inner) = inside(site.expr()) {
        site.path.push(inner);
    }
    Some(site)
}
