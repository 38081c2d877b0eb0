//! The grammar of an item, from its keyword to whatever is left over, and of the short declarations.

use chumsky::prelude::*;

use super::binder::{BINDER_HELP, parameter};
use super::boundary::starts_stray_item;
use super::command::{assume, clauses, distinguish, find, query, verify};
use super::cursor::Cursor;
use super::rule::{Rule, always, list, required, rule, sign, token};
use super::structure::{definition, source};
use crate::ast::{Formula, Item, ItemKind, Structure};
use crate::lexer::syntax_error;
use crate::suggest::nearest;
use crate::token::Kind;
use crate::{Code, Diagnostic, Edit, FileId, Keyword, Span};

/// The items of one run of tokens: the first, and any after it that lack a keyword.
pub(super) fn items<'a>() -> impl Rule<'a, Vec<Item>> {
    let import = required(
        rule(|cursor| cursor.string()),
        "a path in double quotes",
        "write `import \"other.ordo\"`",
    )
    .map(ItemKind::Import);
    let (relations, constants) = (relations(), constants());
    let declaration = formula_declaration();
    let structure =
        declared_name("write `graph G = cycle(5)` or `graph G { a -- b }`").then(definition());
    let source = source().boxed();
    let kind = rule(move |cursor| {
        let keyword = keyword(cursor)?;
        let command = match keyword {
            Keyword::Import => return cursor.run(&import),
            Keyword::Relation => return cursor.run(&relations),
            Keyword::Constant => return cursor.run(&constants),
            Keyword::Formula => return cursor.run(&declaration),
            Keyword::Structure(kind) => {
                let (name, (source, body)) = cursor.run(&structure)?;
                let (body, body_span) = body.unzip();
                return Some(ItemKind::Structure(Structure {
                    kind,
                    name,
                    source,
                    body_span,
                    body: body.unwrap_or_default(),
                }));
            }
            Keyword::Assume => return Some(ItemKind::Command(keyword, assume(cursor))),
            Keyword::Check
            | Keyword::Assert
            | Keyword::List
            | Keyword::Count
            | Keyword::Minimize
            | Keyword::Maximize => query(cursor, keyword, &source),
            Keyword::Verify => verify(cursor, &source),
            Keyword::Find => find(cursor),
            Keyword::Distinguish => distinguish(cursor, &source),
        };
        clauses(cursor, &source);
        Some(ItemKind::Command(keyword, command))
    });
    let item = rule(move |cursor| {
        cursor.item(|cursor| {
            let kind = cursor.run(&kind).unwrap_or(ItemKind::Stray);
            leftover(cursor);
            kind
        })
    });
    item.repeated().collect()
}

/// The item's keyword, or the one that a misspelt word is meant as.
fn keyword(cursor: &mut Cursor) -> Option<Keyword> {
    if let Some(keyword) = cursor.keyword() {
        cursor.bump();
        return Some(keyword);
    }
    let (span, word) = (cursor.token(0).span, cursor.spelling(0));
    let error = syntax_error(
        span,
        format!(
            "{} does not start a declaration or a command",
            cursor.quote(span)
        ),
    );
    let meant = match word {
        "def" | "define" | "let" | "pred" | "predicate" | "sentence" => Some("formula"),
        "include" | "use" => Some("import"),
        "const" => Some("constant"),
        _ => nearest(word, Keyword::ALL.map(Keyword::as_str)),
    };
    let Some(keyword) = Keyword::ALL
        .into_iter()
        .find(|keyword| Some(keyword.as_str()) == meant)
    else {
        cursor.lose(error.with_help("start with a keyword such as `graph`, `formula` or `check`; a comment starts with `//`"));
        return None;
    };
    let error = error.with_suggestion(keyword.as_str());
    if cursor.kind(1) == Kind::End {
        cursor.lose(error);
        return None;
    }
    cursor.bump();
    cursor.slip(error);
    Some(keyword)
}

