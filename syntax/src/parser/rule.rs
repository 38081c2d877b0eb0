//! The combinators from which the grammar is built.

use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::cursor::{Cursor, Extra, Tokens, closer_of};
use crate::Span;
use crate::lexer::syntax_error;
use crate::token::Kind;

/// A part of the grammar. It fails only before its first token.
pub(super) trait Rule<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a {}

impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a> Rule<'a, T> for P {}

/// A rule that looks at the tokens itself, and fails with `None`.
pub(super) fn rule<'a, T: 'a>(
    parse: impl Fn(&mut Cursor<'a, '_, '_>) -> Option<T> + Clone + 'a,
) -> impl Rule<'a, T> {
    custom(move |input| parse(&mut Cursor(input)).ok_or_else(EmptyErr::default))
}

/// A rule that never fails.
pub(super) fn always<'a, T: 'a>(
    parse: impl Fn(&mut Cursor<'a, '_, '_>) -> T + Clone + 'a,
) -> impl Rule<'a, T> {
    rule(move |cursor| Some(parse(cursor)))
}

pub(super) fn token<'a>(kind: Kind) -> impl Rule<'a, Span> {
    rule(move |cursor| cursor.eat(kind))
}

/// The output of `inner`, or a report that `what` is missing.
pub(super) fn required<'a, T: 'a>(
    inner: impl Rule<'a, T>,
    what: &'static str,
    help: &'static str,
) -> impl Rule<'a, Option<T>> {
    inner.map(Some).or(always(move |cursor| {
        cursor.expected(what, help);
        None
    }))
}

/// The bytes that a rule consumed.
pub(super) fn consumed<'a>(extra: &mut MapExtra<'a, '_, Tokens<'a>, Extra<'a>>) -> Span {
    let run = extra.span();
    extra.state().bytes(run)
}

/// [`members`] as a rule.
pub(super) fn list<'a, T: 'a>(
    opener: Kind,
    member: impl Rule<'a, T>,
    what: &'static str,
    help: &'static str,
) -> impl Rule<'a, Vec<T>> {
    rule(move |cursor| members(cursor, opener, |cursor| cursor.run(&member), what, help))
}

/// Members between brackets, with commas between them and perhaps after the last.
pub(super) fn members<'a, T>(
    cursor: &mut Cursor<'a, '_, '_>,
    opener: Kind,
    member: impl Fn(&mut Cursor<'a, '_, '_>) -> Option<T>,
    what: &str,
    help: &str,
) -> Option<Vec<T>> {
    let (closer, _) = closer_of(opener);
    let opening = cursor.token(0);
    cursor.eat(opener)?;
    let mut members = Vec::with_capacity(2);
    while ![closer, Kind::End].contains(&cursor.kind(0)) {
        match member(cursor) {
            Some(member) => members.push(member),
            None => cursor.expected(what, help),
        }
        if cursor.eat(Kind::Comma).is_none() && !forgot_comma(cursor, closer) {
            break;
        }
    }
    cursor.close(opening, "`,`");
    Some(members)
}

/// Reports a missing comma where what follows can only be more of the list.
fn forgot_comma(cursor: &mut Cursor, closer: Kind) -> bool {
    let is_member = |kind| matches!(kind, Kind::Name | Kind::Number | Kind::String);
    let second = cursor.kind(1);
    let forgot = !cursor.is_lost()
        && is_member(cursor.kind(0))
        && (is_member(second) || second == Kind::Comma || second == closer);
    if forgot {
        let (previous, next) = (cursor.previous(), cursor.token(0).span);
        let error = syntax_error(
            next,
            format!("a `,` is missing before {}", cursor.quote(next)),
        );
        cursor.slip(error.with_insertion(previous.end, ","));
    }
    forgot
}

/// Takes a sign, or one of the signs that people write `instead`. Says whether there was any.
pub(super) fn sign(
    cursor: &mut Cursor,
    kind: Kind,
    spelling: &str,
    instead: &[Kind],
    help: &str,
) -> bool {
    if cursor.eat(kind).is_some() {
        return true;
    }
    let error = cursor.absence(&format!("`{spelling}`")).with_help(help);
    let mistaken = instead.contains(&cursor.kind(0));
    if mistaken {
        let (previous, span) = (cursor.previous(), cursor.bump());
        let gap = if previous.end == span.start { " " } else { "" };
        cursor.slip(error.with_replacement(span, &format!("{gap}{spelling}")));
    } else {
        cursor.lose(error);
    }
    mistaken
}
