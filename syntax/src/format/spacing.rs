//! The spelling of a token, and the spaces between two on one line.

use super::Spelling;
use crate::token::Kind;
use crate::{Comparison, Inequality, Operator};

/// `stays_ascii` holds for the `->` of a structure, which pairs with `--`, and for the `true` after `expect`.
pub(super) fn spelled(kind: Kind, written: &str, spelling: Spelling, stays_ascii: bool) -> &str {
    let (ascii, unicode) = match kind {
        Kind::Not => ("!", "¬"),
        Kind::And => ("&", "∧"),
        Kind::Or => ("|", "∨"),
        Kind::Implies => ("->", "→"),
        Kind::Iff => ("<->", "↔"),
        Kind::Models => ("|=", "⊨"),
        Kind::Forall => ("forall", "∀"),
        Kind::Exists => ("exists", "∃"),
        Kind::In => ("in", "∈"),
        Kind::NotIn => ("notin", "∉"),
        Kind::Subset => ("subset", "⊆"),
        Kind::Bool(true) => ("true", "⊤"),
        Kind::Bool(false) => ("false", "⊥"),
        Kind::NOT_EQUAL => ("!=", "≠"),
        Kind::Compare(Comparison::Inequality(Inequality::LessEqual)) => ("<=", "≤"),
        Kind::Compare(Comparison::Inequality(Inequality::GreaterEqual)) => (">=", "≥"),
        Kind::SetOperator(Operator::Intersection) => ("inter", "∩"),
        Kind::SetOperator(Operator::Union) => ("union", "∪"),
        Kind::SetOperator(_) if written == "minus" => ("minus", "\\"),
        Kind::SetOperator(_) => ("\\", written),
        Kind::EmptySet => ("{}", "∅"),
        Kind::NotExists => ("!exists", "∄"),
        _ => return written,
    };
    match spelling {
        Spelling::Unicode if !stays_ascii => unicode,
        Spelling::Ascii if !written.is_ascii() => ascii,
        _ => written,
    }
}

/// The spaces before the last of `tokens`, each of which comes with its text. The tree has the last
/// word on the operators of terms, and on the start of a quantifier's body.
pub(super) fn before_last(tokens: &[(Kind, &str)]) -> usize {
    let [earlier @ .., (left, text), (right, _)] = tokens else {
        return 0;
    };
    let counts = matches!(earlier.last(), Some((Kind::Exists, _)));
    let is_word = text.ends_with(|last: char| last.is_ascii_alphabetic());
    usize::from(match (left, right) {
        (_, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace) => false,
        (_, Kind::Comma | Kind::Semicolon | Kind::Dot | Kind::DotDot | Kind::Slash) => false,
        (Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace | Kind::DotDot | Kind::Slash, _) => {
            false
        }
        (Kind::OpenBar | Kind::Closure { .. }, _) | (_, Kind::CloseBar | Kind::Closure { .. }) => {
            false
        }
        (Kind::Name, Kind::OpenBracket) => false,
        (Kind::Name, Kind::Colon) => {
            !matches!(earlier.last(), Some((Kind::OpenParen | Kind::Comma, _)))
        }
        (Kind::Name | Kind::Builtin(_) | Kind::Card, Kind::OpenParen) => false,
        (
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::EmptySet,
            Kind::OpenParen,
        ) => false,
        (Kind::Exists, Kind::Not) => tokens[tokens.len() - 1].1 == "not",
        (Kind::Exists, Kind::Compare(_)) => false,
        (Kind::Compare(_), _) => !counts,
        (Kind::Not, _) if counts => is_word || earlier[earlier.len() - 1].1 == "exists",
        (Kind::Not | Kind::Forall | Kind::Exists | Kind::NotExists, _) => is_word,
        _ => true,
    })
}
