//! The grammar of commands, after their keyword.

use super::binder::{binders, starts_body};
use super::cursor::Cursor;
use super::lookahead::Ahead;
use super::rule::{Rule, sign};
use super::term::{arguments, range, required_term, term};
use crate::ast::{Command, Expectation, Repetition, Source, SourceKind};
use crate::lexer::syntax_error;
use crate::suggest::nearest;
use crate::token::Kind;
use crate::{Keyword, Span, StructureKind};

fn models(cursor: &mut Cursor, help: &str) {
    let instead = [Kind::EQUAL, Kind::Colon, Kind::Or];
    sign(cursor, Kind::Models, "|=", &instead, help);
}

/// `check`, `assert`, `list`, `count`, `minimize` or `maximize`. `source` is the grammar of sources.
pub(super) fn query<'a>(
    cursor: &mut Cursor<'a, '_, '_>,
    keyword: Keyword,
    source: &impl Rule<'a, Source>,
) -> Command {
    let (mut variables, mut help) = (
        Vec::new(),
        "name a structure, then the formula: `check G |= φ`",
    );
    if !matches!(keyword, Keyword::Check | Keyword::Assert) {
        help = "the variables come first, as in `count x y where G |= E(x, y)`";
        variables = binders(cursor, |cursor, comma| !starts_body(cursor, comma));
        let ahead = Ahead::of(cursor);
        let has_range = matches!(keyword, Keyword::Minimize | Keyword::Maximize)
            && ahead.kind(0) == Kind::In
            && ahead.kind(ahead.after_term(1)) != Kind::Models;
        if has_range {
            help = "a number is optimised as in `minimize k in 1..9 where G |= φ`";
            cursor.bump();
            cursor.extras().optimised = Some(range(cursor, help));
        }
        let instead = [Kind::In, Kind::Colon, Kind::Dot];
        sign(cursor, Kind::Where, "where", &instead, help);
    }
    let structure = subject(cursor, source, "the name of a structure", help);
    models(cursor, help);
    Command::Query {
        body: cursor.formula(variables.len()),
        binders: variables,
        structure,
    }
}

/// The name of a structure, or a source in its place.
fn subject<'a>(
    cursor: &mut Cursor<'a, '_, '_>,
    source: &impl Rule<'a, Source>,
    what: &str,
    help: &str,
) -> Option<Span> {
    let (first, second) = (cursor.kind(0), cursor.kind(1));
    if first != Kind::String && (first, second) != (Kind::Name, Kind::OpenParen) {
        return name(cursor, what, help);
    }
    let source = cursor.run(source)?;
    let span = source.span;
    cursor.extras().sources.push(source);
    Some(span)
}

/// `up to` and a number. A number that is no literal goes to the extras.
fn up_to(cursor: &mut Cursor, help: &str) -> Option<u64> {
    if cursor.eat_word("up").is_none() {
        cursor.expected("`up to` and a number", help);
    } else {
        word(cursor, "to", help);
    }
    if cursor.kind(0) == Kind::Number && cursor.kind(1).arithmetic().is_none() {
        return cursor.quantity();
    } else if !cursor.is_lost() {
        cursor.extras().bound = Some(required_term(cursor, "a number", help));
    }
    None
}

/// `invariant f`, or `invariant f(3)`.
fn invariant(cursor: &mut Cursor, help: &str) -> Option<Span> {
    word(cursor, "invariant", help);
    let formula = name(cursor, "the name of a formula", help);
    if let Some(numbers) = arguments(cursor) {
        cursor.extras().arguments = numbers;
    }
    formula
}

pub(super) fn verify<'a>(
    cursor: &mut Cursor<'a, '_, '_>,
    source: &impl Rule<'a, Source>,
) -> Command {
    match starts_invariance(cursor) {
        true => invariance(cursor, source),
        false => validity(cursor),
    }
}

