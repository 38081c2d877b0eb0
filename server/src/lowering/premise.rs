//! Lowers the statement that something meets the premise of a `forall`.
//!
//! The premise of `∀x. Red(x) → ∀y ∈ X. E(x, y)` is met just if `∃x. Red(x) ∧ ∃y ∈ X. ⊤`. If it is not, the conclusion
//! `E(x, y)` is never looked at. Only what the author wrote counts, not the `forall` behind a shorthand such as `⊆`.
//!
//! | formula | its premise is met if |
//! |---|---|
//! | `∀x ∈ S. φ` | that of φ is met for some x ∈ S |
//! | `α → φ`, below a `∀` | α holds, and that of φ is met |
//! | `φ ∧ ψ` | that of φ or that of ψ is met |
//! | a call | that of its body is met |
//! | any other | always |
//!
//! By induction on these rules, a formula whose premise is not met is true.

use itertools::Itertools;
use ordo_engine::{Definition, Formula, Quantifier};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{Bound, Expr, ExprKind, Quantified, Sort};
use rustc_hash::FxHashMap;

use super::calls::Instance;
use super::{Lowered, Lowering, Result, Scope};

/// The premise of each call so far, by whether it stands below a `∀`. `None` stands for "always", here and below.
type Calls = FxHashMap<(Instance, bool), Option<Definition>>;

impl Lowering<'_> {
    /// For the sentence of a command, with these values for its numbers. `None` if it has no premise.
    pub(crate) fn premise(&mut self, sentence: &Expr, numbers: &[u64]) -> Option<Formula> {
        let mut scope = Scope::of_numbers(numbers);
        self.met(sentence, false, &mut scope, &mut Calls::default())
            .ok()?
    }

    fn met(
        &mut self,
        expr: &Expr,
        is_below: bool,
        scope: &mut Scope,
        calls: &mut Calls,
    ) -> Result<Option<Formula>> {
        self.spend(1, expr.span)?;
        self.deeper(expr.span, |this| match &expr.kind {
            ExprKind::Quantified(it) if it.quantifier == syntax::Quantifier::Forall => {
                let mark = scope.mark();
                let met = this.met_for_some(it, scope, calls);
                scope.restore(mark);
                met
            }
            ExprKind::Implies(premise, conclusion) if is_below => {
                Ok(match this.expr(premise, scope)? {
                    Lowered::Decided(false) => Some(Formula::truth(false)),
                    Lowered::Decided(true) => this.met(conclusion, true, scope, calls)?,
                    Lowered::Open(own) => {
                        let further = this.met(conclusion, true, scope, calls)?;
                        Some(Formula::and([own].into_iter().chain(further)))
                    }
                })
            }
            ExprKind::And(operands) => any(operands
                .iter()
                .map(|it| this.met(it, is_below, scope, calls))),
            ExprKind::Call { formula, args } => {
                let (arguments, terms) = this.arguments(*formula, args, scope)?;
                let (key, callee) = (((*formula, arguments), is_below), &this.program[*formula]);
                if !calls.contains_key(&key) {
                    let mut inner = this.parameters(callee, &key.0.1)?;
                    let met = this.met(&callee.body, is_below, &mut inner, calls)?;
                    calls.insert(key.clone(), met.map(|it| inner.definition(it)));
                }
                let terms = terms.into_iter().map(|it| it.term).collect();
                Ok(calls[&key].clone().map(|it| Formula::call(it, terms)))
            }
            _ => Ok(None),
        })
    }

    fn met_for_some(
        &mut self,
        forall: &Quantified,
        scope: &mut Scope,
        calls: &mut Calls,
    ) -> Result<Option<Formula>> {
        let (variables, mark) = (&forall.variables, scope.mark());
        if let Some(Bound::Range(range)) = &forall.bound {
            let values = self.range(range, scope)?;
            let tuples = variables
                .iter()
                .map(|_| values.clone())
                .multi_cartesian_product();
            return any(tuples.map(|tuple| {
                scope.restore(mark);
                tuple.into_iter().for_each(|value| scope.bind_number(value));
                self.met(&forall.body, true, scope, calls)
            }));
        }
        let (binders, mut conditions) =
            self.bind_bounded(variables, forall.bound.as_ref(), scope)?;
        conditions.extend(self.met(&forall.body, true, scope, calls)?);
        // To be an edge is a premise too.
        let has_premise =
            !conditions.is_empty() || variables.iter().any(|it| it.sort == Sort::Edge);
        let bind = |body, binder| Formula::quantified(Quantifier::Exists, binder, None, body);
        Ok(has_premise.then(|| binders.into_iter().rfold(Formula::and(conditions), bind)))
    }
}

/// That one of these premises is met.
fn any(premises: impl Iterator<Item = Result<Option<Formula>>>) -> Result<Option<Formula>> {
    Ok(premises
        .collect::<Result<Option<Vec<_>>>>()?
        .map(Formula::or))
}
