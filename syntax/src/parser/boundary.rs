//! Decides where items begin, before any is parsed.
//!
//! In sound text every keyword starts an item, but for the kind after `find`. In broken text a
//! keyword may be someone's idea of a name, so one that does not look like the head of an item is
//! judged by its neighbours and its place on the line.

use crate::Keyword;
use crate::lexer::{BYTE_ORDER_MARK, LINE_BREAKS};
use crate::token::{Kind, Token};

/// Cuts `tokens` into runs, none empty, each of which holds at most one keyword that starts an item.
pub(super) fn split<'a>(text: &str, tokens: &'a [Token]) -> Vec<&'a [Token]> {
    let mut runs = Vec::new();
    let (mut start, mut braces) = (0, 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::OpenBrace => braces += 1,
            Kind::CloseBrace => braces = braces.saturating_sub(1),
            Kind::Keyword(keyword) if index > 0 => {
                let after = &tokens[index + 1..];
                if is_head(text, keyword, after)
                    || !is_inside(text, &tokens[index - 1], token, after, braces > 0)
                {
                    runs.push(&tokens[start..index]);
                    (start, braces) = (index, 0);
                }
            }
            _ => {}
        }
    }
    if start < tokens.len() {
        runs.push(&tokens[start..]);
    }
    runs
}

/// Whether the tokens that follow a complete item are an attempt at a new one, with no keyword.
pub(super) fn starts_stray_item(text: &str, tokens: &[Token]) -> bool {
    let Some(token) = tokens.first().filter(|token| token.starts_line) else {
        return false;
    };
    let next = tokens.get(1);
    match (token.kind, kind_at(tokens, 1)) {
        (Kind::UnclosedComment, _) => true,
        (
            Kind::Name,
            Kind::Name | Kind::String | Kind::Keyword(_) | Kind::SortWord(_) | Kind::Models,
        ) => true,
        _ if !is_at_margin(text, token) => false,
        (Kind::Name, second) => {
            next.is_none_or(|next| next.starts_line)
                || second.is_quantifier()
                || matches!(second, Kind::Not | Kind::Bool(_))
                || is_definition(tokens)
        }
        (Kind::OpenBrace | Kind::Percent, _) => true,
        _ => false,
    }
}

/// Whether `tokens` start as `f(x, y) = …` or `G = cycle(5)` do. `x = y` does not.
fn is_definition(tokens: &[Token]) -> bool {
    let is_parameter =
        |token: &&Token| matches!(token.kind, Kind::Name | Kind::SortWord(_) | Kind::Comma);
    match kind_at(tokens, 1) {
        Kind::OpenParen => {
            let closer = 2 + tokens[2..].iter().take_while(is_parameter).count();
            (kind_at(tokens, closer), kind_at(tokens, closer + 1))
                == (Kind::CloseParen, Kind::EQUAL)
        }
        Kind::EQUAL => kind_at(tokens, 2) != Kind::Name || kind_at(tokens, 3) == Kind::OpenParen,
        _ => false,
    }
}

fn is_at_margin(text: &str, token: &Token) -> bool {
    let before = &text[..token.span.start];
    before.ends_with(LINE_BREAKS) || before.ends_with(BYTE_ORDER_MARK)
}

fn kind_at(tokens: &[Token], index: usize) -> Kind {
    tokens.get(index).map_or(Kind::End, |token| token.kind)
}

/// Whether `after` goes on as an item with this keyword does.
fn is_head(text: &str, keyword: Keyword, after: &[Token]) -> bool {
    let (first, second) = (kind_at(after, 0), kind_at(after, 1));
    let named = first == Kind::Name;
    let spelling = |token: &Token| &text[token.span.range()];
    match keyword {
        Keyword::Import => first == Kind::String,
        Keyword::Relation => named && second == Kind::Slash,
        Keyword::Constant => named && matches!(second, Kind::Comma | Kind::Keyword(_) | Kind::End),
        Keyword::Structure(_) => named && matches!(second, Kind::EQUAL | Kind::OpenBrace),
        Keyword::Formula => named && matches!(second, Kind::EQUAL | Kind::OpenParen),
        Keyword::Check | Keyword::Assert => {
            named && matches!(second, Kind::Models | Kind::OpenParen)
                || (first, second) == (Kind::String, Kind::Models)
        }
        Keyword::List | Keyword::Count | Keyword::Minimize | Keyword::Maximize => {
            let binds =
                |token: &&Token| matches!(token.kind, Kind::Name | Kind::SortWord(_) | Kind::Comma);
            let binders = after.iter().take_while(binds).count();
            let next = kind_at(after, binders);
            let has_range = matches!(keyword, Keyword::Minimize | Keyword::Maximize)
                && (binders, next) == (1, Kind::In);
            binders > 0
                && first != Kind::Comma
                && (has_range || matches!(next, Kind::Where | Kind::OpenBracket))
        }
        Keyword::Verify | Keyword::Assume if named && spelling(&after[0]) == "invariant" => true,
        Keyword::Verify => {
            let mut own = after
                .iter()
                .take_while(|it| !matches!(it.kind, Kind::Keyword(_)));
            first.starts_formula() && own.any(|it| spelling(it) == "on")
        }
        Keyword::Assume => false,
        Keyword::Find => {
            matches!(first, Kind::Keyword(Keyword::Structure(_)))
                && second == Kind::Name
                && spelling(&after[1]) == "up"
        }
        Keyword::Distinguish => {
            matches!(first, Kind::Name | Kind::String)
                && matches!(second, Kind::Name | Kind::String | Kind::OpenParen)
        }
    }
}

/// Whether a keyword that is no clear head belongs to the item before it.
fn is_inside(
    text: &str,
    previous: &Token,
    token: &Token,
    after: &[Token],
    in_braces: bool,
) -> bool {
    if previous.kind == Kind::Keyword(Keyword::Find)
        && matches!(token.kind, Kind::Keyword(Keyword::Structure(_)))
    {
        return true;
    }
    let next = kind_at(after, 0);
    let continued = next.is_infix()
        || next.is_connective()
        || matches!(
            next,
            Kind::Dot
                | Kind::Comma
                | Kind::Where
                | Kind::DashDash
                | Kind::OpenParen
                | Kind::CloseParen
                | Kind::CloseBrace
                | Kind::CloseBracket
        );
    if token.starts_line {
        return continued && !is_at_margin(text, token);
    }
    let awaited = match previous.kind {
        Kind::Name => matches!(&text[previous.span.range()], "on" | "invariant"),
        Kind::Number
        | Kind::String
        | Kind::Bool(_)
        | Kind::CloseParen
        | Kind::CloseBrace
        | Kind::CloseBracket
        | Kind::CloseBar
        | Kind::EmptySet
        | Kind::Semicolon => false,
        _ => true,
    };
    awaited || continued || in_braces
}
