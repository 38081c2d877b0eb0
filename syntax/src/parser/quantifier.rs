//! The grammar of quantifiers.
//!
//! With a dot, as in `∀x y. φ`, the scope runs as far to the right as it can. Without one, as in
//! `∀x, y φ` or `(∀x) φ`, it is the next operand, and the quantifier is called *tight*.

use super::binder::{binders, bound, starts_body};
use super::command::starts_clause;
use super::cursor::Cursor;
use super::lookahead::Ahead;
use super::rule::Rule;
use super::term::{primary, term};
use crate::ast::{Binder, Expr, ExprKind, Quantified, Quantifier, Term};
use crate::lexer::syntax_error;
use crate::suggest::nearest;
use crate::token::Kind;
use crate::{Comparison, Edit, Inequality, Span};

const HELP: &str = "a quantifier is written `exists x. φ` or `exists x (φ)`";
const COUNTING_HELP: &str = "count with `exists>=k`, `exists<=k`, `exists=k` or `exists!`";

/// A quantifier with its body, or `None` if none starts here. `operand` is the grammar of what may
/// follow `!`.
pub(super) fn quantified<'a>(
    cursor: &mut Cursor<'a, '_, '_>,
    operand: &impl Rule<'a, Expr>,
) -> Option<ExprKind> {
    let first = cursor.token(0);
    let is_enclosed = first.kind == Kind::OpenParen && is_enclosed(Ahead::of(cursor));
    if is_enclosed {
        cursor.bump();
    }
    let is_negated = cursor.kind(0) == Kind::NotExists;
    let (quantifier, count) = sign(cursor)?;
    let ahead = Ahead::of(cursor);
    let has_end = is_enclosed || ends_variables(ahead, after_head(ahead, 0));
    let binders = if has_end {
        binders(cursor, |_, _| true)
    } else {
        tight_binders(cursor)
    };
    let bound = bound(cursor);
    let is_tight = if is_enclosed {
        cursor.close(first, "a variable");
        true
    } else {
        !dot(cursor)
    };
    let levels = binders.len().max(1);
    let body = match is_tight {
        true => cursor.nested_formula(levels, operand),
        false => cursor.formula(levels),
    };
    let kind = ExprKind::Quantified(Box::new(Quantified {
        quantifier,
        binders,
        bound,
        body,
        count,
        is_tight,
        is_negated,
    }));
    let span = first.span.to(cursor.previous());
    Some(match is_negated {
        true => ExprKind::Not(Box::new(Expr { span, kind })),
        false => kind,
    })
}

/// The position after the variables that start at `at`, and after their bound.
fn after_head(ahead: Ahead, mut at: usize) -> usize {
    while ahead.kind(at).is_name_like() {
        at = ahead.after_name(at);
        at += usize::from(ahead.kind(at) == Kind::Comma && ahead.kind(at + 1).is_name_like());
    }
    match ahead.kind(at).starts_bound() {
        true => ahead.after_term(at + 1),
        false => at,
    }
}

/// Whether this is the dot, or a sign that can only be meant as it.
fn ends_variables(ahead: Ahead, at: usize) -> bool {
    match ahead.kind(at) {
        Kind::Comma => matches!(ahead.kind(at + 2), Kind::In | Kind::Subset | Kind::Dot),
        kind => matches!(kind, Kind::Dot | Kind::Colon | Kind::DotDot),
    }
}

