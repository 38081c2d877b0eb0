//! The grammar of connectives.

use chumsky::prelude::*;

use super::atom::atom;
use super::boundary::starts_stray_item;
use super::command::starts_clause;
use super::quantifier::quantified;
use super::rule::{Rule, always, consumed, rule, token};
use crate::Span;
use crate::ast::{Expr, ExprKind};
use crate::lexer::syntax_error;
use crate::token::Kind;

/// A formula. It never fails: where there is none, it reports that and gives an error node.
pub(super) fn formula<'a>() -> impl Rule<'a, Expr> {
    let operand = recursive(|operand| {
        let negation = token(Kind::Not)
            .ignore_then(deeper(operand.clone()))
            .map(|inner| ExprKind::Not(Box::new(inner)));
        choice((
            rule(atom).boxed(),
            negation.boxed(),
            rule(move |cursor| quantified(cursor, &operand)).boxed(),
            group().boxed(),
            missing(),
        ))
        .map_with(|kind, extra| Expr {
            span: consumed(extra),
            kind,
        })
    });
    let conjunction = chain(
        operand,
        token(Kind::And).or(missing_connective()),
        ExprKind::And,
    );
    let disjunction = chain(conjunction, token(Kind::Or), ExprKind::Or);
    let implication = recursive(|implication| {
        disjunction
            .then(
                token(Kind::Implies)
                    .ignore_then(deeper(implication))
                    .or_not(),
            )
            .map(|(premise, conclusion)| match conclusion {
                Some(conclusion) => binary(premise, conclusion, ExprKind::Implies),
                None => premise,
            })
    });
    equivalence(implication)
}

fn deeper<'a>(inner: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    always(move |cursor| cursor.nested_formula(1, &inner))
}

fn binary(left: Expr, right: Expr, join: fn(Box<Expr>, Box<Expr>) -> ExprKind) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: join(Box::new(left), Box::new(right)),
    }
}

fn flat(first: Expr, mut rest: Vec<Expr>, join: fn(Vec<Expr>) -> ExprKind) -> Expr {
    let Some(last) = rest.last() else {
        return first;
    };
    let span = first.span.to(last.span);
    rest.insert(0, first);
    Expr {
        span,
        kind: join(rest),
    }
}

fn chain<'a>(
    operand: impl Rule<'a, Expr>,
    sign: impl Rule<'a, Span>,
    join: fn(Vec<Expr>) -> ExprKind,
) -> impl Rule<'a, Expr> {
    operand
        .clone()
        .then(sign.ignore_then(operand).repeated().collect())
        .map(move |(first, rest)| flat(first, rest, join))
        .boxed()
}

fn equivalence<'a>(side: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let chained = rule(|cursor| {
        let sign = cursor.eat(Kind::Iff)?;
        let error = syntax_error(sign, "a chain of `<->` needs parentheses").with_help(
            "write `(a <-> b) <-> c`, or `(a <-> b) & (b <-> c)` to say that all three agree",
        );
        cursor.slip(error);
        Some(sign)
    });
    let right = token(Kind::Iff).ignore_then(chain(side.clone(), chained, ExprKind::And));
    side.then(right.or_not()).map(|(left, right)| match right {
        Some(right) => binary(left, right, ExprKind::Iff),
        None => left,
    })
}

fn group<'a>() -> impl Rule<'a, ExprKind> {
    rule(|cursor| {
        let opener = cursor.token(0);
        cursor.eat(Kind::OpenParen)?;
        let inner = cursor.formula(1);
        cursor.close(opener, "a connective");
        Some(ExprKind::Group(Box::new(inner)))
    })
}

/// Stands in for an operand, and moves on to where the formula may resume.
fn missing<'a>() -> impl Rule<'a, ExprKind> {
    always(|cursor| {
        let help = match cursor.kind(0) {
            Kind::Or if cursor.spelling(0) == "|" && cursor.kind(1) == Kind::Name => {
                "the size of a set has a bar on each side, as in `|X| <= 3`"
            }
            _ => "write an atom such as `E(x, y)`, a quantifier, or the name of a formula",
        };
        cursor.expected("a formula", help);
        cursor.skip_until(|kind| kind.is_connective() || kind == Kind::CloseParen);
        ExprKind::Error(Vec::new())
    })
}

/// Stands in for `&` between two operands with nothing between them.
fn missing_connective<'a>() -> impl Rule<'a, Span> {
    rule(|cursor| {
        if !cursor.kind(0).starts_formula() || starts_clause(cursor, 0) {
            return None;
        }
        let next = cursor.token(0);
        if starts_stray_item(cursor.source(), cursor.rest()) {
            return None;
        }
        if !cursor.is_lost() {
            let error = syntax_error(
                next.span,
                format!("a connective is missing before {}", cursor.quote(next.span)),
            );
            let word = cursor.spelling(0).to_lowercase();
            cursor.lose(match word.as_str() {
                word @ ("and" | "or") => error.with_suggestion(word),
                _ => error.with_help("join two formulas with `&`, `|`, `->` or `<->`"),
            });
        }
        Some(next.span)
    })
}
