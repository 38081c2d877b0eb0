//! Looks at the tokens ahead without taking them, where the first does not tell what they are.
//!
//! `(A ∩ B) = C` starts as `(p & q)` does, and `∀x y. φ` as `∀x y ∈ X` does. A look goes no further
//! than the brackets that it meets, so a token is looked at once for each level of nesting around it.

use super::cursor::{Cursor, Tokens};
use crate::Operator;
use crate::token::Kind;

/// The rest of an item. Positions count from its next token.
#[derive(Clone, Copy)]
pub(super) struct Ahead<'a> {
    text: &'a str,
    tokens: Tokens<'a>,
}

impl<'a> Ahead<'a> {
    /// Once the parser is lost, brackets may never close, so it looks only a short way.
    pub(super) fn of(cursor: &mut Cursor<'a, '_, '_>) -> Self {
        const SHORT: usize = 32;
        let mut tokens = cursor.rest();
        if cursor.is_lost() {
            tokens = &tokens[..tokens.len().min(SHORT)];
        }
        let text = cursor.source();
        Self { text, tokens }
    }

    pub(super) fn kind(self, at: usize) -> Kind {
        self.tokens.get(at).map_or(Kind::End, |token| token.kind)
    }

    /// Whether no space stands between this token and the one before it.
    pub(super) fn is_attached(self, at: usize) -> bool {
        matches!(self.tokens.get(at - 1..=at), Some([left, right]) if left.span.end == right.span.start)
    }

    /// The operator at a place where a term has just ended. A word is one only if a term follows it.
    pub(super) fn operator(self, at: usize) -> Option<Operator> {
        let token = self.tokens.get(at)?;
        match token.kind {
            Kind::SetOperator(operator) => Some(operator),
            Kind::Name if self.kind(at + 1).starts_term() => match &self.text[token.span.range()] {
                "inter" => Some(Operator::Intersection),
                "union" => Some(Operator::Union),
                "minus" => Some(Operator::Difference),
                _ => None,
            },
            kind => kind.arithmetic(),
        }
    }

    /// The position after the bracket that closes the one at `at`, or else the end.
    pub(super) fn after_group(self, at: usize) -> usize {
        let mut open = 0_usize;
        for (index, token) in self.tokens.iter().enumerate().skip(at) {
            open += usize::from(token.kind.is_opener());
            open = open.saturating_sub(usize::from(token.kind.is_closer()));
            if open == 0 {
                return index + 1;
            }
        }
        self.tokens.len().max(at + 1)
    }

    /// The position after the name at `at`, with its index or range if it has one.
    pub(super) fn after_name(self, at: usize) -> usize {
        match self.kind(at + 1) {
            Kind::OpenBracket if self.is_attached(at + 1) => self.after_group(at + 1),
            _ => at + 1,
        }
    }

    /// The position after the term or the range that starts at `at`.
    pub(super) fn after_term(self, mut at: usize) -> usize {
        while self.kind(at).starts_term() {
            at = match self.kind(at) {
                Kind::Name => self.after_name(at),
                _ => self.after_group(at),
            };
            let goes_on = self.kind(at) == Kind::DotDot && self.kind(at + 1).starts_term();
            if self.operator(at).is_none() && !goes_on {
                break;
            }
            at += 1;
        }
        at
    }

    /// If the parentheses at `at` hold nothing but terms, the position after them.
    pub(super) fn after_terms_in_parentheses(self, mut at: usize) -> Option<usize> {
        let mut open = 0_usize;
        loop {
            match self.kind(at) {
                Kind::OpenParen => open += 1,
                Kind::CloseParen if open <= 1 => return Some(at + 1),
                Kind::CloseParen => open -= 1,
                Kind::OpenBrace | Kind::OpenBracket | Kind::OpenBar => {
                    at = self.after_group(at) - 1;
                }
                Kind::Name if self.kind(at + 1) == Kind::OpenParen => {
                    self.operator(at)?;
                }
                Kind::Name
                | Kind::Number
                | Kind::String
                | Kind::EmptySet
                | Kind::Card
                | Kind::Comma => {}
                _ => {
                    self.operator(at)?;
                }
            }
            at += 1;
        }
    }

    /// Whether the next token is a `(` that starts a term, not a formula.
    pub(super) fn is_term_in_parentheses(self) -> bool {
        self.after_terms_in_parentheses(0).is_some_and(|after| {
            let next = self.kind(after);
            next.is_infix()
                || self.operator(after).is_some()
                || matches!(next, Kind::Closure { .. })
                || next == Kind::OpenParen && self.is_attached(after)
        })
    }

    /// Whether the next token is a `{` that starts a comprehension.
    pub(super) fn is_comprehension(self) -> bool {
        let mut at = match (self.kind(0), self.kind(1)) {
            (Kind::OpenBrace, Kind::OpenParen) => self.after_group(1),
            (Kind::OpenBrace, Kind::SortWord(_)) => 3,
            (Kind::OpenBrace, first) if first.is_name_like() => 2,
            _ => return false,
        };
        if self.kind(at).starts_bound() {
            at = self.after_term(at + 1);
        }
        matches!(self.kind(at), Kind::SuchThat | Kind::Colon)
    }
}