/// Takes the tokens after a complete item, unless they are an attempt at another.
fn leftover(cursor: &mut Cursor) {
    let (next, second) = (cursor.token(0), cursor.token(1));
    if next.kind == Kind::End
        || !cursor.is_lost() && starts_stray_item(cursor.source(), cursor.rest())
    {
        return;
    }
    let found = cursor.quote(next.span);
    let removal = |message: String| {
        syntax_error(next.span, message)
            .with_fix(format!("Remove {found}"), vec![Edit::new(next.span, "")])
    };
    match next.kind {
        Kind::Semicolon | Kind::Dot | Kind::Comma if second.kind == Kind::End => {
            cursor.slip(removal(format!(
                "no {found} is needed at the end of an item"
            )));
        }
        Kind::CloseParen | Kind::CloseBrace | Kind::CloseBracket => {
            cursor.lose(removal(format!("this {found} closes nothing")))
        }
        kind => {
            let help = match kind {
                Kind::Compare(_) => "only terms are compared; between formulas, write `<->`",
                Kind::Comma => "join two formulas with `&`",
                Kind::Dot => "a `.` follows only the variables of `forall` or `exists`",
                _ => {
                    "a new item starts with a keyword such as `formula` or `check`, and a comment with `//`"
                }
            };
            let error = syntax_error(
                next.span,
                format!("unexpected {found} after a complete item"),
            );
            cursor.lose(error.with_help(help));
        }
    }
    cursor.skip_until(|_| false);
}

fn declared_name<'a>(help: &'static str) -> impl Rule<'a, Option<Span>> {
    required(rule(|cursor| cursor.declared_name()), "a name", help)
}

/// One or more of `member`, with commas between them.
fn separated<'a, T: 'a>(member: impl Rule<'a, Option<T>>) -> impl Rule<'a, Vec<T>> {
    let forgotten = rule(|cursor| {
        let (previous, next) = (cursor.previous(), cursor.token(0));
        (next.kind == Kind::Name && !next.starts_line).then(|| {
            let error = syntax_error(
                next.span,
                format!("a `,` is missing before {}", cursor.quote(next.span)),
            );
            cursor.slip(error.with_insertion(previous.end, ","));
            next.span
        })
    });
    let further = token(Kind::Comma).or(forgotten).ignore_then(member.clone());
    member
        .then(further.repeated().collect::<Vec<_>>())
        .map(|(first, rest)| {
            first
                .into_iter()
                .chain(rest.into_iter().flatten())
                .collect()
        })
}

fn relations<'a>() -> impl Rule<'a, ItemKind> {
    const HELP: &str = "give each relation with its arity: `relation Red/1, R/3`";
    let arity = always(|cursor| {
        let Some(arity) = cursor.eat(Kind::Slash).map(|_| cursor.quantity()) else {
            cursor.expected("`/` and an arity", HELP);
            return None;
        };
        match arity {
            None => cursor.expected("an arity", HELP),
            Some(0) => {
                let error = Diagnostic::error(
                    Code::Arity,
                    FileId::ROOT,
                    cursor.previous(),
                    "a relation has at least one argument",
                );
                cursor.slip(error.with_help(
                    "for an element, write `constant s`; for a truth value, a `formula`",
                ));
            }
            Some(u64::MAX) => {}
            Some(arity) => return usize::try_from(arity).ok(),
        }
        None
    });
    separated(
        declared_name(HELP)
            .then(arity)
            .map(|(name, arity)| Some((name?, arity))),
    )
    .map(ItemKind::Relations)
    .boxed()
}

fn constants<'a>() -> impl Rule<'a, ItemKind> {
    separated(declared_name("write `constant s, t`"))
        .map(ItemKind::Constants)
        .boxed()
}

fn formula_declaration<'a>() -> impl Rule<'a, ItemKind> {
    const HELP: &str = "write `formula name = φ` or `formula name(x, X) = φ`";
    let head = declared_name(HELP)
        .then(list(Kind::OpenParen, rule(parameter), "a parameter", BINDER_HELP).or_not());
    rule(move |cursor| {
        let (name, params) = cursor.run(&head)?;
        let params = params.unwrap_or_default();
        let params_complete =
            !cursor.is_lost() && (!params.is_empty() || cursor.kind(0) != Kind::Name);
        if !sign(cursor, Kind::EQUAL, "=", &[Kind::Colon, Kind::Iff], HELP)
            && cursor.rest().iter().any(|token| token.kind == Kind::EQUAL)
            && !params_complete
        {
            cursor.skip_until(|kind| kind == Kind::EQUAL);
            cursor.bump();
        }
        let body = cursor.formula(params.len());
        Some(ItemKind::Formula(Formula {
            name,
            params,
            params_complete,
            body,
        }))
    })
    .boxed()
}
