//! A rule's view of the item being parsed: the tokens around it, and the two ways to report a fault.
//!
//! After a *slip* the parser knows what was meant, and carries on as if that were written. Once it
//! is *lost* it only guesses, so it reports nothing more in that item.

use chumsky::input::{Checkpoint, Cursor as Position, InputRef};
use chumsky::inspector::Inspector;
use chumsky::prelude::*;
use rustc_hash::FxHashSet;

use super::formula::formula;
use crate::ast::{Compound, Expr, ExprKind, Extras, Item, ItemKind, Term};
use crate::lexer::{starts_name, syntax_error, unquote};
use crate::token::{Kind, Token};
use crate::{Code, Diagnostic, FileId, Keyword, MAX_NESTING, Span, Text};

pub(super) type Tokens<'a> = &'a [Token];
pub(super) type Extra<'a> = extra::Full<EmptyErr, State<'a>, ()>;

pub(super) struct State<'a> {
    text: &'a str,
    /// The tokens being parsed, never none.
    pub(super) tokens: Tokens<'a>,
    /// The grammar of formulas, which terms and formulas both have inside them.
    formula: Boxed<'a, 'a, Tokens<'a>, Expr, Extra<'a>>,
    depth: usize,
    /// The brackets of terms that are open.
    brackets: usize,
    extras: Option<Box<Extras>>,
    awaits_class: bool,
    /// Reserved words reported as names in this item.
    misused: FxHashSet<&'a str>,
    /// Reserved words reported as the names of declarations, and so not again at each use.
    declared: FxHashSet<&'a str>,
    faulty: bool,
    guessed_from: Option<usize>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl<'a> State<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            tokens: &[],
            formula: formula().boxed(),
            depth: 0,
            brackets: 0,
            extras: None,
            awaits_class: false,
            misused: FxHashSet::default(),
            declared: FxHashSet::default(),
            faulty: false,
            guessed_from: None,
            diagnostics: Vec::new(),
        }
    }

    /// Whether the items so far change how later ones are parsed.
    pub(super) fn has_history(&self) -> bool {
        !self.declared.is_empty()
    }

    /// The bytes of a run of tokens. An empty run lies at the end of the token before it.
    pub(super) fn bytes(&self, run: SimpleSpan) -> Span {
        let end = self.tokens[run.end.saturating_sub(1)].span.end;
        let start = if run.start < run.end {
            self.tokens[run.start].span.start
        } else {
            end
        };
        Span::new(start, end)
    }
}

impl<'a> Inspector<'a, Tokens<'a>> for State<'a> {
    type Checkpoint = ();

    fn on_token(&mut self, _: &Token) {}
    fn on_save<'p>(&self, _: &Position<'a, 'p, Tokens<'a>>) {}
    fn on_rewind<'p>(&mut self, _: &Checkpoint<'a, 'p, Tokens<'a>, ()>) {}
}

pub(super) struct Cursor<'a: 'p, 'p, 'c>(
    pub(super) &'c mut InputRef<'a, 'p, Tokens<'a>, Extra<'a>>,
);

impl<'a> Cursor<'a, '_, '_> {
    /// Parses one item from a clean slate, if any token is left.
    pub(super) fn item(&mut self, parse: impl FnOnce(&mut Self) -> ItemKind) -> Option<Item> {
        let (start, tokens) = (self.position(), self.rest());
        let keyword_span = tokens.first()?.span;
        let kind = parse(self);
        let own = &tokens[..self.position() - start];
        let span = keyword_span.to(self.previous());
        let state = self.0.state();
        state.misused.clear();
        let faulty = std::mem::take(&mut state.faulty) || own.iter().any(|token| token.misspelt);
        Some(Item {
            span,
            keyword_span,
            doc: None,
            kind,
            faulty,
            guessed_from: state.guessed_from.take(),
            extras: state.extras.take(),
        })
    }

