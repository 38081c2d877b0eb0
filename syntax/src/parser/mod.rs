//! Turns text into a syntax tree, whatever the text.
//!
//! The tokens are first cut into items, and each item is parsed alone, so no fault reaches the next.
//! The grammar never backtracks: a rule fails only before its first token, and from then on reports
//! what is wrong and returns what it has. That makes chumsky's own errors needless, and they are
//! the zero-sized kind.

mod atom;
mod binder;
mod boundary;
mod command;
mod cursor;
mod formula;
mod item;
mod lookahead;
mod quantifier;
mod rule;
mod structure;
mod term;

use chumsky::Parser;

use crate::ast::{Comment, Item, ItemKind, StatementKind};
use crate::lexer::{Lexed, lex};
use crate::token::Token;
use crate::{Diagnostic, Span, Text};
use cursor::State;

/// A file's text with its syntax tree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The items, in source order. Every token is in one.
    pub items: Vec<Item>,
    /// The comments, in source order.
    pub comments: Vec<Comment>,
    /// The errors, in source order, all in [`FileId::ROOT`](crate::FileId::ROOT).
    /// [`resolve`](crate::resolve) repeats them under the right file.
    pub diagnostics: Vec<Diagnostic>,
    text: String,
    tokens: Vec<Token>,
}

impl Parsed {
    /// The text that was parsed.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn tokens_in(&self, span: Span) -> &[Token] {
        let before = |offset| {
            self.tokens
                .partition_point(|token| token.span.start < offset)
        };
        &self.tokens[before(span.start)..before(span.end)]
    }

    /// The path of each `import`.
    pub fn imports(&self) -> impl Iterator<Item = &Text> {
        self.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Import(path) => path.as_ref(),
            _ => None,
        })
    }

    /// The arguments of each `R = load("…")`.
    pub fn loaded_relations(&self) -> impl Iterator<Item = &crate::Load> {
        let statements = self.items.iter().flat_map(|item| match &item.kind {
            ItemKind::Structure(structure) => structure.body.as_slice(),
            _ => &[],
        });
        statements.filter_map(|statement| match &statement.kind {
            StatementKind::LoadedRelation(_, _, load) => Some(load),
            _ => None,
        })
    }
}

/// Parses one file.
pub fn parse(text: &str) -> Parsed {
    let mut parsed = parse_without_advice(text);
    crate::advice::advise(&mut parsed);
    parsed
}

/// The same with the errors as the grammar finds them, whatever notation was meant.
pub(crate) fn parse_without_advice(text: &str) -> Parsed {
    let Lexed {
        tokens,
        comments,
        diagnostics,
    } = lex(text);
    let grammar = item::items().boxed();
    let mut state = State::new(text, diagnostics);
    let mut items: Vec<Item> = Vec::new();
    for run in boundary::split(text, &tokens) {
        state.tokens = run;
        items.extend(
            grammar
                .parse_with_state(run, &mut state)
                .into_output()
                .into_iter()
                .flatten(),
        );
    }
    let mut previous_end = 0;
    for item in &mut items {
        item.doc = doc_comment(text, &comments, Span::new(previous_end, item.span.start));
        previous_end = item.span.end;
    }
    let mut diagnostics = std::mem::take(&mut state.diagnostics);
    drop((grammar, state));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Parsed {
        items,
        comments,
        diagnostics,
        text: text.to_owned(),
        tokens,
    }
}

fn doc_comment(text: &str, comments: &[Comment], gap: Span) -> Option<Text> {
    let before = |offset| comments.partition_point(|comment| comment.span.start < offset);
    let between = &comments[before(gap.start)..before(gap.end)];
    let docs = || between.iter().filter(|comment| comment.is_doc);
    let span = docs().next()?.span.to(docs().next_back()?.span);
    let lines: Vec<_> = docs()
        .map(|comment| &text[comment.span.range()]["///".len()..])
        .map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end())
        .collect();
    Some(Text {
        value: lines.join("\n"),
        span,
    })
}