/// Whether `invariant f` is next, and not a sentence. That may start with a formula named `invariant`.
fn starts_invariance(cursor: &mut Cursor) -> bool {
    let (first, second) = (cursor.spelling(0), cursor.kind(1));
    let ends_sentence =
        cursor.spelling(1) == "on" && cursor.kind(2) == Kind::Name && cursor.spelling(2) != "on";
    let is_call = second == Kind::OpenParen && Ahead::of(cursor).is_attached(1);
    let goes_on = is_call
        || second.is_connective()
        || second.is_infix()
        || matches!(second, Kind::Closure { .. });
    match first {
        _ if ends_sentence || goes_on => false,
        "invariant" => true,
        _ => {
            second == Kind::Name
                && cursor.spelling(1) != "on"
                && nearest(first, ["invariant"]).is_some()
        }
    }
}

/// `φ on CLASS up to 6`
fn validity(cursor: &mut Cursor) -> Command {
    const HELP: &str = "write `verify φ on graphs`; other classes are `structures`, `words`, `trees` and `treewidth(k)`";
    if cursor.kind(0) == Kind::End {
        let help = "write `verify φ on graphs`, or `verify invariant f on graphs`";
        cursor.expected("a formula or `invariant`", help);
    }
    let body = cursor.sentence_before_class();
    if cursor.eat_word("on").is_none() {
        cursor.expected("`on` and a class", HELP);
    }
    let class = match cursor.keyword() {
        _ if cursor.is_lost() => None,
        Some(Keyword::Structure(kind)) => {
            let error = syntax_error(cursor.bump(), format!("`{}` is not a class", kind.as_str()));
            cursor.lose(error.with_suggestion(&format!("{}s", kind.as_str())));
            None
        }
        _ => name(cursor, "a class", HELP),
    };
    if let Some(arguments) = class.and_then(|_| arguments(cursor)) {
        cursor.extras().arguments = arguments;
    }
    let bound = optional_bound(cursor, "write `verify φ on graphs up to 6`");
    Command::Prove { body, class, bound }
}

fn optional_bound(cursor: &mut Cursor, help: &str) -> Option<u64> {
    let is_bounded = matches!(cursor.spelling(0), "up" | "upto");
    is_bounded.then(|| up_to(cursor, help)).flatten()
}

/// `invariant f on RANGE up to 6`
fn invariance<'a>(cursor: &mut Cursor<'a, '_, '_>, source: &impl Rule<'a, Source>) -> Command {
    const HELP: &str = "write `verify invariant f on graphs up to 6`; the range may also be `structures` or a structure's name";
    let formula = invariant(cursor, HELP);
    word(cursor, "on", HELP);
    let range = if let Some(Keyword::Structure(kind)) = cursor.keyword() {
        let span = cursor.bump();
        let meant = if kind == StructureKind::Graph {
            "graphs"
        } else {
            "structures"
        };
        let error = syntax_error(span, format!("`{}` is not a range", kind.as_str()));
        cursor.lose(error.with_suggestion(meant));
        Some(span)
    } else {
        subject(cursor, source, "a range", HELP)
    };
    Command::Verify {
        formula,
        range,
        bound: optional_bound(cursor, HELP),
    }
}

pub(super) fn assume(cursor: &mut Cursor) -> Command {
    let formula = invariant(cursor, "write `assume invariant f`");
    Command::Assume { formula }
}

pub(super) fn find(cursor: &mut Cursor) -> Command {
    const HELP: &str = "write `find graph up to 8 |= φ`; the kind may also be `digraph`, `poset`, `structure` or `word`";
    let kind = match cursor.keyword() {
        Some(Keyword::Structure(kind)) => {
            cursor.bump();
            Some(kind)
        }
        _ => {
            cursor.expected("a kind of structure", HELP);
            None
        }
    };
    let bound = up_to(cursor, HELP);
    if cursor.is_lost() {
        cursor.skip_until(|kind| kind == Kind::Models);
    }
    models(cursor, HELP);
    let body = cursor.formula(0);
    Command::Find { kind, bound, body }
}

