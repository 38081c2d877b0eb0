//! The grammar of bound names, and of a quantifier up to its dot.

use chumsky::prelude::*;

use super::atom::term;
use super::cursor::Cursor;
use super::rule::{Rule, always, required, rule, token};
use crate::ast::{Binder, Infix, Term};
use crate::lexer::syntax_error;
use crate::suggest::nearest;
use crate::token::Kind;
use crate::{Comparison, Inequality, Quantifier};

pub(super) const BINDER_HELP: &str =
    "write `x` for an element, `X` for a set, `edge e` for an edge or `edges F` for a set of edges";

type Head = (Quantifier, Vec<Binder>, Option<(Infix, Term)>);

pub(super) fn binder(cursor: &mut Cursor) -> Option<Binder> {
    let first = cursor.token(0);
    let word = match first.kind {
        Kind::SortWord(_) if cursor.kind(1) == Kind::End => {
            cursor.bump();
            cursor.expected("a variable", BINDER_HELP);
            return None;
        }
        Kind::SortWord(word) if cursor.kind(1).is_name_like() => Some(word),
        _ => None,
    };
    if word.is_some() {
        cursor.bump();
    }
    let name = cursor.name()?;
    Some(Binder {
        span: first.span.to(name),
        word,
        name,
    })
}

/// One or more binders, with or without commas.
pub(super) fn binders<'a>() -> impl Rule<'a, Vec<Binder>> {
    let further = rule(|cursor| {
        let comma = usize::from(cursor.kind(0) == Kind::Comma);
        if !cursor.kind(comma).is_name_like() || starts_body(cursor, comma) {
            return None;
        }
        cursor.eat(Kind::Comma);
        binder(cursor)
    });
    required(rule(binder), "a variable", BINDER_HELP)
        .then(further.repeated().collect::<Vec<_>>())
        .map(|(first, mut rest)| {
            rest.splice(..0, first);
            rest
        })
}

/// Whether a name among binders is really the start of what should have come after them.
fn starts_body(cursor: &mut Cursor, ahead: usize) -> bool {
    let (name, next) = (cursor.token(ahead), cursor.token(ahead + 1));
    match next.kind {
        Kind::OpenParen => name.span.end == next.span.start,
        Kind::Compare(_) | Kind::NotIn | Kind::Models => true,
        kind => kind.is_connective(),
    }
}

pub(super) fn quantifier_head<'a>() -> impl Rule<'a, Head> {
    let quantifier = choice((
        token(Kind::Forall).to(Quantifier::Forall),
        token(Kind::Exists).ignore_then(always(counting)),
        rule(misspelt_quantifier),
    ));
    let sign = token(Kind::In)
        .to(Infix::In)
        .or(token(Kind::Subset).to(Infix::Subset));
    let bound = sign
        .then(required(
            term(),
            "a set",
            "name a set variable or a unary relation",
        ))
        .map(|(sign, set)| Some((sign, set?)));
    group((quantifier, binders(), bound.or_not().map(Option::flatten)))
        .then_ignore(always(dot))
        .boxed()
}

/// The quantifier that a name such as `exist` is meant as, if a binder follows it.
pub(super) fn meant_quantifier(cursor: &mut Cursor) -> Option<&'static str> {
    if cursor.kind(0) != Kind::Name
        || !matches!(cursor.kind(1), Kind::Name | Kind::SortWord(_))
        || cursor.is_lost()
    {
        return None;
    }
    match cursor.spelling(0) {
        "all" | "every" => Some("forall"),
        "some" | "ex" => Some("exists"),
        word => nearest(word, ["forall", "exists"]),
    }
}

fn misspelt_quantifier(cursor: &mut Cursor) -> Option<Quantifier> {
    let meant = meant_quantifier(cursor)?;
    let span = cursor.bump();
    let error = syntax_error(span, format!("{} is not a quantifier", cursor.quote(span)));
    cursor.slip(error.with_suggestion(meant));
    Some(if meant == "forall" {
        Quantifier::Forall
    } else {
        Quantifier::Exists
    })
}

/// What follows `exists`.
fn counting(cursor: &mut Cursor) -> Quantifier {
    const HELP: &str = "count with `exists>=k`, `exists<=k`, `exists=k` or `exists!`";
    if cursor.eat(Kind::Not).is_some() {
        return Quantifier::Exactly(1);
    }
    let Kind::Compare(comparison) = cursor.kind(0) else {
        return Quantifier::Exists;
    };
    let sign = cursor.bump();
    let Some(count) = cursor.quantity() else {
        cursor.expected("a number", HELP);
        return Quantifier::Exists;
    };
    let meant = match comparison {
        Comparison::Equal => return Quantifier::Exactly(count),
        Comparison::Inequality(Inequality::GreaterEqual) => return Quantifier::AtLeast(count),
        Comparison::Inequality(Inequality::LessEqual) => return Quantifier::AtMost(count),
        Comparison::Inequality(Inequality::Greater) => {
            count.checked_add(1).map(|k| format!(">={k}"))
        }
        Comparison::Inequality(Inequality::Less) => count.checked_sub(1).map(|k| format!("<={k}")),
        Comparison::NotEqual => None,
    };
    let span = sign.to(cursor.previous());
    let error = syntax_error(
        span,
        format!("a quantifier cannot count with {}", cursor.quote(sign)),
    )
    .with_help(HELP);
    cursor.slip(match meant {
        Some(meant) => error.with_replacement(span, &meant),
        None => error,
    });
    Quantifier::Exactly(count)
}

fn dot(cursor: &mut Cursor) {
    const HELP: &str = "a quantifier is written `exists x. φ`";
    if cursor.eat(Kind::Dot).is_some() {
        return;
    }
    let (previous, next) = (cursor.previous(), cursor.token(0));
    if next.kind == Kind::Comma && matches!(cursor.kind(2), Kind::In | Kind::Subset | Kind::Dot) {
        let error = syntax_error(
            next.span,
            "a bound comes last, and covers every name of its quantifier",
        );
        cursor.lose(
            error.with_help("use a quantifier for each bound: `exists x in X. exists y in Y. φ`"),
        );
        cursor.skip_until(|kind| kind == Kind::Dot);
        cursor.eat(Kind::Dot);
    } else if matches!(
        next.kind,
        Kind::Colon | Kind::Comma | Kind::Semicolon | Kind::Or | Kind::DotDot
    ) {
        cursor.bump();
        let message = format!(
            "a quantifier's variables end with `.`, not {}",
            cursor.quote(next.span)
        );

        cursor.slip(
            syntax_error(next.span, message)
                .with_help(HELP)
                .with_replacement(next.span, "."),
        );
    } else if next.kind.starts_formula() {
        let message = format!("a `.` is missing after {}", cursor.quote(previous));
        cursor.slip(
            syntax_error(previous, message)
                .with_help(HELP)
                .with_insertion(previous.end, "."),
        );
    } else {
        cursor.expected("`.` and a formula", HELP);
    }
}
