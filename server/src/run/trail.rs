//! A use of the order as it is kept with a verdict, and how it is found again in an edited text.

use ordo_syntax::internal::{Expr, ExprKind, Formula, FormulaId, Program};

/// The way from a formula, through calls, to a `<` or a `succ`. Each step is a position among the
/// [`order_uses`] of one formula, so it outlives a change of layout or of names.
#[derive(Clone, Debug)]
pub(crate) struct OrderTrail(pub(crate) Vec<usize>);

impl OrderTrail {
    /// Each call on the way and then the atom, with the formula that it stands in.
    pub(crate) fn follow<'a>(
        &self,
        program: &'a Program,
        start: FormulaId,
    ) -> Option<Vec<(&'a Formula, &'a Expr)>> {
        let mut next = Some(start);
        let steps = self.0.iter().map(|&position| {
            let formula = &program[next?];
            let usage = order_uses(program, &formula.body).nth(position)?;
            next = usage.callee();
            Some((formula, usage))
        });
        steps.collect()
    }
}

/// The atoms in `expr` that are about the order, and the calls that lead to one.
pub(crate) fn order_uses<'a>(
    program: &'a Program,
    expr: &'a Expr,
) -> impl Iterator<Item = &'a Expr> {
    expr.subformulas().filter(|it| {
        matches!(it.kind, ExprKind::Order { .. } | ExprKind::Succ(..))
            || it.callee().is_some_and(|id| program[id].uses_order)
    })
}
