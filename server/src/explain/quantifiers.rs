//! Explains a quantifier: by one value where that decides it, else by the values that come nearest.

use itertools::Itertools;
use ordo_engine::{Formula, Row};
use ordo_syntax::{Bound, Expr, ExprKind, Quantified, Quantifier, Variable};

use super::walk::{Claim, Frame, Spot, Walk, code};
use crate::report::glimpse;
use crate::run::{Cases, Datum};
use crate::wording::enumerated;

/// The most values that a step names.
const NAMED: usize = 4;

/// Conjuncts on the variables of some quantifiers, as text and as logic.
#[derive(Default)]
pub(super) struct Condition {
    pub(super) texts: Vec<String>,
    formulas: Vec<Formula>,
}

impl Condition {
    fn formula(&self) -> Formula {
        Formula::and(self.formulas.iter().cloned())
    }

    pub(super) fn text(&self) -> String {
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
    pub(super) fn told(&self) -> String {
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

    pub(super) fn extended(
        &self,
        frame: &Frame<'a>,
        variables: &[&'a Variable],
        row: Row,
    ) -> Frame<'a> {
        let mut inner = frame.clone();
        inner.scope.extend(
            variables
                .iter()
                .zip(row)
                .map(|(variable, value)| self.judge.bind(variable, value)),
        );
        inner
    }

    pub(super) fn add(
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

    pub(super) fn add_bound(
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

    pub(super) fn cases(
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
}