    pub(super) fn extras(&mut self) -> &mut Extras {
        self.0.state().extras.get_or_insert_default()
    }

    /// Whether the item is a command, which may end with `for` or `expect`.
    pub(super) fn is_in_command(&mut self) -> bool {
        !matches!(
            self.0.state().tokens[0].kind,
            Kind::Keyword(Keyword::Formula | Keyword::Structure(_))
        )
    }

    /// Parses the sentence of a `verify φ on CLASS`.
    pub(super) fn sentence_before_class(&mut self) -> Expr {
        self.0.state().awaits_class = true;
        let sentence = self.formula(0);
        self.0.state().awaits_class = false;
        sentence
    }

    /// Whether such a sentence is being parsed, which `on` may end.
    pub(super) fn awaits_class(&mut self) -> bool {
        self.0.state().awaits_class
    }

    fn position(&self) -> usize {
        *self.0.cursor().inner()
    }

    pub(super) fn rest(&mut self) -> Tokens<'a> {
        let position = self.position();
        &self.0.state().tokens[position..]
    }

    pub(super) fn token(&mut self, ahead: usize) -> Token {
        match self.rest().get(ahead) {
            Some(token) => *token,
            None => {
                let end = self.0.state().tokens.last().map_or(0, |last| last.span.end);
                Token {
                    kind: Kind::End,
                    span: Span::at(end),
                    starts_line: false,
                    misspelt: false,
                }
            }
        }
    }

    pub(super) fn kind(&mut self, ahead: usize) -> Kind {
        self.rest().get(ahead).map_or(Kind::End, |token| token.kind)
    }

    /// The last token consumed.
    pub(super) fn previous(&mut self) -> Span {
        let position = self.position();
        self.0.state().tokens[position.saturating_sub(1)].span
    }

    pub(super) fn source(&mut self) -> &'a str {
        self.0.state().text
    }

    pub(super) fn text(&mut self, span: Span) -> &'a str {
        &self.source()[span.range()]
    }

    /// The text of a token ahead.
    pub(super) fn spelling(&mut self, ahead: usize) -> &'a str {
        let span = self.token(ahead).span;
        self.text(span)
    }

    pub(super) fn bump(&mut self) -> Span {
        let span = self.token(0).span;
        self.0.skip();
        span
    }

    pub(super) fn eat(&mut self, kind: Kind) -> Option<Span> {
        (self.kind(0) == kind).then(|| self.bump())
    }

    /// Takes a word that is special only here.
    pub(super) fn eat_word(&mut self, word: &str) -> Option<Span> {
        (self.spelling(0) == word).then(|| self.bump())
    }

    pub(super) fn skip_until(&mut self, stop: impl Fn(Kind) -> bool) {
        while self.kind(0) != Kind::End && !stop(self.kind(0)) {
            self.bump();
        }
    }

    pub(super) fn run<T>(&mut self, rule: &impl Parser<'a, Tokens<'a>, T, Extra<'a>>) -> Option<T> {
        let start = self.0.save();
        let output = self.0.parse(rule).ok();
        if output.is_none() {
            self.0.rewind(start);
        }
        output
    }

    /// Parses `levels` deeper. If that is too deep, gives up on the rest of the item instead.
    pub(super) fn nested<T>(
        &mut self,
        levels: usize,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.0.state().depth + levels > MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} levels deep");
            let error = Diagnostic::error(Code::Limit, FileId::ROOT, self.previous(), message).with_help(
                "each parenthesis, `!`, `->`, bound name and source is a level; give a part its own declaration",
            );
            self.lose(error);
            self.skip_until(|_| false);
            return None;
        }
        self.0.state().depth += levels;
        let output = parse(self);
        self.0.state().depth -= levels;
        output
    }

    /// Parses what stands between the brackets of a term. The outermost two pairs are no
    /// levels, so that `card({0, 1})` is allowed at the greatest depth too.
    pub(super) fn inside_term<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        const FREE: usize = 2;
        let levels = usize::from(self.0.state().brackets >= FREE);
        self.0.state().brackets += 1;
        let output = self.nested(levels, parse);
        self.0.state().brackets -= 1;
        output
    }

    /// Parses a formula, `levels` deeper. Where there is none, it reports that and gives an error node.
    pub(super) fn formula(&mut self, levels: usize) -> Expr {
        let grammar = self.0.state().formula.clone();
        self.nested_formula(levels, &grammar)
    }

    /// The same with the part of the grammar that is `inner`.
    pub(super) fn nested_formula(
        &mut self,
        levels: usize,
        inner: &impl Parser<'a, Tokens<'a>, Expr, Extra<'a>>,
    ) -> Expr {
        self.nested(levels, |cursor| cursor.run(inner))
            .unwrap_or_else(|| Expr {
                span: Span::at(self.previous().end),
                kind: ExprKind::Error(Vec::new()),
            })
    }

    /// A term that runs from `start` to the last token consumed.
    pub(super) fn compound(&mut self, start: Span, compound: Compound) -> Term {
        Term::Compound(start.to(self.previous()), Box::new(compound))
    }

    /// Stands in for a term that is missing, after that has been reported.
    pub(super) fn no_term(&mut self) -> Term {
        Term::Compound(Span::at(self.previous().end), Box::new(Compound::Error))
    }

    pub(super) fn is_lost(&mut self) -> bool {
        self.0.state().guessed_from.is_some()
    }

    pub(super) fn slip(&mut self, error: Diagnostic) {
        if !self.is_lost() {
            self.0.state().faulty = true;
            self.0.state().diagnostics.push(error);
        }
    }

    /// Reports `error`, unless the next token is itself the fault.
    pub(super) fn lose(&mut self, error: Diagnostic) {
        if !self.is_lost() {
            let token = self.token(0);
            let error = bad_token(token, self.text(token.span)).unwrap_or(error);
            self.slip(error);
            self.0.state().guessed_from = Some(self.previous().start);
        }
    }

    /// The error that `what` is not next. At the end of an item it lies on the last token.
    pub(super) fn absence(&mut self, what: &str) -> Diagnostic {
        let (token, previous) = (self.token(0), self.previous());
        let after = self.quote(previous);
        if token.kind == Kind::End {
            return syntax_error(previous, format!("expected {what} after {after}"));
        }
        let found = self.quote(token.span);
        syntax_error(
            token.span,
            format!("expected {what} after {after}, found {found}"),
        )
    }

    pub(super) fn expected(&mut self, what: &str, help: &str) {
        if !self.is_lost() {
            let error = self.absence(what).with_help(help);
            self.lose(error);
        }
    }

    /// A token in backticks, shortened if it is long.
    pub(super) fn quote(&mut self, span: Span) -> String {
        let text = self.text(span);
        match text.char_indices().nth(40) {
            Some((cut, _)) => format!("`{}…`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }

    /// Takes the bracket that matches `opener`. `instead` says what else could have come.
    pub(super) fn close(&mut self, opener: Token, instead: &str) {
        let (closer, sign) = closer_of(opener.kind);
        if self.eat(closer).is_some() || self.is_lost() {
            return;
        }
        let all = self.0.state().tokens;
        let count = |kind| all.iter().filter(|token| token.kind == kind).count();
        let mut open = 1_usize;
        let closed_later = self.rest().iter().any(|token| {
            open += usize::from(token.kind == opener.kind);
            open -= usize::from(token.kind == closer);
            open == 0
        });
        let is_balanced = count(opener.kind) <= count(closer);
        let next = self.kind(0);
        let error = if closed_later && (is_balanced || !next.is_connective()) {
            self.absence(&format!("{instead} or `{sign}`"))
        } else {
            let (previous, opening) = (self.previous(), self.text(opener.span));
            let error = syntax_error(
                previous,
                format!("unclosed `{opening}`: a `{sign}` is missing"),
            );
            match next {
                Kind::End => error.with_insertion(previous.end, sign),
                _ => error,
            }
        };
        self.lose(error.with_label(FileId::ROOT, opener.span, "opened here"));
    }

    /// Takes a name, or a reserved word in the place of one.
    pub(super) fn name(&mut self) -> Option<Span> {
        let kind = self.kind(0);
        if kind == Kind::Name {
            return Some(self.bump());
        }
        kind.is_name_like().then(|| self.reserved_name())
    }

    /// Takes the name that an item declares, where any word at all is meant as one.
    pub(super) fn declared_name(&mut self) -> Option<Span> {
        let word = self.spelling(0);
        if self.kind(0) == Kind::Name || !word.starts_with(starts_name) {
            return self.eat(Kind::Name);
        }
        let span = self.reserved_name();
        self.0.state().declared.insert(word);
        Some(span)
    }

    fn reserved_name(&mut self) -> Span {
        let span = self.bump();
        let word = self.text(span);
        let state = self.0.state();
        state.faulty = true;
        if !state.declared.contains(word) && state.misused.insert(word) {
            let error = syntax_error(span, format!("`{word}` is a reserved word"));
            self.slip(error.with_help(format!("choose another name, such as `{word}'`")));
        }
        span
    }

    /// Takes a number that is meant as a quantity.
    pub(super) fn quantity(&mut self) -> Option<u64> {
        let span = self.eat(Kind::Number)?;
        Some(self.text(span).parse().unwrap_or_else(|_| {
            let error =
                Diagnostic::error(Code::Limit, FileId::ROOT, span, "this number is too large");
            self.slip(error.with_help(format!("the largest is {}", u64::MAX)));
            u64::MAX
        }))
    }

    pub(super) fn string(&mut self) -> Option<Text> {
        let span = self.eat(Kind::String)?;
        Some(Text {
            value: unquote(self.text(span)),
            span,
        })
    }

    /// Takes a number or a string that is meant as the name of an element.
    pub(super) fn literal(&mut self) -> Option<Text> {
        let Some(span) = self.eat(Kind::Number) else {
            return self.string();
        };
        let digits = self.text(span).trim_start_matches('0');
        let value = if digits.is_empty() { "0" } else { digits }.to_owned();
        Some(Text { value, span })
    }

    pub(super) fn keyword(&mut self) -> Option<Keyword> {
        match self.kind(0) {
            Kind::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }
}

pub(super) fn closer_of(opener: Kind) -> (Kind, &'static str) {
    match opener {
        Kind::OpenBrace => (Kind::CloseBrace, "}"),
        Kind::OpenBracket => (Kind::CloseBracket, "]"),
        Kind::OpenBar => (Kind::CloseBar, "|"),
        _ => (Kind::CloseParen, ")"),
    }
}

/// The error for a token that no rule accepts.
fn bad_token(token: Token, text: &str) -> Option<Diagnostic> {
    let Span { start, end } = token.span;
    Some(match token.kind {
        Kind::UnclosedString => syntax_error(token.span, "this string has no closing `\"`")
            .with_help("a string ends on the line where it starts"),
        Kind::UnclosedComment => syntax_error(
            Span::new(start, start + 2),
            "this comment has no closing `*/`",
        )
        .with_insertion(end, " */"),
        Kind::Unknown => {
            let shown = if text == "'" {
                text.to_owned()
            } else {
                text.escape_debug().to_string()
            };
            syntax_error(
                token.span,
                format!("the character `{shown}` has no meaning in Ordo"),
            )
            .with_help(
                "a formula is built with `!`, `&`, `|`, `->`, `<->`, `forall` and `exists`; the name of an element may hold any character inside double quotes",
            )
        }
        _ => return None,
    })
}
