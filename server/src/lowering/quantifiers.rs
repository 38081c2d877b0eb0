//! Lowers quantifiers: those over numbers to connectives, and the others to one for each variable.

use itertools::Itertools;
use ordo_engine::{Binder, Comparison, Formula, Quantifier};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{Bound, ExprKind, Quantified, Range, Span, Variable};

use super::scope::{Binding, Plain, Scope, length};
use super::sets::Set;
use super::{Fault, Lowered, Lowering, Result, joined};

impl Lowering<'_> {
    /// `guards` are conditions on the variables of the quantifiers directly around this one, which are of
    /// its kind. They go below it, since a witness is read off a run of quantifiers with nothing between.
    pub(super) fn quantified(
        &mut self,
        quantified: &Quantified,
        span: Span,
        scope: &mut Scope,
        mut guards: Vec<Formula>,
    ) -> Result<Lowered> {
        let count = quantified.count.as_ref().map(|it| self.quantity(it, scope));
        let quantifier = match (quantified.quantifier, count.transpose()?) {
            (syntax::Quantifier::Forall, _) => Quantifier::Forall,
            (syntax::Quantifier::Exists | syntax::Quantifier::NotExists, _) => Quantifier::Exists,
            (syntax::Quantifier::AtLeast, Some(k)) => Quantifier::Counting(Comparison::AtLeast(k)),
            (syntax::Quantifier::AtMost, Some(k)) => Quantifier::Counting(Comparison::AtMost(k)),
            (syntax::Quantifier::Exactly, Some(k)) => Quantifier::Counting(Comparison::Exactly(k)),
            (_, None) => return Err(Fault::Broken),
        };
        let mark = scope.mark();
        let lowered = if let Some(Bound::Range(range)) = &quantified.bound {
            self.expanding(|this| this.over_numbers(quantified, quantifier, range, span, scope))?
        } else {
            let within = match &quantified.bound {
                Some(Bound::In(set) | Bound::Subset(set)) => self.plain(set, scope)?,
                _ => None,
            };
            let bound = quantified.bound.as_ref().filter(|_| within.is_none());
            let (binders, own) = self.bind_bounded(&quantified.variables, bound, scope)?;
            // A bound lies outside the scope of the variables, and so does not add to their rank.
            let offset = -i8::try_from(binders.len()).unwrap_or(i8::MAX);
            guards.extend(own);
            let guards = guards.into_iter().map(|it| it.with_rank_offset(offset));
            let body = self.guarded_body(quantified, scope, guards.collect())?;
            let within = within.map(|set| set.term);
            let bind = |body, binder| Formula::quantified(quantifier, binder, within.clone(), body);
            Lowered::Open(binders.into_iter().rfold(body, bind))
        };
        scope.restore(mark);
        Ok(match quantified.quantifier {
            syntax::Quantifier::NotExists => lowered.negated(),
            _ => lowered,
        })
    }

    fn guarded_body(
        &mut self,
        quantified: &Quantified,
        scope: &mut Scope,
        mut guards: Vec<Formula>,
    ) -> Result<Formula> {
        let body = &quantified.body;
        if guards.is_empty() {
            return self.formula(body, scope);
        }
        let is_forall = quantified.quantifier == syntax::Quantifier::Forall;
        if let ExprKind::Quantified(inner) = &body.kind
            && inner.quantifier == quantified.quantifier
            && (is_forall || inner.quantifier == syntax::Quantifier::Exists)
            && !matches!(inner.bound, Some(Bound::Range(_)))
        {
            let inner = self.deeper(body.span, |this| {
                this.quantified(inner, body.span, scope, guards)
            });
            return inner.map(Lowered::formula);
        }
        let body = self.formula(body, scope)?;
        Ok(if is_forall {
            joined(true, guards).implies(body)
        } else {
            guards.push(body);
            Formula::and(guards)
        })
    }

    /// Binds variables that are no numbers. Gives their members, and the formulas that say that those
    /// are within the bound.
    pub(crate) fn bind_bounded(
        &mut self,
        variables: &[Variable],
        bound: Option<&Bound>,
        scope: &mut Scope,
    ) -> Result<(Vec<Binder>, Vec<Formula>)> {
        let (mark, mut bindings, mut guards) = (scope.mark(), Vec::new(), Vec::new());
        for variable in variables {
            bindings.push(self.introduce(variable, scope)?);
        }
        // The variables get their depths last, because a comprehension in the bound has those too.
        for (bound, binding) in bound.into_iter().cartesian_product(&bindings) {
            let members = match binding {
                Binding::Plain(only) => std::slice::from_ref(only),
                Binding::Family(_, members) => members,
                Binding::Number(_) | Binding::Defined(_) => return Err(Fault::Broken),
            };
            for member in members {
                guards.push(self.is_within(member, bound, scope)?);
            }
        }
        scope.bindings.extend(bindings);
        Ok((scope.binders_since(mark), guards))
    }

    pub(super) fn is_within(
        &mut self,
        value: &Plain,
        bound: &Bound,
        scope: &mut Scope,
    ) -> Result<Formula> {
        let set = self.set(bound.set().ok_or(Fault::Broken)?, scope)?;
        let own = Set::plain(value.clone(), bound.span());
        match bound {
            Bound::In(_) => self.member(value, &set, scope),
            Bound::NotIn(_) => Ok(!self.member(value, &set, scope)?),
            Bound::Subset(_) => self.subset(&own, &set, scope),
            Bound::ProperSubset(_) => self.proper_subset(&own, &set, scope),
            Bound::Range(_) => Err(Fault::Broken),
        }
    }

    fn over_numbers(
        &mut self,
        quantified: &Quantified,
        quantifier: Quantifier,
        range: &Range,
        span: Span,
        scope: &mut Scope,
    ) -> Result<Lowered> {
        let (values, variables) = (self.range(range, scope)?, &quantified.variables);
        let total = length(&values).saturating_pow(variables.len() as u32);
        self.reserve(total, span)?;
        let mark = scope.mark();
        let tuples = variables.iter().map(|_| values.clone());
        let operands = tuples.multi_cartesian_product().map(|tuple| {
            scope.restore(mark);
            tuple.iter().for_each(|&value| scope.bind_number(value));
            let names = variables.iter().map(|it| it.name.as_str());
            self.expr(&quantified.body, scope)
                .map_err(|fault| fault.with_values(names.zip(tuple)))
        });
        let Quantifier::Counting(comparison) = quantifier else {
            return Lowered::joined(quantifier == Quantifier::Forall, operands);
        };
        let operands: Vec<_> = operands.collect::<Result<_>>()?;
        let mut at_least = |count: u128| self.at_least(&operands, count, span);
        match comparison {
            Comparison::AtLeast(count) => at_least(count.into()),
            Comparison::AtMost(count) => Ok(at_least(u128::from(count) + 1)?.negated()),
            Comparison::Exactly(count) => {
                let (enough, too_many) = (at_least(count.into()), at_least(u128::from(count) + 1)?);
                Lowered::joined(true, [enough, Ok(too_many.negated())].into_iter())
            }
        }
    }

    /// That at least `count` of the operands hold. "j of the first i hold" is "j of the first i − 1 hold,
    /// or j − 1 of them and the last one", and those parts are shared.
    fn at_least(&mut self, operands: &[Lowered], count: u128, span: Span) -> Result<Lowered> {
        if self.is_sketch {
            return Lowered::joined(false, operands.iter().cloned().map(Ok));
        } else if count > operands.len() as u128 {
            return Ok(Lowered::Decided(false));
        }
        let count = count as usize;
        self.spend(count.saturating_mul(operands.len()), span)?;
        let mut reached = vec![Lowered::Decided(false); count + 1];
        reached[0] = Lowered::Decided(true);
        for (operand, many) in operands.iter().cartesian_product((1..=count).rev()) {
            let with_it = [reached[many - 1].clone(), operand.clone()];
            let with_it = Lowered::joined(true, with_it.into_iter().map(Ok));
            reached[many] =
                Lowered::joined(false, [Ok(reached[many].clone()), with_it].into_iter())?;
        }
        Ok(reached.swap_remove(count))
    }
}
