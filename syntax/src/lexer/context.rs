//! Tells apart the signs whose meaning depends on their neighbours.
//!
//! In `{x | |X|=2 | p}` the first bar follows the variable of a comprehension, the next two enclose a
//! size, and the last is "or". In `E*(x, y)` the star is a closure, and in `k*(i + 1)` a product.
//!
//! Two bars enclose a size if only a set term stands between them, and either the first stands where
//! an operand is awaited or a sign of comparison or arithmetic follows the second. Neither can happen
//! between two "or", so `p | q | r` is never taken for a size.

use crate::token::{Kind, Token};

/// What is known of the text inside one pair of brackets, or outside all of them.
#[derive(Default)]
struct Level {
    /// The position of the opening bracket among the tokens.
    opener: Option<usize>,
    /// That of the last bar, if only parts of a term have come since.
    bar: Option<usize>,
    /// Whether it is a pair of braces that has had no `|` or `:` yet.
    may_be_comprehension: bool,
}

#[derive(Default)]
pub(super) struct Context {
    level: Level,
    outer: Vec<Level>,
}

impl Context {
    /// Whether a `|` that comes after `tokens`, and before the text `after`, ends a size. If so, the
    /// bar that starts the size is marked.
    pub(super) fn closes_size(&mut self, tokens: &mut [Token], after: &str) -> bool {
        let Some(bar) = self.level.bar.filter(|&bar| bar + 1 < tokens.len()) else {
            return false;
        };
        let awaits_operand = bar > 0 && precedes_operand(tokens[bar - 1].kind);
        let is_size = awaits_operand || starts_with_sign(after.trim_start());
        if is_size {
            tokens[bar].kind = Kind::OpenBar;
        }
        is_size
    }

    /// Takes note of the last of `tokens`, and corrects its kind or that of an earlier one.
    #[inline]
    pub(super) fn note(&mut self, tokens: &mut [Token]) {
        let index = tokens.len() - 1;
        match tokens[index].kind {
            Kind::Name | Kind::EmptySet | Kind::SetOperator(_) => {}
            // `|V - X|` is a size too, so that its error can be about the `-`.
            Kind::Dash | Kind::Plus => {}
            kind @ (Kind::OpenParen | Kind::OpenBrace | Kind::OpenBracket) => {
                let inner = Level {
                    opener: Some(index),
                    bar: None,
                    may_be_comprehension: kind == Kind::OpenBrace,
                };
                self.outer.push(std::mem::replace(&mut self.level, inner));
            }
            Kind::CloseParen | Kind::CloseBrace | Kind::CloseBracket => {
                self.level = self.outer.pop().unwrap_or_default();
            }
            Kind::Or if tokens[index].span.range().len() == 1 => {
                if std::mem::take(&mut self.level.may_be_comprehension) {
                    tokens[index].kind = Kind::SuchThat;
                } else {
                    self.level.bar = Some(index);
                }
            }
            Kind::Colon => self.level.may_be_comprehension = false,
            Kind::Comma => {
                self.level.bar = None;
                if let Some(opener) = self.level.opener {
                    mark_closure(&mut tokens[..=opener]);
                }
            }
            Kind::Keyword(_) => *self = Self::default(),
            _ => self.level.bar = None,
        }
    }
}

/// `tokens` end with a bracket that has a comma inside it.
fn mark_closure(tokens: &mut [Token]) {
    if let [.., relation, sign, opener] = tokens
        && let (Kind::Star | Kind::Plus, Kind::OpenParen) = (sign.kind, opener.kind)
        && relation.span.end == sign.span.start
        && sign.span.end == opener.span.start
    {
        let reflexive = sign.kind == Kind::Star;
        sign.kind = Kind::Closure { reflexive };
    }
}

fn precedes_operand(kind: Kind) -> bool {
    kind.is_connective()
        || kind.arithmetic().is_some()
        || matches!(
            kind,
            Kind::Not
                | Kind::Dot
                | Kind::DotDot
                | Kind::Comma
                | Kind::Colon
                | Kind::SuchThat
                | Kind::OpenParen
                | Kind::OpenBracket
                | Kind::Models
                | Kind::Compare(_)
                | Kind::Keyword(_)
        )
}

/// Whether `text` starts with a sign of comparison or arithmetic.
fn starts_with_sign(text: &str) -> bool {
    let is_comment = text.starts_with("//") || text.starts_with("/*");
    let signs = ['=', '<', '>', '≠', '≤', '≥', '≡', '+', '-', '*', '/', '%'];
    text.starts_with("!=") || text.starts_with(signs) && !is_comment
}