pub(super) fn distinguish<'a>(
    cursor: &mut Cursor<'a, '_, '_>,
    source: &impl Rule<'a, Source>,
) -> Command {
    const HELP: &str = "write `distinguish A B up to 4`";
    let [left, right] = [(); 2].map(|()| subject(cursor, source, "the name of a structure", HELP));
    let bound = up_to(cursor, HELP);
    Command::Distinguish { left, right, bound }
}

/// Whether `for x in`, `expect`, or the `on` or `up to` of a `verify` stands `ahead`, in a place where a
/// formula may have ended.
pub(super) fn starts_clause(cursor: &mut Cursor, ahead: usize) -> bool {
    let next = cursor.kind(ahead + 1);
    let starts = match cursor.spelling(ahead) {
        "for" => next.is_name_like(),
        "expect" => matches!(next, Kind::Bool(_) | Kind::End) || next.starts_term(),
        "on" => return cursor.awaits_class(),
        "up" => return cursor.awaits_class() && cursor.spelling(ahead + 1) == "to",
        _ => false,
    };
    starts && cursor.is_in_command()
}

/// The `for` and the `expect` that may end a command.
pub(super) fn clauses<'a>(cursor: &mut Cursor<'a, '_, '_>, source: &impl Rule<'a, Source>) {
    if cursor.eat_word("for").is_some() {
        cursor.extras().repetition = repetition(cursor, source);
    }
    if cursor.eat_word("expect").is_some() {
        const HELP: &str =
            "write a number, `true`, `false`, `none`, `proved`, `bounded` or `refuted`";
        let value = match cursor.kind(0) {
            Kind::Bool(value) => Some(Expectation::Truth(cursor.bump(), value)),
            _ => term(cursor).map(Expectation::Term),
        };
        if value.is_none() {
            cursor.expected("a value", HELP);
        }
        cursor.extras().expectation = value;
    }
    if matches!(cursor.spelling(0), "for" | "expect") {
        let error = syntax_error(
            cursor.token(0).span,
            "a command has at most one `for`, and after that at most one `expect`",
        );
        cursor.lose(error);
    }
}

/// What follows `for`.
fn repetition<'a>(
    cursor: &mut Cursor<'a, '_, '_>,
    source: &impl Rule<'a, Source>,
) -> Option<(Span, Repetition)> {
    const HELP: &str = "write `for n in 3..8` for numbers, or `for G in A, B, C` for structures";
    let variable = name(cursor, "a name", HELP)?;
    sign(cursor, Kind::In, "in", &[Kind::EQUAL], HELP);
    let (first, second) = (cursor.kind(0), cursor.kind(1));
    let is_range = matches!(first, Kind::Number | Kind::OpenParen)
        || second == Kind::DotDot
        || second.arithmetic().is_some();
    if is_range {
        return Some((variable, Repetition::Range(range(cursor, HELP))));
    }
    let mut sources = Vec::new();
    loop {
        sources.push(cursor.run(source).unwrap_or_else(|| {
            cursor.expected("a structure", HELP);
            Source {
                span: Span::at(cursor.previous().end),
                kind: SourceKind::Error,
            }
        }));
        if cursor.eat(Kind::Comma).is_none() {
            return Some((variable, Repetition::Sources(sources)));
        }
    }
}

fn name(cursor: &mut Cursor, what: &str, help: &str) -> Option<Span> {
    let name = cursor.name();
    if name.is_none() {
        cursor.expected(what, help);
    }
    name
}

/// A word that is special only here.
fn word(cursor: &mut Cursor, word: &str, help: &str) {
    if cursor.eat_word(word).is_some() {
        return;
    }
    let error = cursor.absence(&format!("`{word}`")).with_help(help);
    if cursor.kind(0) == Kind::Name && nearest(cursor.spelling(0), [word]).is_some() {
        let span = cursor.bump();
        cursor.slip(error.with_replacement(span, word));
    } else {
        cursor.lose(error);
    }
}
