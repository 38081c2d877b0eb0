//! Finds guards that hold just the values that satisfy a formula, so that none needs testing.
//!
//! Paths have them: formulas made of binary atoms, `|`, and `∃z (φ(z) & ψ(z, y))`. Gathering the
//! elements at distance at most r then costs the ball, not a search for each of its members.

use super::form::{Connective, Forms, Head, Literal, Operand, Variable};
use super::guard::Guard;
use super::inference::{Guards, Role};
use crate::resources::Exhausted;

/// The most literals that are looked at for one guard.
const EFFORT: usize = 200;

/// The variables that stand for the inner elements of a path start here, above all others.
const INNER: u32 = u32::MAX - EFFORT as u32;

/// The exact guard of `literal` on `sought`, if it has one. All other variables have values.
pub(crate) fn guard(
    forms: &Forms,
    guards: &mut Guards,
    literal: &Literal,
    sought: Variable,
) -> Result<Option<Guard>, Exhausted> {
    Finder {
        forms,
        guards,
        effort: 0,
    }
    .guard(literal, sought)
}

struct Finder<'f, 'a, 'b> {
    forms: &'f Forms<'a>,
    guards: &'f mut Guards<'b>,
    effort: usize,
}

impl Finder<'_, '_, '_> {
    fn guard(&mut self, literal: &Literal, sought: Variable) -> Result<Option<Guard>, Exhausted> {
        self.effort += 1;
        if self.effort > EFFORT || literal.variables().filter(|&it| it == sought).count() != 1 {
            return Ok(None);
        }
        let Some(node) = self.forms.node_of(literal) else {
            let is_link = literal.positive
                && literal.arguments.len() == 2
                && !matches!(literal.head, Head::Less | Head::Below);
            let roles = Role::seeking(sought, |_| false);
            return is_link
                .then(|| self.guards.of(self.forms, literal, &roles))
                .transpose();
        };
        let inner = Variable(INNER + self.effort as u32);
        let mut arguments = literal.arguments.clone();
        arguments.push(Operand::Variable(inner));
        let operands = self.forms.open(node, &arguments);
        match (node.connective, literal.positive, &operands[..]) {
            (Connective::And, false, _) => {
                let cases = operands.into_iter().map(|it| self.guard(&!it, sought));
                Ok(cases.collect::<Result<Option<_>, _>>()?.map(Guard::Join))
            }
            (Connective::Quantifier { domain, quota }, true, [a, b]) if quota.threshold() == 1 => {
                let (first, second) = if a.mentions(sought) { (b, a) } else { (a, b) };
                if first.mentions(sought) {
                    return Ok(None);
                }
                let both = self.guard(first, inner)?.zip(self.guard(second, sought)?);
                Ok(both.map(|(outer, last)| Guard::through(inner, domain, outer, last)))
            }
            _ => Ok(None),
        }
    }
}
