//! Goes down the connectives and calls of a formula, to the operands that decide them.

use itertools::Itertools;
use ordo_syntax::internal::{Expr, ExprKind, FileId, FormulaId, Sort, Span, Term};

use super::judge::{BoundVariable, Judge, number};
use crate::analysis::{Analysis, free_in};
use crate::report::glimpse;
use crate::resources::memo::Key;
use crate::run::{Cases, ExplanationStep};
use crate::wording::{printable, shortened};

/// Characters of a subformula in a sentence.
const QUOTED: usize = 80;

/// The most subformulas that are visited inside each other.
const DEEPEST: usize = 300;

/// An item, and the values of the variables in scope at some place in it.
#[derive(Clone)]
pub(super) struct Frame<'a> {
    file: FileId,
    item: Span,
    key: Option<Key>,
    pub(super) scope: Vec<BoundVariable<'a>>,
}

impl<'a> Frame<'a> {
    /// `scope` has the variable of its `for`, if it has one.
    pub(super) fn of_command(item: Span, scope: Vec<BoundVariable<'a>>) -> Self {
        Self {
            file: FileId::ROOT,
            item,
            key: None,
            scope,
        }
    }
}

/// Where the next step goes.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) depth: usize,
    /// The most steps from here.
    pub(super) room: usize,
    /// How many of the innermost variables have values that are yet to be told.
    pub(super) untold: usize,
    pub(super) nesting: usize,
}

impl Spot {
    pub(super) fn root(room: usize, untold: usize) -> Self {
        Self {
            depth: 0,
            room,
            untold,
            nesting: 0,
        }
    }

    /// For each of `count` reasons under a step, if there is room for them.
    pub(super) fn below(self, count: usize) -> Option<Self> {
        let room = (self.room - 1) / count.max(1);
        (room > 0).then_some(Self {
            depth: self.depth + 1,
            room,
            untold: 0,
            ..self
        })
    }
}

/// What a step says.
pub(super) struct Claim<'e> {
    pub(super) span: Span,
    pub(super) formula: String,
    pub(super) terms: Vec<&'e Term>,
    pub(super) holds: bool,
    /// What the sentence goes on with.
    pub(super) sequel: String,
    pub(super) cases: Option<Cases>,
}

pub(super) struct Walk<'a> {
    analysis: &'a Analysis,
    pub(super) judge: &'a Judge<'a>,
    pub(super) steps: Vec<ExplanationStep>,
}

pub(super) fn code(text: &str) -> String {
    format!("`{}`", printable(&shortened(text, QUOTED)))
}

impl<'a> Walk<'a> {
    pub(super) fn new(analysis: &'a Analysis, judge: &'a Judge<'a>) -> Self {
        Self {
            analysis,
            judge,
            steps: Vec::new(),
        }
    }

    /// Some text of the item, on one line and without comments.
    pub(super) fn text(&self, frame: &Frame, span: Span) -> String {
        self.analysis.excerpt(frame.file, span)
    }

