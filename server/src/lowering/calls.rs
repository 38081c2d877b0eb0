//! Lowers calls and closures.
//!
//! A call with plain arguments refers to the formula's one definition. The core logic has no numbers,
//! families or set terms to pass, so for those the formula is lowered again, to an *instance*. In
//! `independent(X ∩ {y | E(u, y)})`, the set becomes a definition of its members with the parameters X
//! and u. The instance takes those two in the place of the set, and calls that definition wherever the
//! formula asks about membership. Equal instances are made once.

use ordo_engine::{Definition, Formula, Sort, Term, Var};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{Code, Expr, ExprKind, FormulaId, Span, TermKind, Variable};

use super::scope::{Binding, Defined, Plain, Scope, length, sort};
use super::sets::{Form, MEMBER};
use super::{Fault, Lowered, Lowering, Result};
use crate::wording::counted;

/// A formula, and what an instance knows of each argument.
pub(super) type Instance = (FormulaId, Vec<Argument>);

/// An instance, with its value if comparisons of numbers decide it.
pub(super) type Expanded = (Definition, Option<bool>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Argument {
    Plain,
    Number(u64),
    /// With so many members.
    Family(usize),
    /// The definition of a set, and the sorts of its further parameters.
    Defined(Definition, Vec<Sort>),
}

impl Lowering<'_> {
    pub(super) fn call(
        &mut self,
        id: FormulaId,
        args: &[syntax::Term],
        span: Span,
        scope: &mut Scope,
    ) -> Result<Lowered> {
        let ((definition, value), terms) = self.applied(id, args, span, scope)?;
        Ok(match value {
            Some(value) => Lowered::Decided(value),
            None => Lowered::Open(Formula::call(
                definition,
                terms.into_iter().map(|it| it.term).collect(),
            )),
        })
    }

    /// The definition that a call refers to, and the arguments for that.
    fn applied(
        &mut self,
        id: FormulaId,
        args: &[syntax::Term],
        span: Span,
        scope: &mut Scope,
    ) -> Result<(Expanded, Vec<Plain>)> {
        let (arguments, terms) = self.arguments(id, args, scope)?;
        self.spend(terms.len().saturating_sub(args.len()), span)?;
        let has_sketch = self.is_sketch && self.program[id].numbers().next().is_some();
        let is_ready = arguments.iter().all(|argument| match argument {
            Argument::Plain => true,
            Argument::Number(_) | Argument::Family(_) => has_sketch,
            Argument::Defined(..) => false,
        });
        if is_ready {
            let definition = self.definitions[id.0].clone().ok_or(Fault::Broken)?;
            return Ok(((definition, None), terms));
        } else if self.definitions[id.0].is_none() && self.program[id].numbers().next().is_none() {
            return Err(Fault::Broken);
        }
        Ok((self.instance((id, arguments), span)?, terms))
    }

    /// What an instance knows of the arguments of a call, and the terms that are passed to it.
    pub(super) fn arguments(
        &mut self,
        id: FormulaId,
        args: &[syntax::Term],
        scope: &mut Scope,
    ) -> Result<(Vec<Argument>, Vec<Plain>)> {
        let (params, mut terms) = (&self.program[id].params, Vec::with_capacity(args.len()));
        let mut arguments = Vec::with_capacity(args.len());
        for (param, arg) in params.iter().zip(args) {
            arguments.push(self.argument(param, arg, scope, &mut terms)?);
        }
        Ok((arguments, terms))
    }

    /// Adds the terms that stand for `arg` to `terms`.
    fn argument(
        &mut self,
        param: &Variable,
        arg: &syntax::Term,
        scope: &mut Scope,
        terms: &mut Vec<Plain>,
    ) -> Result<Argument> {
        if param.sort == syntax::Sort::Number {
            return Ok(Argument::Number(self.quantity(arg, scope)?));
        } else if let TermKind::Variable(depth) = arg.kind
            && let Some(Binding::Family(_, members)) = scope.bindings.get(depth)
        {
            terms.extend(members.iter().map(|it| self.mention(it)));
            return Ok(Argument::Family(members.len()));
        }
        let set = self.set(arg, scope)?;
        let defined = match &set.form {
            Form::Plain(term) => {
                let (term, sort) = (term.clone(), sort(arg.sort)?);
                terms.push(Plain { term, sort });
                return Ok(Argument::Plain);
            }
            Form::Defined(defined) => defined.clone(),
            Form::Written(_) => {
                self.defined(&[set.member_sort()], arg.span, scope, |this, own, scope| {
                    this.member(&own[0], &set, scope)
                })?
            }
        };
        terms.extend(defined.arguments.iter().map(|it| self.mention(it)));
        let sorts = defined.arguments.iter().map(|it| it.sort).collect();
        Ok(Argument::Defined(defined.definition, sorts))
    }

    /// Makes a definition of the formula that `body` gives for new variables of these sorts. The variables
    /// of `scope` that it uses are further parameters.
    fn defined(
        &mut self,
        sorts: &[Sort],
        span: Span,
        scope: &mut Scope,
        body: impl FnOnce(&mut Self, &[Plain], &mut Scope) -> Result<Formula>,
    ) -> Result<Defined> {
        let mark = scope.mark();
        let own = sorts.iter().map(|&sort| scope.fresh(MEMBER, sort, span));
        let own: Vec<_> = own.collect::<Result<_>>()?;
        let outer = self.mentioned.replace(Vec::new());
        let body = body(self, &own, scope);
        let mut used: Vec<(Var, Sort)> =
            std::mem::replace(&mut self.mentioned, outer).unwrap_or_default();
        used.retain(|&(var, _)| Scope::is_older(var, mark));
        used.sort_unstable();
        used.dedup();
        let mut parameters = scope.binders_since(mark);
        parameters.truncate(own.len());
        parameters.extend(used.iter().map(|(var, _)| var.named("")));
        scope.restore(mark);
        let plain = |&(var, sort): &(Var, Sort)| Plain {
            term: var.into(),
            sort,
        };
        Ok(Defined {
            definition: Definition::new(parameters, body?),
            arguments: used.iter().map(plain).collect(),
        })
    }

    /// A subformula, with its free variables as parameters.
    pub(crate) fn with_free_variables(
        &mut self,
        expr: &Expr,
        scope: &mut Scope,
    ) -> Result<Definition> {
        let defined = self.defined(&[], expr.span, scope, |this, _, scope| {
            this.formula(expr, scope)
        });
        Ok(defined?.definition)
    }

    /// The instance for these values of a formula's numbers. Its other parameters stay.
    pub(crate) fn with_numbers(
        &mut self,
        id: FormulaId,
        numbers: &[u64],
        span: Span,
    ) -> Result<Definition> {
        if numbers.is_empty() {
            return self.definitions[id.0].clone().ok_or(Fault::Broken);
        }
        let (formula, mut numbers) = (&self.program[id], numbers.iter());
        let (mut scope, mut values) = (Scope::default(), Vec::new());
        let mut lower = |this: &mut Self| {
            for param in &formula.params {
                if param.sort == syntax::Sort::Number {
                    let value = *numbers.next().ok_or(Fault::Broken)?;
                    values.push((param.name.as_str(), value));
                    scope.bind_number(value);
                } else {
                    this.bind(param, &mut scope)?;
                }
            }
            this.formula(&formula.body, &mut scope)
        };
        match self.expanding(&mut lower) {
            Ok(body) => Ok(scope.definition(body)),
            Err(fault) => Err(fault.with_values(values.into_iter()).through(id, span)),
        }
    }

    fn instance(&mut self, instance: Instance, span: Span) -> Result<Expanded> {
        if let Some(known) = self.instances.get(&instance) {
            return Ok(known.clone());
        }
        let (id, formula) = (instance.0, &self.program[instance.0]);
        // The variables of the instance are not those of the caller.
        let outer = self.mentioned.take();
        let expanded = self.expanding(|this| this.expand(formula, &instance.1));
        self.mentioned = outer;
        let values = formula
            .params
            .iter()
            .zip(&instance.1)
            .filter_map(|pair| match pair {
                (param, &Argument::Number(value)) => Some((param.name.as_str(), value)),
                _ => None,
            });
        let expanded = expanded.map_err(|fault| fault.with_values(values).through(id, span))?;
        self.instances.insert(instance, expanded.clone());
        Ok(expanded)
    }

    /// The scope of an instance's body.
    pub(super) fn parameters(
        &mut self,
        formula: &syntax::Formula,
        arguments: &[Argument],
    ) -> Result<Scope> {
        let mut scope = Scope::default();
        for (param, argument) in formula.params.iter().zip(arguments) {
            let binding = match (argument, &param.indices) {
                (Argument::Number(value), _) => Binding::Number(*value),
                (&Argument::Family(given), Some(range))
                    if length(&self.range(range, &scope)?) != given as u128 =>
                {
                    let message = format!(
                        "the family `{}` has {}, but it is given {given}",
                        param.name,
                        counted(length(&self.range(range, &scope)?) as usize, "member")
                    );
                    return Err(Fault::new(Code::Number, range.span, message));
                }
                (Argument::Plain | Argument::Family(_), _) => self.introduce(param, &mut scope)?,
                (Argument::Defined(definition, sorts), _) => {
                    let arguments = sorts.iter().map(|&sort| scope.fresh("", sort, param.span));
                    Binding::Defined(Defined {
                        definition: definition.clone(),
                        arguments: arguments.collect::<Result<_>>()?,
                    })
                }
            };
            scope.bindings.push(binding);
        }
        Ok(scope)
    }

    fn expand(&mut self, formula: &syntax::Formula, arguments: &[Argument]) -> Result<Expanded> {
        let mut scope = self.parameters(formula, arguments)?;
        let body = self.expr(&formula.body, &mut scope)?;
        let value = match body {
            Lowered::Decided(value) => Some(value),
            Lowered::Open(_) => None,
        };
        Ok((scope.definition(body.formula()), value))
    }

    /// `step` is `R(x, y, …)`, with the two ends of the path for x and y.
    pub(super) fn closure(
        &mut self,
        step: &Expr,
        reflexive: bool,
        scope: &mut Scope,
    ) -> Result<Formula> {
        let (definition, terms) = self.step(step, scope)?;
        Ok(Formula::closure(definition, reflexive, terms))
    }

    /// That one step of a closure leads from one new variable of the core logic to another. They are the
    /// last two of `scope` from now on.
    pub(crate) fn one_step(&mut self, step: &Expr, scope: &mut Scope) -> Result<Formula> {
        let (definition, mut terms) = self.step(step, scope)?;
        for end in &mut terms[..2] {
            *end = scope.fresh(MEMBER, Sort::Element, step.span)?.term;
        }
        Ok(Formula::call(definition, terms))
    }

    /// A step as a definition with its arguments.
    fn step(&mut self, step: &Expr, scope: &mut Scope) -> Result<(Definition, Vec<Term>)> {
        let (from, to) = match &step.kind {
            ExprKind::Call { formula, args } => {
                let ((definition, _), terms) = self.applied(*formula, args, step.span, scope)?;
                return Ok((definition, terms.into_iter().map(|it| it.term).collect()));
            }
            ExprKind::Relation { args, .. } => (&args[0], &args[1]),
            ExprKind::EdgeIn { from, to, .. } => (from, to),
            _ => return Err(Fault::Broken),
        };
        let defined = self.defined(&[Sort::Element; 2], step.span, scope, |this, own, scope| {
            let ends = [own[0].term.clone(), own[1].term.clone()];
            match &step.kind {
                ExprKind::Relation { symbol, .. } => Ok(this.relation(*symbol, ends.into())),
                ExprKind::EdgeIn { set, .. } => {
                    let set = this.set(set, scope)?;
                    this.linked(&ends, &set, scope)
                }
                _ => Err(Fault::Broken),
            }
        })?;
        let mut terms = vec![self.single(from, scope)?.term, self.single(to, scope)?.term];
        terms.extend(defined.arguments.iter().map(|it| self.mention(it).term));
        Ok((defined.definition, terms))
    }
}