/// Whether the `(` that is next holds a quantifier without its body, and that body follows.
fn is_enclosed(ahead: Ahead) -> bool {
    let first = match (ahead.kind(1), ahead.kind(2)) {
        (Kind::Exists, Kind::Not) => 3,
        (Kind::Exists, Kind::Compare(_)) => ahead.after_group(3),
        (sign, _) if sign.is_quantifier() => 2,
        _ => return false,
    };
    // `(∀x p)` and `(∀x x ∈ X)` are whole formulas, so here the variables need their commas.
    let mut at = first;
    loop {
        at += usize::from(matches!(ahead.kind(at), Kind::SortWord(_)));
        if !ahead.kind(at).is_name_like() {
            return false;
        }
        at = ahead.after_name(at);
        if ahead.kind(at) != Kind::Comma {
            break;
        }
        at += 1;
    }
    if ahead.kind(at).starts_bound() {
        at = ahead.after_term(at + 1);
    }
    ahead.kind(at) == Kind::CloseParen
}

/// The variables of a quantifier that has no dot.
fn tight_binders(cursor: &mut Cursor) -> Vec<Binder> {
    let binders = binders(cursor, |cursor, comma| match comma {
        0 => lacks_comma(cursor),
        _ => !starts_body(cursor, comma),
    });
    let text = cursor.source();
    let gaps = binders
        .windows(2)
        .map(|pair| Span::new(pair[0].span.end, pair[1].span.start));
    let edits: Vec<_> = gaps
        .filter(|gap| !text[gap.range()].contains(','))
        .map(|gap| Edit::new(Span::at(gap.start), ","))
        .collect();
    let goes_on = cursor.kind(0).starts_formula() || cursor.kind(0).starts_bound();
    if let [first, .., last] = &binders[..]
        && !edits.is_empty()
        && goes_on
    {
        let error = syntax_error(
            first.span.to(last.span),
            "several variables need commas between them, or a dot after the last",
        )
        .with_help("in `∀x, y φ` the quantifier binds as tightly as `!`, and in `∀x y. φ` it reaches as far to the right as it can");
        cursor.slip(error.with_fix("Insert the commas", edits));
    }
    binders
}

/// Whether the name that is next can only be a further variable, not the start of the body.
fn lacks_comma(cursor: &mut Cursor) -> bool {
    let ahead = Ahead::of(cursor);
    let mut next = ahead.after_name(0);
    match ahead.kind(next) {
        _ if matches!(ahead.kind(0), Kind::SortWord(_)) => return true,
        _ if ahead.operator(next).is_some() || starts_clause(cursor, 0) => return false,
        Kind::OpenParen => return ahead.after_terms_in_parentheses(next).is_none(),
        Kind::Comma => return true,
        kind if kind.starts_bound() => next = ahead.after_term(next + 1),
        _ => {}
    }
    // A name at the start of a line may be an attempt at a new item.
    let token = cursor.token(next);
    let is_doubtful = token.kind == Kind::Name && token.starts_line;
    token.kind.starts_formula() && !is_doubtful && !starts_clause(cursor, next)
}

/// The quantifier that a name such as `exist` is meant as, if a binder follows it.
pub(super) fn meant_quantifier(cursor: &mut Cursor) -> Option<&'static str> {
    if cursor.kind(0) != Kind::Name
        || !matches!(cursor.kind(1), Kind::Name | Kind::SortWord(_))
        || cursor.is_lost()
        || Ahead::of(cursor).operator(1).is_some()
        || starts_clause(cursor, 1)
    {
        return None;
    }
    match cursor.spelling(0) {
        "all" | "every" => Some("forall"),
        "some" | "ex" => Some("exists"),
        word => nearest(word, ["forall", "exists"]),
    }
}

/// The quantifier's sign, with the number if it counts.
fn sign(cursor: &mut Cursor) -> Option<(Quantifier, Option<Term>)> {
    let quantifier = match cursor.kind(0) {
        Kind::Exists => {
            cursor.bump();
            return Some(counting(cursor));
        }
        Kind::Forall => Quantifier::Forall,
        Kind::NotExists => Quantifier::Exists,
        _ => {
            let (meant, span) = (meant_quantifier(cursor)?, cursor.token(0).span);
            let error = syntax_error(span, format!("{} is not a quantifier", cursor.quote(span)));
            cursor.slip(error.with_suggestion(meant));
            match meant {
                "forall" => Quantifier::Forall,
                _ => Quantifier::Exists,
            }
        }
    };
    cursor.bump();
    Some((quantifier, None))
}

