//! The grammar of terms: elements, sets and numbers. Which of these a term is, the resolver says.

use super::binder::{BINDER_HELP, binder, bound};
use super::cursor::Cursor;
use super::lookahead::Ahead;
use super::rule::members;
use crate::ast::{Compound, Comprehension, Term};
use crate::token::Kind;

pub(super) const TERM_HELP: &str = "write a variable, a constant or a unary relation";

/// A term, or `None` if none starts here.
pub(super) fn term(cursor: &mut Cursor) -> Option<Term> {
    let first = primary(cursor)?;
    // Most terms are a name alone.
    if matches!(cursor.kind(0), Kind::Comma | Kind::CloseParen) {
        return Some(first);
    }
    let first = operation(cursor, first, true);
    Some(operation(cursor, first, false))
}

/// A term, or a report that `what` is missing.
pub(super) fn required_term(cursor: &mut Cursor, what: &str, help: &str) -> Term {
    term(cursor).unwrap_or_else(|| {
        cursor.expected(what, help);
        cursor.no_term()
    })
}

/// A term, or a range such as `1..k`.
pub(super) fn term_or_range(cursor: &mut Cursor) -> Option<Term> {
    let first = term(cursor)?;
    if cursor.kind(0) != Kind::DotDot || !cursor.kind(1).starts_term() {
        return Some(first);
    }
    cursor.bump();
    let last = term(cursor).unwrap_or_else(|| cursor.no_term());
    Some(cursor.compound(first.span(), Compound::Range(first, last)))
}

/// A range, or a report that it is missing.
pub(super) fn range(cursor: &mut Cursor, help: &str) -> Term {
    match term_or_range(cursor) {
        Some(range) if matches!(range.compound(), Some(Compound::Range(..))) => return range,
        Some(_) if cursor.eat(Kind::DotDot).is_some() => cursor.expected("a number", help),
        Some(_) => cursor.expected("`..`", help),
        None => cursor.expected("a range", help),
    }
    cursor.no_term()
}

pub(super) fn arguments(cursor: &mut Cursor) -> Option<Vec<Term>> {
    members(cursor, Kind::OpenParen, term, "an argument", TERM_HELP)
}

/// Goes on from `first` through the operators that are tight, or else through the others.
fn operation(cursor: &mut Cursor, first: Term, is_tight: bool) -> Term {
    let mut rest = Vec::new();
    while let Some(operator) = Ahead::of(cursor).operator(0)
        && operator.is_tight() == is_tight
    {
        cursor.bump();
        let operand = primary(cursor).unwrap_or_else(|| {
            match operator.is_on_sets() {
                true => cursor.expected("a set", "sets are combined as in `(A ∪ B) \\ {x}`"),
                false => cursor.expected("a number", "numbers are combined as in `2 * k + 1`"),
            }
            cursor.no_term()
        });
        rest.push(match is_tight {
            true => (operator, operand),
            false => (operator, operation(cursor, operand, true)),
        });
    }
    match rest.is_empty() {
        true => first,
        false => cursor.compound(first.span(), Compound::Operation(first, rest)),
    }
}

/// A term that has no operator outside its brackets.
pub(super) fn primary(cursor: &mut Cursor) -> Option<Term> {
    let first = cursor.token(0);
    let compound = match (first.kind, cursor.kind(1)) {
        (Kind::Name, Kind::OpenBracket) if Ahead::of(cursor).is_attached(1) => {
            let name = cursor.bump();
            Compound::Indexed(
                name,
                enclosed(cursor, "an index", "write it as in `x[i + 1]`"),
            )
        }
        (Kind::Card, Kind::OpenParen) => {
            cursor.bump();
            cursor
                .inside_term(arguments)
                .map_or(Compound::Error, Compound::Size)
        }
        (Kind::OpenBar, _) => {
            Compound::Size(vec![enclosed(cursor, "a set", "write it as in `|X|`")])
        }
        (Kind::OpenParen, _) => Compound::Group(enclosed(cursor, "a term", TERM_HELP)),
        (Kind::OpenBrace, _) if Ahead::of(cursor).is_comprehension() => {
            comprehension(cursor).map_or(Compound::Error, Compound::Comprehension)
        }
        (Kind::OpenBrace, _) => {
            let help = "a set is written `{x, 0, \"roof\"}`";
            let listed = cursor
                .inside_term(|cursor| members(cursor, Kind::OpenBrace, term, "an element", help));
            let listed = listed.unwrap_or_default();
            return Some(Term::Set(first.span.to(cursor.previous()), listed));
        }
        (Kind::EmptySet, _) => return Some(Term::Set(cursor.bump(), Vec::new())),
        _ => {
            let name = cursor.name().map(Term::Name);
            return name.or_else(|| cursor.literal().map(Term::Element));
        }
    };
    Some(cursor.compound(first.span, compound))
}

/// One term between the bracket that is next and its partner.
fn enclosed(cursor: &mut Cursor, what: &str, help: &str) -> Term {
    let opener = cursor.token(0);
    cursor.bump();
    let inner = cursor.inside_term(|cursor| Some(required_term(cursor, what, help)));
    cursor.close(opener, "an operator");
    inner.unwrap_or_else(|| cursor.no_term())
}

/// Takes what [`Ahead::is_comprehension`] has seen. `None` if it is nested too deeply.
pub(super) fn comprehension(cursor: &mut Cursor) -> Option<Comprehension> {
    let opener = cursor.token(0);
    cursor.bump();
    cursor.nested(1, |cursor| {
        let binders = members(cursor, Kind::OpenParen, binder, "a variable", BINDER_HELP)
            .unwrap_or_else(|| binder(cursor).into_iter().collect());
        if binders.is_empty() {
            cursor.expected("a variable", BINDER_HELP);
        }
        let bound = bound(cursor);
        match cursor.kind(0) {
            Kind::SuchThat | Kind::Colon => drop(cursor.bump()),
            _ => cursor.expected("`|`", "a set is described as in `{x | E(x, y)}`"),
        }
        let body = cursor.formula(binders.len().saturating_sub(1));
        cursor.close(opener, "a connective");
        Some(Comprehension {
            binders,
            bound,
            body,
        })
    })
}
