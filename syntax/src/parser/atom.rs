//! The grammar of terms and atomic formulas.

use chumsky::prelude::*;

use super::binder::meant_quantifier;
use super::cursor::Cursor;
use super::rule::{Rule, always, consumed, list, rule};
use crate::ast::{Builtin, Card, ExprKind, Infix, Term};
use crate::lexer::syntax_error;
use crate::token::Kind;
use crate::{Code, Comparison, Diagnostic, FileId, MAX_DISTINCT};

const TERM_HELP: &str = "write a variable, a constant or a unary relation";

pub(super) fn term<'a>() -> impl Rule<'a, Term> {
    let simple = rule(|cursor| {
        cursor
            .name()
            .map(Term::Name)
            .or_else(|| cursor.literal().map(Term::Element))
    });
    let set = list(
        Kind::OpenBrace,
        simple.clone(),
        "an element",
        "a set is written `{0, \"roof\"}`",
    )
    .map_with(|members, extra| Term::Set(consumed(extra), members));
    simple.or(set.boxed())
}

pub(super) fn atom<'a>() -> impl Rule<'a, ExprKind> {
    let arguments = list(Kind::OpenParen, term(), "an argument", TERM_HELP).boxed();
    let applied = rule(|cursor| {
        let is_applied = cursor.kind(1) == Kind::OpenParen
            && !matches!(cursor.kind(0), Kind::Builtin(_) | Kind::Card);
        is_applied.then(|| cursor.name())?
    });
    let application = applied
        .then(arguments.clone())
        .map(|(name, args)| ExprKind::Apply(name, args));
    let truth = rule(|cursor| match cursor.kind(0) {
        Kind::Bool(value) => cursor.eat(Kind::Bool(value)).map(|_| ExprKind::Bool(value)),
        _ => None,
    });
    choice((
        application,
        truth,
        builtin(arguments.clone()),
        card(arguments),
        comparison(),
    ))
    .boxed()
}

fn builtin<'a>(arguments: impl Rule<'a, Vec<Term>>) -> impl Rule<'a, ExprKind> {
    rule(move |cursor| {
        let (Kind::Builtin(builtin), Kind::OpenParen) = (cursor.kind(0), cursor.kind(1)) else {
            return None;
        };
        let name = cursor.bump();
        let args = cursor.run(&arguments)?;
        if builtin == Builtin::Distinct && args.len() > MAX_DISTINCT {
            let message = format!(
                "`distinct` takes at most {MAX_DISTINCT} arguments, but this has {}",
                args.len()
            );
            let error = Diagnostic::error(Code::Limit, FileId::ROOT, name, message);
            cursor.slip(
                error.with_help(
                    "to ask for many different elements, count them: `exists>=300 x. φ`",
                ),
            );
        }
        Some(ExprKind::Builtin(builtin, args))
    })
}

fn card<'a>(arguments: impl Rule<'a, Vec<Term>>) -> impl Rule<'a, ExprKind> {
    let keyword =
        rule(|cursor| (cursor.kind(1) == Kind::OpenParen).then(|| cursor.eat(Kind::Card))?);
    keyword
        .ignore_then(arguments)
        .then(always(size_test))
        .map(|(args, test)| match test {
            Some((modulus, comparison, value)) => ExprKind::Card(Box::new(Card {
                args,
                modulus,
                comparison,
                value,
            })),
            None => ExprKind::Error(args),
        })
}

/// What follows `card(X)`.
fn size_test(cursor: &mut Cursor) -> Option<(Option<u64>, Comparison, u64)> {
    const HELP: &str = "a size is compared with a number: `card(X) <= 3` or `card(X) % 2 = 1`";
    let number = |cursor: &mut Cursor| {
        let number = cursor.quantity();
        if number.is_none() {
            cursor.expected("a number", HELP);
        }
        number
    };
    let modulus = match cursor.eat(Kind::Percent) {
        Some(_) => Some(number(cursor)?),
        None => None,
    };
    if modulus == Some(0) {
        let error = syntax_error(cursor.previous(), "there is no remainder modulo 0");
        cursor.slip(error.with_help("the number after `%` must be at least 1"));
    }
    let Kind::Compare(comparison) = cursor.kind(0) else {
        cursor.expected("a comparison", HELP);
        return None;
    };
    let sign = cursor.bump();
    if modulus.is_some() && matches!(comparison, Comparison::Inequality(_)) {
        cursor.slip(syntax_error(
            sign,
            "a remainder is compared with `=` or `!=` only",
        ));
    }
    Some((modulus, comparison, number(cursor)?))
}

/// An atom that starts with a term, or a name alone.
fn comparison<'a>() -> impl Rule<'a, ExprKind> {
    let term = term().boxed();
    rule(move |cursor| {
        if meant_quantifier(cursor).is_some() {
            return None;
        }
        let left = cursor.run(&term)?;
        let operand = |cursor: &mut Cursor<'a, '_, '_>| {
            if (cursor.kind(0), cursor.kind(1)) == (Kind::Card, Kind::OpenParen) {
                let error = syntax_error(
                    cursor.token(0).span,
                    "`card` stands on the left of its comparison",
                );
                cursor.lose(error.with_help("write it as in `card(X) >= 3`"));
                return None;
            }
            let operand = cursor.run(&term);
            if operand.is_none() {
                cursor.expected("a term", TERM_HELP);
            }
            operand
        };
        let atom = if let Some(sign) = infix(cursor) {
            match operand(cursor) {
                Some(right) => ExprKind::Infix(Box::new((left, sign, right))),
                None => ExprKind::Error(vec![left]),
            }
        } else {
            let mut links = Vec::new();
            let mut complete = true;
            while let Kind::Compare(Comparison::Inequality(sign)) = cursor.kind(0) {
                let span = cursor.bump();
                match operand(cursor) {
                    Some(right) => links.push((sign, span, right)),
                    None => complete = false,
                }
            }
            match left {
                _ if !links.is_empty() => ExprKind::Order(Box::new(left), links),
                Term::Name(name) if complete => ExprKind::Apply(name, Vec::new()),
                _ => {
                    cursor.expected(
                        "a comparison",
                        "an element or a set is not a formula; write `x = 0` or `x in {0, 1}`",
                    );
                    ExprKind::Error(vec![left])
                }
            }
        };
        if cursor.kind(0).is_infix() {
            let error = syntax_error(
                cursor.token(0).span,
                "only `<`, `<=`, `>` and `>=` form chains",
            );
            cursor.lose(error.with_help("join two atoms with `&`, as in `x = y & y = z`"));
        }
        Some(atom)
    })
}

fn infix(cursor: &mut Cursor) -> Option<Infix> {
    let sign = match cursor.kind(0) {
        Kind::EQUAL => Infix::Equal,
        Kind::NOT_EQUAL => Infix::NotEqual,
        Kind::In => Infix::In,
        Kind::NotIn => Infix::NotIn,
        Kind::Subset => Infix::Subset,
        Kind::Not if cursor.kind(1) == Kind::In => {
            let span = cursor.bump().to(cursor.token(0).span);
            cursor.slip(
                syntax_error(span, "the opposite of `in` is `notin`")
                    .with_replacement(span, "notin"),
            );
            Infix::NotIn
        }
        _ => return None,
    };
    cursor.bump();
    Some(sign)
}
