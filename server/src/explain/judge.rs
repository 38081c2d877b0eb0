//! Asks the engine about subformulas whose free variables have values. `None` is no answer.

use std::collections::VecDeque;
use std::sync::Arc;

use itertools::Itertools;
use ordo_engine::{Budget, Definition, Element, Formula, Listing, Row, Solver, Structure, Value};
use ordo_syntax::internal::{Bound, Expr, Sort, Span, Term, TermKind, Variable};
use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::lowering::{Lowering, Scope};
use crate::run::Datum;

/// A variable with its value.
#[derive(Clone)]
pub(super) struct BoundVariable<'a> {
    pub(super) variable: &'a Variable,
    /// The value of a number, or the first index of a family.
    number: u64,
    /// None for a number, and one for each member of a family. A set may be large.
    values: Arc<[Value]>,
    /// Such as `x[1]` with its value.
    pub(super) named: Arc<[(String, Arc<Datum>)]>,
}

impl<'a> BoundVariable<'a> {
    pub(super) fn number(variable: &'a Variable, number: u64) -> Self {
        Self::shown(variable, number, number.to_string())
    }

    /// A number, or the structure of a `for`, which is shown as `text`.
    pub(super) fn shown(variable: &'a Variable, number: u64, text: String) -> Self {
        Self {
            variable,
            number,
            values: Arc::default(),
            named: [(variable.name.clone(), Datum::Element(text).into())].into(),
        }
    }

    fn is_number(&self) -> bool {
        matches!(self.variable.sort, Sort::Number | Sort::Structure)
    }
}

/// The value of a number.
pub(super) fn number(term: &Term, scope: &[BoundVariable]) -> Option<u64> {
    let variable = |depth: usize| Some(scope.get(depth)?.number);
    term.quantity(&variable).ok()
}

/// The names of a variable's members, such as `x[1]` and `x[2]`, or else just its own.
pub(super) fn names(variable: &Variable, scope: &[BoundVariable]) -> Option<Vec<String>> {
    let Some(range) = &variable.indices else {
        return Some(vec![variable.name.clone()]);
    };
    let indices = number(&range.first, scope)?..=number(&range.last, scope)?;
    Some(
        indices
            .map(|index| format!("{}[{index}]", variable.name))
            .collect(),
    )
}

pub(super) struct Judge<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) structure: &'a Structure,
    pub(super) budget: &'a Budget,
}

impl<'a> Judge<'a> {
    /// Binds `variables` after those of `scope`, to the values in `row`.
    pub(super) fn bind<'v>(
        &self,
        scope: &mut Vec<BoundVariable<'v>>,
        variables: &[&'v Variable],
        row: Row,
    ) -> Option<()> {
        let mut row = row.into_iter();
        for &variable in variables {
            let names = names(variable, scope)?;
            let values: Arc<[Value]> = row.by_ref().take(names.len()).collect();
            let data = values
                .iter()
                .map(|it| Datum::new(self.structure, it).into());
            let first = variable.indices.as_ref().map(|it| number(&it.first, scope));
            scope.push(BoundVariable {
                variable,
                number: first.unwrap_or(Some(0))?,
                named: names.into_iter().zip(data).collect(),
                values,
            });
        }
        Some(())
    }

    /// The means to lower what stands at `span`, with the `open` variables next in depth.
    fn lowering(
        &self,
        span: Span,
        scope: &[BoundVariable],
        open: &[&Variable],
    ) -> Option<(Lowering<'a>, Scope)> {
        let (mut lowering, mut lowered) = (self.analysis.lowering(span), Scope::default());
        for bound in scope {
            match bound.is_number() {
                true => lowered.bind_number(bound.number),
                false => lowering.bind(bound.variable, &mut lowered).ok()?,
            }
        }
        for variable in open {
            lowering.bind(variable, &mut lowered).ok()?;
        }
        Some((lowering, lowered))
    }

    pub(super) fn formula(
        &self,
        expr: &Expr,
        scope: &[BoundVariable],
        open: &[&Variable],
    ) -> Option<Formula> {
        let (mut lowering, mut lowered) = self.lowering(expr.span, scope, open)?;
        lowering.formula(expr, &mut lowered).ok()
    }

    /// That `variables`, which come after the `open` ones, are within their bound.
    pub(super) fn within(
        &self,
        (variables, bound): (&[Variable], &Bound),
        scope: &[BoundVariable],
        open: &[&Variable],
    ) -> Option<Vec<Formula>> {
        let (mut lowering, mut lowered) = self.lowering(bound.span(), scope, open)?;
        Some(
            lowering
                .bind_bounded(variables, Some(bound), &mut lowered)
                .ok()?
                .1,
        )
    }

