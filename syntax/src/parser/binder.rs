//! The grammar of bound names.

use super::atom::infix;
use super::cursor::Cursor;
use super::lookahead::Ahead;
use super::term::{range, term_or_range};
use crate::ast::{Binder, Infix, Term};
use crate::token::Kind;

pub(super) const BINDER_HELP: &str =
    "write `x` for an element, `X` for a set, `edge e` for an edge or `edges F` for a set of edges";

/// `x`, `edge e` or `X[1..k]`.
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
    let is_family = cursor.kind(1) == Kind::OpenBracket && Ahead::of(cursor).is_attached(1);
    let name = cursor.name()?;
    let indices = is_family.then(|| {
        let opener = cursor.token(0);
        cursor.bump();
        let help = "a family of variables is written `x[1..k]`";
        let range = cursor.inside_term(|cursor| Some(range(cursor, help)));
        let range = range.unwrap_or_else(|| cursor.no_term());
        cursor.close(opener, "an operator");
        let ranges = &mut cursor.extras().ranges;
        ranges.push(range);
        ranges.len() - 1
    });
    Some(Binder {
        span: first.span.to(cursor.previous()),
        word,
        name,
        is_number: false,
        indices,
    })
}

/// A binder, or `k: nat`.
pub(super) fn parameter(cursor: &mut Cursor) -> Option<Binder> {
    let mut binder = binder(cursor)?;
    if binder.span == binder.name && cursor.eat(Kind::Colon).is_some() {
        match cursor.eat_word("nat") {
            Some(word) => (binder.span, binder.is_number) = (binder.span.to(word), true),
            None => cursor.expected(
                "`nat`",
                "a number is declared as `k: nat`; any other sort follows from the name, as in `x` and `X`",
            ),
        }
    }
    Some(binder)
}

/// One or more binders. `goes_on` tells whether another one stands so many tokens ahead: 1 after a
/// comma, and else 0.
pub(super) fn binders(
    cursor: &mut Cursor,
    goes_on: impl Fn(&mut Cursor, usize) -> bool,
) -> Vec<Binder> {
    let mut binders: Vec<_> = binder(cursor).into_iter().collect();
    if binders.is_empty() {
        cursor.expected("a variable", BINDER_HELP);
    }
    loop {
        let comma = usize::from(cursor.kind(0) == Kind::Comma);
        if !cursor.kind(comma).is_name_like() || !goes_on(cursor, comma) {
            return binders;
        }
        cursor.eat(Kind::Comma);
        binders.extend(binder(cursor));
    }
}

/// Whether a name among binders is really the start of what should have come after them.
pub(super) fn starts_body(cursor: &mut Cursor, at: usize) -> bool {
    let ahead = Ahead::of(cursor);
    let next = ahead.after_name(at);
    match ahead.kind(next) {
        Kind::OpenParen => {
            ahead.is_attached(next) && ahead.after_terms_in_parentheses(next).is_some()
        }
        Kind::Compare(_) | Kind::Models | Kind::Closure { .. } | Kind::SetOperator(_) => true,
        kind => kind.is_connective() || kind.arithmetic().is_some(),
    }
}

/// Such as `in X` or `in 1..k`, if that is next.
pub(super) fn bound(cursor: &mut Cursor) -> Option<(Infix, Term)> {
    let sign = cursor.kind(0).starts_bound().then(|| infix(cursor))??;
    let set = term_or_range(cursor);
    if set.is_none() {
        cursor.expected("a set", "name a set variable or a unary relation");
    }
    Some((sign, set?))
}