    pub(super) fn claim<'e>(&self, expr: &'e Expr, frame: &Frame, holds: bool) -> Claim<'e> {
        Claim {
            span: expr.span,
            formula: self.text(frame, expr.span),
            terms: expr.subformulas().flat_map(Expr::terms).collect(),
            holds,
            sequel: String::new(),
            cases: None,
        }
    }

    pub(super) fn say(&mut self, claim: Claim, frame: &Frame, spot: Spot) {
        let opening = match bindings(frame.scope[frame.scope.len() - spot.untold..].iter()) {
            untold if untold.is_empty() => untold,
            untold => format!("For {untold}: "),
        };
        let free = free_in(claim.terms, &frame.scope);
        self.steps.push(ExplanationStep {
            depth: spot.depth,
            item: frame.key,
            span: Span::new(
                claim.span.start - frame.item.start,
                claim.span.end - frame.item.start,
            ),
            message: format!(
                "{opening}{} is {}{}.",
                code(&claim.formula),
                claim.holds,
                claim.sequel
            ),
            formula: claim.formula,
            given: free.flat_map(|it| it.named.iter().cloned()).collect(),
            holds: claim.holds,
            cases: claim.cases,
        });
    }

    /// Adds the steps for `expr`, whose value is `holds`. `None` if the engine gave out on the way.
    pub(super) fn explain(
        &mut self,
        expr: &'a Expr,
        frame: &Frame<'a>,
        holds: bool,
        mut spot: Spot,
    ) -> Option<()> {
        spot.nesting += 1;
        let value = |operand| self.judge.holds(operand, &frame.scope);
        let reasons: Vec<(&Expr, bool)> = match &expr.kind {
            _ if spot.nesting > DEEPEST => Vec::new(),
            ExprKind::Quantified(quantified) => {
                return self.quantified(expr, quantified, frame, holds, spot);
            }
            ExprKind::Call { formula, args } => {
                return self.call(expr, (*formula, args), frame, holds, spot);
            }
            ExprKind::Not(body) => vec![(body, !holds)],
            ExprKind::And(operands) | ExprKind::Or(operands)
                if holds == matches!(expr.kind, ExprKind::And(_)) =>
            {
                operands.iter().map(|operand| (operand, holds)).collect()
            }
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                let mut rest = &operands[..];
                while rest.len() > 1 && value(&rest[0])? != holds {
                    rest = &rest[1..];
                }
                vec![(&rest[0], holds)]
            }
            ExprKind::Implies(premise, conclusion) if !holds => {
                vec![(premise, true), (conclusion, false)]
            }
            ExprKind::Implies(premise, conclusion) => vec![if value(premise)? {
                (conclusion, true)
            } else {
                (premise, false)
            }],
            ExprKind::Iff(left, right) => {
                value(left).map(|is| vec![(&**left, is), (&**right, is == holds)])?
            }
            ExprKind::Bool(..)
            | ExprKind::Relation { .. }
            | ExprKind::Equal { .. }
            | ExprKind::Distinct(..)
            | ExprKind::Order { .. }
            | ExprKind::Succ(..)
            | ExprKind::Member { .. }
            | ExprKind::Subset { .. }
            | ExprKind::Incident { .. }
            | ExprKind::EdgeIn { .. }
            | ExprKind::Numbers { .. }
            | ExprKind::Closure { .. }
            | ExprKind::Invalid => Vec::new(),
        };
        if let [(only, value)] = reasons[..] {
            return self.explain(only, frame, value, spot);
        }
        let mut claim = self.claim(expr, frame, holds);
        if expr.operands().next().is_none() {
            let facts = self.facts(expr, frame, holds);
            claim.sequel = facts.iter().flat_map(|fact| ["; ", fact]).collect();
        }
        self.say(claim, frame, spot);
        let Some(below) = spot.below(reasons.len()) else {
            return Some(());
        };
        // The room that a simple reason leaves goes to those after it.
        let end = self.steps.len() + spot.room - 1;
        for (index, &(reason, value)) in reasons.iter().enumerate() {
            let room = (end - self.steps.len()) / (reasons.len() - index);
            self.explain(reason, frame, value, Spot { room, ..below })?;
        }
        Some(())
    }

    fn call(
        &mut self,
        expr: &Expr,
        (id, arguments): (FormulaId, &[Term]),
        frame: &Frame<'a>,
        holds: bool,
        spot: Spot,
    ) -> Option<()> {
        let callee = &self.analysis.program[id];
        let mut scope = Vec::with_capacity(arguments.len());
        for (parameter, argument) in callee.params.iter().zip(arguments) {
            if parameter.sort == Sort::Number {
                let value = number(argument, &frame.scope)?;
                scope.push(BoundVariable::number(parameter, value));
            } else {
                let values = self.judge.values(argument, &frame.scope)?;
                self.judge.bind(&mut scope, &[parameter], values)?;
            }
        }
        let inner = Frame {
            file: callee.file,
            item: callee.span,
            key: Some(self.analysis.definitions.key(id)),
            scope,
        };
        let mut claim = self.claim(expr, frame, holds);
        let below = spot.below(1);
        let renamed = inner
            .scope
            .iter()
            .zip(arguments)
            .filter(|(bound, argument)| bound.variable.name != self.text(frame, argument.span));
        let renamed = bindings(renamed.map(|(bound, _)| bound));
        if below.is_some() && !renamed.is_empty() {
            claim.sequel = format!("; inside it, {renamed}");
        }
        self.say(claim, frame, spot);
        below.map_or(Some(()), |below| {
            self.explain(&callee.body, &inner, holds, below)
        })
    }
}

fn bindings<'b>(bound: impl Iterator<Item = &'b BoundVariable<'b>>) -> String {
    let named = bound.flat_map(|it| it.named.iter());
    named
        .map(|(name, value)| format!("{name} = {}", glimpse(value)))
        .join(", ")
}
