//! Finds the use of the order that keeps a `verify invariant` from a proof.
//!
//! In `(exists x y. x < y & E(x, y)) & exists z. first(z) & leaf(z)`, the left operand is invariant on graphs by
//! itself, so its `<` is *justified*. No subformula around `first(z)` is, and so the search goes on in the
//! body of `first`. A subformula is taken with its free variables as parameters, and gets only a moment.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ordo_engine::{Invariance, Range};
use ordo_syntax::internal::{
    Bound, Code, CommandId, CommandKind, Expr, ExprKind, FormulaId, Sort, Term, VerifyRange,
};

use crate::lowering::{Lowering, Scope};
use crate::resources::memo::Interrupted;
use crate::resources::panics::guarded;
use crate::run::{OrderTrail, Outcome, Runner, Status, Verdict, order_uses};

/// The time for one subformula.
const MOMENT: Duration = Duration::from_millis(250);

/// After this long the search gives up, and names no use.
const PATIENCE: Duration = Duration::from_secs(5);

/// Most subformulas that are not invariant show it on this many elements, which saves the rest of their moment.
const BOUND: usize = 3;

/// `verdict` with that use, if it is the verdict `bounded` of a `verify invariant`.
pub(crate) fn add_unjustified_use(
    runner: &Runner,
    id: CommandId,
    mut verdict: Arc<Verdict>,
) -> Result<Arc<Verdict>, Interrupted> {
    let (
        CommandKind::Verify {
            formula,
            numbers,
            range,
            ..
        },
        Status::Answered(Outcome::Bounded(_)),
        None,
    ) = (
        &runner.analysis.command(id).kind,
        &verdict.status,
        &verdict.unjustified,
    )
    else {
        return Ok(verdict);
    };
    let search = Search {
        runner,
        range: match range {
            VerifyRange::Graphs => Range::Graphs(BOUND),
            VerifyRange::Structures => Range::Structures(BOUND),
            VerifyRange::Structure(_) => return Ok(verdict),
        },
        deadline: Instant::now() + PATIENCE.min(runner.settings.timeout),
    };
    match guarded(|| search.trail(*formula, numbers)) {
        _ if runner.cancel.is_cancelled() => return Err(Interrupted),
        Ok(trail) => Arc::make_mut(&mut verdict).unjustified = trail,
        Err(message) => verdict = Arc::new(Status::Fault(Code::Internal, message).into()),
    }
    Ok(verdict)
}

struct Search<'a> {
    runner: &'a Runner<'a>,
    range: Range<'a>,
    deadline: Instant,
}

impl Search<'_> {
    fn trail(&self, mut id: FormulaId, numbers: &[Term]) -> Option<OrderTrail> {
        let (analysis, program) = (self.runner.analysis, &self.runner.analysis.program);
        let mut numbers: Vec<u64> = numbers.iter().map(Term::constant).collect::<Option<_>>()?;
        let mut positions = Vec::new();
        loop {
            let (formula, mut scope) = (&program[id], Scope::default());
            let (mut lowering, mut given) = (analysis.lowering(formula.span), numbers.into_iter());
            for parameter in &formula.params {
                match parameter.sort {
                    Sort::Number => scope.bind_number(given.next()?),
                    _ => lowering.bind(parameter, &mut scope).ok()?,
                }
            }
            let (usage, scope) = self.inside(&mut lowering, &formula.body, scope)?;
            let mut uses = order_uses(program, &formula.body);
            positions.push(uses.position(|it| std::ptr::eq(it, usage))?);
            let Some(callee) = usage.callee() else {
                return Some(OrderTrail(positions));
            };
            let arguments = program[callee].params.iter().zip(usage.terms());
            let arguments = arguments.filter(|(parameter, _)| parameter.sort == Sort::Number);
            let values = arguments.map(|(_, it)| lowering.quantity(it, &scope).ok());
            (id, numbers) = (callee, values.collect::<Option<_>>()?);
        }
    }

    /// The first atom or call in `expr` whose order is not justified, with its scope. `expr` itself has no proof.
    fn inside<'e>(
        &self,
        lowering: &mut Lowering,
        expr: &'e Expr,
        scope: Scope,
    ) -> Option<(&'e Expr, Scope)> {
        for set in expr.comprehensions() {
            let mut inner = scope.clone();
            (set.variables.iter())
                .try_for_each(|it| lowering.bind(it, &mut inner))
                .ok()?;
            if let Some(found) = self.unless_proved(lowering, &set.body, inner) {
                return Some(found);
            }
        }
        let mut inner = scope.clone();
        match &expr.kind {
            ExprKind::Not(body) => return self.inside(lowering, body, scope),
            ExprKind::Quantified(quantified) => {
                for variable in &quantified.variables {
                    match &quantified.bound {
                        // The first number stands for all.
                        Some(Bound::Range(it)) => {
                            inner.bind_number(*lowering.range(it, &scope).ok()?.start())
                        }
                        _ => lowering.bind(variable, &mut inner).ok()?,
                    }
                }
            }
            _ if self
                .first_use(expr)
                .is_some_and(|it| std::ptr::eq(it, expr)) =>
            {
                return Some((expr, scope));
            }
            _ => {}
        }
        expr.operands()
            .find_map(|it| self.unless_proved(lowering, it, inner.clone()))
    }

    fn unless_proved<'e>(
        &self,
        lowering: &mut Lowering,
        expr: &'e Expr,
        scope: Scope,
    ) -> Option<(&'e Expr, Scope)> {
        self.first_use(expr)?;
        let (settings, cancel) = (self.runner.settings, self.runner.cancel);
        if Instant::now() > self.deadline || cancel.is_cancelled() {
            return None;
        }
        let budget = settings.budget(cancel).with_time(MOMENT);
        let part = lowering.with_free_variables(expr, &mut scope.clone()).ok();
        let answer = part.and_then(|part| settings.solver(&budget).verify(&part, self.range).ok());
        match answer.map(|it| it.value) {
            Some(Invariance::Proved(_)) => None,
            _ => self.inside(lowering, expr, scope),
        }
    }

    fn first_use<'e>(&'e self, expr: &'e Expr) -> Option<&'e Expr> {
        order_uses(&self.runner.analysis.program, expr).next()
    }
}
