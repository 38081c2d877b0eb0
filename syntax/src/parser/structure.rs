//! The grammar of a structure's source and body.

use chumsky::prelude::*;

use super::cursor::Cursor;
use super::lookahead::Ahead;
use super::rule::{Rule, always, consumed, list, required, rule};
use super::term::{comprehension, term, term_or_range};
use crate::ast::{Arrow, Load, Source, SourceKind, Statement, StatementKind};
use crate::lexer::{starts_name, syntax_error};
use crate::token::Kind;
use crate::{Edit, Span, Text};

const ELEMENT_HELP: &str = "an element is a name, a number or a string";
const SOURCE_HELP: &str = "write a source such as `cycle(5)`, or the name of a structure";

/// What follows the name of a structure: its source, and its body with the body's span.
pub(super) type Definition = (Option<Source>, Option<(Vec<Statement>, Span)>);

pub(super) fn definition<'a>() -> impl Rule<'a, Definition> {
    const HELP: &str = "write `graph G = cycle(5)` or `graph G { a -- b }`";
    let source = source();
    let head = always(move |cursor| {
        match (cursor.kind(0), cursor.kind(1)) {
            (Kind::OpenBrace, _) => return None,
            (Kind::EQUAL, Kind::OpenBrace) => {
                let span = cursor.bump();
                let gap = Span::new(span.start, cursor.token(0).span.start);
                let error =
                    syntax_error(span, "a body follows the name without `=`").with_help(HELP);
                cursor.slip(error.with_fix("Remove `=`", vec![Edit::new(gap, "")]));
                return None;
            }
            (Kind::EQUAL, _) => {
                cursor.bump();
            }
            _ => cursor.expected("`=` or `{`", HELP),
        }
        Some(cursor.run(&source).unwrap_or_else(|| {
            cursor.expected("a source", SOURCE_HELP);
            Source {
                span: Span::at(cursor.previous().end),
                kind: SourceKind::Error,
            }
        }))
    });
    head.then(
        body()
            .map_with(|body, extra| (body, consumed(extra)))
            .or_not(),
    )
    .boxed()
}

pub(super) fn source<'a>() -> impl Rule<'a, Source> {
    recursive(|source| {
        let arithmetic = rule(|cursor| {
            let is_arithmetic = starts_arithmetic(cursor, 0);
            let term = is_arithmetic.then(|| term(cursor))??;
            Some(Source {
                span: term.span(),
                kind: SourceKind::Arithmetic(term),
            })
        });
        let arguments = list(
            Kind::OpenParen,
            arithmetic.or(source),
            "an argument",
            "write a number, a string, a name or another source",
        );
        let named = rule(move |cursor| {
            let name = cursor.name()?;
            if cursor.kind(0) != Kind::OpenParen {
                return Some(SourceKind::Name);
            }
            let arguments = cursor.nested(1, |cursor| cursor.run(&arguments));
            Some(arguments.map_or(SourceKind::Error, |args| SourceKind::Call(name, args)))
        });
        let number = rule(|cursor| cursor.quantity()).map(SourceKind::Number);
        let string = rule(|cursor| cursor.string()).map(SourceKind::String);
        let option = rule(option).map(|(name, value)| SourceKind::Option(name, value));
        choice((option, named, number, string)).map_with(|kind, extra| Source {
            span: consumed(extra),
            kind,
        })
    })
}

/// Whether a number that is more than a literal or a name stands `ahead`.
fn starts_arithmetic(cursor: &mut Cursor, ahead: usize) -> bool {
    match cursor.kind(ahead) {
        Kind::Number | Kind::Name => cursor.kind(ahead + 1).arithmetic().is_some(),
        kind => kind == Kind::OpenParen,
    }
}

/// `name = value`. It follows a comma, so it is never taken for the start of a statement.
fn option(cursor: &mut Cursor) -> Option<(Text, Text)> {
    let previous = cursor.previous();
    if (cursor.kind(0), cursor.kind(1)) != (Kind::Name, Kind::EQUAL) || cursor.text(previous) != ","
    {
        return None;
    }
    let word = |cursor: &mut Cursor| {
        let span = cursor.bump();
        Text {
            value: cursor.text(span).to_owned(),
            span,
        }
    };
    let name = word(cursor);
    let sign = cursor.bump();
    let value = match cursor.kind(0) {
        Kind::Bool(value) => Some(Text {
            value: value.to_string(),
            ..word(cursor)
        }),
        Kind::Name => Some(word(cursor)),
        _ => cursor.literal(),
    };
    Some((
        name,
        value.unwrap_or_else(|| {
            cursor.expected(
                "a value",
                "write an option such as `header = true` or `format = \"csv\"`",
            );
            Text {
                value: String::new(),
                span: Span::at(sign.end),
            }
        }),
    ))
}

fn body<'a>() -> impl Rule<'a, Vec<Statement>> {
    let statement = choice((assignment(), rule(range), path()))
        .map_with(|kind, extra| Statement {
            span: consumed(extra),
            kind,
        })
        .boxed();
    rule(move |cursor| {
        let opener = cursor.token(0);
        cursor.eat(Kind::OpenBrace)?;
        let mut statements = Vec::new();
        while !matches!(cursor.kind(0), Kind::CloseBrace | Kind::End) {
            if cursor
                .eat(Kind::Comma)
                .or_else(|| cursor.eat(Kind::Semicolon))
                .is_some()
            {
                continue;
            }
            match cursor.run(&statement) {
                Some(statement) => statements.push(statement),
                None => {
                    cursor.expected("a statement", "a body holds elements, edges such as `a -- b`, and assignments such as `Red = {a}`");
                    cursor.bump();
                }
            }
        }
        cursor.close(opener, "a statement");
        Some(statements)
    })
}

