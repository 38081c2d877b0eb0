//! Explains a quantifier over a range, as the conjunction or the disjunction that it is.

use itertools::Itertools;
use ordo_syntax::internal::{Expr, Quantified, Quantifier, Range};

use super::judge::{BoundVariable, number};
use super::walk::{Frame, Spot, Walk};
use crate::wording::enumerated;

/// The most numbers that a step names.
const NAMED: usize = 8;

impl<'a> Walk<'a> {
    pub(super) fn over_numbers(
        &mut self,
        (expr, quantified, range): (&'a Expr, &'a Quantified, &Range),
        frame: &Frame<'a>,
        holds: bool,
        spot: Spot,
    ) -> Option<()> {
        let (body, variables) = (&quantified.body, &quantified.variables);
        let values = number(&range.first, &frame.scope)?..=number(&range.last, &frame.scope)?;
        let tuples = variables
            .iter()
            .map(|_| values.clone())
            .multi_cartesian_product();
        let inner = |tuple: &[u64]| {
            let mut inner = frame.clone();
            let bound = variables.iter().zip(tuple);
            inner
                .scope
                .extend(bound.map(|(it, &value)| BoundVariable::number(it, value)));
            inner
        };
        let mut claim = self.claim(expr, frame, holds);
        // The value of the body that one tuple has, or else that all have.
        let (value, is_enough) = match (quantified.quantifier, holds) {
            (Quantifier::Forall, _) => (holds, !holds),
            (Quantifier::Exists, _) => (holds, holds),
            (Quantifier::NotExists, _) => (!holds, !holds),
            (Quantifier::AtLeast | Quantifier::AtMost | Quantifier::Exactly, _) => {
                let mut found = Vec::new();
                for tuple in tuples {
                    found.extend(
                        self.judge
                            .holds(body, &inner(&tuple).scope)?
                            .then_some(tuple[0]),
                    );
                }
                let named = enumerated(
                    found.iter().take(NAMED).map(u64::to_string),
                    found.len() > NAMED,
                );
                claim.sequel = match found.len() {
                    0 => "; its body holds for no number".to_owned(),
                    1..=NAMED => {
                        format!("; its body holds just for {} = {named}", variables[0].name)
                    }
                    count => format!("; its body holds for {count} numbers: {named}"),
                };
                self.say(claim, frame, spot);
                return Some(());
            }
        };
        if is_enough {
            for tuple in tuples {
                let (inner, untold) = (inner(&tuple), spot.untold + variables.len());
                if self.judge.holds(body, &inner.scope)? == value {
                    return self.explain(body, &inner, value, Spot { untold, ..spot });
                }
            }
            return None;
        }
        let tuples = tuples.take(spot.room).collect_vec();
        claim.sequel = match (values.is_empty(), values.start(), values.end()) {
            (true, first, last) => format!(", but only because the range {first}..{last} is empty"),
            (false, first, last) => format!("; its body is {value} throughout {first}..{last}"),
        };
        self.say(claim, frame, spot);
        let Some(below) = spot.below(tuples.len()) else {
            return Some(());
        };
        let untold = variables.len();
        tuples.iter().try_for_each(|tuple| {
            self.explain(body, &inner(tuple), value, Spot { untold, ..below })
        })
    }
}