    pub(super) fn holds(&self, expr: &Expr, scope: &[BoundVariable]) -> Option<bool> {
        let formula = self.formula(expr, scope, &[])?;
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
        let (_, lowered) = self.lowering(Span::default(), scope, open)?;
        self.list(&self.query(formula, &lowered, scope), limit)
    }

    fn list(&self, query: &Definition, limit: usize) -> Option<Listing> {
        Some(
            Solver::new(self.budget)
                .list(self.structure, query, limit)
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
        let (_, lowered) = self.lowering(Span::default(), scope, open)?;
        let count =
            Solver::new(self.budget).count(self.structure, &self.query(formula, &lowered, scope));
        Some(count.ok()?.value.to_string())
    }

    /// The query for the variables of `lowered` that have no value in `scope`.
    fn query(&self, formula: Formula, lowered: &Scope, scope: &[BoundVariable]) -> Definition {
        let values: Vec<Value> = scope
            .iter()
            .flat_map(|it| it.values.iter().cloned())
            .collect();
        lowered.definition(formula).applied(self.structure, &values)
    }

    /// The value of a term that is no number, or the values of a family.
    pub(super) fn values(&self, term: &Term, scope: &[BoundVariable]) -> Option<Vec<Value>> {
        let (structure, program) = (self.structure, &self.analysis.program);
        Some(vec![match &term.kind {
            TermKind::Variable(depth) => return Some(scope.get(*depth)?.values.to_vec()),
            TermKind::Indexed(depth, index) => {
                let family = scope.get(*depth)?;
                let position = number(index, scope)?.checked_sub(family.number)?;
                family.values.get(usize::try_from(position).ok()?)?.clone()
            }
            TermKind::Constant(id) => {
                let mut constants = structure.constants();
                Value::Element(constants.find(|(name, _)| *name == program[*id].name)?.1)
            }
            TermKind::Relation(id) => {
                Value::Set(structure.tuples(&program[*id].name).flatten().collect())
            }
            TermKind::Element(name) => Value::Element(structure.element(name)?),
            TermKind::Numbered(name) => {
                Value::Element(structure.element(&number(name, scope)?.to_string())?)
            }
            TermKind::Set(_)
            | TermKind::All
            | TermKind::Comprehension(_)
            | TermKind::Operation(..) => self.set(term, scope)?,
            TermKind::Number(_) | TermKind::Size { .. } => return None,
        }])
    }

    fn set(&self, term: &Term, scope: &[BoundVariable]) -> Option<Value> {
        let (mut lowering, mut lowered) = self.lowering(term.span, scope, &[])?;
        let formula = lowering.membership(term, &mut lowered).ok()?;
        let rows = self
            .list(&self.query(formula, &lowered, scope), usize::MAX)?
            .rows;
        let (mut elements, mut edges) = (Vec::new(), Vec::new());
        for member in rows.into_iter().flatten() {
            match member {
                Value::Element(element) => elements.push(element),
                Value::Edge(from, to) => edges.push((from, to)),
                Value::Set(_) | Value::EdgeSet(_) => return None,
            }
        }
        Some(match term.sort {
            Sort::EdgeSet => Value::EdgeSet(edges.into_iter().sorted().collect()),
            _ => Value::Set(elements.into_iter().sorted().collect()),
        })
    }

    /// Each element that one or more steps lead to from `start`, with the one before it on a shortest way.
    pub(super) fn search(
        &self,
        step: &Expr,
        start: Element,
        scope: &[BoundVariable],
    ) -> Option<FxHashMap<Element, Element>> {
        const MOST_STEPS: usize = 1 << 20;
        let (mut lowering, mut lowered) = self.lowering(step.span, scope, &[])?;
        let formula = lowering.one_step(step, &mut lowered).ok()?;
        let listing = self.list(&self.query(formula, &lowered, scope), MOST_STEPS)?;
        let pairs = listing.rows.iter().filter_map(|row| match row[..] {
            [Value::Element(from), Value::Element(to)] => Some((from, to)),
            _ => None,
        });
        let successors = pairs.into_group_map();
        let (mut previous, mut pending) = (FxHashMap::default(), VecDeque::from([start]));
        while let Some(from) = pending.pop_front() {
            for &to in successors.get(&from).into_iter().flatten() {
                previous.entry(to).or_insert_with(|| {
                    pending.push_back(to);
                    from
                });
            }
        }
        (!listing.truncated).then_some(previous)
    }
}
