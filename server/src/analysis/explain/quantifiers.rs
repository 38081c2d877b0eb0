//! Explains a quantifier: by one value where that decides it, else by the values that come nearest.

use itertools::Itertools;
use ordo_engine::{Formula, Kind, Row};
use ordo_syntax::{Bound, Expr, ExprKind, Quantified, Quantifier, SymbolId, TermKind, Variable};

use super::Cases;
use super::walk::{Claim, Frame, Spot, Walk, code};
use crate::analysis::summary::glimpse;
use crate::analysis::verdict::Datum;
use crate::analysis::wording::enumerated;

/// The most values that a step names.
const NAMED: usize = 4;

/// Conjuncts on the variables of some quantifiers, as text and as logic.
#[derive(Default)]
struct Condition {
    texts: Vec<String>,
    formulas: Vec<Formula>,
}

impl Condition {
    fn formula(&self) -> Formula {
        Formula::and(self.formulas.iter().cloned())
    }

    fn text(&self) -> String {
        match &self.texts[..] {
            [] => "true".to_owned(),
            [only] => only.clone(),
            all => all
                .iter()
                .map(|it| {
                    if it.contains(['|', '∨', '>', '→', '↔', '.']) || it.contains(" or ") {
                        format!("({it})")
                    } else {
                        it.clone()
                    }
                })
                .join(" & "),
        }
    }
}

impl Cases {
    /// Such as `y = 2 and 4`.
    fn told(&self) -> String {
        let tuple = |cells: Vec<String>| {
            if cells.len() == 1 {
                cells.concat()
            } else {
                format!("({})", cells.join(", "))
            }
        };
        format!(
            "{} = {}",
            tuple(self.variables.clone()),
            enumerated(
                self.rows
                    .iter()
                    .map(|row| tuple(row.iter().map(glimpse).collect())),
                self.truncated
            )
        )
    }
}

impl<'a> Walk<'a> {
    pub(super) fn quantified(
        &mut self,
        expr: &'a Expr,
        quantified: &'a Quantified,
        frame: &Frame<'a>,
        holds: bool,
        spot: Spot,
    ) -> Option<()> {
        let (variables, depth) = (quantified.variables.iter().collect_vec(), frame.scope.len());
        let mut range = Condition::default();
        self.add_bound(&mut range, quantified, frame, depth)?;
        let mut claim = self.claim(expr, frame, holds);
        match (quantified.quantifier, holds) {
            (Quantifier::Forall, false) | (Quantifier::Exists, true) => {
                let body = self
                    .judge
                    .lowering
                    .formula(&quantified.body, depth + variables.len())?;
                range.formulas.push(if holds { body } else { !body });
                let row = self
                    .judge
                    .rows(range.formula(), &frame.scope, &variables, 1)?
                    .rows
                    .pop()?;
                let inner = self.extended(frame, &variables, row);
                return self.explain(
                    &quantified.body,
                    &inner,
                    holds,
                    Spot {
                        untold: spot.untold + variables.len(),
                        ..spot
                    },
                );
            }
            (Quantifier::Exists, false) => {
                return self.without_witness(claim, quantified, frame, spot);
            }
            (Quantifier::Forall, true) => self.without_exception(&mut claim, quantified, frame),
            _ => {
                self.add(&mut range, &quantified.body, frame, depth + variables.len())?;
                self.counting(&mut claim, &range, &variables, frame)
            }
        };
        self.say(claim, frame, spot);
        Some(())
    }

