//! What the tree of an item says about each of its tokens: where a line that starts with it is
//! indented from, and how good a place it is to start one.

use super::Spelling;
use super::spacing;
use crate::ast::{
    Command, Compound, Comprehension, Expectation, Expr, ExprKind, Extras, Item, ItemKind,
    Repetition, Source, SourceKind, StatementKind, Structure, Term,
};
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
    source: &'a str,
    pub(super) pieces: Vec<Piece<'a>>,
    spelling: Spelling,
}

/// Places within brackets and statements are worse than any in a formula's tree.
const INNERMOST: usize = 1 << 20;

impl<'a> Layout<'a> {
    pub(super) fn new(parsed: &'a Parsed, item: &Item, spelling: Spelling) -> Self {
        let tokens = parsed.tokens_in(item.span);
        let statements = match &item.kind {
            ItemKind::Structure(structure) => &structure.body[..],
            _ => &[],
        };
        let is_in_path = |token: &Token| {
            let before = statements.partition_point(|it| it.span.start <= token.span.start);
            let last = statements[..before].last();
            last.is_some_and(|it| matches!(it.kind, StatementKind::Path(..)))
        };
        let expectation = item.extras.as_ref().and_then(|it| it.expectation.as_ref());
        let is_expected = |token: &Token| expectation.is_some_and(|it| it.span() == token.span);
        let mut spelled: Vec<(Kind, &str)> = Vec::with_capacity(tokens.len());
        let mut pieces = Vec::with_capacity(tokens.len());
        for token in tokens {
            let written = &parsed.text()[token.span.range()];
            let text = match (spelled.last(), token.kind) {
                (Some((Kind::Exists, _)), Kind::Not) if spelling != Spelling::Kept => "!",
                // A value, as the result shows it.
                (Some((Kind::Name, "expect")), Kind::Bool(_)) if is_expected(token) => {
                    spacing::spelled(token.kind, written, spelling, true)
                }
                _ => spacing::spelled(token.kind, written, spelling, is_in_path(token)),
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
        let mut layout = Self {
            source: parsed.text(),
            pieces,
            spelling,
        };
        layout.brackets(tokens);
        item.extras.iter().for_each(|extras| layout.extras(extras));
        match &item.kind {
            ItemKind::Formula(formula) => layout.body(&formula.body),
            ItemKind::Command(_, Command::Query { body, .. } | Command::Find { body, .. }) => {
                layout.body(body)
            }
            ItemKind::Command(_, Command::Prove { body, class, .. }) => {
                layout.body(body);
                if let Some(class) = class {
                    layout.open(layout.at(class.start) - 1, 0, true);
                }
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

    fn extras(&mut self, extras: &Extras) {
        let numbers = extras
            .ranges
            .iter()
            .chain(&extras.optimised)
            .chain(&extras.arguments);
        numbers.for_each(|term| self.term(term));
        extras.sources.iter().for_each(|source| self.source(source));
        if let Some((name, repetition)) = &extras.repetition {
            self.open(self.at(name.start) - 1, 0, true);
            match repetition {
                Repetition::Range(range) => self.term(range),
                Repetition::Sources(sources) => sources.iter().for_each(|it| self.source(it)),
            }
        }
        if let Some(expectation) = &extras.expectation {
            self.open(self.at(expectation.span().start) - 1, 0, true);
        }
        let expected = extras.expectation.as_ref().and_then(|it| match it {
            Expectation::Term(term) => Some(term),
            Expectation::Truth(..) => None,
        });
        for term in extras.bound.iter().chain(expected) {
            self.set_apart(term.span());
            self.term(term);
        }
    }

    /// Puts a space before the first token of `span`.
    fn set_apart(&mut self, span: Span) {
        let first = self.at(span.start);
        self.pieces[first].spaces = 1;
    }

    fn source(&mut self, source: &Source) {
        match &source.kind {
            SourceKind::Call(_, args) => args.iter().for_each(|arg| self.source(arg)),
            SourceKind::Arithmetic(term) => self.term(term),
            _ => {}
        }
    }

    fn term(&mut self, term: &Term) {
        match term.compound() {
            Some(Compound::Comprehension(comprehension)) => self.comprehension(comprehension),
            Some(Compound::Operation(_, rest)) => {
                for (operator, operand) in rest {
                    self.set_apart(operand.span());
                    let sign = self.at(operand.span().start) - 1;
                    let piece = &mut self.pieces[sign];
                    piece.spaces = 1;
                    if operator.is_on_sets() {
                        let kind = Kind::SetOperator(*operator);
                        piece.text = spacing::spelled(kind, piece.text, self.spelling, false);
                    }
                }
            }
            _ => {}
        }
        term.parts().into_iter().for_each(|part| self.term(part));
    }

    fn comprehension(&mut self, comprehension: &Comprehension) {
        comprehension
            .bound
            .iter()
            .for_each(|(_, set)| self.term(set));
        self.expr(&comprehension.body, INNERMOST / 2);
    }

    fn structure(&mut self, structure: &Structure) {
        structure
            .source
            .iter()
            .for_each(|source| self.source(source));
        for statement in &structure.body {
            match &statement.kind {
                StatementKind::DefinedRelation(_, it) => self.comprehension(it),
                StatementKind::ArithmeticRange(range) => self.term(range),
                _ => {}
            }
        }
        let Some(braces) = structure.body_span.filter(|_| !structure.body.is_empty()) else {
            return;
        };
        let (mut was_element, mut was_defined) = (false, false);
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
            // Where a body takes several lines, a comprehension has its own.
            let is_defined = matches!(statement.kind, StatementKind::DefinedRelation(..));
            self.open(
                first,
                usize::from(!is_defined && !was_defined),
                !is_defined && !was_defined,
            );
            was_defined = is_defined;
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
                // `(∀x)(∃y) φ` stands together.
                let is_enclosed = |index: usize| self.pieces[index].text == "(";
                let (is_joined, is_own_enclosed) =
                    (is_prefix && is_enclosed(first), is_enclosed(own));
                self.pieces[first].spaces = usize::from(!(is_joined && is_own_enclosed));
                if is_own_enclosed && quantified.is_negated {
                    // `(!exists x) φ` would be no quantifier.
                    let sign = self.pieces[own + 1].span;
                    self.pieces[own + 1].text = &self.source[sign.range()];
                    self.pieces[own + 2].spaces = 0;
                }
                let bound = quantified.bound.iter().map(|(_, set)| set);
                bound
                    .chain(&quantified.count)
                    .for_each(|term| self.term(term));
                self.expr(&quantified.body, depth + 1);
            }
            ExprKind::Apply(_, terms) | ExprKind::Builtin(_, terms) | ExprKind::Error(terms) => {
                terms.iter().for_each(|term| self.term(term));
            }
            ExprKind::Applied(it) => [&it.head]
                .into_iter()
                .chain(&it.args)
                .for_each(|it| self.term(it)),
            ExprKind::Infix(parts) => [&parts.0, &parts.2]
                .into_iter()
                .for_each(|it| self.term(it)),
            ExprKind::Order(first, links) => {
                self.term(first);
                links.iter().for_each(|(_, _, term)| self.term(term));
            }
            ExprKind::Card(card) => card.args.iter().for_each(|term| self.term(term)),
            ExprKind::Bool(_) => {}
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
