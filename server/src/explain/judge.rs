//! Asks the engine about subformulas whose free variables have values. `None` is no answer.

use std::sync::Arc;

use ordo_engine::{Budget, Definition, Formula, Listing, Solver, Structure, Value};
use ordo_syntax::{Expr, Term, TermKind, Variable};

use crate::lowering::{self, Lowering};
use crate::run::Datum;

/// A variable with its value, which may be a large set.
#[derive(Clone)]
pub(super) struct BoundVariable<'a> {
    pub(super) variable: &'a Variable,
    pub(super) value: Arc<Value>,
    pub(super) named: Arc<Datum>,
}

pub(super) struct Judge<'a> {
    pub(super) lowering: Lowering<'a>,
    pub(super) structure: &'a Structure,
    pub(super) budget: &'a Budget,
}

impl Judge<'_> {
    pub(super) fn bind<'v>(&self, variable: &'v Variable, value: Value) -> BoundVariable<'v> {
        let named = Datum::new(self.structure, &value).into();
        BoundVariable {
            variable,
            value: value.into(),
            named,
        }
    }

    pub(super) fn holds(&self, expr: &Expr, scope: &[BoundVariable]) -> Option<bool> {
        let formula = self.lowering.formula(expr, scope.len())?;
        Some(!self.rows(formula, scope, &[], 1)?.rows.is_empty())
    }

    /// Values for the `open` variables, which come next in depth.
    pub(super) fn rows(
        &self,
        formula: Formula,
        scope: &[BoundVariable],
        open: &[&Variable],
        limit: usize,
    ) -> Option<Listing> {
        let query = self.query(formula, scope, open)?;
        Some(
            Solver::new(self.budget)
                .list(self.structure, &query, limit)
                .ok()?
                .value,
        )
    }

    /// The number of such values, in decimal.
    pub(super) fn count(
        &self,
        formula: Formula,
        scope: &[BoundVariable],
        open: &[&Variable],
    ) -> Option<String> {
        let query = self.query(formula, scope, open)?;
        Some(
            Solver::new(self.budget)
                .count(self.structure, &query)
                .ok()?
                .value
                .to_string(),
        )
    }

    fn query(
        &self,
        formula: Formula,
        scope: &[BoundVariable],
        open: &[&Variable],
    ) -> Option<Definition> {
        let variables = scope
            .iter()
            .map(|it| it.variable)
            .chain(open.iter().copied());
        let values: Vec<Value> = scope.iter().map(|it| Value::clone(&it.value)).collect();
        Some(
            Definition::new(lowering::binders(variables, 0)?, formula)
                .applied(self.structure, &values),
        )
    }

    pub(super) fn value(&self, term: &Term, scope: &[BoundVariable]) -> Option<Value> {
        let (structure, program) = (self.structure, self.lowering.program);
        Some(match &term.kind {
            TermKind::Variable(depth) => Value::clone(&scope.get(*depth)?.value),
            TermKind::Constant(id) => Value::Element(
                structure
                    .constants()
                    .find(|(name, _)| *name == program[*id].name)?
                    .1,
            ),
            TermKind::Relation(id) => {
                Value::Set(structure.tuples(&program[*id].name).flatten().collect())
            }
            TermKind::Element(name) => Value::Element(structure.element(name)?),
            TermKind::Set(_) if term.sort == ordo_syntax::Sort::EdgeSet => {
                Value::EdgeSet(Vec::new())
            }
            TermKind::Set(members) => {
                let mut members: Vec<_> = members
                    .iter()
                    .map(|it| structure.element(&it.value))
                    .collect::<Option<_>>()?;
                members.sort_unstable();
                members.dedup();
                Value::Set(members)
            }
        })
    }
}
