//! The tokens of a file as an editor needs them: whatever the text, and without their spelling.

use crate::ast::{Builtin, SortWord};
use crate::token::Kind;
use crate::{Keyword, Parsed, Span};

/// A token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lexeme {
    /// Where it stands.
    pub span: Span,
    /// What it is.
    pub class: Class,
}

/// The part that a token plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// A name.
    Name,
    /// A number.
    Number,
    /// A string, which may lack its closing quote.
    String,
    /// A word that starts an item.
    Keyword(Keyword),
    /// `edge` or `edges`.
    SortWord(SortWord),
    /// `succ`, `inc` or `distinct`.
    Builtin(Builtin),
    /// `card`.
    Card,
    /// `true` or `false`.
    Truth,
    /// `forall`, `exists` or `∄`.
    Quantifier,
    /// `!`.
    Not,
    /// `&`, `|`, `->` or `<->`.
    Connective,
    /// `=`, `!=`, `<` or its kin.
    Comparison,
    /// `in` or `notin`.
    Membership,
    /// `subset` or `⊊`.
    Subset,
    /// `where`.
    Where,
    /// `|=`.
    Models,
    /// A bracket, comma, dot or other sign.
    Sign,
}

impl Parsed {
    /// The tokens that start within `span`, in source order. Comments are none.
    pub fn lexemes(&self, span: Span) -> impl DoubleEndedIterator<Item = Lexeme> + Clone {
        self.tokens_in(span).iter().map(|token| Lexeme {
            span: token.span,
            class: match token.kind {
                Kind::Name => Class::Name,
                Kind::Number => Class::Number,
                Kind::String | Kind::UnclosedString => Class::String,
                Kind::Keyword(keyword) => Class::Keyword(keyword),
                Kind::SortWord(word) => Class::SortWord(word),
                Kind::Builtin(builtin) => Class::Builtin(builtin),
                Kind::Card => Class::Card,
                Kind::Bool(_) => Class::Truth,
                Kind::Forall | Kind::Exists | Kind::NotExists => Class::Quantifier,
                Kind::Not => Class::Not,
                Kind::And | Kind::Or | Kind::Implies | Kind::Iff => Class::Connective,
                Kind::Compare(_) => Class::Comparison,
                Kind::In | Kind::NotIn => Class::Membership,
                Kind::Subset | Kind::ProperSubset => Class::Subset,
                Kind::Where => Class::Where,
                Kind::Models => Class::Models,
                _ => Class::Sign,
            },
        })
    }
}

/// Whether `text` is one name, and no reserved word.
pub fn is_name(text: &str) -> bool {
    let lexed = crate::lexer::lex(text);
    matches!(lexed.tokens[..], [only] if only.kind == Kind::Name && only.span.range() == (0..text.len()))
}
