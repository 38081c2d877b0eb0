//! What the tree of an item says about each of its tokens: where a line that starts with it is
//! indented from, and how good a place it is to start one.

use super::Spelling;
use super::spacing;
use crate::ast::{Command, Expr, ExprKind, Item, ItemKind, StatementKind, Structure};
use crate::token::{Kind, Token};
use crate::{Parsed, Span};

pub(super) struct Piece<'a> {
    pub(super) span: Span,
    pub(super) text: &'a str,
    /// Before it, on one line.
    pub(super) spaces: usize,
    /// The token from whose line it is indented.
    pub(super) parent: usize,
    /// Whether it lines up with that line, as a closing bracket does.
    pub(super) closes: bool,
    /// If it opens a chain of connectives: the first of those.
    pub(super) connective: Option<usize>,
    pub(super) opening: Option<Opening>,
}

/// A place before which a long line may break. The least goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Opening {
    pub(super) depth: usize,
    /// Whether just enough of its like break to fit, not all.
    pub(super) fills: bool,
}

pub(super) struct Layout<'a> {
    pub(super) pieces: Vec<Piece<'a>>,
}

/// Places within brackets and statements are worse than any in a formula's tree.
const INNERMOST: usize = 1 << 20;

impl<'a> Layout<'a> {
    pub(super) fn new(parsed: &'a Parsed, item: &Item, spelling: Spelling) -> Self {
        let tokens = parsed.tokens_in(item.span);
        let is_structure = matches!(item.kind, ItemKind::Structure(_));
        let mut spelled: Vec<(Kind, &str)> = Vec::with_capacity(tokens.len());
        let mut pieces = Vec::with_capacity(tokens.len());
        for token in tokens {
            let written = &parsed.text()[token.span.range()];
            let text = match (spelled.last(), token.kind) {
                (Some((Kind::Exists, _)), Kind::Not) if spelling != Spelling::Kept => "!",
                _ => spacing::spelled(token.kind, written, spelling, is_structure),
            };
            spelled.push((token.kind, text));
            pieces.push(Piece {
                span: token.span,
                text,
                spaces: spacing::before_last(&spelled),
                parent: 0,
                closes: false,
                connective: None,
                opening: None,
            });
        }
        let mut layout = Self { pieces };
        layout.brackets(tokens);
        match &item.kind {
            ItemKind::Formula(formula) => layout.body(&formula.body),
            ItemKind::Command(_, Command::Query { body, .. } | Command::Find { body, .. }) => {
                layout.body(body)
            }
            ItemKind::Structure(structure) => layout.structure(structure),
            ItemKind::Command(
                _,
                Command::Verify { .. } | Command::Assume { .. } | Command::Distinguish { .. },
            )
            | ItemKind::Import(..)
            | ItemKind::Relations(..)
            | ItemKind::Constants(..)
            | ItemKind::Stray => {}
        }
        layout
    }

    /// The first token at or after `offset`.
    fn at(&self, offset: usize) -> usize {
        self.pieces
            .partition_point(|piece| piece.span.start < offset)
    }

    fn open(&mut self, index: usize, depth: usize, fills: bool) {
        self.pieces[index].opening = Some(Opening { depth, fills });
    }

    fn brackets(&mut self, tokens: &[Token]) {
        let mut open = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            self.pieces[index].parent = open.last().copied().unwrap_or(0);
            match token.kind {
                Kind::OpenParen | Kind::OpenBrace | Kind::OpenBracket => open.push(index),
                Kind::CloseParen | Kind::CloseBrace | Kind::CloseBracket => {
                    self.pieces[index].closes = open.pop().is_some();
                }
                Kind::Comma if index + 1 < tokens.len() => {
                    self.open(index + 1, INNERMOST + 2 * open.len(), true)
                }
                Kind::DashDash | Kind::Implies => self.open(index, INNERMOST + 1, true),
                _ => {}
            }
        }
    }

    fn structure(&mut self, structure: &Structure) {
        let Some(braces) = structure.body_span.filter(|_| !structure.body.is_empty()) else {
            return;
        };
        let mut was_element = false;
        for statement in &structure.body {
            let (first, end) = (self.at(statement.span.start), self.at(statement.span.end));
            let is_element =
                matches!(&statement.kind, StatementKind::Path(_, links) if links.is_empty());
            let is_marked = matches!(self.pieces[first - 1].text, "{" | "," | ";");
            self.pieces[first].spaces = if is_marked || (is_element && was_element) {
                1
            } else {
                2
            };
            self.open(first, 1, true);
            let outer = self.pieces[first].parent;
            let inside = self.pieces[first + 1..end].iter_mut();
            inside
                .filter(|piece| piece.parent == outer)
                .for_each(|piece| piece.parent = first);
            was_element = is_element;
        }
        let close = self.at(braces.end) - 1;
        self.pieces[close].spaces = 1;
        self.open(self.at(structure.body[0].span.start), 0, false);
        self.open(close, 0, false);
    }

    fn body(&mut self, body: &Expr) {
        // A formula that opens with quantifiers has them beside its name.
        if !matches!(body.kind, ExprKind::Quantified(_)) {
            self.open(self.at(body.span.start), 0, false);
        }
        self.expr(body, 1);
    }

    fn expr(&mut self, expr: &Expr, depth: usize) {
        match &expr.kind {
            ExprKind::Group(inner) | ExprKind::Not(inner) => self.expr(inner, depth),
            ExprKind::And(operands) | ExprKind::Or(operands) => self.chain(operands.iter(), depth),
            ExprKind::Implies(a, b) | ExprKind::Iff(a, b) => {
                self.chain([&**a, b].into_iter(), depth)
            }
            ExprKind::Quantified(quantified) => {
                let (own, first) = (
                    self.at(expr.span.start),
                    self.at(quantified.body.span.start),
                );
                let (outer, end) = (self.pieces[own].parent, self.at(expr.span.end));
                let inside = self.pieces[own + 1..end].iter_mut();
                inside
                    .filter(|piece| piece.parent == outer)
                    .for_each(|piece| piece.parent = own);
                let is_prefix = matches!(quantified.body.kind, ExprKind::Quantified(_));
                self.open(first, if is_prefix { INNERMOST } else { depth }, is_prefix);
                self.expr(&quantified.body, depth + 1);
            }
            ExprKind::Bool(..)
            | ExprKind::Apply(..)
            | ExprKind::Builtin(..)
            | ExprKind::Infix(..)
            | ExprKind::Order(..)
            | ExprKind::Card(..)
            | ExprKind::Error(..) => {}
        }
    }

    fn chain<'e>(&mut self, operands: impl Iterator<Item = &'e Expr>, depth: usize) {
        let mut first = None;
        for operand in operands {
            let start = self.at(operand.span.start);
            match first {
                None => first = Some(start),
                Some(first) => {
                    self.pieces[first].connective =
                        self.pieces[first].connective.or(Some(start - 1));
                    self.open(start - 1, depth, false);
                }
            }
            self.expr(operand, depth + 1);
        }
    }
}