fn element(cursor: &mut Cursor) -> Option<Text> {
    let (first, second) = (cursor.token(0), cursor.token(1));
    let glued = first.kind == Kind::Number
        && second.kind == Kind::Name
        && first.span.end == second.span.start;
    let is_word = cursor.spelling(0).starts_with(starts_name);
    if !glued && !is_word {
        return cursor.literal();
    }
    let mut span = cursor.bump();
    if glued {
        span = span.to(cursor.bump());
    }
    let value = cursor.text(span);
    if first.kind != Kind::Name {
        let fault = if glued {
            "is neither a name nor a number"
        } else {
            "is a reserved word"
        };
        let error = syntax_error(span, format!("{} {fault}", cursor.quote(span)))
            .with_help("as an element, it needs double quotes");
        cursor.slip(error.with_replacement(span, &format!("\"{value}\"")));
    }
    Some(Text {
        value: value.to_owned(),
        span,
    })
}

fn range(cursor: &mut Cursor) -> Option<StatementKind> {
    if (cursor.kind(0), cursor.kind(1)) != (Kind::Number, Kind::DotDot) {
        return None;
    } else if starts_arithmetic(cursor, 2) {
        return term_or_range(cursor).map(StatementKind::ArithmeticRange);
    }
    let first = cursor.quantity()?;
    cursor.bump();
    let last = cursor.quantity();
    if last.is_none() {
        cursor.expected("a number", "a range is written `0..9`");
    }
    Some(last.map_or(StatementKind::Error, |last| {
        StatementKind::Range(first, last)
    }))
}

fn path<'a>() -> impl Rule<'a, StatementKind> {
    let arrow = rule(|cursor| {
        let kind = cursor.kind(0);
        if !matches!(kind, Kind::DashDash | Kind::Implies | Kind::Dash) {
            return None;
        }
        let span = cursor.bump();
        if kind == Kind::Dash {
            let error = syntax_error(
                span,
                "an edge is written `--` in a graph, and `->` in a digraph or poset",
            );
            cursor.lose(
                error
                    .with_replacement(span, "--")
                    .with_replacement(span, "->"),
            );
        }
        Some(Arrow {
            span,
            directed: kind == Kind::Implies,
        })
    });
    let link = arrow.then(required(rule(element), "an element", ELEMENT_HELP));
    rule(element)
        .then(link.repeated().collect::<Vec<_>>())
        .map(|(first, links)| {
            let links = links
                .into_iter()
                .filter_map(|(arrow, next)| Some((arrow, next?)));
            StatementKind::Path(first, links.collect())
        })
}

fn assignment<'a>() -> impl Rule<'a, StatementKind> {
    let elements = |opener| list(opener, rule(element), "an element", ELEMENT_HELP).boxed();
    let tuple = elements(Kind::OpenParen)
        .or(rule(element).map(|element| vec![element]))
        .map_with(|tuple, extra| (consumed(extra), tuple));
    let tuples = list(
        Kind::OpenBrace,
        tuple,
        "an element or a tuple",
        "a relation is written `{a, b}` or `{(a, b), (b, c)}`",
    )
    .boxed();
    let sequence = elements(Kind::OpenBracket);
    rule(move |cursor| {
        if cursor.kind(1) != Kind::EQUAL {
            return None;
        }
        let name = cursor.declared_name()?;
        cursor.bump();
        let value = if cursor.text(name) == "order" {
            let natural = cursor
                .eat_word("natural")
                .map(|_| StatementKind::NaturalOrder);
            let order = natural.or_else(|| cursor.run(&sequence).map(StatementKind::Order));
            if order.is_none() {
                cursor.expected("an order", "write `order = [c, a, b]` or `order = natural`");
            }
            order
        } else if cursor.spelling(0) == "load" && cursor.kind(1) == Kind::OpenParen {
            loaded_relation(cursor, name)
        } else if cursor.eat(Kind::EmptySet).is_some() {
            Some(StatementKind::Relation(name, Vec::new()))
        } else if Ahead::of(cursor).is_comprehension() {
            comprehension(cursor).map(|it| StatementKind::DefinedRelation(name, Box::new(it)))
        } else {
            let relation = cursor
                .run(&tuples)
                .map(|tuples| StatementKind::Relation(name, tuples));
            let value = relation
                .or_else(|| element(cursor).map(|element| StatementKind::Constant(name, element)));
            if value.is_none() {
                cursor.expected(
                    "a relation or an element",
                    "write `Red = {a, b}` for a relation or `s = a` for a constant",
                );
            }
            value
        };
        Some(value.unwrap_or(StatementKind::Error))
    })
}

fn loaded_relation(cursor: &mut Cursor, name: Span) -> Option<StatementKind> {
    const HELP: &str = "a relation is loaded as in `R = load(\"r.csv\")`";
    let start = cursor.bump();
    cursor.bump();
    let Some(path) = cursor.string() else {
        cursor.expected("a path in double quotes", HELP);
        return None;
    };
    let mut load = Load {
        path,
        index: None,
        options: Vec::new(),
    };
    while cursor.eat(Kind::Comma).is_some() {
        match option(cursor) {
            Some(option) => load.options.push(option),
            None if load.index.is_none() && cursor.kind(0) == Kind::Number => {
                load.index = cursor.quantity()
            }
            None => cursor.expected("an option such as `header = true`", HELP),
        }
    }
    if cursor.eat(Kind::CloseParen).is_none() {
        cursor.expected("`)`", HELP);
    }
    Some(StatementKind::LoadedRelation(
        name,
        start.to(cursor.previous()),
        load,
    ))
}
