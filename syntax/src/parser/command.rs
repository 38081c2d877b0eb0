//! The grammar of commands, after their keyword.

use chumsky::prelude::*;

use super::binder::binders;
use super::formula::nested_formula;
use super::rule::{Rule, always, required, rule, sign};
use crate::ast::{Command, Expr};
use crate::lexer::syntax_error;
use crate::suggest::nearest;
use crate::token::Kind;
use crate::{Keyword, Span, StructureKind};

fn models<'a>(help: &'static str) -> impl Rule<'a, bool> {
    always(move |cursor| {
        sign(
            cursor,
            Kind::Models,
            "|=",
            &[Kind::EQUAL, Kind::Colon, Kind::Or],
            help,
        )
    })
}

pub(super) fn query<'a>(formula: impl Rule<'a, Expr>, binds: bool) -> impl Rule<'a, Command> {
    let help = if binds {
        "the variables come first, as in `count x y where G |= E(x, y)`"
    } else {
        "name a structure, then the formula: `check G |= φ`"
    };
    let binders = binders();
    let subject = name("the name of a structure", help).then_ignore(models(help));
    rule(move |cursor| {
        let mut variables = Vec::new();
        if binds {
            variables = cursor.run(&binders)?;
            sign(
                cursor,
                Kind::Where,
                "where",
                &[Kind::In, Kind::Colon, Kind::Dot],
                help,
            );
        }
        if (cursor.kind(0), cursor.kind(1)) == (Kind::Name, Kind::OpenParen)
            && cursor.rest().iter().any(|token| token.kind == Kind::Models)
        {
            let error = syntax_error(
                cursor.token(0).span,
                "a command asks about a structure by its name",
            );
            cursor.lose(
                error.with_help("declare it first, as in `graph G = cycle(5)`, and write `G` here"),
            );
        }
        let structure = cursor.run(&subject)?;
        let body = nested_formula(cursor, variables.len(), &formula);
        Some(Command::Query {
            binders: variables,
            structure,
            body,
        })
    })
    .boxed()
}

fn up_to<'a>(help: &'static str) -> impl Rule<'a, Option<u64>> {
    let bound = required(rule(|cursor| cursor.quantity()), "a number", help);
    let words = rule(|cursor| cursor.eat_word("up")).ignore_then(word("`to`", help));
    required(words, "`up to` and a number", help).ignore_then(bound)
}

pub(super) fn verify<'a>() -> impl Rule<'a, Command> {
    const HELP: &str = "write `verify invariant f on graphs up to 6`; the range may also be `structures` or a structure's name";
    let range = rule(|cursor| {
        if let Some(Keyword::Structure(kind)) = cursor.keyword() {
            let span = cursor.bump();
            let meant = if kind == StructureKind::Graph {
                "graphs"
            } else {
                "structures"
            };
            let error = syntax_error(span, format!("`{}` is not a range", kind.as_str()));
            cursor.lose(error.with_suggestion(meant));
            return Some(span);
        }
        cursor.name()
    });
    let is_bounded = rule(|cursor| matches!(cursor.spelling(0), "up" | "upto").then_some(()));
    group((
        word("`invariant`", HELP).ignore_then(name("the name of a formula", HELP)),
        word("`on`", HELP).ignore_then(required(range, "a range", HELP)),
        is_bounded
            .ignore_then(up_to(HELP))
            .or_not()
            .map(Option::flatten),
    ))
    .map(|(formula, range, bound)| Command::Verify {
        formula,
        range,
        bound,
    })
    .boxed()
}

pub(super) fn assume<'a>() -> impl Rule<'a, Command> {
    const HELP: &str = "write `assume invariant f`";
    word("`invariant`", HELP)
        .ignore_then(name("the name of a formula", HELP))
        .map(|formula| Command::Assume { formula })
        .boxed()
}

pub(super) fn find<'a>(formula: impl Rule<'a, Expr>) -> impl Rule<'a, Command> {
    const HELP: &str =
        "write `find graph up to 8 |= φ`; the kind may also be `digraph`, `poset` or `structure`";
    let kind = rule(|cursor| match cursor.keyword()? {
        Keyword::Structure(kind) if kind != StructureKind::Word => {
            cursor.bump();
            Some(kind)
        }
        _ => None,
    });
    let resume = always(|cursor| {
        if cursor.is_lost() {
            cursor.skip_until(|kind| kind == Kind::Models);
        }
    });
    group((
        required(kind, "a kind of structure", HELP),
        up_to(HELP).then_ignore(resume).then_ignore(models(HELP)),
        formula,
    ))
    .map(|(kind, bound, body)| Command::Find { kind, bound, body })
    .boxed()
}

pub(super) fn distinguish<'a>() -> impl Rule<'a, Command> {
    const HELP: &str = "write `distinguish A B up to 4`";
    let structure = name("the name of a structure", HELP);
    group((structure.clone(), structure, up_to(HELP)))
        .map(|(left, right, bound)| Command::Distinguish { left, right, bound })
        .boxed()
}

fn name<'a>(what: &'static str, help: &'static str) -> impl Rule<'a, Option<Span>> {
    required(rule(|cursor| cursor.name()), what, help)
}

/// A word that is special only here. `what` is the word in backticks.
fn word<'a>(what: &'static str, help: &'static str) -> impl Rule<'a, ()> {
    let word = what.trim_matches('`');
    always(move |cursor| {
        if cursor.eat_word(word).is_some() {
            return;
        }
        let error = cursor.absence(what).with_help(help);
        if cursor.kind(0) == Kind::Name && nearest(cursor.spelling(0), [word]).is_some() {
            let span = cursor.bump();
            cursor.slip(error.with_replacement(span, word));
        } else {
            cursor.lose(error);
        }
    })
}
