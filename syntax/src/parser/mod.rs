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

use std::panic::resume_unwind;
use std::thread;

use chumsky::Parser;

use crate::ast::{Comment, Item, ItemKind, StatementKind};
use crate::lexer::{Lexed, lex};
use crate::token::Token;
use crate::{Diagnostic, Span, Text};
use cursor::State;

/// From this many items on, a second thread saves more than it costs.
const MANY_ITEMS: usize = 400;

/// Enough for the deepest item that the language allows.
const HELPER_STACK: usize = 16 << 20;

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
        mut diagnostics,
    } = lex(text);
    let (mut items, more) = parse_in_halves(text, &boundary::split(text, &tokens));
    diagnostics.extend(more);
    let mut previous_end = 0;
    for item in &mut items {
        item.doc = doc_comment(text, &comments, Span::new(previous_end, item.span.start));
        previous_end = item.span.end;
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Parsed {
        items,
        comments,
        diagnostics,
        text: text.to_owned(),
        tokens,
    }
}

/// The items of these runs of tokens, and their errors. The second half of a long file gets a thread.
fn parse_in_halves(text: &str, runs: &[&[Token]]) -> (Vec<Item>, Vec<Diagnostic>) {
    let (first, second) = runs.split_at(runs.len() / 2);
    let alone = || {
        let mut state = State::new(text);
        (parse_runs(second, &mut state), state.diagnostics)
    };
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(HELPER_STACK);
        let helper = (runs.len() >= MANY_ITEMS).then(|| builder.spawn_scoped(scope, alone));
        let mut state = State::new(text);
        let mut items = parse_runs(first, &mut state);
        match helper {
            Some(Ok(helper)) if !state.has_history() => {
                let (later, errors) = helper.join().unwrap_or_else(|panic| resume_unwind(panic));
                items.extend(later);
                state.diagnostics.extend(errors);
            }
            _ => items.extend(parse_runs(second, &mut state)),
        }
        (items, state.diagnostics)
    })
}

fn parse_runs<'a>(runs: &[&'a [Token]], state: &mut State<'a>) -> Vec<Item> {
    let grammar = item::items().boxed();
    let mut items = Vec::with_capacity(runs.len());
    for &run in runs {
        state.tokens = run;
        let parsed = grammar.parse_with_state(run, state).into_output();
        items.extend(parsed.into_iter().flatten());
    }
    items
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