    fn extended(&self, frame: &Frame<'a>, variables: &[&'a Variable], row: Row) -> Frame<'a> {
        let mut inner = frame.clone();
        inner.scope.extend(
            variables
                .iter()
                .zip(row)
                .map(|(variable, value)| self.judge.bind(variable, value)),
        );
        inner
    }

    fn add(
        &self,
        condition: &mut Condition,
        expr: &Expr,
        frame: &Frame,
        depth: usize,
    ) -> Option<()> {
        condition
            .formulas
            .push(self.judge.lowering.formula(expr, depth)?);
        condition.texts.push(self.text(frame, expr.span));
        Some(())
    }

    fn add_bound(
        &self,
        condition: &mut Condition,
        quantified: &Quantified,
        frame: &Frame,
        depth: usize,
    ) -> Option<()> {
        condition
            .formulas
            .extend(self.judge.lowering.range(quantified, depth)?);
        if let Some(bound) = &quantified.bound {
            let (sign, set) = (
                if matches!(bound, Bound::In(_)) {
                    "in"
                } else {
                    "subset"
                },
                self.text(frame, bound.set().span),
            );
            condition.texts.extend(
                quantified
                    .variables
                    .iter()
                    .map(|it| format!("{} {sign} {set}", it.name)),
            );
        }
        Some(())
    }

    fn cases(
        &self,
        condition: &Condition,
        variables: &[&Variable],
        frame: &Frame,
    ) -> Option<(Cases, Vec<Row>)> {
        // A condition with one name for two variables could not be read.
        let names = variables
            .iter()
            .map(|it| &it.name)
            .chain(frame.scope.iter().map(|it| &it.variable.name).unique());
        let listing = self
            .judge
            .rows(condition.formula(), &frame.scope, variables, NAMED)
            .filter(|_| names.clone().all_unique())?;
        let named = |row: &Row| {
            row.iter()
                .map(|value| Datum::new(self.judge.structure, value))
                .collect()
        };
        let cases = Cases {
            variables: variables.iter().map(|it| it.name.clone()).collect(),
            condition: condition.text(),
            rows: listing.rows.iter().map(named).collect(),
            truncated: listing.truncated,
        };
        Some((cases, listing.rows))
    }

    fn counting(
        &self,
        claim: &mut Claim,
        body: &Condition,
        variables: &[&Variable],
        frame: &Frame,
    ) -> Option<()> {
        let (cases, _) = self.cases(body, variables, frame)?;
        claim.sequel = match cases.rows.len() {
            0 => "; its body holds for no value".to_owned(),
            _ if cases.truncated => format!(
                "; its body holds for {} values: {}",
                self.judge.count(body.formula(), &frame.scope, variables)?,
                cases.told()
            ),
            _ => format!("; its body holds just for {}", cases.told()),
        };
        claim.cases = Some(cases);
        Some(())
    }

    /// Says which values meet the bounds and premises of a run of `forall`.
    fn without_exception(
        &self,
        claim: &mut Claim,
        first: &Quantified,
        frame: &Frame,
    ) -> Option<()> {
        let (mut premise, mut variables, mut next) =
            (Condition::default(), Vec::new(), Some(first));
        while let Some(quantified) = next.take() {
            self.add_bound(
                &mut premise,
                quantified,
                frame,
                frame.scope.len() + variables.len(),
            )?;
            variables.extend(&quantified.variables);
            let mut body = &quantified.body;
            while let ExprKind::Implies(condition, conclusion) = &body.kind {
                self.add(
                    &mut premise,
                    condition,
                    frame,
                    frame.scope.len() + variables.len(),
                )?;
                body = conclusion;
            }
            if let ExprKind::Quantified(inner) = &body.kind {
                next = Some(&**inner).filter(|it| it.quantifier == Quantifier::Forall);
            }
        }
        let (cases, _) = self.cases(&premise, &variables, frame)?;
        claim.sequel = match (cases.rows.is_empty(), premise.texts.is_empty()) {
            (true, true) => ", but only because there is no value to try".to_owned(),
            (true, false) => format!(
                ", but only because nothing meets its premise {}",
                code(&cases.condition)
            ),
            (false, true) => "; it has no exception".to_owned(),
            (false, false) => format!(
                "; its premise is met by {}, with no exception",
                cases.told()
            ),
        };
        claim.cases = Some(cases);
        Some(())
    }

    /// Names the values that pass the conjunct that links them to something known, and says what
    /// each fails.
    fn without_witness(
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
        match guard {
            Some(guard) => self.add(&mut condition, guard, frame, depth + variables.len())?,
            None => self.add_bound(&mut condition, quantified, frame, depth)?,
        }
        let found = (!condition.texts.is_empty())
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
        let set = match (bound, &conjuncts[..], variables.len()) {
            (Some(Bound::In(set)), [], 1) => Some(set),
            (None, [only], 1) => match &only.kind {
                ExprKind::Member {
                    member,
                    set,
                    negated: false,
                } if member.kind == TermKind::Variable(depth) => Some(set),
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
                self.extended(frame, &variables, row),
                Spot {
                    untold: variables.len(),
                    ..below
                },
            );
            match bound {
                Some(bound) if self.judge.holds(&quantified.body, &inner.scope)? => {
                    let mut range = Condition::default();
                    self.add_bound(&mut range, quantified, frame, depth)?;
                    let own = conjuncts
                        .iter()
                        .copied()
                        .chain(guard)
                        .flat_map(Expr::terms)
                        .filter(|it| matches!(it.kind, TermKind::Variable(at) if at >= depth));
                    let claim = Claim {
                        span: bound.set().span,
                        formula: range.text(),
                        terms: own.chain([bound.set()]).collect(),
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
            .filter(|it| !matches!(it.kind, TermKind::Variable(at) if at >= frame.scope.len()))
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