/// What follows `exists`.
fn counting(cursor: &mut Cursor) -> (Quantifier, Option<Term>) {
    if cursor.eat(Kind::Not).is_some() {
        return (Quantifier::Exactly(1), None);
    }
    let Kind::Compare(comparison) = cursor.kind(0) else {
        return (Quantifier::Exists, None);
    };
    let sign = cursor.bump();
    let Some(count) = count(cursor) else {
        cursor.expected("a number", COUNTING_HELP);
        return (Quantifier::Exists, None);
    };
    let written = cursor.text(count.span());
    let literal: Option<u64> = written.parse().ok();
    let value = literal.unwrap_or(0);
    let meant = match comparison {
        Comparison::Equal => return (Quantifier::Exactly(value), Some(count)),
        Comparison::Inequality(Inequality::GreaterEqual) => {
            return (Quantifier::AtLeast(value), Some(count));
        }
        Comparison::Inequality(Inequality::LessEqual) => {
            return (Quantifier::AtMost(value), Some(count));
        }
        Comparison::Inequality(Inequality::Greater) => match literal {
            Some(count) => count.checked_add(1).map(|k| format!(">={k}")),
            None => Some(format!(">=({written} + 1)")),
        },
        Comparison::Inequality(Inequality::Less) => value.checked_sub(1).map(|k| format!("<={k}")),
        Comparison::NotEqual => None,
    };
    let span = sign.to(cursor.previous());
    let error = syntax_error(
        span,
        format!("a quantifier cannot count with {}", cursor.quote(sign)),
    )
    .with_help(COUNTING_HELP);
    cursor.slip(match meant {
        Some(meant) => error.with_replacement(span, &meant),
        None => error,
    });
    (Quantifier::Exactly(value), Some(count))
}

/// A literal, a name, or any number in parentheses.
fn count(cursor: &mut Cursor) -> Option<Term> {
    let next = cursor.kind(1);
    match cursor.kind(0) {
        Kind::Number | Kind::Name if next.arithmetic().is_some() => {
            let count = term(cursor)?;
            let (span, written) = (count.span(), cursor.text(count.span()));
            let error = syntax_error(span, "the number of a quantifier needs parentheses here")
                .with_help("only a literal or a name can do without them");
            cursor.slip(error.with_replacement(span, &format!("({written})")));
            Some(count)
        }
        Kind::Name if next.is_name_like() => primary(cursor),
        Kind::Number | Kind::OpenParen => primary(cursor),
        _ => None,
    }
}

/// Takes the dot, or a sign that is meant as it. Says whether there was any.
fn dot(cursor: &mut Cursor) -> bool {
    let next = cursor.token(0);
    match next.kind {
        Kind::Dot => drop(cursor.bump()),
        Kind::Comma if matches!(cursor.kind(2), Kind::In | Kind::Subset | Kind::Dot) => {
            let error = syntax_error(
                next.span,
                "a bound comes last, and covers every name of its quantifier",
            );
            cursor.lose(
                error.with_help(
                    "use a quantifier for each bound: `exists x in X. exists y in Y. φ`",
                ),
            );
            cursor.skip_until(|kind| kind == Kind::Dot);
            cursor.eat(Kind::Dot);
        }
        Kind::Colon | Kind::Comma | Kind::Semicolon | Kind::Or | Kind::DotDot => {
            cursor.bump();
            let message = format!(
                "a quantifier's variables end with `.`, not {}",
                cursor.quote(next.span)
            );
            let error = syntax_error(next.span, message).with_help(HELP);
            cursor.slip(error.with_replacement(next.span, "."));
        }
        kind if kind.starts_formula() => return false,
        _ => cursor.expected("`.` and a formula", HELP),
    }
    true
}
