//! Explains a false `exists` by the values that come nearest to satisfying it.

use itertools::Itertools;
use ordo_engine::Kind;
use ordo_syntax::internal::{Bound, Expr, ExprKind, Quantified, SymbolId, Term, TermKind};

use super::quantifiers::Condition;
use super::walk::{Claim, Frame, Spot, Walk, code};
use crate::report::glimpse;
use crate::wording::enumerated;

impl<'a> Walk<'a> {
    /// Names the values that pass the conjunct that links them to something known, and says what
    /// each fails.
    pub(super) fn without_witness(
        &mut self,
        mut claim: Claim,
        quantified: &'a Quantified,
        frame: &Frame<'a>,
        spot: Spot,
    ) -> Option<()> {
        let (variables, depth) = (quantified.variables.iter().collect_vec(), frame.scope.len());
        let mut conjuncts = match &quantified.body.kind {
            ExprKind::And(operands) => operands.iter().collect_vec(),
            _ => vec![&quantified.body],
        };
        let has_all = |expr: &Expr| {
            (depth..depth + variables.len()).all(|it| {
                expr.terms()
                    .iter()
                    .any(|term| term.kind == TermKind::Variable(it))
            })
        };
        let is_link = |expr: &&Expr| {
            has_all(expr)
                && expr.terms().len() > 1
                && matches!(
                    expr.kind,
                    ExprKind::Relation { .. }
                        | ExprKind::Succ(..)
                        | ExprKind::Incident { .. }
                        | ExprKind::EdgeIn { .. }
                )
        };
        let is_atom = |expr: &&Expr| {
            has_all(expr)
                && expr.operands().next().is_none()
                && quantified.bound.is_none()
                && conjuncts.len() > 1
        };
        let guard = conjuncts
            .iter()
            .position(is_link)
            .or_else(|| conjuncts.iter().position(is_atom))
            .map(|index| conjuncts.remove(index));
        let mut condition = Condition::default();
        // A conjunct may have no meaning without a comparison of numbers that stands before it.
        let added = match guard {
            Some(guard) => self.add(&mut condition, guard, frame, &variables),
            None => self.add_bound(&mut condition, quantified, frame, &[]),
        };
        let found = (added.is_some() && !condition.texts.is_empty())
            .then(|| self.cases(&condition, &variables, frame))
            .flatten();
        let Some((cases, rows)) = found else {
            claim.sequel = "; no value satisfies its body".to_owned();
            self.say(claim, frame, spot);
            return Some(());
        };
        let centre = guard.and_then(|guard| self.centre(guard, frame));
        let subject = match (&centre, rows.len()) {
            (Some(centre), 0) => format!("{centre} has no neighbour"),
            (None, 0) => format!("{} holds for no value", code(&cases.condition)),
            (Some(centre), count) => {
                let names = enumerated(
                    cases.rows.iter().map(|row| glimpse(&row[0])),
                    cases.truncated,
                );
                format!(
                    "{centre}'s {} {names}",
                    if count == 1 {
                        "only neighbour"
                    } else {
                        "neighbours"
                    }
                )
            }
            (None, _) => format!(
                "{} holds {}for {}, which",
                code(&cases.condition),
                if cases.truncated { "" } else { "just " },
                cases.told()
            ),
        };
        let bound = quantified.bound.as_ref().filter(|_| guard.is_some());
        // A set term that depends on the variable is another set for each value.
        let is_settled = |set: &Term| {
            set.subterms().all(|it| {
                it.depth() != Some(depth) && !matches!(it.kind, TermKind::Comprehension(_))
            })
        };
        let set = match (bound, &conjuncts[..], variables.len()) {
            (Some(Bound::In(set)), [], 1) => Some(set),
            (None, [only], 1) => match &only.kind {
                ExprKind::Member {
                    member,
                    set,
                    negated: false,
                } if member.kind == TermKind::Variable(depth) && is_settled(set) => Some(set),
                _ => None,
            },
            _ => None,
        };
        claim.sequel = match (rows.len(), set) {
            (0, _) => format!("; {subject}"),
            (1, Some(set)) => format!(
                "; {subject} is not in {}",
                mentioned(&self.text(frame, set.span))
            ),
            (_, Some(set)) => format!(
                "; {subject} are not in {}",
                mentioned(&self.text(frame, set.span))
            ),
            (1, None) => format!("; {subject} fails the rest"),
            (_, None) => format!("; {subject} fail the rest"),
        };
        claim.cases = Some(cases);
        self.say(claim, frame, spot);
        let below = spot.below(rows.len()).filter(|_| set.is_none());
        for (row, below) in rows.into_iter().zip(below.into_iter().cycle()) {
            let (inner, spot) = (
                self.extended(frame, &variables, row)?,
                Spot {
                    untold: variables.len(),
                    ..below
                },
            );
            match bound {
                Some(bound) if self.judge.holds(&quantified.body, &inner.scope)? => {
                    let mut range = Condition::default();
                    self.add_bound(&mut range, quantified, frame, &[])?;
                    let own = conjuncts
                        .iter()
                        .copied()
                        .chain(guard)
                        .flat_map(Expr::terms)
                        .filter(|it| matches!(it.kind, TermKind::Variable(at) if at >= depth));
                    let claim = Claim {
                        span: bound.span(),
                        formula: range.text(),
                        terms: own.chain(bound.terms()).collect(),
                        holds: false,
                        sequel: String::new(),
                        cases: None,
                    };
                    self.say(claim, &inner, spot);
                }
                _ => self.explain(&quantified.body, &inner, false, spot)?,
            }
        }
        Some(())
    }

    /// The known end of an edge of a graph whose other end is a quantifier's one variable.
    fn centre(&self, guard: &Expr, frame: &Frame) -> Option<String> {
        let ExprKind::Relation {
            symbol: SymbolId::E,
            args,
        } = &guard.kind
        else {
            return None;
        };
        let known = args
            .iter()
            .filter(|it| it.depth().is_none_or(|depth| depth < frame.scope.len()))
            .exactly_one()
            .ok()?;
        (self.judge.structure.kind() == Kind::Graph)
            .then(|| mentioned(&self.text(frame, known.span)))
    }
}

/// A name stands bare in a sentence, and a literal as code.
fn mentioned(text: &str) -> String {
    if text
        .chars()
        .all(|it| it.is_alphanumeric() || "_'".contains(it))
    {
        text.to_owned()
    } else {
        code(text)
    }
}
