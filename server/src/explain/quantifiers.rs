//! Explains a quantifier: by one value where that decides it, else by the values that come nearest.

use itertools::Itertools;
use ordo_engine::{Formula, Row};
use ordo_syntax::internal::{Bound, Expr, ExprKind, Quantified, Quantifier, Variable};

use super::judge::names;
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
                    if it.contains(['|', '∨', '>', '→', '↔', '⇒', '⟹', '⇔', '⟺', '.'])
                        || it.contains(" or ")
                    {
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
        if let Some(Bound::Range(range)) = &quantified.bound {
            return self.over_numbers((expr, quantified, range), frame, holds, spot);
        }
        let variables = quantified.variables.iter().collect_vec();
        let mut range = Condition::default();
        self.add_bound(&mut range, quantified, frame, &[])?;
        let mut claim = self.claim(expr, frame, holds);
        match (quantified.quantifier, holds) {
            (Quantifier::Forall | Quantifier::NotExists, false) | (Quantifier::Exists, true) => {
                let holds = quantified.quantifier != Quantifier::Forall;
                let body = self
                    .judge
                    .formula(&quantified.body, &frame.scope, &variables)?;
                range.formulas.push(if holds { body } else { !body });
                let row = self
                    .judge
                    .rows(range.formula(), &frame.scope, &variables, 1)?
                    .rows
                    .pop()?;
                let inner = self.extended(frame, &variables, row)?;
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
            (Quantifier::Exists, false) | (Quantifier::NotExists, true) => {
                return self.without_witness(claim, quantified, frame, spot);
            }
            (Quantifier::Forall, true) => self.without_exception(&mut claim, quantified, frame),
            (Quantifier::AtLeast | Quantifier::AtMost | Quantifier::Exactly, _) => {
                self.add(&mut range, &quantified.body, frame, &variables)?;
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
    ) -> Option<Frame<'a>> {
        let mut inner = frame.clone();
        self.judge.bind(&mut inner.scope, variables, row)?;
        Some(inner)
    }

    /// The `open` variables are in scope after those of the frame.
    pub(super) fn add(
        &self,
        condition: &mut Condition,
        expr: &Expr,
        frame: &Frame,
        open: &[&Variable],
    ) -> Option<()> {
        condition
            .formulas
            .push(self.judge.formula(expr, &frame.scope, open)?);
        condition.texts.push(self.text(frame, expr.span));
        Some(())
    }

    /// The `open` variables are those between the frame and the quantifier.
    pub(super) fn add_bound(
        &self,
        condition: &mut Condition,
        quantified: &Quantified,
        frame: &Frame,
        open: &[&Variable],
    ) -> Option<()> {
        let Some(bound) = &quantified.bound else {
            return Some(());
        };
        let within = self
            .judge
            .within((&quantified.variables, bound), &frame.scope, open)?;
        condition.formulas.extend(within);
        let (sign, set) = (bound.sign(), self.text(frame, bound.span()));
        for variable in &quantified.variables {
            let members = names(variable, &frame.scope)?.into_iter();
            condition
                .texts
                .extend(members.map(|name| format!("{name} {sign} {set}")));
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
        let all = variables
            .iter()
            .map(|it| &it.name)
            .chain(frame.scope.iter().map(|it| &it.variable.name).unique());
        let listing = self
            .judge
            .rows(condition.formula(), &frame.scope, variables, NAMED)
            .filter(|_| all.clone().all_unique())?;
        let named = |row: &Row| {
            row.iter()
                .map(|value| Datum::new(self.judge.structure, value))
                .collect()
        };
        let members = variables.iter().map(|it| names(it, &frame.scope));
        let members = members.collect::<Option<Vec<_>>>()?.concat();
        let cases = Cases {
            variables: Some(members).filter(|it| !it.is_empty())?,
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
            self.add_bound(&mut premise, quantified, frame, &variables)?;
            variables.extend(&quantified.variables);
            let mut body = &quantified.body;
            while let ExprKind::Implies(condition, conclusion) = &body.kind {
                self.add(&mut premise, condition, frame, &variables)?;
                body = conclusion;
            }
            if let ExprKind::Quantified(inner) = &body.kind {
                next = Some(&**inner).filter(|it| {
                    it.quantifier == Quantifier::Forall
                        && !matches!(it.bound, Some(Bound::Range(_)))
                });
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
